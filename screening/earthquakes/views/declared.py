"""The list of earthquakes, the ways in which inspections come, and what an earthquake teaches."""

from uuid import UUID

from django.http import HttpResponse, JsonResponse
from django.shortcuts import redirect, render
from django.utils import timezone

from fragility.assessment.tags import Tag
from screening.accounts.access import SignedInRequest, require
from screening.earthquakes.declaring import declare_earthquake, earthquake_or_404
from screening.earthquakes.forms import DeclareForm
from screening.earthquakes.inspections import INSPECTION_COLUMNS, as_uuid
from screening.earthquakes.learning import compare_with_prediction
from screening.earthquakes.models import Earthquake
from screening.earthquakes.openquake import openquake_download
from screening.earthquakes.sheet import import_inspections
from screening.earthquakes.tablet import work_for
from screening.kit.downloads import sheet_download
from screening.kit.posting import explained, posted_file, posted_for
from screening.register.models import COUNTED, Building
from screening.sheets.engineering.shakemap import MOST_UNPACKED_BYTES
from screening.sheets.formats.grid import MOST_BYTES


def index(request: SignedInRequest) -> HttpResponse:
    user = request.user
    form = DeclareForm(
        posted_for(request, "declare"),
        request.FILES or None,
        user=user,
        initial={"occurred_on": timezone.localdate()},
    )
    require(user.can_administer or request.method != "POST")
    if form.is_valid():
        with explained(request, form):
            given = form.cleaned_data
            shakemap = (
                given["shakemap"].read(MOST_UNPACKED_BYTES + 1) if given["shakemap"] else None
            )
            return redirect(
                declare_earthquake(
                    given["name"], given["occurred_on"], list(given["districts"]), shakemap, by=user
                )
            )
    earthquakes = Earthquake.objects.defer("pga_g").order_by("-occurred_on", "-created_at")
    return render(request, "earthquakes/index.html", {"earthquakes": earthquakes, "form": form})


def openquake(request: SignedInRequest) -> HttpResponse:
    with explained(request):
        return openquake_download(Building.objects.visible_to(request.user).filter(COUNTED))
    return redirect("earthquakes")


def comparison(request: SignedInRequest, earthquake_id: UUID) -> HttpResponse:
    earthquake = earthquake_or_404(earthquake_id)
    context = {"earthquake": earthquake, **compare_with_prediction(earthquake, request.user)}
    return render(request, "earthquakes/comparison.html", context)


def sheet(request: SignedInRequest, earthquake_id: UUID) -> HttpResponse:
    require(request.user.can_survey)
    earthquake, imported = earthquake_or_404(earthquake_id), None
    if "type" in request.GET:
        return sheet_download(
            "inspections", request.GET["type"], {"Inspections": [list(INSPECTION_COLUMNS)]}
        )
    if request.method == "POST":
        with explained(request):
            imported = import_inspections(
                earthquake, posted_file(request, MOST_BYTES), by=request.user
            )
    context = {
        "earthquake": earthquake,
        "imported": imported,
        "tags": imported and [(tag, imported.tags[tag]) for tag in Tag],
        "columns": INSPECTION_COLUMNS.values(),
    }
    return render(request, "earthquakes/sheet.html", context)


def for_the_tablet(request: SignedInRequest) -> HttpResponse:
    require(request.user.can_survey)
    visited = set(filter(None, map(as_uuid, request.GET.getlist("school"))))
    answer = {"person": request.user.public_id, **work_for(request.user, visited)}
    return JsonResponse(answer, json_dumps_params={"ensure_ascii": False})
