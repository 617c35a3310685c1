"""What a ship or an agent must correct, replace or buy."""

import re
from collections import Counter
from dataclasses import dataclass, field
from datetime import date
from typing import Any, Literal, NamedTuple

from sqlalchemy.orm import Session

from chartdb.charts.letterhead import office_name
from chartdb.charts.records import ChartRecord
from chartdb.charts.retrieval.hits import TIERS
from chartdb.charts.store import load_chart
from chartdb.errors import (
    BadValueError,
    NotFoundError,
    Place,
    Problem,
    RefusedError,
    check_choice,
    errors_among,
)
from chartdb.formats import values
from chartdb.formats.source import Source
from chartdb.formats.tables import Layout, ReadOptions, Row, read_tables
from chartdb.notices.weekly.content import Printed, printed_notices
from chartdb.notices.weekly.since import notices_since
from chartdb.rendering.language import Phrase
from chartdb.text import fold, squash
from chartdb.voyages.passage import Passage

State = Literal["current", "uncorrected", "superseded", "withdrawn", "unknown"]

_LAYOUT = Layout(
    {
        "number": ("chart", "chart number", "chart no", "海図番号", "図番号", "no", "番号"),
        "edition": ("edition number", "edition no", "ed", "edn", "版", "版数", "edition date", "刊行年月"),
        "last_notice": ("last correction", "last nm", "last ntm", "corrected to", "最終通報", "最終改補"),
    },
    [("number",)],
    beside=("title", "図名"),
)
_NO_NOTICE = ("", "0", "none", "nil", "ナシ")


@dataclass(frozen=True)
class Holding:
    """One copy. `missing` has the permanent notices that it lacks, and `in_force` the later T and P ones."""

    number: str
    edition: str | None
    last_notice: str | None
    state: State
    title: str = ""
    current_edition: str | None = None
    missing: list[str] = field(default_factory=list)
    in_force: list[str] = field(default_factory=list)
    remark: str | None = None
    corrections: list[Printed] = field(default_factory=list, repr=False)


class Purchase(NamedTuple):
    number: str
    title: str
    quantity: int
    reason: str


@dataclass(frozen=True)
class Holdings:
    holdings: list[Holding]
    to_buy: list[Purchase]
    passage: Passage | None
    warnings: list[Problem]
    office: str = field(repr=False)


def check_holdings(
    session: Session,
    source: Source,
    options: ReadOptions | None = None,
    passage: Passage | None = None,
    down_to: str | None = None,
) -> Holdings:
    """`down_to` is the last tier of the route's charts that is bought; by default all are."""
    check_choice("The tier", down_to, TIERS)
    tables = read_tables(source, _LAYOUT, options)
    holdings = [_holding(session, row) for table in tables for row in table]
    for table in tables:
        if "last_notice" not in table.headings:
            table.warn("There is no column last_notice, so every copy was taken to have no correction.")
    problems = [problem for table in tables for problem in table.problems]
    if repeated := [
        number for number, copies in Counter(each.number for each in holdings).items() if copies > 1
    ]:
        message = f"Each row is one copy, and these charts have several: {', '.join(repeated)}."
        problems.append(Problem(Place(source.name), message, severity="warning"))
    if not holdings:
        problems.append(Problem(Place(source.name), "The list has no chart.", severity="warning"))
    if errors_among(problems):
        raise RefusedError(problems)
    problems += passage.warnings if passage else []
    to_buy = _to_buy(session, holdings, passage, down_to)
    return Holdings(holdings, to_buy, passage, problems, office_name(session))


def _last_notice(cell: values.Cell) -> str:
    if isinstance(cell, date):
        raise BadValueError("The spreadsheet made a date of this notice. Format the column as text.")
    written = values.narrow(cell)
    if squash(written) in _NO_NOTICE:
        return ""
    # A year in front would be taken for a month, and could make a copy current that is not.
    is_year_first = re.fullmatch(r"20[0-9]{2} ?/ ?(0[1-9]|1[0-2])", written)
    if is_year_first or not re.fullmatch(r"[0-9]+ ?(\([TPtp]\))? ?/ ?([0-9]{2}){1,2}", written):
        raise BadValueError(f"{written[:40]!r} is no notice's number. Write it like 12/2026.")
    return written


