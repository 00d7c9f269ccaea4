"""What an engineer's signature for a type plan does to the assessment of one of its buildings."""

from collections.abc import Collection
from dataclasses import replace
from typing import NamedTuple

from fragility.assessment.answers import Action, Reason
from fragility.assessment.assessor import Assessed
from fragility.assessment.weighing import reason_of, worst_first
from fragility.messages import Message

LEAST_SHARE_OF_STRENGTH = 0.9
"""Assumed. A building that calculates weaker than this share of those evaluated is not like them."""
_OF_ITS_CALCULATION = {
    *(Reason.CANNOT_STAND, Reason.CAPACITY_EXCEEDED, Reason.CALCULATION_NOT_SAFE),
    *(Reason.CALCULATION_UNDER_CUT_OFF, Reason.CALCULATION_ASSUMES_STEEL, Reason.NOT_COVERED),
    *(Reason.MASONRY_NOT_SAFE, Reason.MASONRY_UNDER_CUT_OFF),
    *(Reason.CLASS_NOT_SAFE, Reason.CLASS_UNDER_CUT_OFF),
}
_OF_ITS_DESIGN = {
    *(Reason.TABLE_NOT_SAFE, Reason.TABLE_UNDER_CUT_OFF),
    *(Reason.OPEN_STOREY, Reason.OPEN_END, Reason.CAPTIVE_COLUMNS, Reason.RIBBON_WINDOW),
    *(Reason.WEAK_WALLS, Reason.POOR_MATERIALS, Reason.SLENDER_INFILL, Reason.MASONRY_NOT_STOUT),
    *(Reason.TALL_FRAME, Reason.SLENDER_COLUMNS, Reason.TALL_STOREY),
    *(Reason.LONG_BAY, Reason.LONG_SPAN, Reason.BEYOND_RANGE),
}
SIGNED_FOR_A_PLAN = (Reason.PLAN_NOT_SAFE, Reason.PLAN_SAFE)
_OF_ANY_PLAN = {
    *_OF_ITS_CALCULATION,
    *SIGNED_FOR_A_PLAN,
    *(Reason.CALCULATION_OUT_OF_DATE, Reason.TABLE_NOT_SAFE, Reason.TABLE_UNDER_CUT_OFF),
}
FAULTS_BEFORE_A_TAG = {
    *(Reason.PRESENT_DANGER, Reason.STRUCTURAL_DEFECT, Reason.ALTERED),
    *(Reason.REFERRAL, Reason.SOFT_SOIL),
}
FAULTS_SEEN = {*FAULTS_BEFORE_A_TAG, Reason.TAGGED_UNSAFE, Reason.TAGGED_RESTRICTED}
"""Somebody saw these at one building or its site. A gap in a survey is not among them."""


class PlanSignature(NamedTuple):
    plan: str
    is_safe: bool
    engineer: str
    signed_on: str
    up_to_pga_g: float
    least_median_g: float
    """The collapse median of the weakest building that the engineer evaluated."""


def is_its_own(code: str, of_the_plan: Collection[Reason]) -> bool:
    """Whether a reason needs an engineer at that very building, whatever its plan is found to be.

    `of_the_plan` are the reasons that the plan itself has, as drawn.
    """
    reason = Reason(code)
    is_shared = reason in _OF_ANY_PLAN or (reason in _OF_ITS_DESIGN and reason in of_the_plan)
    return not is_shared and reason.action in (Action.ACT_FIRST, Action.EVALUATE)


def under_not_safe(building: Assessed, signed: PlanSignature, *, matches: bool) -> Assessed:
    """Not safe reaches every member. A building that names the plan, but differs, needs an engineer."""
    reason = (
        Message(Reason.PLAN_NOT_SAFE, **_signed_by(signed))
        if matches
        else Message(Reason.PLAN_IN_DOUBT, plan=signed.plan)
    )
    found = worst_first([*building.assessment.reasons, reason], building.assessment.unchecked)
    return replace(building, assessment=found)


def under_safe(member: Assessed, as_drawn: Assessed, signed: PlanSignature) -> Assessed:
    """Applies a signature of safe for a plan to a building that matches the plan.

    It holds up to the stated shaking. It clears a reason of design only if the plan itself has that
    reason, and nothing unless the building calculates about as strong as those that were evaluated.

    Args:
        member: The building, with what it inherits.
        as_drawn: The plan's own answers, assessed at the building's site.
        signed: The latest signature for the plan.
    """
    if member.pga_g is None or member.pga_g > signed.up_to_pga_g:
        return member
    is_as_strong = member.curve.median_g >= LEAST_SHARE_OF_STRENGTH * signed.least_median_g
    if member.calculation_due or not is_as_strong:
        return member
    reasons = member.assessment.reasons
    left = [
        each
        for each in reasons
        if reason_of(each) not in _OF_ITS_CALCULATION
        and not (reason_of(each) in _OF_ITS_DESIGN and each in as_drawn.assessment.reasons)
    ]
    if len(left) == len(reasons):
        return member
    left.append(Message(Reason.PLAN_SAFE, **_signed_by(signed)))
    return replace(member, assessment=worst_first(left, member.assessment.unchecked))


def _signed_by(signed: PlanSignature) -> dict[str, str]:
    return {"plan": signed.plan, "engineer": signed.engineer, "date": signed.signed_on}
