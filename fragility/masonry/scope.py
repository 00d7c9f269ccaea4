"""From a survey's answers, with their blanks and extremes, to the blocks that are calculated."""

from typing import Any, NamedTuple

from fragility.masonry.block import (
    MATERIALS,
    MOST_STOREYS,
    QUESTIONS,
    RANGES,
    Block,
    Masonry,
    WallTop,
    block_from,
)
from fragility.scoring.layout import Roof

# Assumed. A slab has no gable.
TYPICAL = {
    "wall_height_m": 3,
    "panel_length_m": 6,
    "openings_pct": 35,
    "gable_height_m": 1,
    "roof": Roof.SHEET,
    "wall_top": WallTop.NONE,
}
TYPICAL_WALL_MM = {
    Masonry.JACKETED: 225,
    Masonry.BRICK_CEMENT: 225,
    Masonry.BLOCK_CEMENT: 200,
    Masonry.STONE_CEMENT: 400,
    Masonry.BRICK_MUD: 350,
    Masonry.STONE_MUD: 450,
    Masonry.DRY_STONE: 450,
    Masonry.ADOBE: 350,
}
DEFAULT_TYPICAL_MASONRY = Masonry.STONE_MUD
COVERED = RANGES | {"storeys": (1, MOST_STOREYS)}


class SurveyedBlock(NamedTuple):
    typical: Block
    """Each blank at its typical value. It gives the chance of collapse."""
    poor: Block
    """Each blank at its poor value. This must pass as well, for the building to be safe."""
    storeys: int
    """As surveyed, which may be more than are calculated."""
    beyond_range: tuple[str, ...] = ()
    """The answers that count as the edge of their range."""


def surveyed_block(
    typical_masonry: Masonry, storey_height_m: tuple[float, ...] = (), **answers: Any
) -> SurveyedBlock:
    """`answers` are as for `block_from`, but may lie beyond their ranges.

    `storey_height_m` runs from the ground up, and stands in for a blank `wall_height_m`.
    """
    storeys, given = answers["storeys"], {k: v for k, v in answers.items() if v is not None}
    if given.get("masonry") not in MATERIALS:
        given.pop("masonry", None)
    as_poor: dict[str, float] = {}
    if storey_height_m and "wall_height_m" not in given:
        given["wall_height_m"] = storey_height_m[-1]
        # Nobody said that the floors hold the walls, so they may stand from the ground.
        whole_m = sum(storey_height_m) if storey_height_m[1:] else storeys * storey_height_m[0]
        as_poor["wall_height_m"] = _within_range("wall_height_m", whole_m)
    covered = given | {name: _within_range(name, given[name]) for name in COVERED.keys() & given}
    poor = block_from(**covered | as_poor)
    kind = given.get("masonry", typical_masonry)
    usual: dict[str, Any] = TYPICAL | {"masonry": kind, "wall_mm": TYPICAL_WALL_MM[kind]}
    if given.get("roof") == Roof.SLAB:
        usual["gable_height_m"] = 0
    typical = block_from(**usual | covered)._replace(assumed=poor.assumed)
    beyond = tuple(name for name in QUESTIONS if covered.get(name) != given.get(name))
    return SurveyedBlock(typical, poor, storeys, beyond)


def _within_range(name: str, value: float) -> float:
    least, most = COVERED[name]
    return min(max(value, least), most)
