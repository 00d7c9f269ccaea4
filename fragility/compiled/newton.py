"""Pushes an assembled frame over by Newton's method. docs/recalculation.md gives the equations.

An end's rotation from the chord is its own rotation in double curvature, plus an elastic share of
the difference between the two end moments. That is exact for an elastic member, and lets each end
yield by itself (Giberson's one-component model). The own rotations are unknowns too, and are
eliminated member by member. assembly.py describes the members, struts and stacks.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from fragility.compiled import Records, entry, inner
from fragility.quantities import Floats, Integers

DRIFT, STRENGTH_LOSS, AXIAL_FAILURE, NO_CONVERGENCE, UNSTABLE = range(5)
SHEAR, AXIAL, SWAY, DUCTILITY = range(4)
_LONGEST_CORRECTION_RAD = 0.004
_FIRST_FLOOR, _FLOOR_GROWTH, _HIGHEST_FLOOR = 0.005, 1.25, 0.3
_COUPLED_ITERATIONS = 8  # then axial forces and sideways bends are held, so that it cannot cycle
# A yielding section is weaker on its diagonal: Bresler's load contour, with the usual power of 1.5.
_DIAGONAL_LOSS = 1 - 2 ** (1 / 2 - 1 / 1.5)
_SHORTEST_STEP = 2e-5

_Places = NDArray[np.uint32]
"""Indices here are unsigned, since Numba tests every signed one for counting from the end."""
_END = np.dtype(
    [(name, float) for name in ("moment", "slope", "gap", "side", "yield_bend", "furthest")]
    + [(name, float) for name in ("cracked", "yield_knm", "slip", "turn")]
    + [("bend_index", np.uint32)]
)
_TANGENT = np.dtype([(name, float) for name in ("coupling", "first", "second", "cross")])
_WALL = np.dtype([(name, float) for name in ("strain", "furthest", "force", "slope")])
_LOAD = np.dtype([("added_kn", float), ("use", float), ("share", float), ("level", np.uint32)])


class Laws(NamedTuple):
    """The first seven run over samples."""

    moment_knm: Floats
    """By row and bend. A law has a row for each level of axial force."""
    yield_bend: Floats
    tension_kn: Floats
    """By storey, like the next."""
    compression_kn: Floats
    strut_kn: Floats
    slip_diameters: Floats
    shear_rigidity_kpa: Floats
    first_rows: Integers
    bends: Floats
    axial_levels: tuple[int, int]
    masonry: tuple[float, float, float]
    """Peak strain, residue and its strain."""


class Control(NamedTuple):
    """Steps are of the fastest storey's drift."""

    least_step: float
    longest_step: float
    step_per_drift: float
    last_drift: float
    last_strength: float
    tolerance: float
    most_iterations: int
    tension_ends: bool


class Trace(NamedTuple):
    """Filled by step and sample, from the origin, up to `steps`.

    Steps come first, so that the room which few pushes need is never touched.
    """

    shear_kn: Floats
    pull: Floats
    """The greatest in any column, as a share of its limit. It starts as zeros."""
    floors: Floats
    pieces: Floats
    """By step; sample; SHEAR, AXIAL, SWAY or DUCTILITY; and piece."""
    strains: Floats
    steps: Integers
    endings: Integers
    stiffness: Floats
    """At rest, over the storeys' unknowns."""


