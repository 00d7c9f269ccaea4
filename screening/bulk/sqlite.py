"""Writing columns to SQLite."""

from collections.abc import Iterable
from itertools import chain

from django.db import connection, models

from screening.batches import batched
from screening.bulk.columns import Columns, is_constant, table_of

_BOUND_AT_ONCE = 8000
_EMPTY = ("", "[]", "{}")


def insert_all(tables: Iterable[tuple[type[models.Model], Columns]]) -> None:
    for model, columns in tables:
        insert(model, columns)


def insert(model: type[models.Model], columns: Columns, on_conflict: str = "") -> None:
    # Most of a survey's columns are empty in every row, and need no binding.
    empty = {
        name: f"'{each[0]}'"
        for name, each in columns.items()
        if each[0] in _EMPTY and is_constant(each)
    }
    row = f"({', '.join(empty.get(name, '%s') for name in columns)})"
    into = f"INSERT INTO {table_of(model)} ({', '.join(columns)}) VALUES"
    bound = [each for name, each in columns.items() if name not in empty]
    rows = list(zip(*bound, strict=True))
    # A long statement is quicker, but repays its compiling only if it runs more than once.
    at_once = min(_BOUND_AT_ONCE, connection.features.max_query_params or 0) // len(bound)
    joined = len(rows) - len(rows) % at_once if len(rows) >= 2 * at_once else 0
    with connection.cursor() as cursor:
        if values := [[*chain.from_iterable(some)] for some in batched(rows[:joined], at_once)]:
            cursor.executemany(f"{into} {', '.join([row] * at_once)} {on_conflict}", values)
        cursor.executemany(f"{into} {row} {on_conflict}", rows[joined:])


def update(model: type[models.Model], columns: Columns) -> None:
    *changed, key = (f"{name} = %s" for name in columns)
    statement = f"UPDATE {table_of(model)} SET {', '.join(changed)} WHERE {key}"
    with connection.cursor() as cursor:
        cursor.executemany(statement, list(zip(*columns.values(), strict=True)))
