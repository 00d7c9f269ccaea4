"""Adopting a plan, and its spending."""

from dataclasses import fields
from typing import Any
from uuid import UUID

from django.db.models import QuerySet
from drf_spectacular.utils import extend_schema, extend_schema_field
from rest_framework import generics, serializers
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from api.authentication import caller
from api.fields import validated
from screening.planning.orders import MOST_BUDGET, plan_or_404
from screening.programme.adoption import PlanProgress, adopt_plan, progress_of, record_payment
from screening.programme.models import Adoption, Payment
from screening.programme.states import MOST_REASON


class PlanProgressSerializer(serializers.Serializer[PlanProgress]):
    def get_fields(self) -> dict[str, Any]:
        return {each.name: serializers.IntegerField() for each in fields(PlanProgress)}


class AdoptionSerializer(serializers.Serializer[Adoption]):
    reason = serializers.CharField(max_length=MOST_REASON)
    by = serializers.CharField(source="author.username", read_only=True)
    at = serializers.DateTimeField(source="created_at", read_only=True)
    currency = serializers.CharField(source="plan.currency", read_only=True)
    costs_illustrative = serializers.BooleanField(source="plan.illustrative", read_only=True)
    progress = serializers.SerializerMethodField()

    @extend_schema_field(PlanProgressSerializer)
    def get_progress(self, adoption: Adoption) -> Any:
        return vars(progress_of(adoption))


def _adoption_or_404(request: Request, id: UUID) -> Adoption:
    return generics.get_object_or_404(Adoption.objects.all(), plan=plan_or_404(caller(request), id))


class PlanAdoption(APIView):
    @extend_schema(responses=AdoptionSerializer)
    def get(self, request: Request, id: UUID) -> Response:
        """Its progress and spending, or 404 if it has not been adopted."""
        return Response(AdoptionSerializer(_adoption_or_404(request, id)).data)

    @extend_schema(request=AdoptionSerializer, responses={201: AdoptionSerializer})
    def post(self, request: Request, id: UUID) -> Response:
        """For an administrator. Each chosen building becomes funded."""
        plan, given = plan_or_404(caller(request), id), validated(AdoptionSerializer, request.data)
        return Response(
            AdoptionSerializer(adopt_plan(plan, given["reason"], by=caller(request))).data, 201
        )


class PaymentSerializer(serializers.Serializer[Payment]):
    building = serializers.UUIDField(source="building_id")
    amount = serializers.IntegerField(min_value=-MOST_BUDGET, max_value=MOST_BUDGET)
    reference = serializers.CharField(
        max_length=200, help_text="A repeat of one is not stored again"
    )
    by = serializers.CharField(source="author.username", read_only=True)
    at = serializers.DateTimeField(source="created_at", read_only=True)


class Payments(generics.ListAPIView[Payment]):
    serializer_class = PaymentSerializer

    def get_queryset(self) -> QuerySet[Payment]:
        if getattr(self, "swagger_fake_view", False):
            return Payment.objects.none()
        return _adoption_or_404(self.request, self.kwargs["id"]).payments.select_related("author")

    @extend_schema(responses={201: PaymentSerializer})
    def post(self, request: Request, id: UUID) -> Response:
        adoption, given = _adoption_or_404(request, id), validated(PaymentSerializer, request.data)
        return Response(
            PaymentSerializer(record_payment(adoption, **given, by=caller(request))).data, 201
        )
