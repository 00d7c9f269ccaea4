"""Each declared question, as the tablet draws and checks it."""

from enum import EnumType
from typing import Any

from django.templatetags.static import static

from fragility.assessment.tags import Tag
from screening.questions.columns import PLACE_COLUMNS
from screening.questions.damage import DAMAGE_QUESTIONS
from screening.questions.kinds import Kind, Shape
from screening.questions.question import About, Question, Section
from screening.questions.record import QUESTIONS, SurveyRecord
from screening.values.coordinates import read_angle

# The school comes from the register.
_OF_THE_SCHOOL = ("school", "census_no", "district")
# Their names are set apart, since a survey has falling hazards and comments of its own.
_OF_DAMAGE = {f"seen_{name}": each for name, each in DAMAGE_QUESTIONS.items()}


def tablet_questions(*, mapped: bool) -> list[dict[str, object]]:
    """As `Question` in static/field/types.d.ts. Under a hazard map, a position bears on safety."""
    return [
        _described(question, mapped)
        for question in QUESTIONS.values()
        if question.name not in _OF_THE_SCHOOL and question.kind.shape is not Shape.WALLS
    ]


def damage_questions() -> list[dict[str, object]]:
    """Those of an inspection after an earthquake. None has an answer until the inspector gives it."""
    return [
        _described(question, mapped=False) | {"name": name, "blank": ""}
        for name, question in _OF_DAMAGE.items()
    ]


def question_labels() -> dict[str, dict[str, str]]:
    """Each question's choices under its name, with the help lines and the sections."""
    asked = QUESTIONS | _OF_DAMAGE
    return {
        **{name: words for name, each in asked.items() if (words := _choices(each.kind))},
        "help": {name: each.help for name, each in asked.items() if each.help},
        "damage": {name: each.label for name, each in DAMAGE_QUESTIONS.items()},
        "placard": {tag: tag.order for tag in Tag},
        "section": {section: section.label for section in Section},
    }


def question_pictures() -> list[str]:
    return sorted({each.picture for each in (QUESTIONS | _OF_DAMAGE).values() if each.picture})


def _choices(kind: Kind) -> dict[str, str]:
    """A stored survey may hold more than a form offers."""
    members: list[Any] = list(kind.member if isinstance(kind.member, EnumType) else kind.choices)
    return {str(each): getattr(each, "label", str(each)) for each in members}


def _described(question: Question, mapped: bool) -> dict[str, object]:
    kind, number = question.kind, question.kind.number
    drawn_as = Shape.NUMBER if kind.shape is Shape.WHOLE else kind.shape
    return {
        "name": question.name,
        "label": question.label,
        "kind": "angle" if kind.read is read_angle else drawn_as,
        "example": question.example,
        "section": question.section,
        "help": question.help,
        "picture": question.picture and static(question.picture),
        "shown_when": dict(question.shown_when),
        "blank": str(getattr(SurveyRecord, question.name, None) or ""),
        "of_site": question.about is About.SITE,
        "repeats": question.repeats,
        "harmless": not question.bears_on_safety or (question.name in PLACE_COLUMNS and not mapped),
        "choices": list(_choices(kind)),
        "offered": kind.choices,
        "checklist": kind.none_seen,
        "unit": question.unit,
        "whole": bool(number and number.whole),
        "least": number.least if number else 0,
        "most": number.most if number else kind.most_letters,
        "joiner": kind.joiner,
        "counts": (kind.counts[0], kind.counts[-1]),
        "by_storey": kind.shape is Shape.NUMBERS and kind.joiner == "/",
    }
