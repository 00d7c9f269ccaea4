"""The sample, saved the ways people save it, gives the clean file's records."""

import csv
import io
import re
from datetime import date

import openpyxl
import pytest

from screening.sheets.reader import AcceptedRow, RefusedRow, SurveySheet
from screening.sheets.table import SheetOptions
from screening.values.errors import UnusableSheet
from tests.support.data import SAMPLE, as_csv, picture, sheet

TEXT = SAMPLE.decode()
HEADER, *ROWS = csv.reader(TEXT.splitlines())


def records(content, **options):
    return [row.record for row in SurveySheet(content, SheetOptions(**options))]


def cells(change, *names):
    rows = (
        [change(cell) if name in names else cell for name, cell in zip(HEADER, row, strict=True)]
        for row in ROWS
    )
    return [HEADER, *rows]


def workbook(rows, prepare=lambda book: None):
    book = openpyxl.Workbook()
    for row in rows:
        book.active.append([float(c) if re.fullmatch(r"\d+(\.\d+)?", str(c)) else c for c in row])
    prepare(book)
    file = io.BytesIO()
    book.save(file)
    return file.getvalue()


TITLED = [["School survey; 2024, final"], [], HEADER, [], *ROWS[:9], [""] * 24, *ROWS[9:], [], []]
CODES = ("front_walls", "rear_walls", "district", "condition")
FORMS = {
    "utf-8 with a mark": TEXT.encode("utf-8-sig"),
    "utf-16 tabs": as_csv([HEADER, *ROWS], delimiter="\t").encode("utf-16"),
    "utf-16 unmarked": TEXT.encode("utf-16-be"),
    **{page: TEXT.encode(page) for page in ("cp1252", "cp1250", "cp850", "mac_roman", "gbk")},
    "old mac lines": TEXT.replace("\n", "\r").encode(),
    "doubled returns": TEXT.replace("\n", "\r\r\n").encode(),
    "semicolons and decimal commas": as_csv(
        cells(lambda c: c.replace(".", ","), *HEADER), delimiter=";"
    ).encode(),
    "sep line": ("sep=;\n" + as_csv([HEADER, *ROWS], delimiter=";")).encode(),
    "all quoted": as_csv([HEADER, *ROWS], quoting=csv.QUOTE_ALL).encode(),
    "unquoted seconds": "\n".join(map("\t".join, [HEADER, *ROWS])).encode(),
    "title and empty rows": as_csv(TITLED).encode(),
    "header repeated": as_csv([HEADER, *ROWS[:9], HEADER, *ROWS[9:]]).encode(),
    "spaced headers": as_csv(
        [[f" {h.replace('_', ' ').upper()} " for h in HEADER], *ROWS]
    ).encode(),
    "spaced codes": as_csv(
        cells(lambda c: f"\xa0{c.swapcase().replace('/', ' / ')} ", *CODES)
    ).encode(),
    "2.0 for 2": as_csv(
        cells(lambda c: c + ".0", "storeys", "column_rows", "wall_mm", "bays")
    ).encode(),
    **{
        f"{none} for NA": TEXT.replace(",NA,", f",{none},").encode()
        for none in ("N/A", "-", "", "n/a")
    },
    "curly primes": as_csv(
        cells(lambda c: c.replace("'", "’ ").replace('"', "” "), "latitude")
    ).encode("cp1252"),
    "columns reversed": as_csv([row[::-1] for row in [HEADER, *ROWS]]).encode(),
    "xlsx": workbook([HEADER, *ROWS]),
    "xlsx with titles, offset": workbook([[], *([None, *row] for row in TITLED)]),
    "xlsx behind notes": workbook(
        [HEADER, *ROWS], lambda b: b.create_sheet("Notes", 0).append(["Hello"])
    ),
}


@pytest.mark.parametrize("form", FORMS)
def test_each_form_gives_the_clean_records(form):
    assert records(FORMS[form]) == records(SAMPLE)


def test_the_clean_records_hold_what_the_sheet_says():
    first = records(SAMPLE)[0]
    assert (first.district, first.latitude, first.longitude) == ("LK-23", 7.016833, 80.668528)
    assert (first.span_m, first.beam_cross_mm, first.roof) == (
        (7.75, 2.4),
        (300, 450),
        "metal sheet",
    )


@pytest.mark.parametrize("save", [workbook, lambda rows: as_csv(rows).encode()])
def test_rows_count_as_a_spreadsheet_does(save):
    rows = [
        [],
        ["Title"],
        HEADER,
        [*ROWS[0][:-2], "two\nlines", "fair"],
        [],
        ["X", *ROWS[1][1:8], "ZZ", *ROWS[1][9:]],
    ]
    good, bad = SurveySheet(save(rows))
    assert (good.number, bad.number, bad.column) == (4, 6, "front_walls")


