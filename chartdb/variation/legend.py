"""The legend of a compass rose, such as 7°50′W 2026 (3′W): written, read and carried forward."""

import re
from datetime import date
from typing import NamedTuple

from chartdb.errors import BadValueError
from chartdb.geo.notation import normalise
from chartdb.variation.field import FIRST_YEAR, Variation, decimal_year, signed

_NUMBER = r"\d{1,3}(?:\.\d{1,3})?"
_ANGLE = re.compile(rf"(?:({_NUMBER}) ?(?:[°-]| (?=\d)|$) ?)?(?:({_NUMBER}) ?'?)?")
_LEGEND = re.compile(r"([^EW()]+?) ?([EW]?) ?(\d{4}) ?\( ?([^EW()]+?) ?([EW]?) ?\)")


class Legend(NamedTuple):
    """Degrees, with east positive. `epoch` is the decimal year at which the variation held."""

    variation_deg: float
    annual_change_deg: float
    epoch: float

    @classmethod
    def of(cls, variation: Variation, day: date) -> "Legend":
        return cls(variation.variation_deg, variation.annual_change_deg, decimal_year(day))

    @classmethod
    def printed(cls, variation_deg: float, annual_change_deg: float, year: int) -> "Legend":
        """A rose names only its year, whose middle is never more than six months out."""
        return cls(variation_deg, annual_change_deg, year + 0.5)

    def carried_to(self, day: date) -> float:
        return signed(self.variation_deg + self.annual_change_deg * (decimal_year(day) - self.epoch))

    def text(self, exact: bool = False) -> str:
        """Rounded for print, to 5′ and 1′ a year, unless it is to be shown as it was recorded."""
        angle = angle_text(self.variation_deg, 0.1 if exact else 5)
        return f"{angle} {int(self.epoch)} ({change_text(self.annual_change_deg, 0.1 if exact else 1)})"


def angle_text(degrees: float, step_minutes: float = 1) -> str:
    total = _minutes(degrees, step_minutes)
    whole, minutes = divmod(total, 60)
    return f"{whole:.0f}°{'0' * (minutes < 10)}{minutes:g}′{_side(degrees, total)}"


def change_text(degrees: float, step_minutes: float) -> str:
    total = _minutes(degrees, step_minutes)
    return f"{total:g}′{_side(degrees, total)}"


def parse_legend(text: str) -> Legend:
    match = _LEGEND.fullmatch(" ".join(normalise(text).split())) if len(text) < 100 else None
    angle = _read_angle(match[1], match[2], "°") if match else None
    change = _read_angle(match[4], match[5], "'") if match else None
    if match is None or angle is None or change is None:
        raise BadValueError(f"'{text[:60]}' is no compass rose. Write it like 7°50′W 2026 (3′W).")
    if not FIRST_YEAR <= int(match[3]) < 2200:
        raise BadValueError(f"The year of the rose, {match[3]}, is not between 1900 and 2199.")
    return Legend.printed(angle, change, int(match[3]))


def _read_angle(figures: str, side: str, bare_unit: str) -> float | None:
    match = _ANGLE.fullmatch(figures + bare_unit * bool(re.fullmatch(_NUMBER, figures)))
    if not match or not any(match.groups()):
        return None
    degrees, minutes = (float(part or 0) for part in match.groups())
    angle = degrees + minutes / 60
    if angle > 180 or (match[1] and minutes >= 60) or (angle and not side):
        return None
    return -angle if side == "W" else angle


def _minutes(degrees: float, step: float) -> float:
    return round(round(abs(degrees) * 60 / step) * step, 1)


def _side(degrees: float, minutes: float) -> str:
    return "" if not minutes else "W" if degrees < 0 else "E"
