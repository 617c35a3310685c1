"""Sea areas: a tree of any depth. A chart names one by its code or by either of its names."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import asdict, dataclass

from sqlalchemy import delete, insert, select
from sqlalchemy.orm import Session

from chartdb.charts.models import SeaArea
from chartdb.charts.store import codes_in_use
from chartdb.db.journal import Change, Keeper
from chartdb.errors import ChartdbError, NotFoundError
from chartdb.text import fold, natural_key


@dataclass(frozen=True)
class Area:
    """`key` never changes: it is the code, or the path of names, that the area was first given."""

    key: str
    code: str | None = None
    name: str | None = None
    local_name: str | None = None
    parent: str | None = None

    @property
    def label(self) -> str:
        return " ".join(filter(None, (self.code, self.name or self.local_name)))

    @property
    def spellings(self) -> set[str]:
        return {fold(text) for text in (self.key, self.code, self.name, self.local_name) if text}


class AreaTree:
    def __init__(self, areas: Mapping[str, Area]) -> None:
        self.areas = areas
        self._named, self._children = defaultdict(list), defaultdict(list)
        for area in sorted(areas.values(), key=lambda area: natural_key(area.label)):
            self._children[area.parent].append(area)
            for spelling in area.spellings:
                self._named[spelling].append(area)

    def named(self, text: str) -> list[Area]:
        return self._named.get(fold(text), [])

    def one(self, text: str) -> Area:
        found = [self.areas[text]] if text in self.areas else self.named(text)
        if len(found) > 1:
            raise ChartdbError(
                f"{text} names several sea areas; write one of: {'; '.join(a.key for a in found)}."
            )
        if not found:
            raise NotFoundError(f"There is no sea area {text}; `chartdb area list` shows them.")
        return found[0]

    def under(self, key: str | None, depth: int = 0) -> Iterator[tuple[int, Area]]:
        """The areas within one, or all for None, each before its own members, with its depth."""
        waiting = [(depth, child) for child in reversed(self._children.get(key, ()))]
        while waiting:
            depth, area = waiting.pop()
            yield depth, area
            waiting += [(depth + 1, child) for child in reversed(self._children.get(area.key, ()))]

    def spellings_within(self, text: str) -> set[str]:
        """Every way that a chart may name this area or one within it."""
        tops = self.named(text)
        members = tops + [area for top in tops for _, area in self.under(top.key)]
        return {spelling for area in members for spelling in area.spellings}


def load_areas(session: Session) -> dict[str, Area]:
    return {row.key: Area(**row._mapping) for row in session.execute(select(SeaArea.__table__))}


def _write(session: Session, changes: Sequence[Change[Area]]) -> None:
    before = load_areas(session)
    after = {key: area for key, area in (before | {c.key: c.after for c in changes}).items() if area}
    old, new = AreaTree(before), AreaTree(after)
    in_order = [area for _, area in new.under(None)]
    for area in after.values():
        if area.parent and area.parent not in after:
            raise ChartdbError(f"Sea area {area.parent} still holds {area.label}. Move or remove that first.")
    if stray := after.keys() - {area.key for area in in_order}:
        raise ChartdbError(f"Sea area {min(stray)} would lie within itself. Choose another parent.")
    for code, number in codes_in_use(session, "sea_areas").items():
        # With no areas left, the charts keep their codes as they did before there were any.
        if after and old.named(code) and not new.named(code):
            raise ChartdbError(
                f"Chart {number} lies in sea area {code}, which would be gone. Edit the chart first."
            )
    session.execute(delete(SeaArea))
    if in_order:
        session.connection().execute(insert(SeaArea), list(map(asdict, in_order)))


AREAS = Keeper("sea area", Area, load_areas, _write)
