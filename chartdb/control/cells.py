"""Reading the figures of a survey table."""

from collections.abc import Sequence

from chartdb.errors import BadValueError, Problem, RefusedError, errors_among
from chartdb.formats import values
from chartdb.formats.positions import read_position
from chartdb.formats.rows import Row, Table
from chartdb.geo.cartesian import Geodetic, on_earth, to_cartesian
from chartdb.geo.datums import Ellipsoid
from chartdb.geo.distance import Floats

ID_NAMES = ("point id", "point", "station", "cdp", "code", "number", "no", "番号", "点番号")
COORDINATES = {
    "x": ("x m",),
    "y": ("y m",),
    "z": ("z m",),
    "lat": ("latitude", "lat deg", "緯度"),
    "lon": ("longitude", "lon deg", "long", "lng", "経度"),
    "height_m": ("height", "h", "h m", "h ell m", "ellipsoidal height", "楕円体高"),
}
HEIGHTS_M = (-12_000, 12_000)
EPOCHS = (1800, 2200)


def figure(row: Row, field: str, limits: tuple[float, float], required: bool = False) -> float | None:
    if (number := row.read(field, values.decimal, required)) is None:
        return None
    if not limits[0] <= number <= limits[1]:
        row.refuse(field, f"{number} is not between {limits[0]} and {limits[1]}. Check it and its unit.")
        return None
    return float(number)


def is_cartesian(row: Row, prefix: str = "") -> bool:
    return all(row.has(prefix + axis) for axis in "xyz")


def read_vector(row: Row, ellipsoid: Ellipsoid, prefix: str = "") -> Floats | None:
    """From X, Y and Z, or else from latitude, longitude and any column of heights."""
    if is_cartesian(row, prefix):
        x, y, z = (figure(row, prefix + axis, (-7_000_000, 7_000_000), required=True) for axis in "xyz")
        try:
            return None if x is None or y is None or z is None else on_earth(x, y, z)
        except BadValueError as error:
            row.refuse(prefix + "x", str(error))
            return None
    position = read_position(row, prefix)
    height = figure(row, prefix + "height_m", HEIGHTS_M, required=row.has(prefix + "height_m"))
    if position is None:
        return None
    return to_cartesian(Geodetic(position.lat, position.lon, height or 0.0), ellipsoid)


def warnings_of(tables: Sequence[Table]) -> list[Problem]:
    """Refuses tables with an error: a fit that passed over a row would look right and be wrong."""
    problems = [problem for table in tables for problem in table.problems]
    if errors_among(problems):
        raise RefusedError(problems)
    return problems
