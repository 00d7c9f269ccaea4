"""Telling Celery's workers of the jobs at the head of each queue."""

import logging

from django.db.models import Q, QuerySet
from django.utils import timezone
from kombu.exceptions import OperationalError
from redis import RedisError

from screening.core.circuit_breaker import CircuitBreaker
from screening.jobs.broker import BACKGROUND_QUEUE, QUICK_QUEUE, RUN_JOB, app
from screening.jobs.models import LEAST_WINDOW, Job, State, lease, queued

_REDIS_FAULTS = (OperationalError, RedisError, OSError)
_redis = CircuitBreaker("Redis", _REDIS_FAULTS)
_log = logging.getLogger(__name__)


def send_to_redis() -> None:
    window = LEAST_WINDOW + Job.objects.filter(state=State.RUNNING).count()
    try:
        _send(queued(in_background=False), QUICK_QUEUE, window)
        _send(queued(in_background=True), BACKGROUND_QUEUE, window)
    except _REDIS_FAULTS as error:
        _log.warning("Redis does not answer; jobs stay queued in the database: %s", error)


def _send(jobs: QuerySet[Job], queue: str, window: int) -> None:
    now = timezone.now()
    due = Q(sent_at=None) | Q(sent_at__lt=now - lease()) | Q(sent_at__gt=now + lease())
    head = list(jobs.values_list("pk", flat=True)[:window])
    for pk in jobs.filter(due, pk__in=head).values_list("pk", flat=True):
        if Job.objects.filter(due, pk=pk).update(sent_at=now):
            try:
                with _redis.call():
                    app.send_task(RUN_JOB, [str(pk)], queue=queue, retry=False)
            except _REDIS_FAULTS:
                Job.objects.filter(pk=pk).update(sent_at=None)
                raise
