"""A frame as the tables of members that the compiled solver reads, for one push.

Floors are rigid and members keep their length. The unknowns are a rotation for each kind of joint,
a rotation and a sway for each kind of sill, and last of all each storey's drift. Where the plan is
lopsided, each storey also drifts sideways and twists, and the frames at right angles join in.
"""

from collections import Counter
from dataclasses import dataclass, replace
from functools import lru_cache
from itertools import chain, product
from typing import NamedTuple

import numpy as np
from numpy.lib.recfunctions import unstructured_to_structured
from numpy.typing import NDArray

from fragility.messages import Message
from fragility.quantities import BadInput, Floats
from fragility.structure import concrete_walls
from fragility.structure.frame import (
    Direction,
    Frame,
    Infill,
    Profile,
    Section,
)
from fragility.structure.grid import axes, lone_lines, twists
from fragility.structure.materials import KPA_PER_MPA, Strengths, concrete_modulus_mpa
from fragility.structure.struts import Panel

MOST_UNKNOWNS = 1500
NONE = -1
_MOST_TERMS = 6
_PLACE = np.uint32  # Numba tests every signed index for counting from the end

Records = NDArray[np.void]
MEMBER = np.dtype(
    [
        ("terms", _PLACE),
        ("unknowns", _PLACE, _MOST_TERMS),  # in rising order
        ("first", float, _MOST_TERMS),  # each unknown's part in an end's rotation from the chord
        ("second", float, _MOST_TERMS),
        ("chord", float, _MOST_TERMS),
        ("number", float),  # how many of the building's members this one stands for
        ("length_m", float),
        ("bend_per_rad", float),
        ("hinge_share", float),  # a short piece's hinge is as long as a whole column's
        ("slips", float, 2),  # 6 x bar diameter / length, at an end that is anchored in a joint
        ("shear_per_m3", float),  # 2 / (length x area), where the member deforms in shear
        ("laws", _PLACE, 2),  # of the first end and the second. They swap when it bends back
        ("stacks", np.intp, 2),  # whose axial force each end feels
        ("partners", np.intp, 2),  # the member that bends the same end of a column at right angles
        ("loaded", np.intp, 2),  # the stacks on which a beam's shear bears
        ("loads", float, 2),
    ]
)
STRUT = np.dtype(
    [
        ("unknowns", _PLACE, 2),
        ("strains", float, 2),
        ("number", float),
        ("length_m", float),
        ("level", np.intp),
        ("resists", np.bool_),  # the push itself, as against the twist
        ("panel", _PLACE),
        ("loaded", np.intp, 2),
        ("loads", float, 2),
    ]
)
STACK = np.dtype([("below", np.intp), ("gravity_kn", float), ("level", np.intp)])
"""A length of column under one axial force. Each comes after the one below it."""


class EndLawKey(NamedTuple):
    """Identifies the moment-rotation law of a member's end."""

    profile: Profile
    is_column: bool
    is_hogging: bool = False


class ColumnPiece(NamedTuple):
    """A column that bends with the push, or the part of one below or above a sill."""

    level: int
    number: float
    row: int
    """Its kind of long row."""
    line: int
    """Its kind of plane frame, among those that run with the push."""
    free_m: float
    walled_in: bool
    section: Section


@dataclass(frozen=True, eq=False)
class Assembly:
    frame: Frame
    direction: Direction
    twists: bool
    members: Records
    """Those in `pieces` come first."""
    pieces: list[ColumnPiece]
    struts: Records
    stacks: Records
    laws: list[EndLawKey]
    panels: list[Panel]
    joints: int
    """How many unknowns come before the storeys' own."""
    p_delta_knm: Floats
    """The stiffness that gravity takes from each of the storeys' unknowns, less any torsion's."""


def senses(frame: Frame, direction: Direction) -> tuple[int, ...]:
    """The senses in which to push: 1 and -1, or only 1 if the frame is its own mirror image."""
    bays_m = frame.bays_m(direction)
    mirrored = bays_m == bays_m[::-1] if direction is Direction.X else len(bays_m) == 1
    return (1,) if mirrored else (1, -1)


def assemble(frame: Frame, direction: Direction, sense: int = 1) -> list[Assembly]:
    """Rigid floors make one assembly. Under a light roof each unlike line of columns makes one."""
    if not frame.light_roof:
        return [_with_concrete_walls(_assembled(frame, direction, sense))]
    lines = (_assembled(pair, direction, sense) for pair in lone_lines(frame, direction))
    return [_as_heavy_as(frame, line) for line in lines]


