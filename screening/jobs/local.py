"""Workers for an installation with no Redis: they read the queue straight from the database."""

import logging
import threading
import time

from django.db import DatabaseError, InterfaceError, connection

from screening.core.child_processes import keep_running
from screening.jobs.dispatch import dispatch
from screening.jobs.models import lease, queued
from screening.jobs.running import run_job, show_alive

_log = logging.getLogger(__name__)
_IDLE_SECONDS = 0.5


def run_next(*, quick_only: bool = False) -> bool:
    dispatch()
    for in_background in (False,) if quick_only else (False, True):
        for pk in queued(in_background=in_background).values_list("pk", flat=True)[:4]:
            if run_job(pk):
                return True
    return False


def work(stop: threading.Event, *, quick_only: bool) -> None:
    next_beat = 0.0
    while not stop.is_set():
        try:
            if time.monotonic() >= next_beat:
                show_alive("quick local worker" if quick_only else "local worker")
                next_beat = time.monotonic() + lease().total_seconds() / 4
            if run_next(quick_only=quick_only):
                continue
        except (DatabaseError, InterfaceError) as error:
            _log.warning("The database does not answer: %s", error)
            connection.close()
        stop.wait(_IDLE_SECONDS)


def supervise() -> None:
    """Keeps two worker processes alive beside the site, so that long jobs never block short ones."""
    keep_running("worker")
    keep_running("worker", "--quick-only")
