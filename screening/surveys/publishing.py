"""Writing surveys, and with them each building's standing, doubts and tallies."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from datetime import datetime
from functools import cache
from itertools import compress
from operator import attrgetter, itemgetter
from typing import Any
from uuid import UUID

from django.db.models import prefetch_related_objects

from fragility.assessment.answers import Reason
from fragility.assessment.assessor import RULES_VERSION, solver_version
from fragility.assessment.serialise import AssessedDict, answer_of
from fragility.assessment.urgency import urgency
from fragility.scoring.table import collapse_probability
from screening.bulk.instances import link
from screening.bulk.writing import Tables, insert, insert_all, upsert
from screening.register.boundaries import is_far_from
from screening.register.models import Building, Listed, OfficialBuilding, School
from screening.register.standing import DOUBT_BITS, DOUBT_OUTWEIGHS_PRIORITY, Doubt, Status
from screening.register.tallies import Tallying, sum_up_new_schools, sum_up_schools
from screening.surveys.duplicates import flag_duplicates
from screening.surveys.models import CORNERS, Cause, Move, Photo, Revision, Score, Survey
from screening.values.text import id_key

BATCH = 1000
_place_of, _code_of = attrgetter("code_key", "school_id"), itemgetter("code")


def priority_of(result: AssessedDict, pupils: int | None) -> int:
    """Lowest is most urgent. With no chance of collapse, P-154's score orders it, or it goes first."""
    probability = result["collapse_probability"]
    if probability is None:
        probability = collapse_probability(_tenths(result["p154"]["score"]) or 0)
    return urgency(answer_of(result), probability, pupils)


@cache
def current_versions() -> str:
    return f"{RULES_VERSION} {solver_version()}"


class Changes:
    """Collects writes and makes them in bulk. Use it under the write lock, and end with `flush`."""

    def __init__(self, now: datetime, cause: Cause = Cause.SURVEY) -> None:
        self.now, self.cause = now, cause
        self._schools: dict[UUID, School] = {}
        self._surveys: dict[UUID, Survey] = {}
        self._revisions: list[Revision] = []
        self._scores: list[Score] = []
        self._counted: dict[UUID, int] = {}

    def add_schools(self, schools: Iterable[School]) -> None:
        self._schools.update({school.id: school for school in schools})

    def add_revision(self, revision: Revision) -> None:
        self._revisions.append(revision)

    def count_buildings(self, school: School, number: int) -> None:
        """A survey can only raise a school's count, since a lower one could hide a building."""
        self._counted[school.pk] = max(number, self._counted.get(school.pk, 0))

    def add_score(self, score: Score) -> None:
        score.created_at, score.cause = self.now, self.cause.value
        self._scores.append(score)

    def publish(self, survey: Survey) -> None:
        """Copy the survey's scores to the working list and the official one."""
        self._surveys[survey.pk] = survey

    def flush(self) -> None:
        surveys, tallies = list(self._surveys.values()), Tallying()
        buildings = [survey.building for survey in surveys]
        earlier = [*compress(surveys, (building.code_key for building in buildings))]
        places = {_place_of(survey.building) for survey in earlier}
        moves = [*filter(None, map(self._move_of, earlier))]
        arrived = _arrived_photos(surveys)
        load_approved_scores(earlier)
        for survey in surveys:
            _copy_standing(survey, arrived, self.now)
        schools = self._summed_schools(buildings)
        history: Tables = {Revision: self._revisions, Score: self._scores}
        # Parents first: SQLite looks for each new row's children while any row lacks its parent.
        if earlier:
            insert(School, schools)
            with tallies.changing(list(self._surveys)):
                upsert(Building, buildings)
                insert_all({**history, Move: moves})
                upsert(Survey, surveys)
                self._publish_official(earlier)
        else:
            insert_all({School: schools, Building: buildings, **history, Survey: surveys})
            tallies.add(buildings)
        tallies.save()
        places.update(map(_place_of, buildings))
        if places or schools:
            keys, school_ids = {key for key, _ in places}, {pk for _, pk in places}
            flag_duplicates(keys, school_ids, self.now)
            self._raise_counts()
            sum_up_schools(
                school_ids.union(self._counted) - self._schools.keys(), self.now, schools
            )
        self._surveys, self._revisions, self._scores = {}, [], []
        self._schools, self._counted = {}, {}

    def _summed_schools(self, buildings: Sequence[Building]) -> list[School]:
        for pk in self._schools.keys() & self._counted:
            self._schools[pk].buildings_expected = self._counted.pop(pk)
        if schools := list(self._schools.values()):
            sum_up_new_schools(schools, buildings)
        return schools

    def _raise_counts(self) -> None:
        by_number = defaultdict(list)
        for school_id, number in self._counted.items():
            by_number[number].append(school_id)
        for number, ids in by_number.items():
            lower = School.objects.filter(pk__in=ids).exclude(buildings_expected__gte=number)
            lower.update(buildings_expected=number, changed_at=self.now)

    def _move_of(self, survey: Survey) -> Move | None:
        building, result = survey.building, survey.score.result
        listed = building.assessment if building.assessed_by else None
        before, after = (
            answer_of({"assessment": listed, "verdict": building.verdict}),
            answer_of(result),
        )
        if before is after:
            return None
        return Move(
            building=building,
            score=survey.score,
            before=before.value,
            after=after.value,
            reason=next((str(each["code"]) for each in result["assessment_reasons"]), ""),
            cause=self.cause.value,
            created_at=self.now,
        )

    def _publish_official(self, surveys: Sequence[Survey]) -> None:
        """A row keeps its stamp unless it changes, so an edit that awaits review is not reported."""
        stored = OfficialBuilding.objects.filter(pk__among=[each.pk for each in surveys]).in_bulk()
        changed = []
        for survey in surveys:
            if not (survey.approved_score_id or survey.pk in stored):
                continue
            row = stored.get(survey.pk) or OfficialBuilding(pk=survey.pk)
            before = _values(row)
            if survey.approved_score:
                _copy_score(row, survey.approved_score)
                row.status = Status.APPROVED.value
                for name in ("state", "occupancy", "works"):
                    setattr(row, name, getattr(survey.building, name))
            else:
                row.status = Status.WITHDRAWN.value
            if _values(row) != before:
                row.changed_at = self.now
                changed.append(row)
        upsert(OfficialBuilding, changed)


