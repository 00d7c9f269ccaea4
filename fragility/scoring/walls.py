"""Infill walls on the long sides of a classroom block."""

from typing import NamedTuple

from fragility.messages import Labelled, Message

# Halfway between a single brick (115 mm) and a double brick (225 mm).
DOUBLE_BRICK_FROM_MM = 170
# Assumed. An opening this wide, as a share of the clear bay, leaves no wall beside the columns.
CAPTIVE_OPENING_SHARE = 0.9


class Opening(Labelled):
    FULL = "FW", Message("Full wall")
    CENTRAL_WINDOW = "CW", Message("Central window")
    QUARTER_OPEN = "QO", Message("Quarter open")
    HALF_OPEN = "HO", Message("Half open")
    THREE_QUARTERS_OPEN = "TO", Message("Three-quarters open")
    NO_WALL = "OPEN", Message("No wall")


class Thickness(Labelled):
    SINGLE_BRICK = "SW", Message("Single brick")
    DOUBLE_BRICK = "DW", Message("Double brick")

    @classmethod
    def from_mm(cls, thickness_mm: float) -> "Thickness":
        return cls.DOUBLE_BRICK if thickness_mm >= DOUBLE_BRICK_FROM_MM else cls.SINGLE_BRICK


PART_HEIGHT = frozenset({Opening.QUARTER_OPEN, Opening.HALF_OPEN, Opening.THREE_QUARTERS_OPEN})


class Wall(NamedTuple):
    """One storey of one long side. Only an open side has no thickness."""

    opening: Opening
    thickness: Thickness | None = None

    @property
    def is_open(self) -> bool:
        return self.opening is Opening.NO_WALL

    @property
    def code(self) -> str:
        return f"{self.opening}-{self.thickness}" if self.thickness else str(self.opening)


_STOREY_NAMES = (Message("Ground floor"), Message("First floor"), Message("Second floor"))


def storey_name(level: int) -> str:
    """Level 0 is the ground floor."""
    return (
        _STOREY_NAMES[level]
        if level < len(_STOREY_NAMES)
        else Message("Floor %(level)s", level=level)
    )
