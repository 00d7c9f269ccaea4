"""The one way in which a survey is stored, whether a tablet, a sheet or an API client sent it."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from datetime import datetime
from typing import NamedTuple
from uuid import UUID

from django.utils import timezone

from fragility.messages import Message, pack
from screening.accounts.access import require
from screening.accounts.log import log
from screening.accounts.models import User
from screening.database import uuid7
from screening.database.bulk import insert_all, save_all
from screening.register.directory import SchoolDirectory
from screening.register.models import School
from screening.register.near_names import NearNames
from screening.register.standing import Status
from screening.register.write_lock import register_write_lock
from screening.surveys.list_rows import priority_of
from screening.surveys.matching.by_code import SheetMatcher
from screening.surveys.matching.by_id import match_by_id
from screening.surveys.models import MOST_SECONDS, Cause, Review, Revision, Score, Source
from screening.surveys.reassess import current_scores, save_surveys, show_worst
from screening.surveys.records import revision_fields
from screening.surveys.scorer import KeptScorer, Scorer
from screening.surveys.standing import follow_up_after_edit
from screening.surveys.submissions import Match, Outcome, Receipt, Refusal, Submission
from screening.values.errors import Problem


class Lookups:
    """What matching remembers from one chunk of a long sheet to the next."""

    def __init__(self) -> None:
        self.scorer, self.near_names = KeptScorer(), NearNames()
        self.taken: set[UUID] = set()


class Stored(NamedTuple):
    receipts: list[Receipt]
    refusals: list[Refusal]
    """Of a sheet's rows. The fault of any other submission is raised, and nothing is stored."""


class Assessments(NamedTuple):
    """Unsaved."""

    receipts: list[Receipt]
    scores: list[Score]
    school_counts: dict[UUID, int]


def store_surveys(
    submissions: Sequence[Submission], *, by: User | None, lookups: Lookups | None = None
) -> Stored:
    """`by` is None only for the server's own command, which covers the whole country."""
    lookups = lookups or Lookups()
    with register_write_lock() as now:
        scorer, schools = lookups.scorer.current(), SchoolDirectory(lookups.near_names)
        matches, refusals = match_to_register(submissions, schools, scorer, lookups.taken, by=by)
        assessments = assess_all(matches, scorer)
        schools.save(now)
        write_revisions(assessments, now, Cause.SURVEY)
        save_all(list({each.seen.pk: each.seen for each in matches if each.seen}.values()))
        _log_submissions(assessments.receipts, by)
    return Stored(assessments.receipts, refusals)


def preview_surveys(
    submissions: Sequence[Submission],
    schools: SchoolDirectory,
    *,
    by: User | None,
    lookups: Lookups,
) -> Stored:
    """What `store_surveys` would answer. `schools` keeps those that earlier chunks would add."""
    scorer = lookups.scorer.current()
    matches, refusals = match_to_register(submissions, schools, scorer, lookups.taken, by=by)
    return Stored(assess_all(matches, scorer).receipts, refusals)


def match_to_register(
    submissions: Sequence[Submission],
    schools: SchoolDirectory,
    scorer: Scorer,
    taken: set[UUID],
    *,
    by: User | None,
) -> tuple[list[Match], list[Refusal]]:
    """Finds each one's school and survey, and whether it is an edit, a retry or a conflict."""
    require(by is None or by.can_survey)
    scorer.look_up(each.row.record for each in submissions)
    if by and any(each.source is not Source.SHEET for each in submissions):
        return [match_by_id(each, schools, by=by) for each in submissions], []
    matcher = SheetMatcher(submissions, schools, scorer, taken, by)
    return matcher.matches, matcher.refusals


def assess_all(matches: Sequence[Match], scorer: Scorer) -> Assessments:
    """Makes each match's revision and score, and points its survey at its most urgent version."""
    made = Assessments([], [], _school_counts(matches))
    now = timezone.now()
    open_scores: dict[UUID, list[Score]] = {}
    for given in matches:
        plan_id, doubts = scorer.plans.match(given.content.record)
        match = _with_plan_warnings(given, doubts)
        survey, content = match.survey, match.content
        calculation = survey.carried[0]
        follow_up = match.follow_up or follow_up_after_edit(survey, content.record)
        if survey.revision_count and scorer.plans.condemns_anew(survey.revision.plan_id, plan_id):
            follow_up = follow_up.under_a_condemned_plan()
        is_approved = bool(plan_id) and survey.rests_on_its_plan
        assessed = scorer.assessed(
            content.record, content.school, calculation, follow_up, plan_id, is_approved=is_approved
        )
        if match.changes_nothing:
            made.receipts.append(Receipt(match, Outcome.UNCHANGED, assessed, match.repeats))
            continue
        is_new = not survey.revision_count
        if not is_new:
            survey.shown_score = survey.shown
        unplanned = None
        if plan_id and not (survey.approved_score_id or match.is_overtaken):
            # Its own answers are kept as a revision too, so that each has its own calculation.
            alone = match._replace(source=Source.PLAN, based_on=(), revision_id=None)
            own = scorer.assessed(content.record, content.school, calculation, follow_up)
            made.scores.append(
                unplanned := scorer.score(_next_revision(alone, now), own, calculation)
            )
        score = scorer.score(_next_revision(match, now, plan_id), assessed, calculation)
        made.scores.append(score)
        if match.is_overtaken:
            made.receipts.append(Receipt(match, Outcome.UNCHANGED, assessed, score.revision))
            continue
        if survey.pk not in open_scores:
            open_ids = [] if is_new else survey.open_revision_ids
            rivals = current_scores([pk for pk in open_ids if pk not in match.based_on], scorer)
            open_scores[survey.pk] = rivals
            made.scores.extend(rivals)
        others = [each for each in open_scores[survey.pk] if not _replaces(match, each.revision)]
        still_open = filter(None, [unplanned, survey.unplanned_score if others else None])
        survey.unplanned_score = min(
            still_open, key=lambda each: priority_of(each.result, None), default=None
        )
        open_scores[survey.pk] = [*others, score]
        show_worst(survey, open_scores[survey.pk])
        survey.building.status = Status.SUBMITTED.value
        edit = Outcome.CONFLICT if survey.competing_revisions else Outcome.REVISED
        outcome = Outcome.CREATED if is_new else edit
        made.receipts.append(Receipt(match, outcome, assessed, score.revision))
    return made


