"""The ledger's rules, worked out again from its movements."""

from collections.abc import Iterator
from itertools import accumulate, groupby, pairwise
from typing import Any

from sqlalchemy import func, or_, select, text, true
from sqlalchemy.orm import Session, aliased

from chartdb.charts.models import Chart, Publication
from chartdb.db.chain import Seal
from chartdb.office.upkeep.findings import Finding
from chartdb.stock.lines import balances as on_hand
from chartdb.stock.models import ClosedYear, Movement
from chartdb.stock.years import closing_figures

_TRIGGERS = {
    "sqlite": (
        "SELECT name FROM sqlite_master WHERE type = 'trigger' AND tbl_name = 'movement'",
        {"movement_no_update", "movement_no_delete", "movement_no_replace"},
    ),
    "postgresql": (
        "SELECT tgname FROM pg_trigger WHERE tgrelid = 'movement'::regclass AND tgenabled IN ('O', 'A')",
        {"movement_no_change"},
    ),
}
_COPIED_BY_A_REVERSAL = (
    "publication_id",
    "kind",
    "recipient_code",
    "unit_price",
    "is_free",
    "notice_id",
    "room",
)


def balances(session: Session) -> Iterator[Finding]:
    """At the close of no day does a shelf, or a recipient, hold fewer copies than none."""
    shelf = (Chart.number, Movement.publication_id)
    for (number, _, room), day, copies in _overdrawn(session, (*shelf, Movement.room), Movement.quantity):
        yield Finding(
            f"chart {number}",
            f"The stock of an edition is {copies:,} on {day}" + f" in room {room}" * bool(room) + ".",
        )
    for (number, _, code), day, copies in _overdrawn(
        session, (*shelf, Movement.recipient_code), -Movement.quantity
    ):
        yield Finding(f"chart {number}", f"Recipient {code} holds {copies:,} of an edition on {day}.")


def reversals(session: Session) -> Iterator[Finding]:
    original = aliased(Movement)
    differs = or_(
        Movement.quantity != -original.quantity,
        Movement.day < original.day,
        original.reverses_id.is_not(None),
        *(
            getattr(Movement, name).is_distinct_from(getattr(original, name))
            for name in _COPIED_BY_A_REVERSAL
        ),
    )
    query = select(Movement.id, original.id).join(original, original.id == Movement.reverses_id)
    for id, original_id in session.execute(query.where(differs)):
        yield Finding(
            f"movement {id}", f"It is not the opposite of movement {original_id}, which it reverses."
        )


def transfers(session: Session) -> Iterator[Finding]:
    act = func.coalesce(Movement.part_of, Movement.id)
    for id in session.scalars(
        select(act).where(Movement.kind == "transfer").group_by(act).having(func.sum(Movement.quantity) != 0)
    ):
        yield Finding(f"movement {id}", "What left one room is not what arrived in the other.")


def closings(session: Session) -> Iterator[Finding]:
    """Each year opens at the figures that the last was closed with."""
    for closed in session.scalars(select(ClosedYear)):
        kept = {
            each.publication_id: each.quantity for each in closing_figures(session, closed.last_day) or ()
        }
        opening = {id: copies for id, copies in on_hand(session, closed.last_day).items() if copies}
        if differing := {id for id, _ in kept.items() ^ opening.items()}:
            yield Finding(
                f"year {closed.year}",
                f"The ledger no longer gives its closing figures for {len(differing):,} editions.",
            )


def numbering(session: Session) -> Iterator[Finding]:
    """The chain watches over later movements, whose numbers skip those that a restore took away."""
    sealed = set(session.scalars(select(Seal.key).filter_by(subject="movement", is_inherited=False)))
    for before, id in pairwise([0, *session.scalars(select(Movement.id).order_by(Movement.id))]):
        if id != before + 1 and (id not in sealed or id - 1 in sealed):
            yield Finding(f"movement {before + 1}", f"It is missing: the ledger goes on at movement {id}.")


def triggers(session: Session) -> Iterator[Finding]:
    query, wanted = _TRIGGERS[session.connection().dialect.name]
    for name in sorted(wanted - set(session.scalars(text(query)))):
        yield Finding(f"trigger {name}", "It is missing or switched off, so the ledger can be altered.")


def _overdrawn(session: Session, holder: tuple[Any, ...], change: Any) -> Iterator[tuple[Any, Any, int]]:
    """Each holder that ever falls below zero, with the first such day and its figure."""
    query = (
        select(*holder, Movement.day, func.sum(change))
        .join_from(Movement, Publication)
        .join(Chart, Chart.id == Publication.chart_id)
        .where(true() if holder[-1] is Movement.room else holder[-1].is_not(None))
        .group_by(*holder, Movement.day)
        .order_by(*holder, Movement.day)
    )
    for key, rows in groupby(session.execute(query), lambda row: row[:-2]):
        days, changes = zip(*(row[-2:] for row in rows), strict=True)
        for day, closing in zip(days, accumulate(changes), strict=True):
            if closing < 0:
                yield key, day, closing
                break
