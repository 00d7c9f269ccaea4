"""What a column's cells suggest it is, where its title is not one that we know."""

import re
from collections.abc import Callable, Mapping, Sequence

from screening.questions.question import Column
from screening.questions.rows import read_cell
from screening.values.errors import Unreadable
from screening.values.lengths import with_unit
from screening.values.text import tidy

# The answers to these are distinctive enough that one word of the title can confirm them.
_HINTS = {
    "structure": r"structur|construct|type|material|system",
    "condition": r"condition|state|(building|structur).*(status|rating)",
    "referrals": r"hazard|risk|referr",
    "defects": r"defect|damage",
    "soil": r"soil",
    "zone": r"seismic|quake",
    "front_walls": r"(?!)",
}
_OF_SOMETHING_ELSE = re.compile(
    r"roof|wall|floor|ceiling|door|window|paint|stair|toilet|furniture|road|fence"
    r"|neighbou?r|adjacent|previous|proposed|(19|20)\d\d"
)


class Sample:
    """Some rows from under the header."""

    def __init__(self, rows: Sequence[Sequence[str]]) -> None:
        self._rows = rows

    def cells(self, place: int) -> list[str]:
        return [tidy(row[place]) if place < len(row) else "" for row in self._rows]

    def mostly(self, place: int, fits: Callable[[str], object]) -> bool:
        filled = list(filter(None, self.cells(place)))
        fitting = {cell for cell in set(filled) if len(cell) < 300 and fits(cell)}
        return 2 * sum(cell in fitting for cell in filled) > len(filled)

    def named_by_hint(self, place: int, title: str, columns: Mapping[str, Column]) -> str | None:
        """Such as "State of the building" over "poor"."""
        title = title[:300].lower()
        if _OF_SOMETHING_ELSE.search(title):
            return None
        hinted = (
            name for name, hint in _HINTS.items() if name in columns and re.search(hint, title)
        )
        return next((name for name in hinted if self._answers(place, columns[name])), None)

    def suggested(self, place: int, columns: Mapping[str, Column]) -> str | None:
        """From the cells alone, which is too little to act on."""
        telling = (name for name in _HINTS if name in columns and name not in ("soil", "zone"))
        return next((name for name in telling if self._answers(place, columns[name])), None)

    def _answers(self, place: int, column: Column) -> bool:
        """ "None" and "other" would suit any question."""
        is_readable = readable_by(column)
        vague = ("no", "none", "nil", "other")
        telling = (cell for cell in set(self.cells(place)) if cell.lower() not in ("", *vague))
        return self.mostly(place, is_readable) and any(map(is_readable, telling))


def readable_by(column: Column, unit: str = "") -> Callable[[str], bool]:
    def is_readable(cell: str) -> bool:
        try:
            read_cell(column.read, with_unit(cell, unit) if unit else cell)
        except Unreadable:
            return False
        return True

    return is_readable
