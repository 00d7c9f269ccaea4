"""Ordering and reading plans."""

from typing import Any
from uuid import UUID

from django.db.models import QuerySet
from django.http import HttpResponseBase
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import extend_schema, extend_schema_field
from rest_framework import generics, serializers
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.reverse import reverse
from rest_framework.views import APIView

from api.authentication import caller
from api.fields import Sentence, validated
from api.jobs import JobSerializer, accepted
from api.planning.costs import UnitCostsSerializer
from api.planning.retrofit import OptionSerializer
from fragility.assessment.answers import Action, Answer
from fragility.scoring.result import Verdict
from screening.accounts.access import require
from screening.jobs.models import Job, State
from screening.kit.downloads import PDF_TYPE
from screening.planning import exports, summary
from screening.planning.models import REASONS, Group, Plan, PlanRow
from screening.planning.orders import (
    MOST_BUDGET,
    MOST_NAME,
    MOST_PINS,
    MOST_REPAIRS_PERCENT,
    MOST_YEARS,
    order_plan,
    plan_or_404,
    plans_for,
)
from screening.sheets.writing import XLSX_TYPE


def _pins() -> serializers.ListField:
    return serializers.ListField(
        child=serializers.CharField(max_length=64),
        max_length=MOST_PINS,
        default=list,
        help_text="Building IDs, or their UUIDs",
    )


class PlanInputsSerializer(serializers.Serializer[Any]):
    name = serializers.CharField(max_length=MOST_NAME)
    area = serializers.CharField(
        max_length=16,
        default="",
        allow_blank=True,
        help_text="A district's or province's code, as in LK-21 or LK-2. Empty for your whole area",
    )
    budgets = serializers.ListField(
        child=serializers.IntegerField(min_value=1, max_value=MOST_BUDGET),
        min_length=1,
        max_length=MOST_YEARS,
        help_text="One a year, in whole units of the currency",
    )
    approved_only = serializers.BooleanField(
        default=False, help_text="The official list: each building as it was last approved"
    )
    not_safe_first = serializers.BooleanField(
        default=True, help_text="Others get only the money that not-safe buildings cannot use"
    )
    repairs_percent = serializers.IntegerField(
        min_value=0,
        max_value=MOST_REPAIRS_PERCENT,
        default=0,
        help_text="Of each year's budget, kept for repairs. They also get whatever is left",
    )
    minimum_shares = serializers.DictField(
        child=serializers.IntegerField(min_value=0, max_value=100),
        default=dict,
        help_text="Percent of the whole budget, by province code",
    )
    pinned_in = _pins()
    pinned_out = _pins()


class PlanTotalsSerializer(serializers.Serializer[Any]):
    buildings = serializers.IntegerField()
    spent = serializers.IntegerField()
    pupils = serializers.IntegerField()
    risk_removed = serializers.FloatField(help_text="Pupils times the fall in chance of collapse")


class PlanYearSerializer(PlanTotalsSerializer):
    year = serializers.IntegerField()
    budget = serializers.IntegerField()


class PlanDistrictSerializer(PlanTotalsSerializer):
    district = serializers.CharField()


def _curve() -> serializers.ListField:
    point = serializers.ListField(child=serializers.FloatField())
    return serializers.ListField(child=point, help_text="Pairs of money spent and risk removed")


class PlanOutcomeSerializer(PlanTotalsSerializer):
    bound = serializers.FloatField(help_text="No plan within these constraints removes more")
    gap = serializers.FloatField(help_text="1 - risk_removed / bound")
    worst_first_risk_removed = serializers.FloatField()
    surveyed = serializers.IntegerField()
    groups = serializers.DictField(child=serializers.IntegerField())
    not_safe_before = serializers.IntegerField()
    not_safe_after = serializers.IntegerField()
    pupils_assumed = serializers.IntegerField(help_text="Buildings whose pupils are assumed")
    # The first release's plans lack these.
    risk_before = serializers.FloatField(
        required=False, help_text="Of all its buildings, safe ones too"
    )
    cured = serializers.IntegerField(required=False)
    replaced = serializers.IntegerField(required=False)
    repaired = serializers.IntegerField(required=False, help_text="Chosen for repairs alone")
    repairs_left = serializers.IntegerField(required=False, help_text="Whose repairs got no money")
    uncalculated = serializers.IntegerField(required=False, help_text="When the plan was made")
    table_version = serializers.CharField()
    cut_off = serializers.FloatField()
    years = PlanYearSerializer(many=True)
    districts = PlanDistrictSerializer(many=True)
    curve = _curve()
    worst_first_curve = _curve()


