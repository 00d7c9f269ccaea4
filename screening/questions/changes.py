"""How one survey of a building differs from another, as far as an engineer's finding cares."""

from fragility.assessment.inspection import Condition
from screening.questions.question import Section
from screening.questions.record import QUESTIONS, SurveyRecord

BESIDE_THE_STRUCTURE = {"building_id", "district", "latitude", "longitude"} | {
    name
    for name, question in QUESTIONS.items()
    if question.section in (Section.PLACE, Section.NOTES) and not question.bears_on_safety
}
_FAULTS_TICKED = ("defects", "falling_hazards", "referrals", "additions")
_OF_ITS_STATE = {
    *_FAULTS_TICKED,
    "condition",
    "danger_now",
    "inside_seen",
    "not_entered",
    "walls_tied",
}
_OF_ITS_STRUCTURE = [name for name in QUESTIONS if name not in BESIDE_THE_STRUCTURE | _OF_ITS_STATE]
_BEST_FIRST = (Condition.GOOD, Condition.FAIR, None, Condition.UNKNOWN, Condition.POOR)


def is_same_structure(old: SurveyRecord, new: SurveyRecord) -> bool:
    """Its layout, sizes, materials and ground, whatever state it is in."""
    names = *_OF_ITS_STRUCTURE, "overrides"
    return all(getattr(old, name) == getattr(new, name) for name in names)


def is_no_worse(old: SurveyRecord, new: SurveyRecord) -> bool:
    """The structure is the same, and nothing new is wrong with it."""
    return (
        is_same_structure(old, new)
        and _faults(new) <= _faults(old)
        and (_BEST_FIRST.index(new.condition) <= _BEST_FIRST.index(old.condition))
    )


def _faults(record: SurveyRecord) -> set[object]:
    applies = {
        "dangerous": record.danger_now,
        "unseen": record.inside_seen is False,
        "untied": not record.walls_tied,
    }
    return {
        *((name, each) for name in _FAULTS_TICKED for each in getattr(record, name)),
        *(name for name in applies if applies[name]),
        *filter(None, [record.not_entered]),
        *(each for each in record.unread.items() if each[0] not in BESIDE_THE_STRUCTURE),
    }


def has_works_beyond_the_table(record: SurveyRecord) -> bool:
    return bool(record.jacketed_storeys or record.concrete_walls or record.wall_gap)
