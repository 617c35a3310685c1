"""What was put to the desk may be a position, a place or a notice. Each gets the same kind of answer."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date
from typing import Self

from sqlalchemy.orm import Session

from chartdb.charts.datums.conversion import area_warnings
from chartdb.charts.datums.names import Datums
from chartdb.charts.retrieval.hits import Found
from chartdb.charts.retrieval.lookup import Lookup
from chartdb.errors import BadValueError, NotFoundError
from chartdb.formats.dates import parse_day
from chartdb.formats.source import Source
from chartdb.geo.positions import Position, format_position, parse_position
from chartdb.geo.shapes import Shape
from chartdb.notices.content import Content, Unread
from chartdb.notices.extraction.finding import Affected, Extracted, extract
from chartdb.notices.files.context import Reading
from chartdb.notices.files.reading import read_notices
from chartdb.notices.files.writing import text_for
from chartdb.office.notice_reading import reading_in
from chartdb.places.names import PlaceName
from chartdb.places.search import Search, search_places
from chartdb.rendering.language import Phrase
from chartdb.web.site import Site

_LONGEST_NAME = 80


@dataclass(frozen=True)
class Question:
    text: str
    datum: str
    day: date
    files: Sequence[Source] = ()
    whole: bool = False

    @classmethod
    def of(cls, fields: Mapping[str, str], files: Sequence[Source] = ()) -> Self:
        text, datum, on = (fields.get(name, "").strip() for name in ("q", "datum", "on"))
        return cls(text, datum, parse_day(on).date if on else date.today(), files, bool(fields.get("whole")))

    @property
    def may_name_a_chart(self) -> bool:
        return bool(self.text) and not self.files and _may_be_a_name(self.text)

    def earlier(self, content: Content, unread: Unread) -> int | None:
        """How often an unread position's words stand in the text before it. None if it is not there."""
        base = self.text.find(content.text.strip())
        if base < 0 or unread.start is None or not unread.text:
            return None
        indent = len(content.text) - len(content.text.lstrip())
        return self.text.count(unread.text, 0, base + unread.start - indent)

    def notices(self, session: Session) -> tuple[list[Content], Reading]:
        """Those of the files, and of the text. A text alone is the notice 1."""
        reading = reading_in(session, whole=self.whole)
        return read_notices(
            [*self.files, *[Source.typed("1", self.text)] * bool(self.text)], reading
        ), reading


@dataclass(frozen=True)
class Answer:
    """`shapes` are on WGS 84. `text`, read on `datum`, gives them again: for a draft, or for the report."""

    text: str
    datum: str
    shapes: list[Shape]
    found: Found
    remarks: list[str] = field(default_factory=list)
    place: PlaceName | None = None
    notice: Extracted | None = None

    @property
    def title(self) -> str:
        """For a draft, until its editor gives a better one: the place, or the first line that has words."""
        if self.place:
            return self.place.label
        own = (self.notice.content.text or self.notice.content.id) if self.notice else self.text
        lines = (" ".join(line.split()) for line in own.splitlines() if any(map(str.isalnum, line)))
        first = next(lines, "…")
        return first if len(first) <= _LONGEST_NAME else f"{first[:_LONGEST_NAME]}…"


@dataclass(frozen=True)
class Bulletin:
    """Several notices, or any that came from a file."""

    answers: list[Answer]
    by_chart: list[Affected]
    told: list[str]


def answer(site: Site, question: Question) -> Answer | Bulletin | Search:
    """A search comes back where a name does not settle on one place."""
    with site.database.reading() as session:
        contents, reading = question.notices(session)
    content = contents[0]
    is_as_typed = len(contents) == 1 and not question.files and content.text == question.text
    if is_as_typed and (simple := _of_position_or_name(site, question, content)):
        return simple
    with site.database.reading() as session:
        extraction = extract(Lookup(session, question.day), contents, question.datum)
    answers = [
        Answer(
            text_for(written),
            question.datum,
            each.content.shapes,
            each.found,
            each.content.remarks,
            notice=each,
        )
        for written, each in zip(contents, extraction.notices, strict=True)
    ]
    return (
        answers[0] if is_as_typed else Bulletin(answers, extraction.by_chart(), [*map(str, reading.warnings)])
    )


def _of_position_or_name(site: Site, question: Question, content: Content) -> Answer | Search | None:
    try:
        position = parse_position(question.text)
    except BadValueError as fault:
        is_a_name = not (content.shapes or content.unread) and _may_be_a_name(question.text)
        return _of_name(site, question, fault) if is_a_name else None
    return _of_position(site, question, position, content) if _says_no_more(content) else None


def _may_be_a_name(text: str) -> bool:
    return len(text) <= _LONGEST_NAME and "\n" not in text


def _says_no_more(content: Content) -> bool:
    """A remark after a position may hold a radius or a datum, which only the notice reader heeds."""
    return len(content.shapes) <= 1 and all(mark.kind == "position" for mark in content.marks)


def _of_position(site: Site, question: Question, given: Position, content: Content) -> Answer:
    with site.database.reading() as session:
        datum = Datums(session).require(question.datum)
    position, remarks = datum.to_wgs84(given), list(area_warnings([datum], [given.lat], [given.lon]))
    if not datum.is_determined:
        remarks.append(
            Phrase("The shift of {datum} is undetermined: check the near misses.", datum=datum.name)
        )
    elif datum.state != "plot directly":
        remarks.append(Phrase("Given on {datum}, and shown on WGS 84.", datum=datum.name))
    is_read_alike = [shape.positions for shape in content.shapes] == [(given,)]
    text = question.text if is_read_alike else format_position(given, 4)
    found = site.finder.found(position, question.day)
    return Answer(text, question.datum, [Shape("point", (position,))], found, remarks + _roughness(position))


def _of_name(site: Site, question: Question, as_a_position: BadValueError) -> Answer | Search:
    has_figures = any(character.isdigit() for character in question.text)
    try:
        with site.database.reading() as session:
            search = search_places(session, question.text)
    except NotFoundError:
        if has_figures:
            raise as_a_position from None
        raise
    if (place := search.place) is None:
        if has_figures and search.match == "similar":
            raise as_a_position
        return search
    remarks = _roughness(place.position)
    if question.datum:
        remarks.append(Phrase("Places are kept on WGS 84, so the datum was not used."))
    found = site.finder.found(place.position, question.day)
    return Answer(place.written_position(4), "", [Shape("point", (place.position,))], found, remarks, place)


def _roughness(position: Position) -> list[str]:
    words = "The position is rough: charts within {metres} m are near misses."
    return [Phrase(words, metres=f"{position.doubt_m:,.0f}")] if position.doubt_m else []
