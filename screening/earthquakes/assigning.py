"""Sending inspectors to schools, in order of likely damage."""

from collections import Counter, defaultdict
from collections.abc import Collection, Sequence

from django.db import transaction

from screening.accounts.access import require
from screening.accounts.models import User
from screening.accounts.people import assign_schools
from screening.earthquakes.board import BoardSchool, Opening
from screening.register.models import School

USUAL_EACH, MOST_EACH = 10, 200


def assign_in_order(
    rows: Sequence[BoardSchool], inspectors: Collection[User], each: int, *, by: User
) -> dict[User, list[School]]:
    """Deals out the next schools to inspect, in turn, so that the worst are all reached first.

    A school that one of these inspectors has already is left with them, and is counted among theirs.
    """
    require(by.can_administer)
    waiting = [row.school for row in rows if row.opening is Opening.TO_INSPECT]
    links = User.assigned_schools.through.objects.filter(user__is_active=True).values_list(
        "school", "user"
    )
    holders = defaultdict(set)
    for school_id, user_id in links:
        holders[school_id].add(user_id)
    ids = {person.pk for person in inspectors}
    held = Counter(pk for school in waiting for pk in holders[school.pk] & ids)
    dealt: dict[User, list[School]] = {person: [] for person in inspectors}
    for school in (school for school in waiting if not holders[school.pk] & ids):
        person = min(dealt, key=lambda person: held[person.pk])
        if held[person.pk] >= each:
            break
        dealt[person].append(school)
        held[person.pk] += 1
    with transaction.atomic():
        for person, schools in dealt.items():
            if schools:
                assign_schools(person, schools, by=by)
    return dealt
