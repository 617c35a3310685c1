"""The datum that each position is given on, and positions that are given on two."""

import re
from bisect import bisect_left
from collections.abc import Iterable, Sequence
from dataclasses import replace

from chartdb.charts.datums.names import built_in
from chartdb.geo.datums import UNKNOWN_DATUM_M, WGS84
from chartdb.geo.positions import Position, metres_apart
from chartdb.geo.shapes import Shape
from chartdb.notices import doubt
from chartdb.notices.reader.datum_names import Mention
from chartdb.notices.reader.tokens import (
    START,
    Spot,
    any_of,
    blanked,
    pattern,
    sentence_around,
    starting_in,
)

_ONLY_PUNCTUATION = re.compile(r"[\s\0()\[\]【】〔〕<>,.:;/=]{0,120}")
_SAME_LINE = re.compile(r"[ (\[【〔,.:]{0,12}")
_STATING, _DENYING, _DENIED = any_of("stating"), any_of("denying"), any_of("denied")
_DENIES_NEXT = pattern(rf"{_DENYING.pattern}(?:\s\w{{2,3}}){{0,2}}\Z")
_LEADS_ON = re.compile(r"[ )\]】〕:]{0,12}\s{0,12}\0")
_LONGEST_HEADING = 12
_WORLD = WGS84.name, "JGD2000", "JGD2011"
# No datum's shift, with the rounding of whole minutes, is greater.
_FARTHEST_TWIN_M = 2500
_TOKYO_TOLERANCE_M = 60


def in_passing(rest: str, mentions: Sequence[Mention]) -> list[Mention]:
    """The datums that are only spoken of, and are not said to be those of the positions."""
    hidden = blanked(rest, mentions, "|")
    return [mention for mention in mentions if _is_passing(hidden, mention)]


def _is_passing(hidden: str, mention: Mention) -> bool:
    """In `hidden`, datums are bars and positions are blanks."""
    before, after = sentence_around(hidden, mention)
    in_brackets = before.rstrip().endswith(tuple("([【〔]"))
    clause = re.split(r"[|\0]", before)[-1]
    near = re.split(r"[,:\n]", clause.rstrip())[-1][-40:]
    if _DENIES_NEXT.search(near) or _DENIED.match(after.lstrip(" )")):
        return True
    # A denial further off may speak of something else, as in `former position (Tokyo datum): ...`.
    if _DENYING.search(near) and not (in_brackets or _LEADS_ON.match(after)):
        return True
    line = before.rpartition("\n")[2] + after.partition("\n")[0]
    ends_a_title = before.endswith(" - ") and not after.partition("\n")[0].strip()
    is_heading = ends_a_title or sum(map(str.isalpha, line)) <= _LONGEST_HEADING
    return not (in_brackets or is_heading or "\0" in before + after or _STATING.search(before + after))


def with_datum_in_doubt(shapes: Sequence[Shape], passing: Iterable[Mention]) -> list[Shape]:
    """A shape with no datum of its own stays where it is, but might be on one named in passing."""
    name = next((mention.name for mention in passing if mention.name not in _WORLD), None)
    cause = f"the datum {name} is named only in passing"
    return [doubt.widened(s, cause, UNKNOWN_DATUM_M) if name and not s.datum else s for s in shapes]


def with_datums(plain: str, spots: Sequence[Spot], mentions: Sequence[Mention]) -> list[Spot]:
    """The spots with their datums. Of a point given twice, the one on WGS 84 stands for both."""
    if not mentions:
        return list(spots)
    tags = {spot.start: tag for spot in spots if (tag := _tag_after(plain, spot, spots, mentions))}
    tagging = {tag.start for tag in tags.values()}
    headings = [mention for mention in mentions if mention.start not in tagging]
    names = {mention.name for mention in mentions}
    for spot in spots:
        above = bisect_left(headings, spot.start, key=START)
        if mention := tags.get(spot.start) or (headings[above - 1] if above else None):
            spot.datum = mention.name
        elif len(names) == 1:
            spot.datum = mentions[0].name
    return _without_twins(plain, spots, mentions, headings) if names & set(_WORLD) else list(spots)


def _tag_after(plain: str, spot: Spot, spots: Sequence[Spot], mentions: Sequence[Mention]) -> Mention | None:
    """The datum in `position (WGS 84)`, but not that in `position (WGS 84: position)`."""
    for mention in starting_in(mentions, spot.end, spot.end + 13)[:1]:
        following = starting_in(spots, mention.end, mention.end + 13)[:1]
        leads_on = following and _SAME_LINE.fullmatch(plain, mention.end, following[0].start)
        if _SAME_LINE.fullmatch(plain, spot.end, mention.start) and not leads_on:
            return mention
    return None


def _without_twins(
    plain: str, spots: Sequence[Spot], mentions: Sequence[Mention], headings: Sequence[Mention]
) -> list[Spot]:
    rest = blanked(plain, mentions)
    kept: list[Spot] = []
    single: list[Spot] = []
    local = None
    for spot in spots:
        if single and single[-1] is kept[-1] and _ONLY_PUNCTUATION.fullmatch(rest, kept[-1].end, spot.start):
            first = kept[-1]
            if twins := _twin_datums(first, spot, _columns(rest, headings, first, spot)):
                world, other = (first, spot) if twins[0] in _WORLD else (spot, first)
                local = twins[twins[0] in _WORLD]
                guess = other.positions[0] if other.positions else world.guess
                kept[-1] = replace(world, start=first.start, end=spot.end, guess=guess, datum=WGS84.name)
                single.pop()
                continue
        kept.append(spot)
        single.append(spot)
    # An office that adds WGS 84 to some positions has left the unlabelled ones on its old datum.
    for spot in single if local else ():
        if not starting_in(mentions, spot.start - 16, spot.end + 4):
            spot.datum = local
    return kept


def _columns(rest: str, headings: Sequence[Mention], first: Spot, second: Spot) -> tuple[str, str] | None:
    """The datums that head two columns, where two positions stand side by side under them."""
    above = bisect_left(headings, first.start, key=START)
    if above < 2 or "\n" in rest[first.end : second.start]:
        return None
    left, right = headings[above - 2 : above]
    side_by_side = _ONLY_PUNCTUATION.fullmatch(rest, left.end, right.start)
    return (
        (left.name, right.name) if side_by_side and (left.name in _WORLD) != (right.name in _WORLD) else None
    )


def _twin_datums(first: Spot, second: Spot, columns: tuple[str, str] | None) -> tuple[str, str] | None:
    if first.fault or second.fault:
        return columns
    one, other = first.positions[0], second.positions[0]
    if first.is_box != second.is_box or metres_apart(one, other) > _FARTHEST_TWIN_M:
        return None
    if _is_tokyo_for(one, other):
        return "Tokyo", WGS84.name
    if _is_tokyo_for(other, one):
        return WGS84.name, "Tokyo"
    if not columns and first.datum and second.datum and (first.datum in _WORLD) != (second.datum in _WORLD):
        return first.datum, second.datum
    return columns


def _is_tokyo_for(old: Position, new: Position) -> bool:
    if not (20 < old.lat < 46 and 122 < old.lon < 154):
        return False
    return metres_apart(built_in()["tokyo"].to_wgs84(old), new) < _TOKYO_TOLERANCE_M + old.doubt_m / 10
