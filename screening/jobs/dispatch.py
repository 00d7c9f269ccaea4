"""Getting queued jobs to workers, again and again until they are done."""

from datetime import timedelta

from django.conf import settings
from django.db.models import Exists, F, OuterRef, QuerySet
from django.dispatch import Signal
from django.utils import timezone

from fragility.messages import Message, pack
from screening.jobs.models import OPEN_STATES, Job, State

MOST_LOSSES = 3
# Only the head of the queue is in Redis: new work can overtake, and sending it again is cheap.
LEAST_WINDOW = 8
dispatching = Signal()
"""The moment to queue work that nobody asked for, with `LAST_TURN`."""
LAST_TURN = 2**31 - 1


def lease() -> timedelta:
    return timedelta(seconds=settings.JOB_LEASE_SECONDS)


def queued(*, in_background: bool) -> QuerySet[Job]:
    return Job.objects.filter(state=State.QUEUED, in_background=in_background).order_by(
        "turn", "created_at", "pk"
    )


def dispatch() -> None:
    """Safe to call at any time, from any process."""
    _recover_lost()
    _wake_parents()
    dispatching.send(None)
    if settings.REDIS_URL:
        from screening.jobs.sending import send_to_redis  # Celery is slow to load

        send_to_redis()


def _recover_lost() -> None:
    now = timezone.now()
    lost = Job.objects.filter(state=State.RUNNING, lease_until__lt=now)
    if lost.exists():
        error = pack(
            Message("A worker stopped during this job %(times)s times.", times=MOST_LOSSES)
        )
        lost.filter(losses__gte=MOST_LOSSES - 1).update(
            state=State.FAILED, error=error, finished_at=now
        )
        lost.update(state=State.QUEUED, sent_at=None, losses=F("losses") + 1)


def _wake_parents() -> None:
    open_parts = Job.objects.filter(parent=OuterRef("pk"), state__in=OPEN_STATES)
    ready = Job.objects.filter(~Exists(open_parts), state=State.WAITING)
    if ready.exists():
        ready.update(state=State.QUEUED, sent_at=None)
