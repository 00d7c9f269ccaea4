"""Approving many surveys, and settling duplicate buildings."""

from typing import Any
from uuid import UUID

from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from api.authentication import caller
from api.buildings import BuildingSerializer
from api.fields import Sentence, validated
from api.paging import MOST_SIZE
from fragility.messages import Message
from screening.accounts.access import require
from screening.core.translation import say
from screening.desk.lookups import survey_or_404
from screening.register.standing import Status
from screening.surveys.duplicates import doubles_of
from screening.surveys.merge import merge_buildings, tell_buildings_apart
from screening.surveys.review import flagged_among, review_revisions


class DuplicateSerializer(serializers.Serializer[Any]):
    other = serializers.UUIDField()
    same = serializers.BooleanField(help_text="True merges them; false says that they are two")


class Duplicates(APIView):
    @extend_schema(responses=BuildingSerializer(many=True))
    def get(self, request: Request, id: UUID) -> Response:
        """Buildings that may be this one, recorded twice."""
        user = caller(request)
        doubles = doubles_of(survey_or_404(user, id).building)
        return Response(
            BuildingSerializer([each for each in doubles if user.sees(each)], many=True).data
        )

    @extend_schema(request=DuplicateSerializer, responses=BuildingSerializer)
    def post(self, request: Request, id: UUID) -> Response:
        """Answers with the record that is kept, which after a merge is the graver of the two."""
        user, survey = caller(request), survey_or_404(caller(request), id)
        given = validated(DuplicateSerializer, request.data)
        if given["same"]:
            id = merge_buildings(survey.pk, given["other"], by=user).pk
        else:
            tell_buildings_apart(survey.pk, given["other"], by=user)
        return Response(BuildingSerializer(survey_or_404(user, id).building).data)


class SkippedSerializer(serializers.Serializer[Any]):
    building = serializers.UUIDField(allow_null=True)
    reason = Sentence()


class ApprovalsSerializer(serializers.Serializer[Any]):
    revision_ids = serializers.ListField(
        child=serializers.UUIDField(), max_length=MOST_SIZE, write_only=True
    )
    flagged_too = serializers.BooleanField(default=False, write_only=True)
    approved = serializers.ListField(
        child=serializers.UUIDField(), read_only=True, help_text="Buildings"
    )
    skipped = SkippedSerializer(many=True, read_only=True)


class Approvals(APIView):
    @extend_schema(request=ApprovalsSerializer, responses=ApprovalsSerializer)
    def post(self, request: Request) -> Response:
        """Approve many surveys. Flagged ones are skipped, with their flags, unless you say otherwise."""
        user = caller(request)
        require(user.can_review)
        given = validated(ApprovalsSerializer, request.data)
        flagged = [] if given["flagged_too"] else flagged_among(given["revision_ids"], user)
        wanted = set(given["revision_ids"]) - {each.survey.revision_id for each in flagged}
        decided = review_revisions(wanted, Status.APPROVED, by=user)
        for each in flagged:
            flags = ", ".join(say(doubt.label) for doubt in each.doubts)
            decided.skipped.append((each, Message("It is flagged: %(flags)s.", flags=flags)))
        answer = {
            "approved": [each.pk for each in decided.done],
            "skipped": [
                {"building": each and each.pk, "reason": why} for each, why in decided.skipped
            ],
        }
        return Response(ApprovalsSerializer(answer).data)
