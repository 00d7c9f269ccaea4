"""The lists of buildings and schools, and their exports. Filters live in the URL."""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from typing import Any
from urllib.parse import urlencode
from uuid import UUID

from django.contrib import messages
from django.core.exceptions import PermissionDenied
from django.core.files.storage import default_storage
from django.db.models import QuerySet
from django.http import FileResponse, Http404, HttpResponse, HttpResponseBase
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import get_language
from django.utils.translation import gettext as _

from fragility.assessment.answers import Action, Answer
from fragility.assessment.tags import Tag
from fragility.messages import Message
from fragility.scoring.irregularities import Irregularity
from screening.accounts.access import SignedInRequest
from screening.accounts.models import Role, User
from screening.accounts.people import managed_by
from screening.database.paging import BadCursor, Page, page_of
from screening.desk.documents.lists import list_document
from screening.desk.exports import CONTENT_TYPES, EXTENSIONS, LISTINGS, export_download
from screening.desk.filters import HOW_LISTS_RANK, ListFilter, building_list_title
from screening.desk.job_kinds import EXPORT, export_path
from screening.desk.progress import worst_buildings
from screening.desk.totals import (
    awaited_in_words,
    count_from,
    districts_for,
    provinces_of,
    still_awaited,
    tallies_for,
)
from screening.jobs.kinds import Order
from screening.jobs.models import Job, State
from screening.jobs.queueing import enqueue
from screening.kit.downloads import PDF_TYPE, attachment, download
from screening.kit.either import Either
from screening.kit.posting import explained
from screening.register.models import District, School
from screening.register.standing import OCCUPANCIES, WORKS, Roster, Status

PAGE_SIZE = 50
COUNTED_UP_TO = 1000
EXPORTED_AT_ONCE, LETTERS_AT_ONCE = 1000, 50
_TABS: tuple[dict[str, Any], ...] = (
    {},
    *({"action": action} for action in Action),
)
_SHOWN = (
    *("code", "name", "school_name", "census_no", "district", "pupils", "status", "action"),
    *("signed", "reasons", "unchecked", "collapse_probability", "collapse_probability_from"),
    *("p154_type", "occupancy", "works", "zone_assumed", "zone_changes_verdict"),
    *("priority", "changed_at"),
)
_TAB_FILTERS = ("assessment", "action", "methods_disagree", "verdict", "needs_detailed_evaluation")


def paged(request: SignedInRequest, rows: QuerySet[Any], order: str) -> Page[Any]:
    try:
        return page_of(rows, order, PAGE_SIZE, request.GET.get("cursor"))
    except BadCursor:
        return page_of(rows, order, PAGE_SIZE)


def filter_context(request: SignedInRequest, name: str) -> tuple[ListFilter, dict[str, Any]]:
    """A filter that cannot be read shows nothing and says so: it is never quietly dropped."""
    chosen = LISTINGS[name].filtered(request.user, request.GET)
    valid = chosen.is_valid()
    districts = districts_for(request.user)
    return chosen, {
        "list_name": name,
        "rows": chosen.qs if valid else chosen.qs.none(),
        "given": chosen.given,
        "filter_errors": chosen.errors,
        "actions": list(Action),
        "districts": districts,
        "provinces": provinces_of(districts),
        "district_names": district_names(districts),
        "education_areas": _education_areas(request.user, chosen.given),
        "sort": chosen.form.cleaned_data.get("sort") or next(iter(chosen.orders)),
    }


def district_names(districts: Iterable[District]) -> dict[int, str]:
    return {district.pk: f"{district}, {district.province}" for district in districts}


def _education_areas(user: User, given: Mapping[str, Any]) -> list[tuple[str, str, list[str], Any]]:
    """Menus for the chosen district's zones and divisions. The country has too many for one."""
    if not isinstance(district := given.get("district"), District):
        return []
    schools = School.objects.visible_to(user).filter(district=district)
    pairs = list(schools.values_list("education_zone", "education_division").distinct())
    zones = {zone for zone, _division in pairs}
    divisions = {division for zone, division in pairs if given.get("education_zone", zone) == zone}
    menus = (
        ("education_zone", _("Education zone"), zones),
        ("education_division", _("Education division"), divisions),
    )
    return [
        (name, title, sorted(offered), given.get(name))
        for name, title, names in menus
        if (offered := (names | {given.get(name, "")}) - {""})
        and not isinstance(given.get(name), Either)
    ]


