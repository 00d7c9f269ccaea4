"""Scoring one row, without storing it."""

from typing import Any

from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from api.authentication import caller
from api.fields import ROW_SCHEMA, Sentence
from api.masonry import FallingWallSerializer, MasonrySerializer
from fragility.assessment.answers import Action, Answer, Reason, Unchecked
from fragility.assessment.chance import ChanceFrom
from fragility.assessment.repairs import Repair
from fragility.assessment.serialise import ReasonDict
from fragility.scoring.irregularities import Irregularity
from fragility.scoring.result import Verdict
from fragility.scoring.zones import ZoneSource
from screening.core.translation import say
from screening.questions.assessing import score_entry
from screening.register.directory import SchoolDirectory
from screening.register.lookup import areas_abroad
from screening.sheets.json_rows import read_json_row
from screening.surveys.scorer import Scorer
from screening.values.errors import RowRefused


class ZoneScoreSerializer(serializers.Serializer[Any]):
    zone = serializers.CharField()
    score = serializers.FloatField()
    minimum_score = serializers.FloatField()
    verdict = serializers.ChoiceField(list(Verdict))
    needs_detailed_evaluation = serializers.BooleanField()


class P154ResultSerializer(serializers.Serializer[Any]):
    method = serializers.CharField()
    building_type = serializers.CharField(allow_null=True)
    region = serializers.CharField()
    basic_score = serializers.FloatField(allow_null=True)
    modifiers = serializers.DictField(child=serializers.FloatField())
    reasons = serializers.DictField(child=serializers.CharField())
    minimum_score = serializers.FloatField(allow_null=True)
    score = serializers.FloatField(allow_null=True)
    cut_off = serializers.FloatField()
    needs_detailed_evaluation = serializers.BooleanField()
    evaluation_reasons = serializers.ListField(child=serializers.CharField())
    notes = serializers.ListField(child=serializers.CharField())
    table_version = serializers.CharField()


class ReasonSerializer(serializers.Serializer[Any]):
    code = serializers.ChoiceField(list(Reason), help_text="Codes never change. More may be added")
    text = Sentence()

    def to_representation(self, instance: ReasonDict) -> dict[str, str]:
        return {"code": instance["code"], "text": say(instance["text"])}


class RepairSerializer(ReasonSerializer):
    code = serializers.ChoiceField(list(Repair), help_text="Codes never change. More may be added")


class ResultSerializer(serializers.Serializer[Any]):
    """A result of an earlier release, in a survey's history, lacks the fields that are not required."""

    assessment = serializers.ChoiceField(list(Answer), required=False)
    assessment_reasons = ReasonSerializer(many=True, required=False, help_text="The worst first")
    action = serializers.ChoiceField(list(Action), required=False)
    repairs = RepairSerializer(many=True, required=False)
    next_step = serializers.CharField(required=False)
    unchecked = serializers.ListField(
        child=serializers.ChoiceField(list(Unchecked)), required=False
    )
    collapse_probability_from = serializers.ChoiceField(
        list(ChanceFrom), allow_null=True, required=False
    )
    collapse_probability_range = serializers.ListField(
        child=serializers.FloatField(),
        allow_null=True,
        required=False,
        help_text="5th and 95th percentiles",
    )
    collapse_factor = serializers.FloatField(
        allow_null=True, required=False, help_text="Null, except in results of earlier releases"
    )
    capacity_pga_g = serializers.FloatField(
        allow_null=True, required=False, help_text="The PGA that its calculation survives"
    )
    collapse_median_g = serializers.FloatField(required=False)
    collapse_dispersion = serializers.FloatField(required=False)
    pga_g = serializers.FloatField(allow_null=True, required=False)
    pga_provisional = serializers.BooleanField(required=False)
    hazard_map = serializers.CharField(
        allow_null=True, required=False, help_text="Its source, if one was used"
    )
    calculation_status = serializers.CharField(allow_null=True, required=False)
    calculated_score = serializers.FloatField(allow_null=True, required=False)
    calculation_limit = serializers.FloatField(required=False)
    calculation_out_of_date = serializers.BooleanField(required=False)
    calculation_due = serializers.BooleanField(
        required=False, help_text="The answer may yet get worse"
    )
    methods_disagree = serializers.BooleanField(required=False)
    tag = serializers.CharField(
        allow_null=True, required=False, help_text="From inspections after an earthquake"
    )
    follow_up = serializers.DictField(
        required=False,
        help_text="An engineer's finding, unsigned works or a tag, and what screening alone says",
    )
    calculation_provisional = serializers.BooleanField(required=False)
    masonry = MasonrySerializer(allow_null=True, required=False)
    falling_walls = FallingWallSerializer(many=True, required=False, help_text="Walls to repair")
    typology = serializers.CharField(allow_null=True)
    zone = serializers.CharField(allow_null=True)
    zone_assumed = serializers.BooleanField()
    irregularities = serializers.ListField(child=serializers.ChoiceField(list(Irregularity)))
    basic_score = serializers.FloatField(allow_null=True)
    modifiers = serializers.DictField(child=serializers.FloatField())
    score = serializers.FloatField(allow_null=True)
    minimum_score = serializers.FloatField(allow_null=True)
    verdict = serializers.ChoiceField(list(Verdict))
    needs_detailed_evaluation = serializers.BooleanField()
    summary = serializers.CharField()
    reasons = serializers.DictField(child=serializers.CharField())
    notes = serializers.ListField(child=serializers.CharField())
    evaluation_reasons = serializers.ListField(child=serializers.CharField())
    cut_off = serializers.FloatField()
    collapse_probability = serializers.FloatField(allow_null=True)
    wall_thickness = serializers.CharField(allow_null=True)
    zone_source = serializers.ChoiceField(list(ZoneSource))
    zone_changes_verdict = serializers.BooleanField()
    by_zone = ZoneScoreSerializer(many=True)
    p154 = P154ResultSerializer(help_text="FEMA P-154 Level 1. Not comparable with `score`")
    table_version = serializers.CharField()


class ScoreSerializer(ResultSerializer):
    building_id = serializers.CharField()
    census_no = serializers.CharField(allow_null=True)
    type_plan = serializers.CharField(allow_null=True)
    warnings = serializers.ListField(child=serializers.CharField())


class ScoreRow(APIView):
    @extend_schema(request={"application/json": ROW_SCHEMA}, responses=ScoreSerializer)
    def post(self, request: Request) -> Response:
        """Assess one sheet row with this site's zones, table and limits. Nothing is stored.

        A frame that would otherwise be safe is calculated.
        """
        record, warnings = read_json_row(request.data, areas_abroad())
        directory = SchoolDirectory()
        directory.load([record])
        try:
            school = directory.find(record)
        except RowRefused:  # a score needs no school
            school = None
        if school and not caller(request).covers(school):
            school = None
        scorer = Scorer()
        assessed = scorer.settled(record, directory.districts.get(record.district), school)
        census_no = school.census_no if school and school.census_no else record.census_no
        warnings += scorer.plans.match(record).warnings
        return Response(
            score_entry(record.building_id, census_no, record.type_plan, assessed, warnings)
        )
