"""What reading and writing IHO S-128 agree on."""

from datetime import date
from typing import NamedTuple

# A field for which S-128 has no element goes in an <information> headed `chartdb:FIELD`.
NOTE = "chartdb:"
LAST_NOTICE = "Last notice"

# The schema demands a whole date of every product.
NO_DATE = date(1900, 1, 1)
UNKNOWN = "unknown"

LANGUAGES = {"title_en": "eng", "title_ja": "jpn"}

# The code and the label of each listed value.
ENC = ("1", "ENC")
SPECIAL_CHART = ("11", "Special Purpose Chart")
PAPER_CHART = ("13", "Printed Nautical Chart")
IN_PRODUCTION = ("1", "Production")
WITHDRAWN = ("2", "Withdrawn")
ALTERNATE_NAME = ("2", "Alternate Name Display")
ISO_8211 = ("2", "ISO/IEC 8211")
ON_WGS84 = ("4326", "EPSG4326 (WGS84)")


class LastNotice(NamedTuple):
    number: str
    published_on: date
    year: int
    week: int
