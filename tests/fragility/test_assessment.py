"""The rules of docs/methods/assessment.md, one by one, through the sheet that people write."""

import json

import pytest

from fragility.assessment.answers import leading_reason
from fragility.assessment.assessor import Assessor
from fragility.assessment.calculation import Calculation, kept_of
from fragility.assessment.chance import Limits, chance_as_percent, chance_in_words
from fragility.assessment.serialise import assessed_as_dict
from fragility.demand.zones import Mapped
from quakescreen.cli import main
from screening.questions.as_row import as_row
from screening.questions.assessing import subject_of
from screening.sheets.json_rows import read_json_row
from tests.support.data import NOT_SAFE, ROOT, ROW
from tests.support.site import Site

FAULTS = ROOT / "tests/data/faults/assessment"
NO_FRAME = {"column_rows": "", "front_walls": "", "rear_walls": "", "wall_mm": ""}


def assess(found=None, limits=None, basis=None, **changes):
    record, assessor = read_json_row(ROW | changes).record, Assessor(limits)
    building, seen, site = subject_of(record, record.site_zone())
    if found:
        found = found._replace(basis=basis or assessor.basis(building, seen.soil, site))
    return assessed_as_dict(assessor.assess(building, seen, site, found))


def codes(entry):
    return [each["code"] for each in entry["assessment_reasons"]]


def calculated(capacity_g, status="converged", basis="now", **others):
    return Calculation(basis, status, capacity_g, 0.8 * capacity_g, 1.2 * capacity_g, **others)


STRONG = calculated(0.8)
ONE_STOREY = {"storeys": 1, "roof": "tiles", "gable_height_m": 0}


