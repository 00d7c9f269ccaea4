"""Buildings where one more visit could turn the verdict."""

from django.db.models import F, Q, QuerySet

from fragility.assessment.answers import WORTH_MEASURING
from fragility.messages import Labelled, Message
from screening.accounts.models import User
from screening.register.models import COUNTED, Building

NEAR_TENTHS = 3


class Unknown(Labelled):
    ZONE = "zone", Message("Zone to confirm")
    THRESHOLD = "threshold", Message("Nearly another answer")
    MASONRY = "masonry", Message("Masonry to measure")


def worth_a_visit(kind: str, user: User) -> QuerySet[Building]:
    buildings = Building.objects.visible_to(user).filter(COUNTED)
    if kind == Unknown.ZONE:
        return buildings.filter(zone_assumed=True, zone_changes_verdict=True)
    if kind == Unknown.MASONRY:
        either = (Q(reasons__icontains=f'"{code}"') for code in WORTH_MEASURING)
        return buildings.filter(Q(*either, _connector=Q.OR))
    # A score equal to the minimum fails, so the verdict turns just above it.
    least = F("minimum_tenths")
    return buildings.filter(
        score_tenths__gt=least - NEAR_TENTHS, score_tenths__lte=least + NEAR_TENTHS
    )
