"""End moment against end rotation for a member in double curvature.

Curvature is summed by the five-point Gauss-Lobatto rule, as in the thesis's force-based members,
so a hinge is a twentieth of the member long. A rotation is tabulated as "bend": rotation x depth /
length, which makes one table serve members of any length.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from fragility.quantities import Floats
from fragility.structure.frame import Profile
from fragility.structure.interpolation import Crossing
from fragility.structure.materials import Samples
from fragility.structure.sections import axial_limits_kn, bend

_BEND_SCALE, _BEND_STEP = 1e-4, 0.08
BENDS = _BEND_SCALE * np.expm1(_BEND_STEP * np.arange(72))
_TENSION_LEVELS, _COMPRESSION_LEVELS = AXIAL_LEVELS = 5, 12
_BEAM_LEVELS = 9  # up to 44% of the crushing load, past which a section no longer lengthens


@dataclass(frozen=True, eq=False)
class EndLaw:
    """Arrays run over samples, then levels of axial force, then BENDS."""

    moment_knm: Floats
    yield_bend: Floats

    @cached_property
    def strength_knm(self) -> Floats:
        """The most up to twice the yield rotation, which leaves out hardening at great strains."""
        return np.asarray(
            (self.moment_knm * (2 * self.yield_bend[..., None] >= BENDS)).max(axis=-1)
        )


def axial_position(used_share: Floats) -> Floats:
    """The fractional level for a share of the axial limit, which is negative in tension."""
    root = np.sqrt(np.minimum(np.abs(used_share), 0.9999))
    levels = np.where(used_share > 0, _COMPRESSION_LEVELS, -_TENSION_LEVELS)
    return np.asarray(_TENSION_LEVELS + root * levels)


def column_law(profile: Profile, samples: Samples) -> EndLaw:
    tension_kn, compression_kn = axial_limits_kn(profile, samples)
    pulled = -tension_kn[:, None] * np.linspace(1, 0, _TENSION_LEVELS, endpoint=False) ** 2
    law, _ = _half_member(profile, samples, np.hstack([pulled, _pressed(compression_kn)]))
    return law


def beam_laws(profile: Profile, samples: Samples) -> tuple[EndLaw, EndLaw]:
    """The sagging end and the hogging end, each with a single level.

    A cracked beam tries to lengthen. The rigid floor stops it, and the compression that follows
    stiffens and strengthens it. So each bend takes the axial force that keeps the length.
    """
    samples = Samples(
        samples.fc_mpa, samples.fy_mpa, samples.fm_mpa
    )  # the columns' bars vary alone
    axial_kn = _pressed(axial_limits_kn(profile, samples)[1])[:, :_BEAM_LEVELS]
    halves = {way: _half_member(way, samples, axial_kn) for way in {profile, profile.reversed}}
    (sagging, shortening), (hogging, more) = halves[profile], halves[profile.reversed]
    restrained = Crossing((shortening + more).swapaxes(1, 2), 0.0)

    def held(law: EndLaw) -> EndLaw:
        moment = restrained.of(law.moment_knm.swapaxes(1, 2)).swapaxes(1, 2)
        limit = restrained.of(law.yield_bend[:, None, :])[..., 0]
        return EndLaw(moment, Crossing(BENDS - limit, 0.0).of(BENDS))

    return held(sagging), held(hogging)


def _pressed(limit_kn: Floats) -> Floats:
    return limit_kn[:, None] * np.linspace(0, 1, _COMPRESSION_LEVELS + 1) ** 2


def _half_member(profile: Profile, samples: Samples, axial_kn: Floats) -> tuple[EndLaw, Floats]:
    """The law, and the shortening as a share of the whole member's length."""
    from fragility.compiled.fibres import integrate_half_members

    curvature, *by_curvature = bend(profile, samples, axial_kn)
    moment, strain, yielding = (each.reshape(axial_kn.size, -1) for each in by_curvature)
    end_knm, shortening, yield_bend = integrate_half_members(
        curvature * profile.depth_m, moment, strain, yielding, BENDS
    )
    shape = (*axial_kn.shape, len(BENDS))
    law = EndLaw(end_knm.reshape(shape), yield_bend.reshape(axial_kn.shape))
    return law, shortening.reshape(shape)
