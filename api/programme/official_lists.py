"""Published lists."""

from typing import Any

from django.db.models import QuerySet
from django.http import HttpResponseBase
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import OpenApiParameter, extend_schema
from rest_framework import generics, serializers
from rest_framework.exceptions import ValidationError
from rest_framework.request import Request
from rest_framework.response import Response

from api.authentication import caller
from api.buildings import ListEntrySerializer
from api.fields import validated
from screening.programme import official_lists
from screening.programme.models import PublishedList, PublishedRow
from screening.programme.official_lists import FILE_KINDS, Difference, PublishedFilter
from screening.register.models import district_and_province


class PublishedListSerializer(serializers.Serializer[PublishedList]):
    number = serializers.IntegerField(read_only=True)
    note = serializers.CharField(max_length=200, default="", allow_blank=True)
    by = serializers.CharField(source="author.username", read_only=True)
    at = serializers.DateTimeField(source="created_at", read_only=True)


class Lists(generics.ListAPIView[PublishedList]):
    queryset = PublishedList.objects.select_related("author")
    serializer_class = PublishedListSerializer
    order = "-number"

    @extend_schema(responses={201: PublishedListSerializer})
    def post(self, request: Request) -> Response:
        """For an administrator of the whole country. It holds each building as last approved, for good."""
        note = validated(PublishedListSerializer, request.data)["note"]
        return Response(
            PublishedListSerializer(official_lists.publish_list(note, by=caller(request))).data, 201
        )


class PublishedRowSerializer(ListEntrySerializer):
    id = serializers.UUIDField(source="building_id")


class _OfOneList(generics.GenericAPIView[PublishedRow]):
    filterset_class = PublishedFilter
    order = "priority"

    def get_queryset(self) -> QuerySet[PublishedRow]:
        if getattr(self, "swagger_fake_view", False):
            return PublishedRow.objects.none()
        self.published = generics.get_object_or_404(
            PublishedList.objects.all(), pk=self.kwargs["number"]
        )
        return official_lists.rows_for(caller(self.request), self.published).prefetch_related(
            district_and_province()
        )


class Rows(_OfOneList, generics.ListAPIView[PublishedRow]):
    serializer_class = PublishedRowSerializer


class Export(_OfOneList):
    pagination_class = None

    @extend_schema(
        filters=True,
        parameters=[OpenApiParameter("type", str, enum=FILE_KINDS, default="csv")],
        responses={(200, "*/*"): OpenApiTypes.BINARY},
    )
    def get(self, request: Request, number: int) -> HttpResponseBase:
        chosen, kind = (
            PublishedFilter(request.query_params, self.get_queryset()),
            request.query_params.get("type", "csv"),
        )
        if kind not in FILE_KINDS or not chosen.is_valid():
            raise ValidationError(
                chosen.errors or {"type": f"Choose one of: {', '.join(FILE_KINDS)}."}
            )
        return official_lists.list_download(self.published, chosen, kind, caller(request))


class DifferenceSerializer(serializers.Serializer[Difference]):
    before = PublishedRowSerializer(allow_null=True)
    after = PublishedRowSerializer(allow_null=True)


@extend_schema(
    parameters=[OpenApiParameter("since", int, description="By default, the list before")]
)
class Differences(generics.ListAPIView[Any]):
    """Buildings that joined or left, or have another answer or state."""

    serializer_class = DifferenceSerializer
    order = "priority"
    other_parameters = ("since",)

    def get_queryset(self) -> QuerySet[PublishedRow]:
        if getattr(self, "swagger_fake_view", False):
            return PublishedRow.objects.none()
        self.earlier, later = official_lists.pair_or_404(
            self.kwargs["number"], self.request.query_params.get("since", "")
        )
        return official_lists.differing_rows(
            caller(self.request), self.earlier, later
        ).prefetch_related(district_and_province())

    def paginate_queryset(self, queryset: Any) -> Any:
        rows = super().paginate_queryset(queryset) or []
        return official_lists.differences(rows, self.earlier, caller(self.request))
