import csv
import json

import pytest

from fragility.collapse import CollapseCurve
from quakescreen.cli import main
from tests.support.data import NOT_SAFE, ROOT, as_csv, sheet

GAMES_THE_TABLE = (ROOT / "tests/data/faults/assessment/retrofit-games-table.csv").read_bytes()
BEYOND_A_SHEET = {"jackets", "ground_jackets", "one_concrete_wall", "two_concrete_walls"}


@pytest.fixture
def run(tmp_path, capsys):
    def command(name, content, *arguments):
        path = tmp_path / "sheet.csv"
        path.write_bytes(content)
        status = main([name, str(path), *arguments])
        return status, json.loads(capsys.readouterr().out or "null")

    return command


@pytest.fixture
def studied(run):
    status, answer = run("retrofit", GAMES_THE_TABLE, "--zone", "I")
    assert status == 0
    rows = csv.DictReader(GAMES_THE_TABLE.decode().splitlines())
    return list(zip(rows, answer["buildings"], strict=True))


def openings(walls):
    return [wall.split("-")[0] for wall in walls.split("/")]


def test_no_option_games_the_table(studied):
    for row, building in studied:
        costs = [option["cost"] for option in building["options"]]
        assert costs == sorted(costs)
        assert any(option["cure"] for option in building["options"])
        for option in building["options"]:
            assert option["collapse_probability"] <= 0.8 * building["collapse_probability"]
            passes = option["collapse_probability"] <= 0.01
            left = {each["code"] for each in option["assessment_reasons"]}
            if not {"jacket", "concrete_walls"} & set(option["remedies"]):
                passes &= not left & {"open_storey", "captive_columns"}
            assert passes or not (option["cure"] or option["reaches_cut_off"])
            assert option["cure"] or option["needs_detailed_evaluation"]
            assert len(option["works"]) == len(option["remedies"]) > 0
            for side in ("front_walls", "rear_walls"):
                new, old = openings(option[side]), (3 * openings(row[side]))[: int(row["storeys"])]
                left_alone = not {"infill", "wing_walls"} & set(option["remedies"])
                assert new == (old if left_alone else ["CW"] * len(old))


def test_options_fed_back_through_score_give_the_same_answers(run, studied):
    rebuilt, options = [], []
    for row, building in studied:
        for option in building["options"]:
            if not BEYOND_A_SHEET & set(option["remedies"]):
                changes = {name: option[name] for name in ("front_walls", "rear_walls")} | {
                    name: "x".join(map(str, option[name] or ()))
                    for name in ("front_opening_m", "rear_opening_m")
                }
                changes["wall_gap"] = "yes" if option["wall_gap"] else "no"
                changes["cross_wall_mm"] = option["cross_wall_mm"] or ""
                rebuilt.append(row | changes)
                options.append(option)
    content = as_csv([rebuilt[0], *(row.values() for row in rebuilt)]).encode()
    scored = run("score", content, "--format", "json", "--calculate", "--zone", "I")[1]
    assert {"gaps", "wing_walls"} <= {each for option in options for each in option["remedies"]}
    for option, again in zip(options, scored["buildings"], strict=True):
        for name in ("score", "verdict", "needs_detailed_evaluation"):
            assert option[name] == again[name]
        curve = CollapseCurve(again["collapse_median_g"], again["collapse_dispersion"])
        assert option["collapse_probability"] == pytest.approx(curve.chance(0.1), rel=0.01)


def test_what_cannot_be_calculated_gets_no_options_and_bad_rows_are_refused(run):
    rows = (
        NOT_SAFE | {"p154_region": "high", "district": ""},
        {"storeys": 7},
        {"front_walls": "XX"},
    )
    status, answer = run("retrofit", sheet(*rows))
    assert (status, [each["row"] for each in answer["rejected"]]) == (1, [4])
    assert [(each["score"], each["advice"], each["options"]) for each in answer["buildings"]] == [
        (None, "evaluate_in_detail", [])
    ] * 2
    abroad, tall = (each["replacement"] for each in answer["buildings"])
    assert (abroad, tall["cost"]) == (None, 7 * 27 * 7.5 * 120_000 + 250_000)
    assert run("retrofit", b"") == (2, None)
