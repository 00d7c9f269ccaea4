"""Receiving a second screening, and settling one that is worse than the survey."""

from dataclasses import replace
from datetime import datetime
from typing import Any, NamedTuple
from uuid import UUID

from django.core.exceptions import PermissionDenied
from django.db.models import Q, QuerySet
from django.http import Http404
from django.shortcuts import get_object_or_404

from fragility.assessment.answers import Reason
from fragility.assessment.assessor import Assessed
from fragility.assessment.type_plans import FAULTS_SEEN
from fragility.assessment.weighing import SecondOpinion
from fragility.messages import Message
from screening.accounts.access import require
from screening.accounts.log import log
from screening.accounts.models import Role, User
from screening.quality.comparing import (
    by_screening,
    completed_from,
    direction_of,
    questions_agreed,
    under_its_plan,
)
from screening.quality.drawing import people_who_worked_on
from screening.quality.models import (
    Assignment,
    Direction,
    Ruling,
    SecondScreening,
    Settlement,
    Stage,
)
from screening.questions.as_row import as_row
from screening.questions.record import SurveyRecord
from screening.register.lookup import areas_abroad
from screening.register.standing import Status
from screening.register.write_lock import register_write_lock
from screening.sheets.json_rows import read_json_row
from screening.surveys.matching.by_id import author_of
from screening.surveys.models import Cause, Photo, Review, Revision, Score, Source, Survey
from screening.surveys.photos import store_photo
from screening.surveys.reassess import reassess
from screening.surveys.records import OF_THE_REGISTER, load_surveys, record_of, revision_fields
from screening.surveys.review import (
    CHANGED_MEANWHILE,
    CHOOSE_FIRST,
    review_revision,
    surveys_worked_on,
)
from screening.surveys.scorer import Scorer, packed
from screening.surveys.store import assess_all, write_revisions
from screening.surveys.submissions import OUTSIDE_AREA, Content, Match, Submission
from screening.values.errors import Conflict, Explained

OWN_SCREENING = Message("A reviewer who made neither of the two screenings must settle this.")
_WHICH_BUILDING = ("building_id", *OF_THE_REGISTER)


class Received(NamedTuple):
    screening: SecondScreening
    is_new: bool


def receive(assignment_id: UUID, submission: Submission, *, by: User) -> Received:
    """Safe to repeat. It never replaces the survey.

    One that comes after a reassignment, or that corrects an earlier one, is kept and weighed too,
    since it may report a danger. It does not count towards agreement.
    """
    author = author_of(submission, by)
    require(by.can_survey)
    assignment = get_object_or_404(Assignment, pk=assignment_id, screener=author)
    scorer = Scorer()
    if not by.covers((survey := _survey_of(assignment)).building.school):
        raise PermissionDenied(OUTSIDE_AREA)
    record = _at_the_place_of(survey, submission.row.record)
    said = {
        "row": as_row(record),
        "photos": list(submission.photos or ()),
        "sketch": list(submission.sketch or ()),
    }
    if same := _already_sent(assignment, said):
        return Received(same, False)
    # The scorer remembers these calculations, so the lock is not held while they are made.
    _Opinions.of(survey, record, scorer)
    with register_write_lock() as now:
        if same := _already_sent(assignment, said):
            return Received(same, False)
        assignment.refresh_from_db()
        survey = _survey_of(assignment)
        opinions = _Opinions.of(survey, record, scorer)
        is_blind = assignment.stage == Stage.OPEN and _was_hidden(survey, author)
        if hasattr(assignment, "screening"):
            assignment = Assignment(screener=author)
        assignment.building = survey.building
        assignment.stage = (Stage.DISPUTED if opinions.casts_doubt else Stage.DONE).value
        assignment.save()
        screening = SecondScreening.objects.create(
            assignment=assignment,
            seconds_taken=submission.seconds_taken,
            is_blind=is_blind,
            dangerous=Reason.PRESENT_DANGER in opinions.second.assessment.codes,
            first=survey.revision,
            first_screener=_screener_of(survey),
            direction=direction_of(opinions.first, opinions.second).value,
            questions=questions_agreed(record_of(survey.revision), record),
            **said,
            **_answer("first", opinions.first),
            **_answer("second", opinions.second),
        )
        if opinions.casts_doubt:
            _carry_disputes(survey.pk, now)
        message = Message(
            "Sent a second screening: %(answer)s", answer=opinions.second.assessment.action.label
        )
        log(by, "second_screened", message, survey.building)
    return Received(screening, True)


