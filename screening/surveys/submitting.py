"""One survey from a tablet or an API client. Safe to repeat, and it overwrites nobody."""

from collections.abc import Sequence
from dataclasses import dataclass
from enum import StrEnum
from typing import NamedTuple
from uuid import UUID

from django.core.exceptions import PermissionDenied

from fragility.messages import Message
from screening.accounts.access import require
from screening.accounts.log import log
from screening.accounts.models import User
from screening.questions.rows import ReadRow
from screening.register.changes import register_write_lock
from screening.register.directory import SchoolDirectory
from screening.register.models import School
from screening.register.standing import Status
from screening.surveys.models import Revision, Source, Survey
from screening.surveys.publishing import Changes
from screening.surveys.revising import Content, Reviser, new_survey, surveys_in_full
from screening.values.errors import Explained, Problem, RowRefused

OUTSIDE_AREA = Message("This school is outside your area.")


class Conflict(Explained):
    """The request was made against something that has since changed."""


class Outcome(StrEnum):
    CREATED = "created"
    REVISED = "revised"
    UNCHANGED = "unchanged"
    CONFLICT = "conflict"


@dataclass(frozen=True)
class Submission:
    survey_id: UUID
    row: ReadRow
    source: Source = Source.API
    revision_id: UUID | None = None
    based_on: Sequence[UUID] | None = None
    school_id: UUID | None = None
    photos: Sequence[dict[str, str]] | None = None
    sketch: Sequence[Sequence[int]] | None = None
    """For photos and sketch, None keeps what the survey has."""
    author_id: UUID | None = None
    """The public ID of someone who has left, for whom a reviewer sends it."""


class Receipt(NamedTuple):
    outcome: Outcome
    revision: Revision


def refuse_unread_place(row: ReadRow) -> None:
    """Scoring can do without a school or district. Storing cannot, so say what was wrong."""
    record = row.record
    if not record.unread:
        return
    needed = {"district"} | (
        set() if record.school or record.census_no else {"school", "census_no"}
    )
    if faults := [
        Problem(*each) for each in row.warnings if each.column in needed & set(record.unread)
    ]:
        raise RowRefused(*faults)


def submit_survey(submission: Submission, *, by: User) -> Receipt:
    require(by.can_survey)
    author = _author_of(submission, by)
    refuse_unread_place(submission.row)
    with register_write_lock() as now:
        survey = surveys_in_full().filter(pk=submission.survey_id).first()
        if survey and not by.covers(survey.revision.school):
            raise PermissionDenied(OUTSIDE_AREA)
        directory = SchoolDirectory()
        school = _school_for(submission, survey, directory)
        if not by.covers(school):
            raise PermissionDenied(OUTSIDE_AREA)
        content = _content_of(submission, survey, school, directory)
        history = list(survey.revisions.order_by("-number")) if survey else []
        if repeated := _repeated(submission, content, survey, history):
            return Receipt(Outcome.UNCHANGED, repeated)

        directory.use(school, content.record)
        changes = Changes(now)
        changes.add_schools(directory.save(now))
        survey = survey or new_survey(submission.survey_id)
        receipt = _store(
            Reviser(changes, author, submission.source), survey, submission, content, history
        )
        changes.flush()
        message = Message("Submitted revision %(number)s", number=receipt.revision.number)
        log(by, "submitted", message, survey.building)
        if author != by:
            message = Message("Sent it for %(name)s, who has left", name=str(author))
            log(by, "rescued", message, survey.building)
        return receipt


def _author_of(submission: Submission, by: User) -> User:
    if submission.author_id is None:
        return by
    require(by.can_review)
    if departed := User.objects.filter(public_id=submission.author_id, is_active=False).first():
        return departed
    raise PermissionDenied(Message("You can send work only for an account that is switched off."))


def _school_for(
    submission: Submission, survey: Survey | None, directory: SchoolDirectory
) -> School:
    record, school_id = submission.row.record, submission.school_id
    directory.load([record], [school_id] if school_id else [])
    if school_id:
        school = directory.by_id(school_id) or directory.draft(record, school_id)
        if school.district != directory.district_of(record):
            message = Message(
                "The register has this school in another district. Choose the school again."
            )
            raise RowRefused.because("district", message)
        return school.merged_into or school
    likely = survey.revision.school_id if survey else None
    return directory.find(record, likely) or directory.draft(record)


def _content_of(
    submission: Submission, survey: Survey | None, school: School, directory: SchoolDirectory
) -> Content:
    photos, sketch = submission.photos, submission.sketch
    if survey:
        photos = survey.revision.photos if photos is None else photos
        sketch = survey.revision.sketch if sketch is None else sketch
    record, warnings = submission.row
    return Content(
        record, school, (*warnings, *directory.doubts(record, school)), photos or (), sketch or ()
    )


def _repeated(
    submission: Submission, content: Content, survey: Survey | None, history: list[Revision]
) -> Revision | None:
    """The stored revision of which this is a retry, if it is one."""
    if submission.revision_id and (
        same := Revision.objects.filter(pk=submission.revision_id).first()
    ):
        # The school is left out of the comparison: it may have been merged since.
        again = Content(content.record, same.school, (), content.photos, content.sketch)
        if same.survey_id != submission.survey_id or not again.is_that_of(same):
            raise Conflict(Message("This revision ID was already used for other content."))
        return same
    identical = filter(content.is_that_of, history)
    return next(
        (each for each in identical if survey and _is_retry(submission, survey, each)), None
    )


def _is_retry(submission: Submission, survey: Survey, identical: Revision) -> bool:
    """For content that an earlier revision already holds. The first case that fits decides."""
    has_own_id, based_on = submission.revision_id is not None, submission.based_on
    still_open = identical.pk in survey.open_revision_ids
    replaces_another = set(based_on or ()) & set(survey.open_revision_ids) - {identical.pk}
    same_base = identical.based_on == [str(each) for each in based_on or ()]
    cases = (
        # Returned, and sent back as it was: the screener stands by it.
        (has_own_id and survey.building.status == Status.RETURNED, False),
        # With no base, a late retry looks like a wish to go back. Take it as the retry.
        (based_on is None, True),
        # It ends a conflict in favour of this content.
        (still_open and bool(replaces_another), False),
        # It would change nothing.
        (still_open, True),
        # The same request, arriving after a later edit.
        (same_base and not has_own_id, True),
        # A deliberate return to an earlier version.
        (True, False),
    )
    return next(is_retry for fits, is_retry in cases if fits)


def _store(
    reviser: Reviser,
    survey: Survey,
    submission: Submission,
    content: Content,
    history: list[Revision],
) -> Receipt:
    based_on, revision_id = submission.based_on, submission.revision_id
    if any(str(revision_id) in revision.based_on for revision in history):
        # An earlier attempt, overtaken on the way by the edit that replaces it.
        score = reviser.record(survey, content, based_on or [], revision_id)
        return Receipt(Outcome.UNCHANGED, score.revision)
    if based_on is None:
        # A client that names no base may replace its own work, and nobody else's.
        own = (each.pk for each in history if each.author_id == (reviser.by and reviser.by.pk))
        based_on = [each for each in own if each in survey.open_revision_ids]
    revision = reviser.revise(survey, content, based_on, revision_id)
    if not history:
        return Receipt(Outcome.CREATED, revision)
    return Receipt(Outcome.CONFLICT if survey.competing_revisions else Outcome.REVISED, revision)
