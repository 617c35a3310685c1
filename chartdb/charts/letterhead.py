"""The office's name, as it heads a report."""

from sqlalchemy.orm import Session

from chartdb.db.settings import setting
from chartdb.rendering.language import Bilingual


def office_name(session: Session) -> Bilingual:
    return Bilingual(setting(session, "office-name"), setting(session, "office-name-ja"))
