"""Buildings and schools that were added twice, as happens when tablets work apart."""

import math
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from datetime import datetime
from itertools import combinations
from typing import Any, NamedTuple
from uuid import UUID

from django.db.models import F, Q, QuerySet

from screening.register.models import COUNTED, Building, School
from screening.register.standing import DOUBT_BITS, DOUBT_OUTWEIGHS_PRIORITY, Doubt
from screening.values.text import match_key

_SAME_SPOT_M, _NAMESAKES_WITHIN_M = 5, 30  # assumed, from a tablet's usual error of position
_MOST_COMPARED = 200  # more than any school has of one height
_METRES_PER_DEGREE = 111_200


class _Compared(NamedTuple):
    pk: UUID
    school_id: UUID
    code_key: str
    doubt_bits: int
    name: str
    storeys: int
    latitude: float | None
    longitude: float | None
    distinct_from: list[str]


def twins_of(schools: Iterable[School]) -> dict[UUID, list[School]]:
    """Schools that look like the same one, where a tablet added at least one of the pair."""
    wanted = list(schools)
    similar = School.objects.filter(
        Q(name_key__in={school.name_key for school in wanted})
        | Q(census_no__in={school.census_no for school in wanted} - {""}),
        merged_into=None,
    )
    groups: dict[object, list[School]] = defaultdict(list)
    for other in similar:
        groups[other.district_id, other.name_key].append(other)
        if other.census_no:
            groups[other.census_no].append(other)

    def same(one: School, other: School) -> bool:
        told_apart = one.census_no and other.census_no and one.census_no != other.census_no
        return one != other and not told_apart and (one.added_in_field or other.added_in_field)

    return {
        school.pk: [
            other
            for other in dict.fromkeys(
                groups[school.district_id, school.name_key] + groups[school.census_no]
            )
            if same(school, other)
        ]
        for school in wanted
    }


def flag_duplicates(code_keys: set[str], school_ids: set[UUID], now: datetime) -> None:
    """Flags both of each pair, and clears a flag whose twin has gone."""
    schools = School.objects.filter(pk__in=school_ids)
    twins = twins_of(schools) if _may_have_twins(schools) else {}
    doubled = {key for key, found in twins.items() if found}
    doubled |= {twin.pk for found in twins.values() for twin in found}
    near = Q(code_key__in=code_keys) | Q(school__in=doubled | school_ids)
    found = Building.objects.filter(near, COUNTED).values_list(*_Compared._fields)
    rows = list(map(_Compared._make, found))
    looked_at = doubled | school_ids
    uses = Counter(row.code_key for row in rows)
    alike = {each.pk for pair in _doubles(rows) for each in pair}
    by_bits = defaultdict(list)
    for row in rows:
        wanted = row.doubt_bits
        if row.code_key in code_keys:
            wanted = _with(wanted, Doubt.DUPLICATE_ID, uses[row.code_key] > 1)
        if row.school_id in looked_at:
            wanted = _with(wanted, Doubt.DUPLICATE_SCHOOL, row.school_id in doubled)
            wanted = _with(wanted, Doubt.DUPLICATE_BUILDING, row.pk in alike)
        if wanted != row.doubt_bits:
            by_bits[wanted].append(row.pk)
    for bits, pks in by_bits.items():
        rank = F("priority") - bits * DOUBT_OUTWEIGHS_PRIORITY
        Building.objects.filter(pk__in=pks).update(
            doubt_bits=bits, review_rank=rank, changed_at=now
        )


def _may_have_twins(schools: QuerySet[School]) -> bool:
    """Far quicker than finding them, and in most imports the answer is no."""
    pairs = schools.values_list("name_key", "census_no")
    names, numbers = {name for name, _ in pairs}, {number for _, number in pairs} - {""}
    similar = School.objects.filter(Q(name_key__in=names) | Q(census_no__in=numbers))
    return similar.filter(added_in_field=True).exists()


def doubles_of(building: Building) -> list[Building]:
    """Others that have its ID, or that look like the same building at its school."""
    near = Q(school=building.school_id) | Q(code_key=building.code_key)
    rows = list(Building.objects.filter(near).filter(COUNTED))
    alike = {each for pair in _doubles(rows) if building in pair for each in pair}
    found = (each for each in rows if each in alike or each.code_key == building.code_key)
    return [each for each in found if each != building]


def _doubles(buildings: Iterable[Any]) -> Iterator[tuple[Any, Any]]:
    comparable = defaultdict(list)
    for building in buildings:
        if building.name or building.latitude is not None:
            comparable[building.school_id, building.storeys].append(building)
    for group in comparable.values():
        for one, other in combinations(group if len(group) <= _MOST_COMPARED else (), 2):
            if _look_alike(one, other) and str(other.pk) not in one.distinct_from:
                yield one, other


def _look_alike(one: Any, other: Any) -> bool:
    """The very same position proves nothing: sheets often give the school's for every building."""
    apart_m = _apart_m(one, other)
    if one.name and match_key(one.name) == match_key(other.name):
        return apart_m <= _NAMESAKES_WITHIN_M
    return 0 < apart_m <= _SAME_SPOT_M


def _apart_m(one: Any, other: Any) -> float:
    """Zero if unknown."""
    if None in (one.latitude, one.longitude, other.latitude, other.longitude):
        return 0
    east = (one.longitude - other.longitude) * math.cos(math.radians(one.latitude))
    return math.hypot(east, one.latitude - other.latitude) * _METRES_PER_DEGREE


def _with(bits: int, doubt: Doubt, applies: bool) -> int:
    return bits | DOUBT_BITS[doubt] if applies else bits & ~DOUBT_BITS[doubt]
