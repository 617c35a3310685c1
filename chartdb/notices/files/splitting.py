"""Finding the notices of a bulletin, by their headings or their running numbers."""

import re
from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise
from typing import NamedTuple

from chartdb.notices.reader.headings import MARK, Heading, find_headings
from chartdb.notices.reader.tokens import in_any_language, pattern, plain_text

# A notice's own items and a table's rows are numbered from 1, and seldom reach this.
_LAST_ITEM = 30
_LONGEST_STEP = 4
_LONG_FOR_A_NOTICE = 3000
_UNSPLIT = "No headings of notices were found, so it was read as one. --whole says that it is one."
_FIGURES_OF_A_POSITION = re.compile(
    r"[0-9][\s'\"J]*[NSСЮ]\b|[0-9]{2}[-°I] ?[0-9]{2}[.,'][0-9.]|[0-9]\.[0-9]{3}"
)
_ENDING = pattern(rf"(?m)^ *{in_any_language('ending')}[ .]*$")
_OWN_PARTS = pattern(
    rf"(?m)^[ \t]*(?:{in_any_language('charts')}[-.:\s]{{1,9}}[A-Z]{{0,3}}[0-9]|{in_any_language('source')})"
)
_FOOTER = re.compile(r"(?:\s*\n *(?:[0-9]\.[0-9]{1,3}|Wk ?[0-9]{1,2}/[0-9]{2}|[IVX]{1,4})){1,4}\Z")
# The time of a warning, and a telegram's opening, stand above its number.
_ABOVE_A_WARNING = re.compile(
    r"(?m)(?:^ *(?:ZCZC[^\n]{0,20}|[0-9]{6} ?(?:Z|UTC) [A-Z]{3}(?: [0-9]{2,4})?) *\n\s*){1,2}\Z"
)


class Piece(NamedTuple):
    """A notice, or with no `number` a stretch that belongs to none."""

    number: str | None
    text: str


class Split(NamedTuple):
    pieces: list[Piece]
    warnings: list[str]


def split_bulletin(text: str) -> Split:
    """One piece with no number, where the text is not a bulletin."""
    plain = plain_text(text)
    headings = _believed(list(find_headings(plain, text)), plain)
    if len({_key(heading) for heading in headings}) < 2:
        may_be_several = len(text) > _LONG_FOR_A_NOTICE and len(_OWN_PARTS.findall(plain)) > 5
        return Split([Piece(None, text)], [_UNSPLIT] * may_be_several)
    starts = [_start_of(heading, plain) for heading in headings]
    parts: dict[object, list[Piece]] = {None: [Piece(None, text[: starts[0]])]}
    for heading, (start, end) in zip(headings, pairwise([*starts, len(text)]), strict=True):
        ending = _ENDING.search(plain, heading.end, end)
        last = ending.start() if ending else end
        # A number that comes again is a translation, or goes on from the page before.
        known = parts.setdefault(_key(heading), [])
        is_continued = known and "(continued)" in heading.title.lower()
        own = text[heading.end + 1 if is_continued else start : last].rstrip()
        known.append(Piece(heading.number, own[:-80] + _FOOTER.sub("", own[-80:])))
        # A later section may number its own notices.
        rest = split_bulletin(text[ending.end() : end]).pieces if ending else []
        parts |= {(last, at): [piece] for at, piece in enumerate(rest)}
    pieces = [
        Piece(each[0].number, "\n".join(piece.text for piece in each).strip()) for each in parts.values()
    ]
    return Split([piece for piece in pieces if piece.text], _gaps(headings))


def _key(heading: Heading) -> tuple[object, ...]:
    figures = tuple(int(each) for each in re.findall("[0-9]+", heading.number))
    return (re.sub(r"[\W\d]", "", heading.number.upper()) if heading.is_warning else "", figures)


def _start_of(heading: Heading, plain: str) -> int:
    above = _ABOVE_A_WARNING.search(plain, max(0, heading.start - 80), heading.start)
    return above.start() if above and heading.is_warning else heading.start


