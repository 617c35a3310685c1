"""The coastal gazetteer as a book: a section for each initial letter, or for each row of kana."""

from bisect import bisect_right
from collections.abc import Iterable
from dataclasses import asdict, replace
from itertools import groupby
from typing import Any

from chartdb.charts.retrieval.hits import Found, Hit
from chartdb.places.gazetteer import Entry, Gazetteer
from chartdb.places.names import PlaceName
from chartdb.rendering.language import Language, Phrase
from chartdb.rendering.output import render
from chartdb.rendering.report import Report, Section, Value, scale_of
from chartdb.text import kana_key

_HEADINGS = (
    *("Name", "Japanese", "Kind", "Position", "Sea area"),
    *("Largest-scale chart", "Scale", "Other charts", "Catalogue page"),
)
_FIELDS = ("place_id", "name", "kanji", "kana", "kind", "sea_area", "remark")
_FLAT_HEADINGS = (*_FIELDS, "position", "chart", "scale", "other_charts", "near", "pages")
_KANA_ROWS = dict(zip("アカサタナハマヤラワ", "あかさたなはまやらわ", strict=True))
# A shorter list reads better as one table.
_DIVIDED_FROM = 200


def gazetteer_report(book: Gazetteer, with_uncharted: bool = False, language: Language = "en") -> Report:
    entries = sorted(book.entries, key=lambda entry: _order(entry.place, language))
    charted, uncharted = [e for e in entries if e.charts], [e for e in entries if not e.charts]
    listed = uncharted if with_uncharted else []
    headings = (_HEADINGS[0], "Reading", *_HEADINGS[2:]) if language == "ja" else _HEADINGS

    def section(title: str, members: Iterable[Entry], empty: str = "") -> Section:
        return Section(title, headings, [_cells(entry, book, language) for entry in members], empty)

    def data() -> dict[str, Any]:
        return {
            "date": book.day.isoformat(),
            "places": list(map(_as_json, charted)),
            "uncharted_count": len(uncharted),
        } | ({"uncharted": list(map(_as_json, listed))} if with_uncharted else {})

    def workbook() -> bytes:
        from chartdb.rendering.workbook import as_workbook

        # One sheet can be sorted and filtered, which a sheet for each letter cannot.
        return as_workbook(
            Report(title, [section("Places", charted, "None."), last], data, notes, None, {}, book.office)
        )

    title, last = "Coastal gazetteer", section("Places on no chart", listed)

    def divided(members: list[Entry]) -> list[Section]:
        if len(members) < _DIVIDED_FROM:
            return [section("Places", members), last]
        by_initial = groupby(members, lambda entry: _order(entry.place, language)[1])
        return [*(section(initial, its) for initial, its in by_initial), last]

    def in_print() -> Report:
        from chartdb.places.gazetteer_print import coastal

        kept = coastal(charted)
        inland = Phrase(
            "Inland places left out: {count}. JSON and CSV have them all.",
            count=f"{len(charted) - len(kept):,}",
        )
        return replace(report, sections=divided(kept), notes=[*notes, *[inland] * (kept != charted)], own={})

    def pdf() -> bytes:
        from chartdb.places.gazetteer_print import gazetteer_pdf

        return gazetteer_pdf(in_print())

    notes = [
        Phrase(
            "Charts in force on {day}. Places on a chart: {charted}. Places on no chart: {uncharted}.",
            day=book.day.isoformat(),
            charted=f"{len(charted):,}",
            uncharted=f"{len(uncharted):,}",
        ),
        Phrase("Positions are on WGS 84 and serve only to find a place on the chart."),
        Phrase("A chart in brackets just misses the position, and may still show the place."),
    ]
    flat = Section("", _FLAT_HEADINGS, list(map(_flat_cells, charted + listed)))
    report = Report(title, divided(charted), data, notes, flat, office=book.office)
    return replace(report, own={"xlsx": workbook, "pdf": pdf, "html": lambda: render(in_print(), "html")})


def _order(place: PlaceName, language: Language) -> tuple[int, str, str, str, float]:
    """Names in the reader's script come first. The second item is the title of the name's section."""
    plain, spelling = kana_key(
        (place.kana if language == "ja" else place.name) or place.name or place.kana or place.label
    )
    first = plain[:1]
    if "ア" <= first <= "ン":
        rank, initial = 1, list(_KANA_ROWS.values())[bisect_right(list(_KANA_ROWS), first) - 1]
    elif first.isalpha() and first < "\u3000":
        rank, initial = 2 if language == "ja" else 0, first.upper()
    else:
        rank, initial = 3, "Other names"
    return rank, initial, plain, spelling, -place.lat


def _cells(entry: Entry, book: Gazetteer, language: Language) -> list[Value]:
    place, best = entry.place, next(iter(entry.charts), None)
    if language == "ja":
        name = place.kanji or place.label
        others = [spelling for spelling in (place.kana, place.name) if spelling != name]
    else:
        name = place.label
        others = [spelling for spelling in (place.kanji, place.kana) if spelling != name]
    kind = [Phrase(words) for words in (place.kind, place.remark) if words]
    near = [Phrase("({chart})", chart=_panel(hit)) for hit in entry.near]
    return [
        name,
        " ".join(filter(None, others)),
        Phrase.joined("; ", kind),
        place.written_position(),
        book.area_names.get(place.sea_area or ""),
        _panel(best) if best else None,
        scale_of(best.scale) if best else None,
        Phrase.joined(", ", [*map(_panel, entry.charts[1:]), *near]),
        ", ".join(entry.pages),
    ]


def _panel(hit: Hit) -> str:
    return Phrase("{number} plan {plan}", number=hit.number, plan=hit.plan) if hit.plan else hit.number


def _flat_cells(entry: Entry) -> list[Value]:
    """In columns that `gazetteer import` reads back, with a position that keeps its doubt or lack of it."""
    place, best = entry.place, next(iter(entry.charts), None)
    return [
        *(getattr(place, field) for field in _FIELDS),
        place.written_position(5),
        best.name if best else None,
        scale_of(best.scale) if best else None,
        *(", ".join(hit.name for hit in hits) for hits in (entry.charts[1:], entry.near)),
        ", ".join(entry.pages),
    ]


def _as_json(entry: Entry) -> dict[str, Any]:
    return asdict(entry.place) | Found(entry.charts, entry.near).as_json() | {"pages": list(entry.pages)}
