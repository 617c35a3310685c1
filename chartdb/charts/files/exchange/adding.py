"""What the readers of these formats share: features become entries, and what is left over is told."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any, NamedTuple

from chartdb.charts.maintenance.entries import CATALOGUE, Batch, Entry
from chartdb.errors import Place, Problem
from chartdb.formats.rows import GeometryDatum, ReadOptions, Table

Record = dict[str, Any]

_MOST_NAMED = 20


class Feature(NamedTuple):
    """`at` is its place in the file, from 1. `fault` is a reason to refuse it that its reader has found."""

    at: int
    record: Record
    geometry: Any = None
    fault: str = ""


def add_features(
    batch: Batch,
    place: Place,
    features: Sequence[Feature],
    options: ReadOptions,
    on: GeometryDatum | None,
    blanks_clear: bool = False,
) -> list[Entry]:
    """What a feature does not speak of stays as it was, and so do the plans if the file has none."""
    table = Table.from_records(place, [each.record for each in features], CATALOGUE, options)
    table.numbers = [each.at for each in features]
    geometries = [each.geometry for each in features]
    first = len(batch.entries)
    batch.add(table, geometries if any(geometries) else None, on)
    entries = batch.entries[first:]
    by_place = {each.at: each for each in features}
    for entry in entries:
        feature = by_place[entry.row.place.row or 0]
        entry.partial = "plan" not in table.headings
        if not blanks_clear:
            spoken = {field for field, heading in table.headings.items() if heading in feature.record}
            spoken |= {"withdrawn"} if entry.given.get("status") else set()
            entry.given = {k: v for k, v in entry.given.items() if v is not None or k in spoken}
        if feature.fault:
            entry.row.refuse(None, feature.fault)
    return entries


def headings_in(headings: Iterable[str], options: ReadOptions) -> Mapping[str, str]:
    """The heading that each field would be read from."""
    found = CATALOGUE.candidates(list(dict.fromkeys(headings)), options.mapping)
    return {field: rivals[0] for field, rivals in found.items()}


def warn(batch: Batch, place: Place, message: str) -> None:
    batch.file_problems.append(Problem(place, message, severity="warning"))


def warn_of(batch: Batch, name: str, what: str, things: Iterable[str]) -> None:
    """One warning for them all, if there are any."""
    if names := some_of(things):
        warn(batch, Place(name), f"{what}: {names}.")


def some_of(things: Iterable[str]) -> str:
    names = list(dict.fromkeys(things))
    more = f" and {len(names) - _MOST_NAMED:,} more" if names[_MOST_NAMED:] else ""
    return ", ".join(name[:80] for name in names[:_MOST_NAMED]) + more
