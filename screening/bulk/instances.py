"""Making and linking model instances by the thousand."""

from collections.abc import Callable, Mapping
from functools import cache
from sys import intern
from typing import Any, TypeVar

from django.db import DEFAULT_DB_ALIAS, models
from django.db.models.base import ModelState

M = TypeVar("M", bound=models.Model)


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
    own_key, other_key = _keys(type(row), name)
    row.__dict__[own_key] = other.__dict__[other_key]
    row._state.fields_cache[name] = other


@cache
def _keys(model: Any, name: str) -> tuple[str, str]:
    field = model._meta.get_field(name)
    return intern(field.attname), intern(field.target_field.attname)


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
    # Python finds an attribute by the identity of its name, and else compares the letters.
    return {intern(name): value for name, value in fixed.items()} | {"_state": None}, made
