"""Getting queued jobs to workers, again and again until they are done."""

from django.conf import settings
from django.db.models import Exists, F, OuterRef, Q
from django.dispatch import Signal
from django.utils import timezone

from fragility.messages import Message, pack
from screening.jobs.kinds import end_job
from screening.jobs.models import OPEN_STATES, Job, State, lease

MOST_LOSSES = 3
dispatching = Signal()
"""The moment to queue work that nobody asked for, with `queue_unasked`."""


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
    # A lease that lies far ahead was taken under a clock that has since been set right.
    lapsed = Q(lease_until__lt=now) | Q(lease_until__gt=now + 2 * lease())
    lost = Job.objects.filter(lapsed, state=State.RUNNING)
    if lost.exists():
        error = pack(
            Message("A worker stopped during this job %(times)s times.", times=MOST_LOSSES)
        )
        for job in lost.filter(losses__gte=MOST_LOSSES - 1):
            end_job(job, lost.filter(pk=job.pk), State.FAILED, error=error, losses=MOST_LOSSES)
        lost.update(state=State.QUEUED, sent_at=None, losses=F("losses") + 1)


def _wake_parents() -> None:
    open_parts = Job.objects.filter(parent=OuterRef("pk"), state__in=OPEN_STATES)
    ready = Job.objects.filter(~Exists(open_parts), state=State.WAITING)
    if ready.exists():
        ready.update(state=State.QUEUED, sent_at=None)
