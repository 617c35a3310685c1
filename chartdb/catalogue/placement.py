"""Which index pages show each panel: computed from area and scale, unless the clerk says otherwise."""

import math
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from datetime import date

import shapely
from sqlalchemy.orm import Session

from chartdb.catalogue.map_places import map_places
from chartdb.catalogue.page_names import Namer
from chartdb.catalogue.panels import Placed, placed_panels
from chartdb.catalogue.proposal import propose_pages
from chartdb.charts.areas.index_pages import Page, load_pages
from chartdb.charts.areas.sea_areas import AreaTree, load_areas
from chartdb.charts.maintenance.entries import page_code
from chartdb.charts.records import ChartRecord
from chartdb.charts.retrieval.chart_details import Information
from chartdb.charts.retrieval.hits import panel_name
from chartdb.charts.retrieval.search import Query, search_numbers
from chartdb.charts.store import load_charts
from chartdb.geo.plane import folded
from chartdb.rendering.report import Report, Section
from chartdb.text import counted, natural_key

# A panel that only grazes a page is left off it, if another page shows it better.
_LEAST_SHARE = 0.2

Key = tuple[str, str | None]


@dataclass(frozen=True)
class Placement:
    """`proposed` are the `pages` that the office has not saved. `given` are the clerk's overrides."""

    day: date
    charts: list[ChartRecord]
    panels: list[Placed]
    pages: dict[str, Page]
    proposed: list[Page]
    computed: dict[Key, tuple[str, ...]]
    given: dict[Key, tuple[str, ...]]

    def pages_of(self, number: str, plan: str | None) -> tuple[str, ...]:
        return self.given.get((number, plan)) or self.computed.get((number, plan), ())

    def pages_of_chart(self, chart: ChartRecord) -> list[str]:
        panels = chart.edition_on(self.day).panels
        pages = {page for panel in panels for page in self.pages_of(chart.number, panel.plan)}
        return sorted(pages, key=natural_key)

    def warnings(self) -> list[str]:
        """What the clerk should know before printing."""
        told = []
        if self.proposed:
            why = (
                "The office has no index pages"
                if len(self.proposed) == len(self.pages)
                else "Some charts fit no index page"
            )
            count = counted(len(self.proposed), "proposed page")
            told.append(f"{why}, so the book has {count}. To keep them: chartdb page propose --save")
        undrawn = [
            panel_name(chart.number, panel.plan)
            for chart in self.charts
            for panel in chart.edition_on(self.day).panels
            if not panel.outline and (panel.plan or chart.type not in (2, 3))
        ]
        if undrawn:
            named = ", ".join(undrawn[:20]) + f" and {len(undrawn) - 20:,} more" * (len(undrawn) > 20)
            told.append(f"These have no outline, and stand in the indexes but on no map: {named}.")
        return told


def placement(session: Session, day: date, charts: Iterable[ChartRecord] | None = None) -> Placement:
    """Of all the charts in force. With `charts`, of those alone and on the office's own pages alone."""
    every = load_charts(session).values() if charts is None else charts
    in_force = [chart for chart in every if chart.status_on(day) == "in force"]
    panels, pages = placed_panels(session, in_force, day), load_pages(session)
    computed, given = _computed(panels, list(pages.values())), _given(in_force, pages, day)
    left = [each for each in panels if not computed[key := (each.number, each.plan)] and key not in given]
    proposed = []
    if left and charts is None:
        names = [name for page in pages.values() for name in (page.name, page.name_ja) if name]
        namer = Namer(AreaTree(load_areas(session)), map_places(session), names)
        proposed = propose_pages(left, namer, _computed, pages)
    computed |= _computed(left, proposed)
    used = {page for codes in computed.values() for page in codes}
    proposed = [page for page in proposed if page.page in used]
    return Placement(
        day, in_force, panels, pages | {page.page: page for page in proposed}, proposed, computed, given
    )


def add_pages(information: Information, session: Session, chart: ChartRecord, day: date) -> None:
    """Put a chart's computed pages in its information list. With no pages defined, its own codes stand."""
    placed = placement(session, day, [chart])
    pages = information.data["pages"] = placed.pages_of_chart(chart) or information.data["pages"]
    if pages:
        named = (f"{page} {placed.pages[page].name}" if page in placed.pages else page for page in pages)
        information.facts.append(("Catalogue pages", "; ".join(named)))


