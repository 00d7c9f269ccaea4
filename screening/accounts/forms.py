import json
from collections import defaultdict
from collections.abc import Iterator
from typing import Any

from django import forms
from django.conf import settings
from django.utils.translation import gettext_lazy as _

from screening.accounts.models import EducationArea, Role, User
from screening.core.translation import choices
from screening.register.models import District, Province, School

PLACES = ("provinces", "districts", "education_areas")


def language_field(label: Any) -> forms.ChoiceField:
    return forms.ChoiceField(
        label=label, required=False, choices=[("", _("Not set")), *settings.LANGUAGES]
    )


class PersonForm(forms.ModelForm[User]):
    role = forms.ChoiceField(label=_("Role"), choices=choices(Role))
    education_areas = forms.MultipleChoiceField(
        label=_("Education zones and divisions"),
        required=False,
        widget=forms.CheckboxSelectMultiple(attrs={"class": "areas"}),
    )

    class Meta:
        model = User
        fields = [
            "username",
            "full_name",
            "email",
            "language",
            "role",
            "is_active",
            "whole_country",
            "provinces",
            "districts",
        ]
        labels = {
            "username": _("User name"),
            "full_name": _("Full name"),
            "email": _("Email"),
            "is_active": _("May sign in"),
            "whole_country": _("Whole country"),
            "provinces": _("Provinces"),
            "districts": _("Districts"),
        }
        widgets = {
            name: forms.CheckboxSelectMultiple(attrs={"class": "ticks"})
            for name in ("provinces", "districts")
        }

    def __init__(self, admin: User, *args: Any, **options: Any) -> None:
        super().__init__(*args, **options)
        elsewhere = District.objects.exclude(pk__in=admin.district_ids)
        fields: Any = self.fields
        fields["provinces"].queryset = Province.objects.exclude(districts__in=elsewhere)
        fields["districts"].queryset = District.objects.visible_to(admin)
        fields["language"] = language_field(_("Language of emails"))
        held = list(self.instance.education_areas.all()) if self.instance.pk else []
        self.areas = {area_key(area): area for area in (*held, *_education_areas(admin))}
        self.initial["education_areas"] = [*map(area_key, held)]
        districts, by_district = District.objects.in_bulk(), defaultdict(list)
        for key, area in self.areas.items():
            by_district[str(districts[area.district_id])].append((key, str(area)))
        fields["education_areas"].choices = sorted(by_district.items())
        if not self.areas:
            fields["education_areas"].widget = forms.MultipleHiddenInput()
        if not admin.whole_country:
            del self.fields["whole_country"]

    def clean_username(self) -> str:
        name = str(self.cleaned_data["username"])
        if User.objects.filter(username__iexact=name).exclude(pk=self.instance.pk).exists():
            raise forms.ValidationError(_("Someone already has this user name."))
        return name

    def clean_education_areas(self) -> list[EducationArea]:
        chosen = (self.areas[key] for key in self.cleaned_data["education_areas"])
        return [
            EducationArea(district_id=each.district_id, zone=each.zone, division=each.division)
            for each in chosen
        ]

    def clean(self) -> dict[str, Any] | None:
        values = self.cleaned_data
        if values.get("whole_country") and any(map(values.get, PLACES)):
            raise forms.ValidationError(
                _("Tick either the whole country, or provinces and districts.")
            )
        if values.get("role") == Role.ADMIN and values.get("education_areas"):
            raise forms.ValidationError(_("An administrator's area is made of whole districts."))
        return super().clean()


class EmailForm(forms.ModelForm[User]):
    language = language_field(_("Language of emails"))

    class Meta:
        model = User
        fields = ["wants_daily_email", "language"]
        labels = {"wants_daily_email": _("Send me a daily email of what awaits me")}


def area_key(area: EducationArea) -> str:
    return json.dumps([area.district_id, area.zone, area.division])


def _education_areas(admin: User) -> Iterator[EducationArea]:
    schools = School.objects.filter(district__in=admin.district_ids).exclude(education_zone="")
    found = schools.values_list("district", "education_zone", "education_division").distinct()
    for district_id, zone, division in sorted(
        {*found, *((pk, zone, "") for pk, zone, _division in found)}
    ):
        yield EducationArea(district_id=district_id, zone=zone, division=division)
