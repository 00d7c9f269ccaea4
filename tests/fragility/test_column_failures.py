"""Captive columns, shear failure and the range, from the formulas up to a building's score."""

import csv
import math
from dataclasses import replace

import numpy as np
import pytest

from benchmarks.specimens import predict_column
from fragility.analysis.recalculate import recalculate
from fragility.demand.spectra import IS1893, Eurocode8
from fragility.performance.capacity import CapacitySpectrum
from fragility.performance.points import Method, Status, performance_point
from fragility.quantities import BadInput
from fragility.scoring.layout import Roof
from fragility.structure.assembly import assemble, senses
from fragility.structure.building import Jacket
from fragility.structure.collapse_push import ColumnDraws, push_to_collapse
from fragility.structure.columns import TiedColumn
from fragility.structure.frame import (
    SURVEY_BASIS,
    THESIS_BASIS,
    Bars,
    Direction,
    Frame,
    Links,
    Section,
    Storey,
)
from fragility.structure.frame_json import frame_as_dict, frame_from_dict
from fragility.structure.history import EndLawCache
from fragility.structure.materials import Samples
from fragility.structure.modelling import model_building
from fragility.structure.pushover import push
from tests.fragility.test_evidence import COLUMN
from tests.fragility.test_recalculate import COLOMBO, building

X, Y = Direction
# 225 mm square with 6 mm links at 150 mm, free for 1.2 m.
CAPTIVE = TiedColumn(225, 225, 1200, 56.55, 150, 250, 20)


def tiled(*walls, **dimensions):
    return building(*walls, **{"roof": Roof.TILES, "cross_wall_mm": 225} | dimensions)


def chance(described, spectrum=COLOMBO):
    return recalculate(described, spectrum)["collapse_probability"]["median"]


def failing(described, direction=X, sense=1):
    frame = model_building(described).frame
    law_cache = EndLawCache(Samples.of(frame.strengths))
    return push_to_collapse(*assemble(frame, direction, sense), law_cache, ColumnDraws.plain())


def test_shear_strength_by_hand():
    # Links: 2/3 x 56.55 x 250 x 180 / 150 N. Concrete: 2.236 / 3.333 x 1.663 x 40,500 N.
    assert CAPTIVE.shear_strength_kn(200) == pytest.approx(11.31 + 45.19, rel=1e-3)
    assert CAPTIVE.shear_strength_kn(-50) == pytest.approx(11.31 + 27.17, rel=1e-3)
    assert CAPTIVE._replace(link_spacing_mm=180).link_shear_kn == 0


def test_plastic_rotations_by_hand():
    # n = 0.1975 and rho = 0.001676, so b = 0.5 / (5 + 11.79) - 0.01. At 30 kN m, Vp / V0 = 0.885.
    assert CAPTIVE.rotations(200, 30) == pytest.approx((0.01421, 0.01978), abs=2e-5)
    assert CAPTIVE.rotations(200, 68) == pytest.approx((0, 0.01978), abs=2e-5)


@pytest.mark.parametrize("code", ["CW-DW", "QO-DW", "FW-DW"])
def test_a_window_from_column_to_column_makes_captives_whatever_its_code(code):
    ribbon = model_building(tiled(f"{code}/{code}", front_opening_m=(2.5, 0.6))).frame
    assert [storey.long_walls[-1].height_m for storey in ribbon.storeys] == [2.1, 2.1]


def test_a_narrower_central_window_leaves_the_columns_free():
    frame = model_building(tiled(front_opening_m=(2.45, 0.6))).frame
    assert frame.storeys[0].long_walls[-1].height_m is None


def test_one_side_of_captive_columns_is_enough_to_bring_a_storey_down_early():
    whole, captive = (
        failing(tiled("CW-DW/CW-DW", rear)) for rear in ("CW-DW/CW-DW", "QO-DW/QO-DW")
    )
    assert captive.capacity().failure == "gravity_loss"
    assert captive.capacity().drift[3] < 0.012 < 0.025 < whole.capacity().drift[3]
    assert captive.shear_before_yield.item()


def test_captive_storey_never_passes_on_more_than_its_columns_shear_strength():
    found = failing(tiled("HO-DW/HO-DW"))
    frame = found.history.assembly.frame
    column = TiedColumn.of(frame.column, X, 1.35, 20)
    # Strength is concave in axial force, so twenty columns at the mean force bound the sum.
    bound_kn = 20 * column.shear_strength_kn(frame.carried_kn[0] / 20)
    assert 0.7 * bound_kn < found.shear_kn.max() < bound_kn < found.history.shear_kn.max()


