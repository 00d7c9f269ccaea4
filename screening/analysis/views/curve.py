"""Uploading a pushover curve from another program."""

import base64
from contextlib import suppress
from typing import Any
from uuid import UUID

from django import forms
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext_lazy as _

from screening.accounts.access import SignedInRequest, require
from screening.analysis.curves import MOST_CURVE_BYTES, TOO_LARGE, upload_curve
from screening.analysis.forms import (
    MOST_LIST_CHARACTERS,
    SPECTRUM_EXAMPLES,
    Read,
    numbers_from,
    spectrum_field,
)
from screening.core.translation import say
from screening.desk.lookups import survey_or_404
from screening.sheets.engineering.curves import DISPLACEMENT, FORCE
from screening.sheets.engineering.quantity_columns import ColumnsNeeded, Quantity, UnitsNeeded
from screening.values.errors import Explained


def _numbers(label: Any, hint: Any, *, required: bool = True) -> Read:
    return Read(
        numbers_from,
        label=label,
        help_text=hint,
        required=required,
        max_length=MOST_LIST_CHARACTERS,
    )


def _unit(label: Any, quantity: Quantity) -> forms.ChoiceField:
    choices = [("", _("As the file says")), *((unit, unit) for unit in quantity.units)]
    return forms.ChoiceField(label=label, choices=choices, required=False)


class CurveForm(forms.Form):
    """The names are those that `upload_curve` takes."""

    masses_t = _numbers(_("Floor masses (t)"), _("From the lowest floor up, as in 39, 39, 30"))
    mode_shape = _numbers(_("Mode shape"), _("From the lowest floor up, as in 0.4, 0.76, 1"))
    displacement_unit = _unit(_("Unit of displacement"), DISPLACEMENT)
    force_unit = _unit(_("Unit of force"), FORCE)
    columns = _numbers(
        _("Columns of displacement and force"), _("Optional, as in 2, 3"), required=False
    )
    limit_states_m = _numbers(
        _("Roof displacement at each damage state (m)"),
        _("Optional: four, from slight to complete"),
        required=False,
    )
    spectrum = spectrum_field(_("Another spectrum, as a trial"), required=False)


def upload(request: SignedInRequest, pk: UUID) -> HttpResponse:
    survey = survey_or_404(request.user, pk)
    require(request.user.can_analyse)
    form = CurveForm(request.POST if request.method == "POST" else None)
    name, content = _file(request)
    if len(content) > MOST_CURVE_BYTES:
        form.add_error(None, say(TOO_LARGE))
        content = b""
    elif form.is_bound and not name:
        form.add_error(None, _("Choose a file."))
    if form.is_valid():
        try:
            job = upload_curve(survey, content, name, by=request.user, **form.cleaned_data)
            return redirect("analysis", job.pk)
        except UnitsNeeded as question:
            for field in question.choices:
                form.add_error(field, _("The file does not say. Choose one."))
        except Explained as fault:
            form.add_error(
                "columns" if isinstance(fault, ColumnsNeeded) else None, say(fault.message)
            )
    context = {
        "building": survey.building,
        "form": form,
        "examples": SPECTRUM_EXAMPLES,
        "kept_name": name,
        "kept": base64.b64encode(content).decode(),
    }
    return render(request, "analysis/curve.html", context)


def _file(request: SignedInRequest) -> tuple[str, bytes]:
    """A browser forgets a chosen file, so the form carries it while a question is answered."""
    if sent := request.FILES.get("curve"):
        return str(sent.name), sent.read(MOST_CURVE_BYTES + 1)
    with suppress(ValueError):
        return request.POST.get("kept_name", ""), base64.b64decode(request.POST.get("kept", ""))
    return "", b""
