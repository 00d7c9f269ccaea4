"""The three answers, what to do about each, and the reasons for them."""

import math
from collections.abc import Sequence

from fragility.messages import Coded, Labelled, Message

ASSUMED_PUPILS = 200
_EMPTY_BUILDING_PUPILS = 0.001  # keeps empty buildings in order among themselves
_MOST_PUPILS = 10_000
_STEPS_PER_DECADE = 10**7
_STEPS_PER_ANSWER = 30 * _STEPS_PER_DECADE


class Answer(Labelled):
    """The worst first."""

    NOT_SAFE = "not_safe", Message("Not safe")
    NEEDS_ENGINEER = "needs_engineer", Message("Needs an engineer")
    SAFE = "safe", Message("Safe by screening")


class Action(Labelled):
    """The most urgent first. The middle three divide the middle answer, and the badge shows these."""

    ACT_FIRST = "act_first", Answer.NOT_SAFE.label
    EVALUATE = "evaluate", Answer.NEEDS_ENGINEER.label
    REPAIR = "repair", Message("Needs repairs")
    AWAIT_CALCULATION = "await_calculation", Message("Awaiting calculation")
    MAINTAIN = "maintain", Answer.SAFE.label

    @classmethod
    def of(cls, code: str) -> "Action":
        """`code` may also be an answer, which is all that earlier releases stored."""
        return _ACTION_OF_ANSWER.get(code) or cls(code)

    @property
    def answer(self) -> Answer:
        return _ANSWER_OF_ACTION.get(self, Answer.NEEDS_ENGINEER)

    @property
    def style(self) -> str:
        """The name of its badge's colours and icon."""
        return _ANSWER_OF_ACTION.get(self, self).value

    @property
    def next_step(self) -> str:
        return _NEXT_STEPS[self]


_ANSWER_OF_ACTION = {
    Action.ACT_FIRST: Answer.NOT_SAFE,
    Action.EVALUATE: Answer.NEEDS_ENGINEER,
    Action.MAINTAIN: Answer.SAFE,
}
_ACTION_OF_ANSWER: dict[str, Action] = {
    answer: action for action, answer in _ANSWER_OF_ACTION.items()
}
_NEXT_STEPS = {
    Action.ACT_FIRST: Message(
        "Act first: call an engineer, then strengthen, replace or vacate it."
    ),
    Action.EVALUATE: Message("Have an engineer evaluate it in detail."),
    Action.REPAIR: Message("Have a builder make the repairs, then screen it again."),
    Action.AWAIT_CALCULATION: Message("Wait for its calculation. Until then, do not call it safe."),
    Action.MAINTAIN: Message("Maintain it, and screen it again in time."),
}
SIGNED_SAFE = Message("Safe, signed by an engineer")
NOTHING_FOUND = Message("Screening found no sign that it would collapse.")


