"""From a building to a frame. Measured values win, and every default used is recorded."""

from dataclasses import replace
from typing import NamedTuple, TypeVar

from fragility.messages import Message
from fragility.quantities import BadInput, whole, within
from fragility.scoring.layout import Roof, Structure
from fragility.scoring.walls import CAPTIVE_OPENING_SHARE, PART_HEIGHT, Opening, Thickness, Wall
from fragility.structure.building import (
    USUAL_BAYS,
    Jacket,
    SurveyedBuilding,
    usual_bar_mm,
    wall_lines,
)
from fragility.structure.columns import lapped
from fragility.structure.concrete_walls import MOST_ON_A_FACE, with_concrete_walls
from fragility.structure.frame import (
    MOST_BAYS_X,
    MOST_BAYS_Y,
    MOST_STOREYS,
    SURVEY_BASIS,
    Bars,
    Frame,
    Infill,
    Links,
    ModellingChoices,
    Section,
    Storey,
)
from fragility.structure.materials import Strengths
from fragility.structure.solver_range import require_enough_steel
from fragility.structure.weights import describe_loads, floor_weights_kn

T = TypeVar("T")

OPENING_RATIOS = {
    Opening.FULL: 0.0,
    Opening.QUARTER_OPEN: 0.25,
    Opening.CENTRAL_WINDOW: 0.29,
    Opening.HALF_OPEN: 0.50,
    Opening.THREE_QUARTERS_OPEN: 0.63,
}
WALL_MM = {Thickness.SINGLE_BRICK: 115.0, Thickness.DOUBLE_BRICK: 225.0}
_TWO_ROW_SPANS_M, _THREE_ROW_SPANS_M = (7.5,), (5.3, 2.4)
_MIDDLE_WALL = Wall(Opening.HALF_OPEN, Thickness.SINGLE_BRICK)  # the weakest that the thesis saw
STOREY_M, LONG_BEAM_MM, BEAM_WIDTH_MM = 3.0, 300, 225
CROSS_BEAM_MM = {True: 525, False: 450}  # by whether there are two rows
_USUAL_CLEAR_HEIGHT_M = 2.7
_LEAST_WALL_M = _LEAST_FREE_M = 0.15  # a lower wall holds nothing, and a narrower slit is this wide
_USUAL_STEEL_RATIO = 0.04  # the most that EN 1992-1-1 recommends

_ASSUMED = {
    "storey_height_m": Message("Storey height (m)"),
    "bays": Message("Bays"),
    "bay_m": Message("Bay length (m)"),
    "span_m": Message("Span (m)"),
    "column_mm": Message("Column size (mm)"),
    "beam_long_mm": Message("Long beam size (mm)"),
    "beam_cross_mm": Message("Cross beam size (mm)"),
    "slab_mm": Message("Slab thickness (mm)"),
    "wall_mm": Message("Wall thickness (mm)"),
    "cross_wall_mm": Message("Cross wall thickness (mm)"),
    "opening_ratio": Message("Open share of a wall"),
    "middle_wall": Message("Middle wall"),
    "roof": Message("Roof"),
    "column_bars": Message("Column bars (mm)"),
    "column_links": Message("Column links and their spacing (mm)"),
    "beam_long_bars": Message("Long beam bars, top and bottom (mm)"),
    "beam_cross_bars": Message("Cross beam bars, top and bottom (mm)"),
    "fc_mpa": Message("Concrete strength (MPa)"),
    "fy_mpa": Message("Steel strength (MPa)"),
    "fm_mpa": Message("Masonry strength (MPa)"),
}
_USUAL_CROSS_WALLS = Message(
    "Full cross walls at the ends and every third grid line; "
    "only at the ends in an open ground storey"
)
_USUAL_INNER_WALLS = Message(
    "Full cross walls at every third grid line, and none in an open ground storey"
)


_NO_RIGID_FLOOR = Message("A light roof makes no rigid floor, so each line of columns stands alone")
_CANTILEVERS = Message(
    "No cross beam was measured, so across the building each column is a cantilever"
)


class Assumption(NamedTuple):
    key: str
    text: str


class Model(NamedTuple):
    frame: Frame
    assumptions: tuple[Assumption, ...]
    warnings: tuple[str, ...]


def model_building(
    building: SurveyedBuilding, basis: ModellingChoices = SURVEY_BASIS, cross_wall_mm: float = 225.0
) -> Model:
    """Turns a surveyed building into a frame that the solver can push.

    Args:
        building: The building. Measured values win, and the rest take defaults.
        basis: How the frame is idealised.
        cross_wall_mm: The thickness of the cross walls, if they were not measured.

    Returns:
        The frame, each default that was used, and any warnings.

    Raises:
        BadInput: With the reason, if the building cannot be analysed.
    """
    return _Modeller(building, basis, cross_wall_mm).model()


