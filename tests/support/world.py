"""One of each kind of thing that a URL can name, all in one district."""

from importlib import import_module

from screening.imports.models import Upload
from screening.jobs.kinds import Order
from screening.jobs.queueing import enqueue
from screening.surveys.models import Survey
from tests.support.data import (
    NOT_SAFE,
    api_for,
    listed,
    person,
    picture,
    put,
    put_photo,
    run_jobs,
    sheet,
)

SECRET = "Zanzibar"
LATER_APPS = [
    import_module(f"tests.{app}.routes")
    for app in (
        "analysis",
        "methods",
        "planning",
        "programme",
        "engineers",
        "earthquakes",
        "quality",
    )
]


def make_world(district, text="Plain"):
    """`text` goes wherever a person can type."""
    owner = person("reviewer", f"owner-{district}", districts=[district])
    owner.full_name = text
    owner.save()
    api, photo = api_for(owner), picture()
    typed = dict.fromkeys(("school", "building_name", "comments", "year_built"), text)
    typed |= {"building_id": text[:60], "roof": text[:80], "override_vertical": f"yes: {text}"}
    place = {"district": district, "latitude": 7.3, "longitude": 80.6, "pupils": 120}
    survey = put(
        api, photos=[listed(photo)], sketch=[[10, 10, 900, 500]], **typed, **place, **NOT_SAFE
    )
    put_photo(api, survey["id"], photo)
    upload = Upload.objects.create(
        owner=owner, kind="surveys", name=text, content=sheet(typed | {"storeys": text}, typed)
    )
    export = enqueue(
        Order("export", {"list": "buildings", "type": "csv", "query": {}, "language": "en"}),
        by=owner,
    )
    run_jobs()
    world = {
        "owner": owner,
        "person": owner.pk,
        "building": survey["id"],
        "school": survey["school_id"],
        "score_id": Survey.objects.get(pk=survey["id"]).score_id,
        "sha256": listed(photo)["sha256"],
        "upload": upload.pk,
        "export": export.pk,
    }
    for app in LATER_APPS:
        world |= app.add_to(world, text)
    return world
