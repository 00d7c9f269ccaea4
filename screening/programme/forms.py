from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from fragility.assessment.answers import Answer
from screening.core.translation import choices
from screening.planning.orders import MOST_BUDGET
from screening.programme.findings import MOST_SUMMARY
from screening.programme.states import MOST_REASON
from screening.register.standing import State


def _paragraphs(label: Any, most: int) -> forms.CharField:
    return forms.CharField(label=label, max_length=most, widget=forms.Textarea({"rows": 3}))


class FindingForm(forms.Form):
    revision_id = forms.UUIDField(widget=forms.HiddenInput)
    tag_seen = forms.CharField(widget=forms.HiddenInput, required=False)
    answer = forms.TypedChoiceField(
        label=_("Your finding"),
        coerce=Answer,
        choices=[(Answer.NOT_SAFE.value, _("Not safe")), (Answer.SAFE.value, _("Safe"))],
        widget=forms.RadioSelect({"class": "ticks"}),
    )
    summary = _paragraphs(_("What you found, and how"), MOST_SUMMARY)
    report = forms.FileField(label=_("Your report (PDF, or a photo of it)"))
    registration_no = forms.CharField(
        label=_("Your professional registration number"), max_length=60
    )
    declared = forms.BooleanField(
        label=_("I evaluated this building myself, and I sign this finding.")
    )


class StateForm(forms.Form):
    state = forms.TypedChoiceField(
        label=_("New state"), coerce=State, choices=[("", "–"), *choices(State)]
    )
    reason = _paragraphs(_("Why"), MOST_REASON)


class AdoptionForm(forms.Form):
    reason = _paragraphs(_("Who decided it, and when"), MOST_REASON)


class PaymentForm(forms.Form):
    adoption = forms.UUIDField(widget=forms.HiddenInput)
    amount = forms.IntegerField(
        label=_("Amount"),
        min_value=-MOST_BUDGET,
        max_value=MOST_BUDGET,
        help_text=_("To mend a mistake, enter a negative amount."),
    )
    reference = forms.CharField(label=_("Voucher or invoice"), max_length=200)


class PublishForm(forms.Form):
    note = forms.CharField(label=_("Note or circular number"), max_length=200, required=False)
