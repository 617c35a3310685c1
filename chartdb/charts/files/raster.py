"""The headers of raster charts: a BSB file lists a chart's panels, and each KAP file is one panel."""

import re
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date
from pathlib import PureWindowsPath

import shapely

from chartdb.charts.maintenance.entries import CATALOGUE, UNSTATED, Batch, Entry
from chartdb.errors import BadValueError, Place, Problem
from chartdb.formats.kinds import has_raster_header
from chartdb.formats.rows import ReadOptions, Table
from chartdb.formats.source import Source
from chartdb.geo.plane import unwrapped
from chartdb.text import natural_key

SUFFIXES = (".bsb", ".kap")
END_OF_HEADER = b"\x1a\x00"

_NEXT_KEY = re.compile(r"[,\n]\s*(?=[A-Z][A-Z0-9]=)")
_HEADINGS = {
    "number": "number",
    "plan": "plan",
    "title": "NA",
    "scale": "KNP/SC",
    "datum": "KNP/GD",
    "edition": "CED/SE",
    "edition_date": "CED/ED",
    "outline": "PLY",
}


@dataclass(frozen=True)
class Header:
    """The text after each tag, such as `KNP`, with its continuation lines."""

    name: str
    lines: dict[str, list[str]]

    @property
    def is_index(self) -> bool:
        return "CHT" in self.lines and "KNP" not in self.lines

    def value(self, tag: str, key: str) -> str | None:
        pairs = (pair.partition("=") for text in self.lines.get(tag, ()) for pair in _NEXT_KEY.split(text))
        found = next((" ".join(value.split()).strip(", ") for name, _, value in pairs if name == key), "")
        return None if found.upper() in ("", "UNKNOWN", "NOT_APPLICABLE", "N/A", "NONE", "-") else found

    @property
    def title(self) -> str | None:
        return self.value("BSB", "NA") or self.value("NOS", "NA") or self.value("CHT", "NA")

    @property
    def edition(self) -> dict[str, str | None]:
        label = re.sub(r"^0+(?=\d)", "", self.value("CED", "SE") or "")
        return {"edition": label, "edition_date": self.value("CED", "ED")}

    @property
    def listed_files(self) -> dict[str, str]:
        """The name of each panel's file, by its place in the list."""
        tags = [tag for tag in self.lines if re.fullmatch(r"K\d+", tag)]
        return {tag[1:]: file for tag in tags if (file := self.value(tag, "FN"))}


def read_header(source: Source, encoding: str | None) -> Header:
    # Some writers leave out the zero. Within a line, 0x1A stands for a letter that was lost.
    content = re.split(rb"\x1a\x00|(?<=[\r\n])\x1a|\x1a(?=[\x01-\x08]|\Z)", source.content, maxsplit=1)[0]
    head = Source(source.name, re.sub(rb"(?m)^![^\r\n]*[\r\n]*", b"", content).replace(b"\x1a", b"?"))
    if not has_raster_header(head.content):
        raise BadValueError(f"{source.name} has no BSB or KAP header. It may be encrypted or damaged.")
    lines = defaultdict(list)
    text = re.sub(r"\r\n?", "\n", head.text(encoding))
    source.doubts.extend(head.doubts)
    for tag, body in re.findall(r"(?m)^(\w+)/(.*(?:\n[ \t]+.*)*)", text):
        lines[tag].append(body.strip())
    return Header(source.name, dict(lines))


def add_rasters(headers: Sequence[Header], options: ReadOptions, batch: Batch) -> None:
    """The headers of one update are read together, since a BSB gives its panels their chart."""
    indexes = {_chart_number(header): header for header in headers if header.is_index}
    listed = {
        _stem(file).casefold(): (number, _split(file)[1] or (place if len(index.listed_files) > 1 else None))
        for number, index in indexes.items()
        for place, file in index.listed_files.items()
    }
    panels = defaultdict(list)
    for header in headers:
        if not header.is_index:
            number, plan = listed.get(_stem(header.name).casefold()) or _split(header.name)
            entry = _add_panel(header, number, plan, options, batch)
            panels[number].append((header, entry))
    for number in dict.fromkeys([*indexes, *panels]):
        index, found = indexes.get(number), panels[number]
        if index:
            _warn_of_missing(index, [header for header, _ in found], batch)
        if all(entry.plan for _, entry in found):
            source = index or max(
                (header for header, _ in found), key=lambda each: natural_key(each.edition["edition"] or "")
            )
            # With no column for them, the scale and outline of a sheet that the office knows are kept.
            cells = {"number": number, **source.edition} | ({"title": index.title} if index else {})
            sheet = _add(source, cells, options, batch)
            if not index:
                sheet.if_new = {"title": min((entry for _, entry in found), key=_plan_order).given["title"]}


def _plan_order(entry: Entry) -> tuple[object, ...]:
    return natural_key(entry.plan or "")


