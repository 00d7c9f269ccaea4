"""Moment against curvature for a reinforced section under axial force, by plane sections."""

from typing import NamedTuple

import numpy as np

from fragility.quantities import Floats
from fragility.structure.frame import BAR_INSET_MM, Profile
from fragility.structure.materials import (
    CORE,
    COVER,
    KPA_PER_MPA,
    STEEL_HARDENING,
    STEEL_MODULUS_KPA,
    Samples,
    steel_stress_kpa,
)

CRUSHING_STRAIN = 0.0035  # EN 1992-1-1

# The difference in strain between the faces: fine up to yield, and coarse far beyond it.
_SPREADS = 1e-6 + 6e-4 * np.expm1(np.linspace(0, 7, 48))


class Bending(NamedTuple):
    """Arrays run over samples, then axial forces, then curvatures."""

    curvature_per_m: Floats
    moment_knm: Floats
    mid_strain: Floats
    yielding: Floats
    """1 where the tension bars yield or the compressed face reaches the core's peak strain."""


def bend(profile: Profile, samples: Samples, axial_kn: Floats) -> Bending:
    """`axial_kn` has a row for each sample. A section that cannot bear it has no moment."""
    from fragility.compiled.fibres import bend_sections

    curvature, fy_kpa = _SPREADS / profile.depth_m, KPA_PER_MPA * samples.fy_mpa
    moment, strain = bend_sections(
        (float(profile.depth_m), float(profile.width_m), BAR_INSET_MM / 1000),
        np.column_stack([profile.bar_offsets_m, profile.bar_areas_m2]),
        np.column_stack([KPA_PER_MPA * samples.fc_mpa, fy_kpa, samples.bar_factor]),
        (COVER[:], CORE[:]),
        (STEEL_MODULUS_KPA, STEEL_HARDENING),
        curvature,
        np.array(np.broadcast_to(axial_kn, (len(samples), axial_kn.shape[-1])), float, order="C"),
    )
    bar_strain = -strain - curvature * min(profile.bar_offsets_m)
    yielding = np.maximum(
        bar_strain * (STEEL_MODULUS_KPA / fy_kpa)[:, None, None],
        (strain + _SPREADS / 2) / CORE.peak_strain,
    )
    return Bending(curvature, moment, strain, yielding)


def moment_capacity_knm(profile: Profile, samples: Samples, axial_kn: Floats) -> Floats:
    """The most that the section carries before its compressed face crushes."""
    bending = bend(profile, samples, axial_kn)
    intact = bending.mid_strain + _SPREADS / 2 <= CRUSHING_STRAIN
    return np.asarray((bending.moment_knm * intact).max(axis=-1))


def axial_limits_kn(profile: Profile, samples: Samples) -> tuple[Floats, Floats]:
    """What the section bears in tension and in compression, with no bending."""
    steel_m2, strain = samples.bar_factor * sum(profile.bar_areas_m2), np.array(COVER.peak_strain)
    concrete_kn = KPA_PER_MPA * samples.fc_mpa * profile.area_m2
    return (
        KPA_PER_MPA * samples.fy_mpa * steel_m2,
        concrete_kn + steel_m2 * steel_stress_kpa(strain, samples.fy_mpa),
    )
