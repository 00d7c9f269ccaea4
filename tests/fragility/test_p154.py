import json
from itertools import product

import pytest

from fragility.messages import pack
from fragility.scoring.explanations import Referral
from fragility.scoring.p154 import (
    Building,
    BuildingType,
    Region,
    Soil,
    region_for,
    score_building,
    table_as_dict,
)

C1, C3 = BuildingType.C1, BuildingType.C3


@pytest.mark.parametrize(
    ("flags", "tenths", "referred"),
    [
        ({}, 26, False),
        ({"moderate_vertical": True}, 20, False),
        ({"severe_vertical": True}, 15, True),
        ({"severe_vertical": True, "moderate_vertical": True}, 15, True),
    ],
)
def test_scores_of_the_thesis_table_7_1(flags, tenths, referred):
    result = score_building(Building(C3, 2, plan_irregularity=True, **flags), Region.LOW)
    assert (result.tenths, result.needs_detailed_evaluation) == (tenths, referred)


def test_a_sum_under_the_minimum_is_raised_and_explained():
    result = score_building(Building(C1, 3, severe_vertical=True, pre_code=True), Region.HIGH)
    plain = json.loads(json.dumps(result.as_dict()))
    assert (plain["basic_score"], plain["score"]) == (1.5, 0.3)
    assert plain["modifiers"] == {"severe_vertical": -0.9, "pre_code": -0.4}
    assert "The sum of 0.2 is raised to the minimum" in plain["notes"]


@pytest.mark.parametrize(
    ("soil", "storeys", "tenths"),
    [("A", 2, 42), ("B", 2, 42), ("C", 2, 33), (None, 2, 33), ("E", 3, 19), ("E", 4, 20)],
)
def test_soil_modifiers(soil, storeys, tenths):
    assert score_building(Building(C1, storeys, soil), Region.LOW).tenths == tenths


@pytest.mark.parametrize(
    ("building", "referrals"),
    [(Building(C3, 2, Soil.F), ()), (Building(C3, 2), [Referral.POUNDING])],
)
def test_a_good_score_is_still_referred(building, referrals):
    result = score_building(building, Region.LOW, referrals=referrals)
    assert result.tenths == 35
    assert result.needs_detailed_evaluation


def test_an_unknown_type_has_no_score_and_is_referred():
    plain = score_building(Building(None, 1), Region.LOW).as_dict(pack)
    assert plain["score"] is None
    assert plain["evaluation_reasons"] == [["type_unknown", {}]]


def test_a_height_the_form_leaves_blank_keeps_the_soft_soil_penalty_and_is_referred():
    result = score_building(Building(BuildingType.S3, 5, Soil.E), Region.LOW)
    assert result.tenths == 34
    assert result.needs_detailed_evaluation


def test_a_modifier_that_does_not_apply_earns_nothing():
    result = score_building(Building(BuildingType.URM, 1, Soil.D, post_benchmark=True), Region.LOW)
    assert result.tenths == 32
    assert "no modifier" in result.notes[0]


def test_no_weakness_raises_any_score():
    weaknesses = ("severe_vertical", "moderate_vertical", "plan_irregularity", "pre_code")
    for region, kind in product(Region, BuildingType):
        plain = score_building(Building(kind, 2), region)
        for weakness in weaknesses:
            worse = score_building(Building(kind, 2, **{weakness: True}), region)
            assert plain.minimum_tenths <= worse.tenths <= plain.tenths


@pytest.mark.parametrize(
    ("ss_g", "s1_g", "region"),
    [
        (0, 0, "low"),
        (0.249, 0.099, "low"),
        (0.25, 0, "moderate"),
        (0.1, 0.2, "moderately_high"),
        (1.0, 0.1, "high"),
        (0.3, 0.6, "very_high"),
    ],
)
def test_the_higher_region_rules_from_its_threshold(ss_g, s1_g, region):
    assert region_for(ss_g, s1_g) == region


def test_the_plain_table_holds_every_type_in_every_region():
    tenths = json.loads(json.dumps(table_as_dict()))["tenths"]
    assert [len(types) for types in tenths.values()] == [17] * 5
    assert tenths["very_high"]["MH"] == {
        "basic": 11,
        "minimum": 10,
        "modifiers": {"pre_code": 0, "post_benchmark": 5, "soil_ab": 1, "soil_e_1_3_storeys": -1},
    }


@pytest.mark.parametrize(
    ("make", "cause"),
    [
        (lambda: Building(C1, 0), "storeys"),
        (lambda: Building(C1, 2, "e"), "soil"),
        (lambda: Building("C9", 2), "building_type"),
        (lambda: Building(C1, 2, pre_code=True, post_benchmark=True), "both"),
        (lambda: region_for(float("nan"), 0.1), "ss_g"),
    ],
)
def test_bad_input_names_its_cause(make, cause):
    with pytest.raises(ValueError, match=cause):
        make()
