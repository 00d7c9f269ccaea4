"""One building, under the headers and layouts that people make."""

import json

import pytest

from screening.sheets.handouts import rows_to_mend
from screening.sheets.headers.rules import SURVEY_HEADER
from screening.sheets.json_rows import read_json_row
from screening.sheets.reader import AcceptedRow, RefusedRow, SurveySheet
from screening.sheets.schools import SchoolSheet
from screening.sheets.table import SheetOptions
from screening.sheets.writing import sheet_bytes
from screening.values.errors import UnusableSheet
from tests.sheets.test_saved_forms import records, workbook
from tests.support.data import ROW, sheet

START = "Building ID,Storeys,Rows of columns"
PLAIN = f"{START},Front walls,Rear walls,wall_mm\nA1,2,2,FW/OPEN,CW/HO,228.6/114.3\n"
CELLS = "A1,2,2,FW,OPEN,CW,HO,228.6,114.3"
BY_ROW = "Building ID,Floor,Rows of columns,Front walls,Rear walls,wall_mm\n"


def merged(text, *ranges):
    rows = [[cell or None for cell in line.split(",")] for line in text.splitlines()]
    return workbook(rows, lambda book: [book.active.merge_cells(each) for each in ranges])


def as_file(content):
    return content.encode() if isinstance(content, str) else content


LAYOUTS = {
    "merged titles": merged(
        f"{START},Front walls,,Rear walls,,wall_mm,\n{CELLS}", "D1:E1", "F1:G1", "H1:I1"
    ),
    "merged titles, saved as CSV": f"{START},Front walls,,Rear walls,,wall_mm,\n{CELLS}",
    "merged titles, after pandas": f"{START},Front walls,Unnamed: 4,Rear walls,Unnamed: 6,"
    f"wall_mm,Unnamed: 8\n{CELLS}",
    "storeys beside": f"{START},Front walls,First floor,Rear walls,First floor,wall_mm,\n{CELLS}",
    "titles repeated over storeys": f"{START},Front walls,Front walls,Rear walls,Rear walls,"
    f"wall_mm,wall_mm\n,,,G,1,G,1,G,1\n{CELLS}",
    "units above": ",,,,,in\n"
    + PLAIN.replace("wall_mm", "Thickness").replace("228.6/114.3", "9/4.5"),
    "storeys below": f"{START},Front walls,,Rear walls,,Wall thickness,\n,,,GF,1F,GF,1F,GF,1F\n{CELLS}",
    "numbers below": f"{START},Front walls,,Rear walls,,wall_mm,\n,,,1,2,1,2,1,2\n{CELLS}",
    "top storey first": f"{START},Front walls,,Rear walls,,wall_mm,\n,,,Upper,Ground,Upper,Ground,Upper,Ground\n"
    "A1,2,2,OPEN,FW,HO,CW,114.3,228.6",
    "storeys above": f",,,Ground floor,,,First floor,,\n{START},Front,Rear,Thickness,Front,Rear,Thickness\n"
    "A1,2,2,FW,CW,228.6,OPEN,HO,114.3",
    "three rows, with inches": merged(
        f"{START},Walls,,,,,\n,,,Front,,Rear,,Thickness (in),\n,,,G,1st,G,1st,G,1st\n"
        "A1,2,2,FW,OPEN,CW,HO,9,4 1/2",
        *("A1:A3", "B1:B3", "C1:C3", "D1:I1", "D2:E2", "F2:G2", "H2:I2"),
    ),
    "numbered titles": f"{START},front_walls_1,front_walls_2,rear_walls_1,rear_walls_2,wall_mm_1,wall_mm_2\n{CELLS}",
    "as pandas repeats titles": f"{START},front_walls,front_walls.1,rear_walls,rear_walls.1,wall_mm,wall_mm.1\n{CELLS}",
    "in words": f"{START},Ground floor front wall,First floor front wall,Back wall (ground floor),"
    f"Back wall (1st floor),Wall thickness GF (mm),Wall thickness FF (mm)\n{CELLS}",
    "room for a third storey": f"{START},Front 1,Front 2,Front 3,Rear 1,Rear 2,Rear 3,wall_mm\n"
    "A1,2,2,FW,OPEN,,CW,HO,-,228.6/114.3",
    "a row for each storey": f"{BY_ROW}A1,Ground,2,FW,CW,228.6\nA1,First,2,OPEN,HO,114.3",
    "rows from the top, with one ID": f"{BY_ROW}A1,2,2,OPEN,HO,114.3\n,1,,FW,CW,228.6",
    "rows under a merged ID": merged(
        f"{BY_ROW}A1,0,2,FW,CW,228.6\n,1,,OPEN,HO,114.3", "A2:A3", "C2:C3"
    ),
    "units row": PLAIN.replace("\nA1", "\n,nos,nos,,,(inches)\nA1").replace("228.6/114.3", "9/4.5"),
    "column numbers": PLAIN.replace("\nA1", "\n(1),(2),(3),(4),(5),(6)\nA1"),
    "a second language below": PLAIN.replace(
        "\nA1", "\nගොඩනැගිලි අංකය,මහල් ගණන,කණු පේළි,ඉදිරිපස බිත්ති,පිටුපස බිත්ති,බිත්ති ඝනකම\nA1"
    ),
    "Sinhala alone": "ගොඩනැගිලි හැඳුනුම් අංකය,මහල් ගණන,කණු පේළි,ඉදිරිපස බිත්ති,පිටුපස බිත්ති,බිත්ති ඝනකම (mm)\n"
    + PLAIN.splitlines()[1],
    "Tamil alone": "கட்டட அடையாள எண்,மாடிகள்,தூண் வரிசைகள்,முன் சுவர்கள்,பின் சுவர்கள்,சுவர்த் தடிப்பு\n"
    + PLAIN.splitlines()[1],
    "joined pages": f"{START},Front walls,,Rear walls,,wall_mm,\n,,,G,1,G,1,G,1\n{CELLS}\n"
    f"{START},Front walls,,Rear walls,,wall_mm,\n,,,G,1,G,1,G,1\nSub-total,2",
    "a list of objects": json.dumps(
        [
            {"building_id": "A1", "storeys": 2, "column_rows": 2, "wall_mm": [228.6, 114.3]}
            | {"walls": {"front_walls": ["FW", "OPEN"], "rear_walls": "CW/HO"}}
        ]
    ),
}


