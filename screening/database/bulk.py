"""Writing many rows of one model. `bulk_create` spends most of an import preparing each value."""

from collections.abc import Sequence
from functools import cache, partial
from operator import attrgetter
from typing import Any

import orjson
from django.db import DEFAULT_DB_ALIAS, connections, models

_JSON_OPTIONS = orjson.OPT_NON_STR_KEYS | orjson.OPT_SERIALIZE_NUMPY
_TAKEN_AS_THEY_ARE = (
    *(models.CharField, models.TextField),
    *(models.IntegerField, models.FloatField, models.BooleanField),
)


def insert_all(rows: Sequence[models.Model]) -> None:
    """Each row must have its primary key."""
    _write(rows, replacing=False)


def save_all(rows: Sequence[models.Model]) -> None:
    """As `insert_all`, but a row whose key is stored already replaces the stored one."""
    _write(rows, replacing=True)


def insert_selected(
    model: type[models.Model], source: models.QuerySet[Any], /, **columns: Any
) -> None:
    """One new row for each of `source`, copied inside the database. A column is a path or an expression."""
    database = connections[DEFAULT_DB_ALIAS]
    names = ", ".join(map(database.ops.quote_name, columns))
    select, values = source.values_list(*columns.values()).query.sql_with_params()
    with database.cursor() as cursor:
        cursor.execute(f"INSERT INTO {model._meta.db_table} ({names}) {select}", values)


def _write(rows: Sequence[models.Model], *, replacing: bool) -> None:
    if not rows:
        return
    meta, database = rows[0]._meta, connections[DEFAULT_DB_ALIAS]
    quote = database.ops.quote_name
    columns = {quote(str(each.column)): _values(each, rows) for each in meta.concrete_fields}
    # Most of a survey's columns are null in every row, and nulls are slow to send.
    given = {name: each for name, each in columns.items() if each.count(None) < len(rows)}
    target, values = (
        f"{quote(meta.db_table)} ({', '.join(given)})",
        zip(*given.values(), strict=True),
    )
    statement = f"INSERT INTO {target} VALUES ({', '.join(['%s'] * len(given))})"
    if replacing:
        key = quote(str(meta.pk.column))
        changes = ", ".join(f"{name} = excluded.{name}" for name in columns if name != key)
        statement += f" ON CONFLICT ({key}) DO UPDATE SET {changes}"
    with database.cursor() as cursor:
        if replacing or database.vendor == "sqlite":
            cursor.executemany(statement, list(values))
        else:
            with database.wrap_database_errors, cursor.copy(f"COPY {target} FROM STDIN") as copy:
                for each in values:
                    copy.write_row(each)
    for row in rows:
        row._state.adding = False


def _values(field: "models.Field[Any, Any]", rows: Sequence[models.Model]) -> list[Any]:
    values = map(attrgetter(field.attname), rows)
    if isinstance(field, _TAKEN_AS_THEY_ARE):
        return list(values)
    if isinstance(field, models.JSONField):
        return list(map(_as_json, values))
    prepare = partial(field.get_db_prep_save, connection=connections[DEFAULT_DB_ALIAS])
    return list(map(cache(prepare), values))


def _as_json(value: Any) -> str | None:
    return None if value is None else orjson.dumps(value, list, _JSON_OPTIONS).decode()
