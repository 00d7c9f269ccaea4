"""In a browser: from a ShakeMap to the board, with the tablet offline."""

import json
from itertools import product

import pytest
from playwright.sync_api import expect

from fragility.assessment.tags import Conditions, Extent, Tag, tag_for
from screening.earthquakes.models import Inspection
from tests.browser.tablet import PHONE, Tablet
from tests.earthquakes.support import STRONG_IN_THE_WEST, UNSAFE, declare, inspect
from tests.programme.support import post
from tests.support.browser import overflows, serious_faults
from tests.support.data import (
    NOT_SAFE,
    api_for,
    listed,
    person,
    picture,
    put,
    put_calculated,
    put_photo,
)
from tests.support.jargon import jargon_in
from tests.support.pdf import page_texts
from tests.support.site import wait_for

pytestmark = pytest.mark.usefixtures("transactional_db")
AT_THE_SCHOOL = {"latitude": 7.3, "longitude": 80.5, "school_buildings": 4, "pupils": 100}
COUNT_TAPS = "window.taps = 0; addEventListener('pointerdown', () => (window.taps += 1), true)"
PHOTOS_KEPT = (
    "caches.open('earlier-photos').then((cache) => cache.keys()).then((keys) => keys.length)"
)


def choose(page, code):
    page.locator("#buildings button", has_text=code).click()


def finish(tablet, tag):
    tablet.shows("#tag", tag)
    tablet.tap("finish")
    expect(tablet.page.locator("#unlisted")).to_be_visible()


def test_the_drill(new_page, api, admin):
    photo = picture("green")
    weak = put(api, building_id="A1", photos=[listed(photo)], **AT_THE_SCHOOL, **NOT_SAFE)
    put_photo(api, weak["id"], photo)
    for code in ("B2", "C3"):
        put(api, building_id=code, **AT_THE_SCHOOL)
    put(api, school="Far School", **AT_THE_SCHOOL | {"longitude": 80.8})
    inspector = person("screener", "inspector", ["Galle"])

    desk = new_page(admin)
    desk.goto("/earthquakes/")
    desk.fill("#id_name", "Drill")
    desk.set_input_files(
        "#id_shakemap", {"name": "grid.xml", "mimeType": "text/xml", "buffer": STRONG_IN_THE_WEST}
    )
    desk.click("button[value=declare]")
    expect(desk.locator(".figures b").first).to_have_text("500")  # 200 are assumed for the fourth
    desk.click("#assign summary")
    desk.get_by_label("inspector", exact=True).check()
    desk.click("button[value=assign]")
    expect(desk.locator("#board-schools")).to_contain_text("Assigned to: inspector")

    page = new_page(inspector, viewport=PHONE)
    tablet = Tablet(page)
    expect(page.locator("#to-inspect a")).to_have_count(1)
    wait_for(lambda: page.evaluate(PHOTOS_KEPT))
    tablet.network(False)
    page.reload()

    page.evaluate(COUNT_TAPS)
    page.click("#to-inspect a")
    choose(page, "C3")
    expect(page.locator("#finish")).to_be_disabled()
    tablet.tap("no-damage")
    finish(tablet, "Inspected")
    assert 0 < page.evaluate("window.taps") <= 6

    choose(page, "A1")
    tablet.shows("#weak-points", "a long side has no wall")
    wait_for(
        lambda: page.locator("#earlier-photos img").evaluate("(image) => image.naturalWidth") == 64
    )
    tablet.tap("seen_leaning-severe", "no-damage")
    page.select_option("#seen_damage_grade", "D4")
    page.set_input_files(
        "#photo-detail", {"name": "lean.jpg", "mimeType": "image/jpeg", "buffer": picture()}
    )
    expect(page.locator(".photo-grid img")).to_have_count(2)
    assert not overflows(page)
    assert not serious_faults(page)
    finish(tablet, "Unsafe")

    choose(page, "B2")
    tablet.tap("seen_falling_hazards-severe", "no-damage", "seen_keep_clear-stairs")
    finish(tablet, "Restricted")
    tablet.shows("main", "Buildings still to inspect: 1")
    tablet.tap("unlisted")
    page.fill("#building_id", "Annex")
    page.fill("#seen_pupils", "30")
    tablet.tap("no-damage")
    finish(tablet, "Inspected")
    page.reload()
    tablet.shows("main", "Every building is inspected.")
    assert not Inspection.objects.exists()

    tablet.tap("home")
    with page.expect_download() as saved:
        tablet.tap("save-file")
    page.set_input_files("#load-file", saved.value.path())
    tablet.shows("dialog", "Surveys loaded: 4.")
    page.keyboard.press("Escape")
    expect(page.locator("#unsent li")).to_have_count(4)
    tablet.network(True)
    tablet.all_sent()
    stored = {
        each.subject.code: (each.tag, each.damage_grade, each.keep_clear, each.arrived.count())
        for each in Inspection.objects.all()
    }
    assert stored == {
        "A1": ("unsafe", 4, [], 1),
        "B2": ("restricted", None, ["stairs"], 0),
        "C3": ("inspected", None, [], 0),
        "Annex": ("inspected", None, [], 0),
    }

    desk.reload()
    expect(desk.locator(".figures b")).to_have_text(["200", "0", "1", "1", "2"])
    expect(desk.locator("#board-schools tbody tr").first).to_contain_text("Can open in part")
    assert not serious_faults(desk)
    words = desk.inner_text("main")
    desk.get_by_role("link", name="Hill School").click()
    assert not serious_faults(desk)
    assert not jargon_in(words + desk.inner_text("main"))
    placards = page_texts(desk.request.get(f"{desk.url}placards.pdf").body())
    assert [
        sum(word in each for each in placards) for word in ("UNSAFE", "RESTRICTED", "INSPECTED")
    ] == [1, 1, 2]

    tablet.tap("menu", "sign-out", "confirm")
    wait_for(lambda: tablet.stored("synced", "count") == 0 and not page.evaluate(PHOTOS_KEPT))


