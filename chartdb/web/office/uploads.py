"""Holding an uploaded file between its preview and its confirmation."""

import secrets
from datetime import timedelta

from sqlalchemy import delete

from chartdb.accounts.models import HeldUpload
from chartdb.db.journal import utc_now
from chartdb.errors import NotFoundError
from chartdb.formats.source import Source
from chartdb.web.visit import Visit

_HELD_FOR = timedelta(days=1)


def hold(visit: Visit, source: Source) -> str:
    """The token by which the same user can have the file again."""
    token = secrets.token_urlsafe()
    with visit.site.database.writing() as session:
        session.execute(delete(HeldUpload).where(HeldUpload.at < utc_now() - _HELD_FOR))
        session.add(
            HeldUpload(
                token=token,
                account_name=visit.user_name,
                name=source.name,
                content=source.content,
                at=utc_now(),
            )
        )
    return token


def held(visit: Visit, token: str) -> Source:
    with visit.reading() as session:
        upload = session.get(HeldUpload, token)
        if upload is None or upload.account_name != visit.user_name:
            raise NotFoundError("The upload is no longer held; upload the file again.")
        return Source(upload.name, upload.content)
