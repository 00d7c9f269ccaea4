"""Which buildings are screened a second time, and by whom."""

import hashlib
from collections import Counter, defaultdict
from collections.abc import Collection, Iterable, Sequence
from typing import Any
from uuid import UUID

from django.db.models import Count, Exists, OuterRef, Q, QuerySet
from django.utils.crypto import salted_hmac

from fragility.messages import Message
from screening.accounts.access import require
from screening.accounts.log import entry, log
from screening.accounts.models import LogEntry, Role, User
from screening.core.batches import batched
from screening.quality.models import Assignment, Assignments, Share, Stage
from screening.register.models import COUNTED, Building
from screening.register.write_lock import register_write_lock
from screening.surveys.models import Review, Revision
from screening.surveys.records import BATCH
from screening.values.errors import Conflict, Explained

_TICKET_BYTES = 4
_PATHS_TO_A_DISTRICT = (
    "districts",
    "provinces__districts",
    "education_areas__district",
    "assigned_schools__district",
)


def drawn_among(building_ids: Iterable[UUID], percent: float) -> list[UUID]:
    """A building's ticket is a hash of its ID under the site's secret key.

    So nobody who chooses an ID can foresee it, and a larger share keeps all that a smaller one drew.
    """
    key = salted_hmac("second screening", "draw", algorithm="sha256").digest()
    below = percent / 100 * 256**_TICKET_BYTES
    return [
        pk
        for pk in building_ids
        if int.from_bytes(hashlib.blake2b(pk.bytes, key=key, digest_size=_TICKET_BYTES).digest())
        < below
    ]


def draw_new_buildings(new: Sequence[UUID], **_: Any) -> None:
    if new and (drawn := drawn_among(new, Share.in_force())):
        _assign(drawn, by=None)


def set_share(percent: float, *, by: User) -> None:
    """It applies to stored buildings too. A smaller share takes back what is not yet screened."""
    require(by.can_set_policy)
    with register_write_lock():
        Share.objects.create(percent=percent, author=by)
        drawn = set(
            drawn_among(Building.objects.filter(COUNTED).values_list("pk", flat=True), percent)
        )
        held = Assignment.objects.exclude(stage=Stage.CANCELLED).values_list("building", flat=True)
        for some in batched(list(set(held) - drawn), BATCH):
            Assignment.objects.filter(building__in=some, stage=Stage.OPEN).update(
                stage=Stage.CANCELLED.value
            )
        _assign(drawn.difference(held.all()), by=by)
        message = Message(
            "Set the share of second screenings to %(percent)s%%", percent=f"{percent:g}"
        )
        log(by, "second_share", message)


def reassign(assignment: Assignment, screener: User, *, by: User) -> Assignment:
    """Returns the assignment that is now open. The earlier screener can still send what they made."""
    require(by.can_administer and by.covers(assignment.building.school))
    with register_write_lock():
        assignment.refresh_from_db()
        if assignment.stage != Stage.OPEN:
            raise Conflict(Message("This second screening is no longer open."))
        if screener not in able_to_take(assignment.building):
            raise Explained(
                Message(
                    "Choose a screener whose area covers the school, and who has not worked on its survey."
                )
            )
        return (
            assignment if screener == assignment.screener else _hand_over(assignment, screener, by)
        )


def share_out(*, by: User) -> int:
    """Tries again to find a screener for each that has none. Returns how many found one."""
    require(by.can_administer)
    with register_write_lock():
        waiting = list(without_a_screener(by).select_related("building__school"))
        pool, found = _Pool([each.building for each in waiting]), 0
        for assignment in waiting:
            if screener := pool.choose_for(assignment.building):
                _hand_over(assignment, screener, by)
                found += 1
        return found


