"""Counts for the dashboard, the progress table and the lists' tabs."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any

from fragility.assessment.answers import Answer
from fragility.scoring.result import Verdict
from screening.accounts.models import User
from screening.bulk.instances import built
from screening.kit.either import Either
from screening.register.models import (
    Building,
    District,
    OfficialBuilding,
    School,
    Tally,
    is_standing,
)
from screening.register.standing import State, Status
from screening.register.tallies import (
    TALLIED_BY,
    is_at_risk,
    pupils_at_risk,
    school_counts,
    tallies_of,
)


@dataclass
class Totals:
    schools: int = 0
    screened_schools: int = 0
    buildings: int = 0
    safe: int = 0
    not_safe: int = 0
    needs_engineer: int = 0
    out_of_scope: int = 0
    """Of the school table. They are also counted under their assessment."""
    needs_evaluation: int = 0
    submitted: int = 0
    approved: int = 0
    returned: int = 0
    not_safe_approved: int = 0
    """On the official list."""
    pupils_not_safe: int = 0
    not_safe_uncounted: int = 0
    """Not-safe buildings whose pupils nobody has recorded."""
    pupils_at_risk: int = 0
    """In not-safe buildings that are still used. It holds an assumed count for the next."""
    at_risk_uncounted: int = 0
    vacated: int = 0
    uncounted_schools: int = 0
    """Screened, but nobody has said how many buildings they have."""

    def add(self, tally: Tally) -> None:
        if not is_standing(tally.status, tally.occupancy):
            return
        not_safe = tally.assessment == Answer.NOT_SAFE
        if tally.official:
            self.not_safe_approved += tally.building_count * not_safe
            return
        for name in ("buildings", tally.assessment, tally.status):
            setattr(self, name, getattr(self, name) + tally.building_count)
        self.out_of_scope += tally.building_count * (tally.verdict == Verdict.OUT_OF_SCOPE)
        self.needs_evaluation += tally.building_count * (tally.assessment != Answer.SAFE)
        self.vacated += tally.building_count * (tally.occupancy == State.VACATED)
        self.pupils_at_risk += pupils_at_risk(tally)
        self.at_risk_uncounted += tally.uncounted * is_at_risk(tally)
        if not_safe:
            self.pupils_not_safe += tally.pupil_count
            self.not_safe_uncounted += tally.uncounted

    @classmethod
    def sum_of(cls, parts: Iterable["Totals"]) -> "Totals":
        return cls(*map(sum, zip(*(vars(part).values() for part in parts), strict=True)))

    def add_schools(self, district: District) -> None:
        self.schools += district.school_count
        self.screened_schools += district.screened_school_count
        self.uncounted_schools += district.uncounted_school_count

    @property
    def unscreened_schools(self) -> int:
        return self.schools - self.screened_schools

    @property
    def not_safe_share(self) -> float | None:
        return self.not_safe / self.buildings if self.buildings else None


def tallies_for(user: User) -> list[Tally]:
    stored = Tally.objects.visible_to(user).exclude(building_count=0)
    tallies = [built(Tally, fields) for fields in stored.values()]
    if _has_schools_elsewhere(user):
        for listed in (Building, OfficialBuilding):
            elsewhere = listed.objects.visible_to(user).exclude(district__in=user.district_ids)
            tallies += tallies_of(elsewhere)
    return tallies


def districts_for(user: User) -> list[District]:
    """The person's own districts, then those where they have only some schools."""
    every = District.objects.select_related("province")
    districts = list(every.visible_to(user))
    if _has_schools_elsewhere(user):
        schools = School.objects.visible_to(user).exclude(district__in=user.district_ids)
        rosters = defaultdict[int, Counter[str]](Counter)
        for district_id, roster in schools.values_list("district", "roster"):
            rosters[district_id][roster] += 1
        for district in every.filter(pk__in=rosters):
            vars(district).update(school_counts(rosters[district.pk]))
            districts.append(district)
    return districts


def totals_by_district(user: User) -> tuple[Totals, dict[District, Totals]]:
    whole, by_id = Totals(), {}
    districts = districts_for(user)
    for district in districts:
        by_id[district.pk] = Totals()
        by_id[district.pk].add_schools(district)
        whole.add_schools(district)
    for tally in tallies_for(user):
        whole.add(tally)
        by_id[tally.district_id].add(tally)
    return whole, {district: by_id[district.pk] for district in districts}


def count_from(tallies: Iterable[Tally], given: Mapping[str, Any]) -> int | None:
    """How many buildings these filters match, if the tallies can tell."""
    if any(isinstance(value, Either) for value in given.values()):
        return None
    wanted = {"official": False, **given}
    if district := wanted.pop("district", None):
        wanted["district_id"] = district.pk
    needed = wanted.pop("needs_detailed_evaluation", None)
    if not set(wanted) <= {"official", *TALLIED_BY}:
        return None
    return sum(
        tally.building_count
        for tally in tallies
        if wanted.items() <= vars(tally).items()
        and needed in (None, tally.assessment != Answer.SAFE)
        and (tally.status != Status.WITHDRAWN or "status" in wanted)
        and tally.occupancy != State.DEMOLISHED
    )


def _has_schools_elsewhere(user: User) -> bool:
    return not user.whole_country and bool(user.school_ids)
