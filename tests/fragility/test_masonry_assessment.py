"""Masonry and falling walls in the assessment, through the sheet that people write."""

import json

import pytest

from fragility.assessment.chance import Limits
from quakescreen.cli import main
from screening.values.errors import RowRefused
from tests.fragility.test_assessment import STRONG, assess, codes, scored
from tests.support.data import MASONRY, sheet

STOUT = MASONRY | {"zone": "III", "gable_height_m": 0, "wall_top": "ring_beam"}
THIN = MASONRY | {"wall_mm": 115, "wall_height_m": 4.5}
UNMEASURED = {"masonry": "", "wall_mm": "", "wall_height_m": ""}


@pytest.mark.parametrize(
    ("row", "answer", "reasons"),
    [
        (STOUT, "safe", []),
        (STOUT | {"danger_now": "yes"}, "not_safe", ["present_danger"]),
        (STOUT | {"defects": "cracked_walls"}, "needs_engineer", ["structural_defect"]),
        (MASONRY, "needs_engineer", ["masonry_not_stout", "masonry_under_cut_off"]),
        (THIN, "not_safe", ["masonry_not_safe", "masonry_not_stout", "needs_repair"]),
        (STOUT | {"wall_top": "none"}, "needs_engineer", ["masonry_not_stout"]),
        (STOUT | {"wall_top": "none", "roof": "slab"}, "safe", []),
        (STOUT | {"wall_mm": 189}, "needs_engineer", ["masonry_not_stout"]),
        (STOUT | {"panel_length_m": 10.1}, "needs_engineer", ["masonry_not_stout"]),
        (STOUT | {"openings_pct": 51}, "needs_engineer", ["masonry_not_stout"]),
        (STOUT | {"storeys": 3}, "needs_engineer", ["masonry_not_stout"]),
        (STOUT | {"wall_mm": 190, "openings_pct": 50, "storeys": 2}, "safe", []),
        (STOUT | {"masonry": "brick_mud"}, "needs_engineer", ["weak_walls"]),
        (STOUT | {"openings_pct": ""}, "needs_engineer", ["masonry_assumed"]),
        (STOUT | {"roof": ""}, "safe", []),
        (STOUT | {"gable_height_m": 6}, "needs_engineer", ["beyond_range"]),
    ],
)
def test_only_stout_tied_masonry_is_safe(row, answer, reasons):
    entry = assess(**row)
    assert (entry["assessment"], sorted(codes(entry))) == (answer, reasons)
    assert (entry["collapse_probability"] >= 0.04) == (answer == "not_safe")
    assert (entry["calculation_provisional"], entry["verdict"]) == (True, "out_of_scope")


def test_the_sheet_gives_the_worked_example_with_its_mechanism(capsys, tmp_path):
    (tmp_path / "e2.csv").write_bytes(sheet(MASONRY))
    assert main(["score", str(tmp_path / "e2.csv"), "--format", "json"]) == 0
    (entry,) = json.loads(capsys.readouterr().out)["buildings"]
    assert (entry["collapse_probability"], entry["pga_g"]) == (0.0188, 0.1)  # 7 times 0.156 g
    assert entry["masonry"]["margin"] == pytest.approx(1.562, abs=0.001)
    assert entry["masonry"]["median_pga_g"] == pytest.approx(0.156, abs=0.001)
    assert "The end wall would fall outward" in entry["assessment_reasons"][0]["text"]


def test_no_cut_off_lets_thin_untied_walls_pass():
    assert assess(limits=Limits(0, 0), **THIN)["action"] == "evaluate"


@pytest.mark.parametrize("blank", [UNMEASURED, *({name: ""} for name in UNMEASURED)])
def test_without_its_main_answers_it_has_a_typical_chance_and_is_worth_a_visit(blank):
    entry = assess(**STOUT | blank)
    assert entry["collapse_probability"] == assess(**STOUT)["collapse_probability"]
    assert codes(entry) in (["masonry_unanswered"], ["measure_first"])


def test_one_that_would_be_over_the_limit_with_poor_answers_is_to_be_measured_first():
    assert "measure_first" in codes(assess(**STOUT | UNMEASURED | {"zone": "I"}))


def test_a_slender_wall_of_unknown_masonry_is_not_flattered(capsys):
    thin, stout, _ = scored(capsys, "masonry.csv").values()
    assert thin["collapse_probability"] > 10 * stout["collapse_probability"]
    assert "safe" not in (thin["assessment"], stout["assessment"])


