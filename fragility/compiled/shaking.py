"""Time histories of floors on pinching storey springs, by central differences."""

import numpy as np

from fragility.compiled import Records, entry, inner
from fragility.quantities import Floats

# The last three are for swaying forward, then back, and each is measured its own way.
_SPRING = np.dtype(
    [
        ("sway_m", float),
        ("shear_kn", float),
        ("side", np.intp),
        ("furthest_m", float, 2),
        ("released_m", float, 2),
        ("unloading_kn_m", float, 2),
    ]
)


@inner
def _envelope_kn(envelopes: Floats, level: int, sway_m: float) -> float:
    at = 0
    while at < 2 and sway_m > envelopes[level, 0, at + 1]:
        at += 1
    on = (sway_m - envelopes[level, 0, at]) / (
        envelopes[level, 0, at + 1] - envelopes[level, 0, at]
    )
    return float((1 - on) * envelopes[level, 1, at] + on * envelopes[level, 1, at + 1])


@inner
def _move(spring: Records, envelopes: Floats, level: int, loops: Floats, to_m: float) -> None:
    """It unloads to no force, then reloads through a pinch towards the furthest point so far."""
    side = 0 if to_m > spring["sway_m"] else 1
    sign = 1 - 2 * side
    was_m, was_kn, sway_m = sign * spring["sway_m"], sign * spring["shear_kn"], sign * to_m
    own_kn_m, other_kn_m = spring["unloading_kn_m"][side], spring["unloading_kn_m"][1 - side]
    if side != spring["side"] and was_kn <= 0:
        spring["released_m"][side] = was_m - was_kn / other_kn_m
    target_m, released_m = spring["furthest_m"][side], spring["released_m"][side]
    if sway_m >= target_m:
        shear_kn, yield_m = _envelope_kn(envelopes, level, sway_m), envelopes[level, 0, 1]
        softened = (yield_m / sway_m) ** loops[2]
        spring["furthest_m"][side] = sway_m
        spring["unloading_kn_m"][side] = envelopes[level, 1, 1] / yield_m * softened
    elif sway_m <= released_m:
        shear_kn = min(was_kn + other_kn_m * (sway_m - was_m), 0.0)
    else:
        target_kn = _envelope_kn(envelopes, level, target_m)
        pinch_kn = loops[1] * target_kn
        pinch_m = released_m + loops[0] * (
            target_m - (target_kn - pinch_kn) / own_kn_m - released_m
        )
        if sway_m < pinch_m:
            shear_kn = pinch_kn * (sway_m - released_m) / (pinch_m - released_m)
        else:
            shear_kn = pinch_kn + (target_kn - pinch_kn) * (sway_m - pinch_m) / (target_m - pinch_m)
        shear_kn = min(shear_kn, was_kn + own_kn_m * (sway_m - was_m))
        if max(target_m, spring["furthest_m"][1 - side]) <= envelopes[level, 0, 1]:
            shear_kn = own_kn_m * sway_m  # nothing has cracked yet, so nothing pinches
    spring["sway_m"], spring["shear_kn"], spring["side"] = to_m, sign * shear_kn, side


@entry
def shake(
    floors: Floats,
    envelopes: Floats,
    loops: Floats,
    damping_per_s: float,
    ground_m_s2: Floats,
    step_s: float,
    factors: Floats,
) -> Floats:
    """`floors` has rows of mass and height, and `envelopes` each storey's four sways and shears."""
    peaks, levels, drag = np.full(len(factors), np.inf), len(floors), damping_per_s * step_s / 2
    for run, factor in enumerate(factors):
        springs, speeds_m_s, peak = np.zeros(levels, _SPRING), np.zeros(levels), 0.0
        for level in range(levels):
            for side in range(2):
                springs[level]["furthest_m"][side] = envelopes[level, 0, 1]
                springs[level]["unloading_kn_m"][side] = (
                    envelopes[level, 1, 1] / envelopes[level, 0, 1]
                )
        for ground in ground_m_s2:
            for level in range(levels):
                above_kn = springs[level + 1]["shear_kn"] if level + 1 < levels else 0.0
                push = (above_kn - springs[level]["shear_kn"]) / floors[level, 0] - factor * ground
                speeds_m_s[level] = ((1 - drag) * speeds_m_s[level] + push * step_s) / (1 + drag)
            for level in range(levels):
                speed_m_s = speeds_m_s[level] - (speeds_m_s[level - 1] if level else 0.0)
                sway_m = springs[level]["sway_m"] + speed_m_s * step_s
                if not abs(sway_m) <= envelopes[level, 0, 3]:
                    return peaks
                _move(springs[level], envelopes, level, loops, sway_m)
                peak = max(peak, abs(sway_m) / floors[level, 1])
        peaks[run] = peak
    return peaks
