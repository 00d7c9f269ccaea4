"""The engineers' worklist, and their findings beside the screening."""

from typing import Any

from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from api.authentication import caller
from api.fields import OrNull, validated
from api.paging import MOST_SIZE, NumberedPaging
from screening.accounts.access import require
from screening.desk.exports import LISTINGS
from screening.engineers.assigning import assign, engineers_for
from screening.engineers.hindsight import Tally, hindsight_for
from screening.engineers.worklist import Item, Kind, worklist_of


class WorkItemSerializer(serializers.Serializer[Item]):
    id = serializers.CharField()
    kind = serializers.ChoiceField(list(Kind))
    type_plan = OrNull(allow_null=True)
    buildings = serializers.ListField(
        child=serializers.UUIDField(), help_text="Those that one evaluation would cover"
    )
    pupils = serializers.IntegerField()
    risk = serializers.FloatField(help_text="The sum of pupils times the chance of collapse")
    engineer = serializers.CharField(source="errand.engineer.username", allow_null=True)
    due_on = serializers.DateField(source="errand.due_on", allow_null=True)


class WorklistSerializer(serializers.Serializer[Any]):
    referred_buildings = serializers.IntegerField()
    evaluations = serializers.IntegerField()
    visits = serializers.IntegerField(help_text="A plan takes a sample of its buildings")
    evaluations_for_half = serializers.IntegerField()
    evaluations_for_nine_tenths = serializers.IntegerField()
    count = serializers.IntegerField()
    next = serializers.CharField(allow_null=True)
    results = WorkItemSerializer(many=True)


class _Asked(serializers.Serializer[Any]):
    province = serializers.CharField(required=False)
    district = serializers.CharField(required=False)
    kind = serializers.ChoiceField(list(Kind), required=False)
    mine = serializers.BooleanField(default=False)
    overdue = serializers.BooleanField(default=False)
    page = serializers.IntegerField(required=False)
    page_size = serializers.IntegerField(required=False)


class Worklist(APIView):
    @extend_schema(parameters=[_Asked], responses=WorklistSerializer)
    def get(self, request: Request) -> Response:
        """What engineers should evaluate, the most pupils' risk first."""
        user, asked = caller(request), validated(_Asked, request.query_params)
        area = {name: asked[name] for name in ("province", "district") if name in asked}
        if not (chosen := LISTINGS["buildings"].filtered(user, area)).is_valid():
            raise serializers.ValidationError(chosen.errors)
        listed, paging = worklist_of(chosen.qs), NumberedPaging()
        items: Any = listed.chosen(
            asked.get("kind", ""), user if asked["mine"] else None, overdue=asked["overdue"]
        )
        page: Any = paging.paginate_queryset(items, request)
        place = {"count": len(items), "next": paging.get_next_link()}
        return Response(WorklistSerializer({**listed.totals, **place, "results": page}).data)


class AssigningSerializer(serializers.Serializer[Any]):
    items = serializers.ListField(child=serializers.CharField(), max_length=MOST_SIZE)
    engineer = serializers.CharField(
        allow_null=True, help_text="A username. Null puts the items back in the queue"
    )
    due_on = serializers.DateField(required=False, allow_null=True)


class Assigning(APIView):
    @extend_schema(request=AssigningSerializer, responses={204: None})
    def post(self, request: Request) -> Response:
        """A reviewer assigns to any engineer, and an engineer only to themselves."""
        require((user := caller(request)).can_analyse)
        given = validated(AssigningSerializer, request.data)
        engineer = engineers_for(user).filter(username=given["engineer"]).first()
        if given["engineer"] and not engineer:
            raise serializers.ValidationError(
                {"engineer": "You cannot assign work to this person."}
            )
        assign(given["items"], engineer, given.get("due_on"), by=user)
        return Response(status=204)


class FindingsTallySerializer(serializers.Serializer[Tally]):
    evaluated = serializers.IntegerField()
    not_safe = serializers.IntegerField()
    share = serializers.FloatField(allow_null=True)
    interval = serializers.ListField(child=serializers.FloatField(), help_text="At 95%")


class FindingsAndScreeningSerializer(serializers.Serializer[Any]):
    drawn = serializers.IntegerField(help_text="Safe buildings drawn at random")
    wrong_safes = FindingsTallySerializer(help_text="Among those")
    by_action = serializers.DictField(child=FindingsTallySerializer())
    by_reason = serializers.DictField(child=FindingsTallySerializer())


class FindingsAndScreening(APIView):
    @extend_schema(responses=FindingsAndScreeningSerializer)
    def get(self, request: Request) -> Response:
        """Each building's first finding, by what the screening had said of it."""
        return Response(FindingsAndScreeningSerializer(hindsight_for(caller(request))).data)
