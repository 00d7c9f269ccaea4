"""The forms for a plan, a trial and the unit costs."""

import re
from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from fragility.consequences.retrofit.costs import OTHER_RATES, UnitCosts
from fragility.scoring.layout import Layout
from fragility.scoring.walls import Opening, Thickness, Wall, storey_name
from fragility.structure.building import Jacket
from screening.accounts.models import User
from screening.core.translation import say
from screening.planning.costs import MOST_PUPILS, MOST_RATE, RATES
from screening.planning.models import Plan
from screening.planning.orders import (
    MOST_BUDGET,
    MOST_NAME,
    MOST_PINS,
    MOST_REPAIRS_PERCENT,
    MOST_YEARS,
)
from screening.planning.trials import JACKET_PARTS, jacket_from
from screening.register.models import District
from screening.values.errors import quoted

# In thousands or in lakhs. "1,5" and "1.500" could mean two things, so they do not match.
_MONEY = re.compile(r"[0-9]{1,15}|[0-9]{1,3}([, ][0-9]{2,3}){0,5}[, ][0-9]{3}")
_WALLS = {
    wall.code: wall
    for wall in (
        Wall(opening, None if opening is Opening.NO_WALL else thickness)
        for opening in Opening
        for thickness in Thickness
    )
}


class _Lines(forms.CharField):
    widget = forms.Textarea(attrs={"rows": 3})

    def __init__(self, most: int, **options: Any) -> None:
        super().__init__(**options)
        self.most = most

    def clean(self, value: Any) -> list[str]:
        lines = [line.strip() for line in super().clean(value).splitlines() if line.strip()]
        if len(lines) > self.most:
            raise forms.ValidationError(_("Give at most %(most)s lines.") % {"most": self.most})
        return lines


class PlanForm(forms.Form):
    name = forms.CharField(label=_("Name"), max_length=MOST_NAME)
    area = forms.ChoiceField(label=_("Area"), required=False)
    budgets = _Lines(MOST_YEARS, help_text=_("To phase the work, give one line for each year."))
    approved_only = forms.BooleanField(
        label=_("Official list: each building as last approved"), required=False
    )
    by_risk_alone = forms.BooleanField(
        label=_("Choose by risk alone, without treating not-safe buildings first"), required=False
    )
    repairs_percent = forms.IntegerField(
        label=_("Share kept for repairs (per cent)"),
        min_value=0,
        max_value=MOST_REPAIRS_PERCENT,
        required=False,
        help_text=_("Left empty, repairs get only the money that strengthening leaves."),
    )
    pinned_in, pinned_out = (
        _Lines(MOST_PINS, label=title, required=False, help_text=_("One building ID to a line."))
        for title in (_("Pinned in"), _("Pinned out"))
    )

    def __init__(self, data: Any, user: User, currency: str, like: Plan | None = None) -> None:
        super().__init__(data, initial=_as_typed(like) if like else None)
        self.fields["budgets"].label = f"{_('Budget')} ({currency})"
        districts = District.objects.visible_to(user).select_related("province")
        provinces = sorted({each.province for each in districts}, key=str)
        elsewhere = District.objects.exclude(pk__in=user.district_ids)
        partly = set(elsewhere.values_list("province", flat=True))
        area: Any = self.fields["area"]
        area.choices = [
            ("", _("Whole country") if user.whole_country else _("Your area")),
            (
                _("Province"),
                [(each.code, str(each)) for each in provinces if each.pk not in partly],
            ),
            (_("District"), [(each.code, str(each)) for each in districts]),
        ]
        self.share_names = {each.code: f"share_{each.code}" for each in provinces}
        for each in provinces:
            self.fields[self.share_names[each.code]] = forms.IntegerField(
                label=f"{each} (%)", min_value=0, max_value=100, required=False
            )

    def shares(self) -> list[forms.BoundField]:
        return [self[name] for name in self.share_names.values()]

    def clean_budgets(self) -> list[int]:
        amounts = []
        for line in self.cleaned_data["budgets"]:
            amount = int(re.sub(r"\D", "", line)) if _MONEY.fullmatch(line) else 0
            if not 1 <= amount <= MOST_BUDGET:
                raise forms.ValidationError(
                    _("%(value)s is not a whole amount from 1 to %(most)s.")
                    % {"value": quoted(line), "most": f"{MOST_BUDGET:,}"}
                )
            amounts.append(amount)
        return amounts

    def asked(self) -> dict[str, Any]:
        values = dict(self.cleaned_data)
        shares = {code: values.pop(name) or 0 for code, name in self.share_names.items()}
        not_safe_first = not values.pop("by_risk_alone")
        values["repairs_percent"] = values["repairs_percent"] or 0
        return values | {"minimum_shares": shares, "not_safe_first": not_safe_first}


