"""Zones, the limits and the score table: nothing changes until its effect has been seen."""

from decimal import Decimal
from typing import Any

from django import forms
from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _

from fragility.scoring.p154 import Region
from fragility.scoring.zones import Zone
from screening.accounts.access import SignedInRequest, require
from screening.accounts.models import User
from screening.core.translation import choices
from screening.kit.posting import explained
from screening.register.models import District, School
from screening.surveys.models import Policy
from screening.surveys.rule_changes import RuleChange, apply_change, describe, preview_change
from screening.surveys.scorer import table_versions

_SHOWN = 500


class RulesForm(forms.Form):
    """Any field may be left out of a post, and then stays as it is."""

    def __init__(self, user: User, data: Any = None) -> None:
        super().__init__(data)
        self.policy = Policy.current()
        self.districts = list(District.objects.visible_to(user).select_related("province"))
        zones = [("", _("Not set")), *((zone, zone) for zone in Zone)]
        for district in self.districts:
            self.fields[f"zone_{district.pk}"] = forms.ChoiceField(
                label=str(district),
                choices=choices(Region) if district.p154_region else zones,
                required=False,
                initial=district.p154_region or district.zone,
            )
        self.fields["school"] = forms.ModelChoiceField(
            School.objects.visible_to(user), required=False
        )
        self.fields["school_zone"] = forms.ChoiceField(choices=zones, required=False)
        if user.can_set_policy:
            self.fields["cut_off"] = _score_field(
                self.policy.cut_off_tenths,
                _("Cut-off"),
                _(
                    "A lower score, from the table or a calculation, needs an engineer. FEMA P-154 uses 2.0."
                ),
            )
            self.fields["calculation_limit"] = _score_field(
                self.policy.calculation_limit_tenths,
                _("Limit for calculations"),
                _(
                    "A building whose chance of collapse scores this or less is not safe. 1.4 is 4 chances in 100."
                ),
            )
            self.fields["table"] = forms.ChoiceField(
                label=_("Score table"),
                choices=[(version, version) for version in table_versions()],
                required=False,
                initial=self.policy.table_version,
            )

    def district_rows(self) -> list[tuple[District, forms.BoundField]]:
        return [(district, self[f"zone_{district.pk}"]) for district in self.districts]

    def change(self) -> RuleChange:
        values, school = self.cleaned_data, self.cleaned_data["school"]
        table = values.get("table") or None
        posted = {
            district: values[field.name]
            for district, field in self.district_rows()
            if field.name in self.data and values[field.name] != field.initial
        }
        return RuleChange(
            district_zones={d.pk: zone for d, zone in posted.items() if not d.p154_region},
            regions_abroad={
                d.pk: region for d, region in posted.items() if d.p154_region and region
            },
            school_zones={school.pk: values["school_zone"]}
            if school and school.zone != values["school_zone"]
            else {},
            cut_off_tenths=self._changed_tenths("cut_off"),
            calculation_limit_tenths=self._changed_tenths("calculation_limit"),
            table_version=None if table == self.policy.table_version else table,
        )

    def _changed_tenths(self, name: str) -> int | None:
        score = self.cleaned_data.get(name)
        return None if score is None or score == self[name].initial else int(score * 10)


def _score_field(tenths: int, label: str, help_text: str) -> forms.DecimalField:
    return forms.DecimalField(
        label=label,
        help_text=help_text,
        min_value=0,
        max_value=7,
        decimal_places=1,
        required=False,
        initial=Decimal(tenths).scaleb(-1),
    )


def rules(request: SignedInRequest) -> HttpResponse:
    require(request.user.can_administer)
    form = RulesForm(request.user, request.POST if request.method == "POST" else None)
    if not form.is_valid():
        return render(request, "desk/rules.html", {"form": form})
    change = form.change()
    back = form.cleaned_data["school"] or "rules"
    if change == RuleChange():
        messages.info(request, _("Nothing was changed."))
        return redirect(back)
    if previewed := request.POST.get("previewed"):
        with explained(request):
            effect = apply_change(change, previewed, by=request.user)
            messages.success(
                request,
                _("Applied. Buildings scored again: %(count)s.") % {"count": effect.rescored},
            )
            return redirect(back)
    posted = [(name, request.POST[name]) for name in form.fields if name in request.POST]
    context = preview_context(change, request.user) | {"posted": posted, "back": "rules"}
    return render(request, "desk/rules_preview.html", context)


def preview_context(change: RuleChange, user: User) -> dict[str, Any]:
    effect = preview_change(change, by=user)
    # A building that becomes safe is the change that most deserves a second look.
    turns = sorted(effect.turns, key=lambda turn: (not turn.becomes_safe, turn.building.priority))
    return {
        "described": list(describe(change)),
        "effect": effect,
        "turns": turns[:_SHOWN],
        "becoming_safe": sum(turn.becomes_safe for turn in turns),
    }
