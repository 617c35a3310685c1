"""Telling a table's header, which may take up to three rows, and its notes from its data."""

import re
from collections.abc import Iterable, Sequence
from itertools import islice, zip_longest
from typing import NamedTuple

from chartdb.formats.angles import angle_in, stem_and_part
from chartdb.formats.layout import Layout, without_unit
from chartdb.formats.rows import ReadOptions
from chartdb.formats.unread import datum_in
from chartdb.formats.values import Cell, shown
from chartdb.text import fold

# How far down a header is looked for.
TOP_ROWS = 100

_UNIT = re.compile(
    r"""[(\[].*[)\]] | 1\ ?[:/][\ .xn]* | [dmsy°'′″"\ ./:-]{1,16} | (?:dec\w*\.?\ )?deg\w*\.?(?:\ [nsew])?
    | °\ ?[nsew] | dms | [nk]?m | metres | meters | miles
    | yen | jpy | usd | eur | gbp | [$€£¥円部度] | copies | pcs | text""",
    re.VERBOSE,
)
_WITH_HEMISPHERE = re.compile(r"(?i)(lat\w*|lon\w*) \(?([nsew])\)?")
_FIGURE = re.compile(r"[-+]?[0-9](?![ ]?[:/][ .xn]*$)")
_NOTE = re.compile(
    r"[*†‡※#]|[(\[]\w[)\]] |(?:notes?|n\.?b|source|remarks?|legend)\b ?[0-9]?[:.)]|注|備考|出典",
    re.IGNORECASE,
)
_LIKE_A_CHART = re.compile(
    r"(?!(?i:part|area|zone|note|page|vol)\b)(?:[^\W\d_]{1,5}\.? ?)?\S*[0-9]\S*(?: \S{1,3})?"
)
_POSITION = re.compile(r"[0-9][\s'′\"]*[NSEW]\b|°|[0-9]\.[0-9]{2}")


class Header(NamedTuple):
    """`merit` ranks it among others, `number` is that of its last row, and `rows` are as written."""

    merit: tuple[bool, int, int] = (False, 0, 0)
    number: int = 0
    headings: Sequence[str] = ()
    rows: Sequence[Sequence[str]] = ()

    @property
    def is_complete(self) -> bool:
        return self.merit[0]


def count_filled(row: Sequence[Cell]) -> int:
    return sum(bool(str(cell).strip()) for cell in row)


def find_header(rows: Iterable[Sequence[Cell]], layout: Layout, options: ReadOptions) -> Header:
    """The first rows that name the most fields, since a title may happen to name one."""

    def rated(number: int, headings: Sequence[str], written: Sequence[Sequence[str]]) -> Header:
        names = [
            "" if len(each) > 200 or (_FIGURE.match(each) and not options.mapping) else each
            for each in headings
        ]
        fields = layout.locate(options.kept(names), options.mapping)
        return Header(
            (layout.is_met_by(fields), len(fields), count_filled(headings)), number, headings, written
        )

    filled = ((number, [*map(shown, row)]) for number, row in enumerate(rows, 1) if count_filled(row))
    top, best = dict(islice(filled, TOP_ROWS)), Header()
    for number, row in top.items():
        header = stack = rated(number, row, [row])
        while len(stack.rows) < 3 and (lower := top.get(stack.number + 1)):
            if not (headings := _joined(stack.headings, lower, layout)):
                break
            stack = rated(stack.number + 1, headings, [*stack.rows, lower])
            alone = rated(stack.number, lower, [lower]).merit[:2]
            # A row above that adds no field is a title, unless it names the datum of some columns.
            says_more = stack.merit[:2] > alone or (
                stack.merit[:2] == alone and not row[0] and any(map(datum_in, row))
            )
            if says_more and (
                stack.merit[:2] > header.merit[:2]
                or (stack.merit[:2] == header.merit[:2] and _is_of_units(lower))
            ):
                header = stack
        # Width tells a header from a title, but must not prefer a ragged row to a header above it.
        if header.merit[:2] > best.merit[:2] or (
            best.merit[2] < 2 and header.merit > best.merit and not header.is_complete
        ):
            best = header
    return best


def _is_of_units(row: Sequence[str]) -> bool:
    said = [fold(cell) for cell in row if cell]
    is_plain = len(said) < len(row) or any(len(each) > 1 for each in said)
    return is_plain and not datum_in(row[0]) and all(_UNIT.fullmatch(each) or datum_in(each) for each in said)


def _joined(upper: Sequence[str], lower: Sequence[str], layout: Layout) -> list[str] | None:
    """Two rows as one, where a heading stands for the blanks after it. None if the lower row is data."""

    def is_known(heading: str) -> bool:
        stem, part = stem_and_part(heading)
        is_angle = layout.has_coordinates and (angle_in(heading) or (part and (not stem or angle_in(stem))))
        return bool(is_angle or layout.fields_named(without_unit(heading)))

    if any(_FIGURE.match(cell) or len(cell) > 60 for cell in lower) or any(len(cell) > 200 for cell in upper):
        return None
    headings, group = [], ""
    for own, below in zip_longest(upper, lower, fillvalue=""):
        group = own or group
        both = f"{group} {below}".strip()
        if not (group and below):
            headings.append(own or below)
        elif own and re.fullmatch(r"(?:°|deg\w*) ?[sw]|d+[. -]?m[.ms]*", fold(below)):
            headings.append(f"{own} ({below})")
        elif (
            fold(below) in ("from", "to", "min", "max")
            and (side := _WITH_HEMISPHERE.fullmatch(group))
            and "deg" not in fold(" ".join(lower))
        ):
            headings.append(f"{side[1]} {below} ({side[2]})")
        elif without_unit(both) == both and is_known(both):
            headings.append(both)
        elif own and is_known(own) and _is_of_units(["", below]):
            headings.append(f"{own} ({below.strip('()[]')})")
        elif is_known(below):
            headings.append(f"{below} ({group})" if datum_in(group) else below)
        elif own and is_known(own) and layout.is_met_by(layout.fields_named(own)):
            return None
        else:
            headings.append(both if own else below)
    return headings


def is_note(cells: Sequence[str], width: int, is_numbered: bool) -> bool:
    """Whether a row's filled cells are a footnote or a section's title. One with a position never is."""
    if len(cells) > (2 if width > 2 else 1) or any(map(_POSITION.search, cells)):
        return False
    if _NOTE.match(cells[0]) and not re.fullmatch(r"#\w+[!?]|[*#]\S*[0-9]\S*|#N/A|#DIV/0!", cells[0]):
        return True
    if is_numbered:
        return len(cells) <= 1 + (width > 4) and not any(
            _LIKE_A_CHART.fullmatch(each) or each.startswith("#") for each in cells
        )
    return len(cells) == 1 and width > 1 and len(cells[0].split()) > 3 and cells[0].endswith((".", "。"))
