"""A survey's rows in the lists: its answer, its place in the order, and its doubts."""

import zlib
from collections.abc import Iterable, Sequence
from datetime import datetime
from functools import cache
from typing import Any
from uuid import UUID

from django.dispatch import Signal
from django.utils import timezone

from fragility.assessment.answers import Action, Answer, Reason, rank_of_action, urgency
from fragility.assessment.assessor import RULES_VERSION, solver_version
from fragility.assessment.serialise import (
    AssessedDict,
    action_of,
    answer_of,
    follow_up_of,
    is_cleared_by_plan,
    is_signed,
)
from fragility.collapse import CollapseCurve
from screening.countries.folder import home_country
from screening.database.bulk import insert_all, save_all
from screening.register.boundaries import is_far_from
from screening.register.models import Building, Listed, OfficialBuilding, is_counted, spot_of
from screening.register.standing import (
    DOUBT_BITS,
    DOUBT_OUTWEIGHS_PRIORITY,
    Awaited,
    Doubt,
    State,
    Status,
)
from screening.register.tallies import sum_up_schools, tallying
from screening.surveys.duplicates import flag_duplicates
from screening.surveys.models import CORNERS, Cause, Move, Photo, Revision, Score, Survey
from screening.surveys.records import load_listed_scores
from screening.surveys.standing import Standing, official_standing_of, standing_of
from screening.values.text import id_key

_ORDERING_PGA_G = 0.4  # assumed, only to place a building of unknown shaking in a list

rows_refreshed = Signal()
"""Sent under the write lock, with the `surveys`, the IDs of those that are `new`, and `now`.

`spots` holds the squares of ground that they stand on, or have just left.
"""


def priority_of(result: AssessedDict, pupils: int | None) -> tuple[int, int]:
    """For setting two versions of a building side by side. Lowest is most urgent."""
    ranked = urgency(answer_of(result), _ordering_chance(result), pupils)
    return rank_of_action(action_of(result)), ranked


def _ordering_chance(result: AssessedDict) -> float:
    if result["pga_g"] is not None:
        return result["collapse_probability"] or 0
    curve = CollapseCurve(result["collapse_median_g"], result["collapse_dispersion"])
    return max(curve.chance(_ORDERING_PGA_G), result["collapse_probability"] or 0)


@cache
def current_versions() -> str:
    """Of the rules, the solver, and what the country's folder gives them."""
    country = home_country()
    given = country.calibration, country.typical_masonry, country.seismic_code_year
    return f"{RULES_VERSION} {solver_version()} {zlib.crc32(repr(given).encode()):08x}"


def refresh_list_rows(
    surveys: Sequence[Survey], now: datetime, cause: Cause = Cause.SURVEY
) -> None:
    """Stores each survey, copies its standing to both lists, and keeps every count true.

    Call it under the write lock. `cause` is recorded with any change of a building's answer.
    """
    buildings = [survey.building for survey in surveys]
    listed = [survey for survey in surveys if survey.building.code_key]
    places = {(each.building.code_key, each.building.school_id) for each in listed}
    new = [each.pk for each in buildings if not each.code_key]
    spots = {each.spot for each in buildings}
    with_photos = [survey.pk for survey in surveys if survey.revision.photos]
    arrived = set(Photo.objects.filter(survey__in=with_photos).values_list("survey", "sha256"))
    load_listed_scores(listed)
    moves = []
    for survey in surveys:
        standing = standing_of(survey)
        survey.shown_score = standing.score
        if survey.building.code_key:
            moves += _moves_of(survey.building, standing.score)
        _copy_to_working_list(survey, standing, arrived, now)
    with tallying(buildings):
        _store(buildings)
        official_moves = _refresh_official_rows(listed, now)
    _record(moves, official_moves, cause)
    _store(surveys)
    places |= {(each.code_key, each.school_id) for each in buildings}
    school_ids = {school_id for _, school_id in places}
    flag_duplicates({code_key for code_key, _ in places}, school_ids, now)
    sum_up_schools(school_ids, now)
    spots |= {each.spot for each in buildings}
    rows_refreshed.send(None, surveys=surveys, new=new, spots=spots - {None}, now=now)


