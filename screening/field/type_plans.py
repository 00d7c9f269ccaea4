"""The type plans in force, as a tablet keeps them."""

import io
from base64 import b64encode
from functools import lru_cache
from uuid import UUID

from screening.questions import type_plans
from screening.surveys.photos import shrunk_file
from screening.surveys.plan_models import TypePlan
from screening.surveys.plans_in_force import PlansInForce

# A tablet fetches its setup before it sends anything, perhaps on a very slow line.
_PICTURE_PIXELS = 280
PLAN_RULES = {
    "layout": type_plans.LAYOUT,
    "visible": type_plans.VISIBLE,
    "inherited": type_plans.INHERITED,
    "size_tolerance": type_plans.SIZE_TOLERANCE,
}


def tablet_plans(in_force: PlansInForce) -> list[dict[str, object]]:
    """As `TypePlan` in static/field/types.d.ts."""
    plans = (
        TypePlan.objects.filter(pk__in=in_force.latest.values()).defer("picture").order_by("code")
    )
    return [_described(plan, in_force) for plan in plans]


def _described(plan: TypePlan, in_force: PlansInForce) -> dict[str, object]:
    signed = in_force.signature_for(plan.pk)
    # A tablet heeds only Not safe: Safe needs the building's own calculation.
    not_safe = None
    if signed and not signed.is_safe:
        not_safe = {"plan": signed.plan, "engineer": signed.engineer, "date": signed.signed_on}
    return {
        "code": plan.code,
        "name": plan.name,
        "picture": _picture_of(plan.pk),
        "answers": plan.answers,
        "not_safe": not_safe,
    }


@lru_cache(maxsize=1024)
def _picture_of(pk: UUID) -> str:
    """A stored version never changes."""
    if not (picture := TypePlan.objects.values_list("picture", flat=True).get(pk=pk)):
        return ""
    small = shrunk_file(io.BytesIO(picture), _PICTURE_PIXELS)
    return f"data:image/jpeg;base64,{b64encode(small).decode()}"
