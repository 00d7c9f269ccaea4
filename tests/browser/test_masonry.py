"""Masonry on the tablet, offline, and the frames that the school table does not cover."""

import random

import pytest
from playwright.sync_api import expect

from fragility.assessment.chance import chance_in_words
from fragility.masonry.block import RANGES, Masonry, WallTop
from fragility.masonry.calculation import Mechanism
from screening.questions.columns import COLUMNS
from screening.register.models import Building, District
from screening.sheets.json_rows import read_json_row
from screening.surveys.scorer import Scorer
from tests.browser.test_assessment import badge_is
from tests.browser.test_same_scores import WALLS, digest, on_tablet  # noqa: F401
from tests.support.data import MASONRY, put

ANSWERS = {
    "masonry": list(Masonry),
    "wall_top": list(WallTop),
    "wall_mm": ["70", "115", "160", "225", "225", "340", "450"],
    "storey_height_m": ["2.3", "3.2", "4.6", "9.5"],
    "roof": ["sheet", "tiles", "slab", "RC slab", "sheets on concrete beams", "thatch"],
    "soil": "ABCDEF",
    "zone": ["I", "II", "III", "IV"],
}
RARE = {
    "falling_hazards": ["parapet", "gable_wall", "parapet; gable_wall"],
    "parapet_height_m": ["0", "0.3", "1.2"],
    "parapet_mm": ["115", "340"],
    "p154_region": ["low", "high"],
    "gable_height_m": ["0"],
}


def random_draft(chance):
    structure = chance.choice(["masonry"] * 4 + ["rc_frame", "steel"])
    storeys, answered = chance.choice((1, 1, 1, 2, 3, 4)), chance.choice((0.7, 1))
    sizes = {
        name: [f"{min(chance.uniform(*ends) for _ in 'abc'):.2f}"]
        for name, ends in (RANGES | {"openings_pct": (1, 90)}).items()
    }
    values = {
        name: chance.choice(each)
        for options, share in ((sizes | ANSWERS, answered), (RARE, 0.15))
        for name, each in options.items()
        if chance.random() < share
    }
    values |= {"building_id": "A", "structure": structure, "storeys": str(storeys)}
    if structure == "rc_frame":
        values |= {"column_rows": chance.choice("23"), "middle_wall": chance.choice(["HO", "CW"])}
    if structure == "masonry" and chance.random() < 0.1:
        values["fema_type"] = chance.choice(["URM", "RM2"])
    codes = [wall.code for wall in WALLS]
    return {
        "values": values,
        "school": {"name": "S", "censusNo": "", "district": chance.choice(["LK-11", "LK-52"])},
        "walls": {side: chance.choices(codes, k=storeys) for side in ("front", "rear")},
    }


def test_the_tablet_gives_the_servers_margins_answers_and_repairs(on_tablet):  # noqa: F811
    chance, scorer = random.Random(14), Scorer()
    districts, reached = District.objects.in_bulk(field_name="code"), set()
    drafts = [random_draft(chance) for _ in range(4000)]
    for row, answer, block, falling in on_tablet("eachDraftsWalls", drafts):
        record = read_json_row({k: v for k, v in row.items() if k in COLUMNS}).record
        assessed = scorer.assess(*scorer.subject_at(record, districts[record.district], None))
        found, repairs = assessed.walls
        assert answer == digest(assessed), row
        assert block == (
            found
            and [found.mechanism, list(found.block.assumed), pytest.approx(dict(found.margins))]
        ), row
        assert dict(falling) == pytest.approx({e.wall.name: e.probability for e in repairs}), row
        reached |= {found and found.mechanism, *(each.wall.part for each in repairs)}
        reached |= {found and answer[0][0], *(code for code, _ in answer[0][1])}
    assert reached >= {
        *Mechanism,
        "maintain",
        "measure_first",
        "outer_walls",
        "masonry_not_safe",
        "masonry_assumed",
        "parapet",
    }
    assert "middle_wall" in reached


