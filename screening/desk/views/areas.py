"""Adding an area outside the home country. Without a hazard map, only FEMA P-154 scores it."""

from typing import Any

from django import forms
from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext_lazy as _

from fragility.messages import Message
from fragility.scoring.p154 import Region, region_for
from screening.accounts.access import SignedInRequest, require
from screening.accounts.log import log
from screening.core.translation import choices
from screening.countries.folder import home_country
from screening.register.lookup import district_named
from screening.register.models import District, Province
from screening.register.write_lock import register_write_lock
from screening.values.errors import Unreadable


class AreaForm(forms.Form):
    country = forms.CharField(label=_("Country"), max_length=80)
    name = forms.CharField(label=_("Area"), max_length=80)
    code = forms.RegexField(
        rf"^(?!{home_country().code})[A-Z]{{2}}-[A-Z0-9]{{1,12}}$",
        label=_("Code"),
        help_text=_("The country's two letters, a hyphen and the area's own code, as in UG-102."),
    )
    region = forms.ChoiceField(
        label=_("P-154 seismicity"),
        choices=[("", _("From Ss and S1")), *choices(Region)],
        required=False,
    )
    ss_g = forms.FloatField(label="Ss (g)", min_value=0, max_value=10, required=False)
    s1_g = forms.FloatField(label="S1 (g)", min_value=0, max_value=10, required=False)

    def clean(self) -> dict[str, Any]:
        values = self.cleaned_data
        for name in {"name", "code"} & set(values):
            try:
                district_named(values[name])
            except Unreadable:
                continue
            self.add_error(name, _("A district already has this name or code."))
        shaking = [values[name] for name in ("ss_g", "s1_g") if values.get(name) is not None]
        if len(shaking) != (0 if values.get("region") else 2):
            raise forms.ValidationError(_("Choose the seismicity, or give both Ss and S1."))
        return values | {"region": Region(values.get("region") or region_for(*shaking))}


def new_area(request: SignedInRequest) -> HttpResponse:
    require(request.user.can_set_policy)
    form = AreaForm(request.POST if request.method == "POST" else None)
    if not form.is_valid():
        return render(request, "desk/new_area.html", {"form": form})
    values = form.cleaned_data
    country, region = values["code"][:2], values["region"]
    with register_write_lock():
        province = Province.objects.get_or_create(
            code=country, defaults={"name": values["country"]}
        )[0]
        District.objects.get_or_create(
            code=values["code"],
            defaults={
                "name": values["name"],
                "province": province,
                "country": country,
                "p154_region": region.value,
            },
        )
        log(
            request.user,
            "area_added",
            Message("Zone of %(place)s: %(zone)s", place=values["name"], zone=region.label),
        )
    messages.success(request, _("Saved."))
    return redirect("rules")
