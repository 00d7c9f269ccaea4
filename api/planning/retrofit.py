"""One building's options and trials, and the buildings worth a visit."""

from typing import Any
from uuid import UUID

from django.db.models import QuerySet
from drf_spectacular.utils import extend_schema
from rest_framework import generics, serializers
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from api.authentication import caller
from api.buildings import BuildingSerializer
from api.fields import Sentence, validated
from api.jobs import JobSerializer, accepted
from fragility.assessment.answers import Action, Answer
from fragility.assessment.chance import ChanceFrom
from fragility.consequences.retrofit.options import Advice
from fragility.consequences.retrofit.remedies import Remedy
from fragility.scoring.result import Verdict
from fragility.scoring.walls import Wall
from screening.accounts.access import require
from screening.core.translation import say
from screening.desk.lookups import survey_or_404
from screening.jobs.models import Job
from screening.planning import trials
from screening.planning.costs import Assumptions
from screening.planning.due import study_or_job
from screening.planning.proposals import CURE_MEANS, study_entry
from screening.planning.unknowns import Unknown, worth_a_visit
from screening.register.models import Building
from screening.surveys.models import Revision
from screening.values.errors import RowRefused, Unreadable
from screening.values.wall_codes import complete_walls, format_walls, read_walls


class ScreenedSerializer(serializers.Serializer[Any]):
    score = serializers.FloatField(allow_null=True)
    verdict = serializers.ChoiceField(list(Verdict))
    needs_detailed_evaluation = serializers.BooleanField()


class OptionSerializer(ScreenedSerializer):
    """`score` and `verdict` are the school table's, which sees only the walls."""

    front_walls = serializers.CharField()
    rear_walls = serializers.CharField()
    reaches_cut_off = serializers.BooleanField(help_text="A cure, which the table also passes")
    zone_decides = serializers.BooleanField(help_text="Another zone would change `verdict`")
    cost = serializers.IntegerField()
    # The first release's plans lack the rest.
    remedies = serializers.ListField(child=serializers.ChoiceField(list(Remedy)), required=False)
    assessment = serializers.ChoiceField(list(Answer), required=False, help_text="After the work")
    action = serializers.ChoiceField(list(Action), required=False, help_text="After the work")
    collapse_probability = serializers.FloatField(required=False)
    collapse_probability_from = serializers.ChoiceField(list(ChanceFrom), required=False)
    cure = serializers.BooleanField(required=False, help_text=str(CURE_MEANS))
    shear_before_yield = serializers.BooleanField(required=False)
    cost_illustrative = serializers.BooleanField(required=False)


class RetrofitReasonSerializer(serializers.Serializer[Any]):
    code = serializers.CharField()
    text = serializers.CharField()


class RetrofitOptionSerializer(OptionSerializer):
    works = serializers.ListField(child=serializers.CharField(), help_text="`remedies`, in words")
    assessment_reasons = RetrofitReasonSerializer(many=True)
    quantities = serializers.DictField(child=serializers.FloatField(), help_text="By unit cost")
    front_opening_m, rear_opening_m, end_wall_count, cross_wall_count = (
        serializers.ListField(child=serializers.FloatField(), allow_null=True) for _each in range(4)
    )
    cross_wall_mm = serializers.FloatField(allow_null=True)
    middle_wall = serializers.CharField(allow_null=True)
    wall_gap = serializers.BooleanField()


class RetrofitSerializer(ScreenedSerializer):
    building_id = serializers.CharField()
    assessment = serializers.ChoiceField(list(Answer))
    action = serializers.ChoiceField(list(Action))
    assessment_reasons = RetrofitReasonSerializer(many=True)
    repairs = RetrofitReasonSerializer(many=True)
    unchecked = serializers.ListField(child=serializers.CharField())
    collapse_probability = serializers.FloatField(allow_null=True)
    collapse_probability_from = serializers.ChoiceField(list(ChanceFrom), allow_null=True)
    calculation_provisional = serializers.BooleanField()
    zone_assumed = serializers.BooleanField()
    advice = serializers.ChoiceField(list(Advice))
    options = RetrofitOptionSerializer(many=True, help_text="Cheapest first")
    replacement = RetrofitOptionSerializer(allow_null=True)
    repairs_alone = RetrofitOptionSerializer(allow_null=True)
    currency = serializers.CharField()
    costs_illustrative = serializers.BooleanField()
    notes = serializers.ListField(child=serializers.CharField())


