"""The Python interface to an office. What a lookup does not need is imported where it is used."""

import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import fields
from functools import partial
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Any, Literal, Self, cast, get_args

from numpy.typing import ArrayLike

from chartdb.charts.retrieval.finder import Finder
from chartdb.charts.retrieval.hits import Hit
from chartdb.charts.retrieval.sweep import Pairs, Sweep
from chartdb.db.database import Database
from chartdb.db.engines import Location
from chartdb.errors import BadValueError, RefusedError, UsageError, check_choice, tell_script
from chartdb.formats.dates import When, day_of
from chartdb.geo.positions import Position, checked_position
from chartdb.office.results import Balance, Changes, Chart, FilePath, Notice, Notices

if TYPE_CHECKING:
    from chartdb.formats.source import Source
    from chartdb.office.loading import Plan
    from chartdb.rendering.report import Report
    from chartdb.surveys.outdated import Bearing
    from chartdb.surveys.register import Survey
    from chartdb.variation.field import Variation
    from chartdb.voyages.holdings import Holdings
    from chartdb.voyages.passage import Passage

Given = str | bytes | PathLike[str]


class Office:
    """An open office. It sees other processes' changes at once, and threads may share it.

    Positions are decimal degrees on WGS 84. `on` asks as the catalogue stood that day; the default is today.
    """

    def __init__(self, location: Location = None, create: bool = False) -> None:
        self._database = Database(location)
        try:
            if create and self._database.schema_revision() is None:
                from chartdb.db.migrations import upgrade

                upgrade(self._database)
            self._database.require_current()
        except Exception:
            self.close()
            raise
        self._finder = Finder(self._database)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def close(self) -> None:
        self._database.close()

    def find(self, lat: float, lon: float, *, on: When = None) -> list[Hit]:
        """The panels in force that cover a position, largest scale first."""
        position = _position(lat, lon)
        return self._finder.hits(position.lat, position.lon, day_of(on))

    def near(self, lat: float, lon: float, *, on: When = None) -> list[Hit]:
        """The panels in force that a position just misses, each with its `distance_m`."""
        return self._finder.found(_position(lat, lon), day_of(on)).near

    def find_many(self, lats: ArrayLike, lons: ArrayLike, *, on: When = None) -> Pairs:
        """Every pair of a position and a panel in force that covers it."""
        sweep = Sweep(lats, lons)
        with self._finder.lookup(day_of(on)) as lookup:
            return sweep.pairs(lookup.panels(), lookup.day)

    def extract(
        self,
        notice: Given | Sequence[Given],
        *more: Given,
        whole: bool = False,
        datum: str | None = None,
        on: When = None,
        map: Mapping[str, str] | None = None,
        encoding: str | None = None,
        sheet: str | None = None,
        ignore: Sequence[str] = (),
    ) -> Notices:
        """The charts that notices affect. Give the text itself, a file's bytes, or a `Path`."""
        from chartdb.charts.retrieval.lookup import Lookup
        from chartdb.formats.rows import ReadOptions
        from chartdb.notices.extraction.finding import extract
        from chartdb.notices.extraction.report import extraction_report
        from chartdb.notices.files.reading import read_notices
        from chartdb.office.notice_reading import reading_in

        sources = [
            _source_of(each) for each in (*(notice if isinstance(notice, list | tuple) else [notice]), *more)
        ]
        with self._database.reading() as session:
            options = ReadOptions(map or {}, encoding, sheet and str(sheet), ignore=ignore)
            reading = reading_in(session, options, whole)
            contents = read_notices(sources, reading)
            lookup = Lookup(session, day_of(on))
            empty = ["This office has no chart with an outline."] * (not lookup.has_outlines())
            extraction = extract(lookup, contents, datum)
        unread = [f"Notice {c.id}, not read: {u}" for c in contents for u in c.unread]
        tell_script([*empty, *unread, *reading.warnings])
        own = [field.name for field in fields(Notice) if field.name not in ("charts", "near")]
        notices = [
            Notice(**{name: getattr(each.content, name) for name in own}, **vars(each.found))
            for each in extraction.notices
        ]
        return Notices(notices, partial(self._save, lambda: extraction_report(extraction)))

    def chart(self, number: str, *, on: When = None) -> Chart:
        """One chart, with its editions, panels and corrections."""
        from chartdb.charts.store import load_chart
        from chartdb.office.chart_results import charts_of

        with self._database.reading() as session:
            return charts_of(session, [load_chart(session, str(number))], day_of(on))[0]

    def search(
        self,
        words: str = "",
        *,
        number: str | None = None,
        title: str | None = None,
        scale: str | int | None = None,
        area: str | None = None,
        page: str | None = None,
        all: bool = False,
        on: When = None,
    ) -> list[Chart]:
        """The charts in force that meet every condition, as `chartdb list` finds them."""
        from chartdb.catalogue.placement import charts_matching
        from chartdb.charts.retrieval.search import Query
        from chartdb.office.chart_results import charts_of

        query, day = Query.of(words, number, title, scale, area, all), day_of(on)
        with self._database.reading() as session:
            return charts_of(session, charts_matching(session, query, page, day), day)

    def load(
        self,
        file: FilePath | Sequence[FilePath],
        *more: FilePath,
        dry_run: bool = False,
        skip_invalid: bool = False,
        whole_catalogue: bool = False,
        map: Mapping[str, str] | None = None,
        encoding: str | None = None,
        sheet: str | None = None,
        date_order: Literal["dmy", "mdy"] | None = None,
        ignore: Sequence[str] = (),
        datum: str | None = None,
        geometry: Literal["wgs84", "chart"] | None = None,
        user: str | None = None,
    ) -> Changes:
        """Load charts as `chartdb import` does. A dry run returns its errors, and a load raises them."""
        from chartdb.charts.files.reading import sources_at
        from chartdb.formats.rows import ReadOptions
        from chartdb.office.loading import import_plan

        paths = [Path(each) for each in (*(file if not isinstance(file, str | PathLike) else [file]), *more)]
        options = ReadOptions(map or {}, encoding, sheet and str(sheet), date_order, ignore, datum, geometry)
        plan = import_plan(sources_at(paths), options, whole_catalogue)
        action = f"import {', '.join(path.name for path in paths)}"
        return self._load(plan, action, user, dry_run, skip_invalid)

    def load_surveys(
        self,
        file: FilePath,
        *,
        dry_run: bool = False,
        skip_invalid: bool = False,
        map: Mapping[str, str] | None = None,
        encoding: str | None = None,
        sheet: str | None = None,
        date_order: Literal["dmy", "mdy"] | None = None,
        ignore: Sequence[str] = (),
        user: str | None = None,
    ) -> Changes:
        """Load surveys as `chartdb survey import` does."""
        from chartdb.formats.rows import ReadOptions
        from chartdb.formats.source import read_source
        from chartdb.surveys.importing import plan_surveys, read_surveys

        options = ReadOptions(map or {}, encoding, sheet and str(sheet), date_order, ignore)
        plan = partial(plan_surveys, tables=read_surveys(read_source(Path(file)), options))
        return self._load(plan, f"survey import {Path(file).name}", user, dry_run, skip_invalid)

    def surveys(self) -> list["Survey"]:
        """The survey register."""
        from chartdb.surveys.register import load_surveys

        with self._database.reading() as session:
            return list(load_surveys(session).values())

    def outdated(self, *, on: When = None) -> dict[str, list["Bearing"]]:
        """For each outdated chart's number, its panels with the surveys that they lack."""
        from chartdb.surveys.outdated import outdated_charts

        with self._database.reading() as session:
            return outdated_charts(session, day_of(on))

    def _load(
        self, plan: "Plan", action: str, user: str | None, dry_run: bool, skip_invalid: bool
    ) -> Changes:
        from chartdb.charts.maintenance.update_report import update_report
        from chartdb.db.journal import Difference
        from chartdb.office.loading import load

        update, written = load(self._database, plan, action, user, dry_run, skip_invalid)
        if not written and not dry_run:
            raise RefusedError(update.problems)
        tell_script(update.problems)
        report = update_report(update, written)
        data = report.data()
        counts = ("change", "added", "changed", "withdrawn", "removed", "unchanged", "left_out")
        return Changes(
            written,
            **{name: data[name] for name in counts},
            changes=[Difference(**line) for line in data["changes"]],
            problems=update.problems,
            _saver=partial(self._save, lambda: report),
        )

    def balances(self, number: str | None = None, *, on: When = None) -> list[Balance]:
        """The copies on hand of each edition, at the close of a day."""
        from chartdb.stock.reports.lists import balance_report

        with self._database.reading() as session:
            rows = balance_report(session, number and str(number), day_of(on)).data()["balances"]
        return [Balance(**{field.name: row[field.name] for field in fields(Balance)}) for row in rows]

    def variation(self, lat: float, lon: float, *, on: When = None) -> "Variation":
        """The magnetic variation and its annual change, in degrees east, with the model's name."""
        from chartdb.variation.field import variation_at

        found = variation_at(_position(lat, lon), day_of(on))
        tell_script(found.warnings)
        return found

    def route(
        self, file: FilePath, *, margin: float = 0, small_scale: int | None = None, on: When = None
    ) -> "Passage":
        """The charts along a route, in order of passage. `margin` is in nautical miles."""
        from chartdb.formats.source import read_source
        from chartdb.voyages.passage import SMALL_SCALE, plan_passage

        source = read_source(Path(file))
        with self._database.reading() as session:
            passage = plan_passage(session, source, None, margin, small_scale or SMALL_SCALE, day_of(on))
        tell_script(passage.warnings)
        return passage

    def holdings(
        self, file: FilePath, *, route: FilePath | None = None, margin: float = 0, down_to: str | None = None
    ) -> "Holdings":
        """What a ship must correct, replace or buy."""
        from chartdb.formats.source import read_source
        from chartdb.voyages.holdings import check_holdings
        from chartdb.voyages.passage import plan_passage

        with self._database.reading() as session:
            passage = plan_passage(session, read_source(Path(route)), margin_nm=margin) if route else None
            checked = check_holdings(session, read_source(Path(file)), None, passage, down_to)
        tell_script(checked.warnings)
        return checked

    def save(
        self, report: str, path: FilePath, *, format: str | None = None, lang: str = "en", **options: Any
    ) -> None:
        """Write the report of a command, such as "stock ledger", in the format that the name implies."""
        from chartdb.office.reports import report_named

        with self._database.reading() as session:
            self._save(lambda: report_named(session, report, options), path, format, lang)

    def _save(self, make: Callable[[], "Report"], path: FilePath, format: str | None, lang: str) -> None:
        from chartdb.rendering.language import Language, speaking
        from chartdb.rendering.output import check_target, file_content, format_for, replace_file

        check_choice("The language", lang, get_args(Language))
        path = Path(path)
        format = format_for(path, format)
        check_target(path, self._database.file)
        with speaking(cast(Language, lang)):
            replace_file(path, file_content(make(), format))


def _source_of(notice: object) -> "Source":
    from chartdb.formats.source import Source, read_source

    if isinstance(notice, PathLike):
        return read_source(Path(notice))
    if isinstance(notice, bytes):
        return Source("notice", notice)
    if not isinstance(notice, str):
        raise UsageError(f"A notice is a text, bytes or a Path, not {type(notice).__name__}.")
    # Read as a notice, a file's name would give no chart and no error.
    if re.fullmatch(
        r"(?i)[^\n]{1,250}\.(?:txt|csv|tsv|xlsx?|ods|(?:geo)?json|pdf|docx?|rtf|html?|eml|[xgk]ml|gpx)\s*",
        notice,
    ):
        raise UsageError(f"{notice!r} looks like a file's name. To read the file, give Path({notice!r}).")
    return Source.typed("notice", notice)


def _position(lat: float, lon: float) -> Position:
    try:
        return checked_position(lat, lon)
    except TypeError:
        raise BadValueError(f"{lat!r}, {lon!r} is no position; give two numbers of degrees.") from None
