"""Reading a notice's free text: its shapes, datum and chart list, and whatever could not be read."""

import re
from bisect import bisect_right
from collections.abc import Iterable, Sequence
from dataclasses import replace

from chartdb import limits
from chartdb.notices.content import Content, Mark, MarkKind, Unread
from chartdb.notices.reader.bearings import Gazetteer, Landmark, with_fixes
from chartdb.notices.reader.chart_lists import find_chart_lists
from chartdb.notices.reader.datum_names import find_datums
from chartdb.notices.reader.datums import in_passing, with_datum_in_doubt, with_datums
from chartdb.notices.reader.grammar import radius_words, shapes_of
from chartdb.notices.reader.groups import Group, Passage, find_groups
from chartdb.notices.reader.labels import find_labels, referred_spots
from chartdb.notices.reader.leftovers import find_leftovers
from chartdb.notices.reader.particulars import last_day_in, particulars_of
from chartdb.notices.reader.positions.guesses import guess_at_faults
from chartdb.notices.reader.positions.spots import find_spots
from chartdb.notices.reader.tokens import (
    START,
    Span,
    Spot,
    Word,
    any_of,
    blanked,
    plain_text,
)
from chartdb.notices.reader.vocabulary import languages_of
from chartdb.notices.reader.words import find_words

__all__ = ["Gazetteer", "Landmark", "datum_stated_in", "last_day_in", "reach_in", "read_text"]

_BARE_BEARING = re.compile(r"(?<![-0-9.,/:])[0-3][0-9]{2}(?![0-9]|[-.,:/][0-9])")
_CUT_REMARK = "The notice excludes the waters beyond a parallel or meridian; they were searched too."


def read_text(text: str, id: str = "", places: Gazetteer | None = None, number: str | None = None) -> Content:
    """Any text within the limits is accepted. Each step hides what it has read from the next.

    `places` gives the origins of bearings, and `number` is the notice's own where that is known already.
    """
    subject = f"Notice {id}" if id else "The notice"
    limits.NOTICE_LENGTH.check(len(text), subject)
    plain, languages = plain_text(text), languages_of(text)
    found = find_spots(text, languages)
    written = [spot for spot in found if not (_cuts_a_shape(plain, spot) or _is_variation(plain, spot))]
    rest = blanked(plain, written)
    named = find_datums(rest, text)
    passing = {mention.start: mention for mention in in_passing(rest, named)}
    mentions = [mention for mention in named if mention.start not in passing]
    listed, lists = find_chart_lists(blanked(rest, named))
    unlabelled = blanked(rest, [*named, *lists], " ")
    words = find_words(unlabelled, text, languages)
    leftovers = find_leftovers(
        blanked(blanked(unlabelled, words, " "), found), [spot for spot in written if spot.fault]
    )
    written = sorted(written + [spot for spot in leftovers if not spot.is_half], key=START)
    guess_at_faults(plain, written)
    spots = with_datums(plain, written, mentions)

    rest = blanked(rest, written)
    labels, references = find_labels(rest)
    inside = {
        at for word in words if word.value and word.role != "count" for at in range(word.start, word.end)
    }
    labels = [label for label in labels if label.start not in inside]
    referred = list(referred_spots(rest, references, labels, spots))
    fixes = with_fixes(unlabelled, text, sorted(spots + referred, key=START), words, places)
    passage = Passage(text, blanked(rest, [*named, *lists]), fixes.spots, labels, fixes.words)
    groups = find_groups(passage)
    shapes = with_datum_in_doubt(shapes_of(passage, groups), passing.values())
    limits.SHAPES.check(len(shapes), subject)

    spots = [*written, *fixes.spots, *leftovers]
    faults = [spot for spot in spots if spot.fault and not spot.original] + _unmeasured(groups)
    faults += _unplaced(unlabelled, fixes.words) if not spots else []
    datums = {shape.datum for shape in shapes}
    datum = datums.pop() if len(datums) == 1 else None
    marks = [
        *_marks(faults, "unread"),
        *_marks([spot for spot in spots + fixes.origins if not spot.fault], "position"),
        *_marks([word for group in groups for word in _telling(group)], "shape"),
        *_marks(mentions, "datum"),
        *_marks(lists, "charts"),
    ]
    return Content(
        id,
        [replace(shape, datum=None) for shape in shapes] if datum else shapes,
        _unread(text, plain, faults),
        datum,
        remarks=[_CUT_REMARK] * any(_cuts_a_shape(plain, spot) for spot in found),
        text=text,
        marks=_without_overlaps(marks),
        listed=listed,
        **particulars_of(plain, text, number)._asdict(),
    )


