"""A cracked wall rocking out of its plane as a rigid block, after Italy's Circolare 7/2019."""

import math
from functools import lru_cache
from typing import NamedTuple

from fragility.demand.spectra import MOST_PERIOD_S, Spectrum, Tabulated
from fragility.quantities import GRAVITY_M_S2

MEDIAN_OVER_FORMULA = 1.25  # from time histories of cracked walls
USABLE_SHARE = 0.6  # of the displacement at which the block is unstable
TEN_PERCENT_DAMPING = 0.816  # Eurocode 8's sqrt(10 / (5 + 10))
DISPERSION = 0.7
PERIOD_FACTOR = 1.56 * math.pi
_JUST_PAST = 1 + 1e-12


class Shaking(NamedTuple):
    """A spectrum as three bounds: on Sa, on Sa x T and on Sa x T x T."""

    plateau_g: float
    corner_s: float
    velocity_g_s: float
    displacement_g_s2: float

    def sd_m(self, period_s: float) -> float:
        """IS 1893 steps down by 1% at its corner. That is levelled, or a weaker wall could gain."""
        falling = min(self.velocity_g_s * period_s, self.displacement_g_s2)
        beyond = max(falling, self.plateau_g * self.corner_s**2)
        return min(self.plateau_g * period_s**2, beyond) * GRAVITY_M_S2 / (2 * math.pi) ** 2


@lru_cache(maxsize=4096)
def shaking_of(spectrum: Spectrum) -> Shaking:
    """A table is replaced by its envelope, so that no wall gains from a dip in it."""
    plateau_g, corner_s = spectrum.plateau_g, spectrum.corner_period_s
    if isinstance(spectrum, Tabulated):
        velocity_g_s = plateau_g * corner_s
        return Shaking(plateau_g, corner_s, velocity_g_s, velocity_g_s * MOST_PERIOD_S)
    near_g, far_g = spectrum.sa_g((corner_s * _JUST_PAST, MOST_PERIOD_S)).tolist()
    return Shaking(plateau_g, corner_s, near_g * corner_s, far_g * MOST_PERIOD_S**2)


class Rocker(NamedTuple):
    onset_g: float
    """a0: the acceleration at which it starts to rock."""
    unstable_m: float
    """d0: the displacement at which it falls under its own weight."""

    @property
    def period_s(self) -> float:
        """The secant period at 0.6 d0, where 0.4 of the strength is left (Circolare 7/2019)."""
        flexibility = USABLE_SHARE / (1 - USABLE_SHARE) * self.unstable_m / self.onset_g
        return PERIOD_FACTOR * math.sqrt(flexibility / GRAVITY_M_S2)

    def margin_at(self, sd_m: float) -> float:
        """The factor on a 5%-damped displacement at which half of such walls fall."""
        return MEDIAN_OVER_FORMULA * USABLE_SHARE * self.unstable_m / (TEN_PERCENT_DAMPING * sd_m)

    def margin(self, shaking: Shaking, amplification: float) -> float:
        """`amplification` is the building's, at the wall's foot."""
        return self.margin_at(amplification * shaking.sd_m(self.period_s))


def wall(sound_m: float, height_m: float, hold: float = 1, pull_g: float = 0) -> Rocker:
    """`hold` is 1 for a free top and 4 for a held one. `pull_g` is from the cross walls."""
    return Rocker(hold * sound_m / height_m + pull_g, 2 * sound_m / 3)


def gable(sound_m: float, height_m: float) -> Rocker:
    """A triangular wall on the eaves. Its height is kept above zero, or it would have no period."""
    return Rocker(1.5 * sound_m / max(height_m, 1e-6), 0.75 * sound_m)


def chance_of_failure(margin: float) -> float:
    return math.erfc(math.log(margin) / (DISPERSION * math.sqrt(2))) / 2