def assemble_both_ways(frame: Frame, direction: Direction) -> list[Assembly]:
    return [
        each for sense in senses(frame, direction) for each in assemble(frame, direction, sense)
    ]


def _assembled(frame: Frame, direction: Direction, sense: int) -> Assembly:
    """Frames that differ only in weight, strengths and the cross walls' thickness share their tables.

    Most of a building's candidates and retrofit schemes differ in no more than that.
    """
    storeys = tuple(
        replace(
            storey,
            weight_kn=1.0,
            cross_wall=storey.cross_wall and replace(storey.cross_wall, thickness_mm=100.0),
        )
        for storey in frame.storeys
    )
    outline = replace(frame, storeys=storeys, strengths=Strengths(), concrete_walls=0)
    return _assembler(outline, direction, sense).assembly(frame)


@lru_cache(maxsize=16)
def _assembler(outline: Frame, direction: Direction, sense: int) -> "_Assembler":
    return _Assembler(outline, direction, sense)


def _with_concrete_walls(assembly: Assembly) -> Assembly:
    """Adds the new walls that run with the push. Those on the other two faces are left out."""
    frame, way = assembly.frame, assembly.direction
    if not frame.concrete_walls:
        return assembly
    edge_m, storeys = sum(frame.bays_m(way.other)) / 2, len(frame.storeys)
    panels, struts = list(assembly.panels), np.zeros((storeys, 2), assembly.struts.dtype)
    struts["number"], struts["resists"], struts["loaded"] = frame.concrete_walls, True, NONE
    for level, shear_kn in enumerate(concrete_walls.storey_strengths_kn(frame).tolist()):
        sizes = (
            concrete_walls.LENGTH_M,
            frame.storeys[level].height_m,
            0.0,
            frame.column.profile(way),
        )
        panel = concrete_walls.ConcreteWallPanel(
            Infill(0.0, concrete_walls.THICKNESS_MM), *sizes, frame.basis, shear_kn
        )
        drift, pair = assembly.joints + level, struts[level]
        pair["unknowns"] = drift, drift + 2 * storeys * assembly.twists
        pair["strains"] = panel.strain_per_drift * np.array(
            [(1, side * edge_m * assembly.twists) for side in (-1, 1)]
        )
        pair["length_m"], pair["level"], pair["panel"] = panel.diagonal_m, level, len(panels)
        panels.append(panel)
    return replace(assembly, panels=panels, struts=np.append(assembly.struts, struts))


def _as_heavy_as(whole: Frame, line: Assembly) -> Assembly:
    """Repeats a line of columns until it weighs what the building does, to give a whole base shear."""
    copies = whole.storeys[0].weight_kn / line.frame.storeys[0].weight_kn
    members, struts = line.members.copy(), line.struts.copy()
    members["number"] *= copies
    struts["number"] *= copies
    pieces = [piece._replace(number=copies * piece.number) for piece in line.pieces]
    p_delta_knm = copies * line.p_delta_knm
    return replace(
        line, frame=whole, members=members, struts=struts, pieces=pieces, p_delta_knm=p_delta_knm
    )


Terms = dict[int, float]
"""A sum of unknowns."""
Fields = tuple[float, ...]
"""Of one record, in order and laid flat."""


class _Column(NamedTuple):
    """`along` is its kind of place in the plane frame of kind `line`, which runs in `way`."""

    way: Direction
    line: int
    level: int
    along: int

    @property
    def place(self) -> tuple[int, int, int]:
        """The same for both ways: level, kind of grid line and kind of row."""
        if self.way is Direction.X:
            return self.level, self.along, self.line
        return self.level, self.line, self.along


class _Brace(NamedTuple):
    """A strut, from the head or sill of one column to the foot of the next."""

    leaning: _Column
    next_along: int
    panel: int
    line_place_m: float
    sign: int


