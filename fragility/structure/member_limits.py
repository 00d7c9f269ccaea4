"""Finds the step of a push at which its walls and columns reach each of their limits.

A step may be fractional, where a limit lies between two that were recorded.
"""

import math
from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from fragility.quantities import Floats
from fragility.structure.columns import TiedColumn, shear_failure_drift, unloaded_failure_drift
from fragility.structure.history import History
from fragility.structure.interpolation import at_step, first_passing
from fragility.structure.materials import KPA_PER_MPA, MASONRY

# Where the strut's parabola reaches 70% of its strength.
_SLIGHT_STRAIN = MASONRY.peak_strain * (1 - math.sqrt(1 - 0.7))


class ShearFailure(NamedTuple):
    storey: int
    """0 is the ground."""
    drift: float
    roof_m: float
    base_shear_kn: float
    column_shear_kn: float


def tied_columns(history: History, places: Iterable[int]) -> TiedColumn:
    """The column pieces at `places`, as arrays that broadcast over samples, pieces and steps."""
    direction, pieces = history.assembly.direction, [history.assembly.pieces[at] for at in places]
    # A cantilever is half of a column that is held at both ends.
    lengths = 1 if history.assembly.frame.has_beams(direction) else 2
    each = [TiedColumn.of(piece.section, direction, lengths * piece.free_m, 0) for piece in pieces]
    by_piece = TiedColumn(*np.array(each, dtype=float).T[..., None])
    samples = history.law_cache.samples
    return by_piece._replace(
        fc_mpa=samples.fc_mpa[:, None, None], fy_mpa=samples.fy_mpa[:, None, None]
    )


def first_shear_failures(history: History) -> list[ShearFailure | None]:
    """Where a column first reaches its shear strength, at its axial force of that moment."""
    columns = tied_columns(history, range(len(history.assembly.pieces)))
    strength_kn = columns.shear_strength_kn(history.piece_axial_kn)
    found: list[ShearFailure | None] = []
    for row, steps in enumerate(first_passing(history.piece_shear_kn / strength_kn)):
        piece, step = int(steps.argmin()), steps.min()
        level = history.assembly.pieces[piece].level
        read = (
            history.drifts[row, level],
            history.roof_m[row],
            history.shear_kn[row],
            history.piece_shear_kn[row, piece],
        )
        figures = (float(at_step(values, step)) for values in read)
        found.append(ShearFailure(level, *figures) if np.isfinite(step) else None)
    return found


def wall_steps(history: History) -> Floats:
    """By sample and storey: when over half of the struts are at 70%, and at their peak."""
    struts = history.assembly.struts
    resists = struts["resists"]
    strains = history.strut_strains[:, resists]
    uses = np.array([strains / _SLIGHT_STRAIN, strains / MASONRY.peak_strain])
    return _majority(history, uses, struts["level"][resists], struts["number"][resists])


def thesis_steps(history: History) -> Floats:
    """By sample, storey and the thesis's damage state: infinite if never, NaN with no struts."""
    assembly = history.assembly
    free = np.array([not piece.walled_in for piece in assembly.pieces])
    pieces = [piece for piece in assembly.pieces if not piece.walled_in]
    profiles = [piece.section.profile(assembly.direction) for piece in pieces]
    unloaded, area_m2, web_m2 = np.array(
        [
            (
                unloaded_failure_drift(piece.section, assembly.direction),
                profile.area_m2,
                profile.width_m * profile.effective_depth_m,
            )
            for piece, profile in zip(pieces, profiles, strict=True)
        ]
    ).T[..., None]
    # The formula takes the highest shear so far, so softening cannot postpone failure.
    shear_kn = np.maximum.accumulate(history.piece_shear_kn[:, free], axis=-1)
    failure = shear_failure_drift(
        unloaded,
        shear_kn / web_m2 / KPA_PER_MPA,
        history.piece_axial_kn[:, free] / area_m2 / KPA_PER_MPA,
        history.law_cache.samples.fc_mpa[:, None, None],
    )
    drift = history.piece_sway_m[:, free] / assembly.members["length_m"][: len(free)][free, None]
    uses = np.array([history.piece_ductility[:, free], drift / failure])
    levels, numbers = np.array([(piece.level, piece.number) for piece in pieces], dtype=float).T
    return np.concatenate([wall_steps(history), _majority(history, uses, levels, numbers)], axis=-1)


def _majority(history: History, uses: Floats, levels: Floats, numbers: Floats) -> Floats:
    """`uses` runs over limits, samples, members and steps. The answer has the limits last."""
    passing = first_passing(uses)
    steps = np.full((*history.drifts.shape[:2], len(uses)), np.nan)
    for level in np.unique(levels):
        step, counts = passing[..., levels == level], numbers[levels == level]
        passed = (step[..., None, :] <= step[..., None]) @ counts
        steps[:, int(level)] = np.where(passed > counts.sum() / 2, step, np.inf).min(axis=-1).T
    return steps
