"""Writing CSV and XLSX so that people's text stays text when a spreadsheet opens it."""

import csv
import io
import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from functools import lru_cache
from typing import IO, Any

import xlsxwriter

Rows = Iterable[Sequence[str | float | bool | None]]

CSV_TYPE = "text/csv; charset=utf-8"
XLSX_TYPE = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"
HEADER_FORMAT = {"bold": True, "bg_color": "#E3EDF5", "bottom": 1}
_LOOKS_LIKE_A_FORMULA = re.compile(r"'*[=+\-@]|[\t\r]")
_PLAIN_NUMBER = re.compile(r"-\d+(\.\d+)?")
_MONTH = r"(?:jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]{0,6}"
_RETYPED_BY_A_SPREADSHEET = re.compile(
    "|".join(
        (
            r"0\d+(\.\d+)?|\d{12,}|\d*\.\d*0|\d+\.|\.\d+",  # loses zeros or digits
            r"[\d.]+e[+-]?\d+|\d+(,\d+)+|[\d.]+ ?%|\([\d.]+\)|true|false",
            r"(\d\d?|\d{4}) ?[/-] ?(\d\d?|\d{4})|\d{1,4}([/.-]\d{1,4}){2}",  # becomes a date
            rf"(\d{{1,4}}[ /-]?)?{_MONTH}[ /-]?\d{{1,4}}([ /-]\d{{1,4}})?|\d\d?[ /-]?{_MONTH}",
            r"\d+(:\d\d?){1,2}|\d\d? [ap]m?",  # becomes a time
        )
    ),
    re.IGNORECASE,
)
_DATE_COLUMN = "surveyed_on"
_MOST_ROWS, _MOST_LETTERS = 2**20, 32_767  # in a worksheet, and in a cell


def csv_lines(rows: Rows, *, for_excel: bool = True) -> Iterator[str]:
    """Excel needs a byte-order mark to show Sinhala and Tamil, and help to leave text as it is."""
    line = io.StringIO()
    writer, date_place = csv.writer(line), None
    for number, row in enumerate(rows):
        if number == 0 and _DATE_COLUMN in row:
            date_place = row.index(_DATE_COLUMN)
        writer.writerow(
            cell if cell is None else _guarded(cell, for_excel and place != date_place)
            for place, cell in enumerate(row)
        )
        written = line.getvalue()
        line.seek(0)
        line.truncate()
        yield "\ufeff" * (number == 0) + written if for_excel else f"{written[:-2]}\n"


def write_xlsx(file: IO[bytes], worksheets: Mapping[str, Rows]) -> None:
    """Each worksheet's first row is its header."""
    with xlsxwriter.Workbook(file, {"constant_memory": True}) as book:
        heading = book.add_format(HEADER_FORMAT)
        # Text format keeps Excel from turning a typed 4/3 into a date, or 00123 into 123.
        as_text = book.add_format({"num_format": "@"})
        as_number = book.add_format()
        for title, rows in worksheets.items():
            sheet = book.add_worksheet(title)
            sheet.freeze_panes(1, 0)
            for y, row in enumerate(rows):
                if y == _MOST_ROWS:
                    raise ValueError(f"a worksheet cannot hold over {_MOST_ROWS} rows")
                for x, cell in enumerate(row):
                    if y == 0:
                        sheet.set_column(x, x, max(18, len(str(cell)) + 3), as_text)
                        write_text(sheet, y, x, str(cell), heading)
                    elif isinstance(cell, str):
                        if cell:
                            write_text(sheet, y, x, cell, as_text)
                    elif cell is not None:
                        write = (
                            sheet.write_boolean if isinstance(cell, bool) else sheet.write_number
                        )
                        write(y, x, cell, as_number)


def write_text(sheet: Any, y: int, x: int, text: str, style: Any) -> None:
    """As a string, which no spreadsheet runs as a formula."""
    text = text[:_MOST_LETTERS]
    # XlsxWriter takes a string between <r> and </r> for its own markup, and writes it unescaped.
    is_markup = text.startswith("<r>") and text.endswith("</r>")
    sheet.write_string(y, x, text + " " * is_markup, style)


@lru_cache(maxsize=4096, typed=True)  # most cells repeat down their column
def _guarded(cell: str | float, keep_as_text: bool) -> str:
    if not isinstance(cell, str):
        return str(cell).lower()
    if _LOOKS_LIKE_A_FORMULA.match(cell.lstrip(" ")) and not _PLAIN_NUMBER.fullmatch(cell):
        return f"'{cell}"
    retyped = keep_as_text and len(cell) < 200 and _RETYPED_BY_A_SPREADSHEET.fullmatch(cell)
    return f'="{cell}"' if retyped else cell


def sheet_bytes(rows: Rows, *, xlsx: bool, title: str) -> bytes:
    if not xlsx:
        return "".join(csv_lines(rows)).encode()
    file = io.BytesIO()
    write_xlsx(file, {title: rows})
    return file.getvalue()
