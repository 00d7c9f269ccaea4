"""The address of one record's page, for lists that link to many."""

from functools import cache
from uuid import UUID

from django.urls import reverse

_NO_ID = str(UUID(int=0))


def address_of(pk: UUID, route: str) -> str:
    """As `reverse`, which would take a twentieth of a list's time."""
    return _with_no_id(route).replace(_NO_ID, str(pk))


@cache
def _with_no_id(route: str) -> str:
    return reverse(route, args=[_NO_ID])
