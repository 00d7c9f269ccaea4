"""A visit to a school of several buildings."""

import re

from playwright.sync_api import expect

from screening.imports.schools import import_schools
from screening.register.models import Building, School
from screening.surveys.models import Revision
from tests.browser.tablet import PHONE, PHOTOS, WITH_GPS
from tests.support.browser import overflows, serious_faults
from tests.support.data import HOSTILE, NOT_SAFE, api_for, person, picture, put, signed_in

NAMES = """census_no,name,district
31,KOTAHENA M.M.V.,Colombo
32,KOTAHENA ROMAN CATHOLIC B.V.,Colombo
33,SIRIMAVO BANDARANAYAKE BALIKA VIDYALAYA,Colombo
34,ST. PAUL'S GIRL'S SCHOOL,Colombo
35,KOKUVIL HINDU COLLEGE,Jaffna
"""
PLACED = "name,district,lat,long\nAbbey,Kandy,7.79,80.63\nZion,Kandy,7.27,80.63\n"


def test_the_roster_counts_everyones_work_and_ends_in_a_summary(new_tablet):
    put(api_for(person("screener", "other")), census_no="23", building_name="Hall", **NOT_SAFE)
    tablet = new_tablet(viewport={"width": 360, "height": 740})
    page = tablet.page
    tablet.visit("hill")
    tablet.shows("#roster", "Hall")
    tablet.network(False)
    page.fill("#building-count", "8")
    tablet.shows("#progress", "1 of 8 done")

    tablet.tap("start-typical")
    page.fill("#building_name", "Library")
    tablet.photos("red")
    tablet.tap("step-walls", "walls-checked", "next", "defects-loose_ceiling", "none-seen", "next")
    tablet.tap("finish", "start-like-last")
    page.fill("#building_name", "Store")
    tablet.tap("home")
    tablet.shows("#progress", "2 of 8 done")
    expect(page.locator("#roster .badge")).to_have_text(["Needs repairs", "Not safe"])
    expect(page.locator("#roster li:has-text('Library') img")).to_be_visible()
    assert (serious_faults(page), overflows(page)) == ([], False)

    tablet.tap("summary")
    expect(page.locator(".summarised")).to_contain_text(
        [
            re.compile(each)
            for each in ("Hall.*Act first", "Store.*Not assessed", "Library.*ceiling is loose")
        ]
    )
    page.click(".brand")
    page.reload()
    tablet.shows("#my-schools", "2 of 8 done")


def test_the_count_is_learnt_from_others_and_a_new_one_reaches_the_ministry(tablet):
    def counts():
        return sorted(each.survey.revision.school_buildings for each in Building.objects.all())

    put(api_for(person("screener", "other")), census_no="23", school_buildings=6)
    page = tablet.page
    tablet.visit("hill")
    tablet.shows("#progress", "1 of 6 done")
    tablet.network(False)
    tablet.tap("start-typical")
    expect(page.locator("#school_buildings")).to_have_count(0)
    tablet.tap("step-walls", "walls-checked", "next", "none-seen", "next", "finish")
    page.fill("#building-count", "0")
    tablet.shows("#count-problem", "is not between 1 and 200")
    page.fill("#building-count", "7")
    tablet.network(True)
    tablet.shows("#roster li:has-text('00023-')", "Awaiting review")
    assert counts() == [6, 7]

    page.fill("#building-count", "5")
    tablet.shows("#count-problem", "The ministry has 7.")
    page.fill("#building-count", "9")
    # The button goes before the device has saved, or a second tap would send the survey twice.
    assert not page.locator("#send-count").evaluate("(send) => (send.click(), send.isConnected)")
    tablet.shows("#roster li:has-text('00023-')", "Awaiting review")
    assert School.objects.get(census_no="00023").buildings_expected == 9

    School.objects.update(buildings_expected=4)  # a reviewer's correction, which must not be undone
    page.reload()
    tablet.shows("#progress", "2 of 4 done")


