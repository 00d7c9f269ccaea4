"""What the analysis routes take and give."""

from collections.abc import Callable
from typing import Any

from drf_spectacular.utils import extend_schema_field
from rest_framework import serializers

from api.fields import Sentence, Tenths
from api.jobs import JobSerializer
from fragility.analysis.recalculate import DEFAULT_SAMPLES
from fragility.analysis.study import STUDY_SAMPLES
from fragility.assessment.answers import Answer
from fragility.demand.zones import ZoneSpectra
from fragility.performance.points import Status
from fragility.scoring.result import Verdict
from fragility.scoring.zones import Zone
from screening.analysis.batches import BATCH, BatchLine, counts_of, ranked_rows
from screening.analysis.forms import (
    MOST_LIST_CHARACTERS,
    MOST_SPECTRUM_CHARACTERS,
    SPECTRUM_EXAMPLES,
    notation_of,
    numbers_from,
    spectrum_from,
)
from screening.analysis.orders import LEAST_SAMPLES, MOST_SAMPLES, MOST_SEED
from screening.analysis.results import Finding, Recalculation, finding_of, shown_score
from screening.analysis.study import MOST_STUDY_SAMPLES, STUDY
from screening.core.translation import say
from screening.jobs.models import Job, State
from screening.sheets.engineering.curves import DISPLACEMENT, FORCE
from screening.surveys.records import surveys_in_full
from screening.values.errors import Explained

Plain = serializers.Serializer[Any]


class Read(serializers.CharField):
    """Text that `reader` turns into a value."""

    def __init__(self, reader: Callable[[str], Any], **options: Any) -> None:
        super().__init__(**options)
        self.reader = reader

    def run_validation(self, data: Any = serializers.empty) -> Any:
        try:
            return self.reader(super().run_validation(data))
        except Explained as fault:
            raise serializers.ValidationError(say(fault.message)) from None


def _spectrum(**options: Any) -> Read:
    hint = f"In g, as in {' or '.join(SPECTRUM_EXAMPLES)}"
    return Read(spectrum_from, max_length=MOST_SPECTRUM_CHARACTERS, help_text=hint, **options)


def _numbers(hint: str, **options: Any) -> Read:
    return Read(numbers_from, max_length=MOST_LIST_CHARACTERS, help_text=hint, **options)


def _seed() -> serializers.IntegerField:
    return serializers.IntegerField(min_value=0, max_value=MOST_SEED, default=0)


class AnalysisOrderSerializer(Plain):
    """Give exactly one of `building`, `school`, `district` and `everything`."""

    building = serializers.UUIDField(required=False, help_text="The `id` of a building")
    school = serializers.UUIDField(required=False)
    district = serializers.CharField(required=False, max_length=200, help_text="Name or code")
    everything = serializers.BooleanField(required=False, help_text="All of the caller's area")
    samples = serializers.IntegerField(
        min_value=LEAST_SAMPLES, max_value=MOST_SAMPLES, default=DEFAULT_SAMPLES
    )
    seed = _seed()
    spectrum = _spectrum(required=False)

    def validate(self, attrs: dict[str, Any]) -> dict[str, Any]:
        if sum(bool(attrs.get(n)) for n in ("building", "school", "district", "everything")) != 1:
            raise serializers.ValidationError(str(self.__doc__))
        if "spectrum" in attrs and "building" not in attrs:
            raise serializers.ValidationError({"spectrum": "It goes only with `building`."})
        return attrs


class CurveUploadSerializer(Plain):
    building = serializers.UUIDField()
    curve = serializers.FileField(help_text="Roof displacement and base shear, up to 1 MB")
    masses_t = _numbers("From the lowest floor up: 39,39,39")
    mode_shape = _numbers("Likewise: 0.4,0.76,1")
    displacement_unit = serializers.ChoiceField(list(DISPLACEMENT.units), required=False)
    force_unit = serializers.ChoiceField(list(FORCE.units), required=False)
    columns = _numbers("Of displacement and force, counted from 1: 2,3", required=False)
    limit_states_m = _numbers("Four roof displacements, slight to complete", required=False)
    spectrum = _spectrum(required=False)


