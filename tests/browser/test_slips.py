"""Slips that a new screener makes must not change the answer, or hold a survey back."""

import json

from playwright.sync_api import expect

from screening.countries.folder import home_country
from screening.register.boundaries import FAR_KM, is_far_from
from screening.register.models import Building
from screening.surveys.models import Revision
from screening.surveys.records import record_of
from tests.browser.tablet import WITH_GPS
from tests.support.data import picture, put


def test_apply_to_works_after_the_picture_and_can_be_taken_back(tablet):
    page = tablet.page
    tablet.begin("A")
    tablet.wall("rear-1", "HO")
    tablet.shows("#live-score", "0.8")
    page.click("#reach-side")
    tablet.shows("#rear-0", "HO-SW")
    tablet.shows("#live-score", "1.8")
    page.click("#reach-building")
    tablet.shows("#front-0", "HO-SW")
    tablet.shows("#live-score", "1.7")
    page.click("#reach-floor")
    tablet.shows("#front-0", "CW-SW")
    tablet.shows("#live-score", "0.8")

    tablet.tap("front-0", "reach-building", "opening-FW", "reach-floor")
    expect(page.locator(".building button")).to_contain_text(["CW-SW", "FW-SW", "HO-SW", "CW-SW"])


def test_the_first_thickness_depends_only_on_the_building(tablet):
    page = tablet.page
    tablet.begin("A")
    tablet.wall("front-0", "OPEN")
    page.reload()
    page.click("#front-0")
    expect(page.locator("#thickness-SW")).to_be_checked()
    tablet.tap("opening-CW", "home", "start-blank", "step-frame", "storeys-2", "column_rows-2")
    tablet.wall("front-0", "CW")
    tablet.shows("#front-0", "CW-DW")


def test_like_the_last_one_copies_the_plan_and_nothing_that_was_seen(tablet):
    page = tablet.page
    tablet.begin("A")
    page.select_option("#zone", "II")
    tablet.tap("step-frame", "measurements")
    page.fill("#bay_m", "3.2")
    tablet.tap("step-hazards", "soil-E", "referrals-landslide", "referrals-pounding")
    tablet.finish()
    tablet.all_sent()

    tablet.tap("start-like-last", "step-hazards")
    expect(page.locator("#view input:checked")).to_have_count(0)
    tablet.step("score")
    tablet.shows("#needed", "What is known of this school's site")
    tablet.tap("step-hazards", "same-site")
    expect(page.locator("#view input:checked")).to_have_id("soil-E")
    tablet.tap("step-place", "change-school")
    page.fill("#school-search", "24")
    page.click(".choices button")
    page.fill("#building_id", "B")
    tablet.finish()
    tablet.all_sent()
    second = record_of(Revision.objects.get(building_code="B"))
    assert (second.bay_m, second.soil, second.zone, second.referrals) == (3.2, None, None, ())


def test_hazards_come_before_finishing_and_a_double_tap_finishes_nothing(new_tablet):
    tablet = new_tablet(viewport={"width": 360, "height": 740})
    page = tablet.page
    tablet.begin("A")
    tablet.tap("step-walls", "walls-checked", "step-score")
    tablet.shows("#needed", "Hazards, or that you saw none")
    expect(page.locator("#finish")).to_be_disabled()
    tablet.step("walls")
    page.dblclick("#next")
    page.dblclick("label:has(#referrals-landslide)")
    expect(page.locator("#referrals-landslide")).to_be_checked()
    tablet.tap("none-seen")
    place = page.locator("#next").bounding_box()
    for _ in range(2):  # too slow to count as a double tap
        page.mouse.click(place["x"] + 20, place["y"] + 20)
    expect(page.locator("#finish")).to_be_enabled()
    assert [draft["state"] for draft in tablet.stored("drafts")] == ["draft"]


def test_a_bad_value_is_caught_on_site_by_its_label(tablet):
    page = tablet.page
    tablet.network(False)
    tablet.begin("A")
    page.fill("#year_built", "85")
    page.fill("#pupils", "forty")
    page.fill("#latitude", "7.29")
    tablet.shows("#year_built-problem", "“85” is not between 1800 and")
    tablet.tap("step-frame", "measurements")
    page.fill("#column_mm", "9")
    page.fill("#column_mm-2", "9")
    tablet.step("score")
    for words in (
        "Year built: “85”",
        "Pupils in the building: “forty” is not a number.",
        "Column size (mm): “9” is not between 75 and 2000 mm.",
        "both latitude and longitude",
    ):
        tablet.shows("#needed", words)
    page.click("#needed >> text=forty")
    page.fill("#pupils", "40")
    expect(page.locator("#pupils-problem")).to_be_hidden()


def test_the_servers_warnings_name_the_question_not_its_column(tablet, api):
    tablet.page.goto(f"/field/#open/{put(api, year_built='85')['id']}")
    tablet.shows("#view .notice", "Year built: ")


