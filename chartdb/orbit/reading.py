"""Normal points in CRD 1 and 2, predictions in CPF, and tables of stations."""

import math
from collections import Counter
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from datetime import date, datetime, timedelta

import numpy as np

from chartdb.errors import BadValueError, ChartdbError, Problem, RefusedError, errors_among
from chartdb.formats import values
from chartdb.formats.source import Source
from chartdb.formats.tables import Layout, ReadOptions, read_tables
from chartdb.geo.cartesian import on_earth
from chartdb.geo.distance import Floats
from chartdb.orbit.corrections import CONSTITUENTS, Loading
from chartdb.orbit.frames import DAY, mjd_of, time_of

_STATIONS = Layout(
    {"id": ("station",), "name": (), "x": (), "y": (), "z": ()}, required=[("id", "x", "y", "z")]
)
_WAVE = [f"{axis}_{unit}" for axis in ("east", "north", "up") for unit in ("cm", "deg")]
_LOADING = Layout(dict.fromkeys(("constituent", *_WAVE), ()), required=[("constituent", *_WAVE)])
# Comments, ends, and what describes the equipment, its calibration or the statistics.
_DESCRIPTIVE = {"00", "h5", "h9", "21", "40", "41", "42", "50", "60", *(f"c{n}" for n in range(1, 8))}


@dataclass(frozen=True)
class Range:
    line: int
    utc: datetime
    bounce: float
    flight_s: float
    nanometres: float


@dataclass
class Pass:
    station: str
    start: datetime
    has_refraction: bool
    has_centre_of_mass: bool
    ranges: list[Range] = field(default_factory=list)
    weather: list[tuple[float, ...]] = field(default_factory=list)

    def when(self, text: str) -> tuple[datetime, float]:
        """The seconds of the day may start again at midnight."""
        seconds, midnight = _number(text, 0, 2 * DAY), datetime.combine(self.start, datetime.min.time())
        midnight += timedelta(round(((self.start - midnight).seconds - seconds) / DAY))
        return midnight + timedelta(seconds=seconds), time_of(mjd_of(midnight.date()), seconds)


@dataclass(frozen=True)
class Prediction:
    satellite: int
    times: Floats
    positions: Floats


def _number(text: str, least: float = -1e12, most: float = 1e12) -> float:
    if not least <= (number := float(text)) <= most:
        raise BadValueError(f"{text} is not between {least:g} and {most:g}.")
    return number


def _records(source: Source) -> list[tuple[int, str, list[str]]]:
    lines = enumerate(map(str.split, source.text(None).splitlines()), 1)
    return [(number, words[0].lower(), words) for number, words in lines if words]


@contextmanager
def _naming(source: Source, line: int) -> Iterator[None]:
    try:
        yield
    except (ChartdbError, ValueError, LookupError, OverflowError) as error:
        cause = error if isinstance(error, ChartdbError) else "A field is missing or malformed."
        raise ChartdbError(f"{source.name}, line {line}: {cause}") from None


def _require(holds: bool, otherwise: str) -> None:
    if not holds:
        raise BadValueError(otherwise)


def _unused(source: Source, counts: Counter[str]) -> list[str]:
    return [f"{source.name}: records of type {kind} not used: {count}." for kind, count in counts.items()]


