"""Signs that a survey was made at a desk. Each is a flag for the reviewer, and changes no answer."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Sequence
from datetime import datetime
from typing import Any, NamedTuple
from uuid import UUID

from django.db.models import Count, Exists, F, OuterRef, Q, QuerySet

from screening.register.models import COUNTED, Building
from screening.register.standing import DOUBT_BITS, DOUBT_OUTWEIGHS_PRIORITY, Doubt
from screening.surveys.models import Photo, Revision, Source, Survey

DESK_SIGNS = (Doubt.SHARED_PHOTO, Doubt.SHARED_POSITION, Doubt.TOO_QUICK)

# Every threshold is assumed. docs/quality.md says what honest case each leaves room for.
_BUILDINGS_IN_A_PHOTO = 2
_SCHOOLS_ON_A_SPOT = 2
_BUILDINGS_AT_A_POINT, _AT_A_SCHOOLS_POINT = 4, 15
_LEAST_SECONDS = 60


class _Placed(NamedTuple):
    pk: UUID
    school_id: UUID
    latitude: float
    longitude: float
    is_from_a_sheet: bool
    accuracy_m: float | None


def flag_desk_signs(
    surveys: Sequence[Survey], spots: Collection[int], now: datetime, **_: Any
) -> None:
    """Flags the others that share a photo or a position too, and clears those that no longer do."""
    if quick := [each.pk for each in surveys if is_too_quick(each.revision)]:
        _flag(Building.objects.filter(pk__in=quick), Doubt.TOO_QUICK, Q(pk__in=quick), now)
    if with_photos := [
        each.pk for each in surveys if each.revision.photos or each.revision_count > 1
    ]:
        sharing = _sharing_a_photo_with(with_photos)
        if sharing:
            flagged = Q(pk__in=list(buildings_sharing_photos(sharing)))
            _flag(Building.objects.filter(pk__in=sharing), Doubt.SHARED_PHOTO, flagged, now)
    if spots:
        _flag(Building.objects.filter(spot__in=spots), Doubt.SHARED_POSITION, _crowded(spots), now)


def buildings_sharing_photos(building_ids: Collection[UUID]) -> dict[UUID, set[UUID]]:
    """For those that are flagged, the other buildings whose surveys list one of their photos."""
    arrived = Photo.objects.filter(
        sha256__in=Photo.objects.filter(survey__in=building_ids).values("sha256")
    )
    users = Building.objects.filter(COUNTED, pk__in=arrived.values("survey"))
    by_photo = defaultdict[str, dict[UUID, UUID]](dict)
    for pk, school_id, photos in users.values_list("pk", "school", "survey__revision__photos"):
        for photo in photos:
            by_photo[photo["sha256"]][pk] = school_id
    found, wanted = dict[UUID, set[UUID]](), set(building_ids)
    for schools in by_photo.values():
        if len(schools) > _BUILDINGS_IN_A_PHOTO or len(set(schools.values())) > 1:
            together = set(schools)
            for pk in wanted & together:
                found[pk] = found[pk] | together if pk in found else together
    return found


def is_too_quick(revision: Revision) -> bool:
    """The short form for a building that nobody could enter is rightly quick."""
    seconds = revision.seconds_taken
    return seconds is not None and seconds < _LEAST_SECONDS and not revision.not_entered


def _sharing_a_photo_with(building_ids: Collection[UUID]) -> set[UUID]:
    """Every photo that they ever had counts, since one that is replaced may clear another's flag."""
    same = Photo.objects.filter(
        sha256__in=Photo.objects.filter(survey__in=building_ids).values("sha256")
    )
    shared = same.values("sha256").annotate(uses=Count("pk")).filter(uses__gt=1).values("sha256")
    return set(Photo.objects.filter(sha256__in=shared).values_list("survey", flat=True))


def _crowded(spots: Collection[int]) -> Q:
    """A receiver on a desk wanders by some metres, so schools are counted by spot and not by point."""
    counts = (
        Building.objects.filter(COUNTED, spot__in=spots)
        .values_list("spot")
        .annotate(buildings=Count("*"), schools=Count("school", distinct=True))
    )
    full = list(
        counts.filter(Q(buildings__gt=_BUILDINGS_AT_A_POINT) | Q(schools__gt=_SCHOOLS_ON_A_SPOT))
    )
    of_many_schools = {spot for spot, _, schools in full if schools > _SCHOOLS_ON_A_SPOT}
    others = Building.objects.filter(
        COUNTED, spot__in={spot for spot, *_ in full} - of_many_schools
    )
    placed = others.values_list(
        "pk",
        "school",
        "latitude",
        "longitude",
        Exists(Revision.objects.filter(survey=OuterRef("pk"), source=Source.SHEET)),
        "survey__revision__gps_accuracy_m",
    )
    return COUNTED & (
        Q(spot__in=of_many_schools) | Q(pk__in=list(_at_one_point(map(_Placed._make, placed))))
    )


def _at_one_point(buildings: Iterable[_Placed]) -> Iterator[UUID]:
    """A sheet often gives a school's position for each of its buildings, and claims no reading for them."""
    by_point = defaultdict(list)
    for each in buildings:
        by_point[each.latitude, each.longitude].append(each)
    for group in by_point.values():
        read = [each for each in group if not each.is_from_a_sheet or each.accuracy_m is not None]
        if len(group) > _AT_A_SCHOOLS_POINT:
            yield from (each.pk for each in group)
        elif len(read) > _BUILDINGS_AT_A_POINT:
            yield from (each.pk for each in read)


def _flag(among: QuerySet[Building], doubt: Doubt, applies: Q, now: datetime) -> None:
    """Writes only the rows whose flag changes."""
    bit = DOUBT_BITS[doubt]
    rows = among.alias(flag=F("doubt_bits").bitand(bit))
    for changing, step in (
        (rows.filter(applies, flag=0), bit),
        (rows.filter(~applies, flag=bit), -bit),
    ):
        changing.update(
            doubt_bits=F("doubt_bits") + step,
            review_rank=F("review_rank") - step * DOUBT_OUTWEIGHS_PRIORITY,
            changed_at=now,
        )
