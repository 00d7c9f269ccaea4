"""A frame ready for analysis. X runs along the building and Y across it."""

import math
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

import numpy as np

from fragility.messages import Labelled, Message
from fragility.quantities import BadInput, Floats, one_of, whole, within
from fragility.structure.materials import FAILING_MASONRY, MASONRY, CrushingLaw, Strengths

BAR_INSET_MM = 25.0
"""From a face to the centre of the bars."""
MOST_STOREYS = 6
MOST_BAYS_X = 100
MOST_BAYS_Y = 5
MOST_STEEL_RATIO = 0.12
_LARGEST_USUAL_BAR_MM = 32


class Direction(Labelled):
    X = "X", Message("Along the building")
    Y = "Y", Message("Across the building")

    @property
    def other(self) -> "Direction":
        return Direction.Y if self is Direction.X else Direction.X


@dataclass(frozen=True, kw_only=True)
class ModellingChoices:
    """How a frame is idealised. A set of these choices is called a basis.

    "Two bases" in docs/recalculation.md compares the two that exist.
    """

    name: str
    """What a frame's JSON gives as its `basis`."""
    clear_heights: bool
    """Columns are rigid within the beams' depth. Otherwise they bend between centre lines."""
    slip_and_shear: bool
    """Columns deform in shear, and their bars slip in the joints (Elwood and Eberhard 2009)."""
    captive_columns: bool
    """A part-height wall props its columns at its sill. Otherwise it is a wall with an opening."""
    columns_fail: bool
    """Columns lose strength by ASCE 41-17, which then also gives the short-column check its shear
    strength. Otherwise they never soften in shear, and that check uses ACI 318-14."""
    columns_resist_twist: bool
    """Columns add their uncracked torsional stiffness. Cracked columns have hardly any."""
    walls_resist_twist_both_ways: bool
    """A wall at right angles to the push has two diagonal struts. Otherwise it has one."""
    strut_law: CrushingLaw
    """The stress in a wall's strut against its strain."""
    strut_strength_from_tests: bool
    """A strut's strength grows as the root of the masonry's. Otherwise the two are equal."""
    tension_ends_push: bool
    """The push ends when the tension in a column yields its bars."""
    refuses_light_steel: bool
    """A building whose measured steel is under the solver's range is refused."""


THESIS_BASIS = ModellingChoices(
    name="thesis",
    clear_heights=False,
    slip_and_shear=False,
    captive_columns=False,
    columns_fail=False,
    columns_resist_twist=True,
    walls_resist_twist_both_ways=False,
    strut_law=MASONRY,
    strut_strength_from_tests=False,
    tension_ends_push=True,
    refuses_light_steel=False,
)
"""The model of the thesis's study, and of the OpenSees reference curves."""
SURVEY_BASIS = ModellingChoices(
    name="survey",
    clear_heights=True,
    slip_and_shear=True,
    captive_columns=True,
    columns_fail=True,
    columns_resist_twist=False,
    walls_resist_twist_both_ways=True,
    strut_law=FAILING_MASONRY,
    strut_strength_from_tests=True,
    tension_ends_push=False,
    refuses_light_steel=True,
)
"""The model of a surveyed building, whose walls and columns fail as they do in the laboratory."""
BASES = {basis.name: basis for basis in (THESIS_BASIS, SURVEY_BASIS)}


class Bars(NamedTuple):
    number: int
    diameter_mm: float

    @property
    def each_mm2(self) -> float:
        return math.pi * self.diameter_mm**2 / 4

    @classmethod
    def of_area(cls, area_mm2: float) -> "Bars":
        """The fewest bars of a usual size that make up this area, and at least two."""
        number = max(2, math.ceil(area_mm2 / cls(1, _LARGEST_USUAL_BAR_MM).each_mm2))
        return cls(number, round(math.sqrt(4 * area_mm2 / number / math.pi), 2))


class Links(NamedTuple):
    """Closed hoops, with two legs each way."""

    diameter_mm: float = 6.0
    spacing_mm: float = 150.0

    @property
    def area_per_length_mm(self) -> float:
        return math.pi * self.diameter_mm**2 / 2 / self.spacing_mm


class Profile(NamedTuple):
    """A section as it bends one way. A bar's offset is towards the compressed face."""

    depth_m: float
    width_m: float
    bar_offsets_m: tuple[float, ...]
    bar_areas_m2: tuple[float, ...]

    @property
    def area_m2(self) -> float:
        return self.depth_m * self.width_m

    @property
    def inertia_m4(self) -> float:
        return self.width_m * self.depth_m**3 / 12

    @property
    def effective_depth_m(self) -> float:
        return self.depth_m - BAR_INSET_MM / 1000

    @property
    def reversed(self) -> "Profile":
        offsets = tuple(0.0 - offset for offset in self.bar_offsets_m[::-1])
        return Profile(self.depth_m, self.width_m, offsets, self.bar_areas_m2[::-1])


