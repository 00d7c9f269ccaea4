"""Type plans, the signatures for them, and the groups that could become one."""

import base64
from functools import cached_property
from typing import Any
from uuid import UUID

from django.db.models import QuerySet
from django.http import HttpResponse
from django.shortcuts import get_object_or_404
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import extend_schema
from rest_framework import generics, serializers
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from api.authentication import caller
from api.fields import validated
from api.paging import NumberedPaging
from fragility.assessment.answers import Answer
from screening.accounts.access import require
from screening.engineers.groups import Group, groups_for
from screening.engineers.type_plans import (
    MOST_NAME,
    latest_plans,
    picture_response,
    put_under_plan,
    record_plan,
    versions,
)
from screening.programme.findings import MOST_SUMMARY
from screening.programme.plan_findings import MOST_PGA_G, PlanSigning, sign_plan
from screening.surveys.plan_models import PlanFinding, TypePlan
from screening.surveys.plans_in_force import PlansInForce

_MOST_IDS = 20_000


class TypePlanSerializer(serializers.Serializer[Any]):
    id = serializers.UUIDField(read_only=True, help_text="Of this version")
    code = serializers.CharField(max_length=32)
    version = serializers.IntegerField(read_only=True)
    name = serializers.CharField(max_length=MOST_NAME)
    answers = serializers.DictField(help_text="A sheet row, without its place")
    picture = serializers.CharField(
        write_only=True, required=False, help_text="A JPEG, PNG or WebP file, in base64"
    )
    has_picture = serializers.BooleanField(source="picture_bytes", read_only=True)
    signed = serializers.SerializerMethodField(help_text="safe, not_safe or null")
    created_at = serializers.DateTimeField(read_only=True)

    def validate_picture(self, text: str) -> bytes:
        try:
            return base64.b64decode("".join(text.split()), validate=True)
        except ValueError:
            raise serializers.ValidationError("Give the file in base64.") from None

    @cached_property
    def _in_force(self) -> PlansInForce:
        return PlansInForce()

    def get_signed(self, plan: TypePlan) -> str | None:
        if not (signature := self._in_force.signature_for(plan.pk)):
            return None
        return Answer.SAFE if signature.is_safe else Answer.NOT_SAFE


class RecordedPlanSerializer(TypePlanSerializer):
    left_out = serializers.ListField(
        child=serializers.CharField(),
        help_text="Columns that belong to one building, not to a plan",
    )


class TypePlans(generics.ListAPIView[TypePlan]):
    """The latest version of each plan."""

    serializer_class = TypePlanSerializer
    order = "code"

    def get_queryset(self) -> QuerySet[TypePlan]:
        return latest_plans()

    @extend_schema(responses={200: RecordedPlanSerializer, 201: RecordedPlanSerializer})
    def post(self, request: Request) -> Response:
        """For an engineer. A known code gets a new version, unless nothing differs."""
        require(caller(request).can_sign)
        plan, is_new, left_out = record_plan(
            **validated(TypePlanSerializer, request.data), by=caller(request)
        )
        stored = TypePlanSerializer(versions().get(pk=plan.pk)).data
        return Response({**stored, "left_out": left_out}, 201 if is_new else 200)


class OnePlan(APIView):
    @extend_schema(responses=TypePlanSerializer)
    def get(self, _request: Request, plan_id: UUID) -> Response:
        return Response(TypePlanSerializer(get_object_or_404(versions(), pk=plan_id)).data)


class Picture(APIView):
    @extend_schema(responses={(200, "image/jpeg"): OpenApiTypes.BINARY})
    def get(self, _request: Request, plan_id: UUID) -> HttpResponse:
        return picture_response(plan_id)


class JoiningSerializer(serializers.Serializer[Any]):
    buildings = serializers.ListField(
        child=serializers.UUIDField(), write_only=True, max_length=_MOST_IDS
    )
    joined = serializers.IntegerField(read_only=True)


class Joining(APIView):
    @extend_schema(request=JoiningSerializer, responses=JoiningSerializer)
    def post(self, request: Request, plan_id: UUID) -> Response:
        """For an engineer. Each of these that matches the plan gets an edit that names it."""
        require(caller(request).can_sign)
        code = get_object_or_404(versions(), pk=plan_id).code
        ids = validated(JoiningSerializer, request.data)["buildings"]
        return Response({"joined": put_under_plan(code, ids, by=caller(request))})


class PlanFindingSerializer(serializers.Serializer[Any]):
    answer = serializers.ChoiceField(
        list(Answer), help_text="needs_engineer takes back a signature of safe"
    )
    sample = serializers.ListField(
        child=serializers.UUIDField(),
        default=list,
        max_length=_MOST_IDS,
        help_text="Buildings of the plan that each have a finding",
    )
    up_to_pga_g = serializers.FloatField(min_value=0, max_value=MOST_PGA_G, required=False)
    summary = serializers.CharField(max_length=MOST_SUMMARY)
    registration_no = serializers.CharField(max_length=60)
    ending = serializers.CharField(
        read_only=True,
        help_text="If a signature of safe ended by itself: not_safe, collapsed, withdrawn or changed",
    )
    version = serializers.IntegerField(source="plan.version", read_only=True)
    engineer = serializers.CharField(source="signed_name", read_only=True)
    signed_at = serializers.DateTimeField(source="created_at", read_only=True)


class PlanFindings(APIView):
    @extend_schema(responses=PlanFindingSerializer(many=True))
    def get(self, _request: Request, plan_id: UUID) -> Response:
        """Those of every version, the newest first."""
        code = get_object_or_404(versions(), pk=plan_id).code
        findings = PlanFinding.objects.filter(plan__code=code).order_by("-pk")
        return Response(PlanFindingSerializer(findings, many=True).data)

    @extend_schema(request=PlanFindingSerializer, responses={201: PlanFindingSerializer})
    def post(self, request: Request, plan_id: UUID) -> Response:
        """For an engineer whose area holds every building of the plan."""
        require(caller(request).can_sign)
        given = validated(PlanFindingSerializer, request.data)
        signing = PlanSigning(**given | {"answer": Answer(given["answer"])})
        finding = sign_plan(get_object_or_404(versions(), pk=plan_id), signing, by=caller(request))
        return Response(PlanFindingSerializer(finding).data, 201)


class GroupSerializer(serializers.Serializer[Group]):
    key = serializers.CharField()
    buildings = serializers.ListField(child=serializers.UUIDField())
    schools = serializers.SerializerMethodField()
    referred = serializers.IntegerField(help_text="How many await an engineer's finding")

    def get_schools(self, group: Group) -> int:
        return len(group.schools)


class Groups(generics.ListAPIView[Any]):
    """Buildings that look alike, and have no plan. The most referred come first."""

    serializer_class = GroupSerializer
    pagination_class = NumberedPaging
    filter_backends = ()

    def get_queryset(self) -> Any:
        return groups_for(caller(self.request))
