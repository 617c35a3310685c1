"""The catalogue's index pages: each has a name, an area and a range of scales."""

from collections.abc import Mapping, Sequence
from dataclasses import asdict, astuple, dataclass
from itertools import count

from sqlalchemy import delete, insert, select
from sqlalchemy.orm import Session

from chartdb.charts.maintenance.entries import CATALOGUE, LIMITS, page_code, read_rectangle
from chartdb.charts.models import IndexPage
from chartdb.charts.store import codes_in_use
from chartdb.db.journal import Change, Keeper
from chartdb.db.updates import Update
from chartdb.errors import ChartdbError, NotFoundError, Place
from chartdb.formats import values
from chartdb.formats.tables import Layout, Row, Table
from chartdb.geo.plane import Box
from chartdb.rendering.report import Report, Section
from chartdb.text import natural_key

PAGE_LAYOUT = Layout(
    {
        "page": ("page number", "code", "number", "no", "ページ", "頁", "番号"),
        "name": ("page name", "title", "名称", "索引図名"),
        "name_ja": ("japanese name", "title ja", "和名"),
        **{limit: CATALOGUE.fields[limit] for limit in LIMITS},
        "largest_scale": ("scale from", "from scale", "min scale", "scale min", "最大縮尺"),
        "smallest_scale": ("scale to", "to scale", "max scale", "scale max", "最小縮尺"),
    },
    required=[("name", *LIMITS)],
)


@dataclass(frozen=True)
class Page:
    """The scales are denominators, both included; None leaves that end open."""

    page: str
    name: str
    name_ja: str | None
    west: float
    south: float
    east: float
    north: float
    largest_scale: int | None = None
    smallest_scale: int | None = None

    @property
    def box(self) -> Box:
        return Box(self.west, self.south, self.east, self.north)


def load_pages(session: Session) -> dict[str, Page]:
    pages = [Page(**row._mapping) for row in session.execute(select(IndexPage.__table__))]
    return {page.page: page for page in sorted(pages, key=lambda page: natural_key(page.page))}


def _write(session: Session, changes: Sequence[Change[Page]]) -> None:
    session.execute(delete(IndexPage).where(IndexPage.page.in_([change.key for change in changes])))
    if kept := [asdict(change.after) for change in changes if change.after]:
        session.connection().execute(insert(IndexPage), kept)
    if (removed := [change.key for change in changes if not change.after]) and load_pages(session):
        used = codes_in_use(session, "pages")
        for page in used.keys() & removed:
            raise ChartdbError(f"Chart {used[page]} is set to stand on page {page}. Edit the chart first.")


PAGES = Keeper("index page", Page, load_pages, _write)


def plan_pages(session: Session, tables: Sequence[Table]) -> Update[Page]:
    """A page with no number takes that of the page with its name, or the next that is free."""
    known, update, seen = load_pages(session), Update(PAGES), set()
    rows = [(row.read("page", page_code), row) for table in tables for row in table]
    taken = {*known, *(code for code, _ in rows)}
    free = (str(number) for number in count(1) if str(number) not in taken)
    by_name = {page.name: page.page for page in known.values()}
    for given, row in rows:
        name = row.read("name", values.text, required=True) or ""
        code = row.subject = given or by_name.get(name) or next(free)
        if code in seen:
            row.refuse("page", f"Page {code} is given twice. Remove one.", "duplicate")
        seen.add(code)
        update.propose(code, known, _page(row, code, name), row.failed)
    update.problems = [problem for table in tables for problem in table.problems]
    return update


def add_page(session: Session, fields: Mapping[str, str]) -> Update[Page]:
    update = plan_pages(session, [_typed(dict.fromkeys(("name", *LIMITS)) | dict(fields))])
    if update.unchanged or any(change.before for change in update.changes):
        raise ChartdbError("That page exists already; edit it instead.")
    return update


def edit_page(session: Session, code: str, fields: Mapping[str, str] | None) -> Update[Page]:
    """Change the fields that are given; with None, remove the page."""
    known = load_pages(session)
    if (page := known.get(page_code(code))) is None:
        raise NotFoundError(f"There is no page {code}; `chartdb page list` shows them.")
    if fields is None:
        return Update(PAGES, [Change(page.page, page, None)])
    return plan_pages(session, [_typed(asdict(page) | dict(fields))])


def pages_report(pages: Sequence[Page], notes: Sequence[str] = ()) -> Report:
    """In the columns that `page import` reads."""
    section = Section(
        "Index pages", list(PAGE_LAYOUT.fields), list(map(astuple, pages)), "No pages are defined."
    )
    return Report("Index pages", [section], lambda: {"pages": list(map(asdict, pages))}, notes)


def _typed(fields: Mapping[str, values.Cell]) -> Table:
    return Table.from_records(Place(unit="typed"), [fields], PAGE_LAYOUT)


def _page(row: Row, code: str, name: str) -> Page | None:
    outline = read_rectangle(row)
    scales = row.read("largest_scale", values.scale), row.read("smallest_scale", values.scale)
    if scales[0] and scales[1] and scales[0] > scales[1]:
        scales = scales[1], scales[0]
    if max(scale or 0 for scale in scales) > 10**9:
        row.refuse("smallest_scale", "No chart is so small; leave the cell empty for no limit.")
    return Page(code, name, row.read("name_ja", values.text), *outline.extent, *scales) if outline else None
