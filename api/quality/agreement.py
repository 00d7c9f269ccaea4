"""How far second screenings agree with the surveys."""

from typing import Any

from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from api.authentication import caller
from screening.quality.agreement import agreement_for
from screening.quality.models import Direction


class MatchesSerializer(serializers.Serializer[Any]):
    agreed = serializers.IntegerField()
    compared = serializers.IntegerField(help_text="Both screeners answered")
    one_answered = serializers.IntegerField()


class QuestionAgreementSerializer(MatchesSerializer):
    question = serializers.CharField(help_text="Its sheet column")


class ScreenerAgreementSerializer(serializers.Serializer[Any]):
    screener = serializers.CharField(source="screener.username", allow_null=True)
    as_first = serializers.IntegerField()
    as_second = serializers.IntegerField()
    questions = MatchesSerializer()
    safer = serializers.IntegerField(help_text="Their answer was safer than the other screener's")
    graver = serializers.IntegerField()
    flags = serializers.DictField(
        child=serializers.IntegerField(), help_text="Their surveys with each sign of a desk"
    )


class ChangedActionSerializer(serializers.Serializer[Any]):
    first = serializers.CharField()
    second = serializers.CharField()
    count = serializers.IntegerField()


class AgreementSerializer(serializers.Serializer[Any]):
    compared = serializers.IntegerField()
    worse = serializers.IntegerField(help_text="The second answer was worse than the first")
    same = serializers.IntegerField()
    better = serializers.IntegerField()
    changes = ChangedActionSerializer(many=True)
    questions = QuestionAgreementSerializer(many=True)
    screeners = ScreenerAgreementSerializer(many=True)


class AgreementDetail(APIView):
    @extend_schema(responses=AgreementSerializer)
    def get(self, request: Request) -> Response:
        """For reviewers and administrators, over their area."""
        found = agreement_for(caller(request))
        answer = {
            "compared": found.compared,
            **{each.value: found.directions[each] for each in Direction},
            "changes": [
                dict(zip(("first", "second", "count"), each, strict=True)) for each in found.changes
            ],
            "questions": [
                {"question": each.name, **vars(matches)} for each, matches in found.questions
            ],
            "screeners": found.screeners,
        }
        return Response(AgreementSerializer(answer).data)
