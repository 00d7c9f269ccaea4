"""Counts by district and by school. A change costs what it touches, however large the district."""

from collections import Counter, defaultdict
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from datetime import datetime
from operator import add, attrgetter
from typing import Any, NamedTuple
from uuid import UUID

from django.db.models import Count, Q, QuerySet, Sum
from django.utils import timezone

from fragility.assessment.answers import Answer
from fragility.assessment.evidence import rank_of
from fragility.assessment.urgency import ASSUMED_PUPILS, urgency
from screening.batches import batched
from screening.bulk.instances import built
from screening.bulk.reading import raw_rows
from screening.bulk.writing import insert, update, upsert
from screening.register.changes import last_change
from screening.register.models import (
    STANDING,
    UNRANKED,
    Building,
    District,
    Listed,
    OfficialBuilding,
    RiskChange,
    School,
    Tally,
    is_standing,
)
from screening.register.standing import OCCUPIED, SCREENED, Roster, Status

TALLIED_BY = ("district_id", "assessment", "verdict", "status", "occupancy")
_KEY, _COUNTS = ("official", *TALLIED_BY), ("building_count", "pupil_count", "uncounted")
_group_of, _key, _counts = (attrgetter(*names) for names in (TALLIED_BY, _KEY, _COUNTS))
_Key = tuple[object, ...]
_SUMS = (
    *("closed", "roster", "screened", "assessment", "priority"),
    *("building_count", "not_safe_count", "needs_engineer_count", "submitted_count"),
    *("pupils_at_risk", "at_risk_uncounted"),
)
_OF_A_SCHOOL = ("id", "district_id", "merged_into_id", "buildings_expected", *_SUMS)
_SCHOOLS_AT_ONCE = 1000


class _Summed(NamedTuple):
    school_id: UUID | str
    assessment: str
    status: str
    occupancy: str
    pupils: int | None
    collapse_probability: float | None


def tallies_of(buildings: QuerySet[Listed]) -> list[Tally]:
    groups = buildings.values(*TALLIED_BY).annotate(
        building_count=Count("*"),
        pupil_count=Sum("pupils", default=0),
        uncounted=Count("storeys", filter=Q(pupils=None)),
    )
    official = buildings.model is OfficialBuilding
    return [Tally(official=official, **group) for group in groups.order_by()]


def is_at_risk(row: Any) -> bool:
    """Of a building or a tally: pupils sit in it, and it is not safe."""
    counted = row.status != Status.WITHDRAWN and row.occupancy in OCCUPIED
    return bool(counted and row.assessment == Answer.NOT_SAFE)


def pupils_at_risk(tally: Tally) -> int:
    counted = is_at_risk(tally) and not tally.official
    return tally.pupil_count + ASSUMED_PUPILS * tally.uncounted if counted else 0


class Tallying:
    """By how much writes to buildings move each tally. `save` it once, under the same write lock."""

    def __init__(self) -> None:
        self._steps: dict[_Key, list[int]] = defaultdict(lambda: [0] * len(_COUNTS))

    @contextmanager
    def changing(self, ids: Collection[UUID]) -> Iterator[None]:
        """Wrap it round a write to these buildings. It counts them as stored, before and after."""
        lists = [rows.objects.filter(pk__among=ids) for rows in (Building, OfficialBuilding)]
        self.count((each for rows in lists for each in tallies_of(rows)), -1)
        yield
        self.count((each for rows in lists for each in tallies_of(rows)), 1)

    def add(self, buildings: Iterable[Building]) -> None:
        """New ones need not be read back."""
        for building in buildings:
            steps = self._steps[False, *_group_of(building)]
            steps[0] += 1
            steps[1] += building.pupils or 0
            steps[2] += building.pupils is None

    def count(self, tallies: Iterable[Tally], sign: int) -> None:
        for tally in tallies:
            steps = self._steps[_key(tally)]
            for place, number in enumerate(_counts(tally)):
                steps[place] += sign * number

    def save(self) -> None:
        if steps := self.steps():
            _note_rise(steps)
            districts = {each.district_id for each in steps}
            stored = {_key(each): each for each in Tally.objects.filter(district__in=districts)}
            for step in steps:
                if tally := stored.get(_key(step)):
                    sums = map(add, _counts(tally), _counts(step))
                    vars(step).update(zip(_COUNTS, sums, strict=True), id=tally.pk)
            upsert(Tally, steps)

    def steps(self) -> list[Tally]:
        """Those that are not zero."""
        return [
            built(Tally, dict(zip((*_KEY, *_COUNTS), (*key, *counts), strict=True)))
            for key, counts in self._steps.items()
            if any(counts)
        ]


def recount(district_ids: Collection[int]) -> None:
    """Everything afresh, for rows that were written some other way."""
    lists = (
        rows.objects.filter(district__in=district_ids) for rows in (Building, OfficialBuilding)
    )
    stored, difference = Tally.objects.filter(district__in=district_ids), Tallying()
    fresh = [each for rows in lists for each in tallies_of(rows)]
    difference.count(stored, -1)
    difference.count(fresh, 1)
    _note_rise(difference.steps())
    stored.delete()  # the first release split them further, so several may be of one group
    insert(Tally, fresh)
    schools = School.objects.filter(district__in=district_ids).values_list("pk", flat=True)
    sum_up_schools(list(schools), last_change())
    count_schools(district_ids)


