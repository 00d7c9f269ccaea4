import json
import math
from pathlib import Path
from statistics import NormalDist

import numpy as np
import pytest

from fragility.demand.records import Record
from fragility.performance.ida import IdaCurve, Intensities, trace_curve
from fragility.performance.ida_fit import Limits, Measure, capacity_at, fit_fragility
from fragility.performance.oscillator import Oscillator, peak_displacements_m

OPENSEES = json.loads((Path(__file__).parents[1] / "data/opensees_oscillator.json").read_text())
RECORD = Record("synthetic", OPENSEES["step_s"], np.array(OPENSEES["accelerations_g"]))
# A load that comes on at once and stays for longer than the first swing.
STEP = Record("step", 0.001, np.append(np.ones(3000), np.linspace(1, 0, 3000)))


def oscillator(period_s, yield_sa_g, hardening_ratio=0.0, damping_ratio=0.05, ductility=20):
    yield_m = yield_sa_g * 9.81 * (period_s / (2 * math.pi)) ** 2
    ultimate_g = yield_sa_g * (1 + hardening_ratio * (ductility - 1))
    return Oscillator(yield_m, yield_sa_g, ductility * yield_m, ultimate_g, 0.2, damping_ratio)


def test_a_sudden_load_on_a_damped_elastic_oscillator_matches_the_closed_form():
    static_m = 0.1 * 9.81 / (2 * math.pi) ** 2
    overshoot = math.exp(-math.pi * 0.05 / math.sqrt(1 - 0.05**2))
    peaks_m = peak_displacements_m(oscillator(1, 5), STEP, np.array([0, 0.1]))
    assert peaks_m == pytest.approx([0, static_m * (1 + overshoot)], rel=1e-4)


def test_a_sudden_load_on_a_plastic_oscillator_matches_the_energy_balance():
    plastic, shares = oscillator(1, 0.2, damping_ratio=0), np.array([0.6, 0.75, 0.9])
    ductility = peak_displacements_m(plastic, STEP, 0.2 * shares) / plastic.yield_sd_m
    assert ductility == pytest.approx(1 / (2 * (1 - shares)), rel=1e-4)


@pytest.mark.parametrize("case", OPENSEES["oscillators"], ids=lambda case: case["period_s"])
def test_peaks_match_opensees(case):
    model = oscillator(**{name: value for name, value in case.items() if name != "peaks_m"})
    peaks_m = peak_displacements_m(model, RECORD, np.array(OPENSEES["factors"]))
    assert peaks_m == pytest.approx(case["peaks_m"], rel=0.01)


def test_a_runaway_collapses_without_disturbing_the_other_intensities():
    softening = oscillator(0.1, 0.5, hardening_ratio=-0.9, ductility=2)
    with np.errstate(all="raise", under="ignore"):
        peaks_m = peak_displacements_m(softening, RECORD, np.array([0.1, 50]))
    assert peaks_m.tolist() == [peak_displacements_m(softening, RECORD, np.array([0.1]))[0], np.inf]


def test_a_curve_is_elastic_to_yield_and_ends_at_collapse():
    model = oscillator(0.5, 0.22, ductility=4)
    curve = trace_curve(model, RECORD)
    assert curve.sa_g[:4] == (0.05, 0.1, 0.15, 0.2)
    elastic = [0.2 * sa_g * 9.81 * (0.5 / (2 * math.pi)) ** 2 for sa_g in curve.sa_g[:4]]
    assert curve.demands[:4] == pytest.approx(elastic, rel=0.005)
    assert curve.collapse_sa_g - curve.sa_g[-1] == pytest.approx(0.0025)
    assert 0.97 < curve.demands[-1] / (0.2 * model.ultimate_sd_m) <= 1
    assert IdaCurve.from_dict(json.loads(json.dumps(curve.as_dict()))) == curve


def test_a_building_too_weak_for_the_first_step_still_gets_a_capacity():
    brittle = Oscillator(0.001, 0.021, 0.001, 0.021, 0.2)
    assert capacity_at(trace_curve(brittle, RECORD), 0.04) == (0.02, "exact")


