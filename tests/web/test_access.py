"""Every route, as every role and as nobody. A new route fails here until its rule is written down."""

import re

import pytest
from fastapi import APIRouter

from chartdb.web.app import routes, rule_of
from web_support import assert_accessible

EVERYONE = {None, "editor", "clerk", "admin", "auditor"}
ALLOWED = {
    "anyone": EVERYONE,
    "reader": EVERYONE,
    "member": EVERYONE - {None},
    "editor": {"editor", "admin"},
    "clerk": {"clerk", "admin"},
    "auditor": {"auditor", "clerk", "admin"},
    "admin": {"admin"},
}
RULES = {
    "reader": """
        GET /voyage, POST /voyage, POST /api/route, POST /api/holdings,
        GET /api/find, POST /api/extract, GET /api/charts, GET /api/charts/{number:path}, GET /api/notices,
        GET /api/notices/{id:path}, GET /api/openapi.json, GET /api/docs, GET /ogc/, GET /ogc,
        GET /ogc/conformance, GET /ogc/collections, GET /ogc/collections/charts,
        GET /ogc/collections/charts/items, GET /ogc/collections/charts/items/{id}, GET /, POST /desk/answer,
        POST /desk/shapes,
        POST /desk/extraction.{format}, GET /desk/outlines, GET /desk/coast/{level}/{column}/{row}.svg,
        GET /notices/weekly, GET /notices/weekly/{week}.{format}, GET /notices/cumulative,
        GET /notices/cumulative.{format}, GET /notices/in-force, GET /notices/in-force.{format},
        GET /notices, GET /notices/list.{format}, GET /notices/{id}, GET /charts,
        GET /catalogue/list.{format}, GET /catalogue/chart, GET /charts/{number:path},
        GET /catalogue/information.{format}, GET /catalogue/export.{format}, GET /catalogue/losses.{format},
        GET /reports, GET /reports/catalogue, GET /reports/{name}.{format}, GET /notices/{id}/notice.{format},
        GET /notices/corrections, GET /notices/corrections.{format}, GET /notices/feed.atom,
        GET /notices/{id}/tracing.pdf, GET /notices/{id}/blocks/{serial}
        GET /variation, GET /variation/roses.{format}, GET /api/variation, GET /api/variation/charts
        GET /surveys, GET /surveys/outdated.{format}, GET /surveys/footprints, GET /api/surveys,
        GET /api/surveys/outdated
    """,
    "editor": """
        POST /api/notices, POST /api/notices/{id}/verify, POST /api/notices/{id}/publish,
        GET /notices/proof, GET /notices/proof.{format}, POST /notices/weekly, GET /notices/new,
        POST /notices, POST /notices/{id}/edit,
        POST /notices/{id}/charts, POST /notices/{id}/verify, POST /notices/{id}/publish,
        POST /notices/{id}/discard, POST /surveys, POST /api/surveys/decisions
    """,
    "clerk": """
        POST /api/stock/productions, POST /api/stock/issues, GET /catalogue/chart/{name},
        POST /catalogue/chart/{name}, POST /catalogue/history/{id}, GET /catalogue/upload,
        POST /catalogue/upload, GET /catalogue/preview, GET /catalogue/preview/{part}.{format},
        POST /catalogue/preview, POST /stock/entries/{kind}, POST /stock/price, POST /stock/reversal,
        POST /stock/recipients, POST /stock/owed, GET /stock/audit, POST /stock/audit,
        POST /stock/audit/confirm, POST /stock/orders, POST /stock/orders/{id}, POST /stock/lists,
        POST /stock/counts, POST /office/close, POST /variation
    """,
    "auditor": """
        GET /api/stock/balances, GET /catalogue/history, GET /catalogue/history.{format},
        GET /catalogue/history/{id}, GET /stock, GET /stock/movements, GET /stock/recipients,
        GET /stock/recipients.{format}, GET /stock/owed, GET /stock/lists, GET /stock/ledger,
        GET /stock/ledger.{format}, GET /stock/balances.{format}, GET /stock/prices.{format},
        GET /stock/owed.{format}, GET /stock/obsolete.{format}, GET /stock/recall.{format},
        GET /stock/reprint.{format}, GET /stock/count-sheet.{format}, GET /stock/orders,
        GET /stock/orders/{id}, GET /stock/orders/{id}/{delivery}.{format},
        GET /stock/recalls/{id}.{format}, GET /stock/counts, GET /stock/counts.{format},
        GET /stock/statement.{format}, GET /office/check, GET /api/editions/plan
    """,
    "anyone": """
        GET /login, POST /login, GET /setup, POST /setup
    """,
    "member": """
        POST /logout, GET /account, POST /account/password, POST /account/tokens, POST /account/revoke,
        GET /today, GET /office, GET /office/{name}, GET /office/{name}.{format}, POST /office/{name},
        GET /editions, GET /editions/plan.{format}, GET /editions/limits
    """,
    "admin": """
        GET /users, POST /users, GET /office/backup, POST /office/reindex, POST /office/settings
    """,
}


def address_of(route):
    return re.sub(r"\{[^}]+\}", "0", route.path)


def is_turned_away(response):
    return response.status_code in (401, 403) or response.headers.get("location", "").startswith("/login")


def test_each_route_has_the_rule_that_is_written_down():
    written = {
        name.strip(): rule
        for rule, names in RULES.items()
        for name in re.split("[,\n]", names)
        if name.strip()
    }
    assert {f"{min(route.methods)} {route.path}": rule_of(route) for route in routes()} == written


def test_a_route_with_no_rule_keeps_the_server_from_starting():
    router = APIRouter()
    router.get("/open")(lambda: "")
    with pytest.raises(TypeError, match="needs one rule"):
        rule_of(router.routes[0])


@pytest.mark.parametrize("is_private", [False, True])
def test_every_route_admits_just_the_roles_of_its_rule(serve, office, is_private):
    site = serve(office, is_private=is_private)
    # Logging out comes last, and these two answer a wrong password with a 401 of their own.
    in_order = sorted(routes(), key=lambda route: route.path == "/logout")
    checks_a_password = {("POST", "/login"), ("POST", "/account/password")}
    for role in [None] if is_private else sorted(EVERYONE, key=str):
        client = site.client(role)
        csrf = re.search(r'name="csrf" value="(\w+)"', client.get("/login").text)[1]
        for route in in_order:
            method, rule = min(route.methods), rule_of(route)
            allowed = role in ALLOWED["member" if is_private and rule == "reader" else rule]
            query = "?format=none" * route.path.startswith("/reports/")
            response = client.request(method, address_of(route) + query, headers={"X-CSRF-Token": csrf})
            assert response.status_code < 500, (role, route.path)
            if not (allowed and (method, route.path) in checks_a_password):
                assert is_turned_away(response) != allowed, (role, method, route.path)
            if allowed and method == "POST" and rule != "reader" and route.path != "/logout":
                assert client.post(address_of(route)).status_code == 403, (
                    f"{route.path} takes a form with no token"
                )


def test_the_books_download_in_the_readers_language(site, visit):
    page = visit(site, locale="ja-JP")
    page.goto("/reports")
    assert_accessible(page)
    with page.expect_download() as download:
        page.get_by_role("button", name="HTML").click()
    assert "海図目録" in download.value.path().read_text("utf-8")
    for name in ("gazetteer", "datum-notes", "control-points"):
        assert site.client().get(f"/reports/{name}.xlsx").content.startswith(b"PK")
    assert site.client().get("/reports/catalogue?page=99").status_code == 404
