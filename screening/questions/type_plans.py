"""A type plan's answers: whether a survey matches them, and what it then inherits."""

import math
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

from fragility.scoring.layout import Structure
from screening.questions.as_row import Cell, as_row
from screening.questions.dimensions import roof_from_text
from screening.questions.question import Section
from screening.questions.record import QUESTIONS, SurveyRecord
from screening.questions.rows import RowReader

SIZE_TOLERANCE = 0.1
"""Assumed. Buildings of one plan, and two tapes on one building, differ by about this much."""
LAYOUT = ("structure", "storeys", "column_rows", "front_walls", "rear_walls")
HIDDEN = tuple(
    name
    for name, question in QUESTIONS.items()
    # Jackets and new walls were added to one building, and are not in its drawings.
    if question.section is Section.ENGINEER and name not in ("jacketed_storeys", "concrete_walls")
)
VISIBLE = tuple(
    name
    for name, question in QUESTIONS.items()
    if question.repeats or name in ("masonry", "wall_top")
    if name not in (*LAYOUT, "type_plan", "floor_area_m2", "fema_type")
)
PLAN_QUESTIONS = (*LAYOUT, *VISIBLE, *HIDDEN)
# A gable can fall on its own, so someone must see it.
INHERITED = tuple(name for name in (*VISIBLE, *HIDDEN) if name != "gable_height_m")


def plan_answers(record: SurveyRecord) -> dict[str, Cell]:
    """The part of a survey's row that a plan can hold."""
    return {name: cell for name, cell in as_row(record).items() if name in PLAN_QUESTIONS}


def plan_record(answers: Mapping[str, Cell]) -> SurveyRecord:
    """A building that is exactly as the plan has it."""
    row = {"building_id": "plan", **answers}
    return RowReader(list(row)).read([str(cell) for cell in row.values()]).record


def unlike_plan(own: SurveyRecord, plan: SurveyRecord) -> list[str]:
    """The questions on which a survey departs from a plan. It matches if there are none.

    It must state the same layout. A size that it leaves blank is no departure, but one that could
    not be read is.
    """
    stated = (*LAYOUT, "masonry") if plan.structure is Structure.MASONRY else LAYOUT
    unlike = [name for name in stated if getattr(own, name) != getattr(plan, name)]
    for name in VISIBLE:
        if name not in stated and plan.has_answer(name):
            differs = own.has_answer(name) and not _agree(
                name, getattr(own, name), getattr(plan, name)
            )
            unlike += [name] * (differs or name in own.unread)
    return unlike


def inherited_from(plan: SurveyRecord, own: SurveyRecord) -> dict[str, Any]:
    """What a matching survey takes from its plan. Its own answers always come first."""
    return {
        name: getattr(plan, name)
        for name in INHERITED
        if plan.has_answer(name) and not own.has_answer(name) and name not in own.unread
    }


def with_inherited(own: SurveyRecord, plan: SurveyRecord | None) -> SurveyRecord:
    return replace(own, **inherited_from(plan, own)) if plan else own


def shared_answers(records: Sequence[SurveyRecord]) -> dict[str, Cell]:
    """Of buildings with one layout: a plan that all of them match."""
    shared = {}
    for name in (*VISIBLE, *HIDDEN):
        values = [getattr(each, name) for each in records if each.has_answer(name)]
        usual = Counter(values).most_common(1)[0][0] if values else None
        is_shared = 2 * len(values) > len(records) and all(_agree(name, v, usual) for v in values)
        shared[name] = usual if is_shared else QUESTIONS[name].kind.empty
    blank: dict[str, Any] = {"unread": {}, **shared}
    return plan_answers(replace(records[0], **blank))


def _agree(name: str, own: Any, plan: Any) -> bool:
    number = QUESTIONS[name].kind.number
    if name == "roof":
        return (roof_from_text(own) or own.casefold()) == (roof_from_text(plan) or plan.casefold())
    if not number:
        return bool(own == plan)
    ours, theirs = (each if isinstance(each, tuple) else (each,) for each in (own, plan))
    if QUESTIONS[name].joiner == "/":  # one figure stands for every storey
        longest = max(len(ours), len(theirs))
        ours, theirs = (each * longest if len(each) == 1 else each for each in (ours, theirs))
    elif name.endswith("_mm"):  # a section's sides come in either order
        ours, theirs = tuple(sorted(ours)), tuple(sorted(theirs))
    tolerance = 0 if number.whole else SIZE_TOLERANCE
    return len(ours) == len(theirs) and all(
        math.isclose(one, other, rel_tol=tolerance) for one, other in zip(ours, theirs, strict=True)
    )