class _Assembler:
    def __init__(self, frame: Frame, pushed: Direction, sense: int) -> None:
        self.frame, self.pushed, self.twists = frame, pushed, twists(frame, pushed)
        self.axes = axes(frame, pushed, sense, self.twists)
        self.ways = (pushed, pushed.other) if self.twists else (pushed,)
        self.levels = range(len(frame.storeys))
        self.columns = [
            _Column(way, *rest)
            for way in self.ways
            for rest in product(self._kinds(way.other), self.levels, self._kinds(way))
        ]
        self.panels: list[Panel] = []
        self.panel_places: list[tuple[Direction, int, int, int]] = []
        self.braces = Counter(b for way in self.ways for b in self._braces(way, sense))
        self.sill_m = {
            brace.leaning: panel.rise_m
            for brace in self.braces
            if (panel := self.panels[brace.panel]).infill.height_m
        }
        self.sills = {column: 2 * place for place, column in enumerate(self.sill_m)}
        self.heads = {column: 2 * len(self.sills) + i for i, column in enumerate(self.columns)}
        self.joints = 2 * len(self.sills) + len(self.heads)
        if self.joints > MOST_UNKNOWNS:
            raise BadInput(Message("The frame has too many unlike bays and walls to analyse."))
        self.laws: dict[EndLawKey, int] = {}
        self.column_laws = {
            (way, level): (
                self._law(EndLawKey(profile, True)),
                self._law(EndLawKey(profile.reversed, True)),
            )
            for way, (level, column) in product(self.ways, enumerate(frame.columns))
            for profile in [column.profile(way)]
        }
        self.stacks, self.feet, self.tops = self._stacks()
        self.members, self.pieces = self._members()
        self.struts = _records([self._strut(*each) for each in self.braces.items()], STRUT)
        self.gyration_m2 = sum(
            axis.shares[kind] * place_m**2
            for axis in self.axes.values()
            for kind, place_m in zip(axis.kind_of_line, axis.line_places_m, strict=True)
        )

    def assembly(self, frame: Frame) -> Assembly:
        """The tables, under the weights and with the walls of a frame of this outline."""
        stacks, carried_kn = self.stacks.copy(), frame.carried_kn
        stacks["gravity_kn"] *= carried_kn[stacks["level"]]
        sway_knm = carried_kn * frame.heights_m
        twist_knm3 = self.gyration_m2 * sway_knm - _torsion_knm3(frame)
        return Assembly(
            frame,
            self.pushed,
            self.twists,
            self.members,
            self.pieces,
            self.struts,
            stacks,
            list(self.laws),
            [panel for place in self.panel_places if (panel := Panel.at(frame, *place))],
            self.joints,
            np.hstack([sway_knm, sway_knm, twist_knm3]) if self.twists else sway_knm,
        )

    def _members(self) -> tuple[Records, list[ColumnPiece]]:
        frame, members, pieces = self.frame, [], []
        places: dict[tuple[Direction, tuple[int, int, int]], tuple[int, int]] = {}
        count = 0
        for column in self.columns:
            places[column.way, column.place] = count, count + (column in self.sills)
            count += 1 + (column in self.sills)
        for column in self.columns:
            partners = places.get((column.way.other, column.place), (NONE, NONE))
            for member, piece in self._column(column, partners):
                members.append(member)
                pieces += [piece] * (column.way is self.pushed)
        for way in filter(frame.has_beams, self.ways):
            members += self._beams(way)
        return _records(members, MEMBER), pieces

    def _kinds(self, way: Direction) -> range:
        return range(len(self.axes[way].counts))

    def _braces(self, way: Direction, sense: int) -> list[_Brace]:
        """The struts of every wall that runs in `way`."""
        frame, along, across = self.frame, self.axes[way], self.axes[way.other]
        crossing = (1, -1) if frame.basis.walls_resist_twist_both_ways else (1,)
        bays_m = frame.bays_x_m if way is Direction.X else frame.bays_y_m[:1]
        found = []
        for level in self.levels:
            known: dict[tuple[Infill, float], int | None] = {}
            for (line, kind), (bay, bay_m) in product(
                enumerate(across.kind_of_line), enumerate(bays_m)
            ):
                if (infill := frame.infill(way, level, line, bay)) is None:
                    continue
                if (key := (infill, bay_m)) not in known:
                    known[key] = self._panel(way, level, line, bay)
                if (panel := known[key]) is None:
                    continue
                place_m = across.line_places_m[line] if self.twists else 0.0
                for sign in (1,) if way is self.pushed else crossing:
                    order = sense if way is self.pushed else sign
                    behind, ahead = along.kind_of_line[bay : bay + 2][::order]
                    leaning = _Column(way, kind, level, behind)
                    found.append(_Brace(leaning, ahead, panel, place_m, sign))
        return found

    def _panel(self, way: Direction, level: int, line: int, bay: int) -> int | None:
        if not (panel := Panel.at(self.frame, way, level, line, bay)):
            return None
        self.panels.append(panel)
        self.panel_places.append((way, level, line, bay))
        return len(self.panels) - 1

    def _stacks(self) -> tuple[Records, dict[object, int], dict[object, int]]:
        """Their gravity is for each kN that the storey carries."""
        x, y = self.axes[Direction.X], self.axes[Direction.Y]
        split = {column.place for column in self.sills}
        stacks: list[tuple[int, float, int]] = []
        feet: dict[object, int] = {}
        tops: dict[object, int] = {}
        for place in product(self.levels, self._kinds(Direction.X), self._kinds(Direction.Y)):
            level, line, row = place
            gravity_kn = x.shares[line] * y.shares[row]
            feet[place] = len(stacks)
            stacks.append((tops.get((level - 1, line, row), NONE), gravity_kn, level))
            if place in split:
                stacks.append((feet[place], gravity_kn, level))
            tops[place] = len(stacks) - 1
        return np.array(stacks, STACK), feet, tops

    def _drift(self, way: Direction, level: int, place_m: float) -> Terms:
        storeys, first = len(self.levels), self.joints + level
        if not self.twists:
            return {first: 1.0}
        if way is self.pushed:
            return {first: 1.0, first + 2 * storeys: place_m}
        return {first + storeys: 1.0, first + 2 * storeys: -place_m}

    def _number(self, column: _Column) -> int:
        way = column.way
        return self.axes[way].counts[column.along] * self.axes[way.other].counts[column.line]

    def _law(self, law: EndLawKey) -> int:
        return self.laws.setdefault(law, len(self.laws))

    def _column(
        self, column: _Column, partners: tuple[int, int]
    ) -> list[tuple[Fields, ColumnPiece]]:
        """From the foot up. Within a beam's depth a column is rigid, where clear heights apply."""
        (way, line, level, along), frame, place = column, self.frame, column.place
        storey, beam_m = frame.storeys[level], frame.beam_depth_m(way)
        section, laws = storey.column or frame.column, self.column_laws[way, level]
        height_m, profile = storey.height_m, section.profile(way)
        rigid_foot_m = rigid_head_m = beam_m / 2 if frame.basis.clear_heights else 0.0
        wall = storey.long_walls[self.axes[Direction.Y].first_lines[place[2]]]
        if not frame.basis.clear_heights and wall and wall.height_m and not wall.gap:
            rigid_head_m = frame.beam_x.depth_mm / 2000
        drift = self._drift(way, level, self.axes[way.other].places_m[line])
        foot = {self.heads[_Column(way, line, level - 1, along)]: 1.0} if level else {}
        head = {self.heads[column]: 1.0}
        # The height, sway and rotation of each point between which the column bends.
        points = [
            (rigid_foot_m, dict.fromkeys(foot, rigid_foot_m), foot),
            (
                height_m - rigid_head_m,
                _less(drift, dict.fromkeys(head, rigid_head_m / height_m), height_m),
                head,
            ),
        ]
        free_m = [height_m - beam_m]
        ends = [((self.feet[place], self.tops[place]), partners)]
        if (sill := self.sills.get(column)) is not None:
            wall_m = self.sill_m[column] - beam_m / 2
            points.insert(1, (self.sill_m[column], {sill + 1: height_m}, {sill: 1.0}))
            free_m = [wall_m, free_m[0] - wall_m]
            ends = [
                ((self.feet[place],) * 2, (partners[0], NONE)),
                ((self.tops[place],) * 2, (NONE, partners[1])),
            ]
        softens = frame.basis.slip_and_shear
        number, found = self._number(column), []
        for part, (stacks, crossing) in enumerate(ends):
            (low_m, low_sway, low_turn), (high_m, high_sway, high_turn) = points[part : part + 2]
            length_m = high_m - low_m
            chord = _less(high_sway, low_sway, 1 / length_m)
            rows = _rows(_less(chord, low_turn), _less(chord, high_turn), chord)
            sizes = number, length_m, profile.depth_m / length_m
            hinge_share = length_m / (points[-1][0] - points[0][0])
            anchored = part == 0, part == len(ends) - 1
            slips = [
                softens * 6 * section.largest_bar_mm / 1000 / length_m * end for end in anchored
            ]
            softness = hinge_share, *slips, softens * 2 / (length_m * profile.area_m2)
            member = (*rows, *sizes, *softness, *laws, *stacks, *crossing)
            piece = ColumnPiece(
                level, number, place[2], line, free_m[part], part < len(ends) - 1, section
            )
            found.append(((*member, NONE, NONE, 0, 0), piece))
        return found

    def _beams(self, way: Direction) -> list[Fields]:
        along, across, profile = (
            self.axes[way],
            self.axes[way.other],
            self.frame.beam(way).profile(),
        )
        laws = self._law(EndLawKey(profile, False)), self._law(EndLawKey(profile, False, True))
        found: list[Fields] = []
        for line, level in product(self._kinds(way.other), self.levels):
            for (behind, ahead, bay_m), count in along.bays.items():
                ends = _Column(way, line, level, behind), _Column(way, line, level, ahead)
                rows = _rows({self.heads[ends[0]]: 1.0}, {self.heads[ends[1]]: 1.0}, {})
                sizes = count * across.counts[line], bay_m, profile.depth_m / bay_m, 1.0, 0, 0, 0
                loaded = self.tops[ends[0].place], self.tops[ends[1].place]
                loads = -count / bay_m / along.counts[behind], count / bay_m / along.counts[ahead]
                found.append((*rows, *sizes, *laws, *[NONE] * 4, *loaded, *loads))
        return found

    def _strut(self, brace: _Brace, number: int) -> Fields:
        """It lifts the column that leans on it, and bears on the one below the next."""
        leaning, panel = brace.leaning, self.panels[brace.panel]
        sway = self._drift(leaning.way, leaning.level, brace.line_place_m)
        lifted = self.tops[leaning.place]
        if panel.infill.height_m:
            sway, lifted = {self.sills[leaning] + 1: 1.0}, self.feet[leaning.place]
        unknowns = [*sway, *sway][:2]
        strains = [brace.sign * panel.strain_per_drift * part for part in [*sway.values(), 0][:2]]
        below = _Column(leaning.way, leaning.line, leaning.level - 1, brace.next_along)
        upright = number * panel.rise_m / panel.diagonal_m
        return (
            *unknowns,
            *strains,
            number,
            panel.diagonal_m,
            leaning.level,
            leaning.way is self.pushed,
            brace.panel,
            lifted,
            self.tops.get(below.place, NONE),
            -upright / self._number(leaning),
            upright / self._number(below),
        )


