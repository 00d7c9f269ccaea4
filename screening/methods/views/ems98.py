"""EMS-98, for one building or an inventory."""

from collections.abc import Sequence
from typing import Any
from uuid import UUID

from django.http import HttpResponse

from fragility.demand.zones import anchor_pga_g
from fragility.scoring.ems98 import Assessment, Grade, almaty_categories
from screening.accounts.access import SignedInRequest
from screening.core.translation import say
from screening.kit.downloads import sheet_download
from screening.methods import charts, ems98
from screening.methods.earthquakes import site_zone
from screening.methods.inputs import Inputs, SheetForm, content_of
from screening.methods.subjects import is_irregular
from screening.methods.views.page import posted, show, survey_if_any
from screening.sheets.inventory import read_inventory
from screening.surveys.scorer import current_spectra


def one_building(request: SignedInRequest, pk: UUID | None = None) -> HttpResponse:
    survey, assumed = survey_if_any(request, pk), {}
    if survey:
        zone, _is_assumed = site_zone(survey)
        pga_g = anchor_pga_g(current_spectra().for_zone(zone)) if zone else None
        assumed = ems98.suggested(survey.building.p154_type, is_irregular(survey), pga_g)
    ready = request.GET or {"design", "structure"} <= assumed.keys()
    kinds, found = (ems98.VulnerabilityForm, ems98.ShakingForm), {}
    inputs = Inputs(kinds, request.GET.dict() if ready else None, assumed=assumed)
    if inputs.is_valid:
        with inputs.explained():
            found = _shown(ems98.assess_building(inputs.values))
    return show(request, "ems98", inputs, survey, **found)


def inventory(request: SignedInRequest) -> HttpResponse:
    almaty, kinds = almaty_categories(), (SheetForm, ems98.ShakingForm)
    if "sheet" in request.GET:
        rows: list[Sequence[Any]] = [["category", "count", "class", "v", "q"]]
        for each in almaty:
            indices = each.vulnerability
            rows.append([each.name, each.count, indices.class_name, indices.v, indices.q])
        return sheet_download("almaty-inventory", "csv", {"Inventory": rows})
    if request.method != "POST" and "almaty" in request.GET:
        found = _shown(ems98.assess_inventory(almaty, ems98.ALMATY))
        inputs = Inputs(kinds, known=ems98.ALMATY)
        return show(request, "ems98_inventory", inputs, is_example=True, **found)
    inputs, found = Inputs(kinds, *posted(request)), {}
    if inputs.is_valid:
        with inputs.explained():
            read = read_inventory(content_of(inputs.values["sheet"]))
            found = _shown(ems98.assess_inventory(read.categories, inputs.values))
            found["notices"] = read.notices
    return show(request, "ems98_inventory", inputs, **found)


def _shown(assessment: Assessment) -> dict[str, Any]:
    result = assessment.as_dict(say)
    grades, earthquakes = [f"{grade} {say(grade.label)}" for grade in Grade], []
    for name, shaking in result["earthquakes"].items():
        title, total = str(ems98.EARTHQUAKES[name]), result["buildings"] or 1
        shares = zip(grades, (n / total for n in shaking["expected_buildings"]), strict=True)
        earthquakes.append(
            {
                **shaking,
                "title": title,
                "chart": charts.shares(title, shares),
                "rows": [(each, each["damage"][name]) for each in result["categories"]],
            }
        )
    curve = charts.mean_damage(result, ems98.EARTHQUAKES)
    return {"result": result, "earthquakes": earthquakes, "curve": curve}
