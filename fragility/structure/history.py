"""What happens in an assembled frame at every step of a push, for each sample."""

from dataclasses import dataclass
from enum import StrEnum
from functools import cached_property, lru_cache, partial
from typing import NamedTuple

import numpy as np

from fragility.quantities import GRAVITY_M_S2, Floats, Integers
from fragility.structure.assembly import Assembly, EndLawKey
from fragility.structure.columns import shear_rigidity_kpa, slip_diameters
from fragility.structure.frame import Frame
from fragility.structure.materials import Samples
from fragility.structure.members import AXIAL_LEVELS, BENDS, EndLaw, beam_laws, column_law
from fragility.structure.sections import axial_limits_kn

_MOST_ITERATIONS = 150
_LAWS_KEPT = 32  # of each kind. A cache may serve one building after another


class Ending(StrEnum):
    DRIFT = "drift"
    STRENGTH_LOSS = "strength_loss"
    AXIAL_FAILURE = "axial_failure"
    NO_CONVERGENCE = "no_convergence"
    UNSTABLE = "unstable"


class Stepping(NamedTuple):
    """A step is a share of the drift so far, kept between two limits."""

    least_drift: float
    longest_drift: float
    share: float
    tolerance: float
    """The unbalance allowed, as a share of the yield moments that meet at an unknown."""
    most_steps: int


FINE = Stepping(1e-4, 5e-4, 0.3, 1e-3, 1000)
"""For a curve that someone will read point by point."""
QUICK = Stepping(4e-4, 4e-3, 0.22, 4e-3, 128)


class EndLawCache:
    """The moment-rotation laws of member ends, for one set of material samples.

    Each law is worked out once, however many pushes use it.
    """

    def __init__(self, samples: Samples) -> None:
        self.samples = samples
        self.axial_limits_kn = lru_cache(_LAWS_KEPT)(partial(axial_limits_kn, samples=samples))
        self._columns = lru_cache(_LAWS_KEPT)(partial(column_law, samples=samples))
        self._beams = lru_cache(_LAWS_KEPT)(partial(beam_laws, samples=samples))

    def __getitem__(self, law: EndLawKey) -> EndLaw:
        if law.is_column:
            return self._columns(law.profile)
        return self._beams(law.profile)[law.is_hogging]


class Modes(NamedTuple):
    """The first mode of sway in one direction, for each sample."""

    period_s: Floats
    shape: Floats
    """A row for each sample, from the lowest floor to the roof, where it is 1."""


def first_modes(frame: Frame, stiffness: Floats) -> Modes:
    """The first modes. `stiffness` is over the storeys' unknowns, which start with their drifts."""
    storeys = len(frame.storeys)
    floors_per_drift = np.tril(np.ones((storeys, storeys))) * frame.heights_m
    by_drift = np.linalg.inv(stiffness)[:, :storeys, :storeys]
    flexibility = floors_per_drift @ by_drift @ floors_per_drift.T
    root_mass = np.sqrt(frame.weights_kn / GRAVITY_M_S2)
    values, vectors = np.linalg.eigh(root_mass[:, None] * flexibility * root_mass)
    shape = vectors[..., -1] / root_mass
    return Modes(2 * np.pi * np.sqrt(values[:, -1]), shape / shape[:, -1:])


@dataclass(frozen=True, eq=False)
class History:
    """Arrays run over samples first and steps last. A shorter push repeats its last step."""

    assembly: Assembly
    law_cache: EndLawCache
    steps: Integers
    endings: list[Ending]
    modes: Modes
    shear_kn: Floats
    drifts: Floats
    """By storey, at the centre of the floor."""
    twists_rad_per_m: Floats
    piece_shear_kn: Floats
    piece_axial_kn: Floats
    piece_sway_m: Floats
    """How far one end of each piece has moved past the other, in either direction."""
    piece_ductility: Floats
    strut_strains: Floats
    greatest_pull: Floats
    """The greatest tension in any column, as a share of what its bars bear."""

    @cached_property
    def roof_m(self) -> Floats:
        return np.asarray(self.assembly.frame.heights_m @ self.drifts)

    @cached_property
    def storey_sway_m(self) -> Floats:
        """The furthest that each storey has swayed so far."""
        return np.maximum.accumulate(self.drifts, axis=-1) * self.assembly.frame.heights_m[:, None]

    @property
    def twist_ratios(self) -> Floats:
        """At the peak, the drift at the floor's edge over that at its centre, in the weak storey."""
        frame, rows = self.assembly.frame, np.arange(len(self.steps))
        peak = self.shear_kn.argmax(axis=1)
        weak = self.drifts[rows, :, peak].argmax(axis=1)
        edge_m = sum(frame.bays_m(self.assembly.direction.other)) / 2
        turned = np.abs(self.twists_rad_per_m[rows, weak, peak])
        return np.asarray(1 + edge_m * turned / np.maximum(self.drifts[rows, weak, peak], 1e-12))


