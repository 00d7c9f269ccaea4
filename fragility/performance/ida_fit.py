"""Lognormal fragility from IDA curves, counting the records that never reach a state."""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from enum import StrEnum
from functools import cache
from types import MappingProxyType
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike
from scipy import stats

from fragility.messages import Labelled, Message
from fragility.performance.damage import exceedance
from fragility.performance.ida import IdaCurve
from fragility.quantities import Floats, check_rising, within
from fragility.tables import read_table

MOST_CURVES = 1000
FEWEST_SOUND_RECORDS = 7  # the smallest suite that the Makerere study accepts
_NO_SCATTER = 1e-9


class Level(Labelled):
    IMMEDIATE_OCCUPANCY = "IO", Message("Immediate occupancy")
    LIFE_SAFETY = "LS", Message("Life safety")
    COLLAPSE_PREVENTION = "CP", Message("Collapse prevention")


class Measure(Labelled):
    DRIFT = "drift", Message("Storey drift ratio")
    ROTATION = "rotation", Message("Plastic rotation (rad)")


class FitStatus(Labelled):
    FITTED = "fitted", Message("Every record reached this state")
    CENSORED = "censored", Message("Fitted, allowing for records that gave only a bound")
    TOO_FEW = "too_few", Message("Too few records give a capacity to fit a curve")
    NOT_REACHED = "not_reached", Message("No record reached this state at the intensities run")


class Bound(StrEnum):
    EXACT = "exact"
    ABOVE = "above"
    """The runs stopped before the state was reached."""
    BELOW = "below"
    """The first run already collapsed."""


class Capacity(NamedTuple):
    sa_g: float
    bound: Bound


@dataclass(frozen=True)
class Limits:
    measure: Measure
    immediate_occupancy: float
    life_safety: float
    collapse_prevention: float

    def __post_init__(self) -> None:
        for level, limit in zip(Level, self.values, strict=True):
            within(level.value, limit, 1e-5, 0.2)
        check_rising("IO, LS, CP", self.values)

    @property
    def values(self) -> tuple[float, float, float]:
        return self.immediate_occupancy, self.life_safety, self.collapse_prevention


@dataclass(frozen=True)
class LevelFit:
    status: FitStatus
    capacities: tuple[Capacity, ...]
    """In the order of the curves."""
    median_g: float | None = None
    beta: float | None = None


@dataclass(frozen=True)
class IdaFragility:
    curves: tuple[IdaCurve, ...]
    limits: Limits
    fits: Mapping[Level, LevelFit]
    added_beta: float

    def exceedance(self, sa_g: ArrayLike) -> dict[Level, Floats]:
        """A level with no fit is absent: its probability is unknown, not zero."""
        fitted = {
            level: (fit.median_g, max(fit.beta, _NO_SCATTER))
            for level, fit in self.fits.items()
            if fit.median_g is not None and fit.beta is not None
        }
        if not fitted:
            return {}
        reached = exceedance(sa_g, *zip(*fitted.values(), strict=True))
        return {level: reached[..., place] for place, level in enumerate(fitted)}

    def as_dict(self, text: Callable[[str], Any] = str) -> dict[str, Any]:
        highest_g = max(each.sa_g for fit in self.fits.values() for each in fit.capacities)
        sa_g = np.linspace(0, 1.25 * highest_g, 151)
        fitted = self.exceedance(sa_g)
        notes = [Message("Beta holds only the scatter between records, unless more was added.")]
        if len(self.curves) < FEWEST_SOUND_RECORDS:
            notes.append(Message("With fewer than seven records the fit is unreliable."))
        return {
            "measure": self.limits.measure,
            "measure_label": text(self.limits.measure.label),
            "added_beta": self.added_beta,
            "notes": [text(note) for note in notes],
            "curves": [curve.as_dict() for curve in self.curves],
            "curve_sa_g": sa_g.tolist(),
            "levels": {
                level: {
                    "label": text(level.label),
                    "limit": limit,
                    "status": fit.status,
                    "status_label": text(fit.status.label),
                    "median_g": fit.median_g,
                    "beta": fit.beta,
                    "reached": sum(each.bound is not Bound.ABOVE for each in fit.capacities),
                    "capacities": [each._asdict() for each in fit.capacities],
                    "curve": fitted[level].tolist() if level in fitted else None,
                }
                for (level, fit), limit in zip(self.fits.items(), self.limits.values, strict=True)
            },
        }


