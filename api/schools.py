"""The register of schools."""

from typing import Any
from uuid import UUID

from django.http import HttpResponseBase
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import OpenApiParameter, extend_schema
from rest_framework import generics, serializers
from rest_framework.exceptions import ValidationError
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from api.authentication import caller
from api.fields import OrNull, validated
from api.listing import Filtered, export_schema
from screening.accounts.access import require
from screening.accounts.models import Role
from screening.accounts.people import assign_schools, managed_by
from screening.desk.documents.letters import letter_download
from screening.desk.filters import SchoolFilter
from screening.desk.forms import SchoolForm
from screening.desk.lookups import school_or_404
from screening.kit.downloads import PDF_TYPE
from screening.register.models import School
from screening.register.standing import Roster
from screening.surveys.merge import merge_school
from screening.surveys.schools import confirm_school, edit_school, matches_for


class SchoolSerializer(serializers.Serializer[Any]):
    id = serializers.UUIDField()
    name = serializers.CharField()
    census_no = OrNull(allow_null=True)
    district = serializers.CharField(source="district.name")
    district_code = serializers.CharField(source="district.code")
    address = serializers.CharField()
    education_zone = serializers.CharField()
    education_division = serializers.CharField()
    school_type = serializers.CharField()
    category = serializers.CharField()
    zone = OrNull(allow_null=True, help_text="The seismic zone, if one is set for this school")
    province = serializers.CharField(source="district.province.name")
    language = OrNull(allow_null=True, help_text="Of letters to its principal")
    provisional = serializers.BooleanField(
        help_text="A survey named it, and nobody has matched it to the register"
    )
    closed = serializers.BooleanField()
    screened = serializers.BooleanField(
        help_text="It has surveys, and no building is known to be missing"
    )
    roster = serializers.ChoiceField(list(Roster))
    buildings_expected = serializers.IntegerField(allow_null=True)
    building_count = serializers.IntegerField()
    not_safe_count = serializers.IntegerField()
    needs_engineer_count = serializers.IntegerField()
    evaluate_count = serializers.IntegerField(help_text="Of those, the ones for an engineer")
    repair_count = serializers.IntegerField(help_text="Of those, the ones for a builder alone")
    action = OrNull(allow_null=True, help_text="Its most urgent building's")
    assessment = OrNull(
        allow_null=True, help_text="Its worst building's. Never safe unless its roster is complete"
    )
    pupils_at_risk = serializers.IntegerField()
    at_risk_uncounted = serializers.IntegerField(help_text="Buildings whose pupils are assumed")
    due_on = serializers.DateField(allow_null=True)
    merged_into = serializers.UUIDField(source="merged_into_id", allow_null=True)
    changed_at = serializers.DateTimeField()


class SchoolList(Filtered, generics.ListAPIView[School]):
    listing = "schools"
    filterset_class = SchoolFilter
    serializer_class = SchoolSerializer


class SchoolExport(Filtered):
    listing = "schools"
    filterset_class = SchoolFilter
    pagination_class = None

    @extend_schema(**export_schema("schools"))
    def get(self, request: Request) -> HttpResponseBase:
        return self.export(request)


class SchoolChangeSerializer(serializers.Serializer[Any]):
    name = serializers.CharField(required=False)
    census_no = serializers.CharField(required=False, allow_blank=True)
    education_zone = serializers.CharField(required=False, allow_blank=True)
    education_division = serializers.CharField(required=False, allow_blank=True)
    language = serializers.CharField(required=False, allow_blank=True)
    buildings_expected = serializers.IntegerField(required=False, allow_null=True)
    closed = serializers.BooleanField(required=False)


class SchoolDetail(APIView):
    @extend_schema(responses=SchoolSerializer)
    def get(self, request: Request, id: UUID) -> Response:
        return _school(request, id)

    @extend_schema(request=SchoolChangeSerializer, responses=SchoolSerializer)
    def patch(self, request: Request, id: UUID) -> Response:
        """Rename it, close it, or say how many buildings it has."""
        user, school = caller(request), school_or_404(caller(request), id)
        given = validated(SchoolChangeSerializer, request.data)
        form = SchoolForm(SchoolForm(None, school, user).initial | given, school, user)
        require(given.keys() <= form.fields.keys())
        if not form.is_valid():
            raise ValidationError(
                {name: [*map(str, errors)] for name, errors in form.errors.items()}
            )
        edit_school(school, {name: form.cleaned_data[name] for name in given}, by=user)
        return _school(request, id)


class SchoolMatchSerializer(serializers.Serializer[Any]):
    same_as = serializers.UUIDField(
        allow_null=True, help_text="Null confirms that it is a school of its own"
    )


class SchoolMatches(APIView):
    @extend_schema(responses=SchoolSerializer(many=True))
    def get(self, request: Request, id: UUID) -> Response:
        """Schools of the register that it may be, the likeliest first."""
        matches = matches_for(school_or_404(caller(request), id), caller(request))
        return Response(SchoolSerializer(matches, many=True).data)

    @extend_schema(request=SchoolMatchSerializer, responses=SchoolSerializer)
    def post(self, request: Request, id: UUID) -> Response:
        """Merge it into another school, or confirm it."""
        user, school = caller(request), school_or_404(caller(request), id)
        if other := validated(SchoolMatchSerializer, request.data)["same_as"]:
            merge_school(school, school_or_404(user, other), by=user)
        else:
            confirm_school(school, by=user)
        return _school(request, other or id)


class SchoolLetter(APIView):
    @extend_schema(
        parameters=[OpenApiParameter("language", str)],
        responses={(200, PDF_TYPE): OpenApiTypes.BINARY},
    )
    def get(self, request: Request, id: UUID) -> HttpResponseBase:
        """The letter to its principal."""
        return letter_download(
            school_or_404(caller(request), id), request.query_params.get("language", "")
        )


class AssignmentSerializer(serializers.Serializer[Any]):
    screener = serializers.CharField(write_only=True, max_length=80, help_text="A user name")
    due_on = serializers.DateField(write_only=True, default=None, allow_null=True)
    remove = serializers.BooleanField(write_only=True, default=False)
    schools = serializers.IntegerField(read_only=True)


class AssignSchools(Filtered):
    listing = "schools"
    filterset_class = SchoolFilter
    pagination_class = None

    @extend_schema(filters=True, request=AssignmentSerializer, responses=AssignmentSerializer)
    def post(self, request: Request) -> Response:
        """Assign every school that the filters give to one screener, or take them back."""
        user = caller(request)
        screeners = managed_by(user).filter(role=Role.SCREENER)
        asked = validated(AssignmentSerializer, request.data)
        # A misspelt filter would assign the whole country.
        for name in request.query_params.keys() - SchoolFilter.base_filters.keys():
            raise ValidationError({name: "This is not a filter of schools."})
        if not (screener := screeners.filter(username=asked["screener"]).first()):
            raise ValidationError({"screener": "You manage no screener of this name."})
        if schools := self.filter_queryset(self.get_queryset()):
            assign_schools(
                screener, schools, by=user, remove=asked["remove"], due_on=asked["due_on"]
            )
        return Response({"schools": len(schools)})


def _school(request: Request, id: UUID) -> Response:
    return Response(SchoolSerializer(school_or_404(caller(request), id)).data)
