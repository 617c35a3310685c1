"""Telling how a user's text file is encoded, since few of them say."""

import codecs
import re

from chartdb.errors import ChartdbError, UsageError
from chartdb.formats.code_pages import likely_code_pages

_MARKS = (  # The UTF-32 mark starts with that of UTF-16, so it is tried first.
    (codecs.BOM_UTF32_LE, "utf-32-le"),
    (codecs.BOM_UTF32_BE, "utf-32-be"),
    (codecs.BOM_UTF16_LE, "utf-16-le"),
    (codecs.BOM_UTF16_BE, "utf-16-be"),
    (codecs.BOM_UTF8, "utf-8"),
)
_SAMPLE = 50_000
_CONTROL = re.compile("[\x00-\x08\x0e-\x19\x1b-\x1f]")
_ADVICE = "Save it as UTF-8, or name its encoding, such as --encoding cp932 or --encoding cp1252."


def decode(name: str, content: bytes, encoding: str | None = None) -> tuple[str, str | None]:
    """A file's text, and its code page if that is a guess.

    A byte-order mark outranks `encoding`, which may be meant for other files.
    """
    named = _codec(encoding) if encoding else None
    chosen = _marked(content) or named or _detect(name, content)
    try:
        text = content.decode(chosen)
    except UnicodeError as error:
        read = content[: error.start] if isinstance(error, UnicodeDecodeError) else b""
        line = read.decode(chosen, "replace").count("\n") + 1
        raise ChartdbError(f"{name}, line {line}: this is not {chosen} text. {_ADVICE}") from error
    # Joined files have marks in the middle, and old programs pad the end.
    is_sure = named or chosen.startswith(("utf", "iso2022"))
    return text.replace("\ufeff", "").rstrip("\x00\x1a"), None if is_sure else chosen


def believable_encoding(declared: str, content: bytes) -> str | None:
    """A declared encoding, unless it is unknown or the content is plainly UTF-8."""
    try:
        name = _codec(declared)
    except UsageError:
        return None
    if name.startswith("utf") or (_is_mostly_utf8(content) and not _is_jis(content)):
        return None
    return {"iso8859-1": "cp1252", "ascii": None, "gb2312": "gb18030", "euc_kr": "cp949"}.get(name, name)


def opening_of(content: bytes) -> str | None:
    """The start of a text, right in all that is ASCII, whatever its code page. None if it is no text."""
    if unicode := _marked(content) or _wide_encoding(content):
        return content[:_SAMPLE].decode(unicode, "replace").lstrip("\ufeff")
    sample = content[:_SAMPLE].rstrip(b"\0").decode("latin-1")
    return None if _is_binary(sample) and not _is_jis(content) else sample


def _marked(content: bytes) -> str | None:
    return next((name for mark, name in _MARKS if content.startswith(mark)), None)


def _codec(encoding: str) -> str:
    try:
        "a".encode(encoding)
    except (LookupError, ValueError) as error:
        raise UsageError(f"--encoding {encoding} is not known. Try utf-8, cp932 or cp1252.") from error
    name = codecs.lookup(encoding).name
    # People who say Shift JIS mean the Windows form of it, which adds 髙 and ①.
    return "cp932" if name == "shift_jis" else name


def _detect(name: str, content: bytes) -> str:
    if wide := _wide_encoding(content):
        return wide
    if _is_jis(content):
        return "iso2022_jp"
    if opening_of(content) is None:
        raise ChartdbError(f"{name} does not look like a text file. If it is one: {_ADVICE}")
    likely = ["utf-8"] if _is_mostly_utf8(content) else likely_code_pages(content)
    if len(likely) != 1:
        doubt = f"could be {' or '.join(likely)}" if likely else "is in an encoding that cannot be told"
        raise ChartdbError(f"{name} {doubt}. {_ADVICE}")
    return likely[0]


def _is_jis(content: bytes) -> bool:
    return b"\x1b$B" in content and content.isascii()


def _is_binary(sample: str) -> bool:
    return len(_CONTROL.findall(sample)) > 2 + len(sample) / 50


def _is_mostly_utf8(content: bytes) -> bool:
    """Damaged UTF-8 counts, so that it is refused at its line and not read as a code page."""
    try:
        content.decode()
    except UnicodeDecodeError:
        text = content.decode(errors="replace")
        bad = text.count("\ufffd")
        # Hiragana in cp932 often happen to be sound UTF-8, but for letters of rarer scripts.
        good = len(re.findall("[\xa0-\u017fА-я\u2000-\uffef]", text))
        return good >= max(2 * bad, 4)
    return True


def _wide_encoding(content: bytes) -> str | None:
    """UTF-16 or UTF-32 with no mark: the form in which digits, delimiters and line ends appear."""
    if b"\0" not in content:
        return None
    plain = {}
    for encoding in ("utf-32-le", "utf-32-be", "utf-16-le", "utf-16-be"):
        sample = content[:_SAMPLE].decode(encoding, "replace").rstrip("\0")
        count = len(sample.encode("ascii", "ignore"))
        if count > len(sample) / 10 and "\ufffd" not in sample[:-1] and not _is_binary(sample):
            plain[encoding] = count / len(sample)
    return max(plain, key=plain.__getitem__, default=None)
