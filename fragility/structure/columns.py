"""A column's shear strength, laps and drifts at failure, mostly after ASCE 41-17.

The figures of a `TiedColumn` may be arrays. docs/solver.md gives the equations, and
docs/validation.md compares them with laboratory tests.
"""

import math
from dataclasses import replace
from typing import NamedTuple, Self

import numpy as np

from fragility.quantities import Floats, within
from fragility.structure.frame import BAR_INSET_MM, Direction, Section
from fragility.structure.materials import KPA_PER_MPA, Samples, Strengths, concrete_modulus_mpa

LINK_YIELD_MPA = 250.0  # assumed: plain mild steel
_HEAVY_LOAD, _CRUSHING_LOAD = 0.5, 0.7  # of Ag fc. Between them the rotations fall to nothing
Figure = Floats | float

_SMALL_BAR_MM, _SMALL_BAR_FACTOR = 19, 0.8
_MOST_CONFINEMENT = 2.5
_LEAST_LENGTH_MM = 300

_BASE_DRIFT, _LEAST_DRIFT = 0.03, 0.01


def slip_diameters(samples: Samples) -> Floats:
    """The extra length of column, in bar diameters, that would turn it as much as its bars' slip does.

    It follows from a bond stress of 0.8 root fc (Elwood and Eberhard 2009).
    """
    return np.sqrt(samples.bar_factor / samples.fc_mpa) * samples.fy_mpa / (8 * 0.8)


def shear_rigidity_kpa(samples: Samples) -> Floats:
    """A cracked column's shear rigidity, divided by its gross area (Elwood and Eberhard 2009).

    The shear modulus is a fifth of E, and it acts on five sixths of the area.
    """
    return 0.2 * 5 / 6 * KPA_PER_MPA * concrete_modulus_mpa(samples.fc_mpa)


class Rotations(NamedTuple):
    """Two plastic rotations over a column's free height: a and b in ASCE 41-17's Table 10-8.

    The column loses a fifth of its strength at the first, and all of it by the second.
    """

    strength_loss_rad: Floats
    gravity_loss_rad: Floats


class TiedColumn(NamedTuple):
    depth_mm: Figure
    width_mm: Figure
    free_height_mm: Figure
    """Twice the length from the largest moment to none."""
    link_area_mm2: Figure
    link_spacing_mm: Figure
    link_yield_mpa: Figure
    fc_mpa: Figure
    lapped_ratio: Figure = 0.0
    """The area of the bars over the column's, if their laps would fail."""
    fy_mpa: Figure = 0.0

    @classmethod
    def of(cls, section: Section, direction: Direction, free_m: float, fc_mpa: float) -> Self:
        sizes_mm, links = (section.depth_mm, section.width_mm), section.links
        depth_mm, width_mm = sizes_mm if direction is Direction.X else sizes_mm[::-1]
        area_mm2 = links.area_per_length_mm * links.spacing_mm
        ties = area_mm2, links.spacing_mm, LINK_YIELD_MPA
        lapped_ratio = section.steel_ratio if section.lap_share else 0.0
        return cls(depth_mm, width_mm, 1000 * free_m, *ties, fc_mpa, lapped_ratio)

    @property
    def link_shear_kn(self) -> Floats:
        """The links' term of ASCE 41-17's equation 10-3."""
        spacings = self.link_spacing_mm / (0.8 * self.depth_mm)
        effective = np.clip(4 * (1 - spacings), 0, 1)
        return np.asarray(effective * self.link_area_mm2 * self.link_yield_mpa / spacings / 1000)

    def concrete_shear_kn(self, axial_kn: Figure) -> Floats:
        """The concrete's term of ASCE 41-17's equation 10-3. Tension counts as no axial force."""
        cracking_kn = 0.5 * np.sqrt(self.fc_mpa) * self.depth_mm * self.width_mm / 1000
        span_ratio = np.clip(self.free_height_mm / 2 / (0.8 * self.depth_mm), 2, 4)
        pressed = np.sqrt(1 + np.maximum(axial_kn, 0) / cracking_kn)
        return np.asarray(0.8 * cracking_kn / span_ratio * pressed)

    def shear_strength_kn(self, axial_kn: Figure) -> Floats:
        return self.link_shear_kn + self.concrete_shear_kn(axial_kn)

    def flexural_shear_kn(self, strength_knm: Figure) -> Floats:
        return np.asarray(2000 * strength_knm / self.free_height_mm)

    def yield_drift(
        self, yield_bend: Figure, slip_mm: Figure, strength_knm: Figure, rigidity_kpa: Figure
    ) -> Floats:
        """Bending, slip and shear. `slip_mm` is the mean of the two ends' added lengths."""
        bent = yield_bend * (self.free_height_mm + 6 * slip_mm) / self.depth_mm
        rigidity_kn = rigidity_kpa * self.depth_mm * self.width_mm / 1e6
        return np.asarray(bent + self.flexural_shear_kn(strength_knm) / rigidity_kn)

    def rotations(self, axial_kn: Figure, strength_knm: Figure) -> Rotations:
        """ASCE 41-17's Table 10-8, for a column with this compression and bending strength."""
        load = np.maximum(axial_kn, 0) * 1000 / (self.depth_mm * self.width_mm * self.fc_mpa)
        links = np.clip(self.link_area_mm2 / (self.width_mm * self.link_spacing_mm), 5e-4, 0.0175)
        shear = self.flexural_shear_kn(strength_knm) / self.shear_strength_kn(axial_kn)
        a = np.maximum(0.042 - 0.043 * load + 0.63 * links - 0.023 * np.maximum(shear, 0.2), 0)
        burden = np.maximum(load, 0.1) * self.fc_mpa / (0.8 * links * self.link_yield_mpa)
        b = np.maximum(0.5 / (5 + burden) - 0.01, a)
        if np.any(self.lapped_ratio):
            is_lapped = np.greater(self.lapped_ratio, 0)
            a, b = np.where(is_lapped, np.minimum((a, b), self._as_laps_fail(load, links)), (a, b))
        uncrushed = np.clip((_CRUSHING_LOAD - load) / (_CRUSHING_LOAD - _HEAVY_LOAD), 0, 1)
        return Rotations(uncrushed * a, uncrushed * b)

    def _as_laps_fail(self, load: Floats, links: Floats) -> Floats:
        """ASCE 41-17's rotations a and b for a column whose splices fail."""
        links = np.minimum(links, 0.0075)
        bars_mpa = np.maximum(self.lapped_ratio * self.fy_mpa, 1e-9)
        a = np.minimum(links * self.link_yield_mpa / bars_mpa / 8, 0.025)
        b = np.clip(0.012 - 0.085 * load + 12 * links, a, 0.06)
        return np.array(np.broadcast_arrays(a, b))


