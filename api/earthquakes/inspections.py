"""Inspections after an earthquake, and the tags that they give."""

from typing import Any
from uuid import UUID

from django.db.models import QuerySet
from django.http import HttpResponseBase
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import extend_schema
from rest_framework import generics, serializers
from rest_framework.exceptions import ValidationError
from rest_framework.parsers import MultiPartParser
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from api.authentication import caller
from api.fields import Sentence, validated
from api.parsers import read_at_most
from fragility.assessment.tags import Extent, Tag
from screening.accounts.access import require
from screening.accounts.models import User
from screening.earthquakes.declaring import earthquake_or_404
from screening.earthquakes.inspections import (
    Report,
    inspection_or_404,
    inspection_photo_response,
    store_inspection,
    store_inspection_photo,
)
from screening.earthquakes.models import Inspection
from screening.earthquakes.sheet import import_inspections
from screening.earthquakes.tagging import (
    MOST_REASON,
    inspections_of,
    lift_tag,
    link_to_building,
    standing_tags,
    subject_or_404,
)
from screening.questions.damage import Part
from screening.sheets.formats.grid import MOST_BYTES
from screening.sheets.table import SheetOptions
from screening.surveys import photos


def _text(help_text: str = "") -> serializers.CharField:
    return serializers.CharField(
        required=False, allow_blank=True, allow_null=True, help_text=help_text
    )


class _Conditions(serializers.Serializer[Any]):
    collapse = serializers.ChoiceField(list(Extent))
    leaning = serializers.ChoiceField(list(Extent))
    structural_damage = serializers.ChoiceField(list(Extent))
    falling_hazards = serializers.ChoiceField(list(Extent))
    ground_movement = serializers.ChoiceField(list(Extent))
    damage_grade = serializers.IntegerField(
        min_value=0, max_value=5, required=False, allow_null=True, help_text="EMS-98"
    )
    keep_clear = serializers.ListField(
        child=serializers.ChoiceField(list(Part)), required=False, max_length=len(Part)
    )
    comments = _text()
    photos = serializers.ListField(
        child=serializers.RegexField(r"^[0-9a-f]{64}$"),
        required=False,
        max_length=photos.MOST_PER_SURVEY,
        help_text="The SHA-256 of each",
    )


class ReportSerializer(_Conditions):
    building = serializers.CharField(help_text="Its UUID or its building ID")
    school = _text(
        "Its UUID or name. Needed for a building that was never screened, or whose ID is shared"
    )
    census_no = _text("In place of `school`")
    tag = serializers.ChoiceField(
        list(Tag),
        required=False,
        allow_null=True,
        help_text="Counts only if it is worse than the rule's",
    )
    inspected_on = serializers.DateField(required=False, allow_null=True)
    building_name = _text("Of a building that was never screened")
    pupils = serializers.IntegerField(
        required=False, allow_null=True, help_text="Of a building that was never screened"
    )
    school_buildings = serializers.IntegerField(
        required=False, allow_null=True, help_text="How many the school has"
    )
    author_id = serializers.UUIDField(
        required=False,
        allow_null=True,
        help_text="Someone who has left, for whom a reviewer sends it",
    )

    def validate(self, attrs: Any) -> Any:
        # A misspelt `damage_grade` would otherwise give too mild a tag.
        for name in self.initial_data.keys() - self.fields.keys():
            raise ValidationError({name: "An inspection has no such field."})
        return attrs


class LiftSerializer(serializers.Serializer[Any]):
    tag_seen = serializers.CharField(
        write_only=True,
        help_text="The IDs of the Unsafe and Restricted inspections that you read, with spaces between",
    )
    reason = serializers.CharField(max_length=MOST_REASON)
    registration_no = serializers.CharField(max_length=60)
    engineer = serializers.CharField(source="signed_name", read_only=True)
    signed_at = serializers.DateTimeField(source="created_at", read_only=True)


class InspectionSerializer(_Conditions):
    id = serializers.UUIDField()
    earthquake = serializers.UUIDField(source="earthquake_id")
    building = serializers.UUIDField(source="subject.listed_id")
    building_id = serializers.CharField(source="subject.code")
    school_id = serializers.UUIDField(source="subject.school_id")
    tag = serializers.ChoiceField(list(Tag), help_text="This inspection's own")
    inspected_on = serializers.DateField()
    inspector = serializers.CharField(source="inspector.username")
    received_at = serializers.DateTimeField(source="created_at")
    missing_photos = serializers.ListField(child=serializers.CharField())
    lift = LiftSerializer(allow_null=True)


class InspectionReceiptSerializer(InspectionSerializer):
    building_tag = serializers.SerializerMethodField(
        help_text="The worst since an engineer last lifted one"
    )

    def get_building_tag(self, inspection: Inspection) -> str | None:
        return _tag_of(inspection.subject.listed_id)


class TagSerializer(serializers.Serializer[Any]):
    tag = serializers.ChoiceField(list(Tag), allow_null=True)
    inspections = InspectionSerializer(many=True, help_text="The last to arrive comes first")


class LinkSerializer(serializers.Serializer[Any]):
    building = serializers.UUIDField(help_text="A screened building of the same school")


class InspectionSheetSerializer(serializers.Serializer[Any]):
    sheet = serializers.FileField()
    encoding = serializers.CharField(default=None, max_length=40)
    worksheet = serializers.CharField(default=None, max_length=200)


class _RefusedInspectionSerializer(serializers.Serializer[Any]):
    row = serializers.IntegerField(source="number")
    column = serializers.CharField(allow_blank=True)
    message = Sentence()


