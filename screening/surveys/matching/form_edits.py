"""A form's server exports every submission every time. Only what was edited there is news."""

from collections.abc import Collection
from dataclasses import replace
from typing import Any

from fragility.messages import unpack
from screening.questions.as_row import Cell, as_row
from screening.questions.columns import COLUMNS, NOT_UNDERSTOOD
from screening.questions.rows import RowReader
from screening.surveys.models import FormSubmission, Revision
from screening.surveys.records import record_of
from screening.surveys.submissions import Content, Omissions, Submission
from screening.values.errors import Problem, RowRefused


def first_submission(first: Revision) -> FormSubmission:
    """A survey that an earlier release imported has the ID of the submission that began it."""
    return FormSubmission(
        id=first.survey_id,
        survey_id=first.survey_id,
        revision_id=first.pk,
        answers=as_row(record_of(first)),
        photos=[photo["sha256"] for photo in first.photos],
    )


def is_superseded(seen: FormSubmission, row: Submission) -> bool:
    """It comes from an older export than one that was imported."""
    return row.version in seen.versions[:-1]


def edited_in(row: Submission, seen: FormSubmission) -> set[str]:
    if is_superseded(seen, row):
        return set()
    answers = _answers(row, seen)
    return {name for name in _asked(row) if answers.get(name) != seen.answers.get(name)}


def remember(seen: FormSubmission, row: Submission) -> None:
    if is_superseded(seen, row):
        return
    asked, answers = _asked(row), _answers(row, seen)
    seen.answers = {name: cell for name, cell in seen.answers.items() if name not in asked} | {
        name: cell for name, cell in answers.items() if name in asked
    }
    seen.photos = sorted({*seen.photos, *(photo["sha256"] for photo in row.photos or ())})
    if row.version and row.version not in seen.versions:
        seen.versions = [*seen.versions, row.version]


def with_edits(
    stored: Revision,
    row: Content,
    seen: FormSubmission,
    edited: Collection[str],
    omissions: Omissions,
) -> Content | None:
    """None if they do not fit what is stored, as when one changes the storeys and one the walls."""
    old, answers = record_of(stored), as_row(row.record)
    cells = {name: str(cell) for name, cell in as_row(old).items()}
    before = cells.get(NOT_UNDERSTOOD, "")
    cells |= {name: str(answers.get(name, "")) for name in edited}
    if NOT_UNDERSTOOD in edited:
        cells[NOT_UNDERSTOOD] = omissions.still_in_doubt(before, cells[NOT_UNDERSTOOD])
    cells.pop("district", None)  # which may be one that only the register knows
    try:
        record = RowReader(list(cells)).read(list(cells.values())).record
    except RowRefused:
        return None
    warnings = [
        *(each for each in row.warnings if each.column in edited or each.column not in COLUMNS),
        *(each for each in warnings_of(stored) if each.column in COLUMNS.keys() - edited),
    ]
    district = row.record.district if "district" in edited else old.district
    return Content(replace(record, district=district), row.school, warnings, new_photos(row, seen))


def warnings_of(stored: Revision) -> list[Problem]:
    return [Problem(column, unpack(message)) for column, message in stored.warnings]


def new_photos(row: Content, seen: FormSubmission) -> list[dict[str, Any]]:
    return [photo for photo in row.photos if photo["sha256"] not in seen.photos]


def _answers(row: Submission, seen: FormSubmission) -> dict[str, Cell]:
    """With any doubt from a column or a repeat group that this export leaves out."""
    answers = as_row(row.row.record)
    before, now = (str(each.get(NOT_UNDERSTOOD, "")) for each in (seen.answers, answers))
    doubts = row.omissions.still_in_doubt(before, now)
    return answers | {NOT_UNDERSTOOD: doubts} if doubts else answers


def _asked(row: Submission) -> set[str]:
    """A sheet with any title may hold what is not understood, and some answers imply others."""
    asked = COLUMNS.keys() - set(row.omissions.absent)
    return asked | {NOT_UNDERSTOOD, "structure", "column_rows"} if row.omissions.titles else asked