def reach_in(text: str) -> float:
    """The longest length in a text that may be a distance from a shape which a file gives apart."""
    plain, languages = plain_text(text), languages_of(text)
    words = find_words(blanked(plain, find_spots(text, languages)), text, languages)
    return max((word.value for word in words if word.role != "count"), default=0)


def datum_stated_in(text: str) -> str | None:
    """The one datum that a text with no positions says all positions are on, as a bulletin's preface may."""
    plain = plain_text(text)
    named = find_datums(plain, text)
    passing = in_passing(plain, named)
    names = {mention.name for mention in named if mention not in passing}
    return names.pop() if len(names) == 1 else None


def _is_variation(plain: str, spot: Spot) -> bool:
    return spot.is_half and bool(any_of("variation").search(plain, max(0, spot.start - 40), spot.start))


def _cuts_a_shape(plain: str, spot: Spot) -> bool:
    """A lone parallel or meridian that only takes something away can be passed over safely."""
    return spot.is_half and bool(any_of("excluding").search(plain, max(0, spot.start - 50), spot.end + 14))


def _unplaced(rest: str, words: Sequence[Word]) -> list[Spot]:
    """In a notice with no position, a distance with a bearing beside it is all that places it."""
    fault = "it is a distance from a place with no position; give a latitude and longitude"
    return [
        Spot(word.start, word.end, fault=fault)
        for word in words
        if word.role == "length"
        and _BARE_BEARING.search(
            rest[max(0, word.start - 40) : word.end + 20].replace(rest[word.start : word.end], "|")
        )
    ]


def _unmeasured(groups: Sequence[Group]) -> list[Spot]:
    """Circles that would otherwise shrink to their centres."""
    fault = "it speaks of a circle whose radius was not read; write the radius like 5 miles or 500 m"
    return [
        Spot(word.start, word.end, fault=fault)
        for group in groups
        if not (radius_words(group) or group.having("area", "length"))
        for word in group.having("circle")[:1]
    ]


def _telling(group: Group) -> list[Word]:
    """The words that can have shaped a group: `AREA` or `BETWEEN` beside a lone position has not."""
    idle = () if len(group.spots) > 1 or group.spots[0].is_box else ("region", "between", "coast", "arc")
    return [word for word in group.words if word.role not in idle] + [
        w for w in group.distant if w.value and w.role != "length"
    ]


def _marks(spans: Iterable[Span], kind: MarkKind) -> list[Mark]:
    return [Mark(span.start, span.end, kind) for span in spans]


def _without_overlaps(marks: Sequence[Mark]) -> list[Mark]:
    kept: list[Mark] = []
    for mark in sorted(marks, key=START):
        start = max(mark.start, kept[-1].end if kept else 0)
        if start < mark.end:
            kept.append(replace(mark, start=start))
    return kept


def _unread(text: str, plain: str, faults: Sequence[Spot]) -> list[Unread]:
    line_starts = [0, *(match.end() for match in re.finditer("\n", plain))]
    unread = []
    for start, end, reason in sorted({(spot.start, spot.end, spot.fault) for spot in faults}):
        line = bisect_right(line_starts, start)
        where = f"line {line}, column {start - line_starts[line - 1] + 1}"
        unread.append(Unread(text[start:end], reason, where, start, end))
    return unread
