"""Choosing an earthquake, and what it would do by district."""

import math
from collections.abc import Sequence
from typing import Any
from uuid import UUID

from django.http import HttpResponse
from django.shortcuts import redirect
from django.urls import reverse
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy
from django.views.decorators.http import require_POST

from fragility.assessment.answers import ASSUMED_PUPILS
from fragility.assessment.assessor import EARLIER_RULES, RULES_VERSION
from fragility.consequences.losses import CLASS_ASSUMED, Severity
from fragility.demand.zones import anchor_pga_g
from fragility.performance.damage import DamageState
from screening.accounts.access import SignedInRequest, require
from screening.core.translation import say
from screening.jobs.models import Job, State
from screening.kit.downloads import sheet_download
from screening.kit.drawings.districts import Shaded, district_map, shade
from screening.kit.posting import explained, posted_file
from screening.methods import charts, scenarios
from screening.methods.earthquakes import SOILS, ZONES
from screening.methods.inputs import Inputs, Values
from screening.methods.templatetags.method_figures import expected
from screening.methods.views.page import posted, show
from screening.register.models import District
from screening.sheets.engineering.shakemap import MOST_UNPACKED_BYTES
from screening.surveys.scorer import current_spectra

MEASURES = {
    "collapses": gettext_lazy("Collapses"),
    "heavily_damaged": gettext_lazy("Extensive or complete damage"),
    "pupils_displaced": gettext_lazy("Pupils displaced"),
    "repair_cost": gettext_lazy("Repair cost"),
}
_LISTED = 30


def scenario_list(request: SignedInRequest) -> HttpResponse:
    user, inputs = request.user, None
    if request.method == "POST" or user.can_analyse:
        require(user.can_analyse)
        spectra, by_district = current_spectra(), scenarios.districts_form(user)
        zones = {scenarios.zone_field(z): anchor_pga_g(s) for z, s in spectra.by_zone.items()}
        kinds = (scenarios.ScenarioForm, scenarios.ZonesForm, by_district, scenarios.ValueForm)
        prefill = {"assumed" if spectra.provisional else "known": zones}
        inputs = Inputs(kinds, *posted(request), **prefill)
        if inputs.is_valid:
            values = inputs.values
            given = (name for name in by_district.base_fields if values[name] is not None)
            with inputs.explained():
                pgas_g = {name.removeprefix("in_"): values[name] for name in given}
                return redirect("scenario", scenarios.start_scenario(values, pgas_g, by=user).pk)
    earlier = scenarios.readable_scenarios(user)[:_LISTED]
    return show(request, "scenarios", inputs, earlier=earlier, route="scenario")


@require_POST
def shakemap(request: SignedInRequest) -> HttpResponse:
    require(request.user.can_analyse)
    with explained(request):
        content = posted_file(request, MOST_UNPACKED_BYTES)
        return redirect("scenario", scenarios.start_from_shakemap(content, by=request.user).pk)
    return redirect("scenarios")


def scenario_page(request: SignedInRequest, pk: UUID) -> HttpResponse:
    job = scenarios.scenario_or_404(request.user, pk)
    if job.state != State.DONE:
        return show(request, "scenario", None, job=job)
    names = {district.code: str(district) for district in District.objects.all()}
    result = scenarios.result_of(job)
    area: list[Values] = [
        _with_heavy_damage(row) | {"name": names[row["district"]]} for row in result["districts"]
    ]
    rows = [row for row in area if row["buildings"]]
    if "type" in request.GET:
        stem = job.about["name"] or "scenario"
        sheets = {"Scenario": _sheet_rows(rows)}
        if schools := result["inspect_first"]:
            sheets["Inspect first"] = [list(schools[0]), *([*each.values()] for each in schools)]
        return sheet_download(stem, request.GET["type"], sheets)
    measure = asked if (asked := request.GET.get("show", "")) in MEASURES else "collapses"
    rows.sort(key=lambda row: -math.inf if row[measure] is None else -row[measure])
    total = _with_heavy_damage(result["total"])
    context = {
        "job": job,
        "total": total,
        "classed": total["modelled"] - total["own_curve"],
        "rows": rows,
        "inspect_first": result["inspect_first"],
        "assumed_pupils": ASSUMED_PUPILS,
        "measures": MEASURES,
        "measure": measure,
        "asked": _asked(job, names),
        "earlier_rules": result.get("rules_version") != RULES_VERSION and EARLIER_RULES,
        "class_assumed": CLASS_ASSUMED,
        **_mapped(area, measure),
    }
    if total["damage"]:
        shares = ((say(s.label), total["damage"][s] / total["modelled"]) for s in DamageState)
        context["damage_chart"] = charts.shares(_("Damage"), shares)
    if total["casualties"]:
        context["casualties"] = [(each.label, total["casualties"][each]) for each in Severity]
    return show(request, "scenario", None, **context)


def _with_heavy_damage(totals: Values) -> dict[str, Any]:
    damage = totals["damage"]
    return {**totals, "heavily_damaged": damage and damage["extensive"] + damage["complete"]}


def _asked(job: Job, names: Values) -> list[tuple[Any, Any]]:
    given = job.inputs
    pairs: list[tuple[Any, Any]] = [
        (titles[code], f"{given[key][code]:g} g")
        for key, titles in (("by_zone", dict(ZONES)), ("by_district", names))
        for code in titles
        if code in given[key]
    ]
    if given.get("design_earthquake"):
        named = [(name, pga) for name, pga in pairs if name not in dict(ZONES).values()]
        pairs = [(_("Earthquake"), _("Each building's design earthquake")), *named]
    if "by_building" in given:
        pairs.append((_("Earthquake"), f"USGS ShakeMap: {job.about['name']}"))
    if given["soil"]:
        pairs.append((_("Soil"), dict(SOILS)[given["soil"]]))
    fields = scenarios.ValueForm.base_fields
    return pairs + [(f.label, f"{given[name]:,.10g}") for name, f in fields.items() if given[name]]


def _mapped(rows: Sequence[Values], measure: str) -> dict[str, Any]:
    """Five equal bands up to the worst district."""
    highest = max((row[measure] or 0 for row in rows), default=0)
    limits = [float(f"{highest * band / 5:.2g}") for band in range(1, 5)]
    shaded = (
        Shaded(
            row["district"],
            shade(row[measure], limits),
            f"{row['name']}: {expected(row[measure])}",
            f"{reverse('buildings')}?district={row['district']}",
        )
        for row in rows
    )
    written = [f"{limit:,.10g}" for limit in limits]
    key = [*(f"≤ {each}" for each in written), f"> {written[-1]}"] if highest else ["0"]
    return {"map": district_map(shaded, str(MEASURES[measure])), "map_key": key}


def _sheet_rows(rows: Sequence[Values]) -> list[list[Any]]:
    """An unknown is an empty cell, never a zero."""
    nested: Values = {"damage": list(DamageState), "casualties": list(Severity)}
    plain = ["name", *sorted(rows[0].keys() - {"name", *nested})] if rows else ["name"]
    header = [*plain, *(f"{name}_{key}" for name, keys in nested.items() for key in keys)]
    return [
        header,
        *(
            [row[name] for name in plain]
            + [row[name] and row[name][key] for name, keys in nested.items() for key in keys]
            for row in rows
        ),
    ]