def _as_typed(plan: Plan) -> dict[str, Any]:
    given = plan.inputs
    return {
        **given,
        "by_risk_alone": not given.get("not_safe_first", True),
        "budgets": "\n".join(f"{budget:,}" for budget in given["budgets"]),
        **{name: "\n".join(given[name].values()) for name in ("pinned_in", "pinned_out")},
        **{f"share_{code}": percent for code, percent in given["minimum_shares"].items()},
    }


class TrialForm(forms.Form):
    def __init__(self, data: Any, layout: Layout) -> None:
        super().__init__(data)
        self.levels = range(layout.storeys if layout.front and layout.rear else 0)
        kinds = [
            (code, ", ".join(say(part.label) for part in wall if part))
            for code, wall in _WALLS.items()
        ]
        for side, walls in (("front", layout.front), ("rear", layout.rear)):
            for level, wall in enumerate(walls):
                self.fields[f"{side}_{level}"] = forms.ChoiceField(
                    label=say(storey_name(level)), choices=kinds, initial=wall.code
                )
        for name, (title, least, most) in JACKET_PARTS.items():
            self.fields[name] = forms.IntegerField(
                label=say(title), min_value=least, max_value=most, required=False
            )

    def sides(self) -> list[tuple[Any, list[forms.BoundField]]]:
        return [
            (title, [self[f"{side}_{level}"] for level in reversed(self.levels)])
            for side, title in (("front", _("Front")), ("rear", _("Rear")))
        ]

    def jacket_fields(self) -> list[forms.BoundField]:
        return [self[name] for name in JACKET_PARTS]

    def clean(self) -> None:
        empty = [name for name in JACKET_PARTS if self.cleaned_data.get(name, 0) is None]
        if len(empty) < len(JACKET_PARTS):
            for name in empty:
                self.add_error(name, _("A jacket needs this too."))

    def walls(self, side: str) -> tuple[Wall, ...]:
        return tuple(_WALLS[self.cleaned_data[f"{side}_{level}"]] for level in self.levels)

    def jacket(self) -> Jacket | None:
        return jacket_from(self.cleaned_data) if self.cleaned_data["thickness_mm"] else None


class CostForm(forms.Form):
    def __init__(self, data: Any, costs: UnitCosts, pupils: int) -> None:
        super().__init__(data, initial=costs.as_dict() | {"pupils": pupils})
        self.fields["currency"] = forms.RegexField(
            r"^[A-Z]{3}\Z", label=_("Currency"), help_text=_("Three capital letters, as in LKR.")
        )
        for name, title in RATES.items():
            rate = self.fields[name] = forms.IntegerField(
                label=say(title), min_value=1, max_value=MOST_RATE, required=name not in OTHER_RATES
            )
            rate.widget.attrs["placeholder"] = costs.rates[name]
        self.fields["illustrative"] = forms.BooleanField(
            label=_("Mark these costs as illustrative"), required=False
        )
        self.fields["pupils"] = forms.IntegerField(
            label=_("Pupils assumed where none are recorded"), min_value=1, max_value=MOST_PUPILS
        )
