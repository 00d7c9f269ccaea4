"""From a survey to its masonry block, and to the other walls that could fall."""

import re
from contextlib import suppress
from functools import lru_cache

from fragility.assessment.inspection import FallingHazard
from fragility.masonry.block import MATERIALS, UNKNOWN, WITH_STEEL, Masonry
from fragility.masonry.falling import (
    USUAL_MASONRY,
    USUAL_PARAPET_M,
    USUAL_STOREY_M,
    USUAL_WALL_MM,
    FreeWall,
    Part,
    wall_thickness_mm,
)
from fragility.masonry.scope import TYPICAL_WALL_MM, SurveyedBlock, surveyed_block
from fragility.scoring.layout import Roof, Structure
from fragility.scoring.p154 import BuildingType
from fragility.scoring.walls import PART_HEIGHT, Thickness
from screening.countries.folder import home_country
from screening.questions.record import SurveyRecord
from screening.values.errors import Unreadable
from screening.values.numbers import Number

# The roof is free text, and a slab holds the walls: so only a plain slab counts as one.
ROOF_WORDS = {
    Roof.TILES: r"tile|slate",
    Roof.SHEET: r"sheet|metal|asbestos|zinc|alumin|corrugated|\bcgi\b",
    Roof.SLAB: r"^((flat|reinforced|cement) )*(concrete|rcc?|slab)([ _](concrete|slab|roof))*$",
}
REINFORCED_TYPES = (BuildingType.RM1, BuildingType.RM2)
# Wider than the question's own range. Less than this is more likely inches or centimetres.
_ANY_WALL_MM = Number(40, 3000, "mm")


def block_of(record: SurveyRecord) -> SurveyedBlock | None:
    """None unless its bearing walls are of unreinforced masonry."""
    has_steel = record.masonry in WITH_STEEL or record.fema_type in REINFORCED_TYPES
    if record.structure is not Structure.MASONRY or has_steel:
        return None
    return surveyed_block(
        home_country().typical_masonry,
        record.storey_height_m,
        storeys=record.storeys,
        masonry=record.masonry,
        wall_mm=_thinnest_mm(record),
        wall_height_m=record.wall_height_m,
        panel_length_m=record.panel_length_m,
        openings_pct=_openings_pct(record),
        gable_height_m=_gable_m(record),
        roof=_roof(record.roof),
        wall_top=record.wall_top,
    )


def _thinnest_mm(record: SurveyRecord) -> float | None:
    """A wall too thin to be believed must not be taken for a typical one."""
    with suppress(KeyError, Unreadable):
        return _ANY_WALL_MM(record.unread["wall_mm"])
    measured_mm = min(record.wall_mm, default=None)
    walls = record.front_walls + record.rear_walls
    if any(wall.thickness is Thickness.SINGLE_BRICK for wall in walls):
        return wall_thickness_mm(Thickness.SINGLE_BRICK, measured_mm)
    return measured_mm


def _openings_pct(record: SurveyRecord) -> float | None:
    """A wall that is coded as absent, or as stopping short, is open along its whole length."""
    walls = record.front_walls + record.rear_walls
    is_open = any(wall.is_open or wall.opening in PART_HEIGHT for wall in walls)
    return 100 if is_open else record.openings_pct


def free_walls_of(record: SurveyRecord) -> tuple[FreeWall, ...]:
    """A parapet or gable that was measured or ticked, and masonry in a frame that is not concrete."""
    gable_m, ticked = _gable_m(record), record.falling_hazards
    masonry, thinnest_mm = _material(record), min(record.wall_mm, default=None)

    def on_roof(
        part: Part, wall_mm: float | None, height_m: float | None, usual_m: float
    ) -> FreeWall:
        sizes = wall_mm or USUAL_WALL_MM, height_m or usual_m
        return FreeWall(part, *sizes, record.storeys, masonry, not (wall_mm and height_m))

    walls = []
    if record.parapet_height_m or FallingHazard.PARAPET in ticked:
        walls.append(
            on_roof(Part.PARAPET, record.parapet_mm, record.parapet_height_m, USUAL_PARAPET_M)
        )
    if gable_m or FallingHazard.GABLE_WALL in ticked:
        walls.append(on_roof(Part.GABLE, thinnest_mm, gable_m, UNKNOWN.gable_height_m))
    is_framed = record.structure not in (Structure.RC_FRAME, Structure.MASONRY)
    if (
        is_framed
        and not record.walls_tied
        and (record.masonry or thinnest_mm or record.wall_height_m)
    ):
        height_m = record.wall_height_m or next(reversed(record.storey_height_m), None)
        sizes = thinnest_mm or TYPICAL_WALL_MM[masonry], height_m or USUAL_STOREY_M
        is_assumed = not (thinnest_mm and height_m)
        walls.append(FreeWall(Part.OUTER_WALLS, *sizes, record.storeys - 1, masonry, is_assumed))
    return tuple(walls)


def gable_is_unknown(record: SurveyRecord) -> bool:
    """Nobody said whether it has one, and its roof is light. Over one storey, so is a blank roof."""
    if record.gable_height_m is not None or FallingHazard.GABLE_WALL in record.falling_hazards:
        return False
    roof = _roof(record.roof)
    return roof is not Roof.SLAB if record.storeys == 1 else roof in (Roof.SHEET, Roof.TILES)


def _material(record: SurveyRecord) -> Masonry:
    if record.masonry in MATERIALS:
        return Masonry(record.masonry)
    is_brick = record.structure is Structure.RC_FRAME or record.masonry in WITH_STEEL
    return USUAL_MASONRY if is_brick else home_country().typical_masonry


def _gable_m(record: SurveyRecord) -> float | None:
    """A gable that is ticked as a hazard cannot also be absent."""
    if FallingHazard.GABLE_WALL in record.falling_hazards:
        return record.gable_height_m or None
    return record.gable_height_m


@lru_cache
def _roof(text: str) -> Roof | None:
    found = (roof for roof, words in ROOF_WORDS.items() if re.search(words, text.lower()))
    return next(found, None)
