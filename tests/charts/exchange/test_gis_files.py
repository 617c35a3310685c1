import sqlite3
import sys
from contextlib import closing

import numpy as np
import pytest
import shapely
from pyogrio.raw import write
from pyproj import Transformer
from round_trips import charts_of

from support import zipped

BAY = shapely.box(139.5, 35.1, 140, 35.6)
pytestmark = pytest.mark.filterwarnings("ignore:'crs' was not", "ignore:Normalized/laundered")


def layer(office, name, shape=BAY, crs="EPSG:4326", options=None, **cells):
    cells = cells or {"number": "1", "title": "Bay", "scale": "100000"}
    columns = [np.array([cell], object) for cell in cells.values()]
    path = office.folder / name
    geometry = np.array([shape.wkb], object)
    write(str(path), geometry, columns, list(cells), crs=crs, geometry_type=shape.geom_type, **options or {})
    return path


def base(office):
    return charts_of(office)["1"].editions[-1].panels[0]


def projected(shape, source, target):
    transform = Transformer.from_crs(source, target, always_xy=True).transform
    return shapely.transform(shape, transform, interleaved=False)


@pytest.mark.parametrize("name", ["a.shp", "a.gpkg"])
@pytest.mark.parametrize("crs", ["EPSG:4326", "EPSG:3395", "EPSG:3857", "EPSG:6668"])
def test_a_rectangle_comes_back_from_its_projection(office, name, crs):
    assert "warning" not in office.run("import", layer(office, name, projected(BAY, 4326, crs), crs)).err
    assert base(office).outline.limits == pytest.approx(BAY.bounds)


def test_a_straight_edge_of_a_projection_is_followed(office):
    square = shapely.box(400_000, 3_900_000, 600_000, 4_000_000)
    office.run("import", layer(office, "a.gpkg", square, "EPSG:32654"))
    for northing, found in ((3_999_999, ["1"]), (4_000_001, [])):
        point = projected(shapely.Point(500_000, northing), 32654, 4326)
        assert office.found(f"{point.y:.8f}", f"{point.x:.8f}") == found


@pytest.mark.parametrize(
    ("crs", "square", "inside", "outside"),
    [
        ("EPSG:3832", (3e6, 1e6, 4e6, 2e6), ("12N", "179W"), ("12N", "0E")),
        ("EPSG:3413", (-5e5, -5e5, 5e5, 5e5), ("89N", "10E"), ("70N", "10E")),
    ],
)
def test_a_projected_chart_may_cross_180_or_hold_a_pole(office, crs, square, inside, outside):
    office.run("import", layer(office, "a.gpkg", shapely.box(*square), crs))
    assert (office.found(*inside), office.found(*outside)) == (["1"], [])


@pytest.mark.parametrize("name", ["a.shp", "a.gpkg"])
def test_a_layer_on_tokyo_keeps_its_datum_or_is_shifted(office, name):
    file = layer(office, name, crs="EPSG:4301")
    assert "--datum" in office.run("import", file).err
    assert (base(office).datum, base(office).outline.limits) == ("Tokyo", BAY.bounds)
    office.run("import", layer(office, f"b{name}", crs="EPSG:4301", number="1", datum="WGS84"))
    assert base(office).outline.extent.west == pytest.approx(139.4968, abs=1e-4)


def test_a_system_in_grads_from_paris_is_converted(office):
    shape = projected(shapely.box(-2, 47, -1.9, 47.1), 4326, 27572)
    office.run("import", layer(office, "a.gpkg", shape, "EPSG:27572"))
    assert base(office).outline.extent == pytest.approx((-2, 47, -1.9, 47.1), abs=1e-4)


@pytest.mark.parametrize("name", ["a.shp", "a.gpkg"])
def test_with_no_projection_degrees_are_told_and_metres_refused(office, name):
    assert "No projection is declared" in office.run("import", layer(office, name, crs=None)).err
    metres = layer(office, f"b{name}", shapely.box(4e5, 39e5, 5e5, 40e5), None)
    assert "declares no projection" in office.run("import", metres, status=1).err


def test_a_shapefiles_short_names_and_undeclared_encoding_are_read(office):
    cells = {"chart_number": "1", "title": "東京湾北部", "edition_date": "2020-04", "remarks": "x"}
    file = layer(office, "a.shp", options={"encoding": "cp932"}, **cells)
    (office.folder / "a.cpg").unlink(missing_ok=True)
    told = office.run("import", file, office.folder / "a.prj").err
    assert "--encoding" in told and "remarks" in told
    assert (base(office).title, charts_of(office)["1"].editions[0].name) == ("東京湾北部", "2020-04")


def test_a_zip_accounts_for_its_layers_and_files(office):
    layer(office, "a.shp")
    layer(office, "coast.shp", kind="land")
    files = {f"in/{file.name}": file.read_bytes() for file in office.folder.glob("*.[sdpc][hbrp][pxfjg]")}
    told = office.run("import", office.write("a.zip", zipped(files | {"read.me": "x"}))).err
    assert "coast.shp" in told and "read.me" in told
    del files["in/a.dbf"]
    assert "without its .dbf" in office.run("import", office.write("a.zip", zipped(files)), status=1).err


@pytest.mark.parametrize("part", ["a.shp", "a.dbf", "a.shx", "a.prj", "a.gpkg"])
def test_a_file_cut_short_is_refused(office, part):
    file = layer(office, "a.gpkg" if part == "a.gpkg" else "a.shp")
    content = (office.folder / part).read_bytes()
    office.write(part, content[: len(content) * 4 // 5])
    office.run("import", file, status=1)
    assert not charts_of(office)


def test_a_geopackage_names_its_other_layers_and_runs_nothing(office):
    file = layer(office, "a.gpkg")
    layer(office, "a.gpkg", options={"layer": "coast"}, kind="land")
    assert "no chart numbers: coast" in office.run("import", file).err
    with closing(sqlite3.connect(file)) as database:
        database.execute("CREATE VIRTUAL TABLE words USING fts5(text)")
    assert "computes its table" in office.run("import", file, status=1).err


def test_an_empty_office_can_be_exported(office):
    office.run("export --out a.gpkg")
    assert "holds no charts" in office.run("import a.gpkg", status=1).err


def test_without_the_extra_the_message_says_how_to_install_it(office, monkeypatch):
    files = [layer(office, name) for name in ("a.shp", "a.gpkg")]
    monkeypatch.setitem(sys.modules, "pyogrio", None)
    for words in (("import", files[0]), ("import", files[1]), ("export --out b.gpkg",)):
        assert "pip install 'chartdb[gis]'" in office.run(*words, status=1).err
