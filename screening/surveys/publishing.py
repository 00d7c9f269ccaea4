"""Writing surveys, and with them each building's standing, doubts and tallies."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from datetime import datetime
from itertools import compress
from operator import attrgetter
from typing import Any
from uuid import UUID

from django.db.models import prefetch_related_objects

from fragility.assessment.serialise import answer_of
from screening.bulk.instances import link
from screening.bulk.writing import Tables, insert, insert_all, upsert
from screening.register.models import Building, Listed, OfficialBuilding, School
from screening.register.standing import Status
from screening.register.tallies import Tallying, sum_up_new_schools, sum_up_schools
from screening.surveys.duplicates import flag_duplicates
from screening.surveys.listing import Listing
from screening.surveys.models import Cause, Move, Revision, Score, Survey

BATCH = 1000
_place_of = attrgetter("code_key", "school_id")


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
        score.created_at, score.cause = self.now, str(self.cause)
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
        listing = Listing(surveys, self.now)
        load_approved_scores(earlier)
        for survey in surveys:
            listing.copy_standing(survey)
        schools = self._summed_schools(buildings)
        history: Tables = {Revision: self._revisions, Score: self._scores}
        # Parents first: SQLite looks for each new row's children while any row lacks its parent.
        if earlier:
            insert(School, schools)
            with tallies.changing(list(self._surveys)):
                upsert(Building, buildings)
                insert_all({**history, Move: moves})
                upsert(Survey, surveys)
                self._publish_official(earlier, listing)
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

    def _publish_official(self, surveys: Sequence[Survey], listing: Listing) -> None:
        """A row keeps its stamp unless it changes, so an edit that awaits review is not reported."""
        stored = OfficialBuilding.objects.filter(pk__among=[each.pk for each in surveys]).in_bulk()
        changed = []
        for survey in surveys:
            if not (survey.approved_score_id or survey.pk in stored):
                continue
            row = stored.get(survey.pk) or OfficialBuilding(pk=survey.pk)
            before = _values(row)
            if survey.approved_score:
                listing.copy_score(survey.approved_score, row)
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
