"""A route's waypoints, from RTZ, GPX or a table."""

import re
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import partial
from itertools import pairwise
from typing import TypeVar
from xml.etree.ElementTree import Element

from chartdb import limits
from chartdb.charts.datums.conversion import area_warnings
from chartdb.charts.datums.names import Datums
from chartdb.errors import BadValueError, ChartdbError, Place, Problem, RefusedError, errors_among
from chartdb.formats import values
from chartdb.formats.kinds import Kind
from chartdb.formats.positions import POSITION_FIELDS, POSITION_REQUIRED, read_position
from chartdb.formats.source import TABLES, Source
from chartdb.formats.tables import Layout, ReadOptions, Row, read_tables
from chartdb.formats.xml import attribute, name_of, named, read_xml, text_of
from chartdb.geo.positions import Position, checked_position
from chartdb.text import fold, squash

T = TypeVar("T")

WIDEST_NM = 100
_WIDTHS = {
    "xtd": ("xte", "xtl", "cross track", "cross track limit", "margin", "航路幅"),
    "port_xtd": ("portside xtd", "xtd port", "port xte", "xte port", "左舷幅"),
    "starboard_xtd": ("stbd xtd", "xtd starboard", "xtd stbd", "starboard xte", "xte stbd", "右舷幅"),
}
_LAYOUT = Layout(
    {
        "name": ("waypoint", "waypoint name", "wp", "wpt", "名称", "変針点"),
        "id": ("no", "number", "seq", "sequence", "order", "wp no", "番号"),
        "route": ("route name", "航路名"),
        "leg": ("leg type", "geometry type", "sailing", "航法"),
        **_WIDTHS,
        **POSITION_FIELDS,
    },
    POSITION_REQUIRED,
)
_IS_GREAT = dict.fromkeys(("orthodrome", "greatcircle", "gc", "大圏"), True)
_IS_GREAT |= dict.fromkeys(("loxodrome", "rhumbline", "rhumb", "rl", "航程線"), False)
_NOT_MILES = re.compile(
    r"(?<![a-z])(?:m|km|(?:kilo)?met(?:er|re)s?|cables?|cbl?|ft|feet|yards?|yds?)\b|メ.トル"
)


@dataclass(frozen=True)
class Waypoint:
    """As in RTZ, the leg that it describes is the one that it ends."""

    name: str
    position: Position
    is_great: bool = False
    port_nm: float = 0.0
    starboard_nm: float = 0.0


@dataclass
class Route:
    name: str
    waypoints: list[Waypoint] = field(default_factory=list)
    problems: list[Problem] = field(default_factory=list)

    def warn(self, place: Place, message: str) -> None:
        self.problems.append(Problem(place, message, severity="warning"))

    def read(self, place: Place, parse: Callable[[], T]) -> T | None:
        try:
            return parse()
        except BadValueError as error:
            self.problems.append(Problem(place, str(error)))
            return None


def is_route(source: Source) -> bool:
    """Whether it can only be meant as a route. A table, or a GPX of bare points, may as well be a notice."""
    if source.kind is not Kind.GPX:
        return source.kind is Kind.RTZ
    try:
        return any(True for _ in named(read_xml(source), "rtept", "trkpt"))
    except ChartdbError:
        return False


def read_route(source: Source, datums: Datums, options: ReadOptions) -> Route:
    """The route with its warnings, or a refusal that lists each fault."""
    kind = source.admit((Kind.RTZ, Kind.GPX, *TABLES), "a route", options.encoding)
    route = Route(source.name)
    if kind in TABLES:
        _read_table(route, source, datums, options)
    else:
        (_read_rtz if kind is Kind.RTZ else _read_gpx)(route, read_xml(source, options.encoding), source.name)
        route.problems += source.doubts
        if options.mapping or options.ignore or options.sheet:
            route.warn(Place(source.name), "This is no table, so the choice of columns or sheet is not used.")
    places = {(each.position.lat, each.position.lon % 360) for each in route.waypoints}
    if len(places) < 2 and not errors_among(route.problems):
        route.problems.append(Problem(Place(source.name), "A route needs two waypoints that lie apart."))
    if errors_among(route.problems):
        raise RefusedError(route.problems)
    limits.VERTICES.check(len(route.waypoints), source.name)
    return route


def checked_width(miles: float) -> float:
    if not 0 <= miles <= WIDEST_NM:
        raise BadValueError(
            f"A width of {miles:g} cannot be used. Give nautical miles, from 0 to {WIDEST_NM}."
        )
    return miles


def _is_great(cell: values.Cell) -> bool:
    written = values.text(cell)
    if squash(written) not in _IS_GREAT:
        raise BadValueError(f"{written!r} is no kind of leg. Write Loxodrome or Orthodrome.")
    return _IS_GREAT[squash(written)]


def _figure(written: str) -> float:
    if not re.fullmatch(r"\s*[-+]?([0-9]+\.?[0-9]*|\.[0-9]+)([eE][-+]?[0-9]+)?\s*", written):
        raise BadValueError(f"A figure like 12.5 is needed here, not {written[:40]!r}.")
    return float(written)


def _width(written: str) -> float:
    return checked_width(_figure(written))


def _position(point: Element) -> Position:
    return _off_the_poles(checked_position(*(_figure(attribute(point, axis)) for axis in ("lat", "lon"))))


