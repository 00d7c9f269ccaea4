import gc
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from itertools import islice
from typing import TypeVar

T = TypeVar("T")


def batched(rows: Iterable[T], size: int) -> Iterator[list[T]]:
    """As `itertools.batched`, which Python 3.11 lacks."""
    remaining = iter(rows)
    while batch := list(islice(remaining, size)):
        yield batch


@contextmanager
def collector_paused() -> Iterator[None]:
    """For work that makes many objects and then drops them all.

    Searching them meanwhile takes a third of its time, and holds up every other thread.
    """
    gc.disable()
    try:
        yield
    finally:
        gc.enable()
