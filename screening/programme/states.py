"""How a building is used, and how far its works have come."""

from datetime import datetime
from typing import NamedTuple

from django.db.models import F
from django.utils import timezone

from fragility.assessment.answers import Action
from fragility.messages import Message, pack
from screening.accounts.access import require
from screening.accounts.log import log
from screening.accounts.models import User
from screening.programme.findings import WITHDRAWN
from screening.programme.finished_works import enter_works
from screening.programme.models import Finding, StateChange
from screening.register.models import Building, School
from screening.register.standing import OCCUPANCIES, WORKS_IN_HAND, State
from screening.register.write_lock import register_write_lock
from screening.surveys.list_rows import refresh_list_rows
from screening.surveys.models import Cause, Revision, Source, Survey
from screening.surveys.reassess import reassess
from screening.surveys.records import load_surveys, record_of, structure_of
from screening.surveys.review import CHOOSE_FIRST
from screening.surveys.scorer import Scorer
from screening.values.errors import Conflict

MOST_REASON = 2000


class Step(NamedTuple):
    words: str
    done: bool


def change_state(survey: Survey, state: State, reason: str, *, by: User) -> None:
    """Safe to repeat: a state that already holds is not recorded again."""
    require(by.can_follow_up and by.covers(survey.building.school))
    with register_write_lock() as now:
        [survey] = load_surveys([survey.pk])
        building = survey.building
        if state in (building.occupancy, building.works):
            return
        if refusal := refusal_of(state, survey):
            raise Conflict(refusal)
        _recount_school(building, state)
        if state in OCCUPANCIES:
            building.occupancy = state.value
        else:
            building.works = "" if state is State.CALLED_OFF else state.value
            building.is_retrofitted = state is State.RETROFITTED
            _follow_in_its_plan(survey, state, now, by)
        building.state = building.occupancy if state is State.CALLED_OFF else state.value
        # A builder's repairs change nothing that an engineer must sign.
        if state is State.UNDER_WORKS and building.action != Action.REPAIR:
            reassess(
                [survey],
                Scorer(),
                now,
                Cause.WORKS,
                follow_up=lambda score: score.follow_up.with_works_begun(),
            )
        refresh_list_rows([survey], now, Cause.WORKS)
        StateChange.objects.create(
            building=building,
            revision_id=survey.revision_id,
            state=state.value,
            reason=pack(reason),
            author=by,
            created_at=timezone.now(),
        )
        log(
            by,
            "state",
            Message("%(state)s. %(reason)s", state=state.label, reason=reason),
            building,
        )


def _follow_in_its_plan(survey: Survey, stage: State, now: datetime, by: User) -> None:
    """That is the last plan to fund it, unless that plan's works are done."""
    work = survey.building.funded_works.order_by("pk").last()
    if work and work.stage != State.RETROFITTED:
        work.stage = stage.value
        work.save()
        if stage is State.RETROFITTED and (begun := _works_begun(survey)):
            enter_works(survey, work.row, begun.revision, now, by=by)


def _works_begun(survey: Survey) -> StateChange | None:
    return survey.building.state_changes.filter(state=State.UNDER_WORKS).order_by("pk").last()


def refusal_of(state: State, survey: Survey) -> str:
    building = survey.building
    if building.is_withdrawn:
        return WITHDRAWN
    if building.occupancy == State.DEMOLISHED and state not in OCCUPANCIES:
        return Message("It is demolished.")
    if state is State.CALLED_OFF and building.works not in WORKS_IN_HAND:
        return Message("It has no works to call off.")
    if state is State.RETROFITTED and survey.competing_revisions:
        return CHOOSE_FIRST
    if state is State.RETROFITTED:
        lacking = (step.words for step in steps_to_a_retrofit(survey) if not step.done)
        if step := next(lacking, None):
            return Message("A retrofit does not count yet. %(step)s", step=step)
    return ""


def steps_to_a_retrofit(survey: Survey) -> list[Step]:
    under_works = survey.building.works == State.UNDER_WORKS
    begun = _works_begun(survey)
    again = _surveyed_again(survey, begun) if under_works and begun else None
    standing = survey.score.follow_up.finding_in_force
    signed = (
        again is not None
        and standing is not None
        and not standing.is_adverse
        and Finding.objects.filter(pk=standing.id, revision__number__gte=again.number).exists()
    )
    last = Step(Message("Have an engineer sign it safe, after that survey."), signed)
    was_for_a_builder = under_works and not any(
        survey.score.follow_up._replace(tagged=None, was_tagged=False)
    )
    if was_for_a_builder and survey.building.action in (Action.REPAIR, Action.MAINTAIN):
        is_mended = again is not None and survey.score.action is Action.MAINTAIN
        last = Step(Message("That survey must find nothing left to repair."), is_mended)
    return [
        Step(Message("Record that it is under works."), under_works),
        Step(Message("Survey it again after the works, with that day's date."), again is not None),
        last,
    ]


def _surveyed_again(survey: Survey, begun: StateChange) -> Revision | None:
    """A mended pupil count is a revision, but is no survey."""
    before, began_on = structure_of(record_of(begun.revision)), timezone.localdate(begun.created_at)
    later = survey.revisions.filter(number__gt=begun.revision.number).exclude(
        source__in=(Source.MERGE, Source.WORKS)
    )
    dated_before = record_of(begun.revision).surveyed_on
    for revision in later.order_by("number"):
        record = record_of(revision)
        is_redated = record.surveyed_on not in (None, dated_before)
        if structure_of(record) != before or (
            is_redated and str(record.surveyed_on) >= str(began_on)
        ):
            return revision
    return None


def _recount_school(building: Building, state: State) -> None:
    """A demolition leaves the roster as complete as it was."""
    if state in OCCUPANCIES and State.DEMOLISHED in (state, building.occupancy):
        step = -1 if state is State.DEMOLISHED else 1
        counted = School.objects.filter(pk=building.school_id, buildings_expected__gte=-step)
        counted.update(buildings_expected=F("buildings_expected") + step)
