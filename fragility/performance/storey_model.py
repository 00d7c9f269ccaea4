"""A building as floors on storey springs that pinch, soften and lose strength."""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from fragility.demand.records import Record
from fragility.messages import Message
from fragility.performance.oscillator import MOST_STEPS, STEPS_PER_CYCLE
from fragility.quantities import GRAVITY_M_S2, BadInput, Floats, whole, within

MOST_STOREYS = 6  # as many as a calculated frame may have
_STEPS_PER_SHORTEST_CYCLE = 20  # central differences are stable above pi


class Loops(NamedTuple):
    """The defaults are assumed. They are pinchX, pinchY and beta of OpenSees's Hysteretic."""

    pinched_sway: float = 0.8
    pinched_force: float = 0.2
    """Reloading carries this share of the force until it has covered that share of the way."""
    unloading_power: float = 0.3
    """Unloading stiffness falls as this power of the ductility reached."""


@dataclass(frozen=True)
class StoreySpring:
    """Its envelope, with P-delta, runs through three points. Past the last, the storey collapses."""

    mass_t: float
    height_m: float
    sways_m: tuple[float, float, float]
    shears_kn: tuple[float, float, float]

    def __post_init__(self) -> None:
        within("mass_t", self.mass_t, 1e-3, 1e6)
        within("height_m", self.height_m, 1, 20)
        for before_m, sway_m, shear_kn in zip(
            (0, *self.sways_m), self.sways_m, self.shears_kn, strict=False
        ):
            within("sway (m)", sway_m, before_m + 1e-9, 10)
            within("shear (kN)", shear_kn, 1e-6, 1e8)


@dataclass(frozen=True)
class StoreyModel:
    """Storeys run from the ground up. Damping follows the mass, and is set in the first mode."""

    storeys: tuple[StoreySpring, ...]
    damping_ratio: float = 0.05
    loops: Loops = Loops()  # noqa: RUF009

    def __post_init__(self) -> None:
        whole("storeys", len(self.storeys), 1, MOST_STOREYS)
        within("damping_ratio", self.damping_ratio, 0, 0.5)
        for name, share in self.loops._asdict().items():
            within(name, share, 0, 1)

    @cached_property
    def periods_s(self) -> Floats:
        """The longest first."""
        stiffness = np.array([each.shears_kn[0] / each.sways_m[0] for each in self.storeys])
        count = len(self.storeys)
        sways = (np.eye(count) - np.eye(count, k=-1)) / np.sqrt([s.mass_t for s in self.storeys])
        return np.asarray(2 * np.pi / np.sqrt(np.linalg.eigvalsh(sways.T * stiffness @ sways)))

    @property
    def period_s(self) -> float:
        return float(self.periods_s[0])

    def peak_drifts(self, record: Record, factors: Floats) -> Floats:
        """The greatest in any storey, for each factor on the record. Infinite from the first collapse."""
        from fragility.compiled.shaking import shake

        longest_s = min(
            self.period_s / STEPS_PER_CYCLE, self.periods_s[-1] / _STEPS_PER_SHORTEST_CYCLE
        )
        parts = math.ceil(record.step_s / longest_s)
        step_s = record.step_s / parts
        after = math.ceil(2 * self.period_s / step_s)  # the peak may come once shaking stops
        if parts * len(record.accelerations_g) + after > MOST_STEPS:
            raise BadInput(Message("%(name)s is too long for so short a period.", name=record.name))
        return shake(
            np.array([(each.mass_t, each.height_m) for each in self.storeys], float),
            np.array([[(0, *each.sways_m), (0, *each.shears_kn)] for each in self.storeys], float),
            np.array(self.loops, float),
            4 * math.pi * self.damping_ratio / self.period_s,
            GRAVITY_M_S2 * np.append(record.subdivided_g(parts), np.zeros(after)),
            step_s,
            np.array(factors, float),
        )
