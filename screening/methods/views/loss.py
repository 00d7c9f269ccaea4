"""Loss for a building under an earthquake, and resilience from its thresholds."""

from typing import Any
from uuid import UUID

from django.http import HttpResponse
from django.utils.translation import gettext as _

from fragility.performance.points import Status
from screening.accounts.access import SignedInRequest
from screening.core.translation import say
from screening.kit.drawings.charts import Marker
from screening.methods import charts
from screening.methods import loss as method
from screening.methods.earthquakes import SiteSpectrumForm, spectrum_form
from screening.methods.inputs import Inputs, Values
from screening.methods.subjects import CurveForm, class_form
from screening.methods.views.page import show, survey_if_any
from screening.register.tallies import pupils_in


def loss(request: SignedInRequest, pk: UUID | None = None) -> HttpResponse:
    survey = survey_if_any(request, pk)
    earthquake, known = spectrum_form(survey), {}
    ready = request.GET or earthquake is SiteSpectrumForm
    if survey:
        known["occupants"] = pupils_in(survey.building)
    kinds = (earthquake, method.ExposureForm, class_form(survey), CurveForm, method.RecoveryForm)
    inputs, found = Inputs(kinds, request.GET.dict() if ready else None, known=known), {}
    if inputs.is_valid:
        with inputs.explained():
            result = method.estimate_loss(inputs.values, survey)
            found = _resilience_shown(result) | _loss_shown(result["loss"])
    return show(request, "loss", inputs, survey, **found)


def resilience(request: SignedInRequest) -> HttpResponse:
    asked = method.MILAS if "milas" in request.GET else request.GET.dict()
    kinds = (method.ThresholdsForm, method.BetasForm, method.RecoveryForm)
    inputs, found = Inputs(kinds, asked or None), {}
    if inputs.is_valid:
        with inputs.explained():
            found = _resilience_shown(method.estimate_resilience(inputs.values))
    return show(request, "resilience", inputs, is_example="milas" in request.GET, **found)


def _loss_shown(loss: Values) -> dict[str, Any]:
    exceeded, curves = loss["status"] is Status.CAPACITY_EXCEEDED, loss["curves"]
    point = [] if exceeded else [Marker(_("Performance point"), loss["sd_m"], loss["sa_g"])]
    states = ((say(state.label), share) for state, share in loss["probabilities"].items())
    return {
        "exceeded": exceeded,
        # Without the last digits, whose noise could round it away from the building's own page.
        "collapse": float(f"{loss['collapse_probability']:.9g}"),
        "states_chart": charts.shares(_("Damage"), states),
        "capacity_chart": charts.capacity(curves["capacity_sd_m"], curves["capacity_sa_g"], point),
        "pga_chart": charts.loss_by_pga(loss),
    }


def _resilience_shown(result: Values) -> dict[str, Any]:
    return {
        **result,
        "thresholds_chart": result["damage"] and charts.threshold_models(result["damage"]),
        "recovery_chart": charts.recovery(result["resilience"]),
    }
