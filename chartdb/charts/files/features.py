"""Catalogue rows as GeoJSON that follows RFC 7946."""

from collections.abc import Iterator, Sequence
from typing import Any

import shapely

from chartdb.charts.datums.names import Datums
from chartdb.charts.datums.outlines import on_wgs84
from chartdb.charts.files.catalogue_rows import USUAL_COLUMNS, CatalogueRow, Cells, columns_for, outline_cells
from chartdb.formats.geojson import outline_from_geojson
from chartdb.geo.outlines import Outline
from chartdb.geo.plane import folded, with_short_edges
from chartdb.progress import tracked
from chartdb.rendering.plain import as_json

# A property outlasts a GIS, which would drop a mark on the whole file.
ON_WGS84 = {"geometry_datum": "WGS84"}
# Our exports and /ogc say so where their geometry is on WGS 84. Release 1.0's exports were not.
SAID_OF_GEOMETRY = ("geometry_datum", "datum_state")
# These repeat other fields or mean nothing outside their own system, so passing them over is no loss.
A_GIS_OWN = ("fid", "ogc_fid", "objectid", "shape_leng", "shape_length", "shape_area")
INCIDENTAL_KEYS = ("geometry", "fullChartNumber", "feature id", *SAID_OF_GEOMETRY, "in_force_until")


def as_geojson(rows: Sequence[CatalogueRow], datums: Datums) -> str:
    """A feature on each line."""
    lines = [
        as_json({"type": "Feature", "properties": properties, "geometry": geometry}, indent=None).rstrip()
        for properties, geometry in features_of_rows(rows, datums)
    ]
    return '{"type": "FeatureCollection", "features": [\n' + ",\n".join(lines) + "\n]}\n"


def features_of_rows(
    rows: Sequence[CatalogueRow], datums: Datums
) -> Iterator[tuple[Cells, dict[str, Any] | None]]:
    """Properties, and a geometry on WGS 84. `outline` has the printed limits, if they differ."""
    columns = columns_for([row.cells for row in rows], USUAL_COLUMNS)
    for cells, outline in tracked(rows, "Writing features"):
        properties = {name: cells.get(name) for name in columns}
        datum = datums.of_chart(cells.get("datum"))
        geometry = geometry_of(on_wgs84(outline, datum)) if outline else None
        properties |= ON_WGS84 if outline and datum.state == "apply shift" else {}
        if outline and outline_from_geojson(geometry) != outline:
            properties |= {name: cell for name, cell in outline_cells(outline).items() if cell}
        yield properties, geometry


def geometry_of(outline: Outline) -> dict[str, Any]:
    """Valid polygons within ±180°, whose outer rings run anticlockwise."""
    polygons = [
        [with_short_edges([(x, y) for x, y in ring.coords]) for ring in shapely.get_rings(polygon)]
        for polygon in shapely.get_parts(shapely.orient_polygons(folded(outline.geometry())))
    ]
    parts = [[[list(vertex) for vertex in ring] for ring in rings] for rings in polygons]
    if len(parts) == 1:
        return {"type": "Polygon", "coordinates": parts[0]}
    return {"type": "MultiPolygon", "coordinates": parts}
