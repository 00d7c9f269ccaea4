"""Which schools can open after an earthquake."""

from typing import Any
from uuid import UUID

from django.http import HttpResponseBase
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import OpenApiParameter, extend_schema
from rest_framework import serializers
from rest_framework.exceptions import ValidationError
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from api.authentication import caller
from api.fields import OrNull, validated
from screening.accounts.models import Role
from screening.accounts.people import managed_by
from screening.earthquakes.assigning import MOST_EACH, USUAL_EACH, assign_in_order
from screening.earthquakes.board import COUNTS, BoardSchool, Opening, Use, totals_of
from screening.earthquakes.declaring import earthquake_or_404
from screening.earthquakes.listing import BoardFilter, board_download, school_or_404
from screening.earthquakes.models import Earthquake
from screening.earthquakes.placards import placards_download
from screening.kit.downloads import PDF_TYPE

_FILTERS = [
    OpenApiParameter(name, str, description=str(each.help_text))
    for name, each in BoardFilter.base_fields.items()
]
_FILE_KINDS = ("csv", "xlsx")


_CountsSerializer = type(
    "BoardCountsSerializer",
    (serializers.Serializer,),
    {name: serializers.IntegerField() for name in COUNTS},
)


class BoardBuildingSerializer(serializers.Serializer[Any]):
    id = serializers.UUIDField()
    building_id = serializers.CharField(source="code")
    building_name = serializers.CharField(source="name")
    pupils = serializers.IntegerField(allow_null=True)
    action = OrNull(allow_null=True, help_text="Null if it was never screened")
    tag = OrNull(allow_null=True)
    use = serializers.ChoiceField(list(Use))
    to_inspect = serializers.BooleanField(source="is_due")


class BoardSchoolSerializer(serializers.Serializer[BoardSchool]):
    id = serializers.UUIDField(source="school.pk")
    school = serializers.CharField(source="school.name")
    census_no = OrNull(source="school.census_no", allow_null=True)
    district_code = serializers.CharField(source="school.district.code")
    opening = serializers.ChoiceField(list(Opening))
    pga_g = serializers.FloatField(
        allow_null=True, help_text="Null is unknown, and counts as strong"
    )
    uncounted = serializers.BooleanField(
        source="is_uncounted", help_text="It cannot open until its buildings are counted"
    )
    pupils_at_risk = serializers.FloatField(
        help_text="Pupils times the chance of collapse, over what is still to inspect"
    )
    counts = _CountsSerializer()


class SchoolInFullSerializer(BoardSchoolSerializer):
    buildings = BoardBuildingSerializer(many=True)


class BoardSerializer(serializers.Serializer[Any]):
    totals = _CountsSerializer()
    districts = serializers.DictField(child=_CountsSerializer(), help_text="By code")
    schools = BoardSchoolSerializer(many=True)


class InspectorsSerializer(serializers.Serializer[Any]):
    inspectors = serializers.ListField(
        child=serializers.CharField(),
        min_length=1,
        max_length=1000,
        write_only=True,
        help_text="Usernames of screeners",
    )
    each = serializers.IntegerField(
        min_value=1, max_value=MOST_EACH, default=USUAL_EACH, write_only=True
    )
    assigned = serializers.DictField(
        child=serializers.ListField(child=serializers.UUIDField()),
        read_only=True,
        help_text="The schools that each was given",
    )


def _chosen(request: Request, earthquake: Earthquake) -> list[BoardSchool]:
    chosen = BoardFilter(request.query_params)
    if not chosen.is_valid():
        raise ValidationError(dict(chosen.errors))
    return chosen.among(chosen.area_of(earthquake, caller(request)))


class Board(APIView):
    @extend_schema(parameters=_FILTERS, responses=BoardSerializer)
    def get(self, request: Request, earthquake_id: UUID) -> Response:
        """Its schools, with those still to inspect first, in order of likely damage."""
        rows = _chosen(request, earthquake_or_404(earthquake_id))
        totals, by_district = totals_of(rows)
        districts = {district.code: counts for district, counts in by_district.items()}
        return Response(
            BoardSerializer({"totals": totals, "districts": districts, "schools": rows}).data
        )


class BoardExport(APIView):
    @extend_schema(
        parameters=[*_FILTERS, OpenApiParameter("type", str, enum=_FILE_KINDS, default="csv")],
        responses={(200, "*/*"): OpenApiTypes.BINARY},
    )
    def get(self, request: Request, earthquake_id: UUID) -> HttpResponseBase:
        """A row for each school. The workbook also has a row for each building."""
        earthquake, kind = earthquake_or_404(earthquake_id), request.query_params.get("type", "csv")
        if kind not in _FILE_KINDS:
            raise ValidationError({"type": f"Choose one of: {', '.join(_FILE_KINDS)}."})
        return board_download(earthquake, _chosen(request, earthquake), kind)


class AssignInOrder(APIView):
    @extend_schema(
        parameters=_FILTERS, request=InspectorsSerializer, responses=InspectorsSerializer
    )
    def post(self, request: Request, earthquake_id: UUID) -> Response:
        """Deal out the next schools to inspect, until each inspector has `each` that are not finished."""
        user = caller(request)
        screeners = managed_by(user).filter(role=Role.SCREENER, is_active=True)
        given = validated(InspectorsSerializer, request.data)
        inspectors = list(screeners.filter(username__in=given["inspectors"]))
        if len(inspectors) != len(set(given["inspectors"])):
            raise ValidationError({"inspectors": "You manage no screener of one of these names."})
        dealt = assign_in_order(
            _chosen(request, earthquake_or_404(earthquake_id)), inspectors, given["each"], by=user
        )
        return Response(
            {
                "assigned": {
                    person.username: [each.pk for each in schools]
                    for person, schools in dealt.items()
                }
            }
        )


class SchoolOnBoard(APIView):
    @extend_schema(responses=SchoolInFullSerializer)
    def get(self, request: Request, earthquake_id: UUID, id: UUID) -> Response:
        return Response(
            SchoolInFullSerializer(
                school_or_404(earthquake_or_404(earthquake_id), caller(request), id)
            ).data
        )


class Placards(APIView):
    @extend_schema(
        parameters=[
            OpenApiParameter("building", UUID),
            OpenApiParameter("language", str, description="By default, the school's"),
        ],
        responses={(200, PDF_TYPE): OpenApiTypes.BINARY},
    )
    def get(self, request: Request, earthquake_id: UUID, id: UUID) -> HttpResponseBase:
        """A page for each building whose tag stands."""
        row, query = (
            school_or_404(earthquake_or_404(earthquake_id), caller(request), id),
            request.query_params,
        )
        return placards_download(row, query.get("building", ""), query.get("language", ""))
