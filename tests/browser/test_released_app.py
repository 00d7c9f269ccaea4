"""A tablet that still runs the first release's app, or holds its setup, loses nothing."""

import json
import mimetypes
import zipfile
from pathlib import Path

from playwright.sync_api import expect

from screening.register.models import Building
from screening.surveys.models import Photo
from tests.browser.tablet import Tablet
from tests.support.site import wait_for

# The release's own files, and the setup that its server gave.
RELEASED = zipfile.Path(Path(__file__).parent / "data/app-0.1.zip")
KEEP_SETUP = """(setup) => import("/static/field/database.js")
    .then((db) => db.write(({ synced }) => synced.put(JSON.parse(setup), "setup"))).then(() => {})"""


def released_setup(person):
    setup = json.loads((RELEASED / "setup.json").read_bytes())
    setup["person"]["id"] = str(person.public_id)
    return setup


def released_file(route):
    path = route.request.url.split("/", 3)[3]
    if (RELEASED / path).exists():
        route.fulfill(
            body=(RELEASED / path).read_bytes(), content_type=mimetypes.guess_type(path)[0]
        )
    else:
        route.continue_()


def test_the_released_app_still_sends_its_work(new_page, schools, screener):
    tablet = Tablet.__new__(Tablet)
    page = tablet.page = new_page(screener, service_workers="block")
    page.context.add_init_script("delete Navigator.prototype.serviceWorker")
    page.context.route("**/static/**", released_file)
    page.context.route("**/setup.json", lambda route: route.fulfill(json=released_setup(screener)))
    with page.expect_response("**/schools.json"):
        page.goto("/field/")
    tablet.shows("#network", "Online")
    page.wait_for_load_state("networkidle")
    tablet.begin("A")
    tablet.photos("red")
    tablet.wall("front-0", "OPEN")
    expect(page.locator("#step-hazards")).to_have_count(0)
    for target in ("walls-checked", "step-score", "referrals-pounding", "finish"):
        page.click(f"#{target}")
    tablet.shows("#sent", "Not safe")
    assert (Building.objects.get().assessment, Photo.objects.count()) == ("not_safe", 1)


def test_an_update_that_finds_the_released_setup_and_no_network_goes_on_working(
    tablet, screener, monkeypatch
):
    page = tablet.page
    tablet.begin("A")
    monkeypatch.setattr("screening.field.views.app_version", lambda: "next")
    page.evaluate("navigator.serviceWorker.ready.then((worker) => worker.update()).then(() => {})")
    wait_for(lambda: page.evaluate("caches.keys()") == ["quakescreen-next"])
    tablet.network(False)
    page.evaluate(KEEP_SETUP, json.dumps(released_setup(screener)))
    page.reload()

    expect(page.locator("#building_id")).to_have_value("A")
    tablet.wall("front-0", "OPEN")
    tablet.shows(".verdict-card", "Ground floor: a long side has no wall")
    tablet.finish()
    tablet.network(True)
    tablet.all_sent()
    assert Building.objects.get().assessment == "not_safe"
