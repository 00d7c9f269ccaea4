"""Lists of buildings to act on: those with repairs, and those whose unknowns are worth a visit."""

from collections.abc import Iterable
from typing import Any

from django.http import HttpResponse
from django.shortcuts import render

from fragility.consequences.retrofit.costs import UnitCosts
from fragility.consequences.retrofit.quantities import Footprint, repair_work
from screening.accounts.access import SignedInRequest
from screening.desk.totals import districts_for
from screening.desk.views.lists import filter_context, paged, total_of
from screening.planning.costs import Assumptions
from screening.planning.stock import with_scores
from screening.planning.unknowns import NEAR_TENTHS, Unknown, worth_a_visit
from screening.register.models import Listed
from screening.surveys.models import Score
from screening.surveys.scorer import Scorer


def repairs(request: SignedInRequest) -> HttpResponse:
    chosen, context = filter_context(request, "buildings")
    rows, costs = context["rows"].filter(has_repairs=True), Assumptions.current().costs
    page = paged(request, with_scores(rows), chosen.order)
    context |= {
        "page": page,
        "priced": list(_priced(page.rows, costs)),
        "currency": costs.currency,
        **total_of(None, page, rows),
    }
    return render(request, "planning/repairs.html", context)


def _priced(rows: list[Any], costs: UnitCosts) -> Iterable[tuple[Listed, int, bool]]:
    """Each with the cost of its repairs, and whether that is illustrative."""
    scorer, full = Scorer(), Score.objects.select_related("revision__school__district")
    scores = full.defer("result").in_bulk([each.score_id for each in rows])
    for row in rows:
        subject = scorer.subject_in(scores[row.score_id].revision)
        found = scorer.assess(*subject)
        work = repair_work(found.repairs, found.walls.falling, Footprint.of(subject.building))
        yield row, costs.price(work.items(), designed=False), costs.is_illustrative(work)


def unknowns(request: SignedInRequest) -> HttpResponse:
    kind = next((each for each in Unknown if each == request.GET.get("kind")), Unknown.ZONE)
    context = {
        "kind": kind,
        "kinds": [(each, worth_a_visit(each, request.user).count()) for each in Unknown],
        "near": NEAR_TENTHS,
        "page": paged(request, worth_a_visit(kind, request.user), "priority"),
        "district_names": {each.pk: str(each) for each in districts_for(request.user)},
    }
    return render(request, "planning/unknowns.html", context)
