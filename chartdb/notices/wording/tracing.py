"""A correction as an overlay, in Mercator at the chart's true scale, to be laid on it and pricked through."""

import math
import re
from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

from chartdb.charts.records import Panel
from chartdb.errors import ChartdbError
from chartdb.geo.coordinates import format_coordinate
from chartdb.geo.distance import ECCENTRICITY_SQUARED, SEMI_MAJOR_M
from chartdb.geo.positions import Position
from chartdb.geo.shapes import Shape, mercator_northing
from chartdb.notices.wording.per_chart import Line, in_words
from chartdb.rendering.language import Phrase
from chartdb.rendering.pdf import render_pdf

_STEPS_MIN = (0.01, 0.02, 0.05, 0.1, 0.2, 0.5, 1, 2, 5, 10, 20, 30, 60, 120, 300, 600, 1200)
_LEAST_APART_MM = 30
_LARGEST_MM = 3000


class _Paper:
    """Millimetres east of a meridian, and south of the equator."""

    def __init__(self, scale: int, true_at: float, meridian: float) -> None:
        angle = math.radians(true_at)
        radius_m = SEMI_MAJOR_M * math.cos(angle) / math.sqrt(1 - ECCENTRICITY_SQUARED * math.sin(angle) ** 2)
        self.mm_per_radian, self._meridian = radius_m * 1000 / scale, meridian

    def unwrapped(self, lon: float) -> float:
        return self._meridian + (lon - self._meridian + 180) % 360 - 180

    def at(self, lat: float, lon: float) -> tuple[float, float]:
        northing = float(mercator_northing(np.array(min(85, max(-85, lat)))))
        return math.radians(lon - self._meridian) * self.mm_per_radian, -northing * self.mm_per_radian


def tracing(title: str, name: str, panel: Panel, lines: Sequence[Line]) -> bytes:
    if not (panel.scale and panel.outline):
        raise ChartdbError(f"Chart {name} has no scale or no outline, so no tracing can be drawn for it.")
    points = [point for line in lines for run in line["runs"] for point in run]
    if not points:
        raise ChartdbError(f"No position of this notice falls on chart {name}, so there is nothing to trace.")
    stated = re.search(r"([0-9]{1,2})(?:°|度)\s*(?:([0-9.]+)['′分])?", panel.scale_note or "")
    true_at = int(stated[1]) + float(stated[2] or 0) / 60 if stated else abs(panel.outline.centre.lat)
    paper = _Paper(panel.scale, true_at, panel.outline.centre.lon)
    paths = [[(lat, paper.unwrapped(lon)) for lat, lon in path] for line in lines for path in _paths(line)]
    spots = [(point["lat"], paper.unwrapped(point["lon"])) for point in points]
    lats, lons = zip(*spots, *(each for path in paths for each in path), strict=True)
    step = (
        next(
            (each for each in _STEPS_MIN if math.radians(each / 60) * paper.mm_per_radian >= _LEAST_APART_MM),
            1200,
        )
        / 60
    )
    parallels, meridians = (
        [n * step for n in range(math.ceil(min(each) / step) - 1, math.floor(max(each) / step) + 2)]
        for each in (lats, lons)
    )
    (left, top), (right, bottom) = (
        paper.at(parallels[-1], meridians[0]),
        paper.at(parallels[0], meridians[-1]),
    )
    if max(right - left, bottom - top) > _LARGEST_MM:
        raise ChartdbError(
            f"The tracing would be over {_LARGEST_MM // 1000} m wide. Check the scale of chart {name}."
        )

    def placed(lat: float, lon: float) -> list[float]:
        x, y = paper.at(lat, lon)
        return [x - left, y - top]

    decimals = max(0, -math.floor(math.log10(step * 60) + 1e-9))
    scale = Phrase(
        "Mercator, {scale} at latitude {latitude}. Datum: {datum}.",
        scale=f"1:{panel.scale:,}",
        latitude=format_coordinate(true_at, "lat", 0)[:-1].replace("-", "°") + "′",
        datum=panel.datum or "WGS84",
    )
    caution = Phrase("Print at 100%: the bar must measure 100 mm. Lay it by the nearest crossings.")
    labels = {
        id(run[0]): f"{Phrase(line['verb']).translated() * (not line.get('is_guess'))} {line['words'][:40]}"
        for line in lines
        for run in line["runs"]
    }
    data: dict[str, Any] = {
        "title": Phrase("Tracing for chart {chart}: {notice}", chart=name, notice=title),
        "notes": [
            scale,
            *[Phrase("The catalogue gives no latitude for the scale, so the panel's middle is taken.")]
            * (not stated),
            caution,
        ],
        "size": [right - left, bottom - top],
        "parallels": [
            [placed(lat, meridians[0])[1], format_coordinate(lat, "lat", decimals)] for lat in parallels
        ],
        "meridians": [
            [placed(parallels[0], lon)[0], format_coordinate(lon, "lon", decimals)] for lon in meridians
        ],
        "paths": [[placed(*each) for each in path] for path in paths],
        "spots": [
            [*placed(*spot), labels.get(id(point), "")] for spot, point in zip(spots, points, strict=True)
        ],
        "words": in_words(lines).splitlines(),
    }
    return render_pdf("tracing.typ", data)


def _paths(line: Line) -> Iterator[list[tuple[float, float]]]:
    for run in line["runs"]:
        positions = tuple(Position(point["lat"], point["lon"]) for point in run)
        is_closed = line["kind"] == "area" and not line["is_cut"] and len(run) > 2
        if line["radius_m"]:
            kind = "area" if is_closed else "band" if len(run) > 1 else "circle"
            drawn: Any = Shape(kind, positions, line["radius_m"]).drawn()  # type: ignore[arg-type]
            for part in getattr(drawn, "geoms", [drawn]):
                yield [(lat, lon) for lon, lat in part.exterior.coords]
        elif len(run) > 1:
            yield [(each.lat, each.lon) for each in (*positions, *positions[:is_closed])]
