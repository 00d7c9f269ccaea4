"""Pushes a surveyed frame every way, as described and for every draw of what is unsure.

Each frame that the building may be is first pushed on its mean materials. Only the frames and
directions that could then govern are pushed for every sample.
"""

from functools import lru_cache
from typing import NamedTuple, Self

import numpy as np

from fragility.analysis.draws import CapacityRange, Demand, DrawResults
from fragility.analysis.scatter import Source, draw, measured_sources
from fragility.performance.points import Method
from fragility.quantities import Floats
from fragility.structure.assembly import Assembly, assemble_both_ways
from fragility.structure.building import Dimensions, SurveyedBuilding
from fragility.structure.candidates import candidate_models
from fragility.structure.collapse_push import CollapsePush, ColumnDraws, push_to_collapse
from fragility.structure.frame import Direction, Frame
from fragility.structure.history import EndLawCache
from fragility.structure.materials import Samples, Strengths
from fragility.structure.modelling import Model

_BATCH = 64  # samples, which bounds memory
_NEARLY_ALWAYS = 0.9  # of like draws
_CLEAR_LEAD = 1.1
"""Of a capacity on the mean materials over a sampled one. Sampling lowers few medians by 5%."""
_CLEAR_LEADS = (1.25, _CLEAR_LEAD, 1.0)
"""At the low end of the range, its median and its high end. Sampling would widen the range."""


class Sampling(NamedTuple):
    """All that fixes the random draws."""

    means: Strengths
    measured: frozenset[Source]
    samples: int
    seed: int

    @classmethod
    def of(cls, frame: Frame, known: Dimensions, samples: int, seed: int) -> Self:
        return cls(frame.strengths, measured_sources(known), samples, seed)

    @property
    def sigmas(self) -> Floats:
        return draw(*self).sigmas


@lru_cache(maxsize=4)
def _batch(sampling: Sampling, start: int) -> tuple[EndLawCache, ColumnDraws]:
    """Remembered, so that frames of the same materials share their members' laws."""
    drawn, rows = draw(*sampling), slice(start, start + _BATCH)
    return EndLawCache(drawn.samples[rows]), ColumnDraws(*(each[rows] for each in drawn.columns))


@lru_cache(maxsize=4)
def _mean_sample(means: Strengths, measured: frozenset[Source]) -> tuple[EndLawCache, ColumnDraws]:
    """Its first draw has no scatter."""
    columns = (np.insert(each, 0, 1, axis=1) for each in draw(means, measured, 1, 0).columns)
    return EndLawCache(Samples.of(means)), ColumnDraws(*columns)


def sampled(
    assemblies: list[Assembly], sampling: Sampling, demand: Demand, methods: tuple[Method, ...]
) -> dict[Method, DrawResults]:
    """Each draw in the worst of these pushes."""
    batches: dict[Method, list[DrawResults]] = {method: [] for method in methods}
    for start in range(0, sampling.samples, _BATCH):
        pushes = [push_to_collapse(each, *_batch(sampling, start)) for each in assemblies]
        for method in methods:
            batches[method].append(_worst(pushes, demand, method))
    return {method: DrawResults.joined(each) for method, each in batches.items()}


def _worst(pushes: list[CollapsePush], demand: Demand, method: Method) -> DrawResults:
    return DrawResults.worst([DrawResults.of(each, demand, method) for each in pushes])


class Estimate:
    """One frame that the building may be. It is pushed as described now, and sampled on demand.

    The first of `methods` decides which pushes govern.
    """

    def __init__(
        self, frame: Frame, sampling: Sampling, demand: Demand, methods: tuple[Method, ...]
    ) -> None:
        self.sampling, self._demand, self._methods = sampling, demand, methods
        self._assemblies = {way: assemble_both_ways(frame, way) for way in Direction}
        self._sampled: dict[Direction, dict[Method, DrawResults]] = {}
        mean = _mean_sample(sampling.means, sampling.measured)
        self.described = {
            way: [push_to_collapse(each, *mean) for each in assemblies]
            for way, assemblies in self._assemblies.items()
        }
        """Each push, on the mean materials. Its first draw has no scatter."""
        self.on_means = {
            way: _worst(pushes, Demand(demand.shapes), methods[0])
            for way, pushes in self.described.items()
        }

    def over_draws(self, way: Direction, method: Method) -> DrawResults:
        if way not in self._sampled:
            asked = self.sampling, self._demand, self._methods
            self._sampled[way] = sampled(self._assemblies[way], *asked)
        return self._sampled[way][method]

    def worst(self, method: Method) -> DrawResults:
        """Each draw in its worse direction."""
        weaker, stronger = sorted(Direction, key=lambda way: self.on_means[way].strength)
        found = self.over_draws(weaker, method)
        if method is self._methods[0] and self._never_governs(stronger, found.capacity_range):
            return found
        return DrawResults.worst([self.over_draws(way, method) for way in Direction])

    def _never_governs(self, way: Direction, others: CapacityRange) -> bool:
        own, other = self.on_means[way], self.on_means[way.other]
        is_clear = own.capacity_range >= np.multiply(_CLEAR_LEADS, others)
        return bool(is_clear.all() and (own.capacity_g >= other.capacity_g).all())


_remembered = lru_cache(maxsize=64)(Estimate)
"""A retrofit scheme may make a frame that another scheme had among its candidates."""


class Weakest(NamedTuple):
    model: Model
    estimate: Estimate
    draws: DrawResults
    """By the first method, each in its worse direction."""
    shear_before_yield: bool
    """In this frame as described, or in any other that the building may be."""


def weakest_estimate(
    building: SurveyedBuilding, demand: Demand, methods: tuple[Method, ...], samples: int, seed: int
) -> Weakest:
    """Of the frames that the building may be, the one with the least capacity by the first method.

    Raises BadInput, with the reason, for a building that cannot be analysed.
    """
    estimate = Estimate if demand.spectrum else _remembered  # damage takes too much room to keep
    models: dict[Estimate, Model] = {}
    for model in candidate_models(building):
        sampling = Sampling.of(model.frame, building.dimensions, samples, seed)
        models.setdefault(estimate(model.frame, sampling, demand, methods), model)
    pushes = (push for each in models for way in each.described.values() for push in way)
    is_brittle = any(push.shear_before_yield[0, 0] for push in pushes)
    leader = min(models, key=lambda each: DrawResults.worst([*each.on_means.values()]).strength)
    leading = leader.worst(methods[0])
    least_g = leading.capacity_range.median_g

    def is_outdone(rival: Estimate, way: Direction) -> bool:
        own, other = rival.on_means[way], leader.on_means[way]
        far_stronger = own.capacity_range.median_g >= _CLEAR_LEAD * least_g
        return far_stronger or (own.capacity_g >= other.capacity_g).mean() >= _NEARLY_ALWAYS

    tried = (
        Weakest(model, each, leading if each is leader else each.worst(methods[0]), is_brittle)
        for each, model in models.items()
        if each is leader or not all(is_outdone(each, way) for way in Direction)
    )
    return min(tried, key=lambda each: each.draws.strength)
