"""Progress by district, education zone or division, with a subtotal for each group."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import Any, NamedTuple
from urllib.parse import urlencode
from uuid import UUID

from django import forms
from django.db.models import Count, F, Q, QuerySet, Sum, Window
from django.db.models.functions import RowNumber
from django.urls import reverse
from django.utils.translation import gettext as _

from fragility.messages import Labelled, Message
from screening.accounts.models import User
from screening.core.translation import choices
from screening.database.paging import ordered
from screening.desk.filters import district_filter, province_filter
from screening.desk.totals import Totals, districts_for, totals_by_district
from screening.kit.drawings.districts import Shaded, shade
from screening.register.models import COUNTED, UNRANKED, Building, District, School
from screening.register.standing import Roster

FIGURES = (
    *("schools", "screened_schools", "unscreened_schools", "uncounted_schools", "buildings"),
    *("not_safe", "needs_engineer", "pupils_at_risk", "at_risk_uncounted", "submitted"),
    *("evaluate", "repair"),
)


_IN_WORDS = ("school", "code", "action", "signed", "reasons", "unchecked", "occupancy", "works")


class Level(Labelled):
    DISTRICT = "district", Message("District")
    ZONE = "education_zone", Message("Education zone")
    DIVISION = "education_division", Message("Education division")


class AreaQuery(forms.Form):
    """A province or a district. With both, the district counts."""

    province = province_filter().field
    district = district_filter().field

    def clean(self) -> dict[str, Any]:
        if district := self.cleaned_data.get("district"):
            self.cleaned_data["province"] = district.province
        return self.cleaned_data

    @property
    def filters(self) -> dict[str, str]:
        """Those that narrow a list to this area."""
        places = ((name, self.cleaned_data[name]) for name in ("district", "province"))
        return next(({name: place.code} for name, place in places if place), {})

    def holds(self, district: District) -> bool:
        province, only = self.cleaned_data["province"], self.cleaned_data["district"]
        return province in (None, district.province) and only in (None, district)


class ProgressQuery(forms.Form):
    by = forms.ChoiceField(choices=choices(Level), required=False)
    district = district_filter().field
    sort = forms.ChoiceField(
        choices=[(sign + name,) * 2 for name in ("name", *FIGURES) for sign in ("", "-")],
        required=False,
    )

    def clean_by(self) -> Level:
        return Level(self.cleaned_data["by"] or Level.DISTRICT)

    def clean_sort(self) -> str:
        return str(self.cleaned_data["sort"] or "name")


@dataclass
class Area:
    name: str
    filters: dict[str, str]
    """Those that give its lists."""
    totals: Totals
    parts: list["Area"]

    @property
    def query(self) -> str:
        """Empty where no filter can select it: the schools whose zone is not set."""
        return urlencode(self.filters) if all(self.filters.values()) else ""


def progress_of(
    user: User, by: Level, district: District | None = None, sort: str = "name"
) -> Area:
    """Its parts are the groups, and theirs are the areas."""

    def key(area: Area) -> Any:
        return (
            area.name.casefold()
            if sort.endswith("name")
            else getattr(area.totals, sort.lstrip("-"))
        )

    def summed(name: str, filters: dict[str, str], parts: list[Area]) -> Area:
        parts.sort(key=key, reverse=sort.startswith("-"))
        return Area(name, filters, Totals.sum_of(each.totals for each in parts), parts)

    groups = defaultdict(list)
    areas = (
        _districts(user, district) if by is Level.DISTRICT else _education_areas(user, by, district)
    )
    for group, area in areas:
        groups[group.name, tuple(group.filters.items())].append(area)
    return summed(
        _("All"),
        {},
        [summed(name, dict(filters), parts) for (name, filters), parts in groups.items()],
    )


class _Group(NamedTuple):
    name: str
    filters: dict[str, str]


def _districts(user: User, only: District | None) -> Iterator[tuple[_Group, Area]]:
    for district, totals in totals_by_district(user)[1].items():
        if only in (None, district):
            group = _Group(str(district.province), {"province": district.province.code})
            yield group, Area(str(district), {"district": district.code}, totals, [])


def _education_areas(user: User, by: Level, only: District | None) -> Iterator[tuple[_Group, Area]]:
    districts = {each.pk: each for each in districts_for(user)}
    schools = School.objects.visible_to(user).filter(
        Q(district=only) if only else Q(), merged_into=None
    )
    levels = dict.fromkeys((Level.ZONE.value, by.value))
    sums = schools.values("district", *levels).annotate(
        n_schools=Count("pk", filter=Q(closed=False)),
        n_screened_schools=Count("pk", filter=Q(screened=True)),
        n_uncounted_schools=Count("pk", filter=Q(roster=Roster.UNCOUNTED)),
        n_buildings=Sum("building_count"),
        n_not_safe=Sum("not_safe_count"),
        n_needs_engineer=Sum("needs_engineer_count"),
        n_evaluate=Sum("evaluate_count"),
        n_repair=Sum("repair_count"),
        n_pupils_at_risk=Sum("pupils_at_risk"),
        n_at_risk_uncounted=Sum("at_risk_uncounted"),
        n_submitted=Sum("submitted_count"),
    )
    for row in sums:
        district = districts[row["district"]]
        filters = {"district": district.code, **{level: row[level] for level in levels}}
        *above, name = str(district), *(row[level] or _("Not set") for level in levels)
        group = _Group(": ".join(above), {key: each for key, each in filters.items() if key != by})
        totals = Totals(**{key[2:]: each for key, each in row.items() if key.startswith("n_")})
        yield group, Area(name, filters, totals, [])


def progress_rows(whole: Area, by: Level) -> Iterator[list[Any]]:
    """For a sheet. A subtotal has no area of its own."""
    yield ["group", by.value, *FIGURES]
    for group in whole.parts:
        for area in (*group.parts, group):
            name = "" if area is group else area.name
            yield [group.name, name, *(getattr(area.totals, each) for each in FIGURES)]
    yield [whole.name, "", *(getattr(whole.totals, each) for each in FIGURES)]


_SHARE_LIMITS = (0, 0.1, 0.25, 0.5)

SHARE_KEY = ("0%", "≤ 10%", "≤ 25%", "≤ 50%", "> 50%")


def shaded(by_district: dict[District, Totals]) -> list[Shaded]:
    words, link = (
        _("%(district)s: %(not_safe)s of %(buildings)s buildings not safe"),
        reverse("buildings"),
    )
    return [
        Shaded(
            district.code,
            shade(totals.not_safe_share, _SHARE_LIMITS),
            words % {"district": district, **vars(totals)},
            f"{link}?district={district.code}",
        )
        for district, totals in by_district.items()
    ]


def urgent_schools(schools: QuerySet[School]) -> list[School]:
    return list(ordered(schools.filter(priority__lt=UNRANKED), "priority")[:10])


def worst_buildings(schools: Iterable[School]) -> dict[UUID, Building]:
    """By school, the building that gives it its answer."""
    deciding = Building.objects.filter(
        COUNTED, school__in=[each.pk for each in schools], action=F("school__action")
    )
    place = Window(RowNumber(), partition_by="school", order_by="priority")
    worst = deciding.only(*_IN_WORDS).annotate(place=place).filter(place=1)
    return {each.school_id: each for each in worst}
