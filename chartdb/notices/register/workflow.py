"""A notice's way from draft to verified to published."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import date
from typing import Any, cast

from sqlalchemy import func, select
from sqlalchemy.orm import Session

from chartdb.charts.datums.names import Datums
from chartdb.charts.maintenance.entries import plan_code
from chartdb.charts.publications import published_editions
from chartdb.charts.retrieval.hits import TIERS, panel_name
from chartdb.charts.retrieval.lookup import Lookup
from chartdb.charts.store import load_chart
from chartdb.db.chain import seal
from chartdb.db.journal import note, user_of
from chartdb.db.settings import setting
from chartdb.errors import BadValueError, ChartdbError, NotFoundError
from chartdb.formats import values
from chartdb.formats.source import Source
from chartdb.limits import FIELD_LENGTH
from chartdb.notices.content import Content
from chartdb.notices.models import Kind, Notice, NoticeBlock, NoticeChart, NoticeReference, Relation
from chartdb.notices.register.consistency import check_wording, cited, only_cancels, said_by
from chartdb.notices.register.corrections import enter
from chartdb.notices.register.proposal import (
    Proposed,
    content_of,
    instructions_of,
    proposal,
    row_for,
    rows_for,
    store_instructions,
    stored,
)
from chartdb.notices.wording.blocks import measured
from chartdb.notices.wording.instructions import SOURCE, Instruction
from chartdb.rendering.language import Phrase
from chartdb.text import counted

_NUMBER = re.compile(r"(\d{1,9})\s*(?:\(?[TP]\)?)?\s*/\s*(\d{4}|\d{2})", re.IGNORECASE)


@dataclass(frozen=True)
class Details:
    """What an editor says of a notice besides its text. `references` has notice numbers by relation.

    With `adopt`, the kind, expiry and cancellations that the text gives come before these.
    """

    title: str
    kind: Kind = "permanent"
    expires_on: date | None = None
    follow_up_on: date | None = None
    references: Mapping[Relation, Sequence[str]] | None = None
    source: str | None = None
    region: str | None = None
    adopt: bool = False


def details_of(notice: Notice) -> Details:
    references: dict[Any, list[str]] = {}
    for reference in notice.references:
        references.setdefault(reference.relation, []).append(reference.target.number or "")
    return Details(
        notice.title,
        cast(Kind, notice.kind),
        notice.expires_on,
        notice.follow_up_on,
        references,
        notice.source,
        notice.region,
    )


def notice_named(session: Session, name: str | int) -> Notice:
    """By its id, or by its number such as 12/2026."""
    text, notice = values.narrow(name), None
    if _NUMBER.fullmatch(text):
        notice = cited(session, text)
    elif re.fullmatch(r"[0-9]{1,9}", text):
        notice = session.get(Notice, int(text))
    if notice is None:
        raise NotFoundError(
            f"There is no notice {text}. Give an id or a number like 12/2026 from `chartdb notice list`."
        )
    return notice


def draft(session: Session, content: Content, details: Details, datum: str | None = None) -> Notice:
    """`datum` is that of the positions, unless the text names its own."""
    notice = Notice(state="draft", editors=[user_of(session)])
    _take(session, notice, content, details, datum)
    session.add(notice)
    session.flush()
    _acknowledge(notice, proposal(Lookup(session), notice))
    note(session, f"notice draft {notice.id}")
    return notice


def edit(
    session: Session, notice: Notice, content: Content | None, details: Details, datum: str | None = None
) -> None:
    """The editor's choices stay. A chart that the new text reaches is flagged until it is verified."""
    _reopen(session, notice, "edit")
    _take(session, notice, content or content_of(notice), details, datum)
    rows_for(notice, (each.hit for each in proposal(Lookup(session), notice) if each.included))