@dataclass(frozen=True)
class Section:
    """A column's depth runs along X. `side_bars` stand on each side, between top and bottom."""

    depth_mm: float
    width_mm: float
    top_bars: Bars
    bottom_bars: Bars
    side_bars: Bars | None = None
    links: Links = field(default_factory=Links)
    lap_share: float | None = None
    """The share of the bars' yield force that their laps pass on, if the laps would fail."""

    def __post_init__(self) -> None:
        within("depth_mm", self.depth_mm, 100, 2000)
        within("width_mm", self.width_mm, 100, 2000)
        for bars in (self.top_bars, self.bottom_bars, self.side_bars or self.top_bars):
            whole("number of bars", bars.number, 1, 20)
            within("bar diameter (mm)", bars.diameter_mm, 4, 50)
        within("link diameter (mm)", self.links.diameter_mm, 3, 20)
        within("link spacing (mm)", self.links.spacing_mm, 30, 1000)
        if self.lap_share is not None:
            within("lap_share", self.lap_share, 0.01, 1)
        if self.steel_ratio > MOST_STEEL_RATIO:
            raise BadInput(
                Message(
                    "The bars do not fit in a section of %(size)s mm.",
                    size=f"{self.width_mm:g} x {self.depth_mm:g}",
                )
            )

    @property
    def area_m2(self) -> float:
        return self.depth_mm * self.width_mm / 1e6

    @property
    def steel_ratio(self) -> float:
        steel_mm2 = sum(area_mm2 for *_, area_mm2 in self.bars_mm) / (self.lap_share or 1)
        return steel_mm2 / (self.depth_mm * self.width_mm)

    @property
    def largest_bar_mm(self) -> float:
        return max(self.top_bars.diameter_mm, self.bottom_bars.diameter_mm)

    @property
    def bars_mm(self) -> list[tuple[float, float, float]]:
        """Each bar's place along the depth and along the width, and the area that can yield."""
        up, out = self.depth_mm / 2 - BAR_INSET_MM, self.width_mm / 2 - BAR_INSET_MM
        bars = [
            (level, out * (2 * place + 1 - row.number) / max(row.number - 1, 1), row.each_mm2)
            for level, row in ((up, self.top_bars), (-up, self.bottom_bars))
            for place in range(row.number)
        ]
        if side := self.side_bars:
            bars += [
                (up * (2 * place + 1 - side.number) / (side.number + 1), face, side.each_mm2)
                for place in range(side.number)
                for face in (out, -out)
            ]
        return [(x, y, area_mm2 * (self.lap_share or 1)) for x, y, area_mm2 in bars]

    def profile(self, direction: Direction = Direction.X) -> Profile:
        """Top in compression. A column swaying in Y bends across its width."""
        return self._profiles[direction is Direction.Y]

    @cached_property
    def _profiles(self) -> tuple[Profile, Profile]:
        return self._profile(0), self._profile(1)

    def _profile(self, axis: int) -> Profile:
        sizes_m = self.depth_mm / 1000, self.width_mm / 1000
        layers: dict[float, float] = {}
        for bar in self.bars_mm:
            layers[bar[axis] / 1000] = layers.get(bar[axis] / 1000, 0.0) + bar[2] / 1e6
        offsets = tuple(sorted(layers))
        return Profile(sizes_m[axis], sizes_m[1 - axis], offsets, tuple(layers[y] for y in offsets))


@dataclass(frozen=True)
class Infill:
    opening_ratio: float
    thickness_mm: float
    free_height_m: float | None = None
    """What a part-height wall leaves free of the columns beside it. Only the check reads it."""
    height_m: float | None = None
    """The height of a part-height wall that is solid between its columns, and so props them."""
    gap: bool = False
    """Cut free of its columns, so that it only adds weight."""

    def __post_init__(self) -> None:
        within("opening_ratio", self.opening_ratio, 0, 1)
        within("thickness_mm", self.thickness_mm, 25, 1000)
        if self.free_height_m is not None:
            within("free_height_m", self.free_height_m, 0.01, 12)
        if self.height_m is not None:
            within("height_m of a wall", self.height_m, 0.01, 12)
            if self.opening_ratio:
                raise BadInput(Message("A wall with height_m must have an opening_ratio of 0."))
        if not isinstance(self.gap, bool):
            one_of("gap", self.gap, ("true", "false"))