class ByZoneSerializer(Plain):
    def get_fields(self) -> dict[str, Any]:
        return {str(zone): _spectrum() for zone in Zone}

    def to_representation(self, instance: Any) -> dict[str, str]:
        return {zone: notation_of(instance[zone]) for zone in Zone}


class SpectraSerializer(serializers.Serializer[ZoneSpectra]):
    by_zone = ByZoneSerializer()
    provisional = serializers.BooleanField(read_only=True)

    def get_fields(self) -> dict[str, Any]:
        # As an attribute, it would hide a field's own `source`.
        hint = "Where the figures come from, with their return period"
        source = serializers.CharField(max_length=200, allow_blank=True, help_text=hint)
        return super().get_fields() | {"source": source}


class StudyOrderSerializer(Plain):
    by_zone = ByZoneSerializer(required=False, help_text="By default, the zones' own spectra")
    title = serializers.CharField(
        source="source", max_length=200, required=False, help_text="Such as the return period"
    )
    samples = serializers.IntegerField(
        min_value=1, max_value=MOST_STUDY_SAMPLES, default=STUDY_SAMPLES
    )
    seed = _seed()


class AnalysisSerializer(JobSerializer):
    route = "api-analysis"


class ComparisonSerializer(Plain):
    finding = serializers.ChoiceField(list(Finding))
    table_score = serializers.FloatField(allow_null=True)
    recalculated_score = serializers.FloatField(allow_null=True, help_text="Null for any failure")
    stale = serializers.ListField(child=Sentence(), help_text="Why it is out of date, if it is")


class AnalysisResultSerializer(AnalysisSerializer):
    provisional_spectrum = serializers.SerializerMethodField()
    comparison = serializers.SerializerMethodField(help_text="For one building, once done")
    result = serializers.SerializerMethodField(
        help_text="Null until done. For one building read its `status` first; "
        "docs/recalculation.md lists the keys. For many, it counts the buildings by finding."
    )

    def get_provisional_spectrum(self, job: Job) -> bool | None:
        facts = (job.result or {}) if job.kind == BATCH else job.about
        return facts.get("provisional")

    @extend_schema_field(ComparisonSerializer(allow_null=True))
    def get_comparison(self, job: Job) -> Any:
        if job.state != State.DONE or not job.building_id:
            return None
        survey, score = surveys_in_full().get(pk=job.building_id), shown_score(job.result)
        median, table = score["median"] if isinstance(score, dict) else score, survey.score.result
        comparison = {
            "finding": finding_of(job.result["status"], median, table["score"]),
            "table_score": table["score"],
            "recalculated_score": median,
            "stale": Recalculation(job).why_stale(survey),
        }
        return ComparisonSerializer(comparison).data

    @extend_schema_field({"type": "object", "additionalProperties": {}, "nullable": True})
    def get_result(self, job: Job) -> Any:
        if job.state != State.DONE:
            return None
        if job.kind == BATCH:
            return counts_of(ranked_rows(job, self.context["request"].user))
        return job.result if job.kind == STUDY else Recalculation(job).in_words


class BandSerializer(Plain):
    p5 = serializers.FloatField()
    median = serializers.FloatField()
    p95 = serializers.FloatField()


class BatchLineSerializer(serializers.Serializer[BatchLine]):
    analysis = serializers.UUIDField(source="row.part")
    building = serializers.UUIDField(source="row.building")
    building_id = serializers.CharField(source="survey.building.code")
    assessment = serializers.ChoiceField(list(Answer), source="survey.building.assessment")
    verdict = serializers.ChoiceField(list(Verdict), source="survey.building.verdict")
    needs_detailed_evaluation = serializers.BooleanField(source="survey.building.needs_evaluation")
    table_score = Tenths(source="survey.building.score_tenths", allow_null=True)
    finding = serializers.ChoiceField(list(Finding))
    status = serializers.ChoiceField(list(Status), source="row.status")
    score = BandSerializer(source="row.score", allow_null=True)
    reason = Sentence(source="row.reason", allow_null=True, help_text="Why there is no score")
    short_columns_fail = serializers.BooleanField(
        source="row.short_columns_fail", help_text="If so, it may be far worse than its score"
    )
    stale = serializers.ListField(child=Sentence())


class BatchPageSerializer(Plain):
    next = serializers.CharField(allow_null=True)
    results = BatchLineSerializer(many=True)
