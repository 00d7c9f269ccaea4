"""What the school method needs to know of a building, and whether it covers it."""

from dataclasses import dataclass
from enum import StrEnum

from fragility.messages import Labelled, Message
from fragility.scoring.explanations import Explanation
from fragility.scoring.walls import Thickness, Wall

COVERED_STOREYS = (2, 3)


class Structure(Labelled):
    RC_FRAME = "rc_frame", Message("Concrete frame")
    MASONRY = "masonry", Message("Masonry")
    STEEL = "steel", Message("Steel")
    TIMBER = "timber", Message("Timber")
    OTHER = "other", Message("Other")


class Roof(Labelled):
    """What covers a building, whether it is a frame or masonry."""

    SHEET = "sheet", Message("Sheeting")
    TILES = "tiles", Message("Tiles")
    SLAB = "slab", Message("Concrete slab")


class Typology(StrEnum):
    T01 = "T01"
    T02 = "T02"


TYPOLOGY_BY_COLUMN_ROWS: dict[int | None, Typology] = {2: Typology.T01, 3: Typology.T02}


def why_frame_is_not_covered(
    structure: Structure, storeys: int, column_rows: int | None
) -> str | None:
    """The part of the scope that can be judged without looking at the walls."""
    if structure is not Structure.RC_FRAME:
        return Message(Explanation.NOT_A_FRAME)
    if storeys not in COVERED_STOREYS:
        return Message(Explanation.OTHER_STOREYS)
    if column_rows not in TYPOLOGY_BY_COLUMN_ROWS:
        return Message(Explanation.OTHER_COLUMN_ROWS)
    return None


@dataclass(frozen=True)
class Layout:
    """Walls run from the ground up. A frame that the method does not cover may leave them out."""

    storeys: int
    column_rows: int | None
    front: tuple[Wall, ...] = ()
    rear: tuple[Wall, ...] = ()
    structure: Structure = Structure.RC_FRAME

    def __post_init__(self) -> None:
        optional = why_frame_is_not_covered(self.structure, self.storeys, self.column_rows)
        for side, walls in (("front", self.front), ("rear", self.rear)):
            if len(walls) != self.storeys and (walls or not optional):
                raise ValueError(f"{len(walls)} {side} walls for {self.storeys} storeys")
            if any(wall.is_open != (wall.thickness is None) for wall in walls):
                raise ValueError(f"every {side} wall needs a thickness, and OPEN takes none")

    @property
    def why_out_of_scope(self) -> str | None:
        if reason := why_frame_is_not_covered(self.structure, self.storeys, self.column_rows):
            return reason
        if all(wall.is_open for wall in self.front[1:] + self.rear[1:]):
            return Message(Explanation.NO_UPPER_WALLS)
        return None

    @property
    def typology(self) -> Typology | None:
        return None if self.why_out_of_scope else TYPOLOGY_BY_COLUMN_ROWS[self.column_rows]

    @property
    def governing_thickness(self) -> Thickness:
        double = any(wall.thickness == Thickness.DOUBLE_BRICK for wall in self.front + self.rear)
        return Thickness.DOUBLE_BRICK if double else Thickness.SINGLE_BRICK
