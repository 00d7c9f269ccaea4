"""With the real calculation: no worsening makes a building safe, and none but a blank flatters it.

For a longer search, run it with `--hypothesis-profile long`.
"""

import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

from fragility.assessment.answers import Action
from fragility.assessment.assessor import Assessor
from fragility.assessment.inspection import Addition, Defect, FallingHazard, NotEntered
from fragility.demand.zones import Mapped
from fragility.scoring.explanations import Referral
from screening.questions.assessing import subject_of
from screening.questions.columns import OVERRIDE_COLUMNS
from screening.questions.record import QUESTIONS
from screening.sheets.json_rows import read_json_row
from screening.values.errors import RowRefused

ASSESSOR = Assessor()
WEAKER_MASONRY = ["jacketed", "brick_cement", "block_cement", "brick_mud", "stone_mud", "adobe"]
# Each question's answers, the best first. The last of a size may lie beyond its range.
OF_ANY_BUILDING = {
    "zone": ["III", "II", "I"],
    "pga_g": [None, 0.12, 0.25, 0.6],
    "p154_region": ["", "high", "very_high"],
    "soil": [*"BDEF"],
    "condition": ["good", "fair", "unknown", "poor"],
    "danger_now": ["no", "yes"],
    "inside_seen": ["yes", "no"],
    "plan_shape": ["rectangle", "l_shape"],
    "p154_modifiers": ["", "moderate_vertical", "severe_vertical"],
    "year_built": [2020, 1920],
    "gable_height_m": [0, 1, 2.5, 6],
    "parapet_height_m": [0, 0.5, 1.5],
    "parapet_mm": [225, 115],
    **{name: ["", "yes: seen"] for name in OVERRIDE_COLUMNS},
}
TICKED = {
    "defects": Defect,
    "falling_hazards": FallingHazard,
    "referrals": [each for each in Referral if each in QUESTIONS["referrals"].kind.choices],
    "additions": Addition,
    "not_entered": NotEntered,
}
OF_A_FRAME = {
    "fc_mpa": [30, 20, 14, 7],
    "fy_mpa": [460, 250],
    "fm_mpa": [6, 3, 1],
    "column_mm": ["300x300", "225x225", "180x180"],
    "column_bar_mm": [20, 16, 12, 10],
    "link_mm": [8, 6],
    "link_spacing_mm": [100, 150, 250, 450],
    "lap_mm": [1000, 600, 250],
    "storey_height_m": [3.3, 4.2, 5],
    "bay_m": [3, 3.8, 4.5],
    "span_m": [7.5, 9, 11],
    "slab_mm": [125, 200],
    "beam_long_mm": ["225x300", "225x200"],
    "end_wall_count": [2, 1, 0],
    "cross_wall_count": [2, 0],
    "masonry": WEAKER_MASONRY[1:],
    "walls_tied": ["yes", "no"],
}
OF_MASONRY = {
    "masonry": WEAKER_MASONRY,
    "storeys": [1, 2, 3, 4, 6],
    "wall_mm": [350, 225, 115, 70],
    "wall_height_m": [2.5, 3, 4.5, 10],
    "panel_length_m": [4, 8, 20, 70],
    "openings_pct": [20, 45, 80, 95],
    "roof": ["slab", "sheet", "tiles"],
    "wall_top": ["ring_beam_tied", "ring_beam", "none"],
}
OF_THE_OTHERS = {
    "storeys": [1, 2, 3, 5],
    "wall_mm": [225, 115],
    "wall_height_m": [1, 3, 5],
    "walls_tied": ["yes", "no"],
}
KINDS = {
    "frame": (
        {
            "structure": st.just("rc_frame"),
            "storeys": st.integers(1, 3),
            "column_rows": st.sampled_from([2, 3]),
            "walls": st.sampled_from(["CW", "CW", "FW", "QO", "HO", "OPEN"]),
            "wall_mm": st.sampled_from([115, 225]),
            "cross_wall_mm": st.sampled_from([115, 225]),
            "roof": st.sampled_from(["sheet", "tiles", "slab"]),
        },
        OF_A_FRAME,
    ),
    "masonry": ({"structure": st.just("masonry")}, OF_MASONRY),
    "other": (
        {
            "structure": st.sampled_from(["steel", "timber", "other", "masonry"]),
            "masonry": st.just("confined"),
        },
        OF_THE_OTHERS,
    ),
}


def mechanics_may_differ(name, row, before):
    """docs/methods/collapse.md gives the reason for each."""
    return (
        name in ("fm_mpa", "beam_long_mm", "span_m")
        or (name == "end_wall_count" and row[name] == 1)
        or (name == "column_bar_mm" and row["lap_mm"] < 1000)
        or bool(before.calculation and before.calculation.failed)
    )


def assessed(row):
    """None for a row that is refused."""
    row = {"building_id": "B", "district": "Kandy"} | row
    pga_g, walls = row.pop("pga_g"), row.pop("walls", "")
    try:
        record = read_json_row(row | {"front_walls": walls, "rear_walls": walls}).record
    except RowRefused:
        return None
    building, seen, site = subject_of(record, record.site_zone())
    return ASSESSOR.calculate(building, seen, site._replace(mapped=Mapped(pga_g=pga_g)))


