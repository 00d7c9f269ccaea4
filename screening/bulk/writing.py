"""Writing rows. Each is a whole instance, or a dict of its fields."""

from collections.abc import Mapping, Sequence
from typing import Any

from django.db import connection, models

from screening.bulk import postgresql, sqlite
from screening.bulk.columns import Columns, column_of, columns_of, without_nulls

Tables = Mapping[type[models.Model], Sequence[Any]]
_database = sqlite if connection.vendor == "sqlite" else postgresql


def insert(model: type[models.Model], rows: Sequence[Any]) -> None:
    """An automatic ID is not read back."""
    insert_all({model: rows})


def insert_all(tables: Tables) -> None:
    """In order."""
    if filled := [(model, rows) for model, rows in tables.items() if rows]:
        _database.insert_all((model, _new_columns(model, rows)) for model, rows in filled)
    for _, rows in filled:
        _mark_stored(rows)


def upsert(model: type[models.Model], rows: Sequence[Any]) -> None:
    insert(model, [row for row in rows if row.pk is None])
    if keyed := [*{row.pk: row for row in rows if row.pk is not None}.values()]:
        key, columns = column_of(model._meta.pk), columns_of(model._meta.concrete_fields, keyed)
        others = ", ".join(f"{name} = excluded.{name}" for name in columns if name != key)
        on_conflict = f"ON CONFLICT ({key}) DO UPDATE SET {others}"
        _database.insert(model, without_nulls(columns), on_conflict)
        _mark_stored(keyed)


def update(model: type[models.Model], rows: Sequence[Any], names: Sequence[str]) -> None:
    """A row need only have these fields and the primary key."""
    if rows:
        fields: list[Any] = [*map(model._meta.get_field, names), model._meta.pk]
        _database.update(model, columns_of(fields, rows))


def _new_columns(model: type[models.Model], rows: Sequence[Any]) -> Columns:
    fields = [each for each in model._meta.concrete_fields if each is not model._meta.auto_field]
    return without_nulls(columns_of(fields, rows))


def _mark_stored(rows: Sequence[Any]) -> None:
    for row in () if isinstance(rows[0], dict) else rows:
        row._state.adding = False
