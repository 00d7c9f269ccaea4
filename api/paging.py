from collections.abc import Callable, Iterator
from typing import Any

from django.http import HttpRequest, HttpResponse
from django.utils.translation import gettext as _
from rest_framework import serializers
from rest_framework.pagination import BasePagination, PageNumberPagination
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.utils.urls import replace_query_param

from screening.core.translation import say
from screening.database.paging import BadCursor, page_of
from screening.register.write_lock import last_change
from screening.surveys.backlog import BEHIND, is_behind
from screening.values.errors import quoted

DEFAULT_SIZE, MOST_SIZE = 100, 1000


class _Asked(serializers.Serializer[Any]):
    page_size = serializers.IntegerField(min_value=1, default=DEFAULT_SIZE)
    cursor = serializers.CharField(default=None)


def _warnings(request: Request, view: Any) -> Iterator[str]:
    """A misspelt filter would otherwise list everything in silence."""
    filters = getattr(getattr(view, "filterset_class", None), "base_filters", {})
    others = {"format", *_Asked().fields, *getattr(view, "other_parameters", ())}
    for name, values in request.query_params.lists():
        if name not in {*filters, *others}:
            yield _("The parameter %(name)s is unknown, and was not used.") % {"name": quoted(name)}
        elif name in others and len(set(values)) > 1:
            yield _("Only the last value of %(name)s was used.") % {"name": quoted(name)}


class CursorPaging(BasePagination):
    """Pages in the order that the view's `order` attribute names."""

    def paginate_queryset(self, queryset: Any, request: Request, view: Any = None) -> list[Any]:
        self.warnings = list(_warnings(request, view))
        asked = _Asked(data=request.query_params)
        asked.is_valid(raise_exception=True)
        # Read before the rows: whatever is committed later carries a later stamp.
        self.as_of, self.url = last_change(), request.build_absolute_uri()
        if is_behind():
            self.warnings.append(say(BEHIND))
        size, cursor = (
            min(asked.validated_data["page_size"], MOST_SIZE),
            asked.validated_data["cursor"],
        )
        try:
            self.page = page_of(queryset, getattr(view, "order", "id"), size, cursor)
        except BadCursor:
            raise serializers.ValidationError(
                {"cursor": "Follow the `next` link as it is."}
            ) from None
        return self.page.rows

    def get_paginated_response(self, data: Any) -> Response:
        following = self.page.next and replace_query_param(self.url, "cursor", self.page.next)
        return Response(
            {"as_of": self.as_of, "next": following, "warnings": self.warnings, "results": data}
        )

    def get_paginated_response_schema(self, schema: dict[str, Any]) -> dict[str, Any]:
        return {
            "type": "object",
            "required": ["as_of", "next", "results"],
            "properties": {
                "as_of": {"type": "string", "format": "date-time"},
                "next": {"type": "string", "nullable": True},
                "warnings": {"type": "array", "items": {"type": "string"}},
                "results": schema,
            },
        }

    def get_schema_operation_parameters(self, view: Any) -> list[dict[str, Any]]:
        size = {"type": "integer", "minimum": 1, "maximum": MOST_SIZE, "default": DEFAULT_SIZE}
        return [
            {"name": "cursor", "in": "query", "required": False, "schema": {"type": "string"}},
            {"name": "page_size", "in": "query", "required": False, "schema": size},
        ]


View = Callable[[HttpRequest], HttpResponse]


def warn_while_behind(get_response: View) -> View:
    def middleware(request: HttpRequest) -> HttpResponse:
        # Asked first: it may end while the answer is being made.
        behind = request.method == "GET" and request.path.startswith("/api/v1/") and is_behind()
        response = get_response(request)
        if behind and response.status_code == 200:
            response["Warning"] = f'299 - "{BEHIND}"'
        return response

    return middleware


class NumberedPaging(PageNumberPagination):
    """For a list that is worked out afresh at each request, and so has no stored order."""

    page_size, max_page_size, page_size_query_param = DEFAULT_SIZE, MOST_SIZE, "page_size"
