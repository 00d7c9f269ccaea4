"""A building's findings and states."""

from typing import Any
from uuid import UUID

from django.http import HttpResponseBase
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.parsers import MultiPartParser
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from api.authentication import caller
from api.buildings import BuildingSerializer
from api.fields import Sentence, validated
from screening.desk.lookups import survey_or_404
from screening.kit.downloads import PDF_TYPE
from screening.programme.findings import MOST_SUMMARY, Signature, report_response, sign_finding
from screening.programme.models import FINDING_ANSWERS
from screening.programme.states import MOST_REASON, change_state
from screening.register.standing import State
from screening.register.write_lock import NEWEST_FIRST
from screening.surveys.photos import MOST_BYTES


class FindingSerializer(serializers.Serializer[Any]):
    id = serializers.UUIDField(read_only=True)
    revision_id = serializers.UUIDField(help_text="The survey that the engineer had before them")
    answer = serializers.ChoiceField(FINDING_ANSWERS)
    summary = serializers.CharField(max_length=MOST_SUMMARY)
    registration_no = serializers.CharField(max_length=60)
    report = serializers.FileField(write_only=True)
    tag_seen = serializers.CharField(
        write_only=True,
        required=False,
        allow_blank=True,
        help_text="The IDs of the Unsafe and Restricted inspections that the engineer saw, "
        "with spaces between. If another stands, the reply is 409",
    )
    report_sha256 = serializers.CharField(read_only=True)
    engineer = serializers.CharField(source="signed_name", read_only=True)
    signed_at = serializers.DateTimeField(source="created_at", read_only=True)


class Findings(APIView):
    parser_classes = [MultiPartParser]

    @extend_schema(responses=FindingSerializer(many=True))
    def get(self, request: Request, id: UUID) -> Response:
        """The newest first. The building's `signed` says whether that one still stands."""
        findings = survey_or_404(caller(request), id).building.findings.order_by(NEWEST_FIRST)
        return Response(FindingSerializer(findings, many=True).data)

    @extend_schema(request=FindingSerializer, responses={201: FindingSerializer})
    def post(self, request: Request, id: UUID) -> Response:
        """For an engineer. It overrules the assessment at once."""
        survey, given = (
            survey_or_404(caller(request), id),
            validated(FindingSerializer, request.data),
        )
        signature = Signature.of(given, given["report"].read(MOST_BYTES + 1))
        return Response(
            FindingSerializer(sign_finding(survey, signature, by=caller(request))).data, 201
        )


class FindingReport(APIView):
    @extend_schema(responses={(200, PDF_TYPE): OpenApiTypes.BINARY})
    def get(self, request: Request, id: UUID) -> HttpResponseBase:
        return report_response(caller(request), id)


class StateChangeSerializer(serializers.Serializer[Any]):
    state = serializers.ChoiceField(list(State))
    reason = Sentence(max_length=MOST_REASON)
    by = serializers.CharField(source="author.username", read_only=True)
    at = serializers.DateTimeField(source="created_at", read_only=True)


class States(APIView):
    @extend_schema(responses=StateChangeSerializer(many=True))
    def get(self, request: Request, id: UUID) -> Response:
        """The newest first."""
        changes = survey_or_404(caller(request), id).building.state_changes.select_related("author")
        return Response(StateChangeSerializer(changes.order_by("-pk"), many=True).data)

    @extend_schema(request=StateChangeSerializer, responses=BuildingSerializer)
    def post(self, request: Request, id: UUID) -> Response:
        user, survey = caller(request), survey_or_404(caller(request), id)
        given = validated(StateChangeSerializer, request.data)
        change_state(survey, State(given["state"]), given["reason"], by=user)
        return Response(BuildingSerializer(survey_or_404(user, id).building).data)
