"""Many rows at once. The ORM spends far longer on each value than the database does."""

import json
from collections.abc import Callable, Mapping, Sequence
from contextlib import ExitStack
from functools import cache
from itertools import chain
from operator import itemgetter
from types import NoneType
from typing import Any, TypeVar
from uuid import UUID

import orjson
from django.db import DEFAULT_DB_ALIAS, connection, connections, models
from django.db.models.base import ModelState

from screening.batches import batched
from screening.database import array_from_json
from screening.read_ahead import database_at_work

T = TypeVar("T")
M = TypeVar("M", bound=models.Model)
Field = models.Field[Any, Any]
_FETCHED_AT_ONCE, _BOUND_AT_ONCE = 2000, 8000
_EMPTY = ("", "[]", "{}")
_COPY_ESCAPES = {"\\": r"\\", "\t": r"\t", "\n": r"\n", "\r": r"\r"}
_TAKEN_AS_THEY_ARE: dict[type[Field], set[type]] = {
    models.CharField: {str, NoneType},
    models.TextField: {str, NoneType},
    models.IntegerField: {int, NoneType},
    models.FloatField: {float, int, NoneType},
    models.BooleanField: {bool, NoneType},
}


def built(model: type[M], *given: Mapping[str, Any], **values: Any) -> M:
    """As `model(**values)`, but a relation is given by its ID, or afterwards by `link`.

    Many values are quicker to give as a mapping than as keywords.
    """
    fixed, made = _defaults(model)
    row, state, fields = model.__new__(model), ModelState(), fixed.copy()
    state.db, state.fields_cache = DEFAULT_DB_ALIAS, {}
    for each in (*given, values):
        fields.update(each)
    for name, make in made.items():
        if fields[name] is None:
            fields[name] = make()
    fields["_state"], row.__dict__ = state, fields
    return row


def link(row: models.Model, name: str, other: models.Model) -> None:
    """As `setattr`, with no link back: rows in a circle are slow to free."""
    row.__dict__[f"{name}_id"] = other.__dict__[other._meta.pk.attname]
    row._state.fields_cache[name] = other


def drop_links_back(row: models.Model) -> None:
    """Those that `select_related` makes along a one-to-one relation."""
    for other in filter(None, row._state.fields_cache.values()):
        cached = other._state.fields_cache
        for name in [name for name, each in cached.items() if each is row]:
            del cached[name]


@cache
def _defaults(model: type[models.Model]) -> tuple[dict[str, Any], dict[str, Callable[[], Any]]]:
    fields = model._meta.concrete_fields
    made = {
        each.attname: each.default
        for each in fields
        if each.has_default() and callable(each.default) and each.default is not list
    }
    fixed = {each.attname: None if each.attname in made else each.get_default() for each in fields}
    fixed |= {each.attname: () for each in fields if each.default is list}  # safe to share
    return fixed | {"_state": None}, made


def insert(model: type[models.Model], rows: Sequence[Any]) -> None:
    """A row is a whole instance, or a dict of its fields. An automatic ID is not read back."""
    insert_all({model: rows})


def insert_all(tables: Mapping[type[models.Model], Sequence[Any]]) -> None:
    """In order. Each table's rows are made ready while PostgreSQL takes in those of the last."""
    with connection.wrap_database_errors, connection.cursor() as cursor, ExitStack() as copying:
        for model, rows in tables.items():
            if not rows:
                continue
            meta = model._meta
            fields = [each for each in meta.concrete_fields if each is not meta.auto_field]
            columns = _filled(_columns(fields, rows))
            if connection.vendor == "sqlite":
                _insert_each(model, columns)
            else:
                text = _copy_text(columns)
                statement = f"COPY {_table(model)} ({', '.join(columns)}) FROM STDIN"
                with database_at_work():
                    copying.close()
                    copying.enter_context(cursor.copy(statement)).write(text)
            _mark_stored(rows)
        with database_at_work():
            copying.close()


