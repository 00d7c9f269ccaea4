"""Performance points and damage for many buildings at once."""

from collections.abc import Sequence
from typing import NamedTuple, Self

import numpy as np

from fragility.consequences.models import BuildingModel
from fragility.demand.spectra import Spectrum
from fragility.demand.zones import anchor_pga_g
from fragility.performance.damage import state_probabilities
from fragility.performance.points import Method, reduced_demand_g
from fragility.quantities import GRAVITY_M_S2, Flags, Floats, Integers

_FARTHEST_M = 100.0
_HALVINGS = 30


class Curves(NamedTuple):
    """Hazus capacity curves: straight to yield, an ellipse to the ultimate point, then level."""

    dy: Floats
    ay: Floats
    du: Floats
    au: Floats
    centre_g: Floats
    half_width_m: Floats

    @classmethod
    def through(cls, dy: Floats, ay: Floats, du: Floats, au: Floats) -> Self:
        """The ellipse is tangent to both straight parts."""
        centre_g, half_width_m, bent = ay.copy(), np.maximum(du - dy, 1e-12), au > ay
        gain, run, slope = (au - ay)[bent], (du - dy)[bent], (ay / dy)[bent]
        drop = gain**2 / (slope * run - 2 * gain)
        centre_g[bent] -= drop
        half_width_m[bent] = (gain + drop) * np.sqrt(run / (slope * drop))
        return cls(dy, ay, du, au, centre_g, half_width_m)

    def at(self, sd_m: Floats) -> tuple[Floats, Floats]:
        """The acceleration, and the area under the curve so far."""
        elastic_m, rise_g = np.minimum(sd_m, self.dy), self.au - self.centre_g
        arc_m = np.clip(sd_m, self.dy, self.du)
        start, end = ((each - self.du) / self.half_width_m for each in (self.dy, arc_m))
        elastic_g = self.ay * elastic_m / self.dy
        sa_g = np.where(sd_m <= self.dy, elastic_g, self.centre_g + rise_g * np.sqrt(1 - end**2))
        area = (
            elastic_g * elastic_m / 2
            + self.centre_g * (arc_m - self.dy)
            + rise_g * self.half_width_m * (_under_circle(end) - _under_circle(start))
            + self.au * np.maximum(sd_m - self.du, 0)
        )
        return sa_g, area


class Response(NamedTuple):
    sd_m: Floats
    sa_g: Floats
    capacity_exceeded: Flags
    probabilities: Floats
    """One row per case, and one column per damage state with "no damage" first."""


def curves_of(models: Sequence[BuildingModel], model_index: Integers) -> Curves:
    points = [(m.yield_sd_m, m.yield_sa_g, m.ultimate_sd_m, m.ultimate_sa_g) for m in models]
    return Curves.through(*np.array(points).reshape(-1, 4)[model_index].T.copy())


def respond(
    models: Sequence[BuildingModel], model_index: Integers, shape: Spectrum, pga_g: Floats
) -> Response:
    """Case i is `models[model_index[i]]` under `shape` scaled to `pga_g[i]`."""
    curves, scale = curves_of(models, model_index), pga_g / anchor_pga_g(shape)
    own = np.array([model.has_own_curve for model in models], dtype=bool)[model_index]
    damping = np.array([model.damping_percent for model in models])[model_index]
    kappa = np.array([model.kappa for model in models])[model_index]
    sd_m = np.empty(len(scale))
    # Hazus puts no floor under its reductions, so its classes take the lowest that ATC-40 allows.
    for rows, floors in ((own, Method.ATC40_C), (~own, Method.ATC40_A)):
        some = Curves(*(column[rows] for column in curves))
        sd_m[rows] = _solve(some, damping[rows], kappa[rows], shape, scale[rows], floors)

    exceeded = own & (sd_m > curves.du)
    sd_m[exceeded] = curves.du[exceeded]
    medians_m = np.array([model.medians_m for model in models]).reshape(-1, 4)[model_index]
    betas = np.array([model.betas for model in models]).reshape(-1, 4)[model_index]
    probabilities = state_probabilities(sd_m, medians_m, betas)
    probabilities[exceeded] = (0, 0, 0, 0, 1)
    return Response(sd_m, curves.at(sd_m)[0], exceeded, probabilities)


def _demand_over_capacity(
    curves: Curves, damping: Floats, kappa: Floats, shape: Spectrum, floors: Method, sd_m: Floats
) -> Floats:
    sa_g, area = curves.at(sd_m)
    loop = np.clip(2 * area / (sa_g * sd_m) - 1, 0, 1)
    period_s = 2 * np.pi * np.sqrt(sd_m / (sa_g * GRAVITY_M_S2))
    effective = damping + kappa * 63.7 * loop  # ATC-40, equation 8-8
    return reduced_demand_g(shape, period_s, effective, floors) / sa_g


def _solve(
    curves: Curves, damping: Floats, kappa: Floats, shape: Spectrum, scale: Floats, floors: Method
) -> Floats:
    def demand_over_capacity(sd_m: Floats) -> Floats:
        return scale * _demand_over_capacity(curves, damping, kappa, shape, floors, sd_m)

    at_yield = demand_over_capacity(curves.dy)
    low_m, high_m = curves.dy, np.full(len(scale), _FARTHEST_M)
    for _ in range(_HALVINGS):
        middle_m = np.sqrt(low_m * high_m)
        meets = demand_over_capacity(middle_m) <= 1
        low_m, high_m = np.where(meets, low_m, middle_m), np.where(meets, middle_m, high_m)
    return np.where(at_yield <= 1, at_yield * curves.dy, high_m)


def _under_circle(x: Floats) -> Floats:
    return np.asarray((x * np.sqrt(1 - x**2) + np.arcsin(x)) / 2)
