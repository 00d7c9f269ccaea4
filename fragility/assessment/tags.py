"""The tag that an inspection gives a building after an earthquake. See docs/earthquakes.md.

The five conditions follow the manner of ATC-20's rapid evaluation. The rule is this project's own reading.
"""

from collections.abc import Iterable
from typing import NamedTuple

from fragility.messages import Labelled, Message

UNSAFE_FROM_GRADE, RESTRICTED_FROM_GRADE = 4, 3


class Tag(Labelled):
    """The worst first."""

    UNSAFE = "unsafe", Message("Unsafe")
    RESTRICTED = "restricted", Message("Restricted")
    INSPECTED = "inspected", Message("Inspected")

    @property
    def order(self) -> Message:
        """What its placard tells people."""
        return {
            Tag.UNSAFE: Message("Do not enter. Keep away from this building."),
            Tag.RESTRICTED: Message("No classes here. Enter only if you must."),
            Tag.INSPECTED: Message("No dangerous damage was seen. This building can be used."),
        }[self]


class Extent(Labelled):
    NONE = "none", Message("None")
    MODERATE = "moderate", Message("Moderate")
    SEVERE = "severe", Message("Severe")


class Conditions(NamedTuple):
    collapse: Extent
    leaning: Extent
    structural_damage: Extent
    falling_hazards: Extent
    ground_movement: Extent


class Tagged(NamedTuple):
    """The tag that stands on a building, with the date of the latest inspection that gave it."""

    tag: str
    inspection_ids: str
    """Every Unsafe or Restricted one that is not lifted, with spaces between."""
    inspected_on: str

    @property
    def is_adverse(self) -> bool:
        return self.tag != Tag.INSPECTED


def tag_for(seen: Conditions, damage_grade: int | None = None, chosen: Tag | None = None) -> Tag:
    """The tag for what an inspector saw.

    Args:
        seen: The five conditions.
        damage_grade: The EMS-98 grade, from 0 for no damage to 5, if the inspector gave one.
        chosen: The inspector's own choice, which counts only if it is worse.
    """
    grade, of_the_structure = damage_grade or 0, seen._replace(falling_hazards=Extent.NONE)
    applies = {
        Tag.UNSAFE: seen.collapse != Extent.NONE
        or Extent.SEVERE in of_the_structure
        or grade >= UNSAFE_FROM_GRADE,
        Tag.RESTRICTED: set(seen) != {Extent.NONE} or grade >= RESTRICTED_FROM_GRADE,
        Tag.INSPECTED: True,
    }
    return next(tag for tag in Tag if applies[tag] or tag == chosen)


def worst_tag(tags: Iterable[str]) -> Tag | None:
    given = set(tags)
    return next((tag for tag in Tag if tag in given), None)
