"""Guessing the code page of a text that is not Unicode, from as little as one title."""

import re
from collections.abc import Callable
from contextlib import suppress

_SAMPLE = 50_000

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


# Common in the names of coasts and in notices. A wrong code page hits on one about once in twenty.
_HAN = (
    "港海湾灣島岛岬崎山川河江湖洋口水道峡峽浦浜滨濱瀬礁沙洲角头頭门門関關津岸列群半航路泊地锚錨灯燈塔台臺浮标標"
    "東东西南北中上下大小内內外前附付近及至部区區域市州安新天青长長高金花香珠舟渤黄黃宁连連基隆雄澎横阪京伊"
    "的在和有为為不一是于於年月日号號图圖船位置度分通告米深施工作业業"
)
_HANGUL = (
    "항만도부근해안동서남북산포천수주진곶협강리내외신대한국제울인여목군평택거마광양속초삼척영통완및일원구역로접"
    "의이가에는을를다고지기사정등표위치선박보설공중경상하전조"
)
_FAMILIAR = re.compile(f"[{_HAN}{_HANGUL}ぁ-ん]")
_EASTERN = ("euc_jp", "cp949", "gb18030", "cp950")
# Each alphabet, and what it has that is hardly ever meant by the same bytes in cp1252.
_ALPHABETS = (
    ("cp1250", "ąćęłńóśźżčšžöü", r"[a-z][łążź]|[łŁŻŹ][a-zó]|ń(?![aeiouó])|[Śś](?![ui])\w|ęś|ść"),
    ("cp1250", "čćđšž", r"[šžŠŽ](?s:.*)[čćđČĆ]|[čćđČĆ](?s:.*)[šžŠŽ]|ić\b"),
    ("cp1250", "ăâîşţ", r"[a-z][şţ][a-z]|ă\b.*[şţ]"),
    ("cp1254", "çğıöşüâîûİ", r"[ıİ]|[a-zçöü]ş|ğ(?s:.*)[çüÇÜ]|[çüÇÜ](?s:.*)ğ"),
)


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


def likely_code_pages(content: bytes) -> list[str]:
    """One, unless none is believable or several are equally so."""
    foreign = b"\n".join(line for line in content.split(b"\n") if not line.isascii())
    samples = {}
    for encoding in {*_CODE_PAGES, *_EASTERN, *(each for each, _, _ in _ALPHABETS)}:
        with suppress(UnicodeDecodeError):
            samples[encoding] = foreign.decode(encoding)[:_SAMPLE] + "\n"
    usual = _least_odd(samples)
    if eastern := _most_familiar(samples, least=1 if usual in ([], ["euc_jp"]) else 2):
        return [eastern]
    if usual in ([], ["cp1252"]) or any(_japanese_oddness(samples[each]) >= 1 for each in usual):
        # Turkish comes first, since its ş and ı are letters in Romanian's code page too.
        for encoding, letters, telling in reversed(_ALPHABETS):
            text = samples.get(encoding, "")
            used = [each for each in text if not each.isascii() and each not in "°º’‘“”„–—´·\xa0"]
            strange = sum(each not in letters + letters.upper() for each in used)
            if strange <= len(used) / 20 and re.search(telling, text):
                return [encoding]
    return usual


def _least_odd(samples: dict[str, str]) -> list[str]:
    """Those that make the least odd text, provided that it is not very odd itself."""
    oddness = {name: measure(samples[name]) for name, measure in _CODE_PAGES.items() if name in samples}
    return [
        name
        for name, odd in sorted(oddness.items())
        if odd == min(oddness.values()) and odd <= _count_foreign(samples[name]) * 0.35
    ]


def _most_familiar(samples: dict[str, str], least: int) -> str | None:
    """These share their bytes, and each makes sound characters of another's text."""
    hits = {name: len(_FAMILIAR.findall(samples[name])) for name in _EASTERN if name in samples}
    best = max(hits, key=hits.__getitem__, default=None)
    if best and hits[best] >= max(least, _count_foreign(samples[best]) / 5):
        is_japanese = len(_FAMILIAR.findall(samples.get("cp932", ""))) >= hits[best]
        return None if is_japanese or re.search(f"[a-z][{_HAN}{_HANGUL}][a-z]", samples[best]) else best
    return None


def _count_foreign(text: str) -> int:
    return len(text) - len(text.encode("ascii", "ignore"))