def receive_photo(
    assignment_id: UUID, sha256: str, content: bytes, *, by: User
) -> tuple[Photo, bool]:
    """It is kept with the building's other photos, though no revision lists it."""
    assignment = get_object_or_404(Assignment.objects.in_area_of(by), pk=assignment_id)
    if not (by.can_review or by == assignment.screener):
        raise Http404
    listed = [photo["sha256"] for each in _sent_under(assignment) for photo in each.photos]
    return store_photo(_survey_of(assignment), sha256, content, by=by, also_listed=listed)


def settle(assignment: Assignment, ruling: Ruling, seen: UUID, comment: str, *, by: User) -> None:
    """Safe to repeat. `seen` is the revision of the survey that the reviewer had before them."""
    require(by.can_review and by.covers(assignment.building.school))
    if not comment.strip():
        raise Explained(Message("Write a comment that says why."))
    said = {"assignment": assignment, "ruling": ruling.value, "reviewer": by, "comment": comment}
    with register_write_lock() as now:
        if Settlement.objects.filter(**said).exists():
            return
        assignment.refresh_from_db()
        survey = _survey_of(assignment)
        if obstacle := obstacle_to_settling(assignment, survey, by):
            raise PermissionDenied(obstacle) if obstacle is OWN_SCREENING else Conflict(obstacle)
        if survey.revision_id != seen:
            raise Conflict(CHANGED_MEANWHILE)
        if ruling is Ruling.TAKE_SECOND:
            # Without the approval, the official list would go back to the answer that was set aside.
            taken = _revise(survey, assignment.screening, now)
            review_revision(taken, Status.APPROVED, comment, by=by)
        elif ruling is Ruling.RETURN:
            review_revision(seen, Status.RETURNED, comment, by=by)
        Settlement.objects.create(**said, last_review=_reviews_of(survey.pk).last())
        assignment.stage = Stage.SETTLED.value
        assignment.save()
        _carry_disputes(survey.pk, now)
        message = Message(
            "Settled a second screening: %(ruling)s. %(comment)s",
            ruling=ruling.label,
            comment=comment,
        )
        log(by, "second_settled", message, survey.building)


def obstacle_to_settling(assignment: Assignment, survey: Survey, person: User) -> str:
    if assignment.stage != Stage.DISPUTED:
        return Message("This second screening has nothing left to settle.")
    screeners = assignment.screener_id, assignment.screening.first_screener_id
    if person.pk in screeners or surveys_worked_on([survey], person):
        return OWN_SCREENING
    if survey.building.is_withdrawn:
        return Message("This survey is withdrawn, and no list counts it.")
    return CHOOSE_FIRST if survey.competing_revisions else ""


def record_sent(screening: SecondScreening) -> SurveyRecord:
    return read_json_row(screening.row, areas_abroad()).record


def as_revision(record: SurveyRecord, beside: Revision, **more: Any) -> Revision:
    """Never saved. It lets a second screening be assessed and shown as a survey is."""
    return Revision(school=beside.school, **revision_fields(record), **more)


class _Opinions(NamedTuple):
    first: Assessed
    second: Assessed
    casts_doubt: bool
    """The second is worse than some version that a list can show."""

    @classmethod
    def of(cls, survey: Survey, record: SurveyRecord, scorer: Scorer) -> "_Opinions":
        latest = survey.revision
        record = replace(completed_from(record_of(latest), record), type_plan=latest.type_plan)
        again = as_revision(record, latest, plan_id=scorer.plans.match(record).plan_id)
        second = by_screening(again, survey.score.calculated, scorer)
        listed = {
            each: by_screening(each.revision, each.calculated, scorer)
            for each in survey.listed_scores
        }
        casts_doubt = any(
            _is_news(second, first, score) or _loses_its_plan(again, score, scorer)
            for score, first in listed.items()
        )
        return cls(listed[survey.score], second, casts_doubt)


def _is_news(second: Assessed, first: Assessed, listed: Score) -> bool:
    """An engineer's Safe answers only what the first survey said, and never a danger seen today."""
    # A fault that only the second screener saw must be known before anyone signs for its plan.
    unseen = FAULTS_SEEN & set(second.assessment.codes) - set(first.assessment.codes)
    if unseen or direction_of(first, second) is Direction.WORSE:
        return True
    answered = set(first.assessment.codes) - {Reason.PRESENT_DANGER}
    finding = listed.follow_up.finding_in_force
    return bool(finding and not finding.is_adverse and set(second.assessment.codes) - answered)


