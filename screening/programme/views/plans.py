"""Adopting a plan, and following it."""

from uuid import UUID

from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _

from screening.accounts.access import SignedInRequest
from screening.desk.views.lists import paged
from screening.kit.posting import explained, posted_for
from screening.planning.orders import plan_or_404
from screening.planning.summary import money_title
from screening.programme.adoption import (
    adopt_plan,
    changed_since_planned,
    progress_of,
    spent_on,
    why_not_adoptable,
    works_of,
)
from screening.programme.forms import AdoptionForm
from screening.programme.models import Adoption
from screening.register.standing import WORKS


def progress(request: SignedInRequest, pk: UUID) -> HttpResponse:
    plan = plan_or_404(request.user, pk, finished=True)
    form = AdoptionForm(posted_for(request, "adopt"))
    if form.is_valid():
        with explained(request, form):
            return redirect(adopt_plan(plan, form.cleaned_data["reason"], by=request.user))
    context = {"plan": plan, "form": form, "cost_title": money_title(_("Cost"), plan)}
    if not (adoption := Adoption.objects.filter(plan=plan).select_related("author").first()):
        context |= {"changed": changed_since_planned(plan), "refusal": why_not_adoptable(plan)}
        return render(request, "programme/adopt.html", context)
    rows = works_of(plan).select_related("building", "district", "funded")
    if (works := request.GET.get("works")) in WORKS:
        rows = rows.filter(funded__stage=works)
    page = paged(request, rows, "position")
    context |= {
        "adoption": adoption,
        "done": progress_of(adoption),
        "page": page,
        "spent": spent_on(adoption, [row.building_id for row in page.rows]),
    }
    return render(request, "programme/progress.html", context)
