"""Takes from a recorded push the strength that failing columns lose, storey by storey.

A storey's strength is counted as the base shear that it can pass on. The weakest storey then sways
on, and the others follow it as springs in series. docs/recalculation.md gives the equations.
"""

from typing import NamedTuple

import numpy as np

from fragility.compiled import Records, entry, inner
from fragility.quantities import Floats, Integers

GRAVITY_LOSS, STRENGTH_LOSS, END_OF_PUSH = range(3)
NEVER_M = 1e9
_RIVAL_STRENGTH = 1.1  # a storey within this of the weakest might go first, so both are tried
_WEAKENED = 0.8  # what a column keeps when it starts to lose strength
_LAST_STRENGTH = 0.02  # of the peak; what is left can no longer resist P-delta

COLUMN = np.dtype([("level", np.intp), ("row", np.intp), ("line", np.intp), ("number", float)])
_FATE = np.dtype(
    [(name, float) for name in ("onset_m", "held_kn", "weakens_m", "drops_m", "sheared_m")]
)
"""The storey's sway when a column stops gaining force, starts to lose it, and drops its load."""
OUTCOME = np.dtype(
    [
        ("level", np.intp),
        ("ending", np.intp),
        ("row_weakens_m", float),
        ("shear_before_yield", np.bool_),
    ]
)


class Push(NamedTuple):
    """By sample, then storey or column, then step. No sway ever falls."""

    steps: Integers
    shear_kn: Floats
    storey_sway_m: Floats
    column_kn: Floats
    column_sway_m: Floats
    concrete_kn: Floats
    yield_sway_m: Floats
    """Of each column when it yields; NEVER_M if it does not."""
    flexural_kn: Floats
    """Each column's shear at its bending strength."""
    elastic_m: Floats
    """Its own sway at that shear, with its ends held square."""
    last_sway_m: Floats
    """How far each storey may be taken."""
    storey_shares: Floats
    p_delta_kn_m: Floats


class Draws(NamedTuple):
    """By sample, column and draw."""

    link_kn: Floats
    strength_factor: Floats
    """By sample and draw."""
    weakening_m: Floats
    """Plastic sway over the free height, like the next."""
    dropping_m: Floats


class _Storeys(NamedTuple):
    """One sample's push, keeping for each storey only the steps in which it moved on."""

    counts: Integers
    steps: Integers
    sway_m: Floats
    strength_kn: Floats
    """Before any loss."""
    first_columns: Integers


@inner
def _find_fates(
    columns: Records, fates: Records, push: Push, draws: Draws, sample: int, draw: int
) -> None:
    forces, sways, concrete = push.column_kn, push.column_sway_m, push.concrete_kn
    storey_m, factor = push.storey_sway_m, draws.strength_factor[sample, draw]
    for index in range(len(columns)):
        fate, level, link_kn = (
            fates[index],
            columns[index]["level"],
            draws.link_kn[sample, index, draw],
        )
        yield_m, weakening_m = (
            push.yield_sway_m[sample, index],
            draws.weakening_m[sample, index, draw],
        )
        step, back, sheared = 1, 0.0, False
        spare_kn = factor * (link_kn + concrete[sample, index, 0])
        for step in range(1, push.steps[sample]):
            had_kn = spare_kn
            spare_kn = (
                factor * (link_kn + concrete[sample, index, step]) - forces[sample, index, step]
            )
            past_m = sways[sample, index, step] - yield_m - weakening_m
            if spare_kn <= 0:
                back, sheared = spare_kn / (spare_kn - had_kn), True
            if past_m >= 0:
                moved_m = max(sways[sample, index, step] - sways[sample, index, step - 1], 1e-12)
                back, sheared = max(back, past_m / moved_m), sheared and back > past_m / moved_m
            if spare_kn <= 0 or past_m >= 0:
                break
        # One that came through the whole push is taken to yield at its end.
        on = 1 - back
        onset_m = on * storey_m[sample, level, step] + back * storey_m[sample, level, step - 1]
        own_m = on * sways[sample, index, step] + back * sways[sample, index, step - 1]
        held_kn = on * forces[sample, index, step] + back * forces[sample, index, step - 1]
        plastic_m, brittle = max(own_m - yield_m, 0.0), sheared and own_m <= yield_m
        if brittle:
            # The plastic rotations count from the yield drift, which it has yet to reach.
            short = max(1 - held_kn / max(push.flexural_kn[sample, index], 1e-9), 0.0)
            plastic_m = -short * push.elastic_m[sample, index]
        # From here all further sway goes into the free height, and more where the floor twists.
        pace = max(own_m / max(onset_m, 1e-12), 1.0)
        fate["onset_m"], fate["held_kn"] = onset_m, held_kn
        fate["weakens_m"] = onset_m + max(weakening_m - plastic_m, 0.0) / pace
        dropping_m = draws.dropping_m[sample, index, draw]
        fate["drops_m"] = onset_m + max(dropping_m - plastic_m, 0.0) / pace + 1e-6
        fate["sheared_m"] = onset_m if brittle else NEVER_M