@pytest.mark.parametrize(
    ("changes", "reasons"),
    [
        ({}, []),
        ({"danger_now": "yes"}, ["present_danger"]),
        (NOT_SAFE, ["table_not_safe", "open_storey", "captive_columns", *["needs_repair"] * 2]),
        ({"rear_walls": "FW"}, ["table_under_cut_off"]),
        ({"rear_walls": "FW", "zone": "II"}, []),
        ({"column_rows": 3, "front_walls": "OPEN/CW", "rear_walls": "OPEN/CW"}, ["open_storey"]),
        ({"zone": "III", "rear_walls": "QO", "walls_tied": "yes"}, ["captive_columns"]),
        ({"zone": "III", "rear_walls": "QO", "wall_gap": "yes", "walls_tied": "yes"}, []),
        ({"rear_opening_m": "2.4975x0.6"}, ["ribbon_window"]),  # 90% of 3 m less 225 mm
        ({"rear_opening_m": "2.49x0.6"}, []),
        ({"front_opening_m": "2x0.6", "bay_m": 2.4}, ["ribbon_window"]),
        ({"end_wall_count": 2, "cross_wall_count": 2}, []),
        ({"end_wall_count": "1/2"}, ["open_end"]),
        ({"end_wall_count": "2/1"}, []),
        ({"cross_wall_count": 1}, []),
        ({"cross_wall_count": "2/2/2"}, ["unreadable"]),
        ({"column_rows": 3, "middle_wall": "HO"}, ["captive_columns", "needs_repair"]),
        ({"column_rows": 3, "middle_wall": "CW"}, []),
        ({"fc_mpa": 14.9}, ["poor_materials"]),
        ({"column_bar_mm": 10}, ["poor_materials"]),
        ({"link_spacing_mm": 300}, ["poor_materials"]),
        ({"lap_mm": 590}, ["poor_materials"]),  # 30 times the usual 20 mm
        ({"fc_mpa": 15, "column_bar_mm": 12, "link_spacing_mm": 290, "lap_mm": 360}, []),
        ({"storey_height_m": 3.75}, []),  # 30 times 115 mm, and a beam of 300
        ({"storey_height_m": 3.76}, ["slender_infill"]),
        ({"structure": "rc_frame", "masonry": "stone_mud"}, ["weak_walls"]),
        ({"structure": "rc_frame", "masonry": "block_cement"}, []),
        ({"storeys": 4, "zone": "III"}, ["tall_frame"]),
        ({"override_short_column": "yes: seen", "zone": "III"}, ["stated_irregularity"]),
        (ONE_STOREY, []),
        (ONE_STOREY | {"gable_height_m": ""}, ["gable_unknown"]),
        (ONE_STOREY | {"gable_height_m": "", "roof": "slab"}, []),
        (ONE_STOREY | {"gable_height_m": 3}, ["needs_repair"]),
        (ONE_STOREY | {"rear_walls": "TO", "end_wall_count": 0, "front_opening_m": "2.7x1"}, []),
        (ONE_STOREY | {"rear_walls": "TO", "roof": "slab"}, ["captive_columns"]),
        (
            {"front_walls": "CW/TO", "roof": "sheet", "zone": "III", "walls_tied": "yes"},
            ["table_under_cut_off"],
        ),
        ({"inside_seen": "yes", "plan_shape": "rectangular", "additions": "wing"}, []),
        ({"inside_seen": "no"}, ["not_entered"]),
        ({"inside_seen": "yes", "not_entered": "locked"}, ["not_entered"]),
        ({"not_entered": "dangerous"}, ["present_danger", "not_entered"]),
        ({"not_entered": "a dog"}, ["unreadable"]),
        (NO_FRAME | {"not_entered": "refused"}, ["not_entered"]),
        ({"additions": "storey"}, ["altered"]),
        ({"additions": "support_removed"}, ["altered"]),
        ({"plan_shape": "L"}, ["stated_irregularity"]),
        ({"soil": "E"}, ["soft_soil"]),
        ({"p154_modifiers": "severe_vertical"}, ["stated_irregularity"]),
        ({"p154_modifiers": "moderate_vertical; pre_code"}, []),
        ({"referrals": "pounding"}, ["referral"]),
        ({"condition": "poor"}, ["referral"]),
        ({"condition": "Not known"}, ["condition_unknown"]),
        ({"condition": "so-so"}, ["referral"]),
        ({"defects": "Cracked walls"}, ["structural_defect"]),
        ({"defects": "blocked_exit", "falling_hazards": "water_tank"}, ["needs_repair"] * 2),
        ({"column_mm": "199x400"}, ["slender_columns"]),
        ({"storey_height_m": "3/4.1", "wall_mm": 225}, ["tall_storey"]),
        ({"bay_m": 4.1}, ["long_bay"]),
        ({"span_m": "10.1"}, ["long_span"]),
        (
            {
                "column_mm": "200x200",
                "wall_mm": 225,
                "storey_height_m": 4,
                "bay_m": 4,
                "span_m": "10+2",
            },
            [],
        ),
        (NO_FRAME | {"structure": "timber", "zone": "III"}, ["not_covered"]),
        ({"district": "", "latitude": 27.7, "longitude": 85.3}, ["not_covered"]),
        ({"soil": "mud"}, ["unreadable"]),
        ({"danger_now": "perhaps"}, ["unreadable"]),
        ({"district": "Kathmandu"}, ["unreadable"]),
        ({"year_built": "20014", "pupils": "forty"}, []),
        ({"p154_region": "high"}, ["calculation_assumes_steel", "stronger_shaking"]),
        ({"rear_walls": "FW", "override_plan": "no: it is only a little"}, ["override_decides"]),
        ({"rear_walls": "FW", "zone": "III", "override_plan": "no: only a little"}, []),
    ],
)
def test_each_rule(changes, reasons):
    entry = assess(STRONG, **changes)
    grave = {"present_danger", "table_not_safe"} & set(reasons)
    answer = "not_safe" if grave else "needs_engineer" if reasons else "safe"
    assert (entry["assessment"], codes(entry)) == (answer, reasons)
    assert (entry["action"] == "repair") == (set(reasons) == {"needs_repair"})
    assert entry["needs_detailed_evaluation"] == bool(entry["evaluation_reasons"]) == bool(reasons)


