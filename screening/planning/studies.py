"""Each building's calculated options, kept for each score.

The capacities behind them are kept too, so a new level of shaking only weighs them again."""

import json
import logging
from collections.abc import Iterable, Iterator
from contextlib import suppress
from uuid import UUID

from django.db import Error, OperationalError, transaction
from django.db.models import QuerySet

from fragility.assessment.answers import Action
from fragility.assessment.assessor import solver_version
from fragility.assessment.calculation import Calculation
from fragility.consequences.retrofit.outcomes import VERSION, Study
from screening.core.batches import batched
from screening.planning.models import KeptStudy
from screening.surveys.models import Score, Survey
from screening.surveys.scorer import Scorer

_AT_ONCE = 100
_log = logging.getLogger(__name__)


def _versions() -> str:
    return f"{VERSION} {solver_version()}"


def current_studies(*, every_scheme: bool = False) -> QuerySet[KeptStudy]:
    kept = KeptStudy.objects.filter(versions=_versions())
    return kept.filter(has_every_scheme=True) if every_scheme else kept


def study_of(score: Score, scorer: Scorer | None = None, *, every_scheme: bool = False) -> Study:
    """Calculated now, in a second or two, unless it is kept. `every_scheme` takes longer."""
    kept = current_studies(every_scheme=every_scheme).filter(score=score)
    stored = kept.values_list("study", flat=True).first()
    return Study.from_json(stored) if stored else _made(score, scorer or Scorer(), every_scheme)


def needs_no_calculation(score: Score) -> bool:
    """Whether `study_of` would answer without running the solver."""
    if current_studies().filter(score=score).exists():
        return True
    if score.result["calculation_due"]:
        return False
    if not score.calculated or (
        score.action in (Action.REPAIR, Action.MAINTAIN) and not score.follow_up.finding
    ):
        return True
    return current_studies(every_scheme=True).filter(basis=score.calculated.basis).exists()


def keep_no_options(score_id: UUID | str) -> None:
    """For a building whose study breaks the solver, so that it is not tried again."""
    _keep(Score.objects.get(pk=score_id), "", Study(), [], has_every_scheme=True)


def studied(
    score_ids: Iterable[UUID | str], scorer: Scorer, *, every_scheme: bool = False
) -> Iterator[tuple[UUID, Study]]:
    """In the order given, one at a time. A building that breaks the solver gets no options."""
    full = Score.objects.select_related("revision__school__district")
    for some in batched(score_ids, _AT_ONCE):
        scores = full.in_bulk(some)
        for score in (scores[UUID(str(pk))] for pk in some):
            try:
                study = study_of(score, scorer, every_scheme=every_scheme)
            except Error:  # the database's own, after which the job is run again
                raise
            except Exception:
                _log.exception("options failed", extra={"fields": {"score": score.pk}})
                study = Study()
                keep_no_options(score.pk)
            yield score.pk, study


def _made(score: Score, scorer: Scorer, every_scheme: bool) -> Study:
    """Like buildings share their calculations, and so do a building's successive scores."""
    from fragility.consequences.retrofit.judging import Judge  # loads SciPy

    basis = scorer.basis_in(score.revision)
    alike = current_studies().filter(basis=basis).order_by("-has_every_scheme")
    stored, is_whole = alike.values_list("calculations", "has_every_scheme").first() or ((), False)
    known = [Calculation(**fields) for fields in stored]
    if score.calculated and score.calculated.basis == basis:
        known.append(score.calculated)
    judge = Judge(scorer, *scorer.subject_in(score.revision), known)
    study = judge.study()
    if every_scheme and not is_whole:
        judge.calculate_every_scheme()
    calculations = list(judge.calculations.values())
    _keep(score, basis, study, calculations, has_every_scheme=every_scheme or is_whole)
    return Study.from_json(json.loads(json.dumps(study)))


def _keep(
    score: Score,
    basis: str,
    study: Study,
    calculations: list[Calculation],
    *,
    has_every_scheme: bool,
) -> None:
    building_id = score.revision.survey_id
    kept = KeptStudy(
        score=score,
        building_id=building_id,
        versions=_versions(),
        basis=basis,
        study=study,
        calculations=[each._asdict() for each in calculations],
        has_every_scheme=has_every_scheme,
    )
    # A busy database must not cost a person the answer. It is calculated again next time.
    with suppress(OperationalError), transaction.atomic():
        listed = Survey.objects.values_list("shown_score", "approved_score").get(pk=building_id)
        others = [pk for pk in listed if pk and pk != score.pk]
        KeptStudy.objects.filter(building=building_id).exclude(score__in=others).delete()
        KeptStudy.objects.bulk_create([kept], ignore_conflicts=True)
