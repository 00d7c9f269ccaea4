"""Assessing stored surveys again, because a rule has changed or a calculation has finished."""

from collections.abc import Callable, Iterator, Sequence
from operator import attrgetter
from typing import NamedTuple
from uuid import UUID

from django.db.models import Q

from fragility.assessment.calculation import Calculation, supersedes
from fragility.assessment.follow_up import FollowUp
from screening.batches import batched
from screening.bulk.instances import link
from screening.surveys.models import Score, Survey
from screening.surveys.publishing import BATCH, Changes, load_approved_scores
from screening.surveys.revising import latest_scores, many_surveys_in_full, refreshed, show_worst
from screening.surveys.scorer import Scorer


class Finished(NamedTuple):
    revision_id: str
    """The revision that it was asked for. Any other that describes the same building shares it."""
    calculation: Calculation


def reassess(
    survey: Survey,
    scorer: Scorer,
    changes: Changes,
    finished: Sequence[Finished] = (),
    follow_up: Callable[[Score], FollowUp] = attrgetter("follow_up"),
) -> None:
    """Each version that a list can show: the open ones, and the last approved.

    `finished` runs from the oldest. The survey is published if anything changed.
    """
    open_ids, approved = survey.open_revision_ids, survey.approved_score
    scores = {each.revision_id: each for each in (survey.score, *latest_scores(open_ids[1:]))}
    if approved:
        scores.setdefault(approved.revision_id, approved)
    fresh = {
        key: refreshed(
            score, _calculation(score, survey, scorer, finished), scorer, changes, follow_up(score)
        )
        for key, score in scores.items()
    }
    if fresh != scores:
        show_worst(survey, [fresh[key] for key in open_ids])
        if approved:
            link(survey, "approved_score", fresh[approved.revision_id])
        changes.publish(survey)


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
        if applies and (kept is None or supersedes(each.calculation, kept, basis, scorer.limits)):
            kept = each.calculation
    return kept


def ids_in_batches(which: Q) -> Iterator[list[UUID]]:
    return batched(list(Survey.objects.filter(which).values_list("pk", flat=True)), BATCH)


def batches_of(which: Q) -> Iterator[list[Survey]]:
    return map(surveys_to_reassess, ids_in_batches(which))


def surveys_to_reassess(ids: Sequence[UUID]) -> list[Survey]:
    surveys = many_surveys_in_full(ids)
    load_approved_scores(surveys)
    for survey in surveys:
        link(survey.score, "revision", survey.revision)
    return surveys
