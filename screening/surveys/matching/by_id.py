"""Matching a survey from a tablet or an API client. It is safe to repeat, and overwrites nobody."""

from dataclasses import replace

from django.core.exceptions import PermissionDenied

from fragility.messages import Message
from screening.accounts.access import require
from screening.accounts.models import User
from screening.register.directory import SchoolDirectory
from screening.register.models import School
from screening.register.standing import Status
from screening.surveys.models import Revision, Survey
from screening.surveys.records import surveys_in_full
from screening.surveys.submissions import (
    OUTSIDE_AREA,
    SCREEN_IT_FIRST,
    Content,
    Match,
    Submission,
    new_survey,
    refuse_unread_place,
)
from screening.values.errors import Conflict, RowRefused


def match_by_id(submission: Submission, directory: SchoolDirectory, *, by: User) -> Match:
    """Raises PermissionDenied, Conflict or RowRefused for one that cannot be stored."""
    author = author_of(submission, by)
    refuse_unread_place(submission.row)
    survey = surveys_in_full().filter(pk=submission.survey_id).first()
    if survey and not by.covers(survey.revision.school):
        raise PermissionDenied(OUTSIDE_AREA)
    if survey and survey.pk in by.hidden.buildings:
        raise Conflict(SCREEN_IT_FIRST)
    school = _school_for(submission, survey, directory)
    if not by.covers(school):
        raise PermissionDenied(OUTSIDE_AREA)
    content = _content_of(submission, survey, school, directory)
    history = list(survey.revisions.order_by("-number")) if survey else []
    repeated = _repeated(submission, content, survey, history)
    if not repeated:
        directory.use(school, content.record)
    if survey and survey.building.merged_into_id and not repeated:
        # A merged record stays merged: its edit is a version of the building that was kept.
        survey = surveys_in_full().get(pk=survey.building.merged_into_id)
        require(by.covers(survey.revision.school))
        content = replace(content, record=replace(content.record, building_id=survey.building.code))
        history = list(survey.revisions.order_by("-number"))
        repeated = next(
            (
                each
                for each in history
                if content.is_that_of(each) and each.pk in survey.open_revision_ids
            ),
            None,
        )
    based_on, revision_id = submission.based_on, submission.revision_id
    is_overtaken = any(str(revision_id) in revision.based_on for revision in history)
    if based_on is None and survey and not is_overtaken:
        # A client that names no base may replace its own work, and nobody else's.
        own = (each.pk for each in history if each.author_id == author.pk)
        based_on = [each for each in own if each in survey.open_revision_ids]
    return Match(
        survey or new_survey(submission.survey_id),
        content,
        author,
        submission.source,
        based_on or (),
        revision_id,
        changes_nothing=bool(repeated),
        repeats=repeated,
        is_overtaken=is_overtaken,
        seconds_taken=submission.seconds_taken,
    )


def author_of(submission: Submission, by: User) -> User:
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
        if survey and same.survey_id == survey.building.merged_into_id:
            return same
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
