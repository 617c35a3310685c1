"""Meridians, parallels, the graduated border and the scale bar."""

import math
from itertools import pairwise

from chartdb.geo.positions import NAUTICAL_MILE_M
from chartdb.rendering import svg
from chartdb.rendering.maps.mercator import Box, Mercator, View

# Round intervals, in hundredths of a minute.
_MINUTE = 100
_DEGREE = 60 * _MINUTE
_STEPS = (
    *(1, 2, 5, 10, 20, 50),
    *(minutes * _MINUTE for minutes in (1, 2, 5, 10, 15, 30)),
    *(degrees * _DEGREE for degrees in (1, 2, 5, 10, 15, 30, 60, 90)),
)
_BORDER = 4


def draw_graticule(mercator: Mercator) -> str:
    left, top, right, bottom = mercator.frame
    lines = [f"M{x:.1f} {top:.1f}V{bottom:.1f}" for x, _ in _meridians(mercator)]
    lines += [f"M{left:.1f} {y:.1f}H{right:.1f}" for y, _ in _parallels(mercator)]
    return svg.element("path", d="".join(lines), stroke="#6f8796", stroke_width=0.5, stroke_opacity=0.4)


def draw_border(mercator: Mercator) -> str:
    """A double neatline, shaded between alternate meridians and parallels, with their figures."""
    left, top, right, bottom = mercator.frame
    meridians, parallels = _meridians(mercator), _parallels(mercator)
    bars: list[Box] = []
    for start, end in list(pairwise([left, *(x for x, _ in meridians), right]))[1::2]:
        bars += [(start, top - _BORDER, end, top), (start, bottom, end, bottom + _BORDER)]
    for end, start in list(pairwise([bottom, *(y for y, _ in parallels), top]))[1::2]:
        bars += [(left - _BORDER, start, left, end), (right, start, right + _BORDER, end)]
    outer = (left - _BORDER, top - _BORDER, right + _BORDER, bottom + _BORDER)
    marks = [svg.rect(bar, fill="#aebbc3") for bar in bars]
    marks += [svg.rect(box, fill="none", stroke=svg.INK) for box in (mercator.frame, outer)]
    marks += [svg.text(name, x, bottom + 14) for x, name in meridians if _fits(name, x, left, right)]
    marks += [
        svg.text(name, left - 14, y, transform=f"rotate(-90 {left - 14:.1f} {y:.1f})")
        for y, name in parallels
        if _fits(name, y, top, bottom)
    ]
    return svg.element("g", "".join(marks), fill=svg.INK, font_size=10)


def draw_scale_bar(mercator: Mercator) -> str:
    """Below the frame, where it hides nothing. It names its latitude where the scale varies over the map."""
    left, _, right, bottom = mercator.frame
    view, latitude = mercator.view, mercator.middle_latitude
    varies = mercator.metres_per_pixel(view.south) / mercator.metres_per_pixel(view.north)
    named = abs(varies - 1) > 0.02 or view.north - view.south > 10
    latitude = math.trunc(latitude) if named and view.north - view.south > 2 else latitude
    metres = mercator.metres_per_pixel(latitude)
    longest = metres * min(130, (right - left) / 4)
    unit, size = ("NM", NAUTICAL_MILE_M) if longest >= NAUTICAL_MILE_M else ("m", 1)
    power = 10.0 ** math.floor(math.log10(longest / size))
    count = max(digit * power for digit in (1, 2, 5) if digit * power <= longest / size or digit == 1)
    length, y = count * size / metres, bottom + 30
    words = f"{count:,g} {unit}"
    if named:
        words += (
            f" at {_angle(round(latitude * 60) * _MINUTE, _DEGREE if latitude % 1 == 0 else _MINUTE, 'NS')}"
        )
    return (
        svg.rect((left, y - 2, left + length, y + 2), fill="#fff", stroke=svg.INK, stroke_width=0.8)
        + svg.rect((left, y - 2, left + length / 2, y + 2), fill=svg.INK)
        + svg.text(words, left + length + 6, y, text_anchor="start", fill=svg.INK, font_size=10)
    )


def limits_in_words(view: View) -> str:
    """Like 54°30′N–56°10′N, 9°20′E–13°00′E."""
    step = _DEGREE if min(view.north - view.south, view.east - view.west) > 10 else _MINUTE

    def words(degrees: float, hemispheres: str) -> str:
        return _angle(round(((degrees + 180) % 360 - 180) * _DEGREE / step) * step, step, hemispheres)

    latitudes = f"{words(view.south, 'NS')}–{words(view.north, 'NS')}"
    return f"{latitudes}, {words(view.west, 'EW')}–{words(view.east, 'EW')}"


def _fits(name: str, at: float, low: float, high: float) -> bool:
    reach = svg.text_width(name) * 0.4 - 8
    return low + reach <= at <= high - reach


def _meridians(mercator: Mercator) -> list[tuple[float, str]]:
    step, angles = _graduation(mercator.view.west, mercator.view.east, mercator.pixels_per_degree)
    half = 180 * _DEGREE
    return [
        (mercator.pixel(angle / _DEGREE, 0)[0], _angle((angle + half) % (2 * half) - half, step, "EW"))
        for angle in angles
    ]


def _parallels(mercator: Mercator) -> list[tuple[float, str]]:
    view = mercator.view
    # Parallels crowd most where they are nearest to the equator.
    stretch = 1 / math.cos(math.radians(max(view.south, -view.north, 0)))
    step, angles = _graduation(view.south, view.north, mercator.pixels_per_degree * stretch)
    return [(mercator.pixel(0, angle / _DEGREE)[1], _angle(angle, step, "NS")) for angle in angles]


def _graduation(low: float, high: float, pixels_per_degree: float) -> tuple[int, range]:
    """The finest round interval that leaves room for its figures, and its multiples from low to high."""
    roomy = (s for s in _STEPS if s / _DEGREE * pixels_per_degree >= (50 if s >= 5 * _DEGREE else 72))
    step = next(roomy, _STEPS[-1])
    return step, range(math.ceil(low * _DEGREE / step) * step, math.floor(high * _DEGREE) + 1, step)


def _angle(angle: int, step: int, hemispheres: str) -> str:
    degrees, rest = divmod(abs(angle), _DEGREE)
    letter = "" if abs(angle) in (0, 180 * _DEGREE) else hemispheres[angle < 0]
    if step >= _DEGREE:
        return f"{degrees}°{letter}"
    decimals = 0 if step >= _MINUTE else 1 if step >= 10 else 2
    return f"{degrees}°{rest / _MINUTE:0{3 + decimals if decimals else 2}.{decimals}f}′{letter}"