def _believed(found: Sequence[Heading], plain: str) -> list[Heading]:
    # A telegram's opening heads it only where its own number does not follow.
    opened = {
        a.start
        for a, b in pairwise(found)
        if b.is_warning and b.number[:4] != "ZCZC" and plain.count("\n", a.end, b.start) < 5
    }
    found = [h for h in found if not (h.number.startswith("ZCZC") and h.start in opened)]
    sure = _with_bodies([h for h in found if h.style in ("warning", "admiralty") or _has_a_region(h)], plain)
    if len(sure) > 1:
        return sure
    marked = [h for h in found if (h.style == "dated" or h.has_word) and not _is_a_citation(h)]
    dated = _with_bodies(marked, plain)
    running = _running([h for h in found if h.style in ("bare", "admiralty") and not h.has_word], plain)
    # Norway's long numbers come in the order of its charts.
    long = _with_bodies([h for h in found if h.serial > 9999 and h.title[:1] == "." and _may_head(h)], plain)
    return max(running, long, dated if _are_notices(dated, plain) else [], key=len)


def _has_a_region(heading: Heading) -> bool:
    """`201 AUSTRALIA - Victoria - Wreck.` heads a notice even with no source under it."""
    is_titled = re.match(r"\*?\s+[A-Z]{3}[^a-z]* [-–] ", heading.title)
    is_numbered = heading.style == "dated" or heading.serial > _LAST_ITEM
    return bool(is_titled and is_numbered) and not _FIGURES_OF_A_POSITION.search(heading.title)


def _is_a_citation(heading: Heading) -> bool:
    return bool(re.match(r"\s*(?:[,;)\]/]|[-–]\s*[0-9]|[a-z]|[0-9]{4}\b|[はをの]|削除)", heading.title))


def _bodies(headings: Sequence[Heading], plain: str) -> list[str]:
    ends = [*(heading.start for heading in headings[1:]), len(plain)]
    return [plain[heading.end : end].strip() for heading, end in zip(headings, ends, strict=False)]


def _with_bodies(headings: Sequence[Heading], plain: str) -> list[Heading]:
    """A list of notices in force, or of contents, has their numbers with nothing under them."""
    repeats = {before.start for before, after in pairwise(headings) if before.number == after.number}
    headings = [
        h for at, h in enumerate(headings) if not (at and headings[at - 1].start in repeats and h.is_warning)
    ]
    bodies = _bodies(headings, plain)
    has_own = [
        bool(body or _FIGURES_OF_A_POSITION.search(h.title)) for h, body in zip(headings, bodies, strict=True)
    ]
    return [
        heading
        for at, heading in enumerate(headings)
        if has_own[at] and (at == 0 or has_own[at - 1] or _FIGURES_OF_A_POSITION.search(bodies[at]))
    ]


def _are_notices(headings: Sequence[Heading], plain: str) -> bool:
    """`No. 1` and `No. 2` may also be two buoys, and 12/03 a day."""
    if len(headings) < 2:
        return False
    if all(heading.style == "dated" for heading in headings):
        years = {
            re.findall("[0-9]+", h.number)[-1 if re.search("/|(?i:of)", h.number) else 0] for h in headings
        }
        is_first = not _FIGURES_OF_A_POSITION.search(plain, 0, headings[0].start) or len(headings) > 3
        return (
            is_first and (len(years) <= 2 or len(headings) > 2 * len(years)) and _have_titles(headings, plain)
        )
    return _are_whole(headings, plain) or all("NOTICE" in plain[h.start : h.end][:20] for h in headings)


def _have_titles(headings: Sequence[Heading], plain: str) -> bool:
    """Rows that are dated 12/03 and 13/03 have a position beside each, and no year past 12."""
    are_rows = all(_FIGURES_OF_A_POSITION.search(h.title) for h in headings)
    return not (are_rows and all(re.fullmatch(r"[0-3]?[0-9]/(?:0[0-9]|1[0-2])", h.number) for h in headings))


