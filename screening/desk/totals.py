"""Counts for the dashboard, the progress table and the lists' tabs."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from typing import Any

from django.utils.translation import gettext as _

from fragility.assessment.answers import Action, Answer
from fragility.scoring.result import Verdict
from screening.accounts.models import User
from screening.kit.either import Either
from screening.register.models import (
    Building,
    District,
    OfficialBuilding,
    Province,
    School,
    Tally,
    is_counted,
)
from screening.register.standing import OCCUPIED, State, Status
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
    """The middle answer, which the next three divide."""
    evaluate: int = 0
    repair: int = 0
    await_calculation: int = 0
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
        if not is_counted(tally.status, tally.occupancy):
            return
        not_safe = tally.assessment == Answer.NOT_SAFE
        if tally.official:
            self.not_safe_approved += tally.building_count * not_safe
            return
        actions = [tally.action] * (tally.assessment == Answer.NEEDS_ENGINEER)
        for name in ("buildings", tally.assessment, tally.status, *actions):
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
    def by_action(self) -> list[tuple[Action, int]]:
        counts = self.not_safe, self.evaluate, self.repair, self.await_calculation, self.safe
        return list(zip(Action, counts, strict=True))

    @property
    def unscreened_schools(self) -> int:
        return self.schools - self.screened_schools

    @property
    def not_safe_share(self) -> float | None:
        return self.not_safe / self.buildings if self.buildings else None


def tallies_for(user: User) -> list[Tally]:
    tallies = list(Tally.objects.visible_to(user).exclude(building_count=0))
    if _has_schools_elsewhere(user):
        for listed in (Building, OfficialBuilding):
            elsewhere = listed.objects.visible_to(user).exclude(district__in=user.district_ids)
            tallies += tallies_of(elsewhere)
    return tallies + list(_less_the_hidden(user))


def _less_the_hidden(user: User) -> Iterator[Tally]:
    """Negative counts. A second screener could otherwise work the first answer out from a total."""
    for listed in (Building, OfficialBuilding) if user.hidden.buildings else ():
        hidden = listed.objects.filter(pk__in=user.hidden.buildings, district__in=user.district_ids)
        for each in tallies_of(hidden):
            each.building_count, each.pupil_count = -each.building_count, -each.pupil_count
            each.uncounted = -each.uncounted
            yield each


def districts_for(user: User) -> list[District]:
    """The person's own districts, then those where they have only some schools."""
    every = District.objects.select_related("province")
    districts = list(every.visible_to(user))
    if _has_schools_elsewhere(user):
        schools = School.objects.in_area_of(user).exclude(district__in=user.district_ids)
        rosters = defaultdict[int, Counter[str]](Counter)
        for district_id, roster in schools.values_list("district", "roster"):
            rosters[district_id][roster] += 1
        for district in every.filter(pk__in=rosters):
            vars(district).update(school_counts(rosters[district.pk]))
            districts.append(district)
    return districts


def provinces_of(districts: Iterable[District]) -> list[Province]:
    return sorted({each.province for each in districts}, key=str)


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
    if province := wanted.pop("province", None):
        within = set(province.districts.values_list("pk", flat=True))
        tallies = (each for each in tallies if each.district_id in within)
    if wanted.get("state") in (*OCCUPIED, State.VACATED):
        wanted["occupancy"] = wanted.pop("state")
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


def still_awaited(user: User, given: Mapping[str, Any]) -> dict[str, int]:
    """How many buildings of a list's area could yet join it or change, by what they await."""
    buildings = Building.objects.visible_to(user)
    for name, path in (("district", "district"), ("province", "district__province")):
        if place := given.get(name):
            buildings = buildings.filter(
                **{f"{path}__in": place if isinstance(place, Either) else [place]}
            )
    return {
        "approval": buildings.filter(status=Status.SUBMITTED).count(),
        "calculation": buildings.filter(calculation_due=True).count(),
    }


def awaited_in_words(awaited: Mapping[str, int], *, published: bool = False) -> str:
    sentences = {
        "approval": _("Surveys that await approval: %(count)s."),
        "calculation": _("Buildings that await their calculation: %(count)s."),
    }
    said = [
        words % {"count": f"{awaited[name]:,}"}
        for name, words in sentences.items()
        if awaited.get(name)
    ]
    opening = (
        _("It was published with work outstanding.") if published else _("This list is not final.")
    )
    return " ".join([opening, *said]) if said else ""
