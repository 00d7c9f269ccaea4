"""A building's Analysis tab, and each of its results."""

from contextlib import suppress
from typing import Any
from uuid import UUID

from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render

from fragility.scoring.layout import Structure
from screening.accounts.access import SignedInRequest, require
from screening.accounts.models import User
from screening.analysis.batches import recalculate_building
from screening.analysis.documents import script_download
from screening.analysis.forms import SPECTRUM_EXAMPLES, RecalculationForm, given
from screening.analysis.orders import (
    OF_A_BUILDING,
    RECALCULATION,
    TRIAL,
    recalculation_order,
    zones_cover,
)
from screening.analysis.reading import Reading, score_in_words
from screening.analysis.results import Recalculation, lacks_details, shown_recalculation
from screening.desk.collapse_curve import curve_in_words
from screening.desk.facts import result_of
from screening.desk.lookups import survey_or_404
from screening.desk.masonry import masonry_in_words
from screening.jobs.kinds import KINDS
from screening.jobs.models import Job, State, no_worker
from screening.jobs.queueing import enqueue
from screening.kit.posting import explained
from screening.surveys.models import Survey
from screening.surveys.records import record_of
from screening.surveys.scorer import Scorer
from screening.values.errors import Explained

_OTHERS_SHOWN = 10


def tab(request: SignedInRequest, pk: UUID) -> HttpResponse:
    survey, posted = survey_or_404(request.user, pk), request.method == "POST"
    require(request.user.can_analyse or not posted)
    form = RecalculationForm(request.POST if posted else None)
    if form.is_valid():
        with explained(request):
            options = given(form, "samples", "seed", "spectrum")
            job = recalculate_building(survey, by=request.user, **options)
            if job.kind == TRIAL:
                return redirect("analysis", job.pk)
            return redirect("building-analysis", pk)
    found = shown_recalculation(survey)
    _order_charts(survey, found, request.user)
    # A part of a batch may wait for hours, and must not keep the button from anyone.
    asked = Job.objects.filter(building=pk, kind=RECALCULATION, parent=None)
    last = asked.order_by("created_at").defer("own_result").last()
    is_news = last and (found is None or last.created_at > found.job.created_at)
    context = {
        "form": form,
        "examples": SPECTRUM_EXAMPLES,
        "needs_spectrum": not zones_cover(survey),
        "job": last if is_news else None,
        "is_frame": record_of(survey.revision).structure is Structure.RC_FRAME,
        "curve": curve_in_words(survey.shown.result),
        "masonry": masonry_in_words(result_of(survey.shown)),
        "others": _others(survey, found),
        **_context(survey, found),
    }
    return render(request, "analysis/building.html", context)


def result(request: SignedInRequest, pk: UUID) -> HttpResponse:
    job = get_object_or_404(Job.objects.visible_to(request.user), pk=pk, kind__in=OF_A_BUILDING)
    assert job.building_id
    survey = survey_or_404(request.user, job.building_id)
    found = Recalculation(job) if job.state == State.DONE else None
    context = _context(survey, found) | {"job": job, "is_own": job.kind == RECALCULATION}
    return render(request, "analysis/result.html", context)


def opensees(request: SignedInRequest, pk: UUID) -> HttpResponse:
    survey = survey_or_404(request.user, pk)
    with explained(request):
        return script_download(survey)
    return redirect("building-analysis", pk)


def _order_charts(survey: Survey, found: Recalculation | None, user: User) -> None:
    if lacks_details(survey, found):
        with suppress(Explained):  # too many jobs waiting; the summary still shows
            enqueue(recalculation_order(survey), by=user)


def _context(survey: Survey, found: Recalculation | None) -> dict[str, Any]:
    return {
        "survey": survey,
        "building": survey.building,
        "reading": found and Reading(found, survey),
        "no_worker": no_worker,
    }


def _others(survey: Survey, shown: Recalculation | None) -> list[dict[str, Any]]:
    """A plan's own trials are listed with the plan."""
    done = Job.objects.filter(building=survey.pk, kind__in=OF_A_BUILDING, state=State.DONE)
    others = done.exclude(kind=TRIAL, parent__isnull=False)
    if shown:
        others = others.exclude(pk=shown.job.pk)
    scorer = Scorer()
    return [
        {
            "job": job,
            "title": KINDS[job.kind].title,
            "score": score_in_words(job.result),
            "stale": Recalculation(job).why_stale(survey, scorer),
        }
        for job in others.select_related("reused", "owner").order_by("-created_at")[:_OTHERS_SHOWN]
    ]