def _torsion_knm3(frame: Frame) -> Floats:
    """The columns' own stiffness against twist, by storey, as if they were uncracked."""
    if not frame.basis.columns_resist_twist:
        return np.zeros(len(frame.storeys))
    short_m, long_m = np.sort([(c.depth_mm, c.width_mm) for c in frame.columns]).T / 1000
    ratio = short_m / long_m
    constant_m4 = long_m * short_m**3 * (1 / 3 - 0.21 * ratio * (1 - ratio**4 / 12))
    modulus_kpa = KPA_PER_MPA * concrete_modulus_mpa(np.array(frame.strengths.fc_mpa)) / 2.4
    columns = (len(frame.bays_x_m) + 1) * (len(frame.bays_y_m) + 1)
    return np.asarray(columns * modulus_kpa * constant_m4 * frame.heights_m)


def _less(terms: Terms, taken: Terms, scale: float = 1.0) -> Terms:
    total = {unknown: scale * part for unknown, part in terms.items()}
    for unknown, part in taken.items():
        total[unknown] = total.get(unknown, 0.0) - scale * part
    return total


def _rows(*rows: Terms) -> list[float]:
    """The first five fields of a MEMBER."""
    unknowns = sorted({*rows[0], *rows[1]})
    found: list[float] = [len(unknowns), *unknowns, *[0] * (4 * _MOST_TERMS - len(unknowns))]
    for place, unknown in enumerate(unknowns, 1):
        for row in rows:
            place += _MOST_TERMS
            found[place] = row.get(unknown, 0.0)
    return found


def _records(rows: list[Fields], kind: np.dtype[np.void]) -> Records:
    if not rows:
        return np.empty(0, kind)
    flat = np.fromiter(chain.from_iterable(rows), float)
    return unstructured_to_structured(flat.reshape(len(rows), -1), kind)
