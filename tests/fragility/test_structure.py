import ast
import json
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

from fragility.analysis.outcomes import push_to_failure
from fragility.performance.points import Status
from fragility.quantities import BadInput
from fragility.structure.checks import shear_strength_kn, short_columns, strong_columns
from fragility.structure.columns import shear_failure_drift
from fragility.structure.frame import Bars, Direction, Infill, Section
from fragility.structure.frame_json import frame_as_dict, frame_from_dict
from fragility.structure.history import Ending, first_modes
from fragility.structure.materials import Samples, Strengths, draw_samples
from fragility.structure.opensees import opensees_script
from fragility.structure.pushover import push
from fragility.structure.sections import moment_capacity_knm
from fragility.structure.struts import Panel

DATA = Path(__file__).parents[1] / "data"
FRAMES = {
    **json.loads((DATA / "frames.json").read_bytes()),
    **json.loads((DATA / "other_frames.json").read_bytes()),
}
MEANS = Samples.of(Strengths())
X, Y = Direction


def frame(name="T01-S03-FGS-DW-QO"):
    return frame_from_dict(FRAMES[name])


def with_storeys(whole, **changes):
    return replace(whole, storeys=tuple(replace(storey, **changes) for storey in whole.storeys))


def capacity(whole, direction=X):
    return push_to_failure(whole, direction, MEANS)[0].capacity


def test_samples_have_the_stated_means_and_scatter():
    samples = draw_samples(Strengths(), 2000, seed=3)
    columns = np.array([samples.fc_mpa, samples.fy_mpa, samples.fm_mpa])
    assert columns.mean(axis=1) == pytest.approx([20, 460, 1.5], rel=2e-3)
    # Cutting a normal at 2.5 sigmas leaves 95.5% of its scatter.
    expected = [0.955 * 0.15, 0.05, 0.955 * 0.30]
    assert columns.std(axis=1) / columns.mean(axis=1) == pytest.approx(expected, rel=0.01)
    assert samples.fm_mpa.min() >= 0.375


def test_beam_strength_matches_a_stress_block():
    # 402 mm2 at 460 MPa on a lever of 275 mm less 24 mm. Hardening adds a little.
    found = moment_capacity_knm(frame().beam_x.profile(), MEANS, np.zeros((1, 1)))
    assert found.item() == pytest.approx(46.4, rel=0.1)


def test_strut_matches_fema_356_by_hand():
    # lambda = 1.383 per m, a = 0.3835 m and R = 0.6375, in a wall of 225 mm.
    assert Panel.at(frame(), X, 0, 0, 0).area_m2(MEANS) == pytest.approx(0.0550, rel=3e-3)


@pytest.mark.parametrize(("ratio", "has_strut"), [(0.70, True), (0.71, False)])
def test_wide_opening_leaves_no_strut(ratio, has_strut):
    walled = with_storeys(frame(), long_walls=(Infill(ratio, 225),) * 2)
    assert (Panel.at(walled, X, 0, 0, 0) is not None) == has_strut


def test_mode_of_two_equal_shear_storeys_is_the_golden_ratio():
    two = with_storeys(frame("T01-S02-bare"), weight_kn=981)
    modes = first_modes(two, np.eye(2)[None] * 1e4 * 3**2)
    golden = (5**0.5 - 1) / 2
    assert modes.shape[0] == pytest.approx([golden, 1])
    assert modes.period_s[0] == pytest.approx(2 * np.pi / (golden * (1e4 / 100) ** 0.5))


def test_shear_failure_drift_by_hand_and_its_floor():
    found = shear_failure_drift(0.0367, np.array([0.9, 9]), np.array([5.5, 5.5]), 20)
    assert found == pytest.approx([0.0248, 0.01], abs=1e-4)


def test_three_storey_columns_fail_in_shear_near_the_drift_worked_by_hand():
    found = capacity(frame())
    assert found.failure == "column_shear"
    assert found.drift[3] == pytest.approx(0.025, abs=0.002)
    assert found.spectrum.ultimate_sd_m == pytest.approx(found.medians_sd_m[3])


def test_walls_set_the_first_two_states():
    # A square bay strains its strut by half the drift; the parabola passes 70% at 0.452 x 0.003.
    assert capacity(frame()).drift[:2] == pytest.approx([0.00271, 0.006], rel=0.01)


