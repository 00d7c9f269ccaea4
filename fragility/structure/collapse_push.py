"""Pushes a surveyed frame until its columns fail, for many draws of what is unsure about them."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple, Self

import numpy as np

from fragility.performance.capacity import CapacitySpectrum, Participation
from fragility.performance.points import CapacitySpectra, Status
from fragility.quantities import GRAVITY_M_S2, Flags, Floats, Integers
from fragility.structure.assembly import Assembly, EndLawKey
from fragility.structure.columns import shear_rigidity_kpa, slip_diameters
from fragility.structure.damage_states import Capacity, Failure
from fragility.structure.history import (
    QUICK,
    Ending,
    EndLawCache,
    History,
    record_push,
    storey_shares,
)
from fragility.structure.interpolation import Crossing, at_step, first_passing
from fragility.structure.member_limits import tied_columns, wall_steps
from fragility.structure.members import axial_position

POINTS = 25
PUSHED_DRIFT = 0.04
"""Beyond it a storey's sound members are held at their last force."""
LAST_DRIFT = 0.10
_LAST_STRENGTH = 0.05  # of the peak
_ENDINGS = {
    Failure.GRAVITY_LOSS: Ending.AXIAL_FAILURE,
    Failure.STRENGTH_LOSS: Ending.STRENGTH_LOSS,
    Failure.COLUMN_AXIAL: Ending.AXIAL_FAILURE,
    Failure.NO_BALANCE: Ending.NO_CONVERGENCE,
    Failure.DRIFT_LIMIT: Ending.DRIFT,
}


class ColumnDraws(NamedTuple):
    """Factors by sample and draw, on what the formulas and the survey give."""

    link_spacing: Floats
    shear_strength: Floats
    strength_loss: Floats
    gravity_loss: Floats

    @classmethod
    def plain(cls, samples: int = 1) -> Self:
        return cls(*np.ones((len(cls._fields), samples, 1)))


class ColumnFigures(NamedTuple):
    """What an engineer needs to check one column by hand."""

    free_height_m: float
    axial_kn: float
    flexural_shear_kn: float
    shear_strength_kn: float
    strength_loss_rad: float
    gravity_loss_rad: float


@dataclass(frozen=True, eq=False)
class CollapsePush:
    """The curves of one push, each of which ends at complete damage.

    Arrays run over samples and draws, and then over points or damage states.
    """

    history: History
    modes: list[Participation]
    problems: list[Status | None]
    """By sample. Where there is one, the arrays hold stand-ins that must not be read."""
    roof_m: Floats
    shear_kn: Floats
    weak_sway_m: Floats
    weak_level: Integers
    failure: Integers
    """A place in the order of `Failure`."""
    shear_before_yield: Flags
    curves: CapacitySpectra
    row_weakens_m: Floats
    """The weak storey's sway when over half of a row of its columns start to lose strength."""
    frailest_column: ColumnFigures
    """In the first draw's weak storey, the one with least sway to give before it drops its load."""

    @cached_property
    def medians_sd_m(self) -> Floats:
        """The spectral displacement at which each damage state begins. No capacity needs it.

        The walls set the first two states. Where they never get so far, the yield point does.
        """
        steps, curves = wall_steps(self.history), self.curves
        sway_m = self.history.storey_sway_m[:, :, None]
        walls_m = np.where(np.isfinite(steps), at_step(sway_m, np.nan_to_num(steps)), np.inf)
        in_weak_storey_m = walls_m[np.arange(len(steps))[:, None], self.weak_level]
        crossing = Crossing(self.weak_sway_m, np.dstack([in_weak_storey_m, self.row_weakens_m]))
        sd_m = crossing.of(curves.sd_m)
        by_yield_m = curves.yield_sd_m[..., None] * np.array([0.7, 1.0])
        sd_m[..., :2] = np.where(crossing.reached[..., :2], sd_m[..., :2], by_yield_m)
        # Order is restored by bringing a milder state forward, never by putting a worse one off.
        backwards = np.dstack([curves.sd_m[..., -1], sd_m[..., ::-1]])
        return np.minimum.accumulate(backwards, axis=-1)[..., ::-1]

    @property
    def weak_drift(self) -> Floats:
        heights_m = self.history.assembly.frame.heights_m[self.weak_level]
        return np.asarray(self.weak_sway_m / heights_m[..., None])

    @property
    def ending(self) -> Ending:
        """Why the curve of the first sample's first draw ended."""
        if self.problems[0]:
            return self.history.endings[0]
        return _ENDINGS[list(Failure)[self.failure[0, 0]]]

    def capacity(self) -> Capacity | Status:
        if problem := self.problems[0]:
            return problem
        mode, sd_m, medians_m = self.modes[0], self.curves.sd_m[0, 0], self.medians_sd_m[0, 0]
        return Capacity(
            mode,
            CapacitySpectrum(sd_m, self.curves.sa_g[0, 0]),
            int(self.weak_level[0, 0]),
            list(Failure)[self.failure[0, 0]],
            roof_m=medians_m * mode.factor,
            drift=np.interp(medians_m, sd_m, self.weak_drift[0, 0]),
        )


