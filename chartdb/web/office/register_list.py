"""The registers that the Office page keeps: how each is listed, typed into and loaded from a file."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

from sqlalchemy.orm import Session

from chartdb.charts.areas import index_pages, sea_area_updates
from chartdb.charts.datums.register import datums_report, plan_datum, remove_datum
from chartdb.db.updates import Posting, Update
from chartdb.errors import BadValueError, Place
from chartdb.formats import values
from chartdb.formats.source import Source
from chartdb.formats.tables import Layout, ReadOptions, Table, read_tables
from chartdb.geo.datums import Datum, ellipsoid_named, helmert_operation
from chartdb.notices.register.past import PAST_CORRECTIONS, post_past_corrections
from chartdb.places.importing import PLACE_LAYOUT, plan_places
from chartdb.places.names import load_places, remove_place
from chartdb.rendering.language import Phrase
from chartdb.rendering.report import Report
from chartdb.stock.files import MOVEMENT_LAYOUT, PRICE_LAYOUT, post_movements, post_prices
from chartdb.stock.recipients import RECIPIENT_LAYOUT, plan_recipients, recipients_report
from chartdb.stock.reports.lists import listing, prices_report, rooms_report
from chartdb.stock.rooms import add_room
from chartdb.surveys.importing import SURVEY_LAYOUT, plan_surveys, read_surveys
from chartdb.surveys.register import plan_removal
from chartdb.surveys.reports import surveys_report

Outcome = Update[Any] | Posting | None
Typed = Mapping[str, str]


@dataclass(frozen=True)
class Register:
    """`fields` are the labels of the form for one record.

    With no `add`, that is loaded as a table of one row.
    """

    title: str
    fields: Mapping[str, str]
    layout: Layout | None = None
    load: Callable[[Session, Sequence[Table]], Outcome] | None = None
    report: Callable[[Session], Report] | None = None
    remove: Callable[[Session, str], Update[Any]] | None = None
    add: Callable[[Session, Typed], Outcome] | None = None
    read: Callable[[Source, ReadOptions], list[Table]] | None = None
    role: str = "clerk"

    def tables_in(self, source: Source, options: ReadOptions) -> list[Table]:
        assert self.layout
        return self.read(source, options) if self.read else read_tables(source, self.layout, options)

    def typed(self, session: Session, given: Typed) -> Outcome:
        if self.add:
            return self.add(session, given)
        assert self.layout and self.load
        record: dict[str, Any] = {**dict.fromkeys(self.layout.required[0], ""), **given}
        return self.load(
            session,
            [Table.from_records(Place(unit="typed"), [record], self.layout)],
        )


def _places_report(session: Session) -> Report:
    listed = [
        {
            "id": id,
            "name": " · ".join(filter(None, each.spellings)),
            "kind": each.kind,
            "position": each.written_position(),
        }
        for id, each in load_places(session).items()
    ]
    return listing(session, "Places", "places", listed, "None.")


def _add_datum(session: Session, given: Typed) -> Outcome:
    name, source = values.text(given.get("name")), given.get("source") or "The office's own"
    shift = [float(values.decimal(each)) for each in given.get("shift", "").split(",") if each.strip()]
    if (
        not name
        or bool(shift) == ("same_as" in given)
        or (shift and (len(shift) != 3 or "ellipsoid" not in given))
    ):
        raise BadValueError(
            "Give a name, and either the datum that it is the same as, or its ellipsoid and a "
            "shift of three figures."
        )
    if max(map(abs, shift), default=0) >= 1e4:
        raise BadValueError("A shift is under 10,000 m.")
    accuracy = abs(float(values.decimal(given["accuracy"]))) if "accuracy" in given else None
    operation = helmert_operation(ellipsoid_named(given["ellipsoid"]), shift, (0, 0, 0), 0) if shift else None
    return plan_datum(session, Datum(name, operation, accuracy, source, same_as=given.get("same_as")))


def _add_room(session: Session, given: Typed) -> Outcome:
    add_room(session, given.get("code", ""), given.get("name", ""))
    return None


_LIMITS = {
    "west": Phrase("West limit"),
    "south": Phrase("South limit"),
    "east": Phrase("East limit"),
    "north": Phrase("North limit"),
}
_CODE, _NAME, _CHART, _DATE = Phrase("Code"), Phrase("Name"), Phrase("Chart"), Phrase("Date")
REGISTERS = {
    "sea-areas": Register(
        Phrase("Sea areas"),
        {"code": _CODE, "name": _NAME, "local_name": Phrase("Name in Japanese"), "parent": Phrase("Within")},
        sea_area_updates.AREA_LAYOUT,
        sea_area_updates.plan_areas,
        sea_area_updates.areas_report,
        lambda session, name: sea_area_updates.edit_area(session, name, None),
        read=sea_area_updates.read_areas,
    ),
    "index-pages": Register(
        Phrase("Index pages"),
        dict(
            page=Phrase("Page"),
            name=_NAME,
            **_LIMITS,
            largest_scale=Phrase("Largest scale"),
            smallest_scale=Phrase("Smallest scale"),
        ),
        index_pages.PAGE_LAYOUT,
        index_pages.plan_pages,
        lambda session: index_pages.pages_report(list(index_pages.load_pages(session).values())),
        lambda session, code: index_pages.edit_page(session, code, None),
    ),
    "places": Register(
        Phrase("Places"),
        {
            "name": _NAME,
            "kanji": Phrase("Name in Japanese"),
            "kind": Phrase("Kind"),
            "lat": Phrase("Latitude"),
            "lon": Phrase("Longitude"),
        },
        PLACE_LAYOUT,
        plan_places,
        _places_report,
        remove_place,
    ),
    "surveys": Register(
        Phrase("Surveys"),
        dict(
            id=_CODE,
            title=Phrase("Title"),
            kind=Phrase("Kind (bathymetric, geomagnetic or seismic)"),
            start=Phrase("Start"),
            end=Phrase("End"),
            vessel=Phrase("Vessel"),
            scale=Phrase("Scale"),
            datum=Phrase("Datum"),
            **_LIMITS,
        ),
        SURVEY_LAYOUT,
        plan_surveys,
        surveys_report,
        plan_removal,
        read=read_surveys,
    ),
    "datums": Register(
        Phrase("Datums"),
        {
            "name": _NAME,
            "same_as": Phrase("Same as (a name or an EPSG code)"),
            "ellipsoid": Phrase("Ellipsoid"),
            "shift": Phrase("Shift X, Y, Z in metres"),
            "accuracy": Phrase("Accuracy in metres"),
            "source": Phrase("Source"),
        },
        report=datums_report,
        remove=remove_datum,
        add=_add_datum,
    ),
    "past-notices": Register(
        Phrase("Past notices"),
        {"notice": Phrase("Notice"), "chart": _CHART, "date": _DATE, "title": Phrase("Subject")},
        PAST_CORRECTIONS,
        post_past_corrections,
        role="editor",
    ),
    "stock": Register(
        Phrase("Opening stock and movements"),
        {
            "chart": _CHART,
            "quantity": Phrase("Opening copies"),
            "date": _DATE,
            "cost": Phrase("Cost of one copy"),
            "room": Phrase("Room"),
        },
        replace(MOVEMENT_LAYOUT, required=[("chart", "date", "quantity")]),
        post_movements,
    ),
    "prices": Register(
        Phrase("Prices"),
        {"chart": _CHART, "price": Phrase("Price"), "date": Phrase("First day")},
        PRICE_LAYOUT,
        post_prices,
        lambda session: prices_report(session, None),
    ),
    "recipients": Register(
        Phrase("Recipients"),
        {"code": _CODE, "name": _NAME, "contact": Phrase("Contact")},
        RECIPIENT_LAYOUT,
        plan_recipients,
        recipients_report,
    ),
    "rooms": Register(
        Phrase("Stock rooms"), {"code": _CODE, "name": _NAME}, report=rooms_report, add=_add_room
    ),
}