class Reason(Coded):
    """The worst first. API clients rely on these codes, and stored results are read by them."""

    TAGGED_UNSAFE = (
        "tagged_unsafe",
        Message("An inspector tagged it Unsafe after an earthquake, on %(date)s."),
    )
    ENGINEER_NOT_SAFE = (
        "engineer_not_safe",
        Message("An engineer found it not safe: %(engineer)s, %(date)s."),
    )
    PLAN_NOT_SAFE = (
        "plan_not_safe",
        Message("An engineer found its type plan, %(plan)s, not safe: %(engineer)s, %(date)s."),
    )
    PRESENT_DANGER = "present_danger", Message("The screener reports that it is dangerous now.")
    CANNOT_STAND = (
        "cannot_stand",
        Message("By calculation, the frame as described cannot carry its own weight."),
    )
    CAPACITY_EXCEEDED = (
        "capacity_exceeded",
        Message("By calculation, a strong, rare earthquake is more than it can bear."),
    )
    CALCULATION_NOT_SAFE = (
        "calculation_not_safe",
        Message("By calculation, its frame is too weak for a strong, rare earthquake."),
    )
    MASONRY_NOT_SAFE = (
        "masonry_not_safe",
        Message(
            "By a provisional calculation, collapse is too likely in a strong, rare earthquake. "
            "%(mechanism)s"
        ),
    )
    CLASS_NOT_SAFE = (
        "class_not_safe",
        Message(
            "Buildings of its kind are too likely to collapse in a strong, rare earthquake here."
        ),
    )
    TABLE_NOT_SAFE = (
        "table_not_safe",
        Message("The layout of its walls makes collapse too likely."),
    )

    TAGGED_RESTRICTED = (
        "tagged_restricted",
        Message("An inspector tagged it Restricted after an earthquake, on %(date)s."),
    )
    FINDING_LAPSED = (
        "finding_lapsed",
        Message(
            "An engineer found it not safe on %(date)s, and none has seen it since it changed."
        ),
    )
    """Only results of earlier releases have it."""
    WORKS_UNSIGNED = (
        "works_unsigned",
        Message("Works on it were begun, and no engineer has signed since."),
    )
    PLAN_IN_DOUBT = (
        "plan_in_doubt",
        Message("It is much like type plan %(plan)s, which an engineer found not safe."),
    )
    STRENGTHENING_UNSIGNED = (
        "strengthening_unsigned",
        Message("It has jackets or new concrete walls, which no engineer has signed."),
    )
    OPEN_STOREY = (
        "open_storey",
        Message(
            "%(storey)s: a long side has no wall, so this storey could give way under those above."
        ),
    )
    OPEN_END = (
        "open_end",
        Message("%(storey)s: an end has no solid wall, so this storey could twist or give way."),
    )
    CAPTIVE_COLUMNS = (
        "captive_columns",
        Message("%(storey)s: walls stop part-way up the columns, which could snap there."),
    )
    RIBBON_WINDOW = (
        "ribbon_window",
        Message("Its windows run from column to column, and the columns could snap beside them."),
    )
    SHEAR_BEFORE_YIELD = (
        "shear_before_yield",
        Message("By calculation, some columns would snap before they bend."),
    )
    """Only results of earlier releases have it."""
    STRUCTURAL_DEFECT = "structural_defect", Message("The structure has a defect: %(defect)s.")
    ALTERED = "altered", Message("It has been altered since it was built: %(change)s.")
    WEAK_WALLS = "weak_walls", Message("Its walls are of a weak kind: %(masonry)s.")
    POOR_MATERIALS = "poor_materials", Message("What was measured is poor. %(what)s")
    SLENDER_INFILL = (
        "slender_infill",
        Message("%(storey)s: a wall is too thin for its height, and could fall out of its frame."),
    )
    REFERRAL = "referral", Message("%(referral)s.")
    SOFT_SOIL = "soft_soil", Message("It stands on soft or poor soil, which makes shaking worse.")
    STATED_IRREGULARITY = (
        "stated_irregularity",
        Message("The screener found its shape irregular: %(irregularity)s."),
    )
    CALCULATION_UNDER_CUT_OFF = (
        "calculation_under_cut_off",
        Message("By calculation, its frame may be too weak for a strong, rare earthquake."),
    )
    CALCULATION_ASSUMES_STEEL = (
        "calculation_assumes_steel",
        Message("Earthquakes here are strong, and nobody has measured the steel in its columns."),
    )
    MASONRY_UNDER_CUT_OFF = (
        "masonry_under_cut_off",
        Message("By a provisional calculation, its walls may be too weak. %(mechanism)s"),
    )
    CLASS_UNDER_CUT_OFF = (
        "class_under_cut_off",
        Message("Some buildings of its kind could collapse in a strong, rare earthquake here."),
    )
    MASONRY_NOT_STOUT = (
        "masonry_not_stout",
        Message("%(why)s Screening passes only stout, tied masonry."),
    )
    BEYOND_RANGE = (
        "beyond_range",
        Message("An answer lies beyond what the masonry calculation covers: %(question)s."),
    )
    MEASURE_FIRST = (
        "measure_first",
        Message("Measure it first: if what is unanswered turns out poor, it is not safe."),
    )
    MASONRY_ASSUMED = (
        "masonry_assumed",
        Message("Some answers about its masonry are assumed, so it is worth a second visit."),
    )
    MASONRY_UNANSWERED = (
        "masonry_unanswered",
        Message(
            "The kind, thickness or height of its masonry is not known. It is worth a second visit."
        ),
    )
    TABLE_UNDER_CUT_OFF = (
        "table_under_cut_off",
        Message("The layout of its walls could weaken it in an earthquake."),
    )
    OVERRIDE_DECIDES = (
        "override_decides",
        Message("Its shape looks irregular, though the screener ruled that out."),
    )
    TALL_FRAME = (
        "tall_frame",
        Message("It has %(storeys)s storeys, more than any school that was studied."),
    )
    SLENDER_COLUMNS = (
        "slender_columns",
        Message(
            "Its columns are under %(limit)s mm thick, thinner than in any school that was studied."
        ),
    )
    TALL_STOREY = (
        "tall_storey",
        Message("A storey is over %(limit)s m high, taller than in any school that was studied."),
    )
    LONG_BAY = (
        "long_bay",
        Message(
            "Its columns are over %(limit)s m apart, further than in any school that was studied."
        ),
    )
    LONG_SPAN = (
        "long_span",
        Message("A beam spans over %(limit)s m, further than in any school that was studied."),
    )
    STRONGER_SHAKING = (
        "stronger_shaking",
        Message("The survey states stronger earthquakes than any zone allows for."),
    )
    CALCULATION_FAILED = "calculation_failed", Message("Its calculation gave no answer.")
    NOT_ENTERED = (
        "not_entered",
        Message("Its inside was not seen, so it needs a second visit. %(why)s"),
    )
    GABLE_UNKNOWN = (
        "gable_unknown",
        Message("Nobody said whether it has a gable wall, so it needs a second visit."),
    )
    CONDITION_UNKNOWN = "condition_unknown", Message("The screener could not tell its condition.")
    UNREADABLE = "unreadable", Message("An answer that matters could not be read: %(question)s.")
    NOT_UNDERSTOOD = (
        "not_understood",
        Message("This was not understood, and may bear on safety: %(content)s."),
    )
    SERVER_REVIEW = (
        "server_review",
        Message("A reviewer on the form's server has objected to this survey: %(content)s."),
    )
    NOT_COVERED = (
        "not_covered",
        Message("Screening cannot vouch for a building like this. %(why)s"),
    )
    CALCULATION_OUT_OF_DATE = (
        "calculation_out_of_date",
        Message(
            "That calculation is out of date. What it found stands until the building is calculated again."
        ),
    )

    SECOND_OPINION = (
        "second_opinion",
        Message("A second screener found it worse, and that has yet to be settled."),
    )
    NEEDS_REPAIR = "needs_repair", Message("%(repair)s")
    AWAITING_CALCULATION = (
        "awaiting_calculation",
        Message("Screening found nothing wrong, but it has yet to be calculated as it now stands."),
    )

    ENGINEER_SAFE = (
        "engineer_safe",
        Message("An engineer evaluated it and signed it safe: %(engineer)s, %(date)s."),
    )

    PLAN_SAFE = (
        "plan_safe",
        Message(
            "An engineer signed its type plan, %(plan)s, safe, which covers what it shares with that plan: "
            "%(engineer)s, %(date)s."
        ),
    )

    @property
    def action(self) -> Action:
        return _ACTIONS.get(self, Action.EVALUATE)


