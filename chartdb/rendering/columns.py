"""Sharing a page's width among a table's columns, so that no word runs into the next cell."""

import re
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from chartdb.rendering.svg import FONT_SIZE, text_width

_TYPE_SIZE = 8
_PADDING, _WIDEST = 1.0, 32.0
# A line may break anywhere in Japanese, and layout.typ lets it do so in a word of 20 letters or more.
_UNBROKEN = re.compile(r"[^ \t\n\u3000-\u9fff]{1,19}")


class Span(NamedTuple):
    """The ems that a column cannot do without, and those that it could use."""

    least: float
    most: float


def spans_of(heading: str, texts: Iterable[str]) -> Span:
    lines = {line for text in {heading, *texts} for line in text.splitlines()}
    words = {word for line in lines for word in _UNBROKEN.findall(line)}
    most = min(_WIDEST, _ems(lines))
    least = max(_ems(words), min(most, 5))
    return Span(least + _PADDING, max(least, most) + _PADDING)


def natural_width(spans: Sequence[Span]) -> float:
    return _TYPE_SIZE * sum(span.most for span in spans)


def fitted(spans: Sequence[Span], width: float) -> tuple[float, list[float]]:
    """The size of type in points, and each column's share of the width."""
    size = min(_TYPE_SIZE, width / (sum(span.least for span in spans) or 1))
    # Only the widest columns give way, so that short entries stay on one line.
    for limit in range(int(_WIDEST + _PADDING), -1, -1):
        shares = [max(span.least, min(span.most, limit)) for span in spans]
        if sum(shares) * size <= width:
            break
    return round(size, 2), [round(share, 2) for share in shares]


def _ems(texts: Iterable[str]) -> float:
    return max((text_width(text[:100]) for text in texts), default=0) / FONT_SIZE
