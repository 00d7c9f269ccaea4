"""What an engineer should measure at a building, because it could change the answer."""

from collections.abc import Collection

from fragility.assessment.answers import Action, Reason
from fragility.assessment.inspection import FallingHazard
from fragility.scoring.layout import Structure
from screening.questions.masonry_block import block_of
from screening.questions.record import QUESTIONS, SurveyRecord

COLUMN_STEEL = ("column_bar_mm", "link_mm", "link_spacing_mm", "lap_mm")
FRAME_SIZES = ("column_mm", "storey_height_m", "span_m", "slab_mm", "roof", "fc_mpa")
"""With the steel, each can move a typical frame's capacity by a tenth, and needs no laboratory."""
_OF_A_FRAME = (*COLUMN_STEEL, *FRAME_SIZES, "end_wall_count", "cross_wall_count", "soil")
_ASSUMED_BY = {
    Reason.CAPTIVE_COLUMNS: ("wall_gap",),
    Reason.RIBBON_WINDOW: ("bay_m", "wall_gap"),
    Reason.SLENDER_INFILL: ("wall_mm", "beam_long_mm"),
    Reason.GABLE_UNKNOWN: ("roof", "gable_height_m"),
}
_OF_A_FREE_WALL = {
    FallingHazard.PARAPET: ("parapet_height_m", "parapet_mm"),
    FallingHazard.GABLE_WALL: ("gable_height_m",),
}
_CALCULATED_NOT_SAFE = {
    *(Reason.CANNOT_STAND, Reason.CAPACITY_EXCEEDED, Reason.CALCULATION_NOT_SAFE),
    *(Reason.MASONRY_NOT_SAFE, Reason.CLASS_NOT_SAFE),
}


def worth_measuring(record: SurveyRecord, reasons: Collection[Reason]) -> list[str]:
    """The questions for which the answer rests on an assumed value, in the form's order.

    There are none if the building is not safe whatever its sizes are.
    """
    if any(each.action is Action.ACT_FIRST for each in set(reasons) - _CALCULATED_NOT_SAFE):
        return []
    names = {name for each in reasons for name in _ASSUMED_BY.get(each, ())}
    names |= {name for each in record.falling_hazards for name in _OF_A_FREE_WALL.get(each, ())}
    if block := block_of(record):
        names |= {"soil"}
    elif set(reasons) == {Reason.CALCULATION_ASSUMES_STEEL}:
        names |= set(COLUMN_STEEL)
    elif record.structure is Structure.RC_FRAME and record.front_walls:
        names |= set(_OF_A_FRAME)
    blank = {name for name in names if not record.has_answer(name)}
    unread = {
        name for name in record.unread if name in QUESTIONS and QUESTIONS[name].bears_on_safety
    }
    wanted = {*blank, *unread, *(block.poor.assumed if block else ())}
    return [name for name in QUESTIONS if name in wanted]