def _store(rows: Sequence[Building | Survey]) -> None:
    """Before SQLite writes a row that might replace another, it copies a page of every index."""
    save_all([each for each in rows if not each._state.adding])
    insert_all([each for each in rows if each._state.adding])


def _moves_of(building: Building, score: Score) -> list[Move]:
    """Waiting for a calculation is no change of answer: what follows is set beside what went before."""
    listed = building.assessment if building.assessed_by else None
    before: str = answer_of({"assessment": listed, "verdict": building.verdict})
    after = answer_of(score.result)
    if building.action == Action.AWAIT_CALCULATION:
        before = building.answer_before_wait or (before if after is Answer.NOT_SAFE else "")
    building.answer_before_wait = ""
    if score.action is Action.AWAIT_CALCULATION:
        # Leaving the not-safe list is news at once.
        building.answer_before_wait = str(after if before == Answer.NOT_SAFE else before)
        if before != Answer.NOT_SAFE:
            return []
    return [] if before in ("", after) else [_move(building.pk, before, score)]


def _move(building_id: UUID, before: str, score: Score) -> Move:
    return Move(
        building_id=building_id,
        score=score,
        before=str(before),
        after=answer_of(score.result).value,
        reason=next((str(each["code"]) for each in score.result["assessment_reasons"]), ""),
    )


def _record(working: list[Move], official: list[Move], cause: Cause) -> None:
    """An approval only brings the official list into line, and a move of both lists counts once."""
    known = {(each.building_id, each.before, each.after) for each in working}
    official = [
        each for each in official if (each.building_id, each.before, each.after) not in known
    ]
    if not (moves := working if cause is Cause.APPROVAL else working + official):
        return
    stored = Survey.objects.in_bulk([each.building_id for each in moves])
    for move in moves:
        was = stored[move.building_id]
        move.earlier_score_id = was.approved_score_id if move.official else was.shown_score_id
        move.cause, move.created_at = cause.value, timezone.now()
    Move.objects.bulk_create(moves)


def _refresh_official_rows(surveys: Sequence[Survey], now: datetime) -> list[Move]:
    """A row keeps its stamp unless it changes, so an edit that awaits review is not reported."""
    stored = OfficialBuilding.objects.in_bulk([each.pk for each in surveys])
    changed, moves = [], []
    for survey in surveys:
        standing = official_standing_of(survey)
        if not (standing or survey.pk in stored):
            continue
        row = stored.get(survey.pk) or OfficialBuilding(pk=survey.pk)
        before = _values(row)
        row.status = (Status.APPROVED if standing else Status.WITHDRAWN).value
        if standing:
            _copy_standing(standing, standing.score.revision, row)
            _copy_state(survey.building, row)
            answers = before["assessment"], row.assessment
            waits = Action.AWAIT_CALCULATION in (before["action"], row.action)
            is_news = Answer.NOT_SAFE in answers or not waits
            if before["status"] == row.status and len(set(answers)) > 1 and is_news:
                moves.append(move := _move(survey.pk, answers[0], standing.score))
                move.official = True
        if _values(row) != before:
            row.changed_at = now
            changed.append(row)
    save_all(changed)
    return moves


def _copy_state(building: Building, row: Listed) -> None:
    """No list calls a building both retrofitted and not safe."""
    row.state, row.occupancy, row.works = building.state, building.occupancy, building.works
    if building.is_retrofitted:
        holds = row.assessment != Answer.NOT_SAFE
        row.works = State.RETROFITTED.value if holds else ""
        if not holds and row.state == State.RETROFITTED:
            row.state = row.occupancy


def _values(row: Listed) -> dict[str, Any]:
    return {field.attname: getattr(row, field.attname) for field in row._meta.concrete_fields}


