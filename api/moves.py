"""Buildings that went from one answer to another."""

from django.db.models import QuerySet
from rest_framework import generics, serializers

from api.authentication import caller
from api.fields import OrNull, Sentence
from fragility.assessment.answers import Answer
from screening.desk.filters import MoveFilter
from screening.desk.history import BOTH_SURVEYS, what_changed
from screening.surveys.models import Cause, Move


class MoveSerializer(serializers.Serializer[Move]):
    id = serializers.IntegerField()
    at = serializers.DateTimeField(source="created_at")
    building = serializers.UUIDField(source="building_id")
    building_id = serializers.CharField(source="building.code")
    before = serializers.ChoiceField(list(Answer))
    after = serializers.ChoiceField(list(Answer))
    cause = serializers.ChoiceField(list(Cause))
    reason = OrNull(allow_null=True, help_text="The code of the worst reason")
    reason_text = Sentence()
    official = serializers.BooleanField(help_text="It changed so on the official list alone")
    what_changed = serializers.SerializerMethodField()

    def get_what_changed(self, move: Move) -> str:
        return what_changed(move)


class MoveList(generics.ListAPIView[Move]):
    """Every change of assessment, the oldest first."""

    serializer_class = MoveSerializer
    filterset_class = MoveFilter

    def get_queryset(self) -> QuerySet[Move]:
        if getattr(self, "swagger_fake_view", False):
            return Move.objects.none()
        return Move.objects.visible_to(caller(self.request)).select_related(
            "building", *BOTH_SURVEYS
        )
