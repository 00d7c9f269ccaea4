"""Capacities and the one curve, against figures from outside the code."""

import json
import math
import random
from statistics import NormalDist

import pytest

from benchmarks import earthquakes
from benchmarks.opensees_light_roof import FRAMES
from fragility.analysis.recalculate import find_capacity, recalculate
from fragility.analysis.standard_frames import capacities_g, standard_capacities_g, standard_frames
from fragility.collapse import SHIPPED_CALIBRATION, pga_at_return_period_g
from fragility.demand.spectra import IS1893, Eurocode8
from fragility.demand.zones import shapes_of
from fragility.scoring.layout import Layout, Roof, Structure
from fragility.scoring.walls import Opening, Thickness, Wall
from fragility.structure.building import Dimensions, SurveyedBuilding
from fragility.structure.pushover import push
from tests.support.data import ROOT

MEDIUM = shapes_of(IS1893(0.1, "medium"))
OPENSEES = json.loads((ROOT / "tests/data/opensees_light_roof.json").read_text())


def frame(codes, **sizes):
    openings = map(Opening, codes.split("/"))
    walls = tuple(
        Wall(o, None if o is Opening.NO_WALL else Thickness.SINGLE_BRICK) for o in openings
    )
    return SurveyedBuilding(
        Layout(len(walls), 2, walls, walls), Dimensions(roof=Roof.TILES, **sizes)
    )


def capacity_g(building, shapes=MEDIUM):
    return find_capacity(building, shapes)[1].median_g


@pytest.mark.parametrize(
    ("walls", "expected_g"),
    [
        *(("CW/CW", 0.37), ("QO/QO", 0.26), ("HO/HO", 0.18), ("OPEN/CW", 0.29)),
        *(("CW/CW/CW", 0.29), ("QO/QO/QO", 0.19), ("HO/HO/HO", 0.16), ("OPEN/CW/CW", 0.21)),
    ],
)
def test_the_default_frames_have_the_capacities_that_the_reserve_was_set_on(walls, expected_g):
    assert capacity_g(frame(walls)) == pytest.approx(expected_g, rel=0.1)


def test_a_frame_survives_just_under_its_capacity_and_not_just_over():
    building = frame("QO/QO", cross_wall_mm=115)
    found_g = capacity_g(building)
    under, over = (recalculate(building, IS1893(found_g * by, "medium")) for by in (0.9, 1.1))
    assert (under["status"], over["status"]) == ("converged", "capacity_exceeded")
    assert under["capacity_g"] == pytest.approx(over["capacity_g"])


def test_a_milder_shape_earns_no_credit_and_the_level_changes_nothing():
    building = frame("CW/CW")
    assert shapes_of(Eurocode8(0.05, "C", 2)) == shapes_of(Eurocode8(0.4, "C", 2))
    assert capacity_g(building, shapes_of(Eurocode8(0.05, "C", 2))) <= capacity_g(building)
    assert capacity_g(building, shapes_of(IS1893(0.3, "soft"))) < capacity_g(building)


def test_the_two_storey_frame_gets_the_basic_score_of_the_thesis():
    assert SHIPPED_CALIBRATION.frame_curve(0.37, 2).chance(0.1) == pytest.approx(0.0022, rel=0.06)


@pytest.mark.parametrize(
    ("curve", "median_g"),
    [
        (SHIPPED_CALIBRATION.frame_curve(0.2, 3), 7 * 0.8 * 0.2),
        (SHIPPED_CALIBRATION.frame_curve(2, 1), 7 * 0.85),
        (SHIPPED_CALIBRATION.frame_curve(2, 1, steel_is_known=True), 14),
        (SHIPPED_CALIBRATION.masonry_curve(0.2, "brick_mud", 3), 1),
        (SHIPPED_CALIBRATION.masonry_curve(0.2, "dry_stone", 4), 3.5 * 0.8 * 0.2),
        (SHIPPED_CALIBRATION.class_curve(Structure.RC_FRAME, 5), 1.4),
        (SHIPPED_CALIBRATION.class_curve(Structure.STEEL, 3), 3.2),
        (SHIPPED_CALIBRATION.class_curve(Structure.TIMBER, 2), 2.5),
        (SHIPPED_CALIBRATION.class_curve(Structure.OTHER, 1), 0.65),
        (SHIPPED_CALIBRATION.replacement_curve(0.4), 7 * 1.2),
    ],
)
def test_each_kind_has_its_median(curve, median_g):
    assert curve.chance(median_g) == pytest.approx(0.5)
    assert curve.chance(median_g / math.exp(1.15)) == pytest.approx(NormalDist().cdf(-1))


def test_shaking_grows_as_the_cube_root_of_the_return_period():
    assert pga_at_return_period_g(0.1, 8 * 475) == pytest.approx(0.2)


@pytest.mark.parametrize("name", FRAMES)
def test_one_storey_under_a_light_roof_is_within_a_tenth_of_opensees(name):
    found = {way: push(FRAMES[name], way)[0].shear_kn.max() for way in "XY"}
    assert found == pytest.approx(OPENSEES[name], rel=0.1)


def test_a_measured_cross_beam_restores_the_frame():
    assert OPENSEES["cross beams"]["Y"] > 1.8 * OPENSEES["open hall under sheets"]["Y"]
    bare, framed = (
        recalculate(frame("FW", **sizes), IS1893(0.1, "medium"))["directions"]["Y"]["pushover"]
        for sizes in ({}, {"beam_cross_mm": (225, 400)})
    )
    assert max(framed["shear_kn"]) > 1.5 * max(bare["shear_kn"])


def test_the_table_of_standard_frames_is_the_solver_s():
    """If this fails, run `python -m fragility.analysis.standard_frames`."""
    frames, table = list(standard_frames()), standard_capacities_g()
    assert list(table) == [each.key for each in frames]
    for each in [*frames[:72:9], *random.Random(25).sample(frames, 12)]:
        assert capacities_g(each) == pytest.approx(table[each.key], rel=0.01), each


@pytest.mark.parametrize(
    ("survey", "auc", "ratios"),
    [
        (
            "nepal_2015_homes",
            0.70,
            {"stone_mud": 1.1, "brick_mud": 1.3, "brick_cement": 1.4, "timber": 1.0},
        ),
        ("laquila_2009", 0.76, {"stone_mud": 1.2, "brick_mud": 1.8, "brick_cement": 1.0}),
        ("dhading_2015_schools", 0.76, {"masonry": 1.2, "steel": 5.6, "rc_frame": 7}),
    ],
)
def test_the_curves_stand_beside_real_earthquakes_as_when_they_were_set(survey, auc, ratios):
    groups = [each for each in earthquakes.read_groups() if each.survey == survey]
    assert earthquakes.auc(groups, earthquakes.by_the_curve) == pytest.approx(auc, abs=0.01)
    for kind, ratio in ratios.items():
        own = [each for each in groups if each.kind == kind]
        predicted = earthquakes.expected(own, earthquakes.by_the_curve)
        assert predicted / sum(each.collapsed for each in own) == pytest.approx(ratio, rel=0.07)
