"""The kinds of job. An app registers its own in a `job_kinds` module."""

import logging
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any
from uuid import UUID

from django.db import transaction
from django.db.models import QuerySet
from django.utils import timezone
from django.utils.module_loading import autodiscover_modules

from screening.jobs.models import Job, State

_log = logging.getLogger(__name__)
Progress = Callable[[int, int], None]
"""Reports steps done and steps in all. It raises if the job has been cancelled."""


@dataclass(frozen=True)
class Order:
    """A job to be made."""

    kind: str
    inputs: Mapping[str, Any]
    building_id: UUID | None = None
    about: Mapping[str, Any] = field(default_factory=dict)


@dataclass(frozen=True)
class Kind:
    """`run` may be called twice for one job, so it only returns its result, as JSON.

    A kind with `split` first runs those parts; its `run` then finds them in `job.parts`.
    A ValueError fails the job with that message.
    """

    name: str
    title: str
    run: Callable[[Job, Progress], Any]
    split: Callable[[Job], Iterable[Order]] | None = None
    divide: Callable[[Job], Sequence[Order]] | None = None
    """One order for each of its buildings. They replace a job that lost its worker, to find the cause."""
    in_background: bool = False
    parts_are: str = ""
    """What it waits for while its parts run."""
    reusable: bool = False
    """The same inputs always give the same result."""
    result_url: Callable[[Job], str] | None = None
    on_end: Callable[[Job], None] | None = None
    """Called once when it is done or has failed, in the transaction that says so."""


class _Kinds(dict[str, Kind]):
    """Found on first use, because they import SciPy and most commands never need it."""

    def __missing__(self, name: str) -> Kind:
        autodiscover_modules("job_kinds")
        if name not in self:
            raise KeyError(name)
        return self[name]


KINDS = _Kinds()


def register(kind: Kind) -> None:
    KINDS[kind.name] = kind


def end_job(job: Job, ours: QuerySet[Job], state: State, **values: Any) -> None:
    with transaction.atomic():
        if not ours.update(state=state, finished_at=timezone.now(), **values):
            return
        if job.kind in KINDS and (on_end := KINDS[job.kind].on_end):
            on_end(Job.objects.get(pk=job.pk))
    _log.info("job ended", extra={"fields": {"job": job.pk, "kind": job.kind, "state": state}})
