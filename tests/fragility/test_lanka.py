"""Expected values are the thesis's printed ones, or sums of them."""

import hashlib
import pickle
from importlib.resources import files

import pytest

from fragility.messages import Message, pack, unpack
from fragility.scoring.explanations import Referral
from fragility.scoring.irregularities import Irregularity, Override
from fragility.scoring.lanka import score_building
from fragility.scoring.layout import Layout, Structure
from fragility.scoring.serialise import result_as_dict
from fragility.scoring.table import collapse_probability, load_table, to_tenths
from fragility.scoring.walls import Opening, Thickness, Wall
from fragility.scoring.zones import choose_zone


def walls(text):
    codes = (code.partition("-") for code in text.split("/"))
    return tuple(Wall(Opening(a), Thickness(b) if b else None) for a, _, b in codes)


def score(front, rear, zone=None, rows=2, **options):
    layout = Layout(front.count("/") + 1, rows, walls(front), walls(rear))
    return result_as_dict(score_building(layout, choose_zone(survey=zone), **options))


def test_basic_scores_round_to_the_printed_ones():
    assert list(load_table().basic_tenths.values()) == [27, 30, 33, 30, 33, 42]


def test_a_released_table_version_never_changes():
    folder = files("fragility.tables") / "lanka-1"
    content = b"".join((folder / name).read_bytes() for name in ("basic.csv", "modifiers.csv"))
    assert hashlib.sha256(content).hexdigest()[:16] == "010f4c44902a5030"


@pytest.mark.parametrize(
    ("front", "rear", "rows", "irregularities", "expected", "verdict"),
    [
        ("HO-SW/HO-SW/HO-SW", "QO-SW/QO-SW/QO-SW", 2, "plan short_column", 1.1, "safe"),
        ("OPEN/TO-SW", "HO-SW/HO-SW", 2, "open_ground_storey plan short_column", 0.1, "not_safe"),
        ("CW-SW/TO-SW/TO-SW", "QO-SW/QO-SW/QO-SW", 3, "vertical plan", 0.8, "not_safe"),
    ],
)
def test_worked_examples_of_table_7_8(front, rear, rows, irregularities, expected, verdict):
    result = score(front, rear, "III", rows)
    assert result["irregularities"] == irregularities.split()
    assert (result["score"], result["verdict"]) == (expected, verdict)
    assert result["table_version"] == "lanka-1"


@pytest.mark.parametrize(
    ("front", "rear", "rows", "expected"),
    [
        ("FW-DW/FW-DW", "FW-DW/FW-DW", 2, ""),
        ("OPEN/CW-SW", "OPEN/CW-SW", 2, "open_ground_storey"),
        ("OPEN/CW-SW", "CW-SW/CW-SW", 2, "open_ground_storey plan"),
        ("OPEN/CW-SW", "OPEN/CW-SW", 3, ""),
        ("OPEN/CW-SW", "CW-SW/CW-SW", 3, "plan"),
        ("OPEN/CW-SW/FW-SW", "OPEN/CW-SW/FW-SW", 2, "open_ground_storey vertical"),
        ("CW-SW/CW-SW/OPEN", "CW-SW/CW-SW/OPEN", 2, "vertical"),
        ("CW-DW/CW-SW", "CW-DW/CW-SW", 2, "vertical"),
        ("CW-DW/CW-DW", "CW-SW/CW-SW", 2, "plan"),
        ("TO-SW/TO-SW", "CW-SW/CW-SW", 2, "plan"),
        ("QO-SW/QO-SW", "QO-SW/QO-SW", 2, "short_column"),
        ("CW-SW/HO-SW", "CW-SW/HO-SW", 2, "vertical short_column"),
        ("CW-SW/HO-SW", "CW-SW/TO-SW", 2, "vertical plan"),
    ],
)
def test_walls_give_irregularities(front, rear, rows, expected):
    assert score(front, rear, "I", rows)["irregularities"] == expected.split()


def test_score_equal_to_the_minimum_is_not_safe():
    assert 2.7 - 0.9 - 0.8 > 1.0  # the trap that whole tenths avoid
    result = score("OPEN/CW-SW", "CW-SW/CW-SW", "I")
    assert (result["score"], result["minimum_score"], result["verdict"]) == (1.0, 1.0, "not_safe")


def test_one_double_brick_wall_brings_the_double_brick_modifiers():
    assert score("CW-SW/CW-SW", "CW-SW/CW-DW", "I")["modifiers"] == {"vertical": -1.3, "plan": -1.1}


@pytest.mark.parametrize(("mm", "expected"), [(115, "SW"), (169.9, "SW"), (170, "DW"), (225, "DW")])
def test_double_brick_starts_at_170_mm(mm, expected):
    assert Thickness.from_mm(mm) == expected


