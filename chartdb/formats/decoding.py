"""Telling how a user's text file is encoded, since few of them say."""

import codecs
import re
from collections.abc import Callable

from chartdb.errors import ChartdbError, UsageError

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

# What a wrong code page makes of text, and writers hardly ever do.
_ODD_IN_WESTERN = re.compile(
    r"""[‚ƒ†‡ˆ‰‹›˜¤¦¨¬¯¸¶Ÿ]
    | (?<![A-Za-zÀ-ÿ])[ŠŒŽšœž][A-Za-z](?![A-Za-zÀ-ÿ]) | [ŠŒŽšœž][A-Za-z][ŠŒŽšœž][A-Za-z]\b
    | (?<=[a-zß-öø-ÿ])[À-ÖØ-ÞŠŒŽŸ] | [à-öø-ÿ](?=[A-ZÀ-ÖØ-Þ])      # a capital inside a word
    | (?<=[À-ÿ]{2})[À-ÿ](?![A-Za-z]) | (?<=[À-ÿ]{3})[À-ÿ]          # accent upon accent
    | (?<![A-Za-zÀ-ÿ])(?![àáåéèíóöøÀÁÅÉÈÍÖØ×÷][^À-ÿ]|[Îî]l)[À-ÿŠŒŽŸšœž](?![À-ÿ]?[A-Za-z.])
    | [¡-ª¬-³µ-º¼-¿•™€](?=[¡-ª¬-³µ-º¼-ÿ]) | (?<=[À-ÿ])[¡-ª¬-³µ-º¼-¿]  # signs among accents
    | (?<=[A-Za-z])[¡-©¬®-³µ¶¸¹¼-¿](?=[A-Za-z])
    | (?<![^\s,;"])[’”–—•…™](?=[^\s\d,;"])                         # a word that opens with these
    | [‘“„](?![^\n]*[’”“‘])                                        # a quotation never closed
    | [‘“].?[’”][^\s,;.]                                           # or closed inside a word
    """,
    re.VERBOSE,
)
_ODD_IN_JAPANESE = re.compile(
    r"""[\x80-\x9f\ue000-\uf8ff]
    | (?<![｡-ﾟ])[｡-ﾟ](?![｡-ﾟ])                        # a lone half-width kana
    | (?<=[A-Za-z])[｡-ﾟ]{2}(?![｡-ﾟ]) | (?<![｡-ﾟ])[｡-ﾟ]{2}(?=[A-Za-z])
    | (?<![ｦ-ﾟ])[ｧ-ｰ] | (?<![ｳｶ-ﾄﾊ-ﾎ])ﾞ | (?<![ﾊ-ﾎ])ﾟ | (?<![ｷｼﾁﾆﾋﾐﾘﾃﾌﾞﾟ])[ｬｭｮ]
    | [｡､](?=[｡-ﾟ]) | ｢(?![^\n]*｣) | (?<![｡-ﾟ]{2})｣
    | (?<=[一-鿿])[｡-ﾟ]{1,2}(?=[一-鿿]) | (?<![ｦ-ﾟ])[ﾝ･] | [ｯ･](?![ｦ-ﾟ]) | ｦ | (?<![ｳｸｼﾁﾂﾃﾄﾌﾞ])[ｧ-ｫ]
    | (?<=[A-Za-z])[一-鿿](?=[a-z]) | (?<=[a-z])[一-鿿](?![ぁ-鿿]) | (?<![ぁ-鿿])[一-鿿](?=[a-z])
    """,
    re.VERBOSE,
)


def decode(name: str, content: bytes, encoding: str | None = None) -> str:
    """A file's text. A byte-order mark outranks `encoding`, which may be meant for other files."""
    named = _codec(encoding) if encoding else None
    chosen = _marked(content) or named or _detect(name, content)
    try:
        text = content.decode(chosen)
    except UnicodeError as error:
        read = content[: error.start] if isinstance(error, UnicodeDecodeError) else b""
        line = read.decode(chosen, "replace").count("\n") + 1
        raise ChartdbError(f"{name}, line {line}: this is not {chosen} text. {_ADVICE}") from error
    # Joined files have marks in the middle, and old programs pad the end.
    return text.replace("\ufeff", "").rstrip("\x00\x1a")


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
    return "utf-8" if _is_mostly_utf8(content) else _code_page(name, content)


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


def _western_oddness(text: str) -> float:
    return len(_ODD_IN_WESTERN.findall(text))


def _japanese_oddness(text: str) -> float:
    # Lead bytes 0x99 to 0xEA hold the rarer kanji, which is where accented letters land.
    rare = sum(b"\x99" <= kanji.encode("cp932", "replace") < b"\xeb" for kanji in re.findall("[一-鿿]", text))
    return len(_ODD_IN_JAPANESE.findall(text)) + rare * 0.3


_CODE_PAGES: dict[str, Callable[[str], float]] = {
    "cp932": _japanese_oddness,
    "cp1252": _western_oddness,
    # Half-width kana in cp932 are often sound EUC-JP too, and cp932 is far more common.
    "euc_jp": lambda text: _japanese_oddness(text) + 0.1,
}


def _code_page(name: str, content: bytes) -> str:
    """The code page that makes the least odd text, provided that it is not very odd itself."""
    oddness, believable = {}, set()
    for encoding, measure in _CODE_PAGES.items():
        try:
            lines = content.decode(encoding).split("\n")
        except UnicodeDecodeError:
            continue
        sample = "\n".join(line for line in lines if not line.isascii())[:_SAMPLE] + "\n"
        oddness[encoding] = measure(sample)
        if oddness[encoding] <= sum(not letter.isascii() for letter in sample) * 0.35:
            believable.add(encoding)
    best = [each for each in sorted(believable) if oddness[each] == min(oddness.values())]
    if len(best) != 1:
        doubt = f"could be {' or '.join(best)}" if best else "is in an encoding that cannot be told"
        raise ChartdbError(f"{name} {doubt}. {_ADVICE}")
    return best[0]