def without_a_screener(user: User) -> Assignments:
    """Nobody could take them, or their screener has since left, moved, or worked on the survey."""
    open_ones = Assignment.objects.visible_to(user).live().filter(stage=Stage.OPEN)
    own_work = Revision.objects.filter(survey=OuterRef("building"), author=OuterRef("screener"))
    lacking = Q(screener=None) | ~Q(screener__in=_screeners()) | Q(Exists(own_work))
    places = open_ones.values_list("pk", "screener", "building__district", "building__school")
    local = _screeners().filter(pk__in=open_ones.values("screener"), whole_country=False).in_bulk()
    moved = [
        pk
        for pk, holder, district, school in (places if local else ())
        if holder in local
        and district not in local[holder].district_ids
        and school not in local[holder].school_ids
    ]
    return open_ones.filter(lacking | Q(pk__in=moved))


def able_to_take(building: Building) -> list[User]:
    return _Pool([building]).able_to_take(building)


def people_who_worked_on(building_ids: Collection[UUID]) -> dict[UUID, set[int]]:
    """By building, the IDs of those who wrote or reviewed any revision."""
    people = defaultdict(set)
    for some in batched(building_ids, BATCH):
        wrote = Revision.objects.filter(survey__in=some).values_list("survey", "author")
        reviews = Review.objects.filter(revision__survey__in=some)
        for pk, person in (*wrote, *reviews.values_list("revision__survey", "reviewer")):
            people[pk].add(person)
    return people


def _screeners() -> QuerySet[User]:
    return User.objects.filter(role=Role.SCREENER, is_active=True)


class _Pool:
    """The screeners who might take some buildings, and how many each has in hand."""

    def __init__(self, buildings: Collection[Building]) -> None:
        self._worked_on = people_who_worked_on([each.pk for each in buildings])
        self._near = _screeners_by_district({each.district_id for each in buildings})
        in_hand = Assignment.objects.filter(stage=Stage.OPEN).values_list("screener")
        self._in_hand = Counter(dict(in_hand.annotate(Count("pk"))))

    def able_to_take(self, building: Building) -> list[User]:
        return [
            each
            for each in self._near[building.district_id]
            if each.pk not in self._worked_on[building.pk] and each.covers(building.school)
        ]

    def choose_for(self, building: Building) -> User | None:
        """The least busy. One to whom the school is assigned comes last, as likely to have been there."""
        chosen = min(
            self.able_to_take(building),
            key=lambda each: (
                building.school_id in each.assigned_school_ids,
                self._in_hand[each.pk],
            ),
            default=None,
        )
        if chosen:
            self._in_hand[chosen.pk] += 1
        return chosen


def _screeners_by_district(district_ids: Collection[int]) -> dict[int, list[User]]:
    """Reading one person's area takes several queries, so those far away are never read."""
    near = {
        pair
        for path in _PATHS_TO_A_DISTRICT
        for pair in _screeners().filter(**{f"{path}__in": district_ids}).values_list(path, "pk")
    }
    people = list(_screeners().filter(Q(whole_country=True) | Q(pk__in={pk for _, pk in near})))
    return {
        district: [each for each in people if each.whole_country or (district, each.pk) in near]
        for district in district_ids
    }


def _assign(building_ids: Collection[UUID], *, by: User | None) -> None:
    for some in batched(building_ids, BATCH):
        chosen = Building.objects.filter(pk__in=some).select_related("school")
        pool = _Pool(buildings := list(chosen.only("district", "school__district")))
        made = Assignment.objects.bulk_create(
            Assignment(building=each, screener=pool.choose_for(each)) for each in buildings
        )
        LogEntry.objects.bulk_create(_log_entry(each, by) for each in made)


def _hand_over(assignment: Assignment, screener: User, by: User) -> Assignment:
    if assignment.screener_id:
        assignment.stage = Stage.CANCELLED.value
        assignment.save()
        assignment = Assignment(building=assignment.building)
    assignment.screener = screener
    assignment.save()
    _log_entry(assignment, by).save()
    return assignment


def _log_entry(assignment: Assignment, by: User | None) -> LogEntry:
    message = (
        Message("Assigned its second screening to %(name)s", name=str(assignment.screener))
        if assignment.screener
        else Message("Drawn for a second screening, which nobody could take")
    )
    return entry(by, "second_assigned", message, assignment.building)
