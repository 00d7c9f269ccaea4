"""Recalculations, uploaded curves, the study and the zone spectra."""

from typing import Any
from uuid import UUID

import django_filters as filters
from django.db.models import QuerySet
from django.http import HttpResponseBase
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import extend_schema
from rest_framework import generics, serializers
from rest_framework.parsers import MultiPartParser
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.utils.urls import replace_query_param
from rest_framework.views import APIView

from api.analysis import serializers as shapes
from api.authentication import caller
from api.errors import TooLarge
from api.fields import validated
from api.jobs import accepted, job_or_404
from api.paging import DEFAULT_SIZE, MOST_SIZE
from fragility.messages import Message
from screening.accounts.access import require
from screening.analysis.batches import (
    BATCH,
    lines_of,
    ranked_rows,
    recalculate_building,
    recalculate_list,
)
from screening.analysis.curves import MOST_CURVE_BYTES, TOO_LARGE, upload_curve
from screening.analysis.documents import SCRIPT_TYPE, script_download
from screening.analysis.orders import OF_A_BUILDING, replace_spectra
from screening.analysis.results import Finding
from screening.analysis.study import STUDY, start_study
from screening.core.translation import say
from screening.database import codes
from screening.desk.lookups import survey_or_404
from screening.jobs.models import Job, State
from screening.kit.either import EitherFilterSet
from screening.register.lookup import district_named
from screening.sheets.engineering.quantity_columns import ColumnsNeeded, UnitsNeeded
from screening.surveys.scorer import current_spectra
from screening.values.errors import Conflict

_KINDS = (*OF_A_BUILDING, BATCH, STUDY)


class _Filters(EitherFilterSet):
    building = filters.UUIDFilter(help_text="Also lists its parts of batches")
    kind = filters.ChoiceFilter(choices=codes(_KINDS))
    state = filters.ChoiceFilter(choices=codes(State))


class _Lines(serializers.Serializer[Any]):
    finding = serializers.ChoiceField(list(Finding), required=False)
    cursor = serializers.IntegerField(min_value=0, max_value=10**9, default=0)
    page_size = serializers.IntegerField(min_value=1, max_value=MOST_SIZE, default=DEFAULT_SIZE)


class AnalysisList(generics.ListAPIView[Job]):
    serializer_class = shapes.AnalysisSerializer
    filterset_class = _Filters
    order = "-created_at"

    def get_queryset(self) -> QuerySet[Job]:
        if getattr(self, "swagger_fake_view", False):
            return Job.objects.none()
        of_one = self.request.query_params.get("building")
        jobs = Job.objects.visible_to(caller(self.request)).filter(kind__in=_KINDS)
        return (jobs if of_one else jobs.filter(parent=None)).defer("own_result")

    @extend_schema(
        request=shapes.AnalysisOrderSerializer, responses={202: shapes.AnalysisSerializer}
    )
    def post(self, request: Request) -> Response:
        """Recalculate. With a `spectrum` it is a trial, and not the building's own result."""
        by = caller(request)
        require(by.can_analyse)
        asked = validated(shapes.AnalysisOrderSerializer, request.data)
        options = {"by": by, "samples": asked["samples"], "seed": asked["seed"]}
        if "building" in asked:
            survey = survey_or_404(by, asked["building"])
            job = recalculate_building(survey, spectrum=asked.get("spectrum"), **options)
        elif "district" in asked:
            job = recalculate_list({"district": district_named(asked["district"]).code}, **options)
        else:
            query = {"school": str(asked["school"])} if "school" in asked else {}
            job = recalculate_list(query, **options)
        return accepted(request, job, shapes.AnalysisSerializer)


class AnalysisDetail(APIView):
    @extend_schema(responses=shapes.AnalysisResultSerializer)
    def get(self, request: Request, id: UUID) -> Response:
        """Cancel or retry it under `jobs/`, by the same `id`."""
        job = job_or_404(request, id, kind__in=_KINDS)
        return Response(shapes.AnalysisResultSerializer(job, context={"request": request}).data)


class BatchBuildings(APIView):
    @extend_schema(parameters=[_Lines], responses=shapes.BatchPageSerializer)
    def get(self, request: Request, id: UUID) -> Response:
        """The buildings of a batch, those worse than the table first. 409 until it is done."""
        job, asked = job_or_404(request, id, kind=BATCH), validated(_Lines, request.query_params)
        if job.state != State.DONE:
            raise Conflict(Message("The job is not done."))
        ranked = ranked_rows(job, caller(request))
        chosen = [pair for pair in ranked if asked.get("finding", pair[1]) == pair[1]]
        end = asked["cursor"] + asked["page_size"]
        following = replace_query_param(request.build_absolute_uri(), "cursor", end)
        page = {
            "next": following if end < len(chosen) else None,
            "results": lines_of(chosen[asked["cursor"] : end]),
        }
        return Response(shapes.BatchPageSerializer(page).data)


class CurveUpload(APIView):
    parser_classes = [MultiPartParser]

    @extend_schema(
        request=shapes.CurveUploadSerializer, responses={201: shapes.AnalysisResultSerializer}
    )
    def post(self, request: Request) -> Response:
        """Assess a curve from another program. A 400 names each unit that the file leaves open."""
        by = caller(request)
        require(by.can_analyse)
        asked = validated(shapes.CurveUploadSerializer, request.data)
        survey, file = survey_or_404(by, asked.pop("building")), asked.pop("curve")
        if file.size > MOST_CURVE_BYTES:
            raise TooLarge(say(TOO_LARGE))
        try:
            job = upload_curve(survey, file.read(), file.name, by=by, **asked)
        except UnitsNeeded as question:
            raise serializers.ValidationError(
                {
                    name: f"The file does not say. Choose one: {', '.join(units)}."
                    for name, units in question.choices.items()
                }
            ) from None
        except ColumnsNeeded as question:
            raise serializers.ValidationError({"columns": say(question.message)}) from None
        body = shapes.AnalysisResultSerializer(job, context={"request": request}).data
        return Response(body, 201, headers={"Location": body["url"]})


class StartStudy(APIView):
    @extend_schema(request=shapes.StudyOrderSerializer, responses={202: shapes.AnalysisSerializer})
    def post(self, request: Request) -> Response:
        """Rerun the typology study. For another return period, give its spectra."""
        require(caller(request).can_analyse)
        asked = validated(shapes.StudyOrderSerializer, request.data)
        return accepted(
            request, start_study(by=caller(request), **asked), shapes.AnalysisSerializer
        )


class Spectra(APIView):
    @extend_schema(responses=shapes.SpectraSerializer)
    def get(self, request: Request) -> Response:
        return Response(shapes.SpectraSerializer(current_spectra()).data)

    @extend_schema(request=shapes.SpectraSerializer, responses=shapes.SpectraSerializer)
    def put(self, request: Request) -> Response:
        """For national administrators."""
        require(caller(request).can_set_policy)
        asked = validated(shapes.SpectraSerializer, request.data)
        replace_spectra(asked["by_zone"], asked["source"], by=caller(request))
        return self.get(request)


class OpenSeesScript(APIView):
    @extend_schema(responses={(200, SCRIPT_TYPE): OpenApiTypes.STR})
    def get(self, request: Request, id: UUID) -> HttpResponseBase:
        return script_download(survey_or_404(caller(request), id))
