"""The catalogue as plain data, which its PDF, page and workbook share."""

import re
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from datetime import date, timedelta
from decimal import Decimal

from sqlalchemy import select
from sqlalchemy.orm import Session

from chartdb.catalogue.map_places import map_places
from chartdb.catalogue.panels import Placed, title_of
from chartdb.catalogue.placement import Key, placement
from chartdb.charts.areas.index_pages import Page
from chartdb.charts.letterhead import office_name
from chartdb.charts.maintenance.entries import page_code
from chartdb.charts.records import ChartRecord, Edition, Panel
from chartdb.db.settings import setting
from chartdb.errors import ChartdbError, NotFoundError
from chartdb.notices.models import Notice
from chartdb.rendering.language import Bilingual, Phrase, language
from chartdb.rendering.maps.place_labels import Place
from chartdb.rendering.report import Section, Value, scale_of, shown
from chartdb.stock.money import money_or_none
from chartdb.stock.recipients import load_recipients
from chartdb.stock.shelves import Shelves
from chartdb.text import kana_key, natural_key

__all__ = ["Book", "BookPage", "Placed", "Sheet", "book_of"]

TABLE_HEADINGS = ("Chart", "Plan", "INT", "Title", "Scale", "Edition date", "Datum", "Sheet size", "Price")


@dataclass(frozen=True)
class Sheet:
    """A chart in force. `prices` are by overprint, with None for the chart itself."""

    chart: ChartRecord
    edition: Edition
    prices: Mapping[str | None, Decimal | None]
    pages: Sequence[str]

    @property
    def number(self) -> str:
        return self.chart.number

    @property
    def title(self) -> Bilingual:
        return self.title_of(self.edition.panels[0])

    def title_of(self, panel: Panel) -> Bilingual:
        """In print, without the chart's number in front, which stands beside it."""
        title, number = (
            title_of(panel),
            re.compile(rf"(?i)^{re.escape(self.number)}(?:\s*[:–—-]\s+|:|\s+)(?=\S)"),
        )
        return Bilingual(*(number.sub("", str(title.values[each])) for each in ("en", "ja")))

    def row(self, panel: Panel, is_data: bool = False) -> list[Value]:
        """A plan's row says only what is its own."""
        own: list[Value] = [title_of(panel) if is_data else self.title_of(panel), scale_of(panel.scale)]
        datum = panel.datum or ("WGS84" if panel.outline else None)
        if panel.plan:
            return [None, panel.plan, None, *own, None, datum, None, None]
        size = self.chart.sheet_size and Phrase(self.chart.sheet_size)
        return [
            self.number,
            None,
            self.chart.int_number,
            *own,
            _day(self.edition),
            datum,
            size,
            self.prices[None],
        ]


@dataclass(frozen=True)
class BookPage:
    page: Page
    panels: list[Placed]
    sheets: Mapping[str, Sheet]

    @property
    def name(self) -> Bilingual:
        return Bilingual(self.page.name, self.page.name_ja)

    def table(self, panels: Sequence[Placed] | None = None) -> Section:
        rows = [sheet.row(panel) for sheet, panel in self._listed(panels)]
        return Section(
            Phrase("{page}  {name}", page=self.page.page, name=self.name),
            TABLE_HEADINGS,
            rows,
            "No chart is on this page.",
        )

    def row_keys(self, panels: Sequence[Placed] | None = None) -> list[Key]:
        return [(sheet.number, panel.plan) for sheet, panel in self._listed(panels)]

    def _listed(self, panels: Sequence[Placed] | None) -> Iterator[tuple[Sheet, Panel]]:
        """Each plan comes under its sheet, even where the sheet itself is on another page."""
        keys = {(each.number, each.plan) for each in (self.panels if panels is None else panels)}
        for number in sorted({number for number, _ in keys}, key=natural_key):
            sheet = self.sheets[number]
            yield from (
                (sheet, panel)
                for panel in sheet.edition.panels
                if not panel.plan or (number, panel.plan) in keys
            )


