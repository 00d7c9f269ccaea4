"""Sets the solver's curves beside OpenSees's, as a Markdown table.

python -m benchmarks.agreement FRAMES.json CURVES.json
"""

import json
import sys
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from fragility.quantities import Floats
from fragility.structure.frame import Direction
from fragility.structure.frame_json import frame_from_dict
from fragility.structure.member_limits import ShearFailure
from fragility.structure.pushover import push

CLEAR_LEAD = 1.5


class Figures(NamedTuple):
    peak_kn: float
    stiffness_kn_mm: float
    """Secant, at 60% of the peak."""
    at_two_percent_kn: float | None
    weak_storey: int
    lead: float
    """The weak storey's last drift over that of the next."""


class Agreement(NamedTuple):
    ours: Figures
    reference: Figures

    @property
    def peak_error(self) -> float:
        return self.ours.peak_kn / self.reference.peak_kn - 1

    @property
    def stiffness_error(self) -> float:
        return self.ours.stiffness_kn_mm / self.reference.stiffness_kn_mm - 1

    @property
    def two_percent_error(self) -> float | None:
        """None where the reference stops short. Where only ours does, that is a full miss."""
        if self.reference.at_two_percent_kn is None:
            return None
        return (self.ours.at_two_percent_kn or 0.0) / self.reference.at_two_percent_kn - 1

    @property
    def same_weak_storey(self) -> bool | None:
        if self.reference.lead < CLEAR_LEAD:
            return None
        return self.ours.weak_storey == self.reference.weak_storey


def figures(points: Floats) -> Figures:
    """Rows of roof displacement (mm), base shear and storey drifts, without the origin."""
    points = np.vstack([np.zeros(points.shape[1]), points])
    roof_mm, shear_kn, drifts = points[:, 0], points[:, 1], points[:, 2:]
    peak_kn, worst = float(shear_kn.max()), drifts.max(axis=1)

    def where_first(values: Floats, target: float, read: Floats) -> float:
        past = int(np.argmax(values >= target))
        return float(np.interp(target, values[past - 1 : past + 1], read[past - 1 : past + 1]))

    last = np.sort(np.append(drifts[-1], 1e-9))
    return Figures(
        peak_kn,
        0.6 * peak_kn / where_first(shear_kn, 0.6 * peak_kn, roof_mm),
        where_first(worst, 0.02, shear_kn) if worst.max() >= 0.02 else None,
        int(drifts[-1].argmax()) + 1,
        float(last[-1] / last[-2]),
    )


def compare(frames: dict[str, Any], curves: dict[str, Any]) -> dict[tuple[str, str], Agreement]:
    found = {}
    for name in curves:
        for direction in map(Direction, curves[name]):
            (curve,) = push(frame_from_dict(frames[name]), direction)
            ours = np.column_stack([1000 * curve.roof_m, curve.shear_kn, curve.drifts])[1:]
            reference = np.array(curves[name][direction]["points"])
            found[name, str(direction)] = Agreement(figures(ours), figures(reference))
    return found


def compare_failures(
    frames: dict[str, Any], curves: dict[str, Any]
) -> dict[tuple[str, str], tuple[ShearFailure | None, ShearFailure | None]]:
    """Ours and the reference's, for each curve that was watched for one."""
    return {
        (name, way): (
            push(frame_from_dict(frames[name]), Direction(way))[0].first_shear_failure,
            curve["first_shear_failure"] and ShearFailure(**curve["first_shear_failure"]),
        )
        for name in curves
        for way, curve in curves[name].items()
        if "first_shear_failure" in curve
    }


def main(frames_path: str, curves_path: str) -> None:
    frames, curves = (json.loads(Path(path).read_bytes()) for path in (frames_path, curves_path))
    for (name, way), (ours, theirs) in compare_failures(frames, curves).items():
        if ours and theirs:
            drift, shear = ours.drift / theirs.drift, ours.base_shear_kn / theirs.base_shear_kn
            words = f"drift {drift - 1:+.1%}, base shear {shear - 1:+.1%}"
            print(f"{name}, {way}: first shear failure at {theirs.drift:.2%}; {words}")
        else:
            print(f"{name}, {way}: shear failure here {bool(ours)}, in OpenSees {bool(theirs)}")
    found = compare(frames, curves)
    print("| Frame | Push | OpenSees peak (kN) | Peak | Stiffness | At 2% drift | Weak storey |")
    print("|---|---|--:|--:|--:|--:|---|")
    for (name, direction), each in found.items():
        late = "-" if each.two_percent_error is None else f"{each.two_percent_error:+.1%}"
        weak = {None: "no clear one", True: "same", False: "differs"}[each.same_weak_storey]
        print(
            f"| {name} | {direction} | {each.reference.peak_kn:.0f} | {each.peak_error:+.1%} "
            f"| {each.stiffness_error:+.1%} | {late} | {weak} |"
        )
    print()
    for label in ("peak_error", "stiffness_error", "two_percent_error"):
        errors = [getattr(each, label) for each in found.values()]
        sizes = np.abs([error for error in errors if error is not None])
        print(f"{label}: median {np.median(sizes):.1%}, worst {sizes.max():.1%}, of {len(sizes)}")


if __name__ == "__main__":
    main(*sys.argv[1:])