@st.composite
def buildings(draw, kind):
    """Sound but for a few things, since those are the ones that a change could tip to safe."""
    fixed, own = KINDS[kind]
    ladders = OF_ANY_BUILDING | own
    row = {name: ladder[0] for name, ladder in ladders.items()} | draw(st.fixed_dictionaries(fixed))
    for name in draw(st.lists(st.sampled_from(list(ladders)), max_size=4)):
        row[name] = draw(st.sampled_from(ladders[name]))
    return row, ladders


def examples(kind):
    """A frame takes a good part of a second to calculate."""
    return settings(max_examples=settings.default.max_examples // (4 if kind == "frame" else 1))


@pytest.mark.parametrize("kind", KINDS)
def test_no_worsening_makes_a_building_safe_or_lowers_its_chance_by_over_a_tenth(kind):
    @examples(kind)
    @given(buildings(kind), st.data())
    def holds(building, data):
        row, ladders = building
        steps = [(name, each) for name, kinds in TICKED.items() for each in kinds]
        for name, ladder in ladders.items():
            steps += 3 * [(name, each) for each in ladder[ladder.index(row[name]) + 1 :]]
        name, answer = data.draw(st.sampled_from(steps))
        before, after = assessed(row), assessed(row | {name: answer})
        assume(before and after)
        if after.assessment.action is Action.MAINTAIN:
            assert before.assessment.action is Action.MAINTAIN
        if not mechanics_may_differ(name, row, before):
            assert after.chance.probability >= 0.9 * before.chance.probability

    holds()


@pytest.mark.parametrize("kind", KINDS)
def test_no_unreadable_answer_makes_a_building_safe(kind):
    @examples(kind)
    @given(buildings(kind), st.sampled_from(list(QUESTIONS)))
    def holds(building, name):
        row, _ = building
        before, after = assessed(row), assessed(row | {name: "x?7!"})
        assume(before and after and QUESTIONS[name].bears_on_safety)
        assert after.assessment.action is not Action.MAINTAIN or (
            before.assessment.action is Action.MAINTAIN
        )

    holds()


@given(buildings("masonry"), st.sets(st.sampled_from([*OF_MASONRY, "gable_height_m"]), min_size=1))
def test_masonry_with_blanks_is_safe_only_if_it_would_be_with_poor_answers(building, blanks):
    row, blanks = building[0], blanks - {"storeys"}
    blank = assessed(row | dict.fromkeys(blanks, ""))
    poor = {"panel_length_m": 30, "openings_pct": 70, "gable_height_m": 2.5}
    poor |= {"roof": "tiles", "wall_top": "none"}
    if blank.assessment.action is Action.MAINTAIN:
        assert blanks <= poor.keys()
        if_poor = assessed(row | {name: poor[name] for name in blanks})
        assert if_poor.assessment.action in (Action.MAINTAIN, Action.REPAIR)


SOUND = {
    "zone": "I",
    "soil": "D",
    "pga_g": None,
    "gable_height_m": 0,
    "wall_mm": 225,
    "roof": "tiles",
}
BLOCK = SOUND | {"structure": "masonry", "masonry": "brick_cement", "storeys": 1}
BLOCK |= {"wall_height_m": 3, "panel_length_m": 6, "openings_pct": 30, "wall_top": "ring_beam"}
FRAME = SOUND | {"storeys": 2, "column_rows": 2, "walls": "CW"}


@pytest.mark.parametrize(
    "change",
    [{"walls": "OPEN"}, {"walls": "HO"}, {"walls": "CW-SW"}, {"wall_height_m": 4.6, "zone": "III"}],
)
def test_masonry_that_is_open_thin_or_slender_is_not_safe(change):
    assert assessed(BLOCK).assessment.action is Action.MAINTAIN
    assert assessed(BLOCK | change).assessment.answer != "safe"


@pytest.mark.parametrize(
    "name", ["masonry", "wall_mm", "wall_height_m", "panel_length_m", "openings_pct", "wall_top"]
)
def test_masonry_is_not_safe_with_a_blank_whose_poor_value_would_refer_it(name):
    assert assessed(BLOCK | {"zone": "III", name: ""}).assessment.answer != "safe"


@pytest.mark.parametrize(
    ("row", "change"),
    [
        ({"storeys": 3, "walls": "HO", "fc_mpa": 10, "column_bar_mm": 10}, {"column_bar_mm": 8}),
        ({"storeys": 6, "walls": "OPEN", "roof": "slab", "fc_mpa": 12}, {"storeys": 7}),
        ({"storeys": 3, "walls": "HO", "fc_mpa": 5}, {"fc_mpa": 4}),
        ({"storeys": 1, "roof": "sheets"}, {"roof": "sheets on concrete beams"}),
    ],
)
def test_a_frame_beyond_the_range_is_no_better_than_one_at_its_edge(row, change):
    edge, beyond = assessed(FRAME | row), assessed(FRAME | row | change)
    assert beyond.chance.probability >= edge.chance.probability


def test_a_gable_that_nobody_looked_for_is_named_beside_a_taller_buildings_answer():
    unasked = FRAME | {"gable_height_m": ""}
    assert "gable" in assessed(unasked).assessment.unchecked
    assert "gable" not in assessed(unasked | {"roof": "slab"}).assessment.unchecked
    assert "gable" not in assessed(FRAME).assessment.unchecked
