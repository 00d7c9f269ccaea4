"""What building work costs, in whole units of the currency."""

from collections.abc import Iterable, Mapping
from dataclasses import asdict, dataclass
from functools import cached_property
from typing import Any, NamedTuple, Self

from fragility.messages import Labelled, Message
from fragility.scoring.walls import Opening, Thickness, Wall

# Of a storey's long side. A central window's share is the thesis's; the rest follow their names.
WALLED_PERCENT = {
    Opening.NO_WALL: 0,
    Opening.THREE_QUARTERS_OPEN: 25,
    Opening.HALF_OPEN: 50,
    Opening.QUARTER_OPEN: 75,
    Opening.CENTRAL_WINDOW: 71,
    Opening.FULL: 100,
}
# A central window has a quarter of the side in piers and lintel, above any part-height wall.
_PIERS_PERCENT = 25
# The thesis's typical building.
TYPICAL_BAYS, TYPICAL_BAY_M, TYPICAL_STOREY_M = 9, 3.0, 3.0
TYPICAL_SPAN_M = 7.5


class Item(Labelled):
    """What has a unit cost. Stored costs and API clients rely on these codes."""

    SINGLE_BRICK = "single_brick_m2", Message("Single brick wall, per m²")
    DOUBLE_BRICK = "double_brick_m2", Message("Double brick wall, per m²")
    CUTTING = "cutting_m2", Message("Taking down masonry, per m²")
    SET_UP = "per_building", Message("Design and site set-up, per building")
    GAP = "gap_m", Message("Gap cut beside a column and sealed, per m")
    RESTRAINT = "restraint_m2", Message("Bracing of a freed wall, per m²")
    JACKET = "jacket_m", Message("Column jacket, per m")
    COLUMN_FOOTING = "column_footing", Message("Enlarged footing, per jacketed column")
    CONCRETE_WALL = "concrete_wall_m2", Message("Concrete wall with its ties, per m²")
    WALL_FOOTING = "wall_footing", Message("Footing, per concrete wall")
    RING_BEAM = "ring_beam_m", Message("Ring beam, per m")
    ROOF_TIES = "roof_ties_m2", Message("Roof ties and bracing, per m² of plan")
    LIGHT_GABLE = "light_gable_m2", Message("Gable replaced by sheeting, per m²")
    BUTTRESS = "buttress_m3", Message("Buttress with its footing, per m³")
    MESH_JACKET = "mesh_jacket_m2", Message("Mesh jacket, per m² of each face")
    NEW_BUILDING = "new_building_m2", Message("Demolition and a new building, per m² of floor")
    PARAPET = "parapet_m", Message("Bracing of a parapet, per m")
    SECURING = "securing", Message("Securing or taking down one falling hazard")
    CEILING = "ceiling_m2", Message("Ceiling fixed again, per m²")
    BOUNDARY_WALL = "boundary_wall", Message("One boundary wall made sound")
    EXIT = "exit", Message("One exit cleared")


BRICKWORK = {Thickness.SINGLE_BRICK: Item.SINGLE_BRICK, Thickness.DOUBLE_BRICK: Item.DOUBLE_BRICK}
_SHIPPED_SINGLE_BRICK = 6_000
OTHER_RATES = {
    Item.GAP: 1_500,
    Item.RESTRAINT: 3_000,
    Item.JACKET: 25_000,
    Item.COLUMN_FOOTING: 60_000,
    Item.CONCRETE_WALL: 35_000,
    Item.WALL_FOOTING: 900_000,
    Item.RING_BEAM: 12_000,
    Item.ROOF_TIES: 2_000,
    Item.LIGHT_GABLE: 8_000,
    Item.BUTTRESS: 70_000,
    Item.MESH_JACKET: 5_000,
    Item.NEW_BUILDING: 120_000,
    Item.PARAPET: 6_000,
    Item.SECURING: 100_000,
    Item.CEILING: 2_000,
    Item.BOUNDARY_WALL: 400_000,
    Item.EXIT: 20_000,
}
"""Illustrative. One that nobody has set keeps its proportion to single brick, in any currency."""