def test_a_screener_measures_a_block_offline_and_sees_what_would_fall(tablet):
    page = tablet.page
    tablet.network(False)
    tablet.begin("M")
    tablet.step("frame")
    tablet.tap("structure-masonry", "storeys-1")
    tablet.step("walls")
    tablet.shows(".verdict-card", "Measure it first")
    for name in ("masonry", "wall_mm", "wall_top-none", "roof-tiles", *RANGES):
        field = page.locator(f".field:has(#{name})")
        expect(field.locator("img")).not_to_have_js_property("naturalWidth", 0)
        expect(field.locator(".hint")).not_to_be_empty()
    page.select_option("#masonry", "brick_cement")
    for name in RANGES:
        page.fill(f"#{name}", str(MASONRY[name]))
    tablet.shows("#assumed", "Roof · Top of the walls")
    tablet.tap("roof-tiles", "wall_top-none")
    tablet.shows("#mechanism", "The end wall would fall outward with its gable.")
    tablet.tap("wall_top-ring_beam")
    tablet.shows("#mechanism", "The gable would fall outward.")
    expect(page.locator("img.block")).not_to_have_js_property("naturalWidth", 0)
    tablet.shows(".verdict-card", "The calculation is provisional")
    page.fill("#openings_pct", "0.4")
    tablet.shows("#openings_pct-problem", "could be 40 percent")
    page.fill("#openings_pct", "40")
    page.fill("#gable_height_m", "16")
    tablet.step("score")
    tablet.shows("#needed", "Gable height (m): “16” is not between 0 and 12 m.")
    tablet.step("walls")
    page.fill("#gable_height_m", "1.5")
    shown = page.inner_text(".verdict-card")
    tablet.finish(prefilled=False)
    tablet.network(True)
    tablet.all_sent()
    found = Building.objects.get().survey.score.result
    assert (found["masonry"]["mechanism"], found["masonry"]["assumed"]) == ("gable", [])
    assert chance_in_words(found["collapse_probability"]) in shown


def test_a_stored_calculation_vouches_for_no_other_answers(new_tablet, api):
    stout = MASONRY | {"zone": "III", "gable_height_m": 0, "wall_top": "ring_beam"}
    survey = put(api, **stout)
    tablet = new_tablet()
    tablet.change(survey["id"])
    tablet.step("walls")
    badge_is(tablet, "safe")
    tablet.page.select_option("#masonry", "confined")
    badge_is(tablet, "needs_engineer")


@pytest.mark.parametrize("storeys", [1, 6])
def test_a_frame_outside_the_table_is_asked_its_walls_and_then_calculated(tablet, storeys):
    page = tablet.page
    tablet.tap("start-blank")
    page.fill("#school-search", "hill")
    page.click(".choices button")
    page.fill("#building_id", "F")
    tablet.step("frame")
    tablet.tap("column_rows-2", "storeys-other")
    page.fill("#storeys-count", str(storeys))
    tablet.step("score")
    tablet.shows("#needed", "A wall for every floor")
    tablet.step("walls")
    tablet.tap(f"front-{storeys - 1}", "reach-building", "opening-CW")
    if storeys == 1:
        tablet.step("score")
        tablet.shows("#needed", "Whether it has a gable wall")
        tablet.tap("step-walls", "roof-tiles", "no-gable")
        badge_is(tablet, "await_calculation")
    tablet.finish(prefilled=False)
    tablet.all_sent()
    assert Building.objects.get().calculation_due


def test_cross_walls_are_asked_with_pictures_and_an_open_end_needs_an_engineer(tablet):
    page = tablet.page
    tablet.begin("A")
    tablet.step("walls")
    tablet.tap("front-0", "reach-building", "opening-CW")
    badge_is(tablet, "await_calculation")
    for name in ("end_wall_count", "cross_wall_count"):
        expect(page.locator(f".field:has(#{name}) img")).not_to_have_js_property("naturalWidth", 0)
    page.fill("#end_wall_count", "1")
    page.fill("#cross_wall_count", "2")
    tablet.shows(".verdict-card", "Ground floor: an end has no solid wall")
    tablet.finish()
    tablet.all_sent()
    assert Building.objects.get().assessment == "needs_engineer"


def test_ticking_a_p154_answer_clears_the_one_that_it_contradicts(tablet):
    tablet.begin("A")
    tablet.step("frame")
    tablet.tap("storeys-1")
    codes = (
        "pre_code",
        "severe_vertical",
        "plan_irregularity",
        "post_benchmark",
        "moderate_vertical",
    )
    tablet.tap(*(f"p154_modifiers-{code}" for code in codes))
    ticked = [code for code in codes if tablet.page.is_checked(f"#p154_modifiers-{code}")]
    assert ticked == list(codes[2:])
