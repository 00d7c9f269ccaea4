"""Earthquakes, and what each teaches."""

from typing import Any
from uuid import UUID

from drf_spectacular.plumbing import resolve_type_hint
from drf_spectacular.utils import extend_schema
from rest_framework import generics, serializers
from rest_framework.parsers import MultiPartParser
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from api.authentication import caller
from api.fields import OrNull, validated
from api.parsers import ShallowJSONParser
from screening.accounts.access import require
from screening.earthquakes.declaring import (
    declare_earthquake,
    earthquake_or_404,
    set_closed,
    set_shakemap,
)
from screening.earthquakes.learning import Comparison, compare_with_prediction
from screening.earthquakes.models import Earthquake
from screening.register.lookup import district_named
from screening.sheets.engineering.shakemap import MOST_UNPACKED_BYTES


class DeclarationSerializer(serializers.Serializer[Any]):
    name = serializers.CharField(max_length=120)
    occurred_on = serializers.DateField()
    districts = serializers.ListField(
        child=serializers.CharField(max_length=200),
        max_length=1000,
        default=list,
        help_text="Names or codes. By default, your whole area",
    )
    shakemap = serializers.FileField(default=None, help_text="A USGS grid.xml")


class EarthquakeSerializer(serializers.Serializer[Earthquake]):
    id = serializers.UUIDField(read_only=True)
    name = serializers.CharField(read_only=True)
    occurred_on = serializers.DateField(read_only=True)
    districts = serializers.SerializerMethodField(help_text="Their codes")
    shakemap = OrNull(read_only=True, allow_null=True, help_text="What its ShakeMap calls it")
    closed = serializers.BooleanField(help_text="It asks for no more inspections")
    declared_at = serializers.DateTimeField(source="created_at", read_only=True)

    def get_districts(self, earthquake: Earthquake) -> list[str]:
        return sorted(each.code for each in earthquake.districts.all())


class ShakeMapSerializer(serializers.Serializer[Any]):
    file = serializers.FileField()


class Earthquakes(generics.ListAPIView[Earthquake]):
    """The last to be declared comes first."""

    queryset = Earthquake.objects.defer("pga_g").prefetch_related("districts")
    serializer_class = EarthquakeSerializer
    parser_classes = [ShallowJSONParser, MultiPartParser]
    order = "-created_at"

    @extend_schema(request=DeclarationSerializer, responses={201: EarthquakeSerializer})
    def post(self, request: Request) -> Response:
        """For an administrator. It freezes each building's prediction. Declare an aftershock as another."""
        require(caller(request).can_administer)
        given = validated(DeclarationSerializer, request.data)
        earthquake = declare_earthquake(
            given["name"],
            given["occurred_on"],
            set(map(district_named, given["districts"])),
            given["shakemap"].read(MOST_UNPACKED_BYTES + 1) if given["shakemap"] else None,
            by=caller(request),
        )
        return Response(EarthquakeSerializer(earthquake).data, 201)


class EarthquakeDetail(APIView):
    @extend_schema(responses=EarthquakeSerializer)
    def get(self, request: Request, earthquake_id: UUID) -> Response:
        return Response(EarthquakeSerializer(earthquake_or_404(earthquake_id)).data)

    @extend_schema(request=EarthquakeSerializer, responses=EarthquakeSerializer)
    def patch(self, request: Request, earthquake_id: UUID) -> Response:
        """End its inspections, or resume them."""
        earthquake = earthquake_or_404(earthquake_id)
        set_closed(
            earthquake, validated(EarthquakeSerializer, request.data)["closed"], by=caller(request)
        )
        return Response(EarthquakeSerializer(earthquake).data)


class ShakeMap(APIView):
    parser_classes = [MultiPartParser]

    @extend_schema(request=ShakeMapSerializer, responses=EarthquakeSerializer)
    def post(self, request: Request, earthquake_id: UUID) -> Response:
        """Give it a USGS grid.xml, or a later one."""
        require(caller(request).can_administer)
        earthquake, file = (
            earthquake_or_404(earthquake_id),
            validated(ShakeMapSerializer, request.data)["file"],
        )
        set_shakemap(earthquake, file.read(MOST_UNPACKED_BYTES + 1), by=caller(request))
        return Response(EarthquakeSerializer(earthquake).data)


class PredictionCompared(APIView):
    @extend_schema(responses={200: resolve_type_hint(Comparison)})  # type: ignore[no-untyped-call]
    def get(self, request: Request, earthquake_id: UUID) -> Response:
        """Observed damage against what was predicted when the earthquake was declared. Shares run from 0 to 1."""
        return Response(compare_with_prediction(earthquake_or_404(earthquake_id), caller(request)))
