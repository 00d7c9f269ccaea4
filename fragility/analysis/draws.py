"""A surveyed frame's capacity and damage, draw by draw, and their median and range."""

import math
from collections.abc import Sequence
from typing import NamedTuple, Self

import numpy as np

from fragility.demand.spectra import Spectrum
from fragility.demand.zones import Shapes
from fragility.performance.damage import DamageState, state_probabilities
from fragility.performance.points import Method, Status
from fragility.quantities import Floats, Integers
from fragility.structure.collapse_push import CollapsePush
from fragility.structure.damage_states import Failure

TAIL, TAIL_WINDOW = 0.05, 0.025
"""Each end of the range is the mean over a window about its percentile, which steadies it."""
STATUSES = list(Status)
_LOST = np.eye(len(DamageState))[-1]


class Demand(NamedTuple):
    shapes: Shapes
    spectrum: Spectrum | None = None
    """Without it only the capacity is found, which no level of shaking changes."""


class CapacityRange(NamedTuple):
    """A capacity's 5th percentile, median and 95th, each as a peak ground acceleration."""

    low_g: float
    median_g: float
    high_g: float


class DrawResults(NamedTuple):
    """The outcome of each random draw. Arrays run over the samples, and then over each one's draws.

    A frame that gave no curve has a capacity of zero.
    """

    capacity_g: Floats
    status: Integers
    """A place in STATUSES. Any but CONVERGED counts as certain, complete damage."""
    probabilities: Floats
    """One for each damage state, along a last axis that is empty if the demand has no spectrum."""
    medians_sd_m: Floats
    """The median of each damage state. Its last axis too is empty without a spectrum."""

    @classmethod
    def of(cls, push: CollapsePush, demand: Demand, method: Method) -> Self:
        curves, converged = push.curves, STATUSES.index(Status.CONVERGED)
        problem = np.array([[STATUSES.index(each or Status.CONVERGED)] for each in push.problems])
        is_sound = problem == converged
        on_each_shape_g = [curves.capacity_g(shape, method) for shape in demand.shapes]
        capacity_g = is_sound * np.min(on_each_shape_g, axis=0)
        if demand.spectrum is None:
            nothing = np.empty((*capacity_g.shape, 0))
            return cls(capacity_g, np.broadcast_to(problem, capacity_g.shape), nothing, nothing)
        demand_m, meets = curves.demand_sd_m(demand.spectrum, method)
        stuck = push.failure == list(Failure).index(Failure.NO_BALANCE)
        unmet = np.where(
            stuck, *map(STATUSES.index, (Status.SOLVER_FAILED, Status.CAPACITY_EXCEEDED))
        )
        meets &= is_sound
        shares = state_probabilities(np.where(meets, demand_m, 0), push.medians_sd_m)
        return cls(
            capacity_g,
            np.where(is_sound, np.where(meets, converged, unmet), problem),
            np.where(meets[..., None], shares, _LOST),
            push.medians_sd_m * is_sound[..., None],
        )

    @classmethod
    def joined(cls, batches: Sequence[Self]) -> Self:
        return cls(*(np.concatenate(each) for each in zip(*batches, strict=True)))

    @classmethod
    def worst(cls, pushes: Sequence[Self]) -> Self:
        """For each draw, the push with the least capacity."""
        if len(pushes) == 1:
            return pushes[0]
        chosen = np.argmin([each.capacity_g for each in pushes], axis=0)
        at = (chosen, *np.indices(chosen.shape, sparse=True))
        return cls(*(np.array(each)[at] for each in zip(*pushes, strict=True)))

    @property
    def overall_status(self) -> Status:
        return _status_of_most(self.status.ravel())

    @property
    def sample_statuses(self) -> list[Status]:
        return [_status_of_most(draws) for draws in self.status]

    @property
    def capacity_range(self) -> CapacityRange:
        """Of two draws in the middle, the weaker is the median."""
        ordered = np.sort(self.capacity_g, axis=None)
        start, end = (math.floor((TAIL + side * TAIL_WINDOW) * len(ordered)) for side in (-1, 1))
        low, high = (float(each[start : end + 1].mean()) for each in (ordered, ordered[::-1]))
        median = float(ordered[(len(ordered) - 1) // 2])
        return CapacityRange(min(low, median), median, max(high, median))

    @property
    def strength(self) -> tuple[float, float]:
        """The median capacity, and the mean to break a tie."""
        return self.capacity_range.median_g, float(self.capacity_g.mean())


def _status_of_most(statuses: Integers) -> Status:
    """The commonest failure, if half or more of the draws fail."""
    counts = np.bincount(statuses, minlength=len(STATUSES))
    if 2 * counts[STATUSES.index(Status.CONVERGED)] > len(statuses):
        return Status.CONVERGED
    counts[STATUSES.index(Status.CONVERGED)] = 0
    return STATUSES[counts.argmax()]
