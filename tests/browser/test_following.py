"""The tablet says what the server says, and an unsent change hides nothing that was known."""

import re

from playwright.sync_api import expect

from screening.register.models import Building
from screening.register.standing import Status
from screening.surveys.models import Photo, Survey
from screening.surveys.review import review_revision
from tests.browser.tablet import PHONE, PHOTOS
from tests.browser.test_assessment import badge_is
from tests.support.browser import overflows, serious_faults, sign_in
from tests.support.data import HOSTILE, MASONRY, NOT_SAFE, api_for, person, picture, put
from tests.support.jargon import jargon_in


def decide(decision, comment, by):
    review_revision(Survey.objects.get().revision_id, decision, comment, by=by)


def test_the_open_summary_roster_and_list_follow_the_server(tablet, api, reviewer):
    tablet.survey("A")
    tablet.all_sent()
    survey, page = Survey.objects.get(), tablet.page
    tablet.visit("hill")
    tablet.tap("summary")
    badge_is(tablet, "await_calculation")
    # Only the poll is left to bring news: a whole sync begins with the setup.
    tablet.context.route("**/setup.json", lambda route: None)
    worse = {"census_no": "23", "building_id": "A", "danger_now": "yes"}
    put(api, survey.pk, based_on=[str(survey.revision_id)], **worse)
    badge_is(tablet, "not_safe")
    tablet.shows(".next-step", "Move everyone out today")

    tablet.tap("home")
    decide(Status.RETURNED, "Which wall?", reviewer)
    tablet.shows("#roster", "Returned: Which wall?")
    page.click(".brand")
    decide(Status.WITHDRAWN, "It is the temple's hall", reviewer)
    tablet.shows("#sent", "WithdrawnIt is the temple's hall")
    expect(page.locator("#sent .badge")).to_have_count(0)
    tablet.visit("hill")
    tablet.shows("#withdrawn", "It is the temple's hall")
    expect(page.locator("#roster li")).to_have_count(0)


def test_a_principal_reads_what_is_wrong_and_what_to_do_in_no_jargon(tablet, api):
    for place, answers in enumerate(
        (
            {"front_walls": "OPEN/CW", "rear_walls": "CW/CW", "storeys": 2},
            {"front_walls": "CW/CW", "rear_walls": "CW/HO", "storeys": 2},
            {"front_walls": "CW", "rear_walls": "CW", "storeys": 6, "column_rows": 4},
            {"front_walls": "CW", "rear_walls": "FW", "override_plan": "no: seen"},
            {"structure": "timber", "p154_modifiers": "severe_vertical", "p154_region": "high"},
            MASONRY | {"masonry": "stone_mud"},
            MASONRY,
        )
    ):
        put(api, **answers | {"census_no": "23", "building_id": f"B{place}"})
    page = tablet.page
    tablet.visit("hill")
    tablet.shows("#roster li:has-text('B0')", "Ground floor: a long side has no wall")
    tablet.shows("#roster li:has-text('B0')", "Act first")
    tablet.tap("summary")
    expect(page.locator(".summarised")).to_have_count(7)
    tablet.shows(".summarised:has-text('B0') .lead", "Ground floor: a long side has no wall")
    tablet.shows(".summarised:has-text('B0') .lead + p", "Next step: Act first")
    shown = page.inner_text("#view")
    assert (jargon_in(shown), "%" in shown, "about 1 in" in shown) == ([], False, True)


def test_a_comment_shows_on_an_unsent_change_and_holds_it_until_it_is_read(tablet, reviewer):
    page = tablet.page
    tablet.survey("A")
    tablet.all_sent()
    page.click("#sent a")
    tablet.tap("change")
    tablet.network(False)
    page.fill("#pupils", "12")
    tablet.finish(prefilled=False)
    decide(Status.RETURNED, "Count the rows again", reviewer)
    tablet.network(True)
    tablet.shows("#view > .card:first-of-type #returned", "Count the rows again")
    expect(page.locator("#returned >> text=Finish and send")).to_have_count(0)
    assert Building.objects.values_list("status", "pupils").get() == ("returned", None)

    page.click("#returned a")
    tablet.shows(".notice.warning", "Count the rows again")
    tablet.tap("home")
    tablet.shows("#returned", "Count the rows again")
    page.click("#returned a")
    tablet.finish(prefilled=False)
    tablet.all_sent()
    assert Building.objects.values_list("status", "pupils").get() == ("submitted", 12)


def test_a_new_danger_is_sent_past_an_unread_comment_which_then_still_shows(tablet, reviewer):
    tablet.survey("A")
    tablet.all_sent()
    tablet.page.click("#sent a")
    tablet.tap("change")
    tablet.network(False)
    tablet.tap("step-hazards", "danger_now-yes")
    tablet.finish(prefilled=False)
    decide(Status.RETURNED, "Count the rows again", reviewer)
    tablet.network(True)
    tablet.shows("#returned", "Count the rows again")
    assert Building.objects.get().assessment == "not_safe"