@entry
def _pattern(members: Records, joints: int, size: int) -> tuple[_Places, _Places]:
    """For each row of the matrix, the later columns that elimination fills."""
    filled = np.zeros((size, size), np.bool_)
    for member in members:
        for one in range(member["terms"]):
            for other in range(one + 1, member["terms"]):
                filled[member["unknowns"][one], member["unknowns"][other]] = True
    starts, later = np.zeros(size + 1, np.uint32), np.empty(size * size // 2 + 1, np.uint32)
    for row in range(size):
        end = starts[row]
        for column in range(row + 1, size):
            if filled[row, column] or row >= joints:
                later[end] = column
                filled[later[starts[row]], column] = True
                end += 1
        starts[row + 1] = end
    return starts, later


@inner
def _bend_ends(
    members: Records, ends: Records, loads: Records, end_rad: Floats, laws: Laws, sample: int
) -> None:
    """Each end's moment and slope. One that turns back unloads at its cracked stiffness."""
    table, yields, bends = laws.moment_knm[sample], laws.yield_bend[sample], laws.bends
    for index in range(len(ends)):
        member, end, which = members[index >> 1], ends[index], index & 1
        unloads = abs(end_rad[index]) < abs(end["furthest"])
        reach = end["furthest"] if unloads else end_rad[index]
        row, share = laws.first_rows[member["laws"][which ^ (reach < 0)]], 0.0
        stack = member["stacks"][which]
        if stack >= 0:
            row, share = row + loads[stack]["level"], loads[stack]["share"]
        row, above = np.uint32(row), np.uint32(row + (share > 0))
        limit = yields[row] + share * (yields[above] - yields[row])
        own = abs(reach) * member["bend_per_rad"]
        total = bend = math.sqrt(own * own + end["side"] ** 2) if end["side"] else own
        scale = member["bend_per_rad"]
        if bend > limit:
            bend = min(limit + (bend - limit) * member["hinge_share"], bends[-1])
            scale *= member["hinge_share"]
        at = end["bend_index"]
        while bend > bends[at + 1]:
            at = np.uint32(at + 1)
        while bend < bends[at]:
            at = np.uint32(at - 1)
        before, after = table[row, at], table[row, at + 1]
        before += share * (table[above, at] - before)
        after += share * (table[above, at + 1] - after)
        slope = (after - before) / (bends[at + 1] - bends[at])
        moment = before + slope * (bend - bends[at])
        slope *= scale
        if end["side"]:
            # A column resists along its true line of bending, so only a part acts in this plane.
            cosine = own / total
            slope = slope * cosine**2 + moment / total * member["bend_per_rad"] * (1 - cosine**2)
            askew = 4 * cosine**2 * (1 - cosine**2) * min(total / limit, 1.0) ** 2
            moment *= cosine * (1 - _DIAGONAL_LOSS * askew)
        if unloads:
            back = abs(reach - end_rad[index])
            moment, slope = max(moment - end["cracked"] * back, -moment), end["cracked"]
        end["moment"], end["slope"] = -moment if reach < 0 else moment, slope
        end["bend_index"], end["yield_bend"] = at, limit


@inner
def _press_walls(
    struts: Records, walls: Records, unknowns: Floats, laws: Laws, sample: int
) -> None:
    """Each strut's force and slope. Unloading follows the initial slope."""
    peak_strain, residue, residue_strain = laws.masonry
    for index in range(len(struts)):
        strut, wall = struts[index], walls[index]
        strain = wall["strain"] = (
            strut["strains"][0] * unknowns[strut["unknowns"][0]]
            + strut["strains"][1] * unknowns[strut["unknowns"][1]]
        )
        reach = max(strain, wall["furthest"])
        rise = min(reach / peak_strain, 1.0)
        fall = min(max((reach - peak_strain) / (residue_strain - peak_strain), 0.0), 1.0)
        stress = rise * (2 - rise) - (1 - residue) * fall - 2 / peak_strain * (reach - strain)
        slope = 0.0 if stress < 0 else 1.0 if strain < reach else 1 - rise
        strength_kn = laws.strut_kn[sample, strut["panel"]]
        wall["force"] = strength_kn * max(stress, 0.0)
        wall["slope"] = strength_kn * slope * 2 / peak_strain


@inner
def _carry_down(
    members: Records,
    struts: Records,
    stacks: Records,
    ends: Records,
    walls: Records,
    loads: Records,
    axial_kn: Floats,
) -> None:
    """Each column's axial force: gravity, and the shears of the beams and struts above it."""
    for load in loads:
        load["added_kn"] = 0.0
    for index, member in enumerate(members):
        if member["loaded"][0] >= 0:
            both_knm = ends[2 * index]["moment"] + ends[2 * index + 1]["moment"]
            for which in range(2):
                loads[member["loaded"][which]]["added_kn"] += member["loads"][which] * both_knm
    for index, strut in enumerate(struts):
        for which in range(2):
            stack = strut["loaded"][which]
            if stack >= 0:
                loads[stack]["added_kn"] += strut["loads"][which] * walls[index]["force"]
    for index in range(len(stacks) - 1, -1, -1):
        axial_kn[index] = stacks[index]["gravity_kn"] + loads[index]["added_kn"]
        below = stacks[index]["below"]
        if below >= 0:
            loads[below]["added_kn"] += loads[index]["added_kn"]


@inner
def _find_levels(
    stacks: Records, loads: Records, axial_kn: Floats, laws: Laws, sample: int
) -> float:
    """Places each column among the tabulated axial forces. Returns the furthest that any moved."""
    pulled_levels, pressed_levels = laws.axial_levels
    moved = 0.0
    for index in range(len(stacks)):
        load, level = loads[index], stacks[index]["level"]
        if axial_kn[index] > 0:
            use, levels = axial_kn[index] / laws.compression_kn[sample, level], pressed_levels
        else:
            use, levels = axial_kn[index] / laws.tension_kn[sample, level], -pulled_levels
        position = pulled_levels + levels * math.sqrt(min(abs(use), 0.9999))
        moved = max(moved, abs(use - load["use"]))
        load["use"], load["level"], load["share"] = use, int(position), position - int(position)
    return moved


@inner
def _bend_sideways(members: Records, ends: Records, end_rad: Floats) -> None:
    for index in range(len(ends)):
        partner = members[index >> 1]["partners"][index & 1]
        if partner >= 0:
            rad = end_rad[2 * partner + (index & 1)]
            ends[index]["side"] = abs(rad) * members[partner]["bend_per_rad"]


@inner
def _unbalance(
    members: Records,
    struts: Records,
    ends: Records,
    walls: Records,
    tangents: Records,
    unknowns: Floats,
    end_rad: Floats,
    unbalanced: Floats,
) -> float:
    """Takes the members' forces from `unbalanced`. Returns the worst gap, over its yield rotation."""
    worst = 0.0
    for index, member in enumerate(members):
        one, other = ends[2 * index], ends[2 * index + 1]
        uneven = tangents[index]["coupling"] * (one["moment"] - other["moment"])
        first_gap = -end_rad[2 * index] - one["slip"] * one["moment"] - uneven
        second_gap = -end_rad[2 * index + 1] - other["slip"] * other["moment"] + uneven
        for term in range(member["terms"]):
            at, first, second = (
                member["unknowns"][term],
                member["first"][term],
                member["second"][term],
            )
            first_gap += first * unknowns[at]
            second_gap += second * unknowns[at]
            unbalanced[at] -= member["number"] * (first * one["moment"] + second * other["moment"])
        one["gap"], other["gap"] = first_gap, second_gap
        worst = max(worst, max(abs(first_gap), abs(second_gap)) * one["cracked"] / one["yield_knm"])
    for index, strut in enumerate(struts):
        work = strut["number"] * strut["length_m"] * walls[index]["force"]
        for term in range(2):
            unbalanced[strut["unknowns"][term]] -= work * strut["strains"][term]
    return worst


@inner
def _condense(
    members: Records,
    struts: Records,
    ends: Records,
    walls: Records,
    tangents: Records,
    floor_ratio: float,
    p_delta_knm: Floats,
    starts: _Places,
    later: _Places,
    matrix: Floats,
    wanted: Floats,
) -> None:
    """Fills the tangent's upper triangle, then eliminates the joints from it and from `wanted`."""
    joints = len(wanted) - len(p_delta_knm)
    for row in range(len(wanted)):
        matrix[row, row] = 0.0 if row < joints else -p_delta_knm[row - joints]
        for cell in range(starts[row], starts[row + 1]):
            matrix[row, later[cell]] = 0.0
    for index, member in enumerate(members):
        one, other, tangent = ends[2 * index], ends[2 * index + 1], tangents[index]
        # Falling slopes are left out. That changes the route to equilibrium, never the equilibrium.
        one["slope"] = max(one["slope"], floor_ratio * one["cracked"])
        other["slope"] = max(other["slope"], floor_ratio * other["cracked"])
        near = one["slope"] / (1 + one["slip"] * one["slope"])
        far = other["slope"] / (1 + other["slip"] * other["slope"])
        scale = 1 / (1 + tangent["coupling"] * (near + far))
        cross = tangent["cross"] = tangent["coupling"] * near * far * scale
        tangent["first"], tangent["second"] = near * scale + cross, far * scale + cross
        for term in range(member["terms"]):
            row, first, second = (
                member["unknowns"][term],
                member["first"][term],
                member["second"][term],
            )
            by_first = member["number"] * (tangent["first"] * first + cross * second)
            by_second = member["number"] * (cross * first + tangent["second"] * second)
            wanted[row] -= by_first * one["gap"] + by_second * other["gap"]
            for rest in range(term, member["terms"]):
                added = by_first * member["first"][rest] + by_second * member["second"][rest]
                matrix[row, member["unknowns"][rest]] += added
    for index, strut in enumerate(struts):
        stiffness = strut["number"] * strut["length_m"] * walls[index]["slope"]
        for term, rest in ((0, 0), (0, 1), (1, 1)):
            added = stiffness * strut["strains"][term] * strut["strains"][rest]
            matrix[strut["unknowns"][term], strut["unknowns"][rest]] += added
    for pivot in range(joints):
        flexibility = 1 / matrix[pivot, pivot]
        for cell in range(starts[pivot], starts[pivot + 1]):
            row = later[cell]
            share = matrix[pivot, row] * flexibility
            wanted[row] -= share * wanted[pivot]
            for rest in range(cell, starts[pivot + 1]):
                matrix[row, later[rest]] -= share * matrix[pivot, later[rest]]


@inner
def _solve(
    matrix: Floats,
    wanted: Floats,
    starts: _Places,
    later: _Places,
    load: Floats,
    heading: Floats,
    along: float,
    bordered: Floats,
) -> float:
    """Turns `wanted` into the change that moves `along` the heading. Returns the change in shear.

    Holding the drifts' projection on their last increment is Riks's arc-length control. It
    follows the storey that is failing, even where the roof moves back.
    """
    floors = len(bordered) - 1
    joints, size = len(wanted) - floors, floors + 1
    for row in range(floors):
        for column in range(floors):
            bordered[row, column] = matrix[joints + min(row, column), joints + max(row, column)]
        bordered[row, floors], bordered[row, size] = -load[row], wanted[joints + row]
        bordered[floors, row] = heading[row]
    bordered[floors, floors], bordered[floors, size] = 0.0, along
    for pivot in range(size):
        best = pivot
        for row in range(pivot + 1, size):
            if abs(bordered[row, pivot]) > abs(bordered[best, pivot]):
                best = row
        for column in range(pivot, size + 1):
            kept = bordered[pivot, column]
            bordered[pivot, column], bordered[best, column] = bordered[best, column], kept
        for row in range(size):
            if row != pivot:
                share = bordered[row, pivot] / bordered[pivot, pivot]
                for column in range(pivot + 1, size + 1):
                    bordered[row, column] -= share * bordered[pivot, column]
    for row in range(floors):
        wanted[joints + row] = bordered[row, size] / bordered[row, row]
    for row in range(joints - 1, -1, -1):
        for cell in range(starts[row], starts[row + 1]):
            wanted[row] -= matrix[row, later[cell]] * wanted[later[cell]]
        wanted[row] /= matrix[row, row]
    return float(bordered[floors, size] / bordered[floors, floors])


@inner
def _turn_ends(members: Records, ends: Records, tangents: Records, change: Floats) -> float:
    """How far each end turns with that change. Returns the furthest."""
    furthest = 0.0
    for index, member in enumerate(members):
        one, other, tangent = ends[2 * index], ends[2 * index + 1], tangents[index]
        first, second = one["gap"], other["gap"]
        for term in range(member["terms"]):
            first += member["first"][term] * change[member["unknowns"][term]]
            second += member["second"][term] * change[member["unknowns"][term]]
        one["turn"] = (tangent["first"] * first + tangent["cross"] * second) / one["slope"]
        other["turn"] = (tangent["cross"] * first + tangent["second"] * second) / other["slope"]
        furthest = max(furthest, abs(one["turn"]), abs(other["turn"]))
    return furthest


@inner
def _chord(member: Records, unknowns: Floats) -> float:
    rad = 0.0
    for term in range(member["terms"]):
        rad += member["chord"][term] * unknowns[member["unknowns"][term]]
    return rad


@inner
def _commit(
    members: Records,
    ends: Records,
    walls: Records,
    unknowns: Floats,
    end_rad: Floats,
    axial_kn: Floats,
    trace: Trace,
    sample: int,
    step: int,
) -> None:
    """Remembers how far hinges and struts have gone, and records the step."""
    pieces = trace.pieces[step, sample]
    for index, member in enumerate(members):
        ductility = 0.0
        for at in range(2 * index, 2 * index + 2):
            end, own = ends[at], abs(end_rad[at]) * member["bend_per_rad"]
            if own > end["yield_bend"] and abs(end_rad[at]) > abs(end["furthest"]):
                end["furthest"] = end_rad[at]
            ductility = max(ductility, math.sqrt(own**2 + end["side"] ** 2) / end["yield_bend"])
        if index < pieces.shape[1]:
            both_knm = ends[2 * index]["moment"] + ends[2 * index + 1]["moment"]
            partner = member["partners"][1]
            sideways = _chord(members[partner], unknowns) if partner >= 0 else 0.0
            chord = math.sqrt(_chord(member, unknowns) ** 2 + sideways**2)
            pieces[SHEAR, index] = abs(both_knm) / member["length_m"]
            pieces[AXIAL, index] = axial_kn[member["stacks"][1]]
            pieces[SWAY, index] = chord * member["length_m"]
            pieces[DUCTILITY, index] = ductility
    for index, wall in enumerate(walls):
        wall["furthest"] = max(wall["furthest"], wall["strain"])
        trace.strains[step, sample, index] = wall["strain"]
    floors = trace.floors.shape[2]
    for floor in range(floors):
        trace.floors[step, sample, floor] = unknowns[len(unknowns) - floors + floor]


@inner
def _crack(
    members: Records,
    ends: Records,
    loads: Records,
    tangents: Records,
    end_rad: Floats,
    allowed: Floats,
    laws: Laws,
    sample: int,
) -> None:
    """Each end's secant at yield under gravity, and the yield moments that meet at each unknown."""
    for index, end in enumerate(ends):
        end["furthest"] = end["side"] = end_rad[index] = 0.0
    _bend_ends(members, ends, loads, end_rad, laws, sample)
    for index, end in enumerate(ends):
        end_rad[index] = end["yield_bend"] / members[index >> 1]["bend_per_rad"]
    _bend_ends(members, ends, loads, end_rad, laws, sample)
    for index, end in enumerate(ends):
        # The floor keeps a column that its weight alone has crushed from dividing by zero.
        end["yield_knm"] = max(end["moment"], 1e-3)
        end["cracked"], end["gap"], end_rad[index] = end["yield_knm"] / end_rad[index], 0.0, 0.0
        member = members[index >> 1]
        end["slip"] = member["slips"][index & 1] * laws.slip_diameters[sample] / end["cracked"]
        end["slip"] += member["shear_per_m3"] / laws.shear_rigidity_kpa[sample]
    for index, member in enumerate(members):
        one, other = ends[2 * index], ends[2 * index + 1]
        tangents[index]["coupling"] = 2 / (one["cracked"] + other["cracked"])
        for term in range(member["terms"]):
            allowed[member["unknowns"][term]] += member["number"] * (
                abs(member["first"][term]) * one["yield_knm"]
                + abs(member["second"][term]) * other["yield_knm"]
            )


@inner
def _stands(stiffness: Floats) -> bool:
    """Whether the matrix, which this spoils, is positive definite."""
    for pivot in range(len(stiffness)):
        if stiffness[pivot, pivot] <= 0:
            return False
        for row in range(pivot + 1, len(stiffness)):
            share = stiffness[row, pivot] / stiffness[pivot, pivot]
            for column in range(pivot + 1, len(stiffness)):
                stiffness[row, column] -= share * stiffness[pivot, column]
    return True


@entry
def push_samples(
    members: Records,
    struts: Records,
    stacks: Records,
    joints: int,
    p_delta_knm: Floats,
    load: Floats,
    laws: Laws,
    control: Control,
    trace: Trace,
) -> None:
    """`load` is the work of a unit base shear on each of the storeys' unknowns."""
    floors, storeys = len(load), laws.tension_kn.shape[1]
    size, first_stack = joints + floors, joints + floors + 2 * len(members)
    starts, later = _pattern(members, joints, size)
    ends, tangents = np.zeros(2 * len(members), _END), np.zeros(len(members), _TANGENT)
    loads, matrix = np.zeros(len(stacks), _LOAD), np.empty((size, size))
    wanted, bordered, heading = np.empty(size), np.empty((floors + 1, floors + 2)), np.zeros(floors)
    for sample in range(len(trace.steps)):
        # One vector holds all that a step moves: unknowns, own rotations, axial forces and shear.
        state, walls = np.zeros(first_stack + len(stacks) + 1), np.zeros(len(struts), _WALL)
        unknowns, end_rad, axial_kn = state[:size], state[size:first_stack], state[first_stack:-1]
        before, moved, allowed = np.zeros(len(state)), np.zeros(len(state)), np.zeros(size)
        for index, stack in enumerate(stacks):
            axial_kn[index] = stack["gravity_kn"]
        _find_levels(stacks, loads, axial_kn, laws, sample)
        _crack(members, ends, loads, tangents, end_rad, allowed, laws, sample)
        _bend_ends(members, ends, loads, end_rad, laws, sample)
        _press_walls(struts, walls, unknowns, laws, sample)
        for index in range(size):
            wanted[index] = 0.0
        _condense(
            members, struts, ends, walls, tangents, 1e-6, p_delta_knm, starts, later, matrix, wanted
        )
        for row in range(floors):
            heading[row] = row < storeys
            for column in range(floors):
                cell = matrix[joints + min(row, column), joints + max(row, column)]
                trace.stiffness[sample, row, column] = cell
        ending = NO_CONVERGENCE if _stands(trace.stiffness[sample].copy()) else UNSTABLE
        for column_load in loads:
            ending = UNSTABLE if column_load["use"] >= 1 else ending
        moved[-1] = _solve(matrix, wanted, starts, later, load, heading, 1.0, bordered)
        _turn_ends(members, ends, tangents, wanted)
        for index in range(first_stack):
            moved[index] = wanted[index] if index < size else ends[index - size]["turn"]
        for end in ends:
            end["moment"] = 0.0
        step, length, peak_kn = 0, control.least_step, 0.0
        _commit(members, ends, walls, unknowns, end_rad, axial_kn, trace, sample, step)
        trace.shear_kn[0, sample] = 0.0

        while ending == NO_CONVERGENCE and length >= _SHORTEST_STEP:
            fastest = 1e-300
            for storey in range(storeys):
                fastest = max(fastest, abs(moved[joints + storey]))
            for storey in range(storeys):
                # Every storey keeps some weight, so that one that has been unloading can take over.
                heading[storey] = max(moved[joints + storey] / fastest, 0.1)
            for index in range(len(state)):
                before[index] = state[index]
                state[index] += length / fastest * moved[index]
            _find_levels(stacks, loads, axial_kn, laws, sample)
            balanced = False
            for iteration in range(control.most_iterations):
                coupled = iteration < _COUPLED_ITERATIONS
                if coupled and floors > storeys:
                    _bend_sideways(members, ends, end_rad)
                _bend_ends(members, ends, loads, end_rad, laws, sample)
                _press_walls(struts, walls, unknowns, laws, sample)
                for index in range(joints):
                    wanted[index] = 0.0
                for floor in range(floors):
                    leaning_knm = p_delta_knm[floor] * unknowns[joints + floor]
                    wanted[joints + floor] = state[-1] * load[floor] + leaning_knm
                error = _unbalance(
                    members, struts, ends, walls, tangents, unknowns, end_rad, wanted
                )
                _carry_down(members, struts, stacks, ends, walls, loads, axial_kn)
                if coupled:
                    error = max(error, _find_levels(stacks, loads, axial_kn, laws, sample))
                balanced = error <= 3 * control.tolerance
                for index in range(size):
                    balanced &= abs(wanted[index]) <= control.tolerance * allowed[index]
                if balanced:
                    break
                # A floor on hinge stiffness keeps the tangent invertible, and calms a slow step.
                floor_ratio = min(_FIRST_FLOOR * _FLOOR_GROWTH**iteration, _HIGHEST_FLOOR)
                _condense(
                    members, struts, ends, walls, tangents, floor_ratio,
                    p_delta_knm, starts, later, matrix, wanted,
                )  # fmt: skip
                added_kn = _solve(matrix, wanted, starts, later, load, heading, 0.0, bordered)
                turn = _turn_ends(members, ends, tangents, wanted)
                share = _LONGEST_CORRECTION_RAD / max(turn, _LONGEST_CORRECTION_RAD)
                state[-1] += share * added_kn
                for index in range(size):
                    unknowns[index] += share * wanted[index]
                for index in range(len(ends)):
                    end_rad[index] += share * ends[index]["turn"]
            if not balanced:
                for index in range(len(state)):
                    state[index] = before[index]
                length /= 4
                continue
            for index in range(len(state)):
                moved[index] = state[index] - before[index]
            step += 1
            _commit(members, ends, walls, unknowns, end_rad, axial_kn, trace, sample, step)
            trace.shear_kn[step, sample], peak_kn, drift = state[-1], max(peak_kn, state[-1]), 0.0
            for storey in range(storeys):
                drift = max(drift, unknowns[joints + storey])
            usual = max(control.step_per_drift * drift, control.least_step)
            length = min(2 * length, usual, control.longest_step)
            if drift >= control.last_drift:
                ending = DRIFT
            if state[-1] <= control.last_strength * peak_kn:
                ending = STRENGTH_LOSS
            for column_load in loads:
                trace.pull[step, sample] = max(trace.pull[step, sample], -column_load["use"])
                if column_load["use"] >= 1 or (control.tension_ends and column_load["use"] <= -1):
                    ending = AXIAL_FAILURE
            if step + 1 == len(trace.shear_kn):
                break
        trace.steps[sample], trace.endings[sample] = step + 1, ending