@pytest.mark.parametrize(
    ("found", "answer", "reasons", "disagree"),
    [
        # At 0.1 g, 1% is at a capacity of 0.2074 g, and 4% at 0.1072 g.
        (calculated(0.208), "safe", [], False),
        (calculated(0.207), "needs_engineer", ["calculation_under_cut_off"], True),
        (calculated(0.108), "needs_engineer", ["calculation_under_cut_off"], True),
        (calculated(0.107), "not_safe", ["calculation_not_safe"], True),
        (calculated(0.5, shear_before_yield=True), "safe", [], False),
        (calculated(0.09), "not_safe", ["capacity_exceeded"], True),
        (calculated(0, "unstable"), "not_safe", ["cannot_stand"], True),
        (Calculation("now", "solver_failed"), "needs_engineer", ["calculation_failed"], False),
        (Calculation("now", "not_analysed"), "needs_engineer", ["calculation_failed"], False),
        (None, "needs_engineer", ["awaiting_calculation"], False),
    ],
)
def test_a_calculation_of_a_building_that_passes_the_table(found, answer, reasons, disagree):
    entry = assess(found)
    assert (entry["assessment"], codes(entry)) == (answer, reasons)
    assert (entry["methods_disagree"], entry["score"], entry["verdict"]) == (disagree, 2.7, "safe")


def test_a_good_calculation_clears_no_other_reason_but_can_cover_a_building():
    assert assess(STRONG, **NOT_SAFE)["assessment"] == "not_safe"
    assert assess(STRONG, soil="F")["assessment"] == "needs_engineer"
    assert assess(STRONG, **ONE_STOREY)["assessment"] == "safe"
    assert assess(calculated(0.11), Limits(20, 15))["assessment"] == "not_safe"


@pytest.mark.parametrize(
    ("pga_g", "measured", "reasons"),
    [
        (0.2, {}, []),
        (0.4, {}, ["calculation_assumes_steel"]),
        (0.4, {"column_bar_mm": 16, "link_spacing_mm": 100}, ["calculation_assumes_steel"]),
        (0.4, {"column_bar_mm": 16, "link_mm": 8, "link_spacing_mm": 100, "lap_mm": 900}, []),
    ],
)
def test_under_strong_shaking_assumed_steel_clears_no_frame(pga_g, measured, reasons):
    record, assessor = read_json_row(ROW | measured).record, Assessor()
    building, seen, site = subject_of(record, record.site_zone())
    site = site._replace(mapped=Mapped(pga_g=pga_g))
    found = calculated(0.85, basis=assessor.basis(building, seen.soil, site))
    assert codes(assessed_as_dict(assessor.assess(building, seen, site, found))) == reasons


def test_an_out_of_date_calculation_counts_only_where_it_is_worse():
    bad, good = (assess(calculated(each_g), basis="earlier") for each_g in (0.105, 0.8))
    assert codes(bad) == ["calculation_not_safe", "calculation_out_of_date"]
    assert (bad["capacity_pga_g"], bad["collapse_probability_from"]) == (0.105, "calculation")
    assert (good["action"], good["collapse_probability_from"]) == ("await_calculation", "class")


FAILED = Calculation("now", "solver_failed")


@pytest.mark.parametrize(
    ("old", "new", "kept"),
    [
        (calculated(0.05, basis="earlier"), STRONG, STRONG),
        (FAILED, STRONG, STRONG),
        (calculated(0.05, basis="earlier"), FAILED, FAILED._replace(capacity_g=0.05)),
        (STRONG, calculated(0.05, basis="earlier"), STRONG),
        (calculated(0.05, basis="a"), calculated(0.8, basis="b"), calculated(0.05, basis="a")),
        (calculated(0.8, basis="a"), calculated(0.05, basis="b"), calculated(0.05, basis="b")),
    ],
)
def test_which_of_two_calculations_counts(old, new, kept):
    assert kept_of(old, new, "now") == kept


