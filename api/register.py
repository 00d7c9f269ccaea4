"""Districts, people, the log, and importing sheets."""

from dataclasses import replace
from typing import Any

from django.db.models import QuerySet
from django.http import HttpResponse
from drf_spectacular.utils import OpenApiParameter, extend_schema, extend_schema_field
from rest_framework import generics, serializers
from rest_framework.parsers import MultiPartParser
from rest_framework.renderers import JSONRenderer
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from api.authentication import caller
from api.errors import ProblemSerializer, TooLarge
from api.fields import OrNull, Sentence, validated
from api.scores import ResultSerializer
from fragility.assessment.serialise import map_sentences
from fragility.messages import unpack
from screening.accounts.forms import PLACES
from screening.accounts.log import readable_by
from screening.accounts.models import LogEntry, Role, User
from screening.accounts.people import managed_by, matching
from screening.core.translation import say
from screening.desk.filters import LogFilter
from screening.desk.totals import Totals, totals_by_district
from screening.imports.kinds import KINDS, why_too_large
from screening.imports.report import Change, Imported, ImportReport
from screening.register.models import District
from screening.sheets.table import SheetOptions
from screening.values.text import tidy


class TotalsSerializer(serializers.Serializer[Totals]):
    def get_fields(self) -> dict[str, Any]:
        return {name: serializers.IntegerField() for name in vars(Totals())}


class DistrictSerializer(serializers.Serializer[District]):
    code = serializers.CharField()
    name = serializers.CharField()
    name_si = serializers.CharField()
    name_ta = serializers.CharField()
    zone = OrNull(allow_null=True)
    presumed_zone = OrNull(allow_null=True)
    country = serializers.CharField()
    p154_region = OrNull(allow_null=True)
    totals = serializers.SerializerMethodField()

    @extend_schema_field(TotalsSerializer)
    def get_totals(self, district: District) -> Any:
        return vars(self.context["totals"][district])


class ProgressSerializer(serializers.Serializer[Any]):
    totals = TotalsSerializer()
    next = serializers.CharField(allow_null=True)
    results = DistrictSerializer(many=True)


class DistrictList(APIView):
    @extend_schema(responses=ProgressSerializer)
    def get(self, request: Request) -> Response:
        """Zones and progress for each district, and the totals of the dashboard."""
        totals, by_district = totals_by_district(caller(request))
        answer = {"totals": totals, "next": None, "results": list(by_district)}
        return Response(ProgressSerializer(answer, context={"totals": by_district}).data)


class LogEntrySerializer(serializers.Serializer[LogEntry]):
    id = serializers.IntegerField()
    at = serializers.DateTimeField()
    actor = serializers.CharField(source="actor.username", allow_null=True)
    action = serializers.CharField()
    building = serializers.UUIDField(source="building_id", allow_null=True)
    message = Sentence()


class LogList(generics.ListAPIView[LogEntry]):
    """Who did what, newest first. For reviewers and administrators."""

    serializer_class = LogEntrySerializer
    filterset_class = LogFilter
    order = "-id"

    def get_queryset(self) -> QuerySet[LogEntry]:
        if getattr(self, "swagger_fake_view", False):
            return LogEntry.objects.none()
        return readable_by(caller(self.request))


class PersonSerializer(serializers.Serializer[User]):
    username = serializers.CharField()
    full_name = serializers.CharField()
    email = serializers.CharField()
    role = serializers.ChoiceField(list(Role))
    is_active = serializers.BooleanField()
    whole_country = serializers.BooleanField()
    places = serializers.ListField(child=serializers.CharField())


@extend_schema(parameters=[OpenApiParameter("q", str, description="Words to look for")])
class PersonList(generics.ListAPIView[User]):
    """The people whom an administrator manages."""

    serializer_class = PersonSerializer
    order = "username"
    other_parameters = ("q",)

    def get_queryset(self) -> QuerySet[User]:
        if getattr(self, "swagger_fake_view", False):
            return User.objects.none()
        words = self.request.query_params.get("q", "")[:200]
        return matching(managed_by(caller(self.request)), words).prefetch_related(*PLACES)


class SheetSerializer(serializers.Serializer[Any]):
    sheet = serializers.FileField(allow_empty_file=True)
    same = serializers.ListField(
        child=serializers.CharField(),
        default=list,
        help_text="IDs of buildings that are stored at another school, or under a mistyped ID",
    )
    confirm = serializers.BooleanField(
        default=False, help_text="Store a school's position even if it makes an answer better"
    )
    dry_run = serializers.BooleanField(default=False)
    encoding = serializers.CharField(default=None, max_length=40)
    worksheet = serializers.CharField(default=None, max_length=200)


class RejectedSerializer(ProblemSerializer):
    row = serializers.IntegerField(source="number")


class ImportedSerializer(serializers.Serializer[Imported]):
    row = serializers.IntegerField(source="number")
    id = serializers.CharField(source="code", help_text="Building ID, census number or user name")
    change = serializers.ChoiceField(list(Change))
    warnings = ProblemSerializer(many=True)
    result = serializers.SerializerMethodField()

    @extend_schema_field(ResultSerializer(allow_null=True))
    def get_result(self, row: Imported) -> Any:
        result = row.stored_result
        return result and map_sentences(result, unpack)


class ImportReportSerializer(serializers.Serializer[Any]):
    counts = serializers.DictField(child=serializers.IntegerField())
    notices = serializers.ListField(source="header.notices", child=serializers.CharField())
    rows = ImportedSerializer(many=True)
    rejected = RejectedSerializer(source="refused", many=True)


class ImportSheet(APIView):
    parser_classes = [MultiPartParser]

    @extend_schema(
        parameters=[OpenApiParameter("kind", str, "path", enum=list(KINDS))],
        request=SheetSerializer,
        responses=ImportReportSerializer,
    )
    def post(self, request: Request, kind: str) -> HttpResponse:
        """Store a sheet, in any format that is read. With `dry_run`, only report what would happen."""
        asked = validated(SheetSerializer, request.data)
        if why := why_too_large(asked["sheet"], asked["sheet"].size):
            raise TooLarge(say(why))
        # A dry run asked for in the URL must not be overlooked, and the sheet stored.
        in_url = serializers.BooleanField().run_validation(
            request.query_params.get("dry_run", False)
        )
        report = KINDS[kind].run(
            asked["sheet"],
            SheetOptions(
                asked["encoding"],
                asked["worksheet"],
                same=asked["same"],
                confirmed=asked["confirm"],
                reports_every_result=True,
            ),
            name=tidy(asked["sheet"].name),
            by=caller(request),
            dry_run=asked["dry_run"] or in_url,
        )
        return _in_pieces(report)


def _in_pieces(report: ImportReport) -> HttpResponse:
    """A row at a time: as one tree of objects, a long sheet's results would fill the memory."""
    rest, row_shape = ImportReportSerializer(replace(report, rows=[])).data, ImportedSerializer()
    del rest["rows"]
    response = HttpResponse(content_type="application/json")
    response.write(JSONRenderer().render(rest | {"counts": report.counts})[:-1] + b',"rows":[')
    for place, row in enumerate(report.rows):
        response.write(b"," * bool(place) + JSONRenderer().render(row_shape.to_representation(row)))
    response.write(b"]}")
    return response