def push_to_collapse(
    assembly: Assembly, law_cache: EndLawCache, draws: ColumnDraws, shares: Floats | None = None
) -> CollapsePush:
    """Pushes a frame once for each sample, and takes off what its failing columns lose in each draw.

    "The curve as columns fail" in docs/solver.md gives the method. `shares` gives each storey's
    share of the base shear, in place of those from `storey_shares`.
    """
    from fragility.compiled import storeys

    shares = storey_shares(assembly.frame) if shares is None else shares
    history = record_push(assembly, law_cache, QUICK, PUSHED_DRIFT, _LAST_STRENGTH, shares)
    frame, shape = assembly.frame, draws.shear_strength.shape
    free = sorted(
        (place for place, piece in enumerate(assembly.pieces) if not piece.walled_in),
        key=lambda place: assembly.pieces[place].level,
    )
    pieces = [assembly.pieces[place] for place in free]
    columns = np.array([(p.level, p.row, p.line, p.number) for p in pieces], storeys.COLUMN)
    sway_m = history.storey_sway_m
    own_m = np.maximum.accumulate(history.piece_sway_m[:, free], axis=-1)
    yields = first_passing(history.piece_ductility[:, free])
    stops = np.isin(history.endings, (Ending.AXIAL_FAILURE, Ending.NO_CONVERGENCE))
    tied = tied_columns(history, free)
    axial_kn, strength_knm, yield_bend = _under_heaviest_load(history, free)
    members, samples = assembly.members[free], law_cache.samples
    bars_mm = 1000 / 6 * members["slips"].mean(axis=1) * members["length_m"]
    slip_mm = np.outer(slip_diameters(samples), bars_mm)[..., None]
    rigidity_kpa = shear_rigidity_kpa(samples)[:, None, None]
    free_m = np.array([[piece.free_m] for piece in pieces])
    elastic_m = free_m * tied.yield_drift(yield_bend, slip_mm, strength_knm, rigidity_kpa)
    packed = np.ascontiguousarray  # Numba compiles afresh for any other layout
    push = storeys.Push(
        steps=history.steps,
        shear_kn=history.shear_kn,
        storey_sway_m=packed(sway_m),
        column_kn=packed(history.piece_shear_kn[:, free]),
        column_sway_m=packed(own_m),
        concrete_kn=packed(tied.concrete_shear_kn(history.piece_axial_kn[:, free])),
        yield_sway_m=packed(np.where(np.isfinite(yields), at_step(own_m, yields), storeys.NEVER_M)),
        flexural_kn=packed(tied.flexural_shear_kn(strength_knm)[..., 0]),
        elastic_m=packed(elastic_m[..., 0]),
        last_sway_m=packed(np.where(stops[:, None], sway_m[..., -1], LAST_DRIFT * frame.heights_m)),
        storey_shares=packed(shares),
        p_delta_kn_m=frame.carried_kn / frame.heights_m,
    )
    tied = tied._replace(link_spacing_mm=tied.link_spacing_mm * draws.link_spacing[:, None])
    a, b = tied.rotations(axial_kn, strength_knm)
    link_kn = tied.link_shear_kn
    weakening_m = a * draws.strength_loss[:, None] * free_m
    dropping_m = np.maximum(b * draws.gravity_loss[:, None] * free_m, weakening_m)
    drawn = (link_kn, draws.shear_strength, weakening_m, dropping_m)
    roof_m, shear_kn, weak_sway_m = np.tile(np.linspace(0, 1, POINTS), (3, *shape, 1))
    found = np.zeros(shape, storeys.OUTCOME)
    found["row_weakens_m"] = 1.0
    storeys.fail_storeys(
        columns,
        push,
        storeys.Draws(*(np.require(each, requirements=("C", "W")) for each in drawn)),
        roof_m,
        shear_kn,
        weak_sway_m,
        found,
    )
    shear_kn = np.minimum(shear_kn, _uplift_kn(history)[:, None, None])

    ran_out = found["ending"] == storeys.END_OF_PUSH
    crushed = np.array([[ending is Ending.AXIAL_FAILURE] for ending in history.endings])
    *named, otherwise = _ENDINGS
    failure = np.select(
        [found["ending"] == storeys.GRAVITY_LOSS, ~ran_out, crushed, stops[:, None]],
        [list(Failure).index(each) for each in named],
        list(Failure).index(otherwise),
    )
    modes = _participation(history)
    factors = np.array([mode.factor for mode in modes])[:, None, None]
    weights_kn = np.array([mode.effective_weight_kn for mode in modes])[:, None, None]
    curves = CapacitySpectra(roof_m / factors, shear_kn / weights_kn)
    in_weak_storey = columns["level"] == found["level"][0, 0]
    frailest = np.where(in_weak_storey, dropping_m[0, :, 0], np.inf).argmin()
    shears_kn = (
        tied.flexural_shear_kn(strength_knm),
        link_kn[:1] + tied.concrete_shear_kn(axial_kn)[:1],
    )
    figures = (each[0, frailest, 0] for each in (axial_kn, *shears_kn, a, b))
    return CollapsePush(
        history,
        modes,
        [_problem(*each) for each in zip(history.endings, history.steps, strict=True)],
        roof_m,
        shear_kn,
        weak_sway_m,
        found["level"],
        failure,
        found["shear_before_yield"],
        curves,
        found["row_weakens_m"],
        ColumnFigures(pieces[frailest].free_m, *map(float, figures)),
    )


