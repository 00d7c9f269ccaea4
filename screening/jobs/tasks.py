"""What a Celery worker does: run the jobs it is sent, and resend those that were lost."""

import logging
import os
import threading
import time
from typing import Any

from celery.signals import worker_ready
from django.db import DatabaseError, InterfaceError, close_old_connections, connection

from screening.jobs.broker import RUN_JOB, app
from screening.jobs.dispatch import dispatch
from screening.jobs.models import lease
from screening.jobs.running import run_job, show_alive

_log = logging.getLogger(__name__)
_sweeping = threading.Lock()


@app.task(name=RUN_JOB)
def run(job_id: str) -> None:
    close_old_connections()
    run_job(job_id)
    dispatch()


@worker_ready.connect
def start_sweeping(**_: Any) -> None:
    """A thread, because the worker's own timers stop whenever Redis goes away."""
    # A process forked in mid-sweep, to replace a dead one, would inherit SQLite's locks.
    if hasattr(os, "register_at_fork"):
        os.register_at_fork(
            before=_sweeping.acquire,
            after_in_parent=_sweeping.release,
            after_in_child=_sweeping.release,
        )
    threading.Thread(target=_keep_sweeping, daemon=True).start()


def _keep_sweeping() -> None:
    while True:
        with _sweeping:
            _sweep()
        time.sleep(lease().total_seconds() / 6)


def _sweep() -> None:
    try:
        show_alive(f"Celery worker {os.getpid()}")
        dispatch()
    except (DatabaseError, InterfaceError) as error:
        _log.warning("The database does not answer: %s", error)
    except Exception:
        _log.exception("sweep failed")
    connection.close()
