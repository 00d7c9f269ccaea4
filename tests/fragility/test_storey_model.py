"""The pinching storey model, against closed forms and benchmarks/opensees_storeys.py."""

import json
import math
from pathlib import Path

import numpy as np
import pytest

from fragility.analysis.storey_springs import storey_model
from fragility.demand.records import Record
from fragility.demand.response_spectrum import response_spectrum
from fragility.performance.storey_model import MOST_STOREYS, StoreyModel, StoreySpring
from fragility.quantities import GRAVITY_M_S2, BadInput
from fragility.structure.frame import MOST_STOREYS as MOST_FRAME_STOREYS
from fragility.structure.frame import Direction
from fragility.structure.modelling import model_building
from tests.fragility.test_column_failures import failing, tiled

REFERENCE = json.loads((Path(__file__).parents[1] / "data/opensees_storeys.json").read_bytes())
RECORDS = [Record("noise", REFERENCE["step_s"], np.array(each)) for each in REFERENCE["records_g"]]
SPRING = StoreySpring(100, 3, (0.01, 0.03, 0.08), (100, 140, 20))


@pytest.mark.parametrize("walls", REFERENCE["cases"])
def test_median_collapse_intensity_is_within_a_tenth_of_opensees(walls):
    case, factors = REFERENCE["cases"][walls], np.array(REFERENCE["factors"])
    model = StoreyModel(tuple(StoreySpring(**storey) for storey in case["storeys"]))
    ours = [model.peak_drifts(record, factors) for record in RECORDS]
    ratios = [
        factors[np.isinf(a).argmax()] / factors[len(b)]
        for a, b in zip(ours, case["drifts"], strict=True)
    ]
    assert math.exp(np.log(ratios).mean()) == pytest.approx(1, abs=0.1)
    errors = np.hstack([a[: len(b)] / b - 1 for a, b in zip(ours, case["drifts"], strict=True)])
    assert np.median(np.abs(errors)) < 0.02


def test_two_equal_storeys_have_the_golden_ratio_s_period():
    assert StoreyModel((SPRING,) * 2).period_s == pytest.approx(2 * math.pi / (0.618034 * 10))


def test_weak_shaking_gives_the_response_spectrum_s_sway():
    model = StoreyModel((SPRING,))
    sway_m = response_spectrum(RECORDS[0], [model.period_s])[0] * GRAVITY_M_S2 / 10**2
    assert model.peak_drifts(RECORDS[0], np.array([0.01])) == pytest.approx(
        0.01 * sway_m / 3, rel=0.01
    )


def test_each_storey_gets_its_own_strength_and_the_weak_one_ends_where_the_push_does():
    described = tiled("FW-DW/QO-DW/FW-DW")
    ground, captive, top = storey_model(model_building(described).frame, Direction.X).storeys
    assert captive.sways_m[-1] == pytest.approx(failing(described).weak_sway_m.max())
    assert min(ground.shears_kn[1], top.shears_kn[1]) > 1.5 * captive.shears_kn[1]


def test_an_envelope_that_turns_back_is_refused():
    with pytest.raises(BadInput, match="sway"):
        StoreySpring(100, 3, (0.01, 0.005, 0.08), (100, 140, 20))


def test_any_frame_that_can_be_calculated_is_low_enough_to_be_shaken():
    assert MOST_STOREYS >= MOST_FRAME_STOREYS
