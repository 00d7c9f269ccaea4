"""Assigning, sending and settling second screenings."""

import math
from typing import Any
from uuid import UUID

from django.db.models import QuerySet
from django.http import HttpResponseBase
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import OpenApiParameter, extend_schema
from rest_framework import generics, serializers
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from api.authentication import caller
from api.fields import validated
from api.parsers import read_at_most
from api.survey_serializers import SUBMISSION_SCHEMA, ListedPhotoSerializer, StoredPhotoSerializer
from api.surveys import submission_in
from screening.accounts.access import require
from screening.accounts.models import User
from screening.desk.lookups import photo_response
from screening.quality.drawing import reassign, set_share, share_out
from screening.quality.models import Assignment, Direction, Ruling, Share, Stage
from screening.quality.second_opinions import receive, receive_photo, settle
from screening.quality.tasks import LISTS, assignments_for
from screening.surveys import photos
from screening.surveys.review import MOST_COMMENT
from screening.values.text import tidy


class SecondAssignmentSerializer(serializers.Serializer[Any]):
    """Which building to find, and nothing that its survey says of it."""

    id = serializers.UUIDField()
    stage = serializers.CharField(help_text=", ".join(Stage))
    screener = serializers.CharField(source="screener.username", allow_null=True)
    building = serializers.UUIDField(source="building.pk")
    building_id = serializers.CharField(source="building.code")
    building_name = serializers.CharField(source="building.name")
    school_id = serializers.UUIDField(source="building.school_id")
    school = serializers.CharField(source="building.school_name")
    census_no = serializers.CharField(source="building.census_no")
    district_code = serializers.CharField(source="building.district.code")
    latitude = serializers.FloatField(source="building.latitude", allow_null=True)
    longitude = serializers.FloatField(source="building.longitude", allow_null=True)


class SecondReceiptSerializer(SecondAssignmentSerializer):
    missing_photos = serializers.ListField(child=serializers.CharField())


class SecondScreeningSerializer(serializers.Serializer[Any]):
    row = serializers.DictField()
    photos = ListedPhotoSerializer(many=True)
    is_blind = serializers.BooleanField(help_text="It counts towards agreement")
    first_revision_id = serializers.UUIDField(source="first_id")
    first_action = serializers.CharField()
    second_action = serializers.CharField()
    dangerous = serializers.BooleanField()
    direction = serializers.CharField(help_text=", ".join(Direction))
    questions = serializers.DictField(
        child=serializers.BooleanField(allow_null=True),
        help_text="Whether the two agree, or null if only one answered",
    )
    created_at = serializers.DateTimeField()


class SettlementSerializer(serializers.Serializer[Any]):
    revision_id = serializers.UUIDField(
        write_only=True, help_text="The survey that the reviewer has read"
    )
    ruling = serializers.ChoiceField(list(Ruling))
    comment = serializers.CharField(max_length=MOST_COMMENT)
    reviewer = serializers.CharField(source="reviewer.username", read_only=True)
    created_at = serializers.DateTimeField(read_only=True)


class SecondAssignmentInFullSerializer(SecondAssignmentSerializer):
    screening = SecondScreeningSerializer(allow_null=True)
    settlement = SettlementSerializer(allow_null=True)


class _Listed(serializers.Serializer[Any]):
    stage = serializers.ChoiceField(list(LISTS), default="")
    mine = serializers.BooleanField(default=False)


@extend_schema(
    parameters=[
        OpenApiParameter("stage", str, enum=list(LISTS)),
        OpenApiParameter("mine", bool, description="Only those that you are to screen"),
    ]
)
class AssignmentList(generics.ListAPIView[Assignment]):
    """A screener gets their own open assignments, and a reviewer all in their area."""

    serializer_class = SecondAssignmentSerializer
    other_parameters = ("stage", "mine")
    order = "created_at"

    def get_queryset(self) -> QuerySet[Assignment]:
        if getattr(self, "swagger_fake_view", False):
            return Assignment.objects.none()
        user, asked = caller(self.request), validated(_Listed, self.request.query_params)
        rows = assignments_for(user, asked["stage"])
        if asked["mine"]:
            rows = rows.filter(screener=user, stage=Stage.OPEN)
        return rows.select_related("screener", "building__district")


