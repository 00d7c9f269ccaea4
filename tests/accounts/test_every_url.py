"""Every route, as each role and as nobody. A new route fails here until its access is stated."""

import re

import pytest
from django.test import Client
from django.urls import get_resolver

from screening.accounts.models import Role
from tests.support.data import api_for, body, person, signed_in
from tests.support.roles import ADMINS, EVERYONE, NATIONAL, OWNER, PUBLIC, REVIEWERS, SURVEYORS
from tests.support.world import LATER_APPS, SECRET, make_world

# Routes, who may GET them, and which object of the world fills the route's ID.
ACCESS = {
    "healthz": PUBLIC,
    "language/": PUBLIC,
    "sign-in/": PUBLIC,
    "sign-in/code/": PUBLIC,
    "sign-in/provider/": PUBLIC,
    "sign-in/provider/return/": PUBLIC,
    "sign-out/": PUBLIC,
    "password/forgot/": PUBLIC,
    "password/set/<uidb64>/<token>/": PUBLIC,
    "field/service-worker.js": PUBLIC,
    "field/manifest.json": PUBLIC,
    "root-worker.js": PUBLIC,
    "api/v1/schema/": PUBLIC,
    "api/v1/docs/": PUBLIC,
    "": EVERYONE,
    "progress/": EVERYONE,
    "changes/": EVERYONE,
    "form.pdf": EVERYONE,
    "account/": EVERYONE,
    "account/two-step/": EVERYONE,
    "password/change/": EVERYONE,
    "buildings/": EVERYONE,
    "schools/": EVERYONE,
    "<name>/export/": EVERYONE,
    "map/": EVERYONE,
    "map/data/": EVERYONE,
    "jobs/": EVERYONE,
    "buildings/<pk>/": (EVERYONE, "building"),
    "buildings/<pk>/evidence/": (EVERYONE, "building"),
    "buildings/<pk>/history/": (EVERYONE, "building"),
    "buildings/<pk>/scores/<score_id>/": (EVERYONE, "building"),
    "buildings/<pk>/report.pdf": (EVERYONE, "building"),
    "buildings/<pk>/photos/<sha256>": (EVERYONE, "building"),
    "buildings/<pk>/decide/": (EVERYONE, "building"),
    "schools/<pk>/": (EVERYONE, "school"),
    "field/": SURVEYORS,
    "field/setup.json": SURVEYORS,
    "field/rules.json": SURVEYORS,
    "field/schools.json": SURVEYORS,
    "upload/<kind>/": SURVEYORS,
    "upload/<kind>/template/": SURVEYORS,
    "xlsform.zip": SURVEYORS,
    "uploads/<pk>/": (OWNER, "upload"),
    "uploads/<pk>/refused/": (OWNER, "upload"),
    "exports/<pk>/": (OWNER, "export"),
    "jobs/<pk>/": (OWNER, "export"),
    "review/": REVIEWERS,
    "log/": REVIEWERS,
    "system/": NATIONAL,
    "rules/": ADMINS,
    "hazard/": NATIONAL,
    "rules/new-area/": NATIONAL,
    "schools/assign/": ADMINS,
    "people/": ADMINS,
    "people/new/": ADMINS,
    "people/<pk>/": (ADMINS, "person"),
    "api/v1/score/": EVERYONE,
    "api/v1/changes/": EVERYONE,
    "api/v1/buildings/": EVERYONE,
    "api/v1/buildings/export/": EVERYONE,
    "api/v1/buildings/<id>/": (EVERYONE, "building"),
    "api/v1/buildings/<id>/report/": (EVERYONE, "building"),
    "api/v1/surveys/": EVERYONE,
    "api/v1/surveys/<id>/": (EVERYONE, "building"),
    "api/v1/surveys/<id>/revisions/": (EVERYONE, "building"),
    "api/v1/surveys/<id>/photos/<sha256>/": (EVERYONE, "building"),
    "api/v1/surveys/<id>/review/": (EVERYONE, "building"),
    "api/v1/surveys/<id>/choice/": (EVERYONE, "building"),
    "api/v1/schools/": EVERYONE,
    "api/v1/schools/export/": EVERYONE,
    "api/v1/schools/<id>/": (EVERYONE, "school"),
    "api/v1/districts/": EVERYONE,
    "api/v1/log/": REVIEWERS,
    "api/v1/imports/<kind>/": EVERYONE,
    "api/v1/xlsform/": SURVEYORS,
    "api/v1/jobs/<id>/": (OWNER, "export"),
    "api/v1/jobs/<id>/cancel/": (OWNER, "export"),
    "api/v1/jobs/<id>/retry/": (OWNER, "export"),
    **{route: access for app in LATER_APPS for route, access in app.ACCESS.items()},
}
QUERIES = {"map/data/": "?west=79&east=82&south=5&north=10"}


def routes(patterns=None, prefix=""):
    for pattern in get_resolver().url_patterns if patterns is None else patterns:
        text = re.sub(r"\(\?P(<\w+>)[^)]*\)", r"\1", str(pattern.pattern).strip("^$"))
        route = prefix + re.sub(r"<\w+:", "<", text)
        yield from (
            routes(pattern.url_patterns, route) if hasattr(pattern, "url_patterns") else [route]
        )


def rule(route):
    return ACCESS[route] if isinstance(ACCESS[route], tuple) else (ACCESS[route], None)


def address(route, world):
    values = {"kind": "surveys", "name": "buildings", "uidb64": "x", "token": "x"} | world
    values["pk"] = values["id"] = world.get(rule(route)[1])
    return (
        "/" + re.sub(r"<(\w+)>", lambda name: str(values[name[1]]), route) + QUERIES.get(route, "")
    )


def visit(clients, route, world):
    """A GET or, on a route that takes none, an empty POST."""
    client, url = clients[route.startswith("api/")], address(route, world)
    response = client.get(url)
    return client.post(url) if response.status_code == 405 else response


def test_every_route_has_its_access_stated():
    assert set(routes()) == set(ACCESS)


def test_nobody_gets_anything_but_the_public_routes(db):
    world = make_world("Kandy")
    for route in ACCESS:
        response = visit((Client(), Client()), route, world)
        turned_away = response.status_code == 401 or "/sign-in/?next=" in response.get(
            "Location", ""
        )
        assert turned_away == (rule(route)[0] != PUBLIC), route
        assert response.status_code < 500, route


@pytest.mark.parametrize("role", Role)
def test_each_role_gets_its_routes_and_nothing_from_another_district(db, role):
    near, far = make_world("Kandy"), make_world("Galle", SECRET)
    user = person(role.value, provinces=["Central"])
    clients = signed_in(user), api_for(user)
    for route in (route for route in ACCESS if rule(route)[0] != PUBLIC):
        allowed, target = rule(route)
        response = visit(clients, route, near)
        expected = (200, 202, 302, 400) if allowed != OWNER and role in allowed else (403, 404)
        assert response.status_code in expected, route
        assert SECRET.lower().encode() not in body(response).lower(), route
        if target:
            assert visit(clients, route, far).status_code in (403, 404), route
    totals = clients[1].get("/api/v1/districts/").json()["totals"]
    assert (totals["buildings"], totals["schools"]) == (1, 1)


def test_the_owner_reaches_what_others_cannot(db):
    world = make_world("Galle", SECRET)
    clients = signed_in(world["owner"]), api_for(world["owner"])
    for route in (route for route in ACCESS if rule(route)[0] == OWNER):
        assert visit(clients, route, world).status_code in (200, 202), route
    assert SECRET.encode() in body(visit(clients, "exports/<pk>/", world))
