"""What a user may say about how to read a file."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Literal, get_args

from chartdb.errors import check_choice
from chartdb.formats.dates import DateOrder
from chartdb.formats.layout import heading_key

GeometryDatum = Literal["wgs84", "chart"]


@dataclass(frozen=True)
class ReadOptions:
    """What the user says about a file. `mapping` gives the user's heading for a field.

    `datum` is that of the charts whose file names none, and `geometry` says which datum a geometry is on.
    """

    mapping: Mapping[str, str] = field(default_factory=dict)
    encoding: str | None = None
    sheet: str | None = None
    date_order: DateOrder | None = None
    ignore: Sequence[str] = ()
    datum: str | None = None
    geometry: GeometryDatum | None = None

    def __post_init__(self) -> None:
        if isinstance(self.ignore, str):
            object.__setattr__(self, "ignore", [self.ignore])
        check_choice("The date order", self.date_order, get_args(DateOrder))
        check_choice("The geometry's datum", self.geometry, get_args(GeometryDatum))

    def kept(self, headings: Sequence[str]) -> list[str]:
        """With blanks for those that are to be left out."""
        left_out = set(map(heading_key, self.ignore))
        return ["" if left_out and heading_key(heading) in left_out else heading for heading in headings]
