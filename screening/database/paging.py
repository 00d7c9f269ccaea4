"""Paging by position, not offset: as quick on the last page as the first, and steady under edits."""

import base64
import json
from dataclasses import dataclass
from typing import Any, Generic, TypeVar

from django.core.exceptions import ValidationError
from django.db.models import Model, Q, QuerySet

M = TypeVar("M", bound=Model)


class BadCursor(ValueError):
    pass


@dataclass(frozen=True)
class Page(Generic[M]):
    rows: list[M]
    next: str | None
    previous: str | None


def ordered(rows: QuerySet[M], order: str) -> QuerySet[M]:
    return rows.order_by(order, "-pk" if order.startswith("-") else "pk")


def page_of(rows: QuerySet[M], order: str, size: int, cursor: str | None = None) -> Page[M]:
    """`order` names one field that is never null, with '-' for descending."""
    field = order.removeprefix("-")
    backward, descending = False, order.startswith("-")
    if cursor:
        backward, value, key = _decode(cursor, rows.model, field)
        descending ^= backward
        past = "lt" if descending else "gt"
        beyond = Q(**{f"{field}__{past}": value}) | Q(**{f"pk__{past}": key})
        rows = rows.filter(beyond, **{f"{field}__{past}e": value})
    found = list(ordered(rows, f"-{field}" if descending else field)[: size + 1])
    more, found = len(found) > size, found[:size]
    if backward:
        found.reverse()
    has_next, has_previous = (True, more) if backward else (more, bool(cursor))
    return Page(
        rows=found,
        next=_encode(False, found[-1], field) if found and has_next else None,
        previous=_encode(True, found[0], field) if found and has_previous else None,
    )


def _encode(backward: bool, row: Model, field: str) -> str:
    position = [backward, field, str(getattr(row, field)), str(row.pk)]
    return base64.urlsafe_b64encode(json.dumps(position).encode()).decode().rstrip("=")


def _decode(cursor: str, model: type[Model], field: str) -> tuple[bool, Any, Any]:
    try:
        backward, name, value, key = json.loads(base64.urlsafe_b64decode(cursor[:4000] + "=="))
        if name == field and b"\0" not in value.encode():
            column: Any = model._meta.get_field(field)
            return bool(backward), column.to_python(value), model._meta.pk.to_python(str(key))
    except (ValueError, TypeError, AttributeError, RecursionError, ValidationError):
        pass
    raise BadCursor(cursor)