@pytest.mark.parametrize("name", LAYOUTS)
def test_each_layout_gives_the_plain_record(name):
    (record,) = records(as_file(LAYOUTS[name]))
    assert [wall.code for wall in record.front_walls] == ["FW-DW", "OPEN"]
    assert [record] == records(PLAIN.encode())


@pytest.mark.parametrize("name", LAYOUTS)
def test_a_row_handed_back_for_mending_reads_as_it_did(name):
    read = SurveySheet(as_file(LAYOUTS[name]))
    (row,) = read
    rows = rows_to_mend(read.header, [RefusedRow(row.number, row.cells, "", "Any problem")])
    assert records(sheet_bytes(rows, xlsx=False, title="")) == [row.record]


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (f"{START},Front 1,Front 2,Rear walls,wall_mm\nA1,2,2,FW,,FW,225", "storey empty"),
        (f"{START},Front 1,Front 2,Rear walls,wall_mm\nA1,2,2,,FW,FW,225", "storey empty"),
        (
            f"{START},Front walls (ground floor),Rear walls,wall_mm\nA1,2,2,FW,FW,225",
            "storey empty",
        ),
        (f"{START},Front GF,Front 2nd,Rear walls,wall_mm\nA1,2,2,FW,FW,FW,225", "storey empty"),
        (f"{START},Front 1,Front 2,Rear walls,wall_mm\nA1,3,2,FW,FW,FW,225", "2 values are listed"),
        (
            f"{START},Front walls,Front GF,Front FF,Rear walls,wall_mm\nA1,2,2,FW/FW,OPEN,FW,FW,225",
            "wall code",
        ),
        (f"{BY_ROW}A1,G,2,FW,FW,225\nA1,2,2,FW,FW,225", "each storey of one building once"),
        (f"{BY_ROW}A1,G,2,FW,FW,225\nA1,G,2,OPEN,FW,225", "each storey of one building once"),
        (f"{START},Floor,Front,Rear,wall_mm\nA1,2,2,Ground,FW,FW,225", "storey empty"),
        (f"{START},Front,Rear,wall_mm\nA1,2,2,FW,FW,225\n,,,OPEN,HO,", "Add a Floor column"),
        (
            merged(f"{START},Front,Rear,wall_mm\nA1,2,2,FW,FW,225\n,,,OPEN,HO,", "A2:A3"),
            "Add a Floor",
        ),
        (f"{START},Front,Rear,wall_mm\n,2,2,FW,FW,225", "needed"),
    ],
    ids=lambda value: value if isinstance(value, str) and "," not in value else "",
)
def test_one_storeys_walls_never_stand_for_the_others(text, words):
    rows = list(SurveySheet(as_file(text)))
    assert {type(row) for row in rows} == {RefusedRow}
    assert words in rows[0].message


