"""Performance points, where capacity meets demand, by ATC-40 or by N2, for one curve or many."""

from collections.abc import Callable
from dataclasses import dataclass
from enum import StrEnum
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from fragility.demand.spectra import Spectrum
from fragility.demand.zones import anchor_pga_g
from fragility.messages import Labelled, Message
from fragility.performance.capacity import CapacitySpectrum
from fragility.quantities import GRAVITY_M_S2, Flags, Floats

ELASTIC_DAMPING_PERCENT = 5.0
_TRIALS = 400


class Method(StrEnum):
    ATC40_A = "atc40-a"
    ATC40_B = "atc40-b"
    ATC40_C = "atc40-c"
    N2 = "n2"


class Status(Labelled):
    CONVERGED = "converged", Message("The building meets the demand")
    CAPACITY_EXCEEDED = "capacity_exceeded", Message("The demand exceeds the building's capacity")
    SOLVER_FAILED = "solver_failed", Message("The analysis did not reach an answer")
    UNSTABLE = "unstable", Message("The frame as described does not carry its own weight")
    NOT_ANALYSED = "not_analysed", Message("The building cannot be analysed")


class PerformancePoint(NamedTuple):
    """When capacity is exceeded, the figures are those of the end of the curve."""

    status: Status
    sd_m: float
    sa_g: float
    period_s: float
    damping_percent: float


class _Behaviour(NamedTuple):
    """ATC-40, Tables 8-1 and 8-2."""

    kappa: float
    up_to_percent: float
    then_kappa: float
    then_slope: float
    least_sra: float
    least_srv: float


_BEHAVIOURS = {
    Method.ATC40_A: _Behaviour(1.0, 16.25, 1.13, 0.51, 0.33, 0.50),
    Method.ATC40_B: _Behaviour(0.67, 25.0, 0.845, 0.446, 0.44, 0.56),
    Method.ATC40_C: _Behaviour(0.33, np.inf, 0.33, 0.0, 0.56, 0.67),
}


def performance_point(
    capacity: CapacitySpectrum, spectrum: Spectrum, method: Method = Method.ATC40_C
) -> PerformancePoint:
    """Where a capacity spectrum meets the demand, by ATC-40's chapter 8 or EN 1998-1's Annex B.

    If the curve ends before they meet, the point's status is `CAPACITY_EXCEEDED`.
    """
    if method == Method.N2:
        return _n2_point(capacity, spectrum)
    return _atc40_point(capacity, spectrum, method)


def reduced_demand_g(
    spectrum: Spectrum, period_s: ArrayLike, damping_percent: ArrayLike, method: Method
) -> Floats:
    """ATC-40, equations 8-9 and 8-10. The rising branch is not reduced, only cut off."""
    behaviour, log_damping = _BEHAVIOURS[method], np.log(damping_percent)
    sra = np.maximum((3.21 - 0.68 * log_damping) / 2.12, behaviour.least_sra)
    srv = np.maximum((2.31 - 0.41 * log_damping) / 1.65, behaviour.least_srv)
    falling = np.where(np.asarray(period_s) > spectrum.plateau_end_s, srv, 1.0)
    return np.asarray(np.minimum(sra * spectrum.plateau_g, falling * spectrum.sa_g(period_s)))


def demand_ratio(
    sd_m: Floats, sa_g: Floats, areas: Floats, spectrum: Spectrum, method: Method
) -> Floats:
    """Demand over capacity at each point along the last axis, given the area under the curve."""
    if method == Method.N2:
        return n2_target_sd_m(*_yield_points(sd_m, sa_g, areas), spectrum) / sd_m
    damping = _damping_percent(sd_m, sa_g, areas, method)
    return reduced_demand_g(spectrum, _period_s(sd_m, sa_g), damping, method) / sa_g


def survived_scale(
    sd_m: Floats, sa_g: Floats, areas: Floats, spectrum: Spectrum, method: Method
) -> Floats:
    """The factor on the spectrum at which the demand reaches each point along the last axis."""
    if method != Method.N2:
        return 1 / demand_ratio(sd_m, sa_g, areas, spectrum, method)
    # EN 1998-1, B.5, solved for the reduction factor.
    yield_m, strength_g = _yield_points(sd_m, sa_g, areas)
    period_s = _period_s(yield_m, strength_g)
    reduction = 1 + (sd_m / yield_m - 1) * np.minimum(period_s / spectrum.corner_period_s, 1)
    return np.asarray(reduction * strength_g / spectrum.sa_g(period_s))


def _yield_points(sd_m: Floats, sa_g: Floats, areas: Floats) -> tuple[Floats, Floats]:
    strength_g = np.maximum.accumulate(sa_g, axis=-1)
    return np.minimum(2 * (sd_m - areas / strength_g), sd_m), strength_g


def n2_target_sd_m(yield_m: Floats | float, yield_g: Floats | float, spectrum: Spectrum) -> Floats:
    """The target displacement of an oscillator with this yield point (EN 1998-1, B.5).

    The code's optional cap, of three times the elastic displacement, is not applied.
    """
    period_s = _period_s(yield_m, yield_g)
    elastic = spectrum.sa_g(period_s) / yield_g
    reduction = np.maximum(elastic, 1)
    shortness = np.maximum(spectrum.corner_period_s / period_s, 1)
    return np.asarray(yield_m * elastic / reduction * (1 + (reduction - 1) * shortness))


