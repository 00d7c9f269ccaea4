"""Buildings and their scores."""

from collections.abc import Callable
from functools import cache, cached_property
from typing import Any
from uuid import UUID

from django.db.models import QuerySet
from django.http import HttpResponseBase
from django.utils.timezone import get_default_timezone
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import extend_schema, extend_schema_field
from rest_framework import generics, serializers
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from api.authentication import caller
from api.fields import ROW_PROPERTIES, Listable, OrNull, Sentence, Tenths
from api.listing import Filtered, export_schema
from api.scores import ReasonSerializer, RepairSerializer, ResultSerializer
from fragility.assessment.answers import Action, Answer, Unchecked
from fragility.scoring.result import Verdict
from screening.core.translation import say
from screening.desk.documents.building import building_document
from screening.desk.facts import result_of
from screening.desk.filters import BuildingFilter, SurveyFilter
from screening.desk.lookups import survey_or_404
from screening.earthquakes.openquake import OPENQUAKE, openquake_download
from screening.kit.downloads import PDF_TYPE, download
from screening.questions.as_row import as_row
from screening.register.models import Building, district_and_province
from screening.register.standing import OCCUPANCIES, Awaited, Doubt, State, Status
from screening.surveys.reassess import score_if_approved
from screening.surveys.records import built_record_of, record_of, row_of
from screening.surveys.scorer import Scorer
from screening.values.errors import Problem


class ListEntrySerializer(Listable):
    id = serializers.UUIDField(help_text="Also the ID of its survey")
    building_id = serializers.CharField(source="code")
    building_name = serializers.CharField(source="name")
    school = serializers.CharField(source="school_name")
    school_id = serializers.UUIDField()
    census_no = OrNull(allow_null=True)
    district = serializers.CharField(source="district.name")
    district_code = serializers.CharField(source="district.code")
    province = serializers.CharField(source="district.province.name")
    pupils = serializers.IntegerField(allow_null=True)
    assessment = serializers.ChoiceField(list(Answer))
    assessment_reasons = ReasonSerializer(source="reasons", many=True, help_text="The worst first")
    action = serializers.ChoiceField(list(Action))
    repairs = RepairSerializer(many=True)
    unchecked = serializers.ListField(child=serializers.ChoiceField(list(Unchecked)))
    collapse_probability = serializers.FloatField(allow_null=True)
    collapse_probability_from = OrNull(
        allow_null=True, help_text="calculation, class, table or finding"
    )
    calculation_provisional = serializers.BooleanField(help_text="True of calculated masonry")
    signed = serializers.BooleanField(help_text="An engineer's finding gives the assessment")
    tag = OrNull(
        allow_null=True,
        help_text="inspected, restricted or unsafe: the worst since an engineer last lifted one",
    )
    state = serializers.ChoiceField(list(State), help_text="The later of `occupancy` and `works`")
    occupancy = serializers.ChoiceField(OCCUPANCIES)
    works = OrNull(allow_null=True, help_text="funded, under_works or retrofitted")


class BuildingSerializer(ListEntrySerializer):
    latitude = serializers.FloatField(allow_null=True)
    longitude = serializers.FloatField(allow_null=True)
    storeys = serializers.IntegerField()
    next_step = Sentence()
    type_plan = OrNull(allow_null=True, help_text="The code that its survey names")
    matches_plan = serializers.BooleanField(help_text="Only then does it inherit from that plan")
    pga_g = serializers.FloatField(allow_null=True, help_text="The 475-year shaking that was used")
    capacity_pga_g = serializers.FloatField(
        allow_null=True, help_text="The PGA that its calculation survives"
    )
    collapse_median_g = serializers.FloatField()
    collapse_dispersion = serializers.FloatField()
    calculated_score = Tenths(source="calculated_tenths", allow_null=True)
    methods_disagree = serializers.BooleanField()
    verdict = serializers.ChoiceField(list(Verdict), help_text="By the school table alone")
    needs_detailed_evaluation = serializers.BooleanField(source="needs_evaluation")
    score = Tenths(source="score_tenths", allow_null=True)
    minimum_score = Tenths(source="minimum_tenths", allow_null=True)
    irregularities = serializers.ListField(
        source="irregularity_codes", child=serializers.CharField()
    )
    p154_type = OrNull(allow_null=True)
    p154_score = Tenths(source="p154_tenths", allow_null=True)
    zone = OrNull(allow_null=True)
    zone_assumed = serializers.BooleanField()
    zone_changes_verdict = serializers.BooleanField()
    status = serializers.ChoiceField(list(Status))
    awaited = serializers.ListField(
        source="awaits",
        child=serializers.ChoiceField(list(Awaited)),
        help_text="What could still change its answer",
    )
    doubts = serializers.ListField(child=serializers.ChoiceField(list(Doubt)))
    changed_at = serializers.DateTimeField(default_timezone=get_default_timezone())


