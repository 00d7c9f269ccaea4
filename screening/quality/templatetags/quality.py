from collections.abc import Iterator

from django import template
from django.db.models import QuerySet

from fragility.messages import Message
from screening.accounts.models import User
from screening.quality.desk_signs import buildings_sharing_photos
from screening.quality.models import Assignment, Stage
from screening.quality.tasks import assignments_for
from screening.register.models import COUNTED, Building
from screening.register.standing import Doubt

register = template.Library()

_MOST_NAMED = 5


@register.simple_tag
def disputes(user: User, building: Building | None = None) -> list[Assignment]:
    """Those that this person may settle."""
    if not user.can_review or (building and Doubt.SECOND_OPINION not in building.doubts):
        return []
    rows = assignments_for(user, Stage.DISPUTED)
    return list(rows.filter(building=building) if building else rows)


@register.simple_tag
def desk_signs(user: User, building: Building) -> list[tuple[str, list[Building]]]:
    """For each of its flags, what was seen, and a few of the other buildings concerned."""
    return list(
        _seen(building, Building.objects.visible_to(user).filter(COUNTED).exclude(pk=building.pk))
    )


def _seen(building: Building, others: QuerySet[Building]) -> Iterator[tuple[str, list[Building]]]:
    doubts, others = building.doubts, others.order_by("code")
    if Doubt.SHARED_PHOTO in doubts:
        sharing = buildings_sharing_photos([building.pk]).get(building.pk, {building.pk})
        words = Message(
            "Other buildings that have one of its photos: %(count)s.", count=len(sharing) - 1
        )
        yield words, list(others.filter(pk__in=sharing)[:_MOST_NAMED])
    if Doubt.SHARED_POSITION in doubts:
        count = Building.objects.filter(COUNTED, spot=building.spot).count() - 1
        words = Message("Other buildings on the same spot: %(count)s.", count=count)
        yield words, list(others.filter(spot=building.spot)[:_MOST_NAMED])
    if Doubt.TOO_QUICK in doubts:
        seconds = building.survey.revision.seconds_taken
        yield (
            Message("Seconds from opening the form to finishing it: %(count)s.", count=seconds),
            [],
        )
