"""Charts as accumulation records, with a report of all that the records cannot hold."""

import re
import unicodedata
from collections.abc import Callable, Iterator, Sequence
from datetime import date

from chartdb.charts.files.accumulation import ENCODING, EVENTS, FIELDS, TRUE_AT_35, WIDTH, columns_of
from chartdb.charts.files.accumulation_points import coverage_points
from chartdb.charts.records import SHEET_SIZES, ChartRecord, Edition, Panel
from chartdb.charts.retrieval.hits import panel_name
from chartdb.errors import BadValueError, Place, Problem
from chartdb.formats.dates import to_era
from chartdb.progress import tracked
from chartdb.text import counted, fold, squash

Warn = Callable[[str], None]

_NUMBER = re.compile(r"(0|[1-9][0-9]{0,3})((?![0-9])[!-~]{1,3})?")
_EVENT_CODES = {event: code for code, event in EVENTS.items()}
_SIZE_CODES = {size: code for code, size in SHEET_SIZES.items()}
_HALF_WIDTH = str.maketrans(
    {unicodedata.normalize("NFKC", chr(code)): chr(code) for code in range(0xFF61, 0xFFA0)}
)


def as_records(charts: Sequence[ChartRecord], day: date, name: str) -> tuple[bytes, list[Problem]]:
    """The editions of `day`. A chart is written whole or, with an error, not at all."""
    records: list[str] = []
    problems: list[Problem] = []
    unplaced: dict[str, set[str]] = {}
    for chart in tracked(charts, "Writing records"):
        losses: list[Problem] = []
        try:
            records += list(_records(chart, day, Place(name), losses))
        except BadValueError as error:
            message = f"Chart {chart.number} is left out: {error}. Use .xlsx, .csv or .geojson for it."
            problems.append(Problem(Place(name), message, subject=chart.number))
            continue
        problems += losses
        for what in _without_a_place(chart, day):
            unplaced.setdefault(what, set()).add(chart.number)
    if unplaced:
        listed = ", ".join(f"{what} ({counted(len(numbers), 'chart')})" for what, numbers in unplaced.items())
        problems.append(Problem(Place(name), f"The record has no place for: {listed}.", severity="warning"))
    return "".join(record + "\r\n" for record in records).encode(ENCODING), problems


def _records(chart: ChartRecord, day: date, place: Place, losses: list[Problem]) -> Iterator[str]:
    if not (number := _NUMBER.fullmatch(chart.number)):
        raise BadValueError("a record's number is up to 4 digits with no leading zero, then up to 3 letters")
    panels = chart.edition_on(day).panels
    for panel in panels:
        subject = panel_name(chart.number, panel.plan)

        def warn(message: str, subject: str = subject) -> None:
            losses.append(Problem(place, message, severity="warning", subject=subject))

        if panel.plan and not re.fullmatch("[1-9][0-9]?", panel.plan):
            raise BadValueError(f"a record numbers plans from 1 to 99, and cannot hold plan {panel.plan}")
        fields = {
            "number": [number[1].zfill(4) + (number[2] or "")],
            "plan": [(panel.plan or "").zfill(2) if len(panels) > 1 else ""],
            "type": [str(chart.type)],
        }
        fields |= _panel_fields(panel, warn)
        if not panel.plan:
            fields |= _sheet_fields(chart, day, warn)
        yield _laid_out(fields)


def _laid_out(fields: dict[str, list[str]]) -> str:
    def padded(text: str, width: int) -> str:
        return text + " " * (width - columns_of(text))

    texts = [
        padded("".join(padded(slot, width) for slot in fields.get(name, ())), width * slots)
        for name, (_, width, slots) in FIELDS.items()
    ]
    return padded("".join(texts), WIDTH)


def _panel_fields(panel: Panel, warn: Warn) -> dict[str, list[str]]:
    try:
        points = coverage_points(panel.outline, warn) if panel.outline else []
    except BadValueError as error:
        raise BadValueError(f"in plan {panel.plan}, {error}" if panel.plan else str(error)) from error
    if panel.datum and squash(panel.datum) != "wgs84":
        warn(f"The record has no datum: limits on {panel.datum} will be read as WGS 84.")
    if panel.scale_note not in (None, TRUE_AT_35):
        warn(f"The scale note '{panel.scale_note}' is left out: a record knows only '{TRUE_AT_35}'.")
    english, kana = _titles(panel)
    pages = _held("pages", "catalogue page", panel.pages, "[!-~]{1,2}", warn)
    scales = _held("scale", "scale", [str(panel.scale or "")], r"\d{1,8}", warn)
    return {
        "scale": [scale.rjust(FIELDS["scale"].width) for scale in scales],
        "scale_note": ["1" * (panel.scale_note == TRUE_AT_35)],
        "pages": [page.zfill(2) if page.isdecimal() else page for page in pages],
        "sea_areas": _held("sea_areas", "sea area", panel.sea_areas, "[0-9]{1,5}", warn),
        "title_kana": [_fitted("title_kana", _half_width(kana), warn)],
        "title": [_fitted("title", english, warn)],
        "count": [f"{len(points):02}" if points else ""],
        "irregular": ["9" * panel.irregular],
        "outline": points,
    }