@pytest.mark.parametrize(
    "changes", [{"masonry": "confined"}, {"masonry": "reinforced"}, {"fema_type": "RM1"}]
)
def test_masonry_with_steel_has_its_class_and_needs_an_engineer(changes):
    entry = assess(**STOUT | changes)
    assert (codes(entry), entry["masonry"], entry["collapse_median_g"]) == (
        ["not_covered"],
        None,
        4,
    )


@pytest.mark.parametrize(
    ("name", "edge", "beyond"),
    [("wall_mm", 75, 70), ("openings_pct", 90, 95), ("panel_length_m", 60, 61)],
)
def test_an_answer_beyond_its_range_counts_as_the_edge(name, edge, beyond):
    at_edge, past = (assess(**STOUT | {name: each}) for each in (edge, beyond))
    assert past["collapse_probability"] == at_edge["collapse_probability"]
    assert set(codes(past)) - set(codes(at_edge)) == {"beyond_range"}


@pytest.mark.parametrize(
    "changes",
    [{"openings_pct": 105}, {"wall_top": "ties"}, {"panel_length_m": 600}],
)
def test_an_impossible_answer_refuses_masonry_and_leaves_a_frame_alone(changes):
    with pytest.raises(RowRefused) as refused:
        assess(**STOUT | changes)
    assert [each.column for each in refused.value.problems] == list(changes)
    assert assess(**changes) == assess()


def test_a_kind_of_masonry_implies_the_structure_unless_a_frame_is_described():
    assert assess(**MASONRY | {"structure": ""}) == assess(**MASONRY)
    assert assess(structure="rc_frame", masonry="brick_cement") == assess()
    with pytest.raises(RowRefused, match=r"both masonry \(masonry\) and a frame"):
        assess(masonry="stone_mud")


def test_to_be_safe_walls_must_pass_as_if_they_stood_from_the_ground():
    two = STOUT | {"storeys": 2, "zone": "I", "storey_height_m": 3}
    stated, unstated = assess(**two), assess(**two | {"wall_height_m": ""})
    assert stated["collapse_probability"] == unstated["collapse_probability"]
    assert (codes(stated), codes(unstated)) == ([], ["masonry_assumed"])


@pytest.mark.parametrize(
    ("text", "roof"),
    [
        ("slab", "slab"),
        ("RC slab", "slab"),
        ("Concrete slab", "slab"),
        ("asbestos sheets on concrete beams", "sheet"),
        ("part slab, part tiles", "tiles"),
        ("slate", "tiles"),
        ("slab over the verandah only", None),
        ("thatch", None),
    ],
)
def test_only_a_plain_slab_is_taken_to_hold_the_walls(text, roof):
    found = assess(**MASONRY | {"roof": text})["masonry"]
    assert (found["answers"]["roof"], found["assumed"]) == (roof or "sheet", ["roof"] * (not roof))


def test_a_gable_ticked_as_a_hazard_is_not_also_absent():
    entry = assess(**STOUT | {"falling_hazards": "gable_wall"})
    assert entry["masonry"]["assumed"] == ["gable_height_m"]


def test_a_frames_parapet_is_a_repair_and_leaves_its_chance_alone():
    plain, topped = assess(STRONG), assess(STRONG, parapet_height_m=1, parapet_mm=115)
    (wall,) = topped["falling_walls"]
    assert (wall["part"], wall["probability"], wall["size_assumed"]) == ("parapet", 0.631, False)
    assert (plain["action"], topped["action"]) == ("maintain", "repair")
    assert topped["collapse_probability"] == plain["collapse_probability"]


def test_a_part_height_middle_wall_is_a_repair_once_it_is_stated():
    unknown, stated = (assess(zone="I", column_rows=3, middle_wall=code) for code in ("", "HO"))
    assert unknown["falling_walls"] == []
    assert {each["part"] for each in stated["falling_walls"]} == {"middle_wall"}


def test_ticked_and_part_height_walls_are_listed_with_their_sizes_assumed():
    entry = assess(zone="I", front_walls="CW/TO", falling_hazards="parapet; gable_wall")
    assert [(each["text"], each["size_assumed"]) for each in entry["falling_walls"]] == [
        ("Gable wall", True),
        ("Parapet", True),
        ("Part-height front wall (First floor)", True),
    ]
