"""An engineer's own pushover curve for a building. It is never the building's own result."""

from collections.abc import Sequence
from typing import Any

from fragility.analysis.outcomes import collapse_factor
from fragility.analysis.results import CurveAssessment
from fragility.analysis.uploaded import assess_curve
from fragility.demand.spectra import Spectrum
from fragility.messages import Message, pack
from fragility.quantities import BadInput
from fragility.structure.pushover import SOLVER_VERSION
from screening.accounts.access import require
from screening.accounts.log import log
from screening.accounts.models import User
from screening.analysis.orders import CURVE, about_survey, spectrum_of
from screening.jobs.kinds import Order
from screening.jobs.models import Job
from screening.jobs.queueing import keep_finished
from screening.sheets.engineering.curves import Curve, read_curve
from screening.surveys.models import Survey
from screening.surveys.records import built_record_of
from screening.surveys.scorer import Scorer
from screening.values.errors import Explained
from screening.values.text import tidy

MOST_CURVE_BYTES = 2**20
TOO_LARGE = Message("The file is larger than %(most)s MB.", most=MOST_CURVE_BYTES >> 20)


def upload_curve(
    survey: Survey,
    content: bytes,
    name: str,
    *,
    by: User,
    masses_t: Sequence[float],
    mode_shape: Sequence[float],
    limit_states_m: Sequence[float] | None = None,
    spectrum: Spectrum | None = None,
    displacement_unit: str | None = None,
    force_unit: str | None = None,
    columns: Sequence[float] | None = None,
) -> Job:
    """Light work, done at once so that a fault comes back beside what was typed.

    Raises UnitsNeeded or ColumnsNeeded where only the person can say.
    """
    require(by.can_analyse)
    record, scorer = built_record_of(survey.revision), Scorer()
    demand = spectrum or spectrum_of(survey, scorer)

    def assess(curve: Curve) -> CurveAssessment:
        return assess_curve(
            curve.roof_m,
            curve.shear_kn,
            masses_t,
            mode_shape,
            demand,
            limit_states_roof_m=limit_states_m,
            collapse_factor=collapse_factor(record.layout, record.overrides),
            notes=curve.notes,
            text=pack,
        )

    try:
        worst = read_curve(
            content,
            displacement_unit=displacement_unit or None,
            force_unit=force_unit or None,
            columns=_pair(columns) if columns else None,
            score_of=lambda curve: assess(curve)["score"],
        )
        result = assess(worst)
    except BadInput as fault:
        raise Explained(fault.message) from None
    inputs: dict[str, Any] = {
        "masses_t": list(masses_t),
        "mode_shape": list(mode_shape),
        "spectrum": result["spectrum"],
        "solver_version": SOLVER_VERSION,
    }
    about = about_survey(survey, scorer.spectra, spectrum) | {"file": tidy(name)[:200]}
    job = keep_finished(Order(CURVE, inputs, survey.pk, about), dict(result), by=by)
    log(by, "analysis", Message("Uploaded a pushover curve"), survey.building)
    return job


def _pair(columns: Sequence[float]) -> tuple[int, int]:
    if len(columns) != 2 or not all(each in range(1, 1000) for each in columns):
        raise Explained(Message("Give two column numbers, such as 2,3."))
    return int(columns[0]), int(columns[1])
