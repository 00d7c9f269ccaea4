"""Progress, the briefing, what awaits a person, and the letterhead."""

from typing import Any

from django.http import HttpResponseBase
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import OpenApiParameter, extend_schema
from rest_framework import serializers
from rest_framework.exceptions import ValidationError
from rest_framework.parsers import MultiPartParser
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from api.authentication import caller
from api.fields import Sentence, validated
from screening.desk.documents.letterhead import MOST_LETTERS, current_letterhead, set_letterhead
from screening.desk.first_steps import first_steps
from screening.desk.history import risk_history
from screening.desk.progress import FIGURES, Area, Level, ProgressQuery, progress_of
from screening.desk.today import awaiting
from screening.desk.totals import totals_by_district
from screening.kit.downloads import PDF_TYPE
from screening.programme.briefing import briefing_download
from screening.surveys.photos import MOST_BYTES


class AreaSerializer(serializers.Serializer[Area]):
    name = serializers.CharField()
    filters = serializers.DictField(child=serializers.CharField())

    def get_fields(self) -> dict[str, Any]:
        return super().get_fields() | {
            name: serializers.IntegerField(source=f"totals.{name}") for name in FIGURES
        }


class AreaGroupSerializer(AreaSerializer):
    areas = AreaSerializer(source="parts", many=True)


class WholeAreaSerializer(AreaSerializer):
    groups = AreaGroupSerializer(source="parts", many=True)


class Progress(APIView):
    @extend_schema(
        parameters=[
            OpenApiParameter("by", str, enum=list(Level)),
            OpenApiParameter("district", str),
            OpenApiParameter("sort", str),
        ],
        responses=WholeAreaSerializer,
    )
    def get(self, request: Request) -> Response:
        """Districts under provinces, education zones under districts, or divisions under zones."""
        asked = ProgressQuery(request.query_params)
        if not asked.is_valid():
            raise ValidationError(
                {name: [*map(str, errors)] for name, errors in asked.errors.items()}
            )
        return Response(
            WholeAreaSerializer(progress_of(caller(request), **asked.cleaned_data)).data
        )


class RiskDaySerializer(serializers.Serializer[Any]):
    day = serializers.DateField()
    pupils = serializers.IntegerField(help_text="200 are assumed in each uncounted building")


class PupilsAtRisk(APIView):
    @extend_schema(responses=RiskDaySerializer(many=True))
    def get(self, request: Request) -> Response:
        """In the caller's whole districts, on each day that it changed, and today."""
        user = caller(request)
        history = risk_history(user, totals_by_district(user)[1])
        days = [{"day": day, "pupils": pupils} for day, pupils in history]
        return Response(RiskDaySerializer(days, many=True).data)


class Briefing(APIView):
    @extend_schema(
        parameters=[OpenApiParameter("province", str)],
        responses={(200, PDF_TYPE): OpenApiTypes.BINARY},
    )
    def get(self, request: Request) -> HttpResponseBase:
        return briefing_download(caller(request), request.query_params.get("province", ""))


class TaskSerializer(serializers.Serializer[Any]):
    code = serializers.CharField()
    text = Sentence(source="words")
    count = serializers.IntegerField(source="number")
    path = serializers.CharField()


class FirstStepSerializer(serializers.Serializer[Any]):
    code = serializers.CharField()
    text = Sentence(source="title")
    done = serializers.BooleanField()
    path = serializers.CharField()


class AwaitingSerializer(serializers.Serializer[Any]):
    tasks = TaskSerializer(many=True)
    first_steps = FirstStepSerializer(
        many=True, help_text="For the administrator of a new installation"
    )


class Awaiting(APIView):
    @extend_schema(responses=AwaitingSerializer)
    def get(self, request: Request) -> Response:
        """What the caller's daily email would say."""
        user = caller(request)
        return Response(
            AwaitingSerializer({"tasks": awaiting(user), "first_steps": first_steps(user)}).data
        )


class LetterheadSerializer(serializers.Serializer[Any]):
    lines = serializers.CharField(max_length=MOST_LETTERS, allow_blank=True)
    signatory = serializers.CharField(max_length=120, allow_blank=True, default="")
    logo = serializers.FileField(
        write_only=True, required=False, allow_empty_file=True, help_text="An empty file removes it"
    )


class LetterheadSetting(APIView):
    parser_classes = [MultiPartParser]

    @extend_schema(responses=LetterheadSerializer)
    def get(self, request: Request) -> Response:
        return Response(LetterheadSerializer(current_letterhead()).data)

    @extend_schema(request=LetterheadSerializer, responses=LetterheadSerializer)
    def put(self, request: Request) -> Response:
        """For an administrator of the whole country."""
        given = validated(LetterheadSerializer, request.data)
        logo = given["logo"].read(MOST_BYTES + 1) if "logo" in given else None
        set_letterhead(given["lines"], given["signatory"], logo, by=caller(request))
        return self.get(request)