@pytest.mark.parametrize(
    ("found", "changes", "chance", "source"),
    [
        (calculated(0.37), {}, 0.00233, "calculation"),
        (STRONG, NOT_SAFE, 0.04, "table"),
        (STRONG, {"danger_now": "yes"}, 0.04, "finding"),
        (calculated(0.05), NOT_SAFE, 0.138, "calculation"),
        (FAILED, {}, 0.00406, "class"),
        (FAILED._replace(capacity_g=0.05), {}, 0.138, "calculation"),
        (calculated(0, "unstable"), {}, 1, "calculation"),
        (None, NO_FRAME | {"fema_type": "C3"}, 0.00406, "class"),
        (None, NO_FRAME | {"structure": "steel"}, 0.000669, "class"),
    ],
)
def test_the_one_chance_of_collapse_at_a_tenth_of_g(found, changes, chance, source):
    entry = assess(found, **changes)
    assert entry["collapse_probability"] == pytest.approx(chance, rel=0.005)
    assert (entry["collapse_probability_from"], entry["pga_g"]) == (source, 0.1)


def test_with_no_shaking_known_it_has_a_curve_and_no_chance():
    entry = assess(calculated(0.37), district="", latitude=27.7, longitude=85.3)
    assert (entry["collapse_probability"], entry["collapse_median_g"]) == (None, 2.59)


def test_a_standard_frame_stands_in_on_the_buildings_own_soil():
    entries = [assess(storeys=3, soil=soil) for soil in "BDE"]
    rock, stiff, soft = (each["collapse_probability"] for each in entries)
    assert {each["collapse_probability_from"] for each in entries} == {"class"}
    assert rock < stiff < soft


def test_a_chance_shows_one_figure():
    chances = (0.126, 0.0794, 0.002, 0.000501, 0.96, 1e-9)
    assert [*map(chance_as_percent, chances)] == ["10%", "8%", "0.2%", "0.05%", "100%", "< 0.001%"]


def test_none_seen_is_kept_apart_from_not_asked():
    assert assess()["unchecked"] == ["condition", "site_hazards", "soil"]
    assert assess(condition="fair", referrals="None seen", soil="C")["unchecked"] == []
    seen, unasked = (read_json_row(ROW | {"referrals": text}).record for text in ("none", ""))
    assert read_json_row(as_row(seen)).record == seen != unasked


def test_abroad_with_no_stated_seismicity_the_highest_is_assumed():
    entry = assess(**NO_FRAME, fema_type="URM", district="", latitude=47.6, longitude=-122.3)
    assert (entry["p154"]["region"], entry["pga_g"]) == ("very_high", None)
    assert "the highest is assumed" in entry["p154"]["notes"][0]


def scored(capsys, name, *options):
    assert main(["score", str(FAULTS / name), "--format", "json", *options]) == 0
    return {each["building_id"]: each for each in json.loads(capsys.readouterr().out)["buildings"]}


@pytest.mark.parametrize(
    ("name", "safe"),
    [
        ("open-ground.csv", []),
        ("cannot-stand.csv", []),
        ("ribbon-window.csv", []),
        ("masonry.csv", []),
        ("soil-and-stated-flaws.csv", ["SOIL-B", "COND-BLANK", "COND-NA"]),
        ("falling-walls.csv", []),
        ("stated-irregular.csv", []),
        ("rubble.csv", ["brick-cement-slab"]),
        ("worse-turns-safe.csv", ["typical", "taller", "mild-steel"]),
    ],
)
def test_the_buildings_that_the_table_alone_passed(capsys, name, safe):
    assert [
        key for key, each in scored(capsys, name).items() if each["assessment"] == "safe"
    ] == safe