def publish_now(surveys: Iterable[Survey], now: datetime) -> None:
    changes = Changes(now)
    for survey in surveys:
        changes.publish(survey)
    changes.flush()


def load_approved_scores(surveys: Iterable[Survey]) -> None:
    """Most are the score that is loaded already."""
    earlier = []
    for survey in surveys:
        if survey.approved_score_id == survey.score_id:
            link(survey, "approved_score", survey.score)
        elif survey.approved_score_id:
            earlier.append(survey)
    prefetch_related_objects(earlier, "approved_score__revision__school__district")


def _values(row: Listed) -> dict[str, Any]:
    return {field.attname: getattr(row, field.attname) for field in row._meta.concrete_fields}


def _tenths(score: float | None) -> int | None:
    return None if score is None else round(score * 10)


def _arrived_photos(surveys: Iterable[Survey]) -> set[tuple[UUID, str]]:
    expecting = [survey.pk for survey in surveys if survey.revision.photos]
    return set(Photo.objects.filter(survey__in=expecting).values_list("survey", "sha256"))


def _copy_standing(survey: Survey, arrived: set[tuple[UUID, str]], now: datetime) -> None:
    building, score = survey.building, survey.score
    _copy_score(building, score)
    doubts = _own_doubts(building, score.revision, arrived, bool(survey.competing_revisions))
    building.doubt_bits = sum(map(DOUBT_BITS.__getitem__, doubts))
    building.review_rank = building.priority - building.doubt_bits * DOUBT_OUTWEIGHS_PRIORITY
    building.calculation_due = any(each.result["calculation_due"] for each in survey.listed_scores)
    if building.merged_into_id and not building.is_withdrawn:
        building.merged_into_id = None  # a later edit of a merged double is a survey like any other
    building.assessed_by, building.changed_at = current_versions(), now


def _copy_score(row: Listed, score: Score) -> None:
    revision, result = score.revision, score.result
    school = revision.school
    school = (school.merged_into_id and school.merged_into) or school
    link(row, "school", school)
    link(row, "district", school.district)
    code, key, name = revision.building_code, id_key(revision.building_code), revision.building_name
    row.code, row.code_key, row.name = code, key, name
    row.school_name, row.census_no = school.name, school.census_no
    row.search_text = f"{code} {key} {name} {school.name} {school.census_no}".casefold()
    row.latitude, row.longitude = revision.latitude, revision.longitude
    row.storeys, row.pupils = revision.storeys, revision.pupils
    row.priority = priority_of(result, revision.pupils)
    row.signed = score.follow_up.standing_finding is not None
    row.assessment = str(result["assessment"])
    row.reasons, row.unchecked = result["assessment_reasons"], result["unchecked"]
    row.collapse_probability = result["collapse_probability"]
    row.collapse_probability_from = str(result["collapse_probability_from"] or "")
    row.collapse_factor, row.pga_g = result["collapse_factor"], result["pga_g"]
    row.methods_disagree = result["methods_disagree"]
    row.verdict = str(result["verdict"])
    row.score_tenths = _tenths(result["score"])
    row.minimum_tenths = _tenths(result["minimum_score"])
    row.irregularities = " ".join(result["irregularities"])
    row.p154_type = str(result["p154"]["building_type"] or "")
    row.p154_tenths = _tenths(result["p154"]["score"])
    row.zone = str(result["zone"] or "")
    row.zone_assumed = result["zone_assumed"]
    row.zone_changes_verdict = result["zone_changes_verdict"]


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
