"""A database column for each question."""

from typing import Any

from django.db import models

from fragility.scoring.walls import Opening
from screening.database import codes
from screening.questions.kinds import Shape
from screening.questions.question import Question
from screening.questions.record import QUESTIONS
from screening.values.storeys import WALLS

RENAMED = {"building_id": "building_code", "school": "school_name"}
_NEVER_BLANK = ("building_id", "district", "structure", "storeys")
_LONGEST_CODE = 32
_MOST_SMALL = 9999

FIELD_OF = {name: RENAMED.get(name, name) for name in QUESTIONS}


def add_answer_fields(model: type[models.Model]) -> None:
    for name, field_name in FIELD_OF.items():
        model.add_to_class(field_name, _field(QUESTIONS[name]))


def only_an_open_side_has_no_thickness() -> models.Q:
    """A side is stored as its codes from the ground up: OPEN/HO-SW."""
    built = [each.value for each in Opening if each is not Opening.NO_WALL]
    wrong = [
        ("contains", "OPEN-"),
        *(("contains", f"{each}/") for each in built),
        *(("endswith", each) for each in built),
    ]
    return ~models.Q(
        *((f"{side}__{lookup}", text) for side in WALLS for lookup, text in wrong), _connector="OR"
    )


def _field(question: Question) -> "models.Field[Any, Any]":
    kind, optional = question.kind, question.name not in _NEVER_BLANK
    match kind.shape:
        case Shape.TEXT:
            return models.CharField(max_length=kind.most_letters, blank=optional)
        case Shape.PARAGRAPHS | Shape.WALLS:
            return models.TextField(blank=optional)
        case Shape.CHOICE:
            return models.CharField(
                max_length=_LONGEST_CODE, blank=optional, choices=codes(kind.choices)
            )
        case Shape.NUMBER:
            return models.FloatField(null=optional)
        case Shape.WHOLE if kind.number and kind.number.most <= _MOST_SMALL:
            return models.PositiveSmallIntegerField(null=optional)
        case Shape.WHOLE:
            return models.PositiveIntegerField(null=optional)
        case Shape.DATE:
            return models.DateField(null=optional)
        case Shape.YES_NO:
            return models.BooleanField(null=optional)
    return models.JSONField(default=list)