@inner
def _row_sway_m(columns: Records, fates: Records, first: int, end: int, drops: bool) -> float:
    """When over half of any long row, or of any plane frame in the push, have weakened or dropped."""
    least_m = NEVER_M
    for one in range(first, end):
        sway_m = fates[one]["drops_m"] if drops else fates[one]["weakens_m"]
        if sway_m < least_m:
            row_lead = line_lead = 0.0
            for other in range(first, end):
                other_m = fates[other]["drops_m"] if drops else fates[other]["weakens_m"]
                vote = columns[other]["number"] * (1 if other_m <= sway_m else -1)
                row_lead += vote * (columns[other]["row"] == columns[one]["row"])
                line_lead += vote * (columns[other]["line"] == columns[one]["line"])
            if row_lead > 0 or line_lead > 0:
                least_m = sway_m
    return least_m


@inner
def _strengths(
    columns: Records,
    fates: Records,
    push: Push,
    storeys: _Storeys,
    sample: int,
    level: int,
    count: int,
    sways_m: Floats,
    found_kn: Floats,
) -> None:
    """The storey's strength at the first `count` of `sways_m`."""
    forces, known_m, known_kn = push.column_kn, storeys.sway_m, storeys.strength_kn
    at, last, per_share = 0, storeys.counts[level] - 1, 1 / push.storey_shares[level]
    for point in range(count):
        sway_m = sways_m[point]
        while at and known_m[level, at] > sway_m:
            at -= 1
        while at < last - 1 and known_m[level, at + 1] < sway_m:
            at += 1
        on = min((sway_m - known_m[level, at]) / (known_m[level, at + 1] - known_m[level, at]), 1.0)
        before, after = storeys.steps[level, at], storeys.steps[level, at + 1]
        lost_kn = push.p_delta_kn_m[level] * max(sway_m - known_m[level, last], 0.0)
        for index in range(storeys.first_columns[level], storeys.first_columns[level + 1]):
            fate = fates[index]
            if sway_m > fate["onset_m"]:
                left = (fate["drops_m"] - sway_m) / (fate["drops_m"] - fate["weakens_m"])
                sound_kn = (1 - on) * forces[sample, index, before] + on * forces[
                    sample, index, after
                ]
                kept = 1.0 if sway_m <= fate["weakens_m"] else _WEAKENED * max(left, 0.0)
                kept_kn = kept * min(fate["held_kn"], sound_kn)
                lost_kn += columns[index]["number"] * (sound_kn - kept_kn)
        sound_kn = (1 - on) * known_kn[level, at] + on * known_kn[level, at + 1]
        found_kn[point] = sound_kn - lost_kn * per_share


