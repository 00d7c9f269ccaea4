"""What an engineer is asked to measure."""

import pytest

from fragility.analysis.recalculate import find_capacity
from fragility.assessment.answers import Reason
from fragility.demand.zones import shapes_of
from screening.questions.dimensions import building_from_survey
from screening.questions.measuring import worth_measuring
from screening.sheets.json_rows import read_json_row
from tests.support.data import MASONRY, ROW

STEEL = {"column_bar_mm", "lap_mm", "link_mm", "link_spacing_mm"}
# The ends of what is met in schools.
EXTREMES = {
    "column_mm": ("225x225", "300x450"),
    "storey_height_m": (2.9, 3.9),
    "span_m": (6, 8),
    "slab_mm": (100, 175),
    "roof": ("sheet", "slab"),
    "fc_mpa": (12, 28),
    "column_bar_mm": (12, 25),
    "lap_mm": (350, 1000),
    "link_mm": (6, 10),
    "link_spacing_mm": (100, 300),
}


def asked(*reasons, **changes):
    return set(worth_measuring(read_json_row(ROW | changes).record, reasons))


def test_a_weak_frame_is_asked_only_what_is_still_assumed():
    weak = Reason.CALCULATION_NOT_SAFE
    assert asked(weak) == {*EXTREMES, "end_wall_count", "cross_wall_count", "soil"}
    assert asked(weak) - asked(weak, lap_mm=600, end_wall_count=0) == {"lap_mm", "end_wall_count"}
    assert "bay_m" in asked(Reason.UNREADABLE, bay_m="wide")


@pytest.mark.parametrize("name", EXTREMES)
def test_each_size_that_is_asked_moves_a_frames_capacity(name):
    def capacity_g(walls, value):
        record = read_json_row(ROW | {"front_walls": walls, name: value}).record
        return find_capacity(building_from_survey(record), shapes_of(None))[1].median_g

    pairs = ([capacity_g(walls, value) for value in EXTREMES[name]] for walls in ("CW", "HO"))
    assert any(max(pair) > 1.09 * min(pair) for pair in pairs)


def test_a_frame_that_lacks_only_its_steel_is_asked_only_that():
    assert asked(Reason.CALCULATION_ASSUMES_STEEL) == STEEL


@pytest.mark.parametrize("reason", [Reason.PRESENT_DANGER, Reason.TABLE_NOT_SAFE])
def test_nothing_is_asked_where_it_is_not_safe_whatever_its_sizes(reason):
    assert asked(reason, Reason.CALCULATION_NOT_SAFE) == set()


def test_masonry_is_asked_its_blanks_and_a_ticked_parapet_its_size():
    block = MASONRY | {"soil": "C"}
    assert asked(**block) == set()
    assert asked(**block | {"wall_mm": "", "wall_top": ""}) == {"wall_mm", "wall_top"}
    assert asked(**block, falling_hazards="parapet") == {"parapet_height_m", "parapet_mm"}