class PlanSerializer(serializers.Serializer[Plan]):
    id = serializers.UUIDField(source="pk", help_text="Also the ID of its job")
    url = serializers.SerializerMethodField(help_text="Poll this until `state` is final")
    state = serializers.ChoiceField(list(State))
    error = Sentence(source="job.error", allow_null=True, help_text="Why no plan could be made")
    created_at = serializers.DateTimeField()
    inputs = serializers.SerializerMethodField()
    costs = UnitCostsSerializer(source="inputs.costs")
    assumed_pupils = serializers.IntegerField(source="inputs.assumed_pupils")
    outcome = PlanOutcomeSerializer(allow_null=True)
    notes = serializers.SerializerMethodField()

    def get_url(self, plan: Plan) -> str:
        return reverse("api-plan", [plan.pk], request=self.context["request"])

    @extend_schema_field(PlanInputsSerializer)
    def get_inputs(self, plan: Plan) -> Any:
        pins = {name: plan.inputs[name].values() for name in ("pinned_in", "pinned_out")}
        return PlanInputsSerializer({"not_safe_first": False} | plan.inputs | pins).data

    def get_notes(self, plan: Plan) -> list[str]:
        return summary.caveats_of(plan) if plan.outcome else []


class PlannedOptionSerializer(OptionSerializer):
    risk_removed = serializers.FloatField()


class PlanRowSerializer(serializers.Serializer[PlanRow]):
    position = serializers.IntegerField()
    id = serializers.UUIDField(source="building_id")
    building_id = serializers.CharField(source="facts.building_id")
    school = serializers.CharField(source="facts.school")
    district_code = serializers.CharField(source="district.code")
    assessment = serializers.ChoiceField(list(Answer))
    action = serializers.ChoiceField(list(Action))
    collapse_probability = serializers.FloatField(
        source="facts.collapse_probability", allow_null=True
    )
    unchecked = serializers.ListField(
        child=serializers.CharField(), source="facts.unchecked", required=False
    )
    works = serializers.ListField(child=Sentence(), help_text="The option, in words")
    score = serializers.FloatField(source="facts.score", allow_null=True)
    verdict = serializers.ChoiceField(list(Verdict), source="facts.verdict")
    needs_detailed_evaluation = serializers.BooleanField(source="facts.needs_detailed_evaluation")
    zone_assumed = serializers.BooleanField(source="facts.zone_assumed")
    pupils = serializers.IntegerField(source="facts.pupils")
    pupils_assumed = serializers.BooleanField(source="facts.pupils_assumed")
    size_assumed = serializers.BooleanField(source="facts.size_assumed")
    year = serializers.IntegerField(source="facts.year", allow_null=True)
    option = PlannedOptionSerializer(
        source="facts.option", allow_null=True, help_text="The one chosen, or else the cheapest"
    )
    costs_illustrative = serializers.BooleanField(source="plan.illustrative")
    reason = serializers.ChoiceField(list(REASONS), source="facts.reason")
    why = Sentence()


class PlanList(generics.ListAPIView[Plan]):
    """Plans that lie wholly in your area, newest first."""

    serializer_class = PlanSerializer
    order = "-created_at"

    def get_queryset(self) -> QuerySet[Plan]:
        if getattr(self, "swagger_fake_view", False):
            return Plan.objects.none()
        return plans_for(caller(self.request))

    @extend_schema(request=PlanInputsSerializer, responses={202: PlanSerializer})
    def post(self, request: Request) -> Response:
        """Queue a plan. For reviewers and administrators."""
        require(caller(request).can_analyse)
        plan = order_plan(**validated(PlanInputsSerializer, request.data), by=caller(request))
        body = PlanSerializer(plan, context={"request": request}).data
        return Response(body, 202, headers={"Location": body["url"]})


class PlanDetail(APIView):
    @extend_schema(responses=PlanSerializer)
    def get(self, request: Request, id: UUID) -> Response:
        plan = plan_or_404(caller(request), id)
        return Response(PlanSerializer(plan, context={"request": request}).data)


class _GroupAsked(serializers.Serializer[Any]):
    group = serializers.ChoiceField(list(Group), default=Group.CHOSEN.value)


@extend_schema(parameters=[_GroupAsked])
class PlanRowList(generics.ListAPIView[PlanRow]):
    """A plan's buildings, as they stood when it was made."""

    other_parameters = ("group",)
    serializer_class = PlanRowSerializer
    order = "position"

    def get_queryset(self) -> QuerySet[PlanRow]:
        if getattr(self, "swagger_fake_view", False):
            return PlanRow.objects.none()
        plan = plan_or_404(caller(self.request), self.kwargs["id"])
        group = validated(_GroupAsked, self.request.query_params)["group"]
        return plan.rows.filter(group=group).select_related("district")


class _TypeAsked(serializers.Serializer[Any]):
    type = serializers.ChoiceField(["xlsx", "pdf"], default="xlsx")


class PlanExport(APIView):
    @extend_schema(
        parameters=[_TypeAsked],
        responses={
            **{(200, kind): OpenApiTypes.BINARY for kind in (XLSX_TYPE, PDF_TYPE)},
            202: JobSerializer,
        },
    )
    def get(self, request: Request, id: UUID) -> HttpResponseBase:
        """A long workbook is first written by a job. Ask again when that is done."""
        plan = plan_or_404(caller(request), id, finished=True)
        if validated(_TypeAsked, request.query_params)["type"] == "pdf":
            return exports.pdf_download(plan)
        ready = exports.workbook_download(plan, caller(request))
        return accepted(request, ready) if isinstance(ready, Job) else ready
