"""Published lists, and the briefing."""

from django.db.models import Count
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render

from fragility.assessment.answers import Action
from screening.accounts.access import SignedInRequest
from screening.desk.totals import awaited_in_words, districts_for, totals_by_district
from screening.desk.views.lists import district_names, paged
from screening.kit.posting import explained, posted_for
from screening.programme import official_lists
from screening.programme.briefing import briefing_download
from screening.programme.forms import PublishForm
from screening.programme.models import PublishedList
from screening.programme.official_lists import PublishedFilter, rows_for, title_of


def index(request: SignedInRequest) -> HttpResponse:
    form = PublishForm(posted_for(request, "publish"))
    if form.is_valid():
        with explained(request, form):
            return redirect(official_lists.publish_list(form.cleaned_data["note"], by=request.user))
    page = paged(request, PublishedList.objects.select_related("author"), "-number")
    totals, by_district = totals_by_district(request.user)
    context = {
        "form": form,
        "page": page,
        "lists": [(each, title_of(each)) for each in page.rows],
        "totals": totals,
        "provinces": sorted({each.province for each in by_district}, key=str),
    }
    return render(request, "programme/publications.html", context)


def official_list(request: SignedInRequest, number: int) -> HttpResponse:
    published = get_object_or_404(PublishedList, number=number)
    chosen = PublishedFilter(request.GET, rows_for(request.user, published))
    rows = chosen.qs if chosen.is_valid() else chosen.qs.none()
    if chosen.is_valid() and (kind := request.GET.get("type")) in official_lists.FILE_KINDS:
        with explained(request):
            return official_lists.list_download(published, chosen, kind, request.user)
    districts, counts = (
        districts_for(request.user),
        dict(rows.values_list("action").annotate(Count("action"))),
    )
    context = {
        "published": published,
        "title": title_of(published),
        "actions": list(Action),
        "counts": [
            (action, counts.get(action, 0))
            for action in Action
            if action in counts or action is not Action.AWAIT_CALCULATION
        ],
        "page": paged(request, rows, "priority"),
        "given": chosen.form.cleaned_data,
        "filter_errors": chosen.errors,
        "districts": districts,
        "district_names": district_names(districts),
        "earlier": range(number - 1, 0, -1),
    }
    return render(
        request,
        "programme/official_list.html",
        context | {"awaited": awaited_in_words(published.awaited, published=True)},
    )


def differences(request: SignedInRequest, number: int) -> HttpResponse:
    earlier, later = official_lists.pair_or_404(number, request.GET.get("since", ""))
    page = paged(request, official_lists.differing_rows(request.user, earlier, later), "priority")
    context = {
        "titles": [(each, title_of(each)) for each in (earlier, later)],
        "page": page,
        "rows": official_lists.differences(page.rows, earlier, request.user),
        "district_names": district_names(districts_for(request.user)),
    }
    return render(request, "programme/differences.html", context)


def briefing(request: SignedInRequest) -> HttpResponse:
    with explained(request):
        return briefing_download(request.user, request.GET.get("province", ""))
    return redirect("publications")
