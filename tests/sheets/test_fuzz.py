"""Whatever is typed or uploaded gets a result or a message, never a crash."""

import io
import json
import zipfile
from contextlib import suppress

import pytest
from hypothesis import example, given
from hypothesis import strategies as st

from screening.questions.as_row import as_row
from screening.questions.assessing import score_record
from screening.questions.columns import COLUMNS
from screening.sheets.json_rows import read_json_row
from screening.sheets.reader import AcceptedRow, SurveySheet
from screening.sheets.schools import SchoolSheet
from screening.sheets.writing import sheet_bytes
from screening.values.coordinates import read_angle
from screening.values.errors import RowRefused, Unreadable, UnusableSheet
from screening.values.wall_codes import format_walls, read_walls
from tests.fragility.test_lanka_properties import WALLS
from tests.imports.test_forms import EXPORTS
from tests.sheets.test_layouts import LAYOUTS, as_file
from tests.sheets.test_saved_forms import HEADER, ROWS
from tests.sheets.test_workbooks import AWKWARD
from tests.support.data import ROOT, ROW, as_csv

PIECES = [*"0123456789/-+.,x:;°'\" NE=?\n²٣", "CW", "HO", "OPEN", "DW", "mm", "yes: ", "225", "e9"]
PIECES += ["½", " 1/2", "ft", "G+", "#N/A", "2026-03-25 1:00 GMT", "landslide", "none"]
typed = st.text() | st.lists(st.sampled_from(PIECES), max_size=12).map("".join)
examples = st.sampled_from([column.example for column in COLUMNS.values()])
cells = typed | examples | st.floats() | st.integers() | st.none()
rows = st.dictionaries(st.sampled_from(list(COLUMNS)), cells, max_size=3)
SMALL = [HEADER, *ROWS[:3]]
BOOK = sheet_bytes(SMALL, xlsx=True, title="A")


@st.composite
def damaged(draw, content):
    data = bytearray(content)
    for _ in range(draw(st.integers(1, 4))):
        at = draw(st.integers(0, len(data)))
        data[at : at + draw(st.integers(0, 8))] = draw(
            st.binary(max_size=4) | typed.map(str.encode)
        )
    return bytes(data)


@st.composite
def overwritten(draw, content):
    """A binary format is read at all only while its length stands."""
    data = bytearray(content)
    for at in draw(st.lists(st.integers(8, len(data) - 1), min_size=1, max_size=6)):
        data[at] = draw(st.integers(0, 255))
    return bytes(data)


@st.composite
def damaged_inside(draw, content):
    """A sound archive around damaged XML."""
    source, file = zipfile.ZipFile(io.BytesIO(content)), io.BytesIO()
    parts = [name for name in source.namelist() if name.startswith(("xl/", "content", "form"))]
    target = draw(st.sampled_from(parts))
    with zipfile.ZipFile(file, "w") as archive:
        for name in source.namelist():
            archive.writestr(
                name, draw(damaged(source.read(name))) if name == target else source.read(name)
            )
    return file.getvalue()


PERCENT = (ROOT / "tests/data/faults/files/05-hundred-percent.xlsx").read_bytes()
ZIPS = [BOOK, PERCENT, AWKWARD["xlsx"], AWKWARD["ods"], EXPORTS["Central ZIP"]]
FILES = [
    as_csv(SMALL).encode(),
    *AWKWARD.values(),
    *EXPORTS.values(),
    *map(as_file, LAYOUTS.values()),
]
WORDS = [
    *COLUMNS,
    *[
        "Front",
        "Rear",
        "Floor",
        "GF",
        "1",
        "2",
        "ft",
        "(in)",
        "/",
        "-",
        "Total",
        "landslide",
        "GPS",
        "cracks",
        "ReviewState",
        "start-geopoint",
        "_001",
        "KEY",
        "_uuid",
        "මහල්",
    ],
]
ANSWERS = ["", "A1", "1", "2", "G", "FW", "OPEN", "225", "9", "7.1 80.5 0 4", "yes", "#N/A"]
ANSWERS += ["severe", "hasIssues", "{}", "POINT (80.5 7.1)", "POLYGON ((80 7, 81 7, 8"]
titles = st.lists(st.sampled_from(WORDS), max_size=3).map(" ".join)
grids = st.builds(
    lambda more, rows: as_csv([["building_id", "storeys", "structure", *more], *rows]).encode(),
    st.lists(titles, max_size=7),
    st.lists(st.lists(titles | st.sampled_from(ANSWERS), max_size=10), max_size=5),
)
json_values = st.recursive(
    st.none() | st.booleans() | st.integers() | st.floats(allow_nan=False) | typed,
    lambda inner: (
        st.lists(inner, max_size=3)
        | st.dictionaries(
            st.sampled_from([*WORDS, "type", "coordinates", "features"]), inner, max_size=3
        )
    ),
    max_leaves=8,
)
features = st.fixed_dictionaries(
    {
        "properties": st.sampled_from([ROW, ROW | {"lat": 7, "lon": 80}]),
        "geometry": st.fixed_dictionaries(
            {
                "type": st.sampled_from(["Point", "Polygon"]),
                "coordinates": st.recursive(st.floats() | st.integers() | typed, st.lists),
            }
        )
        | json_values,
    }
).map(lambda feature: json.dumps({"features": [feature]}).encode())
json_files = st.dictionaries(titles, json_values, max_size=4).map(
    lambda more: json.dumps([ROW | more]).encode()
)


