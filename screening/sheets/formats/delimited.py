"""CSV and TSV, with any usual separator."""

import csv
import re
from collections.abc import Iterator
from functools import partial

from fragility.messages import Message
from screening.sheets.formats.decoding import Decoded
from screening.sheets.formats.grid import (
    MOST_COLUMNS,
    TOO_MANY_ROWS,
    CountKnown,
    Grid,
    GridRow,
    best_header,
)
from screening.values.errors import UnusableSheet

_SEPARATORS = ",;\t|"
# Made once, because making one takes as long as reading a line.
_DIALECTS = {
    each: csv.reader((), delimiter=each, skipinitialspace=True).dialect for each in _SEPARATORS
}
_DECLARED = re.compile(r'"?sep=([,;\t|])"?\s*', re.IGNORECASE)
_ONE_QUOTED_CELL = re.compile(r'"(?:[^"]|"")*+"')
_MOST_LINES_IN_A_ROW = 200
# Excel may pad a sheet to its last row and column, so these are well above the real limits.
_MOST_LINES, _LONGEST_LINE = 2_200_000, 200_000


def read_delimited(decoded: Decoded, count_known: CountKnown) -> Grid:
    text, assumed_encoding = decoded
    if max(text.count("\n"), text.count("\r")) > _MOST_LINES:
        raise UnusableSheet(TOO_MANY_ROWS)
    # \r\r\n comes of writing CRLF through a text-mode file on Windows; \x1a ends DOS files.
    lines = (
        text.rstrip("\0\x1a")
        .replace("\r\r\n", "\n")
        .replace("\r\n", "\n")
        .replace("\r", "\n")
        .split("\n")
    )
    if max(map(len, lines)) > _LONGEST_LINE:
        raise UnusableSheet(Message("The sheet has over %(most)s columns.", most=MOST_COLUMNS))
    if not text.strip(_SEPARATORS + " \r\n"):
        lines = [""]
    if declared := _DECLARED.fullmatch(lines[0]):
        separator, lines = declared[1], lines[1:]
    else:
        separator = max(_SEPARATORS, key=partial(_fit, lines, count_known))
        # A spreadsheet that did not know the separator saves each row as one quoted cell.
        if all(_ONE_QUOTED_CELL.fullmatch(line) for line in lines if line):
            unquoted = [line[1:-1].replace('""', '"') for line in lines]
            within = max(_SEPARATORS, key=partial(_fit, unquoted, count_known))
            if _fit(unquoted, count_known, within)[0] > 2:
                separator, lines = within, unquoted
    return Grid(partial(_rows, lines, separator), assumed_encoding)


def _fit(lines: list[str], count_known: CountKnown, separator: str) -> tuple[int, int]:
    known, header = best_header(_rows(lines, separator), count_known)
    return known, len(header.cells) if header else 0


def _rows(lines: list[str], separator: str) -> Iterator[GridRow]:
    start = number = 0
    while start < len(lines):
        number += 1
        line, used = lines[start], 1
        if '"' not in line:
            yield GridRow(number, line.split(separator))
        elif found := _quoted_row(lines, start, separator):
            cells, used = found
            yield GridRow(number, cells)
        else:
            fault = Message("A quotation mark opens a cell and is never closed.")
            yield GridRow(number, line.split(separator), fault)
        start += used


def _quoted_row(lines: list[str], start: int, separator: str) -> tuple[list[str], int] | None:
    """The cells and the number of lines they take.

    Left to itself, `csv` lets one stray quotation mark swallow the buildings below it.
    """
    try:
        cells = next(csv.reader([lines[start] + "\n"], _DIALECTS[separator]))
        if not cells[-1].endswith("\n"):
            return cells, 1
        reader = csv.reader(
            (line + "\n" for line in lines[start : start + _MOST_LINES_IN_A_ROW]),
            delimiter=separator,
            skipinitialspace=True,
            strict=True,
        )
        cells = next(reader)
    except csv.Error:
        return None
    # Two ditto marks make one well-formed cell of two rows. Each line is then a whole row.
    used = lines[start : start + reader.line_num]
    if len(cells) > 4 and sum(line.count(separator) >= len(cells) - 1 for line in used) > 1:
        return None
    return cells, reader.line_num
