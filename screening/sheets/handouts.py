"""Sheets for people to fill in or mend."""

from collections.abc import Iterable, Iterator

from fragility.messages import Message
from screening.questions.columns import DOUBT_COLUMNS
from screening.sheets.headers.header import Header
from screening.sheets.headers.rules import HeaderRules
from screening.sheets.reader import RefusedRow
from screening.values.errors import Problem

_ADDED = ("problem", "original_row")


def template_rows(rules: HeaderRules) -> list[list[str]]:
    """The header alone: an example row would end up in the register."""
    return [[name for name in rules.columns if name not in ("typology", *DOUBT_COLUMNS)]]


def guide_rows(rules: HeaderRules) -> list[list[str]]:
    needed = {names[0] for names in rules.needed} | {"school", "district", "wall_mm"}
    rows = [
        [name, column.label, Message("Yes") if name in needed else "", column.example]
        for name, column in rules.columns.items()
        if name not in DOUBT_COLUMNS
    ]
    return [
        [Message("Column"), Message("What it holds"), Message("Needed"), Message("Example")],
        *rows,
    ]


def rows_to_mend(header: Header, refused: Iterable[RefusedRow]) -> Iterator[list[str | int]]:
    """Refused rows as they were typed, each behind its problem. The result imports again."""
    earlier = {place for place, title in enumerate(header.folded_titles) if title in _ADDED}

    def typed(cells: Iterable[str]) -> list[str]:
        return [cell for place, cell in enumerate(cells) if place not in earlier]

    yield [*_ADDED, *typed(header.folded_titles)]
    for row in refused:
        yield [str(Problem(row.column, row.message)), row.number, *typed(row.cells)]