class BuildingInFullSerializer(BuildingSerializer):
    revision = serializers.IntegerField(source="survey.revision.number")
    revision_id = serializers.UUIDField(source="survey.revision_id")
    merged_into = serializers.UUIDField(source="merged_into_id", allow_null=True)
    result = serializers.SerializerMethodField()
    result_if_approved = serializers.SerializerMethodField(
        help_text="Set while an edit that awaits approval would give another result"
    )
    row = serializers.SerializerMethodField(help_text="The survey, as a sheet row")
    inherited = serializers.SerializerMethodField(help_text="What it takes from its type plan")
    warnings = serializers.SerializerMethodField()

    @extend_schema_field(ResultSerializer)
    def get_result(self, building: Building) -> Any:
        return result_of(building.survey.shown)

    @extend_schema_field(ResultSerializer(allow_null=True))
    def get_result_if_approved(self, building: Building) -> Any:
        survey = building.survey
        score = score_if_approved(survey, self._scorer)
        return None if survey.shown.result == score.result else result_of(score)

    @cached_property
    def _scorer(self) -> Callable[[], Scorer]:
        """Few rows need one, and they share it."""
        return cache(Scorer)

    @extend_schema_field({"type": "object", "properties": ROW_PROPERTIES})
    def get_row(self, building: Building) -> Any:
        revision = building.survey.revision
        return row_of(record_of(revision), revision.school)

    def get_inherited(self, building: Building) -> dict[str, Any]:
        own = as_row(record_of(revision := building.survey.revision))
        built = as_row(built_record_of(revision))
        return {name: cell for name, cell in built.items() if name not in own}

    def get_warnings(self, building: Building) -> list[str]:
        return [
            str(Problem(column, say(text))) for column, text in building.survey.revision.warnings
        ]


class BuildingList(Filtered, generics.ListAPIView[Building]):
    """The buildings that the caller may see, the most urgent first."""

    listing = "buildings"
    filterset_class: type[SurveyFilter] = BuildingFilter
    serializer_class = BuildingSerializer

    def get_queryset(self) -> QuerySet[Building]:
        return super().get_queryset().prefetch_related(district_and_province())


class BuildingExport(Filtered):
    listing = "buildings"
    filterset_class = BuildingFilter
    pagination_class = None

    @extend_schema(**export_schema("buildings", OPENQUAKE))
    def get(self, request: Request) -> HttpResponseBase:
        """The filtered list as a file. `openquake` is a ZIP of a job for the OpenQuake engine."""
        if request.query_params.get("type") == OPENQUAKE:
            return openquake_download(self.filter_queryset(self.get_queryset()))
        return self.export(request)


class BuildingDetail(APIView):
    @extend_schema(responses=BuildingInFullSerializer)
    def get(self, request: Request, id: UUID) -> Response:
        """One building, with its survey and every term of its score."""
        return Response(BuildingInFullSerializer(survey_or_404(caller(request), id).building).data)


class BuildingReport(APIView):
    @extend_schema(responses={(200, PDF_TYPE): OpenApiTypes.BINARY})
    def get(self, request: Request, id: UUID) -> HttpResponseBase:
        """The screening report."""
        survey = survey_or_404(caller(request), id)
        return download(building_document(survey).pdf(), PDF_TYPE, survey.building.code, "pdf")
