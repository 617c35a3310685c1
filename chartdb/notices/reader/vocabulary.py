"""The words of each language. To read another office, add its words here; the grammar needs no change.

A phrase is a regular expression with bounded repeats, matched in any letter case and character width.
A space stands for any white space, or none. LENGTH is a number with its unit, NUMBER a number in figures
or words, and BEARING a direction in degrees.
"""

from dataclasses import dataclass, field
from typing import Literal

Role = Literal[
    "area",  # the positions bound an area
    "line",  # they are joined
    "points",  # they stand apart
    "between",  # a line, or the corners of a box where an area is spoken of
    "region",  # an area is spoken of, with no word on its bounds
    "section",  # the heading of one shape among several
    "count",  # how many positions are announced
    "radius",
    "within",  # a radius, but only where a position follows
    "circle",  # a circle is spoken of, so a radius must be found
    "width",  # of a whole band
    "side",  # of each side of a band
    "diameter",
    "offset",  # the place lies this far from the position given
    "bearing",  # the same, by bearing and distance
    "coast",  # the coast closes the area
    "shore",  # this position lies on the coast
    "arc",  # part of a circle
]


@dataclass(frozen=True)
class Language:
    """Each text is a choice of phrases, parted by `|`."""

    shapes: dict[Role, str]
    units_m: dict[str, float] = field(default_factory=dict)
    numbers: dict[str, float] = field(default_factory=dict)
    datums: dict[str, str] = field(default_factory=dict)
    unitless: str = ""
    """A radius whose unit is missing or unknown."""
    stating: str = ""
    """What tells that the datum in its sentence is that of the positions."""
    denying: str = ""
    """What tells that the datum after it is not."""
    denied: str = ""
    """What tells the same of the datum just before it."""
    charts: str = ""
    """What opens a list of charts."""
    also: str = ""
    """What joins the items of a list."""
    through: str = ""
    """What joins the ends of a range."""
    at: str = ""
    """What leads to a separate point."""
    of: str = ""
    """What ties a radius to the position after it."""
    above: str = ""
    """What follows a reference to an earlier position."""
    particle: str = ""
    """What ties a phrase to the positions before it."""
    moved: str = ""
    """What tells that `from` and `to` are an old and a new place, with nothing between."""
    excluding: str = ""
    """What takes the waters beyond a parallel or a meridian out of a shape."""


_UP_TO_NINETEEN = (
    "ONE TWO THREE FOUR FIVE SIX SEVEN EIGHT NINE TEN ELEVEN TWELVE THIRTEEN FOURTEEN FIFTEEN SIXTEEN "
    "SEVENTEEN EIGHTEEN NINETEEN"
)
_TENS = "TWENTY THIRTY FORTY FIFTY SIXTY SEVENTY EIGHTY NINETY"
_COMPASS = "(?:(?:NORTH|SOUTH|EAST|WEST)-? ){1,3}(?:WARDS?)?|[NSEW]{1,3}"
_COAST = "(?:THE )?(?:COAST|SHORE)(?: LINE)?"

