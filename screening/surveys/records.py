"""Between a validated survey record and its stored revision."""

import hashlib
import json
from collections import defaultdict
from collections.abc import Collection, Sequence
from dataclasses import replace
from functools import lru_cache
from itertools import compress
from operator import is_not, itemgetter
from typing import Any
from uuid import UUID

import orjson

from fragility.scoring import walls
from fragility.scoring.irregularities import Irregularity, Override
from screening.bulk.reading import raw_id, raw_rows
from screening.questions.kinds import Shape
from screening.questions.question import Section
from screening.questions.record import QUESTIONS, SurveyRecord
from screening.register.models import School
from screening.sheets.json_rows import Cell, as_row
from screening.surveys.answer_fields import FIELD_OF
from screening.surveys.models import WALL_FIELDS, Revision, Survey, Wall

_BESIDE_THE_STRUCTURE = {"building_id", "district", "latitude", "longitude"} | {
    name
    for name, question in QUESTIONS.items()
    if question.section in (Section.PLACE, Section.NOTES) and not question.bears_on_safety
}
OF_THE_REGISTER = ("school", "census_no", "district")
_answers_in = itemgetter(*FIELD_OF)
_stored_answers_in = itemgetter(*FIELD_OF.values())
_RESTORED = [
    (place, QUESTIONS[name].kind)
    for place, name in enumerate(FIELD_OF)
    if QUESTIONS[name].kind.shape in (Shape.CHOICE, Shape.SEVERAL, Shape.NUMBERS)
]
_FIELDS = list(FIELD_OF.values())
_UNANSWERED = [QUESTIONS[name].kind.empty for name in FIELD_OF]
_CHOICES = {field for name, field in FIELD_OF.items() if QUESTIONS[name].kind.shape is Shape.CHOICE}


def columns_of(record: SurveyRecord) -> dict[str, Any]:
    """The fields of a `Revision` that differ from their defaults."""
    answers = _answers_in(vars(record))
    given = compress(zip(_FIELDS, answers, strict=True), map(is_not, answers, _UNANSWERED))
    columns = dict(given, none_seen=record.none_seen, unread=record.unread)
    for field in _CHOICES.intersection(columns):
        columns[field] = str(columns[field] or "")
    columns["overrides"] = [
        [each.irregularity, each.applies, each.reason] for each in record.overrides
    ]
    return columns


def walls_of(record: SurveyRecord, revision_id: UUID) -> list[dict[str, Any]]:
    """The fields of each `Wall`."""
    return [
        {
            "revision_id": revision_id,
            "side": side,
            "level": level,
            "opening": str(opening),
            "thickness": str(thickness or ""),
        }
        for side, listed in (("front", record.front_walls), ("rear", record.rear_walls))
        for level, (opening, thickness) in enumerate(listed)
    ]


def load_walls(revisions: Collection[Revision]) -> None:
    listed = defaultdict(list)
    stored = Wall.objects.filter(revision__among=[each.pk for each in revisions])
    for row in raw_rows(stored.values_list("revision", *WALL_FIELDS)):
        listed[row[0]].append(row[1:])
    for revision in revisions:
        revision.listed_walls = tuple(listed[raw_id(revision.pk)])


def histories_of(surveys: Collection[Survey]) -> dict[UUID, list[Revision]]:
    """Every revision of each, with its walls, in no order. Most have only the one that is loaded."""
    histories = {survey.pk: [survey.revision] for survey in surveys}
    edited = [survey.pk for survey in surveys if survey.revision_count > 1]
    for revision in Revision.objects.filter(survey__among=edited):
        if revision != histories[revision.survey_id][0]:
            histories[revision.survey_id].append(revision)
    load_walls([each for history in histories.values() for each in history])
    return histories


def record_of(revision: Revision) -> SurveyRecord:
    """See `Revision.listed_walls` when reading many."""
    answers = list(_stored_answers_in(vars(revision)))
    for place, kind in _RESTORED:
        answers[place] = kind.restored(answers[place])
    record = SurveyRecord.__new__(SurveyRecord)  # matching a hundred keywords is slow
    vars(record).update(
        zip(FIELD_OF, answers, strict=True),
        none_seen=tuple(revision.none_seen),
        unread=revision.unread,
    )
    record.front_walls, record.rear_walls = sides_of(revision.listed_walls)
    record.overrides = overrides_of(revision.overrides)
    return record


def overrides_of(stored: Sequence[Any]) -> tuple[Override, ...]:
    return tuple([Override(Irregularity(kind), *rest) for kind, *rest in stored])


@lru_cache(maxsize=4096)
def sides_of(listed: tuple[tuple[int, str, str, str], ...]) -> list[tuple[walls.Wall, ...]]:
    return [
        tuple(
            walls.Wall(walls.Opening(opening), walls.Thickness(thickness) if thickness else None)
            for _, its_side, opening, thickness in sorted(listed)
            if its_side == side
        )
        for side in ("front", "rear")
    ]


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
