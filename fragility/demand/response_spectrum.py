"""Elastic response spectra, exact for motion linear between samples (Nigam and Jennings)."""

import math
from collections.abc import Sequence

import numpy as np
from scipy.linalg import expm
from scipy.signal import lfilter

from fragility.demand.records import Record
from fragility.demand.spectra import MOST_PERIOD_S
from fragility.quantities import Floats, check_rising, within

DAMPING_RATIO = 0.05
MOST_PERIODS = 1000
SHORTEST_PERIOD_S = 0.001
USUAL_PERIODS_S = tuple(float(f"{period:.3g}") for period in np.geomspace(0.01, 10, 121))
# The peak is looked for this often in a cycle, as in PEER's spectra.
_SAMPLES_PER_CYCLE = 10
# An oscillator far quicker than the record's step only follows the ground.
_MOST_PARTS = 20


def response_spectrum(
    record: Record, periods_s: Sequence[float], damping_ratio: float = DAMPING_RATIO
) -> Floats:
    """Pseudo-spectral accelerations in g. A period of zero gives the PGA."""
    within("number of periods", len(periods_s), 1, MOST_PERIODS)
    within("damping", damping_ratio, 0, 0.5)
    for period_s in periods_s:
        if period_s != 0:
            within("period (s)", period_s, SHORTEST_PERIOD_S, MOST_PERIOD_S)
    check_rising("periods", periods_s)

    psa_g = np.full(len(periods_s), record.pga_g)
    parts, ground_g = 0, np.empty(0)
    for place, period_s in enumerate(periods_s):
        if period_s == 0:
            continue
        needed = min(_MOST_PARTS, math.ceil(_SAMPLES_PER_CYCLE * record.step_s / period_s - 1e-9))
        if needed != parts:
            parts, ground_g = needed, record.subdivided_g(needed)
        psa_g[place] = _peak_g(ground_g, record.step_s / parts / period_s, damping_ratio)
    return psa_g


def _peak_g(ground_g: Floats, cycles_per_step: float, damping_ratio: float) -> float:
    numerator, denominator = _filter(2 * math.pi * cycles_per_step, damping_ratio)
    forced, state = lfilter(numerator, denominator, ground_g, zi=np.zeros(2))
    # A long-period oscillator can peak after the shaking stops.
    free, _ = lfilter(numerator, denominator, np.zeros(math.ceil(0.6 / cycles_per_step)), zi=state)
    return float(max(np.abs(forced).max(), np.abs(free).max()))


def _filter(angle: float, damping_ratio: float) -> tuple[Floats, Floats]:
    """One step as a recursive filter. The closed form would lose digits at long periods."""
    system = np.array(
        [
            [0, angle, 0, 0],
            [-angle, -2 * damping_ratio * angle, angle, 0],
            [0, 0, 0, 1],
            [0, 0, 0, 0],
        ]
    )
    (a11, a12, held1, new1), (a21, a22, held2, new2) = expm(system)[:2]
    old1, old2 = held1 - new1, held2 - new2
    numerator = np.array([new1, old1 - a22 * new1 + a12 * new2, a12 * old2 - a22 * old1])
    return numerator, np.array([1, -(a11 + a22), a11 * a22 - a12 * a21])
