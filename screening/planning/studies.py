"""Each building's calculated options, made once for a score and kept."""

import json
import logging
from collections.abc import Iterable, Iterator
from contextlib import suppress
from uuid import UUID

from django.db import Error, OperationalError, transaction
from django.db.models import QuerySet

from fragility.assessment.assessor import solver_version
from fragility.assessment.calculation import Calculation
from fragility.consequences.retrofit.outcomes import VERSION, Study
from screening.batches import batched
from screening.planning.models import KeptStudy
from screening.surveys.models import Score, Survey
from screening.surveys.scorer import Scorer

_AT_ONCE = 100
_log = logging.getLogger(__name__)


def _versions() -> str:
    return f"{VERSION} {solver_version()}"


def current_studies() -> QuerySet[KeptStudy]:
    return KeptStudy.objects.filter(versions=_versions())


def study_of(score: Score, scorer: Scorer | None = None) -> Study:
    """Calculated now, in a second or two, unless it is kept."""
    kept = current_studies().filter(score=score).values_list("study", flat=True).first()
    return Study.from_json(kept) if kept else _made(score, scorer or Scorer())


def studied(score_ids: Iterable[UUID | str], scorer: Scorer) -> Iterator[tuple[UUID, Study]]:
    """In the order given, one at a time. A building that breaks the solver gets no options."""
    full = Score.objects.select_related("revision__school__district")
    for some in batched(score_ids, _AT_ONCE):
        scores = full.in_bulk(some)
        for score in (scores[UUID(str(pk))] for pk in some):
            try:
                study = study_of(score, scorer)
            except Error:  # the database's own, after which the job is run again
                raise
            except Exception:
                _log.exception("options failed", extra={"fields": {"score": score.pk}})
                _keep(score, "", study := Study(), [])
            yield score.pk, study


def _made(score: Score, scorer: Scorer) -> Study:
    """Like buildings share their calculations, and so do a building's successive scores."""
    from fragility.consequences.retrofit.judging import Judge  # loads SciPy

    basis = scorer.basis_in(score.revision)
    alike = KeptStudy.objects.filter(basis=basis).values_list("calculations", flat=True).first()
    known = [Calculation(**fields) for fields in alike or ()]
    if score.calculated:
        known.append(score.calculated)
    judge = Judge(scorer, *scorer.subject_in(score.revision), known)
    study = judge.study()
    _keep(score, basis, study, list(judge.calculations.values()))
    return Study.from_json(json.loads(json.dumps(study)))


def _keep(score: Score, basis: str, study: Study, calculations: list[Calculation]) -> None:
    building_id = score.revision.survey_id
    kept = KeptStudy(
        score=score,
        building_id=building_id,
        versions=_versions(),
        basis=basis,
        study=study,
        calculations=[each._asdict() for each in calculations],
    )
    # A busy database must not cost a person the answer. It is calculated again next time.
    with suppress(OperationalError), transaction.atomic():
        listed = Survey.objects.values_list("score", "approved_score").get(pk=building_id)
        others = [pk for pk in listed if pk and pk != score.pk]
        KeptStudy.objects.filter(building=building_id).exclude(score__in=others).delete()
        KeptStudy.objects.bulk_create([kept], ignore_conflicts=True)
