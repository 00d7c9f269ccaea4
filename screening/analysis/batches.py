"""Starting calculations of one building or many, and summing up a batch."""

from collections.abc import Iterator, Mapping
from typing import Any, NamedTuple
from uuid import UUID

from django.db import transaction
from django.db.models import QuerySet

from fragility.analysis.recalculate import DEFAULT_SAMPLES
from fragility.demand.spectra import Spectrum
from fragility.messages import Message, pack
from fragility.performance.points import Status
from screening.accounts.access import require
from screening.accounts.log import log
from screening.accounts.models import User
from screening.analysis.orders import (
    OUTSIDE_THE_ZONES,
    Trial,
    recalculation_order,
    settings_of,
    zones_cover,
)
from screening.analysis.results import (
    Finding,
    Recalculation,
    finding_of,
    in_chunks,
    short_columns_fail,
    shown_score,
)
from screening.desk.exports import LISTINGS
from screening.jobs.kinds import Order, Progress
from screening.jobs.models import Job, State
from screening.jobs.queueing import enqueue
from screening.register.models import Building
from screening.surveys.models import Survey
from screening.surveys.records import surveys_in_full
from screening.surveys.scorer import Scorer
from screening.values.errors import Explained

BATCH = "recalculations"


class Row(NamedTuple):
    part: str
    building: str
    status: str
    score: dict[str, float] | None
    reason: Any
    """Packed: why there is no score."""
    short_columns_fail: bool

    @property
    def median(self) -> float | None:
        return self.score["median"] if self.score else None


class BatchLine(NamedTuple):
    """A row, with its building as it stands today."""

    row: Row
    finding: Finding
    survey: Survey
    stale: list[str]


def chosen_buildings(user: User, query: Mapping[str, str | list[str]]) -> QuerySet[Building]:
    chosen = LISTINGS["buildings"].filtered(user, query)
    if not chosen.is_valid():
        raise Explained(Message("These filters are not valid."))
    return Building.objects.filter(pk__in=chosen.qs.values("pk"))


def split_batch(job: Job) -> Iterator[Order]:
    """The most urgent buildings first, so that a long batch is of use before it ends."""
    given, scorer = job.inputs, Scorer()
    surveys = surveys_in_full().filter(building__in=chosen_buildings(job.asked_by, given["query"]))
    ordered = surveys.order_by("building__priority", "pk")
    for survey in ordered.iterator(500):
        yield recalculation_order(
            survey, samples=given["samples"], seed=given["seed"], scorer=scorer
        )


def sum_up_batch(job: Job, _progress: Progress) -> dict[str, Any]:
    rows, provisional = [], False
    for part in in_chunks(job.parts.values_list("pk", flat=True)):
        rows.append(_row(part))
        provisional |= part.about["provisional"]
    return {"rows": rows, "provisional": provisional}


def _row(part: Job) -> Row:
    ids = str(part.pk), str(part.building_id)
    if part.state != State.DONE:
        reason = part.error or pack(State(part.state).label)
        return Row(*ids, Status.NOT_ANALYSED, None, reason, False)
    result = part.result
    score = shown_score(result)
    reason = None if score else result["summary"]
    return Row(*ids, result["status"], score, reason, short_columns_fail(result))


def ranked_rows(job: Job, user: User) -> list[tuple[Row, Finding]]:
    """Those that the person may see, against today's table scores. Failures lead their group."""
    visible = Building.objects.visible_to(user).filter(jobs__parent=job)
    table_scores = {
        str(pk): None if tenths is None else tenths / 10
        for pk, tenths in visible.values_list("pk", "score_tenths")
    }
    found = [
        (row, finding_of(row.status, row.median, table_scores[row.building]))
        for row in map(Row._make, job.result["rows"])
        if row.building in table_scores
    ]
    places = {finding: place for place, finding in enumerate(Finding)}

    def rank(pair: tuple[Row, Finding]) -> tuple[int, float, str]:
        row, finding = pair
        return places[finding], -1 if row.median is None else row.median, row.building

    return sorted(found, key=rank)


def lines_of(ranked: list[tuple[Row, Finding]]) -> list[BatchLine]:
    """For one page of rows."""
    surveys = surveys_in_full().in_bulk([row.building for row, _ in ranked])
    parts = Job.objects.defer("own_result").in_bulk([row.part for row, _ in ranked])
    scorer, lines = Scorer(), []
    for row, finding in ranked:
        survey = surveys[UUID(row.building)]
        stale = Recalculation(parts[UUID(row.part)]).why_stale(survey, scorer)
        lines.append(BatchLine(row, finding, survey, stale))
    return lines


def counts_of(ranked: list[tuple[Row, Finding]]) -> dict[Finding, int]:
    return {finding: sum(each is finding for _, each in ranked) for finding in Finding}


@transaction.atomic
def recalculate_building(
    survey: Survey,
    *,
    by: User,
    samples: int = DEFAULT_SAMPLES,
    seed: int = 0,
    spectrum: Spectrum | None = None,
) -> Job:
    """With a `spectrum` it is a trial, so that a mild one cannot become the building's result."""
    require(by.can_analyse)
    if not (spectrum or zones_cover(survey)):
        raise Explained(OUTSIDE_THE_ZONES)
    trial = Trial(spectrum=spectrum) if spectrum else None
    job = enqueue(recalculation_order(survey, trial, samples=samples, seed=seed), by=by)
    log(by, "analysis", Message("Asked for a recalculation"), survey.building)
    return job


@transaction.atomic
def recalculate_list(
    query: Mapping[str, str | list[str]], *, by: User, samples: int = DEFAULT_SAMPLES, seed: int = 0
) -> Job:
    """`query` holds filters of the building list. With none, it is the person's whole area."""
    require(by.can_analyse)
    buildings = chosen_buildings(by, query)
    if not (count := buildings.count()):
        raise Explained(Message("There are no buildings to recalculate."))
    about = {}
    if "school" in query:
        about["place"] = buildings[0].school_name
    elif "district" in query:
        about["place"] = str(buildings[0].district)
    inputs = {"query": dict(query), **settings_of(samples, seed)}
    job = enqueue(Order(BATCH, inputs, about=about), by=by)
    log(by, "analysis", Message("Asked to recalculate buildings: %(count)s", count=count))
    return job
