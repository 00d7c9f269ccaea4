"""Making, reading, comparing and exporting plans."""

from typing import Any
from uuid import UUID

from django.contrib import messages
from django.db.models import QuerySet
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _

from screening.accounts.access import SignedInRequest, require
from screening.core.translation import say
from screening.desk.views.lists import paged
from screening.jobs.models import Job
from screening.planning import exports, summary
from screening.planning.costs import Assumptions
from screening.planning.due import unstudied
from screening.planning.forms import PlanForm
from screening.planning.models import Group, Plan, PlanRow
from screening.planning.orders import order_plan, plan_or_404, plans_for
from screening.register.models import Building
from screening.values.errors import Explained, RowRefused

SHOWN_DIFFERENCES = 25


def plans(request: SignedInRequest) -> HttpResponse:
    page = paged(request, plans_for(request.user), "-created_at")
    rows = [(each, summary.area_of(each), summary.surveys_used(each)) for each in page.rows]
    return render(request, "planning/plans.html", {"page": page, "rows": rows})


def new_plan(request: SignedInRequest) -> HttpResponse:
    require(request.user.can_analyse)
    like = plan_or_404(request.user, request.GET["like"]) if "like" in request.GET else None
    costs, posted = Assumptions.current().costs, request.POST if request.method == "POST" else None
    form = PlanForm(posted, request.user, costs.currency, like)
    if form.is_valid():
        try:
            return redirect(order_plan(**form.asked(), by=request.user))
        except RowRefused as fault:
            form.add_error(
                fault.column if fault.column in form.fields else None, say(fault.message)
            )
        except Explained as fault:
            form.add_error(None, say(fault.message))
    waiting = unstudied(Building.objects.visible_to(request.user)).count()
    return render(
        request, "planning/new_plan.html", {"form": form, "costs": costs, "waiting": waiting}
    )


def plan(request: SignedInRequest, pk: UUID) -> HttpResponse:
    shown = plan_or_404(request.user, pk)
    context: dict[str, Any] = {
        "plan": shown,
        "area": summary.area_of(shown),
        "surveys": summary.surveys_used(shown),
        "inputs": summary.inputs_of(shown),
        "sees_job": Job.objects.visible_to(request.user).filter(pk=pk).exists(),
    }
    if not shown.outcome:
        return render(request, "planning/plan.html", context)
    group = next((each for each in Group if each == request.GET.get("group")), Group.CHOSEN)
    rows, districts = (
        shown.rows.filter(group=group).select_related("district"),
        shown.districts.all(),
    )
    if district := next((d for d in districts if d.code == request.GET.get("district")), None):
        rows = rows.filter(district=district)
    context |= {
        "found": shown.outcome,
        "cost_title": summary.money_title(_("Cost"), shown),
        "gain": summary.gain_of(shown),
        "risk_meaning": summary.risk_meaning(),
        "caveats": summary.warnings_of(shown),
        "chart": summary.chart_of(shown),
        "map": summary.map_of(shown, linked=True),
        "map_key": summary.MAP_KEY,
        "tables": summary.tables_of(shown),
        "groups": [(each, shown.outcome["groups"][each]) for each in Group],
        "group": group,
        "district": district,
        "page": paged(request, rows, "position"),
    }
    return render(request, "planning/plan.html", context)


def compare(request: SignedInRequest) -> HttpResponse:
    ids = list(dict.fromkeys(request.GET.getlist("plan")))
    if len(ids) != 2:
        messages.error(request, _("Tick two plans to compare."))
        return redirect("plans")
    first, second = pair = [plan_or_404(request.user, pk, finished=True) for pk in ids]
    lines = ([*summary.results_of(each), *summary.inputs_of(each)] for each in pair)
    only = [
        _chosen(a).exclude(building__in=_chosen(b).values("building"))
        for a, b in (pair, pair[::-1])
    ]
    context = {
        "plans": pair,
        "lines": list(zip(*lines, strict=True)),
        "chart": first.currency == second.currency and summary.chart_of(first, second),
        "caveats": dict.fromkeys(note for each in pair for note in summary.warnings_of(each)),
        "only": [
            (each, rows.count(), rows.order_by("position")[:SHOWN_DIFFERENCES])
            for each, rows in zip(pair, only, strict=True)
        ],
    }
    return render(request, "planning/compare.html", context)


def _chosen(plan: Plan) -> QuerySet[PlanRow]:
    return plan.rows.filter(group=Group.CHOSEN)


def plan_xlsx(request: SignedInRequest, pk: UUID) -> HttpResponse:
    try:
        ready = exports.workbook_download(
            plan_or_404(request.user, pk, finished=True), request.user
        )
    except Explained as fault:
        messages.error(request, say(fault.message))
        return redirect("plan", pk)
    return redirect(ready) if isinstance(ready, Job) else ready


def plan_pdf(request: SignedInRequest, pk: UUID) -> HttpResponse:
    return exports.pdf_download(plan_or_404(request.user, pk, finished=True))
