"""Keeping each survey on the latest version of its type plan."""

from collections.abc import Sequence
from dataclasses import replace
from datetime import datetime
from uuid import UUID

from fragility.assessment.answers import Action
from screening.accounts.models import User
from screening.questions.record import SurveyRecord
from screening.questions.type_plans import inherited_from, with_inherited
from screening.register.models import School
from screening.register.standing import Status
from screening.surveys.models import Cause, Source, Survey
from screening.surveys.records import record_of_plan
from screening.surveys.scorer import Scorer
from screening.surveys.store import restate
from screening.surveys.submissions import Match, content_of


def follow_type_plans(
    surveys: Sequence[Survey],
    scorer: Scorer,
    now: datetime,
    *,
    joining: str = "",
    by: User | None = None,
) -> None:
    """Gives a new revision to each survey whose plan has changed, or that `by` puts in `joining`.

    Call it under the write lock. Like any edit, that revision counts in full once it is approved.
    """
    matches = []
    for survey in surveys:
        old, content = survey.revision, content_of(survey.revision)
        record = replace(content.record, type_plan=joining or old.type_plan)
        plan_id = scorer.plans.match(record).plan_id
        before, after = (record_of_plan(each) if each else None for each in (old.plan_id, plan_id))
        if before == after or survey.building.merged_into_id:
            continue
        repeated = old.based_on if old.source == Source.PLAN and not joining else ()
        # A survey that was returned stays with the screener who must answer.
        author = old.author if survey.building.status == Status.RETURNED else by or old.author
        follow_up = survey.score.follow_up
        if follow_up.finding and _brings_bad_news(record, old.school, before, after, scorer):
            follow_up = follow_up.doubted()
        based_on = [old.pk, *map(UUID, repeated)]
        content = replace(content, record=record)
        matches.append(Match(survey, content, author, Source.PLAN, based_on, follow_up=follow_up))
    restate(matches, scorer, now, Cause.TYPE_PLAN)


def _brings_bad_news(
    own: SurveyRecord,
    school: School,
    before: SurveyRecord | None,
    after: SurveyRecord | None,
    scorer: Scorer,
) -> bool:
    """An engineer may have relied on a value that it inherited, and knew of no new reason."""
    old, new = with_inherited(own, before), with_inherited(own, after)
    if before and any(
        getattr(new, name) != value for name, value in inherited_from(before, own).items()
    ):
        return True
    known, found = (set(scorer.assessed(each, school).assessment.codes) for each in (old, new))
    return any(each.action in (Action.ACT_FIRST, Action.EVALUATE) for each in found - known)
