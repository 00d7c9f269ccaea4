"""Excel 97-2003. xlrd, unlike calamine, keeps error cells and tells what is hidden."""

import io
from collections.abc import Iterator
from functools import partial

import xlrd
from xlrd.compdoc import CompDoc

from screening.sheets.formats.grid import column_letters
from screening.sheets.formats.workbooks.worksheet import (
    Allowance,
    Merge,
    Percentage,
    Worksheet,
    as_text,
    shows_percent,
)


def read_xls(content: bytes, allowance: Allowance) -> list[Worksheet]:
    _check_no_loop(content)
    book = xlrd.open_workbook(
        file_contents=content,
        logfile=io.StringIO(),
        formatting_info=True,
        on_demand=True,
        ragged_rows=True,
    )
    return [_worksheet(book, index, allowance) for index in range(book.nsheets)]


def _worksheet(book: xlrd.Book, index: int, allowance: Allowance) -> Worksheet:
    sheet = book.sheet_by_index(index)
    allowance.take_worksheet(sheet.ncols, sheet.nrows)
    for row in range(sheet.nrows):
        allowance.take_bytes(sum(len(each) for each in sheet.row_values(row) if type(each) is str))
    return Worksheet(
        sheet.name,
        # Made now, so that damage is met here and not in the middle of an import.
        partial(iter, list(_cells(sheet, book))),
        width=sheet.ncols,
        is_hidden=bool(sheet.visibility),
        merges=[
            Merge(top, left, below - 1, end - 1) for top, below, left, end in sheet.merged_cells
        ],
        hidden_rows=[range(n, n + 1) for n, row in sheet.rowinfo_map.items() if row.hidden],
        hidden_columns=[range(n, n + 1) for n, col in sheet.colinfo_map.items() if col.hidden],
        commented=[f"{column_letters(column)}{row + 1}" for row, column in sheet.cell_note_map],
    )


def _cells(sheet: xlrd.sheet.Sheet, book: xlrd.Book) -> Iterator[list[str]]:
    formats = {key for key, each in book.format_map.items() if shows_percent(each.format_str or "")}
    in_percent = {index for index, style in enumerate(book.xf_list) if style.format_key in formats}
    for row in range(sheet.nrows):
        pairs = zip(sheet.row_types(row), sheet.row_values(row), strict=True)
        cells = [
            value if isinstance(value, str) else _as_text(kind, value, book.datemode)
            for kind, value in pairs
        ]
        for place, kind in enumerate(sheet.row_types(row)) if in_percent else ():
            if kind == xlrd.XL_CELL_NUMBER and sheet.cell_xf_index(row, place) in in_percent:
                cells[place] = Percentage(cells[place])
        yield cells


def _as_text(kind: int, value: float, datemode: int) -> str:
    if kind == xlrd.XL_CELL_ERROR:
        return str(xlrd.error_text_from_code.get(value, "#VALUE!"))
    if kind == xlrd.XL_CELL_BOOLEAN:
        return str(bool(value))
    if kind == xlrd.XL_CELL_DATE and 0 <= value < 1e6:
        moment = xlrd.xldate_as_datetime(value, datemode)
        return as_text(moment.time() if value < 1 else moment if value % 1 else moment.date())
    return as_text(value)


def _check_no_loop(content: bytes) -> None:
    """xlrd would follow a damaged chain of short sectors round for ever."""
    document = CompDoc(content, logfile=io.StringIO())
    for entry in document.dirlist:
        if entry.name.lower() in ("workbook", "book"):
            sector, steps = entry.first_SID, 0
            while entry.tot_size < document.min_size_std_stream and sector >= 0:
                sector, steps = document.SSAT[sector], steps + 1
                if steps > len(document.SSAT):
                    raise ValueError("the sectors form a loop")