def test_calculating_from_the_command_finds_the_frame_that_cannot_take_the_earthquake(capsys):
    slender = scored(capsys, "cannot-stand.csv", "--calculate")["SLENDER/S03"]
    assert (slender["assessment"], slender["verdict"], slender["score"]) == (
        "not_safe",
        "safe",
        3.0,
    )
    assert slender["collapse_probability_from"] == "calculation"


def test_the_command_calculates_only_what_could_be_safe_unless_it_is_told(capsys):
    def found(*options):
        entries = scored(capsys, "worse-turns-safe.csv", *options)
        return entries["typical"]["action"], entries["fc7"]["collapse_probability_from"]

    assert found() == ("maintain", "class")
    assert found("--calculate") == ("maintain", "calculation")
    assert found("--no-calculate") == ("await_calculation", "class")


def test_a_worse_building_never_has_the_lower_chance(capsys):
    entries = scored(capsys, "worse-turns-safe.csv", "--calculate")
    entries |= scored(capsys, "worse-masonry-drops.csv")
    controls = dict.fromkeys(("taller", "bars-10mm", "mild-steel", "fc7", "links450"), "typical")
    controls |= {"hall-3.6": "hall-3.0", "one-storey-fc5": "one-storey-fc30"}
    controls |= {"four-storeys": "three-storeys", "wall-70mm": "one-storey"}
    controls |= {"roof-blank": "one-storey", "masonry-blank": "brick-known"}
    for worse, control in controls.items():
        chances = [entries[name]["collapse_probability"] for name in (worse, control)]
        assert chances[0] >= 0.9 * chances[1], worse


def test_one_limit_holds_for_every_kind_and_a_capacity_is_bounded(capsys):
    entries = scored(capsys, "order-across-kinds.csv", "--calculate")
    for each in entries.values():
        assert (each["assessment"] == "not_safe") == (each["collapse_probability"] >= 0.0398)
    assert entries["frame-1920"]["capacity_pga_g"] <= 0.85


def test_the_gable_of_a_sound_frame_is_named_as_its_repair(capsys):
    entry = scored(capsys, "falling-walls.csv")["gable-3m"]
    assert (entry["action"], [each["code"] for each in entry["repairs"]]) == ("repair", ["gable"])


def test_under_strong_shaking_each_has_a_chance_and_none_of_these_is_safe(tmp_path):
    with Site(tmp_path, QUAKESCREEN_COUNTRY=str(FAULTS / "strong-country")) as site:
        printed = site.output("score", FAULTS / "strong-shaking.csv", "--format", "json")
    entries = {each["building_id"]: each for each in json.loads(printed)["buildings"]}
    assert [name for name, each in entries.items() if each["assessment"] == "safe"] == []
    assert all(each["collapse_probability"] for each in entries.values())
    assert [each["code"] for each in entries["steel-stone-walls"]["repairs"]][-1] == "outer_walls"


@pytest.mark.parametrize(
    ("probability", "words"),
    [
        (1, "almost certain"),
        (0.72, "about 7 in 10"),
        (0.5, "about 1 in 2"),
        (0.12, "about 1 in 8"),
        (0.04, "about 1 in 25"),
        (0.0135, "about 1 in 70"),
        (0.00052, "about 1 in 2,000"),
        (0, "under 1 in 100,000"),
    ],
)
def test_a_chance_reads_as_round_odds(probability, words):
    assert chance_in_words(probability) == words


def test_a_weakness_that_can_be_seen_leads_in_place_of_a_methods_conclusion():
    assert leading_reason(["table_not_safe", "works_unsigned", "open_storey"]) == 2
    assert leading_reason(["table_not_safe", "needs_repair"]) == 0
    assert leading_reason(["present_danger", "open_storey"]) == 0
