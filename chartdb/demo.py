"""The demonstration office, built from seeds/demo. Everything in it is made up."""

from sqlalchemy import select

from chartdb.charts.area_updates import plan_areas, read_areas
from chartdb.charts.files.reading import read_catalogue
from chartdb.charts.lookup import Lookup
from chartdb.charts.models import Chart
from chartdb.charts.updating import plan_update
from chartdb.db.base import read_setting, write_setting
from chartdb.db.database import Database
from chartdb.db.migrations import rebuild, upgrade
from chartdb.errors import ChartdbError
from chartdb.formats.source import Source, read_source
from chartdb.formats.tables import ReadOptions
from chartdb.notices.extraction import Extraction, extract
from chartdb.notices.files import read_notices
from chartdb.resources import SEEDS

_MARK = "demonstration"


def seed(name: str) -> Source:
    return Source(name, read_source(SEEDS / "demo" / name).content)


def build_demo(database: Database) -> Extraction:
    """Build the office anew, and run the main job on it."""
    batch = read_catalogue([seed("charts.csv")], ReadOptions())
    upgrade(database)
    _refuse_a_real_office(database, {entry.number for entry in batch.entries})
    rebuild(database)
    with database.writing("demo") as session:
        write_setting(session, _MARK, "yes")
        plan_areas(session, read_areas(seed("areas.csv"), ReadOptions())).apply(
            session, "area import areas.csv"
        )
        plan_update(session, batch).apply(session, "import charts.csv")
        return extract(Lookup(session), read_notices(seed("notices.geojson"), ReadOptions())[0])


def _refuse_a_real_office(database: Database, made_up: set[str]) -> None:
    with database.reading() as session:
        numbers = set(session.scalars(select(Chart.number)))
        own = numbers - made_up if read_setting(session, _MARK) else numbers
    if own:
        raise ChartdbError(
            f"{database.name} holds charts of your own, such as {min(own)}, which the demonstration would "
            "replace. Give it a new database: chartdb demo --db demo.sqlite"
        )