def upsert(model: type[models.Model], rows: Sequence[Any]) -> None:
    insert(model, [row for row in rows if row.pk is None])
    if keyed := [*{row.pk: row for row in rows if row.pk is not None}.values()]:
        key, columns = _column(model._meta.pk), _columns(model._meta.concrete_fields, keyed)
        others = ", ".join(f"{name} = excluded.{name}" for name in columns if name != key)
        columns = _filled(columns)
        on_conflict = f"ON CONFLICT ({key}) DO UPDATE SET {others}"
        if connection.vendor == "sqlite":
            _insert_each(model, columns, on_conflict)
        else:
            into = f"INSERT INTO {_table(model)} ({', '.join(columns)})"
            _execute_from(f"{into} SELECT * FROM {{given}} {on_conflict}", model, columns)
        _mark_stored(keyed)


def update(model: type[models.Model], rows: Sequence[Any], names: Sequence[str]) -> None:
    """A row need only have these fields and the primary key."""
    if not rows:
        return
    fields: list[Any] = [*map(model._meta.get_field, names), model._meta.pk]
    table, columns = _table(model), _columns(fields, rows)
    if connection.vendor == "sqlite":
        *changed, key = (f"{name} = %s" for name in columns)
        _execute(f"UPDATE {table} SET {', '.join(changed)} WHERE {key}", columns)
    else:
        *changed, key = (f"{name} = given.{name}" for name in columns)
        statement = f"UPDATE {table} SET {', '.join(changed)} FROM {{given}} WHERE {table}.{key}"
        _execute_from(statement, model, columns)


def raw_rows(rows: "models.QuerySet[Any, Any]") -> list[tuple[Any, ...]]:
    """A `values_list` as the database sends it: JSON is text, and so on SQLite is a UUID."""
    chunks: Any = rows.query.get_compiler(DEFAULT_DB_ALIAS).execute_sql(chunk_size=_FETCHED_AT_ONCE)
    return list(chain.from_iterable(chunks))


def raw_id(pk: UUID) -> UUID | str:
    """As `raw_rows` gives it."""
    return pk.hex if connections[DEFAULT_DB_ALIAS].vendor == "sqlite" else pk


def _mark_stored(rows: Sequence[Any]) -> None:
    for row in () if isinstance(rows[0], dict) else rows:
        row._state.adding = False


def _table(model: type[models.Model]) -> str:
    return connection.ops.quote_name(model._meta.db_table)


@cache
def _column(field: Field) -> str:
    return connection.ops.quote_name(str(field.column))


def _insert_each(
    model: type[models.Model], columns: dict[str, Sequence[Any]], on_conflict: str = ""
) -> None:
    """On SQLite. Most of a survey's columns are empty in every row, and need no binding."""
    empty = {
        name: f"'{each[0]}'"
        for name, each in columns.items()
        if each[0] in _EMPTY and _is_constant(each)
    }
    row = f"({', '.join(empty.get(name, '%s') for name in columns)})"
    into = f"INSERT INTO {_table(model)} ({', '.join(columns)}) VALUES"
    bound = [each for name, each in columns.items() if name not in empty]
    rows = list(zip(*bound, strict=True))
    # One long statement is quicker than many, and needs no Python meanwhile.
    at_once = min(_BOUND_AT_ONCE, connection.features.max_query_params or 0) // len(bound)
    joined = len(rows) - len(rows) % at_once
    with connection.cursor() as cursor:
        if values := [[*chain.from_iterable(some)] for some in batched(rows[:joined], at_once)]:
            with database_at_work():
                cursor.executemany(f"{into} {', '.join([row] * at_once)} {on_conflict}", values)
        cursor.executemany(f"{into} {row} {on_conflict}", rows[joined:])


def _execute(statement: str, columns: dict[str, Sequence[Any]]) -> None:
    with connection.cursor() as cursor:
        cursor.executemany(statement, list(zip(*columns.values(), strict=True)))