def jacketed(column: Section, jacket: Jacket) -> Section:
    """One section of the old concrete's strength. The old bars are left out, on the safe side."""
    added_mm = 2 * within("jacket thickness (mm)", jacket.thickness_mm, 50, 300)
    face = jacket.bars_per_face
    between = whole("jacket bars on a face", face.number, 2, 20) - 2
    sides = Bars(between, face.diameter_mm) if between else None
    depth_mm, width_mm = column.depth_mm + added_mm, column.width_mm + added_mm
    return Section(depth_mm, width_mm, face, face, sides, jacket.links)


class _Modeller:
    def __init__(
        self, building: SurveyedBuilding, basis: ModellingChoices, cross_wall_mm: float
    ) -> None:
        self.basis, self.usual_cross_wall_mm = basis, cross_wall_mm
        self.layout, self.given, self.jacket = building.layout, building.dimensions, building.jacket
        self.concrete_walls = building.concrete_walls
        if self.layout.structure is not Structure.RC_FRAME:
            raise BadInput(Message("Only concrete frames can be recalculated."))
        self.storeys = whole("storeys", self.layout.storeys, 1, MOST_STOREYS)
        if self.layout.column_rows is None or not self.layout.front or not self.layout.rear:
            raise BadInput(Message("The rows of columns and the walls of every storey are needed."))
        self.rows = whole("column_rows", self.layout.column_rows, 2, MOST_BAYS_Y + 1)
        self.assumptions: dict[Assumption, None] = {}
        self.light_roof = self.storeys == 1 and self.given.has_light_roof
        self.cross_beams = not self.light_roof or bool(self.given.beam_cross_mm)

    def model(self) -> Model:
        spans_m, cantilever_m = self._spans()
        bays = whole("bays", self._or("bays", USUAL_BAYS), 1, MOST_BAYS_X)
        heights_m = self._by_storey("storey_height_m", self._or("storey_height_m", (STOREY_M,)))
        usual = Strengths()
        bare = Frame(
            (self._or("bay_m", 3.0),) * bays,
            spans_m,
            *self._sections(),
            storeys=tuple(Storey(height_m, 1.0, (None,) * self.rows) for height_m in heights_m),
            strengths=Strengths(*(self._or(key, value) for key, value in vars(usual).items())),
            basis=self.basis,
            light_roof=self.light_roof,
            cross_beams=self.cross_beams,
        )
        if self.light_roof:
            self._note("light_roof", _NO_RIGID_FLOOR)
        bare = replace(bare, column=self._lapped(bare))
        walled = replace(bare, storeys=self._walled_storeys(bare))
        slab_mm = within("slab_mm", self._or("slab_mm", 150.0), 50, 600)
        # With no word on the roof, the heaviest is taken.
        roof = Roof(self._or("roof", Roof.SLAB, Roof.SLAB.label))
        weights_kn = floor_weights_kn(walled, slab_mm, roof, cantilever_m)
        for key, text in describe_loads(roof):
            self._note(key, text)
        storeys = zip(walled.storeys, weights_kn, strict=True)
        frame = replace(walled, storeys=tuple(replace(s, weight_kn=kn) for s, kn in storeys))
        if self.basis.refuses_light_steel:
            require_enough_steel(frame, self.given)
        if self.concrete_walls:
            frame = with_concrete_walls(
                frame, whole("concrete_walls", self.concrete_walls, 1, MOST_ON_A_FACE)
            )
        return Model(frame, tuple(self.assumptions), _warnings(frame))

    def _note(self, key: str, text: str) -> None:
        self.assumptions[Assumption(key, text)] = None

    def _assume(self, key: str, value: str) -> None:
        self._note(key, Message("%(item)s: %(value)s", item=_ASSUMED[key], value=value))

    def _or(self, key: str, default: T, shown: str = "") -> T:
        measured: T | None = getattr(self.given, key)
        if measured is not None and measured != ():
            return measured
        numbers = default if isinstance(default, tuple) else (default,)
        self._assume(key, shown or " x ".join(f"{number:g}" for number in numbers))
        return default

    def _by_storey(self, key: str, values: tuple[float, ...]) -> tuple[float, ...]:
        if len(values) not in (1, self.storeys):
            raise BadInput(Message("%(name)s needs one value, or one for each storey.", name=key))
        return values * (self.storeys // len(values))

    def _spans(self) -> tuple[tuple[float, ...], float]:
        """Between the rows, from the classroom side, and the cantilever."""
        spans_m = tuple(within("span_m", span_m, 0.3, 40) for span_m in self.given.span_m)
        needed = self.rows - 1
        if len(spans_m) < needed <= 2:
            usual_m = _TWO_ROW_SPANS_M if needed == 1 else _THREE_ROW_SPANS_M
            scale = sum(spans_m or usual_m) / sum(usual_m)
            spans_m = tuple(round(span_m * scale, 3) for span_m in usual_m)
            self._assume("span_m", " + ".join(f"{span_m:g}" for span_m in spans_m))
        if len(spans_m) not in (needed, needed + 1):
            raise BadInput(Message("The spans do not match the rows of columns."))
        if spans_m[0] < spans_m[-1]:
            spans_m = spans_m[::-1]
        if len(spans_m) > needed:
            self._note("cantilever", Message("The shorter end span is a cantilever"))
        return spans_m[:needed], sum(spans_m[needed:])

    def _sizes(self, key: str, default: tuple[float, ...]) -> list[float]:
        """The smaller first."""
        sizes_mm = sorted(within(key, size_mm, 100, 2000) for size_mm in self._or(key, default))
        if len(sizes_mm) != 2:
            raise BadInput(Message("%(name)s must be a list of two numbers.", name=key))
        return sizes_mm

    def _sections(self) -> tuple[Section, Section, Section]:
        two_rows = self.rows == 2
        along_mm, across_mm = self._sizes("column_mm", (225, 225))
        if along_mm != across_mm:
            self._note("column_axis", Message("A column's longer side lies across the building"))
        bar_mm = self.given.column_bar_mm or usual_bar_mm(self.layout, self.given)
        counts = self._pair("column_bars") or (2, 2)
        few, many = sorted(whole("column_bars", each, 2, 10) for each in counts)
        if not (self.given.column_bar_mm and self.given.column_bars):
            self._assume("column_bars", f"{2 * (few + many) - 4} x {bar_mm:g}")
        links = self._or("column_links", Links(), "{:g} @ {:g}".format(*Links()))
        face, sides = Bars(many, bar_mm), Bars(few - 2, bar_mm) if few > 2 else None
        column = Section(along_mm, across_mm, face, face, sides, links)

        def beam(name: str, depth_mm: float, bottom: Bars) -> Section:
            width_mm, depth_mm = self._sizes(f"{name}_mm", (BEAM_WIDTH_MM, depth_mm))
            top, key = Bars(2, 16), f"{name}_steel_mm2"
            if areas_mm2 := self._pair(key):
                top, bottom = (Bars.of_area(within(key, each, 50, 10_000)) for each in areas_mm2)
            else:
                self._assume(f"{name}_bars", "{} x {:g}, {} x {:g}".format(*top, *bottom))
            return Section(depth_mm, width_mm, top, bottom)

        long = beam("beam_long", LONG_BEAM_MM, Bars(2, 16))
        if not self.cross_beams:
            self._note("beam_cross_mm", _CANTILEVERS)
            return column, long, long
        cross = beam("beam_cross", CROSS_BEAM_MM[two_rows], Bars(3, 25 if two_rows else 20))
        return column, long, cross

    def _pair(self, key: str) -> tuple[float, ...]:
        values: tuple[float, ...] = getattr(self.given, key)
        if len(values) not in (0, 2):
            raise BadInput(Message("%(name)s must be a list of two numbers.", name=key))
        return values

    def _lapped(self, bare: Frame) -> Section:
        if self.given.lap_mm is None:
            self._note("lap_mm", Message("The laps of the column bars are long enough"))
            return bare.column
        return lapped(bare.column, self.given.lap_mm, bare.strengths)

    def _cross_wall_lines(self, bays: int) -> list[tuple[int, ...]]:
        layout, given = self.layout, self.given
        ends, inner = (
            self._by_storey(key, counts) if counts else (None,) * self.storeys
            for key, counts in (
                ("end_wall_count", given.end_wall_count),
                ("cross_wall_count", given.cross_wall_count),
            )
        )
        if not (given.end_wall_count or given.cross_wall_count):
            self._note("cross_wall_lines", _USUAL_CROSS_WALLS)
        elif not given.end_wall_count:
            self._note("end_wall_count", Message("A full wall at each end"))
        elif not given.cross_wall_count:
            self._note("cross_wall_lines", _USUAL_INNER_WALLS)
        if any(given.cross_wall_count):
            self._note("cross_wall_places", Message("The cross walls are evenly spaced"))
        open_ground = layout.front[0].is_open or layout.rear[0].is_open
        return [
            wall_lines(bays, ends[level], inner[level], is_open=level == 0 and open_ground)
            for level in range(self.storeys)
        ]

    def _walled_storeys(self, bare: Frame) -> tuple[Storey, ...]:
        layout, given, bays = self.layout, self.given, len(bare.bays_x_m)
        rows = [self._side(bare, layout.rear, given.rear_opening_m, given.wall_mm)]
        if self.rows > 2:
            middle = self._or("middle_wall", _MIDDLE_WALL, _MIDDLE_WALL.code)
            rows.append(self._side(bare, (middle,) * self.storeys, (), ()))
            rows += [[None] * self.storeys] * (self.rows - 3)
        rows.append(self._side(bare, layout.front, given.front_opening_m, given.wall_mm))
        cross_wall = Infill(0.0, self._or("cross_wall_mm", self.usual_cross_wall_mm))
        cross_wall_lines = self._cross_wall_lines(bays)
        jackets = (
            whole("jacketed storeys", self.jacket.storeys, 1, MOST_STOREYS) if self.jacket else 0
        )
        if self.jacket:
            self._note("jacket", Message("A jacket acts as one with its column"))
        storeys = []
        for level, (storey, lines) in enumerate(zip(bare.storeys, cross_wall_lines, strict=True)):
            column = jacketed(bare.column, self.jacket) if self.jacket and level < jackets else None
            walls = tuple(row[level] for row in rows)
            storeys.append(Storey(storey.height_m, 1.0, walls, cross_wall, lines, column))
        return tuple(storeys)

    def _side(
        self,
        bare: Frame,
        walls: tuple[Wall, ...],
        window_m: tuple[float, ...],
        wall_mm: tuple[float, ...],
    ) -> list[Infill | None]:
        """A side has one measured window. It goes to the kind of wall that it fits best."""
        long_m = bare.bays_x_m[0] - bare.column.depth_mm / 1000
        highs_m = [float(height_m) - bare.beam_x.depth_mm / 1000 for height_m in bare.heights_m]
        if len(window_m) not in (0, 2):
            raise BadInput(Message("%(name)s must be a list of two numbers.", name="opening_m"))
        wide_m, tall_m = (within("opening_m", size_m, 0, 15) for size_m in window_m or (0, 0))
        measured = [min(wide_m / long_m, 1) * min(tall_m / high_m, 1) for high_m in highs_m]
        is_ribbon = tall_m > 0 and wide_m >= CAPTIVE_OPENING_SHARE * long_m - 1e-9
        # A ribbon window on a side that is coded as solid belies the code.
        fits = [
            (wall.opening is Opening.FULL, abs(ratio - OPENING_RATIOS[wall.opening]), wall.opening)
            for wall, ratio in zip(walls, measured, strict=True)
            if ratio and not wall.is_open and (is_ribbon or wall.opening is not Opening.FULL)
        ]
        windowed = min(fits)[-1] if fits else None
        infills: list[Infill | None] = []
        for level, (wall, high_m) in enumerate(zip(walls, highs_m, strict=True)):
            if wall.is_open:
                infills.append(None)
                continue
            if wall.opening is windowed:
                ratio, free_m = measured[level], min(tall_m, high_m)
            else:
                ratio = OPENING_RATIOS[wall.opening]
                # Nobody measured it, so a tall storey is not credited with a tall window.
                free_m = ratio * min(high_m, _USUAL_CLEAR_HEIGHT_M)
                if ratio:
                    self._assume("opening_ratio", f"{wall.opening} {ratio:g}")
            ribboned = is_ribbon and wall.opening is windowed
            thickness_mm = self._thickness_mm(wall, level, wall_mm)
            infill = Infill(ratio, thickness_mm, gap=self.given.wall_gap)
            if (ribboned or wall.opening in PART_HEIGHT) and not infill.gap:
                infills.append(self._part_height(infill, free_m, high_m))
            else:
                infills.append(infill)
        return infills

    def _part_height(self, infill: Infill, free_m: float, high_m: float) -> Infill | None:
        if not self.basis.captive_columns:
            return replace(infill, free_height_m=free_m)
        free_m = max(free_m, _LEAST_FREE_M)
        if high_m - free_m < _LEAST_WALL_M:
            return None
        return Infill(0.0, infill.thickness_mm, round(free_m, 6), round(high_m - free_m, 6))

    def _thickness_mm(self, wall: Wall, level: int, wall_mm: tuple[float, ...]) -> float:
        """A wall's own code rules where the measured thickness is of the other kind."""
        if wall.thickness is None:
            raise BadInput(Message("%(name)s is missing.", name="wall_mm"))
        if wall_mm:
            measured_mm = within("wall_mm", self._by_storey("wall_mm", wall_mm)[level], 25, 1000)
            if Thickness.from_mm(measured_mm) is wall.thickness:
                return measured_mm
        self._assume("wall_mm", f"{wall.thickness} {WALL_MM[wall.thickness]:g}")
        return WALL_MM[wall.thickness]


def _warnings(frame: Frame) -> tuple[str, ...]:
    return tuple(
        Message(
            "The bars are too heavy to be likely in a section of %(size)s mm. Check them.",
            size=f"{section.width_mm:g} x {section.depth_mm:g}",
        )
        for section in (frame.column, frame.beam_x, frame.beam_y)
        if section.steel_ratio > _USUAL_STEEL_RATIO
    )