@pytest.mark.parametrize(
    ("title", "name"),
    [
        ("Type of structure", "structure"),
        ("Building condition", "condition"),
        ("Overall condition of the building", "condition"),
        ("Conditon", "condition"),
        ("12. Condition (good/fair/poor)", "condition"),
        ("තත්ත්වය / Condition / நிலைமை", "condition"),
        ("Condition of building (ගොඩනැගිල්ලේ තත්ත්වය)", "condition"),
        ("Inspection/Structure/Condition", "condition"),
        ("No. of floors", "storeys"),
        ("How many storeys?", "storeys"),
        ("numberOfStories", "storeys"),
        ("Name of the school", "school"),
        ("School Census No.", "census_no"),
        ("Site hazards", "referrals"),
        ("Roof condition", None),
        ("Roof / Condition", None),
        ("Condition (toilets)", None),
        ("Neighbouring building / Storeys", None),
        ("Education zone", None),
        ("School type", None),
        ("Building date", None),
        ("Wall thickness (bricks)", None),
        ("Span (yd)", None),
    ],
)
def test_near_titles(title, name):
    assert SURVEY_HEADER.match([title]).names == [name]


@pytest.mark.parametrize(
    ("cells", "column", "expected"),
    [
        ({"Span (ft)": "24+8"}, "span_m", (7.3152, 2.4384)),
        ({"span_ft": "7 m"}, "span_m", (7,)),
        ({"Storey height in feet": "10'6\""}, "storey_height_m", (3.2004,)),
        ({"Storey height (cm)": 320}, "storey_height_m", (3.2,)),
        ({'Column size (")': "9x12"}, "column_mm", (228.6, 304.8)),
        ({"Column depth (mm)": 450, "Column width (mm)": 225}, "column_mm", (225, 450)),
        ({"Slab (in)": 5}, "slab_mm", 127),
        ({"GPS": "7.16, 80.57"}, "longitude", 80.57),
        ({"Timestamp": "2026-04-01", "Date of visit": "2026-03-25"}, "surveyed_on", "2026-03-25"),
        ({"Landslide": "Yes", "Pounding?": "no"}, "referrals", ("landslide",)),
        (
            {"Referrals [Landslide]": "✓", "referrals": "pounding"},
            "referrals",
            ("pounding", "landslide"),
        ),
        (
            {"Referral 1": "landslide", "Referral 2": "pounding"},
            "referrals",
            ("pounding", "landslide"),
        ),
        ({"referrals": "fault rupture pounding"}, "referrals", ("pounding", "fault_rupture")),
        ({"Condition: good": "", "Condition: poor": "x"}, "condition", "poor"),
        ({"State of the building": "Poor"}, "condition", "poor"),
        ({"Building type": "masonry"}, "structure", "masonry"),
        ({"Roof material": "steel", "Type": "other"}, "structure", "rc_frame"),
        ({"Known hazards": "landslide"}, "referrals", ("landslide",)),
        ({"fema_type": "C3 (URM INF)"}, "fema_type", "C3"),
        ({"condition": "දුර්වලයි"}, "condition", "poor"),
        ({"condition": "poor", "Building condition": "good"}, "condition", "poor"),
    ],
)
def test_a_title_can_give_a_unit_a_part_or_a_choice(cells, column, expected):
    for record in (*records(sheet(cells)), read_json_row(ROW | cells).record):
        value = getattr(record, column)
        assert (str(value) if column == "surveyed_on" else value, record.unread) == (expected, {})


@pytest.mark.parametrize(
    ("cells", "column"),
    [
        ({"referrals/landslide": "maybe"}, "referrals"),
        ({"referrals/landslide": "unknown"}, "referrals"),
        ({"referrals/landslide": "#N/A"}, "referrals"),
        ({"Landslide risk": "high"}, "referrals"),
        ({"referrals/sinkhole": 1}, "referrals"),
        ({"referrals": "no landslide"}, "referrals"),
        ({"Condition: good": 1, "Condition: poor": 1}, "condition"),
        ({"Building condition": "good", "Overall condition": "poor"}, "condition"),
    ],
)
def test_columns_that_leave_doubt_are_unread(cells, column):
    assert list(records(sheet(cells))[0].unread) == [column]


