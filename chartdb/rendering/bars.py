"""A bar chart as SVG."""

import math
from collections.abc import Sequence
from html import escape

_WIDTH, _HEIGHT, _LEFT, _TOP, _BOTTOM = 720, 220, 56, 10, 26
_MOST_LABELS = 12


def bar_chart(bars: Sequence[tuple[str, int]]) -> str:
    if not bars:
        return ""
    highest = max(1, *(value for _, value in bars))
    power = 10 ** max(0, math.floor(math.log10(highest / 5)))
    step = next(power * each for each in (1, 2, 5, 10) if power * each * 5 >= highest)
    top, floor = math.ceil(highest / step) * step, _HEIGHT - _BOTTOM
    pitch, unit = min(80, (_WIDTH - _LEFT) / len(bars)), (floor - _TOP) / top
    parts = []
    for level in range(0, top + 1, step):
        y = floor - level * unit
        parts.append(f'<path d="M{_LEFT} {y:.1f}H{_WIDTH}" stroke="#d5dce2"/>')
        parts.append(f'<text x="{_LEFT - 6}" y="{y + 4:.1f}" text-anchor="end">{level:,}</text>')
    for at, (label, value) in enumerate(bars):
        x, height = _LEFT + at * pitch, max(0, value) * unit
        bar = f"M{x + pitch * 0.15:.1f} {floor}v{-height:.1f}h{pitch * 0.7:.1f}V{floor}z"
        parts.append(f'<path d="{bar}" fill="#174a7c"/>')
        if at % math.ceil(len(bars) / _MOST_LABELS) == 0:
            parts.append(
                f'<text x="{x + pitch / 2:.1f}" y="{floor + 16}" text-anchor="middle">{escape(label)}</text>'
            )
    size = f'width="{_WIDTH}" height="{_HEIGHT}" viewBox="0 0 {_WIDTH} {_HEIGHT}"'
    font = 'font-family="Noto Sans CJK JP, sans-serif" font-size="11" fill="#55636f"'
    return f'<svg xmlns="http://www.w3.org/2000/svg" {size} {font}>{"".join(parts)}</svg>'
