"""Between a validated survey record and its stored revision."""

import hashlib
import json
from collections.abc import Collection, Sequence
from dataclasses import fields, replace
from operator import attrgetter, itemgetter
from typing import Any
from uuid import UUID

import orjson

from fragility.scoring.irregularities import Irregularity, Override
from screening.questions.kinds import Shape
from screening.questions.question import Section
from screening.questions.record import QUESTIONS, SurveyRecord
from screening.register.models import School
from screening.sheets.json_rows import Cell, as_row
from screening.surveys.answer_fields import FIELD_OF, RENAMED
from screening.surveys.models import Revision, Survey
from screening.values.storeys import WALLS
from screening.values.wall_codes import format_walls

_BESIDE_THE_STRUCTURE = {"building_id", "district", "latitude", "longitude"} | {
    name
    for name, question in QUESTIONS.items()
    if question.section in (Section.PLACE, Section.NOTES) and not question.bears_on_safety
}
OF_THE_REGISTER = ("school", "census_no", "district")
structural_answers = attrgetter(
    *(
        each.name
        for each in fields(SurveyRecord)
        if each.name not in {*_BESIDE_THE_STRUCTURE, "unread"}
    )
)
_stored_answers_in = itemgetter(*FIELD_OF.values())
_RESTORED = [
    (place, QUESTIONS[name].kind)
    for place, name in enumerate(FIELD_OF)
    if QUESTIONS[name].kind.shape in (Shape.CHOICE, Shape.SEVERAL, Shape.NUMBERS, Shape.WALLS)
]
_CHOICES = {field for name, field in FIELD_OF.items() if QUESTIONS[name].kind.shape is Shape.CHOICE}
_BLANKS_THAT_SAY_SOMETHING = {
    each.name: each.default
    for each in fields(SurveyRecord)
    if each.name in QUESTIONS and each.default != QUESTIONS[each.name].kind.empty
}


def revision_fields(record: SurveyRecord) -> dict[str, Any]:
    """The fields of a `Revision`. Some that are blank may be left out."""
    columns = _BLANKS_THAT_SAY_SOMETHING | vars(record)
    for name in RENAMED.keys() & columns:
        columns[RENAMED[name]] = columns.pop(name)
    for field in _CHOICES.intersection(columns):
        columns[field] = str(columns[field] or "")
    for side in WALLS:
        columns[side] = format_walls(columns.get(side, ()))
    columns["overrides"] = [
        [each.irregularity, each.applies, each.reason] for each in record.overrides
    ]
    return columns


def histories_of(surveys: Collection[Survey]) -> dict[UUID, list[Revision]]:
    """Every revision of each, in no order. Most have only the one that is loaded."""
    histories = {survey.pk: [survey.revision] for survey in surveys}
    edited = [survey.pk for survey in surveys if survey.revision_count > 1]
    for revision in Revision.objects.filter(survey__among=edited):
        if revision != histories[revision.survey_id][0]:
            histories[revision.survey_id].append(revision)
    return histories


def record_of(revision: Revision) -> SurveyRecord:
    answers = list(_stored_answers_in(vars(revision)))
    for place, kind in _RESTORED:
        answers[place] = kind.restored(answers[place])
    record = SurveyRecord.__new__(SurveyRecord)  # matching a hundred keywords is slow
    vars(record).update(
        zip(FIELD_OF, answers, strict=True),
        none_seen=tuple(revision.none_seen),
        unread=revision.unread,
    )
    record.overrides = overrides_of(revision.overrides)
    return record


def overrides_of(stored: Sequence[Any]) -> tuple[Override, ...]:
    return tuple([Override(Irregularity(kind), *rest) for kind, *rest in stored])


def row_of(record: SurveyRecord, school: School) -> dict[str, Cell]:
    """The sheet row, with the school as the register now has it."""
    row = as_row(record)
    place = school.name, school.census_no, school.district.name
    for name, text in zip(OF_THE_REGISTER, place, strict=True):
        if text and name not in record.unread:
            row[name] = text
    return row


def fingerprint_of(
    record: SurveyRecord, school_id: UUID, photos: Sequence[Any], sketch: Sequence[Any]
) -> bytes:
    """Equal for the same survey however it was spelled."""
    row = as_row(record) | {"school": str(school_id), "census_no": "", "district": ""}
    return orjson.dumps([row, dict(record.unread), photos, sketch], option=orjson.OPT_SORT_KEYS)


def structure_of(record: SurveyRecord) -> str:
    """Equal for surveys that say the same of the structure, whoever uses it and whatever it is called."""
    answers = as_row(replace(record, none_seen=()))
    about_it = {name: cell for name, cell in answers.items() if name not in _BESIDE_THE_STRUCTURE}
    return hashlib.sha256(json.dumps(about_it, sort_keys=True).encode()).hexdigest()
