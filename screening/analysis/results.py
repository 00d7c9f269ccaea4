"""Finished calculations: whether they still describe their building, and how they stand beside the table."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from typing import Any
from uuid import UUID

from django.db.models import QuerySet
from django.utils import timezone

from fragility.analysis.results import map_sentences
from fragility.assessment.calculation import basis_of
from fragility.messages import Labelled, Message
from fragility.performance.points import Status
from fragility.structure.checks import CheckKind
from fragility.structure.pushover import SOLVER_VERSION
from screening.analysis.orders import RECALCULATION, TRIAL, building_from_dict, recalculation_order
from screening.core.batches import batched
from screening.core.translation import say
from screening.jobs.kinds import KINDS
from screening.jobs.models import Job, State
from screening.register.models import Building
from screening.surveys.models import Survey
from screening.surveys.scorer import Scorer

_AT_ONCE = 100


@dataclass(frozen=True)
class Recalculation:
    """A job that is done: a building's own, or a trial. `job.building_id` says whose."""

    job: Job

    @property
    def result(self) -> dict[str, Any]:
        """As docs/recalculation.md lists it, with packed sentences. Always read `status`."""
        return dict(self.job.result)

    @property
    def in_words(self) -> dict[str, Any]:
        """The result with its sentences in the current language."""
        return map_sentences(self.result, say)

    @property
    def is_trial(self) -> bool:
        return self.job.kind == TRIAL

    @property
    def provisional(self) -> bool:
        """It rests on a provisional zone spectrum."""
        return bool(self.job.about["provisional"])

    def why_stale(self, survey: Survey, scorer: Scorer | None = None) -> list[str]:
        """Messages, or none if running it again would give the same result."""
        about, inputs = self.job.about, self.job.inputs
        scorer = scorer or Scorer()
        building, seen, site = scorer.subject_in(survey.revision)
        spectrum = scorer.spectrum(site, seen.soil)
        same_building = self.job.kind == RECALCULATION and basis_of(
            building_from_dict(inputs["building"]), (), None
        ) == basis_of(building, (), None)
        reasons: list[str] = []
        if about["revision"] != str(survey.revision_id) and not same_building:
            reasons.append(Message("The survey has changed since this was calculated."))
        if not about["own_spectrum"] and inputs["spectrum"] != (spectrum and spectrum.as_dict()):
            reasons.append(
                Message("The zone or its spectrum has changed since this was calculated.")
            )
        if inputs["solver_version"] != SOLVER_VERSION:
            reasons.append(Message("The solver has changed since this was calculated."))
        return reasons


def finished() -> QuerySet[Job]:
    """Buildings' own recalculations, the last ordered first. Trials are never among them."""
    return Job.objects.filter(kind=RECALCULATION, state=State.DONE).order_by("-created_at", "pk")


def latest_recalculation(survey: Survey) -> Recalculation | None:
    """For the current revision only. Its spectrum may be an old one: see `why_stale`."""
    job = finished().filter(building=survey.pk, about__revision=str(survey.revision_id)).first()
    return Recalculation(job) if job else None


def latest_recalculations(buildings: QuerySet[Building]) -> Iterator[Recalculation]:
    """`latest_recalculation` for each building that has one, in no order.

    A result is large, so they are read a hundred at a time: keep only what you need of each.
    """
    newest: dict[Any, Any] = {}
    for pk, building, analysed, current in (
        finished()
        .filter(building__in=buildings)
        .values_list("pk", "building", "about__revision", "building__survey__revision")
    ):
        if analysed == str(current):
            newest.setdefault(building, pk)
    return map(Recalculation, in_chunks(newest.values()))


def shown_recalculation(survey: Survey) -> Recalculation | None:
    """The one that the assessment weighed, or else the last. Show `why_stale` beside it."""
    done, weighed = finished().filter(building=survey.pk), survey.score.calculated
    job = (done.filter(pk=weighed.job).first() if weighed and weighed.job else None) or done.first()
    return Recalculation(job) if job else None


def lacks_details(survey: Survey, shown: Recalculation | None) -> bool:
    """A calculation that nobody asked for kept only its summary."""
    weighed, result = survey.score.calculated, survey.score.result
    if not weighed or weighed.failed or result["calculation_out_of_date"] or not result["pga_g"]:
        return False
    return shown is None or bool(shown.why_stale(survey))


def recalculated_now(survey: Survey) -> Recalculation:
    """In a fraction of a second, for a reader who cannot wait on the queue. Nothing is stored."""
    order = recalculation_order(survey)
    job = Job(kind=order.kind, inputs=order.inputs, about=order.about, finished_at=timezone.now())
    job.own_result = KINDS[order.kind].run(job, lambda _done, _steps: None)
    return Recalculation(job)


def in_chunks(job_ids: Iterable[UUID]) -> Iterator[Job]:
    for some in batched(job_ids, _AT_ONCE):
        yield from Job.objects.filter(pk__in=some).select_related("reused")


class Finding(Labelled):
    """In the order in which a reviewer should see them."""

    WORSE = "worse", Message("Worse than the table")
    NOT_ANALYSED = "not_analysed", Message("Could not be analysed")
    NO_TABLE_SCORE = "no_table_score", Message("No table score to compare")
    NO_WORSE = "no_worse", Message("No worse than the table")


def finding_of(status: str, median: float | None, table_score: float | None) -> Finding:
    if status in (Status.CAPACITY_EXCEEDED, Status.UNSTABLE):
        return Finding.WORSE
    if status != Status.CONVERGED or median is None:
        return Finding.NOT_ANALYSED
    if table_score is None:
        return Finding.NO_TABLE_SCORE
    return Finding.WORSE if median < table_score else Finding.NO_WORSE


def shown_score(part: Mapping[str, Any] | None) -> Any:
    """None for a failure: its stand-in score can be higher than a bad building's table score."""
    return part["score"] if part and part["status"] == Status.CONVERGED else None


def short_columns_fail(result: Mapping[str, Any]) -> bool:
    return any(
        check["kind"] == CheckKind.SHORT_COLUMN and not check["passes"]
        for check in result["checks"]
    )


SHEAR_BEFORE_YIELD = Message(
    "Columns fail in shear before they yield, so the building would give little warning."
)
SHORT_COLUMNS_FAIL = Message(
    "Short columns could fail in shear. The recalculated score leaves that out, "
    "so the building may be far worse."
)