ENGLISH = Language(
    shapes={
        "area": "BOUND(?:ED)? (?:BY|WITHIN|AS)|BOUNDED|(?:ENCLOSED|DELIMITED|DEFINED|LIMITED|BORDERED"
        "|SURROUNDED|DELINEATED|FORMED) BY|POLYGON|(?:WITH )?CORNERS",
        "line": "TRACK ?LIN[A-Z]{1,4}|JOINING|CONNECTING|LINES? (?:THROUGH|FROM)|ALONG (?:THE |A )?"
        "(?:LINE|ROUTE|TRACK)S?",
        "between": "BETWEEN",
        "region": "AREAS?|ZONES?",
        "section": r"(?<![^\n])(?:AREA|ZONE) (?:[0-9]{1,2}|(?<=\s)[A-Z])(?=[:.\n])",
        "count": "(?:FOLLOWING|THESE|BY|JOINING) NUMBER (?:POINTS|POSITIONS|COORDINATES)",
        "radius": "(?:WITHIN )?(?:AN? )?(?:RADIUS (?:OF|IS|:|=)? (?:ABOUT |APPROX(?:IMATELY|[.])? )?LENGTH"
        "|LENGTH (?:IN )?RADIUS)|CIRCLE OF LENGTH|LENGTH (?=AROUND)",
        "within": "WITHIN (?:AN? (?:DISTANCE|RANGE) OF |ABOUT )?LENGTH",
        "circle": r"RADIUS|RADII|(?<!SEMI-)CIRCLE|WITHIN(?=[^\0.:]{1,30}OF \0)"
        "(?! (?:THE |AN? )?(?:AREA|VICINITY))",
        "width": "LENGTH (?:WIDE(?! BERTH)|IN WIDTH)|WIDTH (?:OF|:)? LENGTH",
        "side": "(?:WITHIN )?LENGTH (?:WIDE )?(?:ON |TO )?(?:EITHER|EACH|BOTH) SIDES?",
        "diameter": "DIAMETER (?:OF|:)? LENGTH|LENGTH (?:IN )?DIAMETER",
        "offset": f"(?:WITHIN )?LENGTH (?:TO THE )?(?:{_COMPASS}) (?:OF|FROM)",
        "bearing": "BEARING (?:TRUE)?,? (?:DISTANCE )?LENGTH FROM",
        "coast": f"(?:AND|ALONG|FOLLOWING|TO|BY) {_COAST}(?! GUARD)",
        "shore": f"[(] (?:ON )?{_COAST} [)]|, COAST(?=[.\\n])",
        "arc": "SEMI-? CIRC(?:LE|ULAR)|ARC|SECTOR|BETWEEN [0-9]{3} DEGREES",
    },
    units_m={
        "NAUTICAL MILES?|SEA MILES?|MILES?|NMI?|N[.]M": 1852,
        "KILOMET(?:ER|RE)S?|KMS?": 1000,
        "MET(?:ER|RE)S?|MTRS?": 1,
        "CABLES?": 185.2,
        "YARDS?|YDS?": 0.9144,
        "FEET|FOOT|FT": 0.3048,
    },
    numbers={word: value for value, word in enumerate(_UP_TO_NINETEEN.split(), 1)}
    | {word: 10 * value for value, word in enumerate(_TENS.split(), 2)}
    | {"HUNDRED": 100, "THOUSAND": 1000, "HALF": 0.5, "QUARTER": 0.25, "QUARTERS": 0.25},
    datums={
        "WGS -? (?:19)?84(?: DATUM)?|WORLD GEODETIC SYSTEM(?: 1984)?": "WGS84",
        "WGS -? (?:19)?72": "WGS 72",
        "TOKYO DATUM|DATUM :? TOKYO|(?<=[(])TOKYO(?=[)])": "Tokyo",
        "JGD -? 2000": "JGD2000",
        "JGD -? 2011": "JGD2011",
        "ETRS -? (?:19)?89(?: DATUM)?": "ETRS89",
        "ED -? (?:19)?50(?: DATUM)?|EUROPEAN DATUM(?: [(]?1950[)]?)?": "ED50",
        "NAD -? (?:19)?83(?: DATUM)?": "NAD83",
        "NAD -? (?:19)?27(?: DATUM)?": "NAD27",
        "OSGB -? (?:19)?36(?: DATUM)?": "OSGB36",
        "(?:UNDETERMINED|UNKNOWN) DATUM": "Undetermined",
    },
    unitless=r"WITHIN (?:AN? (?:RADIUS|DISTANCE|RANGE) OF )?(?:ABOUT )?NUMBER(?! (?:HOUR|HR|DAY|WEEK|MONTH))"
    r"(?=[-A-Z.\s]{0,24}(?:OF|FROM|AROUND)[^\0.]{0,30}(?:[A1][.] )?\0)"
    r"|RADIUS (?:OF|IS|:|=)? (?:ABOUT )?NUMBER|NUMBER (?:[A-Z]{1,12}\s)?RADIUS",
    stating="POSITIONS?|CO-?ORDINATES?|REFER(?:S|RED|ENCED)?|BASED|GIVEN|GEODETIC|HORIZONTAL|ALL"
    "|THROUGHOUT|THIS (?:NOTICE|WARNING)|DATUM (?:IS|USED)",
    denying="NOT|NO LONGER|NEVER|INSTEAD OF|RATHER THAN|FORMER(?:LY)?|PREVIOUS(?:LY|(?! UPDATE))"
    "|OLD(?:ER)?|EARLIER|SUPERSEDED|(?:CONVERTED|TRANSFORMED|CHANGED|SHIFTED) FROM"
    "|TO (?:OBTAIN|CONVERT|PLOT|AGREE)",
    denied="(?:IS|WAS) (?:NOT|NO LONGER)",
    charts="CHARTS?(?:[(]S[)])?(?: AFFECTED)?(?: (?:NOS?[.]?|NUMBERS?))?",
    also="AND|THENCE|THEN|&",
    through="TO|THRU|THROUGH",
    at="IN|AT|VICINITY(?: OF)?|POSITIONS?|POS|PSN|POINTS?",
    of="OF|FROM|AROUND|ABOUT|CENT(?:RE|ERE)D",
    above="ABOVE|BELOW",
    excluding="(?:EXCLUDING|EXCEPT)[^.]{0,30}(?:NORTH|SOUTH|EAST|WEST) OF",
    moved="(?:RE)?MOVED?|RELOCATED|REPOSITIONED|SHIFTED|AMEND(?:ED)?",
)

