"""What is known of a building. Anything left out takes a default, which the result lists."""

from dataclasses import dataclass, field

from fragility.masonry.scope import SurveyedBlock
from fragility.messages import Message
from fragility.quantities import BadInput, whole
from fragility.scoring.irregularities import Override
from fragility.scoring.layout import Layout, Roof
from fragility.scoring.walls import Wall
from fragility.structure.frame import Bars, Links

USUAL_BAR_MM = {"two_rows": 20, "more_rows": 16, "light_roof": 12}
"""The thesis's column bars. Those under one storey's light roof are assumed."""

USUAL_BAYS, USUAL_ROOM_BAYS = 9, 3
ENDS = 2


@dataclass(frozen=True, kw_only=True)
class Dimensions:
    """A list by storey runs from the ground up, and one value stands for every storey."""

    storey_height_m: tuple[float, ...] = ()
    bays: int | None = None
    bay_m: float | None = None
    plan_m: tuple[float, ...] = ()
    """Length and width of a masonry block, in either order. Only prices use them."""
    span_m: tuple[float, ...] = ()
    """Across the building. One more than the rows of columns enclose is a cantilever."""
    column_mm: tuple[float, ...] = ()
    """Two sizes in either order, as for the beams."""
    beam_long_mm: tuple[float, ...] = ()
    beam_cross_mm: tuple[float, ...] = ()
    slab_mm: float | None = None
    wall_mm: tuple[float, ...] = ()
    cross_wall_mm: float | None = None
    end_wall_count: tuple[float, ...] = ()
    """How many of the two ends have a solid wall, by storey."""
    cross_wall_count: tuple[float, ...] = ()
    """How many solid walls stand between the ends, by storey."""
    front_opening_m: tuple[float, ...] = ()
    """Width and height."""
    rear_opening_m: tuple[float, ...] = ()
    middle_wall: Wall | None = None
    roof: Roof | None = None
    column_bar_mm: float | None = None
    column_bars: tuple[float, ...] = ()
    """How many stand on a column's two faces, in either order. Corner bars count on both."""
    column_links: Links | None = None
    half_of_links_assumed: bool = False
    """Only their size or only their spacing was measured."""
    lap_mm: float | None = None
    beam_long_steel_mm2: tuple[float, ...] = ()
    """Top and bottom, at the columns."""
    beam_cross_steel_mm2: tuple[float, ...] = ()
    fc_mpa: float | None = None
    fy_mpa: float | None = None
    fm_mpa: float | None = None
    wall_gap: bool = False
    """A gap frees the columns from the long walls, which then neither hold nor brace them."""

    @property
    def has_light_roof(self) -> bool:
        return self.roof in (Roof.SHEET, Roof.TILES)

    @property
    def has_measured_columns(self) -> bool:
        links = self.column_links and not self.half_of_links_assumed
        return bool(self.column_bar_mm and links and self.lap_mm)

    @property
    def has_engineers_measurements(self) -> bool:
        strengths = self.fc_mpa or self.fy_mpa or self.fm_mpa
        columns = self.column_bar_mm or self.column_bars or self.column_links or self.lap_mm
        return bool(strengths or columns or self.beam_long_steel_mm2 or self.beam_cross_steel_mm2)


@dataclass(frozen=True)
class Jacket:
    """Concrete and bars that are cast around every column of the lowest `storeys`.

    `thickness_mm` is added on each face, and may be from 50 to 300. `model_building` checks it.
    """

    thickness_mm: float
    bars_per_face: Bars
    """Corner bars count on both their faces: three on each face make eight."""
    links: Links
    storeys: int


@dataclass(frozen=True)
class SurveyedBuilding:
    """A building as its survey describes it, or as a retrofit would leave it."""

    layout: Layout
    dimensions: Dimensions = field(default_factory=Dimensions)
    jacket: Jacket | None = None
    overrides: tuple[Override, ...] = ()
    """The screener's rulings on irregularities. They change scores, but no calculation."""
    concrete_walls: int | None = None
    """How many new concrete walls a retrofit adds on each of the four faces."""
    masonry: SurveyedBlock | None = None
    """Its load-bearing walls, if they are unreinforced."""

    @property
    def steel_is_known(self) -> bool:
        """Every column's steel was measured, or is that of a new jacket."""
        is_jacketed = bool(self.jacket and self.jacket.storeys >= self.layout.storeys)
        return is_jacketed or self.dimensions.has_measured_columns


def usual_bar_mm(layout: Layout, sizes: Dimensions) -> float:
    if layout.storeys == 1 and sizes.has_light_roof:
        return USUAL_BAR_MM["light_roof"]
    return USUAL_BAR_MM["two_rows" if layout.column_rows == 2 else "more_rows"]


def usual_inner_walls(bays: int) -> int:
    """The fewest walls between rooms that one of the thesis's classroom blocks of this length has."""
    return max(bays // USUAL_ROOM_BAYS - 1, 0)


def wall_lines(
    bays: int, ends: float | None, inner: float | None, *, is_open: bool
) -> tuple[int, ...]:
    """The grid lines that have a cross wall, given how many stand at the `ends` and between them.

    Where they were not counted, the thesis's walls are assumed. An open storey then has none
    between its ends.
    """
    walled_ends = (0, bays)[: ENDS if ends is None else whole("end_wall_count", ends, 0, ENDS)]
    if inner is None:
        lines = [] if is_open else list(range(USUAL_ROOM_BAYS, bays, USUAL_ROOM_BAYS))
    elif inner < bays:
        lines = _evenly_spaced(bays, whole("cross_wall_count", inner, 0, bays))
    else:
        raise BadInput(
            Message(
                "%(bays)s bays have no room for %(walls)s walls between them.",
                bays=bays,
                walls=f"{inner:g}",
            )
        )
    return tuple(sorted((*walled_ends, *lines)))


def _evenly_spaced(bays: int, walls: int) -> list[int]:
    """The far half mirrors the near, so that rounding alone makes no building twist."""
    near = [int(bays * place / (walls + 1) + 0.5) for place in range(1, walls // 2 + 1)]
    return [*near, *[bays // 2] * (walls % 2), *(bays - line for line in near)]


# One assumed design. An engineer sizes the real one.
JACKET_MM, JACKET_BARS, JACKET_LINKS = 75, Bars(3, 16), Links(10, 100)