def _stem(name: str) -> str:
    return PureWindowsPath(name).stem  # It knows both kinds of slash.


def _split(name: str) -> tuple[str, str | None]:
    """The chart and the plan that a name such as 12205_2.KAP gives."""
    number, _, plan = _stem(name).rpartition("_")
    is_a_plan = (
        number and (len(plan) < 3 or re.search("[0-9]", number)) and not (plan.isdigit() and len(plan) > 2)
    )
    return (number, plan) if is_a_plan else (_stem(name), None)


def _chart_number(index: Header) -> str:
    return index.value("CHT", "NU") or _stem(index.name)


def _add(header: Header, cells: dict[str, str | None], options: ReadOptions, batch: Batch) -> Entry:
    headings = {name: _HEADINGS[name] for name in cells}
    order, doubt = options.date_order or "mdy", None
    if written := re.fullmatch(r"(\d\d?)/(\d\d?)/(\d\d|\d{4})", cells.get("edition_date") or ""):
        if not options.date_order and int(written[1]) > 12:
            order, doubt = "dmy", f"{written[0]} was read day first, which is not the rule in such a header."
        if len(written[3]) == 2:
            year = date.today().year + 1 - (date.today().year + 1 - int(written[3])) % 100
            cells["edition_date"] = f"{written[1]}/{written[2]}/{year}"
            doubt = (
                f"The year of {written[0]} was taken as {year}"
                + ", and the day as first" * (order == "dmy")
                + "."
            )
    options = ReadOptions(headings, date_order=order)
    place = Place(header.name, unit="header")
    batch.add(Table(place, list(headings.values()), [list(cells.values())], [0], CATALOGUE, options))
    batch.entries[-1].partial = True
    if doubt:
        batch.entries[-1].row.warn("edition_date", doubt)
    return batch.entries[-1]


def _add_panel(header: Header, number: str, plan: str | None, options: ReadOptions, batch: Batch) -> Entry:
    outline, fault = None, None
    try:
        outline = _border(header.lines.get("PLY", [])) or _hull(header.lines.get("REF", []))
    except BadValueError as error:
        fault = str(error)
    cells = {"number": number, "plan": plan, "title": header.title, "outline": outline, **header.edition}
    cells |= {"scale": header.value("KNP", "SC"), "datum": header.value("KNP", "GD") or options.datum}
    is_unstated = not cells["datum"]
    if is_unstated:  # What the office knows of the panel's datum is kept.
        del cells["datum"]
    entry = _add(header, cells, options, batch)
    if is_unstated:
        entry.if_blank = {"datum": UNSTATED}
    if outline and "PLY" not in header.lines:
        entry.row.warn(None, "There is no border (PLY), so the outline is drawn round the REF points.")
    if fault:
        entry.row.refuse("outline", fault)
    if re.search("[1-9]", "".join(header.lines.get("DTM", ()))):
        entry.row.warn("datum", "The header's own shift (DTM) is not applied: the limits stay on this datum.")
    return entry


def _border(lines: Sequence[str]) -> str | None:
    points = {}
    for line in lines:
        try:
            place, lat, lon = line.rstrip(",").split(",")
            points[int(place)] = f"{float(lon)!r} {float(lat)!r}"
        except ValueError:
            raise BadValueError(f"PLY/{line} is no point. Write its number, latitude, longitude.") from None
    if not points:
        return None
    if len(points) != len(lines) or max(points) - min(points) >= len(points):
        raise BadValueError("The PLY points are not numbered in a row. Look for one lost or repeated.")
    ring = [points[place] for place in sorted(points)]
    return f"POLYGON (({', '.join([*ring, ring[0]])}))"


def _hull(lines: Sequence[str]) -> str | None:
    """Round the points that tie the picture to the earth."""
    try:
        points = [(float(line.split(",")[4]), float(line.split(",")[3])) for line in lines]
    except (ValueError, IndexError):
        raise BadValueError("A REF line is no point. Write its number, x, y, latitude, longitude.") from None
    if len(points) < 2 or not all(abs(figure) <= 360 for point in points for figure in point):
        return None
    spread = shapely.MultiPoint(unwrapped(points))
    hull = spread.convex_hull if spread.convex_hull.area else spread.envelope
    return str(hull.wkt) if hull.area else None


def _warn_of_missing(index: Header, found: Sequence[Header], batch: Batch) -> None:
    stems = {_stem(header.name).casefold() for header in found}
    if missing := [file for file in index.listed_files.values() if _stem(file).casefold() not in stems]:
        names = ", ".join(sorted(missing, key=natural_key))
        message = f"These panels are listed, but their files are missing, so they are not read: {names}."
        problem = Problem(Place(index.name), message, "pair", "warning", subject=_chart_number(index))
        batch.file_problems.append(problem)
