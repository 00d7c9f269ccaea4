"""Which finished jobs nothing refers to. A job and its parts go together or not at all."""

from collections import defaultdict
from collections.abc import Iterator
from datetime import datetime
from uuid import UUID

from django.db import transaction
from django.db.models import ForeignObjectRel, ProtectedError, Q

from screening.analysis.batches import BATCH
from screening.analysis.orders import RECALCULATION
from screening.core.batches import batched
from screening.desk.job_kinds import EXPORT
from screening.jobs.models import OPEN_STATES, Job, State
from screening.operations.mail import PASSWORD_MAIL
from screening.surveys.models import Score

# A finished job of any other kind is someone's work, which a page lists.
PASSING_KINDS = (EXPORT, "plan_workbook", PASSWORD_MAIL, RECALCULATION, BATCH)
_PARTS_AT_ONCE = 200


def unwanted_jobs(before: datetime) -> list[UUID]:
    passing = Q(kind__in=PASSING_KINDS) | Q(state__in=(State.FAILED, State.CANCELLED))
    old = Job.objects.filter(passing, parent=None, finished_at__lt=before)
    candidates = set(old.values_list("pk", flat=True))
    if not candidates:
        return []
    wanted = {str(pk) for pk in _referred_to()}
    jobs = Job.objects.values_list("pk", "parent", "reused", "state", "finished_at")
    family, borrowers = {}, defaultdict(set)
    for pk, parent, reused, state, finished_at in jobs.iterator():
        family[pk] = parent or pk
        if str(pk) in wanted or state in OPEN_STATES or not finished_at or finished_at >= before:
            candidates.discard(family[pk])
        if reused:
            borrowers[reused].add(family[pk])
    # A result that another job has borrowed stays until that job has gone.
    return list(candidates - {family[pk] for pk, by in borrowers.items() if by != {family[pk]}})


def _referred_to() -> Iterator[object]:
    yield from (
        Score.objects.exclude(calculation=None)
        .values_list("calculation__job", flat=True)
        .iterator()
    )
    yield from Job.objects.filter(about__has_key="as_it_is").values_list(
        "about__as_it_is", flat=True
    )
    for link in Job._meta.get_fields(include_hidden=True):
        if isinstance(link, ForeignObjectRel) and link.related_model is not Job:
            yield from link.field.model._base_manager.values_list(link.field.attname, flat=True)
    yield from _last_recalculations()


def _last_recalculations() -> Iterator[UUID]:
    """Each revision's last result, and its last attempt, whose failure the building's tab shows."""
    seen = set()
    jobs = Job.objects.filter(kind=RECALCULATION).order_by("-created_at", "pk")
    for pk, building, revision, state in jobs.values_list(
        "pk", "building", "about__revision", "state"
    ).iterator():
        if (building, revision, True) not in seen and (
            building,
            revision,
            state == State.DONE,
        ) not in seen:
            seen.add((building, revision, state == State.DONE))
            yield pk


def delete_job(job_id: UUID, before: datetime) -> bool:
    """In short transactions, so that a country's batch shuts nobody out. False if it is wanted again."""
    # Retrying a job or one of its parts clears its `finished_at`.
    still_old = Job.objects.filter(pk=job_id, finished_at__lt=before)
    parts = Job.objects.filter(parent=job_id)
    borrowers, lenders = (
        list(some.values_list("pk", flat=True))
        for some in (parts.exclude(reused=None), parts.filter(reused=None))
    )
    if borrowers or lenders:
        # No page may read a result whose parts are going. If this stops, the next run goes on.
        still_old.update(state=State.CANCELLED, own_result=None)
    for some in (*batched(borrowers, _PARTS_AT_ONCE), *batched(lenders, _PARTS_AT_ONCE), [job_id]):
        try:
            with transaction.atomic():
                if not still_old.select_for_update().exists():
                    return False
                Job.objects.filter(pk__in=some).only("pk").delete()
        except ProtectedError:
            return False
    return True
