"""What passes between the stages of storing a survey. `screening.surveys.store` runs them."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field
from enum import Enum, StrEnum
from functools import cached_property
from typing import NamedTuple
from uuid import UUID

from fragility.assessment.assessor import Assessed
from fragility.assessment.weighing import FollowUp
from fragility.messages import Message, unpack
from screening.accounts.models import User
from screening.database import uuid7
from screening.questions.record import SurveyRecord
from screening.questions.rows import ReadRow
from screening.register.models import Building, School
from screening.surveys.models import FormSubmission, Revision, Source, Survey
from screening.surveys.records import fingerprint_of, record_of
from screening.values.errors import Problem, RowRefused

OUTSIDE_AREA = Message("This school is outside your area.")

SCREEN_IT_FIRST = Message(
    "You are to screen this building a second time. Until you have, you cannot change its survey."
)


class Outcome(StrEnum):
    CREATED = "created"
    REVISED = "revised"
    UNCHANGED = "unchanged"
    CONFLICT = "conflict"


@dataclass(frozen=True)
class Omissions:
    """What a sheet's row does not say."""

    absent: Collection[str] = ()
    """Columns that the sheet lacks."""
    unanswered: Collection[str] = ()
    """Cells that say "unknown", "N/A" or the like."""
    offered: Mapping[str, set[Enum | None]] = field(default_factory=dict)
    """The only choices that the sheet asks about, in lists that it gives as ticks."""
    titles: Collection[str] = ()
    """All that the sheet has."""

    def still_in_doubt(self, before: str, now: str) -> str:
        """What was not understood, a cell to a line, stands until a sheet has that column again."""
        asked_again, lines = tuple(f"{title}: " for title in self.titles), now.split("\n")
        kept = [e for e in before.split("\n") if e in lines or not e.startswith(asked_again)]
        return "\n".join(dict.fromkeys(filter(None, kept + lines)))

    def among(self, names: Collection[str]) -> "Omissions":
        """For a row that has taken every other answer from the stored survey."""
        offered = {name: each for name, each in self.offered.items() if name in names}
        return Omissions((), [name for name in self.unanswered if name in names], offered)


@dataclass(frozen=True)
class Submission:
    """One survey, as a tablet, an API client or a sheet's row gives it."""

    survey_id: UUID | None
    """A client chooses it. A sheet's row has one only if it came from a form's submission."""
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
    row_number: int = 0
    omissions: Omissions = field(default_factory=Omissions)
    version: str = ""
    """Which edit of a form's submission it is."""
    mends_a_slip: bool = False
    """A person says that the row's building is stored at another school, or under a mistyped ID."""
    seconds_taken: int | None = None
    """From opening the form to finishing it, if that is known."""


@dataclass(frozen=True)
class Content:
    """All that a revision would hold, with its school found in the register."""

    record: SurveyRecord
    school: School
    warnings: Sequence[Problem] = ()
    photos: Sequence[dict[str, str]] = ()
    sketch: Sequence[Sequence[int]] = ()

    @cached_property
    def fingerprint(self) -> bytes:
        return fingerprint_of(self.record, self.school.pk, self.photos, self.sketch)

    def is_that_of(self, stored: Revision) -> bool:
        parts = record_of(stored), stored.school_id, stored.photos, stored.sketch
        return self.fingerprint == fingerprint_of(*parts)


class Match(NamedTuple):
    """What a submission means for the register."""

    survey: Survey
    """The stored one, or a new one that is not yet saved."""
    content: Content
    author: User | None
    source: Source
    based_on: Sequence[UUID] = ()
    """The revisions that it replaces. Any other that is open competes with it."""
    revision_id: UUID | None = None
    changes_nothing: bool = False
    repeats: Revision | None = None
    """The stored revision of which it is a retry."""
    is_overtaken: bool = False
    """The edit that replaces it arrived first, so it only joins the history."""
    follow_up: FollowUp | None = None
    """In place of the one that an edit would inherit."""
    row_number: int = 0
    seen: FormSubmission | None = None
    """What to remember of the form's submission that it came from."""
    seconds_taken: int | None = None


class Refusal(NamedTuple):
    row_number: int
    error: RowRefused


class Receipt(NamedTuple):
    match: Match
    outcome: Outcome
    assessed: Assessed
    revision: Revision | None
    """The one that holds it. None for a sheet's row that changes nothing."""


def new_survey(survey_id: UUID | None = None) -> Survey:
    return Survey(building=Building(id=survey_id or uuid7()))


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


def content_of(stored: Revision) -> Content:
    warnings = [Problem(column, unpack(words)) for column, words in stored.warnings]
    return Content(record_of(stored), stored.school, warnings, stored.photos, stored.sketch)