def _on_page(session: Session, charts: Sequence[ChartRecord], page: str, day: date) -> list[ChartRecord]:
    """Those of the charts that the page shows. With no pages defined, the charts' own codes come first."""
    code = page_code(page)
    naming = [chart for chart in charts if any(code in panel.pages for panel in chart.edition_on(day).panels)]
    if naming and not load_pages(session):
        return naming
    placed = placement(session, day)
    return [chart for chart in charts if code in placed.pages_of_chart(chart)]


def differences_report(placed: Placement) -> Report:
    """The panels whose pages the clerk has set to other than the computed ones."""
    listed = [
        {"number": chart.number, "plan": panel.plan, "given": list(panel.pages), "computed": list(computed)}
        for chart in placed.charts
        for panel in chart.edition_on(placed.day).panels
        for computed in [
            placed.computed.get((chart.number, panel.plan)) or _of_plans(placed, chart, panel.plan)
        ]
        if panel.pages and set(panel.pages) != set(computed)
    ]
    rows = [
        [", ".join(cell) if isinstance(cell, list) else cell for cell in each.values()] for each in listed
    ]
    section = Section(
        "Overridden pages",
        ("Chart", "Plan", "Given", "Computed"),
        rows,
        "Every chart is on its computed pages.",
    )
    return Report(section.title, [section], lambda: {"differences": listed})


def _of_plans(placed: Placement, chart: ChartRecord, plan: str | None) -> tuple[str, ...]:
    """A sheet of plans has no outline of its own, so it stands where its plans do."""
    plans = () if plan else chart.edition_on(placed.day).panels[1:]
    return tuple(
        dict.fromkeys(page for each in plans for page in placed.computed.get((chart.number, each.plan), ()))
    )


def _given(charts: Iterable[ChartRecord], pages: Mapping[str, Page], day: date) -> dict[Key, tuple[str, ...]]:
    given = {}
    for chart in charts:
        panels = chart.edition_on(day).panels
        sheets = () if panels[0].outline else panels[0].pages
        for panel in panels:
            if known := tuple(page for page in panel.pages or sheets if page in pages):
                given[chart.number, panel.plan] = known
    return given


def _computed(panels: Sequence[Placed], pages: Sequence[Page]) -> dict[Key, tuple[str, ...]]:
    series = defaultdict(list)
    for page in pages:
        series[page.largest_scale or 0, page.smallest_scale or math.inf].append(page)
    trees = {
        scales: shapely.STRtree([folded(shapely.box(*p.box)) for p in series[scales]]) for scales in series
    }
    computed = {}
    for each in panels:
        shares: dict[str, float] = {}
        for (largest, smallest), tree in trees.items():
            if largest <= each.scale <= smallest:
                shares |= _shares(each, series[largest, smallest], tree)
        enough = max(1e-6, min(_LEAST_SHARE, max(shares.values(), default=0)))
        on = (page for page, share in shares.items() if share >= enough)
        computed[each.number, each.plan] = tuple(sorted(on, key=natural_key))
    return computed


def _shares(each: Placed, pages: Sequence[Page], tree: shapely.STRtree) -> dict[str, float]:
    """How well pages of one range of scales show a panel. Of those that hold it whole, one is enough."""

    def off_centre(page: Page) -> tuple[float, str]:
        across = ((page.west + page.east - each.box.west - each.box.east) / 2 + 180) % 360 - 180
        return math.hypot(across, (page.south + page.north - each.box.south - each.box.north) / 2), page.page

    if holding := [pages[at] for at in tree.query(each.ground, "within").tolist()]:
        return {min(holding, key=off_centre).page: 1.0}
    areas = {pages[at].page: tree.geometries[at] for at in tree.query(each.ground).tolist()}
    return {
        page: (area & each.ground).area / min(area.area, each.ground.area) for page, area in areas.items()
    }


def numbers_matching(session: Session, query: Query, page: str | None, day: date) -> list[str]:
    numbers = search_numbers(session, query, day)
    if not page:
        return numbers
    return [chart.number for chart in _on_page(session, [*load_charts(session, numbers).values()], page, day)]


def charts_matching(session: Session, query: Query, page: str | None, day: date) -> list[ChartRecord]:
    charts = list(load_charts(session, search_numbers(session, query, day)).values())
    return _on_page(session, charts, page, day) if page else charts
