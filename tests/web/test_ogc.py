import pytest
import shapely
from owslib.ogcapi.features import Features

from chartdb.web.ogc import routes, schemas
from support import box, feature

ITEMS = "/ogc/collections/charts/items"
CATALOGUE = """number,plan,title,scale,datum,edition,edition_date,west,south,east,north
1,,Across,500000,,1,2010-01-01,170,-10,-170,10
1,A,Plan,5000,,1,2010-01-01,-175,0,-174,1
2,,Old,50000,,1,2000-01-01,10,10,11,11
3/B,,No outline,50000,,,,,,,
4,,Shifted,50000,Tokyo,1,2001-01-01,139,35,140,36
5,,Polar,900000,,1,2001-01-01,20,80,30,90
"""


@pytest.fixture
def served(office, serve):
    office.load(CATALOGUE)
    office.load(f"{CATALOGUE.split()[0]}\n2,,New,50000,,2,2015-06-01,10,10,12,12\n")
    office.load([feature("6", [(50, 0), (52, 0), (50, 2)], title="Triangle")])
    return serve(office)


def titles(collection):
    return [each["properties"]["title"] for each in collection["features"]]


def test_owslib_reads_the_collection_across_180_too(served):
    service = Features(f"{served.url}/ogc")
    assert [name.rpartition("/")[2] for name in service.conformance()["conformsTo"]] == ["core", "geojson"]
    assert service.feature_collections() == ["charts"]
    assert ITEMS in service.api()["paths"]
    assert service.collection("charts")["extent"]["spatial"]["bbox"] == [[10, -10, -170, 90]]
    across = service.collection_items("charts", bbox=[179, -1, -174.5, 1])
    assert titles(across) == ["Across", "Plan", "No outline"]
    assert [each["id"] for each in across["features"]] == ["1@2010-01-01", "1~A@2010-01-01", "3=2FB"]
    for each in across["features"]:
        item = service.collection_item("charts", each["id"])
        assert [link["rel"] for link in item.pop("links")] == ["self", "collection"]
        assert item == each


def test_outlines_are_exact_on_wgs84_cut_at_180_and_anticlockwise(served):
    features = served.api().get(ITEMS).json()["features"]
    shapes = {
        each["properties"]["title"]: each["geometry"] and shapely.geometry.shape(each["geometry"])
        for each in features
    }
    assert shapes["Across"].equals(shapely.box(170, -10, 180, 10) | shapely.box(-180, -10, -170, 10))
    assert shapes["Polar"].equals(shapely.box(20, 80, 30, 90))
    assert shapes["No outline"] is None
    corner = served.office.json("datum convert 35 139 --from Tokyo --to WGS84")
    assert shapes["Shifted"].boundary.distance(shapely.Point(corner["lon"], corner["lat"])) < 1e-8
    assert all(part.exterior.is_ccw for part in shapely.get_parts(list(shapes.values())))


def test_bbox_and_datetime_select_exactly(served):
    api, near_2 = served.api(), "bbox=10,10,11,11&datetime="
    expected = {
        "bbox=51.5,1.5,52,2": [],
        "bbox=51,1,51,1": ["Triangle"],
        "bbox=49,1,50.5,1": ["Triangle"],
        "bbox=12,12,-5,13,13,5&f=json&lang=ja": ["New"],
        "bbox=12.0000000001,12,13,13": [],
        "bbox=-169,-1,169,-1": [],
        f"{near_2}2015-05-31T23:59:60Z": ["Old"],
        f"{near_2}2015-06-01T08:00:00+09:00": ["Old"],
        f"{near_2}2015-06-01t00:00:00z": ["New"],
        f"{near_2}../2015-06-01T00:00:00Z": ["Old", "New"],
        f"{near_2}2015-06-01/": ["New"],
        f"{near_2}1990-01-01/1999-12-31": [],
        f"{near_2}9999-12-31": ["New"],
    }
    for query, wanted in expected.items():
        found = titles(api.get(f"{ITEMS}?{query}").json())
        found.remove("No outline")
        assert found == wanted, query
    refused = (
        "bbox=1,2,3 bbox=0,5,1,4 bbox=0,0,181,1 bbox=nan,0,1,1 bbox=0,0,9,1,1,0 limit=0 limit=x offset=-1"
    )
    refused += (
        " datetime=../.. datetime=2020-02-30 datetime=2021-01-01/2020-01-01 colour=red f=xml limit=1&limit=2"
    )
    for query in refused.split():
        response = api.get(f"{ITEMS}?{query}")
        assert response.status_code == 400, query
        assert query.partition("=")[0] in response.json()["description"]


def test_pages_give_each_feature_once_and_a_large_limit_is_clamped(served, monkeypatch):
    api, seen, address = served.api(), [], f"{ITEMS}?limit={10**30}"
    whole = titles(api.get(ITEMS).json())
    monkeypatch.setattr(routes, "MOST_FEATURES", 3)
    while address:
        response = api.get(address)
        assert response.headers["content-type"] == "application/geo+json"
        page = schemas.FeatureCollection.model_validate(response.json())
        assert (page.numberMatched, page.numberReturned) == (7, min(3, 7 - len(seen)))
        seen += titles(response.json())
        address = next((link.href for link in page.links if link.rel == "next"), None)
    assert seen == whole


def test_two_servers_answer_alike_and_each_sees_a_change_at_once(office, serve):
    servers = [serve(office).api("admin") for _ in range(2)]

    def answers(path, key):
        one, other = (server.get(path).json()[key] for server in servers)
        assert one == other
        return len(one)

    def counts():
        return answers("/api/find?lat=1&lon=1", "charts"), answers(ITEMS, "features")

    assert counts() == (0, 0)
    office.load([feature("7", box(0, 0, 2, 2), title="Fresh")])
    assert counts() == (1, 1)
    servers[0].post("/api/notices", json={"title": "Wreck", "text": "01-00.0N 001-00.0E"})
    assert answers("/api/notices", "notices") == 1
    office.run("chart delete 7")
    assert counts() == (0, 0)
