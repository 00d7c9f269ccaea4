"""What a sheet's row does to a survey that is already stored. A sheet may be old, or narrow."""

from collections.abc import Callable, Collection, Iterator, Sequence
from dataclasses import replace
from typing import Any, NamedTuple
from uuid import UUID

from fragility.assessment.answers import Action, rank_of
from fragility.assessment.inspection import SOFT_SOILS, Condition
from fragility.assessment.serialise import AssessedDict, action_of, answer_of
from fragility.messages import Message, unpack
from fragility.scoring.explanations import Referral
from fragility.scoring.layout import Structure
from screening.questions.columns import COLUMNS, DOUBT_COLUMNS, NOT_UNDERSTOOD, OVERRIDE_COLUMNS
from screening.questions.record import CHECKLISTS, SurveyRecord
from screening.register.models import School
from screening.surveys.list_rows import priority_of
from screening.surveys.models import CORNERS, Revision, Source, Survey
from screening.surveys.records import record_of
from screening.surveys.scorer import Scorer
from screening.surveys.submissions import Content, Omissions
from screening.values.errors import Problem, RowRefused
from screening.values.storeys import BY_STOREY

_FRAME = ("column_rows", "front_walls", "rear_walls", "wall_mm")
_NEVER_CARRIED = {NOT_UNDERSTOOD, "typology", "census_no", *_FRAME, *OVERRIDE_COLUMNS}
_REPLACED = Message("A later survey has replaced this one, and was kept.")
_COMPETES = Message(
    "The stored survey is more urgent and may be newer. Both are kept until someone chooses."
)
_NO_LONGER_UNSAFE = Message("This takes the building off the not-safe list.")


class Update(NamedTuple):
    content: Content
    changes: bool
    based_on: Sequence[UUID] = ()
    """Empty for a row that competes with the stored survey instead of replacing it."""


