"""Uploading a hazard map, and seeing what it would change before it counts."""

from typing import Any

from django import forms
from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext_lazy as _

from screening.accounts.access import SignedInRequest, require
from screening.core.translation import say, say_later
from screening.desk.views.rules import preview_context
from screening.imports.hazard import Unconfirmed, draft_hazard_map, put_in_force
from screening.imports.hazard_drawing import hazard_drawing
from screening.kit.posting import explained
from screening.sheets.engineering.hazard_meaning import DESIGN_YEARS, G_PER_UNIT, HazardOptions
from screening.sheets.formats.grid import MOST_BYTES
from screening.surveys.hazard import MapInForce
from screening.surveys.models import Policy, StoredHazardMap
from screening.surveys.rule_changes import MAY_LOWER, RuleChange
from screening.values.errors import Explained

_MOST_SHOWN = 100


class HazardForm(forms.Form):
    file = forms.FileField(
        label=_("File"),
        help_text=_(
            "A GeoTIFF or Esri grid (200 MB), GeoJSON (20 MB), or a table of longitude, latitude and PGA (10 MB)."
        ),
    )
    source = forms.CharField(
        label=_("Source"),
        max_length=200,
        help_text=_("Who made it, and when. Each building shows this."),
    )
    column = forms.CharField(
        label=_("Column or property, if the file has several"), max_length=200, required=False
    )
    unit = forms.ChoiceField(
        label=_("Unit of PGA"),
        choices=[("", _("As its title says, or else g")), *((unit, unit) for unit in G_PER_UNIT)],
        required=False,
    )
    return_period = forms.IntegerField(
        label=_("Return period (years)"),
        initial=DESIGN_YEARS,
        min_value=1,
        max_value=10_000,
        required=False,
    )
    swap_axes = forms.BooleanField(label=_("Swap the axes"), required=False)
    may_lower = forms.BooleanField(label=say_later(MAY_LOWER), required=False)


def hazard(request: SignedInRequest) -> HttpResponse:
    require(request.user.can_set_policy)
    if "previewed" in request.POST or "remove" in request.POST:
        return _apply_or_preview(request)
    form = HazardForm(request.POST, request.FILES) if request.method == "POST" else HazardForm()
    if form.is_valid():
        given = form.cleaned_data
        years = given["return_period"] or DESIGN_YEARS
        options = HazardOptions(given["column"], given["unit"], years, given["swap_axes"])
        try:
            draft, notes = draft_hazard_map(
                given["file"].read(MOST_BYTES + 1),
                given["file"].name,
                options,
                given["source"],
                may_lower=given["may_lower"],
                by=request.user,
            )
            return _preview(request, RuleChange(hazard_map=draft), notes)
        except Explained as fault:
            form.add_error("file", say(fault.message))
    in_force = Policy.current().hazard_map_id
    context: dict[str, Any] = {"form": form}
    if in_force:
        found = MapInForce(in_force)
        context |= {
            "in_force": found.stored,
            "drawing": hazard_drawing(found.map),
            "may_lower": MAY_LOWER,
        }
    return render(request, "imports/hazard.html", context)


def _apply_or_preview(request: SignedInRequest) -> HttpResponse:
    change = RuleChange(removes_hazard_map=True)
    if "remove" not in request.POST:
        draft = request.POST.get("draft", "")
        maps = StoredHazardMap.objects.defer("content")
        change = RuleChange(
            hazard_map=get_object_or_404(maps, pk=draft if draft.isdecimal() else None)
        )
    if previewed := request.POST.get("previewed"):
        with explained(request):
            try:
                confirmed = "confirm" in request.POST
                effect = put_in_force(change, previewed, confirmed=confirmed, by=request.user)
            except Unconfirmed as question:
                context = {
                    "question": question,
                    "turns": question.better[:_MOST_SHOWN],
                    "posted": [*_posted(change), ("previewed", previewed)],
                }
                return render(request, "imports/hazard_confirm.html", context)
            done = _("Applied. Buildings scored again: %(count)s.") % {"count": effect.rescored}
            messages.success(request, done)
            return redirect("hazard")
    return _preview(request, change, [])


def _posted(change: RuleChange) -> list[tuple[str, object]]:
    return [("draft", change.hazard_map.pk) if change.hazard_map else ("remove", "")]


def _preview(request: SignedInRequest, change: RuleChange, notes: list[str]) -> HttpResponse:
    context: dict[str, Any] = preview_context(change, request.user) | {
        "notes": notes,
        "back": "hazard",
    }
    context["posted"] = _posted(change)
    if change.hazard_map:
        found = MapInForce(change.hazard_map.pk).map
        context["drawing"] = hazard_drawing(found, context["effect"].turns)
    return render(request, "desk/rules_preview.html", context)
