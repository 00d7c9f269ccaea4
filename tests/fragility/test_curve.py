from math import exp, nan
from statistics import NormalDist

import numpy as np
import pytest

from fragility.consequences.curve import collapse_chances, matching_pga_g
from fragility.demand.spectra import IS1893
from fragility.performance.damage import including_collapse

ONE_SIGMA_DOWN = NormalDist().cdf(-1)


def test_with_no_median_the_curve_is_lognormal_through_the_chance():
    pgas_g = 0.1 * np.array([0, 1, exp(1.15), exp(2.3)])
    found = collapse_chances(pgas_g, nan, 1.15, ONE_SIGMA_DOWN, 0.1)
    assert found == pytest.approx([0, ONE_SIGMA_DOWN, 0.5, 1 - ONE_SIGMA_DOWN])


def test_a_floor_holds_from_the_design_shaking_up_and_falls_in_proportion_below():
    found = collapse_chances(np.array([0, 0.05, 0.1, 0.2, 5]), 5, 1.15, 0.04, 0.1)
    assert found == pytest.approx([0, 0.02, 0.04, 0.04, 0.5])


def test_complete_damage_is_never_less_likely_than_collapse():
    shares = [0.5, 0.3, 0.15, 0.04, 0.01]
    assert including_collapse(shares, 0.1) == pytest.approx([0.5, 0.3, 0.1, 0, 0.1])
    assert including_collapse(shares, 0.005) == pytest.approx(shares)


def test_softer_ground_matches_the_design_earthquake_at_a_lower_pga():
    matching_g = matching_pga_g(IS1893(0.1, "rock"), IS1893(0.4, "soft"))
    assert matching_g == pytest.approx(0.1 / 1.67)
