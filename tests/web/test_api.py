import json
import random
import re

import pytest

from chartdb.rendering.language import speaking, translate
from chartdb.web.api import schemas
from web_support import assert_accessible

WRECK = "Wreck in 35-27.0N 139-39.0E."
POINT = {"type": "Point", "coordinates": [139.65, 35.45]}
JSON = {"Content-Type": "application/json"}


@pytest.fixture
def small(office, serve):
    office.load("number,title,scale,west,south,east,north\n1,Bay,50000,139,35,140,36\n2/A,Far,9000,1,1,2,2\n")
    office.run("stock recipient add A1 Agent")
    return serve(office)


def described(response, schema, status=200):
    assert response.status_code == status, response.text
    schema.model_validate_json(response.text, strict=True)
    return response.json()


def test_find_and_extract_answer_as_the_commands_do(site):
    api, office = site.api(), site.office
    for query, words in {
        "lat=35.45&lon=139.65": "35.45 139.65",
        "lat=-17&lon=181": "-17 181",
        "position=35N 139E": "35N 139E",
        "lat=35.45&lon=139.65&datum=Tokyo&on=1990-01-01": "35.45 139.65 --datum Tokyo --on 1990-01-01",
    }.items():
        assert described(api.get(f"/api/find?{query}"), schemas.Found) == office.json(f"find {words}")
    office.write("places.csv", "name,lat,lon\nTwin Rock,1,1\nTwin Rock,2,2\nLone Rock,35.45,139.65\n")
    office.run("gazetteer import places.csv")
    assert api.get("/api/find?place=Lone Rock").json() == office.json("find --place 'Lone Rock'")
    twins = api.get("/api/find?place=Twin Rock")
    assert (twins.status_code, len(twins.json()["candidates"])) == (400, 2)
    assert api.get("/api/find?lat=0&lon=0&datum=Tokyo").json()["warnings"]
    expected = office.json("extract", office.write("notice.txt", WRECK))
    assert expected["notices"][0]["charts"]
    assert described(api.post("/api/extract", json={"text": WRECK}), schemas.Extraction) == expected
    assert api.post("/api/extract", content=WRECK).json() == expected
    expected = office.json("extract --datum Tokyo", office.write("notice.geojson", json.dumps(POINT)))
    assert api.post("/api/extract?datum=Tokyo", json=POINT).json() == expected
    assert api.post("/api/extract", json={"geojson": POINT, "datum": "Tokyo"}).json() == expected


def test_charts_come_in_pages_and_only_a_clerk_sees_their_stock(small):
    first = described(small.api().get("/api/charts?limit=1"), schemas.Charts)
    second = small.api().get(first["next"]).json()
    assert (first["total"], second["next"]) == (2, None)
    assert first["charts"] + second["charts"] == small.office.json("list")["charts"]
    assert described(small.api("clerk").get("/api/charts/2%2FA"), schemas.Chart) == small.office.json(
        "show 2/A"
    )
    for role in (None, "editor", "clerk"):
        assert ("on_hand" in small.api(role).get("/api/charts/1").text) == (role == "clerk")


def test_a_notice_is_hidden_from_readers_until_it_is_published(small):
    editor, reader = small.api("editor"), small.api()
    missing = reader.get("/api/notices/1").json()
    draft = described(
        editor.post("/api/notices", json={"title": "Wreck", "text": WRECK}), schemas.Notice, 201
    )
    assert draft == small.office.json("notice show 1")
    assert reader.get("/api/notices/1").json() == missing
    assert reader.get("/api/notices?state=draft").json()["total"] == 0
    assert described(editor.get("/api/notices"), schemas.Notices)["total"] == 1
    assert "verify it first" in editor.post("/api/notices/1/publish").json()["detail"]
    seen = {"version": draft["version"]}
    assert described(editor.post("/api/notices/1/verify", json=seen), schemas.Notice)["state"] == "verified"
    assert editor.post("/api/notices/1/publish", json=seen).status_code == 409
    published = described(editor.post("/api/notices/1/publish"), schemas.Published)
    assert published["charts"] == ["1"]
    assert reader.get(f"/api/notices/{published['number']}").json()["title"] == "Wreck"


def test_a_posting_sent_twice_with_its_key_acts_once(small):
    clerk, issue = small.api("clerk"), {"key": "order 1", "number": "1", "quantity": 3, "to": "A1"}
    run = {"key": "run 1", "number": "1", "quantity": 10}
    described(clerk.post("/api/stock/productions", json=run), schemas.Receipt, 201)
    assert [clerk.post("/api/stock/issues", json=issue).status_code for _ in range(2)] == [201, 200]
    for slip in ({"quantity": 4}, {"key": " "}, {"key": "b", "quantity": 8}, {"key": "c", "quantity": True}):
        assert clerk.post("/api/stock/issues", json=issue | slip).status_code == 400, slip
    balances = described(clerk.get("/api/stock/balances"), schemas.Balances)
    assert balances == small.office.json("stock balance")
    assert balances["balances"][0]["on_hand"] == 7


