"""Rows as the database sends them."""

from collections.abc import Iterable, Iterator
from concurrent.futures import ThreadPoolExecutor
from itertools import chain
from typing import Any, TypeVar
from uuid import UUID

from django.db import DEFAULT_DB_ALIAS, connection, connections, models

T = TypeVar("T")
_FETCHED_AT_ONCE = 2000


def raw_rows(rows: "models.QuerySet[Any, Any]") -> list[tuple[Any, ...]]:
    """A `values_list` as the database sends it: JSON is text, and so on SQLite is a UUID."""
    chunks: Any = rows.query.get_compiler(DEFAULT_DB_ALIAS).execute_sql(chunk_size=_FETCHED_AT_ONCE)
    return list(chain.from_iterable(chunks))


def raw_rows_in_turn(
    queries: Iterable[tuple[T, "models.QuerySet[Any, Any]"]],
) -> Iterator[tuple[T, list[tuple[Any, ...]]]]:
    """Each label with its `raw_rows`. PostgreSQL runs one query while the last one's rows are used."""
    if connection.vendor == "sqlite":
        yield from ((label, raw_rows(rows)) for label, rows in queries)
        return
    fetched: list[tuple[T, list[tuple[Any, ...]]]] = []
    with ThreadPoolExecutor(1) as helper:
        for label, rows in queries:
            connection.ensure_connection()
            statement, values = rows.query.sql_with_params()
            running = helper.submit(connection.connection.execute, statement, values)
            yield from fetched
            with connection.wrap_database_errors, running.result() as cursor:
                fetched = [(label, cursor.fetchall())]
    yield from fetched


def raw_id(pk: UUID) -> UUID | str:
    """As `raw_rows` gives it."""
    return pk.hex if connections[DEFAULT_DB_ALIAS].vendor == "sqlite" else pk
