"""A request waits only briefly for a lock, so that waiting requests never take every thread."""

import sqlite3
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial
from typing import Any

from django.conf import settings
from django.db import OperationalError, connection
from django.http import HttpRequest, HttpResponse
from psycopg.errors import LockNotAvailable

from quakescreen.logs import View

_JAMMED_WAIT_SECONDS = 0.05
_SQLITE_WRITES = ("BEGIN IMMEDIATE", "INSERT", "UPDATE", "DELETE")
# Statements that last waited in vain. Until one succeeds, a full wait would only hold a thread.
_jammed: set[str] = set()


class Busy(Exception):
    """No DatabaseError, because Django's session store takes any of those for a lost session."""


def brief_waits(get_response: View) -> View:
    def middleware(request: HttpRequest) -> HttpResponse:
        with connection.execute_wrapper(partial(wait_briefly, set())):
            return get_response(request)

    return middleware


def wait_briefly(won: set[str], execute: Callable[..., Any], sql: str, *rest: Any) -> Any:
    """`won` holds the locks that this request has had. Work done in steps is not dropped midway."""
    if connection.vendor == "sqlite":
        takes_lock = not connection.connection.in_transaction and sql.startswith(_SQLITE_WRITES)
        limited = _sqlite_wait
    else:
        takes_lock = " FOR UPDATE" in sql or " FOR NO KEY UPDATE" in sql
        limited = _postgresql_wait
    if not takes_lock or sql in won:
        return execute(sql, *rest)
    try:
        with limited(_JAMMED_WAIT_SECONDS if sql in _jammed else settings.LOCK_WAIT_SECONDS):
            result = execute(sql, *rest)
    except OperationalError as error:
        if not _gave_up_waiting(error.__cause__):
            raise
        _jammed.add(sql)
        raise Busy from error
    _jammed.discard(sql)
    won.add(sql)
    return result


@contextmanager
def _sqlite_wait(seconds: float) -> Iterator[None]:
    (usual_ms,) = connection.connection.execute("PRAGMA busy_timeout").fetchone()
    connection.connection.execute(f"PRAGMA busy_timeout={_milliseconds(seconds)}")
    try:
        yield
    finally:
        connection.connection.execute(f"PRAGMA busy_timeout={usual_ms}")


@contextmanager
def _postgresql_wait(seconds: float) -> Iterator[None]:
    """LOCAL, because behind a pooler the session is someone else's after this transaction."""
    with connection.wrap_database_errors:
        connection.connection.execute(f"SET LOCAL lock_timeout = {_milliseconds(seconds)}")
        yield
        connection.connection.execute("SET LOCAL lock_timeout TO DEFAULT")


def _milliseconds(seconds: float) -> int:
    return max(1, round(1000 * seconds))  # to PostgreSQL, 0 means for ever


def _gave_up_waiting(cause: BaseException | None) -> bool:
    if isinstance(cause, sqlite3.Error):
        return cause.sqlite_errorname.startswith("SQLITE_BUSY")
    return isinstance(cause, LockNotAvailable)
