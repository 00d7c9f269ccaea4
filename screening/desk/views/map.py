"""The map. The server clusters buildings, so a browser never holds more than a screenful."""

from typing import Any

from django import forms
from django.conf import settings
from django.db.models import Avg, Count, F, Max, Min, Q
from django.db.models.functions import Floor
from django.http import HttpResponse, JsonResponse
from django.shortcuts import render
from django.utils.translation import gettext as _

from fragility.assessment.answers import Action, Answer
from screening.accounts.access import SignedInRequest
from screening.countries.folder import home_country
from screening.database.paging import ordered
from screening.desk.exports import LISTINGS
from screening.desk.progress import SHARE_KEY, shaded
from screening.desk.totals import totals_by_district
from screening.desk.views.lists import filter_context
from screening.kit.drawings.districts import label_points
from screening.kit.tags import badge_words, label, main_reason, next_step, style
from screening.register.models import Listed
from screening.register.standing import Status

_CELL_PIXELS, _MOST_CELLS_ACROSS, _LISTED = 72, 60, 20


class _View(forms.Form):
    west, east = (forms.FloatField(min_value=-1000, max_value=1000) for _side in range(2))
    south, north = (forms.FloatField(min_value=-90, max_value=90) for _side in range(2))
    zoom = forms.FloatField(required=False, min_value=0, max_value=24)


def map_page(request: SignedInRequest) -> HttpResponse:
    _chosen, context = filter_context(request, "buildings")
    rows, home = context["rows"], home_country().bounds
    extent = rows.aggregate(
        s=Min("latitude"), w=Min("longitude"), n=Max("latitude"), e=Max("longitude")
    )
    names = {each.code: str(each) for each in context["districts"]}
    districts = [
        {
            "rings": home_country().outlines[each.code],
            "colour": each.colour,
            "title": each.title,
            "name": names[each.code],
            "centre": label_points()[each.code],
        }
        for each in shaded(totals_by_district(request.user)[1])
        if each.code in home_country().outlines
    ]
    context |= {
        "map_key": SHARE_KEY,
        "unplaced": rows.filter(latitude=None).count(),
        "statuses": list(Status),
        "setup": {
            "districts": districts,
            "extent": None
            if extent["s"] is None
            else [[extent["s"], extent["w"]], [extent["n"], extent["e"]]],
            "country": [[home.south, home.west], [home.north, home.east]],
            "zoomToExtent": bool(context["given"]),
            "tiles": settings.MAP_TILES,
            "credit": settings.MAP_CREDIT,
            "words": {
                "failed": _("The buildings could not be loaded."),
                "in": _("Zoom in"),
                "out": _("Zoom out"),
            },
        },
    }
    return render(request, "desk/map.html", context)


def map_data(request: SignedInRequest) -> HttpResponse:
    """Clusters within a view or, with no zoom, the most urgent buildings in it."""
    view, chosen = _View(request.GET), LISTINGS["buildings"].filtered(request.user, request.GET)
    if not (view.is_valid() and chosen.is_valid()):
        return JsonResponse({"errors": {**view.errors, **chosen.errors}}, status=400)
    box = view.cleaned_data
    rows = chosen.qs.filter(
        latitude__range=(box["south"], box["north"]), longitude__range=(box["west"], box["east"])
    )
    if box["zoom"] is None:
        return JsonResponse(
            {"buildings": [_listed(each) for each in ordered(rows, "priority")[:_LISTED]]}
        )
    widest = max(box["east"] - box["west"], box["north"] - box["south"])
    cell = max(360 / 256 / 2 ** box["zoom"] * _CELL_PIXELS, widest / _MOST_CELLS_ACROSS)
    cells = rows.values(x=Floor(F("longitude") / cell), y=Floor(F("latitude") / cell)).annotate(
        count=Count("*"),
        not_safe=Count("assessment", filter=Q(assessment=Answer.NOT_SAFE)),
        needs_engineer=Count("action", filter=Q(action=Action.EVALUATE)),
        repair=Count("action", filter=Q(action=Action.REPAIR)),
        await_calculation=Count("action", filter=Q(action=Action.AWAIT_CALCULATION)),
        lat=Avg("latitude"),
        lon=Avg("longitude"),
        south=Min("latitude"),
        north=Max("latitude"),
        west=Min("longitude"),
        east=Max("longitude"),
    )
    words = _("Buildings: %(count)s. Not safe: %(not_safe)s. Need an engineer: %(needs_engineer)s.")
    return JsonResponse({"clusters": [each | {"title": words % each} for each in cells.order_by()]})


def _listed(building: Listed) -> dict[str, Any]:
    return {
        "url": building.get_absolute_url(),
        "code": building.code,
        "school": building.school_name,
        "verdict": building.verdict,
        "assessment": style(building.action),
        "assessmentLabel": badge_words(building.action, building.signed),
        "reason": main_reason(building),
        "nextStep": next_step(building),
        "status": label(building.status, "status"),
    }
