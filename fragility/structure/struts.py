"""A masonry wall as one diagonal strut in compression."""

import math
from dataclasses import dataclass
from typing import Self

import numpy as np

from fragility.quantities import Floats
from fragility.structure.frame import (
    THESIS_BASIS,
    Direction,
    Frame,
    Infill,
    ModellingChoices,
    Profile,
)
from fragility.structure.materials import (
    KPA_PER_MPA,
    MASONRY_MODULUS_PER_STRENGTH,
    Samples,
    concrete_modulus_mpa,
)

NO_STRUT_ABOVE_OPENING = 0.70
MATCHING_PRISM_MPA = 6.0
"""The prism strength at which FEMA 356's strut matches tested frames. See docs/validation.md."""


def strut_stress_mpa(fm_mpa: Floats, basis: ModellingChoices) -> Floats:
    """Tested walls slide and crack, so their strength grows as the root of the prism's."""
    return np.sqrt(MATCHING_PRISM_MPA * fm_mpa) if basis.strut_strength_from_tests else fm_mpa


def opening_factor(opening_ratio: float) -> float:
    """Share of a solid wall's strut that remains beside an opening (Al-Chaar 2002)."""
    return 0.6 * opening_ratio**2 - 1.6 * opening_ratio + 1


@dataclass(frozen=True)
class Panel:
    """A wall that forms a strut, in a bay measured between centre lines."""

    infill: Infill
    bay_m: float
    height_m: float
    beam_depth_m: float
    column: Profile
    basis: ModellingChoices = THESIS_BASIS

    @classmethod
    def at(cls, frame: Frame, direction: Direction, level: int, line: int, bay: int) -> Self | None:
        infill = frame.infill(direction, level, line, bay)
        if infill is None or infill.gap or infill.opening_ratio > NO_STRUT_ABOVE_OPENING:
            return None
        return cls(
            infill,
            frame.bays_m(direction)[bay],
            frame.storeys[level].height_m,
            frame.beam_depth_m(direction),
            frame.columns[level].profile(direction),
            frame.basis,
        )

    @property
    def rise_m(self) -> float:
        """From the strut's foot to its head, which is at the sill of a part-height wall."""
        wall_m = self.infill.height_m
        return wall_m + self.beam_depth_m / 2 if wall_m else self.height_m

    @property
    def diagonal_m(self) -> float:
        return math.hypot(self.bay_m, self.rise_m)

    @property
    def strain_per_drift(self) -> float:
        """For the sway of its head, as a share of the storey's height."""
        return self.height_m * self.bay_m / self.diagonal_m**2

    def area_m2(self, samples: Samples) -> Floats:
        """FEMA 356, equation 7-14, reduced for the opening."""
        thickness_m = self.infill.thickness_mm / 1000
        high_m = self.infill.height_m or self.height_m - self.beam_depth_m
        long_m = self.bay_m - self.column.depth_m
        wall = MASONRY_MODULUS_PER_STRENGTH * samples.fm_mpa * thickness_m
        frame = 4 * concrete_modulus_mpa(samples.fc_mpa) * self.column.inertia_m4 * high_m
        lambda_per_m = (wall * math.sin(2 * math.atan2(high_m, long_m)) / frame) ** 0.25
        width_m = 0.175 * (lambda_per_m * self.height_m) ** -0.4 * math.hypot(high_m, long_m)
        return np.asarray(width_m * thickness_m * opening_factor(self.infill.opening_ratio))

    def strength_kn(self, samples: Samples) -> Floats:
        stress_mpa = samples.strut_factor * strut_stress_mpa(samples.fm_mpa, self.basis)
        return KPA_PER_MPA * stress_mpa * self.area_m2(samples)
