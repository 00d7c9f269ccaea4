"""A building of a type plan, and an engineer's measuring visit, with no network."""

import random
from datetime import timedelta

import pytest
from django.utils import timezone
from playwright.sync_api import expect

from fragility.assessment.answers import rank_of_action
from screening.engineers.assigning import assign
from screening.engineers.models import plan_item
from screening.engineers.type_plans import record_plan
from screening.questions.type_plans import HIDDEN, plan_record, unlike_plan
from screening.register.models import Building
from screening.sheets.json_rows import read_json_row
from screening.surveys.models import Survey
from tests.browser.tablet import PHONE, WITH_GPS
from tests.browser.test_assessment import badge_is
from tests.engineers.support import LAYOUT, member, record, sign_for
from tests.programme.support import sign
from tests.support.browser import overflows, serious_faults
from tests.support.data import MASONRY, api_for, calculate_frames, person, picture, put

SEEN = {"bays": 9, "roof": "tiles", "cross_wall_count": 2}
SIZES = {"column_mm": "225x300", "bay_m": 3, "storey_height_m": "3.2", "span_m": "7.5"}
STEEL = {"column_bar_mm": 16, "link_mm": 8, "link_spacing_mm": 150, "lap_mm": 800}
BLOCK = {name: cell for name, cell in MASONRY.items() if cell and name != "zone"}


@pytest.fixture
def engineer(schools):
    return person("engineer")


def start(tablet, code="CR-2"):
    tablet.network(False)
    tablet.page.reload()
    tablet.visit("hill")
    tablet.page.click(f"[data-plan='{code}']")


def assert_fits_a_phone(page):
    for language in ("ta", "si", "en"):
        page.select_option("#language", language)
        page.evaluate("document.fonts.ready.then(() => {})")
        assert page.evaluate("document.documentElement.scrollHeight") < 3 * PHONE["height"]
        assert not overflows(page)
    assert serious_faults(page) == []


def send(tablet):
    tablet.tap("finish")
    tablet.network(True)
    tablet.shows("#roster", "Awaiting review")
    return Building.objects.get(census_no="00023")


def test_a_building_of_a_plan_takes_at_most_10_taps_and_stores_only_what_was_seen(
    new_tablet, engineer, screener
):
    record_plan("CR-2", "Classrooms", LAYOUT | SEEN | SIZES | STEEL, picture(), by=engineer)
    put(api_for(screener), census_no="23", building_id="FIRST", soil="C", school_buildings=4)
    tablet = new_tablet(**WITH_GPS, viewport=PHONE)
    page = tablet.page
    tablet.visit("hill")
    tablet.shows("#roster", "FIRST")
    tablet.network(False)
    page.reload()
    expect(page.locator("#plans img")).to_have_js_property("naturalWidth", 64)
    page.evaluate("window.taps = 0; addEventListener('pointerdown', () => taps++, true)")
    page.tap("[data-plan='CR-2']")
    page.tap("#pupils")
    page.keyboard.type("90")
    tablet.tap("gps", "next")
    expect(page.locator("#bays")).to_have_value("9")
    assert_fits_a_phone(page)
    tablet.tap("confirm-plan", "same-site", "condition-good", "none-seen", "next", "finish")
    assert page.evaluate("taps") == 10

    tablet.network(True)
    expect(page.locator("#roster >> text=Awaiting review")).to_have_count(2)
    building = Building.objects.get(pupils=90)
    stored = api_for(engineer).get(f"/api/v1/surveys/{building.pk}/").json()
    assert (building.type_plan, building.matches_plan) == ("CR-2", True)
    assert set(SEEN) <= set(stored["row"])
    assert not {*SIZES, *HIDDEN} & set(stored["row"])
    assert {*SIZES, *STEEL} <= set(stored["inherited"])


def test_a_plan_must_be_confirmed_and_a_correction_parts_the_building_from_it(new_tablet, engineer):
    record(api_for(engineer), **SEEN, fc_mpa=9)
    tablet = new_tablet()
    start(tablet)
    tablet.tap("step-hazards", "none-seen", "next")
    tablet.shows("#needed", "Confirm what you saw of its type plan")
    tablet.shows(".verdict-card", "What was measured is poor")
    tablet.step("frame")
    tablet.page.fill("#bays", "6")
    tablet.shows("#plan-match", "takes nothing from it: Bays")
    tablet.tap("confirm-plan", "next")
    expect(tablet.page.locator(".verdict-card")).not_to_contain_text("What was measured is poor")
    building = send(tablet)
    assert (building.matches_plan, building.survey.revision.bays) == (False, 6)


def test_the_whole_form_keeps_no_unchecked_answer_of_a_plan_out_of_sight(new_tablet, engineer):
    record(api_for(engineer), **SEEN)
    tablet = new_tablet()
    start(tablet)
    tablet.step("frame")
    tablet.page.fill("#bays", "6")
    tablet.tap("whole-form", "step-walls", "walls-checked", "next", "none-seen", "next")
    revision = send(tablet).survey.revision
    assert (revision.bays, revision.roof, revision.type_plan) == (6, "", "CR-2")


def test_a_plan_that_is_not_safe_makes_its_building_so_with_no_network(new_tablet, engineer):
    api = api_for(engineer)
    plan, evaluated = record(api), member(api, "EVALUATED", school="Another School")
    sign(api, evaluated, "not_safe")
    sign_for(api, plan, "not_safe", [evaluated])
    tablet = new_tablet()
    start(tablet)
    tablet.tap("next", "confirm-plan", "none-seen", "next")
    badge_is(tablet, "not_safe")
    tablet.shows(".verdict-card .lead", "An engineer found its type plan, CR-2, not safe")
    assert send(tablet).assessment == "not_safe"


