"""From a pushover curve to the capacity spectrum of an equivalent oscillator (ATC-40, 8.2.2)."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple, Self

import numpy as np
from numpy.typing import ArrayLike

from fragility.messages import Message
from fragility.quantities import GRAVITY_M_S2, BadInput, Floats, within

LEAST_MASS_RATIO = 0.6
"""A mode that moves less of the mass does not stand for the building."""


class Participation(NamedTuple):
    factor: float
    """PF: roof displacement over spectral displacement."""
    mass_ratio: float
    """Alpha: the share of the mass that the mode moves."""
    total_mass_t: float

    @classmethod
    def of(cls, masses_t: Sequence[float], mode_shape: Sequence[float]) -> Self:
        """Both run from the lowest floor to the roof. The shape may have any scale or sign."""
        if not len(masses_t) or len(masses_t) != len(mode_shape):
            raise BadInput(Message("Give one mass and one mode-shape value for each floor."))
        masses = np.array([within("mass (t)", mass, 1e-3, 1e6) for mass in masses_t])
        shape = np.array([within("mode shape", value, -1e6, 1e6) for value in mode_shape])
        if abs(shape[-1]) <= 1e-6 * np.abs(shape).max() or masses @ shape / shape[-1] <= 0:
            raise BadInput(Message("The mode shape must move the roof and the mass the same way."))
        shape /= shape[-1]
        excited, modal, total = float(masses @ shape), float(masses @ shape**2), float(masses.sum())
        return cls(excited / modal, excited**2 / (total * modal), total)

    @property
    def effective_weight_kn(self) -> float:
        return self.mass_ratio * self.total_mass_t * GRAVITY_M_S2


class Bilinear(NamedTuple):
    """An elastic, perfectly plastic oscillator."""

    yield_sd_m: float
    yield_sa_g: float
    ultimate_sd_m: float

    @property
    def period_s(self) -> float:
        return 2 * math.pi * math.sqrt(self.yield_sd_m / (self.yield_sa_g * GRAVITY_M_S2))


@dataclass(frozen=True, eq=False)
class CapacitySpectrum:
    """Starts at the origin, and ends where the building is taken to have failed."""

    sd_m: Floats
    sa_g: Floats

    def __post_init__(self) -> None:
        sd, sa = self.sd_m, self.sa_g
        if not (
            sd.ndim == 1
            and sd.shape == sa.shape
            and len(sd) > 1
            and np.isfinite([sd, sa]).all()
            and sd[0] == sa[0] == 0
            and (np.diff(sd) > 0).all()
            and (sa[1:] > 0).all()
        ):
            raise BadInput(
                Message("A curve must start at zero, then move forward with a force above zero.")
            )

    @classmethod
    def from_pushover(cls, roof_m: ArrayLike, shear_kn: ArrayLike, mode: Participation) -> Self:
        return cls(
            np.asarray(roof_m, dtype=float) / mode.factor,
            np.asarray(shear_kn, dtype=float) / mode.effective_weight_kn,
        )

    @property
    def ultimate_sd_m(self) -> float:
        return float(self.sd_m[-1])

    def sa_at(self, sd_m: ArrayLike) -> Floats:
        return np.asarray(np.interp(np.asarray(sd_m, dtype=float), self.sd_m, self.sa_g))

    def area_to(self, sd_m: ArrayLike) -> Floats:
        """In g x m."""
        sd = np.asarray(sd_m, dtype=float)
        before = np.searchsorted(self.sd_m, sd, side="right") - 1
        rest = (sd - self.sd_m[before]) * (self.sa_g[before] + self.sa_at(sd)) / 2
        return np.asarray(self._areas[before] + rest)

    def up_to(self, sd_m: float) -> Self:
        end_m = min(sd_m, self.ultimate_sd_m)
        sd = np.append(self.sd_m[self.sd_m < end_m * (1 - 1e-9)], end_m)
        return type(self)(sd, self.sa_at(sd))

    def bilinear(self) -> Bilinear:
        """Equal areas up to the peak, where the mechanism has formed (EN 1998-1, B.3)."""
        yield_m, yield_g = self.yield_point(self.sd_m[self.sa_g.argmax()])
        return Bilinear(float(yield_m), float(yield_g), self.ultimate_sd_m)

    def yield_point(self, sd_m: ArrayLike) -> tuple[Floats, Floats]:
        """Of the elastic, perfectly plastic curve with the same strength and area up to `sd_m`."""
        sd = np.asarray(sd_m, dtype=float)
        before = np.searchsorted(self.sd_m, sd, side="right") - 1
        strength_g = np.maximum(np.maximum.accumulate(self.sa_g)[before], self.sa_at(sd))
        # A curve that stiffens would otherwise yield beyond `sd_m`.
        return np.minimum(2 * (sd - self.area_to(sd) / strength_g), sd), strength_g

    @cached_property
    def _areas(self) -> Floats:
        # SciPy has this integral, but is slow to import, and scoring does not otherwise need it.
        slices = np.diff(self.sd_m) * (self.sa_g[1:] + self.sa_g[:-1]) / 2
        return np.concatenate([[0.0], np.cumsum(slices)])
