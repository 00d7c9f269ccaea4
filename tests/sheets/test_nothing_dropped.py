"""Every cell with something in it either changes what is read, or is named in a note."""

import io
import re
import zipfile
from xml.sax.saxutils import escape

import pytest
import xlsxwriter
from hypothesis import given
from hypothesis import strategies as st

from screening.questions.columns import COLUMNS
from screening.sheets.formats.grid import column_letters
from screening.sheets.json_rows import read_json_row
from screening.sheets.reader import AcceptedRow, SurveySheet
from screening.values.errors import UnusableSheet
from screening.values.text import FORMULA_WITH_NO_VALUE
from tests.sheets.test_layouts import LAYOUTS
from tests.support.data import ROW, as_csv

FORMULA = "=Hazards!B2"
MORE = {"condition": "good", "Status": "open", "Landslide": "no", "Notes 2": "", "": ""}
SHEETS = [
    [["A survey"], [*ROW, *MORE], [*ROW.values(), *MORE.values()], [], ["Total", "", "", 2]],
    *(
        [line.split(",") for line in text.splitlines()]
        for text in LAYOUTS.values()
        if isinstance(text, str) and not text.startswith("[")
    ),
]


def as_xlsx(sheets, hidden):
    file = io.BytesIO()
    with xlsxwriter.Workbook(file, {"in_memory": True}) as book:
        for name, rows in sheets.items():
            sheet = book.add_worksheet(name)
            sheet.set_row(hidden, options={"hidden": True})
            for y, row in enumerate(rows):
                for x, cell in enumerate(row):
                    if str(cell).startswith(("#", "=")):
                        sheet.write_formula(y, x, FORMULA, None, "" if cell == FORMULA else cell)
                    else:
                        sheet.write(y, x, cell)
    return file.getvalue()


def as_ods(sheets, hidden):
    def cell(value):
        if value == FORMULA:
            return '<table:table-cell table:formula="of:=[.B2]"/>'
        return f"<table:table-cell><text:p>{escape(str(value))}</text:p></table:table-cell>"

    def row(y, cells):
        shown = "collapse" if y == hidden else "visible"
        return f'<table:table-row table:visibility="{shown}">{"".join(map(cell, cells))}</table:table-row>'

    tables = "".join(
        f'<table:table table:name="{name}">{"".join(row(*each) for each in enumerate(rows))}</table:table>'
        for name, rows in sheets.items()
    )
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w") as archive:
        archive.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        archive.writestr("content.xml", f"<office:spreadsheet>{tables}</office:spreadsheet>")
    return file.getvalue()


def as_text(sheets, _):
    return as_csv(sheets["First"]).encode()


def outcome(content):
    """What was read, the numbers of the refused rows, and the notes."""
    try:
        sheet = SurveySheet(content)
        rows = list(sheet)
    except UnusableSheet as fault:
        return fault.message, [], ""
    read = [(row.record, row.warnings) for row in rows if isinstance(row, AcceptedRow)]
    refused = [row.number for row in rows if not isinstance(row, AcceptedRow)]
    return read, refused, "\n".join(sheet.header.notices)


def rows_named(notes):
    spans = re.findall(r"(?:Rows? |(?<=\d), )(\d+)(?:-(\d+))?", notes)
    return {number for first, last in spans for number in range(int(first), int(last or first) + 1)}


@given(
    st.sampled_from(SHEETS),
    st.sampled_from([as_text, as_xlsx, as_ods]),
    st.sampled_from(["First", "First", "First", "Second"]),
    st.integers(0, 6),
    st.integers(0, 14),
    st.sampled_from(["poor", "landslide", "TO", "7", "ft", "ලොකු", "#REF!", "#N/A", FORMULA]),
    st.integers(0, 6),
)
def test_any_cell_anywhere_is_used_or_named(rows, save, worksheet, y, x, text, hidden):
    worksheet = "First" if save is as_text else worksheet
    before = {"First": rows, "Second": []}
    planted = [[*row, *[""] * 15][:15] for row in [*before[worksheet], *[[]] * 7]]
    planted[y][x] = text
    read, refused, notes = outcome(save(before | {worksheet: planted}, hidden))
    if (read, refused) != outcome(save(before, hidden))[:2]:
        return
    shown = {} if save is as_text else {FORMULA: FORMULA_WITH_NO_VALUE}
    titles = [shown.get(row[x], str(row[x])) for row in planted[: y + 1] if row[x]]
    assert (
        f'"{worksheet}"' in notes
        or y + 1 in rows_named(notes)
        or f"Column {column_letters(x)} has no title" in notes
        or re.search(f'Column "{re.escape(titles[0])}.*not used', notes)
        or f'{text}": read as' in notes
    ), notes


@pytest.mark.parametrize("error", ["#N/A", "#REF!", "#DIV/0!", "Err:502", "#WERT!", "########"])
def test_an_error_in_any_column_refuses_the_row_or_is_kept_as_unread(error):
    for name in COLUMNS:
        (row,) = SurveySheet(as_csv(zip(*(ROW | {name: error}).items(), strict=True)).encode())
        if isinstance(row, AcceptedRow):
            assert row.record.unread == {name: error}
            assert [warning.column for warning in row.warnings] == [name]
        else:
            assert row.column == name


@pytest.mark.parametrize("text", ["not available", "N/A", "-", "#N/A", "?", "Not known"])
def test_a_structure_that_nobody_could_give_is_not_taken_for_a_frame(text):
    assert read_json_row(ROW | {"structure": text}).record.structure == "other"
    assert read_json_row(ROW | {"structure": text, "fema_type": "C2"}).record.fema_type == "C2"