class Updater:
    def __init__(self, survey: Survey, history: list[Revision], scorer: Scorer) -> None:
        self._survey, self._history, self._scorer = survey, history, scorer

    def plan(self, row: Content, omissions: Omissions) -> Update:
        survey = self._survey
        current, history = survey.revision, self._history
        is_same = row.is_that_of(current)  # as most are, and merging is slow
        merged = row if is_same else self._over(current, row, omissions)
        if is_same or merged.is_that_of(current):
            withdrawn = Message("This survey is withdrawn, and no list counts it.")
            merged = noting(merged, withdrawn) if survey.building.is_withdrawn else merged
            return Update(merged, changes=False)
        if any(
            str(each.pk) in survey.competing_revisions and merged.is_that_of(each)
            for each in history
        ):
            return Update(noting(merged, _COMPETES), changes=False)
        stored, seen_before = record_of(current), self._was_seen(row, omissions)
        is_of_a_sheet = self._as_written(current).source == Source.SHEET
        if seen_before and not is_of_a_sheet:
            return Update(noting(Content(stored, row.school), _REPLACED), changes=False)
        _check_frame_is_meant(merged, row)

        before, after = survey.score.result, self._result(merged.record, row.school)
        dates = row.record.surveyed_on, stored.surveyed_on
        older = dates[0] is not None and dates[1] is not None and dates[0] < dates[1]
        may_be_stale = seen_before or older or not is_of_a_sheet
        if may_be_stale and priority_of(after, None) > priority_of(before, None):
            return Update(noting(merged, _COMPETES), changes=True)
        for message in _how_less_urgent(before, after, stored, merged.record):
            merged = noting(merged, message)
        return Update(merged, changes=True, based_on=[current.pk])

    def plan_competing(self, row: Content, omissions: Omissions) -> Update:
        """One of several rows with its ID. It replaces nothing, and reopens no settled choice."""
        merged = self._over(self._survey.revision, row, omissions)
        if self._was_seen(row, omissions):
            return Update(merged, changes=False)
        _check_frame_is_meant(merged, row)
        return Update(merged, changes=True)

    def plan_version(self, own: Revision, row: Content, omissions: Omissions) -> Update:
        """An edit to one of the competing versions, which leaves the others open."""
        merged = self._over(own, row, omissions)
        return Update(merged, changes=not merged.is_that_of(own), based_on=[own.pk])

    def _as_written(self, revision: Revision) -> Revision:
        """One made for a type plan only repeats an earlier one."""
        written = (
            e for e in self._history if e.source != Source.PLAN and e.number <= revision.number
        )
        return max(written, key=lambda each: each.number, default=revision)

    def _was_seen(self, row: Content, omissions: Omissions) -> bool:
        return any(self._over(each, row, omissions).is_that_of(each) for each in self._history)

    def _result(self, record: SurveyRecord, school: School) -> AssessedDict:
        survey = self._survey
        is_approved = bool(record.type_plan) and survey.rests_on_its_plan
        return self._scorer.stored_result(record, school, *survey.carried, is_approved=is_approved)

    def _over(self, stored: Revision, row: Content, omissions: Omissions) -> Content:
        """A column that the sheet lacks keeps its stored value: a referral must not vanish."""
        old, absent = record_of(stored), omissions.absent
        record, kept_answers = _keep_stored_answers(
            _with_doubts_of(old, _carried_over(row.record, old, absent), omissions),
            old,
            omissions,
            lambda each: self._result(each, row.school),
        )
        # An engineer may have put it under a plan that the sheet knows nothing of.
        record = replace(_with_frame_of(old, record), type_plan=record.type_plan or old.type_plan)
        warnings = [*row.warnings, *kept_answers]
        warnings += (
            Problem(column, unpack(message))
            for column, message in stored.warnings
            if column in absent and column in record.unread
        )
        kept = [each for each in old.overrides if f"override_{each.irregularity}" in absent]
        if record.layout != old.layout and not all(each.applies for each in kept):
            kept = [each for each in kept if each.applies]
            dropped = Message(
                "The walls changed, so an override that raised the score was dropped."
            )
            warnings.append(Problem("", dropped))
        order = list(OVERRIDE_COLUMNS.values())
        overrides = sorted(
            [*record.overrides, *kept], key=lambda each: order.index(each.irregularity)
        )
        record = replace(record, overrides=tuple(overrides))
        return Content(record, row.school, warnings, _photos_of_both(stored, row), stored.sketch)


def noting(content: Content, message: str) -> Content:
    return replace(content, warnings=[*content.warnings, Problem("", message)])


def _check_frame_is_meant(merged: Content, row: Content) -> None:
    if merged.record.structure is not Structure.RC_FRAME and row.record.layout.typology:
        message = Message("The stored survey is not of a concrete frame. Add a structure column.")
        raise RowRefused.because("structure", message)


def _how_less_urgent(
    before: AssessedDict, after: AssessedDict, old: SurveyRecord, new: SurveyRecord
) -> Iterator[str]:
    """By its answer or its place in the list, and by each hazard that goes."""
    was, becomes = action_of(before), action_of(after)
    pupils = (old.pupils, new.pupils) if old.pupils is not None else (None, None)
    if was is Action.ACT_FIRST and becomes is not was:
        yield _NO_LONGER_UNSAFE
    elif was is Action.EVALUATE and becomes not in (was, Action.ACT_FIRST):
        yield Message("This takes the building off the list for engineers.")
    elif priority_of(after, pupils[1]) > priority_of(before, pupils[0]):
        yield Message("This makes the building less urgent.")
    for hazard in _hazards(old):
        if hazard not in _hazards(new):
            yield Message("This clears what was stored: %(hazard)s.", hazard=hazard)


