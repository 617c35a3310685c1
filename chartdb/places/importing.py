"""Tables of place names, planned as an update of the register."""

import re
import unicodedata
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from itertools import count
from typing import Any

from sqlalchemy.orm import Session

from chartdb.charts.datums.names import Datums
from chartdb.db.updates import Update
from chartdb.errors import BadValueError
from chartdb.formats import values
from chartdb.formats.positions import POSITION_FIELDS, POSITION_REQUIRED, read_position
from chartdb.formats.tables import Layout, Row, Table
from chartdb.geo.positions import Position, metres_apart
from chartdb.places.names import PLACES, PlaceName, is_whole_minutes, load_places, place_id_of
from chartdb.text import squash

_SPELLINGS = {
    "name": ("roman", "romaji", "jp roma", "ローマ字", "name en", "place name", "port name", "place", "port"),
    "kanji": ("jp kanji", "name ja", "japanese name", "漢字", "地名", "名称", "和名"),
    "kana": ("jp kana", "reading", "かな", "よみ", "読み", "ふりがな", "よみがな"),
}
_TEXTS = _SPELLINGS | {
    "kind": ("classification", "type", "feature", "種別", "種類", "分類"),
    "sea_area": ("area", "海域"),
    "remark": ("remarks", "note", "notes", "change information", "備考", "記事"),
}
PLACE_LAYOUT = Layout(
    {"place_id": ("地名番号",), **_TEXTS, **POSITION_FIELDS},
    [(spelling, *position) for spelling in _SPELLINGS for position in POSITION_REQUIRED],
)

_MINUTE_M = 1852.0
_NUMBER = re.compile(r"\d+(?:[.,]\d+)?")


def plan_places(session: Session, tables: Sequence[Table]) -> Update[PlaceName]:
    """A column that the table lacks leaves that field as it was."""
    known, update = load_places(session), Update(PLACES)
    rows = [(row.read("place_id", _place_id), row) for table in tables for row in table]
    last = max((int(id[1:]) for id in (*known, *(id for id, _ in rows)) if id), default=0)
    free = (f"P{number}" for number in count(last + 1))
    at_spot = defaultdict(list)
    for place in known.values():
        at_spot[_spot(place)].append(place)
    seen: dict[str, Row] = {}
    datums = Datums(session)
    for given, row in rows:
        fields = _read_fields(row, datums)
        if row.failed:
            update.invalid.append(row.subject or f"row {row.place.row}")
            continue
        place = PlaceName("", **fields)
        id = given or _same_place(place, at_spot[_spot(place)], seen) or next(free)
        place = replace(known.get(id, place), place_id=id, **fields)
        if id in seen:
            row.refuse(None, f"This place is also in {seen[id].place}. Remove one.", "duplicate")
        elif id not in known:
            at_spot[_spot(place)].append(place)
        seen.setdefault(id, row)
        update.propose(id, known, _with_known_position(place, known.get(id)), row.failed)
    update.problems = [problem for table in tables for problem in table.problems]
    return update


def _read_fields(row: Row, datums: Datums) -> dict[str, Any]:
    texts = {field: row.read(field, _text) for field in _TEXTS if row.has(field)}
    row.subject = next(filter(None, map(texts.get, _SPELLINGS)), "")
    if not squash(row.subject) and not row.failed:
        row.refuse(next(filter(row.has, _SPELLINGS)), "The name is missing. Fill it in.")
    if (position := read_position(row)) is None:
        return texts
    if not position.doubt_m and not _is_written_finely(row):
        position = _to_whole_minutes(position)
    if datum := row.read("datum", lambda cell: datums.of_chart(values.text(cell))):
        if not datum.is_determined:
            row.refuse(
                "datum", f"The shift of {datum.name} is unknown. Say what it means with `chartdb datum add`."
            )
        position = datum.to_wgs84(position)
    return texts | {"lat": position.lat, "lon": position.lon, "doubt_m": round(position.doubt_m, 1)}


def _text(cell: values.Cell) -> str | None:
    """Some sources part a kana from its voicing mark."""
    return unicodedata.normalize("NFC", values.text(cell)) or None


def _place_id(cell: values.Cell) -> str:
    if not re.fullmatch("P[1-9][0-9]{0,8}", id := place_id_of(values.text(cell))):
        raise BadValueError(f"{values.shown(cell)!r} is no id like P12. Leave it empty for a new place.")
    return id


def _is_written_finely(row: Row) -> bool:
    """Whether it has seconds or decimals of a minute, which show that 27.0' is more than 27'."""
    fields = ("position",) if row.cell("lat") is None else ("lat", "lon")
    numbers = [number for field in fields for number in _NUMBER.findall(values.shown(row.cell(field)))]
    return len(numbers) > 4 or (len(numbers) > 2 and not all(map(str.isdigit, numbers)))


def _to_whole_minutes(position: Position) -> Position:
    """Decimal degrees that both fall on whole minutes were given so, and have the same doubt."""
    if not (is_whole_minutes(position.lat) and is_whole_minutes(position.lon)):
        return position
    return replace(position, doubt_m=_MINUTE_M)


def _spot(place: PlaceName) -> tuple[int, int]:
    """The position to a second of arc, so that another notation is not another place."""
    return round(place.lat * 3600), round(place.lon * 3600)


def _same_place(place: PlaceName, neighbours: Sequence[PlaceName], seen: dict[str, Row]) -> str | None:
    """The id of its namesake on the same spot. One table may list a cape and a town of one name there."""
    namesakes = [other for other in neighbours if _spelt_alike(place, other)]
    of_its_kind = [other for other in namesakes if other.kind == place.kind]
    unclaimed = [other for other in namesakes if other.place_id not in seen]
    return next((other.place_id for other in of_its_kind + unclaimed), None)


def _spelt_alike(one: PlaceName, other: PlaceName) -> bool:
    agreed = [squash(a) == squash(b) for a, b in zip(one.spellings, other.spellings, strict=True) if a and b]
    return bool(agreed) and all(agreed)


def _with_known_position(place: PlaceName, before: PlaceName | None) -> PlaceName:
    """A position that differs only by the rounding of its notation is no change."""
    if not before or bool(place.doubt_m) != bool(before.doubt_m):
        return place
    if metres_apart(place.position, before.position) > (10 if place.doubt_m else 0.1):
        return place
    return replace(place, lat=before.lat, lon=before.lon, doubt_m=max(place.doubt_m, before.doubt_m))
