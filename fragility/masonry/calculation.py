"""Each way in which a masonry block can fail, and the chance that follows from the weakest."""

import math
from operator import itemgetter
from typing import NamedTuple

from fragility.collapse import SHIPPED_CALIBRATION, Calibration, CollapseCurve
from fragility.demand.spectra import Spectrum
from fragility.demand.zones import Shapes, anchor_pga_g, shapes_of
from fragility.masonry import rocking
from fragility.masonry.block import MATERIALS, Block, WallTop
from fragility.messages import Labelled, Message
from fragility.scoring.layout import Roof

HELD_OVER_FREE = 4  # a wall held at its top cracks at mid-height
HELD_UP_TO_M = {WallTop.NONE: 0, WallTop.RING_BEAM: 6, WallTop.RING_BEAM_TIED: 12}
ROOF_LOAD_KN_PER_M = {Roof.SHEET: 1, Roof.TILES: 3, Roof.SLAB: 0}
UNIT_WEIGHT_KN_PER_M3 = 18
AMPLIFICATION_PER_STOREY = 0.2
IN_PLANE_LOSS_PER_STOREY = 0.1
# The walls for which the in-plane class curves hold in full.
TYPICAL_SOLID_SHARE = 0.65
TYPICAL_WALL_M = 0.225


class Mechanism(Labelled):
    """A tie goes to the first."""

    WALL = "wall", Message("The longest wall would fall outward.")
    GABLE_WALL = "gable_wall", Message("The end wall would fall outward with its gable.")
    GABLE = "gable", Message("The gable would fall outward.")
    IN_PLANE = "in_plane", Message("The walls would crack through between the openings.")


class Result(NamedTuple):
    block: Block
    margins: tuple[tuple[Mechanism, float], ...]
    """For each mechanism, the factor on the spectrum at which half of such blocks fail."""
    mechanism: Mechanism
    margin: float
    """The least: M."""
    failure_probability: float
    """That a wall or gable falls, or that shear damage is complete, by the mechanics alone."""
    collapse_probability: float
    """From the calibrated curve."""

    @property
    def score(self) -> float:
        return -math.log10(self.collapse_probability)


def calculate(
    block: Block, spectrum: Spectrum, calibration: Calibration = SHIPPED_CALIBRATION
) -> Result:
    """Finds how a masonry block would fail, and its chance of collapse.

    Walls and gables rock out of their plane, after Italy's Circolare 7/2019. In their plane, the N2
    method is solved for Martins and Silva's class curves. "Calculation" in docs/methods/masonry.md
    gives each formula.

    Args:
        block: The building, from `block_from`, which has already refused any bad answer.
        spectrum: The shaking at the site, in g at 5% damping.
        calibration: The constants that turn a capacity into a collapse curve.

    Returns:
        Each mechanism's margin, the weakest mechanism, and the chances of failure and of collapse.
    """
    curve = collapse_curve(block, block.storeys, shapes_of(spectrum), calibration)
    return result_on(curve, block, spectrum)


def collapse_curve(
    block: Block, storeys: int, shapes: Shapes, calibration: Calibration
) -> CollapseCurve:
    """`storeys` may be more than the block's, for a building taller than the calculation covers."""
    capacity_g = min(
        margin * anchor_pga_g(shape) for shape in shapes for _, margin in _margins(block, shape)
    )
    return calibration.masonry_curve(capacity_g, block.masonry, storeys)


def result_on(curve: CollapseCurve, block: Block, spectrum: Spectrum) -> Result:
    margins = _margins(block, spectrum)
    mechanism, margin = min(margins, key=itemgetter(1))
    chances = rocking.chance_of_failure(margin), curve.chance(anchor_pga_g(spectrum))
    return Result(block, margins, mechanism, margin, *chances)


def _margins(block: Block, spectrum: Spectrum) -> tuple[tuple[Mechanism, float], ...]:
    shaking = rocking.shaking_of(spectrum)
    return *_out_of_plane(block, shaking), (Mechanism.IN_PLANE, _in_plane(block, shaking))


def _out_of_plane(block: Block, shaking: rocking.Shaking) -> list[tuple[Mechanism, float]]:
    """The margins of the long wall, the end wall and the gable, each rocking as a rigid block."""
    material, thickness_m = MATERIALS[block.masonry], block.wall_mm / 1000
    height_m, gable_m = block.wall_height_m, block.gable_height_m
    sound_m = material.sound_share * thickness_m
    pull_g = material.bond_m * (1 - block.openings_pct / 100) / block.panel_length_m
    held = _held_share(block)
    roof_over_wall = ROOF_LOAD_KN_PER_M[block.roof] / (
        UNIT_WEIGHT_KN_PER_M3 * thickness_m * height_m
    )
    free_under_roof = (1 + roof_over_wall) / (1 + 2 * roof_over_wall)
    at_top_floor = 1 + AMPLIFICATION_PER_STOREY * (block.storeys - 1)

    hold = HELD_OVER_FREE * held + (1 - held) * free_under_roof
    long_wall = rocking.wall(sound_m, height_m, hold, pull_g)
    margins = [(Mechanism.WALL, long_wall.margin(shaking, at_top_floor))]
    if gable_m > 0:
        end_height_m = height_m + (1 - held) * gable_m / 2
        end_wall = rocking.wall(sound_m, end_height_m, HELD_OVER_FREE * held + 1 - held, pull_g)
        at_eaves = at_top_floor + AMPLIFICATION_PER_STOREY
        margins += [
            (Mechanism.GABLE_WALL, end_wall.margin(shaking, at_top_floor)),
            (Mechanism.GABLE, rocking.gable(sound_m, gable_m).margin(shaking, at_eaves)),
        ]
    return margins


def _held_share(block: Block) -> float:
    if block.roof == Roof.SLAB:
        return 1
    return min(1, (HELD_UP_TO_M[block.wall_top] / block.panel_length_m) ** 2)


def _in_plane(block: Block, shaking: rocking.Shaking) -> float:
    """The N2 method, solved for the end of Martins and Silva's class curves."""
    material = MATERIALS[block.masonry]
    solid = min(1, (1 - block.openings_pct / 100) / TYPICAL_SOLID_SHARE)
    area_share = solid * min(1, block.wall_mm / 1000 / TYPICAL_WALL_M)
    ductile_g = material.ductility_g_s * math.sqrt(area_share) / shaking.corner_s
    for_storeys = 1 - IN_PLANE_LOSS_PER_STOREY * (block.storeys - 1)
    capacity_g = for_storeys * (area_share * material.yield_g + ductile_g)
    return rocking.MEDIAN_OVER_FORMULA * capacity_g / shaking.plateau_g