def _off_the_poles(position: Position) -> Position:
    if abs(position.lat) == 90:
        raise BadValueError("No course can be laid from a pole. Move the waypoint off it.")
    return position


def _children(element: Element, name: str) -> list[Element]:
    """Not those further in, where a maker's extensions may use the same names."""
    return [child for child in element if name_of(child).lower() == name.lower()]


def _leg_of(waypoint: Element) -> dict[str, str]:
    return {key.lower(): value for leg in _children(waypoint, "leg") for key, value in leg.items()}


def _read_rtz(route: Route, root: Element, file: str) -> None:
    route.name = next((attribute(each, "routeName") for each in _children(root, "routeInfo")), "") or file
    if (version := attribute(root, "version")) not in ("1.0", "1.1", "1.2"):
        route.warn(Place(file), f"The RTZ version {version!r} is not known, and was read as 1.2.")
    points: list[tuple[Element, dict[str, str]]] = []
    for listed in _children(root, "waypoints"):
        default = next(map(_leg_of, _children(listed, "defaultWaypoint")), {})
        points += [(each, default | _leg_of(each)) for each in _children(listed, "waypoint")]
    for number, (point, leg) in enumerate(points, 1):
        place = Place(file, row=number, unit="waypoint")
        is_great = route.read(place.at("geometryType"), partial(_is_great, leg.get("geometrytype", "rl")))
        port, starboard = (
            route.read(place.at(side), partial(_width, leg.get(side.lower(), "0"))) or 0.0
            for side in ("portsideXTD", "starboardXTD")
        )
        if len(positions := _children(point, "position")) != 1:
            route.problems.append(Problem(place, "A waypoint needs exactly one position."))
        elif position := route.read(place.at("position"), partial(_position, positions[0])):
            name = attribute(point, "name") or attribute(point, "id")
            route.waypoints.append(Waypoint(name, position, bool(is_great), port, starboard))


def _read_gpx(route: Route, root: Element, file: str) -> None:
    found = {name: list(named(root, name)) for name in ("rtept", "trkpt", "wpt")}
    used, *others = [name for name in found if found[name]] or ["rtept"]
    for name in others:
        route.warn(Place(file), f"The route was read from <{used}>, so the points in <{name}> were not used.")
    lines = list(named(root, {"rtept": "rte", "trkpt": "trkseg", "wpt": "gpx"}[used]))
    if len(lines) > 1 or used == "wpt":
        route.warn(Place(file), "The file is not one route, so its points were joined in their order.")
    elif lines:
        route.name = next(map(text_of, _children(lines[0], "name")), "") or file
    for number, point in enumerate(found[used], 1):
        if position := route.read(Place(file, row=number, unit="waypoint"), partial(_position, point)):
            route.waypoints.append(Waypoint(text_of(point, "name"), position))


def _read_table(route: Route, source: Source, datums: Datums, options: ReadOptions) -> None:
    table, *others = read_tables(source, _LAYOUT, options)
    if others:
        raise ChartdbError(f"{source.name} has waypoints on several sheets. Choose one with --sheet.")
    route.problems = table.problems
    for heading in (table.headings[name] for name in _WIDTHS if name in table.headings):
        if _NOT_MILES.search(fold(heading)):
            route.problems.append(Problem(table.place.at(heading), "Give this width in nautical miles."))
    if len(set(filter(None, table.column("route")))) > 1:
        route.problems.append(Problem(table.place, "The table holds several routes. Give each its own file."))
    serials = [int(id) for id in map(values.shown, table.column("id")) if re.fullmatch("[0-9]{1,9}", id)]
    if serials != sorted(serials):
        table.warn("The waypoints are not numbered in order. They were taken in the order of the rows.")
    for row in table:
        if waypoint := _waypoint(row, datums):
            route.waypoints.append(waypoint)
    # A first row with a leg, and a last without, describe the leg that each starts.
    described = [any(row.cell(name) is not None for name in ("leg", *_WIDTHS)) for row in table]
    if described and described[0] and not described[-1] and len(described) == len(route.waypoints):
        table.warn(
            "The first row has a leg and the last has none, so each row's leg was taken to start there."
        )
        points = route.waypoints
        points[1:] = [replace(leg, name=end.name, position=end.position) for leg, end in pairwise(points)]
    elif described and described[0]:
        table.warn("Each row's leg was taken to end there, so that of the first row was not used.")


def _waypoint(row: Row, datums: Datums) -> Waypoint | None:
    row.subject = row.read("name", values.text) or row.read("id", values.text) or ""
    position, is_great = read_position(row), row.read("leg", _is_great)
    widths = {name: float(row.read(name, values.decimal) or 0) for name in _WIDTHS}
    for name, miles in widths.items():
        try:
            checked_width(miles)
        except BadValueError as error:
            row.refuse(name, str(error))
    if position is None:
        return None
    try:
        if named_datum := row.read("datum", values.text):
            datum = datums.require(named_datum)
            position = datum.to_wgs84(position)
            for warning in area_warnings([datum], [position.lat], [position.lon]):
                row.warn("datum", warning)
        _off_the_poles(position)
    except ChartdbError as error:
        row.refuse(None, str(error))
    both, port, starboard = widths.values()
    return Waypoint(row.subject, position, bool(is_great), max(both, port), max(both, starboard))
