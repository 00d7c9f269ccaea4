"""Keeping a school's entry true: its name, its roster, and whether it is real and open."""

from collections.abc import Mapping
from datetime import datetime
from typing import Any

from django.db.models import Q

from fragility.messages import Message
from screening.accounts.access import require
from screening.accounts.log import log
from screening.accounts.models import User
from screening.register.models import COUNTED, School
from screening.register.near_names import NearNames
from screening.register.standing import OCCUPIED, Roster
from screening.register.tallies import sum_up_schools
from screening.register.write_lock import register_write_lock
from screening.surveys.duplicates import flag_duplicates, twins_of
from screening.surveys.list_rows import refresh_list_rows
from screening.surveys.records import batches_of
from screening.surveys.review import CHANGED_MEANWHILE
from screening.values.errors import Conflict

EDITABLE = {
    "name": Message("Name"),
    "census_no": Message("Census number"),
    "education_zone": Message("Education zone"),
    "education_division": Message("Education division"),
    "language": Message("Language of letters"),
    "buildings_expected": Message("Buildings that the school has"),
    "closed": Message("Closed"),
}
_REVIEWERS_EDIT = ("language", "buildings_expected")


def editable_by(user: User, school: School) -> list[str]:
    if not user.can_review:
        return []
    return list(EDITABLE if user.can_administer or school.provisional else _REVIEWERS_EDIT)


def matches_for(school: School, user: User) -> list[School]:
    """Schools that it may be, the likeliest first."""
    near = NearNames().of(school) if school.provisional else []
    found = dict.fromkeys(twins_of([school])[school.pk] + near)
    return [each for each in found if user.covers(each) and each.pk not in user.hidden.schools]


def edit_school(school: School, values: Mapping[str, Any], *, by: User) -> None:
    require(by.can_review and by.covers(school))
    with register_write_lock() as now:
        school.refresh_from_db()
        changed = {name: value for name, value in values.items() if value != getattr(school, name)}
        require(changed.keys() <= set(editable_by(by, school)))
        if not changed:
            return
        _check(school, changed)
        old_name, old_key = school.name, school.name_key
        twins = twins_of([school])[school.pk]
        for name, value in changed.items():
            message = Message(
                "%(school)s: %(field)s went from %(before)s to %(after)s",
                school=old_name,
                field=EDITABLE[name],
                before=_in_words(getattr(school, name)),
                after=_in_words(value),
            )
            log(by, "school_changed", message)
            setattr(school, name, value)
        school.set_name(school.name)
        school.changed_at = now
        school.save()
        if school.name_key != old_key:
            _keep_former_name(school, old_name, now)
        if changed.keys() & {"name", "census_no"}:
            for surveys in batches_of(
                Q(building__school=school) | Q(approved_score__revision__school=school)
            ):
                refresh_list_rows(surveys, now)
            flag_duplicates(set(), {school.pk, *(twin.pk for twin in twins)}, now)
        sum_up_schools([school.pk], now)


def confirm_school(school: School, *, by: User) -> None:
    """A school that a survey named is a real one of its own."""
    require(by.can_review and by.covers(school))
    with register_write_lock() as now:
        school.refresh_from_db()
        _check(school, {"census_no": school.census_no})
        twins = twins_of([school])[school.pk]
        School.objects.filter(pk=school.pk).update(
            added_in_field=False, provisional=False, changed_at=now
        )
        flag_duplicates(set(), {school.pk, *(twin.pk for twin in twins)}, now)
        log(
            by,
            "confirmed",
            Message("Confirmed %(school)s as a separate school", school=school.name),
        )


def _check(school: School, changed: Mapping[str, Any]) -> None:
    if school.merged_into_id:
        raise Conflict(CHANGED_MEANWHILE)
    others = School.objects.exclude(pk=school.pk).exclude(
        added_in_field=True, merged_into__isnull=False
    )
    if changed.get("census_no") and others.filter(census_no=changed["census_no"]).exists():
        raise Conflict(Message("Two schools cannot share a census number."))
    if changed.get("closed") and school.buildings.filter(COUNTED, occupancy__in=OCCUPIED).exists():
        message = Message(
            "Some of its buildings are still in use. Record them as vacated or demolished, "
            "or merge it into the school that uses them."
        )
        raise Conflict(message)


def _keep_former_name(school: School, name: str, now: datetime) -> None:
    """As if merged, so that a sheet with the old name still finds it."""
    former = School(
        district=school.district, merged_into=school, roster=Roster.CLOSED.value, changed_at=now
    )
    former.set_name(name)
    former.save()


def _in_words(value: object) -> str:
    if isinstance(value, bool):
        return Message("Yes") if value else Message("No")
    return "–" if value in (None, "") else str(value)