def _n2_point(capacity: CapacitySpectrum, spectrum: Spectrum) -> PerformancePoint:
    """The iterated form of B.5: the curve is idealised up to the target that it then gives."""
    status, sd_m = _first_to_meet(
        capacity, lambda trials: trials >= n2_target_sd_m(*capacity.yield_point(trials), spectrum)
    )
    period_s = float(_period_s(*capacity.yield_point(sd_m)))
    sa_g = float(capacity.sa_at(sd_m))
    return PerformancePoint(status, sd_m, sa_g, period_s, ELASTIC_DAMPING_PERCENT)


def _atc40_point(
    capacity: CapacitySpectrum, spectrum: Spectrum, method: Method
) -> PerformancePoint:
    def meets(trials: Floats) -> Flags:
        sa_g, period_s, damping = _secant(capacity, trials, method)
        return sa_g >= reduced_demand_g(spectrum, period_s, damping, method)

    status, sd_m = _first_to_meet(capacity, meets)
    return PerformancePoint(status, sd_m, *map(float, _secant(capacity, sd_m, method)))


def _first_to_meet(
    capacity: CapacitySpectrum, meets: Callable[[Floats], Flags]
) -> tuple[Status, float]:
    """Scans for the first crossing and narrows its bracket, since plain iteration can cycle."""
    trials = np.union1d(capacity.sd_m, np.linspace(0, capacity.ultimate_sd_m, _TRIALS))[1:]
    status, low_m, high_m = Status.CAPACITY_EXCEEDED, 0.0, capacity.ultimate_sd_m
    for _ in range(3):
        met = meets(trials)
        if not met.any():
            break
        first = int(met.argmax())
        status, high_m = Status.CONVERGED, float(trials[first])
        low_m = float(trials[first - 1]) if first else low_m
        trials = np.linspace(low_m, high_m, _TRIALS)[1:]
    return status, high_m


def _period_s(sd_m: Floats | float, sa_g: Floats | float) -> Floats:
    return np.asarray(2 * np.pi * np.sqrt(sd_m / (sa_g * GRAVITY_M_S2)))


def _secant(
    capacity: CapacitySpectrum, sd_m: Floats | float, method: Method
) -> tuple[Floats, Floats, Floats]:
    """Acceleration, secant period and effective damping."""
    sa_g = capacity.sa_at(sd_m)
    return sa_g, _period_s(sd_m, sa_g), _damping_percent(sd_m, sa_g, capacity.area_to(sd_m), method)


def _damping_percent(sd_m: Floats | float, sa_g: Floats, area: Floats, method: Method) -> Floats:
    """ATC-40, equation 8-8."""
    behaviour = _BEHAVIOURS[method]
    # A full rectangular loop has a ratio of 1; past it the formula for kappa turns negative.
    ratio = np.clip(2 * area / (sa_g * sd_m) - 1, 0, 1)
    hysteretic = 63.7 * ratio
    kappa = np.where(
        hysteretic <= behaviour.up_to_percent,
        behaviour.kappa,
        behaviour.then_kappa - behaviour.then_slope * ratio,
    )
    return np.asarray(ELASTIC_DAMPING_PERCENT + kappa * hysteretic)


@dataclass(frozen=True, eq=False)
class CapacitySpectra:
    """Many capacity spectra, whose points run along the last axis from the origin to failure."""

    sd_m: Floats
    sa_g: Floats

    @cached_property
    def areas(self) -> Floats:
        """Under the curve, up to each point after the origin, in g x m."""
        strips = np.diff(self.sd_m) * (self.sa_g[..., 1:] + self.sa_g[..., :-1])
        # On such short rows, a product sums many times faster than `cumsum`.
        return np.asarray(strips @ (np.tri(strips.shape[-1]).T / 2))

    @property
    def yield_sd_m(self) -> Floats:
        """By equal areas up to the peak."""
        peak = self.sa_g.argmax(axis=-1)[..., None]
        sd_m, sa_g = (np.take_along_axis(each, peak, axis=-1) for each in (self.sd_m, self.sa_g))
        area = np.take_along_axis(self.areas, peak - 1, axis=-1)
        return np.asarray(np.minimum(2 * (sd_m - area / sa_g), sd_m)[..., 0])

    def capacity_g(self, shape: Spectrum, method: Method) -> Floats:
        """The strongest PGA, on this shape, at which each curve still meets the demand."""
        scales = survived_scale(self.sd_m[..., 1:], self.sa_g[..., 1:], self.areas, shape, method)
        return np.asarray(anchor_pga_g(shape) * scales.max(axis=-1))

    def demand_sd_m(self, spectrum: Spectrum, method: Method) -> tuple[Floats, Flags]:
        """Each performance point's displacement, between points, and whether there is one."""
        sd_m, sa_g = self.sd_m[..., 1:], self.sa_g[..., 1:]
        ratio = demand_ratio(sd_m, sa_g, self.areas, spectrum, method)
        after = (ratio <= 1).argmax(axis=-1)[..., None]
        before = np.maximum(after - 1, 0)
        high_m, low_m = (np.take_along_axis(sd_m, at, axis=-1)[..., 0] for at in (after, before))
        high, low = (np.take_along_axis(ratio, at, axis=-1)[..., 0] for at in (after, before))
        short_m, spare_m = low_m * (low - 1), high_m * (1 - high)
        between_m = low_m + (high_m - low_m) * short_m / np.maximum(short_m + spare_m, 1e-12)
        return np.where(after[..., 0] > 0, between_m, high_m * high), high <= 1