@inner
def _keep_advances(push: Push, storeys: _Storeys, springs_m_kn: Floats, sample: int) -> None:
    """Also finds each storey's flexibility on unloading: its secant at half the peak."""
    peak_kn = 0.0
    for step in range(push.steps[sample]):
        peak_kn = max(peak_kn, push.shear_kn[sample, step])
    for level in range(len(springs_m_kn)):
        count, rising = 0, True
        for step in range(push.steps[sample]):
            sway_m, shear_kn = push.storey_sway_m[sample, level, step], push.shear_kn[sample, step]
            if step < 2:
                sway_m = max(sway_m, step * 1e-12)
            elif sway_m <= storeys.sway_m[level, count - 1]:
                continue
            storeys.steps[level, count], storeys.sway_m[level, count] = step, sway_m
            storeys.strength_kn[level, count] = shear_kn
            count += 1
            if step and rising:
                springs_m_kn[level], rising = sway_m / shear_kn, shear_kn < peak_kn / 2
        storeys.counts[level] = count


@entry
def fail_storeys(
    columns: Records,
    push: Push,
    draws: Draws,
    roof_m: Floats,
    shear_kn: Floats,
    weak_sway_m: Floats,
    outcomes: Records,
) -> None:
    """Fills the last four by sample and draw. Half of a curve's points lie up to its peak."""
    levels, steps, points = push.storey_sway_m.shape[1], push.shear_kn.shape[1], roof_m.shape[2]
    firsts, rise = np.zeros(levels + 1, np.intp), points // 2
    for index in range(len(columns)):
        firsts[columns[index]["level"] + 1] = index + 1
    storeys = _Storeys(
        np.empty(levels, np.intp),
        np.empty((levels, steps), np.intp),
        np.empty((levels, steps)),
        np.empty((levels, steps)),
        firsts,
    )
    fates, springs_m_kn = np.empty(len(columns), _FATE), np.empty(levels)
    room = max(steps + 2 * len(columns) + 1, points)
    at_m, found_kn, sum_m = np.empty(room), np.empty(room), np.empty(room)
    carried_kn, reached_m = np.empty((levels, steps)), np.empty(levels)
    peaks_kn, peaks_m, ends_m = np.empty(levels), np.empty(levels), np.empty(levels)
    onsets_m = np.empty(levels)
    for sample in range(len(push.steps)):
        if push.steps[sample] < 2:
            continue
        _keep_advances(push, storeys, springs_m_kn, sample)
        pushed_most = 0
        for level in range(levels):
            if push.storey_sway_m[sample, level, -1] > push.storey_sway_m[sample, pushed_most, -1]:
                pushed_most = level
        for draw in range(roof_m.shape[1]):
            _find_fates(columns, fates, push, draws, sample, draw)
            least_kn = NEVER_M
            for level in range(levels):
                first, end, count = firsts[level], firsts[level + 1], storeys.counts[level]
                ends_m[level] = min(
                    _row_sway_m(columns, fates, first, end, True), push.last_sway_m[sample, level]
                )
                for point in range(count):
                    at_m[point] = min(storeys.sway_m[level, point], ends_m[level])
                # A peak lies at a step, or where a column stops gaining or starts to weaken.
                onsets_m[level], pushed_m = NEVER_M, storeys.sway_m[level, count - 1]
                for index in range(first, end):
                    fate = fates[index]
                    onsets_m[level] = min(onsets_m[level], fate["onset_m"])
                    if fate["weakens_m"] < min(pushed_m, ends_m[level]):
                        at_m[count] = fate["weakens_m"]
                        count += 1
                _strengths(columns, fates, push, storeys, sample, level, count, at_m, found_kn)
                best = 0
                for point in range(count):
                    best = point if found_kn[point] > found_kn[best] else best
                    if point < storeys.counts[level]:
                        carried_kn[level, point] = found_kn[best]
                peaks_kn[level], peaks_m[level] = found_kn[best], at_m[best]
                if onsets_m[level] < pushed_m or level == pushed_most:
                    least_kn = min(least_kn, peaks_kn[level])
                else:
                    peaks_kn[level] = NEVER_M

            shortest_m = NEVER_M
            for level in range(levels):
                if peaks_kn[level] > _RIVAL_STRENGTH * least_kn:
                    continue
                end_m, peak_m = ends_m[level], peaks_m[level]
                ending = END_OF_PUSH if end_m == push.last_sway_m[sample, level] else GRAVITY_LOSS
                for _attempt in range(2):
                    turn_m = min(peak_m, 0.9 * end_m)
                    for point in range(points):
                        falling = (point - rise) / (points - 1 - rise)
                        after_m = turn_m + (end_m - turn_m) * falling * (1 + falling) / 2
                        at_m[point] = turn_m * point / rise if point <= rise else after_m
                    _strengths(columns, fates, push, storeys, sample, level, points, at_m, found_kn)
                    last_kn, point = _LAST_STRENGTH * least_kn, rise
                    while point < points and found_kn[point] >= last_kn:
                        point += 1
                    if point == points or _attempt:
                        break
                    back = (last_kn - found_kn[point]) / (found_kn[point - 1] - found_kn[point])
                    end_m, ending = (
                        at_m[point] - back * (at_m[point] - at_m[point - 1]),
                        STRENGTH_LOSS,
                    )
                for point in range(1, points):
                    found_kn[point] = min(max(found_kn[point], _LAST_STRENGTH * least_kn), least_kn)
                    sum_m[point] = at_m[point]
                sum_m[0], reached_m[level] = 0.0, end_m
                for other in range(levels):
                    if other == level:
                        continue
                    most_kn = sway_m = 0.0
                    at, step = 0, 0
                    for point in range(1, points):
                        if found_kn[point] > most_kn:
                            most_kn, last = found_kn[point], storeys.counts[other] - 1
                            while at < last - 1 and carried_kn[other, at + 1] < most_kn:
                                at += 1
                            gain_kn = max(carried_kn[other, at + 1] - carried_kn[other, at], 1e-12)
                            on = min((most_kn - carried_kn[other, at]) / gain_kn, 1.0)
                            loaded_m = (1 - on) * storeys.sway_m[other, at]
                            loaded_m += on * storeys.sway_m[other, at + 1]
                            sway_m = max(sway_m, min(loaded_m, peaks_m[other]))
                        # Until a column here fails, the others move as they did in the push.
                        sound_m, last = min(at_m[point], onsets_m[level]), storeys.counts[level] - 1
                        while step < last and storeys.sway_m[level, step + 1] <= sound_m:
                            step += 1
                        pushed_m = push.storey_sway_m[sample, other, storeys.steps[level, step]]
                        sway_m = max(sway_m, min(pushed_m, ends_m[other]))
                        unloaded_m = (most_kn - found_kn[point]) * springs_m_kn[other]
                        sum_m[point] += max(sway_m - unloaded_m, 0.0)
                    reached_m[other] = sway_m
                # Where the roof snaps back, the demand still has to pass the furthest point so far.
                for point in range(1, points):
                    sum_m[point] = max(sum_m[point], sum_m[point - 1] * (1 + 1e-4))
                if sum_m[points - 1] >= shortest_m:
                    continue
                shortest_m, outcome = sum_m[points - 1], outcomes[sample, draw]
                for point in range(points):
                    roof_m[sample, draw, point], weak_sway_m[sample, draw, point] = (
                        sum_m[point],
                        at_m[point],
                    )
                    shear_kn[sample, draw, point] = found_kn[point]
                outcome["level"], outcome["ending"] = level, ending
                weakens_m = _row_sway_m(columns, fates, firsts[level], firsts[level + 1], False)
                outcome["row_weakens_m"], outcome["shear_before_yield"] = weakens_m, False
                for index in range(len(columns)):
                    if fates[index]["sheared_m"] <= reached_m[columns[index]["level"]]:
                        outcome["shear_before_yield"] = True
