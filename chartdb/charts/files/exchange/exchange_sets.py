"""ENC exchange sets: CATALOG.031 gives each cell a title and a box, and the cell itself gives the rest."""

import re
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field, replace

from chartdb.charts.files.exchange import gdal
from chartdb.charts.files.exchange.adding import Feature, Record, add_features, warn_of
from chartdb.charts.files.exchange.bundles import file_name, is_numbered, is_of_exchange_set
from chartdb.charts.files.exchange.cells import read_cell, s57_date
from chartdb.charts.files.exchange.iso8211 import subfields
from chartdb.charts.maintenance.entries import LIMITS, Batch
from chartdb.errors import ChartdbError, Place
from chartdb.formats.archives import damaged
from chartdb.formats.kinds import Kind
from chartdb.formats.rows import ReadOptions
from chartdb.formats.source import Source
from chartdb.progress import tracked

_BOUNDS = ("WLON", "SLAT", "ELON", "NLAT")


@dataclass
class _Cell:
    """`files` are those given and `listed` those in a catalogue, by update: 0 is the base."""

    place: Place
    at: int = 0
    record: Record = field(default_factory=dict)
    files: dict[int, Source] = field(default_factory=dict)
    listed: set[int] = field(default_factory=set)


def read(sources: Sequence[Source], options: ReadOptions, batch: Batch) -> None:
    cells: dict[str, _Cell] = {}
    catalogues = [source for source in sources if source.kind is Kind.S57_CATALOGUE]
    known = {name for each in catalogues for name in _read_catalogue(each, options, cells)}
    unread = defaultdict(list)
    for source in sources:
        if not is_of_exchange_set(source):
            # A listed file is a note or a picture that a cell shows.
            if (name := file_name(source.name)).upper() not in known:
                unread["Not read"].append(name)
        elif source.kind is not Kind.S57_CATALOGUE:
            number, update = _split(source.name)
            files = cells.setdefault(number, _Cell(Place(source.name, unit="cell"))).files
            if files.setdefault(update, source).content != source.content:
                raise ChartdbError(f"{source.name} and {files[update].name} differ; give only one of them.")
    features = defaultdict(list)
    for number, cell in tracked(cells.items(), "Reading cells"):
        features[cell.place].append(_feature(number, cell, unread))
    for place, some in features.items():
        # A cell states its own datum, and has no columns to choose among.
        add_features(batch, place, some, replace(options, mapping={}, geometry=None), "chart")
    for why, names in unread.items():
        warn_of(batch, (catalogues or sources)[0].name, why, names)


def _feature(number: str, cell: _Cell, unread: dict[str, list[str]]) -> Feature:
    listed = Feature(cell.at, cell.record)
    if not cell.files:
        return listed
    if why := _obstacle(cell):
        if not cell.listed:
            raise ChartdbError(f"{cell.place} cannot be read. {why}.")
        unread[f"{why}. Only the catalogue's entry was read for"].append(number)
        return listed
    record, coverage, last = read_cell(cell.files)
    for update in sorted(each for each in {*cell.files, *cell.listed} if each > last):
        why = "do not follow on from their cell" if update in cell.files else "are listed but were not given"
        unread[f"These updates {why}, so they were not applied"].append(f"{number}.{update:03}")
    said = {name: value for name, value in cell.record.items() if not (coverage and name in LIMITS)}
    return Feature(cell.at, said | record, coverage)


def _obstacle(cell: _Cell) -> str:
    if any(file.kind is not Kind.S57_CELL for file in cell.files.values()):
        return "A cell is encrypted or damaged"
    if 0 not in cell.files:
        return "An update needs its base cell, the file that ends in .000"
    return "" if gdal.is_installed() else f"Cells need {gdal.EXTRA}"


def _read_catalogue(source: Source, options: ReadOptions, cells: dict[str, _Cell]) -> list[str]:
    """Enter its cells, and return the names of all its files."""
    try:
        entries = [
            {name: value.decode(options.encoding or _encoding(value)).strip() for name, value in each.items()}
            for each in subfields(source.content, "CATD")
        ]
    except (ValueError, LookupError) as error:
        raise damaged(source, error) from error
    names = [file_name(entry.get("FILE", "")).upper() for entry in entries]
    for at, (name, entry) in enumerate(zip(names, entries, strict=True), 1):
        if entry.get("IMPL") == "BIN" and is_numbered(name):
            number, update = _split(name)
            new = _Cell(Place(source.name, unit="record"), at, {"number": number, "datum": "WGS84"})
            cell = cells.setdefault(number, new)
            said = _said(entry, number, update)
            cell.record = cell.record | said if update == 0 else said | cell.record
            cell.listed.add(update)
    return names


def _said(entry: dict[str, str], number: str, update: int) -> Record:
    record: Record = {limit: entry.get(name) for limit, name in zip(LIMITS, _BOUNDS, strict=True)}
    if file_name(entry.get("LFIL", "")).upper().partition(".")[0] != number:
        record["title"] = entry.get("LFIL")
    # S-63 repeats here what an encrypted cell would say.
    comment = dict(re.findall(r"(\w+)=(\w+)", entry.get("COMT", "")))
    if comment.get("EDTN") == "0":
        record["withdrawn"] = s57_date(comment.get("ISDT")) or "yes"
    else:
        record["edition"] = comment.get("EDTN")
        record["edition_date"] = None if update else s57_date(comment.get("ISDT"))
    return {name: value for name, value in record.items() if value}


def _encoding(text: bytes) -> str:
    """S-57 allows Latin-1 at most, but some producers write UTF-8."""
    return "utf-8" if text.decode(errors="replace").encode() == text else "latin-1"


def _split(name: str) -> tuple[str, int]:
    """The cell and the update that a file's name gives."""
    stem, _, suffix = file_name(name).upper().rpartition(".")
    return (stem, int(suffix)) if is_numbered(name) else (stem or suffix, 0)