@pytest.mark.parametrize(
    "files",
    [
        st.binary() | st.sampled_from(FILES).flatmap(damaged),
        st.sampled_from(ZIPS).flatmap(damaged_inside) | overwritten(AWKWARD["xls"]),
        grids | json_files | features,
    ],
    ids=["damaged", "damaged inside", "any header"],
)
@given(data=st.data())
def test_any_file_is_read_or_refused(files, data):
    content = data.draw(files)
    with suppress(UnusableSheet):
        for row in SurveySheet(content):
            assert row.number > 1
            if isinstance(row, AcceptedRow):
                assert score_record(row.record, row.record.site_zone()).summary
    with suppress(UnusableSheet):
        assert all(row.number > 1 for row in SchoolSheet(content))


@given(st.dictionaries(titles | typed, json_values | st.sampled_from(ANSWERS), max_size=4))
def test_any_json_row_is_refused_or_keeps_its_doubts_when_written_again(more):
    with suppress(RowRefused):
        record = read_json_row(ROW | more).record
        again = read_json_row(as_row(record)).record
        assert again.unread.get("not_understood") == record.unread.get("not_understood")


@given(rows, st.booleans())
@example({"census_no": "0\r0"}, False)
@example({"bay_m": "3\r\nor 4"}, False)
def test_any_accepted_row_survives_being_written_and_read_again(changes, xlsx):
    try:
        record = read_json_row(ROW | changes).record
    except RowRefused:
        return
    row = as_row(record)
    assert read_json_row(json.loads(json.dumps(row, allow_nan=False))).record == record
    row = dict.fromkeys(ROW, "") | row
    (again,) = SurveySheet(sheet_bytes([list(row), list(row.values())], xlsx=xlsx, title="A"))
    assert again.record == record


@given(typed)
def test_any_wall_text_gives_known_walls_or_a_message(text):
    with suppress(Unreadable):
        walls = read_walls(text)
        assert read_walls("/".join(wall.code for wall in walls)) == walls


@given(st.lists(st.sampled_from(WALLS), min_size=1, max_size=6).map(tuple))
def test_wall_codes_read_back_in_any_case_and_spacing(walls):
    assert read_walls(format_walls(walls).lower().replace("/", " / ").replace("-", " ")) == walls


@given(typed)
def test_any_angle_is_on_the_globe_or_gets_a_message(text):
    with suppress(Unreadable):
        assert abs(read_angle(text).degrees) <= 180


@pytest.mark.parametrize("text", ["80.63", "80,63", "8.063E+01", "8.063e+1", "８０．６３"])
def test_decimal_degrees_as_programs_write_them(text):
    assert read_angle(text).degrees == 80.63


@given(st.integers(0, 89), st.integers(0, 59), st.integers(0, 599), st.sampled_from("NS"))
def test_degrees_minutes_and_seconds(degrees, minutes, tenths, letter):
    expected = (degrees + minutes / 60 + tenths / 36000) * (1 if letter == "N" else -1)
    assert (
        abs(read_angle(f"{degrees}°{minutes:02}'{tenths / 10}\"{letter}").degrees - expected) < 1e-6
    )
