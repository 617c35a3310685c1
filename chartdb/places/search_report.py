"""The answers of `find --place`."""

from dataclasses import asdict, replace

from chartdb.charts.retrieval.found_report import found_report
from chartdb.charts.retrieval.lookup import Lookup
from chartdb.places.names import PlaceName
from chartdb.places.search import Search
from chartdb.rendering.language import Phrase
from chartdb.rendering.report import Report, Section, Value

_HEADINGS = ("Place id", "Name", "Kanji", "Kana", "Kind", "Position", "Sea area", "Remarks")
_ADVICE = {
    "exact": "Several places are named {name}.",
    "partial": "No place is named just {name}, but these names hold it.",
    "similar": "No place is named {name}. These are the nearest spellings.",
}


def place_report(lookup: Lookup, place: PlaceName) -> Report:
    report = found_report(place.position, lookup.at(place.position))
    rough = Phrase(
        "The position is rough: charts within {metres} m are near misses.", metres=f"{place.doubt_m:,.0f}"
    )
    return replace(
        report,
        title=Phrase("Charts of {name}", name=place.label),
        sections=[Section("Place", _HEADINGS, [_cells(place)]), *report.sections],
        data=lambda: {"place": asdict(place), **report.data()},
        notes=[rough] if place.doubt_m else [],
    )


def candidates_report(search: Search) -> Report:
    """For a search that has not settled on one place."""
    key = "suggestions" if search.match == "similar" else "candidates"
    listed = {"candidates": [], "suggestions": [], key: list(map(asdict, search.places))}
    return Report(
        Phrase("Places like {name}", name=search.name),
        [Section(key.capitalize(), _HEADINGS, list(map(_cells, search.places)))],
        lambda: {"name": search.name, "match": search.match, "place": None, **listed},
    )


def advice(search: Search) -> str:
    if not search.places:
        return f"No place is named {search.name}, or anything like it. Try a part of the name."
    example = f"chartdb find --place {search.places[0].place_id}"
    return f"{_ADVICE[search.match].format(name=search.name)} Choose one by its id: {example}"


def _cells(place: PlaceName) -> list[Value]:
    kind = place.kind and Phrase(place.kind)
    return [place.place_id, *place.spellings, kind, place.written_position(), place.sea_area, place.remark]