def test_a_title_that_only_looks_like_ours_is_left_and_named():
    read = SurveySheet(sheet({"Settlement": "Gampola", "wall-condition": "good", "Status": "bad"}))
    assert records(sheet({"not_understood": "Status: bad"})) == [row.record for row in read]
    assert [note.values["title"] for note in read.header.notices] == [
        '"Settlement"',
        '"wall-condition"',
        '"Status"',
    ]


def test_the_note_on_an_unknown_column_says_what_its_cells_look_like():
    (note,) = SurveySheet(sheet({"Other side": "OPEN/HO"})).header.notices
    assert note.endswith("Did you mean front_walls?")


def test_untitled_wall_codes_that_belong_to_no_side_are_asked_about():
    content = f"{START},Front walls,Rear walls,wall_mm,\nA1,2,2,FW,FW,225,OPEN".encode()
    with pytest.raises(UnusableSheet, match="Column G holds wall codes"):
        records(content)
    assert records(content, matches={"Column G": ""})


def test_upper_floors_are_all_those_above_the_ground():
    content = f"{START},Front GF,Front (upper floors),Rear walls,wall_mm\nA1,3,2,OPEN,HO,FW,225"
    assert [wall.opening for wall in records(content.encode())[0].front_walls] == [
        "OPEN",
        "HO",
        "HO",
    ]


def test_a_first_row_with_only_an_id_is_not_taken_for_more_header():
    first, _ = SurveySheet(PLAIN.replace("\nA1", "\nL1\nA1").encode())
    assert (first.number, first.column) == (2, "storeys")


def test_a_persons_matches_keep_storeys_and_units_and_reach_untitled_columns():
    content = f"{START},Front 1,Front 2,Rear walls,Dicke (in),\nA1,2,2,FW,OPEN,CW/HO,9/4.5,poor"
    matches = {"Front 1": "front_walls", "Front 2": "front_walls", "Dicke (in)": "wall_mm"}
    assert records(content.encode(), matches=matches | {"Column H": ""}) == records(PLAIN.encode())
    (row,) = SurveySheet(
        content.encode(), SheetOptions(matches=matches | {"Column H": "condition"})
    )
    assert row.record.condition == "poor"


@pytest.mark.parametrize(
    "row", ["Total,4,4,,,450", "GRAND TOTAL:,4", "Kandy total,4", ",Total,4", "එකතුව,4", "2,Total"]
)
def test_a_total_is_no_building(row):
    read = SurveySheet((PLAIN + row).encode())
    assert [type(each) for each in read] == [AcceptedRow]
    assert read.header.notices == ("Row 3 is a total and was not used.",)


def test_a_building_called_total_is_still_a_building():
    assert len(records(sheet({"building_id": "Total"}))) == 1


def test_a_later_page_in_other_units_is_not_read_in_the_first():
    first = PLAIN.replace("\nA1", "\n,,,,,mm\nA1")
    with pytest.raises(UnusableSheet, match="Row 5 starts a table"):
        records((first + first.replace(",mm\n", ",cm\n")).encode())


def test_the_titles_of_a_list_of_schools_in_sinhala():
    (row,) = SchoolSheet("සංගණන අංකය,පාසලේ නම,දිස්ත්‍රික්කය,කලාපය\n1,Hill,මහනුවර,Gampola".encode())
    assert list(row.values) == ["census_no", "school_name", "district", "education_zone"]


def feature(geometry, **properties):
    return {"type": "Feature", "geometry": geometry, "properties": properties}


def test_geojson_gives_schools_and_positions():
    point = {"type": "Point", "coordinates": [80.57, 7.16]}
    schools = [
        feature(None, Name="Hill", District="Kandy"),
        feature(point, Name="Lake", District="Galle"),
    ]
    read = SchoolSheet(json.dumps({"type": "FeatureCollection", "features": schools}).encode())
    assert [row.values["school_name"] for row in read] == ["Hill", "Lake"]
    positions = [(row.values.get("latitude"), row.values.get("longitude")) for row in read]
    assert positions == [(None, None), (7.16, 80.57)]
    (record,) = records(json.dumps(feature(point, **ROW)).encode("utf-16"))
    assert (record.latitude, record.longitude) == (7.16, 80.57)
