from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from screening.accounts.forms import language_field
from screening.accounts.models import User
from screening.core.translation import say, say_later
from screening.desk.documents.letterhead import MOST_LETTERS
from screening.questions.place import read_census_no
from screening.register.models import School
from screening.surveys.schools import EDITABLE, editable_by
from screening.values.errors import Unreadable
from screening.values.text import tidy

MOST_BUILDINGS = 500


class SchoolForm(forms.Form):
    """The API checks its changes with this too."""

    name = forms.CharField(max_length=200)
    census_no = forms.CharField(max_length=12, required=False)
    education_zone = forms.CharField(max_length=80, required=False)
    education_division = forms.CharField(max_length=80, required=False)
    language = language_field("")
    buildings_expected = forms.IntegerField(min_value=0, max_value=MOST_BUILDINGS, required=False)
    closed = forms.BooleanField(required=False)

    def __init__(self, data: Any, school: School, user: User) -> None:
        super().__init__(data, initial={name: getattr(school, name) for name in EDITABLE})
        self.fields = {name: self.fields[name] for name in editable_by(user, school)}
        for name, field in self.fields.items():
            field.label = say_later(EDITABLE[name])

    def clean_name(self) -> str:
        if not (name := " ".join(tidy(self.cleaned_data["name"]).split())):
            raise forms.ValidationError(self.fields["name"].error_messages["required"])
        return name

    def clean_census_no(self) -> str:
        try:
            return self.cleaned_data["census_no"] and read_census_no(self.cleaned_data["census_no"])
        except Unreadable as fault:
            raise forms.ValidationError(say(fault.message).replace("%", "%%")) from None


class LetterheadForm(forms.Form):
    lines = forms.CharField(
        label=_("Name and address"),
        max_length=MOST_LETTERS,
        required=False,
        widget=forms.Textarea({"rows": 5}),
        help_text=_(
            "One line each, in as many languages as you use. The first line is the largest."
        ),
    )
    signatory = forms.CharField(label=_("Post of whoever signs"), max_length=120, required=False)
    logo = forms.FileField(label=_("Emblem (PNG or JPEG)"), required=False)
    remove_logo = forms.BooleanField(label=_("Remove the emblem"), required=False)