@dataclass(frozen=True)
class UnitCosts:
    """The defaults are illustrative: round figures that come from no price list."""

    currency: str = "LKR"
    single_brick_m2: int = _SHIPPED_SINGLE_BRICK
    double_brick_m2: int = 11_000
    cutting_m2: int = 4_000
    per_building: int = 250_000
    illustrative: bool = True
    others: tuple[tuple[str, int], ...] = ()
    """Those of OTHER_RATES that have been set."""

    @classmethod
    def from_dict(cls, flat: Mapping[str, Any]) -> Self:
        others = tuple((item.value, flat[item]) for item in OTHER_RATES if flat.get(item))
        own = {name: value for name, value in flat.items() if name not in OTHER_RATES}
        return cls(**own, others=others)

    def as_dict(self) -> dict[str, Any]:
        flat = asdict(self)
        others = dict(flat.pop("others"))
        return flat | {item.value: others.get(item) for item in OTHER_RATES}

    @cached_property
    def rates(self) -> dict[str, int]:
        scale = self.single_brick_m2 / _SHIPPED_SINGLE_BRICK
        scaled = {str(item): max(round(rate * scale), 1) for item, rate in OTHER_RATES.items()}
        given = self.as_dict()
        return {item.value: given[item] or scaled[item] for item in Item}

    def price(self, quantities: Iterable[tuple[str, float]], *, designed: bool = True) -> int:
        """Work that is `designed` by an engineer also pays for that, and for setting up a site."""
        rates = self.rates
        work = round(sum([rates[item] * amount for item, amount in quantities]))
        return self.per_building * designed + work

    def is_illustrative(self, items: Iterable[str]) -> bool:
        if self.illustrative:
            return True
        return any(item in OTHER_RATES and item not in dict(self.others) for item in items)

    def rate(self, old: Wall, new: Wall) -> int:
        """Hundredths of the currency for each square metre of the side."""
        if old == new:
            return 0
        return sum(percent * self.rates[item] for item, percent in wall_work(old, new))


def wall_work(old: Wall, new: Wall) -> list[tuple[Item, int]]:
    """What is built and what is taken down, each in percent of the side."""
    had, has = WALLED_PERCENT[old.opening], WALLED_PERCENT[new.opening]
    brickwork = BRICKWORK[new.thickness or Thickness.SINGLE_BRICK]
    if old.thickness is not new.thickness:
        # A second leaf would not bond with the first, so the wall is built afresh.
        return [(brickwork, has), (Item.CUTTING, had)]
    built = max(has - had, 0)
    if new.opening is Opening.CENTRAL_WINDOW and old.opening is not Opening.FULL:
        built = max(built, _PIERS_PERCENT)
    return [(brickwork, built), (Item.CUTTING, had + built - has)]


class Size(NamedTuple):
    """The size of one long side of a building."""

    length_mm: int
    heights_mm: tuple[int, ...]
    is_assumed: bool

    @classmethod
    def measured(
        cls, storeys: int, bays: int | None, bay_m: float | None, heights_m: tuple[float, ...]
    ) -> "Size":
        length_m = (bays or TYPICAL_BAYS) * (bay_m or TYPICAL_BAY_M)
        known_m = heights_m or (TYPICAL_STOREY_M,)
        heights_mm = tuple(round(1000 * known_m[n % len(known_m)]) for n in range(storeys))
        return cls(round(1000 * length_m), heights_mm, not (bays and bay_m and heights_m))


def total_cost(storey_rates: tuple[int, ...], size: Size, costs: UnitCosts) -> int:
    """`storey_rates` add the front's rate to the rear's. Rounded up."""
    along = sum(rate * mm for rate, mm in zip(storey_rates, size.heights_mm, strict=True))
    return costs.per_building - (-along * size.length_mm // (100 * 1000 * 1000))
