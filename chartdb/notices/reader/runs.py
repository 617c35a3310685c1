"""Positions that follow one another with no word to join them, and may yet make an area or a line."""

import re
from collections import Counter
from collections.abc import Sequence
from itertools import pairwise

from chartdb.notices.reader.groups import LENGTHS, Group, Passage
from chartdb.notices.reader.tokens import (
    MONTH,
    Span,
    Spot,
    any_of,
    in_any_language,
    pattern,
    sentence_around,
    starting_in,
)

_LONGEST_GAP = 160
_LONGEST_HEADING = 200
_NAME = re.compile(r"[^\W\d_]{2,}|[A-Z][0-9]{1,3}[A-Z]?\b(?<!\b[A-Z][0-9])|[一-鿿가-힣]")
_WHEN = rf"[0-9]{{1,6}}Z?|{MONTH}|ON|AS OF|UTC"
_LIST_OF_THINGS = pattern(
    rf"{in_any_language('things')}(?:[\s,]{{0,9}}(?:{in_any_language('placed', 'at')}|{_WHEN})){{0,10}}"
    r"(?:\s{0,9}:\s{0,40}[^\n]{0,40}|[\W\d_]{0,12}(?:[^\W\d_]\W{1,4})?)\Z"
)
_LEADS_TO_A_POINT = pattern(rf"\w\W{{1,9}}{in_any_language('at')}(?<!POINT)\s{{0,9}}\Z")
_JOINS = pattern(rf"\A\W*{in_any_language('also', 'through')}|{in_any_language('also', 'through')}\W*\Z")


def mark_runs(passage: Passage, groups: Sequence[Group], joined: Sequence[bool]) -> None:
    """Give each group the positions that it must be searched with."""
    clusters: list[list[Group]] = []
    shape: Group | None = None
    for before, group, joins in zip([None, *groups], groups, joined, strict=False):
        if joins or group.spots[0].is_box:
            shape = group if joins else None
            clusters.append([])
        elif shape and before and _is_stray(passage, before, group):
            shape.run += group.spots
        else:
            shape = None
            if not (
                clusters and clusters[-1] and _is_bare(passage, clusters[-1][-1].spots[-1], group.spots[0])
            ):
                clusters.append([])
            clusters[-1].append(group)
    referred = {id(spot.original) for group in groups for spot in group.spots}
    for cluster in filter(None, clusters):
        spots = [spot for group in cluster for spot in group.spots if spot.positions]
        # Where prose says what the listed positions are, its own words count.
        if sum(id(spot) not in referred for spot in spots) > 1 and not _are_separate(passage, cluster, spots):
            next(
                g for g in cluster if any(s.positions and id(s) not in referred for s in g.spots)
            ).run = spots


def _names(words: str) -> tuple[str, ...]:
    """The words that may name a thing: not those that join or number positions."""
    return tuple(_NAME.findall(any_of("vertex", "also", "through").sub(" ", words)))


def _is_bare(passage: Passage, one: Spot, other: Spot) -> bool:
    gap = passage.rest[one.end : min(other.start, one.end + _LONGEST_GAP + 1)]
    return len(gap) <= _LONGEST_GAP and (
        not _names(gap) or bool(any_of("through").match(gap.lstrip(") \n\t")))
    )


def _is_stray(passage: Passage, before: Group, group: Group) -> bool:
    """A list that goes on after a page's footer, or after words that were not understood."""
    rest, last, first = passage.rest, before.spots[-1], group.spots[0]
    if first.original or last.original or group.having(*LENGTHS) or first.start - last.end > 3 * _LONGEST_GAP:
        return False
    lines = rest[last.end : first.start].split("\n")
    if _is_bare(passage, last, first):
        return True
    above = "\n".join(lines[:-1]).rstrip()
    is_introduced = above.endswith(":") or any_of("things", "at").search(above[-40:])
    after = rest[first.end : first.end + 80].partition("\n")[0]
    return len(lines) > 2 and not (is_introduced or _names(lines[0]) or _names(lines[-1]) or _names(after))


def _are_separate(passage: Passage, cluster: Sequence[Group], spots: Sequence[Spot]) -> bool:
    rest, first, last = passage.rest, spots[0], spots[-1]
    if len({spot.positions for spot in spots}) < 2 or any(group.having("points") for group in cluster):
        return True
    if cluster[0].lies_between:
        return False
    heading = rest[max(0, first.start - _LONGEST_HEADING) : first.start].rpartition("\0")[2]
    sentence = " ".join(sentence_around(rest, Span(first.start, last.end)))
    if len(spots) == 2 and any_of("moved").search(heading[-120:] + rest[first.end : last.end + 20]):
        return True
    has_radius = any(group.having(*LENGTHS) for group in cluster)
    if has_radius and _are_centres(passage, cluster, sentence):
        return True
    if first.original:
        return not has_radius and bool(any_of("things").search(sentence)) and not cluster[0].having("region")
    lead = re.split(r"\.\s(?=[^\n]{12})|\.\s*\n", heading.rpartition(":")[0] or heading)[-1]
    start = first.start - len(heading) + heading.rfind(lead)
    words = starting_in(passage.words, start, first.start)
    is_a_shape = any_of("bounds").search(lead) or any(word.role in ("region", "section") for word in words)
    gaps = [rest[one.end : other.start] for one, other in pairwise(spots)]
    if is_a_shape:
        return all(map(any_of("things").search, gaps)) and not any_of("bounds").search(lead)
    is_placed = (
        all(any_of(part).search(lead) for part in ("things", "placed")) and cluster[0].said_to_be_points
    )
    if not has_radius and (is_placed or _LIST_OF_THINGS.search(heading)):
        return True
    return _are_named(gaps, bool(any_of("things").search(heading)))


def _are_named(gaps: Sequence[str], has_things: bool) -> bool:
    """Whether the words between the positions give each a thing of its own."""
    names = list(map(_names, gaps))
    counts = Counter(names)
    own = [
        bool(any_of("things").search(gap) or (name and _LEADS_TO_A_POINT.search(gap[-40:])))
        or (bool(name) and (has_things or (counts[name] == 1 and _is_a_row(gap))))
        for gap, name in zip(gaps, names, strict=True)
    ]
    # Point Alpha, Point Bravo.
    are_vertices = (
        not has_things and len(names) > 1 and len({tuple(_NAME.findall(gap)[:1]) for gap in gaps}) == 1
    )
    return (all(own) and not (are_vertices and not any_of("things").search(gaps[0]))) or (
        has_things and sum(own) > 0.8 * len(own)
    )


def _is_a_row(gap: str) -> bool:
    return "\n" in gap and not _JOINS.search(gap)


def _are_centres(passage: Passage, cluster: Sequence[Group], sentence: str) -> bool:
    """Whether the radius is of each position, and not of a shape whose words were not understood."""
    if any_of("centre").search(sentence):
        return True
    for group in cluster:
        first, last = group.spots[0], group.spots[-1]
        gaps = [
            (w.end, first.start) if w.start < first.start else (last.end, w.start)
            for w in group.having(*LENGTHS)
        ]
        between = [
            any_of("of", "at").sub(" ", passage.rest[start:end][:200].partition("\0")[0].partition(":")[0])
            for start, end in gaps
        ]
        if not any(not _names(each) or any_of("things").search(each) for each in between):
            return False
    return True
