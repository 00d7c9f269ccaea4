"""Starting, cancelling and retrying jobs."""

import hashlib
import json
from collections.abc import Iterable
from typing import Any

from django.db import transaction
from django.db.models import Q
from django.utils import timezone

from fragility.messages import Message
from screening.accounts.access import require
from screening.accounts.log import log
from screening.accounts.models import User
from screening.jobs.dispatch import dispatch
from screening.jobs.kinds import KINDS, Order
from screening.jobs.models import OPEN_STATES, Job, State, no_worker, queued
from screening.values.errors import Explained

MOST_OPEN_PER_PERSON = 100


def job_for(order: Order, owner: User | None, parent: Job | None = None, turn: int = 0) -> Job:
    content = json.dumps([order.kind, order.inputs], sort_keys=True)
    return Job(
        kind=order.kind,
        inputs=order.inputs,
        digest=hashlib.sha256(content.encode()).hexdigest(),
        owner=owner,
        building_id=order.building_id,
        about=order.about,
        parent=parent,
        turn=turn,
        in_background=parent is not None or KINDS[order.kind].in_background,
    )


def current_turn() -> int:
    """Long work numbers its parts from here, so that its parts alternate with those already queued."""
    return queued(in_background=True).exclude(turn=0).values_list("turn", flat=True).first() or 0


def queue_unasked(orders: Iterable[Order]) -> None:
    """Work that nobody asked for takes turns with long work, and lets any short job go first."""
    for turn, order in enumerate(orders, current_turn() + 1):
        job_for(order, None, turn=turn).save()


def waiting_for(job: Job) -> str:
    """Why an open job is not running, or nothing if it is."""
    if job.state not in (State.QUEUED, State.WAITING):
        return ""
    if no_worker():
        return Message("It waits for a worker, and none is running.")
    if job.state == State.WAITING:
        return KINDS[job.kind].parts_are or Message(
            "It waits for its parts, which take turns with other work."
        )
    earlier = Q(turn__lt=job.turn) | Q(turn=job.turn, created_at__lt=job.created_at)
    ahead = queued(in_background=job.in_background).filter(earlier).count()
    return Message("It waits for a free worker. Jobs ahead of it: %(count)s.", count=ahead)


@transaction.atomic
def enqueue(order: Order, *, by: User) -> Job:
    """The caller checks that this person may order this kind. A double click gives one job."""
    # Makes the second click wait for the first one's job.
    User.objects.select_for_update(no_key=True).get(pk=by.pk)
    job = job_for(order, by)
    same = Job.objects.filter(digest=job.digest, building=order.building_id, parent=None)
    if not (order.building_id and KINDS[order.kind].reusable):
        same = same.filter(owner=by)
    for earlier in same.filter(state__in=OPEN_STATES):
        if earlier.about == job.about:
            return earlier
    if (
        Job.objects.filter(owner=by, parent=None, state__in=OPEN_STATES).count()
        >= MOST_OPEN_PER_PERSON
    ):
        raise Explained(
            Message(
                "You have %(most)s jobs waiting. Let some finish first.", most=MOST_OPEN_PER_PERSON
            )
        )
    job.save()
    transaction.on_commit(dispatch, robust=True)
    return job


def keep_finished(order: Order, result: Any, *, by: User) -> Job:
    """Stores light work that was done in the request, to be found like any other job."""
    job = job_for(order, by)
    job.state, job.own_result, job.finished_at = State.DONE.value, result, timezone.now()
    job.save()
    return job


def may_steer(job: Job, user: User) -> bool:
    return job.owner_id == user.pk or user.can_administer


@transaction.atomic
def cancel(job: Job, *, by: User) -> None:
    require(may_steer(job, by))
    # The parent first: that waits for a worker that is still adding its parts.
    cancelled = [
        Job.objects.filter(which, state__in=OPEN_STATES).update(
            state=State.CANCELLED, finished_at=timezone.now()
        )
        for which in (Q(pk=job.pk), Q(parent=job))
    ]
    if any(cancelled):
        log(by, "job", Message("Cancelled a job: %(job)s", job=KINDS[job.kind].title), job.building)


def can_retry(job: Job) -> bool:
    unfinished = (State.FAILED, State.CANCELLED)
    return not job.is_open and (
        job.state in unfinished or job.parts.filter(state__in=unfinished).exists()
    )


@transaction.atomic
def retry(job: Job, *, by: User) -> None:
    """Runs again what did not finish. Parts that did finish are kept."""
    require(may_steer(job, by))
    job = Job.objects.select_for_update().get(pk=job.pk)
    if not can_retry(job):
        return
    afresh = {"error": None, "finished_at": None, "sent_at": None, "losses": 0}
    job.parts.filter(state__in=(State.FAILED, State.CANCELLED)).update(state=State.QUEUED, **afresh)
    parts = job.parts.count()
    Job.objects.filter(pk=job.pk).update(
        state=State.WAITING if parts else State.QUEUED, steps=parts, steps_done=0, **afresh
    )
    # A parent that has summed up its parts must do so again.
    Job.objects.filter(parts=job, state__in=(State.DONE, State.FAILED)).update(
        state=State.WAITING, **afresh
    )
    log(by, "job", Message("Retried a job: %(job)s", job=KINDS[job.kind].title), job.building)
    transaction.on_commit(dispatch, robust=True)
