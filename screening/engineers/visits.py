"""The buildings that an engineer's tablet keeps, because the worklist has given them to that engineer."""

from datetime import date
from uuid import UUID

from screening.accounts.models import User
from screening.engineers.models import Errand, plan_item
from screening.engineers.worklist import FOR_AN_ENGINEER
from screening.register.models import COUNTED, NAMING_A_PLAN, Building

MOST_OF_A_PLAN = 30
"""A plan may have thousands, and its engineer visits only a sample."""


def buildings_to_visit(user: User) -> dict[UUID, date]:
    """Each with its deadline. Tablets ask every few seconds, so the whole worklist is not built."""
    if not user.can_sign:
        return {}
    members = Building.objects.visible_to(user).filter(
        COUNTED, NAMING_A_PLAN, matches_plan=True, action__in=FOR_AN_ENGINEER, signed=False
    )
    deadlines: dict[UUID, date] = {}
    for errand in Errand.objects.filter(engineer=user).order_by("-due_on"):
        code = errand.item.removeprefix(plan_item(""))
        if code == errand.item:
            deadlines[UUID(errand.item)] = errand.due_on
        else:
            urgent = members.filter(type_plan=code).order_by("priority", "pk")[:MOST_OF_A_PLAN]
            deadlines |= dict.fromkeys(urgent.values_list("pk", flat=True), errand.due_on)
    return deadlines