def test_a_building_that_could_not_be_entered_is_sent_and_is_safe_only_once_seen(tablet):
    page = tablet.page
    tablet.visit("hill")
    tablet.tap("start-not-entered", "structure-rc_frame")
    page.fill("#storeys", "2")
    tablet.shows("#needed", "Why you could not enter")
    assert serious_faults(page) == []
    tablet.tap("not_entered-locked", "finish")
    tablet.shows("#roster", "Awaiting review")
    tablet.shows("#roster", "needs a second visit. It was locked.")
    tablet.shows("#progress", "Buildings done: 0 · Not entered: 1")
    expect(page.locator("#start-like-last")).to_have_count(0)
    assert Building.objects.get().assessment == "needs_engineer"

    page.click("#roster a")
    tablet.tap("change", "step-frame", "column_rows-2", "next", "front-0", "reach-building")
    tablet.tap("thickness-SW", "opening-CW")
    tablet.shows(".verdict-card", "Needs an engineer")
    tablet.tap("next", "inside_seen-yes", "none-seen", "next", "finish")
    tablet.shows("#roster", "Awaiting review")
    assert Building.objects.get().action == "await_calculation"


def test_a_danger_overtakes_photos_and_heads_the_reviewers_queue(tablet, api, reviewer):
    put(api, building_id="DOUBTED", pupils=900, override_plan="yes: L-shaped", **NOT_SAFE)
    page, held = tablet.page, []
    tablet.context.route(PHOTOS, lambda route: held.append(route))
    tablet.survey("FIRST", "red", "blue")
    tablet.begin("FALLING")
    tablet.tap("step-hazards", "danger_now-yes")
    tablet.finish()
    tablet.shows("#unsent", "Photo 1 of 2")
    held[0].continue_()
    tablet.shows("#unsent", "Photo 2 of 2")
    while len(held) < 2:
        page.wait_for_timeout(50)
    queue = signed_in(reviewer).get("/review/").context["page"].rows
    # The two from the tablet were filled in within a minute, which outranks an override.
    assert [each.code for each in queue] == ["FALLING", "FIRST", "DOUBTED"]
    held[1].continue_()
    tablet.all_sent()
    assert Revision.objects.count() == 3


def test_schools_come_nearest_first_and_the_map_works_offline(new_tablet, screener):
    import_schools(PLACED.encode(), name="placed", by=None)
    place = {"latitude": 7.3, "longitude": 80.63}
    put(api_for(screener), census_no="23", building_name=HOSTILE, **place, **NOT_SAFE)
    tablet = new_tablet(**WITH_GPS)
    page = tablet.page
    # A hundredth of a degree of latitude is 1.1 km.
    expect(page.locator("#my-schools a")).to_contain_text(
        ["Hill School1.1 km away · Buildings recorded: 1", "Zion2.2 km", "Abbey56 km"]
    )
    page.click("#my-schools a")
    tablet.shows("#roster", "Not safe")
    tablet.network(False)
    page.reload()
    tablet.tap("open-map")
    tablet.shows("#unplaced", "no position yet: 1.")
    page.click(".building-mark")
    tablet.shows(".leaflet-popup", "Not safe")
    assert serious_faults(page) == []
    page.click(".leaflet-popup .button")
    expect(page.locator("#change")).to_be_visible()


def test_names_on_the_map_do_not_overprint(new_tablet):
    import_schools(f"{PLACED}Annexe,Kandy,7.791,80.63\n".encode(), name="placed", by=None)
    tablet = new_tablet()
    tablet.tap("open-map")
    expect(tablet.page.locator(".map-name:not(.district):visible")).to_have_text(["Abbey", "Zion"])


def test_an_assigned_school_shows_its_deadline(new_tablet, screener):
    School.objects.update(due_on="2099-03-01")
    screener.assigned_schools.add(School.objects.get(name="Hill School"))
    tablet = new_tablet()
    expect(tablet.page.locator("#my-schools a")).to_have_text(
        ["Hill SchoolNot started · Deadline: 2099-03-01"]
    )


