"""Columns of numbers as analysis programs and spreadsheets write them, with or without a header."""

import math
import re
from dataclasses import dataclass, replace
from itertools import groupby, zip_longest

import numpy as np

from fragility.messages import Message
from fragility.quantities import Floats
from screening.sheets.engineering.number_rows import (
    NOT_FINITE,
    count_numbers,
    decimal_marks,
    is_number,
    read_number_rows,
)
from screening.sheets.formats.grid import HEADER_WITHIN_ROWS, MOST_COLUMNS, GridRow, as_ranges
from screening.sheets.table import SheetOptions
from screening.values.errors import UnusableSheet, quoted

_MOST_TABLES = 50


@dataclass(frozen=True)
class NumberTable:
    titles: list[str]
    """One for each column, with any row of units joined on. Empty where there is none."""
    rows: list[GridRow]
    worksheet: str = ""
    heading: GridRow | None = None
    """The first row of text above it."""
    remarks: tuple[str, ...] = ()
    """The lines of its worksheet that are neither a table's numbers nor its titles."""

    @property
    def not_used(self) -> str:
        rows = as_ranges([*range(self.rows[0].number, self.rows[-1].number + 1)])
        where = f"{self.worksheet}!{rows}" if self.worksheet else rows
        return Message("These rows were not used: %(rows)s.", rows=where)

    def texts(self, place: int) -> list[str]:
        return [_cell(row, place) for row in self.rows]

    @property
    def filled(self) -> list[int]:
        """The columns that hold numbers."""
        top = self.rows[:HEADER_WITHIN_ROWS]
        return [
            place
            for place in range(len(self.titles))
            if 2 * sum(is_number(_cell(row, place)) for row in top) > len(top)
        ]

    def column(self, place: int) -> Floats:
        """An empty cell is NaN. One decimal mark must serve the whole column."""
        cells = self.texts(place)
        marks = {".", ","}
        for row, cell in zip(self.rows, cells, strict=True):
            if (
                cell
                and not NOT_FINITE.fullmatch(cell)
                and not (marks := marks & decimal_marks(cell))
            ):
                raise UnusableSheet(
                    Message(
                        "Row %(row)s: %(value)s is not a number like those above it.",
                        row=row.number,
                        value=quoted(cell),
                    )
                )
        mark = marks.pop() if len(marks) == 1 else self._mark_of_other_columns(cells)
        return np.array([_number(cell, mark) for cell in cells])

    def _mark_of_other_columns(self, cells: list[str]) -> str:
        others = (decimal_marks(cell) for row in self.rows[:500] for cell in row.cells)
        sure = {mark for marks in others if len(marks) == 1 for mark in marks}
        if len(sure) == 1:
            return sure.pop()
        if doubtful := next((cell for cell in cells if "," in cell), None):
            raise UnusableSheet(
                Message(
                    "The comma in %(value)s could mark decimals or thousands. Use a decimal point.",
                    value=quoted(doubtful),
                )
            )
        return "."


def read_number_tables(
    content: bytes, options: SheetOptions
) -> tuple[list[NumberTable], list[str]]:
    """Every run of numbers in the file, and notes of what else it holds."""
    sheets, notes = read_number_rows(content, options)
    tables = []
    for name, rows in sheets.items():
        found = _tables(rows, name)
        tables += [table for table in found if len(table.rows) > 1]
        notes += [table.not_used for table in found if len(table.rows) == 1]
        last = found[-1].rows[-1].number if found else 0
        if (below := [row for row in rows if row.number > last]) and (name or found):
            notes.append(NumberTable([], below, name).not_used)
    if not tables:
        raise UnusableSheet(
            Message("The file needs two columns of plain numbers, with any units in the header.")
        )
    if len(tables) > _MOST_TABLES:
        raise UnusableSheet(Message("The file has over %(most)s tables.", most=_MOST_TABLES))
    return tables, notes[:_MOST_TABLES]


def _tables(rows: list[GridRow], worksheet: str) -> list[NumberTable]:
    """A row with one number stays among the numbers, so that a slip in it is found."""
    rows = [row._replace(cells=row.cells[:MOST_COLUMNS]) for row in rows]
    last = max((row.number for row in rows if count_numbers(row.cells) >= 2), default=0)
    tables: list[NumberTable] = []
    head: list[GridRow] = []
    remarks = [row for row in rows if row.number > last]
    for has_numbers, run in groupby((row for row in rows if row.number <= last), _is_data):
        body = list(run)
        if not has_numbers or not any(count_numbers(row.cells) >= 2 for row in body):
            head += body
            continue
        titles = _titles(head[-2:], max(n for n, cell in enumerate(body[0].cells) if cell) + 1)
        # A last line that does not match the columns is a remark over a table with no titles.
        remarks += head[:-1] if head and len(head[-1].cells) == len(body[0].cells) else head
        if tables and titles == tables[-1].titles and len(head) <= 2:  # a new page
            tables[-1].rows.extend(body)
        else:
            tables.append(NumberTable(titles, body, worksheet, head[0] if head else None))
        head = []
    for table in tables:
        width = max(len(table.titles), len(table.rows[0].cells))
        for row in table.rows:
            if any(map(is_number, row.cells[width:])):
                raise UnusableSheet(
                    Message("Row %(row)s has more cells than the first row.", row=row.number)
                )
    remarks += (table.rows[0] for table in tables if len(table.rows) == 1)
    # The comma of "2,475 years" may have been taken for a separator.
    parted = ("\t".join(filter(None, row.cells)) for row in remarks)
    lines = tuple(re.sub(r"(?<=\d)\t(?=\d)", ",", line).replace("\t", " ") for line in parted)
    return [replace(table, remarks=lines) for table in tables]


def _is_data(row: GridRow) -> bool:
    """ "Load case, 2" is a title, and "1O, 410" is a slip."""
    numbers = count_numbers(row.cells)
    words = any(re.search(r"[^\W\d]{3}", cell) and not is_number(cell) for cell in row.cells)
    return numbers >= 2 or (numbers == 1 and (is_number(row.cells[0]) or not words))


def _titles(head: list[GridRow], width: int) -> list[str]:
    """The last row above the numbers, and the one before it if that is a header too."""
    rows = [row.cells for row in head]
    if len(rows) == 2 and re.match(r"#.*=", "".join(rows[0])):  # a program's settings
        del rows[0]
    if len(rows) == 2 and sum(map(bool, rows[0])) < max(2, sum(map(bool, rows[1]))):
        del rows[0]
    if len(rows) == 2:
        rows[1] = [
            f"({cell})" if re.fullmatch(r"[^\s(\[]{1,8}", cell) else cell for cell in rows[1]
        ]
    columns = zip_longest(*rows, [""] * width, fillvalue="")
    return [" ".join(cells).strip().lstrip("#% ") for cells in columns]


def _cell(row: GridRow, place: int) -> str:
    return row.cells[place] if place < len(row.cells) else ""


def _number(cell: str, mark: str) -> float:
    if not decimal_marks(cell):
        return math.nan
    digits = re.sub(r"[,'’ ]" if mark == "." else r"[.'’ ]", "", cell)
    return float(digits.replace(",", ".").replace("d", "e"))