# Of each, the first agrees with the plans below, and the rest are near the edge of agreeing.
CHANGES = {
    "bays": ["9", "8"],
    "roof": ["Calicut tiles", "sheet"],
    "column_mm": ["300x225", "205x330", "200x300", "thick"],
    "storey_height_m": ["3.2", "3.5", "3.6"],
    "span_m": ["7.5", "7.5+2"],
    "wall_height_m": ["3", "3.3", "2.6"],
    "gable_height_m": ["1.5", "0"],
    "fc_mpa": ["30", "10"],
    "storeys": ["1"],
    "soil": ["A", "D"],
}
ASSESS_ALL = """async (cases) => {
  const [{ assessDraft }, { draftOfPlan, submission }, { typePlans, unlikePlan }] = await Promise.all(
    ["assessment/assess", "draft", "questions/type_plans"].map((name) => import(`/static/field/${name}.js`)));
  return cases.map(([code, values]) => {
    const plan = typePlans().find((each) => each.code === code);
    const draft = { ...draftOfPlan(plan), school: { name: "Hill School", censusNo: "23", district: "LK-21" } };
    Object.assign(draft.values, values);
    const { school_id, revision_id, author_id, based_on, photos, sketch, seconds_taken, ...row } = submission(draft);
    return [row, unlikePlan(draft, plan), assessDraft(draft).action];
  });
}"""


def test_the_tablet_matches_as_the_server_does_and_never_answers_better(new_tablet, engineer):
    answers = {
        "SOUND": LAYOUT | SEEN | SIZES | STEEL,
        "POOR": LAYOUT | SEEN | SIZES | {"fc_mpa": 9},
        "SLIM": LAYOUT | {"column_mm": "180x180", "wall_mm": 225},
        "STOUT": BLOCK | {"wall_mm": 340, "wall_top": "ring_beam", "gable_height_m": 0},
        "THIN": BLOCK | {"wall_mm": 115, "wall_height_m": 3.3, "panel_length_m": 9},
    }
    plans = {code: record_plan(code, code, row, by=engineer).plan for code, row in answers.items()}
    chance, api = random.Random(31), api_for(engineer)

    def case(number, code):
        changes = {
            name: chance.choice(each)
            for name, each in CHANGES.items()
            if number >= len(plans) and chance.random() < 0.2
        }
        return code, changes | {"building_id": f"B{number}", "zone": chance.choice(("I", "III"))}

    cases = [case(number, code) for number, code in enumerate([*plans] * 14)]
    matching = 0
    for row, unlike, action in new_tablet().page.evaluate(ASSESS_ALL, cases):
        plan = plan_record(plans[row["type_plan"]].answers)
        assert set(unlike) == set(unlike_plan(read_json_row(row).record, plan)), row
        blank = dict.fromkeys(("column_rows", "front_walls", "rear_walls", "wall_mm"), "")
        assert rank_of_action(action) <= rank_of_action(put(api, **blank | row)["action"]), row
        matching += not unlike
    assert 15 < matching < 55


def test_an_engineer_measures_an_assigned_building_with_no_network(new_tablet, engineer, screener):
    api, due_on = api_for(screener), timezone.localdate() + timedelta(days=7)
    record(api_for(engineer), front_walls="HO")
    of_a_plan = member(api, "OF-A-PLAN", front_walls="HO")
    frame = put(api, building_id="FRAME", column_mm="225x225", defects="rusted_bars")
    put(api, building_id="UNASSIGNED", front_walls="HO")
    calculate_frames()
    before = Building.objects.get(pk=frame["id"]).capacity_pga_g
    assign([frame["id"], plan_item("CR-2")], engineer, due_on, by=engineer)
    tablet = new_tablet(engineer, viewport=PHONE)
    page = tablet.page
    expect(page.locator("#visits li")).to_have_count(2)
    tablet.shows("#visits", of_a_plan["building_id"])
    tablet.network(False)
    page.reload()
    page.click("#visits a:has-text('FRAME')")
    expect(page.locator("#to-measure #link_spacing_mm")).to_be_visible()
    assert_fits_a_phone(page)
    expect(page.locator("#to-measure :is(#column_mm, #beam_long_steel_mm2)")).to_have_count(0)
    for name, value in {"column_bar_mm": "25", "link_mm": "10", "link_spacing_mm": "100"}.items():
        page.fill(f"#{name}", value)
    page.fill("#lap_mm", "long")
    expect(page.locator("#finish")).to_be_disabled()
    tablet.tap("home")
    page.click("#unsent a")
    page.fill("#to-measure #lap_mm", "1200")
    tablet.tap("finish")
    tablet.network(True)
    tablet.all_sent()

    survey = Survey.objects.get(pk=frame["id"])
    assert (survey.revision.author, survey.revision.lap_mm) == (engineer, 1200)
    assert (survey.competing_revisions, survey.score.result["calculation_due"]) == ([], True)
    calculate_frames()
    assert Building.objects.get(pk=frame["id"]).capacity_pga_g > before


def test_the_desk_links_to_a_masonry_blocks_measurements(new_tablet, engineer, screener):
    blanks = {"wall_mm": "", "wall_height_m": "", "zone": "III", "soil": "C"}
    block = put(api_for(screener), **MASONRY | blanks)
    tablet = new_tablet(engineer)
    page = tablet.page
    page.goto(f"/buildings/{block['id']}/")
    page.click("text=Enter measurements")
    expect(page.locator("#to-measure .field")).to_have_count(2)
    page.fill("#wall_mm", "225")
    page.fill("#wall_height_m", "3")
    expect(page.locator("#measured")).to_contain_text("Next step")
    tablet.tap("finish")
    tablet.shows("#sent", block["building_id"])
    assert "masonry_unanswered" not in {each["code"] for each in Building.objects.get().reasons}