def buildings(request: SignedInRequest) -> HttpResponse:
    chosen, context = filter_context(request, "buildings")
    given, tallies = _by_action(chosen.given), tallies_for(request.user)
    page = paged(request, context["rows"].only(*_SHOWN), chosen.order)
    total = None if chosen.errors else count_from(tallies, given)
    shared = {name: value for name, value in given.items() if name not in _TAB_FILTERS}
    tabs = []
    for_engineers = request.user.can_sign or "methods_disagree" in given
    for tab in (*_TABS, *[{"methods_disagree": True}] * for_engineers):
        number, is_current = count_from(tallies, shared | tab), shared | tab == given
        if tab.get("action") is Action.AWAIT_CALCULATION and not (number or is_current):
            continue
        query = {name: chosen.query[name] for name in shared} | {
            k: str(v).lower() for k, v in tab.items()
        }
        tabs.append(
            {
                "title": building_list_title(tab),
                "query": urlencode(query, doseq=True),
                "count": number,
                "current": is_current,
            }
        )
    context |= {
        "title": building_list_title(given),
        "page": page,
        "tabs": tabs,
        "ranking": HOW_LISTS_RANK,
        "action": next((each for each in Action if each == given.get("action")), None),
        "awaiting": awaited_in_words(still_awaited(request.user, given)),
        "statuses": list(Status),
        "tags": list(Tag),
        "states": [*OCCUPANCIES, *WORKS],
        "irregularities": list(Irregularity),
        **total_of(total, page, context["rows"]),
    }
    return render(request, "desk/buildings.html", context)


def _by_action(given: dict[str, Any]) -> dict[str, Any]:
    """Two of the answers have one action each, and so share its tab."""
    if "action" in given or given.get("assessment") not in (Answer.NOT_SAFE, Answer.SAFE):
        return given
    others = {name: value for name, value in given.items() if name != "assessment"}
    return others | {"action": Action.of(given["assessment"])}


def schools(request: SignedInRequest) -> HttpResponse:
    chosen, context = filter_context(request, "schools")
    page = paged(request, context["rows"].prefetch_related(None), chosen.order)
    given, total = chosen.given, None
    repeated = any(isinstance(value, Either) for value in given.values())
    if set(given) <= {"district", "screened"} and not (chosen.errors or repeated):
        districts = [each for each in context["districts"] if given.get("district", each) == each]
        every, done = (
            sum(getattr(d, n) for d in districts) for n in ("school_count", "screened_school_count")
        )
        total = {None: every, True: done, False: every - done}[given.get("screened")]
    if request.user.can_administer:
        context["screeners"] = managed_by(request.user).filter(role=Role.SCREENER, is_active=True)
    assigned = defaultdict(list)
    links = User.assigned_schools.through.objects.filter(school__in=[each.pk for each in page.rows])
    for link in links.select_related("user"):
        assigned[link.school_id].append(link.user)
    context |= {
        "page": page,
        "assigned": assigned,
        "worst": worst_buildings(page.rows),
        "rosters": list(Roster),
        "today": timezone.localdate(),
        **total_of(total, page, context["rows"]),
    }
    return render(request, "desk/schools.html", context)


def total_of(known: int | None, page: Page[Any], rows: QuerySet[Any]) -> dict[str, Any]:
    if known is not None:
        return {"total": known}
    total = rows[: COUNTED_UP_TO + 1].count() if page.next or page.previous else len(page.rows)
    return {"total": min(total, COUNTED_UP_TO), "total_is_floor": total > COUNTED_UP_TO}


def export(request: SignedInRequest, name: str) -> HttpResponseBase:
    """The filters are in the URL, and the form says which kind of file."""
    chosen, kind = LISTINGS[name].filtered(request.user, request.GET), request.POST.get("type")
    kinds = [*LISTINGS[name].kinds, "pdf"]
    if kind is None or kind not in kinds or not chosen.is_valid():
        messages.error(request, _("Choose a list and a kind of file."))
        return redirect(f"{reverse(name)}?{request.GET.urlencode()}")
    at_once = LETTERS_AT_ONCE if (name, kind) == ("schools", "pdf") else EXPORTED_AT_ONCE
    if chosen.qs[at_once:].exists():
        inputs = {"list": name, "type": kind, "query": chosen.query, "language": get_language()}
        return redirect(enqueue(Order(EXPORT, inputs), by=request.user))
    if kind == "pdf":
        with explained(request):
            return download(list_document(chosen, request.user).pdf(), PDF_TYPE, name, kind)
        return redirect(f"{reverse(name)}?{request.GET.urlencode()}")
    return export_download(name, kind, chosen, request.user)


def export_file(request: SignedInRequest, pk: UUID) -> HttpResponseBase:
    job = get_object_or_404(Job, pk=pk, kind=EXPORT, owner=request.user, state=State.DONE)
    if not default_storage.exists(export_path(job)):
        raise Http404
    if not request.user.still_covers(job.result.get("reach")):
        raise PermissionDenied(Message("Your area has changed. Export the list again."))
    kind = EXTENSIONS.get(job.inputs["type"], job.inputs["type"])
    response = FileResponse(
        default_storage.open(export_path(job)), content_type=CONTENT_TYPES.get(kind, PDF_TYPE)
    )
    response["Content-Disposition"] = attachment(job.inputs["list"], kind)["Content-Disposition"]
    return response
