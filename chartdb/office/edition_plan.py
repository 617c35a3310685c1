"""Which charts most need a new edition, and why."""

from collections.abc import Iterator, Mapping, Sequence
from datetime import date
from typing import NamedTuple

from sqlalchemy.orm import Session

from chartdb.charts.datums.names import Datums
from chartdb.charts.datums.new_limits import old_datums
from chartdb.charts.letterhead import office_name
from chartdb.charts.publications import PublishedEdition, published_editions
from chartdb.notices.register.corrections import chains
from chartdb.rendering.language import Phrase
from chartdb.rendering.report import Report, Section, Value
from chartdb.stock.reports.lists import REPRINT_DAYS, reprint_report
from chartdb.stock.shelves import edition_name
from chartdb.surveys.outdated import outdating
from chartdb.text import natural_key
from chartdb.variation.roses import stale_roses

_FEW_CORRECTIONS, _YOUNG_YEARS = 5, 10


class Reason(NamedTuple):
    kind: str
    points: int
    words: str


def plan_report(session: Session, with_stock: bool = True) -> Report:
    today, datums = date.today(), Datums(session)
    editions = [
        each
        for each in published_editions(session)
        if not each.overprint and each.status_on(today) == "in force"
    ]
    surveys, roses, links = outdating(session, today), stale_roses(session, today), chains(session)
    reprints = reprint_report(session, REPRINT_DAYS, REPRINT_DAYS).data()["reprints"] if with_stock else []
    running_out = {each["number"] for each in reprints if not each["overprint"]}
    ranked, under_way = [], []
    for each in editions:
        corrections = sum(link.notice.is_correction for link in links[each.id])
        if not (reasons := list(_reasons(each, today, surveys, roses, corrections, datums))):
            continue
        # Low stock makes a new edition cheap, but is by itself only a reason to reprint.
        if each.chart.number in running_out:
            reasons.append(Reason("stock", 10, Phrase("The stock is running out.")))
        if each.chart.editions[each.sequence + 1 :]:
            under_way.append(each.chart.number)
        else:
            ranked.append((sum(reason.points for reason in reasons), each, reasons))
    ranked.sort(key=lambda row: (-row[0], natural_key(row[1].chart.number)))
    rows: list[list[Value]] = [
        [
            *(rank, each.chart.number, each.chart.title_on(today), edition_name(each), points),
            Phrase.joined(" ", [reason.words for reason in reasons]),
        ]
        for rank, (points, each, reasons) in enumerate(ranked, 1)
    ]
    undated = [each.chart.number for each in editions if not each.edition.published]
    notes = [
        Phrase("As of {day}.", day=today),
        *[Phrase("A new edition is already entered for {charts}.", charts=", ".join(under_way))]
        * bool(under_way),
        *[Phrase("Charts with no edition date, whose age is not counted: {count}.", count=len(undated))]
        * bool(undated),
    ]
    listed = [
        {
            "number": each.chart.number,
            "title": each.chart.title_on(today),
            "points": points,
            "reasons": [{"kind": one.kind, "points": one.points, "text": one.words} for one in reasons],
        }
        for points, each, reasons in ranked
    ]
    headings = "Rank", "Chart", "Title", "Edition", "Score", "Reasons"
    return Report(
        "New-edition plan",
        [Section("Charts", headings, rows, "No chart needs a new edition.")],
        lambda: {"date": today, "charts": listed, "under_way": under_way, "undated": undated},
        notes,
        office=office_name(session),
    )


def _reasons(
    published: PublishedEdition,
    today: date,
    surveys: Mapping[str, Sequence[str]],
    roses: Mapping[str, float],
    corrections: int,
    datums: Datums,
) -> Iterator[Reason]:
    """Wrong depths endanger a ship, so one survey outweighs a rose, a datum and age together."""
    number, edition = published.chart.number, published.edition
    if ids := surveys.get(number):
        yield Reason(
            "surveys",
            min(50 + 10 * len(ids), 100),
            Phrase("Surveys not taken in: {ids}.", ids=", ".join(ids)),
        )
    if corrections >= _FEW_CORRECTIONS:
        yield Reason(
            "corrections",
            min(2 * corrections, 50),
            Phrase("Corrections since the edition: {count}.", count=corrections),
        )
    if degrees := abs(roses.get(number, 0)):
        yield Reason(
            "rose",
            min(round(10 * degrees), 15),
            Phrase("The rose is {degrees}° wrong.", degrees=f"{degrees:.1f}"),
        )
    if names := old_datums(edition, datums):
        yield Reason("datum", 20, Phrase("It is on the datum {datums}.", datums=", ".join(names)))
    if edition.published and (years := int((today - edition.published.date).days / 365.25)) >= _YOUNG_YEARS:
        yield Reason("age", min(years // 2, 20), Phrase("The edition is {years} years old.", years=years))