def _copy_to_working_list(
    survey: Survey, standing: Standing, arrived: set[tuple[UUID, str]], now: datetime
) -> None:
    """`arrived` holds the survey ID and hash of each photo that is stored."""
    building = survey.building
    _copy_standing(standing, survey.revision, building)
    _copy_state(building, building)
    building.spot = spot_of(building.latitude, building.longitude)
    doubts = _own_doubts(building, survey.revision, arrived, bool(survey.competing_revisions))
    building.doubt_bits = sum(DOUBT_BITS[each] for each in doubts)
    building.review_rank = building.priority - building.doubt_bits * DOUBT_OUTWEIGHS_PRIORITY
    is_listed = is_counted(building.status, building.occupancy)
    building.calculation_due = is_listed and Awaited.CALCULATION in standing.awaited
    building.assessed_by, building.changed_at = current_versions(), now


def _copy_standing(standing: Standing, revision: Revision, row: Listed) -> None:
    """`revision` says which building it is, and where."""
    result = standing.score.result
    row.awaited = " ".join(standing.awaited)
    vars(row).update(_fields_from(result))
    school = revision.school.merged_into or revision.school
    row.school, row.district = school, school.district
    code, name = revision.building_code, revision.building_name
    row.code, row.code_key, row.name = code, id_key(code), name
    row.school_name, row.census_no = school.name, school.census_no
    row.search_text = f"{code} {row.code_key} {name} {school.name} {school.census_no}".casefold()
    row.latitude, row.longitude = revision.latitude, revision.longitude
    row.type_plan, row.matches_plan = revision.type_plan.upper()[:32], bool(revision.plan_id)
    row.storeys, row.pupils = revision.storeys, standing.pupils
    row.priority = urgency(row.assessment, _ordering_chance(result), standing.pupils)


def _fields_from(result: AssessedDict) -> dict[str, Any]:
    return {
        "signed": is_signed(result),
        "cleared_by_plan": is_cleared_by_plan(result),
        "works_signed": follow_up_of(result).works_signed,
        "tag": str(result.get("tag") or ""),
        "assessment": str(result["assessment"]),
        "action": str(result["action"]),
        "reasons": result["assessment_reasons"],
        "repairs": result["repairs"],
        "has_repairs": bool(result["repairs"]),
        "unchecked": result["unchecked"],
        "collapse_probability": result["collapse_probability"],
        "collapse_probability_from": str(result["collapse_probability_from"] or ""),
        "capacity_pga_g": result["capacity_pga_g"],
        "calculated_tenths": _tenths(result["calculated_score"]),
        "collapse_median_g": result["collapse_median_g"],
        "collapse_dispersion": result["collapse_dispersion"],
        "pga_g": result["pga_g"],
        "methods_disagree": result["methods_disagree"],
        "verdict": str(result["verdict"]),
        "score_tenths": _tenths(result["score"]),
        "minimum_tenths": _tenths(result["minimum_score"]),
        "irregularities": " ".join(result["irregularities"]),
        "p154_type": str(result["p154"]["building_type"] or ""),
        "p154_tenths": _tenths(result["p154"]["score"]),
        "zone": str(result["zone"] or ""),
        "zone_assumed": result["zone_assumed"],
        "zone_changes_verdict": result["zone_changes_verdict"],
    }


def _tenths(score: float | None) -> int | None:
    return None if score is None else round(score * 10)


def _own_doubts(
    building: Building, revision: Revision, arrived: set[tuple[UUID, str]], competes: bool
) -> Iterable[Doubt]:
    reasons = [each["code"] for each in building.reasons]
    if Reason.PRESENT_DANGER in reasons:
        yield Doubt.DANGER
    if Reason.SECOND_OPINION in reasons:
        yield Doubt.SECOND_OPINION
    if competes:
        yield Doubt.CONFLICT
    if revision.overrides:
        yield Doubt.OVERRIDE
    if revision.warnings:
        yield Doubt.WARNINGS
    north, east = revision.latitude, revision.longitude
    if (
        north is not None
        and east is not None
        and is_far_from(revision.school.district.code, north, east)
    ):
        yield Doubt.FAR_FROM_DISTRICT
    if not (
        revision.photos
        and {photo["kind"] for photo in revision.photos} >= CORNERS
        and all((building.pk, photo["sha256"]) in arrived for photo in revision.photos)
    ):
        yield Doubt.MISSING_PHOTOS