@dataclass(frozen=True)
class Book:
    day: date
    since: date
    office: Bilingual
    currency: str
    last_notice: str | None
    is_whole: bool
    pages: list[BookPage]
    sheets: list[Sheet]
    charts: list[ChartRecord]
    warnings: list[str]
    preface: Bilingual
    agents: Section
    places: Sequence[Place]

    def front_matter(self) -> list[tuple[bool, str]]:
        """Its paragraphs, each with whether it is a heading."""
        blocks = re.split(r"(?m)\n\s*\n|^(#.*)$", shown(self.preface).replace("\r\n", "\n"))
        return [(each[0] == "#", each.lstrip("# ")) for block in blocks if (each := (block or "").strip())]

    def cover_lines(self) -> list[Phrase]:
        if any(price is not None for sheet in self.sheets for price in sheet.prices.values()):
            lines = [Phrase("As of {day}. Prices are in {currency}.", day=self.day, currency=self.currency)]
        else:
            lines = [Phrase("As of {day}.", day=self.day)]
        last = Phrase("The last notice included is {notice}.", notice=self.last_notice)
        return [*lines, last] if self.last_notice else lines

    def indexes(self) -> list[Section]:
        return [
            self.numerical_index(),
            self._by_title(),
            self._int_numbers(),
            self._overprints(),
            self._changes(),
            *[self.agents] * bool(self.agents.rows),
        ]

    def numerical_index(self) -> Section:
        rows = [
            [*sheet.row(panel), ", ".join(sheet.pages) or "–"]
            for sheet in self.sheets
            for panel in sheet.edition.panels
        ]
        return Section("Numerical index", (*TABLE_HEADINGS, "Index page"), rows)

    def _by_title(self) -> Section:
        titled = [
            (sheet, panel) for sheet in self.sheets for panel in sheet.edition.panels if panel.shown_title
        ]
        rows = [
            [
                sheet.title_of(panel),
                panel.title_kana if language() == "ja" else None,
                sheet.number,
                panel.plan,
                ", ".join(sheet.pages),
            ]
            for sheet, panel in sorted(titled, key=lambda pair: _reading(*pair))
        ]
        return Section("Index by title", ("Title", "Reading", "Chart", "Plan", "Index page"), rows)

    def _int_numbers(self) -> Section:
        numbered = [sheet for sheet in self.sheets if sheet.chart.int_number]
        numbered.sort(key=lambda sheet: natural_key(sheet.chart.int_number or ""))
        rows = [
            [sheet.chart.int_number, sheet.number, sheet.title, ", ".join(sheet.pages)] for sheet in numbered
        ]
        return Section(
            "INT numbers", ("INT", "Chart", "Title", "Index page"), rows, "No chart has an INT number."
        )

    def _overprints(self) -> Section:
        rows: list[list[Value]] = []
        for sheet in self.sheets:
            if sheet.chart.type == 4:
                rows.append(
                    [sheet.number, sheet.chart.lattice, sheet.title, _day(sheet.edition), sheet.prices[None]]
                )
            rows += [
                [
                    sheet.number,
                    each.code,
                    sheet.title,
                    _day(each.edition_on(self.day)),
                    sheet.prices[each.code],
                ]
                for each in sheet.chart.overprints
                if each.status_on(self.day) == "in force"
            ]
        return Section(
            "Overprints",
            ("Chart", "Overprint", "Title", "Edition date", "Price"),
            rows,
            "No chart has an overprint.",
        )

    def _changes(self) -> Section:
        rows: list[list[Value]] = []
        for chart in self.charts:
            for edition in chart.editions:
                events = {"new chart" if edition.event == "new" else "new edition": edition.in_force_from}
                events["withdrawn"] = edition.withdrawn.date if edition.withdrawn else None
                rows += [
                    [chart.number, Phrase(event), day, title_of(edition.panels[0]), edition.label]
                    for event, day in events.items()
                    if day and self.since <= day <= self.day
                ]
        title = Phrase("New and withdrawn charts since {day}", day=self.since)
        return Section(title, ("Chart", "Event", "Date", "Title", "Edition"), rows, "There are none.")


def book_of(session: Session, day: date, since: date | None = None, only_page: str | None = None) -> Book:
    """By default it lists the changes of the last year."""
    shelves = Shelves(session)
    charts = [
        e.chart for e in shelves.editions.values() if not (e.sequence or e.overprint or e.chart.deleted)
    ]
    placed = placement(session, day)
    if not placed.charts:
        raise ChartdbError(f"No chart is in force on {day}, so there is no catalogue to print.")
    prices: dict[str, dict[str | None, Decimal | None]] = defaultdict(dict)
    for edition in shelves.editions.values():
        prices[edition.chart.number][edition.overprint] = money_or_none(shelves.price(edition, day))
    sheets = {
        c.number: Sheet(c, c.edition_on(day), prices[c.number], placed.pages_of_chart(c))
        for c in placed.charts
    }
    pages = {code: BookPage(page, [], sheets) for code, page in placed.pages.items()}
    for each in placed.panels:
        for code in placed.pages_of(each.number, each.plan):
            pages[code].panels.append(each)
    if only_page and page_code(only_page) not in pages:
        raise NotFoundError(f"There is no page {only_page}; the pages are {', '.join(pages)}.")
    latest = (
        select(Notice).where(Notice.published_on <= day).order_by(Notice.year.desc(), Notice.serial.desc())
    )
    notice = session.scalar(latest.limit(1))
    recipients = load_recipients(session)
    codes = list(filter(None, map(str.strip, re.split("[,、]", setting(session, "agents")))))
    agents = [
        (recipients[code].name, recipients[code].contact)
        for code in dict.fromkeys(codes)
        if code in recipients
    ]
    unknown = [
        Phrase("The setting agents names {code}, who is no recipient, and is not listed.", code=code)
        for code in codes
        if code not in recipients
    ]
    return Book(
        day,
        since or day - timedelta(days=365),
        office_name(session),
        setting(session, "currency"),
        notice.number if notice else None,
        is_whole=not only_page,
        pages=[pages[page_code(only_page)]] if only_page else list(pages.values()),
        sheets=list(sheets.values()),
        charts=charts,
        warnings=[*placed.warnings(), *unknown],
        preface=Bilingual(setting(session, "preface"), setting(session, "preface-ja")),
        agents=Section("Chart agents", ("Name", "Contact"), agents),
        places=map_places(session),
    )


def _day(edition: Edition) -> Value:
    published = edition.published
    return published and (published.date if published.precision == "day" else str(published))


def _reading(sheet: Sheet, panel: Panel) -> tuple[str, str]:
    """A title that is shown in Japanese goes by its kana."""
    title = shown(sheet.title_of(panel))
    is_japanese = any(letter >= "\u3040" for letter in title)
    return kana_key(panel.title_kana if is_japanese and panel.title_kana else title)