def read_ranges(source: Source) -> tuple[int, list[Pass], list[str]]:
    """The satellite's ILRS number, the passes, and remarks."""
    passes: list[Pass] = []
    colours: dict[str, float] = {}
    unused: Counter[str] = Counter()
    seen: set[tuple[str, float]] = set()
    satellite, station, current = 0, "", None
    for line, kind, words in _records(source):
        with _naming(source, line):
            if kind == "h1":
                _require(words[1].upper() == "CRD" and int(words[2]) in (1, 2), "This is not CRD 1 or 2.")
            elif kind == "h2":
                station, current = str(int(words[2])), None
            elif kind == "h3":
                _require(satellite in (0, int(words[2])), "The ranges are to more than one satellite.")
                satellite = int(words[2])
            elif kind == "h4":
                _require(bool(station and satellite), "A header that this record needs is missing.")
                _require(int(words[20]) == 2, "Only two-way ranges can be fitted.")
                _require(int(words[18]) == 1, "The station's own delay has not been taken off.")
                start = datetime.strptime(" ".join(words[2:8]), "%Y %m %d %H %M %S")
                passes.append(current := Pass(station, start, bool(int(words[15])), bool(int(words[16]))))
            elif kind == "h8":
                current = None
            elif kind == "c0":
                colours[words[3]] = _number(words[2], 200, 2000)
            elif kind in ("11", "20"):
                if current is None or (kind == "11" and words[3] not in colours):
                    raise BadValueError("A header that this record needs is missing.")
                utc, time = current.when(words[1])
                if kind == "20":
                    air = _number(words[2], 400, 1150), _number(words[3], 190, 340), _number(words[4], 0, 110)
                    current.weather.append((time, *air))
                    continue
                flight, event = _number(words[2], 0.001, 3), int(words[4])
                _require(event in (0, 1, 2), "Only two-way ranges can be fitted.")
                _require((station + words[3], time) not in seen, "This range is given twice.")
                seen.add((station + words[3], time))
                # The event is the return, the bounce or the firing.
                current.ranges.append(
                    Range(line, utc, time + (event - 1) * flight / 2, flight, colours[words[3]])
                )
            elif kind not in _DESCRIPTIVE:
                _require(kind in ("10", "12", "30") or kind[0] == "9", "This type of record is unknown.")
                unused[kind] += 1
    return satellite, [each for each in passes if each.ranges], _unused(source, unused)


def read_prediction(source: Source) -> tuple[Prediction, list[str]]:
    satellite, times, positions = 0, [-math.inf], []
    unused: Counter[str] = Counter()
    for line, kind, words in _records(source):
        with _naming(source, line):
            if kind == "h1":
                _require(words[1].upper() == "CPF", "This is not a CPF prediction.")
            elif kind == "h2":
                satellite = int(words[1])
                _require(int(words[19]) == 0, "The prediction must be Earth-fixed.")
            elif kind == "10" and int(words[1]) == 0:
                times.append(time_of(int(_number(words[2], 0, mjd_of(date.max))), _number(words[3])))
                _require(times[-1] > times[-2], "The times are out of order.")
                positions.append([_number(words[column]) for column in (5, 6, 7)])
                _number(f"{math.hypot(*positions[-1]):.0f}", 6.4e6, 1e8)
            elif kind not in ("00", "h3", "h4", "h5", "h9", "99"):
                _require(kind in {f"{n}0" for n in range(1, 8)}, "This type of record is unknown.")
                unused[kind] += 1
    if len(positions) < 10:
        raise ChartdbError(f"{source.name}: a prediction needs 10 positions or more.")
    return Prediction(satellite, np.array(times[1:]), np.array(positions)), _unused(source, unused)


def _coordinate(cell: values.Cell) -> float:
    try:
        return _number(values.text(cell))
    except ValueError:
        raise BadValueError("A field is missing or malformed.") from None


def read_stations(
    source: Source, options: ReadOptions
) -> tuple[dict[str, Floats], dict[str, str], list[Problem]]:
    """Positions and names by id, and warnings."""
    positions, names, problems = {}, {}, []
    for table in read_tables(source, _STATIONS, options):
        for row in table:
            id = values.shown(row.cell("id"))
            x, y, z = (row.read(axis, _coordinate) for axis in "xyz")
            if not id or id in names or x is None or y is None or z is None:
                row.refuse("id", "A station needs an id of its own, and x, y and z.")
                continue
            names[id] = values.shown(row.cell("name"))
            try:
                positions[id] = on_earth(x, y, z)
            except BadValueError as error:
                row.refuse("x", str(error))
        problems += table.problems
    if errors_among(problems):
        raise RefusedError(problems)
    return positions, names, problems


def read_loading(source: Source) -> tuple[Loading, list[Problem]]:
    waves, problems = {}, []
    for table in read_tables(source, _LOADING):
        for row in table:
            name = values.shown(row.cell("constituent")).upper()
            wave = [row.read(column, _coordinate) for column in _WAVE]
            if name not in CONSTITUENTS or name in waves or None in wave:
                row.refuse("constituent", f"Give each once, with six figures: {', '.join(CONSTITUENTS)}.")
            waves[name] = np.array(wave, float).reshape(3, 2)
        problems += table.problems
    if errors_among(problems):
        raise RefusedError(problems)
    return waves, problems
