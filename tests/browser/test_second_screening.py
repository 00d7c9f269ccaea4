"""A second screening is made offline and blind, and every survey says how long it took."""

from playwright.sync_api import expect

from screening.quality.models import SecondScreening
from screening.register.models import Building, School
from screening.surveys.models import Photo, Revision
from tests.browser.tablet import PHONE, WITH_GPS
from tests.browser.test_assessment import badge_is
from tests.quality.support import assign, screen_again
from tests.support.browser import overflows, serious_faults
from tests.support.data import HOSTILE, MASONRY, api_for, person, put
from tests.support.site import wait_for

HILL = {"census_no": "23", "latitude": 7.2905, "longitude": 80.6305}
STORED = """import('/static/field/database.js')
  .then((db) => db.read((s) => s.synced.get('surveys'))).then((map) => [...map.keys()])"""


def test_a_second_screening_is_blind_offline_and_survives_a_correction(new_tablet, api):
    first = put(api, building_id="K-9", building_name=HOSTILE, comments="Zanzibar", **HILL)
    other = put(api, building_id="Next door", soil="D", **HILL)
    second = person("screener", "second")
    second.assigned_schools.add(School.objects.get(name="Hill School"))
    tablet = new_tablet(second, viewport=PHONE, **WITH_GPS)
    page = tablet.page
    assert first["id"] in page.evaluate(STORED)
    assign(first, second)
    tablet.send()
    tablet.shows("#again", HOSTILE)
    wait_for(lambda: tablet.stored("synced", "count") == 4)
    assert page.evaluate(STORED) == [other["id"]]

    tablet.network(on=False)
    page.reload()
    tablet.shows("#again", "K-9")
    assert (overflows(page), serious_faults(page)) == (False, [])
    tablet.visit("hill")
    page.click("#roster a[href^='#again']")
    tablet.shows("#second", "Record only what you see yourself")
    expect(page.locator("#change-school, #building_id")).to_have_count(0)
    expect(page.locator("#latitude")).to_have_value("")
    tablet.photos("red")
    tablet.tap("storeys-2", "column_rows-2", "step-walls")
    tablet.tap("front-0", "reach-building", "thickness-SW", "opening-CW")
    tablet.no_hazards()
    tablet.step("score")
    tablet.tap("finish", "summary")
    tablet.shows("#view", "the ministry has its answer")
    page.click(".brand")
    expect(page.locator("#again")).to_have_count(0)

    # The answers arrive and the photo does not, so there is time to correct them.
    photos = "**/second-screenings/*/photos/*/"
    tablet.context.route(photos, lambda route: route.abort())
    tablet.network(on=True)
    sent = wait_for(lambda: page.wait_for_timeout(100) or SecondScreening.objects.first())
    assert (sent.is_blind, sent.dangerous, sent.row.get("soil")) == (True, False, None)
    assert 0 < sent.seconds_taken < 600
    page.click("#unsent a")
    tablet.tap("change", "step-hazards", "danger_now-yes", "step-score")
    tablet.context.unroute(photos)
    tablet.tap("finish")
    tablet.all_sent()
    assert (Photo.objects.count(), Revision.objects.count()) == (1, 2)
    assert Building.objects.get(pk=first["id"]).assessment == "not_safe"
    page.click("#sent a")
    badge_is(tablet, "not_safe")


def test_an_edit_on_the_tablet_does_not_shake_off_a_worse_second_opinion(tablet, api):
    survey, second = put(api, **HILL, **MASONRY), person("screener", "second")
    screen_again(api_for(second), assign(survey, second), **MASONRY, danger_now="yes")
    tablet.change(survey["id"])
    tablet.step("score")
    tablet.shows(".verdict-card", "A second screener found it worse")
    tablet.shows(".next-step", "Move everyone out today")


def test_the_time_on_the_form_is_sent_and_the_wait_for_a_network_is_not(tablet):
    page = tablet.page
    tablet.network(on=False)
    for code, finished in (("Quick", "09:00:40"), ("Careful", "09:12:00"), ("Reset", "08:00:00")):
        page.clock.set_fixed_time("2026-03-25T09:00:00Z")
        tablet.begin(code)
        page.clock.set_fixed_time(f"2026-03-25T{finished}Z")
        tablet.finish()
    page.clock.set_fixed_time("2026-03-26T09:00:00Z")
    tablet.network(on=True)
    tablet.all_sent()
    assert {
        each.code: (each.survey.revision.seconds_taken, "too_quick" in each.doubts)
        for each in Building.objects.all()
    } == {"Quick": (40, True), "Careful": (720, False), "Reset": (None, False)}