@dataclass(frozen=True)
class Storey:
    height_m: float
    weight_kn: float
    """The seismic weight of the floor or roof above it."""
    long_walls: tuple[Infill | None, ...]
    """One for each row of columns. It fills every bay."""
    cross_wall: Infill | None = None
    cross_wall_lines: tuple[int, ...] = ()
    """Grid lines, from 0, on which the cross wall fills the first span."""
    column: Section | None = None
    """Replaces the frame's column in this storey, as a jacket does."""

    def __post_init__(self) -> None:
        within("height_m", self.height_m, 1.8, 12)
        within("weight_kn", self.weight_kn, 1, 1e6)


@dataclass(frozen=True)
class Frame:
    bays_x_m: tuple[float, ...]
    bays_y_m: tuple[float, ...]
    column: Section
    beam_x: Section
    beam_y: Section
    storeys: tuple[Storey, ...]
    strengths: Strengths = field(default_factory=Strengths)
    basis: ModellingChoices = THESIS_BASIS
    concrete_walls: int = 0
    """On each face. `concrete_walls.with_concrete_walls` adds them, with their weight."""
    light_roof: bool = False
    """It has one storey and no rigid floor, so each line of columns stands alone."""
    cross_beams: bool = True
    """Without them, trusses sit on the columns, which are cantilevers across the building."""

    def __post_init__(self) -> None:
        whole("storeys", len(self.storeys), 1, MOST_STOREYS)
        whole("number of bays in X", len(self.bays_x_m), 1, MOST_BAYS_X)
        whole("number of bays in Y", len(self.bays_y_m), 1, MOST_BAYS_Y)
        for name in ("light_roof", "cross_beams"):
            if not isinstance(getattr(self, name), bool):
                one_of(name, getattr(self, name), ("true", "false"))
        if len(self.storeys) > 1 if self.light_roof else not self.cross_beams:
            raise BadInput(
                Message("Only one storey can have light_roof, and only that can lack cross_beams.")
            )
        for direction in Direction:
            widest_m = max(column.profile(direction).depth_m for column in self.columns)
            for bay_m in self.bays_m(direction):
                within(f"bay in {direction} (m)", bay_m, widest_m + 0.25, 40)
        for storey in self.storeys:
            if max(map(self.beam_depth_m, Direction)) > storey.height_m / 2:
                raise BadInput(Message("A beam is deeper than half of its storey."))
            if len(storey.long_walls) != len(self.bays_y_m) + 1:
                raise BadInput(Message("Each storey needs a long wall, or none, for every row."))
            clear_m = storey.height_m - self.beam_x.depth_mm / 1000
            if any(wall and (wall.height_m or 0) > clear_m - 0.01 for wall in storey.long_walls):
                raise BadInput(Message("A wall with height_m must stop below the beam."))
            if storey.cross_wall and storey.cross_wall.height_m:
                raise BadInput(Message("Only a long wall can have height_m."))
            for line in storey.cross_wall_lines:
                whole("cross_wall_lines", line, 0, len(self.bays_x_m))

    @property
    def columns(self) -> tuple[Section, ...]:
        return tuple(storey.column or self.column for storey in self.storeys)

    @property
    def heights_m(self) -> Floats:
        return np.array([storey.height_m for storey in self.storeys], dtype=float)

    @property
    def weights_kn(self) -> Floats:
        return np.array([storey.weight_kn for storey in self.storeys], dtype=float)

    @property
    def carried_kn(self) -> Floats:
        """The weight that each storey's columns bear."""
        return np.cumsum(self.weights_kn[::-1])[::-1]

    def bays_m(self, direction: Direction) -> tuple[float, ...]:
        return self.bays_x_m if direction is Direction.X else self.bays_y_m

    def beam(self, direction: Direction) -> Section:
        return self.beam_x if direction is Direction.X else self.beam_y

    def has_beams(self, direction: Direction) -> bool:
        return direction is Direction.X or self.cross_beams

    def beam_depth_m(self, direction: Direction) -> float:
        return self.has_beams(direction) * self.beam(direction).depth_mm / 1000

    def infill(self, direction: Direction, level: int, line: int, bay: int) -> Infill | None:
        """The wall in one bay of one of the plane frames that run in `direction`."""
        storey = self.storeys[level]
        if direction is Direction.X:
            return storey.long_walls[line]
        return storey.cross_wall if bay == 0 and line in storey.cross_wall_lines else None


def tributary_shares(bays_m: tuple[float, ...]) -> Floats:
    """The share of the floor that each grid line carries."""
    return np.asarray(np.convolve(bays_m, [0.5, 0.5]) / sum(bays_m), dtype=float)


def offsets_m(bays_m: tuple[float, ...]) -> Floats:
    """Each grid line's distance from the middle of the plan, where the mass is centred."""
    return np.asarray(np.cumsum([0.0, *bays_m]) - sum(bays_m) / 2)
