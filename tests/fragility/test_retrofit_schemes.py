from dataclasses import replace

import numpy as np
import pytest

from fragility.assessment.answers import Action
from fragility.assessment.assessor import Assessor, Site
from fragility.assessment.inspection import Inspection
from fragility.consequences.retrofit import frame_schemes
from fragility.consequences.retrofit.costs import UnitCosts
from fragility.consequences.retrofit.frame_schemes import with_walls
from fragility.consequences.retrofit.judging import Judge
from fragility.consequences.retrofit.offers import offer
from fragility.consequences.retrofit.outcomes import Outcome, Study, Walls
from fragility.demand.zones import Mapped
from fragility.scoring.explanations import Referral
from fragility.scoring.layout import Layout
from fragility.scoring.zones import choose_zone
from fragility.structure.assembly import assemble
from fragility.structure.building import Dimensions, Jacket, SurveyedBuilding
from fragility.structure.collapse_push import ColumnDraws, push_to_collapse
from fragility.structure.concrete_walls import storey_strengths_kn
from fragility.structure.frame import Bars, Direction, Links
from fragility.structure.history import EndLawCache
from fragility.structure.materials import Samples
from fragility.structure.modelling import model_building
from screening.values.wall_codes import complete_walls, read_walls

RIBBON, WINDOW = (2.7, 1.2), (1.8, 1.2)


def walls(text, storeys=2):
    return complete_walls(read_walls(text), storeys, (115,))


def building(front, rear, storeys=2, rows=2, **sizes):
    layout = Layout(storeys, rows, walls(front, storeys), walls(rear, storeys))
    return SurveyedBuilding(layout, Dimensions(cross_wall_mm=225, **sizes))


def schemes(asked):
    walled = list(frame_schemes.wall_schemes(asked, lambda layout: layout))
    rungs = (rung for ladder in frame_schemes.ladders(walled[0]) for rung in ladder)
    return {"+".join(each.remedies): each for each in (*walled, *rungs)}


@pytest.mark.parametrize(
    ("old", "window", "new", "kept"),
    [
        ("QO", RIBBON, "CW", ()),
        ("OPEN/CW", WINDOW, "CW", WINDOW),
        ("OPEN/CW", RIBBON, "CW", RIBBON),
        ("OPEN/TO", (2.7, 2.0), "CW/TO", (2.7, 2.0)),
        ("CW/TO", (2.7, 2.0), "CW", ()),
    ],
)
def test_a_measured_window_stays_only_with_the_wall_that_it_describes(old, window, new, kept):
    asked = building(old, "CW", front_opening_m=window, rear_opening_m=WINDOW)
    sizes = with_walls(asked, walls(new), asked.layout.rear).dimensions
    assert (sizes.front_opening_m, sizes.rear_opening_m) == (kept, WINDOW)


@pytest.mark.parametrize(
    "asked",
    [
        building("CW", "CW", front_opening_m=RIBBON),
        building("FW", "QO", front_opening_m=RIBBON),
        building("CW", "CW", rows=3),
    ],
)
def test_wing_walls_free_every_captive_column_and_are_paid_for(asked):
    scheme = schemes(asked)["wing_walls"]
    storeys = model_building(scheme.building).frame.storeys
    assert not any(wall.height_m for storey in storeys for wall in storey.long_walls)
    assert dict(scheme.quantities)["single_brick_m2"] >= 0.25 * 27 * 6


def test_each_remedy_is_measured_from_the_building():
    found = schemes(building("OPEN/HO", "HO"))
    # Nine bays of 3 m, a span of 7.5 m, and two storeys of 3 m. A half-open wall is 1.35 m high.
    assert {name: dict(each.quantities) for name, each in found.items()} == {
        "": {},
        "infill+wing_walls+new_cross_walls": {
            "single_brick_m2": pytest.approx(81 * (0.71 + 3 * 0.25)),
            "double_brick_m2": 2 * 7.5 * 3,
            "cutting_m2": pytest.approx(81 * 3 * 0.04),
        },
        "gaps": {"gap_m": pytest.approx(3 * 18 * 1.35), "restraint_m2": pytest.approx(81 * 1.35)},
        "ground_jackets": {"jacket_m": 60, "column_footing": 20},
        "jackets": {"jacket_m": 120, "column_footing": 20},
        "one_concrete_wall": {"concrete_wall_m2": 72, "wall_footing": 4},
        "two_concrete_walls": {"concrete_wall_m2": 144, "wall_footing": 8},
    }


def test_jackets_and_concrete_walls_that_stand_are_kept_and_not_paid_for_again():
    old = Jacket(100, Bars(2, 12), Links(8, 200), storeys=1)
    found = schemes(replace(building("CW", "CW", storeys=3), jacket=old, concrete_walls=3))
    assert list(found) == ["", "jackets", "one_concrete_wall"]
    # Twenty columns in each of two more storeys, and a wall 3 m long and 9 m high on four faces.
    assert dict(found["jackets"].quantities) == {"jacket_m": 120}
    assert found["jackets"].building.jacket == Jacket(75, Bars(2, 12), Links(8, 200), storeys=3)
    walled = found["one_concrete_wall"]
    assert dict(walled.quantities) == {"concrete_wall_m2": 108, "wall_footing": 4}
    assert (walled.building.concrete_walls, walled.building.jacket) == (4, old)


