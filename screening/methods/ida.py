"""Incremental dynamic analysis as a job with one part for each record, and uploaded results."""

from collections.abc import Iterator, Sequence
from typing import Any

from django.utils.translation import gettext_lazy as _

from fragility.analysis.storey_springs import storey_model
from fragility.messages import Message, unpack
from fragility.performance.ida import (
    MOST_SA_G,
    USUAL_INTENSITIES,
    IdaCurve,
    Intensities,
    trace_curve,
)
from fragility.performance.ida_fit import Level, Limits, Measure, fit_fragility, published_limits
from fragility.performance.oscillator import Oscillator
from fragility.performance.storey_model import StoreyModel
from fragility.quantities import BadInput
from fragility.structure.frame import Direction
from fragility.structure.frame_json import frame_from_dict
from screening.accounts.models import User
from screening.core.translation import choices, say, say_later
from screening.jobs.kinds import Order, Progress
from screening.jobs.models import Job, State
from screening.methods.inputs import Group, Values, all_or_none, choice, number
from screening.methods.records import chosen_records
from screening.methods.studies import queue_study, subject_in_words
from screening.methods.subjects import subject_of
from screening.sheets.ida_results import read_ida_results
from screening.surveys.models import Survey

IDA, IDA_RECORD = "ida", "ida_record"
_FULL_LOOPS = Message(
    "Infill and masonry weaken with each cycle. This model does not, so it flatters them."
)
_PINCHED_LOOPS = Message(
    "Each storey is a spring that pinches and loses strength. The shape of its loops is assumed."
)


class RunsForm(Group):
    title = _("Oscillator and steps")
    folded = True
    drift_per_m = number(
        _("Storey drift ratio per metre of Sd"),
        0.001,
        10,
        help_text=_("Needed for an entered curve."),
    )
    ultimate_sa_g = number(_("Ultimate Sa, if not that at yield (g)"), 0, 50)
    damping_ratio = number(_("Damping ratio"), 0, 0.5, 0.05)
    step_g = number(_("Step of Sa (g)"), 0.005, 1, USUAL_INTENSITIES.step_g)
    highest_g = number(_("Highest Sa (g)"), 0.01, MOST_SA_G, USUAL_INTENSITIES.highest_g)
    assumed = ("damping_ratio",)


class LevelsForm(Group):
    title = _("Limit states")
    hint = _("Left empty, they are FEMA 356's drift ratios of 0.01, 0.02 and 0.04.")
    folded = True
    io, ls, cp = (number(say_later(level.label), 1e-5, 0.2) for level in Level)
    added_beta = number(_("Added beta, for doubt about the model"), 0, 2, 0)


class MeasureForm(Group):
    measure = choice(_("Column to fit, if the sheet has both"), choices(Measure))


def start_ida(values: Values, survey: Survey | None, *, by: User) -> Job:
    subject = subject_of(values, survey)
    curve, drift_per_m = subject.capacity.bilinear(), values["drift_per_m"] or subject.drift_per_m
    if drift_per_m is None:
        raise BadInput(Message("An entered curve needs its storey drift ratio per metre of Sd."))
    ultimate_g = curve.yield_sa_g if values["ultimate_sa_g"] is None else values["ultimate_sa_g"]
    inputs = {
        "oscillator": vars(Oscillator(*curve, ultimate_g, drift_per_m, values["damping_ratio"])),
        "intensities": vars(Intensities(values["step_g"], values["highest_g"])),
        "limits": _limits(values, Measure.DRIFT).values,
        "added_beta": values["added_beta"],
    }
    # A person who changes the oscillator has asked for the oscillator.
    if subject.pushed and values["drift_per_m"] is None and values["ultimate_sa_g"] is None:
        inputs["storeys"] = subject.pushed
    note = _PINCHED_LOOPS if "storeys" in inputs else _FULL_LOOPS
    return queue_study(IDA, inputs, values["records"], subject, [note], survey, by=by)


def split_ida(job: Job) -> Iterator[Order]:
    shared = {
        name: job.inputs[name]
        for name in ("oscillator", "intensities", "storeys")
        if name in job.inputs
    }
    for record in job.inputs["records"]:
        yield Order(IDA_RECORD, {**shared, "record": record})


def run_record(job: Job, _progress: Progress) -> dict[str, Any]:
    (motion,) = chosen_records([job.inputs["record"]], job.asked_by)
    model: Oscillator | StoreyModel = Oscillator(**job.inputs["oscillator"])
    if pushed := job.inputs.get("storeys"):
        frame, direction = frame_from_dict(pushed["frame"]), Direction(pushed["direction"])
        model = storey_model(frame, direction, model.damping_ratio)
    curve = trace_curve(model, motion.as_record(), Intensities(**job.inputs["intensities"]))
    return curve.as_dict() | {"period_s": model.period_s}


def gather_curves(job: Job, _progress: Progress) -> dict[str, Any]:
    """A fit that quietly left a record out could leave out the worst one."""
    parts = {part.inputs["record"]: part for part in job.parts.all()}
    for part in parts.values():
        if part.state != State.DONE:
            raise ValueError(unpack(part.error) if part.error else State.CANCELLED.label)
    return {"curves": [parts[record].result for record in job.inputs["records"]]}


def ida_result(job: Job) -> dict[str, Any]:
    """Of a job that is done, in the current language."""
    curves = [IdaCurve.from_dict(each) for each in job.result["curves"]]
    limits, oscillator = Limits(Measure.DRIFT, *job.inputs["limits"]), job.inputs["oscillator"]
    period_s = job.result["curves"][0].get("period_s") or Oscillator(**oscillator).period_s
    return {
        "subject": subject_in_words(job),
        "oscillator": oscillator | {"period_s": period_s},
        "fit": _fitted(curves, limits, job.inputs["added_beta"]),
    }


def fit_sheet(content: bytes, values: Values) -> dict[str, Any]:
    read = read_ida_results(content, Measure(values["measure"]) if values["measure"] else None)
    fit = _fitted(read.curves, _limits(values, read.measure), values["added_beta"])
    return fit | {"notes": [*map(say, read.notices), *fit["notes"]]}


def _fitted(curves: Sequence[IdaCurve], limits: Limits, added_beta: float) -> dict[str, Any]:
    return fit_fragility(curves, limits, added_beta).as_dict(say)


def _limits(values: Values, measure: Measure) -> Limits:
    if given := all_or_none(
        values, ("io", "ls", "cp"), Message("Give all three limit states, or none.")
    ):
        return Limits(measure, *given)
    if measure is Measure.ROTATION:
        raise BadInput(Message("Rotation limits depend on the member, so give all three."))
    return published_limits()["fema356_drift"]
