"""New concrete walls, cast against the outside of a frame. See docs/planning.md.

Each is a cantilever on its own footing, tied to every floor. It bears on no column.
"""

import math
from dataclasses import dataclass, replace

import numpy as np

from fragility.quantities import Floats
from fragility.structure.frame import Bars, Frame
from fragility.structure.materials import Samples
from fragility.structure.struts import Panel
from fragility.structure.weights import CONCRETE_KN_M3

# One assumed design. An engineer sizes the real one.
LENGTH_M, THICKNESS_MM = 3.0, 200
END_BARS, WEB_STEEL_RATIO = Bars(6, 20), 0.0025
FC_MPA, FY_MPA = 25, 460
FACES, MOST_ON_A_FACE = 4, 4
_LEVER_SHARE = 0.9  # of the length, from the end bars to the compressed toe


@dataclass(frozen=True)
class ConcreteWallPanel(Panel):
    """It peaks and crumbles like a masonry strut, which understates a wall that yields in bending."""

    shear_kn: float = 0.0

    def strength_kn(self, samples: Samples) -> Floats:
        return samples.strut_factor * self.shear_kn * self.diagonal_m / self.bay_m


def storey_strengths_kn(frame: Frame) -> Floats:
    """One wall's shear in each storey when its foot yields, or ACI 318's shear strength if less."""
    web_mm2 = 1000 * LENGTH_M * THICKNESS_MM
    steel_mm2 = END_BARS.number * END_BARS.each_mm2 + WEB_STEEL_RATIO * web_mm2 / 2
    moment_knm = steel_mm2 * FY_MPA / 1000 * _LEVER_SHARE * LENGTH_M
    pattern = np.cumsum((frame.weights_kn * np.cumsum(frame.heights_m))[::-1])[::-1]
    shear_kn = web_mm2 * (0.17 * math.sqrt(FC_MPA) + WEB_STEEL_RATIO * FY_MPA) / 1000
    at_yield_kn = moment_knm * pattern / (pattern @ frame.heights_m)
    return np.asarray(np.minimum(at_yield_kn, shear_kn * pattern / pattern[0]))


def with_concrete_walls(frame: Frame, on_each_face: int) -> Frame:
    """Each floor takes half of the walls' weight below and above it."""
    kn_per_m = FACES * on_each_face * LENGTH_M * THICKNESS_MM / 1000 * CONCRETE_KN_M3
    heights_m = frame.heights_m.tolist()
    storeys = tuple(
        replace(storey, weight_kn=storey.weight_kn + kn_per_m * sum(heights_m[at : at + 2]) / 2)
        for at, storey in enumerate(frame.storeys)
    )
    return replace(frame, storeys=storeys, concrete_walls=on_each_face)