def choose(session: Session, notice: Notice, number: str, plan: str | None, choice: str, reason: str) -> None:
    """Add or remove a panel. Removing a chart, with no plan named, removes its plans too."""
    _reopen(session, notice, f"{choice} chart {number}")
    if not values.text(reason):
        raise BadValueError("Give the reason for adding or removing a chart.")
    for row in _rows(session, notice, number, plan, any_in_force=choice == "added"):
        row.choice, row.reason = choice, values.text(reason)


def set_wording(session: Session, notice: Notice, number: str, plan: str | None, wording: str) -> None:
    _reopen(session, notice, f"wording for chart {number}")
    row = _rows(session, notice, number, plan, any_in_force=False)[0]
    row.wording = values.text(wording) or None
    _check_wordings(
        lookup := Lookup(session),
        notice,
        [each for each in proposal(lookup, notice) if each.hit.name == row.name],
    )


def choose_many(
    session: Session, notice: Notice, wanted: Mapping[str, bool], wordings: Mapping[str, str], reason: str
) -> None:
    """Keep, leave out and word proposed panels, by their names, in one act. Going back needs no reason."""
    _reopen(session, notice, "charts")
    lookup = Lookup(session)
    named = [each for each in proposal(lookup, notice) if each.hit.name in wanted.keys() | wordings.keys()]
    for each, row in zip(named, rows_for(notice, (each.hit for each in named)), strict=True):
        if each.hit.name in wordings:
            row.wording = values.text(wordings[each.hit.name]) or None
            check_wording(lookup, notice, each.hit, row.wording or "")
        if (is_kept := wanted.get(each.hit.name)) is not None:
            is_usual = is_kept == (each.origin in ("found", "referred"))
            if not is_usual and not values.text(reason):
                raise BadValueError("Give the reason for adding or removing a chart.")
            row.choice, row.reason = (
                (None, None) if is_usual else ("added" if is_kept else "removed", values.text(reason))
            )


def choose_down_to(session: Session, notice: Notice, tier: str, reason: str | None = None) -> list[str]:
    """Leave out the charts below a tier, but for those that the editor added or worded. Gives their names."""
    _reopen(session, notice, f"down to {tier}")
    reason, below = values.text(reason) or f"below the tier {tier}", TIERS[TIERS.index(tier) + 1 :]
    with_blocks = {block.name for block in notice.blocks}
    hits = [
        each.hit
        for each in proposal(Lookup(session), notice)
        if each.hit.tier in below and not (each.choice or each.wording or each.hit.name in with_blocks)
    ]
    for row in rows_for(notice, hits):
        row.choice, row.reason = "removed", reason
    return [hit.name for hit in hits]


def set_instructions(session: Session, notice: Notice, instructions: Sequence[Instruction] | None) -> None:
    """With None, they follow the text again."""
    _reopen(session, notice, "instructions")
    notice.instructions = None
    for each in instructions or ():
        FIELD_LENGTH.check(len(each.words), "An instruction")
        if not each.shapes:
            raise BadValueError(
                "An instruction needs one of the notice's shapes. For one with none, word the chart by hand."
            )
    if instructions is not None:
        store_instructions(notice, instructions)


def add_block(
    session: Session, notice: Notice, number: str, plan: str | None, source: Source, size: str | None
) -> None:
    _reopen(session, notice, f"block for chart {number}")
    row = _rows(session, notice, number, plan, any_in_force=False)[0]
    format, width, height = measured(source, size)
    serial = max((block.serial for block in notice.blocks), default=0) + 1
    notice.blocks.append(
        NoticeBlock(
            serial=serial,
            number=row.number,
            plan=row.plan,
            format=format,
            width_mm=width,
            height_mm=height,
            content=source.content,
        )
    )


def remove_block(session: Session, notice: Notice, serial: int) -> None:
    _reopen(session, notice, f"block {serial} removed")
    if serial not in [block.serial for block in notice.blocks]:
        raise NotFoundError(f"Notice {notice.id} has no block {serial}.")
    notice.blocks = [block for block in notice.blocks if block.serial != serial]


def discard(session: Session, notice: Notice) -> None:
    _reopen(session, notice, "discard")
    session.delete(notice)


