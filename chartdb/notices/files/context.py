"""What every reader of notices is given, and where it leaves what it has to tell."""

from dataclasses import dataclass, field

from chartdb.errors import Place, Problem
from chartdb.formats.rows import ReadOptions
from chartdb.notices.content import Content
from chartdb.notices.reader import Gazetteer, read_text


@dataclass
class Reading:
    """With `whole`, each file is one notice. `notes` say how many notices each bulletin held."""

    options: ReadOptions = field(default_factory=ReadOptions)
    whole: bool = False
    places: Gazetteer | None = None
    warnings: list[Problem] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)

    def notice(self, text: str, id: str, number: str | None = None) -> Content:
        return read_text(text, id, self.places, number)

    def warn(self, file: str, message: str) -> None:
        self.warnings.append(Problem(Place(file), message, severity="warning"))
