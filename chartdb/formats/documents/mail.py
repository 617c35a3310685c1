"""An e-mail, as .eml or as Outlook's .msg: its text, and the files attached to it."""

import io
from collections.abc import Iterator
from email import message_from_bytes, policy
from typing import Any

from chartdb.formats.archives import damaged
from chartdb.formats.decoding import believable_encoding
from chartdb.formats.documents.html import html_text
from chartdb.formats.kinds import COMPOUND_START
from chartdb.formats.source import Source


def read_mail(source: Source) -> tuple[str, list[Source]]:
    """The subject is the first line of the text."""
    try:
        parts = list(_msg_parts(source) if source.content.startswith(COMPOUND_START) else _eml_parts(source))
    except (OSError, ValueError, LookupError, RecursionError) as error:
        raise damaged(source, error) from error
    text = "\n\n".join(part.strip() for part in parts if isinstance(part, str) and part.strip())
    return text, [part for part in parts if isinstance(part, Source)]


def _eml_parts(source: Source) -> Iterator[str | Source]:
    message = message_from_bytes(source.content.removeprefix(b"\xef\xbb\xbf").lstrip(), policy=policy.default)
    yield str(message["subject"] or "")
    yield from _walked(message, source.name)


def _walked(part: Any, name: str) -> Iterator[str | Source]:
    if part.get_content_type() == "multipart/alternative":
        # The plain form may be only a pointer to the other, so the fuller is taken.
        forms = [list(_walked(each, name)) for each in part.iter_parts()]
        yield from max(
            forms,
            key=lambda form: sum(c.isdigit() for p in form if isinstance(p, str) for c in p),
            default=[],
        )
    elif part.is_multipart():
        for each in part.get_payload():
            yield from _walked(each, name)
    elif part.get_content_type() in ("text/plain", "text/html") and not part.get_filename():
        body = Source(name, part.get_payload(decode=True))
        text = body.text(believable_encoding(part.get_content_charset(""), body.content))
        yield html_text(text) if part.get_content_subtype() == "html" else text
    elif "signature" not in part.get_content_subtype() and not (
        part["content-id"] and part.get_content_maintype() == "image"
    ):
        yield Source(part.get_filename() or "attachment", part.get_payload(decode=True))


def _msg_parts(source: Source) -> Iterator[str | Source]:
    """Each property is a stream, named for its number and type. See [MS-OXMSG]."""
    from olefile import OleFileIO

    with OleFileIO(io.BytesIO(source.content)) as container:

        def text(path: list[str]) -> str:
            content = container.openstream(path).read()
            is_wide = path[-1].endswith("001F")
            return (
                content.decode("utf-16-le", "replace").rstrip("\0")
                if is_wide
                else Source(source.name, content).text()
            )

        paths = container.listdir()
        bodies = [path for path in paths if path[-1].startswith("__substg1.0_1000")]
        pages = [path for path in paths if path[-1].startswith("__substg1.0_1013")]
        if not (bodies or pages):
            raise ValueError("it has no plain text")
        yield from (
            text(path) for path in paths if path[-1].startswith("__substg1.0_0037") and len(path) == 1
        )
        yield from map(text, bodies) if bodies else map(html_text, map(text, pages))
        for path in (path for path in paths if path[-1] == "__substg1.0_37010102"):
            names = [
                each for each in paths if each[:-1] == path[:-1] and each[-1].startswith("__substg1.0_3707")
            ]
            yield Source(text(names[0]) if names else "attachment", container.openstream(path).read())
