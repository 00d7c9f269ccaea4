"""A finished calculation joins its building's assessment, and an upgrade assesses every building again."""

import sys
from collections import defaultdict
from collections.abc import Mapping, Sequence
from uuid import UUID

from fragility.assessment.calculation import Calculation, basis_of
from fragility.demand.spectra import spectrum_from_dict
from fragility.demand.zones import shapes_of
from fragility.performance.points import Status
from fragility.scoring.layout import Structure
from screening.analysis.orders import building_from_dict, soil_in
from screening.analysis.results import finished, in_chunks
from screening.core.batches import batched
from screening.jobs.dispatch import MOST_LOSSES
from screening.jobs.kinds import Progress
from screening.jobs.models import Job, State
from screening.register.models import Building, District
from screening.register.tallies import recount
from screening.register.write_lock import register_write_lock
from screening.surveys.list_rows import current_versions, refresh_list_rows
from screening.surveys.models import Cause, Move, Survey
from screening.surveys.reassess import Finished, reassess
from screening.surveys.records import BATCH, load_surveys
from screening.surveys.scorer import Scorer

_CHANGES_OF_RULES = (Cause.RULES, Cause.HAZARD, Cause.SPECTRA)


def weigh_in(job: Job) -> None:
    if job.building_id and (finished := finished_by(job)):
        _weigh_in({job.building_id: [finished]})


def calculate_due(job: Job, progress: Progress) -> dict[str, list[Finished]]:
    """Only the summary is kept. Charts are drawn when someone opens the Analysis tab."""
    scorer, found = Scorer(), {}
    surveys = load_surveys(job.inputs["buildings"])
    for done, survey in enumerate(surveys):
        progress(done, len(surveys))
        found[str(survey.pk)] = [
            Finished(str(score.revision_id), scorer.calculation_of(score.revision))
            for score in survey.listed_scores
            if score.result["calculation_due"]
        ]
    return found


def weigh_in_due(job: Job) -> None:
    if job.losses >= MOST_LOSSES and len(job.inputs["buildings"]) == 1:
        # Its calculation kills its worker, so it has no answer, and needs an engineer.
        [survey], scorer = load_surveys(job.inputs["buildings"]), Scorer()
        failed = [
            Finished(
                str(each.revision_id),
                Calculation(scorer.basis_in(each.revision), Status.SOLVER_FAILED),
            )
            for each in survey.listed_scores
            if each.result["calculation_due"]
        ]
        _weigh_in({survey.pk: failed})
    elif job.state == State.DONE:
        _weigh_in(
            {
                UUID(pk): [Finished(revision, Calculation(*fields)) for revision, fields in found]
                for pk, found in job.result.items()
            }
        )


def _weigh_in(finished: Mapping[UUID, Sequence[Finished]]) -> None:
    """A calculation that an upgrade or a change of rules made necessary is credited to it."""
    with register_write_lock() as now:
        scorer, by_cause = Scorer(), defaultdict(list)
        for survey in load_surveys(list(finished)):
            cause, result = survey.score.cause, survey.score.result
            is_outdated = result["calculation_out_of_date"] and cause in _CHANGES_OF_RULES
            is_owed = survey.building.calculation_due and (cause == Cause.UPGRADE or is_outdated)
            by_cause[Cause(cause) if is_owed else Cause.CALCULATION].append(survey)
        for cause, surveys in by_cause.items():
            reassess(surveys, scorer, now, cause, finished)


def finished_by(job: Job) -> Finished | None:
    """None where the solver never applied: that says nothing of the building."""
    given = job.inputs
    building = building_from_dict(given["building"])
    if given["spectrum"] is None or building.layout.structure is not Structure.RC_FRAME:
        return None
    shapes = shapes_of(spectrum_from_dict(given["spectrum"]), soil_in(given))
    basis = basis_of(building, shapes, given["solver_version"])
    result = (
        job.result if job.state == State.DONE else {"status": Status.SOLVER_FAILED, "score": None}
    )
    return Finished(job.about["revision"], Calculation.of(result, basis, str(job.pk)))


def assess_stored_buildings() -> None:
    behind = Building.objects.exclude(assessed_by=current_versions()).order_by("district", "pk")
    ids = list(behind.values_list("pk", flat=True))
    if not ids:
        return
    print(f"Assessing {len(ids):,} stored buildings by this version's rules.", file=sys.stderr)
    with register_write_lock():  # an earlier version may have counted other things
        recount(list(District.objects.values_list("pk", flat=True)))
    upgrades = Move.objects.filter(cause=Cause.UPGRADE)
    moved_before = upgrades.count()
    for some in batched(ids, BATCH):
        with register_write_lock() as now:
            surveys = load_surveys(some)
            unchanged = reassess(surveys, Scorer(), now, Cause.UPGRADE, _never_weighed(surveys))
            refresh_list_rows(unchanged, now, Cause.UPGRADE)
    moved = upgrades.count() - moved_before
    print(f"{moved:,} have another answer. See More > Changed answers.", file=sys.stderr)


def _never_weighed(surveys: Sequence[Survey]) -> dict[UUID, list[Finished]]:
    """The first release kept calculations apart. These are each revision's last, oldest first."""

    unweighed = [survey.pk for survey in surveys if not survey.building.assessed_by]
    jobs = finished().filter(building__in=unweighed).reverse()
    newest = dict(jobs.values_list("about__revision", "pk"))
    dated = defaultdict(list)
    for job in in_chunks(newest.values()):
        if found := finished_by(job):
            dated[job.building_id].append((job.created_at, found))
    return {
        survey.pk: [found for _, found in sorted(dated[survey.pk], key=lambda pair: pair[0])]
        for survey in surveys
    }
