"""What the screener saw of the building's state and its site."""

from collections.abc import Iterator
from typing import NamedTuple

from fragility.assessment.answers import Reason, Unchecked
from fragility.assessment.weighing import Evidence
from fragility.masonry.block import Masonry
from fragility.masonry.falling import FreeWall
from fragility.messages import Labelled, Message
from fragility.scoring.explanations import Referral
from fragility.scoring.irregularities import Override
from fragility.scoring.p154 import BuildingType, Modifier, Soil

SOFT_SOILS = (Soil.E, Soil.F)
GRAVE_MODIFIERS = (Modifier.SEVERE_VERTICAL, Modifier.PLAN)


class Condition(Labelled):
    EXCELLENT = "excellent", Message("Excellent")
    GOOD = "good", Message("Good")
    FAIR = "fair", Message("Fair")
    POOR = "poor", Message("Poor")
    UNKNOWN = "unknown", Message("Could not tell")


class Defect(Labelled):
    CRACKED_COLUMNS = "cracked_columns", Message("Cracked columns or beams")
    CRACKED_WALLS = "cracked_walls", Message("Cracked walls")
    RUSTED_BARS = "rusted_bars", Message("Rusted bars")
    SETTLEMENT = "settlement", Message("Sinking or leaning")
    SAGGING_ROOF = "sagging_roof", Message("Sagging roof or floor")
    LOOSE_CEILING = "loose_ceiling", Message("Loose ceiling")
    BOUNDARY_WALL = "boundary_wall", Message("Unsound boundary wall")
    BLOCKED_EXIT = "blocked_exit", Message("Blocked exit")


STRUCTURAL_DEFECTS = (
    Defect.CRACKED_COLUMNS,
    Defect.CRACKED_WALLS,
    Defect.RUSTED_BARS,
    Defect.SETTLEMENT,
    Defect.SAGGING_ROOF,
)


class FallingHazard(Labelled):
    """On the building itself."""

    PARAPET = "parapet", Message("Parapet")
    GABLE_WALL = "gable_wall", Message("Gable wall")
    CHIMNEY = "chimney", Message("Chimney")
    CLADDING = "cladding", Message("Heavy cladding")
    CANOPY = "canopy", Message("Canopy or sunshade")
    WATER_TANK = "water_tank", Message("Water tank")
    OTHER = "other", Message("Other")


class Addition(Labelled):
    STOREY = "storey", Message("A storey added on top")
    SUPPORT_REMOVED = "support_removed", Message("A wall or column taken out")
    WING = "wing", Message("Rooms added at the side")


# The frame or walls then carry a load that nobody may have designed them for.
GRAVE_ADDITIONS = (Addition.STOREY, Addition.SUPPORT_REMOVED)


class NotEntered(Labelled):
    LOCKED = "locked", Message("It was locked.")
    REFUSED = "refused", Message("Entry was refused.")
    IN_USE = "in_use", Message("An exam or building work was under way.")
    DANGEROUS = "dangerous", Message("It looked ready to fall.")
    OTHER = "other", Message("Something else was in the way.")


class Inspection(NamedTuple):
    """None stands for a question that nobody answered."""

    condition: Condition | None = None
    soil: Soil | None = None
    referrals: frozenset[Referral] = frozenset()
    """With those that follow from the condition."""
    site_checked: bool = False
    """Someone looked for the site's hazards, whether or not there were any."""
    defects: tuple[Defect, ...] = ()
    danger_now: bool = False
    fema_type: BuildingType | None = None
    p154_modifiers: tuple[Modifier, ...] = ()
    unreadable: tuple[str, ...] = ()
    """The label of each question that bears on safety, and whose answer could not be read."""
    free_walls: tuple[FreeWall, ...] = ()
    """Its parapet and gables, and any masonry in a frame of steel or timber."""
    additions: tuple[Addition, ...] = ()
    inside_seen: bool | None = None
    not_entered: NotEntered | None = None
    falling_hazards: tuple[FallingHazard, ...] = ()
    wall_material: Masonry | None = None
    walls_tied: bool = False
    """A band or ties hold the top of each wall that stops short of a beam."""
    gable_unknown: bool = False
    """It has one storey, its roof may be light, and nobody said whether it has a gable."""
    gable_unchecked: bool = False
    """The same of a taller building under a light roof."""
    is_strengthened: bool = False
    """The survey says that it has jackets or new concrete walls."""
    not_understood: str = ""
    """What the survey says outside any question, if that may bear on safety."""
    server_review: str = ""
    """The state in which a form's server holds it, if that is an objection."""


def inspection_evidence(seen: Inspection) -> Evidence:
    answers = {
        Unchecked.CONDITION: seen.condition,
        Unchecked.SITE_HAZARDS: seen.site_checked,
        Unchecked.SOIL: seen.soil,
        Unchecked.GABLE: not seen.gable_unchecked,
    }
    unchecked = tuple(question for question, answer in answers.items() if not answer)
    return Evidence(tuple(_findings(seen)), unchecked=unchecked)


def overrides_evidence(overrides: tuple[Override, ...]) -> Evidence:
    """An irregularity that the screener insists on counts whether or not the table covers the building."""
    stated = (each.irregularity.label for each in overrides if each.applies)
    return Evidence(
        tuple(Message(Reason.STATED_IRREGULARITY, irregularity=each) for each in stated)
    )


def _findings(seen: Inspection) -> Iterator[Message]:
    if seen.danger_now or seen.not_entered == NotEntered.DANGEROUS:
        yield Message(Reason.PRESENT_DANGER)
    if seen.is_strengthened:
        yield Message(Reason.STRENGTHENING_UNSIGNED)
    for defect in seen.defects:
        if defect in STRUCTURAL_DEFECTS:
            yield Message(Reason.STRUCTURAL_DEFECT, defect=defect.label)
    for addition in seen.additions:
        if addition in GRAVE_ADDITIONS:
            yield Message(Reason.ALTERED, change=addition.label)
    if seen.not_entered or seen.inside_seen is False:
        yield Message(Reason.NOT_ENTERED, why=seen.not_entered.label if seen.not_entered else "")
    if seen.gable_unknown:
        yield Message(Reason.GABLE_UNKNOWN)
    if seen.condition == Condition.UNKNOWN:
        yield Message(Reason.CONDITION_UNKNOWN)
    for referral in Referral:
        if referral in seen.referrals:
            yield Message(Reason.REFERRAL, referral=referral.label)
    if seen.soil in SOFT_SOILS:
        yield Message(Reason.SOFT_SOIL)
    for modifier in seen.p154_modifiers:
        if modifier in GRAVE_MODIFIERS:
            yield Message(Reason.STATED_IRREGULARITY, irregularity=modifier.label)
    for question in seen.unreadable:
        yield Message(Reason.UNREADABLE, question=question)
    if seen.not_understood:
        yield Message(Reason.NOT_UNDERSTOOD, content=seen.not_understood)
    if seen.server_review:
        yield Message(Reason.SERVER_REVIEW, content=seen.server_review)
