"""Which positions belong together, and which words speak of them."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from itertools import pairwise

from chartdb.notices.reader.tokens import (
    ALSO,
    AT,
    SPACE,
    THROUGH,
    Label,
    Spot,
    Word,
    any_of,
    in_any_language,
    pattern,
    sentence_around,
    starting_in,
)
from chartdb.notices.reader.vocabulary import Role

JOINING: set[Role] = {"area", "line", "between"}
LENGTHS: set[Role] = {"radius", "within", "width", "side", "diameter"}
OFFSETS: set[Role] = {"offset", "bearing"}
_OPENING: set[Role] = JOINING | LENGTHS | {"section", "count"}

# A line end closes a sentence in Japanese or before a capitalised word. Telegrams wrap anywhere.
_STOP = re.compile(
    r"。|[.;](?<!\b[Cc]a.)(?<!\b[Nn][or].)(?=\s)(?!\s{1,9}[a-z(])|\n(?=[^\S\n]{0,9}(?:[一-鿿\n]|[A-Z][a-z]))"
)
_GLUE = pattern(rf"(?:\([^()]{{0,60}}\)|[\W_]|{ALSO}|{THROUGH}){{0,200}}+")
_NOTE_TO_THE_LINE_END = re.compile(r"[^\n:]{0,60}\n\s{0,60}")
_NEW_INSTRUCTION = re.compile(rf"\.?[^\S\n]{{0,9}}\n\s{{0,40}}+(?!(?i:{ALSO}|{THROUGH}))[a-z]")
_NAME = r"[^\S\n]{0,12}+\w[^\n\0]{0,24}"
_ROW_NAME = re.compile(rf"(?<![^\n]){_NAME}\Z")
_NEXT_ROW = re.compile(rf"[ .,;]{{0,12}}\n{_NAME}")
_LEADS_TO_A_POINT = pattern(rf"{AT}[\s:.(]{{0,20}}$")
_OF = pattern(rf",?{SPACE}(?:{in_any_language('of')}|:)")
_PARTICLE = pattern(in_any_language("particle"))
_NAMED_ENDS = pattern(rf"[^\0.:]{{3,40}}{ALSO}[^\0.:]{{3,40}}:")
_DESCRIBED = re.compile(r"[A-Z]{3}[^\n\0]{0,40}\Z")
_LONE_AND = pattern(
    r"\.?(?:[^\S\n]{0,9}\([^()\n]{0,60}\))?[^\S\n]{0,9}\n\s{0,60}AND[^\S\n]{0,9}\n\s{0,60}(?:\([A-Z]\)\s{0,9})?"
)
_OTHER_EDGE_FIRST = pattern(rf"\s{{0,9}}(?:[^\W\d]{{2,20}}\s{{1,9}}){{1,3}}{ALSO}[\s:]{{0,12}}")
_OTHER_EDGE_LAST = pattern(rf"[\s,]{{0,12}}{ALSO}(?:\s{{1,9}}[^\W\d]{{2,20}}){{1,3}}(?:\.|\s*\Z)")
_BARE = pattern(r"(?:\([^()]{0,60}\)|[\s.,])*+")
_LONGEST_ROW = 40
_TO = pattern(THROUGH)
_MOVED = pattern(in_any_language("moved"))


@dataclass
class Group:
    """Positions that make one shape, or a list of points. `distant` words stand in other sentences."""

    spots: list[Spot]
    label: Label | None = None
    words: list[Word] = field(default_factory=list)
    distant: list[Word] = field(default_factory=list)
    said_to_be_points: bool = False
    is_list: bool = False
    lies_between: bool = False
    """Whether its positions are separate things that lie between two named places."""
    run: list[Spot] = field(default_factory=list)
    """The positions that may make one shape with it, though no word says so."""
    has_corners: bool = False
    is_linear: bool = False
    """Whether its sentence names something that is a line, such as a cable."""
    other_edge: bool = False
    """Whether something that is no position, such as a coast, is named among its bounds."""

    def having(self, *roles: Role) -> list[Word]:
        return [word for word in self.words if word.role in roles]


@dataclass(frozen=True)
class Passage:
    """A text and its tokens, each kind in order. `rest` is the plain text with what was read blanked."""

    text: str
    rest: str
    spots: Sequence[Spot]
    labels: Sequence[Label]
    words: Sequence[Word]

    def stops(self, start: int, end: int) -> list[int]:
        """Where the sentences and items of a stretch end."""
        labels = starting_in(self.labels, start, end)
        stops = [stop.start() for stop in _STOP.finditer(self.text, start, min(end + 12, len(self.text)))]
        in_labels = {at for label in labels for at in range(label.start, label.end)}
        return sorted({at for at in stops if at < end} - in_labels | {label.start for label in labels})


def find_groups(passage: Passage) -> list[Group]:
    groups = _lists_joined(passage, _items(passage))
    for before, after in pairwise([None, *groups, None]):
        _share_words(passage, before, after)
    _hand_down_headings(passage, groups)
    for group in groups:
        group.lies_between = _lies_between(passage, group)
        group.has_corners = "CORNER" in passage.rest[max(0, group.spots[0].start - 30) : group.spots[0].start]
        if group.having(*JOINING):
            _read_sentence(passage, group)
    return [part for group in groups for part in _parts(passage, group)]


def _read_sentence(passage: Passage, group: Group) -> None:
    rest, first, last = passage.rest, group.spots[0], group.spots[-1]
    joining = group.having(*JOINING)
    group.is_linear = any(
        any_of("linear").search(part)
        for word in joining[:3]
        for part in (*sentence_around(rest, word), rest[word.start : word.end])
    )
    lead = [word for word in joining if word.role != "line" and 0 <= first.start - word.end < 60]
    group.other_edge = bool(
        (lead and _OTHER_EDGE_FIRST.fullmatch(rest, lead[-1].end, first.start))
        or (group.having("area") and _OTHER_EDGE_LAST.match(rest, last.end))
    )


def _parts(passage: Passage, group: Group) -> list[Group]:
    """One word may speak of several shapes: `areas 1) - 3) and 4) - 6)`, or lists with `and` between."""
    least = 3 if group.having("area") else 2
    if len(group.spots) < 2 * least or not group.having("area", "line") or group.having("count"):
        return [group]
    parts = [[group.spots[0]]]
    is_plural = group.spots[0].original and any_of("regions").search(
        sentence_around(passage.rest, group.spots[0])[0]
    )
    for one, other in pairwise(group.spots):
        if (is_plural and one.part != other.part) or _LONE_AND.fullmatch(passage.rest, one.end, other.start):
            parts.append([])
        parts[-1].append(other)
    return (
        [replace(group, spots=part, run=[]) for part in parts] if min(map(len, parts)) >= least else [group]
    )


def _items(passage: Passage) -> list[Group]:
    """Runs of positions with no label, shape word or new sentence among them."""
    items: list[Group] = []
    done = 0
    for spot in passage.spots:
        labels = starting_in(passage.labels, done, spot.start)
        if items and not labels and _runs_on(passage, items[-1].spots[-1], spot):
            items[-1].spots.append(spot)
        elif (
            items and not (labels or items[-1].label) and _are_named_rows(passage, items[-1].spots[-1], spot)
        ):
            items[-1].spots.append(spot)
            items[-1].is_list = True
        else:
            items.append(Group([spot], labels[-1] if labels else None))
        done = spot.end
    return items


def _runs_on(passage: Passage, last: Spot, spot: Spot) -> bool:
    start, end = last.end, spot.start
    if last.is_box or spot.is_box or _opens_a_shape(passage, start, end):
        return False
    if start >= end or _GLUE.fullmatch(passage.rest, start, end):
        return True
    if _leads_to_a_point(passage, end) and not pattern(f"{ALSO}|{THROUGH}").search(passage.rest, start, end):
        return False
    if ":" in passage.rest[start:end] or _NEW_INSTRUCTION.match(passage.text, start, end):
        return False
    return bool(_NOTE_TO_THE_LINE_END.fullmatch(passage.rest, start, end)) or not passage.stops(start, end)


def _are_named_rows(passage: Passage, last: Spot, spot: Spot) -> bool:
    """Lines such as `NW corner: position`, one under the other."""
    above = _ROW_NAME.search(passage.rest, max(0, last.start - 40), last.start)
    return (
        above is not None
        and bool(_NEXT_ROW.fullmatch(passage.rest, last.end, spot.start))
        and not (last.is_box or spot.is_box or _opens_a_shape(passage, above.start(), spot.start))
    )


def _opens_a_shape(passage: Passage, start: int, end: int) -> bool:
    return any(word.role in _OPENING for word in starting_in(passage.words, start, end))


def _leads_to_a_point(passage: Passage, at: int) -> bool:
    return bool(_LEADS_TO_A_POINT.search(passage.rest, max(0, at - 40), at))


def _lists_joined(passage: Passage, items: Sequence[Group]) -> list[Group]:
    """Labels name vertices where each has one position, and shapes where each has several."""
    groups: list[Group] = []
    for previous, item in zip([None, *items], items, strict=False):
        if (
            previous
            and _continues(previous.label, item.label)
            and all(_is_one_vertex(passage, each) for each in (previous, item))
            and not _opens_a_shape(passage, previous.spots[-1].end, item.spots[0].start)
        ):
            groups[-1].spots += item.spots
            groups[-1].is_list = True
        elif previous and _only_marks_a_vertex(passage, groups[-1], item):
            groups[-1].spots += item.spots
        else:
            groups.append(Group(list(item.spots), item.label, is_list=item.is_list))
    return groups


def _only_marks_a_vertex(passage: Passage, group: Group, item: Group) -> bool:
    """The Admiralty puts `(a)` beside those positions of a list that it will refer to again."""
    label, last = item.label, group.spots[-1]
    if not label or label.style != "A)" or last.is_box or item.spots[0].is_box:
        return False
    gaps = passage.rest[last.end : label.start], passage.rest[label.end : item.spots[0].start]
    is_next = ("\n" in gaps[0] and _BARE.fullmatch(gaps[0])) or _LONE_AND.fullmatch(gaps[0])
    is_lower = passage.text[label.start : label.end].islower()
    in_rows = all("\n" in passage.rest[a.end : b.start] for a, b in pairwise(item.spots))
    return bool(is_next and not gaps[1].strip() and in_rows and (is_lower or not group.label))


def _is_one_vertex(passage: Passage, item: Group) -> bool:
    spot = item.spots[0]
    alone = len(item.spots) == 1 and not spot.is_box
    return alone and bool(item.label) and not _opens_a_shape(passage, (item.label or spot).start, spot.start)


def _continues(previous: Label | None, label: Label | None) -> bool:
    if not (previous and label and previous.style == label.style):
        return False
    return label.ordinal > 1 or (label.style.startswith("イ") and previous.ordinal == 1)


def _share_words(passage: Passage, before: Group | None, after: Group | None) -> None:
    """Give each word between two groups to the one that it speaks of."""
    start = before.spots[-1].end if before else 0
    end = after.spots[0].start if after else len(passage.text)
    stops = passage.stops(start, end) if start < end else []
    # The sentence that leads to a list goes on through the list's first label.
    lead_end = after.label.start if after and after.label else end
    lead_close = start + len(passage.text[start:lead_end].rstrip().rstrip(".。;:"))
    lead_start = max((stop for stop in stops if stop < lead_close), default=start)
    tied = False
    for word in starting_in(passage.words, start, end):
        trails = before is not None and (not stops or word.start < stops[0])
        leads = after is not None and word.start >= min(lead_start, lead_end)
        if word.role == "region" and not leads:
            continue
        if word.role in ("length", "offset") and not (trails or leads):
            for group in filter(None, (before, after)):
                group.distant.append(word)
            continue
        if word.role == "length" and before and after and trails and leads:
            before.words.append(word)
            after.words.append(word)
            continue
        # A particle ties the whole phrase that it opens to the positions before it.
        tied = bool(_PARTICLE.match(passage.rest, word.start)) or (
            tied and word.role not in ("count", "section")
        )
        if (
            before
            and trails
            and (tied or not (leads and _points_forward(passage, word, before, bool(stops))))
        ):
            before.words.append(word)
        elif after and leads:
            after.words.append(word)
        elif owner := (after if after and (word.role not in LENGTHS or not before) else before):
            owner.distant.append(word)
    if before:
        before.words += [
            word
            for one, other in pairwise(before.spots)
            for word in starting_in(passage.words, one.end, other.start)
            if word.role != "region"
        ]
    if after:
        after.said_to_be_points = _leads_to_a_point(passage, lead_end) or _leads_to_a_point(passage, end)
        if _is_from_and_to(passage, after):
            after.words.append(Word(end, end, "between"))


def _points_forward(passage: Passage, word: Word, before: Group, labelled: bool) -> bool:
    """For a word in one sentence with two groups."""
    if word.role == "shore":
        return False
    if word.role in LENGTHS:
        return bool(_OF.match(passage.rest, word.end) or (before.having(*LENGTHS) and not labelled))
    return True


def _is_from_and_to(passage: Passage, group: Group) -> bool:
    """A cable runs from one position to another, but a buoy that is moved lies only at the two."""
    if len(group.spots) < 2 or group.is_list:
        return False
    first, second = group.spots[:2]
    return bool(_TO.search(passage.rest, first.end, second.start)) and not _MOVED.search(
        passage.rest, max(0, first.start - 120), second.start
    )


def _lies_between(passage: Passage, group: Group) -> bool:
    """As in `BETWEEN X POINT AND Y POINT: A. RED BUOY position B. ...`."""
    joining = group.having(*JOINING, *LENGTHS, "region")
    if not (group.is_list and len(group.spots) > 2 and [word.role for word in joining] == ["between"]):
        return False
    return bool(_NAMED_ENDS.match(passage.rest, joining[0].end)) and all(
        _DESCRIBED.search(passage.rest, max(0, spot.start - 40), spot.start) for spot in group.spots
    )


def _hand_down_headings(passage: Passage, groups: Sequence[Group]) -> None:
    """In `AREAS BOUND BY: A. ... B. ...` the words before A speak of B too."""
    headings: dict[str, list[Word]] = {}
    previous = None
    for group in groups:
        if label := group.label:
            heading = [word for word in group.words if word.end <= label.start and word.role != "count"][-20:]
            if label.ordinal == 1 or any(word.role in JOINING | LENGTHS for word in heading):
                headings[label.style] = heading
            else:
                has_joining, has_length = group.having(*JOINING), group.having(*LENGTHS)
                group.words += [
                    word
                    for word in headings.get(label.style, [])
                    if not (has_length and word.role in JOINING | LENGTHS)
                    and not (has_joining and word.role == "area")
                ]
        # A further list with no words of its own is more of the same.
        if (
            previous
            and len(group.spots) > 2
            and not (group.said_to_be_points or group.having(*JOINING, *LENGTHS))
        ):
            group.distant += [] if previous.spots[0].original else previous.having("area", "line")[:2]
        is_next = previous and group.spots[0].start - previous.spots[-1].end < _LONGEST_ROW
        if previous and (is_next or _continues(previous.label, group.label)):
            group.distant += [word for word in previous.distant if word.role in ("length", "within")][-5:]
        if not group.having(*JOINING) and len(group.spots) > 1 and not group.spots[0].original:
            group.words += [word for word in group.distant if word.role in ("area", "line", "count", "coast")]
        previous = group
