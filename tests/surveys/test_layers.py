"""Surveys from a GIS's own files."""

import numpy as np
import pytest
import shapely
from pyogrio.raw import write

from support import zipped


@pytest.mark.parametrize(("name", "driver"), [("s.gpkg", "GPKG"), ("s.shp", "ESRI Shapefile")])
def test_a_track_in_a_layer_on_an_old_datum_is_shifted(office, name, driver):
    # On the Tokyo datum the track is south of the chart; on WGS 84 it lies 12" further north.
    office.load("number,edition_date,west,south,east,north\n1,2000-01-01,139,35,140,36")
    track = np.array([shapely.LineString([(139.2, 34.999), (139.4, 34.999)]).wkb], object)
    cells = [np.array([text], object) for text in ("S1", "bathymetric", "2020")]
    path = office.folder / name
    write(
        str(path),
        track,
        cells,
        ["id", "kind", "end"],
        driver=driver,
        geometry_type="LineString",
        crs="EPSG:4301",
    )
    if driver != "GPKG":
        assert "Zip its parts" in office.run("survey import", path, status=1).err
        path = office.write(
            "s.zip", zipped({part.name: part.read_bytes() for part in office.folder.glob("s.*")})
        )
    office.run("survey import", path)
    assert [(each["number"], each["surveys"]) for each in office.json("survey outdated")["charts"]] == [
        ("1", ["S1"])
    ]