def _holding(session: Session, row: Row) -> Holding:
    number = row.subject = row.read("number", values.code, required=True) or ""
    edition, last = row.read("edition", values.narrow), row.read("last_notice", _last_notice) or None
    try:
        chart = load_chart(session, number)
    except (NotFoundError, BadValueError):
        return Holding(number, edition, last, "unknown", remark=Phrase("not in the catalogue"))
    today = date.today()
    state, remark = _state(chart, edition, today)
    more: dict[str, Any] = {}
    if state == "current":
        try:
            notices = notices_since(session, chart.number, last or "")
        except BadValueError as error:
            # Its figure cannot be believed, and a correction too many does no harm.
            row.warn("last_notice", str(error))
            notices = notices_since(session, chart.number, "")
            remark = Phrase("its last notice is not known here, so all are listed")
        more = {
            "missing": [notice.number for notice in notices if notice.is_correction],
            "in_force": [n.number for n in notices if n.kind != "permanent" and not n.only_cancels],
            "corrections": printed_notices(session, notices, chart.number),
        }
        state = "uncorrected" if more["missing"] else state
    current = None if state == "withdrawn" else chart.edition_on(today).name or None
    return Holding(chart.number, edition, last, state, chart.title_on(today), current, remark=remark, **more)


def _state(chart: ChartRecord, held: str | None, day: date) -> tuple[State, str | None]:
    """As far as the edition settles it. A copy is never called current on a guess between editions."""
    status, now = chart.status_on(day), chart.sequence_on(day)
    if status in ("withdrawn", "deleted"):
        return "withdrawn", None
    current = chart.editions[now]
    is_first = now == 0 and _edition_key(current.label or "1") == "1"
    if status == "in force" and is_first and not (held and current.name):
        return "current", Phrase("the edition was not compared; only one is on record")
    if not held:
        return "unknown", Phrase("give its edition")
    key = _edition_key(held)
    matches = [
        at
        for at, each in enumerate(chart.editions)
        if key in (_edition_key(str(name)) for name in (each.label, each.published, each.name) if name)
    ]
    if matches and matches[0] < now:
        return "superseded", None
    if matches:
        is_in_force = matches[0] == now and status == "in force"
        return ("current", None) if is_in_force else ("unknown", Phrase("this edition is not yet in force"))
    label = _edition_key(current.label or "")
    if all(re.fullmatch("[0-9]{1,4}", each) for each in (key, label)) and int(key) < int(label):
        return "superseded", None
    return "unknown", Phrase("this edition is not on record")


def _edition_key(written: str) -> str:
    """`3`, `03`, `3rd` and `Ed. 3` are one edition."""
    found = re.fullmatch(
        r"(?:ed[a-z]*\.? ?|第)?0*([0-9]+)(?:\.0+|st|nd|rd|th)?(?: ?ed[a-z]*\.?|版)?", fold(written)
    )
    return found[1] if found else fold(written)


def _to_buy(
    session: Session, holdings: list[Holding], passage: Passage | None, down_to: str | None
) -> list[Purchase]:
    stale = Counter((each.number, each.title) for each in holdings if each.state == "superseded")
    wanted = {
        number: Purchase(number, title, copies, Phrase("superseded"))
        for (number, title), copies in stale.items()
    }
    usable = {each.number for each in holdings if each.state in ("current", "uncorrected")}
    tiers = TIERS[: TIERS.index(down_to) + 1] if down_to in TIERS else TIERS
    for hit in (each.hit for each in passage.charts) if passage else ():
        if hit.number not in usable and hit.tier in tiers:
            title = load_chart(session, hit.number).title_on(date.today())  # The hit may be a plan.
            wanted.setdefault(hit.number, Purchase(hit.number, title, 1, Phrase("needed for the route")))
    return list(wanted.values())