def _problem(ending: Ending, steps: int) -> Status | None:
    if ending is Ending.UNSTABLE:
        return Status.UNSTABLE
    return Status.SOLVER_FAILED if steps < 2 else None


def _participation(history: History) -> list[Participation]:
    masses_t = history.assembly.frame.weights_kn / GRAVITY_M_S2
    shapes = np.where(history.steps[:, None] > 1, history.modes.shape, 1.0)
    excited, modal, total_t = shapes @ masses_t, shapes**2 @ masses_t, float(masses_t.sum())
    figures = zip((excited / modal).tolist(), (excited**2 / modal / total_t).tolist(), strict=True)
    return [Participation(factor, mass_ratio, total_t) for factor, mass_ratio in figures]


def _under_heaviest_load(history: History, places: list[int]) -> Floats:
    """Each column's greatest compression in the push, with its bending strength and yield bend."""
    assembly, law_cache = history.assembly, history.law_cache
    axial_kn = history.piece_axial_kn[:, places].max(axis=-1)
    found = np.array([axial_kn] * 3)
    levels, columns = [assembly.pieces[place].level for place in places], assembly.frame.columns
    for section in set(columns):
        here = np.array([each == section for each in columns])[levels]
        profile = section.profile(assembly.direction)
        used = axial_kn[:, here] / law_cache.axial_limits_kn(profile)[1][:, None]
        law, level = law_cache[EndLawKey(profile, True)], axial_position(used)
        found[1][:, here] = at_step(law.strength_knm[:, None], level)
        found[2][:, here] = at_step(law.yield_bend[:, None], level)
    return found[..., None]


def _uplift_kn(history: History) -> Floats:
    """The base shear at which a wall pulls a column's bars to yield. The bay then rocks."""
    steps = first_passing(history.greatest_pull)
    return np.where(np.isfinite(steps), at_step(history.shear_kn, steps), np.inf)
