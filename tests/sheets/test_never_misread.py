"""Everyday files that could pass for something safer than they say."""

import io
import json
import zipfile

import pytest
import xlsxwriter

from fragility.assessment.assessor import Assessor
from screening.questions.as_row import as_row
from screening.questions.assessing import subject_of
from screening.sheets.json_rows import read_json_row
from screening.sheets.reader import RefusedRow, SurveySheet
from screening.values.errors import RowRefused, UnusableSheet
from tests.sheets.test_saved_forms import records
from tests.support.data import MASONRY

TITLES = "building_id,storeys,column_rows,front_walls,rear_walls,wall_mm"
CELLS = "A1,2,2,CW,CW,225"
SOUND = dict(zip(TITLES.split(","), CELLS.split(","), strict=True))
ASSESSOR = Assessor()


def answers(content):
    rows = SurveySheet(content.encode() if isinstance(content, str) else content)
    return [
        "refused"
        if isinstance(row, RefusedRow)
        else ASSESSOR.settle(*subject_of(row.record, row.record.site_zone())).assessment.answer
        for row in rows
    ]


@pytest.mark.parametrize(
    ("titles", "cells", "answer"),
    [
        ("danger_now", "no", "safe"),
        ("danger_now", "N/A", "safe"),
        ("danger_now", "?", "needs_engineer"),
        ("danger_now", "Not sure", "needs_engineer"),
        ("Dangerous?", "Yes", "not_safe"),
        ("Pounding (Y/N)", "Y", "needs_engineer"),
        ("Pounding (Y/N)", "N", "safe"),
        ("Is there any risk of landslide?", "Yes", "needs_engineer"),
        ("Are there cracked walls? (Yes/No)", "Yes", "needs_engineer"),
        ("Structural cond.", "Poor", "needs_engineer"),
        ("Building type", "Load bearing", "needs_engineer"),
        ("condition,Building condition", ",poor", "needs_engineer"),
    ],
)
def test_a_hazard_counts_however_it_is_asked(titles, cells, answer):
    assert answers(f"{TITLES},{titles}\n{CELLS},{cells}") == [answer]


def test_a_doubt_about_danger_survives_an_export():
    record = read_json_row(SOUND | {"danger_now": "?"}).record
    assert read_json_row(as_row(record)).record.unread == {"danger_now": "?"}


@pytest.mark.parametrize(
    ("ours", "theirs"),
    [
        ("storeys", "Storeys (excluding ground floor)"),
        ("storeys", "Storeys (G+)"),
        ("front_walls", "Front walls (top to bottom)"),
        ("front_walls", "Front walls (typical floor)"),
    ],
)
def test_a_hint_that_changes_the_question_is_not_passed_over(ours, theirs):
    with pytest.raises(UnusableSheet, match=f"lacks these columns: {ours}"):
        answers(f"{TITLES.replace(ours, theirs)}\n{CELLS}")


@pytest.mark.parametrize(
    "theirs", ["Storeys (e.g. G+1)", "Storeys (above ground)", "Storeys (excluding basement)"]
)
def test_a_hint_that_only_explains_is(theirs):
    assert answers(f"{TITLES.replace('storeys', theirs)}\n{CELLS}") == ["safe"]


def test_a_hazard_on_the_line_below_is_not_parted_from_its_building():
    top = f"{TITLES},defects,pupils\n{CELLS},none,40\n"
    assert answers(top + ",,,,,,cracked columns,") == ["refused", "refused"]
    assert answers(top + ",,,,,,Checked by the engineer,") == ["safe", "refused"]
    assert answers(top + ",,,,,225,,40") == ["safe", "refused"]


@pytest.mark.parametrize(
    ("title", "ground", "first", "answer"),
    [("condition", "unknown", "good", "needs_engineer"), ("danger_now", "no", "yes", "not_safe")],
)
def test_one_storey_does_not_clear_another(title, ground, first, answer):
    header = TITLES.replace("storeys", "Floor")
    rows = f"A1,Ground,2,CW,CW,225,{ground}\n,First,,CW,CW,225,{first}"
    assert answers(f"{header},{title}\n{rows}") == [answer]


