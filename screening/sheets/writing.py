"""Writing CSV and XLSX so that people's text stays text when a spreadsheet opens it."""

import io
import re
from collections.abc import Iterable, Iterator, Sequence
from operator import getitem

from screening.sheets.workbooks.xlsx_writing import write_xlsx as write_xlsx

Rows = Iterable[Sequence[str | float | bool | None]]

CSV_TYPE = "text/csv; charset=utf-8"
XLSX_TYPE = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"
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
_NEEDS_QUOTES = re.compile(r'[",\r\n]')
_DATE_COLUMN = "surveyed_on"
_MOST_REMEMBERED = 2000


def csv_lines(rows: Rows, *, for_excel: bool = True) -> Iterator[str]:
    """Excel needs a byte-order mark to show Sinhala and Tamil, and help to leave text as it is."""
    mark, end = ("\ufeff", "\r\n") if for_excel else ("", "\n")
    guards: list[_Guard] = []
    for row in rows:
        if len(row) > len(guards):
            titles = [None] * (len(row) - len(guards)) if guards else row
            guards += [_Guard(for_excel and title != _DATE_COLUMN) for title in titles]
        # The `csv` module would look at each letter again, and take four times as long.
        line = ",".join(map(getitem, guards, row))
        yield mark + (line or '""' * len(row)) + end
        mark = ""


class _Guard(dict[object, str]):
    """One column's cells as they are written. Most repeat, so each is looked at once."""

    def __init__(self, keep_as_text: bool) -> None:
        self._keep_as_text = keep_as_text

    def __missing__(self, cell: str | float | bool | None) -> str:
        if isinstance(cell, str):
            written = _guarded(cell, self._keep_as_text)
            if _NEEDS_QUOTES.search(written):
                written = '"' + written.replace('"', '""') + '"'
        else:
            written = "" if cell is None else str(cell).lower()
            if cell in (0, 1):  # as keys, these are the same as False and True
                return written
        if len(self) == _MOST_REMEMBERED:
            self.clear()
        self[cell] = written
        return written


def _guarded(cell: str, keep_as_text: bool) -> str:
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
