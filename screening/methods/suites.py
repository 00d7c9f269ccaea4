"""A performance point for each scaled record, as a job."""

from typing import Any

import numpy as np
from django.utils.translation import gettext_lazy as _

from fragility.demand.scaling import MATCHED_PERIODS_S, scale_to_target
from fragility.demand.spectra import spectrum_from_dict
from fragility.messages import Message, pack
from fragility.performance.capacity import CapacitySpectrum
from fragility.performance.points import Method
from fragility.performance.record_suite import LimitFragility, LimitState, Study, assess_suite
from fragility.quantities import BadInput, check_rising
from screening.accounts.models import User
from screening.core.translation import say, say_later
from screening.jobs.kinds import Progress
from screening.jobs.models import Job
from screening.methods.earthquakes import spectrum_of
from screening.methods.inputs import Group, Values, all_or_none, choice, number
from screening.methods.models import GroundMotion
from screening.methods.records import chosen_records
from screening.methods.studies import queue_study, subject_in_words
from screening.methods.subjects import subject_of
from screening.surveys.models import Survey

SUITE = "record_suite"
_METHODS = [(each.value, each.value.upper().replace("ATC40-", "ATC-40 ")) for each in Method]
_SIGNIFICANT_SHARE = 0.75  # of the ultimate displacement (EN 1998-3, A.3.2.3)
_LIMITS_ASSUMED = Message("Assumed limits: yield, three quarters of ultimate, and ultimate.")
_MEDIANS_ASSUMED = Message("Each median is assumed to be the strength reached by its limit.")


class MatchingForm(Group):
    title = _("Periods to match")
    folded = True
    shortest_s = number(_("From (s)"), 0.01, 10, MATCHED_PERIODS_S[0])
    longest_s = number(_("To (s)"), 0.01, 10, MATCHED_PERIODS_S[1])


def _by_state(what: str, least: float, most: float) -> list[Any]:
    titles = (Message("%(item)s: %(value)s", item=each.label, value=what) for each in LimitState)
    return [number(say_later(title), least, most) for title in titles]


class LimitStatesForm(Group):
    title = _("Limit states")
    hint = _("Left empty, they are read from the curve.")
    folded = True
    dl_sd_m, sd_sd_m, nc_sd_m = _by_state("Sd (m)", 1e-5, 10)
    dl_median_g, sd_median_g, nc_median_g = _by_state(Message("Median (g)"), 0.001, 50)
    method = choice(_("Method"), _METHODS, Method.ATC40_C.value)


def _matched_periods_s(values: Values) -> tuple[float, float]:
    between_s = values["shortest_s"], values["longest_s"]
    check_rising("periods", between_s)
    return between_s


def scale_record(motion: GroundMotion, values: Values) -> dict[str, Any]:
    target, notes = spectrum_of(values)
    scaled = scale_to_target(motion.as_record(), target, _matched_periods_s(values)).as_dict()
    target_g = target.sa_g(scaled["periods_s"]).tolist()
    return scaled | {"target_g": target_g, "notes": [say(note) for note in notes]}


def start_suite(values: Values, survey: Survey | None, *, by: User) -> Job:
    subject, (target, notes) = subject_of(values, survey), spectrum_of(values, survey)
    limits_m, medians_g = (
        all_or_none(
            values,
            [f"{state.lower()}_{what}" for state in LimitState],
            Message("Give all three limit states, or none."),
        )
        for what in ("sd_m", "median_g")
    )
    if limits_m and limits_m[-1] > subject.capacity.ultimate_sd_m:
        end = f"{subject.capacity.ultimate_sd_m:.4g}"
        raise BadInput(Message("A limit lies past the end of the curve, at %(end)s m.", end=end))
    notes += [_LIMITS_ASSUMED] * (not limits_m) + [_MEDIANS_ASSUMED] * (not medians_g)
    inputs = {
        "sd_m": subject.capacity.sd_m.tolist(),
        "sa_g": subject.capacity.sa_g.tolist(),
        "target": target.as_dict(),
        "limits_sd_m": limits_m or _usual_limits_m(subject.capacity),
        "medians_g": medians_g,
        "method": values["method"],
        "matched_periods_s": _matched_periods_s(values),
    }
    _study(inputs)  # a fault is shown on the form, and not by a failed job
    return queue_study(SUITE, inputs, values["records"], subject, notes, survey, by=by)


def run_suite(job: Job, _progress: Progress) -> dict[str, Any]:
    records = [each.as_record() for each in chosen_records(job.inputs["records"], job.asked_by)]
    return assess_suite(_study(job.inputs), records).as_dict(pack)


def suite_result(job: Job) -> dict[str, Any]:
    """Of a job that is done, in the current language."""
    fragility = job.result["fragility"]
    # PostgreSQL does not keep the order of keys.
    states = {
        state: fragility["states"][state] | {"label": say(state.label)} for state in LimitState
    }
    return {
        **job.result,
        "fragility": fragility | {"states": states},
        "subject": subject_in_words(job),
    }


def _usual_limits_m(capacity: CapacitySpectrum) -> tuple[float, ...]:
    significant_m = _SIGNIFICANT_SHARE * capacity.ultimate_sd_m
    # A brittle building yields later than that, and the states must stay in order.
    yield_m = min(capacity.bilinear().yield_sd_m, 0.999 * significant_m)
    return yield_m, significant_m, capacity.ultimate_sd_m


def _study(inputs: Values) -> Study:
    return Study(
        CapacitySpectrum(np.array(inputs["sd_m"]), np.array(inputs["sa_g"])),
        spectrum_from_dict(inputs["target"]),
        tuple(inputs["limits_sd_m"]),
        LimitFragility(tuple(inputs["medians_g"])) if inputs["medians_g"] else None,
        Method(inputs["method"]),
        tuple(inputs["matched_periods_s"]),
    )
