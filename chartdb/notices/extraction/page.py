"""The extraction report as one HTML file, with a map for each notice."""

from collections.abc import Callable

from markupsafe import Markup

from chartdb.charts.retrieval.hits import Hit
from chartdb.geo.plane import boxes_of, extent
from chartdb.geo.shapes import Shape
from chartdb.notices.content import marked_runs
from chartdb.notices.extraction.finding import Extracted, Extraction
from chartdb.notices.report_words import hit_name, hit_title
from chartdb.progress import tracked
from chartdb.rendering.maps.drawing import Feature, draw_map, view_of
from chartdb.rendering.pages import render_page
from chartdb.rendering.report import shown

_MOST_LABELLED_SHAPES = 12
_PANELS_IN_VIEW, _MOST_PANELS = 3, 80
# A panel this many times wider than the best one would shrink the notice to a dot.
_WIDEST_IN_VIEW = 2.2


def extraction_page(extraction: Extraction, described: Callable[[Shape], str]) -> str:
    notices = extraction.notices
    return render_page(
        "extraction.html",
        extraction=extraction,
        by_chart=extraction.by_chart(),
        anchors={notice.content.id: f"notice-{at}" for at, notice in enumerate(notices, 1)},
        maps=[notice_map(notice, extraction) for notice in tracked(notices, "Drawing maps")],
        described=described,
        marked_runs=marked_runs,
    )


def notice_map(notice: Extracted, extraction: Extraction) -> Markup | None:
    if not notice.content.shapes:
        return None
    drawn = [shape.drawn() for shape in notice.content.shapes]
    labelled = 1 < len(drawn) <= _MOST_LABELLED_SHAPES
    features = [
        Feature(
            extraction.grounds[hit.name],
            "chart" if hit.distance_m is None else "near",
            shown(hit_name(hit)),
            shown(hit_title(hit)),
        )
        for hit in _drawn(notice.found.charts + notice.found.near)
    ]
    sized = [(_span(feature), feature.geometry) for feature in features]
    sized.sort(key=lambda pair: pair[0])
    in_view = [ground for span, ground in sized[:_PANELS_IN_VIEW] if span <= _WIDEST_IN_VIEW * sized[0][0]]
    features += [Feature(shape, "shape", f"({at})" * labelled) for at, shape in enumerate(drawn, 1)]
    view = view_of(drawn + in_view, margin=0.08, least_span=0.03 if in_view else 4)
    return Markup(draw_map(features, view, 560, 420))


def _drawn(hits: list[Hit]) -> list[Hit]:
    """Of hundreds, the smallest scales: the others would only blacken the map."""
    return hits[-_MOST_PANELS:]


def _span(feature: Feature) -> float:
    west, south, east, north = extent(boxes_of(feature.geometry))
    return max(east - west, north - south)