JAPANESE = Language(
    shapes={
        "area": "(?:により|によって|で|に)?囲(?:まれ|んだ)|を囲む",
        "line": "を?(?:順次?に?)?結(?:ぶ|んだ)|線上(?<!岸線上)",
        "points": "(?<=点)付近|各地?点",
        "between": "の間|(?<=点)間",
        "region": "区 域|海 域|海面|水域",
        "section": "(?:区 域|海 域)[0-9A-Z](?![-0-9.°]|地?点)",
        "count": "NUMBER 地?点",
        "radius": "(?:を中心と(?:する|した|して),? )?半径 [:は]? 約? LENGTH"
        "|を中心(?:と(?:する|した|して)|に),? 約? LENGTH|LENGTH (?:の円|圏)内?"
        "|(?:から|周囲) LENGTH 以内|周囲 LENGTH",
        "circle": "半径|円内|圏内",
        "width": "幅員? 約? LENGTH",
        "side": "(?:両側|左右|片側) (?:幅|各|それぞれ)? 約? LENGTH|各 LENGTH",
        "diameter": "直径 約? LENGTH",
        "offset": "の?[東西南北]{1,3}方?約? LENGTH",
        "bearing": "(?:から|より) (?:真方位)? BEARING ,? 約? LENGTH",
        "coast": "(?:陸岸|海岸線?|護岸|岸壁|防波堤|岸線)(?=と?(?:により|によって|で|に)?囲)"
        "|(?:及び|および|と)陸岸",
        "shore": "[(]岸線上[)]",
        "arc": "半円|円弧|扇形",
    },
    units_m={"海里|マイル|浬": 1852, "キロメートル|キロ": 1000, "メートル": 1},
    numbers={word: value for value, word in enumerate("〇一二三四五六七八九十")} | {"百": 100, "千": 1000},
    unitless="(?:を中心と(?:する|した|して),? )?半径 約? NUMBER"
    "|を中心と(?:する|した|して),? 約? NUMBER(?=[^。]{0,8}円)",
    stating="位 置|座標|経緯度|緯度|による|に基づ|準拠|表示|値",
    denying="旧|以前|従来|かつて",
    denied="では(?:な|あり)|でな|から[^。]{0,16}(?:変換|変更|移行)",
    datums={
        "世界測地系(?: [(]? WGS -? 84[)]?)?": "WGS84",
        "日本測地系2000": "JGD2000",
        "日本測地系2011": "JGD2011",
        "旧?日本測地系|東京測地系": "Tokyo",
    },
    charts="(?:関係)?海 図",
    also="及び|および|並びに|と",
    through="から|~|〜",
    at="位 置",
    particle="を|の|で|に|から",
    excluding="以[東西南北][^。]{0,8}除",
    moved="移設|移動",
)

DANISH_AND_NORWEGIAN = Language(
    shapes={
        "area": "(?:AF|BE)GRÆNSE[TS] AF|(?:AV|BE)GRENSET AV",
        "line": "LINJER? (?:GENNEM|GJENNOM|FRA|MELLEM|MELLOM)",
        "between": "MELLEM|MELLOM",
        "region": "OMRÅDET?",
        "radius": "LENGTH I RADIUS|RADIUS (?:PÅ|AF) (?:CA[.] )?LENGTH",
        "side": "LENGTH (?:LANGS MED OG )?PÅ (?:HVER|BEGGE) SIDER?",
        "coast": "(?:OG|SAMT|LANGS) KYST(?:EN|LINJEN)",
        "shore": ", KYST",
    },
    units_m={"SM|SØMIL": 1852},
    stating="POSITIONER(?:NE)?|POSISJON(?:ER|ENE)?",
    denying="IKKE|TIDLIGERE",
    charts="(?:SØ)?KORT(?=[.:])|(?:SJØ)?KART",
    also="OG|SAMT",
    through="TIL",
    moved="FLYTTE[ST]",
    at="POSITIONERNE|POSISJON(?:ENE)?",
    of="FRA|OMKRING",
)

RUSSIAN = Language(
    shapes={
        "area": "ОГРАНИЧЕНН[А-Я]{2,3}",
        "line": "ПО ЛИНИИ",
        "region": "РАЙОН[А-Я]{0,2}",
        "radius": "РАДИУС[А-Я]{0,2} LENGTH",
        "coast": "БЕРЕГОВОЙ ЛИНИ[ЕИ]Й?",
    },
    units_m={"МИЛ[ЬИЯ]": 1852, "МЕТР[А-Я]{0,2}": 1},
    charts="КАРТ[АЫ]",
    also="И|ДАЛЕЕ",
)

LANGUAGES = (ENGLISH, JAPANESE, DANISH_AND_NORWEGIAN, RUSSIAN)