def _execute_from(
    statement: str, model: type[models.Model], columns: dict[str, Sequence[Any]]
) -> None:
    """On PostgreSQL, one statement for all the rows. It reads them as the table `{given}`."""
    types = {_column(each): each.cast_db_type(connection) for each in model._meta.concrete_fields}
    # A cast to a limited length would cut text short, where the column itself refuses it.
    arrays = ", ".join(array_from_json(str(types[name]).partition("(")[0]) for name in columns)
    given = f"unnest({arrays}) AS given ({', '.join(columns)})"
    as_json = [orjson.dumps(_as_text(column, None)).decode() for column in columns.values()]
    with connection.cursor() as cursor, database_at_work():
        cursor.execute(statement.format(given=given), as_json)


def _copy_text(columns: dict[str, Sequence[Any]]) -> str:
    """The driver's `write_row` would convert each value of a constant column afresh."""
    lines = map("\t".join, zip(*map(_copy_cells, columns.values()), strict=True))
    return "\n".join([*lines, ""])


def _copy_cells(values: Sequence[Any]) -> Sequence[str]:
    if len(values) > 1 and _is_constant(values):
        return [*_copy_cells(values[:1])] * len(values)
    text = "".join(filter(None, values)) if isinstance(next(filter(None, values), 0), str) else ""
    for letter, escape in _COPY_ESCAPES.items():
        if letter in text:
            values = [each and each.replace(letter, escape) for each in values]
    return _as_text(values, "\\N")


def _as_text(values: Sequence[Any], null: T) -> list[str | T]:
    return [null if each is None else str(each) for each in values]


def _filled(columns: dict[str, Sequence[Any]]) -> dict[str, Sequence[Any]]:
    """A column that is left out is null, and costs nothing."""
    return {
        name: each
        for name, each in columns.items()
        if each[0] is not None or not _is_constant(each)
    }


def _columns(fields: Sequence[Field], rows: Sequence[Any]) -> dict[str, Sequence[Any]]:
    dicts = rows if isinstance(rows[0], dict) else map(vars, rows)
    by_field = zip(*map(itemgetter(*(each.attname for each in fields)), dicts), strict=True)
    return {
        _column(field): _prepared(field, values)
        for field, values in zip(fields, by_field, strict=True)
    }


def _prepared(field: Field, values: Sequence[Any]) -> Sequence[Any]:
    if len(values) > 1 and _is_constant(values):
        return [*_prepared(field, values[:1])] * len(values)
    if isinstance(field, models.JSONField):
        # Like buildings share one result, and most lists of answers are the one empty tuple.
        keys = list(map(id, values))
        distinct = dict(zip(keys, values, strict=True))
        written = {key: _as_json(each) for key, each in distinct.items()}
        return list(map(written.__getitem__, keys))
    types = set(map(type, values))
    if types == {bool} and connection.vendor == "sqlite":
        return list(map(int, values))  # its driver takes five times as long over a bool
    if types <= _plain_types(field):
        return values
    if types == {UUID}:
        return [each.int.to_bytes(16).hex() for each in values]
    database = connections[DEFAULT_DB_ALIAS]
    prepared = {each: field.get_db_prep_save(each, database) for each in set(values)}
    return list(map(prepared.__getitem__, values))


def _is_constant(values: Sequence[Any]) -> bool:
    """As most columns are: few surveys answer every question."""
    return bool(values[0] == values[-1] and values.count(values[0]) == len(values))


@cache
def _plain_types(field: Field) -> set[type]:
    return next(
        (each for kind, each in _TAKEN_AS_THEY_ARE.items() if isinstance(field, kind)), set()
    )


def _as_json(value: Any) -> str | None:
    return None if value is None else orjson.dumps(value, _plain, orjson.OPT_NON_STR_KEYS).decode()


def _plain(value: Any) -> Any:
    """Such as a named tuple or one of NumPy's floats, which only the standard encoder knows."""
    return json.loads(json.dumps(value))