@pytest.mark.parametrize(
    "text",
    [
        f"{TITLES},End walls,\n,,,,,,Ground,First\n{CELLS},0,2",
        f"{TITLES},end_wall_count_1,end_wall_count_2\n{CELLS},0,2",
        f"{TITLES.replace('storeys', 'Floor')},end_wall_count\n"
        "A1,Ground,2,CW,CW,225,0\n,First,,CW,CW,225,2",
    ],
)
def test_counts_of_walls_may_come_storey_by_storey(text):
    assert records(text.encode())[0].end_wall_count == (0, 2)


def test_a_line_that_was_cut_off_is_named():
    sheet = SurveySheet(f"{TITLES},condition,referrals\n{CELLS},good".encode())
    assert len(list(sheet)) == 1
    assert "fewer cells than the header: 2" in sheet.header.notices[0]


def test_two_ids_for_one_row_are_not_joined():
    assert answers(f"ID,{TITLES.replace('building_id', 'Block no')}\n7,{CELLS}") == ["refused"]


@pytest.mark.parametrize("mark", ["-do-", '"', "Ditto", "same as above"])
def test_a_ditto_mark_is_no_school(mark):
    assert read_json_row(SOUND | {"school": mark}).record.unread == {"school": mark}


def test_a_share_is_not_taken_for_a_percentage():
    block = MASONRY | {"building_id": "M1"}
    assert read_json_row(block | {"openings_pct": "70 %"}).record.openings_pct == 70
    with pytest.raises(RowRefused, match="could be 70 percent"):
        read_json_row(block | {"openings_pct": 0.7})


def test_the_zero_that_stands_in_for_a_formulas_result_is_not_a_no():
    with xlsxwriter.Workbook(file := io.BytesIO(), {"in_memory": True}) as book:
        sheet = book.add_worksheet()
        sheet.write_row(0, 0, [*SOUND, "danger_now"])
        sheet.write_row(1, 0, [*SOUND.values(), '=IF(B2>1,"yes","no")'])
    assert answers(file.getvalue()) == ["needs_engineer"]


TWO = [SOUND | {"condition": "good"}, SOUND | {"building_id": "A2", "condition": "poor"}]
LINES = [",".join(TWO[0]), *(",".join(row.values()) for row in TWO)]


@pytest.mark.parametrize(
    "text",
    [
        "\n".join(map(json.dumps, TWO)),
        json.dumps({name: {"0": TWO[0][name], "1": TWO[1][name]} for name in TWO[0]}),
        json.dumps({name: [row[name] for row in TWO] for name in TWO[0]}),
        json.dumps([row | {"pupils": float("nan"), "roof": "\ud83d"} for row in TWO]),
        "\r\n".join(f'"{line}"' for line in LINES),
    ],
    ids=["JSON Lines", "pandas", "R", "NaN and half an emoji", "each row in one cell"],
)
def test_other_ways_to_save_two_buildings(text):
    assert records(text.encode()) == records("\n".join(LINES).encode())


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (json.dumps(TWO[1])[:-1] + ', "condition": "good"}', "both mean condition"),
        ("\n".join(f"{name},{value}" for name, value in SOUND.items()), "run down the side"),
        ('{"a": ' * 50_000, "damaged"),
    ],
    ids=["a key twice", "turned", "deep"],
)
def test_what_cannot_be_read_names_its_cause(text, cause):
    with pytest.raises(UnusableSheet, match=cause):
        answers(text)


@pytest.mark.parametrize("shift", range(3))
def test_a_long_table_in_a_zip_may_be_in_any_script(shift):
    rows = "".join(f"\nA{number}{CELLS[2:]},{'ක' * 900}" for number in range(30))
    with zipfile.ZipFile(file := io.BytesIO(), "w") as archive:
        archive.writestr("survey.csv", f"\ufeff{TITLES},comments{' ' * shift}{rows}")
    assert len(records(file.getvalue())) == 30


def test_a_small_zip_cannot_unpack_to_more_cells_than_a_workbook_may_hold():
    with zipfile.ZipFile(file := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("survey.csv", f"{TITLES}\n" + f"{'a,' * 1000}\n" * 8001)
    with pytest.raises(UnusableSheet, match="over 8000000 values"):
        answers(file.getvalue())
