"""A rough reading of positions that the parser refused."""

import re
from collections.abc import Sequence
from contextlib import suppress

from chartdb.errors import BadValueError
from chartdb.geo.notation import HEMISPHERES
from chartdb.geo.positions import Position, checked_position
from chartdb.notices.reader.tokens import Spot

_ROUGHLY = re.compile(r"([0-9]{1,3})[-.°I\s]{1,3}([0-9]{1,2})(?:[-.,'\"J0-9]{0,12}+)\s?([NSEW]?)")
_FARTHEST_GUESS_DEGREES = 10


def guess_at_faults(plain: str, spots: Sequence[Spot]) -> None:
    """Where a faulty position probably lies. The guess only ever widens a search."""
    near = next((spot.positions[0] for spot in spots if spot.positions), None)
    for spot in spots:
        if spot.positions:
            near = spot.positions[0]
        elif near:
            with suppress(BadValueError):
                spot.guess = _guess(plain[spot.start : spot.end].replace("O", "0"), near)


def _guess(written: str, near: Position) -> Position | None:
    halves = _ROUGHLY.findall(written)
    if len(halves) != 2:
        return None
    lat, lon = (
        (int(degrees) + min(int(minutes), 60) / 60)
        * (HEMISPHERES[letter][1] if letter else -1 if beside < 0 else 1)
        for (degrees, minutes, letter), beside in zip(halves, (near.lat, near.lon), strict=True)
    )
    apart = max(abs(lat - near.lat), abs((lon - near.lon + 180) % 360 - 180))
    return checked_position(lat, lon) if apart <= _FARTHEST_GUESS_DEGREES else None
