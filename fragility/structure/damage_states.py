"""The four damage states on a pushover curve, and the capacity spectrum that ends at the last."""

from dataclasses import dataclass

import numpy as np

from fragility.messages import Labelled, Message
from fragility.performance.capacity import CapacitySpectrum, Participation
from fragility.performance.points import Status
from fragility.quantities import GRAVITY_M_S2, Floats
from fragility.structure.frame import Frame
from fragility.structure.history import Ending
from fragility.structure.pushover import Pushover

COLLAPSE_STRENGTH = 0.65
"""A frame whose strength falls to this share of its peak is lost, whatever its columns' shear."""


class Failure(Labelled):
    COLUMN_SHEAR = "column_shear", Message("The columns fail in shear")
    STRENGTH_LOSS = "strength_loss", Message("The frame loses its strength")
    COLUMN_AXIAL = "column_axial", Message("A column is crushed or pulled apart")
    DRIFT_LIMIT = "drift_limit", Message("The drift passes the limit of the analysis")
    GRAVITY_LOSS = "gravity_loss", Message("A row of columns can no longer carry its load")
    NO_BALANCE = "no_balance", Message("The analysis finds no balance beyond this point")


@dataclass(frozen=True, eq=False)
class Capacity:
    """Arrays run over the damage states, slight to complete, and never fall."""

    mode: Participation
    spectrum: CapacitySpectrum
    weak_level: int
    failure: Failure
    roof_m: Floats
    drift: Floats
    """The drift ratio of the weak storey."""

    @property
    def medians_sd_m(self) -> Floats:
        return self.roof_m / self.mode.factor


def read_capacity(frame: Frame, curve: Pushover) -> Capacity | Status:
    """A status comes back when the curve stops before the frame's failure is known."""
    if curve.ended_by is Ending.UNSTABLE:
        return Status.UNSTABLE
    last, failure = _failure(curve)
    steps = np.arange(len(curve.roof_m))
    # Where the roof snaps back, the demand still has to pass the furthest point so far.
    roof_m = np.maximum.accumulate(curve.roof_m)
    usable = (np.diff(roof_m, prepend=0) > 0) & np.logical_and.accumulate(curve.shear_kn >= 0)
    if not np.isfinite(last) or last <= 0 or not usable.any():
        return Status.SOLVER_FAILED
    usable[0] = True
    mode = Participation.of((frame.weights_kn / GRAVITY_M_S2).tolist(), curve.mode_shape.tolist())
    spectrum = CapacitySpectrum.from_pushover(roof_m[usable], curve.shear_kn[usable], mode)
    spectrum = spectrum.up_to(float(np.interp(last, steps, roof_m)) / mode.factor)

    weak = int(curve.drifts[int(np.ceil(last))].argmax())
    reached = np.minimum(np.append(curve.limit_steps[weak, :3], last), last)
    if np.isnan(reached[0]):
        yield_m = spectrum.bilinear().yield_sd_m * mode.factor
        reached[:2] = np.interp([0.7 * yield_m, yield_m], roof_m, steps)
    # Order is restored by bringing a milder state forward, never by putting a worse one off.
    reached = np.minimum.accumulate(reached[::-1])[::-1]
    return Capacity(
        mode,
        spectrum,
        weak,
        failure,
        roof_m=np.minimum(np.interp(reached, steps, roof_m), spectrum.ultimate_sd_m * mode.factor),
        drift=np.interp(reached, steps, np.maximum.accumulate(curve.drifts[:, weak])),
    )


def _failure(curve: Pushover) -> tuple[float, Failure]:
    """The fractional step of the earliest failure in any storey; infinite if there is none."""
    end = len(curve.roof_m) - 1
    found = [(float(curve.limit_steps[:, 3].min()), Failure.COLUMN_SHEAR)]
    spare_kn = curve.shear_kn - COLLAPSE_STRENGTH * np.maximum.accumulate(curve.shear_kn)
    if (spare_kn < 0).any():
        past = int(np.argmax(spare_kn < 0))
        overshoot = spare_kn[past] / (spare_kn[past] - spare_kn[past - 1])
        found.append((past - float(overshoot), Failure.STRENGTH_LOSS))
    if curve.ended_by is Ending.AXIAL_FAILURE:
        found.append((end - 1, Failure.COLUMN_AXIAL))
    if curve.ended_by is Ending.DRIFT:
        found.append((end, Failure.DRIFT_LIMIT))
    return min(found, key=lambda each: each[0])
