"""Incremental dynamic analysis: one curve of demand against Sa(T1) for each record."""

import math
from dataclasses import dataclass
from typing import Any, Self

import numpy as np

from fragility.demand.records import Record
from fragility.demand.response_spectrum import response_spectrum
from fragility.demand.scaling import check_shakes
from fragility.messages import Message
from fragility.performance.oscillator import Oscillator, peak_displacements_m
from fragility.performance.storey_model import StoreyModel
from fragility.quantities import BadInput, Floats, check_rising, within

MOST_INTENSITIES = 1000
MOST_SA_G = 50.0
_COLLAPSE_DIVISIONS = 20


@dataclass(frozen=True)
class Intensities:
    step_g: float = 0.05  # as in the Almaty study
    highest_g: float = 5.0

    def __post_init__(self) -> None:
        within("highest_g", self.highest_g, 0.01, MOST_SA_G)
        within("step_g", self.step_g, self.highest_g / MOST_INTENSITIES, self.highest_g)


USUAL_INTENSITIES = Intensities()


@dataclass(frozen=True)
class IdaCurve:
    """The runs that the building survived, in order. The origin is implied."""

    name: str
    sa_g: tuple[float, ...]
    demands: tuple[float, ...]
    """Peak storey drift ratios, or plastic rotations in radians."""
    collapse_sa_g: float | None = None
    """The lowest intensity that brought collapse, if any did."""

    def __post_init__(self) -> None:
        intensities = [*self.sa_g, *([] if self.collapse_sa_g is None else [self.collapse_sa_g])]
        if not intensities or len(self.sa_g) != len(self.demands):
            raise BadInput(Message("A curve needs one demand for each intensity."))
        for sa_g in intensities:
            within("Sa (g)", sa_g, 1e-7, MOST_SA_G)
        for demand in self.demands:
            within("demand", demand, 0, 1000)
        check_rising("Sa (g)", intensities)

    def as_dict(self) -> dict[str, Any]:
        """Plain JSON, which `from_dict` reads back."""
        return {**vars(self), "sa_g": list(self.sa_g), "demands": list(self.demands)}

    @classmethod
    def from_dict(cls, plain: dict[str, Any]) -> Self:
        sa_g, demands = tuple(plain["sa_g"]), tuple(plain["demands"])
        return cls(plain["name"], sa_g, demands, plain["collapse_sa_g"])


def trace_curve(
    oscillator: Oscillator | StoreyModel,
    record: Record,
    intensities: Intensities = USUAL_INTENSITIES,
) -> IdaCurve:
    """Shakes a building with one record, scaled up step by step until the building collapses.

    The method is that of the Almaty study, section 4.7. The curve ends at the first collapse,
    although a stronger run sometimes survives.

    Args:
        oscillator: The building, as one oscillator or as a storey model.
        record: The ground motion, in g.
        intensities: The step and the highest spectral acceleration to try, in g.

    Returns:
        The peak drift ratio at each spectral acceleration that was survived, taken at the
        building's first period, and the acceleration at which it collapsed, if it did.

    Raises:
        BadInput: If the record holds no shaking, or is too long for so short a period.
    """
    check_shakes(record)
    unscaled_g = response_spectrum(record, [oscillator.period_s])[0]
    count = math.floor(intensities.highest_g / intensities.step_g + 1e-9)
    sa_g = np.round(intensities.step_g * np.arange(1, count + 1), 12)
    drifts = _peak_drifts(oscillator, record, sa_g / unscaled_g)
    collapse_sa_g = None
    if np.isinf(drifts).any():
        # A step is coarse beside the capacity of a weak building, so search the last one.
        first = int(np.isinf(drifts).argmax())
        shares = np.arange(1 - _COLLAPSE_DIVISIONS, 0) / _COLLAPSE_DIVISIONS
        finer_g = np.round(sa_g[first] + intensities.step_g * shares, 12)
        finer = _peak_drifts(oscillator, record, finer_g / unscaled_g)
        sa_g, drifts = np.insert(sa_g, first, finer_g), np.insert(drifts, first, finer)
        first = int(np.isinf(drifts).argmax())
        sa_g, drifts, collapse_sa_g = sa_g[:first], drifts[:first], float(sa_g[first])
    return IdaCurve(record.name, tuple(sa_g.tolist()), tuple(drifts.tolist()), collapse_sa_g)


def _peak_drifts(model: Oscillator | StoreyModel, record: Record, factors: Floats) -> Floats:
    if isinstance(model, StoreyModel):
        return model.peak_drifts(record, factors)
    return peak_displacements_m(model, record, factors) * model.drift_per_m