class InspectionsImportedSerializer(serializers.Serializer[Any]):
    tags = serializers.DictField(
        child=serializers.IntegerField(), help_text="The new inspections, by tag"
    )
    repeated = serializers.IntegerField()
    never_screened = serializers.ListField(child=serializers.CharField())
    rejected = _RefusedInspectionSerializer(source="refused", many=True)
    notices = serializers.ListField(child=Sentence())


def _in_full(inspections: QuerySet[Inspection]) -> QuerySet[Inspection]:
    return inspections.select_related("subject", "inspector", "lift").prefetch_related("arrived")


def _tag_of(listed_id: UUID) -> str | None:
    tagged = standing_tags(inspections_of([listed_id])).get(listed_id)
    return tagged.tag if tagged else None


def _tag_reply(listed_id: UUID) -> Response:
    inspections = _in_full(inspections_of([listed_id])).reverse()
    return Response(TagSerializer({"tag": _tag_of(listed_id), "inspections": inspections}).data)


class Inspections(generics.ListAPIView[Inspection]):
    """In the order of their arrival."""

    serializer_class = InspectionSerializer
    order = "stamp"

    def get_queryset(self) -> QuerySet[Inspection]:
        if getattr(self, "swagger_fake_view", False):
            return Inspection.objects.none()
        earthquake = earthquake_or_404(self.kwargs["earthquake_id"])
        return _in_full(
            Inspection.objects.visible_to(caller(self.request)).filter(earthquake=earthquake)
        )


class InspectionDetail(APIView):
    @extend_schema(responses=InspectionReceiptSerializer)
    def get(self, request: Request, earthquake_id: UUID, id: UUID) -> Response:
        return Response(
            InspectionReceiptSerializer(inspection_or_404(caller(request), earthquake_id, id)).data
        )

    @extend_schema(
        request=ReportSerializer,
        responses={200: InspectionReceiptSerializer, 201: InspectionReceiptSerializer},
    )
    def put(self, request: Request, earthquake_id: UUID, id: UUID) -> Response:
        """Record an inspection under an ID of the client's choosing. Repeating it changes nothing."""
        require(caller(request).can_survey)
        declared, given = (
            earthquake_or_404(earthquake_id),
            validated(ReportSerializer, request.data),
        )
        author_id, listed = given.pop("author_id", None), given.pop("photos", [])
        departed = User.objects.filter(is_active=False)
        inspector = generics.get_object_or_404(departed, public_id=author_id) if author_id else None
        given["keep_clear"] = "; ".join(given.get("keep_clear", ()))
        report = Report.read(
            {name: str(each) for name, each in given.items() if each is not None}, listed
        )
        inspection, is_new = store_inspection(
            declared, id, report, by=caller(request), inspector=inspector
        )
        return Response(InspectionReceiptSerializer(inspection).data, 201 if is_new else 200)


class PhotoOfDamage(APIView):
    @extend_schema(responses={(200, "image/*"): OpenApiTypes.BINARY})
    def get(self, request: Request, earthquake_id: UUID, id: UUID, sha256: str) -> HttpResponseBase:
        return inspection_photo_response(
            inspection_or_404(caller(request), earthquake_id, id), sha256
        )

    @extend_schema(
        request={"application/octet-stream": OpenApiTypes.BINARY},
        responses={200: InspectionSerializer, 201: InspectionSerializer},
    )
    def put(self, request: Request, earthquake_id: UUID, id: UUID, sha256: str) -> Response:
        """Send one photo that the inspection lists. The body is the file itself."""
        inspection = inspection_or_404(caller(request), earthquake_id, id)
        content = read_at_most(request.stream, photos.MOST_BYTES)
        _, is_new = store_inspection_photo(inspection, sha256, content, by=caller(request))
        return Response(InspectionSerializer(inspection).data, 201 if is_new else 200)


class InspectionSheet(APIView):
    parser_classes = [MultiPartParser]

    @extend_schema(request=InspectionSheetSerializer, responses=InspectionsImportedSerializer)
    def post(self, request: Request, earthquake_id: UUID) -> Response:
        """Store a sheet with a row for each inspection. Repeating it changes nothing."""
        require(caller(request).can_survey)
        earthquake, given = (
            earthquake_or_404(earthquake_id),
            validated(InspectionSheetSerializer, request.data),
        )
        content, options = (
            given["sheet"].read(MOST_BYTES + 1),
            SheetOptions(given["encoding"], given["worksheet"]),
        )
        return Response(
            InspectionsImportedSerializer(
                import_inspections(earthquake, content, options, by=caller(request))
            ).data
        )


class TagDetail(APIView):
    @extend_schema(responses=TagSerializer)
    def get(self, request: Request, id: UUID) -> Response:
        """A building's tag, with its inspections after every earthquake. The ID is an inspection's `building`."""
        return _tag_reply(subject_or_404(caller(request), id).listed_id)


class LiftTag(APIView):
    @extend_schema(request=LiftSerializer, responses=TagSerializer)
    def post(self, request: Request, id: UUID) -> Response:
        """For an engineer. The reply is 409 if it has an Unsafe or Restricted inspection that `tag_seen` lacks."""
        subject = subject_or_404(caller(request), id)
        require(caller(request).can_sign)
        lift_tag(subject, **validated(LiftSerializer, request.data), by=caller(request))
        return _tag_reply(subject.listed_id)


class LinkTag(APIView):
    @extend_schema(request=LinkSerializer, responses=TagSerializer)
    def post(self, request: Request, id: UUID) -> Response:
        """Say that a building which was inspected as never screened is one that the register has."""
        subject = subject_or_404(caller(request), id)
        require(caller(request).can_follow_up)
        building_id = validated(LinkSerializer, request.data)["building"]
        link_to_building(subject, building_id, by=caller(request))
        return _tag_reply(building_id)
