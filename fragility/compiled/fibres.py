"""A reinforced section in bending, and the member end that it makes. Compression is positive."""

import math

import numpy as np

from fragility.compiled import entry, inner
from fragility.quantities import Floats

Law = tuple[float, float, float, float]
"""A CrushingLaw's fields."""
Triple = tuple[float, float, float]

# Gauss-Lobatto's five-point weights over half a member, and the inner point's share of the moment.
_END, _INNER, _MIDDLE = 1 / 20, 49 / 180, 8 / 45
_INNER_MOMENT = math.sqrt(3 / 7)
_STRAIN_MARGIN = 0.0045  # past this, every bar has yielded in tension or the section is crushed
_FORCE_TOLERANCE = 2e-4  # of the concrete's crushing load
_NEWTON_TRIES, _SCAN_STEPS, _MOST_TRIES = 6, 24, 60


@inner
def _concrete(law: Law, strain: float) -> Triple:
    """Stress, its integral from zero, and the integral of stress x strain."""
    if strain <= 0:
        return 0.0, 0.0, 0.0
    peak, peak_strain, residue, residue_strain = law
    rising = min(strain, peak_strain)
    share = rising * (1 / peak_strain)
    stress = peak * share * (2 - share)
    force = peak * rising * share * (1 - share / 3)
    moment = peak * rising * rising * share * (2 / 3 - share / 4)
    if strain > peak_strain:
        end = min(strain, residue_strain)
        fall = end - peak_strain
        stress = peak + (residue - peak) / (residue_strain - peak_strain) * fall
        force += (peak + stress) / 2 * fall + residue * (strain - end)
        moment += fall / 6 * (peak * (2 * peak_strain + end) + stress * (peak_strain + 2 * end))
        moment += residue * (strain * strain - end * end) / 2
    return stress, force, moment


@inner
def _block(law: Law, strain: float, curvature: float, depth_m: float, width_m: float) -> Triple:
    """Force, its slope with strain, and moment, for a rectangle with a strength of 1 kPa."""
    top = _concrete(law, strain + curvature * depth_m / 2)
    bottom = _concrete(law, strain - curvature * depth_m / 2)
    force, radius_m = top[1] - bottom[1], 1 / curvature
    moment = (top[2] - bottom[2] - strain * force) * radius_m
    scale = width_m * radius_m
    return scale * force, scale * (top[0] - bottom[0]), scale * moment


@entry
def bend_sections(
    size_m: Triple,
    bars: Floats,
    materials: Floats,
    laws: tuple[Law, Law],
    steel: tuple[float, float],
    curvatures: Floats,
    axial_kn: Floats,
) -> tuple[Floats, Floats]:
    """Moment and mid-depth strain by sample, axial force and curvature.

    `size_m` is depth, width and the core's inset. `bars` has rows of offset and area, and
    `materials` rows of fc and fy in kPa and a factor on the bars. `steel` is modulus and hardening.
    """
    (depth_m, width_m, inset_m), (cover, core), (modulus_kpa, hardening) = size_m, laws, steel
    core_depth_m, core_width_m = depth_m - 2 * inset_m, width_m - 2 * inset_m
    moments = np.zeros((axial_kn.shape[0], axial_kn.shape[1], len(curvatures)))
    strains = np.zeros_like(moments)
    for sample in range(len(materials)):
        fc_kpa, fy_kpa, bar_factor = (
            materials[sample, 0],
            materials[sample, 1],
            materials[sample, 2],
        )
        allowed_kn = _FORCE_TOLERANCE * fc_kpa * depth_m * width_m
        for level in range(axial_kn.shape[1]):
            strain = rate = straight_knm = 0.0
            for step, curvature in enumerate(curvatures):
                reach = curvature * depth_m / 2 + _STRAIN_MARGIN
                low, high = -reach, reach
                bracketed = scanning = found = False
                before, moment_knm = strain, 0.0
                rise = curvature - curvatures[step - 1] if step else 1.0
                strain += rate * rise
                for attempt in range(_MOST_TRIES):
                    whole = _block(cover, strain, curvature, depth_m, width_m)
                    hole = _block(cover, strain, curvature, core_depth_m, core_width_m)
                    held = _block(core, strain, curvature, core_depth_m, core_width_m)
                    spare_kn = fc_kpa * (whole[0] - hole[0] + held[0]) - axial_kn[sample, level]
                    slope_kn = fc_kpa * (whole[1] - hole[1] + held[1])
                    moment_knm = fc_kpa * (whole[2] - hole[2] + held[2])
                    for bar in range(len(bars)):
                        area_m2 = bar_factor * bars[bar, 1]
                        elastic = modulus_kpa * (strain + curvature * bars[bar, 0])
                        plastic = min(max(elastic, -fy_kpa), fy_kpa)
                        bar_kn = area_m2 * (hardening * elastic + (1 - hardening) * plastic)
                        spare_kn += bar_kn
                        moment_knm += bar_kn * bars[bar, 0]
                        slope_kn += area_m2 * modulus_kpa * (1 if plastic == elastic else hardening)
                    found = abs(spare_kn) <= allowed_kn
                    if found:
                        break
                    if spare_kn > 0:
                        high, bracketed = min(strain, high), True
                    elif bracketed or scanning:
                        low = strain
                    if attempt < _NEWTON_TRIES and slope_kn > 0 and not scanning:
                        strain -= spare_kn / slope_kn
                        if low < strain < high:
                            continue
                    # Crushing concrete can shed force, so a bracket is sought upwards in plain steps.
                    scanning = not bracketed
                    strain = low + 2 * reach / _SCAN_STEPS if scanning else (low + high) / 2
                    if strain > reach:
                        break
                if not found:
                    strains[sample, level, step:] = reach
                    break
                rate = (strain - before) / rise if step else 0.0
                # Unequal bars give a moment before any bending. It cancels between two ends.
                straight_knm = straight_knm if step else moment_knm
                moments[sample, level, step] = max(moment_knm - straight_knm, 0.0)
                strains[sample, level, step] = strain
    return moments, strains


