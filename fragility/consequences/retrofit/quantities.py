"""A building's size in plan, and how much work its repairs take. Both serve a budget, and are no design."""

from collections.abc import Iterable, Iterator
from typing import NamedTuple, Self

from fragility.assessment.repairs import Repair
from fragility.consequences.retrofit.costs import TYPICAL_SPAN_M, Item, Size
from fragility.masonry.block import UNKNOWN
from fragility.masonry.falling import FallingWall
from fragility.scoring.layout import Structure
from fragility.structure.building import SurveyedBuilding

# Assumed, where a masonry block was not measured: three classrooms in a row.
USUAL_LENGTH_M, USUAL_WIDTH_M = 18.0, 6.0
_PRICED_APIECE = {Repair.BOUNDARY_WALL: Item.BOUNDARY_WALL, Repair.BLOCKED_EXIT: Item.EXIT}


class Footprint(NamedTuple):
    length_m: float
    width_m: float
    is_assumed: bool

    @classmethod
    def of(cls, building: SurveyedBuilding) -> Self:
        sizes = building.dimensions
        if building.layout.structure is not Structure.MASONRY:
            side = side_of(building)
            return cls(side.length_mm / 1000, sum(sizes.span_m) or TYPICAL_SPAN_M, side.is_assumed)
        if sizes.plan_m:
            return cls(max(sizes.plan_m), min(sizes.plan_m), False)
        length_m, width_m = (sizes.bays or 0) * (sizes.bay_m or 0), sum(sizes.span_m)
        return cls(length_m or USUAL_LENGTH_M, width_m or USUAL_WIDTH_M, not (length_m and width_m))


def side_of(building: SurveyedBuilding) -> Size:
    sizes = building.dimensions
    return Size.measured(building.layout.storeys, sizes.bays, sizes.bay_m, sizes.storey_height_m)


def repair_work(
    repairs: Iterable[Repair], falling: tuple[FallingWall, ...], footprint: Footprint
) -> dict[Item, float]:
    work: dict[Item, float] = {}
    for repair in repairs:
        heights_m = [each.wall.height_m for each in falling if each.wall.part == repair.value]
        for item, amount in _work_on(repair, heights_m, footprint):
            work[item] = round(work.get(item, 0) + amount, 2)
    return work


def _work_on(
    repair: Repair, heights_m: list[float], footprint: Footprint
) -> Iterator[tuple[Item, float]]:
    """`heights_m` holds one for each storey in which such a wall could fall."""
    length_m, width_m, _ = footprint
    match repair:
        case Repair.FRONT_WALL | Repair.REAR_WALL | Repair.MIDDLE_WALL:
            yield Item.RING_BEAM, length_m * len(heights_m)
        case Repair.GABLE:  # two triangles
            yield Item.LIGHT_GABLE, width_m * max(heights_m, default=UNKNOWN.gable_height_m)
        case Repair.PARAPET:
            yield Item.PARAPET, 2 * (length_m + width_m)
        case Repair.OUTER_WALLS:
            yield Item.RESTRAINT, 2 * (length_m + width_m) * sum(heights_m)
        case Repair.LOOSE_CEILING:
            yield Item.CEILING, length_m * width_m
        case _:
            yield _PRICED_APIECE.get(repair, Item.SECURING), 1
