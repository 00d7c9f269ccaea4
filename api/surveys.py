"""Submitting surveys and photos, and deciding on them."""

from collections.abc import Mapping
from typing import Any
from uuid import UUID

from django.db.models import Exists, OuterRef, Prefetch, Q, QuerySet
from django.http import HttpResponseBase
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import OpenApiParameter, extend_schema
from rest_framework import generics
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from api import survey_serializers as shapes
from api.authentication import TabletAuthentication, caller
from api.buildings import BuildingList
from api.fields import validated
from api.parsers import read_at_most
from api.tablet_survey import TabletSurveySerializer
from screening.desk.filters import SurveyFilter
from screening.desk.lookups import photo_response, survey_or_404
from screening.engineers.visits import buildings_to_visit
from screening.register.lookup import areas_abroad
from screening.register.models import Building
from screening.register.standing import Status
from screening.register.write_lock import NEWEST_FIRST
from screening.sheets.json_rows import read_json_row
from screening.surveys import photos
from screening.surveys.models import Review, Revision, Score, Source
from screening.surveys.review import choose_version, review_revision
from screening.surveys.store import store_surveys
from screening.surveys.submissions import Outcome, Submission
from screening.values.text import tidy

_PICTURES = ("image/jpeg", "image/png", "image/webp")


@extend_schema(
    parameters=[
        OpenApiParameter("mine", bool, description="Only the caller's field work and assignments")
    ]
)
class SurveyList(BuildingList):
    """Like the building list, with each survey in full."""

    listing = "surveys"
    other_parameters = ("mine",)
    filterset_class = SurveyFilter

    def get_serializer_class(self) -> type[shapes.SurveySerializer]:
        return _serializer_for(self.request)

    def get_queryset(self) -> QuerySet[Building]:
        rows = (
            super()
            .get_queryset()
            .select_related(
                "school",
                "survey__score",
                "survey__revision__school__district",
                "survey__revision__author",
            )
        )
        if self.request.query_params.get("mine") == "true":
            user = caller(self.request)
            written = Revision.objects.filter(author=user, survey=OuterRef("pk"))
            rows = rows.filter(
                Exists(written.filter(source=Source.TABLET))
                | Q(Exists(written), status=Status.RETURNED)
                | Q(school__in=user.assigned_school_ids)
                | Q(pk__in=buildings_to_visit(user))
            )
        reviews = Prefetch("survey__revision__reviews", Review.objects.select_related("reviewer"))
        return rows.prefetch_related("survey__photos", reviews)


class SurveyDetail(APIView):
    @extend_schema(responses=shapes.SurveySerializer)
    def get(self, request: Request, id: UUID) -> Response:
        return Response(_survey(request, id))

    @extend_schema(
        request={"application/json": shapes.SUBMISSION_SCHEMA},
        responses={200: shapes.ReceiptSerializer, 201: shapes.ReceiptSerializer},
    )
    def put(self, request: Request, id: UUID) -> Response:
        """Submit a survey under an ID of the client's choosing. Repeating it changes nothing."""
        submission = submission_in(request, id)
        [(_, outcome, _, revision)] = store_surveys([submission], by=caller(request)).receipts
        assert revision
        receipt = {
            "outcome": outcome,
            "stored_revision_id": revision.pk,
            "missing_photos": photos.missing_photos(revision),
        }
        return Response(_survey(request, id) | receipt, 201 if outcome is Outcome.CREATED else 200)


class RevisionList(generics.ListAPIView[Revision]):
    """Every version of a survey, with each score and review it has had, the oldest first."""

    serializer_class = shapes.RevisionSerializer
    order = "number"

    def get_queryset(self) -> QuerySet[Revision]:
        if getattr(self, "swagger_fake_view", False):
            return Revision.objects.none()
        revisions = survey_or_404(caller(self.request), self.kwargs["id"]).revisions
        return revisions.select_related("author", "school__district").prefetch_related(
            Prefetch("scores", Score.objects.order_by(NEWEST_FIRST).reverse()),
            Prefetch("reviews", Review.objects.select_related("reviewer").order_by("pk")),
        )


class SurveyPhoto(APIView):
    @extend_schema(responses={(200, kind): OpenApiTypes.BINARY for kind in _PICTURES})
    def get(self, request: Request, id: UUID, sha256: str) -> HttpResponseBase:
        return photo_response(caller(request), id, sha256)

    @extend_schema(
        request={"application/octet-stream": OpenApiTypes.BINARY},
        responses={200: shapes.StoredPhotoSerializer, 201: shapes.StoredPhotoSerializer},
    )
    def put(self, request: Request, id: UUID, sha256: str) -> Response:
        """Send one photo that the survey lists. The body is the file itself."""
        survey = survey_or_404(caller(request), id)
        content = read_at_most(request.stream, photos.MOST_BYTES)
        photo, created = photos.store_photo(survey, sha256, content, by=caller(request))
        return Response(shapes.StoredPhotoSerializer(photo).data, 201 if created else 200)


class SurveyReview(APIView):
    @extend_schema(request=shapes.DecisionSerializer, responses=shapes.SurveySerializer)
    def post(self, request: Request, id: UUID) -> Response:
        """Approve, return or withdraw the revision that the reviewer has read."""
        survey = survey_or_404(caller(request), id)
        asked = validated(shapes.DecisionSerializer, request.data)
        revision = generics.get_object_or_404(survey.revisions, pk=asked["revision_id"])
        review_revision(
            revision.pk, Status(asked["decision"]), tidy(asked["comment"]), by=caller(request)
        )
        return Response(_survey(request, id))


class SurveyChoice(APIView):
    @extend_schema(request=shapes.ChoiceSerializer, responses=shapes.SurveySerializer)
    def post(self, request: Request, id: UUID) -> Response:
        """Choose between competing versions."""
        survey_or_404(caller(request), id)
        asked = validated(shapes.ChoiceSerializer, request.data)
        choose_version(id, asked["revision_id"], asked["among"], by=caller(request))
        return Response(_survey(request, id))


def submission_in(request: Request, id: UUID) -> Submission:
    body: Any = request.data
    extras = validated(shapes.SubmissionSerializer, body)
    assert isinstance(body, Mapping)
    row = read_json_row(
        {k: v for k, v in body.items() if k not in shapes.SUBMISSION_FIELDS}, areas_abroad()
    )
    source = Source.TABLET if _is_from_tablet(request) else Source.API
    return Submission(id, row, source, **extras)


def _is_from_tablet(request: Request) -> bool:
    return isinstance(getattr(request, "successful_authenticator", None), TabletAuthentication)


def _serializer_for(request: Request) -> type[shapes.SurveySerializer]:
    return TabletSurveySerializer if _is_from_tablet(request) else shapes.SurveySerializer


def _survey(request: Request, id: UUID) -> dict[str, Any]:
    building = survey_or_404(caller(request), id).building
    return dict(_serializer_for(request)(building, context={"request": request}).data)
