"""From rows to columns of values that the database takes."""

import json
from collections.abc import Sequence
from functools import cache
from operator import itemgetter
from types import NoneType
from typing import Any
from uuid import UUID

import orjson
from django.db import DEFAULT_DB_ALIAS, connection, connections, models

Field = models.Field[Any, Any]
Columns = dict[str, Sequence[Any]]
"""By their quoted names."""
_TAKEN_AS_THEY_ARE: dict[type[Field], set[type]] = {
    models.CharField: {str, NoneType},
    models.TextField: {str, NoneType},
    models.IntegerField: {int, NoneType},
    models.FloatField: {float, int, NoneType},
    models.BooleanField: {bool, NoneType},
}


def table_of(model: type[models.Model]) -> str:
    return connection.ops.quote_name(model._meta.db_table)


@cache
def column_of(field: Field) -> str:
    return connection.ops.quote_name(str(field.column))


def without_nulls(columns: Columns) -> Columns:
    """A column that is left out is null, and costs nothing."""
    return {
        name: each for name, each in columns.items() if each[0] is not None or not is_constant(each)
    }


def columns_of(fields: Sequence[Field], rows: Sequence[Any]) -> Columns:
    dicts = rows if isinstance(rows[0], dict) else map(vars, rows)
    by_field = zip(*map(itemgetter(*(each.attname for each in fields)), dicts), strict=True)
    return {
        column_of(field): _prepared(field, values)
        for field, values in zip(fields, by_field, strict=True)
    }


def _prepared(field: Field, values: Sequence[Any]) -> Sequence[Any]:
    if len(values) > 1 and is_constant(values):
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


def is_constant(values: Sequence[Any]) -> bool:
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
