"""What the methods' pages share."""

from typing import Any
from uuid import UUID

from django.http import HttpResponse
from django.shortcuts import render

from screening.accounts.access import SignedInRequest
from screening.desk.lookups import survey_or_404
from screening.methods.inputs import Inputs
from screening.surveys.models import Survey


def survey_if_any(request: SignedInRequest, pk: UUID | None) -> Survey | None:
    return survey_or_404(request.user, pk) if pk else None


def posted(request: SignedInRequest) -> tuple[Any, Any]:
    return (request.POST, request.FILES) if request.method == "POST" else (None, None)


def show(
    request: SignedInRequest,
    name: str,
    inputs: Inputs | None,
    survey: Survey | None = None,
    /,
    **context: Any,
) -> HttpResponse:
    frame = "desk/building_base.html" if survey else "methods/alone.html"
    context |= {"inputs": inputs, "frame": frame, "building": survey.building if survey else None}
    return render(request, f"methods/{name}.html", context)