def _are_whole(headings: Sequence[Heading], plain: str) -> bool:
    """Whether most have what only a notice has: a list of charts, a source, or a T or P."""
    bodies = _bodies(headings, plain)
    whole = sum(
        bool(re.search(MARK, heading.number + heading.title[:8]) or _OWN_PARTS.search(body))
        for heading, body in zip(headings, bodies, strict=True)
    )
    return whole > max(1, len(headings) / 2)


def _running(found: Sequence[Heading], plain: str) -> list[Heading]:
    """The longest run of rising numbers that head more than a line each."""
    titled = [h for h in found if _may_head(h)]
    runs: dict[int, list[Heading]] = {}
    item = 0
    for heading in titled:
        number = heading.serial
        step = next((step for step in range(_LONGEST_STEP + 1) if number - step in runs), None)
        is_an_item = number == item + 1 or (number == 1 and bool(runs))
        # An item may have the number that the next notice will have, but only a notice follows a chart list.
        if step is not None and is_an_item and not _follows_a_notice(heading, runs[number - step], plain):
            step = None
        item = number if is_an_item and step is None else 0
        if step is not None:
            runs[number] = runs.pop(number - step)
            runs[number].append(heading)
        elif not (item and runs):
            runs[number] = [heading]
    believed = [_with_bodies(run, plain) for run in runs.values()]
    best = max((run for run in believed if _is_a_run(run, plain)), key=len, default=[])
    return _with_cut_numbers(best, titled)


def _may_head(heading: Heading) -> bool:
    title = re.sub(rf"\A[\s.*:)]*(?:{MARK}[\s.]*)?", "", heading.title)
    is_worded = title[:1].isalpha() and not title[0].islower()
    return (
        is_worded
        and not _FIGURES_OF_A_POSITION.search(title)
        and (heading.title[:1] != ")" or heading.serial > _LAST_ITEM)
    )


def _follows_a_notice(heading: Heading, run: Sequence[Heading], plain: str) -> bool:
    start = max(run[-1].end, heading.start - 400)
    return heading.serial > 1 and bool(_OWN_PARTS.search(plain, start, heading.start))


def _is_a_run(run: Sequence[Heading], plain: str) -> bool:
    if len(run) < 2:
        return False
    if _are_whole(run, plain):
        return True
    is_stopped = all(heading.title[:1] in ".*)" or _is_padded(heading) for heading in run)
    is_introduced = plain[: run[0].start].rstrip().endswith(":")
    return (run[0].serial > _LAST_ITEM or _is_padded(run[0])) and is_stopped and not is_introduced


def _is_padded(heading: Heading) -> bool:
    return heading.serial > 0 and len(heading.number) > 2 and heading.number[0] == "0"


def _with_cut_numbers(run: Sequence[Heading], titled: Sequence[Heading]) -> list[Heading]:
    """A page's edge may cut the 1280 between 1279 and 1281 down to its 0."""
    places = {heading.start: at for at, heading in enumerate(titled)}
    whole = list(run[:1])
    for before, after in pairwise(run):
        missing = str(before.serial + 1)
        between = (
            titled[places[before.start] + 1 : places[after.start]]
            if after.serial == before.serial + 2
            else ()
        )
        cut = [
            h
            for h in between
            if missing.endswith(h.number) and h.title.split()[:2] == before.title.split()[:2]
        ]
        cut = cut or [h for h in between if missing.endswith(h.number) and h.number.startswith("0")]
        whole += [*(replace(h, number=missing, serial=int(missing)) for h in cut[:1]), after]
    return whole


def _gaps(headings: Sequence[Heading]) -> list[str]:
    """A notice whose heading was not seen has become part of the one before it."""
    serials = sorted({heading.serial for heading in headings})
    if any(
        heading.style != "bare" or _has_a_region(heading) or heading.serial > 9999 for heading in headings
    ):
        return []
    missing = [str(number) for a, b in pairwise(serials) for number in range(a + 1, b)]
    message = f"No heading was found for {', '.join(missing)}. Any text of it is read with the notice before."
    return [message] * bool(missing)
