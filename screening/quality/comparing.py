"""Setting two screenings of one building side by side, like with like."""

from collections.abc import Iterable
from dataclasses import replace
from functools import partial
from typing import Any

from fragility.assessment.answers import Action, Reason, rank_of_action
from fragility.assessment.assessor import Assessed
from fragility.assessment.calculation import Calculation
from screening.quality.models import Direction
from screening.questions.kinds import Shape
from screening.questions.question import Question, Section
from screening.questions.record import QUESTIONS, SurveyRecord
from screening.surveys.models import Revision
from screening.surveys.records import record_of
from screening.surveys.scorer import Scorer
from screening.values.text import match_key

# Both are assumed: no study says how closely two screeners should measure.
SIZES_AGREE_WITHIN_PERCENT, YEARS_AGREE_WITHIN = 10, 5

_SEEN_AT_THE_PLACE = ("year_built", "pupils", "building_use", "floor_area_m2")
COMPARED = [
    each
    for name, each in QUESTIONS.items()
    if name in _SEEN_AT_THE_PLACE
    or each.section not in (Section.PLACE, Section.ENGINEER, Section.NOTES)
]
_POSITION = ("latitude", "longitude", "gps_accuracy_m")
_OF_THE_PLACE = [
    "p154_region",
    *(
        name
        for name, each in QUESTIONS.items()
        if each.section is Section.PLACE
        and name not in (*_POSITION, "surveyed_on", "year_estimated")
    ),
]
_OF_AN_ENGINEER = [name for name, each in QUESTIONS.items() if each.section is Section.ENGINEER]


def completed_from(first: SurveyRecord, second: SurveyRecord) -> SurveyRecord:
    """The second, with what a screener does not see for themselves taken from the first.

    Otherwise a zone, or an engineer's measurement, would look like a difference between screeners.
    """
    is_same_kind = (first.structure, first.storeys) == (second.structure, second.storeys)
    names = [*_OF_THE_PLACE, *(_OF_AN_ENGINEER if is_same_kind else ())]
    names += _POSITION if second.latitude is None else ()
    names += ["year_estimated"] * (second.year_built is None)
    blank = [name for name in names if not _is_answered(second, name)]
    unread = {name: text for name, text in first.unread.items() if name in blank}
    taken: dict[str, Any] = {name: getattr(first, name) for name in blank}
    return replace(second, unread={**second.unread, **unread}, **taken)


def by_screening(revision: Revision, known: Calculation | None, scorer: Scorer) -> Assessed:
    """With no finding or works, and never awaiting a calculation. `known` may save making one."""
    subject = scorer.subject_in(revision)
    assessed = scorer.assess(*subject, known)
    if assessed.calculation_due:
        return scorer.assess(*subject, scorer.calculation_of(revision))
    return assessed


def under_its_plan(revision: Revision, known: Calculation | None, scorer: Scorer) -> Assessed:
    """As `by_screening`, with whatever an engineer has signed for the type plan that it matches."""
    assess = partial(
        scorer.assessed,
        record_of(revision),
        revision.school,
        plan_id=revision.plan_id,
        is_approved=True,
    )
    assessed = assess(known)
    return assess(scorer.calculation_of(revision)) if assessed.calculation_due else assessed


def gravity(action: Action, reasons: Iterable[str]) -> int:
    """Higher is worse, and a danger today is worse than any other reason not to be safe."""
    return (Reason.PRESENT_DANGER in reasons) - rank_of_action(action)


def direction_of(first: Assessed, second: Assessed) -> Direction:
    one, other = (
        gravity(each.assessment.action, each.assessment.codes) for each in (first, second)
    )
    if one == other:
        return Direction.SAME
    return Direction.WORSE if other > one else Direction.BETTER


def questions_agreed(first: SurveyRecord, second: SurveyRecord) -> dict[str, bool | None]:
    """As `SecondScreening.questions`."""
    found: dict[str, bool | None] = {}
    for question in COMPARED:
        name = question.name
        answered = [
            _is_answered(each, name) and name not in each.unread for each in (first, second)
        ]
        if all(answered):
            found[name] = _agree(question, getattr(first, name), getattr(second, name))
        elif any(answered):
            found[name] = None
    return found


def _is_answered(record: SurveyRecord, name: str) -> bool:
    return record.has_answer(name) or name in (*record.none_seen, *record.unread)


def _agree(question: Question, one: Any, other: Any) -> bool:
    match question.kind.shape:
        case Shape.SEVERAL:
            return set(one) == set(other)
        case Shape.TEXT:
            return match_key(one) == match_key(other)
        case Shape.NUMBER | Shape.WHOLE:
            return _are_close(question, one, other)
        case Shape.NUMBERS:
            # One figure stands for every storey.
            one, other = (
                each * max(len(one), len(other)) if len(each) == 1 else each
                for each in (one, other)
            )
            pairs = zip(one, other, strict=False)
            return len(one) == len(other) and all(_are_close(question, *pair) for pair in pairs)
    return bool(one == other)


def _are_close(question: Question, one: float, other: float) -> bool:
    """What is counted must be equal, but for pupils, who vary by the day."""
    if question.name == "year_built":
        return abs(one - other) <= YEARS_AGREE_WITHIN
    if question.unit or question.name == "pupils":
        return round(100 * abs(one - other) - SIZES_AGREE_WITHIN_PERCENT * max(one, other), 6) <= 0
    return one == other