def storey_shares(frame: Frame) -> Floats:
    """Each storey's share of the base shear, under forces in proportion to weight times height."""
    shears = np.cumsum((frame.weights_kn * np.cumsum(frame.heights_m))[::-1])[::-1]
    return np.asarray(shears / shears[0])


def record_push(
    assembly: Assembly,
    law_cache: EndLawCache,
    stepping: Stepping,
    last_drift: float,
    last_strength: float,
    shares: Floats | None = None,
) -> History:
    """Pushes to `last_drift` in any storey, or until the shear is down to a share of its peak.

    `shares` of the base shear, by storey, replace the usual ones.
    """
    from fragility.compiled import newton

    frame, samples = assembly.frame, law_cache.samples
    count, storeys, floors = len(samples), len(frame.storeys), len(assembly.p_delta_knm)
    tables = [law_cache[law] for law in assembly.laws]
    limits_kn = (law_cache.axial_limits_kn(column.profile()) for column in frame.columns)
    tension_kn, compression_kn = zip(*limits_kn, strict=True)
    strut_kn = [panel.strength_kn(samples) for panel in assembly.panels]
    laws = newton.Laws(
        np.ascontiguousarray(np.hstack([table.moment_knm for table in tables])),
        np.ascontiguousarray(np.hstack([table.yield_bend for table in tables])),
        np.column_stack(tension_kn),
        np.column_stack(compression_kn),
        np.column_stack([*strut_kn, np.zeros(count)]),
        slip_diameters(samples),
        shear_rigidity_kpa(samples),
        np.cumsum([0, *(table.yield_bend.shape[1] for table in tables)]),
        BENDS,
        AXIAL_LEVELS,
        frame.basis.strut_law[1:],
    )
    control = newton.Control(
        *stepping[:3],
        float(last_drift),
        float(last_strength),
        stepping.tolerance,
        _MOST_ITERATIONS,
        frame.basis.tension_ends_push,
    )
    most = stepping.most_steps
    trace = newton.Trace(
        np.empty((most, count)),
        np.zeros((most, count)),
        np.empty((most, count, floors)),
        np.empty((most, count, 4, len(assembly.pieces))),
        np.empty((most, count, len(assembly.struts))),
        np.empty(count, np.intp),
        np.empty(count, np.intp),
        np.empty((count, floors, floors)),
    )
    load = np.zeros(floors)
    load[:storeys] = (storey_shares(frame) if shares is None else shares) * frame.heights_m
    parts = assembly.members, assembly.struts, assembly.stacks, assembly.joints
    newton.push_samples(*parts, assembly.p_delta_knm, load, laws, control, trace)

    trace.stiffness[trace.endings == newton.UNSTABLE] = np.eye(floors)
    steps = np.minimum(np.arange(max(trace.steps.max(), 2))[:, None], trace.steps - 1)
    shear_kn, moves, pieces, strains, pull = (
        np.moveaxis(each[steps, np.arange(count)], 0, -1).copy()
        for each in (trace.shear_kn, trace.floors, trace.pieces, trace.strains, trace.pull)
    )
    endings = list(Ending)
    return History(
        assembly,
        law_cache,
        trace.steps,
        [endings[code] for code in trace.endings],
        first_modes(frame, trace.stiffness),
        shear_kn,
        moves[:, :storeys],
        moves[:, -storeys:] * assembly.twists,
        pieces[:, newton.SHEAR],
        pieces[:, newton.AXIAL],
        pieces[:, newton.SWAY],
        pieces[:, newton.DUCTILITY],
        strains,
        pull,
    )
