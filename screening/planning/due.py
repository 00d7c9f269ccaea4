"""The options of every building that is not safe are calculated unasked, once it has been itself."""

import threading
import time
from datetime import datetime, timedelta
from typing import Any

from django.conf import settings
from django.db import transaction
from django.db.models import Exists, OuterRef, QuerySet
from django.utils import timezone

from fragility.assessment.answers import Answer
from fragility.consequences.retrofit.outcomes import Study
from screening.accounts.models import User
from screening.core.batches import batched
from screening.jobs.kinds import Order
from screening.jobs.models import OPEN_STATES, Job, State
from screening.jobs.queueing import enqueue, queue_unasked
from screening.planning.stock import with_scores
from screening.planning.studies import current_studies, needs_no_calculation, study_of
from screening.register.models import COUNTED, Building, Listed, OfficialBuilding
from screening.register.write_lock import last_change
from screening.surveys.models import Score

STUDIES, STUDY = "retrofit_studies", "retrofit_study"
_JOBS_AT_ONCE, _BUILDINGS_PER_JOB = 4, 50
# A job that was cancelled, or that killed its worker, is not made again at once.
_REST = timedelta(hours=1)
MOST_WAIT_SECONDS, _waiting_requests = 20, threading.Semaphore(2)
_none_due_at: list[datetime] = []
"""The register's stamp when this process last found nothing to do. Looking reads every building."""


def unstudied(buildings: QuerySet[Listed], *, every_scheme: bool = False) -> QuerySet[Any]:
    kept = current_studies(every_scheme=every_scheme).filter(score=OuterRef("score_id"))
    wanted = buildings.exclude(assessment=Answer.SAFE).filter(COUNTED)
    return with_scores(wanted).filter(~Exists(kept))


def study_or_job(score: Score, *, by: User) -> Study | Job:
    """A study that needs calculations is left to a worker, for which the request waits a moment.

    Few requests may wait at once, so that they never take all of the site's threads.
    """
    if needs_no_calculation(score):
        return study_of(score)
    job = enqueue(Order(STUDY, {"scores": [str(score.pk)]}, score.revision.survey_id), by=by)
    if _waiting_requests.acquire(blocking=False):
        try:
            deadline, unfinished = (
                time.monotonic() + MOST_WAIT_SECONDS,
                Job.objects.filter(pk=job.pk, state__in=OPEN_STATES),
            )
            while unfinished.exists() and time.monotonic() < deadline:
                time.sleep(0.1)
        finally:
            _waiting_requests.release()
    return study_of(score) if needs_no_calculation(score) else job


def queue_due_studies(**_: Any) -> None:
    unasked = Job.objects.filter(owner=None)
    if not settings.CALCULATE_UNASKED or unasked.filter(state=State.QUEUED).exists():
        return
    if (stamp := last_change()) in _none_due_at:
        return
    ours = unasked.filter(kind=STUDIES)
    held = ours.exclude(state=State.DONE).exclude(finished_at__lt=timezone.now() - _REST)
    taken = {pk for inputs in held.values_list("inputs", flat=True) for pk in inputs["scores"]}
    # Plans need only the schemes that matter at today's shaking, which take a seventh of the time.
    every_scheme = not (head := _most_urgent(taken, every_scheme=False))
    head = head or _most_urgent(taken, every_scheme=True)
    if not head and not taken:
        _none_due_at[:] = [stamp]
    with transaction.atomic():
        ours.exclude(pk__in=held).exclude(state__in=OPEN_STATES).delete()
        queue_unasked(
            Order(STUDIES, {"scores": some, "every_scheme": every_scheme})
            for some in batched(head, _BUILDINGS_PER_JOB)
        )


def _most_urgent(taken: set[str], *, every_scheme: bool) -> list[str]:
    most, found = _JOBS_AT_ONCE * _BUILDINGS_PER_JOB, dict[str, None]()
    uncalculated = Building.objects.filter(calculation_due=True).values("pk")
    for model in (Building, OfficialBuilding):
        calculated = model.objects.exclude(pk__in=uncalculated)
        due = unstudied(calculated, every_scheme=every_scheme).order_by("priority", "pk")
        scores = map(str, due.values_list("score_id", flat=True)[: most + len(taken)])
        found |= dict.fromkeys(pk for pk in scores if pk not in taken)
    return list(found)[:most]