def write_revisions(made: Assessments, now: datetime, cause: Cause) -> None:
    """Stores the history, and then refreshes the lists."""
    changed = [each for each in made.receipts if not each.match.changes_nothing]
    insert_all([*{each.revision: None for each in made.scores if each.revision._state.adding}])
    by_count = defaultdict(list)
    for school_id, count in made.school_counts.items():
        by_count[count].append(school_id)
    # A survey can only raise a school's count, since a lower one could hide a building.
    for count, ids in by_count.items():
        lower = School.objects.filter(pk__in=ids).exclude(buildings_expected__gte=count)
        lower.update(buildings_expected=count, changed_at=now)
    surveys = {each.match.survey.pk: each.match.survey for each in changed}
    save_surveys(list(surveys.values()), now, cause, made.scores)


def _with_plan_warnings(match: Match, doubts: Sequence[Problem]) -> Match:
    if not match.content.record.type_plan:
        return match
    others = (each for each in match.content.warnings if each.column != "type_plan")
    return match._replace(content=replace(match.content, warnings=(*others, *doubts)))


def _replaces(match: Match, revision: Revision) -> bool:
    """A revision made for a type plan repeats the one before it, so an edit of that replaces it too.

    An edit that does not name the plan competes with it instead.
    """
    is_same_plan = revision.type_plan.upper() == match.content.record.type_plan.upper()
    repeated = revision.based_on if revision.source == Source.PLAN and is_same_plan else ()
    return bool({revision.pk, *map(UUID, repeated)} & set(match.based_on))


def _next_revision(match: Match, now: datetime, plan_id: UUID | None = None) -> Revision:
    content = match.content
    match.survey.revision_count += 1
    return Revision(
        id=match.revision_id or uuid7(),
        survey=match.survey,
        number=match.survey.revision_count,
        based_on=list(map(str, match.based_on)),
        author=match.author,
        source=match.source.value,
        created_at=now,
        school=content.school,
        plan_id=plan_id,
        warnings=[[column, pack(message)] for column, message in content.warnings],
        photos=list(content.photos),
        sketch=list(content.sketch),
        seconds_taken=_seconds_in_all(match),
        **revision_fields(content.record),
    )


def _seconds_in_all(match: Match) -> int | None:
    """An edit is quick by nature, so its time is added to what went before."""
    if not match.survey.score_id:
        return match.seconds_taken
    before = match.survey.revision.seconds_taken
    return None if before is None else min(before + (match.seconds_taken or 0), MOST_SECONDS)


def restate(matches: Sequence[Match], scorer: Scorer, now: datetime, cause: Cause) -> None:
    """Stores revisions that no screener made. A return or a withdrawal still holds for them."""
    held = [
        (survey, survey.building.status, survey.revision.reviews.order_by("pk").last())
        for survey in (each.survey for each in matches)
        if survey.building.status in (Status.RETURNED, Status.WITHDRAWN)
    ]
    assessments, reviews = assess_all(matches, scorer), []
    for survey, status, review in held:
        survey.building.status = status
        if review:
            review.pk, review.revision = None, survey.revision
            reviews.append(review)
    write_revisions(assessments, now, cause)
    Review.objects.bulk_create(reviews)


def _school_counts(matches: Sequence[Match]) -> dict[UUID, int]:
    """How many buildings each school has, by the surveys that say so anew."""
    counts: dict[UUID, int] = {}
    for match in matches:
        school_id, count = match.content.school.pk, match.content.record.school_buildings
        before = match.survey.revision if match.survey.revision_count else None
        # An edit sends the old count again, which must not undo a reviewer's correction.
        is_old = before and (before.school_id, before.school_buildings) == (school_id, count)
        if count and not is_old and not match.changes_nothing:
            counts[school_id] = max(count, counts.get(school_id, 0))
    return counts


def _log_submissions(receipts: Sequence[Receipt], by: User | None) -> None:
    """A sheet has one entry for the whole file, which its import makes."""
    for match, _, _, revision in receipts:
        if revision and not match.changes_nothing and match.source is not Source.SHEET:
            building = match.survey.building
            log(
                by,
                "submitted",
                Message("Submitted revision %(number)s", number=revision.number),
                building,
            )
            if match.author != by:
                message = Message("Sent it for %(name)s, who has left", name=str(match.author))
                log(by, "rescued", message, building)