def development_length_mm(column: Section, strengths: Strengths) -> float:
    """The length that a deformed bar needs in tension (ACI 318-14, equation 25.4.2.3a)."""
    bar_mm = column.largest_bar_mm
    links_mm = 40 * column.links.area_per_length_mm / column.top_bars.number
    confinement = min((BAR_INSET_MM + links_mm) / bar_mm, _MOST_CONFINEMENT)
    size = _SMALL_BAR_FACTOR if bar_mm <= _SMALL_BAR_MM else 1.0
    diameters = strengths.fy_mpa * size / (1.1 * math.sqrt(strengths.fc_mpa) * confinement)
    return max(diameters * bar_mm, _LEAST_LENGTH_MM)


def lapped(column: Section, lap_mm: float, strengths: Strengths) -> Section:
    """The column with its bars weakened by a lap of this length (ASCE 41-17, 10-1a and 10-1b).

    It is unchanged if the bars still reach their yield once a hinge has spoilt part of the lap.
    """
    needed_mm = development_length_mm(column, strengths)

    def share_of_yield(length_mm: float) -> float:
        return min(1.25 * math.cbrt(max(length_mm, 0) / needed_mm) ** 2, 1.0)

    spoilt_mm = 2 / 3 * 0.8 * max(column.depth_mm, column.width_mm)
    if share_of_yield(within("lap_mm", lap_mm, 50, 3000) - spoilt_mm) == 1:
        return column
    return replace(column, lap_share=round(share_of_yield(lap_mm), 3))


def unloaded_failure_drift(column: Section, direction: Direction) -> float:
    """The most that `shear_failure_drift` can give."""
    link_ratio = column.links.area_per_length_mm / (1000 * column.profile(direction).width_m)
    return _BASE_DRIFT + 4 * link_ratio


def shear_failure_drift(
    unloaded: Floats, shear_mpa: Floats, axial_mpa: Floats, fc_mpa: Floats
) -> Floats:
    """The drift at which a column fails in shear (Elwood and Moehle 2005). Tension earns no credit."""
    drift = unloaded - shear_mpa / (40 * np.sqrt(fc_mpa)) - np.maximum(axial_mpa, 0) / (40 * fc_mpa)
    return np.asarray(np.maximum(drift, _LEAST_DRIFT))
