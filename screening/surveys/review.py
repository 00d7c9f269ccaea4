"""What a person decides about a survey."""

from collections.abc import Callable, Collection
from dataclasses import dataclass, field
from datetime import datetime
from functools import cache
from itertools import islice
from uuid import UUID

from django.core.exceptions import PermissionDenied
from django.db.models import Max, Q
from django.utils import timezone

from fragility.messages import Message
from screening.accounts.access import require
from screening.accounts.log import entry, log
from screening.accounts.models import LogEntry, User
from screening.register.models import Building
from screening.register.standing import Status
from screening.register.write_lock import Turns, register_write_lock
from screening.surveys.following_plans import follow_type_plans
from screening.surveys.models import Cause, Review, Revision, Score, Survey
from screening.surveys.reassess import current_scores, rescore, save_surveys, show_worst
from screening.surveys.records import load_surveys, surveys_in_full
from screening.surveys.scorer import Scorer
from screening.values.errors import Conflict, Explained

MOST_COMMENT = 2000
CHANGED_MEANWHILE = Message("The survey has changed since you opened it. Look at it again.")
OWN_WORK = Message("Nobody approves their own survey.")
REVIEWERS_ONLY = Message("Only a reviewer or an administrator approves surveys.")
MERGED = Message("It was merged into another record.")
CHOOSE_FIRST = Message("Choose between the versions first.")


@dataclass
class Decided:
    done: list[Building] = field(default_factory=list)
    skipped: list[tuple[Building | None, str]] = field(default_factory=list)


def review_revisions(
    revision_ids: Collection[UUID], decision: Status, comment: str = "", *, by: User
) -> Decided:
    """Decides on exactly the revisions that the reviewer saw, and skips any that cannot be."""
    require(by.can_review)
    if decision is not Status.APPROVED and not comment.strip():
        raise Explained(Message("Write a comment that says why."))
    decided, turns, remaining = Decided(), Turns(), iter(dict.fromkeys(revision_ids))
    while some := list(islice(remaining, turns.size)):
        with turns.lock() as now:
            _decide(some, decision, comment, by, now, decided)
    return decided


def _decide(
    revision_ids: list[UUID],
    decision: Status,
    comment: str,
    by: User,
    now: datetime,
    decided: Decided,
) -> None:
    visible = Survey.objects.visible_to(by).filter(revision__in=revision_ids)
    surveys = load_surveys(list(visible.values_list("pk", flat=True)))
    obstacles = obstacles_to_approval(surveys, by) if decision is Status.APPROVED else {}
    obstacles |= {each.pk: MERGED for each in surveys if each.building.merged_into_id}
    changed, scores, scorer = [], [], cache(Scorer)
    decided.skipped += [(None, CHANGED_MEANWHILE)] * (len(set(revision_ids)) - len(surveys))
    for survey in surveys:
        if survey.pk in obstacles:
            decided.skipped.append((survey.building, obstacles[survey.pk]))
        else:
            decided.done.append(survey.building)
            if survey.building.status != decision or comment:
                survey.building.status = decision.value
                if decision is Status.APPROVED:
                    scores += _lift_second_opinion(survey, scorer)
                if decision is not Status.RETURNED:
                    approved = decision is Status.APPROVED
                    survey.approved_score = survey.score if approved else None
                    survey.shown_score = survey.score
                    survey.unplanned_score = None if approved else survey.unplanned_score
                    scores += rescore(survey, scorer()) if survey.revision.plan_id else []
                changed.append(survey)
    Review.objects.bulk_create(
        Review(
            revision=survey.revision,
            decision=decision.value,
            reviewer=by,
            comment=comment,
            created_at=timezone.now(),
        )
        for survey in changed
    )
    LogEntry.objects.bulk_create(_log_entry(survey, decision, comment, by) for survey in changed)
    save_surveys(changed, now, Cause.APPROVAL, scores)


def _lift_second_opinion(survey: Survey, scorer: Callable[[], Scorer]) -> list[Score]:
    """Only one for which the survey was returned. Any other has yet to be compared with it."""
    second = survey.score.follow_up.second_opinion
    if not (second and second.returned):
        return []
    return rescore(
        survey, scorer(), follow_up=lambda each: each.follow_up._replace(second_opinion=None)
    )


def review_revision(revision_id: UUID, decision: Status, comment: str = "", *, by: User) -> None:
    for _, reason in review_revisions([revision_id], decision, comment, by=by).skipped:
        raise PermissionDenied(reason) if reason is OWN_WORK else Conflict(reason)


def obstacles_to_approval(surveys: Collection[Survey], person: User) -> dict[UUID, str]:
    """Why this person cannot approve each, for those that they cannot."""
    if not person.can_review:
        return {survey.pk: REVIEWERS_ONLY for survey in surveys}
    competing = {survey.pk: CHOOSE_FIRST for survey in surveys if survey.competing_revisions}
    return competing | dict.fromkeys(surveys_worked_on(surveys, person), OWN_WORK)


def flagged_among(revision_ids: Collection[UUID], person: User) -> list[Building]:
    buildings = Building.objects.visible_to(person).filter(survey__revision__in=revision_ids)
    return list(buildings.exclude(doubt_bits=0).select_related("survey").order_by("review_rank"))


def surveys_worked_on(surveys: Collection[Survey], person: User) -> set[UUID]:
    """Any unapproved revision counts, or a colleague's small edit would let its author approve."""
    own = Revision.objects.filter(survey__in=[each.pk for each in surveys], author=person)
    if not own.exists():  # as is usual, and far quicker to ask
        return set()
    approved = Q(survey__revisions__reviews__decision=Status.APPROVED)
    written = own.values_list("pk", "survey", "number").annotate(
        last_approved=Max("survey__revisions__number", filter=approved, default=0)
    )
    current = {survey.revision_id for survey in surveys}
    return {survey for pk, survey, number, last in written if number > last or pk in current}


def _log_entry(survey: Survey, decision: Status, comment: str, by: User) -> LogEntry:
    message = Message(
        "Revision %(number)s: %(decision)s. %(comment)s",
        number=survey.revision.number,
        decision=decision.label,
        comment=comment,
    )
    return entry(by, decision.value, message, survey.building)


def choose_version(survey_id: UUID, chosen: UUID, among: Collection[UUID], *, by: User) -> None:
    """Ends a conflict. `among` are the versions that the person compared; all stay in history."""
    require(by.can_survey)
    with register_write_lock() as now:
        survey = surveys_in_full().get(pk=survey_id)
        require(by.covers(survey.revision.school))
        if (
            set(among) != set(survey.open_revision_ids)
            or chosen not in among
            or not survey.competing_revisions
        ):
            raise Conflict(CHANGED_MEANWHILE)
        scorer = Scorer()
        scores, survey.shown_score = current_scores([chosen], scorer), survey.shown
        show_worst(survey, scores)
        require(by.covers(survey.revision.school))
        survey.building.status = Status.SUBMITTED.value
        save_surveys([survey], now, Cause.CHOICE, scores)
        message = Message("Chose revision %(number)s", number=survey.revision.number)
        log(by, "chosen", message, survey.building)
        # Its plan may have changed while it was set aside.
        follow_type_plans([survey], scorer, now)