def _hazards(record: SurveyRecord) -> list[str]:
    listed = (*record.referrals, *record.defects, *record.falling_hazards, *record.additions)
    return [
        *(each.label for each in listed),
        *([Referral.POOR_CONDITION.label] if record.condition is Condition.POOR else []),
        *([record.soil.label] if record.soil and record.soil in SOFT_SOILS else []),
        *([COLUMNS["danger_now"].label] if record.danger_now else []),
        *(line for name in DOUBT_COLUMNS for line in record.unread.get(name, "").splitlines()),
    ]


def _photos_of_both(stored: Revision, row: Content) -> list[dict[str, str]]:
    """A new photo of a corner takes the place of the old."""
    hashes, kinds = ({photo[key] for photo in row.photos} for key in ("sha256", "kind"))
    kept = [
        photo
        for photo in stored.photos
        if photo["sha256"] not in hashes and photo["kind"] not in kinds & CORNERS
    ]
    # A sheet holds no captions, so the stored ones stay.
    is_same = all(any(new.items() <= old.items() for old in stored.photos) for new in row.photos)
    return list(stored.photos) if is_same else [*kept, *row.photos]


def _with_frame_of(old: SurveyRecord, new: SurveyRecord) -> SurveyRecord:
    """A row for P-154 alone must not take a building off the not-safe list by erasing its walls."""
    same_frame = (new.structure, new.storeys) == (
        old.structure,
        old.storeys,
    ) and new.column_rows in (None, old.column_rows)
    if new.front_walls or new.rear_walls or not (same_frame and old.layout.typology):
        return new
    frame: dict[str, Any] = {name: getattr(old, name) for name in _FRAME}
    return replace(new, **frame)


def _with_doubts_of(old: SurveyRecord, new: SurveyRecord, omissions: Omissions) -> SurveyRecord:
    if NOT_UNDERSTOOD not in old.unread or NOT_UNDERSTOOD not in omissions.absent:
        return new
    lines = omissions.still_in_doubt(old.unread[NOT_UNDERSTOOD], new.unread.get(NOT_UNDERSTOOD, ""))
    return replace(new, unread={**new.unread, NOT_UNDERSTOOD: lines}) if lines else new


def _carried_over(new: SurveyRecord, old: SurveyRecord, absent: Collection[str]) -> SurveyRecord:
    carried = set(absent) - _NEVER_CARRIED
    if (new.latitude, new.longitude) != (old.latitude, old.longitude) and "latitude" not in carried:
        carried.discard("gps_accuracy_m")
    if new.fema_type:
        carried.discard("structure")
    elif "structure" not in carried and new.structure != old.structure:
        carried.discard("fema_type")
    if new.storeys != old.storeys:
        carried.difference_update(BY_STOREY)
    values: dict[str, Any] = {name: getattr(old, name) for name in carried - {*DOUBT_COLUMNS}}
    unread = {name: text for name, text in old.unread.items() if name in carried}
    none_seen = tuple(
        name for name in CHECKLISTS if name in (old if name in carried else new).none_seen
    )
    return replace(new, unread=unread | dict(new.unread), none_seen=none_seen, **values)


_NOT_FIELDS = {"typology", *DOUBT_COLUMNS, *OVERRIDE_COLUMNS}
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


def _keep_stored_answers(
    new: SurveyRecord,
    old: SurveyRecord,
    omissions: Omissions,
    assess: Callable[[SurveyRecord], AssessedDict],
) -> tuple[SurveyRecord, list[Problem]]:
    """The doubt is kept as well wherever it makes the building more urgent."""
    warnings = []
    for name, offered in omissions.offered.items():
        if unasked := [each for each in getattr(old, name) if each not in offered]:
            both = {*unasked, *getattr(new, name)}
            new = _with(new, name, tuple(each for each in type(unasked[0]) if each in both))
    silent = {*new.unread, *omissions.unanswered} - _NOT_FIELDS - _SETTLED_ELSEWHERE
    for name in filter(silent.__contains__, COLUMNS):
        value = getattr(old, name)
        if not old.has_answer(name) or (name in BY_STOREY and new.storeys != old.storeys):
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