class AssignmentDetail(APIView):
    @extend_schema(responses=SecondAssignmentInFullSerializer)
    def get(self, request: Request, id: UUID) -> Response:
        """For a reviewer: what was sent, how it compared, and how it was settled."""
        return _in_full(_assignment(request, id))

    @extend_schema(
        request={"application/json": SUBMISSION_SCHEMA},
        responses={200: SecondReceiptSerializer, 201: SecondReceiptSerializer},
    )
    def put(self, request: Request, id: UUID) -> Response:
        """Send the second screening, as you would a survey. Repeating it changes nothing."""
        screening, is_new = receive(id, submission_in(request, id), by=caller(request))
        arrived = photos.arrived_photos(screening.first.survey_id)
        missing = [each["sha256"] for each in screening.photos if each["sha256"] not in arrived]
        receipt = {
            **SecondAssignmentSerializer(screening.assignment).data,
            "missing_photos": missing,
        }
        return Response(receipt, 201 if is_new else 200)


class SecondPhoto(APIView):
    @extend_schema(responses={(200, "image/*"): OpenApiTypes.BINARY})
    def get(self, request: Request, id: UUID, sha256: str) -> HttpResponseBase:
        return photo_response(caller(request), _assignment(request, id).building_id, sha256)

    @extend_schema(
        request={"application/octet-stream": OpenApiTypes.BINARY},
        responses={200: StoredPhotoSerializer, 201: StoredPhotoSerializer},
    )
    def put(self, request: Request, id: UUID, sha256: str) -> Response:
        """Send one photo that the second screening lists. The body is the file itself."""
        content = read_at_most(request.stream, photos.MOST_BYTES)
        photo, created = receive_photo(id, sha256, content, by=caller(request))
        return Response(StoredPhotoSerializer(photo).data, 201 if created else 200)


class ReassignSerializer(serializers.Serializer[Any]):
    screener = serializers.CharField(help_text="A username")


class Reassign(APIView):
    @extend_schema(request=ReassignSerializer, responses=SecondAssignmentInFullSerializer)
    def post(self, request: Request, id: UUID) -> Response:
        """For an administrator. It answers with the assignment that is now open, which may be a new one."""
        assignment = _assignment(request, id)
        require(caller(request).can_administer)
        name = validated(ReassignSerializer, request.data)["screener"]
        screener = User.objects.filter(username=name).first() or User()
        return _in_full(reassign(assignment, screener, by=caller(request)))


class Settle(APIView):
    @extend_schema(request=SettlementSerializer, responses=SecondAssignmentInFullSerializer)
    def post(self, request: Request, id: UUID) -> Response:
        """Rule on a second screening that was worse. Repeating it changes nothing."""
        assignment, given = _assignment(request, id), validated(SettlementSerializer, request.data)
        ruling, comment = Ruling(given["ruling"]), tidy(given["comment"])
        settle(assignment, ruling, given["revision_id"], comment, by=caller(request))
        return _in_full(_assignment(request, id))


class ShareSerializer(serializers.Serializer[Any]):
    percent = serializers.FloatField(min_value=0, max_value=100)

    def validate_percent(self, percent: float) -> float:
        if math.isnan(percent):
            raise serializers.ValidationError("A valid number is required.")
        return percent


class ShareDetail(APIView):
    @extend_schema(responses=ShareSerializer)
    def get(self, request: Request) -> Response:
        require(caller(request).can_review)
        return Response({"percent": Share.in_force()})

    @extend_schema(request=ShareSerializer, responses=ShareSerializer)
    def put(self, request: Request) -> Response:
        """For an administrator of the whole country. It also draws among the stored buildings."""
        set_share(validated(ShareSerializer, request.data)["percent"], by=caller(request))
        return self.get(request)


class SharedOutSerializer(serializers.Serializer[Any]):
    assigned = serializers.IntegerField()


class ShareOut(APIView):
    @extend_schema(request=None, responses=SharedOutSerializer)
    def post(self, request: Request) -> Response:
        """Try again to find a screener for each assignment that nobody can take."""
        return Response({"assigned": share_out(by=caller(request))})


def _assignment(request: Request, id: UUID) -> Assignment:
    user = caller(request)
    require(user.can_review)
    return generics.get_object_or_404(Assignment.objects.visible_to(user), pk=id)


def _in_full(assignment: Assignment) -> Response:
    return Response(SecondAssignmentInFullSerializer(assignment).data)
