"""A chart as plain, immutable data. Every change is a function from one of these to another."""

from dataclasses import dataclass, replace
from datetime import date
from typing import Literal

from chartdb.formats.dates import Day
from chartdb.geo.outlines import Outline
from chartdb.rendering.language import Bilingual

CHART_TYPES = {1: "base chart", 2: "sheet of plans", 3: "combined chart", 4: "overprint with no base chart"}
CATEGORIES = {
    "I": "international",
    "S": "designated under the maritime traffic safety law",
    "P": "provisional",
    "+": "depths not in metres",
}
SHEET_SIZES = {"1": "full", "2": "half", "3": "quarter", "4": "one and a half"}
SCALE_CLASSES = ((50_000, "harbour"), (300_000, "coastal"), (1_000_000, "general"), (4_000_000, "sailing"))

Status = Literal["in force", "forthcoming", "superseded", "withdrawn", "deleted"]


def scale_class(scale: int) -> str:
    return next((name for limit, name in SCALE_CLASSES if scale < limit), "overview")


def shown_title(*titles: str | None) -> str:
    """The first title that a panel has, of its main, English, Japanese and kana titles."""
    return next(filter(None, titles), "")


@dataclass(frozen=True, slots=True)
class Panel:
    """The base chart or sheet (`plan` is None) or a plan, in one edition."""

    plan: str | None = None
    title: str | None = None
    title_ja: str | None = None
    title_kana: str | None = None
    title_en: str | None = None
    scale: int | None = None
    scale_note: str | None = None
    datum: str | None = None
    datum_note: str | None = None
    outline: Outline | None = None
    irregular: bool = False
    sea_areas: tuple[str, ...] = ()
    pages: tuple[str, ...] = ()

    @property
    def titles(self) -> tuple[str | None, ...]:
        return self.title, self.title_en, self.title_ja, self.title_kana

    @property
    def shown_title(self) -> str:
        return shown_title(*self.titles)

    @property
    def bilingual_title(self) -> Bilingual:
        return Bilingual(self.shown_title, self.title_ja)


@dataclass(frozen=True, slots=True)
class Edition:
    """The base panel comes first in `panels`. An overprint's edition has none: it shares the base's."""

    label: str | None = None
    published: Day | None = None
    event: str = "new"
    in_force_from: date | None = None
    reprinted: Day | None = None
    withdrawn: Day | None = None
    panels: tuple[Panel, ...] = ()

    @property
    def name(self) -> str:
        return " of ".join(str(part) for part in (self.label, self.published) if part)

    def panel(self, plan: str | None) -> Panel | None:
        return next((panel for panel in self.panels if panel.plan == plan), None)


@dataclass(frozen=True, slots=True, kw_only=True)
class Published:
    """What has editions, oldest first: a chart or an overprint."""

    editions: tuple[Edition, ...] = ()

    def sequence_on(self, day: date) -> int:
        """The place of the edition that stood on `day`, or of the first if it was yet to come."""
        begun = [at for at, edition in enumerate(self.editions) if (edition.in_force_from or day) <= day]
        return begun[-1] if begun else 0

    def edition_on(self, day: date) -> Edition:
        return self.editions[self.sequence_on(day)]

    def in_force_until(self, sequence: int) -> date | None:
        """The first day on which an edition no longer holds."""
        withdrawn = self.editions[sequence].withdrawn
        ends = [later.in_force_from or date.min for later in self.editions[sequence + 1 :]]
        return min([*ends, withdrawn.date] if withdrawn else ends, default=None)

    def status_of(self, sequence: int, day: date) -> Status:
        edition = self.editions[sequence]
        if sequence < self.sequence_on(day):
            return "superseded"
        if edition.withdrawn and edition.withdrawn.date <= day:
            return "withdrawn"
        return "forthcoming" if (edition.in_force_from or day) > day else "in force"

    def withdrawn_from(self, day: Day) -> tuple[Edition, ...]:
        """The editions, with that of `day` and any to come withdrawn."""
        first = self.sequence_on(day.date)
        return self.editions[:first] + tuple(
            replace(edition, withdrawn=day) for edition in self.editions[first:]
        )

    def status_on(self, day: date) -> Status:
        return self.status_of(self.sequence_on(day), day)


@dataclass(frozen=True, slots=True, kw_only=True)
class Overprint(Published):
    code: str


@dataclass(frozen=True, slots=True, kw_only=True)
class ChartRecord(Published):
    """`lattice` is the overprint code of a type 4 chart, which is its own overprint."""

    number: str
    type: int = 1
    category: str | None = None
    int_number: str | None = None
    sheet_size: str | None = None
    lattice: str | None = None
    deleted: bool = False
    overprints: tuple[Overprint, ...] = ()

    def status_on(self, day: date) -> Status:
        return "deleted" if self.deleted else Published.status_on(self, day)

    def title_on(self, day: date) -> str:
        return self.edition_on(day).panels[0].bilingual_title

    def overprint(self, code: str) -> Overprint | None:
        return next((overprint for overprint in self.overprints if overprint.code == code), None)


def with_edition(editions: tuple[Edition, ...], sequence: int, **changes: object) -> tuple[Edition, ...]:
    changed = replace(editions[sequence], **changes)  # type: ignore[arg-type]
    return (*editions[:sequence], changed, *editions[sequence + 1 :])
