"""Scaling a record to a target spectrum, by least squared error in the logarithms."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np

from fragility.demand.records import Record
from fragility.demand.response_spectrum import USUAL_PERIODS_S, response_spectrum
from fragility.demand.spectra import MOST_SA_G, Spectrum, Tabulated
from fragility.messages import Message
from fragility.quantities import BadInput, check_rising, within

MATCHED_PERIODS_S = (0.05, 2.0)  # the span of the Makerere study's target
KAMPALA = Tabulated((0, 0.05, 0.1, 0.2, 0.5, 1, 2), (0.24, 0.32, 0.48, 0.40, 0.24, 0.08, 0.03))
_LEAST_G = 1e-9


@dataclass(frozen=True, eq=False)
class ScaledRecord:
    record: Record
    factor: float
    mean_squared_error: float
    """Of the natural logarithms, after scaling."""
    spectrum: Tabulated
    """Of the scaled record."""

    def as_dict(self) -> dict[str, Any]:
        return {
            "name": self.record.name,
            "factor": self.factor,
            "mean_squared_error": self.mean_squared_error,
            "pga_g": self.factor * self.record.pga_g,
            "periods_s": list(self.spectrum.periods_s),
            "psa_g": list(self.spectrum.accelerations_g),
        }


def scale_to_target(
    record: Record, target: Spectrum, between_s: tuple[float, float] = MATCHED_PERIODS_S
) -> ScaledRecord:
    """The periods are spaced evenly in their logarithm and weigh the same."""
    for period_s in between_s:
        within("period (s)", period_s, USUAL_PERIODS_S[0], USUAL_PERIODS_S[-1])
    check_rising("periods", between_s)
    check_shakes(record)
    matched_s = np.geomspace(*between_s, 50)
    errors = np.log(target.sa_g(matched_s) / response_spectrum(record, matched_s.tolist()))
    factor = math.exp(errors.mean())
    periods_s = (0.0, *USUAL_PERIODS_S)
    scaled_g = np.maximum(factor * response_spectrum(record, periods_s), _LEAST_G)
    if scaled_g.max() > MOST_SA_G:
        most = f"{MOST_SA_G:g}"
        raise BadInput(
            Message(
                "Scaled to this target, %(name)s passes %(most)s g.", name=record.name, most=most
            )
        )
    spectrum = Tabulated(periods_s, tuple(scaled_g.tolist()))
    return ScaledRecord(record, factor, float(errors.var()), spectrum)


def check_shakes(record: Record) -> None:
    if record.pga_g < _LEAST_G:
        raise BadInput(Message("%(name)s holds no shaking to scale.", name=record.name))