def test_a_negative_score_is_reported_and_its_probability_capped():
    result = score("OPEN/CW-DW/HO-DW", "CW-DW/CW-DW/CW-DW", "I")
    assert (result["score"], result["collapse_probability"]) == (-0.5, 1.0)
    assert collapse_probability(11) == pytest.approx(0.079, abs=0.001)


def test_unknown_zone_reports_the_lowest_which_is_not_always_zone_one():
    result = score("CW-DW/TO-DW", "QO-DW/QO-DW", rows=3)
    assert [each["score"] for each in result["by_zone"]] == [0.2, 0.2, -0.1]
    assert (result["zone"], result["score"], result["zone_assumed"]) == ("III", -0.1, True)


def test_unknown_zone_is_not_safe_when_only_one_zone_passes():
    result = score("HO-SW/HO-SW", "QO-SW/QO-SW")
    assert (result["verdict"], result["zone_changes_verdict"]) == ("not_safe", True)


@pytest.mark.parametrize(
    ("given", "zone", "assumed"),
    [
        ({"survey": "I", "school": "II", "district": "III"}, "I", False),
        ({"school": "II", "district": "III", "presumed": "I"}, "II", False),
        ({"district": "III", "presumed": "I"}, "III", False),
        ({"presumed": "I"}, "I", True),
        ({}, None, True),
    ],
)
def test_the_most_specific_zone_rules(given, zone, assumed):
    site = choose_zone(**given)
    assert (site.zone, site.source.is_assumed) == (zone, assumed)


@pytest.mark.parametrize(
    ("layout", "words"),
    [
        (Layout(1, 2), "two or three storeys"),
        (Layout(4, 2), "two or three storeys"),
        (Layout(2, 4), "rows of columns"),
        (Layout(2, None, structure=Structure.MASONRY), "concrete frames"),
        (Layout(2, 2, walls("FW-DW/OPEN"), walls("FW-DW/OPEN")), "no long walls"),
    ],
)
def test_out_of_scope_has_no_score_and_needs_evaluation(layout, words):
    result = result_as_dict(score_building(layout))
    assert (result["verdict"], result["score"]) == ("out_of_scope", None)
    assert result["needs_detailed_evaluation"]
    assert words in result["summary"]


def test_the_cut_off_is_a_separate_answer():
    at_cut_off = score("CW-SW/CW-SW", "FW-SW/FW-SW", "II")
    assert (at_cut_off["score"], at_cut_off["needs_detailed_evaluation"]) == (2.0, False)
    raised = score("CW-SW/CW-SW", "FW-SW/FW-SW", "II", cut_off_tenths=21)
    assert (raised["verdict"], raised["needs_detailed_evaluation"]) == ("safe", True)


@pytest.mark.parametrize("referral", Referral)
def test_a_referral_calls_for_evaluation_and_leaves_the_verdict(referral):
    result = score("CW-SW/CW-SW", "CW-SW/CW-SW", "III", referrals=[referral])
    assert (result["verdict"], result["evaluation_reasons"]) == ("safe", [referral.label])


def test_each_term_has_its_reason():
    assert score("CW-SW/HO-SW", "CW-SW/CW-SW", "III")["reasons"] == {
        "vertical": "Walls change between floors at the front",
        "plan": "Front and rear walls differ on the first floor",
    }


def test_ruling_out_plan_brings_back_the_short_columns():
    override = Override(Irregularity.PLAN, False, "one odd bay")
    result = score("CW-SW/HO-SW", "CW-SW/TO-SW", "I", overrides=[override])
    assert result["irregularities"] == ["vertical", "short_column"]
    assert "one odd bay" in result["notes"][0]


def test_short_columns_that_the_screener_insists_on_are_not_dropped():
    override = Override(Irregularity.SHORT_COLUMN, True, "stair landing")
    assert score("CW-SW/HO-SW", "CW-SW/TO-SW", "I", overrides=[override])["score"] == -0.2


def test_incomplete_input_is_an_error():
    with pytest.raises(ValueError, match="reason"):
        Override(Irregularity.PLAN, False, " ")
    with pytest.raises(ValueError, match="1 rear walls for 2 storeys"):
        Layout(2, 2, walls("CW-SW/CW-SW"), walls("CW-SW"))
    with pytest.raises(ValueError, match="thickness"):
        Layout(2, 2, walls("CW/CW"), walls("CW/CW"))
    for text in ("1.95", "nan", "inf", "two"):
        with pytest.raises(ValueError, match="one decimal"):
            to_tenths(text)


def test_a_stored_message_translates_its_parts_but_not_peoples_text():
    message = Message("%(a)s: %(b)s", a=Message("wall"), b="wall 100% %(a)s")
    assert unpack(pack(message), {"wall": "mur", "%(a)s: %(b)s": "%(a)s - %(b)s"}.get) == (
        "mur - wall 100% %(a)s"
    )
    assert pickle.loads(pickle.dumps(message)).values == message.values