def test_the_tablet_gives_the_servers_tags_and_never_one_milder_than_stands(
    new_page, api, screener, admin
):
    survey, office = put(api, building_id="A1", zone="I", **AT_THE_SCHOOL), api_for(admin)
    inspect(api, declare(office), survey, **UNSAFE)
    aftershock = declare(office, occurred_on="2026-03-25")
    tablet = Tablet(page := new_page(screener))

    cases = list(product(product(Extent, repeat=5), (None, *range(6)), (None, *Tag)))
    typed = [
        {f"seen_{name}": each for name, each in zip(Conditions._fields, seen, strict=True)}
        | {"seen_damage_grade": "" if grade is None else f"D{grade}", "seen_tag": chosen or ""}
        for seen, grade, chosen in cases
    ]
    script = """async (all) => {
      const { tagOf } = await import("/static/field/earthquake/inspection.js");
      return JSON.parse(all).map((values) => tagOf({ values }));
    }"""
    assert page.evaluate(script, json.dumps(typed)) == [
        tag_for(Conditions(*seen), grade, chosen) for seen, grade, chosen in cases
    ]

    tablet.tap("inspect-other")
    page.fill("#school-search", "hill")
    page.click(".choices button")
    choose(page, "A1")
    tablet.tap("no-damage")
    tablet.shows("#tag", "An earlier tag stands")

    # The server takes it, and its answer is lost. The inspector then thinks again.
    page.route("**/inspections/*/", lambda route: (route.fetch(), route.abort()))
    finish(tablet, "Unsafe")
    wait_for(lambda: page.wait_for_timeout(50) or Inspection.objects.filter(earthquake=aftershock))
    choose(page, "A1")
    tablet.tap("seen_ground_movement-moderate", "no-damage")
    page.unroute_all(behavior="wait")
    finish(tablet, "Unsafe")
    tablet.tap("home")
    tablet.all_sent()
    assert list(Inspection.objects.order_by("stamp").values_list("tag", flat=True)) == [
        "unsafe",
        "inspected",
        "restricted",
    ]

    tablet.change(survey["id"])
    tablet.step("score")
    tablet.shows(".verdict-card", "Let nobody enter")


def test_an_unsent_tag_cannot_be_changed_or_overlooked(new_page, api, screener, admin):
    survey, office = (
        put_calculated(api, building_id="A1", zone="I", **AT_THE_SCHOOL),
        api_for(admin),
    )
    post(office, f"earthquakes/{declare(office)}/assign/", inspectors=[screener.username])
    tablet = Tablet(page := new_page(screener))
    page.click("#to-inspect a")
    tablet.network(False)
    choose(page, "A1")
    tablet.tap("seen_leaning-severe", "no-damage")
    finish(tablet, "Unsafe")
    choose(page, "A1")
    tablet.tap("seen_leaning-none", "no-damage")
    finish(tablet, "An earlier tag stands")
    tablet.tap("unlisted", "no-damage")
    page.fill("#building_id", "a1")
    finish(tablet, "An earlier tag stands")
    expect(page.locator("#buildings button")).to_have_count(1)

    page.goto(f"/field/#open/{survey['id']}")
    tablet.shows(".verdict-card", "Let nobody enter")
    page.goto(f"/field/#school/{survey['school_id']}")
    tablet.shows(f"li:has(a[href='#open/{survey['id']}'])", "Not safe")
    page.goto("/field/#")
    page.locator("#unsent a").first.click()
    tablet.shows("main", "An inspection never changes")
    expect(page.locator("main input")).to_have_count(0)
    tablet.tap("home")
    tablet.network(True)
    tablet.all_sent()
    assert sorted(Inspection.objects.values_list("tag", flat=True)) == [
        "inspected",
        "inspected",
        "unsafe",
    ]
