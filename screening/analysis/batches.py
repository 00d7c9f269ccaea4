"""Recalculating many buildings: one part each, then a short row for each."""

from collections.abc import Iterator, Mapping
from typing import Any, NamedTuple
from uuid import UUID

from django.db.models import QuerySet

from fragility.messages import Message, pack
from fragility.performance.points import Status
from screening.accounts.models import User
from screening.analysis.findings import Finding, finding_of, short_columns_fail, shown_score
from screening.analysis.orders import recalculation_order
from screening.analysis.results import Recalculation, in_chunks
from screening.jobs.kinds import Order, Progress
from screening.jobs.models import Job, State
from screening.register.models import Building
from screening.reports.exports import LISTINGS
from screening.surveys.models import Survey
from screening.surveys.revising import surveys_in_full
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


class Line(NamedTuple):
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


def lines_of(ranked: list[tuple[Row, Finding]]) -> list[Line]:
    """For one page of rows."""
    surveys = surveys_in_full().in_bulk([row.building for row, _ in ranked])
    parts = Job.objects.defer("own_result").in_bulk([row.part for row, _ in ranked])
    scorer, lines = Scorer(), []
    for row, finding in ranked:
        survey = surveys[UUID(row.building)]
        stale = Recalculation(parts[UUID(row.part)]).why_stale(survey, scorer)
        lines.append(Line(row, finding, survey, stale))
    return lines


def counts_of(ranked: list[tuple[Row, Finding]]) -> dict[Finding, int]:
    return {finding: sum(each is finding for _, each in ranked) for finding in Finding}