def test_a_curve_stops_at_the_highest_intensity():
    curve = trace_curve(oscillator(1, 1), RECORD, Intensities(0.1, 0.3))
    assert (curve.sa_g, curve.collapse_sa_g) == ((0.1, 0.2, 0.3), None)


@pytest.mark.parametrize(
    ("curve", "capacity"),
    [
        (IdaCurve("weaves", (0.1, 0.2, 0.3, 0.4), (0.01, 0.03, 0.015, 0.05)), (0.15, "exact")),
        (IdaCurve("on the limit", (0.1,), (0.02,)), (0.1, "exact")),
        (IdaCurve("falls first", (0.1, 0.2), (0.001, 0.002), 0.3), (0.2, "exact")),
        (IdaCurve("stands", (0.1, 0.2), (0.001, 0.002)), (0.2, "above")),
        (IdaCurve("falls at once", (), (), 0.1), (0.1, "below")),
    ],
)
def test_the_intensity_that_reaches_two_percent(curve, capacity):
    assert capacity_at(curve, 0.02) == pytest.approx(capacity)


def reaching(sa_g):
    """A straight curve that reaches 4% drift at this intensity."""
    return IdaCurve("", (sa_g,), (0.04,))


def test_the_fit_takes_the_mean_and_deviation_of_the_logarithms():
    result = fit_fragility([reaching(0.4), reaching(0.8), reaching(1.6)], added_beta=0.3)
    levels = json.loads(json.dumps(result.as_dict(), allow_nan=False))["levels"]
    assert [each["median_g"] for each in levels.values()] == pytest.approx([0.2, 0.4, 0.8])
    assert levels["CP"]["beta"] == pytest.approx(math.sqrt(math.log(2) ** 2 + 0.09))
    assert levels["CP"]["curve"][0] == 0
    assert "unreliable" in result.as_dict()["notes"][-1]


def test_records_that_give_only_bounds_do_not_bias_the_fit():
    def run(capacity_g):
        if capacity_g < 0.5:
            return IdaCurve("", (), (), 0.5)
        return reaching(capacity_g) if capacity_g < 1 else IdaCurve("", (1,), (0.04 / capacity_g,))

    logs = NormalDist(math.log(0.9), 0.5)
    fit = fit_fragility([run(math.exp(logs.inv_cdf((i + 0.5) / 500))) for i in range(500)]).fits[
        "CP"
    ]
    assert fit.status == "censored"
    assert (fit.median_g, fit.beta) == pytest.approx((0.9, 0.5), rel=0.01)


def test_a_level_with_too_little_evidence_has_no_curve():
    result = fit_fragility([IdaCurve("", (1,), (0.015,)), IdaCurve("", (1,), (0.025,))])
    assert [fit.status for fit in result.fits.values()] == ["fitted", "too_few", "not_reached"]
    assert list(result.exceedance(0.5)) == ["IO"]
    assert result.as_dict()["levels"]["CP"]["curve"] is None


def test_equal_capacities_give_a_finite_step():
    result = fit_fragility([reaching(1), reaching(1), IdaCurve("", (0.5,), (0.001,))])
    assert result.exceedance([0, 0.99, 1, 1.01])["CP"].tolist() == [0, 0, 0.5, 1]


@pytest.mark.parametrize(
    ("make", "cause"),
    [
        (lambda: Oscillator(0.01, 0.2, 0.005, 0.2, 0.2), "ultimate_sd_m"),
        (lambda: Oscillator(0.01, math.nan, 0.05, 0.2, 0.2), "yield_sa_g"),
        (lambda: Oscillator(0.01, 0.2, 0.02, 0.9, 0.2), "steeper"),
        (lambda: Oscillator(0.01, 0.2, 0.05, 0.2, 0.2, 5), "damping_ratio"),
        (lambda: Intensities(step_g=1e-9), "step_g"),
        (lambda: IdaCurve("", (0.2, 0.1), (0.01, 0.02)), "out of order"),
        (lambda: Limits(Measure.DRIFT, 0.02, 0.01, 0.04), "out of order"),
        (lambda: fit_fragility([]), "records"),
        (lambda: trace_curve(oscillator(0.02, 1), Record("x", 0.1, np.ones(9000))), "too long"),
    ],
)
def test_bad_input_names_its_cause(make, cause):
    with pytest.raises(ValueError, match=cause):
        make()
