"""The methods that run as jobs: scenarios, suites of records and incremental dynamic analysis."""

from collections.abc import Callable
from typing import Any
from uuid import UUID

from drf_spectacular.utils import extend_schema, extend_schema_field
from rest_framework import serializers
from rest_framework.parsers import MultiPartParser
from rest_framework.request import Request
from rest_framework.response import Response

from api.authentication import caller
from api.fields import validated
from api.jobs import JobSerializer, accepted, job_or_404
from api.methods import replies
from api.methods.calculations import building_field, check_spectrum, example, named_survey
from api.methods.serializing import Finite, MethodView, serializer_of
from fragility.demand.spectra import MOST_PGA_G
from screening.accounts.access import require
from screening.accounts.models import User
from screening.jobs.models import Job, State
from screening.methods import ida, scenarios, suites
from screening.methods.earthquakes import SiteSpectrumForm
from screening.methods.records import MOST_RECORDS
from screening.methods.subjects import ClassForm, CurveForm
from screening.sheets.engineering.shakemap import MOST_UNPACKED_BYTES


def _job_with_result(
    name: str, shape: replies.Shape, read: Callable[[Job], Any]
) -> type[JobSerializer]:
    @extend_schema_field(replies.maybe(shape))
    def get_result(_serializer: JobSerializer, job: Job) -> Any:
        return read(job) if job.state == State.DONE else None

    result = serializers.SerializerMethodField(help_text="Null until the job is done")
    members = {"route": f"api-{name}", "result": result, "get_result": get_result}
    return type(f"{name.title()}JobSerializer", (JobSerializer,), members)


_SCENARIO = _job_with_result("scenario", replies.SCENARIO, scenarios.result_of)
_SUITE = _job_with_result("suite", replies.SUITE, suites.suite_result)
_IDA = _job_with_result("ida", replies.IDA, ida.ida_result)


def _analyst(request: Request) -> User:
    require(caller(request).can_analyse)
    return caller(request)


def _study_fields() -> dict[str, Any]:
    ids = serializers.ListField(
        child=serializers.UUIDField(), min_length=1, max_length=MOST_RECORDS
    )
    return {"records": ids, "building": building_field()}


class Scenarios(MethodView):
    asked = serializer_of(
        "Scenario",
        (scenarios.ScenarioForm, scenarios.ZonesForm, scenarios.ValueForm),
        by_district=serializers.DictField(
            child=Finite(min_value=0, max_value=MOST_PGA_G),
            default=dict,
            help_text="PGA (g) by district code. These override the zones",
        ),
    )

    @extend_schema(
        request=asked,
        responses={202: _SCENARIO},
        examples=example(zone_i_g=0.1, zone_ii_g=0.077, zone_iii_g=0.05),
    )
    def post(self, request: Request) -> Response:
        """Queue one earthquake over the caller's area."""
        user, values = _analyst(request), validated(self.asked, request.data)
        job = scenarios.start_scenario(values, values["by_district"], by=user)
        return accepted(request, job, _SCENARIO)


class ShakeMapScenario(MethodView):
    parser_classes = [MultiPartParser]
    asked = serializer_of("ShakeMapUpload", (), file=serializers.FileField())

    @extend_schema(request=asked, responses={202: _SCENARIO})
    def post(self, request: Request) -> Response:
        """Queue a real earthquake from a USGS grid.xml. Its result lists the schools to inspect first."""
        user, file = _analyst(request), validated(self.asked, request.data)["file"]
        job = scenarios.start_from_shakemap(file.read(MOST_UNPACKED_BYTES + 1), by=user)
        return accepted(request, job, _SCENARIO)


class ScenarioDetail(MethodView):
    @extend_schema(responses=_SCENARIO)
    def get(self, request: Request, id: UUID) -> Response:
        job = scenarios.scenario_or_404(caller(request), id)
        return Response(_SCENARIO(job, context={"request": request}).data)


class Suites(MethodView):
    asked = serializer_of(
        "Suite",
        (ClassForm, CurveForm, SiteSpectrumForm, suites.MatchingForm, suites.LimitStatesForm),
        **_study_fields(),
    )

    @extend_schema(request=asked, responses={202: _SUITE})
    def post(self, request: Request) -> Response:
        """Queue a performance point for each record, scaled to a target."""
        user, values = _analyst(request), validated(self.asked, request.data)
        check_spectrum(values)
        job = suites.start_suite(values, named_survey(request, values), by=user)
        return accepted(request, job, _SUITE)


class SuiteDetail(MethodView):
    @extend_schema(responses=_SUITE)
    def get(self, request: Request, id: UUID) -> Response:
        job = job_or_404(request, id, kind=suites.SUITE)
        return Response(_SUITE(job, context={"request": request}).data)


class Idas(MethodView):
    asked = serializer_of(
        "Ida", (ClassForm, CurveForm, ida.RunsForm, ida.LevelsForm), **_study_fields()
    )

    @extend_schema(request=asked, responses={202: _IDA})
    def post(self, request: Request) -> Response:
        """Queue an incremental dynamic analysis, of up to 1,000 intensities a record."""
        user, values = _analyst(request), validated(self.asked, request.data)
        job = ida.start_ida(values, named_survey(request, values), by=user)
        return accepted(request, job, _IDA)


class IdaDetail(MethodView):
    @extend_schema(responses=_IDA)
    def get(self, request: Request, id: UUID) -> Response:
        job = job_or_404(request, id, kind=ida.IDA)
        return Response(_IDA(job, context={"request": request}).data)
