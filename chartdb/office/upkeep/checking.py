"""Every check of an office, on one snapshot."""

from collections.abc import Callable, Iterator

from sqlalchemy.exc import DBAPIError
from sqlalchemy.orm import Session

from chartdb.db.chain import has_head
from chartdb.office.upkeep import check_chain, check_index, check_notices, check_stock, check_storage
from chartdb.office.upkeep.findings import Finding, unreadable
from chartdb.rendering.language import Message, Phrase
from chartdb.rendering.report import Report, Section

_CHECKS: dict[str, tuple[Callable[[Session], Iterator[Finding]], ...]] = {
    "database": (
        check_storage.integrity,
        check_storage.foreign_keys,
        check_storage.stored_values,
        check_storage.settings,
    ),
    "index": (check_index.index,),
    "balances": (
        check_stock.balances,
        check_stock.reversals,
        check_stock.transfers,
        check_stock.closings,
        check_stock.numbering,
        check_stock.triggers,
    ),
    "notices": (
        check_notices.numbers,
        check_notices.contents,
        check_notices.issues,
        check_notices.cancellations,
    ),
    "corrections": (check_notices.links, check_notices.entries),
    "chain": (check_chain.links, check_chain.records),
}


def check_office(session: Session, earlier_head: str | None = None) -> dict[str, list[Finding]]:
    """The findings of each check. Nothing is written."""
    found: dict[str, list[Finding]] = {name: [] for name in _CHECKS}
    for name, parts in _CHECKS.items():
        for part in parts:
            try:
                # On PostgreSQL a failed statement would end the whole transaction.
                with session.begin_nested():
                    for finding in part(session):
                        found[name].append(finding)
            except Exception as error:  # Damaged rows fail in any way at all, and the other checks must run.
                if isinstance(error, DBAPIError) and error.connection_invalidated:
                    raise
                found[name].append(unreadable(f"the data for the check of {part.__name__}", error))
    if earlier_head and not has_head(session, earlier_head):
        message = (
            "The chain does not pass through it: "
            "records were removed or rewritten, or it is another office's."
        )
        found["chain"].append(Finding(f"head {earlier_head}", message))
    return found


def check_report(found: dict[str, list[Finding]]) -> Report:
    rows = [(name, *finding) for name, findings in found.items() for finding in findings]
    counts = {name: len(findings) for name, findings in found.items()}
    findings = Section(
        "Findings", ("Part checked", "Concerns", "Finding"), [[*map(Message, r)] for r in rows]
    )
    notes = [Phrase("The office is sound.")] * (not rows)
    if counts["index"]:
        notes.append(Phrase("`chartdb reindex` rebuilds the index."))
    if len(rows) > counts["index"]:
        notes.append(Phrase("Keep this database, and restore the last sound backup into a new one."))
    listed = [dict(zip(("check", "subject", "message"), row, strict=True)) for row in rows]
    return Report(
        "Check of the office",
        [Section("Parts checked", ("Part checked", "Findings"), list(counts.items())), findings],
        data=lambda: {"ok": not rows, "checks": counts, "findings": listed},
        notes=notes,
        flat=Section("", ("check", "subject", "message"), rows),
    )
