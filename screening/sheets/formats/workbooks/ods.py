"""ODS. calamine would lose its errors, merges and hidden rows, and obey any count of repeats."""

import zipfile

from screening.sheets.formats.grid import column_letters
from screening.sheets.formats.workbooks.worksheet import (
    Allowance,
    Merge,
    Percentage,
    Worksheet,
    as_text,
)
from screening.sheets.formats.workbooks.xml_events import Attributes, parse
from screening.values.text import FORMULA_WITH_NO_VALUE

_CELLS = ("table-cell", "covered-table-cell")
_SPACING = {"s": " ", "tab": "\t", "line-break": "\n"}
_NO_CELLS: list[str] = []


def read_ods(archive: zipfile.ZipFile, allowance: Allowance) -> list[Worksheet]:
    reader = _Reader(allowance)
    parse(archive, "content.xml", reader.start, reader.end, reader.text)
    return reader.worksheets


class _Reader:
    """Empty rows and cells repeat to the sheet's edge, so they are only counted."""

    def __init__(self, allowance: Allowance) -> None:
        self.worksheets: list[Worksheet] = []
        self._allowance = allowance
        self._hidden_styles: set[str] = set()
        self._style = ""
        self._open: list[str] = []
        self._rows: list[list[str]] = []
        self._cells: list[str] = []
        self._cell: Attributes = {}
        self._pieces: list[str] = []
        self._row = self._row_repeats = self._column = self._width = 0
        self._cell_depth = 0
        """How many elements are open at the cell being read, or 0 outside one."""

    def start(self, name: str, attributes: Attributes) -> None:
        self._open.append(name)
        if self._cell_depth:
            self._start_within_cell(name)
        elif name in _CELLS:
            self._cell, self._pieces, self._cell_depth = attributes, [], len(self._open)
        elif name == "table-row":
            self._cells, self._column = [], 0
            self._row_repeats = _count(attributes, "rows-repeated")
            if attributes.get("table:visibility", "visible") != "visible":
                hidden = range(self._row, self._row + self._row_repeats)
                self.worksheets[-1].hidden_rows.append(hidden)
        elif name == "table-column":
            columns = range(self._column, self._column + _count(attributes, "columns-repeated"))
            self._column = columns.stop
            if attributes.get("table:visibility", "visible") != "visible":
                self.worksheets[-1].hidden_columns.append(columns)
        elif name == "table":
            self._rows, self._row, self._column, self._width = [], 0, 0, 0
            is_hidden = attributes.get("table:style-name") in self._hidden_styles
            title = attributes.get("table:name", "")
            self.worksheets.append(Worksheet(title, self._rows.__iter__, is_hidden=is_hidden))
        elif name == "style":
            self._style = attributes.get("style:name", "")
        elif name == "table-properties" and attributes.get("table:display") == "false":
            self._hidden_styles.add(self._style)

    def _start_within_cell(self, name: str) -> None:
        if name == "annotation":
            self.worksheets[-1].commented.append(f"{column_letters(self._column)}{self._row + 1}")
        elif name in _SPACING:
            self.text(_SPACING[name])
        elif name == "p" and len(self._open) == self._cell_depth + 1:
            self._pieces.append("\n")

    def text(self, text: str) -> None:
        """Comments and drawings sit inside cells, with paragraphs of their own."""
        if self._cell_depth and self._open[self._cell_depth : self._cell_depth + 1] == ["p"]:
            self._pieces.append(text)

    def end(self, name: str) -> None:
        if len(self._open) == self._cell_depth:
            self._end_cell()
        elif name == "table-row" and not self._cell_depth:
            if self._cells:
                self._rows += [_NO_CELLS] * (self._row - len(self._rows))
                self._rows += [self._cells] * self._row_repeats
            self._row, self._cells = self._row + self._row_repeats, []
        elif name == "table" and not self._cell_depth:
            self._allowance.take_worksheet(self._width, len(self._rows))
            self.worksheets[-1].width = self._width
        self._open.pop()

    def _end_cell(self) -> None:
        cell, self._cell_depth = self._cell, 0
        repeats = _count(cell, "columns-repeated")
        if text := _value(cell, "".join(self._pieces)):
            self._width = max(self._width, self._column + repeats)
            self._allowance.check_reach(self._width, self._row + self._row_repeats)
            if copies := repeats * self._row_repeats - 1:
                self._allowance.take_bytes(len(text) * copies)
            self._cells += [""] * (self._column - len(self._cells)) + [text] * repeats
            down, across = (_count(cell, f"{way}-spanned") - 1 for way in ("rows", "columns"))
            if down or across:
                merge = Merge(self._row, self._column, self._row + down, self._column + across)
                self.worksheets[-1].merges.append(merge)
        self._column += repeats


def _value(cell: Attributes, paragraphs: str) -> str:
    """Numbers and dates as they are kept, since what is shown may be rounded."""
    shown = paragraphs[1:]
    if cell.get("calcext:value-type") == "error" or shown.startswith(("#", "Err:")):
        return shown or "#VALUE!"
    if "office:value" in cell:
        number = as_text(float(cell["office:value"]))
        return Percentage(number) if cell.get("office:value-type") == "percentage" else number
    kept = cell.get("office:date-value") or cell.get("office:boolean-value")
    if "table:formula" in cell and not (paragraphs or "office:value-type" in cell):
        return FORMULA_WITH_NO_VALUE
    return kept or shown or cell.get("office:string-value", "")


def _count(attributes: Attributes, of: str) -> int:
    written = attributes.get(f"table:number-{of}")
    return 1 if written is None else max(1, int(written[:12]))
