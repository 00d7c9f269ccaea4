"""What the list and export routes share."""

from typing import Any

from django.db.models import QuerySet
from django.http import HttpResponseBase
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import OpenApiParameter
from rest_framework import generics
from rest_framework.exceptions import ValidationError
from rest_framework.request import Request

from api.authentication import caller
from screening.desk.exports import CONTENT_TYPES, LISTINGS, export_download
from screening.desk.filters import ListFilter


def export_schema(listing: str, *zipped: str) -> dict[str, Any]:
    kinds = [*LISTINGS[listing].kinds, *zipped]
    types = [*CONTENT_TYPES.values(), *["application/zip"] * bool(zipped)]
    return {
        "filters": True,
        "parameters": [OpenApiParameter("type", str, enum=kinds, default="csv")],
        "responses": {(200, kind.partition(";")[0]): OpenApiTypes.ANY for kind in types},
    }


class Filtered(generics.GenericAPIView[Any]):
    listing: str
    filterset_class: type[ListFilter]

    def get_queryset(self) -> QuerySet[Any]:
        if getattr(self, "swagger_fake_view", False):
            return self.filterset_class.model.objects.none()
        return LISTINGS[self.listing].visible(caller(self.request), self.request.query_params)

    def chosen(self, queryset: QuerySet[Any]) -> ListFilter:
        chosen = self.filterset_class(self.request.query_params, queryset, request=self.request)
        if not chosen.is_valid():
            raise ValidationError(chosen.errors)
        self.order = chosen.order
        return chosen

    def filter_queryset(self, queryset: Any) -> Any:
        return self.chosen(queryset).qs

    def export(self, request: Request) -> HttpResponseBase:
        kind, kinds = request.query_params.get("type", "csv"), LISTINGS[self.listing].kinds
        if kind not in kinds:
            raise ValidationError({"type": f"Choose one of: {', '.join(kinds)}."})
        chosen = self.chosen(self.get_queryset())
        return export_download(self.listing, kind, chosen, caller(request))
