"""Counts by district and by school. A change costs what it touches, however large the district."""

from collections import Counter, defaultdict
from collections.abc import Collection, Iterable, Iterator, Sequence
from contextlib import contextmanager
from datetime import datetime
from operator import attrgetter
from typing import Any, NamedTuple
from uuid import UUID

from django.db.models import Count, Q, QuerySet, Sum
from django.utils import timezone

from fragility.assessment.answers import (
    ASSUMED_PUPILS,
    Action,
    Answer,
    rank_of,
    rank_of_action,
    urgency,
)
from screening.core.batches import batched
from screening.database.bulk import save_all
from screening.register.models import (
    COUNTED,
    UNRANKED,
    Building,
    District,
    Listed,
    OfficialBuilding,
    RiskChange,
    School,
    Tally,
)
from screening.register.standing import OCCUPIED, SCREENED, Roster, Status
from screening.register.write_lock import last_change

TALLIED_BY = ("district_id", "assessment", "action", "verdict", "status", "occupancy")
_KEY, _COUNTS = ("official", *TALLIED_BY), ("building_count", "pupil_count", "uncounted")
_key = attrgetter(*_KEY)
_SCHOOLS_AT_ONCE = 1000


class _Summed(NamedTuple):
    school_id: UUID
    assessment: str
    action: str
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


@contextmanager
def tallying(buildings: Collection[Building]) -> Iterator[None]:
    """Wrap it round a write to these buildings. It counts them as stored, before and after."""
    known = [each.pk for each in buildings if not each._state.adding]
    new = Building.objects.filter(pk__in=[each.pk for each in buildings if each._state.adding])
    before = _tallies_where(pk__in=known)
    yield
    steps = _difference(before, [*_tallies_where(pk__in=known), *tallies_of(new)])
    _note_rise(steps)
    districts = {each.district_id for each in steps}
    stored = {_key(each): each for each in Tally.objects.filter(district__in=districts)}
    for step in steps:
        if tally := stored.get(_key(step)):
            step.pk = tally.pk
            for name in _COUNTS:
                setattr(step, name, getattr(step, name) + getattr(tally, name))
    _save_counts(steps)


def _save_counts(rows: Sequence[Any]) -> None:
    save_all([each for each in rows if each.pk])
    if new := [each for each in rows if not each.pk]:
        type(new[0]).objects.bulk_create(new)


def _tallies_where(**chosen: object) -> list[Tally]:
    lists = Building.objects.filter(**chosen), OfficialBuilding.objects.filter(**chosen)
    return [tally for rows in lists for tally in tallies_of(rows)]


def _difference(before: Iterable[Tally], after: Iterable[Tally]) -> list[Tally]:
    """By how much each group's counts rose. Groups that did not move are left out."""
    rises = defaultdict[tuple[object, ...], Counter[str]](Counter)
    for sign, tallies in ((-1, before), (1, after)):
        for tally in tallies:
            rises[_key(tally)].update({name: sign * getattr(tally, name) for name in _COUNTS})
    return [
        Tally(**dict(zip(_KEY, key, strict=True)), **rise)
        for key, rise in rises.items()
        if any(rise.values())
    ]


def recount(district_ids: Collection[int]) -> None:
    """Everything afresh, for rows that were written some other way."""
    stored = Tally.objects.filter(district__in=district_ids)
    fresh = _tallies_where(district__in=district_ids)
    _note_rise(_difference(stored, fresh))
    stored.delete()  # the first release split them further, so several may be of one group
    Tally.objects.bulk_create(fresh)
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
    _save_counts(list(today.values()))


def sum_up_schools(ids: Iterable[UUID], now: datetime) -> None:
    """Brings each school's counts, roster and answer into line with its buildings."""
    districts = set()
    for some in batched(ids, _SCHOOLS_AT_ONCE):
        buildings = defaultdict(list)
        standing = Building.objects.filter(COUNTED, school__in=some)
        for row in map(_Summed._make, standing.values_list(*_Summed._fields)):
            buildings[row.school_id].append(row)
        changed = []
        for school in School.objects.filter(pk__in=some):
            sums = _sums(school, buildings[school.pk])
            if sums["roster"] != school.roster:
                districts.add(school.district_id)
            if not sums.items() <= vars(school).items():
                vars(school).update(sums, changed_at=now)
                changed.append(school)
        save_all(changed)
    count_schools(districts)


def _sums(school: School, buildings: Sequence[_Summed]) -> dict[str, object]:
    occupied = [each for each in buildings if each.occupancy in OCCUPIED]
    at_risk = [*filter(is_at_risk, buildings)]
    answers = Counter(each.assessment for each in buildings)
    # A survey of a building in use reopens a school: closing one must not hide its pupils.
    closed = school.closed and not occupied
    roster = (
        Roster.CLOSED
        if closed or school.merged_into_id
        else _roster(school.buildings_expected, buildings)
    )
    actions = Counter(each.action for each in buildings)
    action = min(actions, key=rank_of_action, default="")
    worst = action and Action(action).answer.value
    may_show = worst != Answer.SAFE or roster is Roster.COMPLETE
    worst_in_use = min((each.assessment for each in occupied), key=rank_of, default=Answer.SAFE)
    risk = sum(pupils_in(each) * (each.collapse_probability or 0) for each in occupied)
    return {
        "closed": closed,
        "roster": roster.value,
        "screened": roster in SCREENED,
        "building_count": len(buildings),
        "not_safe_count": answers[Answer.NOT_SAFE],
        "needs_engineer_count": answers[Answer.NEEDS_ENGINEER],
        "evaluate_count": actions[Action.EVALUATE],
        "repair_count": actions[Action.REPAIR],
        "submitted_count": sum(each.status == Status.SUBMITTED for each in buildings),
        "pupils_at_risk": sum(map(pupils_in, at_risk)),
        "at_risk_uncounted": sum(each.pupils is None for each in at_risk),
        "assessment": worst if may_show else "",
        "action": action if may_show else "",
        "priority": urgency(worst_in_use, risk, pupils=1) if worst else UNRANKED,
    }


def pupils_in(building: Any) -> int:
    """Who would be in it in an earthquake: nobody once it is vacated, and an assumed count if unknown."""
    if building.occupancy not in OCCUPIED:
        return 0
    return ASSUMED_PUPILS if building.pupils is None else int(building.pupils)


def _roster(expected: int | None, buildings: Sequence[_Summed]) -> Roster:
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
    districts = list(District.objects.filter(pk__in=district_ids))
    for district in districts:
        vars(district).update(school_counts(rosters[district.pk]))
    save_all(districts)


def school_counts(rosters: Counter[str]) -> dict[str, int]:
    """A district's fields, from how many of its schools have each roster."""
    return {
        "school_count": rosters.total() - rosters[Roster.CLOSED],
        "screened_school_count": sum(rosters[each] for each in SCREENED),
        "uncounted_school_count": rosters[Roster.UNCOUNTED],
    }