def test_a_frame_with_no_room_for_more_strength_is_still_studied():
    jacket = Jacket(75, Bars(3, 16), Links(10, 100), storeys=2)
    asked = replace(building("CW", "CW"), jacket=jacket, concrete_walls=4)
    judge = Judge(Assessor(), asked, Inspection(), Site(mapped=Mapped(pga_g=1.5)))
    assert judge.as_it_is.assessment.answer != "safe"
    assert not judge.study().outcomes
    assert judge.study().replacement


def test_missing_cross_walls_are_built_alone_and_with_any_work_on_the_long_walls():
    found = schemes(building("HO", "HO", end_wall_count=(1, 2), cross_wall_count=(0, 1)))
    # An end wall and two more below, and one above: each 7.5 m by 3 m.
    assert dict(found["new_cross_walls"].quantities) == {"double_brick_m2": 4 * 22.5}
    for name in ("new_cross_walls", "new_cross_walls+gaps", "wing_walls+new_cross_walls"):
        storeys = model_building(found[name].building).frame.storeys
        assert {each.cross_wall_lines for each in storeys} == {(0, 3, 6, 9)}
        assert dict(found[name].quantities)["double_brick_m2"] == 4 * 22.5
    assert "new_cross_walls" not in schemes(
        building("CW", "CW", end_wall_count=(2,), cross_wall_count=(2,))
    )


@pytest.mark.parametrize("asked", [building("OPEN", "OPEN"), building("OPEN", "CW")])
def test_concrete_walls_add_their_weight_and_no_more_than_their_strength(asked):
    def peak_kn(frame):
        law_cache = EndLawCache(Samples.of(frame.strengths))
        pushed = push_to_collapse(*assemble(frame, Direction.X), law_cache, ColumnDraws.plain())
        return pushed.shear_kn.max()

    bare, walled = (model_building(replace(asked, concrete_walls=n)).frame for n in (None, 1))
    assert walled.weights_kn - bare.weights_kn == pytest.approx([4 * 45, 2 * 45])
    # Six 20 mm bars and half of the web's 1,500 mm², at 460 MPa and a lever of 2.7 m.
    strengths_kn = storey_strengths_kn(walled)
    assert 3 * strengths_kn.sum() == pytest.approx((1885 + 750) * 0.460 * 2.7, rel=1e-3)
    assert 2 * strengths_kn[0] < peak_kn(walled) < 1.05 * (2 * strengths_kn[0] + peak_kn(bare))


def test_a_tall_wall_bends_but_a_squat_one_is_held_to_its_shear_strength():
    low = model_building(building("CW", "CW", storeys=1, storey_height_m=(2.4,))).frame
    assert storey_strengths_kn(low) == pytest.approx(np.array([600 * (0.17 * 5 + 0.0025 * 460)]))


def test_a_referral_outlives_the_works_and_a_bad_site_outlives_the_building():
    def study(*referrals):
        seen = Inspection(referrals=frozenset(referrals))
        return Judge(
            assessor, building("OPEN/CW", "CW"), seen, Site(choose_zone(survey="I"))
        ).study()

    assessor = Assessor()
    poor, steep = study(Referral.POOR_CONDITION), study(Referral.LANDSLIDE)
    assert [each.assessment for each in study().outcomes] == ["safe"]
    assert [each.assessment for each in poor.outcomes] == ["needs_engineer"]
    assert (poor.replacement.assessment, steep.replacement.assessment) == ("safe", "needs_engineer")


def outcome(brick_m2, chance, answer="needs_engineer", cure=False):
    same = Walls("", "", None, None, None, False)
    work = [("single_brick_m2", brick_m2)]
    return Outcome(
        [], work, Action.of(answer), [], chance, "calculation", False, cure, same, 1, "safe", 1, 0
    )


NEW = outcome(1000, 1e-4, "safe", cure=True)


def offered(*outcomes, answer="not_safe", chance=0.2):
    found = offer(Study(outcomes, NEW), answer, chance, UnitCosts(), 20)
    shown, planned = (
        [each.outcome.quantities[0][1] for each in options]
        for options in (found.options, found.for_a_plan)
    )
    return found.advice, shown, planned


def test_only_what_does_more_for_more_money_is_offered_and_a_plan_stops_at_a_cure():
    assert offered(
        outcome(1, 0.19),
        outcome(2, 0.1),
        outcome(3, 0.09),
        outcome(4, 0.009, cure=True),
        outcome(5, 0.009, "safe", cure=True),
        outcome(2000, 1e-5, "safe", cure=True),
    ) == ("retrofit", [2, 4, 5], [2, 4])


def test_replacement_is_planned_where_the_chance_is_high_and_nothing_cures_it():
    assert offered(outcome(2, 0.1)) == ("retrofit", [2], [2, 1000])
    assert offered() == ("replace", [], [1000])
    assert offered(chance=0.005) == ("evaluate_in_detail", [], [])
    assert offered(answer="safe", chance=0.005) == ("none", [], [])


def test_an_option_that_would_worsen_the_answer_is_not_offered():
    assert offered(outcome(2, 0.001, "not_safe"), answer="needs_engineer", chance=0.005)[1] == []


def test_a_cost_that_nobody_set_follows_single_brick_and_stays_illustrative():
    costs = UnitCosts.from_dict({"single_brick_m2": 60, "gap_m": 7, "illustrative": False})
    assert (costs.rates["gap_m"], costs.rates["jacket_m"]) == (7, 250)
    assert [costs.is_illustrative([item]) for item in ("gap_m", "jacket_m")] == [False, True]
    assert UnitCosts.from_dict(costs.as_dict()) == costs