def _sheet_fields(chart: ChartRecord, day: date, warn: Warn) -> dict[str, list[str]]:
    own = _publication(chart.edition_on(day), warn)
    dated = [(chart.lattice or "", own)]
    dated += [(each.code, _publication(each.edition_on(day), warn)) for each in chart.overprints]
    codes, publications = [""], [own]
    for at, (code, publication) in enumerate(dated):
        if code and not (publication and re.fullmatch("[!-~]{1,2}", code)):
            warn(f"Overprint {code} is left out: a record needs a code of 1 or 2 characters, and a date.")
        elif at == 0:
            codes[0] = code
        elif len(codes) == FIELDS["overprint"].slots:
            warn(f"Overprint {code} is left out: a record holds five.")
        else:
            codes.append(code)
            publications.append(publication)
    int_numbers = _held("int_number", "INT number", [chart.int_number or ""], "(?!0)[!-~]{1,4}", warn)
    return {
        "category": [chart.category or ""],
        "int_number": [number.rjust(FIELDS["int_number"].width) for number in int_numbers],
        "sheet_size": [_SIZE_CODES.get(chart.sheet_size or "", "")],
        "overprint": codes,
        "edition_date": publications,
    }


def _publication(edition: Edition, warn: Warn) -> str:
    if not (day := edition.withdrawn or edition.published):
        return ""
    try:
        era, year = to_era(day.date)
    except BadValueError:
        era, year = 0, 0
    if not 0 < year < 100:
        warn(f"The date {day} is left out: no era and two-digit year can give it.")
        return ""
    month = "" if day.precision == "year" else f"{day.date.month:02}"
    return f"{_EVENT_CODES['withdrawn' if edition.withdrawn else edition.event]}{era}{year:02}{month}"


def _held(name: str, what: str, codes: Sequence[str], form: str, warn: Warn) -> list[str]:
    """The codes that a field can hold. Zeros alone would be read as an empty slot."""
    held: list[str] = []
    for code in filter(None, codes):
        if re.fullmatch(form, code) and code.strip("0") and len(held) < FIELDS[name].slots:
            held.append(code)
        else:
            warn(f"The {what} {code} is left out: it does not fit in {FIELDS[name].columns}.")
    return held


def _titles(panel: Panel) -> tuple[str, str]:
    """What goes in the places of the English and the kana title."""
    return panel.title_en or panel.title or panel.title_ja or "", panel.title_kana or ""


def _half_width(kana: str) -> str:
    katakana = re.sub("[ぁ-ゖ]", lambda match: fold(match[0]), kana)
    return unicodedata.normalize("NFKD", katakana).translate(_HALF_WIDTH)


def _fitted(name: str, title: str, warn: Warn) -> str:
    fitted = "".join(map(_in_cp932, title))
    if fitted != title:
        warn(f"The title '{title}' is written '{fitted}': a record holds one line of cp932.")
    if columns_of(fitted) > (width := FIELDS[name].width):
        fitted = fitted.encode(ENCODING)[:width].decode(ENCODING, "ignore")
        warn(f"The title '{title}' is cut to {width} columns.")
    return fitted


def _in_cp932(letter: str) -> str:
    """The letter, else the same without its accent, else a question mark."""
    if letter in "\n\t":
        return " "
    for form in (letter, unicodedata.normalize("NFKD", letter)[0]):
        if form.encode(ENCODING, "replace").decode(ENCODING) == form:
            return form
    return "?"


def _without_a_place(chart: ChartRecord, day: date) -> Iterator[str]:
    for owner in (chart, *chart.overprints):
        edition = owner.edition_on(day)
        written = edition.withdrawn or edition.published
        starts = edition.published.date if edition.published else None
        lost = {
            "other editions": len(owner.editions) > 1,
            "edition numbers": edition.label,
            "days of the month": written and written.precision == "day",
            "days of coming into force": edition.in_force_from != starts,
            "reprints": edition.reprinted,
            "publication dates of withdrawn charts": edition.withdrawn and edition.published,
            "further titles": any({*panel.titles} - {None, *_titles(panel)} for panel in edition.panels),
        }
        yield from (what for what, found in lost.items() if found)