WORTH_MEASURING = (Reason.MEASURE_FIRST, Reason.MASONRY_ASSUMED, Reason.MASONRY_UNANSWERED)
_NOT_SAFE = (
    Reason.TAGGED_UNSAFE,
    Reason.ENGINEER_NOT_SAFE,
    Reason.PLAN_NOT_SAFE,
    Reason.PRESENT_DANGER,
    Reason.CANNOT_STAND,
    Reason.CAPACITY_EXCEEDED,
    Reason.CALCULATION_NOT_SAFE,
    Reason.MASONRY_NOT_SAFE,
    Reason.CLASS_NOT_SAFE,
    Reason.TABLE_NOT_SAFE,
)
_ACTIONS = dict.fromkeys(_NOT_SAFE, Action.ACT_FIRST) | {
    Reason.NEEDS_REPAIR: Action.REPAIR,
    Reason.AWAITING_CALCULATION: Action.AWAIT_CALCULATION,
    Reason.ENGINEER_SAFE: Action.MAINTAIN,
    Reason.PLAN_SAFE: Action.MAINTAIN,
}


CONCLUSIONS = (
    Reason.CAPACITY_EXCEEDED,
    Reason.CALCULATION_NOT_SAFE,
    Reason.CLASS_NOT_SAFE,
    Reason.TABLE_NOT_SAFE,
    Reason.MASONRY_NOT_SAFE,
)
"""A method reached these, and they do not say what a visitor would see."""
WEAKNESSES = (
    Reason.OPEN_STOREY,
    Reason.OPEN_END,
    Reason.CAPTIVE_COLUMNS,
    Reason.RIBBON_WINDOW,
    Reason.STRUCTURAL_DEFECT,
    Reason.ALTERED,
    Reason.WEAK_WALLS,
    Reason.POOR_MATERIALS,
    Reason.SLENDER_INFILL,
)


def leading_reason(codes: Sequence[str]) -> int:
    """Which of a building's reasons, given worst first, best says what is wrong with it.

    That is the worst, unless it is a method's conclusion and a weakness explains it.
    """
    weaknesses = (place for place, code in enumerate(codes) if code in WEAKNESSES)
    return next(weaknesses, 0) if codes[0] in CONCLUSIONS else 0


class Unchecked(Labelled):
    """Questions that nobody answered, and that could have made the answer worse."""

    CONDITION = "condition", Message("its condition")
    SITE_HAZARDS = "site_hazards", Message("hazards of the site")
    SOIL = "soil", Message("the soil")
    GABLE = "gable", Message("whether it has a gable wall")


def rank_of(answer: str) -> int:
    """0 is the worst."""
    return list(Answer).index(Answer(answer))


def rank_of_action(code: str) -> int:
    """0 is the most urgent. `code` is as for `Action.of`."""
    return list(Action).index(Action.of(code))


def urgency(answer: str, probability: float, pupils: int | None = None) -> int:
    """A building's place in every list: by answer, and then by pupils times the chance of collapse.

    The lowest is the most urgent. The result lies from 0 to under 10**9.
    """
    counted = ASSUMED_PUPILS if pupils is None else max(pupils, _EMPTY_BUILDING_PUPILS)
    decades = math.log10(_MOST_PUPILS) - math.log10(max(counted * probability, 1e-20))
    return rank_of(answer) * _STEPS_PER_ANSWER + round(max(decades, 0) * _STEPS_PER_DECADE)