def test_a_repeat_takes_at_most_12_taps_and_offered_ids_differ(new_tablet):
    tablet = new_tablet(**WITH_GPS)
    page = tablet.page
    tablet.network(False)
    tablet.tap("start-typical")
    page.fill("#school-search", "hill")
    page.click(".choices button")
    tablet.tap("step-hazards", "soil-C")
    tablet.finish()
    page.evaluate("window.taps = 0; addEventListener('pointerdown', () => taps++, true)")
    tablet.tap("start-like-last", "pupils")
    page.keyboard.type("90")
    tablet.tap("gps", "next", "next", "walls-checked", "next", "same-site", "condition-good")
    tablet.tap("none-seen", "next", "finish")
    assert page.evaluate("taps") <= 12
    tablet.network(True)
    tablet.all_sent()
    codes = {each.code for each in Building.objects.all() if "duplicate_id" not in each.doubts}
    assert [bool(re.fullmatch(r"00023-\w{6}", code)) for code in codes] == [True, True]
    assert Building.objects.get(pupils=90).unchecked == []


def test_search_forgives_spelling_abbreviations_and_script(new_tablet):
    import_schools(NAMES.encode(), name="more", by=None)
    tablet = new_tablet()
    tablet.tap("visit")
    for typed, census_no in {
        "Kotahena Madya Maha Vidyalaya": 31,
        "kotahena mmv": 31,
        "kottahena rc balika": 32,
        "sirimavo b.v.": 33,
        "sirimawo bandaranaike": 33,
        "siriamvo": 33,
        "st pauls girls": 34,
        "කොටහේන මහා විද්‍යාලය": 31,
        "සිරිමාවෝ බණ්ඩාරනායක": 33,
        "கொக்குவில் இந்து": 35,
        "muhuda vidyalaya": 24,
    }.items():
        tablet.page.fill("#school-search", typed)
        assert f"{census_no:05d}" in tablet.page.inner_text(".choices > :first-child"), typed
    for typed in ("Peradeniya Maha Vidyalaya", "99", "?"):
        tablet.page.fill("#school-search", typed)
        expect(tablet.page.locator(".choices button")).to_have_count(0)


def test_a_defects_photo_enlarges_and_takes_a_caption_to_the_ministry(tablet, reviewer):
    page = tablet.page
    tablet.begin("A")
    tablet.tap("step-hazards", "defects-rusted_bars", "next")
    page.click("text=A photo of each defect")
    file = {"name": "rust.jpg", "mimeType": "image/jpeg", "buffer": picture("red")}
    page.set_input_files("#photo-rusted_bars", file)
    small = tablet.page.locator(".photo-grid img")
    small.click()
    large = tablet.page.locator("dialog img")
    expect(large).to_have_js_property("naturalWidth", 64)
    assert large.bounding_box()["width"] > 3 * small.bounding_box()["width"]
    page.fill("#caption", "<b>By the stair")
    page.click("dialog >> text=Close")
    tablet.finish()
    tablet.all_sent()
    building = Building.objects.get()
    tablet.change(building.pk)
    tablet.step("hazards")
    tablet.shows(".photo-grid", "Rusted bars<b>By the stair")
    shown = signed_in(reviewer).get(building.get_absolute_url()).text
    assert "<figcaption>Rusted bars: &lt;b&gt;By the stair" in shown


def test_practice_says_what_was_wrong_and_stores_nothing(tablet):
    tablet.network(False)
    tablet.tap("practice", "wall-CW", "check")
    tablet.shows("#feedback", "All correct.")
    tablet.tap("next", "wall-TO", "flaw-plan", "check")
    for words in ("That wall is: No wall.", "You missed: Open ground", "It does not have: Plan"):
        tablet.shows("#feedback", words)
    assert serious_faults(tablet.page) == []
    tablet.page.set_viewport_size(PHONE)
    for _ in range(3):
        tablet.tap("next")
        assert tablet.page.evaluate("scrollY") == 0
        tablet.tap("check")
        expect(tablet.page.locator("#feedback")).to_be_in_viewport()
    tablet.tap("next")
    tablet.shows("#view", "Right the first time: 1 of 5")
    assert (tablet.stored("drafts"), tablet.page.evaluate("localStorage.length")) == ([], 0)
