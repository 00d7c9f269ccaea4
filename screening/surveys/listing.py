"""What a list shows of a survey: its answer, its place in the order, and its doubts."""

from collections.abc import Iterable
from datetime import datetime
from functools import cache
from operator import itemgetter
from typing import Any
from uuid import UUID

from fragility.assessment.answers import Reason
from fragility.assessment.assessor import RULES_VERSION, solver_version
from fragility.assessment.serialise import AssessedDict, answer_of, follow_up_of
from fragility.assessment.urgency import urgency
from fragility.scoring.table import collapse_probability
from screening.bulk.instances import link
from screening.register.boundaries import is_far_from
from screening.register.models import Building, Listed
from screening.register.standing import DOUBT_BITS, DOUBT_OUTWEIGHS_PRIORITY, Doubt
from screening.surveys.models import CORNERS, Photo, Revision, Score, Survey
from screening.values.text import id_key

_code_of = itemgetter("code")


def priority_of(result: AssessedDict, pupils: int | None) -> int:
    """Lowest is most urgent."""
    return urgency(answer_of(result), _ordering_chance(result), pupils)


def _ordering_chance(result: AssessedDict) -> float:
    """With no chance of collapse, P-154's score orders a building, or it goes first."""
    if (probability := result["collapse_probability"]) is None:
        return collapse_probability(_tenths(result["p154"]["score"]) or 0)
    return probability


@cache
def current_versions() -> str:
    return f"{RULES_VERSION} {solver_version()}"


class Listing:
    """Keep it for one chunk of surveys. Like buildings share a result, which is read once."""

    def __init__(self, surveys: Iterable[Survey], now: datetime) -> None:
        expecting = [survey.pk for survey in surveys if survey.revision.photos]
        self._arrived = set(
            Photo.objects.filter(survey__in=expecting).values_list("survey", "sha256")
        )
        self._now = now
        self._fields: dict[int, tuple[AssessedDict, dict[str, Any]]] = {}

    def copy_standing(self, survey: Survey) -> None:
        """To its building, which is its row of the working list."""
        building, score = survey.building, survey.score
        self.copy_score(score, building)
        competes = bool(survey.competing_revisions)
        doubts = _own_doubts(building, score.revision, self._arrived, competes)
        building.doubt_bits = sum(map(DOUBT_BITS.__getitem__, doubts))
        building.review_rank = building.priority - building.doubt_bits * DOUBT_OUTWEIGHS_PRIORITY
        building.calculation_due = any(
            each.result["calculation_due"] for each in survey.listed_scores
        )
        # A later edit of a merged double is a survey like any other.
        if building.merged_into_id and not building.is_withdrawn:
            building.merged_into_id = None
        building.assessed_by, building.changed_at = current_versions(), self._now

    def copy_score(self, score: Score, row: Listed) -> None:
        revision, result = score.revision, score.result
        if id(result) not in self._fields:
            self._fields[id(result)] = result, _fields_from(result)  # held, so the ID stays its own
        vars(row).update(self._fields[id(result)][1])
        school = revision.school
        school = (school.merged_into_id and school.merged_into) or school
        link(row, "school", school)
        link(row, "district", school.district)
        code, name = revision.building_code, revision.building_name
        row.code, row.code_key, row.name = code, id_key(code), name
        row.school_name, row.census_no = school.name, school.census_no
        row.search_text = (
            f"{code} {row.code_key} {name} {school.name} {school.census_no}".casefold()
        )
        row.latitude, row.longitude = revision.latitude, revision.longitude
        row.storeys, row.pupils = revision.storeys, revision.pupils
        row.priority = urgency(row.assessment, _ordering_chance(result), revision.pupils)


def _fields_from(result: AssessedDict) -> dict[str, Any]:
    return {
        "signed": follow_up_of(result).standing_finding is not None,
        "assessment": str(result["assessment"]),
        "reasons": result["assessment_reasons"],
        "unchecked": result["unchecked"],
        "collapse_probability": result["collapse_probability"],
        "collapse_probability_from": str(result["collapse_probability_from"] or ""),
        "collapse_factor": result["collapse_factor"],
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
    if Reason.PRESENT_DANGER in map(_code_of, building.reasons):
        yield Doubt.DANGER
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
