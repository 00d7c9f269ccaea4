"""Every change to the register happens inside `register_write_lock`."""

import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from datetime import datetime, timedelta

from django.db import connection, transaction
from django.db.models.functions import Coalesce
from django.utils import timezone

from screening.register.models import Clock

TURN_SECONDS = 0.15
# Longer turns do the same work in half the time, but someone would have to wait for one.
TURN_SECONDS_ALONE, _ALONE_AFTER = 1.0, timedelta(minutes=1)
FIRST_CHUNK, LEAST_CHUNK, MOST_CHUNK = 100, 25, 4000
# SQLite keeps no queue. Whoever waits tries again after under half the time that they have
# waited so far, and at least every tenth of a second.
_GAP_SHARE, _LONGEST_GAP_SECONDS = 0.5, 0.11
_MOST_GAPS = 5
_afterwards: ContextVar[list[Callable[[], None]]] = ContextVar("afterwards")
NEWEST_FIRST = Coalesce("stamp", "created_at").desc()
"""For rows that keep their stamp. In earlier releases the date was the stamp."""


@contextmanager
def register_write_lock() -> Iterator[datetime]:
    """One writer at a time, and the stamp for its changes.

    Stamps rise in the order of commits, even if the machine's clock steps back. That is why
    `changed_since` misses nothing, and why a retry cannot race with the attempt it repeats.
    A stamp is therefore no date: after one write under a fast clock, stamps stay ahead.
    """
    with _stamps() as (_, now):
        yield now


@contextmanager
def _stamps() -> Iterator[tuple[datetime, datetime]]:
    """The last writer's, and ours."""
    own: list[Callable[[], None]] = []
    token = _afterwards.set(_afterwards.get(own))
    try:
        with transaction.atomic():
            last = Clock.objects.select_for_update().get().last_change
            now = max(timezone.now(), last + timedelta(microseconds=1))
            Clock.objects.update(last_change=now)
            yield last, now
    finally:
        _afterwards.reset(token)
    for work in own:
        work()


def after_the_lock(work: Callable[[], None]) -> None:
    """For long work that a write makes necessary. It runs once the outermost lock is released."""
    _afterwards.get().append(work)


def last_change() -> datetime:
    return Clock.objects.get().last_change


class Turns:
    """Long work takes the lock for one chunk at a time, and lets everyone else go in between."""

    def __init__(self) -> None:
        self.size = FIRST_CHUNK
        """As many as should fit in the next turn."""
        self._stamp: datetime | None = None
        self._others_last_wrote: datetime | None = None
        self._is_alone, self._held, self._ended = True, 0.0, 0.0

    @contextmanager
    def lock(self) -> Iterator[datetime]:
        # PostgreSQL keeps a queue, so the first to come needs no gap.
        needs_gap = connection.vendor == "sqlite" or not self._is_alone
        if self._stamp and needs_gap and not connection.in_atomic_block:
            self._give_way()
        with _stamps() as (last, now):
            began = time.monotonic()
            yield now
            now = last_change()  # the work may have taken the lock again
        if self._stamp and last != self._stamp:
            self._others_last_wrote = last
        self._is_alone = not self._others_last_wrote or now - self._others_last_wrote > _ALONE_AFTER
        seconds = TURN_SECONDS_ALONE if self._is_alone else TURN_SECONDS
        self._stamp, self._ended = now, time.monotonic()
        self._held = self._ended - began
        fitting = self.size * seconds / max(self._held, seconds / 2)
        self.size = max(LEAST_CHUNK, min(MOST_CHUNK, round(fitting)))

    def _give_way(self) -> None:
        """For as long as others keep writing, within a limit. Work done meanwhile counts as waiting."""
        gap, seen = min(_GAP_SHARE * self._held, _LONGEST_GAP_SECONDS), self._stamp
        for gaps in range(1, _MOST_GAPS + 1):
            time.sleep(max(0, self._ended + gaps * gap - time.monotonic()))
            if seen == (seen := last_change()):
                return
