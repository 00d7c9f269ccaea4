"""A surveyed frame as a storey model, with each storey's envelope from a push that makes it fail."""

import numpy as np

from fragility.messages import Message
from fragility.performance.storey_model import StoreyModel, StoreySpring
from fragility.quantities import GRAVITY_M_S2, BadInput, Floats
from fragility.structure.assembly import Assembly, assemble_both_ways
from fragility.structure.collapse_push import ColumnDraws, push_to_collapse
from fragility.structure.frame import Direction, Frame
from fragility.structure.history import EndLawCache, storey_shares
from fragility.structure.materials import Samples

_CRACKED_SHARE = 0.7  # of the peak: the envelope's first point
_LEAST_LEFT = 0.02
# The other storeys' shears are cut by each of these in turn, until the wanted storey is the weak one.
_RELIEFS = (1.0, 0.6, 0.3, 0.1, 0.01)


def storey_model(frame: Frame, direction: Direction, damping_ratio: float = 0.05) -> StoreyModel:
    """Reduces a frame to one mass and one spring for each storey, so that it can be shaken.

    The materials have their mean strengths. Each storey is pushed both ways, and its spring comes
    from the push in which it fails at the smaller sway.

    Args:
        frame: The frame, as `model_building` makes it.
        direction: The direction of the shaking.
        damping_ratio: The share of critical damping in the first mode, from 0 to 0.5.

    Returns:
        A model that `trace_curve` accepts, in tonnes, m and kN.

    Raises:
        BadInput: If a storey cannot be pushed to failure, or the damping is out of range.
    """
    law_cache = EndLawCache(Samples.of(frame.strengths))
    assemblies = assemble_both_ways(frame, direction)
    springs = (
        min((_spring(each, law_cache, level) for each in assemblies), key=lambda s: s.sways_m[-1])
        for level in range(len(frame.storeys))
    )
    return StoreyModel(tuple(springs), damping_ratio)


def _spring(assembly: Assembly, law_cache: EndLawCache, level: int) -> StoreySpring:
    storey, usual = assembly.frame.storeys[level], storey_shares(assembly.frame)
    for relief in _RELIEFS:
        shares = np.where(np.arange(len(usual)) == level, usual, relief * usual)
        push = push_to_collapse(assembly, law_cache, ColumnDraws.plain(), shares)
        if not push.problems[0] and push.weak_level.item() == level:
            points = _three_points(push.weak_sway_m[0, 0], usual[level] * push.shear_kn[0, 0])
            return StoreySpring(storey.weight_kn / GRAVITY_M_S2, storey.height_m, *points)
    raise BadInput(Message("The recalculation gave no curve. See the Analysis tab."))


def _three_points(
    sway_m: Floats, shear_kn: Floats
) -> tuple[tuple[float, float, float], tuple[float, float, float]]:
    """The sways and shears of a three-point envelope, whose last point keeps the area after the peak."""
    peak = int(shear_kn[:-1].argmax())
    peak_m, peak_kn, end_m = float(sway_m[peak]), float(shear_kn[peak]), float(sway_m[-1])
    rising_kn = np.maximum.accumulate(shear_kn[: peak + 1])
    first_m = float(np.interp(_CRACKED_SHARE * peak_kn, rising_kn, sway_m[: peak + 1]))
    mean_kn = float(np.trapezoid(shear_kn[peak:], sway_m[peak:])) / (end_m - peak_m)
    end_kn = min(max(2 * mean_kn - peak_kn, _LEAST_LEFT * peak_kn), peak_kn)
    return (first_m, peak_m, end_m), (_CRACKED_SHARE * peak_kn, peak_kn, end_kn)