@pytest.mark.parametrize("broken", [',"School KU01', ",School, KU01"])
@pytest.mark.parametrize(
    "text", [TEXT, as_csv(cells(lambda c: "", "latitude", "longitude"))], ids=["quoted", "plain"]
)
def test_a_stray_quote_or_comma_costs_one_row_and_no_more(text, broken):
    rows = list(SurveySheet(text.replace(",School KU01", broken).encode()))
    assert [row.number for row in rows if isinstance(row, RefusedRow)] == [6]
    assert len(rows) == 40


def test_two_stray_quotes_do_not_swallow_the_rows_between():
    content = (
        sheet({"roof": "A"}, {"roof": "B"}, {"roof": "Z"})
        .replace(b",A", b',"A')
        .replace(b",Z", b',Z"')
    )
    assert [type(row) for row in SurveySheet(content)] == [RefusedRow, AcceptedRow, AcceptedRow]


def test_a_school_merged_down_several_rows_belongs_to_each():
    content = workbook([["Title"], HEADER, *ROWS], lambda book: book.active.merge_cells("B4:B5"))
    assert records(content) == records(SAMPLE)


def test_workbook_dates_are_dates():
    content = workbook([[*HEADER, "Survey date"], [*ROWS[0], date(2024, 2, 1)]])
    assert records(content)[0].surveyed_on == date(2024, 2, 1)


def test_two_worksheets_of_surveys_are_not_chosen_between():
    content = workbook([HEADER, *ROWS], lambda book: book.copy_worksheet(book.active))
    with pytest.raises(UnusableSheet, match="Sheet, Sheet Copy"):
        records(content)
    assert len(records(content, worksheet="Sheet Copy")) == 40


def test_accented_text_in_an_unstated_code_page_is_marked_as_assumed():
    content = sheet({"school": "Szkoła"}).decode().encode("cp1250")
    (row,) = SurveySheet(content.replace(b"Szko", b"\xc9Szko"))
    assert "cp1252 was assumed" in str(row.warnings[0])
    assert records(content, encoding="cp1250")[0].school == "Szkoła"


def test_a_utf8_file_that_a_stray_byte_spoils_is_never_read_silently():
    content = sheet({"district": "මහනුවර", "roof": "tilXs"}).replace(b"X", b"\xe9")
    (row,) = SurveySheet(content)
    assert "district" in row.record.unread
    assert "cp1252 was assumed" in str(row.warnings[-1])


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (b"", "empty"),
        (b"\xef\xbb\xbf\r\n,,\r\n", "empty"),
        (as_csv([HEADER]).encode(), "no rows"),
        (sheet({}, without=["rear_walls"]), "lacks these columns: rear_walls"),
        (sheet({"Stories": 3}), "both mean storeys"),
        (picture(kind="PNG"), "XLSX, XLS, ODS"),
        (b"%PDF-1.7 hello", "XLSX, XLS, ODS"),
        (b"<html><table><tr><td>building_id", "XLSX, XLS, ODS"),
        (b'<?xml version="1.0"?><Workbook>', "XLSX, XLS, ODS"),
        (b'{"features": [{"a": 1},', "JSON is damaged"),
        (b"[[1, 2]]", "list of objects"),
        (b"\xd0\xcf\x11\xe0" + bytes(99), "damaged, or has a password"),
        (workbook([HEADER, *ROWS])[:3000], "damaged"),
        (TEXT.encode("utf-16")[:-1], "not known"),
        (workbook([HEADER, *ROWS], lambda b: b.active.cell(1048576, 16384, "x")), "column 16384"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_an_unusable_file_says_why(content, words):
    with pytest.raises(UnusableSheet, match=words):
        records(content)


def test_a_badly_misspelt_column_is_pointed_out_and_can_be_matched():
    content = sheet({"condtn": "poor"})
    assert "Did you mean condition?" in SurveySheet(content).header.notices[0]
    assert records(content, matches={"condtn": "condition"})[0].condition == "poor"


def test_ditto_marks_do_not_give_one_building_anothers_walls():
    content = sheet({"school": "DITTO"}, {"school": "DITTO", "building_id": "B"}).replace(
        b"DITTO", b'"'
    )
    assert [type(row) for row in SurveySheet(content)] == [RefusedRow, RefusedRow]


def test_two_sheets_pasted_together_with_other_columns_are_not_half_read():
    with pytest.raises(UnusableSheet, match="Row 3 starts a table"):
        records(sheet({}) + sheet({"pupils": 5}))
