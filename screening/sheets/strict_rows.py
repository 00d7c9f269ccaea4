"""Rows of a sheet that is one input, so that a single bad row refuses all of it."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from fragility.messages import Message
from screening.questions.rows import read_cell
from screening.sheets.headers.rules import HeaderRules
from screening.sheets.table import Table
from screening.values.errors import Unreadable, UnusableSheet
from screening.values.text import tidy


class StrictRows:
    """The first column that the rules need names the row. Those needed alone must be filled."""

    def __init__(self, table: Table, rules: HeaderRules, most_rows: int) -> None:
        self._table, self._rules, self._most_rows = table, rules, most_rows
        self.notices: list[str] = []
        """Complete once the rows have been read."""

    def __iter__(self) -> Iterator[tuple[int, dict[str, Any]]]:
        """Each row's number and values."""
        accented = False
        for count, (number, cells, fault) in enumerate(self._table):
            if count == self._most_rows:
                raise UnusableSheet(
                    Message("The sheet has over %(most)s rows. Split it.", most=self._most_rows)
                )
            if fault:
                with at_row(number):
                    raise Unreadable(fault)
            named = zip(self._table.header.names, map(tidy, cells), strict=False)
            texts = {name: text for name, text in named if name and text}
            title = texts.get(self._rules.needed[0][0], "")
            accented = accented or not title.isascii()
            yield number, self._read(number, texts)
        self.notices[:0] = self._table.header.notices
        if accented and (encoding := self._table.assumed_encoding):
            self.notices.append(Message("The encoding was assumed to be %(name)s.", name=encoding))

    def _read(self, number: int, texts: dict[str, str]) -> dict[str, Any]:
        for name, *others in self._rules.needed:
            if not others and name not in texts:
                with at_row(number, name):
                    raise Unreadable(Message("A value is needed."))
        values = {}
        for name, text in texts.items():
            with at_row(number, name):
                values[name] = read_cell(self._rules.columns[name].read, text)
        return values


@contextmanager
def at_row(number: int, column: str = "") -> Iterator[None]:
    """Adds the place to the message of any ValueError."""
    try:
        yield
    except ValueError as fault:
        place = f"{number}, {column}" if column else number
        message = Message("Row %(place)s: %(fault)s", place=place, fault=fault.args[0])
        raise UnusableSheet(message) from None
