"""What a position looks like in running text. These patterns are looser than the parser, to catch slips."""

import re

from chartdb.geo.notation import HEMISPHERES, LABELS
from chartdb.notices.reader.tokens import ALSO, AT, LETTER, SPACE, THROUGH, pattern

_GAP = r"\s{0,12}+"
# The letter O is let in among the figures, so that the slip is seen and reported.
_DIGITS = "(?:O{0,2}[0-9][0-9O]{0,11}+|OO)"
_SIGN = (
    r"""(?:''|[°'"度分秒]|(?<=[0-9])[IJ](?![A-DF-MO-RT-VX-Z])"""
    r"|DEG(?:REES?|\.)?|MIN(?:UTES?|\.)?|SEC(?:ONDS?|\.)?)"
)
_JOINT = "|".join(
    (
        "[-:.,]{1,2}",
        rf"-{_GAP}(?=[0-9]{{2}}[.,NSEW])",  # a line may break after a dash
        r"\.\s(?=[0-9]{1,3}[NSEW]\s)",  # a stray space must not leave 5N of 35-10. 5N
        r"(?<=-[0-9]{2}) (?=[0-9]{1,2}(?:\.[0-9]{1,4})?[NSEW]\b)",
        rf"{_GAP}{_SIGN}{_GAP}(?:[-.](?=[0-9])|,(?=[0-9]{{1,8}}+(?![.)]))|(?![0-9]{{3}}|[0-9]{{1,2}}°))",
    )
)
_KANJI = "[零〇一二三四五六七八九十百]{1,6}"
_FIGURES = "|".join(
    (
        # 55 02,885 and 35 - 27.0 need their letter to be told from other numbers.
        rf"[0-9]{{1,3}}(?:\s{{1,12}}+(?:-{_GAP})?[0-9]{{1,2}}(?![0-9])){{1,2}}(?:[.,][0-9]{{1,8}})?'?"
        rf"(?={_GAP}[NSEWСЮВЗ](?!{LETTER}))",
        r"(?:(?<=[NSEW] )|(?<=[NSEW]))[0-9]{1,3} [0-9]{2}\.[0-9]{1,8}",
        rf"{_DIGITS}(?:(?:{_JOINT}){_DIGITS}){{0,6}}+(?:{_GAP}{_SIGN})?",
        rf"{_KANJI}度(?:{_KANJI}分)?(?:{_KANJI}秒)?",
    )
)
_HEMISPHERE = "|".join(map(re.escape, sorted(HEMISPHERES, key=len, reverse=True)))
_LABEL = rf"(?:(?<![A-Z])(?P<label>{'|'.join(LABELS)})\.?{_GAP}[:=]?{_GAP})?"
# A number that labels an item may touch its position: 1.35-10N.
_NOT_A_LABEL = r"(?![0-9]{1,2}[.,][0-9]{2}[-°][0-9 ])"
# A word may touch a full longitude: 139-30.0EAND.
_LETTER_ENDS = rf"(?:(?!{LETTER}|-MAIL)|(?<=\.[0-9][EW])|(?<=[-.][0-9]{{2}}[EW]))"
LETTER_LAST = re.compile(
    rf"(?=[0-9OL緯経零〇一二三四五六七八九十百]){_LABEL}(?<![0-9]){_NOT_A_LABEL}(?P<figures>(?>{_FIGURES}))"
    rf"(?:{_GAP}(?P<letter>{_HEMISPHERE}){_LETTER_ENDS})?"
)
_SPACED = r"[0-9]{1,3}(?: [0-9]{1,2}(?![0-9°])){1,2}(?:[.,][0-9]{1,8})?'?"
LETTER_FIRST = re.compile(
    rf"(?P<first>[NS](?<![A-Z0-9'\"][NS])|北緯|南緯){_GAP}(?P<lat>(?>{_FIGURES}))[\s,;/-]{{0,12}}"
    rf"(?P<letter>[EW]|東経|西経){_GAP}(?P<lon>(?>{_SPACED}|{_FIGURES}))"
)
LONE_LETTER_FIRST = re.compile(
    rf"(?:北緯|南緯|東経|西経){_GAP}(?>{_FIGURES})"
    rf"|[NSEW](?<![A-Z0-9].) ?(?=[0-9]{{2,3}}(?:° ?|-)[0-9]{{2}}(?:'|\.[0-9]))(?>{_FIGURES})"
)
# A letter that labels the next item or opens the next sentence is no hemisphere of bare decimals.
OWN_LETTER = re.compile(r" ?[NSEWСЮВЗ]\b(?![.)] ?[-0-9\0]| OF\b)")
# Bare decimals are degrees only if they are long, fill a line, or follow a word such as AT.
DECIMALS = re.compile(
    r"(?<![-0-9.,/A-Z])-?[0-9]{1,3}\.([0-9]{1,15})°?[,;/ ] {0,4}-?[0-9]{1,3}\.([0-9]{1,15}+)°?"
    rf"(?![.,]?[0-9]|\s?(?:[KMG]HZ|K?M|NM|MET[A-Z]{{2,3}}|MILES|UTC|LT|HOURS|Z)\b|{OWN_LETTER.pattern})"
)
AFTER_AT = pattern(rf"{AT}[\s:(]{{0,9}}$")
HAS_MINUTES = re.compile(
    r"[0-9O]{1,3}(?:-\s?|\s?[°I度]\s{0,12})[0-9O]{1,2}(?![0-9]{2})"
    r"|[0-9]{2,3}(?:\s{1,12}|\.)[0-9]{2}[.,][0-9]|[0-9]{2,3} [0-9]{2} [0-9]{2}"
)
# With no partner, these are more likely a light's period or a range of numbers.
RANGE_OF_NUMBERS = re.compile(r"[0-9]{1,3}-[0-9]{1,3}\s{1,12}\w{1,5}|[0-9]-[0-9]{1,2}\w|.{1,40}C")
UNLETTERED_PAIR = re.compile(
    r"[0-9]{2}(?:-[0-9]{2}){1,2}(?:[.,][0-9]{1,6})?[\s,]{1,12}[0-9]{3}(?:-[0-9]{2}){1,2}(?:[.,][0-9]{1,6})?"
    r"|[0-9]{1,2}°[^°]{1,14}'[^°]{1,20}°[^°]{1,14}'[^°]{0,9}"
)
_SIXTIETHS = "[- °]{1,2}[0-5][0-9]"
_TO_DECIMALS = rf"(?:{_SIXTIETHS}){{1,2}}[.,][0-9]{{1,6}}'?"
# Figures so unlike any date or telephone number that they need no sign to look like a position.
BARE_PAIR = re.compile(
    rf"(?<![-0-9.,:/])(?:[0-8]?[0-9]{_TO_DECIMALS}[-\s,;/]{{1,12}}[01]?[0-9]{{1,2}}{_TO_DECIMALS}"
    rf"|(?<![0-9] )[0-8][0-9](?:{_SIXTIETHS}){{2}}[\s,;/]{{1,12}}"
    rf"[01][0-9]{{2}}(?:{_SIXTIETHS}){{2}})(?![0-9])"
)
# The Japanese comma parts items, so the number after it is no decimal unless a hemisphere ends it.
LIST_COMMA = re.compile(r"[、､](?!(?<=\d.)\d{1,4}['′分]? ?[NSEWＮＳＥＷ])")
IN_A_PAIR = re.compile(rf"\.?{SPACE}[-,;/]?{SPACE}")
IN_A_BOX = pattern(rf"[\s.,;/-]{{0,40}}+(?:(?:{ALSO}|{THROUGH}|BETWEEN|(?:LAT|LONG)ITUDES){SPACE}){{0,3}}")
WHOLE_DEGREES = re.compile(r"[0-9]{1,2}\s*[NS]")
BROKEN_OFF = re.compile(r"[0-9]{2}\s*[-.]\s*\Z")
