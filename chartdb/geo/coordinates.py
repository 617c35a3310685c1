"""Reading and writing one latitude or longitude."""

import re
from typing import NamedTuple

from chartdb.errors import BadValueError
from chartdb.geo.notation import DECIMAL, HEMISPHERES, LABELS, Axis, coordinate_pattern, figure_of, normalise

AXIS_NAMES = {"lat": "latitude", "lon": "longitude"}
LETTERS = {"lat": "NS", "lon": "EW"}
_DEGREE_DIGITS = {"lat": 2, "lon": 3}
_EXAMPLES = {"lat": "35-27.0N or 35.45", "lon": "139-39.0E or 139.65"}
_DECIMAL = re.compile(DECIMAL)

# Slips that keep a text from matching the grammar at all.
_SLIPS = (
    (r"^$", "it is empty"),
    (
        r"^O ?[0-9]+[° ]|[0-9.,]{2}['\" ]+O$|[.,][0-9]+O$",
        "O is not taken for west (ouest) or east (Ost), nor for a zero",
    ),
    (r"[0-9][-.,]?O|(?<![A-Z])O[-.,]?[0-9]", "the letter O stands among the figures, perhaps for a zero"),
    (r"[0-9]\.[0-9]{1,20}\.[0-9]", "one number has two decimal points"),
)


class Coordinate(NamedTuple):
    """`unit` is the last figure's worth in degrees if the coordinate is roughly given, else 0."""

    degrees: float
    unit: float = 0.0


def parse_coordinate(text: str, axis: Axis) -> Coordinate:
    """One cell of a table. With no letter or minus it is north or east; longitudes are not wrapped."""
    plain = tidy(text)
    try:
        if _DECIMAL.fullmatch(plain):
            return Coordinate(_within_range(float(plain.replace(",", ".")), axis, lettered=False))
        if written := coordinate_pattern().fullmatch(plain):
            return read_coordinate(written, axis)
        raise BadValueError(f"{slip_in(plain)}; write it like {_EXAMPLES[axis]}")
    except BadValueError as cause:
        raise BadValueError(f"cannot read the {AXIS_NAMES[axis]} {quoted(text)}: {cause}") from None


def read_coordinate(written: re.Match[str], axis: Axis) -> Coordinate:
    """The value of a match of the grammar. A refusal gives the cause alone."""
    letter = hemisphere_of(written)
    named_axes = {LABELS.get(written["label"], axis), HEMISPHERES[letter][0] if letter else axis}
    if named_axes != {axis}:
        other = "longitude" if axis == "lat" else "latitude"
        raise BadValueError(
            f"it is marked as a {other}; a {AXIS_NAMES[axis]} takes {' or '.join(LETTERS[axis])}"
        )
    if letter and written["sign"] == "-":
        raise BadValueError(f"it has both a minus and the hemisphere {letter}; keep one of them")
    if (
        letter == "S"
        and written["minutes_sign"] == "M"
        and written["seconds"]
        and not written["seconds_sign"]
    ):
        raise BadValueError("the s may mean seconds or south; add N or S after it")

    figures = _figures(written, axis)
    values = [float(f"{whole}.{decimals}") for whole, decimals in figures]
    for name, value in zip(("minutes", "seconds"), values[1:], strict=False):
        if value >= 60:
            raise BadValueError(f"{name} must be less than 60, not {value:g}")
    south_or_west = HEMISPHERES[letter][1] < 0 if letter else written["sign"] == "-"
    size = sum(value / 60**place for place, value in enumerate(values))
    degrees = _within_range(-size if south_or_west else size, axis, lettered=bool(letter))

    has_decimals = bool(figures[-1][1])
    if has_decimals or len(figures) == 3:
        return Coordinate(degrees)
    if len(figures) == 2:
        return Coordinate(degrees, 1 / 60)
    return Coordinate(degrees, 1.0 if letter else 0.0)


def hemisphere_of(written: re.Match[str]) -> str:
    return written["before"] or written["after"] or ""


def axis_of(written: re.Match[str]) -> Axis | None:
    """The axis that a coordinate's own label or letter names."""
    if written["label"]:
        return LABELS[written["label"]]
    letter = hemisphere_of(written)
    return HEMISPHERES[letter][0] if letter else None


def _figures(written: re.Match[str], axis: Axis) -> list[tuple[str, str]]:
    """Degrees, then any minutes and seconds, each as its whole digits and its decimals."""
    figures = [figure_of(written, name) for name in ("degrees", "minutes", "seconds") if written[name]]
    if any(decimals for _, decimals in figures[:-1]):
        raise BadValueError("only the last of degrees, minutes and seconds may have decimals")
    # Offices pad the dashed form with zeros, so a lone digit there means that one was lost.
    if lone := re.search(r"-([0-9])(?![0-9])", written["figures"]):
        raise BadValueError(f"a digit may be missing after the dash; write 0{lone[1]} if {lone[1]} is meant")

    (whole, decimals), width = figures[0], _DEGREE_DIGITS[axis]
    if len(whole) <= width or not hemisphere_of(written):
        return figures
    if len(figures) > 1 or written["degrees_sign"] or len(whole) - width not in (2, 4):
        raise BadValueError(f"the degrees of a {AXIS_NAMES[axis]} have at most {width} digits, not {whole}")
    # Packed digits, such as 352712N.
    parts = [whole[:width], *(whole[at : at + 2] for at in range(width, len(whole), 2))]
    return [*((digits, "") for digits in parts[:-1]), (parts[-1], decimals)]


def _within_range(degrees: float, axis: Axis, *, lettered: bool) -> float:
    limit = 90 if axis == "lat" else 180 if lettered else 360
    if abs(degrees) > limit:
        raise BadValueError(f"a {AXIS_NAMES[axis]} cannot be past {limit}°, and this is {abs(degrees):.10g}°")
    return degrees + 0.0  # never a negative zero


def tidy(text: str) -> str:
    """One value, normalised and with single spaces."""
    return " ".join(normalise(text).split())


def slip_in(plain: str) -> str:
    """Why a tidied text does not match the grammar, as far as can be told."""
    return next((cause for slip, cause in _SLIPS if re.search(slip, plain)), "it is in no known form")


def quoted(text: str) -> str:
    line = " ".join(text.split())
    return repr(line if len(line) <= 80 else f"{line[:79]}…")


def format_coordinate(degrees: float, axis: Axis, decimals: int = 2, seconds: bool = False) -> str:
    """Like 009-05.10E, or 009-05-06.00E with `seconds`. `decimals` are those of the last figure."""
    if axis == "lon" and abs(degrees) > 180:
        degrees = (degrees + 180) % 360 - 180
    # Rounding once, before dividing, lets 59.999 minutes carry into the degrees.
    steps = round(abs(degrees) * (3600 if seconds else 60) * 10**decimals)
    whole, fraction = divmod(steps, 10**decimals)
    tail = f".{fraction:0{decimals}}" if decimals else ""
    for _ in range(2 if seconds else 1):
        whole, sixtieths = divmod(whole, 60)
        tail = f"-{sixtieths:02}{tail}"
    return f"{whole:0{_DEGREE_DIGITS[axis]}}{tail}{LETTERS[axis][degrees < 0 < steps]}"
