"""Building the demonstration office, and running the main job on it."""

import json
from datetime import date, timedelta
from itertools import groupby
from operator import itemgetter
from typing import Any

from sqlalchemy import select
from sqlalchemy.orm import Session

from chartdb.charts.areas.sea_area_updates import plan_areas, read_areas
from chartdb.charts.files.reading import read_catalogue
from chartdb.charts.maintenance.update_plan import plan_update
from chartdb.charts.models import Chart
from chartdb.charts.retrieval.lookup import Lookup
from chartdb.db.base import read_setting, write_setting
from chartdb.db.database import Database
from chartdb.db.migrations import erase, migrate, migrating
from chartdb.db.settings import change_setting
from chartdb.errors import ChartdbError
from chartdb.formats.source import Source, read_source
from chartdb.formats.tables import ReadOptions, read_tables
from chartdb.notices.extraction.finding import Extraction, extract
from chartdb.notices.files.context import Reading
from chartdb.notices.files.reading import read_notices
from chartdb.notices.reader import read_text
from chartdb.notices.register import workflow
from chartdb.notices.weekly.publishing import publish_issue
from chartdb.office.demo.stock import stock_the_shelves
from chartdb.places.importing import PLACE_LAYOUT, plan_places
from chartdb.resources import SEEDS
from chartdb.surveys.importing import plan_surveys, read_surveys

_MARK = "demonstration"
_AS_SAVED = ReadOptions()


def seed(name: str) -> Source:
    return Source(name, read_source(SEEDS / "demo" / name).content)


def build_demo(database: Database) -> Extraction:
    """Build the office anew, and run the main job on it: a pasted notice first, then one of each shape."""
    batch = read_catalogue([seed("charts.csv")], _AS_SAVED)
    with migrating(database, "demo") as session:
        migrate(session)
        _refuse_a_real_office(database, session, {entry.number for entry in batch.entries})
        erase(session)
        migrate(session)
        write_setting(session, _MARK, "yes")
        change_setting(session, "office-name", "Demonstration Office (not for navigation)")
        change_setting(session, "office-name-ja", "見本水路部（航海には使用できません）")
        plan_areas(session, read_areas(seed("areas.csv"), _AS_SAVED)).apply(session, "area import areas.csv")
        plan_update(session, batch).apply(session, "import charts.csv")
        places = read_tables(seed("places.csv"), PLACE_LAYOUT)
        plan_places(session, places).apply(session, "gazetteer import places.csv")
        surveys = read_surveys(seed("surveys.geojson"), _AS_SAVED)
        plan_surveys(session, surveys).apply(session, "survey import surveys.geojson")
        _publish_notices(session)
        stock_the_shelves(session)
        pasted = read_text(seed("notice.txt").content.decode(), "Pasted text: wreck off Yokohama")
        return extract(
            Lookup(session), [pasted, *read_notices([seed("notices.geojson")], Reading(_AS_SAVED))]
        )


def _publish_notices(session: Session) -> None:
    """Some weeks of notices that end today, each past week with its issue."""
    numbers: list[str | None] = []
    for weeks_ago, week in groupby(json.loads(seed("register.json").content), itemgetter("weeks_ago")):
        day = date.today() - timedelta(weeks=weeks_ago)
        for given in week:
            references: Any = {"refers to": [numbers[given["refers_to"] - 1]]} if "refers_to" in given else {}
            expires, follow_up = (
                day + timedelta(weeks=given[key]) if key in given else None
                for key in ("expires_in_weeks", "follow_up_in_weeks")
            )
            details = workflow.Details(
                given["title"], given.get("kind", "permanent"), expires, follow_up, references
            )
            notice = workflow.draft(session, read_text(given["text"]), details)
            for chart, wording in given.get("wordings", {}).items():
                workflow.set_wording(session, notice, chart, None, wording)
            workflow.verify(session, notice)
            workflow.publish(session, notice, day)
            numbers.append(notice.number)
        if weeks_ago:
            publish_issue(session, day)


def _refuse_a_real_office(database: Database, session: Session, made_up: set[str]) -> None:
    numbers = set(session.scalars(select(Chart.number)))
    own = numbers - made_up if read_setting(session, _MARK) else numbers
    if own:
        raise ChartdbError(
            f"{database.name} holds charts of your own, such as {min(own)}, which the demonstration would "
            "replace. Give it a new database: chartdb demo --db demo.sqlite"
        )
