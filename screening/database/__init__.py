"""What QuakeScreen asks of its database beyond Django's defaults. These are its parts for models."""

import random
import time
from collections.abc import Iterable
from typing import Any
from uuid import UUID

from django.db import models


class Permanent(models.Model):
    """A row that is never changed or removed. A trigger holds even raw SQL to that."""

    class Meta:
        abstract = True


class WholeJSON(models.JSONField):
    """For a large value that is nearly always read whole. PostgreSQL keeps it as it was written.

    A released migration imports it from this module.
    """

    def db_type(self, connection: Any) -> str | None:
        return "json" if connection.vendor == "postgresql" else super().db_type(connection)

    def select_format(self, compiler: Any, sql: str, params: Any) -> Any:
        """Or the driver would parse it."""
        return f"({sql})::text" if compiler.connection.vendor == "postgresql" else sql, params


def codes(members: Iterable[str]) -> list[tuple[str, str]]:
    """A field's choices, with no words: rewording a label then needs no migration."""
    return [(str(member), str(member)) for member in members]


def uuid7() -> UUID:
    """As Python 3.14's (RFC 9562). These rise with time, so ties in a list keep a sheet's order."""
    milliseconds, nanoseconds = divmod(time.time_ns(), 1_000_000)
    moment = milliseconds << 16 | 7 << 12 | nanoseconds * 4096 // 1_000_000
    return UUID(int=moment << 64 | 2 << 62 | random.getrandbits(62))