class Retrofit(APIView):
    @extend_schema(responses={200: RetrofitSerializer, 202: JobSerializer})
    def get(self, request: Request, id: UUID) -> Response:
        """The works that lower its calculated chance of collapse: proposals for an engineer.

        If a worker has yet to calculate them, the answer is 202. Ask again when that job is done.
        """
        survey, costs = survey_or_404(caller(request), id), Assumptions.current().costs
        study = study_or_job(survey.shown, by=caller(request))
        if isinstance(study, Job):
            return accepted(request, study)
        return Response(study_entry(survey.building.code, survey.shown.result, study, costs, say))


class TrialJacketSerializer(serializers.Serializer[Any]):
    def get_fields(self) -> dict[str, Any]:
        return {
            name: serializers.IntegerField(min_value=least, max_value=most, help_text=str(title))
            for name, (title, least, most) in trials.JACKET_PARTS.items()
        }


class TrialAskedSerializer(serializers.Serializer[Any]):
    front_walls, rear_walls = (
        serializers.CharField(max_length=200, required=False, help_text="As in a survey sheet")
        for _side in range(2)
    )
    jacket = TrialJacketSerializer(required=False)


class TrialResultSerializer(serializers.Serializer[Any]):
    status = serializers.CharField()
    summary = serializers.CharField()
    collapse_probability = serializers.DictField(child=serializers.FloatField(), allow_null=True)
    score = serializers.DictField(child=serializers.FloatField(), allow_null=True)
    damage_probabilities = serializers.DictField(child=serializers.FloatField(), allow_null=True)


class TrialComparisonSerializer(serializers.Serializer[Any]):
    id = serializers.UUIDField(source="job.pk")
    unfinished = JobSerializer(allow_null=True, help_text="A job of the two that is not done")
    front_walls = serializers.SerializerMethodField()
    rear_walls = serializers.SerializerMethodField()
    jacket = TrialJacketSerializer(allow_null=True)
    screening = ScreenedSerializer()
    cure = serializers.BooleanField(allow_null=True, help_text=str(CURE_MEANS))
    provisional = serializers.BooleanField(source="job.about.provisional")
    before = TrialResultSerializer(allow_null=True)
    after = TrialResultSerializer(allow_null=True)
    is_worse = serializers.BooleanField(allow_null=True)
    warnings = serializers.ListField(child=Sentence())

    def get_front_walls(self, trial: trials.Comparison) -> str:
        return format_walls(trial.building.layout.front)

    def get_rear_walls(self, trial: trials.Comparison) -> str:
        return format_walls(trial.building.layout.rear)


class TrialList(generics.GenericAPIView[Job]):
    queryset = Job.objects.none()
    serializer_class = TrialAskedSerializer
    order = "-created_at"

    @extend_schema(responses=TrialComparisonSerializer(many=True))
    def get(self, request: Request, id: UUID) -> Response:
        """Trials, newest first, each beside the building as it was."""
        survey = survey_or_404(caller(request), id)
        jobs = self.paginate_queryset(trials.trial_jobs(survey)) or []
        found = [trials.Comparison(job, survey) for job in jobs]
        shown = TrialComparisonSerializer(found, many=True, context={"request": request})
        return self.get_paginated_response(shown.data)

    @extend_schema(request=TrialAskedSerializer, responses={202: JobSerializer})
    def post(self, request: Request, id: UUID) -> Response:
        """Recalculate other walls or jacketed columns. What is left out stays as surveyed."""
        survey = survey_or_404(caller(request), id)
        require(caller(request).can_analyse)
        asked = validated(TrialAskedSerializer, request.data)
        front, rear = (
            _walls(asked, f"{side}_walls", survey.revision) for side in ("front", "rear")
        )
        jacket = trials.jacket_from(asked["jacket"]) if "jacket" in asked else None
        return accepted(
            request, trials.order_trial(survey, front, rear, jacket, by=caller(request))
        )


def _walls(asked: dict[str, Any], name: str, revision: Revision) -> tuple[Wall, ...]:
    if name not in asked:
        return ()
    try:
        return complete_walls(read_walls(asked[name]), revision.storeys, tuple(revision.wall_mm))
    except Unreadable as fault:
        raise RowRefused.because(name, fault.message) from None


class _KindAsked(serializers.Serializer[Any]):
    kind = serializers.ChoiceField(list(Unknown), default=Unknown.ZONE.value)


@extend_schema(parameters=[_KindAsked])
class UnknownList(generics.ListAPIView[Building]):
    """Buildings whose verdict rests on an assumed zone, or lies near the minimum score."""

    other_parameters = ("kind",)
    serializer_class = BuildingSerializer
    order = "priority"

    def get_queryset(self) -> QuerySet[Building]:
        if getattr(self, "swagger_fake_view", False):
            return Building.objects.none()
        kind = validated(_KindAsked, self.request.query_params)["kind"]
        return worth_a_visit(kind, caller(self.request)).select_related("district")