def test_a_bad_request_is_told_its_cause(small):
    api = small.api()
    for query, cause in {
        "lat=nan&lon=1": "finite",
        "lat=1": "lat and lon",
        "lat=1&lon=1&datun=Tokyo": "datun",
        "lat=1&lon=1&on=86400": "2020-04-03",
    }.items():
        assert cause in described(api.get(f"/api/find?{query}"), schemas.Refusal, 400)["detail"]
    for body, cause in {
        '{"text": "\\ud800"}': "surrogate",
        '{"text": "\\u0000"}': "NUL",
        '{"text": 1}': "text: ",
        '{"type": "Point", "coordinates": [NaN, 1]}': "coordinates.0",
        "[" * 100: "not valid JSON",
        "[" * 100 + "]" * 100: "nested",
        "[" * 100_000: "nesting",
    }.items():
        refused = api.post("/api/extract", content=body, headers=JSON)
        assert cause in described(refused, schemas.Refusal, 400)["detail"]
    assert api.post("/api/extract", data={"text": WRECK}).status_code == 415


ODD_TEXTS = [
    *(
        "",
        " ",
        "1",
        "-1",
        "0",
        "nan",
        "1e999",
        "1e-320",
        "90",
        "9" * 30,
        "9" * 5000,
        "[",
        "*",
        "%",
        "..",
        "²",
        "海",
    ),
    *(
        "0001-01-01",
        "9999-12-31",
        "0001-01-01T00:00:00+23:00",
        "1,1,1,1",
        "1/2026",
        "\x1b",
        "EPSG:4978",
        "Tokyo",
    ),
]
ODD_VALUES = [*ODD_TEXTS, None, True, -1, 0, 2**31, 2**62, 10**400, 1.5, float("nan"), "\0", "\udc00", [], {}]
ODD_VALUES += [["1"], POINT, {"type": "Polygon", "coordinates": [[[0, 0]]]}, {"type": ["Feature"]}]
GOOD = {"lat": 35.5, "lon": 139.5, "id": "1", "number": "1", "text": WRECK, "title": "T", "to": "A1"}


def test_no_parameter_or_body_gives_a_server_error(small, tries=25):
    api, chance = small.api("admin"), random.Random(8)
    description = api.get("/api/openapi.json").json()
    api.post("/api/stock/productions", json={"key": "first", "number": "1", "quantity": 1000})
    statuses = set()
    for path, method, operation in operations_of(description):
        parameters = [each["name"] for each in operation.get("parameters", [])]
        schema = json.dumps(operation.get("requestBody", {}))
        named = re.search(r"schemas/(\w+)", schema)
        keys = list(description["components"]["schemas"][named[1]]["properties"]) if named else []
        keys = ["text", "geojson", "datum"] if path == "/api/extract" else keys
        for attempt in range(tries if parameters or keys else 1):
            good = GOOD | {"key": f"{path} {attempt}", "quantity": 1}
            query, body = (
                {name: good[name] for name in names if name in good} for names in (parameters, keys)
            )
            odd = chance.choice([*parameters, *keys] or ["f"])
            (body if odd in keys else query)[odd] = chance.choice(ODD_VALUES if odd in keys else ODD_TEXTS)
            address = path
            for name in re.findall(r"{(\w+)}", path):
                segment = "".join(f"%{byte:02X}" for byte in query.pop(name).encode())
                address = address.replace(f"{{{name}}}", segment)
            content = json.dumps(body) if keys else None
            response = api.request(method, address, params=query, content=content, headers=JSON)
            assert response.status_code < 500, ascii((address, query, body))[:400]
            assert response.status_code < 400 or response.json()["detail"]
            statuses.add(response.status_code)
    assert statuses >= {200, 201, 400, 404}


def operations_of(description):
    return [(path, *each) for path, methods in description["paths"].items() for each in methods.items()]


def test_the_description_is_true_and_its_page_tries_a_request(small, visit):
    description = small.api().get("/api/openapi.json").json()
    named = set(re.findall(r"#/components/schemas/(\w+)", json.dumps(description)))
    assert named == set(description["components"]["schemas"])
    for path, method, operation in operations_of(description):
        assert "400" in operation["responses"]
        assert "422" not in operation["responses"]
        is_open = small.api().request(method, re.sub("{.*}", "1", path)).status_code != 401
        assert is_open == ({} in operation["security"]), path
        phrases = [
            operation["summary"],
            *(each.get("description") for each in operation.get("parameters", [])),
        ]
        with speaking("ja"):
            assert [each for each in phrases if each and translate(each) == each] == []
    page = visit(small)
    page.goto("/api/docs")
    page.click("#get_chart summary")
    page.fill("#get_chart [name=number]", "2/A")
    page.click("#get_chart button")
    page.wait_for_selector("#get_chart pre:has-text('Far')")
    assert_accessible(page)
