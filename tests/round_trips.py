"""What the tests of the catalogue's formats share."""

from chartdb.charts.store import load_charts
from chartdb.db.database import Database


def charts_of(office):
    with Database(office.db) as database, database.reading() as session:
        return load_charts(session)


def exported(office, name, *options):
    office.run("export --out", name, *options)
    return (office.folder / name).read_bytes()
