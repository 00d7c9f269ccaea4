"""Calling a service that may stop answering."""

import threading
from collections.abc import Iterator
from contextlib import contextmanager


class CircuitBreaker:
    """Once a service is down, one thread at a time tries it. The rest fail at once.

    A time limit alone is not enough: callers who each wait it out would take every thread.
    """

    def __init__(self, name: str, outages: tuple[type[Exception], ...]) -> None:
        self._name, self._outages = name, outages
        self._is_down, self._retrying = False, threading.Lock()

    @contextmanager
    def call(self) -> Iterator[None]:
        is_retry = self._is_down
        if is_retry and not self._retrying.acquire(blocking=False):
            raise OSError(f"{self._name} has not come back")
        try:
            yield
            self._is_down = False
        except Exception as error:
            self._is_down = isinstance(error, self._outages)
            raise
        finally:
            if is_retry:
                self._retrying.release()
