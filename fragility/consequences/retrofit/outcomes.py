"""What a scheme of works would achieve. It holds no price, so that it outlives a change of costs."""

from collections.abc import Sequence
from typing import Any, NamedTuple, Self

from fragility.assessment.answers import Action
from fragility.consequences.retrofit.remedies import Remedy
from fragility.messages import Packed

VERSION = "options-4"
"""Raise it with any change to the schemes, their judging or `Outcome`: kept studies are made again."""


class Walls(NamedTuple):
    """In a survey sheet's columns, so that the building can be scored again as it would be."""

    front_walls: str
    rear_walls: str
    front_opening_m: Sequence[float] | None
    rear_opening_m: Sequence[float] | None
    middle_wall: str | None
    wall_gap: bool
    end_wall_count: Sequence[float] | None = None
    cross_wall_count: Sequence[float] | None = None
    cross_wall_mm: float | None = None


class Outcome(NamedTuple):
    """What one scheme would achieve, and the work that it takes. Its fields are plain JSON."""

    remedies: Sequence[str]
    quantities: Sequence[tuple[str, float]]
    action: str
    reasons: Sequence[tuple[str, Packed]]
    """What screening would still find: each a code and a sentence."""
    collapse_probability: float
    collapse_probability_from: str
    shear_before_yield: bool
    cure: bool
    """Its chance of collapse is within the cut-off, no weak point is left, and it is no longer not safe."""
    walls: Walls
    score: float | None
    """This and the next three are the school table's, which sees only the walls."""
    verdict: str
    table_reaches_cut_off: bool
    zone_decides: bool

    @property
    def assessment(self) -> str:
        return Action(self.action).answer

    @property
    def only_repairs(self) -> bool:
        return list(self.remedies) == [Remedy.REPAIRS]

    @classmethod
    def from_json(cls, fields: Sequence[Any]) -> Self:
        read = list(fields)
        read[_WALLS_PLACE] = Walls(*read[_WALLS_PLACE])
        return cls(*read)


_WALLS_PLACE = Outcome._fields.index("walls")


class Study(NamedTuple):
    """The outcomes of one building's retrofit schemes."""

    outcomes: Sequence[Outcome] = ()
    """Of the schemes that lower its chance of collapse."""
    replacement: Outcome | None = None
    repairs: Outcome | None = None
    """Of its repairs alone. Every scheme includes those that it leaves to be made."""
    size_assumed: bool = False
    overrides_dropped: bool = False
    of_masonry: bool = False

    @classmethod
    def from_json(cls, fields: Sequence[Any]) -> Self:
        outcomes, replacement, repairs, *flags = fields
        anew, mended = (each and Outcome.from_json(each) for each in (replacement, repairs))
        return cls([*map(Outcome.from_json, outcomes)], anew, mended, *flags)