@cache
def published_limits() -> Mapping[str, Limits]:
    """FEMA 356's drifts, and the rotations of the Almaty study's two buildings as examples."""
    return MappingProxyType(
        {
            row["name"]: Limits(Measure(row["measure"]), *(float(row[level]) for level in Level))
            for row in read_table("ida-1/limits.csv")
        }
    )


def fit_fragility(
    curves: Sequence[IdaCurve], limits: Limits | None = None, added_beta: float = 0.0
) -> IdaFragility:
    """Fits a lognormal curve to the intensities at which the records reach each limit.

    The fit takes the mean and deviation of the logarithms. Where some records give only a bound, it
    takes the greatest likelihood (Baker 2015).

    Args:
        curves: One for each record, with its spectral accelerations in g.
        limits: The drift ratios, or rotations in radians, of Immediate Occupancy, Life Safety and
            Collapse Prevention. By default they are FEMA 356's drifts of 1, 2 and 4%.
        added_beta: Further dispersion, from 0 to 2, for doubt about the model itself.

    Returns:
        Each level's median in g and its dispersion, or a status that says why it has none.

    Raises:
        BadInput: If there are no curves or too many, or `added_beta` is out of range.
    """
    within("records", len(curves), 1, MOST_CURVES)
    within("added_beta", added_beta, 0, 2)
    limits = limits or published_limits()["fema356_drift"]
    fits = {
        level: _fit(tuple(capacity_at(curve, limit) for curve in curves), added_beta)
        for level, limit in zip(Level, limits.values, strict=True)
    }
    return IdaFragility(tuple(curves), limits, fits, added_beta)


def capacity_at(curve: IdaCurve, limit: float) -> Capacity:
    """The first crossing. Collapse reaches every state, at the last intensity survived."""
    before_g = before = 0.0
    for sa_g, demand in zip(curve.sa_g, curve.demands, strict=True):
        if demand >= limit:
            share = (limit - before) / (demand - before)
            return Capacity(before_g + share * (sa_g - before_g), Bound.EXACT)
        before_g, before = sa_g, demand
    if curve.collapse_sa_g is None:
        return Capacity(before_g, Bound.ABOVE)
    if curve.sa_g:
        return Capacity(before_g, Bound.EXACT)
    return Capacity(curve.collapse_sa_g, Bound.BELOW)


def _fit(capacities: tuple[Capacity, ...], added_beta: float) -> LevelFit:
    """Moments of the logarithms, or with bounds the greatest likelihood (Baker 2015)."""
    exact, above, below = (
        np.log([each.sa_g for each in capacities if each.bound is bound]) for bound in Bound
    )
    if len(above) == len(capacities):
        return LevelFit(FitStatus.NOT_REACHED, capacities)
    if len(exact) < 2:
        return LevelFit(FitStatus.TOO_FEW, capacities)
    mean, beta = float(exact.mean()), float(exact.std(ddof=1))
    status = FitStatus.FITTED if len(exact) == len(capacities) else FitStatus.CENSORED
    # Equal capacities that no bound contradicts are a step, whose likelihood has no maximum.
    spread = max(beta, above.max(initial=mean) - mean, mean - below.min(initial=mean))
    if status is FitStatus.CENSORED and spread > _NO_SCATTER:
        # Centred and scaled, because the optimiser's tolerances are absolute.
        sample = stats.CensoredData(
            (exact - mean) / spread, left=(below - mean) / spread, right=(above - mean) / spread
        )
        shift, scale = stats.norm.fit(sample, loc=0.5, scale=1)
        mean, beta = mean + float(shift) * spread, float(scale) * spread
    return LevelFit(status, capacities, math.exp(mean), math.hypot(beta, added_beta))
