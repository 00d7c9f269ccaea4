"""What to do next about a building, given its answer and what has been done already."""

from fragility.assessment.answers import Action, Reason, rank_of_action
from fragility.messages import Labelled, Message
from screening.register.models import ListEntry
from screening.register.standing import OCCUPIED, State


class Step(Labelled):
    """Each takes the place of its action's usual next step."""

    DEMOLISHED = "demolished", Message("Nothing more is needed, since it has been demolished.")
    UNSAFE = "unsafe", Message("Let nobody enter or go near it until an engineer has signed.")
    RESTRICTED = (
        "restricted",
        Message(
            "Hold no classes in it, and keep clear of the parts on its placard, until an engineer has signed."
        ),
    )
    UNDER_WORKS = (
        "under_works",
        Message("Keep pupils out until the works are finished and an engineer has signed."),
    )
    VACATED = "vacated", Message("Keep it closed until an engineer has signed it safe.")
    DANGEROUS = "dangerous", Message("Move everyone out today, and call an engineer.")
    FUNDED = (
        "funded",
        Message("Its works are funded. Move classes out if you can, until they are done."),
    )
    UNSIGNED = "unsigned", Message("Have an engineer inspect the finished works, and sign them.")
    DISPUTED = "disputed", Message("Have a reviewer settle which of its two screenings is right.")
    NOT_SEEN = (
        "not_seen",
        Message("Have it screened again, to settle what was not seen or not understood."),
    )


DANGERS = Reason.TAGGED_UNSAFE, Reason.PRESENT_DANGER, Reason.CANNOT_STAND
A_SCREENER_SETTLES = {
    *(Reason.NOT_ENTERED, Reason.GABLE_UNKNOWN, Reason.UNREADABLE, Reason.NOT_UNDERSTOOD),
    *(Reason.MASONRY_UNANSWERED, Reason.MASONRY_ASSUMED, Reason.NEEDS_REPAIR, Reason.PLAN_SAFE),
}


def is_dangerous(building: ListEntry) -> bool:
    """It could fall with no earthquake."""
    return any(each["code"] in DANGERS for each in building.reasons)


def place_in_school(building: ListEntry) -> tuple[int, bool, bool, int]:
    """Lowest first. Lists rank by earthquake risk, but a school must start with what could fall today."""
    is_empty = building.occupancy not in OCCUPIED
    return rank_of_action(building.action), is_empty, not is_dangerous(building), building.priority


def next_step_of(building: ListEntry) -> str:
    action, codes = Action(building.action), {each["code"] for each in building.reasons}
    is_in_doubt = action in (Action.ACT_FIRST, Action.EVALUATE)
    is_unsafe = action is Action.ACT_FIRST
    steps = (
        (Step.DEMOLISHED, building.occupancy == State.DEMOLISHED),
        (Step.UNSAFE, Reason.TAGGED_UNSAFE in codes),
        (Step.UNDER_WORKS, is_in_doubt and building.works == State.UNDER_WORKS),
        (Step.VACATED, is_in_doubt and building.occupancy == State.VACATED),
        (Step.DANGEROUS, is_dangerous(building)),
        (Step.RESTRICTED, Reason.TAGGED_RESTRICTED in codes),
        (Step.FUNDED, is_unsafe and building.works == State.FUNDED),
        (Step.UNSIGNED, not is_unsafe and Reason.WORKS_UNSIGNED in codes),
        (Step.DISPUTED, not is_unsafe and Reason.SECOND_OPINION in codes),
        (Step.NOT_SEEN, action is Action.EVALUATE and codes <= A_SCREENER_SETTLES),
    )
    return next((step.label for step, applies in steps if applies), action.next_step)
