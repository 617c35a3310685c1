"""How to read an uploaded file, as the user has chosen in its preview."""

from dataclasses import dataclass, replace
from typing import Annotated, Literal

from fastapi import Depends, Request

from chartdb.errors import ChartdbError, UsageError
from chartdb.formats.geojson import features_of, read_json
from chartdb.formats.kinds import Kind
from chartdb.formats.source import Source
from chartdb.formats.tables import Layout, ReadOptions, headings_of
from chartdb.rendering.language import translate

_MOST_COLUMNS = 80


@dataclass
class Loading:
    """The options as typed. They travel in the preview's address, so they can be changed there."""

    upload: str = ""
    whole: str = ""
    skip_invalid: str = ""
    encoding: str = ""
    sheet: str = ""
    date_order: Literal["", "dmy", "mdy"] = ""
    mapping: str = ""
    ignore: str = ""
    datum: str = ""
    geometry: Literal["", "wgs84", "chart"] = ""

    @property
    def options(self) -> ReadOptions:
        return ReadOptions(
            self._columns(),
            self.encoding.strip() or None,
            self.sheet or None,
            self.date_order or None,
            [*filter(None, map(str.strip, self.ignore.splitlines()))],
            self.datum.strip() or None,
            self.geometry or None,
        )

    def columns(self, source: Source, layout: Layout) -> list[tuple[str, str | None, str | None]]:
        """Each heading, with the field that it would have by itself, and the user's choice."""
        try:
            options = self.options
            if source.kind is Kind.GEOJSON:
                features = features_of(read_json(source, options.encoding), source.name)
                headings = list(dict.fromkeys(key for given, _ in features for key in given))
            else:
                headings = list(headings_of(source, layout, options))
        except ChartdbError:
            return []
        found = {
            headings[at]: field for field, columns in layout.locate(headings, {}).items() for at in columns
        }
        chosen = {heading: field for field, heading in options.mapping.items()} | dict.fromkeys(
            options.ignore, "-"
        )
        return [
            (each, found.get(each), chosen.get(each))
            for each in dict.fromkeys(headings[:_MOST_COLUMNS])
            if each
        ]

    def _columns(self) -> dict[str, str]:
        columns = {}
        for line in filter(str.strip, self.mapping.splitlines()):
            field, _, column = map(str.strip, line.partition("="))
            if not field or not column or field in columns:
                raise UsageError(translate("“{line}”: name each field once, like number=ChartNo.", line=line))
            columns[field] = column
        return columns


def _with_drop_downs(request: Request, loading: Annotated[Loading, Depends()]) -> Loading:
    chosen = {
        name.removeprefix("column:"): field
        for name, field in request.query_params.items()
        if name.startswith("column:")
    }
    if not chosen:
        return loading
    mapping = "\n".join(
        f"{field}={' '.join(heading.split())}" for heading, field in chosen.items() if field not in ("", "-")
    )
    return replace(
        loading,
        mapping=mapping,
        ignore="\n".join(" ".join(heading.split()) for heading, field in chosen.items() if field == "-"),
    )


Options = Annotated[Loading, Depends(_with_drop_downs)]
