"""What a builder can mend. Every building lists its repairs, whatever its answer."""

from functools import cached_property

from fragility.assessment.answers import Reason
from fragility.assessment.inspection import FallingHazard, Inspection
from fragility.assessment.weighing import Evidence
from fragility.masonry.falling import FallingWall
from fragility.messages import Coded, Message


class Repair(Coded):
    """Each code is that of the wall, the falling hazard or the defect. API clients rely on them."""

    GABLE = (
        "gable",
        Message(
            "The gable wall could fall. Replace it with sheeting, or anchor it to a braced roof."
        ),
    )
    PARAPET = (
        "parapet",
        Message("The parapet could fall. Brace it back to the roof, or replace it with a railing."),
    )
    FRONT_WALL = (
        "front_wall",
        Message(
            "The part-height front walls could fall. Cap them with a concrete band, tied to posts."
        ),
    )
    REAR_WALL = (
        "rear_wall",
        Message(
            "The part-height rear walls could fall. Cap them with a concrete band, tied to posts."
        ),
    )
    MIDDLE_WALL = (
        "middle_wall",
        Message(
            "The part-height middle walls could fall. Cap them with a concrete band, tied to posts."
        ),
    )
    OUTER_WALLS = (
        "outer_walls",
        Message(
            "The masonry walls could fall out of the frame. Tie them to it, or replace them with sheeting."
        ),
    )
    CHIMNEY = "chimney", Message("The chimney could fall. Brace it, or take it down.")
    CLADDING = "cladding", Message("Heavy cladding could fall. Fix it back, or take it down.")
    CANOPY = "canopy", Message("A canopy or sunshade could fall. Tie it back, or take it down.")
    WATER_TANK = (
        "water_tank",
        Message("A water tank could fall. Strap it down, or move it to the ground."),
    )
    OTHER = "other", Message("Something else that is heavy could fall. Secure it, or take it down.")
    LOOSE_CEILING = "loose_ceiling", Message("The ceiling is loose. Fasten it.")
    BOUNDARY_WALL = (
        "boundary_wall",
        Message("The boundary wall is unsound. Rebuild it, or replace it with a fence."),
    )
    BLOCKED_EXIT = "blocked_exit", Message("An exit is blocked. Clear it.")

    @cached_property
    def sentence(self) -> Message:
        return Message(self)


CALCULATED_HAZARDS = {FallingHazard.PARAPET: Repair.PARAPET, FallingHazard.GABLE_WALL: Repair.GABLE}
"""Wherever the shaking is known, their calculation decides in place of the tick."""


def repairs_of(seen: Inspection, falling: tuple[FallingWall, ...] | None) -> tuple[Repair, ...]:
    """`falling` is None where no shaking is known."""
    found: set[str] = {each.wall.part for each in falling or ()} | set(seen.defects)
    for hazard in seen.falling_hazards:
        if falling is None or hazard not in CALCULATED_HAZARDS:
            found.add(CALCULATED_HAZARDS.get(hazard, hazard))
    return tuple(each for each in Repair if each in found) if found else ()


def repairs_evidence(repairs: tuple[Repair, ...]) -> Evidence:
    return Evidence(tuple(Message(Reason.NEEDS_REPAIR, repair=each.sentence) for each in repairs))
