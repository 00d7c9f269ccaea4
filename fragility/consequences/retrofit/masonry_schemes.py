"""Ways to strengthen a masonry block: what each changes, and how much work it takes."""

import math
from collections.abc import Iterator
from dataclasses import replace
from itertools import combinations

from fragility.consequences.retrofit.costs import Item
from fragility.consequences.retrofit.quantities import Footprint
from fragility.consequences.retrofit.remedies import Remedy, Scheme
from fragility.masonry.block import RANGES, Block, Masonry, WallTop
from fragility.masonry.scope import SurveyedBlock
from fragility.scoring.layout import Roof
from fragility.structure.building import SurveyedBuilding

MEASURES = (Remedy.RING_BEAM, Remedy.LIGHT_GABLE, Remedy.BUTTRESSES, Remedy.MESH_JACKET)
BUTTRESS_SPACING_M = 3.0
BUTTRESS_DEPTH_PER_HEIGHT = 1 / 3  # a shallower pier does not count as support
JACKET_MM = 50  # both faces together


def masonry_schemes(building: SurveyedBuilding) -> Iterator[Scheme]:
    """Every combination of the measures that would change it: one alone often gains little."""
    if not (surveyed := building.masonry):
        return
    block, footprint = surveyed.typical, Footprint.of(building)
    possible = [each for each in MEASURES if strengthened(block, each)[:-1] != block[:-1]]
    for count in range(len(possible)):
        for measures in combinations(possible, count + 1):
            typical, poor = (strengthened(each, *measures) for each in (block, surveyed.poor))
            beyond = tuple(
                n for n in surveyed.beyond_range if getattr(typical, n) == getattr(block, n)
            )
            after = replace(
                building, masonry=SurveyedBlock(typical, poor, surveyed.storeys, beyond)
            )
            work = dict(_quantities(block, measures, footprint))
            yield Scheme(building).then(after, measures, work)


def strengthened(block: Block, *measures: Remedy) -> Block:
    """The block after the work. An answer that the work settles no longer counts as assumed."""
    settled = []
    if Remedy.RING_BEAM in measures and block.roof != Roof.SLAB:
        block = block._replace(wall_top=WallTop.RING_BEAM_TIED)
        settled.append("wall_top")
    if Remedy.LIGHT_GABLE in measures:
        block = block._replace(gable_height_m=0)
        settled.append("gable_height_m")
    if Remedy.BUTTRESSES in measures:
        block = block._replace(panel_length_m=min(block.panel_length_m, BUTTRESS_SPACING_M))
        settled.append("panel_length_m")
    if Remedy.MESH_JACKET in measures and block.masonry != Masonry.JACKETED:
        block = block._replace(
            masonry=Masonry.JACKETED,
            wall_mm=min(block.wall_mm + JACKET_MM, RANGES["wall_mm"][1]),
            # It runs unbroken round the top, and so acts as a ring beam.
            wall_top=WallTop.RING_BEAM if block.wall_top == WallTop.NONE else block.wall_top,
        )
        settled.append("masonry")
    return block._replace(assumed=tuple(name for name in block.assumed if name not in settled))


def _quantities(
    block: Block, measures: tuple[Remedy, ...], footprint: Footprint
) -> Iterator[tuple[Item, float]]:
    """For a row of equal rooms with a gable at each end."""
    length_m, width_m = footprint.length_m, footprint.width_m
    rooms = _pieces(length_m, block.panel_length_m)
    cross_walls_m = (rooms + 1) * width_m
    height_m = block.wall_height_m * block.storeys
    gables_m2 = width_m * block.gable_height_m
    if Remedy.RING_BEAM in measures:
        if block.wall_top == WallTop.NONE and Remedy.MESH_JACKET not in measures:
            yield Item.RING_BEAM, 2 * length_m + cross_walls_m
        yield Item.ROOF_TIES, length_m * width_m
    if Remedy.LIGHT_GABLE in measures:
        yield Item.LIGHT_GABLE, gables_m2
    if Remedy.BUTTRESSES in measures:
        along = rooms * (_pieces(length_m / rooms, BUTTRESS_SPACING_M) - 1)
        count = 2 * max(along + _pieces(width_m, BUTTRESS_SPACING_M) - 1, 1)
        depth_m = BUTTRESS_DEPTH_PER_HEIGHT * block.wall_height_m
        yield Item.BUTTRESS, count * depth_m * height_m * block.wall_mm / 1000
    if Remedy.MESH_JACKET in measures:
        solid_m = 2 * length_m * (1 - block.openings_pct / 100) + cross_walls_m
        kept_gables_m2 = 0 if Remedy.LIGHT_GABLE in measures else gables_m2
        yield Item.MESH_JACKET, 2 * (solid_m * height_m + kept_gables_m2)


def _pieces(whole_m: float, longest_m: float) -> int:
    return math.ceil(whole_m / longest_m - 1e-9)
