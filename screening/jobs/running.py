"""Running one job. Any number of workers may try; exactly one result is kept."""

import logging
import socket
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from uuid import UUID

from django.db import DatabaseError, InterfaceError, OperationalError, connection, transaction
from django.db.models import F, QuerySet
from django.utils import timezone

from fragility.messages import Message, pack
from screening.jobs.kinds import KINDS, Kind, Progress, end_job
from screening.jobs.models import Heartbeat, Job, State, lease
from screening.jobs.queueing import current_turn, job_for

_log = logging.getLogger(__name__)
_PROGRESS_EVERY_SECONDS = 0.5


class _NoLongerOurs(Exception):
    """The job was cancelled, or was given to another worker."""


def run_job(job_id: UUID | str) -> bool:
    """False if there was nothing to do, as when a message is delivered twice."""
    with transaction.atomic():
        claimed = Job.objects.filter(pk=job_id, state=State.QUEUED).update(
            state=State.RUNNING, attempt=F("attempt") + 1, lease_until=timezone.now() + lease()
        )
        if not claimed:
            return False
        job = Job.objects.get(pk=job_id)
    ours = Job.objects.filter(pk=job.pk, state=State.RUNNING, attempt=job.attempt)
    try:
        with _lease_renewed(ours):
            _work(job, KINDS[job.kind], ours)
    except _NoLongerOurs:
        pass
    except (OperationalError, InterfaceError):
        raise  # the database is away: the lease will lapse, and the job run again
    except ValueError as fault:
        reason = fault.args[0] if fault.args else ""
        if not isinstance(reason, Message):  # a library's, so perhaps our own mistake
            _log.exception("job failed", extra={"fields": {"job": job.pk}})
        end_job(job, ours, State.FAILED, error=pack(reason))
    except Exception as fault:
        _log.exception("job failed", extra={"fields": {"job": job.pk}})
        reason = Message("Something went wrong on the server.")
        if isinstance(fault, OSError):
            reason = Message("The database or disk is unavailable or full. Try again later.")
        end_job(job, ours, State.FAILED, error=pack(reason))
    return True


def _work(job: Job, kind: Kind, ours: QuerySet[Job]) -> None:
    if kind.reusable:
        same = Job.objects.filter(digest=job.digest, state=State.DONE, reused=None)
        # A job with a failed part is not the answer, and may yet be retried.
        whole = same.exclude(parts__state__in=(State.FAILED, State.CANCELLED))
        if earlier := whole.values_list("pk", flat=True).first():
            end_job(job, ours, State.DONE, reused=earlier)
            return
    if job.losses and kind.divide and len(singles := kind.divide(job)) > 1:
        with transaction.atomic():
            if ours.update(state=State.DONE, own_result={}, finished_at=timezone.now()):
                Job.objects.bulk_create(
                    job_for(each, job.owner, job.parent, job.turn) for each in singles
                )
        return
    if kind.split and not job.parts.exists():
        orders = enumerate(kind.split(job), current_turn())
        parts = [job_for(order, job.owner, job, turn) for turn, order in orders]
        if parts:
            with transaction.atomic():
                if ours.update(state=State.WAITING, steps=len(parts)):
                    Job.objects.bulk_create(parts, 500)
            return
    end_job(job, ours, State.DONE, own_result=kind.run(job, _reporter(ours)), steps_done=F("steps"))


def _reporter(ours: QuerySet[Job]) -> Progress:
    last = -_PROGRESS_EVERY_SECONDS

    def report(done: int, steps: int) -> None:
        nonlocal last
        if time.monotonic() - last >= _PROGRESS_EVERY_SECONDS:
            last = time.monotonic()
            if not ours.update(steps_done=done, steps=steps):
                raise _NoLongerOurs

    return report


@contextmanager
def _lease_renewed(ours: QuerySet[Job]) -> Iterator[None]:
    finished = threading.Event()

    def renew() -> None:
        while not finished.wait(lease().total_seconds() / 4):
            with suppress(DatabaseError, InterfaceError):
                ours.update(lease_until=timezone.now() + lease())
            connection.close()

    threading.Thread(target=renew, daemon=True).start()
    try:
        yield
    finally:
        finished.set()


def show_alive(name: str) -> None:
    now = timezone.now()
    Heartbeat.objects.update_or_create(
        worker=f"{name} on {socket.gethostname()}"[:200], defaults={"seen_at": now}
    )
    Heartbeat.objects.filter(seen_at__lt=now - 60 * lease()).delete()
