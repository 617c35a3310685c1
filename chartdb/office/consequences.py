"""What a new edition or a withdrawal means for the other features."""

from datetime import date
from typing import Any

from sqlalchemy.orm import Session

from chartdb.charts.maintenance.update_plan import CHARTS
from chartdb.charts.publications import published_editions
from chartdb.db.updates import Update
from chartdb.errors import Place, Problem
from chartdb.notices.register.corrections import chains, to_review
from chartdb.stock.depot.orders import standing_orders
from chartdb.stock.lines import balances
from chartdb.stock.shelves import is_obsolete
from chartdb.text import counted


def add_consequences(session: Session, update: Update[Any]) -> None:
    """Add them to the warnings of an update that has been applied."""
    if update.keeper is not CHARTS:
        return
    ending = {"new edition", "withdrawn"}
    numbers = [
        change.key
        for change in update.changes
        if ending & {line.action for line in CHARTS.differences(change)}
    ]
    messages = [
        f"Review notice {notice.label} ({notice.title}): it is in force on the old edition of {edition.name}."
        for edition, notice in to_review(session, date.today(), numbers)
    ]
    editions = published_editions(session, numbers)
    links = chains(session, [edition.id for edition in editions])
    messages += [
        f"Notice {notice.label} is later than the end of the edition of {edition.name} that it stands on. "
        "If the new edition lacks it, publish it again."
        for edition in editions
        if (end := edition.owner.in_force_until(edition.sequence))
        and edition.sequence == len(edition.owner.editions) - 2
        for notice, _ in links[edition.id]
        if notice.is_correction and (notice.published_on or end) > end
    ]
    on_hand = balances(session, date.today()) if numbers else {}
    messages += [
        f"Chart {edition.name} has {on_hand[edition.id]:,} obsolete copies; see `chartdb stock obsolete`."
        for edition in editions
        if on_hand.get(edition.id) and is_obsolete(edition, date.today())
    ]
    if (
        due := [each for each, edition in standing_orders(session) if edition and each.number in numbers]
        if numbers
        else []
    ):
        messages.append(
            f"Deliveries are due under {counted(len(due), 'standing order')}; "
            "see `chartdb stock order propose`."
        )
    update.problems += [Problem(Place(), message, "relation", "warning") for message in messages]
