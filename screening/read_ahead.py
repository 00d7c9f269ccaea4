"""Work that needs no database, done in the moments when the database works alone."""

import threading
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from contextlib import closing, contextmanager
from contextvars import ContextVar
from functools import partial
from itertools import islice
from typing import Generic, NoReturn, TypeVar

from django.db import connection

T = TypeVar("T")
_AT_A_TIME = 8  # about 2 ms of a sheet's rows, for which the database's answer may lie unread
_PAUSE_SECONDS = 0.00001  # between steps, which lets the driver back into Python
_next_step = ContextVar[Callable[[], bool] | None]("next_step", default=None)


class ReadAhead(Generic[T]):
    """Each item is read, and then passed to `prepare`, before `take` gives it."""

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
        """Inside it, each `database_at_work` reads on until `most` are ready."""
        token = _next_step.set(partial(self._step, most))
        try:
            yield
        finally:
            _next_step.reset(token)

    def _step(self, most: int) -> bool:
        try:
            return not self._failure and len(self.ready) < most and self._read(_AT_A_TIME)
        except Exception as failure:
            self._failure = failure
            return False

    def _read(self, number: int) -> bool:
        if items := list(islice(self._unread, max(number, 0))):
            self._prepare(items)
            self.ready += items
        return bool(items)


@contextmanager
def database_at_work() -> Iterator[None]:
    """Wrap it round a long call to the driver, and nothing else.

    Reading ahead runs only then, so it shares no data with running code, and never slows the
    Python that holds the write lock.
    """
    if not (step := _next_step.get()):
        yield
        return
    done = threading.Event()

    def work() -> None:
        with closing(connection), connection.execute_wrapper(_refuse):
            while not done.wait(_PAUSE_SECONDS) and step():
                pass

    helper = threading.Thread(target=work, name="read-ahead")
    helper.start()
    try:
        yield
    finally:
        done.set()
        helper.join()


def _refuse(*_: object) -> NoReturn:
    raise RuntimeError("Reading ahead may make no query: it would not see this transaction.")
