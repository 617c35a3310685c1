"""What a datum's name means: by the office's own table, then the built-in one, then the EPSG register."""

import json
from dataclasses import asdict, replace
from functools import cache
from typing import Any

from sqlalchemy import insert, select
from sqlalchemy.orm import Session

from chartdb.charts.models import OfficeDatum
from chartdb.errors import ChartdbError, NotFoundError
from chartdb.geo.datums import WGS84, Datum, Ellipsoid, Region, helmert_operation
from chartdb.resources import SEEDS
from chartdb.text import squash


def datum_key(name: str) -> str:
    return squash(name).removesuffix("datum") or squash(name) or name


class Datums:
    """With no session there are only the built-in and EPSG datums."""

    def __init__(self, session: Session | None = None) -> None:
        self.own = load_datums(session) if session else {}
        self._found: dict[str, Datum | None] = {}
        self._from_epsg: dict[str, Datum] = {}

    def find(self, name: str | None) -> Datum | None:
        """A blank name means WGS 84."""
        if not name or not name.strip():
            return WGS84
        if name not in self._found:
            self._found[name] = self._resolve(name, ())
        return self._found[name]

    def of_chart(self, name: str | None) -> Datum:
        """A name that means nothing known is a datum whose shift is undetermined."""
        return self.find(name) or Datum(name or "")

    def require(self, name: str | None) -> Datum:
        if datum := self.find(name):
            return datum
        raise NotFoundError(
            f"The datum {name} is unknown. See `chartdb datum list`, or give an EPSG name or code."
        )

    def pin(self, session: Session) -> None:
        """Store the EPSG datums met so far, so that a later pyproj cannot choose another operation."""
        for key, datum in self._from_epsg.items():
            if key not in self.own and datum.is_determined:
                store_datum(session, datum)
                self.own[key] = datum

    def _resolve(self, name: str, passed: tuple[str, ...]) -> Datum | None:
        key = datum_key(name)
        if key in passed:
            raise ChartdbError(f"The datum {name} would be defined by itself.")
        datum = self.own.get(key) or built_in().get(key) or self._in_epsg(name)
        if datum is None or datum.same_as is None:
            return datum
        base = self._resolve(datum.same_as, (*passed, key))
        if base is None or not any(datum.correction_arcsec):
            return base
        lat, lon = (
            mine + its for mine, its in zip(datum.correction_arcsec, base.correction_arcsec, strict=True)
        )
        return replace(datum, operation=base.operation, regions=base.regions, correction_arcsec=(lat, lon))

    def _in_epsg(self, name: str) -> Datum | None:
        from chartdb.geo.epsg import epsg_datum, epsg_name

        if (proper := epsg_name(name)) is None:
            return None
        if datum_key(proper) != datum_key(name):
            return Datum(name, same_as=proper)
        return self._from_epsg.setdefault(datum_key(proper), epsg_datum(proper))


@cache
def built_in() -> dict[str, Datum]:
    """Each alias is a datum that is the same as another, so it follows a change of that one."""
    datums: dict[str, Datum] = {}
    for given in json.loads((SEEDS / "datums.json").read_text("utf-8")):
        aliases = [Datum(alias, same_as=given["name"]) for alias in given.pop("aliases")]
        if "ellipsoid" in given:
            given["operation"] = helmert_operation(
                Ellipsoid(*given.pop("ellipsoid")), given.pop("translation_m")
            )
        datums |= {datum_key(datum.name): datum for datum in (_datum(given), *aliases)}
    return datums


def load_datums(session: Session) -> dict[str, Datum]:
    rows = session.connection().execute(select(OfficeDatum.__table__)).mappings()
    return {row["key"]: _datum({name: row[name] for name in row if name != "key"}) for row in rows}


def store_datum(session: Session, datum: Datum) -> None:
    session.connection().execute(insert(OfficeDatum), {"key": datum_key(datum.name), **asdict(datum)})


def _datum(fields: dict[str, Any]) -> Datum:
    plain: dict[str, Any] = {name: tuple(v) if isinstance(v, list) else v for name, v in fields.items()}
    plain["regions"] = tuple(Region(tuple(area), *rest) for area, *rest in fields.get("regions") or ())
    return Datum(**plain)
