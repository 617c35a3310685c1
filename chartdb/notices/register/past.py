"""An office's past corrections, brought in from a table with a row for each notice and chart."""

import re
from collections import defaultdict
from collections.abc import Sequence
from datetime import date

from sqlalchemy import select
from sqlalchemy.orm import Session, selectinload

from chartdb.charts.maintenance.entries import CATALOGUE, plan_code, short_code
from chartdb.charts.publications import PublishedEdition, published_editions
from chartdb.db.chain import seal
from chartdb.db.journal import note
from chartdb.db.updates import Posting
from chartdb.errors import BadValueError
from chartdb.formats import values
from chartdb.formats.dates import to_era
from chartdb.formats.tables import Layout, Row, Table
from chartdb.notices.content import Content
from chartdb.notices.models import Notice
from chartdb.notices.reader import read_text
from chartdb.notices.register.corrections import chains, enter
from chartdb.notices.register.proposal import row_for, stored

PAST_CORRECTIONS = Layout(
    {
        "notice": ("notice number", "notice no", "ntm", "nm", "通報番号", "項数"),
        "chart": ("charts", "number", *CATALOGUE.fields["number"]),
        "date": ("published", "published on", "notice date", "日付", "年月日", "発行日"),
        "plan": CATALOGUE.fields["plan"],
        "edition": CATALOGUE.fields["edition"],
        "title": ("subject", "件名", "表題"),
        "text": ("本文",),
        "kind": ("type", "種別"),
        "expires": ("expires on", "expiry", "期限"),
    },
    required=[("notice", "chart", "date")],
)
_KINDS = {
    "t": "temporary",
    "一時": "temporary",
    "p": "preliminary",
    "予告": "preliminary",
    "小改正": "permanent",
}
_MARK = re.compile(r"\(\s*([TP])\s*\)|(?<=\d)\s*([TP])\b", re.IGNORECASE)


def post_past_corrections(session: Session, tables: Sequence[Table]) -> Posting:
    """Each row goes on the edition that it names, or that was in force on its date, with its overprints."""
    posting = Posting("correction", ("Notice", "Date", "Chart", "Edition"), tables)
    editions = defaultdict(list)
    for edition in published_editions(session):
        editions[edition.chart.number].append(edition)
    published = select(Notice).where(Notice.state == "published").options(selectinload(Notice.charts))
    notices = {(notice.year, notice.serial): notice for notice in session.scalars(published)}
    entered = {(id, link.notice) for id, links in chains(session).items() for link in links}
    new, added = [], set()
    for row in (row for table in tables for row in table):
        given, plan = _notice(row), row.read("plan", plan_code)
        charts = (
            row.read("chart", lambda cell: re.split(r"\s*[;,、]\s*", values.code(cell)), required=True) or []
        )
        if given is None:
            continue
        notice = notices.get((given.year, given.serial), given)
        if (notice.published_on, notice.kind) != (given.published_on, given.kind):
            message = f"Notice {notice.label} is known as of {notice.published_on}. Make the rows agree."
            row.refuse("notice", message, "duplicate")
        targets = [
            edition for number in charts for edition in _editions_meant(row, editions[number], number, given)
        ]
        fresh = [edition for edition in targets if (edition.id, notice) not in entered]
        if fresh and not notice.is_imported:
            row.refuse("notice", f"Notice {notice.label} was published here, and never changes.", "duplicate")
        if row.failed:
            continue
        if notice is given:
            added.add(notice)
        notices[notice.year, notice.serial] = notice
        session.add(notice)
        for edition in targets if notice.is_imported else ():
            row_for(notice, edition.chart.number, plan).was_seen = True
        posting.unchanged += bool(targets) and not fresh
        for edition in {edition.id: edition for edition in fresh}.values():
            entered.add((edition.id, notice))
            new.append((edition.id, notice))
            posting.posted.append([notice.label, notice.published_on, edition.name, edition.edition.name])
    changed = {each for each in (*session.new, *session.dirty) if isinstance(each, Notice)}
    session.flush()
    seal(session, "notice", [notice.id for notice in changed | {notice for _, notice in new} | added])
    if new:
        enter(session, new)
        note(session, "notice import", {row.number for _, notice in new for row in notice.charts})
    return posting


def _notice(row: Row) -> Notice | None:
    day, written = row.day("date", required=True), row.read("notice", values.code, required=True)
    kind, expires = row.read("kind", _kind), row.day("expires")
    if not day or not written:
        return None
    row.subject = written
    if day.date > date.today():
        row.refuse("date", "A past correction cannot be dated ahead.")
    mark = _MARK.search(written)
    try:
        year, serial = _number(_MARK.sub("", written), day.date)
    except BadValueError as error:
        row.refuse("notice", str(error))
        return None
    text = row.read("text", values.text) or ""
    return Notice(
        title=row.read("title", values.text) or "",
        text=text,
        content=stored(read_text(text) if text else Content("")),
        kind=kind or (_kind(mark[1] or mark[2]) if mark else "permanent"),
        state="published",
        editors=[],
        year=year,
        serial=serial,
        published_on=day.date,
        expires_on=expires.date if expires else None,
        is_imported=True,
    )


def _kind(cell: values.Cell) -> str:
    word = values.narrow(cell).lower().strip("()")
    if (kind := _KINDS.get(word, word)) not in _KINDS.values():
        raise BadValueError(f"'{values.shown(cell)}' is no kind of notice; write permanent, T or P.")
    return kind


def _number(written: str, day: date) -> tuple[int, int]:
    """The year and serial of `123/2019`, `123/19`, `2019/123`, `31年123項` or `123`, as of that day."""
    figures = [int(figure) for figure in re.findall(r"[0-9]{1,9}", written.replace("元年", "1年"))]
    years = (day.year, day.year - 1, day.year + 1)
    if len(figures) == 1 and figures[0]:
        return day.year, figures[0]
    if len(figures) == 2:
        if "年" in written:
            readings = [
                (year, figures[1]) for year in years if figures[0] in (year, to_era(day)[1] + year - day.year)
            ]
        else:
            readings = [(year, figures[0]) for year in years if figures[1] in (year, year % 100)]
            readings += [(year, figures[1]) for year in years if figures[0] == year]
        if readings and readings[0][1]:
            return readings[0]
    raise BadValueError(f"'{written}' is no number for a notice of {day.year}; write it like 123/{day.year}.")


def _editions_meant(
    row: Row, editions: Sequence[PublishedEdition], number: str, notice: Notice
) -> list[PublishedEdition]:
    day, label = notice.published_on or date.min, row.read("edition", short_code)
    if not editions or editions[0].chart.deleted:
        row.refuse(
            "chart", f"There is no chart {number}. Import it first, or correct the number.", "relation"
        )
        return []
    sheets = [
        edition
        for edition in editions
        if not edition.overprint
        and (edition.edition.label == label if label else edition.status_on(day) == "in force")
    ]
    if not sheets:
        what = f"edition {label}" if label else f"edition in force on {day}"
        row.warn(
            "chart",
            f"Chart {number} has no {what} in this office, so the correction is left out.",
            "relation",
        )
        return []
    return sheets[-1:] + [
        edition for edition in editions if edition.overprint and edition.status_on(day) == "in force"
    ]
