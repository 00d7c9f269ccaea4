"""A pushover curve from another program, taken to a performance point, damage and a score."""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np
from numpy.typing import ArrayLike

from fragility.analysis import charts
from fragility.analysis.outcomes import WORST_COLLAPSE_FACTOR, Outcome, tenths_below
from fragility.analysis.recalculate import second_opinion_for
from fragility.analysis.results import (
    CurveAssessment,
    Text,
    doubts,
    map_sentences,
)
from fragility.demand.spectra import Spectrum
from fragility.messages import Message
from fragility.performance.capacity import CapacitySpectrum, Participation
from fragility.performance.damage import DAMAGED_STATES, ThresholdModel, threshold_medians_m
from fragility.performance.points import Method, performance_point
from fragility.quantities import BadInput, Floats, within
from fragility.structure.pushover import SOLVER_VERSION

ULTIMATE_STRENGTH = 0.8
"""A curve with no limit states is taken to end where it falls to this share of its peak."""
# Outside these a unit is surely wrong, and a wrong unit can make any building look safe.
_PLAUSIBLE_SA_G = (0.005, 5.0)
_PLAUSIBLE_ROOF_M_PER_FLOOR = (2e-4, 1.0)


def assess_curve(
    roof_m: ArrayLike,
    shear_kn: ArrayLike,
    masses_t: Sequence[float],
    mode_shape: Sequence[float],
    spectrum: Spectrum,
    *,
    method: Method = Method.ATC40_C,
    limit_states_roof_m: Sequence[float] | None = None,
    collapse_factor: float | None = None,
    notes: Sequence[str] = (),
    text: Text = str,
) -> CurveAssessment:
    """Finds the performance point, damage and score for a pushover curve from another program.

    The score is -log10 of the collapse factor times the chance of complete damage (FEMA P-154).

    Args:
        roof_m: The roof's displacement at each point, in m, starting from the origin.
        shear_kn: The base shear at each point, in kN.
        masses_t: Each floor's mass in tonnes, from the lowest floor up.
        mode_shape: The first mode's displacement at each of those floors, at any scale.
        spectrum: The shaking at the site, in g at 5% damping.
        method: How the performance point is found. A second method gives a second opinion.
        limit_states_roof_m: The roof's displacement at slight, moderate, extensive and complete
            damage, in m. By default they follow from the curve, after Barbat et al. (2006).
        collapse_factor: The share of completely damaged buildings that collapse, from 0.01 to 1. By
            default it is the school method's worst.
        notes: Warnings from whatever read the curve. They join the result's own.
        text: Applied to each sentence of the result.

    Returns:
        Plain JSON, with the point, the probability of each damage state, the score and chart data.

    Raises:
        BadInput: If an input is not valid, or the curve's scale shows that a unit is wrong.
    """
    second, method = second_opinion_for(method), Method(method)
    mode = Participation.of(masses_t, mode_shape)
    if abs(mode_shape[0]) > abs(mode_shape[-1]):
        raise BadInput(
            Message(
                "The mode shape starts at the roof. Give it, and the masses, from the lowest floor up."
            )
        )
    whole_curve = CapacitySpectrum.from_pushover(roof_m, shear_kn, mode)
    _check_scale(whole_curve, mode, len(masses_t))
    assumed: dict[str, str] = {}
    if limit_states_roof_m is None:
        capacity = whole_curve.up_to(_ultimate_sd_m(whole_curve))
        yield_m, _, ultimate_m = capacity.bilinear()
        medians_m = np.array(threshold_medians_m(ThresholdModel.BARBAT, yield_m, ultimate_m))
        assumed["limit_states"] = Message(
            "Damage states follow from the yield point and the ultimate point, "
            "which is the curve's end or its loss of a fifth of its strength"
        )
    else:
        medians_m = _given_medians_m(limit_states_roof_m, whole_curve, mode)
        capacity = whole_curve.up_to(float(medians_m[-1]))
    if collapse_factor is None:
        collapse_factor = WORST_COLLAPSE_FACTOR
        assumed["collapse_factor"] = Message("Collapse factor: %(value)s", value=collapse_factor)
    factor = within("collapse factor", collapse_factor, 0.01, 1)

    found, other = (
        Outcome.at(performance_point(capacity, spectrum, by), medians_m) for by in (method, second)
    )
    kept = charts.thinned(whole_curve.sd_m, whole_curve.sa_g)
    result: CurveAssessment = {
        **charts.point_as_dict(found, method),
        "summary": found.status.label,
        "score": tenths_below(found.score(factor)) / 10,
        "collapse_factor": factor,
        "damage_probabilities": charts.mean_probabilities([found]),
        "second_opinion": {
            **charts.point_as_dict(other, second),
            "score": tenths_below(other.score(factor)) / 10,
        },
        "oscillator": charts.oscillator_as_dict(capacity.bilinear(), mode),
        "damage_states": charts.state_marks(capacity, mode, medians_m),
        "fragility": charts.fragility_band([medians_m]),
        "pushover": {
            "roof_m": charts.plain(np.asarray(roof_m)[kept]),
            "shear_kn": charts.plain(np.asarray(shear_kn)[kept]),
        },
        "capacity": charts.capacity_chart(capacity),
        "demand": charts.demand_chart(spectrum, found, method),
        "spectrum": spectrum.as_dict(),
        "solver_version": SOLVER_VERSION,
        "assumptions": [{"key": key, "text": sentence} for key, sentence in assumed.items()],
        "checks": [],
        "warnings": [*notes, *doubts([mode.mass_ratio], found.status, other.status)],
    }
    return map_sentences(result, text)


def _check_scale(curve: CapacitySpectrum, mode: Participation, floors: int) -> None:
    # Against the whole weight, so that a poor mode gets its warning and not this refusal.
    strength = float(curve.sa_g.max()) * mode.mass_ratio
    if not _PLAUSIBLE_SA_G[0] <= strength <= _PLAUSIBLE_SA_G[1]:
        raise BadInput(
            Message(
                "The peak force is %(share)s times the weight. Check its unit and the masses.",
                share=f"{strength:.3g}",
            )
        )
    reach_m = curve.ultimate_sd_m * mode.factor
    if not _PLAUSIBLE_ROOF_M_PER_FLOOR[0] <= reach_m / floors <= _PLAUSIBLE_ROOF_M_PER_FLOOR[1]:
        raise BadInput(
            Message("The roof moves %(reach)s m. Check the unit.", reach=f"{reach_m:.3g}")
        )


def _ultimate_sd_m(curve: CapacitySpectrum) -> float:
    """After the highest peak: walls may fail earlier and leave a frame that gains strength."""
    peak = int(curve.sa_g.argmax())
    spare_g = curve.sa_g[peak:] - ULTIMATE_STRENGTH * curve.sa_g[peak]
    if (spare_g >= 0).all():
        return curve.ultimate_sd_m
    past = int(np.argmax(spare_g < 0))
    return float(np.interp(0, spare_g[[past, past - 1]], curve.sd_m[peak:][[past, past - 1]]))


def _given_medians_m(
    roof_m: Sequence[float], curve: CapacitySpectrum, mode: Participation
) -> Floats:
    reach_m = curve.ultimate_sd_m * mode.factor * (1 + 1e-9)
    limits_m = [within("limit state (m)", limit_m, 1e-5, reach_m) for limit_m in roof_m]
    if len(limits_m) != len(DAMAGED_STATES) or any(b < a for a, b in pairwise(limits_m)):
        raise BadInput(Message("Give four limit states in rising order, slight to complete."))
    return np.array([limit_m / mode.factor for limit_m in limits_m])
