"""Pushes a frame over, for many material samples at once. No column softens in shear here."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from fragility.quantities import Floats, one_of, within
from fragility.structure.assembly import assemble
from fragility.structure.columns import unloaded_failure_drift
from fragility.structure.frame import Direction, Frame
from fragility.structure.history import FINE, Ending, EndLawCache, History, record_push
from fragility.structure.materials import Samples
from fragility.structure.member_limits import ShearFailure, first_shear_failures, thesis_steps

SOLVER_VERSION = "condensed-4"
"""Changes whenever the same input would give another result, since stored results are reused."""
LAST_DRIFT = 0.03

_LAST_STRENGTH = 0.2  # of the peak base shear
_BATCH = 32  # bounds memory


@dataclass(frozen=True, eq=False)
class Pushover:
    """One sample's curve, from the origin. An unstable frame has only that point, and no mode."""

    roof_m: Floats
    shear_kn: Floats
    drifts: Floats
    """By point and storey, at the centre of the floor."""
    ended_by: Ending
    period_s: float
    mode_shape: Floats
    limit_steps: Floats
    """By storey and damage state, as `thesis_steps` gives them."""
    twist_ratio: float
    """At the peak, the drift at the floor's edge over that at its centre, in the weak storey."""
    first_shear_failure: ShearFailure | None = None


def push(
    frame: Frame,
    direction: Direction,
    samples: Samples | None = None,
    last_drift: float = LAST_DRIFT,
    sense: int = 1,
) -> list[Pushover]:
    """A curve for each sample. With none, the frame's own strengths are the one sample.

    A `sense` of -1 pushes the other way, and still gives a positive curve. Under a light roof
    the curve is that of the line of columns that is weakest for its load.
    """
    within("last drift", last_drift, 1e-3, 0.1)
    one_of("sense", sense, (1, -1))
    samples = samples or Samples.of(frame.strengths)
    assemblies, found = assemble(frame, Direction(direction), sense), list[Pushover]()
    for start in range(0, len(samples), _BATCH):
        law_cache = EndLawCache(samples[start : start + _BATCH])
        pushes = (
            record_push(each, law_cache, FINE, last_drift, _LAST_STRENGTH) for each in assemblies
        )
        by_sample = zip(*map(_curves, pushes), strict=True)
        found += (min(lines, key=lambda curve: curve.shear_kn.max()) for lines in by_sample)
    return found


def drift_past_failure(frame: Frame, direction: Direction) -> float:
    """A `last_drift` by which the columns must have failed in shear, or 10% at the most."""
    most = max(unloaded_failure_drift(column, direction) for column in frame.columns)
    return min(most + 2 * FINE.longest_drift, 0.1)


def _curves(history: History) -> Iterator[Pushover]:
    limit_steps, failures = thesis_steps(history), first_shear_failures(history)
    twist_ratios, (periods_s, shapes) = history.twist_ratios, history.modes
    for row, (steps, ending) in enumerate(zip(history.steps, history.endings, strict=True)):
        known = np.nan if ending is Ending.UNSTABLE else 1.0
        yield Pushover(
            roof_m=history.roof_m[row, :steps],
            shear_kn=history.shear_kn[row, :steps],
            drifts=history.drifts[row, :, :steps].T,
            ended_by=ending,
            period_s=known * float(periods_s[row]),
            mode_shape=known * shapes[row],
            limit_steps=limit_steps[row],
            twist_ratio=float(twist_ratios[row]),
            first_shear_failure=failures[row],
        )
