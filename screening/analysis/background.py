"""Work that is queued without being asked: frames that are due, and an interrupted change of rules.

`Building.calculation_due` is the queue of frames to calculate. Only its head becomes jobs, so an edit
needs no cancelling."""

from datetime import timedelta
from typing import Any

from django.conf import settings
from django.db import transaction
from django.db.models import Q, QuerySet
from django.utils import timezone

from screening.core.batches import batched
from screening.jobs.kinds import Order, Progress
from screening.jobs.models import LEAST_WINDOW, OPEN_STATES, Job, State, lease
from screening.jobs.queueing import job_for, queue_unasked
from screening.register.models import Building
from screening.surveys.backlog import CatchingUp, has_stalled, is_behind

DUE = "due_calculations"
BUILDINGS_PER_JOB = 25  # a few seconds' work, which is the longest that a person waits behind it
# A job that was cancelled, or that killed its worker, is not made again at once.
_REST = timedelta(hours=1)


def due(buildings: QuerySet[Building]) -> QuerySet[Building]:
    return buildings.filter(calculation_due=True)


def queue_due_calculations(**_: Any) -> None:
    if not settings.CALCULATE_UNASKED or not _next_buildings():
        return
    with transaction.atomic():
        ours = Job.objects.filter(kind=DUE, owner=None)
        ours.filter(state=State.DONE).delete()
        ours.filter(finished_at__lt=timezone.now() - _REST).delete()
        some = batched(_next_buildings(), BUILDINGS_PER_JOB)
        queue_unasked(Order(DUE, {"buildings": each}) for each in some)


def each_building_alone(job: Job) -> list[Order]:
    return [Order(DUE, {"buildings": [pk]}) for pk in job.inputs["buildings"]]


def _next_buildings() -> list[str]:
    """The most urgent that no job holds, if the workers are running out."""
    waiting = due(Building.objects.all())
    if not waiting.exists():
        return []
    held = Job.objects.filter(kind=DUE, owner=None).exclude(state=State.DONE)
    jobs = list(held.exclude(finished_at__lt=timezone.now() - _REST).values_list("state", "inputs"))
    if sum(state == State.QUEUED for state, _ in jobs) >= LEAST_WINDOW // 2:
        return []
    taken = [pk for _, inputs in jobs for pk in inputs["buildings"]]
    head = waiting.exclude(pk__in=taken).order_by("priority", "pk").values_list("pk", flat=True)
    return [str(pk) for pk in head[: LEAST_WINDOW // 2 * BUILDINGS_PER_JOB]]


RESCORING = "rescoring"
_RESCORING_SECONDS = 5  # then other jobs get a turn
_REST_AFTER_FAILURE = timedelta(minutes=5)


def queue_stalled_rescoring(**_: Any) -> None:
    now = timezone.now()
    if not has_stalled(since=now - lease()):
        return
    failed_lately = Q(finished_at__gt=now - _REST_AFTER_FAILURE, error__isnull=False)
    held = Job.objects.filter(Q(state__in=OPEN_STATES) | failed_lately, kind=RESCORING)
    if not held.exists():
        job_for(Order(RESCORING, {}), None).save()


def finish_rescoring(_job: Job, _progress: Progress) -> None:
    """Safe to run twice, since each building leaves the backlog as it is assessed."""
    CatchingUp().finish(within_seconds=_RESCORING_SECONDS)
    if is_behind():
        queue_unasked([Order(RESCORING, {})])
