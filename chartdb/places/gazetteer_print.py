"""The gazetteer in print: which places a mariner looks for, and their setting in columns."""

import re
from collections.abc import Iterator, Sequence
from typing import Any

from chartdb.charts.retrieval.hits import Hit
from chartdb.places.gazetteer import Entry
from chartdb.rendering.language import Phrase
from chartdb.rendering.maps.seaside import near_a_coast
from chartdb.rendering.report import Report, Section, in_language, shown

_HARBOUR_SCALE, _HARBOUR_SQUARE_DEGREES = 100_000, 1
_PLACES_IN_A_PART = 1500
_OF_THE_SEA = re.compile(
    r"(?i)\b(?:isl(?:and|e|et)|archipelago|atoll|(?:under)?sea|ocean|marine|bay|gulf|strait|channel|sound|reef|"
    r"rock|shoal|bank|seamount|trench|trough|cape|port|harbou?r|anchorage|light)s?\b|[島海湾礁岬港灘]|瀬戸|水道"
)


def coastal(entries: Sequence[Entry]) -> list[Entry]:
    """Without the inland places that only a small scale happens to cover."""
    return [
        entry
        for entry in entries
        if _OF_THE_SEA.search(entry.place.kind or "")
        or any(map(_is_of_a_harbour, entry.charts))
        or near_a_coast(entry.place.lat, entry.place.lon)
    ]


def gazetteer_pdf(report: Report) -> bytes:
    from chartdb.rendering.pdf import in_parts

    report = in_language(report)
    key = Phrase(
        "After a position come its largest-scale chart, with its scale and catalogue page, "
        "and then the others."
    )
    front = {
        "title": report.title,
        "office": report.office,
        "notes": [*report.notes, key],
        "landscape": False,
    }
    return in_parts("gazetteer.typ", front, (({"groups": groups}, {}) for groups in _parts(report.sections)))


def _is_of_a_harbour(hit: Hit) -> bool:
    return hit.scale <= _HARBOUR_SCALE if hit.scale else (hit.area or 0) <= _HARBOUR_SQUARE_DEGREES


def _parts(sections: Sequence[Section]) -> Iterator[list[dict[str, Any]]]:
    groups: list[dict[str, Any]] = []
    for section in sections:
        places = [_place(section.title, *map(shown, row)) for row in section.rows]
        for start in range(0, len(places), _PLACES_IN_A_PART):
            if sum(len(group["places"]) for group in groups) >= _PLACES_IN_A_PART:
                yield groups
                groups = []
            groups.append(
                {"title": "" if start else section.title, "places": places[start : start + _PLACES_IN_A_PART]}
            )
    yield groups


def _place(title: str, *cells: str) -> dict[str, str]:
    name, spellings, kind, position, area, chart, scale, others, pages = cells
    about_chart = ", ".join(filter(None, (scale, pages and shown(Phrase("index page {pages}", pages=pages)))))
    return {
        "letter": title if len(title) == 1 else name[:1].upper(),
        "name": name,
        "about": ", ".join(filter(None, (spellings, kind, area))),
        "position": position,
        "charts": "; ".join(filter(None, (f"{chart} ({about_chart})" if about_chart else chart, others))),
    }
