"""After an upgrade, every building is assessed by today's rules. It resumes where it stopped."""

import sys
from collections import defaultdict
from collections.abc import Sequence
from uuid import UUID

from screening.batches import batched
from screening.register.changes import register_write_lock
from screening.register.models import Building, District
from screening.register.tallies import recount
from screening.surveys.listing import current_versions
from screening.surveys.models import Cause, Move, Survey
from screening.surveys.publishing import BATCH, Changes
from screening.surveys.reassessing import Finished, reassess, surveys_to_reassess
from screening.surveys.scorer import Scorer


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
            scorer, changes = Scorer(), Changes(now, Cause.UPGRADE)
            surveys = surveys_to_reassess(some)
            calculations = _never_weighed(surveys)
            for survey in surveys:
                reassess(survey, scorer, changes, calculations[survey.pk])
                changes.publish(survey)
            changes.flush()
    moved = upgrades.count() - moved_before
    print(f"{moved:,} have another answer. See More > Changed answers.", file=sys.stderr)


def _never_weighed(surveys: Sequence[Survey]) -> dict[UUID, list[Finished]]:
    """The first release kept calculations apart. These are each revision's last, oldest first."""
    # These load SciPy, and most starts have nothing to assess.
    from screening.analysis.results import finished, in_chunks
    from screening.analysis.weighing_in import finished_by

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
