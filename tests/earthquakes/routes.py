"""These routes, for the tests that walk every URL."""

from tests.earthquakes.support import RESTRICTED, declare, inspect, lift
from tests.support.data import api_for, listed, person, picture
from tests.support.roles import ADMINS, EVERYONE, SURVEYORS

_API = "api/v1/earthquakes/"
ACCESS = {
    "field/inspections.json": SURVEYORS,
    "earthquakes/": EVERYONE,
    "earthquakes/openquake.zip": EVERYONE,
    "earthquakes/<earthquake_id>/": EVERYONE,
    "earthquakes/<earthquake_id>/comparison/": EVERYONE,
    "earthquakes/<earthquake_id>/sheet/": SURVEYORS,
    "earthquakes/<earthquake_id>/schools/<pk>/": (EVERYONE, "school"),
    "earthquakes/<earthquake_id>/schools/<pk>/placards.pdf": (EVERYONE, "school"),
    "earthquakes/<earthquake_id>/inspections/<pk>/photos/<sha256>": (EVERYONE, "inspection"),
    _API: EVERYONE,
    _API + "<earthquake_id>/": EVERYONE,
    _API + "<earthquake_id>/shakemap/": ADMINS,
    _API + "<earthquake_id>/comparison/": EVERYONE,
    _API + "<earthquake_id>/board/": EVERYONE,
    _API + "<earthquake_id>/board/export/": EVERYONE,
    _API + "<earthquake_id>/assign/": ADMINS,
    _API + "<earthquake_id>/schools/<id>/": (EVERYONE, "school"),
    _API + "<earthquake_id>/schools/<id>/placards/": (EVERYONE, "school"),
    _API + "<earthquake_id>/inspections/": EVERYONE,
    _API + "<earthquake_id>/sheet/": SURVEYORS,
    _API + "<earthquake_id>/inspections/<id>/": (EVERYONE, "inspection"),
    _API + "<earthquake_id>/inspections/<id>/photos/<sha256>/": (EVERYONE, "inspection"),
    "api/v1/tags/<id>/": (EVERYONE, "building"),
    "api/v1/tags/<id>/lift/": ({"engineer"}, "building"),
    "api/v1/tags/<id>/link/": ({"reviewer", "engineer", "admin"}, "building"),
}


def add_to(world, text):
    """An earthquake's name is for the whole country to read, so it holds no district's text."""
    place, api = world["owner"].username, api_for(world["owner"])
    admin, engineer = (
        api_for(person(role, f"quake-{role}-{place}")) for role in ("admin", "engineer")
    )
    earthquake = declare(admin)
    unscreened = {"school": world["school"], "building_name": text[:60], **RESTRICTED}
    lift(engineer, inspect(api, earthquake, "Annex", **unscreened), reason=text)
    inspection = inspect(
        api,
        earthquake,
        world["building"],
        comments=text,
        photos=[listed(picture())["sha256"], listed(picture("blue"))["sha256"]],
        **RESTRICTED,
    )["id"]
    for photo in (picture(), picture("blue")):
        url = f"/api/v1/earthquakes/{earthquake}/inspections/{inspection}/photos/{listed(photo)['sha256']}/"
        assert api.put(url, photo, content_type="application/octet-stream").status_code == 201
    return {"earthquake_id": earthquake, "inspection": inspection}
