import json
import math
from dataclasses import replace
from statistics import NormalDist

import numpy as np
import pytest

from fragility.analysis.outcomes import collapse_factor
from fragility.analysis.recalculate import recalculate
from fragility.analysis.results import map_sentences
from fragility.analysis.uploaded import assess_curve
from fragility.demand.spectra import IS1893, Eurocode8
from fragility.messages import pack, unpack
from fragility.quantities import BadInput
from fragility.scoring.layout import Layout, Roof, Structure
from fragility.scoring.walls import Opening, Thickness, Wall
from fragility.structure import history
from fragility.structure.building import Dimensions, Jacket, SurveyedBuilding
from fragility.structure.frame import Bars, Links
from fragility.structure.modelling import model_building

COLOMBO = IS1893(0.1, "medium")


def walls(codes):
    parts = (code.partition("-") for code in codes.split("/"))
    return tuple(Wall(Opening(a), Thickness(b) if b else None) for a, _, b in parts)


def building(front="CW-SW/CW-SW", rear=None, rows=2, **dimensions):
    layout = Layout(len(walls(front)), rows, walls(front), walls(rear or front))
    return SurveyedBuilding(layout, Dimensions(**dimensions))


def assumed(model):
    return {assumption.key for assumption in model.assumptions}


def test_measured_values_win_and_only_defaults_are_listed():
    model = model_building(building(bays=5, column_mm=(300, 250), fc_mpa=25))
    assert (len(model.frame.bays_x_m), model.frame.strengths.fc_mpa) == (5, 25)
    assert (model.frame.column.depth_mm, model.frame.column.width_mm) == (250, 300)
    assert assumed(model) >= {"bay_m", "span_m", "fy_mpa", "roof", "column_axis", "opening_ratio"}
    assert not assumed(model) & {"bays", "column_mm", "fc_mpa"}


def test_weights_by_hand():
    frame = model_building(building("FW-SW/FW-SW", bays=1, roof=Roof.TILES)).frame
    beams = 25 * (0.0675 * 6 + 0.118125 * 15)
    slab = 25 * 0.15 * (22.5 - 0.225 * 21) + (1 + 1.5) * 22.5
    columns = 25 * 0.050625 * 3 * 4
    masonry = 20 * 2 * (2.775 * 2.7 * 0.115 + 7.275 * 2.475 * 0.225)
    expected = [beams + slab + columns + masonry, beams + 22.5 + (columns + masonry) / 2]
    assert frame.weights_kn == pytest.approx(expected)


def test_second_span_is_a_cantilever_on_two_rows_and_a_bay_on_three():
    two, three, plain = (
        model_building(building(rows=rows, span_m=spans)).frame
        for rows, spans in ((2, (7.75, 2.4)), (3, (7.75, 2.4)), (2, (7.75,)))
    )
    assert (two.bays_y_m, three.bays_y_m) == ((7.75,), (7.75, 2.4))
    assert two.weights_kn[0] > plain.weights_kn[0] + 27 * 2.4 * 3.75


def test_window_goes_to_the_kind_of_wall_it_fits():
    frame = model_building(building("CW-DW/TO-DW", front_opening_m=(2.7, 2.0))).frame
    ground, first = (storey.long_walls[-1] for storey in frame.storeys)
    assert (ground.opening_ratio, ground.height_m) == (0.29, None)
    assert (first.opening_ratio, first.height_m) == (0, pytest.approx(0.7))


def test_open_ground_storey_keeps_only_its_end_cross_walls():
    frame = model_building(building("OPEN/HO-SW", "HO-SW/HO-SW", bays=7)).frame
    assert [storey.cross_wall_lines for storey in frame.storeys] == [(0, 7), (0, 3, 6, 7)]


@pytest.mark.parametrize(
    ("described", "factor"),
    [
        (building(), 0.13),
        (building("HO-SW/HO-SW"), 0.25),
        (building("OPEN/CW-DW"), 0.5),
        (building("OPEN/CW-SW", rows=3), 0.25),
        (building("CW-SW"), 0.5),
    ],
)
def test_collapse_factor_follows_the_irregularities(described, factor):
    assert collapse_factor(described.layout) == factor


def test_same_seed_gives_the_same_json_and_another_does_not():
    first, again, other = (recalculate(building(), COLOMBO, 8, seed) for seed in (1, 1, 2))
    assert json.loads(json.dumps(first, allow_nan=False)) == again
    assert first["damage_probabilities"] != other["damage_probabilities"]


def test_score_follows_from_the_worse_direction_s_capacity():
    result = recalculate(building("OPEN/QO-DW/QO-DW"), COLOMBO, 21)
    capacity_g = min(way["capacity_g"] for way in result["directions"].values())
    chance = NormalDist().cdf(math.log(0.1 / (7 * 0.8 * capacity_g)) / 1.15)
    assert result["score"]["median"] == pytest.approx(-math.log10(chance), abs=0.11)
    assert result["collapse_factor"] is None
    assert result["score"]["p5"] <= result["score"]["median"] <= result["score"]["p95"]
    assert sum(result["damage_probabilities"].values()) == pytest.approx(1)