def test_open_storey_takes_its_first_states_from_yield():
    found = capacity(frame("T01-S03-OGS-DW-CW"))
    assert found.roof_m[0] == pytest.approx(
        0.7 * found.spectrum.bilinear().yield_sd_m * found.mode.factor
    )
    assert (np.diff(found.roof_m) >= 0).all()


def test_states_are_read_in_the_weak_storey():
    assert capacity(frame("T01-S03-vertical-CW-TO-TO-DW")).weak_level == 1


def test_sample_gives_the_same_curve_alone_or_in_a_batch():
    samples = draw_samples(Strengths(), 130, seed=1)
    together = push(frame("T01-S02-FGS-DW-HO"), X, samples)
    for row in (0, 129):
        (alone,) = push(frame("T01-S02-FGS-DW-HO"), X, samples[row : row + 1])
        assert together[row].shear_kn == pytest.approx(alone.shear_kn, rel=1e-6)


def test_condensing_like_bays_changes_little():
    unlike = replace(frame(), bays_x_m=tuple(3 + 1e-6 * bay for bay in range(9)))
    peaks = [push(each, X)[0].shear_kn.max() for each in (frame(), unlike)]
    assert peaks[0] == pytest.approx(peaks[1], rel=0.005)


@pytest.mark.parametrize(
    ("name", "twists"),
    [("one-end-wall", True), ("lopsided-short-block", True), ("T01-S03-bare", False)],
)
def test_hard_twist_is_reported(name, twists):
    assert (push(frame(name), Y)[0].twist_ratio > 1.2) == twists


@pytest.mark.parametrize("changes", [{"weight_kn": 20_000}, {"height_m": 12, "weight_kn": 4000}])
def test_frame_that_crushes_or_buckles_under_its_weight_is_unstable(changes):
    heavy = with_storeys(frame("T01-S03-bare"), **changes)
    assert push(heavy, X)[0].ended_by is Ending.UNSTABLE
    assert capacity(heavy) is Status.UNSTABLE


def test_shear_strength_by_hand():
    # 0.17 x 1.282 x 4.472 x 45000 N from the concrete, and 0.377 x 250 x 200 N from the links.
    assert shear_strength_kn(frame().column, 20, 200) == pytest.approx(43.9 + 18.8, rel=3e-3)


def test_only_a_short_free_height_fails_the_short_column_check():
    def verdicts(free_m):
        walled = with_storeys(frame(), long_walls=(Infill(0.25, 225, free_m), None))
        return [check.passes for check in short_columns(walled)]

    assert (verdicts(0.7), verdicts(2.7), verdicts(None)) == ([False] * 3, [True] * 3, [])


def test_deep_cross_beams_overpower_small_columns_but_not_large_ones():
    def verdicts(whole):
        return [check.passes for check in strong_columns(whole) if check.direction is Y]

    large = replace(frame(), column=Section(500, 500, Bars(4, 25), Bars(4, 25)))
    assert (verdicts(frame()), verdicts(large)) == ([False, False], [True, True])


def test_frame_survives_json():
    jacketed = with_storeys(
        frame(), column=Section(375, 375, Bars(3, 16), Bars(3, 16), Bars(1, 16))
    )
    assert frame_from_dict(json.loads(json.dumps(frame_as_dict(jacketed)))) == jacketed


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        ({"fc_mpa": float("nan")}, "fc_mpa"),
        ({"fm_mpa": "1.5"}, "fm_mpa"),
        ({"bays_x_m": [3] * 10_000}, "number of bays in X"),
        ({"bays_x_m": [3000] * 9}, "bay in X"),
        ({"bays_x_m": [3, 3]}, "cross_wall_lines"),
        ({"bays_y_m": [5, 2]}, "every row"),
        ({"storeys": []}, "storeys"),
        ({"column": None}, "depth_mm is missing"),
    ],
)
def test_bad_frame_names_its_cause(changes, cause):
    with pytest.raises(BadInput, match=cause):
        frame_from_dict(FRAMES["T01-S02-bare"] | changes)


def test_exported_script_keeps_a_name_as_text_and_holds_every_strut():
    name = '"""\nimport os  # පාසල $model \\'
    tree = ast.parse(opensees_script(frame(), name))
    values = {
        node.targets[0].id: ast.literal_eval(node.value)
        for node in tree.body
        if isinstance(node, ast.Assign) and getattr(node.targets[0], "id", "") in ("NAME", "MODEL")
    }
    assert values["NAME"] == name
    assert len(tree.body) == len(ast.parse(opensees_script(frame())).body)
    assert len(values["MODEL"]["struts"]) == 3 * (2 * 9 + 4)
