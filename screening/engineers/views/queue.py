"""The worklist, and the findings beside the screening."""

from typing import Any

from django.contrib import messages
from django.core.paginator import Paginator
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _

from screening.accounts.access import SignedInRequest
from screening.desk.views.lists import PAGE_SIZE, filter_context
from screening.engineers.assigning import assign, engineers_for
from screening.engineers.forms import ErrandForm
from screening.engineers.hindsight import hindsight_for
from screening.engineers.type_plans import latest_plans
from screening.engineers.worklist import Kind, worklist_of
from screening.kit.posting import explained, posted_for
from screening.register.models import Building


def worklist(request: SignedInRequest) -> HttpResponse:
    user, asked = request.user, request.GET
    form = ErrandForm(posted_for(request, "assign"), initial={"engineer": user.public_id})
    fields: dict[str, Any] = form.fields
    fields["engineer"].queryset = engineers_for(user)
    if form.is_valid():
        with explained(request, form):
            assign(request.POST.getlist("item"), **form.cleaned_data, by=user)
            messages.success(request, _("Saved."))
            return redirect(request.get_full_path())
    _chosen, context = filter_context(request, "buildings")
    listed = worklist_of(context["rows"])
    items = listed.chosen(
        asked.get("kind", ""),
        user if asked.get("mine") else None,
        overdue=bool(asked.get("overdue")),
    )
    page = Paginator(items, PAGE_SIZE).get_page(asked.get("page"))
    first = Building.objects.in_bulk([each.buildings[0] for each in page])
    plans = {each.code: each for each in latest_plans()}
    context |= {
        "totals": listed.totals,
        "kinds": list(Kind),
        "page": page,
        "items": [(each, first[each.buildings[0]], plans.get(each.type_plan)) for each in page],
        "ticked": request.POST.getlist("item"),
        "form": form,
    }
    return render(request, "engineers/worklist.html", context)


def findings(request: SignedInRequest) -> HttpResponse:
    found = hindsight_for(request.user)
    low, high = found.wrong_safes.interval
    percents = {"share": found.wrong_safes.share or 0, "low": low, "high": high}
    context = {name: f"{100 * share:.1f}" for name, share in percents.items()}
    return render(request, "engineers/hindsight.html", {"found": found, **context})
