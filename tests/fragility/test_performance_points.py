from pathlib import Path

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from fragility.demand.spectra import Eurocode8
from fragility.performance.capacity import Bilinear, CapacitySpectrum, Participation
from fragility.performance.damage import exceedance, state_probabilities
from fragility.performance.points import Method, Status, n2_target_sd_m, performance_point
from fragility.quantities import BadInput

PUBLISHED = Path(__file__).parents[3] / "shared/outside/csm_pushover_3storey.csv"
EC8 = Eurocode8(0.24, "C")
MODE = Participation.of([39.08] * 3, [0.0483, 0.0920, 0.1217])


def plastic(yield_m, yield_g, ultimate_m):
    return CapacitySpectrum(np.array([0, yield_m, ultimate_m]), np.array([0, yield_g, yield_g]))


def test_participation_matches_the_published_example():
    assert (MODE.factor, MODE.mass_ratio) == pytest.approx((1.2451, 0.8935), abs=1e-4)


@pytest.mark.skipif(not PUBLISHED.exists(), reason="the streng example is not in ../shared/outside")
@pytest.mark.parametrize(
    ("method", "sd_m"), [("atc40-a", 0.0602), ("atc40-b", 0.0673), ("atc40-c", 0.0823)]
)
def test_atc40_matches_the_published_example(method, sd_m):
    curve = np.loadtxt(PUBLISHED, delimiter=",", skiprows=1)
    point = performance_point(CapacitySpectrum.from_pushover(*curve.T, MODE), EC8, Method(method))
    assert (point.status, point.sd_m) == (Status.CONVERGED, pytest.approx(sd_m, abs=1e-4))


def test_n2_matches_the_published_example():
    oscillator = Bilinear(0.04411, 2.906 / 9.81, 0.3)
    assert n2_target_sd_m(*oscillator[:2], EC8) == pytest.approx(0.0796, abs=1e-4)
    point = performance_point(plastic(*oscillator), EC8, Method.N2)
    assert point.sd_m == pytest.approx(0.0796, abs=1e-4)


def test_n2_raises_the_demand_on_a_short_weak_building():
    # T = 0.3 s and R = 0.69 / 0.23 = 3, so the ductility is 1 + 2 x 0.6 / 0.3 = 5.
    yield_m = 0.23 * 9.81 * (0.3 / (2 * np.pi)) ** 2
    point = performance_point(plastic(yield_m, 0.23, 0.1), EC8, Method.N2)
    assert point.sd_m == pytest.approx(5 * yield_m, rel=1e-4)


def test_atc40_point_satisfies_its_equations_by_hand():
    # At 0.08 m: r = 0.5, b = 15.51%, SRV = 0.7188, T = 1.0817 s, so the demand is 0.2751 g.
    point = performance_point(plastic(0.04, 0.2751, 0.3), EC8, Method.ATC40_C)
    assert (point.sd_m, point.damping_percent) == pytest.approx((0.08, 15.51), rel=2e-3)


@pytest.mark.parametrize("method", Method)
def test_elastic_building_takes_the_elastic_demand(method):
    point = performance_point(plastic(0.04, 1.0, 0.1), EC8, method)
    assert (point.sa_g, point.sd_m) == pytest.approx((0.69, 0.0276), rel=3e-3)


@pytest.mark.parametrize("method", Method)
def test_weak_brittle_building_exceeds_its_capacity(method):
    assert performance_point(plastic(0.01, 0.05, 0.02), EC8, method).status == "capacity_exceeded"


@pytest.mark.parametrize(
    ("masses_t", "shape"),
    [([], []), ([1, 1], [1]), ([-1], [1]), ([np.nan], [1]), ([1, 1], [1, 0]), ([9, 1], [-1, 1])],
)
def test_impossible_masses_or_shapes_are_refused(masses_t, shape):
    with pytest.raises(BadInput):
        Participation.of(masses_t, shape)


def test_exceedance_matches_the_milas_study():
    medians = [0.7 * 1.684, 1.5 * 1.684, (1.684 + 12.91) / 2, 12.91]
    found = exceedance(12.91, medians, [0.70, 0.85, 0.95, 0.95])
    assert found[1:] == pytest.approx([0.972, 0.726, 0.5], abs=1e-3)


def test_no_demand_does_no_damage():
    assert state_probabilities(0, [1, 2, 3, 4]).tolist() == [1, 0, 0, 0, 0]


@given(st.floats(0, 1e3), st.lists(st.floats(1e-3, 1), min_size=4, max_size=4))
def test_probabilities_are_proper_even_where_curves_cross(demand, medians):
    found = state_probabilities(demand, sorted(medians))
    assert (found >= 0).all()
    assert found.sum() == pytest.approx(1)
    assert found[-1] == exceedance(demand, [max(medians)], [0.92])[0]
