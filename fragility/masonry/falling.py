"""Walls with a free top that could fall on someone. Each is a repair, and changes no chance of collapse."""

from collections.abc import Iterable, Iterator
from functools import lru_cache
from typing import NamedTuple

from fragility.demand.spectra import Spectrum
from fragility.masonry import rocking
from fragility.masonry.block import MATERIALS, Masonry
from fragility.messages import Labelled, Message
from fragility.scoring.layout import Layout
from fragility.scoring.walls import PART_HEIGHT, Opening, Thickness, Wall, storey_name

# Assumed: the chance of falling, and the height of its top above the ground, that make a wall a repair.
LISTED_FROM, LISTED_FROM_M = 0.2, 1.2
AMPLIFICATION_PER_STOREY = 0.3
# Assumed, where the survey does not say.
USUAL_MASONRY = Masonry.BRICK_CEMENT
USUAL_STOREY_M = 3.0
USUAL_PARAPET_M = 1.0
USUAL_WALL_MM = 115
BRICK_MM = {Thickness.SINGLE_BRICK: 115, Thickness.DOUBLE_BRICK: 225}
SHARE_OF_STOREY = {Opening.QUARTER_OPEN: 0.75, Opening.HALF_OPEN: 0.5}
SILL_M = 1.0


class Part(Labelled):
    FRONT_WALL = "front_wall", Message("Part-height front wall")
    REAR_WALL = "rear_wall", Message("Part-height rear wall")
    MIDDLE_WALL = "middle_wall", Message("Part-height middle wall")
    PARAPET = "parapet", Message("Parapet")
    GABLE = "gable", Message("Gable wall")
    OUTER_WALLS = "outer_walls", Message("Masonry walls within the frame")


class FreeWall(NamedTuple):
    """A wall with nothing to hold its top. Infill built up to a beam arches, and is not one."""

    part: Part
    wall_mm: float
    height_m: float
    storeys_beneath: int
    masonry: Masonry = USUAL_MASONRY
    size_assumed: bool = False

    @property
    def name(self) -> str:
        if self.part in (Part.PARAPET, Part.GABLE, Part.OUTER_WALLS):
            return self.part.label
        return _on_its_storey(self.part, self.storeys_beneath)

    @property
    def is_overhead(self) -> bool:
        return self.storeys_beneath > 0 or self.height_m >= LISTED_FROM_M

    def chance_of_falling(self, spectrum: Spectrum) -> float:
        sound_m = MATERIALS[self.masonry].sound_share * self.wall_mm / 1000
        shape = rocking.gable if self.part is Part.GABLE else rocking.wall
        amplification = 1 + AMPLIFICATION_PER_STOREY * self.storeys_beneath
        margin = shape(sound_m, self.height_m).margin(rocking.shaking_of(spectrum), amplification)
        return rocking.chance_of_failure(margin)


def _on_its_storey(part: Part, level: int) -> str:
    return Message("%(part)s (%(storey)s)", part=part.label, storey=storey_name(level))


class FallingWall(NamedTuple):
    wall: FreeWall
    probability: float


@lru_cache(maxsize=4096)
def _shaken(wall: FreeWall, spectrum: Spectrum) -> FallingWall:
    return FallingWall(wall, wall.chance_of_falling(spectrum))


def falling_walls(walls: Iterable[FreeWall], spectrum: Spectrum) -> tuple[FallingWall, ...]:
    """The walls that are likely enough to fall that they need repair, with the likeliest first."""
    chances = (_shaken(each, spectrum) for each in walls if each.is_overhead)
    listed = (each for each in chances if each.probability >= LISTED_FROM)
    return tuple(sorted(listed, key=lambda each: -each.probability))


def part_height_walls(
    layout: Layout,
    storey_height_m: tuple[float, ...] = (),
    wall_mm: tuple[float, ...] = (),
    middle_wall: Wall | None = None,
) -> Iterator[FreeWall]:
    """A frame's part-height walls. Each list runs from the ground up, and one value stands for all."""
    sides = {Part.FRONT_WALL: layout.front, Part.REAR_WALL: layout.rear}
    if middle_wall and (layout.column_rows or 0) > 2:
        sides[Part.MIDDLE_WALL] = (middle_wall,) * len(layout.front)
    for part, walls in sides.items():
        for level, wall in enumerate(walls):
            if wall.opening not in PART_HEIGHT or wall.thickness is None:
                continue
            share = SHARE_OF_STOREY.get(wall.opening)
            storey_m = in_storey(storey_height_m, level) or USUAL_STOREY_M
            height_m = share * storey_m if share else SILL_M
            thickness_mm = wall_thickness_mm(wall.thickness, in_storey(wall_mm, level))
            yield FreeWall(part, thickness_mm, height_m, level, size_assumed=True)


def wall_thickness_mm(coded: Thickness, measured_mm: float | None) -> float:
    """The measured thickness, unless it disagrees with the wall's code on single or double brick."""
    fits = measured_mm and Thickness.from_mm(measured_mm) is coded
    return measured_mm if measured_mm and fits else BRICK_MM[coded]


def in_storey(by_storey: tuple[float, ...], level: int) -> float | None:
    return by_storey[min(level, len(by_storey) - 1)] if by_storey else None
