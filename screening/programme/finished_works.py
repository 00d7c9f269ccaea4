"""Finished works enter the survey from the option that was funded, so the calculation shows the gain."""

from dataclasses import replace
from datetime import datetime
from typing import Any

from django.utils import timezone

from fragility.assessment.inspection import FallingHazard
from fragility.consequences.retrofit.masonry_schemes import MEASURES, strengthened
from fragility.consequences.retrofit.remedies import Remedy
from fragility.scoring.walls import Opening
from screening.accounts.models import User
from screening.planning.models import PlanRow
from screening.questions.changes import has_works_beyond_the_table
from screening.questions.masonry_block import block_of
from screening.questions.record import SurveyRecord
from screening.register.standing import Status
from screening.surveys.models import Cause, Review, Revision, Source, Survey
from screening.surveys.records import built_record_of, structure_of
from screening.surveys.scorer import Scorer
from screening.surveys.store import assess_all, write_revisions
from screening.surveys.submissions import Content, Match
from screening.values.wall_codes import read_walls

_ADDED_BY: dict[Remedy, dict[str, int]] = {
    Remedy.GAPS: {"wall_gap": True},
    Remedy.GROUND_JACKETS: {"jacketed_storeys": 1},
    Remedy.ONE_CONCRETE_WALL: {"concrete_walls": 1},
    Remedy.TWO_CONCRETE_WALLS: {"concrete_walls": 2},
}
_OF_MASONRY = ("masonry", "wall_top", "gable_height_m", "panel_length_m")


def enter_works(
    survey: Survey, funded: PlanRow, at_start: Revision, now: datetime, *, by: User
) -> None:
    """Call it under the write lock, once an engineer has signed.

    An answer that has changed since the plan was made is kept, since it says what stands there.
    Plans of the second release did not keep their survey, so `at_start`, the one before the works,
    stands in for it.
    """
    latest, follow_up = survey.revision, survey.score.follow_up
    score_id = funded.facts.get("score_id")
    planned = Revision.objects.get(scores=score_id) if score_id else at_start
    # The works may part it from its type plan, so what it inherited becomes its own.
    before, found = built_record_of(planned), built_record_of(latest)
    changes = {
        name: value
        for name, value in _answers_after(before, funded).items()
        if getattr(found, name) == getattr(before, name)
    }
    record = replace(found, **changes)
    if not follow_up.finding or record == found or record.storeys != before.storeys:
        return
    signed = follow_up._replace(
        finding=follow_up.finding._replace(structure=structure_of(record)),
        works_signed=has_works_beyond_the_table(record),
    )
    content = Content(record, latest.school, (), latest.photos, latest.sketch)
    was_approved = survey.building.status == Status.APPROVED
    match = Match(survey, content, None, Source.WORKS, [latest.pk], follow_up=signed)
    assessments = assess_all([match], Scorer())
    if was_approved:
        survey.building.status, survey.approved_score = Status.APPROVED.value, survey.score
    write_revisions(assessments, now, Cause.WORKS)
    if was_approved:
        Review.objects.create(
            revision=survey.revision,
            decision=Status.APPROVED.value,
            reviewer=by,
            created_at=timezone.now(),
        )


def _answers_after(before: SurveyRecord, funded: PlanRow) -> dict[str, Any]:
    option, answers = funded.facts["option"], dict[str, Any]()
    remedies = [Remedy(each) for each in option["remedies"]]
    if Remedy.REPLACEMENT in remedies:
        return {}
    if block := block_of(before):
        done = strengthened(block.typical, *(each for each in MEASURES if each in remedies))
        old = block.typical
        answers = {
            name: getattr(done, name)
            for name in _OF_MASONRY
            if getattr(done, name) != getattr(old, name)
        }
        if done.wall_mm != old.wall_mm:
            answers["wall_mm"] = (done.wall_mm,)
        if Remedy.LIGHT_GABLE in remedies:
            hazards = before.falling_hazards
            answers["falling_hazards"] = tuple(
                each for each in hazards if each is not FallingHazard.GABLE_WALL
            )
        return answers
    # Plans of the second release kept only the long walls.
    walls = funded.facts.get("walls_after") or {
        name: option[name] for name in ("front_walls", "rear_walls")
    }
    for name, value in walls.items():
        if name.endswith("_walls"):
            answers[name] = read_walls(value) if value else ()
        elif name == "middle_wall":
            answers[name] = value and Opening(value)
        elif name != "wall_gap":
            answers[name] = value if name == "cross_wall_mm" else tuple(value or ())
    for remedy in remedies:
        answers |= _ADDED_BY.get(remedy, {})
    if Remedy.JACKETS in remedies:
        answers["jacketed_storeys"] = before.storeys
    return answers
