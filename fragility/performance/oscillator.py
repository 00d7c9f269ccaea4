"""Time histories of a bilinear oscillator with kinematic hardening, at many intensities at once."""

import math
from dataclasses import dataclass

import numpy as np

from fragility.demand.records import Record
from fragility.messages import Message
from fragility.quantities import GRAVITY_M_S2, BadInput, Floats, within

PERIOD_RANGE_S = (0.02, 10.0)
# Newmark's average acceleration then lengthens the period by 0.03%.
STEPS_PER_CYCLE = 100
MOST_STEPS = 2_000_000
_BLOCK = 256


@dataclass(frozen=True)
class Oscillator:
    """It collapses once it passes its ultimate displacement."""

    yield_sd_m: float
    yield_sa_g: float
    ultimate_sd_m: float
    ultimate_sa_g: float
    drift_per_m: float
    """The peak storey drift ratio per metre of spectral displacement."""
    damping_ratio: float = 0.05

    def __post_init__(self) -> None:
        within("yield_sd_m", self.yield_sd_m, 1e-6, 10)
        within("yield_sa_g", self.yield_sa_g, 1e-3, 50)
        within("period_s", round(self.period_s, 9), *PERIOD_RANGE_S)
        within("ultimate_sd_m", self.ultimate_sd_m, self.yield_sd_m, 100)
        within("ultimate_sa_g", self.ultimate_sa_g, 0, 1000)
        within("drift_per_m", self.drift_per_m, 1e-3, 10)
        within("damping_ratio", self.damping_ratio, 0, 0.5)
        if not -1 <= self.hardening_ratio <= 1:
            raise BadInput(Message("The curve cannot be steeper after yield than before it."))

    @property
    def period_s(self) -> float:
        return 2 * math.pi * math.sqrt(self.yield_sd_m / (self.yield_sa_g * GRAVITY_M_S2))

    @property
    def hardening_ratio(self) -> float:
        """Stiffness after yield over stiffness before; negative where the building softens."""
        ductility = self.ultimate_sd_m / self.yield_sd_m
        return (self.ultimate_sa_g / self.yield_sa_g - 1) / max(ductility - 1, 1e-12)


def peak_displacements_m(oscillator: Oscillator, record: Record, factors: Floats) -> Floats:
    """One peak for each scale factor on the record; infinite where the oscillator collapses.

    The spring is a linear one beside an elastic, perfectly plastic one, so each step of Newmark's
    average-acceleration method is solved exactly, with no iteration that could fail.
    """
    step_s, loads = _loads(oscillator, record)
    omega = 2 * math.pi / oscillator.period_s
    lasting = oscillator.hardening_ratio * omega**2
    yielding = omega**2 - lasting
    strength = yielding * oscillator.yield_sd_m
    dynamic = 4 / step_s**2 + 4 * oscillator.damping_ratio * omega / step_s + lasting
    trial_share, momentum_gain = yielding / (dynamic + yielding), 8 / step_s**2

    # `momentum` is 4 v / dt, and `force` is that of the yielding spring, both per unit mass.
    position, momentum, force, peaks = np.zeros((4, len(factors)))
    live = np.array(factors, dtype=float)
    for start in range(0, len(loads), _BLOCK):
        history = np.outer(loads[start : start + _BLOCK], live)
        for row in history:
            unbalanced = row + momentum - force - 2 * lasting * position
            force += trial_share * (unbalanced - force)
            np.minimum(np.maximum(force, -strength, out=force), strength, out=force)
            move = (unbalanced - force) / dynamic
            momentum = momentum_gain * move - momentum
            position += move
            row[:] = position
        peaks = np.maximum(peaks, np.abs(history).max(axis=0))
        fallen = ~(peaks <= oscillator.ultimate_sd_m)
        if fallen.all():
            break
        # A softening oscillator would run away and overflow.
        position[fallen] = momentum[fallen] = force[fallen] = live[fallen] = 0
    return np.where(peaks <= oscillator.ultimate_sd_m, peaks, np.inf)


def _loads(oscillator: Oscillator, record: Record) -> tuple[float, Floats]:
    """The time step, and for each step the sum of the loads at its two ends."""
    parts = math.ceil(STEPS_PER_CYCLE * record.step_s / oscillator.period_s)
    step_s = record.step_s / parts
    after = math.ceil(2 * oscillator.period_s / step_s)  # the peak may come once shaking stops
    if parts * len(record.accelerations_g) + after > MOST_STEPS:
        raise BadInput(Message("%(name)s is too long for so short a period.", name=record.name))
    ground = -GRAVITY_M_S2 * np.append(record.subdivided_g(parts), np.zeros(after))
    return step_s, ground[:-1] + ground[1:]