@entry
def integrate_half_members(
    spreads: Floats, moments: Floats, strains: Floats, yielding: Floats, bends: Floats
) -> tuple[Floats, Floats, Floats]:
    """End moment and shortening at each of `bends`, and the bend at which `yielding` reaches 1.

    The other arrays have a row for each section, and a column for each curvature x depth.
    """
    last = len(spreads) - 1
    end_knm, shortenings = (
        np.empty((len(moments), len(bends))),
        np.empty((len(moments), len(bends))),
    )
    yield_bends, bent, shortened = np.empty(len(moments)), np.empty(last + 1), np.empty(last + 1)
    for row in range(len(moments)):
        yield_bends[row], at = -1.0, 0
        for step in range(last + 1):
            wanted = _INNER_MOMENT * moments[row, step]
            while at and moments[row, at] >= wanted:
                at -= 1
            while at < last - 1 and moments[row, at + 1] < wanted:
                at += 1
            share = (wanted - moments[row, at]) / max(
                moments[row, at + 1] - moments[row, at], 1e-12
            )
            inner_spread = spreads[at] + share * (spreads[at + 1] - spreads[at])
            inner_strain = strains[row, at] + share * (strains[row, at + 1] - strains[row, at])
            bend = _END * spreads[step] + _INNER * _INNER_MOMENT * inner_spread
            bent[step] = max(bend, bent[step - 1]) if step else 0.0
            shortened[step] = (
                _END * strains[row, step] + _INNER * inner_strain + _MIDDLE * strains[row, 0]
            )
            if step and yield_bends[row] < 0 and (yielding[row, step] >= 1 or step == last):
                gained = max(yielding[row, step] - yielding[row, step - 1], 1e-12)
                share = min(max((1 - yielding[row, step - 1]) / gained, 0.0), 1.0)
                bend = bent[step - 1] + share * (bent[step] - bent[step - 1])
                yield_bends[row] = max(bend, bends[1])
        at = 0
        for place, bend in enumerate(bends):
            while at < last - 1 and bent[at + 1] < bend:
                at += 1
            share = min((bend - bent[at]) / max(bent[at + 1] - bent[at], 1e-100), 1.0)
            end_knm[row, place] = moments[row, at] + share * (
                moments[row, at + 1] - moments[row, at]
            )
            shortenings[row, place] = shortened[at] + share * (shortened[at + 1] - shortened[at])
    return end_knm, shortenings, yield_bends
