"""A cell that gives no answer never clears the answer that is stored."""

from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass, field, replace
from enum import Enum
from typing import Any

from fragility.assessment.evidence import rank_of
from fragility.assessment.serialise import AssessedDict, answer_of
from fragility.messages import Message
from screening.questions.columns import COLUMNS, OVERRIDE_COLUMNS
from screening.questions.record import SurveyRecord
from screening.sheets.headers.header import Header
from screening.sheets.headers.vocabulary import length_unit_of
from screening.surveys.listing import priority_of
from screening.values.errors import Problem
from screening.values.storeys import BY_STOREY
from screening.values.text import NOT_KNOWN, is_blank, tidy

_NOT_FIELDS = {"typology", *OVERRIDE_COLUMNS}
# The register knows these, or the row is refused without them.
_SETTLED_ELSEWHERE = {
    "school",
    "census_no",
    "column_rows",
    "front_walls",
    "rear_walls",
    "fema_type",
}
_KEPT = Message("This cell gives no answer, so the stored one was kept.")


@dataclass(frozen=True)
class Silence:
    """What a row does not say."""

    absent: Collection[str]
    """Columns that the sheet lacks."""
    unanswered: Collection[str] = ()
    """Cells that say "unknown", "N/A" or the like."""
    offered: Mapping[str, set[Enum | None]] = field(default_factory=dict)
    """The only choices that the sheet asks about, in lists that it gives as ticks."""

    @classmethod
    def of(cls, header: Header) -> "Silence":
        offered = {name: each for name in header.places if (each := header.choices_offered(name))}
        return cls(set(COLUMNS) - set(header.names), (), offered)

    def in_row(self, header: Header, cells: Sequence[str]) -> "Silence":
        """N/A for a size means that there is nothing to measure."""
        unanswered = [
            name
            for name, cell in zip(header.names, cells, strict=False)
            if name and not is_blank(cell) and not tidy(cell)
            if not length_unit_of(name) or cell.strip().lower() in NOT_KNOWN
        ]
        return replace(self, unanswered=unanswered)


def keep_stored_answers(
    new: SurveyRecord,
    old: SurveyRecord,
    silence: Silence,
    assess: Callable[[SurveyRecord], AssessedDict],
) -> tuple[SurveyRecord, list[Problem]]:
    """The doubt is kept as well wherever it makes the building more urgent."""
    warnings = []
    for name, offered in silence.offered.items():
        if unasked := [each for each in getattr(old, name) if each not in offered]:
            both = {*unasked, *getattr(new, name)}
            new = _with(new, name, tuple(each for each in type(unasked[0]) if each in both))
    silent = {*new.unread, *silence.unanswered} - _NOT_FIELDS - _SETTLED_ELSEWHERE
    for name in filter(silent.__contains__, COLUMNS):
        value = getattr(old, name)
        if value in (None, "", ()) or (name in BY_STOREY and new.storeys != old.storeys):
            continue
        if name == "structure" and new.fema_type:
            continue
        unread = {each: text for each, text in new.unread.items() if each != name}
        before, trusting = new, replace(_with(new, name, value), unread=unread)
        if name in new.unread:
            doubting = _with(new, name, value)
            is_worse = priority_of(assess(doubting), None) < priority_of(assess(trusting), None)
        else:
            # For a structure or a condition, "unknown" is a value, and would take the other's place.
            doubting = new
            is_worse = rank_of(answer_of(assess(new))) < rank_of(answer_of(assess(trusting)))
        new = doubting if is_worse else trusting
        if getattr(new, name) != getattr(before, name):
            warnings.append(Problem(name, _KEPT))
    return new, warnings


def _with(record: SurveyRecord, name: str, value: object) -> SurveyRecord:
    change: dict[str, Any] = {name: value}
    return replace(
        record, none_seen=tuple(each for each in record.none_seen if each != name), **change
    )
