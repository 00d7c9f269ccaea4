"""These routes, for the tests that walk every URL."""

from functools import cache

from fragility.analysis.study import case_names, run_case, summarise
from fragility.demand.spectra import provisional_zone_spectra
from screening.analysis.batches import recalculate_list
from screening.analysis.curves import upload_curve
from screening.analysis.study import start_study
from screening.jobs.models import Job, State
from screening.surveys.models import Survey
from tests.analysis.support import CURVE, FLOORS, solve_each_input_once
from tests.support.data import run_jobs
from tests.support.roles import ANALYSTS, EVERYONE, OWNER

ACCESS = {
    "buildings/<pk>/analysis/": (EVERYONE, "building"),
    "buildings/<pk>/analysis/curve/": (ANALYSTS, "building"),
    "buildings/<pk>/opensees.py": (EVERYONE, "building"),
    "analyses/<pk>/": (EVERYONE, "curve"),
    "recalculations/": ANALYSTS,
    "recalculations/<pk>/": (OWNER, "batch"),
    "studies/": ANALYSTS,
    "studies/<pk>/": (OWNER, "study"),
    "spectra/": EVERYONE,
    "api/v1/analyses/": EVERYONE,
    "api/v1/analyses/curves/": ANALYSTS,
    "api/v1/analyses/studies/": ANALYSTS,
    "api/v1/analyses/<id>/": (EVERYONE, "curve"),
    "api/v1/analyses/<id>/buildings/": (OWNER, "batch"),
    "api/v1/buildings/<id>/opensees/": (EVERYONE, "building"),
    "api/v1/spectra/": EVERYONE,
}


@cache
def _a_study():
    """One real case stands for them all: these tests are about access, not figures."""
    piece = run_case(case_names()[0], provisional_zone_spectra(), samples=1)
    return summarise(piece | {"name": name} for name in case_names())


def add_to(world, text):
    owner, survey = world["owner"], Survey.objects.get(pk=world["building"])
    batch = recalculate_list({"school": str(world["school"])}, by=owner, samples=20)
    with solve_each_input_once():
        run_jobs()
    study = start_study(by=owner, source=text, samples=1)
    Job.objects.filter(pk=study.pk).update(state=State.DONE, own_result=_a_study())
    curve = upload_curve(survey, CURVE, text, by=owner, **FLOORS)
    return {"batch": batch.pk, "study": study.pk, "curve": curve.pk}
