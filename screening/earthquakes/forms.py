from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from screening.accounts.models import Role, User
from screening.accounts.people import managed_by
from screening.earthquakes.assigning import MOST_EACH, USUAL_EACH
from screening.earthquakes.tagging import MOST_REASON
from screening.register.models import District


class DeclareForm(forms.Form):
    name = forms.CharField(label=_("Name"), max_length=120)
    occurred_on = forms.DateField(
        label=_("Date"),
        input_formats=["%Y-%m-%d"],
        widget=forms.DateInput({"type": "date"}, "%Y-%m-%d"),
    )
    shakemap = forms.FileField(
        label=_("The grid.xml of its USGS ShakeMap"),
        required=False,
        help_text=_("You can add it later. Until then, every building must be inspected."),
    )
    districts = forms.ModelMultipleChoiceField(
        District.objects.none(),
        label=_("Districts, if it did not reach all of yours"),
        required=False,
        widget=forms.CheckboxSelectMultiple({"class": "areas"}),
    )

    def __init__(self, *given: Any, user: User, **options: Any) -> None:
        super().__init__(*given, **options)
        self.fields["districts"].queryset = District.objects.visible_to(user)  # type: ignore[attr-defined]


class AssignForm(forms.Form):
    inspectors = forms.ModelMultipleChoiceField(
        User.objects.none(),
        to_field_name="public_id",
        label=_("Inspectors"),
        widget=forms.CheckboxSelectMultiple({"class": "areas"}),
    )
    each = forms.IntegerField(
        label=_("Schools for each"), min_value=1, max_value=MOST_EACH, initial=USUAL_EACH
    )

    def __init__(self, *given: Any, user: User) -> None:
        super().__init__(*given)
        screeners = managed_by(user).filter(role=Role.SCREENER, is_active=True)
        self.fields["inspectors"].queryset = screeners  # type: ignore[attr-defined]


class LiftForm(forms.Form):
    tag_seen = forms.CharField(widget=forms.HiddenInput)
    reason = forms.CharField(
        label=_("What you found, and how"),
        max_length=MOST_REASON,
        widget=forms.Textarea({"rows": 3}),
    )
    registration_no = forms.CharField(
        label=_("Your professional registration number"), max_length=60
    )
