"""The dashboard, progress by district, changed answers and the log."""

from urllib.parse import urlencode

from django.conf import settings
from django.db.models import Count
from django.http import HttpResponse
from django.shortcuts import render
from django.utils.translation import gettext as _

from screening.accounts.access import SignedInRequest
from screening.accounts.log import readable_by
from screening.desk.documents.blank_form import blank_form
from screening.desk.filters import LogFilter, MoveFilter
from screening.desk.first_steps import first_steps
from screening.desk.history import (
    BOTH_SURVEYS,
    groups_of,
    moved_by_recent_upgrade,
    risk_chart,
    risk_history,
)
from screening.desk.progress import (
    SHARE_KEY,
    AreaQuery,
    Level,
    ProgressQuery,
    progress_of,
    progress_rows,
    shaded,
    urgent_schools,
    worst_buildings,
)
from screening.desk.today import awaiting
from screening.desk.totals import Totals, districts_for, provinces_of, totals_by_district
from screening.desk.views.lists import district_names, paged
from screening.kit.downloads import PDF_TYPE, download, sheet_download
from screening.kit.drawings.districts import district_map
from screening.register.models import COUNTED, WITH_WORKS, Building, School
from screening.register.standing import WORKS
from screening.surveys.models import Cause, Move
from screening.surveys.scorer import Scorer


def home(request: SignedInRequest) -> HttpResponse:
    user, asked = request.user, AreaQuery(request.GET)
    whole, by_district = totals_by_district(user)
    menus = {"districts": list(by_district), "provinces": provinces_of(by_district)}
    if not asked.is_valid():
        return render(request, "desk/home.html", menus | {"filter_errors": asked.errors})
    buildings, schools = Building.objects.visible_to(user), School.objects.visible_to(user)
    if asked.filters:
        by_district = {each: totals for each, totals in by_district.items() if asked.holds(each)}
        whole = Totals.sum_of(by_district.values())
        buildings = buildings.filter(district__in=by_district)
        schools = schools.filter(district__in=by_district)
    due = buildings.filter(calculation_due=True).count() if settings.CALCULATE_UNASKED else 0
    works = buildings.filter(WITH_WORKS, COUNTED).values_list("works").annotate(Count("pk"))
    urgent = urgent_schools(schools)
    context = {
        "given": asked.cleaned_data,
        "area": urlencode(asked.filters),
        "today": awaiting(user, asked.filters),
        "totals": whole,
        "stages": WORKS,
        "works": dict(works),
        "uncalculated": due,
        "calculated": whole.buildings - due,
        "urgent": urgent,
        "worst": worst_buildings(urgent),
        "district_names": district_names(by_district),
        "first_steps": first_steps(user),
        "risk_chart": risk_chart(risk_history(user, by_district)),
        "map": district_map(
            shaded(by_district), _("Share of screened buildings that are not safe")
        ),
        "map_key": SHARE_KEY,
        "moved": user.can_administer and moved_by_recent_upgrade(user),
    }
    return render(request, "desk/home.html", menus | context)


def progress(request: SignedInRequest) -> HttpResponse:
    asked = ProgressQuery(request.GET)
    if not asked.is_valid():
        return render(request, "desk/progress.html", {"filter_errors": asked.errors})
    whole, by = progress_of(request.user, **asked.cleaned_data), asked.cleaned_data["by"]
    if kind := request.GET.get("type"):
        return sheet_download("progress", kind, {"QuakeScreen": progress_rows(whole, by)})
    context = {"whole": whole, "levels": list(Level), "districts": districts_for(request.user)}
    return render(request, "desk/progress.html", context | asked.cleaned_data)


def moves(request: SignedInRequest) -> HttpResponse:
    chosen = MoveFilter(request.GET, Move.objects.visible_to(request.user))
    rows = chosen.qs if chosen.is_valid() else chosen.qs.none()
    context = {
        "causes": list(Cause),
        "filter_errors": chosen.errors,
        "groups": groups_of(rows),
        "page": paged(request, rows.select_related("building", *BOTH_SURVEYS), "-id"),
    }
    return render(request, "desk/moves.html", context)


def log(request: SignedInRequest) -> HttpResponse:
    chosen = LogFilter(request.GET, readable_by(request.user))
    page = paged(request, chosen.qs if chosen.is_valid() else chosen.qs.none(), "-id")
    return render(request, "desk/log.html", {"page": page, "filter_errors": chosen.errors})


def paper_form(request: SignedInRequest) -> HttpResponse:
    return download(blank_form(Scorer().table).pdf(), PDF_TYPE, "survey-form", "pdf")