def _loses_its_plan(second: Revision, listed: Score, scorer: Scorer) -> bool:
    """A signature for a type plan may clear the survey, and not what the second screener saw."""
    if not listed.revision.plan_id:
        return False
    if not second.plan_id:
        return True
    both = (under_its_plan(each, listed.calculated, scorer) for each in (listed.revision, second))
    return direction_of(*both) is Direction.WORSE


def _survey_of(assignment: Assignment) -> Survey:
    building = assignment.building
    return load_surveys([building.merged_into_id or building.pk])[0]


def _at_the_place_of(survey: Survey, record: SurveyRecord) -> SurveyRecord:
    """The assignment says which building it is, whatever was typed."""
    first, names = record_of(survey.revision), _WHICH_BUILDING
    unread = {name: text for name, text in record.unread.items() if name not in names}
    return replace(record, unread=unread, **{name: getattr(first, name) for name in names})


def _sent_under(assignment: Assignment) -> list[SecondScreening]:
    buildings = {assignment.building_id, assignment.building.merged_into_id}
    return list(
        SecondScreening.objects.filter(
            assignment__building__in=buildings - {None}, assignment__screener=assignment.screener
        )
    )


def _already_sent(assignment: Assignment, said: dict[str, Any]) -> SecondScreening | None:
    """The place is left out of the comparison, since the survey's may have been mended meanwhile."""
    place = dict.fromkeys(_WHICH_BUILDING)
    sent = said["row"] | place, said["photos"], said["sketch"]
    same = (
        each
        for each in _sent_under(assignment)
        if (each.row | place, each.photos, each.sketch) == sent
    )
    return next(same, None)


def _was_hidden(survey: Survey, author: User) -> bool:
    worked_on_it = author.pk in people_who_worked_on([survey.pk])[survey.pk]
    hidden = Assignment.objects.live().filter(building=survey.pk, screener=author, stage=Stage.OPEN)
    return author.role == Role.SCREENER and hidden.exists() and not worked_on_it


def _screener_of(survey: Survey) -> User | None:
    """The last screener to write it, or else whoever began it. An office's small mend is no screening."""
    revisions = list(survey.revisions.order_by("-number").select_related("author"))
    authors = (
        each.author for each in revisions if each.author and each.author.role == Role.SCREENER
    )
    return next(authors, revisions[-1].author)


def _answer(which: str, assessed: Assessed) -> dict[str, Any]:
    reasons = packed(assessed)["assessment_reasons"]
    return {f"{which}_action": assessed.assessment.action.value, f"{which}_reasons": reasons}


def _revise(survey: Survey, screening: SecondScreening, now: datetime) -> UUID:
    record = completed_from(
        record_of(survey.revision), _at_the_place_of(survey, record_sent(screening))
    )
    content = Content(record, survey.revision.school, (), screening.photos, screening.sketch)
    match = Match(
        survey,
        content,
        screening.assignment.screener,
        Source.SECOND,
        survey.open_revision_ids,
        seconds_taken=screening.seconds_taken,
    )
    write_revisions(assess_all([match], Scorer()), now, Cause.SECOND)
    return survey.revision_id


def _reviews_of(survey_id: UUID) -> QuerySet[Review]:
    return Review.objects.filter(revision__survey=survey_id).order_by("pk")


def _carry_disputes(survey_id: UUID, now: datetime) -> None:
    """Gives each listed version the follow-up that the building's second screenings now call for."""
    approval = _reviews_of(survey_id).filter(decision=Status.APPROVED).last()
    returned_since = Q(
        settlement__ruling=Ruling.RETURN, settlement__last_review__gt=approval.pk if approval else 0
    )
    standing = Assignment.objects.filter(
        Q(stage=Stage.DISPUTED) | returned_since, building=survey_id
    )
    carried = None
    if found := list(standing.values_list("screening__dangerous", "stage")):
        dangers, stages = zip(*found, strict=True)
        carried = SecondOpinion(dangerous=any(dangers), returned=Stage.DISPUTED not in stages)
    reassess(
        load_surveys([survey_id]),
        Scorer(),
        now,
        Cause.SECOND,
        follow_up=lambda score: score.follow_up._replace(second_opinion=carried),
    )
