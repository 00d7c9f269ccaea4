"""Sets the collapses of a real earthquake against the curves that were meant to foresee them."""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.optimize import brentq, minimize_scalar
from scipy.special import log_ndtr
from scipy.stats import chi2, rankdata

from fragility.quantities import Floats

CONFIDENCE = 0.9
_WIDEST = math.log(1000)


class Fit(NamedTuple):
    """A factor on every curve's median. Above 1, the buildings were stronger than predicted."""

    best: float | None
    """None if no building collapsed, or all did: the damage then bounds it on one side only."""
    low: float | None
    high: float | None


def area_under_roc(predicted: Floats, happened: NDArray[np.bool_]) -> float | None:
    """The chance that a building to which it happened was ranked above one to which it did not.

    A tie counts as a half. The result is None unless there are buildings of both kinds.
    """
    hits, misses = int(happened.sum()), int((~happened).sum())
    if not (hits and misses):
        return None
    return float((rankdata(predicted)[happened].sum() - hits * (hits + 1) / 2) / (hits * misses))


def fit_medians(
    pga_g: Floats, median_g: Floats, dispersion: Floats, collapsed: NDArray[np.bool_]
) -> Fit:
    """The factor on the medians that makes these collapses most likely, with the dispersions fixed.

    Args:
        pga_g: The peak ground acceleration at each building, above zero, in g.
        median_g: The median of each building's lognormal curve, in g.
        dispersion: The standard deviation of each curve's logarithm.
        collapsed: Whether each building collapsed.

    Returns:
        The factor, with its likelihood-ratio interval at CONFIDENCE. That takes the buildings as
        independent, which neighbours are not, so the true interval is wider.
    """
    demand, sign = np.log(pga_g / median_g), np.where(collapsed, 1, -1)

    def surprise(log_factor: float) -> float:
        return -float(log_ndtr(sign * (demand - log_factor) / dispersion).sum())

    best = minimize_scalar(surprise, bounds=(-_WIDEST, _WIDEST), method="bounded").x
    limit = surprise(best) + chi2.ppf(CONFIDENCE, 1) / 2
    low, high = (
        math.exp(brentq(lambda x: surprise(x) - limit, end, best))
        if surprise(end) > limit
        else None
        for end in (-_WIDEST, _WIDEST)
    )
    return Fit(math.exp(best) if low and high else None, low, high)
