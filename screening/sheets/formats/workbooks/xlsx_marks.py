"""What calamine does not tell: errors and formulas with no result, which it reads as blank,
percentages, hidden rows and columns, and how far a worksheet reaches before it is loaded."""

import re
import sys
import zipfile
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import lru_cache

from screening.sheets.formats.workbooks.worksheet import (
    Allowance,
    Percentage,
    as_text,
    shows_percent,
)
from screening.sheets.formats.workbooks.xml_events import Attributes, parse
from screening.values.text import FORMULA_WITH_NO_VALUE

_FILLED_CELL = re.compile(rb'<c r="([A-Z]{1,4})(\d{1,9})"[^<>/]*>')
_PLAIN_CELL = re.compile(rb'<c r="[A-Z]{1,4}\d{1,9}"')
_ANY_CELL = re.compile(rb"[<:]c[\s>]")
_REFERENCE = re.compile(r"\$?([A-Za-z]{1,4})\$?(\d{1,9})")
_SIGNS_OF_MARKS = (b't="e"', b"<f", b'hidden="1"', b'hidden="true"', b"='")


@dataclass
class Marks:
    width: int = 0
    unread: dict[int, dict[int, str]] = field(default_factory=dict)
    """The text to show for such cells, by row and then column."""
    hidden_rows: list[range] = field(default_factory=list)
    hidden_columns: list[range] = field(default_factory=list)


def marks_of(
    archive: zipfile.ZipFile,
    part: str,
    allowance: Allowance,
    in_percent: set[str],
    *,
    is_calculated: bool,
) -> Marks:
    """Parsing is several times slower than searching, so a plain worksheet is spared it."""
    width = height = 0
    signs = (*_SIGNS_OF_MARKS, *(f' s="{style}"'.encode() for style in in_percent))
    signs += (b"c ",) if "0" in in_percent else ()
    for chunk in chunks(archive, part):
        odd_cells = len(_ANY_CELL.findall(chunk)) != len(_PLAIN_CELL.findall(chunk))
        if odd_cells or any(sign in chunk for sign in signs):
            scan = _Scan(allowance, in_percent, is_calculated)
            parse(archive, part, scan.start, scan.end, scan.text)
            allowance.take_worksheet(scan.width, scan.height)
            scan.marks.width = scan.width
            return scan.marks
        found = _FILLED_CELL.findall(chunk)
        columns = {letters for letters, _ in found}
        width = max([width, *(_column_number(letters.decode()) for letters in columns)])
        height = max([height, *map(int, {row for _, row in found})])
    allowance.take_worksheet(width, height)
    return Marks(width)


def percent_styles(archive: zipfile.ZipFile) -> set[str]:
    """The numbers by which cells name them."""
    formats, styles, within = {"9": "0%", "10": "0.00%"}, list[str](), ""

    def start(name: str, attributes: Attributes) -> None:
        nonlocal within
        if name == "numFmt" and within == "numFmts":
            formats[attributes["numFmtId"]] = attributes.get("formatCode", "")
        elif name == "xf" and within == "cellXfs":
            styles.append(attributes.get("numFmtId", ""))
        elif name in ("numFmts", "cellStyleXfs", "cellXfs", "dxfs"):
            within = name

    for part in archive.namelist():
        if part.lower() == "xl/styles.xml":
            parse(archive, part, start)
    found = {key for key, code in formats.items() if shows_percent(code)}
    return {str(index) for index, key in enumerate(styles) if key in found}


def chunks(archive: zipfile.ZipFile, part: str) -> Iterator[bytes]:
    """Each ends after a cell, so that no tag is cut at a join."""
    with archive.open(part) as file:
        pending = bytearray()
        while read := file.read(2**22):
            before, mark, after = read.rpartition(b"c>")
            if mark:
                yield bytes(pending + before + mark)
                pending.clear()
            pending += after
        yield bytes(pending)


class _Scan:
    def __init__(self, allowance: Allowance, in_percent: set[str], is_calculated: bool) -> None:
        self._in_percent, self._style = in_percent, ""
        self.marks, self.width, self.height = Marks(), 0, 0
        self._allowance, self._is_calculated = allowance, is_calculated
        self._row = self._cell_row = self._column = 0
        self._kind = self._value = self._within = ""
        self._has_formula = self._has_value = False

    def start(self, name: str, attributes: Attributes) -> None:
        self._within = name
        if name == "c":
            self._cell_row, self._column = self._row, self._column + 1
            if reference := attributes.get("r"):
                self._cell_row, self._column = _position(reference)
            self._kind, self._value = attributes.get("t", ""), ""
            self._style = attributes.get("s", "0")
            self._has_formula = self._has_value = False
        elif name == "f":
            self._has_formula = True
        elif name in ("v", "is"):
            self._has_value = True
        elif name == "row":
            self._row, self._column = int(attributes.get("r", self._row + 1)), 0
            if attributes.get("hidden") in ("1", "true"):
                self.marks.hidden_rows.append(range(self._row - 1, self._row))
        elif name == "col" and attributes.get("hidden") in ("1", "true"):
            hidden = range(int(attributes["min"]) - 1, int(attributes["max"]))
            self.marks.hidden_columns.append(hidden)

    def text(self, text: str) -> None:
        if self._within == "v":
            self._value = (self._value + text)[:30]

    def end(self, name: str) -> None:
        self._within = ""
        if name != "c" or not (self._has_value or self._has_formula or self._kind == "e"):
            return
        if self._column > self.width or self._cell_row > self.height:
            self.width = max(self.width, self._column)
            self.height = max(self.height, self._cell_row)
            self._allowance.check_reach(self.width, self.height)
        # A formula may rightly give empty text.
        has_result = self._value or (self._has_value and self._kind in ("str", "inlineStr"))
        # A program that cannot calculate writes 0, and asks the spreadsheet to do so on opening.
        stands_in = self._value == "0" and not self._is_calculated
        if self._kind == "e":
            self._mark(sys.intern(self._value or "#VALUE!"))
        elif self._has_formula and (stands_in or not has_result):
            self._mark(FORMULA_WITH_NO_VALUE)
        elif self._style in self._in_percent and self._kind in ("", "n") and self._value:
            self._mark(Percentage(as_text(float(self._value))))

    def _mark(self, text: str) -> None:
        self.marks.unread.setdefault(self._cell_row - 1, {})[self._column - 1] = text


def _position(reference: str) -> tuple[int, int]:
    if not (match := _REFERENCE.fullmatch(reference)):
        raise ValueError("a cell has no proper place")
    return int(match[2]), _column_number(match[1].upper())


@lru_cache(maxsize=1024)
def _column_number(letters: str) -> int:
    return sum((ord(each) - 64) * int(26**place) for place, each in enumerate(reversed(letters)))