def verify(session: Session, notice: Notice, accept_unread: bool = False) -> list[Proposed]:
    """The charts are found again. What is returned still flags those that are new since the draft."""
    _refuse_if_published(notice)
    user = user_of(session)
    if (unread := content_of(notice).unread) and not accept_unread:
        raise ChartdbError(
            f"Notice {notice.id} has {counted(len(unread), 'unread position')}, such as '{unread[0].text}' "
            f"({unread[0].reason}) Correct the text, or accept that charts may be missing: --accept-unread."
        )
    if setting(session, "second-person") == "yes" and user.casefold() in map(str.casefold, notice.editors):
        raise ChartdbError(
            f"{user} has edited notice {notice.id}, and this office wants a second person to verify."
        )
    proposed = proposal(lookup := Lookup(session), notice)
    _check_wordings(lookup, notice, proposed)
    included = {each.hit.name for each in proposed if each.included}
    if strays := [block for block in notice.blocks if block.name not in included]:
        raise ChartdbError(
            f"Block {strays[0].serial} is for chart {strays[0].name}, which is left out. "
            "Remove the block, or add the chart."
        )
    _acknowledge(notice, proposed)
    notice.state, notice.verified_by = "verified", user
    notice.version += 1
    note(session, f"notice verify {notice.id}" + ", accepting what was unread" * bool(unread))
    return proposed


def publish(session: Session, notice: Notice, day: date | None = None) -> list[Proposed]:
    """Number the notice and enter it on its charts.

    Writers go one at a time, and the number is read from the notices, so none is skipped or doubled.
    """
    day = day or date.today()
    _refuse_if_published(notice)
    if notice.state != "verified":
        raise ChartdbError(f"Notice {notice.id} is a draft; verify it first.")
    _check_day(session, notice, day)
    proposed = proposal(Lookup(session, day), notice)
    if new := [each.hit.name for each in proposed if each.is_new]:
        raise ChartdbError(
            f"Since notice {notice.id} was verified it newly affects {', '.join(new)}; verify it again."
        )
    _check_wordings(Lookup(session, day), notice, proposed)
    notice.only_cancels = only_cancels(notice) or None
    store_instructions(notice, instructions_of(notice))
    for reference in notice.references:
        if reference.relation != "refers to":
            reference.target.cancelled_on = reference.target.cancelled_on or day
    kept = {each.hit.name for each in proposed if each.included or each.choice == "removed"}
    notice.charts = [row for row in notice.charts if row.name in kept]
    last = session.scalar(select(func.max(Notice.serial)).where(Notice.year == day.year))
    notice.state, notice.year, notice.serial, notice.published_on = (
        "published",
        day.year,
        (last or 0) + 1,
        day,
    )
    notice.version += 1
    numbers = {each.hit.number for each in proposed if each.included}
    editions = published_editions(session, numbers)
    enter(session, [(edition.id, notice) for edition in editions if edition.status_on(day) == "in force"])
    seal(session, "notice", [notice.id])
    note(session, f"notice publish {notice.label}", numbers)
    return proposed


