"""What the workers do for this app."""

import time
from typing import Any

from django.core.files.base import ContentFile
from django.core.files.storage import default_storage
from django.urls import reverse
from django.utils import translation

from fragility.messages import Message
from screening.jobs.dispatch import MOST_LOSSES
from screening.jobs.kinds import Kind, Order, Progress, register
from screening.jobs.models import Job
from screening.planning.due import STUDIES, STUDY
from screening.planning.exports import WORKBOOK, workbook
from screening.planning.making import make_plan, studies_for
from screening.planning.models import Plan
from screening.planning.orders import PLAN
from screening.planning.studies import keep_no_options, studied
from screening.surveys.scorer import Scorer

_MOST_UNASKED_SECONDS = 4  # about the longest that a person's job waits behind one


def _plan(job: Job, progress: Progress) -> dict[str, Any]:
    make_plan(Plan.objects.get(pk=job.pk), progress)
    return {}


def _studies(job: Job, progress: Progress) -> dict[str, Any]:
    """Those that it has no time for stay due, and go into another job."""
    scores, deadline = job.inputs["scores"], time.monotonic() + _MOST_UNASKED_SECONDS
    every_scheme = job.inputs.get("every_scheme", True)
    for done, _ in enumerate(studied(scores, Scorer(), every_scheme=every_scheme), 1):
        progress(done, len(scores))
        if time.monotonic() > deadline:
            break
    return {}


def _asked_for_studies(job: Job, progress: Progress) -> dict[str, Any]:
    for done, _ in enumerate(studied(job.inputs["scores"], Scorer()), 1):
        progress(done, len(job.inputs["scores"]))
    return {}


def _each_alone(job: Job) -> list[Order]:
    return [Order(job.kind, job.inputs | {"scores": [pk]}) for pk in job.inputs["scores"]]


def _give_up_if_it_kills_its_worker(job: Job) -> None:
    if job.losses >= MOST_LOSSES and len(job.inputs["scores"]) == 1:
        keep_no_options(*job.inputs["scores"])


def _workbook(job: Job, _progress: Progress) -> dict[str, Any]:
    with translation.override(job.inputs["language"]):
        content = workbook(Plan.objects.get(pk=job.inputs["plan"]))
    return {"path": default_storage.save(f"plans/{job.pk}.xlsx", ContentFile(content))}


for _name, _run in ((STUDIES, _studies), (STUDY, _asked_for_studies)):
    register(
        Kind(
            _name,
            Message("Retrofit options"),
            _run,
            divide=_each_alone,
            in_background=_name == STUDIES,
            result_url=lambda job: (
                reverse("retrofit", args=[job.building_id]) if job.building_id else reverse("plans")
            ),
            on_end=_give_up_if_it_kills_its_worker,
        )
    )
register(
    Kind(
        PLAN,
        Message("Retrofit plan"),
        _plan,
        lambda job: studies_for(Plan.objects.get(pk=job.pk)),
        parts_are=Message("It waits for the retrofit options of its buildings to be calculated."),
        in_background=True,
        result_url=lambda job: reverse("plan", args=[job.pk]),
    )
)
register(
    Kind(
        WORKBOOK,
        Message("Export"),
        _workbook,
        in_background=True,
        result_url=lambda job: reverse("plan-xlsx", args=[job.inputs["plan"]]),
    )
)
