"""Assessing stored surveys again, because a rule has changed or a calculation has finished."""

from collections.abc import Callable, Mapping, Sequence
from datetime import datetime
from itertools import chain
from operator import attrgetter
from typing import Any, NamedTuple
from uuid import UUID

from django.utils import timezone

from fragility.assessment.calculation import Calculation, kept_of
from fragility.assessment.weighing import FollowUp
from screening.database.bulk import insert_all
from screening.register.standing import Status
from screening.register.write_lock import NEWEST_FIRST
from screening.surveys.list_rows import priority_of, refresh_list_rows
from screening.surveys.models import Cause, Revision, Score, Survey
from screening.surveys.records import record_of
from screening.surveys.scorer import Scorer


class Finished(NamedTuple):
    revision_id: str
    """The revision that it was asked for. Any other that describes the same building shares it."""
    calculation: Calculation


def reassess(
    surveys: Sequence[Survey],
    scorer: Scorer,
    now: datetime,
    cause: Cause,
    finished: Mapping[UUID, Sequence[Finished]] | None = None,
    follow_up: Callable[[Score], FollowUp] = attrgetter("follow_up"),
) -> list[Survey]:
    """Assesses each version that a list can show, and stores what differs. Call it under the lock.

    `finished` holds each survey's new calculations, the oldest first. Returns the unchanged surveys.
    """
    scorer.look_up(survey.revision for survey in surveys)
    new_scores = {
        survey.pk: rescore(survey, scorer, (finished or {}).get(survey.pk, ()), follow_up)
        for survey in surveys
    }
    changed = [survey for survey in surveys if new_scores[survey.pk]]
    save_surveys(changed, now, cause, [*chain.from_iterable(new_scores.values())])
    return [survey for survey in surveys if not new_scores[survey.pk]]


def rescore(
    survey: Survey,
    scorer: Scorer,
    finished: Sequence[Finished] = (),
    follow_up: Callable[[Score], FollowUp] = attrgetter("follow_up"),
) -> list[Score]:
    """Points the survey at today's scores, and returns those that are new. It stores nothing."""
    open_ids, approved, shown = survey.open_revision_ids, survey.approved_score, survey.shown
    versions = *latest_scores(open_ids[1:]), *survey.listed_scores
    # A plan's signature does not begin to clear a survey that is returned, or that has an edit waiting.
    is_approved = survey.building.status == Status.APPROVED or survey.rests_on_its_plan
    fresh = {
        each.revision_id: _rescored(
            each,
            scorer,
            _calculation(each, survey, scorer, finished),
            follow_up(each),
            is_approved=is_approved,
        )
        for each in versions
    }
    show_worst(survey, [fresh[key] for key in open_ids])
    survey.approved_score = approved and fresh[approved.revision_id]
    survey.unplanned_score = survey.unplanned_score and fresh[survey.unplanned_score.revision_id]
    survey.shown_score = fresh[shown.revision_id]
    return [each for each in fresh.values() if each not in versions]


def save_surveys(
    surveys: Sequence[Survey], now: datetime, cause: Cause, scores: Sequence[Score] = ()
) -> None:
    """Stores the surveys, those of `scores` that are new, and the surveys' rows in the lists."""
    new_scores = [each for each in scores if each.created_at is None]
    today = timezone.now()
    for score in new_scores:
        score.stamp, score.created_at, score.cause = now, today, cause.value
    insert_all(new_scores)
    if surveys:
        refresh_list_rows(surveys, now, cause)


def _calculation(
    score: Score, survey: Survey, scorer: Scorer, finished: Sequence[Finished]
) -> Calculation | None:
    kept = score.calculated
    basis = scorer.basis_in(score.revision) if finished else ""
    for each in finished:
        # The survey may have been edited while the newest one ran. What it found must not be lost.
        overtaken = score is survey.score and each is finished[-1]
        applies = (
            overtaken
            or each.calculation.basis == basis
            or each.revision_id == str(score.revision_id)
        )
        if applies:
            kept = kept_of(kept, each.calculation, basis)
    return kept


def current_scores(revision_ids: Sequence[UUID], scorer: Scorer) -> list[Score]:
    """Each revision's latest score, or an unsaved one if the rules have changed since."""
    return [
        _rescored(score, scorer, score.calculated, score.follow_up)
        for score in latest_scores(revision_ids)
    ]


def score_if_approved(survey: Survey, scorer: Callable[[], Scorer] = Scorer) -> Score:
    """That of its latest revision, with whatever a signature for its type plan would then clear."""
    score = survey.score
    if not survey.revision.plan_id or survey.building.status == Status.APPROVED:
        return score
    return _rescored(score, scorer(), score.calculated, score.follow_up, is_approved=True)


def latest_scores(revision_ids: Sequence[UUID]) -> list[Score]:
    if not revision_ids:  # as for most surveys, and even an empty query is slow to build
        return []
    revisions = Revision.objects.filter(pk__in=revision_ids).select_related("school__district")
    return [revision.scores.order_by(NEWEST_FIRST)[0] for revision in revisions]


def _rescored(
    score: Score,
    scorer: Scorer,
    calculation: Calculation | None,
    follow_up: FollowUp,
    *,
    is_approved: bool = False,
) -> Score:
    """The same score if nothing has changed, and else an unsaved one."""
    revision = score.revision
    assessed = scorer.assessed(
        record_of(revision),
        revision.school,
        calculation,
        follow_up,
        revision.plan_id,
        is_approved=is_approved,
    )
    fresh = scorer.score(revision, assessed, calculation)
    is_same = (fresh.result, fresh.calculation) == (score.result, score.calculation)
    return score if is_same else fresh


def show_worst(survey: Survey, scores: Sequence[Score]) -> None:
    """While versions compete, lists show the most urgent: doubt never reads as safe."""

    def urgency(score: Score) -> Any:
        return priority_of(score.result, None), -score.revision.number

    worst, *others = sorted(scores, key=urgency) if len(scores) > 1 else scores
    survey.revision, survey.score = worst.revision, worst
    survey.competing_revisions = [str(score.revision.pk) for score in others]
