"""What was read of a notice."""

from dataclasses import dataclass, field

from chartdb.geo.shapes import Shape


@dataclass(frozen=True)
class Unread:
    """Something that looks like a position and is none that can be used."""

    text: str
    reason: str
    where: str = ""


@dataclass
class Content:
    """The shapes are as written: on the `datum` that the notice names, if it names one."""

    id: str
    shapes: list[Shape] = field(default_factory=list)
    unread: list[Unread] = field(default_factory=list)
    datum: str | None = None
    remarks: list[str] = field(default_factory=list)