def test_point_lies_on_both_charted_curves():
    way = recalculate(building("OPEN/QO-DW"), IS1893(0.25, "medium"), 1)["directions"]["X"]
    for curve in (way["capacity"], way["demand"]["reduced"]):
        found = np.interp(way["point"]["sd_m"], curve["sd_m"], curve["sa_g"])
        assert found == pytest.approx(way["point"]["sa_g"], rel=0.01)


def test_jackets_strengthen_an_open_ground_storey():
    before = building("OPEN/QO-DW")
    after = replace(before, jacket=Jacket(75, Bars(3, 16), Links(10, 100), storeys=1))
    columns = model_building(after).frame.columns
    assert [(column.depth_mm, len(column.bars_mm)) for column in columns] == [(375, 8), (225, 4)]
    weak, strong = (recalculate(each, COLOMBO, 5)["score"]["median"] for each in (before, after))
    assert strong > weak


def assert_lost(result, status, score=0):
    assert (result["status"], result["score"]["median"]) == (status, score)
    assert result["damage_probabilities"]["complete"] == 1
    assert result["directions"]["X"]["point"]["sd_m"] is None
    json.dumps(result, allow_nan=False)


def test_exceeded_capacity_counts_as_complete_damage():
    assert_lost(recalculate(building(), IS1893(1.5, "soft"), 4), "capacity_exceeded", 0.3)


def test_solver_failure_counts_as_complete_damage(monkeypatch):
    monkeypatch.setattr(history, "_MOST_ITERATIONS", 0)
    assert_lost(recalculate(building(), COLOMBO, 4), "solver_failed")


def test_frame_that_cannot_stand_counts_as_complete_damage():
    heavy = building(bay_m=12, span_m=(30,), slab_mm=600)
    assert_lost(recalculate(heavy, COLOMBO, 4), "unstable")


def test_hard_twist_is_warned_of():
    result = recalculate(building("OPEN/OPEN", "FW-DW/FW-DW", bays=1), COLOMBO, 1)
    assert any("twist" in warning for warning in result["warnings"])


@pytest.mark.parametrize(
    ("described", "cause"),
    [
        (SurveyedBuilding(Layout(2, 2, structure=Structure.MASONRY)), "concrete frames"),
        (SurveyedBuilding(Layout(4, 2)), "walls of every storey"),
        (building(rows=4), "spans"),
        (building(bay_m=float("nan")), "bay in X"),
        (building(bays=10**9), "bays"),
        (building(storey_height_m=(3, 3, 3)), "storey_height_m"),
        (building(slab_mm=-150), "slab_mm"),
        (building(column_mm=(100, 100)), "bars do not fit"),
    ],
)
def test_building_that_cannot_be_analysed_says_why_and_has_no_score(described, cause):
    result = recalculate(described, COLOMBO, 2)
    assert (result["status"], result["score"]) == ("not_analysed", None)
    assert cause in result["summary"]


@pytest.mark.parametrize("settings", [{"samples": 0}, {"seed": -1}, {"method": "guess"}])
def test_bad_settings_are_refused(settings):
    with pytest.raises(BadInput, match=next(iter(settings))):
        recalculate(building(), COLOMBO, **settings)


def test_every_sentence_can_be_stored_and_translated_later():
    stored = json.loads(json.dumps(recalculate(building("QO-SW"), IS1893(3, "soft"), 1, text=pack)))
    result = map_sentences(stored, lambda packed: unpack(packed, lambda text: f"«{text}"))
    listed = [each["text"] for each in result["assumptions"] + result["checks"]]
    assert result["warnings"]
    assert all(text.startswith("«") for text in [result["summary"], *listed, *result["warnings"]])


def upload(roof_m=(0, 0.04, 0.2), shear_kn=(0, 300, 300), masses_t=(100,), shape=(1,), **options):
    return assess_curve(roof_m, shear_kn, masses_t, shape, Eurocode8(0.24, "C"), **options)


def test_uploaded_curve_takes_its_medians_from_yield_and_ultimate():
    medians_m = [state["sd_m"] for state in upload()["damage_states"]]
    assert medians_m == pytest.approx([0.028, 0.04, 0.08, 0.2])


def test_uploaded_curve_ends_where_it_has_lost_a_fifth():
    result = upload((0, 0.04, 0.1, 0.3), (0, 300, 300, 180))
    assert result["oscillator"]["ultimate_sd_m"] == pytest.approx(0.2)


def test_demand_beyond_a_given_complete_state_exceeds_capacity():
    result = upload(limit_states_roof_m=(0.01, 0.02, 0.03, 0.05))
    assert (result["status"], result["sd_m"], result["score"]) == ("capacity_exceeded", None, 0.3)


def test_mode_that_moves_little_mass_is_warned_of():
    assert "only 33.3%" in upload(masses_t=(30, 30, 30), shape=(0, 0, 1))["warnings"][0]


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"shear_kn": (0, 3e5, 3e5)}, "times the weight"),
        ({"roof_m": (0, 40, 200)}, "Check the unit"),
        ({"shear_kn": (0, math.nan, 300)}, "start at zero"),
        ({"limit_states_roof_m": (0.02, 0.01, 0.03, 0.04)}, "rising order"),
        ({"limit_states_roof_m": (0.01, 0.02, 0.03, 0.9)}, "limit state"),
        ({"collapse_factor": 0}, "collapse factor"),
    ],
)
def test_implausible_upload_is_refused(options, cause):
    with pytest.raises(BadInput, match=cause):
        upload(**options)
