"""The buildings that need attention, each with its options. Reads only what a plan needs."""

from collections.abc import Iterator
from functools import lru_cache
from typing import Any, NamedTuple
from uuid import UUID

import orjson
from django.db.models import F, OuterRef, QuerySet, Subquery, Sum, TextField, UUIDField
from django.db.models.functions import Cast, Coalesce

from fragility.assessment.answers import Answer
from fragility.consequences.retrofit.costs import UnitCosts
from fragility.consequences.retrofit.offers import Offered, offer
from fragility.consequences.retrofit.outcomes import Study
from screening.core.batches import batched
from screening.planning.proposals import has_adverse_finding, promising_no_cure
from screening.planning.studies import current_studies, studied
from screening.register.models import Listed, OfficialBuilding
from screening.surveys.models import Survey
from screening.surveys.scorer import Scorer

_AT_ONCE = 2000


class Candidate(NamedTuple):
    pk: UUID
    score_id: UUID
    code: str
    school_name: str
    district_id: int
    pupils: int | None
    assessment: str
    action: str
    reasons: list[dict[str, Any]]
    unchecked: list[str]
    collapse_probability: float | None
    collapse_probability_from: str
    verdict: str
    score_tenths: int | None
    zone_assumed: bool
    works: str


class Entry(NamedTuple):
    building: Candidate
    offered: Offered
    size_assumed: bool
    of_masonry: bool


def with_scores(buildings: QuerySet[Listed]) -> QuerySet[Any]:
    """Each row gains `score_id`, of the score that it was copied from."""
    if buildings.model is not OfficialBuilding:
        return buildings.annotate(score_id=F("survey__shown_score"))
    approved = Survey.objects.filter(pk=OuterRef("pk")).values("approved_score")
    return buildings.annotate(score_id=Subquery(approved, UUIDField()))


def pupil_risk(buildings: QuerySet[Listed], assumed_pupils: int) -> float:
    risk = Coalesce("pupils", assumed_pupils) * F("collapse_probability")
    return float(buildings.aggregate(risk=Sum(risk, default=0.0))["risk"])


def entries_of(buildings: QuerySet[Listed], scorer: Scorer, costs: UnitCosts) -> Iterator[Entry]:
    """Those that are not safe, the most urgent first."""

    @lru_cache(maxsize=_AT_ONCE)
    def priced(
        kept: str, action: str, chance: float | None, doubted: bool
    ) -> tuple[Offered, bool, bool]:
        study = Study.from_json(orjson.loads(kept))
        study = promising_no_cure(study) if doubted else study
        offered = offer(study, action, chance, costs, scorer.limits.cut_off_tenths)
        return offered, study.size_assumed, study.of_masonry

    urgent = with_scores(buildings.exclude(assessment=Answer.SAFE))
    rows = urgent.order_by("priority", "code", "pk").values_list(*Candidate._fields)
    as_text = current_studies().annotate(text=Cast("study", TextField()))
    for some in batched(map(Candidate._make, rows), _AT_ONCE):
        score_ids = [each.score_id for each in some]
        kept = dict(as_text.filter(score__in=score_ids).values_list("score", "text"))
        for pk, study in studied([pk for pk in score_ids if pk not in kept], scorer):
            kept[pk] = orjson.dumps(study, default=list).decode()
        for each in some:
            yield Entry(
                each,
                *priced(
                    kept[each.score_id],
                    each.action,
                    each.collapse_probability,
                    has_adverse_finding(each.reasons),
                ),
            )
