"""The parts of a result that pages draw, as plain data."""

from collections import Counter
from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from fragility.analysis.outcomes import Outcome, PushedSample, percentiles
from fragility.analysis.results import (
    DemandChart,
    FragilityBand,
    Point,
    SpectrumChart,
    StateMark,
)
from fragility.demand.spectra import Spectrum
from fragility.performance.capacity import Bilinear, CapacitySpectrum, Participation
from fragility.performance.damage import DAMAGED_STATES, HAZUS_BETAS, DamageState
from fragility.performance.points import Method, Status, reduced_demand_g
from fragility.quantities import Floats, Integers
from fragility.structure.damage_states import Capacity

MOST_POINTS = 50
BAND = ("p5", "median", "p95")


def plain(values: ArrayLike) -> Any:
    """A number or nested lists, to five significant figures."""
    array = np.asarray(values, dtype=float)
    if array.ndim == 1:
        return [float(f"{each:.5g}") for each in array.tolist()]
    return [plain(each) for each in array] if array.ndim else float(f"{array:.5g}")


def thinned(x: Floats, y: Floats, most: int = MOST_POINTS) -> Integers:
    """Indices that keep a curve's shape: its ends, its peak, then the worst-drawn point in turn."""
    if len(y) <= most:
        return np.arange(len(y))
    kept, order = np.unique([0, int(y.argmax()), len(y) - 1]), np.maximum.accumulate(x)
    while len(kept) < most:
        error = np.abs(y - np.interp(order, order[kept], y[kept]))
        error[kept] = -1
        kept = np.union1d(kept, [error.argmax()])
    return kept


def mean_probabilities(outcomes: Sequence[Outcome]) -> dict[str, float]:
    mean = np.mean([outcome.probabilities for outcome in outcomes], axis=0)
    return {str(state): float(share) for state, share in zip(DamageState, mean, strict=True)}


def status_counts(outcomes: Sequence[Outcome]) -> dict[str, int]:
    return dict(Counter(str(outcome.status) for outcome in outcomes))


def sample_medians_sd_m(samples: Sequence[PushedSample]) -> Floats:
    """A failed sample stays in, with no capacity at all."""
    none = np.zeros(len(DAMAGED_STATES))
    return np.array([c.medians_sd_m if isinstance(c, Capacity) else none for _, c in samples])


def fragility_band(medians_sd_m: ArrayLike) -> list[FragilityBand]:
    """Each state's median Sd over the samples. One that falls on a failed sample is None."""
    bands = percentiles(medians_sd_m).T
    return [
        {
            "state": str(state),
            "beta": beta,
            "sd_m": {name: plain(sd_m) or None for name, sd_m in zip(BAND, band, strict=True)},
        }
        for state, beta, band in zip(DAMAGED_STATES, HAZUS_BETAS, bands, strict=True)
    ]


def point_as_dict(outcome: Outcome, method: Method) -> Point:
    """The performance point. If there is none its figures are None, and never the curve's end."""
    point = outcome.point if outcome.status is Status.CONVERGED else None
    return {
        "method": str(method),
        "status": str(outcome.status),
        "sd_m": plain(point.sd_m) if point else None,
        "sa_g": plain(point.sa_g) if point else None,
        "period_s": plain(point.period_s) if point else None,
        "damping_percent": plain(point.damping_percent) if point else None,
    }


def capacity_chart(capacity: CapacitySpectrum) -> SpectrumChart:
    kept = thinned(capacity.sd_m, capacity.sa_g)
    return {"sd_m": plain(capacity.sd_m[kept]), "sa_g": plain(capacity.sa_g[kept])}


def demand_chart(spectrum: Spectrum, outcome: Outcome, method: Method) -> DemandChart:
    """The elastic spectrum, and for ATC-40 the one reduced to the damping at the point."""
    point = outcome.point
    marked_s = [spectrum.plateau_end_s, point.period_s if point else 0]
    periods_s = np.union1d(np.geomspace(0.05, 4, MOST_POINTS), [0, *marked_s])
    elastic_g, elastic_m = spectrum.sa_g(periods_s), spectrum.sd_m(periods_s)
    reduced: SpectrumChart | None = None
    if point and method is not Method.N2:
        reduced_g = reduced_demand_g(spectrum, periods_s, point.damping_percent, method)
        reduced = {"sd_m": plain(elastic_m * reduced_g / elastic_g), "sa_g": plain(reduced_g)}
    return {"elastic": {"sd_m": plain(elastic_m), "sa_g": plain(elastic_g)}, "reduced": reduced}


def oscillator_as_dict(oscillator: Bilinear, mode: Participation) -> dict[str, float]:
    figures = {
        **oscillator._asdict(),
        "period_s": oscillator.period_s,
        "participation_factor": mode.factor,
        "mass_ratio": mode.mass_ratio,
        "total_mass_t": mode.total_mass_t,
    }
    return {name: plain(value) for name, value in figures.items()}


def state_marks(
    capacity: CapacitySpectrum, mode: Participation, medians_sd_m: Floats
) -> list[StateMark]:
    return [
        {
            "state": str(state),
            "sd_m": plain(sd_m),
            "sa_g": plain(capacity.sa_at(sd_m)),
            "roof_m": plain(sd_m * mode.factor),
            "shear_kn": plain(capacity.sa_at(sd_m) * mode.effective_weight_kn),
        }
        for state, sd_m in zip(DAMAGED_STATES, medians_sd_m, strict=True)
    ]


def damage_states(capacity: Capacity) -> list[StateMark]:
    marks = state_marks(capacity.spectrum, capacity.mode, capacity.medians_sd_m)
    return [
        {**mark, "storey_drift": plain(drift)}
        for mark, drift in zip(marks, capacity.drift, strict=True)
    ]
