"""From a survey record back to the cells of its sheet row."""

from collections.abc import Iterable
from typing import Any

from fragility.scoring.irregularities import Override
from fragility.scoring.layout import Structure
from screening.questions.columns import COLUMNS, OTHER_TYPOLOGY
from screening.questions.record import QUESTIONS, SurveyRecord
from screening.values.districts import known_districts
from screening.values.numbers import format_number
from screening.values.storeys import WALLS
from screening.values.wall_codes import format_walls

Cell = str | int | float


def as_row(record: SurveyRecord) -> dict[str, Cell]:
    """The row that reads back as this record, without its empty cells."""
    row: dict[str, Cell] = dict.fromkeys(record.none_seen, "none")
    for name in QUESTIONS:
        value = getattr(record, name)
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


def _joined(values: tuple[float | str, ...], joiner: str) -> Cell:
    if len(values) == 1 and not isinstance(values[0], str):
        return _number(values[0])
    return joiner.join(each if isinstance(each, str) else format_number(each) for each in values)


def _number(value: float) -> float:
    return int(value) if value == int(value) else value
