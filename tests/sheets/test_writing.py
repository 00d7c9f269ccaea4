import csv
import io
import math

import openpyxl
import pytest
from hypothesis import given
from hypothesis import strategies as st
from python_calamine import CalamineWorkbook

from screening.sheets.writing import csv_lines, sheet_bytes, write_xlsx

# As keys of a dict, several of these are the same.
ALIKE = [1, True, 1.0, "1", 0, False, "", None, 0.1 + 0.7, 1e-12, -2.5, 1, True]
TEXTS = [" padded ", "a\r\nb\tc", "<r>&amp;</r>", "bell\x07", "_x0041_", "ශ්‍රී 🏫", "=1+1"]


def test_a_column_of_mixed_values_keeps_each_ones_type():
    rows = [["value", "row"], *([value, "x"] for value in ALIKE)]
    read = [row[0] for row in csv.reader(csv_lines(rows, for_excel=False))][1:]
    assert read[:8] + read[-2:] == ["1", "true", "1.0", "1", "0", "false", "", "", "1", "true"]
    assert list(map(float, read[8:11])) == ALIKE[8:11]
    book = openpyxl.load_workbook(io.BytesIO(sheet_bytes(rows, xlsx=True, title="A")))
    cells = [row[0] for row in book.active.iter_rows(min_row=2)]
    assert "".join(cell.data_type for cell in cells) == "nbnsnbnnnnnnb"
    assert [cell.value for cell in cells] == [None if each == "" else each for each in ALIKE]
    assert (cells[3].number_format, cells[0].number_format) == ("@", "General")


@given(st.lists(st.lists(st.text('ab ,"\r\nශ'), max_size=3), min_size=1, max_size=4))
def test_cells_are_quoted_as_the_standard_library_does(rows):
    rows = [[cell.lstrip(" \r") for cell in row] for row in rows]  # those would be guarded
    expected = io.StringIO()
    csv.writer(expected).writerows(rows)
    assert "".join(csv_lines(rows)) == "\ufeff" + expected.getvalue()


def test_a_workbook_holds_any_text_in_each_of_its_worksheets():
    long = [["n"], *([str(n), None, n] for n in range(450))]
    file = io.BytesIO()
    write_xlsx(file, {"Texts": [["text"], *([each] for each in TEXTS)], "None": [], "Long": long})
    book = CalamineWorkbook.from_filelike(io.BytesIO(file.getvalue()))
    texts, none, numbers = (book.get_sheet_by_name(name).to_python() for name in book.sheet_names)
    assert texts[1:] == [[each.replace("</r>", "</r> ")] for each in TEXTS]  # else it is markup
    assert (none, numbers[1:]) == ([], [[str(n), "", n] for n in range(450)])
    assert openpyxl.load_workbook(file)["Long"].freeze_panes == "A2"


def test_a_workbook_refuses_what_is_not_a_number():
    with pytest.raises(TypeError, match="NAN/INF not supported"):
        sheet_bytes([["value"], [math.nan]], xlsx=True, title="A")
