"""Reading stored surveys, and converting between a revision and the record that it holds."""

import hashlib
import json
from collections.abc import Collection, Iterator, Sequence
from dataclasses import replace
from functools import lru_cache
from typing import Any
from uuid import UUID

import orjson
from django.db.models import Q, prefetch_related_objects

from fragility.scoring.irregularities import Irregularity, Override
from screening.core.batches import batched
from screening.questions.as_row import Cell, as_row
from screening.questions.changes import BESIDE_THE_STRUCTURE
from screening.questions.kinds import Shape
from screening.questions.record import QUESTIONS, SurveyRecord
from screening.questions.type_plans import plan_record, with_inherited
from screening.register.models import School, Scoped
from screening.surveys.answer_fields import FIELD_OF
from screening.surveys.models import Revision, Survey
from screening.surveys.plan_models import TypePlan
from screening.values.storeys import WALLS
from screening.values.wall_codes import format_walls

BATCH = 1000
_CHOICE_FIELDS = [FIELD_OF[name] for name, q in QUESTIONS.items() if q.kind.shape is Shape.CHOICE]
_STORED_OTHERWISE = {
    name: question.kind
    for name, question in QUESTIONS.items()
    if question.kind.shape in (Shape.CHOICE, Shape.SEVERAL, Shape.NUMBERS, Shape.WALLS)
}
OF_THE_REGISTER = ("school", "census_no", "district")


def revision_fields(record: SurveyRecord) -> dict[str, Any]:
    """The fields of a `Revision` that hold a record's answers."""
    stored = {field: getattr(record, name) for name, field in FIELD_OF.items()}
    for field in _CHOICE_FIELDS:
        stored[field] = str(stored[field] or "")
    for side in WALLS:
        stored[side] = format_walls(stored[side])
    overrides = [[each.irregularity, each.applies, each.reason] for each in record.overrides]
    return stored | {"overrides": overrides, "none_seen": record.none_seen, "unread": record.unread}


def histories_of(surveys: Collection[Survey]) -> dict[UUID, list[Revision]]:
    """Every revision of each, in no order. Most have only the one that is loaded."""
    histories = {survey.pk: [survey.revision] for survey in surveys}
    edited = [survey.pk for survey in surveys if survey.revision_count > 1]
    for revision in Revision.objects.filter(survey__in=edited):
        if revision != histories[revision.survey_id][0]:
            histories[revision.survey_id].append(revision)
    return histories


def record_of(revision: Revision) -> SurveyRecord:
    answers = {name: getattr(revision, field) for name, field in FIELD_OF.items()}
    for name, kind in _STORED_OTHERWISE.items():
        answers[name] = kind.restored(answers[name])
    return SurveyRecord(
        overrides=overrides_of(revision.overrides),
        none_seen=tuple(revision.none_seen),
        unread=revision.unread,
        **answers,
    )


@lru_cache(maxsize=1024)
def record_of_plan(pk: UUID) -> SurveyRecord:
    """A stored version never changes."""
    return plan_record(TypePlan.objects.values_list("answers", flat=True).get(pk=pk))


def built_record_of(revision: Revision) -> SurveyRecord:
    """Its own answers, with those that it inherits from its type plan. Calculations use this."""
    return with_inherited(
        record_of(revision), record_of_plan(revision.plan_id) if revision.plan_id else None
    )


def overrides_of(stored: Sequence[Any]) -> tuple[Override, ...]:
    return tuple(Override(Irregularity(kind), *rest) for kind, *rest in stored)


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
    about_it = {name: cell for name, cell in answers.items() if name not in BESIDE_THE_STRUCTURE}
    return hashlib.sha256(json.dumps(about_it, sort_keys=True).encode()).hexdigest()


def surveys_in_full() -> Scoped[Survey]:
    return Survey.objects.select_related("building", "score", "revision__school__district")


def load_surveys(ids: Collection[UUID]) -> list[Survey]:
    """With all that assessing and listing them will read."""
    surveys = list(surveys_in_full().filter(pk__in=ids))
    load_listed_scores(surveys)
    for survey in surveys:
        survey.score.revision = survey.revision
    return surveys


def load_listed_scores(surveys: Sequence[Survey]) -> None:
    """The approved and the shown. Most are the score that is loaded already."""
    earlier = []
    for survey in surveys:
        if survey.approved_score_id == survey.score_id:
            survey.approved_score = survey.score
        elif survey.approved_score_id:
            earlier.append(survey)
    prefetch_related_objects(earlier, "approved_score__revision__school__district")
    planned = [each for each in surveys if each.unplanned_score_id]
    prefetch_related_objects(planned, "unplanned_score__revision__school__district")
    held = [each for each in surveys if each.shown_score_id not in (None, each.score_id)]
    prefetch_related_objects(held, "shown_score__revision__school__district")


def ids_in_batches(which: Q) -> Iterator[list[UUID]]:
    return batched(
        list(Survey.objects.filter(which).order_by("pk").values_list("pk", flat=True)), BATCH
    )


def batches_of(which: Q) -> Iterator[list[Survey]]:
    return map(load_surveys, ids_in_batches(which))
