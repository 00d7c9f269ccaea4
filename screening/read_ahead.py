"""Work that needs no database, done in the moments when PostgreSQL keeps long work waiting."""

import time
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from functools import partial
from itertools import islice
from typing import Any, Generic, NoReturn, TypeVar

from django.db import connection

T = TypeVar("T")
_AT_A_TIME = 8  # about 2 ms of a sheet's rows, for which the server's answer may lie unread
_NAP_SECONDS = 0.001


class ReadAhead(Generic[T]):
    """Each item is read, and then passed to `prepare`, before `take` gives it.

    A thread would do the same, but it would also slow the work that holds the write lock.
    """

    def __init__(self, items: Iterable[T], prepare: Callable[[list[T]], None]) -> None:
        self.ready = deque[T]()
        self._unread, self._prepare = iter(items), prepare
        self._failure: Exception | None = None

    def take(self, most: int) -> list[T]:
        if self._failure:
            raise self._failure
        self._read(most - len(self.ready))
        return [self.ready.popleft() for _ in range(min(most, len(self.ready)))]

    @contextmanager
    def during_waits(self, most: int) -> Iterator[None]:
        """Reads until `most` are ready. SQLite works in this process, so it has no such waits."""
        if connection.vendor != "postgresql":
            yield
            return
        connection.ensure_connection()
        driver = connection.connection
        driver.wait = partial(_wait_working, driver.wait, partial(self._step, most))
        try:
            yield
        finally:
            del driver.wait

    def _step(self, most: int) -> bool:
        """A failure is kept for `take`: raised here, it would break off another's statement."""
        if self._failure or len(self.ready) >= most:
            return False
        try:
            with connection.execute_wrapper(_refuse):
                return self._read(_AT_A_TIME)
        except Exception as failure:
            self._failure = failure
            return False

    def _read(self, number: int) -> bool:
        if items := list(islice(self._unread, max(number, 0))):
            self._prepare(items)
            self.ready += items
        return bool(items)


def _refuse(*_: object) -> NoReturn:
    raise RuntimeError("Reading ahead may not use the database, which is in mid-statement.")


def _wait_working(wait: Callable[..., Any], step: Callable[[], bool], exchange: Any) -> Any:
    return wait(_Exchange(exchange, step), interval=0)


class _Exchange:
    """Stands for psycopg's generator of one exchange, which is sent 0 while the server is busy."""

    def __init__(self, generator: Any, step: Callable[[], bool]) -> None:
        self._generator, self._step = generator, step

    def __next__(self) -> Any:
        return next(self._generator)

    def send(self, ready: int) -> Any:
        if not (ready or self._step()):
            time.sleep(_NAP_SECONDS)
        return self._generator.send(ready)
