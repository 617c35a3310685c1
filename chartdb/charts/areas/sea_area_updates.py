"""Sea areas from a table, from Niord's JSON, or typed."""

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from typing import Any

from sqlalchemy.orm import Session

from chartdb.charts.areas.sea_areas import AREAS, Area, AreaTree, load_areas
from chartdb.db.updates import Update
from chartdb.errors import ChartdbError, Place
from chartdb.formats import values
from chartdb.formats.geojson import read_json
from chartdb.formats.kinds import Kind
from chartdb.formats.source import TABLES, Source
from chartdb.formats.tables import Layout, ReadOptions, Row, Table, read_tables
from chartdb.rendering.report import Report, Section

AREA_LAYOUT = Layout(
    {
        "code": ("area code", "sea area code", "海域コード", "コード"),
        "name": ("area name", "sea area", "area", "name en", "海域名", "名称"),
        "local_name": ("name ja", "japanese name", "和名"),
        "parent": ("parent code", "within", "上位海域", "親"),
    },
    required=[("code",), ("name",)],
)
_UNNAMED = "(unnamed)"


def is_niord_areas(source: Source) -> bool:
    return (
        source.kind is Kind.JSON and b'"descs"' in source.content and b'"chartNumber"' not in source.content
    )


def read_areas(source: Source, options: ReadOptions) -> list[Table]:
    if source.admit((*TABLES, Kind.JSON), "sea areas", options.encoding) in TABLES:
        return read_tables(source, AREA_LAYOUT, options)
    try:
        records = list(_niord_records(read_json(source, options.encoding), None))
    except (AttributeError, TypeError, RecursionError) as error:
        raise ChartdbError(f"{source.name} is JSON, but not Niord's tree of areas.") from error
    table = Table.from_records(Place(source.name, unit="entry"), records, AREA_LAYOUT)
    for row in table:
        if row.cell("name") == _UNNAMED:
            row.warn("name", f"The area has neither a code nor a name, so it is called {_UNNAMED}.")
    return [table]


def plan_areas(session: Session, tables: Sequence[Table]) -> Update[Area]:
    """Areas that the tables do not name are left alone."""
    known = load_areas(session)
    areas, rows = dict(known), {}
    waiting = [row for table in tables for row in table]
    # A parent may stand below its members, so the rows are gone through until no more can be placed.
    while waiting:
        tree, unplaced = AreaTree(dict(areas)), []
        for row in waiting:
            parent = row.cell("parent")
            if parent is not None and not tree.named(values.shown(parent)):
                unplaced.append(row)
            elif area := _area(row, tree):
                if area.key in rows:
                    row.refuse(None, f"Sea area {area.key} is given twice. Remove one.", "duplicate")
                areas[area.key], rows[area.key] = area, row
        if len(unplaced) == len(waiting):
            for row in unplaced:
                row.refuse("parent", "There is no such sea area. Add it, or clear the cell.", "relation")
            break
        waiting = unplaced
    update = Update(AREAS, problems=[problem for table in tables for problem in table.problems])
    for key, row in rows.items():
        area = areas[key]
        # The design's codes nest: coast section 30101 lies in area 301, in region 3.
        if (
            not row.has("parent")
            and key not in known
            and re.fullmatch(r"\d(\d\d){1,2}", key)
            and key[:-2] in areas
        ):
            area = replace(area, parent=key[:-2])
        update.propose(key, known, area, row.failed)
    return update


def add_area(session: Session, fields: Mapping[str, str]) -> Update[Area]:
    update = plan_areas(session, [Table.from_records(Place(unit="typed"), [fields], AREA_LAYOUT)])
    if update.unchanged or any(change.before for change in update.changes):
        raise ChartdbError("That sea area exists already; edit it instead.")
    return update


def edit_area(session: Session, name: str, fields: Mapping[str, str] | None) -> Update[Area]:
    """Change the fields that are given; with None, remove the area."""
    tree, update = AreaTree(load_areas(session)), Update(AREAS)
    area, after = tree.one(name), None
    if fields is not None:
        changes: dict[str, Any] = {field: values.text(text) or None for field, text in fields.items()}
        if changes.get("parent"):
            changes["parent"] = tree.one(changes["parent"]).key
        after = replace(area, **changes)
        if area.code and after.code != area.code:
            raise ChartdbError(
                "Charts name an area by its code, so that stays. Add a new area, and remove this."
            )
        if not after.label:
            raise ChartdbError("A sea area needs a code or a name.")
        if after.code and any(other.code == after.code and other != area for other in tree.areas.values()):
            raise ChartdbError(f"Another sea area has the code {after.code}.")
    update.propose(area.key, tree.areas, after)
    return update


def areas_report(session: Session) -> Report:
    tree = AreaTree(load_areas(session))
    listed = list(tree.under(None))
    flat = [[area.code, area.name, area.local_name, area.parent] for _, area in listed]
    rows = [[area.code, ". " * depth + (area.name or ""), area.local_name] for depth, area in listed]
    return Report(
        "Sea areas",
        [Section("Sea areas", ("Code", "Name", "Local name"), rows, "No sea areas are defined.")],
        data=lambda: {"areas": [dict(zip(AREA_LAYOUT.fields, row, strict=True)) for row in flat]},
        flat=Section("", list(AREA_LAYOUT.fields), flat),
    )


def _area(row: Row, tree: AreaTree) -> Area | None:
    given: dict[str, Any] = {
        field: row.read(field, values.code if field == "code" else values.text)
        for field in AREA_LAYOUT.fields
        if row.has(field)
    }
    code, name = given.get("code"), given.get("name") or given.get("local_name")
    if not code and not name:
        row.refuse(None, "A sea area needs a code or a name.")
        return None
    if given.get("parent"):
        try:
            given["parent"] = tree.one(given["parent"]).key
        except ChartdbError as error:
            row.refuse("parent", str(error), "relation")
            return None
    if code:
        same = [area for area in tree.named(code) if area.code == code]
    else:
        same = [area for area in tree.named(name or "") if area.parent == given.get("parent", area.parent)]
    key = code or _path(given.get("parent"), name or "")
    return replace(same[0] if same else Area(key), **given)


def _path(parent: str | None, name: str) -> str:
    return f"{parent} / {name}" if parent else name


def _niord_records(nodes: Any, parent: str | None) -> Iterator[dict[str, Any]]:
    for node in nodes:
        names = {description.get("lang"): description.get("name") for description in node.get("descs") or ()}
        local = next((name for language, name in names.items() if language != "en"), None)
        name = names.get("en") or local or _UNNAMED
        yield {
            "code": node.get("mrn"),
            "name": name,
            "local_name": local if local != name else None,
            "parent": parent,
        }
        yield from _niord_records(
            node.get("children") or (), node.get("mrn") or _path(parent, values.text(name))
        )