def test_a_fix_in_another_district_is_doubted_on_site(new_tablet):
    tablet = new_tablet(**WITH_GPS)
    tablet.network(False)
    tablet.begin("A", school="24")
    tablet.tap("gps")
    tablet.shows("#position-doubt", "km outside Ampara")
    tablet.step("score")
    tablet.shows("#needed", "km outside Ampara")
    tablet.tap("step-place", "position-right")
    tablet.finish()

    points = [(north / 10, east / 10) for north in range(58, 99) for east in range(795, 820, 2)]
    script = """async (text) => {
      const [{ kmOutside }, [outline, points]] = [await import("/static/field/district_check.js"), JSON.parse(text)];
      return points.map((point) => kmOutside(outline, ...point));
    }"""
    for code in ("LK-41", "LK-52"):
        found = tablet.page.evaluate(script, json.dumps([home_country().outlines[code], points]))
        assert [km > FAR_KM for km in found] == [is_far_from(code, *each) for each in points]


def test_stray_taps_leave_a_waiting_survey_waiting(tablet):
    page = tablet.page
    tablet.network(False)
    tablet.survey("A")
    page.click("#unsent a")
    expect(page.locator("#view :is(input, select, textarea)")).to_have_count(0)
    tablet.tap("change", "step-walls", "front-0", "home")
    tablet.shows("#unsent", "Waiting to be sent")

    page.click("#unsent a")
    tablet.tap("change")
    page.fill("#pupils", "12")
    tablet.tap("home")
    tablet.shows("#unsent", "not sent until you finish it again")
    tablet.network(True)
    page.click("#unsent >> text=Finish and send")
    tablet.all_sent()
    assert Building.objects.get().pupils == 12


def test_a_swipe_over_the_sketch_scrolls_the_page(new_tablet):
    tablet = new_tablet(has_touch=True, viewport={"width": 360, "height": 740})
    page, devtools = tablet.page, tablet.context.new_cdp_session(tablet.page)

    def swipe_down():
        page.locator("#sketch").evaluate("(pad) => pad.scrollIntoView({ block: 'center' })")
        before, box = page.evaluate("scrollY"), page.locator("#sketch").bounding_box()
        for step, kind in enumerate(("touchStart", *["touchMove"] * 4, "touchEnd")):
            finger = [{"x": 150, "y": box["y"] + 20 + 25 * step}] * (kind != "touchEnd")
            devtools.send("Input.dispatchTouchEvent", {"type": kind, "touchPoints": finger})
            page.evaluate("new Promise(requestAnimationFrame)")
        return page.evaluate("scrollY") != before, page.locator("#sketch polyline").count()

    tablet.begin("A")
    tablet.step("frame")
    tablet.tap("draw")
    assert swipe_down() == (False, 1)
    tablet.tap("draw")
    assert swipe_down() == (True, 1)


def test_the_logo_and_the_sites_own_address_work_offline(tablet):
    page = tablet.page
    tablet.begin("A")
    page.click(".brand")
    tablet.shows("#unsent", "Draft")
    page.goto("/")
    expect(page.locator("#send-now")).to_have_count(0)
    tablet.network(False)
    page.goto("/")
    tablet.shows("#unsent", "Draft")


def test_back_leaves_the_app_after_sending(tablet):
    page = tablet.page
    page.goto("/account/")
    page.goto("/field/")
    tablet.survey("A")
    tablet.all_sent()
    page.click("#sent a")
    tablet.tap("change", "step-walls")
    page.go_back()
    tablet.all_sent()
    page.go_back()
    assert page.url.endswith("/account/")


def test_a_draft_reopens_where_it_was_left(tablet):
    tablet.begin("A")
    tablet.tap("step-walls", "home")
    tablet.shows("#unsent", "Draft")
    tablet.page.reload()
    tablet.page.click("#unsent a")
    expect(tablet.page.locator("#step-walls")).to_have_attribute("aria-current", "step")


def test_a_wrong_date_count_photo_or_structure_is_caught_on_site(tablet):
    page = tablet.page
    tablet.begin("A")
    page.fill("#surveyed_on", "2999-01-01")
    page.fill("#school_buildings", "44")
    tablet.tap("step-hazards", "defects-rusted_bars")
    file = {"name": "rust.jpg", "mimeType": "image/jpeg", "buffer": picture("red")}
    page.set_input_files("#photo-rusted_bars", file)
    expect(page.locator(".photo-grid img")).to_have_count(1)
    tablet.tap("defects-rusted_bars", "step-score")
    for words in ("date is in the future", "really have 44 buildings", "Rusted bars: tick it"):
        tablet.shows("#needed", words)

    tablet.tap("step-place", "count-right")
    page.fill("#surveyed_on", "2026-03-25")
    tablet.tap("step-hazards", "defects-rusted_bars", "step-frame", "column_rows-3", "measurements")
    page.fill("#bay_m", "3.2")
    tablet.tap("structure-masonry", "structure-rc_frame")
    expect(page.locator("#bay_m")).to_have_value("3.2")
    tablet.tap("structure-masonry")
    tablet.finish(prefilled=False)
    tablet.all_sent()
    stored = Revision.objects.get()
    assert (stored.school_buildings, stored.column_rows, stored.bay_m) == (44, None, None)


def test_a_doubled_digit_in_the_rosters_count_is_not_sent_unless_it_is_confirmed(tablet):
    page = tablet.page
    tablet.visit("hill")
    page.locator("#building-count").press_sequentially("44")
    tablet.shows("#count-doubt", "really have 44 buildings")
    tablet.shows("#progress", "Not started")
    tablet.tap("count-right")
    tablet.shows("#progress", "0 of 44 done")
