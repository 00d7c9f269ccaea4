"""From capacities and a spectrum to damage and scores, sample by sample."""

import math
from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from fragility.demand.spectra import Spectrum
from fragility.performance.damage import DamageState, state_probabilities
from fragility.performance.points import Method, PerformancePoint, Status, performance_point
from fragility.quantities import Floats
from fragility.scoring.irregularities import Override, find_irregularities
from fragility.scoring.layout import Layout
from fragility.scoring.table import (
    IRREGULAR_COLLAPSE_FACTOR,
    REGULAR_COLLAPSE_FACTOR,
    equivalent_score,
)
from fragility.structure.damage_states import Capacity, read_capacity
from fragility.structure.frame import Direction, Frame
from fragility.structure.materials import Samples
from fragility.structure.pushover import Pushover, drift_past_failure, push

WORST_COLLAPSE_FACTOR = max(IRREGULAR_COLLAPSE_FACTOR.values())
LEAST_PROBABILITY = 1e-12  # keeps a score finite
_LOST = np.eye(len(DamageState))[-1]


class Outcome(NamedTuple):
    """Any status but CONVERGED counts as certain, complete damage."""

    status: Status
    point: PerformancePoint | None
    probabilities: Floats

    @classmethod
    def lost(cls, status: Status) -> "Outcome":
        return cls(status, None, _LOST)

    @classmethod
    def at(cls, point: PerformancePoint, medians_sd_m: ArrayLike) -> "Outcome":
        if point.status is not Status.CONVERGED:
            return cls(point.status, point, _LOST)
        return cls(point.status, point, state_probabilities(point.sd_m, medians_sd_m))

    @property
    def p_complete(self) -> float:
        return max(float(self.probabilities[-1]), LEAST_PROBABILITY)

    def score(self, collapse_factor: float) -> float:
        return equivalent_score(self.p_complete, collapse_factor)


class PushedSample(NamedTuple):
    curve: Pushover
    capacity: Capacity | Status

    def outcome(self, spectrum: Spectrum, method: Method) -> Outcome:
        if isinstance(self.capacity, Status):
            return Outcome.lost(self.capacity)
        point = performance_point(self.capacity.spectrum, spectrum, method)
        return Outcome.at(point, self.capacity.medians_sd_m)


def push_to_failure(frame: Frame, direction: Direction, samples: Samples) -> list[PushedSample]:
    curves = push(frame, direction, samples, drift_past_failure(frame, direction))
    return [PushedSample(curve, read_capacity(frame, curve)) for curve in curves]


def worse_direction(*directions: Sequence[Outcome]) -> list[Outcome]:
    """For each sample, the outcome with more complete damage."""
    return [max(pair, key=lambda each: each.p_complete) for pair in zip(*directions, strict=True)]


def overall_status(outcomes: Sequence[Outcome]) -> Status:
    """That of the median sample: the commonest failure, if half or more of the samples fail."""
    failures = Counter(each.status for each in outcomes if each.status is not Status.CONVERGED)
    if 2 * failures.total() < len(outcomes):
        return Status.CONVERGED
    return failures.most_common(1)[0][0]


def percentiles(values: ArrayLike) -> Floats:
    """The 5th, 50th and 95th down the first axis. Between two samples the lower is taken."""
    return np.asarray(np.percentile(np.asarray(values, float), (5, 50, 95), axis=0, method="lower"))


def tenths_below(score: float) -> int:
    """Rounded down, so that rounding never lifts a building over a limit."""
    return math.floor(10 * score + 1e-9)


def collapse_factor(layout: Layout, overrides: Sequence[Override] = ()) -> float:
    """The share of completely damaged buildings that collapse, by the school method.

    A building that the method does not cover gets the method's worst factor.
    """
    if layout.why_out_of_scope:
        return WORST_COLLAPSE_FACTOR
    # Notes hold what was seen but not deducted, such as T02's open ground storey.
    seen = find_irregularities(layout)
    if seen.reasons or seen.notes or any(override.applies for override in overrides):
        return IRREGULAR_COLLAPSE_FACTOR[layout.governing_thickness]
    return REGULAR_COLLAPSE_FACTOR
