"""As `records.row_of`, for an export: a column at a time, so a repeated value is converted once."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from functools import cache, partial
from typing import Any

import orjson
from django.db.models import TextField
from django.db.models.functions import Cast

from fragility.scoring.layout import Structure
from screening.questions.as_row import Cell, cell_of, override_cells
from screening.questions.columns import DOUBT_COLUMNS, OTHER_TYPOLOGY, OVERRIDE_COLUMNS
from screening.questions.kinds import Shape
from screening.questions.record import QUESTIONS
from screening.surveys.answer_fields import FIELD_OF
from screening.surveys.records import OF_THE_REGISTER, overrides_of
from screening.values.storeys import WALLS
from screening.values.wall_codes import format_walls, stored_walls

Columns = dict[str, list[Any]]
_LISTS = (Shape.SEVERAL, Shape.NUMBERS)
_BESIDE_THE_ANSWERS = ("overrides", "none_seen", "unread")
_PLACE = ("school__name", "school__census_no", "school__district__name")


def stored_at(revision: str) -> dict[str, Any]:
    """What `sheet_columns` needs, and how to select each through the path to a revision."""
    as_text = {*_BESIDE_THE_ANSWERS, *(n for n, q in QUESTIONS.items() if q.kind.shape in _LISTS)}
    paths = {
        name: f"{revision}__{name}" for name in (*FIELD_OF.values(), *_BESIDE_THE_ANSWERS, *_PLACE)
    }
    return {
        name: Cast(path, TextField()) if name in as_text else path for name, path in paths.items()
    }


def sheet_columns(stored: Mapping[str, Sequence[Any]]) -> Columns:
    """From columns as `stored_at` selects them. An empty cell is None."""
    columns = {
        name: list(map(cache(_walls_cell), stored[field], stored["wall_mm"]))
        if name in WALLS
        else _mapped(partial(_cell, name), stored[field])
        for name, field in FIELD_OF.items()
    }
    columns["typology"] = [
        OTHER_TYPOLOGY if rows is None and structure == Structure.RC_FRAME else None
        for rows, structure in zip(stored["column_rows"], stored["structure"], strict=True)
    ]
    for name, field in zip(OF_THE_REGISTER, _PLACE, strict=True):
        pairs = zip(stored[field], columns[name], strict=True)
        columns[name] = [listed or typed for listed, typed in pairs]
    columns.update(
        {name: [None] * len(stored["overrides"]) for name in (*OVERRIDE_COLUMNS, *DOUBT_COLUMNS)}
    )
    for place, names in _filled(stored["none_seen"]):
        for name in names:
            columns[name][place] = columns[name][place] or "none"
    for place, overrides in _filled(stored["overrides"]):
        for name, cell in override_cells(overrides_of(overrides)).items():
            columns[name][place] = cell
    for place, unread in _filled(stored["unread"]):
        for name in unread.keys() & columns:
            columns[name][place] = unread[name]
    return columns


def _mapped(convert: Callable[[Any], Any], values: Sequence[Any]) -> list[Any]:
    return list(map(cache(convert), values))


def _filled(stored: Sequence[str]) -> Iterator[tuple[int, Any]]:
    return ((place, each) for place, each in enumerate(_mapped(orjson.loads, stored)) if each)


def _cell(name: str, stored: Any) -> Cell | None:
    kind = QUESTIONS[name].kind
    return cell_of(name, kind.restored(orjson.loads(stored) if kind.shape in _LISTS else stored))


def _walls_cell(codes: str, wall_mm: str) -> str | None:
    return format_walls(stored_walls(codes), tuple(orjson.loads(wall_mm))) or None