def test_not_safe_stands_while_a_survey_is_being_changed(tablet, reviewer):
    page = tablet.page

    def change_and_close(*taps):
        page.click("#roster a")
        tablet.tap("change", *taps, "home", "summary")
        badge_is(tablet, "not_safe")
        tablet.tap("home")

    def finish():
        tablet.tap("step-score", "finish")

    tablet.network(False)
    tablet.visit("hill")
    tablet.tap("start-typical", "step-walls", "walls-checked", "next", "danger_now-yes")
    tablet.tap("none-seen", "next", "finish")
    change_and_close("step-hazards", "danger_now-no", "step-frame", "storeys-3")
    page.click("#roster a")
    tablet.tap("storeys-2", "step-hazards", "danger_now-yes")
    finish()
    tablet.network(True)
    tablet.shows("#roster", "Awaiting review")
    decide(Status.APPROVED, "", reviewer)
    tablet.shows("#roster", "Approved")

    tablet.network(False)
    change_and_close("step-hazards", "danger_now-no")
    page.click("#roster a")
    tablet.step("score")
    tablet.shows("#held", "stays listed as: Not safe")
    finish()
    tablet.shows("#roster", "Waiting to be sent")
    badge_is(tablet, "not_safe")


def test_a_building_that_looked_ready_to_fall_is_asked_everything_once_entered(tablet):
    page = tablet.page
    tablet.visit("hill")
    tablet.tap("start-not-entered", "not_entered-dangerous")
    page.fill("#storeys", "1")
    tablet.tap("finish")
    tablet.shows("#roster", "Awaiting review")
    page.click("#roster a")
    tablet.tap("change", "step-hazards", "inside_seen-yes")
    expect(page.locator("#danger_now-yes")).to_be_checked()
    tablet.step("score")
    for words in ("Rows of columns", "Whether it has a gable wall", "Hazards, or that you saw"):
        tablet.shows("#needed", words)
    expect(page.locator("#finish")).to_be_disabled()


def test_each_difference_between_two_versions_can_be_kept_on_a_phone_offline(new_tablet):
    mine, theirs = new_tablet(viewport=PHONE), new_tablet(person("screener", "colleague"))
    mine.survey("A")
    mine.all_sent()
    for each, pupils, defect in ((mine, "10", "loose_ceiling"), (theirs, "20", "rusted_bars")):
        each.change(Survey.objects.get().pk)
        each.network(False)
        each.page.fill("#pupils", pupils)
        each.tap("step-hazards", f"defects-{defect}")
    file = {"name": "rust.jpg", "mimeType": "image/jpeg", "buffer": picture("red")}
    theirs.page.set_input_files("#photo-rusted_bars", file)
    expect(theirs.page.locator(".photo-grid img")).to_have_count(1)
    theirs.step("score")
    theirs.page.fill("#comments", HOSTILE)
    mine.wall("front-0", "OPEN")
    for each in (theirs, mine):
        each.finish(prefilled=False)
        each.network(True)
        each.all_sent()

    page = mine.page
    mine.network(False)
    page.click("text=Choose a version")
    mine.shows(
        "fieldset:has(#keep-defects-0)", re.compile("Rusted barsVersion 2 · colleague", re.I)
    )
    mine.shows(".versions", HOSTILE)
    expect(page.locator(".versions figure")).to_contain_text(["Rusted bars"])
    assert (serious_faults(page), overflows(page)) == ([], False)
    mine.tap("next")
    expect(page.locator(".versions")).to_be_visible()  # two answers await a choice
    page.click("fieldset:has(#keep-pupils-0) label:has-text('20')")
    page.click("label:has-text('Ground floor: No wall')")
    mine.tap("next", "finish")
    mine.network(True)
    mine.all_sent()
    survey = Survey.objects.get()
    kept = survey.revision
    assert (survey.competing_revisions, kept.pupils, kept.comments) == ([], 20, HOSTILE)
    assert set(kept.defects) == {"loose_ceiling", "rusted_bars"}
    assert [each["sha256"] for each in kept.photos] == [Photo.objects.get().sha256]
    assert "open_ground_storey" in survey.building.irregularities


def test_a_sent_buildings_reasons_change_language_with_no_network(tablet, screener):
    put(api_for(screener), census_no="23", defects="loose_ceiling", year_built="85", **NOT_SAFE)
    page = tablet.page
    page.goto(f"/field/#open/{Survey.objects.get().pk}")
    tablet.shows(".verdict-card", "a long side has no wall")
    tablet.network(False)
    page.select_option("#language", "ta")
    for part in (".verdict-card", "#view .notice"):
        assert not re.search("[a-z]{3}", page.inner_text(part))


def test_a_screener_signs_in_to_their_own_work_with_colleagues_apart(new_page, schools, screener):
    theirs = put(api_for(person("screener", "colleague")), census_no="23")
    screener.assigned_schools.add(theirs["school_id"])
    page = new_page()
    page.goto("/")
    sign_in(page, screener)
    expect(page.locator("#colleagues")).to_contain_text(re.compile("By colleague", re.I))
    expect(page.locator("#sent")).to_have_count(0)


def test_a_failed_photo_and_an_untaken_one_are_told_apart(tablet):
    tablet.context.route(PHOTOS, lambda route: route.fulfill(status=502, body="Bad Gateway"))
    tablet.survey("A", "red")
    tablet.shows("#unsent", "The server could not be reached. It will be tried again.")
    tablet.context.unroute_all(behavior="wait")
    tablet.send()
    tablet.shows("#sent", "Not every corner was photographed")