def test_a_storey_under_stiff_beams_drops_its_load_where_the_laboratory_s_formula_says():
    beam = Section(1000, 600, Bars(6, 32), Bars(6, 32))
    column = Section(225, 225, Bars(2, 20), Bars(2, 20))
    storey = Storey(2.2, 4 * 200, (None, None))
    frame = Frame((30.0,), (6.0,), column, beam, beam, (storey,), basis=SURVEY_BASIS)
    law_cache = EndLawCache(Samples.of(frame.strengths))
    found = push_to_collapse(*assemble(frame, X), law_cache, ColumnDraws.plain())
    (specimen,) = csv.DictReader(COLUMN.splitlines())
    predicted = predict_column(specimen | {"axial_kn": str(found.frailest_column.axial_kn)})
    assert found.weak_sway_m.max() == pytest.approx(
        1.2 * predicted["drift_at_axial_failure"], rel=0.05
    )
    assert found.shear_kn.max() == pytest.approx(4 * predicted["peak_kn"], rel=0.05)


def test_captive_columns_upstairs_fail_there():
    assert failing(tiled("FW-DW/QO-DW/FW-DW")).capacity().weak_level == 1


def test_a_gap_frees_the_columns_and_leaves_the_wall_s_weight():
    held, freed = (
        model_building(tiled("QO-DW/QO-DW", wall_gap=gap)).frame for gap in (False, True)
    )
    assert freed.weights_kn == pytest.approx(held.weights_kn)
    assert len(assemble(freed, X)[0].struts) == 0
    assert {piece.free_m for piece in assemble(freed, X)[0].pieces} == {2.7}


def test_three_rows_are_pushed_both_ways_across():
    described = tiled("OPEN/CW-SW", rows=3)
    assert [senses(model_building(described).frame, way) for way in Direction] == [(1,), (1, -1)]
    reaches = [failing(described, Y, sense).curves.sd_m.max() for sense in (1, -1)]
    drawn = recalculate(described, COLOMBO, 2)["directions"]["Y"]["damage_states"][3]["sd_m"]
    assert max(reaches) > 1.02 * min(reaches)
    assert drawn == pytest.approx(min(reaches), rel=1e-3)


def test_pushing_back_is_pushing_the_mirror_image():
    frame = replace(model_building(tiled("HO-SW/HO-SW", bays=3)).frame, bays_x_m=(2.0, 3.0, 5.0))
    mirrored = replace(frame, bays_x_m=frame.bays_x_m[::-1])
    back, forth = push(frame, X, sense=-1)[0], push(mirrored, X)[0]
    assert back.first_shear_failure == pytest.approx(forth.first_shear_failure, rel=1e-3)
    assert back.first_shear_failure != pytest.approx(
        push(frame, X)[0].first_shear_failure, rel=1e-2
    )


def test_shear_before_yield_follows_the_columns_and_not_the_walls_codes():
    ductile = tiled(
        "OPEN/OPEN", column_mm=(500, 500), column_bar_mm=32, column_links=Links(12, 75), bays=3
    )
    found = [
        recalculate(each, COLOMBO)["shear_before_yield"] for each in (ductile, tiled("TO-SW/TO-SW"))
    ]
    assert found == [False, True]


def test_jackets_end_shear_failure_before_yield():
    before = tiled("TO-SW/TO-SW")
    after = replace(before, jacket=Jacket(75, Bars(3, 12), Links(10, 100), storeys=2))
    found = [recalculate(each, COLOMBO, 2)["shear_before_yield"] for each in (before, after)]
    assert found == [True, False]


@pytest.mark.parametrize("walls", ["CW-DW/CW-DW", "HO-DW/HO-DW", "CW-SW/CW-SW/CW-SW", "OPEN/FW-DW"])
def test_an_unmeasured_cross_wall_is_the_worse_of_the_two(walls):
    blank, *known = (chance(tiled(walls, cross_wall_mm=mm)) for mm in (None, 115, 225))
    assert blank == max(known) > min(known)


@pytest.mark.parametrize(
    ("walls", "flaw"),
    [
        ("QO-DW/QO-DW/QO-DW", {"storey_height_m": (4.5, 3, 3)}),
        ("CW-DW/CW-DW", {"column_links": Links(6, 250)}),
        ("HO-DW/HO-DW", {"fc_mpa": 12}),
    ],
)
def test_a_flaw_raises_the_chance_of_collapse(walls, flaw):
    assert chance(tiled(walls, **flaw)) > chance(tiled(walls))


@pytest.mark.parametrize(
    "flaw",
    [{"beam_long_mm": (150, 150)}, {"beam_cross_mm": (150, 225)}, {"storey_height_m": (4.5,)}],
)
def test_a_flaw_whose_harm_the_model_cannot_see_earns_no_credit(flaw):
    walls = "CW-SW/CW-SW/CW-SW"
    result = recalculate(tiled(walls, **flaw), COLOMBO)
    assert result["collapse_probability"]["median"] == chance(tiled(walls))
    assert "no_credit" in {each["key"] for each in result["assumptions"]}


