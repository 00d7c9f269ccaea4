"""What an inspector records of a building after an earthquake."""

import re
from dataclasses import dataclass
from datetime import date
from typing import Any

from fragility.assessment.tags import Conditions, Extent, Tag, tag_for
from fragility.messages import Labelled, Message
from fragility.scoring.ems98 import Grade
from screening.questions.kinds import choice, long_text, several
from screening.questions.question import Section, ask, questions_of
from screening.questions.record import QUESTIONS
from screening.values.text import one_of

MOST_COMMENTS = 2000
_EXTENT = choice(Extent, {Extent.NONE: "no,nil,minor/none,none/minor"})
_TAG = choice(
    Tag, {Tag.UNSAFE: "red", Tag.RESTRICTED: "yellow,restricted use", Tag.INSPECTED: "green"}
)
_GRADE_BY_NUMBER = one_of(
    {str(number): f"{each},{each.label}" for number, each in enumerate(Grade)}
)


class Part(Labelled):
    """Of a building, to keep clear of."""

    ENTRANCES = "entrances", Message("Entrances")
    CORRIDORS = "corridors", Message("Verandas and corridors")
    STAIRS = "stairs", Message("Stairs")
    UPPER_FLOORS = "upper_floors", Message("Upper floors")
    DAMAGED_ROOMS = "damaged_rooms", Message("Damaged rooms")
    BESIDE_WALLS = "beside_walls", Message("The ground beside its walls")


def read_grade(text: str) -> Grade:
    return Grade(f"D{_GRADE_BY_NUMBER(re.sub(r'(?i)^(dg|grade|g) ?', '', text))}")


def _condition(name: str, label: str, how_to_tell: str, aliases: str = "") -> Any:
    picture = f"img/questions/damage_{name}.svg"
    return ask(
        label, _EXTENT, Section.HAZARDS, "none", help=how_to_tell, picture=picture, aliases=aliases
    )


def _as_in_a_survey(name: str) -> Any:
    asked = QUESTIONS[name]
    return ask(asked.label, asked.kind, asked.section, asked.example, aliases=asked.aliases)


@dataclass(frozen=True, kw_only=True)
class DamageSeen:
    collapse: Extent = _condition(
        "collapse",
        Message("Collapse"),
        Message(
            "Moderate: part of a wall, floor or roof has fallen. Severe: a storey or the whole building has."
        ),
    )
    leaning: Extent = _condition(
        "leaning",
        Message("Leaning"),
        Message(
            "Moderate: a plumb line shows that a wall or column leans. Severe: you can see it by eye."
        ),
    )
    structural_damage: Extent = _condition(
        "structural_damage",
        Message("Structural damage"),
        Message(
            "Moderate: open cracks in columns, beams or bearing walls. "
            "Severe: crushing, bent bars or walls that have parted."
        ),
    )
    falling_hazards: Extent = _condition(
        "falling_hazards",
        Message("Falling hazards"),
        Message(
            "Moderate: tiles, ceilings or plaster are loose. Severe: a gable, parapet or wall is about to fall."
        ),
    )
    ground_movement: Extent = _condition(
        "ground_movement",
        Message("Ground movement"),
        Message(
            "Moderate: the ground nearby has cracked or settled. "
            "Severe: it has moved under the building, or a slope threatens it."
        ),
    )
    damage_grade: Grade | None = ask(
        Message("Damage grade (EMS-98)"),
        choice(Grade, read=read_grade),
        Section.HAZARDS,
        "2",
        aliases="damage grade,grade,ems-98 grade,ems grade",
    )
    tag: Tag | None = ask(
        Message("A worse tag, if you judge so"),
        _TAG,
        Section.HAZARDS,
        "unsafe",
        aliases="placard,tag colour,tag color",
    )
    keep_clear: tuple[Part, ...] = ask(
        Message("Keep clear of"), several(Part), Section.HAZARDS, "stairs"
    )
    comments: str = ask(
        Message("Comments"),
        long_text(MOST_COMMENTS),
        Section.NOTES,
        "A crack runs up the stairs",
        aliases="notes,remarks",
    )
    inspected_on: date | None = ask(
        Message("Date of inspection"),
        QUESTIONS["surveyed_on"].kind,
        Section.PLACE,
        "2026-03-25",
        aliases="date,inspection date",
    )
    building_name: str = _as_in_a_survey("building_name")
    pupils: int | None = _as_in_a_survey("pupils")
    school_buildings: int | None = _as_in_a_survey("school_buildings")

    @property
    def conditions(self) -> Conditions:
        return Conditions(*(getattr(self, name) for name in Conditions._fields))

    @property
    def grade_number(self) -> int | None:
        return list(Grade).index(self.damage_grade) if self.damage_grade else None

    @property
    def earned_tag(self) -> Tag:
        return tag_for(self.conditions, self.grade_number, self.tag)


DAMAGE_QUESTIONS = {question.name: question for question in questions_of(DamageSeen)}
