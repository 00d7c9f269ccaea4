"""Running the typology study, and comparing its draft table with the current one."""

from typing import Any
from uuid import UUID

from django.http import HttpResponse, HttpResponseRedirect
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse

from fragility.analysis.study import STUDY_SAMPLES
from fragility.performance.damage import DamageState
from fragility.performance.points import Status
from fragility.scoring.zones import Zone
from screening.accounts.access import SignedInRequest, require
from screening.analysis.forms import (
    SPECTRUM_EXAMPLES,
    SpectraForm,
    given,
    samples_field,
    seed_field,
    short_notation,
)
from screening.analysis.study import (
    MOST_STUDY_SAMPLES,
    STUDY,
    compared,
    draft_table,
    groups_of,
    spectra_of,
    start_study,
    store_draft,
)
from screening.jobs.models import Job, State, no_worker
from screening.jobs.views import SHOWN
from screening.kit.posting import explained
from screening.surveys.scorer import Scorer, current_spectra


class StudyForm(SpectraForm):
    samples = samples_field(1, MOST_STUDY_SAMPLES, STUDY_SAMPLES)
    seed = seed_field()


def studies(request: SignedInRequest) -> HttpResponse:
    require(request.user.can_analyse)
    current = current_spectra()
    posted = request.POST if request.method == "POST" else None
    form = StudyForm(posted, current.by_zone, current.source)
    form.fields["source"].required = False
    if form.is_valid():
        with explained(request):
            options = given(form, "source", "samples", "seed")
            return redirect(
                "study", start_study(by=request.user, by_zone=form.by_zone, **options).pk
            )
    earlier = Job.objects.visible_to(request.user).filter(kind=STUDY).order_by("-created_at")
    context = {
        "form": form,
        "examples": SPECTRUM_EXAMPLES,
        "spectra": current,
        "jobs": earlier.select_related("owner").defer("own_result")[:SHOWN],
    }
    return render(request, "analysis/studies.html", context)


def study(request: SignedInRequest, pk: UUID) -> HttpResponse:
    job = get_object_or_404(Job.objects.visible_to(request.user), pk=pk, kind=STUDY)
    if request.method == "POST" and job.state == State.DONE:
        store_draft(job, by=request.user)
        # The browser posts the same form again, and its `table` opens the preview there.
        return HttpResponseRedirect(reverse("rules"), preserve_request=True)
    context: dict[str, Any] = {
        "job": job,
        "no_worker": no_worker,
        "written": [(zone, short_notation(each)) for zone, each in spectra_of(job).items()],
    }
    if job.state == State.DONE:
        now, draft, statuses = Scorer().table, draft_table(job), job.result["sample_statuses"]
        samples = sum(statuses.values())
        context |= {
            "now": now,
            "draft": draft,
            "zones": list(Zone),
            "rows": list(compared(now, draft)),
            "groups": list(groups_of(job.result)),
            "states": [state.label for state in DamageState],
            "samples": samples,
            "failed": samples - statuses.get(Status.CONVERGED, 0),
        }
    return render(request, "analysis/study.html", context)