def _take(session: Session, notice: Notice, content: Content, details: Details, datum: str | None) -> None:
    if not (title := values.text(details.title)):
        raise BadValueError("A notice needs a title.")
    FIELD_LENGTH.check(len(title), "The title")
    if datum and not content.datum:
        content = replace(content, datum=Datums(session).require(datum).name)
    if notice.instructions and [each.kind for each in content.shapes] != [
        each.kind for each in content_of(notice).shapes
    ]:
        notice.instructions = None
        content = replace(
            content,
            remarks=[*content.remarks, Phrase("The shapes changed, so the instructions were proposed anew.")],
        )
    for name, text in (("source", details.source), ("region", details.region)):
        FIELD_LENGTH.check(len(text or ""), f"The {name}")
    stated = SOURCE.search(content.text)
    notice.source = values.text(details.source or (stated and stated[1])) or None
    notice.region = values.text(details.region) or None
    notice.title, notice.kind, notice.text = title, details.kind, content.text.replace("\0", " ")
    notice.content, notice.expires_on, notice.follow_up_on = (
        stored(content),
        details.expires_on,
        details.follow_up_on,
    )
    relations = {}
    with session.no_autoflush:
        for relation, names in (details.references or {}).items():
            for target in (notice_named(session, name) for name in names):
                if target.state != "published":
                    raise ChartdbError(f"Notice {target.id} is not published, so nothing can refer to it.")
                relations[target] = relation
        if details.adopt:
            said = said_by(session, notice)
            notice.kind, notice.expires_on = said.kind or notice.kind, said.expires_on or notice.expires_on
            relations |= {each: "cancels" for each in said.cancels if relations.get(each) != "replaces"}
    if notice.kind == "permanent" and notice.expires_on:
        raise BadValueError("A permanent notice does not expire; make it temporary or preliminary.")
    had = {reference.target: reference for reference in notice.references}
    notice.references = [had.get(target) or NoticeReference(target=target) for target in relations]
    for reference in notice.references:
        reference.relation = relations[reference.target]


def _check_wordings(lookup: Lookup, notice: Notice, proposed: Sequence[Proposed]) -> None:
    for each in proposed:
        if each.wording and each.choice != "removed":
            check_wording(lookup, notice, each.hit, each.wording)


def _reopen(session: Session, notice: Notice, what: str) -> None:
    """Any change makes a notice a draft again."""
    _refuse_if_published(notice)
    notice.state, notice.verified_by = "draft", None
    notice.editors = list(dict.fromkeys([*notice.editors, user_of(session)]))
    notice.version += 1
    note(session, f"notice {notice.id}: {what}")


def _refuse_if_published(notice: Notice) -> None:
    if notice.state == "published":
        raise ChartdbError(
            f"Notice {notice.id} is published as {notice.label} and never changes. "
            f"Draft a later one that cancels or replaces it: --replaces {notice.number}."
        )


def _acknowledge(notice: Notice, proposed: Sequence[Proposed]) -> None:
    """Record the charts that the editor has seen. A choice or a wording is kept even for a lost chart."""
    included = {each.hit.name for each in proposed if each.included}
    notice.charts = [row for row in notice.charts if row.name in included or row.choice or row.wording]
    rows_for(notice, (each.hit for each in proposed if each.included))
    for row in notice.charts:
        row.was_seen = row.name in included


def _rows(
    session: Session, notice: Notice, number: str, plan: str | None, any_in_force: bool
) -> list[NoticeChart]:
    chart, code, today = load_chart(session, number), plan_code(plan) if plan else None, date.today()
    if any_in_force:
        if chart.status_on(today) != "in force":
            raise ChartdbError(f"Chart {chart.number} is {chart.status_on(today)}, and gets no corrections.")
        if not chart.edition_on(today).panel(code):
            raise NotFoundError(f"Chart {chart.number} has no plan {plan}.")
        return [row_for(notice, chart.number, code)]
    plans = [each.hit.plan for each in proposal(Lookup(session), notice) if each.hit.number == chart.number]
    if not (meant := sorted((each for each in plans if plan is None or each == code), key=bool)):
        raise NotFoundError(
            f"Chart {panel_name(chart.number, code)} is not among the charts of notice {notice.id}."
        )
    return [row_for(notice, chart.number, each) for each in meant]


def _check_day(session: Session, notice: Notice, day: date) -> None:
    latest = session.scalar(select(func.max(Notice.published_on)))
    if day > date.today() or (latest and day < latest):
        since = f" or before the last notice's day, {latest}" if latest else ""
        raise ChartdbError(f"A notice cannot be published on {day}, which is in the future{since}.")
    if notice.expires_on and notice.expires_on < day:
        raise ChartdbError(f"Notice {notice.id} expired on {notice.expires_on}; edit that date first.")
