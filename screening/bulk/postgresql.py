"""Writing columns to PostgreSQL."""

from collections.abc import Iterable, Sequence
from contextlib import ExitStack
from typing import Any, TypeVar

import orjson
from django.db import connection, models

from screening.bulk.columns import Columns, column_of, is_constant, table_of
from screening.database import array_from_json
from screening.read_ahead import database_at_work

T = TypeVar("T")
_COPY_ESCAPES = {"\\": r"\\", "\t": r"\t", "\n": r"\n", "\r": r"\r"}


def insert_all(tables: Iterable[tuple[type[models.Model], Columns]]) -> None:
    """Each table's rows are made ready while the server takes in those of the last."""
    with connection.wrap_database_errors, connection.cursor() as cursor, ExitStack() as copying:
        for model, columns in tables:
            statement = f"COPY {table_of(model)} ({', '.join(columns)}) FROM STDIN"
            text = _copy_text(columns)
            with database_at_work():
                copying.close()
                copying.enter_context(cursor.copy(statement)).write(text)
        with database_at_work():
            copying.close()


def insert(model: type[models.Model], columns: Columns, on_conflict: str) -> None:
    into = f"INSERT INTO {table_of(model)} ({', '.join(columns)})"
    _execute_from(f"{into} SELECT * FROM {{given}} {on_conflict}", model, columns)


def update(model: type[models.Model], columns: Columns) -> None:
    table, (*changed, key) = table_of(model), (f"{name} = given.{name}" for name in columns)
    statement = f"UPDATE {table} SET {', '.join(changed)} FROM {{given}} WHERE {table}.{key}"
    _execute_from(statement, model, columns)


def _execute_from(statement: str, model: type[models.Model], columns: Columns) -> None:
    """One statement for all the rows. It reads them as the table `{given}`."""
    types = {column_of(each): each.cast_db_type(connection) for each in model._meta.concrete_fields}
    # A cast to a limited length would cut text short, where the column itself refuses it.
    arrays = ", ".join(array_from_json(str(types[name]).partition("(")[0]) for name in columns)
    given = f"unnest({arrays}) AS given ({', '.join(columns)})"
    as_json = [orjson.dumps(_as_text(column, None)).decode() for column in columns.values()]
    with connection.cursor() as cursor, database_at_work():
        cursor.execute(statement.format(given=given), as_json)


def _copy_text(columns: Columns) -> str:
    """The driver's `write_row` would convert each value of a constant column afresh."""
    lines = map("\t".join, zip(*map(_copy_cells, columns.values()), strict=True))
    return "\n".join([*lines, ""])


def _copy_cells(values: Sequence[Any]) -> Sequence[str]:
    if len(values) > 1 and is_constant(values):
        return [*_copy_cells(values[:1])] * len(values)
    is_text = isinstance(next(filter(None, values), None), str)
    text = "".join(filter(None, values)) if is_text else ""
    for letter, escape in _COPY_ESCAPES.items():
        if letter in text:
            values = [each and each.replace(letter, escape) for each in values]
    return _as_text(values, "\\N")


def _as_text(values: Sequence[Any], null: T) -> list[str | T]:
    return [null if each is None else str(each) for each in values]