def _note_rise(steps: Iterable[Tally]) -> None:
    rise = Counter[int]()
    for step in steps:
        rise[step.district_id] += pupils_at_risk(step)
    if not (by_district := {district_id: pupils for district_id, pupils in rise.items() if pupils}):
        return
    day = timezone.localdate()
    today = {pk: RiskChange(district_id=pk, day=day) for pk in by_district}
    today |= {
        each.district_id: each for each in RiskChange.objects.filter(day=day, district__in=today)
    }
    for pk, each in today.items():
        each.pupils += by_district[pk]
    upsert(RiskChange, list(today.values()))


def sum_up_new_schools(schools: Iterable[School], buildings: Iterable[Building]) -> None:
    """Before either is stored, which spares the database a second version of each school."""
    standing = defaultdict(list)
    for building in buildings:
        if is_standing(building.status, building.occupancy):
            standing[building.school_id].append(building)
    for school in schools:
        vars(school).update(_sums(vars(school), standing[school.id]))


def sum_up_schools(ids: Iterable[UUID], now: datetime, added: Iterable[School] = ()) -> None:
    """`added` have their sums, and need only be counted in their districts."""
    districts = {school.district_id for school in added}
    for some in batched(ids, _SCHOOLS_AT_ONCE):
        buildings = defaultdict(list)
        standing = Building.objects.filter(STANDING, school__among=some)
        for row in map(_Summed._make, raw_rows(standing.values_list(*_Summed._fields))):
            buildings[row.school_id].append(row)
        changed = []
        schools = School.objects.filter(pk__among=some).values_list(*_OF_A_SCHOOL)
        for values in raw_rows(schools):
            school = dict(zip(_OF_A_SCHOOL, values, strict=True))
            sums = _sums(school, buildings[school["id"]])
            if sums["roster"] != school["roster"]:
                districts.add(school["district_id"])
            if not sums.items() <= school.items():
                changed.append(school | sums | {"changed_at": now})
        update(School, changed, [*_SUMS, "changed_at"])
    count_schools(districts)


def _sums(school: Mapping[str, Any], buildings: Sequence[_Summed | Building]) -> dict[str, object]:
    occupied = [each for each in buildings if each.occupancy in OCCUPIED]
    at_risk = [*filter(is_at_risk, buildings)]
    answers = Counter(each.assessment for each in buildings)
    # A survey of a building in use reopens a school: closing one must not hide its pupils.
    closed = bool(school["closed"]) and not occupied
    roster = (
        Roster.CLOSED
        if closed or school["merged_into_id"]
        else _roster(school["buildings_expected"], buildings)
    )
    worst = min(answers, key=rank_of, default="")
    risk = sum(_pupils(each) * (each.collapse_probability or 0) for each in occupied)
    return {
        "closed": closed,
        "roster": roster.value,
        "screened": roster in SCREENED,
        "building_count": len(buildings),
        "not_safe_count": answers[Answer.NOT_SAFE],
        "needs_engineer_count": answers[Answer.NEEDS_ENGINEER],
        "submitted_count": sum(each.status == Status.SUBMITTED for each in buildings),
        "pupils_at_risk": sum(map(_pupils, at_risk)),
        "at_risk_uncounted": sum(each.pupils is None for each in at_risk),
        "assessment": "" if worst == Answer.SAFE and roster is not Roster.COMPLETE else worst,
        "priority": urgency(worst, risk, pupils=1) if worst else UNRANKED,
    }


def _pupils(building: _Summed | Building) -> int:
    return ASSUMED_PUPILS if building.pupils is None else building.pupils


def _roster(expected: int | None, buildings: Sequence[_Summed | Building]) -> Roster:
    if not buildings:
        return Roster.NOT_VISITED
    if expected is None:
        return Roster.UNCOUNTED
    done = sum(each.status != Status.RETURNED for each in buildings)
    missing = done < max(expected, len(buildings))
    return Roster.INCOMPLETE if missing else Roster.COMPLETE


def count_schools(district_ids: Collection[int]) -> None:
    if not district_ids:
        return
    rosters: dict[int, Counter[str]] = {pk: Counter() for pk in district_ids}
    schools = School.objects.filter(district__in=district_ids)
    for pk, roster, number in schools.values_list("district", "roster").annotate(Count("roster")):
        rosters[pk][roster] = number
    counted = [built(District, id=pk, **school_counts(each)) for pk, each in rosters.items()]
    update(District, counted, list(school_counts(Counter())))


def school_counts(rosters: Counter[str]) -> dict[str, int]:
    """A district's fields, from how many of its schools have each roster."""
    return {
        "school_count": rosters.total() - rosters[Roster.CLOSED],
        "screened_school_count": sum(rosters[each] for each in SCREENED),
        "uncounted_school_count": rosters[Roster.UNCOUNTED],
    }