def test_weak_concrete_gains_under_a_tenth_where_the_walls_carry_the_shaking():
    # Its bars slip more, so its columns sway further. docs/recalculation.md lists such rises.
    weak, usual = (chance(tiled("CW-DW/CW-DW", fc_mpa=fc_mpa)) for fc_mpa in (12, 20))
    assert math.log10(usual / weak) < 0.1


def test_slender_columns_under_an_open_storey_exceed_their_capacity():
    slender = building(
        "OPEN/CW-DW/CW-DW", rows=3, storey_height_m=(4.5, 3.2, 3.2), bay_m=3.5, column_mm=(150, 150)
    )
    result = recalculate(slender, COLOMBO)
    assert (result["status"], result["capacity_g"]["high"] < 0.1) == ("capacity_exceeded", True)


def test_the_score_is_the_chance_rounded_down_and_many_samples_agree_with_few():
    few, many = (recalculate(tiled("HO-SW/CW-SW"), COLOMBO, *count) for count in ((), (200,)))
    for end, name in (("high", "p5"), ("median", "median"), ("low", "p95")):
        score = -math.log10(few["collapse_probability"][end])
        assert 0 <= score - few["score"][name] < 0.1
        assert score == pytest.approx(-math.log10(many["collapse_probability"][end]), abs=0.1)


def test_the_advised_measurement_narrows_the_range_more_than_any_other():
    def width(**known):
        found = recalculate(tiled("HO-DW/HO-DW", **known), COLOMBO)["collapse_probability"]
        return found["high"] / found["low"]

    usual = {
        "column_links": Links(),
        "column_bar_mm": 20,
        "fc_mpa": 20,
        "fy_mpa": 460,
        "fm_mpa": 1.5,
    }
    widths = {name: width(**{name: value}) for name, value in usual.items()}
    assert recalculate(tiled("HO-DW/HO-DW"), COLOMBO)["measure_next"] == min(widths, key=widths.get)
    assert max(width(**usual), min(widths.values())) < 0.7 * width()
    assert recalculate(tiled("HO-DW/HO-DW", **usual), COLOMBO)["measure_next"] is None


@pytest.mark.parametrize("method", list(Method))
@pytest.mark.parametrize("spectrum", [COLOMBO, Eurocode8(0.2, "C"), IS1893(1, "soft")])
def test_many_curves_at_once_meet_the_demand_where_one_does(method, spectrum):
    curves = failing(tiled("OPEN/CW-DW")).curves
    exact = performance_point(
        CapacitySpectrum(curves.sd_m[0, 0], curves.sa_g[0, 0]), spectrum, method
    )
    sd_m, meets = curves.demand_sd_m(spectrum, method)
    assert meets.item() == (exact.status is Status.CONVERGED)
    assert not meets.item() or sd_m.item() == pytest.approx(exact.sd_m, rel=0.02)


def test_the_period_matches_that_of_a_separately_written_solver():
    """The figure is from a NumPy solver of the same equations, which commit 39aed3f holds."""
    frame = model_building(tiled("OPEN/CW-DW/HO-SW"), THESIS_BASIS).frame
    assert push(frame, X)[0].period_s == pytest.approx(0.8335224660, rel=1e-6)


def test_a_result_s_frame_reads_back_as_it_was_analysed():
    walled = replace(tiled("HO-DW/QO-SW"), concrete_walls=1)
    assert frame_from_dict(recalculate(walled, COLOMBO, 1)["frame"]) == model_building(walled).frame


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"height_m": 2.7}, "below the beam"),
        ({"height_m": -1}, "height_m"),
        ({"opening_ratio": 0.5}, "opening_ratio of 0"),
        ({"gap": "no"}, "gap"),
    ],
)
def test_an_impossible_part_height_wall_is_refused(change, cause):
    plain = frame_as_dict(model_building(tiled("HO-DW")).frame)
    plain["storeys"][0]["long_walls"][0] |= change
    with pytest.raises(BadInput, match=cause):
        frame_from_dict(plain)


def test_damage_states_rise_in_every_draw():
    frame = model_building(tiled("QO-SW/HO-DW/OPEN")).frame
    factors = np.exp(np.random.default_rng(1).normal(0, 0.5, (4, 1, 200)))
    found = push_to_collapse(
        *assemble(frame, X), EndLawCache(Samples.of(frame.strengths)), ColumnDraws(*factors)
    )
    assert (np.diff(found.medians_sd_m, prepend=1e-6) >= 0).all()
    assert (np.diff(found.roof_m) > 0).all()
