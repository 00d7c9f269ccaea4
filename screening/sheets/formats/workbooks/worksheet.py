"""One worksheet, whatever program saved it, and the limits that every workbook must keep."""

import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from datetime import date
from typing import NamedTuple

from fragility.messages import Message
from screening.sheets.formats.grid import FROM_THE_LEFT, MOST_COLUMNS, GridRow, Merged
from screening.values.errors import UnusableSheet

MOST_UNPACKED_BYTES = 250 * 2**20
MOST_CELLS = 8_000_000
MOST_WORKSHEETS = 500


class Merge(NamedTuple):
    """Counted from 0, with both ends included."""

    top: int
    left: int
    bottom: int
    right: int


class Percentage(str):
    """A number as it is kept, in a cell that shows it as a hundred times that."""

    @property
    def shown(self) -> str:
        return f"{float(self) * 100:.12g}%"


def shows_percent(number_format: str) -> bool:
    """A sign that is quoted or escaped is only a label."""
    return "%" in re.sub(r'"[^"]*"|[\\_*].', "", number_format)


@dataclass
class Worksheet:
    name: str
    cells: Callable[[], Iterable[Sequence[str]]]
    """From cell A1."""
    width: int = 0
    is_hidden: bool = False
    merges: list[Merge] = field(default_factory=list)
    hidden_rows: list[range] = field(default_factory=list)
    hidden_columns: list[range] = field(default_factory=list)
    commented: list[str] = field(default_factory=list)
    """Cells that carry a comment, named as in B7."""

    def rows(self) -> Iterator[GridRow]:
        """A cell merged down several rows, such as a school's name, belongs to each of them."""
        starting: dict[int, list[Merge]] = {}
        for merge in self.merges:
            starting.setdefault(merge.top, []).append(merge)
        current: dict[int, tuple[Merge, Merged]] = {}
        for index, cells in enumerate(self.cells()):
            for merge in starting.get(index, ()):
                if merge.left < len(cells):
                    current[merge.left] = merge, Merged(cells[merge.left])
            if current and any(cells):
                current = {left: pair for left, pair in current.items() if index <= pair[0].bottom}
                cells = _filled(cells, current.values())
            yield GridRow(index + 1, cells)


def _filled(cells: Sequence[str], merges: Iterable[tuple[Merge, Merged]]) -> list[str]:
    filled, reached = list(cells), 0
    for merge, text in sorted(merges, key=lambda pair: pair[0].left):
        end = min(merge.right + 1, MOST_COLUMNS)
        filled += [""] * (end - len(filled))
        # LibreOffice can keep a value under a merge. It stays, to be used or named like any other.
        for place in range(max(merge.left, reached), end):
            filled[place] = filled[place] or (text if place == merge.left else FROM_THE_LEFT)
        reached = max(reached, end)
    return filled


class Allowance:
    """Refuses a small workbook that would unpack into all the memory there is."""

    def __init__(self) -> None:
        self._bytes = self._cells = self._worksheets = 0

    def take_bytes(self, count: int) -> None:
        self._bytes += count
        if self._bytes > MOST_UNPACKED_BYTES:
            most = MOST_UNPACKED_BYTES >> 20
            raise UnusableSheet(
                Message("The workbook unpacks to more than %(most)s MB. Split it.", most=most)
            )

    def check_reach(self, columns: int, rows: int) -> None:
        if columns > MOST_COLUMNS or self._cells + columns * rows > MOST_CELLS:
            raise UnusableSheet(
                Message(
                    "A worksheet reaches column %(columns)s and row %(rows)s, which is too "
                    "far. Delete stray cells, or split the workbook.",
                    columns=columns,
                    rows=rows,
                )
            )

    def take_worksheet(self, columns: int, rows: int) -> None:
        self.check_reach(columns, rows)
        self._cells += columns * rows
        self._worksheets += 1
        if self._worksheets > MOST_WORKSHEETS:
            raise UnusableSheet(
                Message(
                    "The workbook has over %(most)s worksheets. Split it.", most=MOST_WORKSHEETS
                )
            )


def as_text(value: object) -> str:
    if isinstance(value, float):
        return f"{value:.15g}"
    return value.isoformat() if isinstance(value, date) else str(value)
