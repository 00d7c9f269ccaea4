"""The Makerere method: a performance point for each scaled record, and limit-state fragility."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from fragility.demand.records import Record
from fragility.demand.scaling import MATCHED_PERIODS_S, ScaledRecord, scale_to_target
from fragility.demand.spectra import Spectrum
from fragility.messages import Labelled, Message
from fragility.performance.capacity import CapacitySpectrum
from fragility.performance.damage import exceedance
from fragility.performance.points import Method, PerformancePoint, Status, performance_point
from fragility.quantities import BadInput, Floats, check_rising, within

MAKERERE_BETAS = (0.4, 0.5, 0.6)
MOST_RECORDS = 100


class LimitState(Labelled):
    DAMAGE_LIMITATION = "DL", Message("Damage limitation")
    SIGNIFICANT_DAMAGE = "SD", Message("Significant damage")
    NEAR_COLLAPSE = "NC", Message("Near collapse")


@dataclass(frozen=True)
class LimitFragility:
    """Lognormal curves for Damage Limitation, Significant Damage and Near Collapse.

    Args:
        medians_g: The three medians, mildest first, as spectral accelerations in g at the
            building's period.
        betas: Their dispersions. The defaults are the Makerere study's.

    Raises:
        BadInput: If either does not hold three values in range, or the medians are out of order.
    """

    medians_g: tuple[float, ...]
    betas: tuple[float, ...] = MAKERERE_BETAS

    def __post_init__(self) -> None:
        _check_three("medians_g", self.medians_g, 1e-6, 50)
        _check_three("betas", self.betas, 0.01, 3)
        if list(self.medians_g) != sorted(self.medians_g):
            raise BadInput(Message("The medians must run from the mildest state to the worst."))

    def exceedance(self, sa_g: ArrayLike) -> Floats:
        """The chance of reaching each of the three states, at spectral accelerations in g.

        This is the Makerere study's equation 7. Its equation 8 leaves out the division by beta, and
        is not used.
        """
        return exceedance(sa_g, self.medians_g, self.betas)

    def as_dict(self, text: Callable[[str], Any] = str) -> dict[str, Any]:
        sa_g = np.linspace(0, 4 * self.medians_g[-1], 101)
        rows = zip(LimitState, self.medians_g, self.betas, self.exceedance(sa_g).T, strict=True)
        return {
            "curve_sa_g": sa_g.tolist(),
            "states": {
                state: {
                    "label": text(state.label),
                    "median_g": median_g,
                    "beta": beta,
                    "curve": curve.tolist(),
                }
                for state, median_g, beta, curve in rows
            },
        }


@dataclass(frozen=True, eq=False)
class Study:
    capacity: CapacitySpectrum
    target: Spectrum
    limits_sd_m: tuple[float, ...]
    """The spectral displacement at each limit state."""
    fragility: LimitFragility | None = None
    """By default the medians are the strength reached by each limit, as in the study."""
    method: Method = Method.ATC40_C
    matched_periods_s: tuple[float, float] = MATCHED_PERIODS_S

    def __post_init__(self) -> None:
        _check_three("limits_sd_m", self.limits_sd_m, 1e-6, 10)
        check_rising("limits_sd_m", self.limits_sd_m)


@dataclass(frozen=True, eq=False)
class RecordResult:
    scaled: ScaledRecord
    point: PerformancePoint
    sa_at_period_g: float
    reached: tuple[bool, ...]
    """By limit state. A record that exceeds the capacity reaches them all."""


@dataclass(frozen=True, eq=False)
class SuiteResult:
    study: Study
    period_s: float
    fragility: LimitFragility
    records: tuple[RecordResult, ...]

    def as_dict(self, text: Callable[[str], Any] = str) -> dict[str, Any]:
        spectra = [each.scaled.spectrum for each in self.records]
        periods_s = spectra[0].periods_s
        mean_g = np.exp(np.log([each.accelerations_g for each in spectra]).mean(axis=0))
        shares = np.mean([each.reached for each in self.records], axis=0)
        return {
            "period_s": self.period_s,
            "method": self.study.method,
            "limits_sd_m": _by_state(self.study.limits_sd_m),
            "share_reaching": _by_state(shares.tolist()),
            "fragility": self.fragility.as_dict(text),
            "capacity_sd_m": self.study.capacity.sd_m.tolist(),
            "capacity_sa_g": self.study.capacity.sa_g.tolist(),
            "periods_s": list(periods_s),
            "target_g": self.study.target.sa_g(periods_s).tolist(),
            "mean_psa_g": mean_g.tolist(),
            "records": [
                {
                    **each.scaled.as_dict(),
                    "point": each.point._asdict(),
                    "sa_at_period_g": each.sa_at_period_g,
                    "reached": _by_state(each.reached),
                    "exceedance": _by_state(
                        self.fragility.exceedance(each.sa_at_period_g).tolist()
                    ),
                }
                for each in self.records
            ],
        }


def assess_suite(study: Study, records: Sequence[Record]) -> SuiteResult:
    """Scales each record to a target spectrum, and finds the building's performance point under it.

    Args:
        study: The building's capacity spectrum, its limit displacements in m, and the target.
        records: The ground motions, in g.

    Returns:
        Each record's scaling, its point and the limits that it reaches, and the fragility curves. A
        record that exceeds the capacity reaches every limit.

    Raises:
        BadInput: If there are no records or too many, or a record cannot be scaled.
    """
    within("records", len(records), 1, MOST_RECORDS)
    capacity, period_s = study.capacity, study.capacity.bilinear().period_s
    fragility = study.fragility or LimitFragility(
        tuple(float(capacity.up_to(limit_m).sa_g.max()) for limit_m in study.limits_sd_m)
    )
    results = []
    for record in records:
        scaled = scale_to_target(record, study.target, study.matched_periods_s)
        point = performance_point(capacity, scaled.spectrum, study.method)
        failed = point.status is not Status.CONVERGED
        reached = tuple(failed or point.sd_m >= limit_m for limit_m in study.limits_sd_m)
        results.append(RecordResult(scaled, point, float(scaled.spectrum.sa_g(period_s)), reached))
    return SuiteResult(study, period_s, fragility, tuple(results))


def _by_state(values: Sequence[Any]) -> dict[str, Any]:
    return dict(zip(LimitState, values, strict=True))


def _check_three(name: str, values: tuple[float, ...], least: float, most: float) -> None:
    if len(values) != len(LimitState):
        raise BadInput(Message("%(name)s needs %(count)s values.", name=name, count=3))
    for value in values:
        within(name, value, least, most)
