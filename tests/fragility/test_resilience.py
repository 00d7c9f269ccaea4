import json
import math

import pytest
from scipy.integrate import quad

from fragility.consequences.resilience import Assumptions, Recovery, assess_resilience
from fragility.consequences.thresholds import Thresholds, compare_models
from fragility.performance.damage import ThresholdModel

MILAS = Thresholds(0.01684, 0.1291)


@pytest.mark.parametrize(
    ("model", "moderate", "extensive", "damage"),
    [
        # Phi(ln(12.91 / 2.526) / 0.85). The study has 97.23%, with a median of 2.53 cm.
        ("giovinazzi", 0.9725, 0.726, 0.638),
        ("barbat", 0.992, 0.867, 0.696),
        ("kappos", 0.992, 0.921, 0.718),
    ],
)
def test_the_milas_school_at_its_ultimate_displacement(model, moderate, extensive, damage):
    plain = json.loads(json.dumps(compare_models(MILAS, 0.1291).as_dict()))
    result = plain["models"][model]
    assert result["exceedance"][1:] == pytest.approx([moderate, extensive, 0.5], abs=5e-4)
    assert result["damage_ratio"] == pytest.approx(damage, abs=5e-4)
    assert result["vulnerability_curve"][-1] == pytest.approx(damage, abs=5e-4)
    assert plain["governing"] == "kappos"


@pytest.mark.parametrize(("cost_ratio", "percent"), [(0.25, 22), (0.45, 40)])
def test_the_milas_loss_of_function(cost_ratio, percent):
    damage = compare_models(MILAS, 0.1291).damage_ratio
    assert (
        round(100 * assess_resilience(damage, Assumptions(cost_ratio)).loss_of_function) == percent
    )


def test_no_displacement_loses_nothing():
    result = assess_resilience(compare_models(MILAS, 0).damage_ratio, Assumptions(0.45))
    plain = json.loads(json.dumps(result.as_dict(), allow_nan=False))
    assert [each["index"] for each in plain["recoveries"].values()] == [1, 1, 1]


@pytest.mark.parametrize("model", ThresholdModel)
def test_a_brittle_building_keeps_its_medians_in_order(model):
    medians_m = Thresholds(0.01, 0.012).medians_m(model)
    assert list(medians_m) == sorted(medians_m)
    assert medians_m[-1] == 0.012


@pytest.mark.parametrize(
    ("recovery", "at_a_third"),
    [("linear", 1 / 3), ("exponential", 1 - 200 ** (-1 / 3)), ("trigonometric", 0.25)],
)
def test_recovery_from_a_total_loss(recovery, at_a_third):
    result = assess_resilience(1, Assumptions(cost_ratio=1))
    assert result.loss_of_function == 1
    days = [-1, 0, 100, 300, 400]
    assert result.functionality(recovery, days) == pytest.approx([1, 0, at_a_third, 1, 1])


@pytest.mark.parametrize("recovery", Recovery)
@pytest.mark.parametrize("period_days", [90, 300, 1000])
def test_the_index_is_the_mean_functionality(recovery, period_days):
    result = assess_resilience(0.72, Assumptions(0.45, period_days=period_days))
    area, _ = quad(lambda day: result.functionality(recovery, day), 0, period_days, points=[300])
    assert result.index(recovery) == pytest.approx(area / period_days)


@pytest.mark.parametrize(
    ("make", "cause"),
    [
        (lambda: Thresholds(0.02, 0.01), "ultimate_sd_m"),
        (lambda: Thresholds(0.01, 0.1, (0.7, 0.8)), "betas needs 4"),
        (lambda: compare_models(MILAS, math.nan), "sd_m"),
        (lambda: Assumptions(0.3, recovery_days=0), "recovery_days"),
        (lambda: assess_resilience(72, Assumptions(0.3)), "damage_ratio"),
    ],
)
def test_bad_input_names_its_cause(make, cause):
    with pytest.raises(ValueError, match=cause):
        make()
