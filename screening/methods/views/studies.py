"""Starting a suite of records or an incremental dynamic analysis, and reading its result."""

from collections.abc import Callable, Sequence
from typing import Any
from uuid import UUID

from django import forms
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.utils.translation import gettext as _

from fragility.performance.points import Status
from screening.accounts.access import SignedInRequest
from screening.core.translation import say
from screening.jobs.models import Job, State
from screening.kit.drawings.charts import Marker
from screening.methods import charts, ida, suites
from screening.methods.earthquakes import SpectrumForm, spectrum_form
from screening.methods.inputs import Group, Inputs, SheetForm, Values, content_of
from screening.methods.records import records_of
from screening.methods.subjects import CurveForm, class_form, subject_of
from screening.methods.views.page import posted, show, survey_if_any

_EARLIER_SHOWN = 10


def new_suite(request: SignedInRequest, pk: UUID | None = None) -> HttpResponse:
    kinds = (SpectrumForm, suites.MatchingForm, suites.LimitStatesForm)
    return _new(request, pk, suites.SUITE, kinds, suites.start_suite, "suite-result")


def new_ida(request: SignedInRequest, pk: UUID | None = None) -> HttpResponse:
    return _new(request, pk, ida.IDA, (ida.RunsForm, ida.LevelsForm), ida.start_ida, "ida-result")


def _new(
    request: SignedInRequest,
    pk: UUID | None,
    kind: str,
    groups: Sequence[type[Group]],
    start: Callable[..., Job],
    route: str,
) -> HttpResponse:
    survey, context = survey_if_any(request, pk), dict[str, Any]()
    jobs = Job.objects.visible_to(request.user).filter(kind=kind, building=pk)
    earlier = jobs.select_related("owner").defer("own_result").order_by("-created_at")
    context |= {"earlier": earlier[:_EARLIER_SHOWN], "route": route}
    kept = list(records_of(request.user)) if request.user.can_analyse else []
    if not kept:
        return show(request, f"new_{kind}", None, survey, **context)

    class RecordsForm(Group):
        records = forms.MultipleChoiceField(
            label=_("Records"),
            choices=[(str(each.pk), each.name) for each in kept],
            initial=[str(each.pk) for each in kept],
            widget=forms.CheckboxSelectMultiple(attrs={"class": "ticks"}),
        )

    kinds: list[type[Group]] = [RecordsForm, class_form(survey), CurveForm, *groups]
    kinds = [spectrum_form(survey) if each is SpectrumForm else each for each in kinds]
    inputs = Inputs(kinds, *posted(request))
    with inputs.explained():
        if inputs.is_valid:
            return redirect(route, start(inputs.values, survey, by=request.user).pk)
        if survey and request.method != "POST":
            context["subject"] = subject_of({}, survey).as_dict(say)
    return show(request, f"new_{kind}", inputs, survey, **context)


def suite_page(request: SignedInRequest, pk: UUID) -> HttpResponse:
    return _result_page(request, pk, suites.SUITE, _suite_shown)


def ida_page(request: SignedInRequest, pk: UUID) -> HttpResponse:
    return _result_page(request, pk, ida.IDA, _ida_shown)


def _result_page(
    request: SignedInRequest, pk: UUID, kind: str, shown: Callable[[Job], Values]
) -> HttpResponse:
    job = get_object_or_404(Job.objects.visible_to(request.user), pk=pk, kind=kind)
    found = shown(job) if job.state == State.DONE else {}
    return show(request, kind, None, survey_if_any(request, job.building_id), job=job, **found)


def fit_results(request: SignedInRequest) -> HttpResponse:
    inputs, found = Inputs((SheetForm, ida.MeasureForm, ida.LevelsForm), *posted(request)), {}
    if inputs.is_valid:
        with inputs.explained():
            found = _fit_shown(ida.fit_sheet(content_of(inputs.values["sheet"]), inputs.values))
    return show(request, "ida_fit", inputs, **found)


def _suite_shown(job: Job) -> Values:
    result = suites.suite_result(job)
    states, records = result["fragility"]["states"], result["records"]
    lines = [("", each["psa_g"]) for each in records]
    lines += [(_("Target"), result["target_g"]), (_("Geometric mean"), result["mean_psa_g"])]
    points = [
        Marker(each["name"][:60], each["point"]["sd_m"], each["point"]["sa_g"])
        for each in records
        if each["point"]["status"] == Status.CONVERGED
    ]
    return {
        **result,
        "states": [
            state
            | {"limit_m": result["limits_sd_m"][code], "share": result["share_reaching"][code]}
            for code, state in states.items()
        ],
        "records": [
            {
                **each,
                "status": Status(each["point"]["status"]),
                "worst": [
                    state["label"] for code, state in states.items() if each["reached"][code]
                ],
            }
            for each in records
        ],
        "spectra_chart": charts.spectra(result["periods_s"], lines),
        "capacity_chart": charts.capacity(result["capacity_sd_m"], result["capacity_sa_g"], points),
        "fragility_chart": charts.fragility(result["fragility"]["curve_sa_g"], states.values()),
    }


def _ida_shown(job: Job) -> Values:
    result = ida.ida_result(job)
    return result | _fit_shown(result["fit"])


def _fit_shown(fit: Values) -> dict[str, Any]:
    capacities = zip(*(level["capacities"] for level in fit["levels"].values()), strict=True)
    return {
        "fit": fit,
        "by_record": list(zip(fit["curves"], capacities, strict=True)),
        "curves_chart": charts.ida_curves(fit),
        "fragility_chart": charts.fragility(fit["curve_sa_g"], fit["levels"].values()),
    }
