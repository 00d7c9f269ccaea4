"""A sheet row as a JSON object, in both directions."""

from collections.abc import Iterable, Mapping
from functools import lru_cache
from itertools import compress
from operator import attrgetter, is_not
from typing import Any

from fragility.messages import Message
from fragility.scoring.irregularities import Override
from fragility.scoring.layout import Structure
from screening.questions.columns import COLUMNS, OTHER_TYPOLOGY, OVERRIDE_COLUMNS
from screening.questions.record import QUESTIONS, SurveyRecord
from screening.questions.rows import ReadRow, RowReader
from screening.sheets.grid import MOST_COLUMNS
from screening.sheets.headers.rules import SURVEY_HEADER
from screening.values.districts import NOWHERE_ELSE, Abroad, known_districts
from screening.values.errors import Problem, RowRefused, UnusableSheet
from screening.values.numbers import format_number
from screening.values.storeys import WALLS
from screening.values.wall_codes import format_walls

Cell = str | int | float
_PLAIN_COLUMNS = [name for name in COLUMNS if name != "typology" and name not in OVERRIDE_COLUMNS]
_plain_values = attrgetter(*_PLAIN_COLUMNS)
_UNANSWERED = [QUESTIONS[name].kind.empty for name in _PLAIN_COLUMNS]


def read_json_row(row: object, abroad: Abroad = NOWHERE_ELSE) -> ReadRow:
    if not isinstance(row, Mapping):
        raise RowRefused.because("", Message("Send one sheet row as a JSON object."))
    if len(row) > MOST_COLUMNS:
        raise RowRefused.because(
            "", Message("The sheet has over %(most)s columns.", most=MOST_COLUMNS)
        )
    try:
        header = SURVEY_HEADER.match(list(map(str, row)), [list(map(str, row.values()))])
        SURVEY_HEADER.check_distinct(header)
    except UnusableSheet as fault:
        raise RowRefused.because("", fault.message) from None
    if header.level_place is not None:
        raise RowRefused.because("", Message("Send all the storeys of a building in one row."))
    cells = [
        _as_cell(meaning.name, value) if meaning else ""
        for meaning, value in zip(header.meanings, row.values(), strict=True)
    ]
    record, warnings = RowReader(header.names, abroad=abroad).read(header.fold(cells))
    return ReadRow(record, (*warnings, *(Problem("", notice) for notice in header.notices)))


def _as_cell(name: str, value: object) -> str:
    values = value if isinstance(value, list) else [value]
    if any(isinstance(each, Mapping | list) for each in values):
        raise RowRefused.because(name, Message("Give text or a number here."))
    return COLUMNS[name].joiner.join("" if each is None else str(each) for each in values)


def as_row(record: SurveyRecord) -> dict[str, Cell]:
    """The row that reads back as this record, without its empty cells."""
    row: dict[str, Cell] = dict.fromkeys(record.none_seen, "none")
    values = _plain_values(record)
    given = map(is_not, values, _UNANSWERED)  # most are not, and this passes them over in C
    for name, value in compress(zip(_PLAIN_COLUMNS, values, strict=True), given):
        if name in WALLS and value:
            row[name] = format_walls(value, record.wall_mm)
        elif (cell := cell_of(name, value)) is not None:
            row[name] = cell
    if record.district in known_districts():
        row["district"] = known_districts()[record.district].name
    if record.column_rows is None and record.structure is Structure.RC_FRAME:
        row["typology"] = OTHER_TYPOLOGY
    return row | override_cells(record.overrides) | dict(record.unread)


def cell_of(name: str, value: Any) -> Cell | None:
    """Of any answer but the walls. None if it is empty."""
    kind = type(value)
    if kind is float:
        return _number(value)
    if kind is int:
        return int(value)
    if kind is bool:
        return "yes" if value else "no"
    if not value:
        return None
    return _joined(value, COLUMNS[name].joiner) if kind is tuple else str(value)


def override_cells(overrides: Iterable[Override]) -> dict[str, str]:
    return {
        f"override_{each.irregularity}": f"{'yes' if each.applies else 'no'}: {each.reason}"
        for each in overrides
    }


@lru_cache(maxsize=4096)
def _joined(values: tuple[float | str, ...], joiner: str) -> Cell:
    if len(values) == 1 and not isinstance(values[0], str):
        return _number(values[0])
    return joiner.join(each if isinstance(each, str) else format_number(each) for each in values)


def _number(value: float) -> float:
    return int(value) if value == int(value) else value
