"""What the workers do for this app."""

from collections.abc import Callable
from functools import partial
from typing import Any

from django.urls import reverse

from fragility.analysis.recalculate import recalculate, suppositions
from fragility.collapse import Calibration
from fragility.demand.spectra import spectrum_from_dict
from fragility.messages import Message, pack
from screening.analysis import study
from screening.analysis.background import DUE, RESCORING, each_building_alone, finish_rescoring
from screening.analysis.batches import BATCH, split_batch, sum_up_batch
from screening.analysis.orders import (
    CURVE,
    OUTSIDE_THE_ZONES,
    RECALCULATION,
    TRIAL,
    building_from_dict,
    require_this_solver,
    soil_in,
)
from screening.analysis.weighing_in import calculate_due, weigh_in, weigh_in_due
from screening.jobs.kinds import Kind, Progress, register
from screening.jobs.models import Job


def _recalculate(job: Job, _progress: Progress) -> dict[str, Any]:
    given = job.inputs
    require_this_solver(given)
    if given["spectrum"] is None:
        raise ValueError(OUTSIDE_THE_ZONES)
    building, spectrum = (
        building_from_dict(given["building"]),
        spectrum_from_dict(given["spectrum"]),
    )
    calculate = partial(
        recalculate,
        spectrum=spectrum,
        seed=given["seed"],
        soil=soil_in(given),
        calibration=Calibration(**given["calibration"]),
    )
    result = calculate(building, samples=given["samples"], text=pack)
    if job.kind == RECALCULATION and job.parent_id is None:
        supposed = suppositions(building, result, partial(calculate, in_full=False))
        return {**result, "suppositions": supposed}
    return dict(result)


def _at(route: str) -> Callable[[Job], str]:
    return lambda job: reverse(route, args=[job.pk])


for _name, _title, _then in (
    (RECALCULATION, Message("Recalculation"), weigh_in),
    (TRIAL, Message("Trial recalculation"), None),
):
    register(
        Kind(_name, _title, _recalculate, reusable=True, result_url=_at("analysis"), on_end=_then)
    )
register(
    Kind(
        DUE,
        Message("Recalculation of many buildings"),
        calculate_due,
        divide=each_building_alone,
        in_background=True,
        on_end=weigh_in_due,
    )
)
register(
    Kind(RESCORING, Message("Finishing a change of rules"), finish_rescoring, in_background=True)
)
# A curve's job is stored when it is already done.
register(
    Kind(CURVE, Message("Uploaded curve"), lambda job, _: job.result, result_url=_at("analysis"))
)
register(
    Kind(
        BATCH,
        Message("Recalculation of many buildings"),
        sum_up_batch,
        split_batch,
        in_background=True,
        result_url=_at("batch"),
    )
)
register(
    Kind(
        study.STUDY,
        Message("Typology study"),
        study.sum_up_study,
        study.split_study,
        in_background=True,
        result_url=_at("study"),
    )
)
register(Kind(study.STUDY_CASE, Message("Typology study"), study.run_study_case, reusable=True))
