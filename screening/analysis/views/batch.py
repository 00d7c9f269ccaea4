"""Recalculating a list of buildings, and reading the outcome."""

from uuid import UUID

from django.contrib import messages
from django.core.paginator import Paginator
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.views.decorators.http import require_POST

from screening.accounts.access import SignedInRequest, require
from screening.analysis.batches import BATCH, counts_of, lines_of, ranked_rows, recalculate_list
from screening.analysis.forms import RecalculationForm, given
from screening.analysis.reading import band_in_words
from screening.desk.filters import BuildingFilter
from screening.desk.views.lists import PAGE_SIZE
from screening.jobs.kinds import KINDS
from screening.jobs.models import Job, State, no_worker
from screening.jobs.queueing import can_retry
from screening.kit.either import query_of
from screening.kit.posting import explained


@require_POST
def start(request: SignedInRequest) -> HttpResponse:
    """The filters are in the URL, as on the list."""
    require(request.user.can_analyse)
    query = query_of(request.GET, BuildingFilter.base_filters)
    query.pop("sort", None)
    form = RecalculationForm(request.POST)
    if form.is_valid():
        with explained(request):
            job = recalculate_list(query, by=request.user, **given(form, "samples", "seed"))
            return redirect("batch", job.pk)
    for name, errors in form.errors.items():
        messages.error(request, f"{form[name].label}: {errors[0]}")
    return redirect(f"{reverse('buildings')}?{request.GET.urlencode()}")


def batch(request: SignedInRequest, pk: UUID) -> HttpResponse:
    job = get_object_or_404(Job.objects.visible_to(request.user), pk=pk, kind=BATCH)
    context = {"job": job, "title": KINDS[BATCH].title, "no_worker": no_worker}
    if job.state == State.DONE:
        ranked, wanted = ranked_rows(job, request.user), request.GET.get("finding")
        chosen = [pair for pair in ranked if not wanted or pair[1] == wanted]
        page = Paginator(chosen, PAGE_SIZE).get_page(request.GET.get("cursor"))
        context |= {
            "counts": list(counts_of(ranked).items()),
            "total": len(ranked),
            "wanted": wanted,
            "lines": [
                (line, line.row.score and band_in_words(line.row.score))
                for line in lines_of(list(page))
            ],
            "page": {
                "previous": page.has_previous() and page.previous_page_number(),
                "next": page.has_next() and page.next_page_number(),
            },
            "can_retry": can_retry(job),
        }
    return render(request, "analysis/batch.html", context)
