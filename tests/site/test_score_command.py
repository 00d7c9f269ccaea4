import csv
import json
import subprocess
import sys

import pytest

from quakescreen.cli import main
from tests.support.data import EXPECTED, ROOT, SAMPLE, sheet


@pytest.fixture
def score(tmp_path, capsys):
    def run(content, *arguments):
        (tmp_path / "sheet.csv").write_bytes(content)
        return main(["score", str(tmp_path / "sheet.csv"), *arguments]), *capsys.readouterr()

    return run


def test_the_sample_scores_as_expected(score):
    status, output, warnings = score(SAMPLE, "--format", "json")
    answer = json.loads(output)
    assert (status, answer["rejected"]) == (0, [])
    assert [
        {
            "building_id": each["building_id"],
            "irregularities": " ".join(each["irregularities"]),
            "score": f"{each['score']:.1f}",
            "verdict": each["verdict"],
        }
        for each in answer["buildings"]
    ] == EXPECTED
    assert (
        sum(b["verdict"] == "safe" and b["needs_detailed_evaluation"] for b in answer["buildings"])
        == 14
    )
    assert [line.split(",")[0] for line in warnings.splitlines()] == [
        f"warning: row {n}" for n in (18, 33, 34)
    ]


def test_an_entry_has_the_published_shape(score):
    entry = json.loads(score(SAMPLE, "--format", "json")[1])["buildings"][23]
    published = {
        "building_id": "TR/01/01/S03",
        "typology": "T01",
        "zone": "III",
        "zone_assumed": True,
        "irregularities": ["plan", "short_column"],
        "basic_score": 3.3,
        "modifiers": {"plan": -1.1, "short_column": -1.1},
        "score": 1.1,
        "minimum_score": 0.9,
        "verdict": "safe",
        "needs_detailed_evaluation": True,
        "warnings": [],
    }
    assert published.items() <= entry.items()


def test_the_zone_option_serves_only_rows_that_give_none(score):
    content = sheet({"zone": "III"}, {"district": "Colombo"})
    entries = json.loads(score(content, "--format", "json", "--zone", "2")[1])["buildings"]
    assert [(each["zone"], each["zone_assumed"]) for each in entries] == [
        ("III", False),
        ("II", False),
    ]


def test_a_bad_row_is_refused_alone_and_handed_back(score, tmp_path):
    mend = tmp_path / "mend.csv"
    status, output, errors = score(
        sheet({}, {"front_walls": "XX"}), "--format=json", f"--refused={mend}"
    )
    answer = json.loads(output)
    assert (status, len(answer["buildings"])) == (1, 1)
    assert [(each["row"], each["column"]) for each in answer["rejected"]] == [(3, "front_walls")]
    assert "refused: row 3, front_walls" in errors
    status, _, errors = score(mend.read_bytes().replace(b",XX,", b",HO,"))
    assert (status, errors) == (0, "")


def test_each_row_of_a_long_sheet_keeps_its_place_and_its_own_answer(score):
    kinds = ({}, {"condition": "poor"}, {"front_walls": "XX"})
    rows = [{"building_id": f"B{number}", **kinds[number % 3]} for number in range(1600)]
    answer = json.loads(score(sheet(*rows), "--format=json")[1])
    found = [(each["building_id"], each["assessment"]) for each in answer["buildings"]]
    assert found == [(f"B{n}", ("safe", "needs_engineer")[n % 3]) for n in range(1600) if n % 3 < 2]
    assert [each["row"] for each in answer["rejected"]] == list(range(4, 1602, 3))


def test_csv_output_keeps_formulas_as_text_and_numbers_as_numbers(score):
    content = sheet(
        {"building_id": "=1+1", "front_walls": "OPEN/TO", "rear_walls": "HO", "wall_mm": 225}
    )
    (row,) = csv.DictReader(score(content, "--format", "csv")[1].splitlines())
    assert (row["building_id"], row["score"]) == ("'=1+1", "-0.2")


def test_the_table_leads_with_the_assessment_and_says_why(score):
    lines = score(SAMPLE)[1].splitlines()
    (line,) = (each for each in lines if each.startswith("TR/01/01/S03"))
    assert " ".join(line.split()).startswith(
        "TR/01/01/S03 Needs an engineer 0.6% III! 1.1 (min 0.9) Ground floor: walls stop part-way"
    )
    assert "Needs an engineer: 14. Have an engineer evaluate it in detail." in lines
    assert "a higher score is better" in lines[-1]


def test_a_building_outside_the_school_method_shows_its_p154_score(score):
    content = sheet({"storeys": 4, "rear_walls": "FW", "zone": "III"})
    assert "2.6 (P-154)" in score(content)[1]
    (row,) = csv.DictReader(score(content, "--format", "csv")[1].splitlines())
    assert (row["verdict"], row["score"], row["p154_score"]) == ("out_of_scope", "", "2.6")


def test_unusable_input_exits_with_2_and_a_message(score, capsys, tmp_path):
    assert score(b"a,b\n1,2\n")[:2] == (2, "")
    assert score(SAMPLE, f"--refused={tmp_path}/sheet.csv")[0] == 2
    assert main(["score", "missing.csv"]) == 2
    assert "No such file" in capsys.readouterr().err


def test_scoring_starts_no_django():
    code = "import sys, quakescreen.offline.score; sys.exit('django' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code], cwd=ROOT).returncode == 0


def test_compare_modifiers_lists_each_group(capsys):
    assert main(["compare-modifiers"]) == 0
    assert "plan,T01,DW,I,-1.1,-1.07" in capsys.readouterr().out.splitlines()
