"""Damage states: the displacement at which each begins, and its lognormal probability."""

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import ndtr

from fragility.messages import Labelled, Message
from fragility.quantities import BadInput, Floats, within


class DamageState(Labelled):
    NONE = "none", Message("No damage")
    SLIGHT = "slight", Message("Slight")
    MODERATE = "moderate", Message("Moderate")
    EXTENSIVE = "extensive", Message("Extensive")
    COMPLETE = "complete", Message("Complete")


DAMAGED_STATES = tuple(DamageState)[1:]
# Hazus, class C3L (low-rise concrete frame with masonry infill), pre-code.
HAZUS_BETAS = (1.19, 1.15, 1.16, 0.92)


class ThresholdModel(Labelled):
    GIOVINAZZI = "giovinazzi", "Giovinazzi (2005)"
    BARBAT = "barbat", "Barbat et al. (2006)"
    KAPPOS = "kappos", "Kappos et al. (2006)"


def check_yield_and_ultimate(yield_sd_m: float, ultimate_sd_m: float) -> None:
    within("yield_sd_m", yield_sd_m, 1e-6, 2)
    within("ultimate_sd_m", ultimate_sd_m, yield_sd_m, 10)


def threshold_medians_m(
    model: ThresholdModel, yield_sd_m: float, ultimate_sd_m: float
) -> tuple[float, ...]:
    """The median spectral displacement of each damage state, from slight to complete.

    The formulas are those that the Milas school study quotes from each model. For a brittle
    building one of them can pass the next median, and is then held back to it.
    """
    check_yield_and_ultimate(yield_sd_m, ultimate_sd_m)
    dy, du = yield_sd_m, ultimate_sd_m
    moderate, extensive = {
        ThresholdModel.GIOVINAZZI: (1.5 * dy, (dy + du) / 2),
        ThresholdModel.BARBAT: (dy, dy + (du - dy) / 4),
        ThresholdModel.KAPPOS: (dy, 2 * dy),
    }[model]
    extensive = min(extensive, du)
    return 0.7 * dy, min(moderate, extensive), extensive, du


def exceedance(demand: ArrayLike, medians: ArrayLike, betas: ArrayLike = HAZUS_BETAS) -> Floats:
    """P(state or worse). States run along the last axis of `medians` and of the answer.

    Where curves with unlike betas cross, the milder state is raised to the worse one, so the
    worse state is never understated.
    """
    demands = np.asarray(demand, dtype=float)[..., None]
    centres, spreads = np.asarray(medians, dtype=float), np.asarray(betas, dtype=float)
    if not np.all(demands >= 0):
        raise BadInput(Message("A demand must be a number, zero or more."))
    if not all(np.all(np.isfinite(values) & (values > 0)) for values in (centres, spreads)):
        raise BadInput(Message("Medians and betas must be numbers above zero."))
    with np.errstate(divide="ignore"):
        reached = ndtr(np.log(demands / centres) / spreads)
    return np.asarray(np.maximum.accumulate(reached[..., ::-1], axis=-1)[..., ::-1])


def state_probabilities(
    demand: ArrayLike, medians: ArrayLike, betas: ArrayLike = HAZUS_BETAS
) -> Floats:
    """Each state's own probability, with "no damage" first. They sum to 1."""
    return -np.diff(exceedance(demand, medians, betas), axis=-1, prepend=1.0, append=0.0) + 0.0


def including_collapse(probabilities: ArrayLike, collapse: ArrayLike) -> Floats:
    """The states' probabilities, moved up until complete damage is at least as likely as collapse."""
    reached = np.cumsum(np.asarray(probabilities, float)[..., :0:-1], axis=-1)[..., ::-1]
    raised = np.clip(reached, np.asarray(collapse, float)[..., None], 1)
    return np.asarray(-np.diff(raised, axis=-1, prepend=1.0, append=0.0) + 0.0)
