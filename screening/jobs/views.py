"""Watching, cancelling and retrying jobs."""

from uuid import UUID

from django.db.models import Count
from django.http import HttpResponse, HttpResponseRedirect, JsonResponse
from django.shortcuts import get_object_or_404, render
from django.utils.http import url_has_allowed_host_and_scheme

from screening.accounts.access import SignedInRequest
from screening.jobs import queueing
from screening.jobs.kinds import KINDS
from screening.jobs.models import Job, State, no_worker

SHOWN = 50
_ACTIONS = {"cancel": queueing.cancel, "retry": queueing.retry}


def job_list(request: SignedInRequest) -> HttpResponse:
    jobs = Job.objects.visible_to(request.user).filter(parent=None).exclude(owner=None)
    newest = jobs.select_related("building", "owner").defer("inputs", "own_result")
    rows = [(job, KINDS[job.kind]) for job in newest.order_by("-created_at")[:SHOWN]]
    return render(request, "jobs/list.html", {"rows": rows})


def job_page(request: SignedInRequest, pk: UUID) -> HttpResponse:
    job = get_object_or_404(Job.objects.visible_to(request.user).defer("own_result"), pk=pk)
    if request.method == "POST":
        if action := _ACTIONS.get(request.POST.get("action", "")):
            action(job, by=request.user)
        back = request.POST.get("next", "")
        is_ours = back.startswith("/") and url_has_allowed_host_and_scheme(back, None)
        return HttpResponseRedirect(back if is_ours else job.get_absolute_url())
    done, steps = job.progress
    if "poll" in request.GET:
        return JsonResponse({"state": job.state, "done": done, "steps": steps})
    kind = KINDS[job.kind]
    result_url = kind.result_url(job) if job.state == State.DONE and kind.result_url else None
    context = {
        "job": job,
        "kind": kind,
        "done": done,
        "steps": steps,
        "result_url": result_url,
        "parts": job.parts.values_list("state").annotate(Count("pk")).order_by("state"),
        "may_steer": queueing.may_steer(job, request.user),
        "can_retry": queueing.can_retry(job),
        "no_worker": no_worker(),
    }
    return render(request, "jobs/job.html", context)
