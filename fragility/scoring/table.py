"""Score tables. Scores are whole tenths, since in floats 2.7 - 0.9 - 0.8 would pass a limit of 1.0."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from decimal import Decimal
from functools import cache
from types import MappingProxyType

from fragility.scoring.irregularities import Irregularity
from fragility.scoring.layout import Typology
from fragility.scoring.walls import Thickness
from fragility.scoring.zones import Zone
from fragility.tables import read_table

CURRENT_VERSION = "lanka-1"
SHIPPED_VERSIONS = (CURRENT_VERSION,)

# The share of completely damaged buildings that collapse.
REGULAR_COLLAPSE_FACTOR = 0.13
IRREGULAR_COLLAPSE_FACTOR = {Thickness.SINGLE_BRICK: 0.25, Thickness.DOUBLE_BRICK: 0.50}

DEFAULT_CUT_OFF_TENTHS = 20  # FEMA P-154


@dataclass(frozen=True, eq=False)
class ScoreTable:
    version: str
    basic_tenths: Mapping[tuple[Typology, Zone], int]
    minimum_tenths: Mapping[tuple[Typology, Zone], int]
    modifier_tenths: Mapping[tuple[Irregularity, Typology, Thickness, Zone], int]


def equivalent_score(p_complete: float, collapse_factor: float) -> float:
    """-log10 of the probability of collapse (FEMA P-154)."""
    return -math.log10(collapse_factor * p_complete)


def collapse_probability(score_tenths: int) -> float:
    """The chance that a score stands for. It is at most 1, though modifiers can make a score negative."""
    return min(1.0, math.pow(10, -score_tenths / 10))


def to_tenths(score: str) -> int:
    """'2.7' is 27. A finer figure is an error, because rounding it could turn a verdict."""
    try:
        tenths = Decimal(score) * 10
        if tenths == int(tenths):
            return int(tenths)
    except (ArithmeticError, ValueError):
        pass
    raise ValueError(f"{score!r} is not a score with at most one decimal")


def format_tenths(tenths: int) -> str:
    return f"{tenths / 10:.1f}"


@cache
def load_table(version: str = CURRENT_VERSION) -> ScoreTable:
    basic, minimum, modifiers = {}, {}, {}
    for row in read_table(f"{version}/basic.csv"):
        key = Typology(row["typology"]), Zone(row["zone"])
        basic[key] = round(10 * equivalent_score(float(row["p_complete"]), REGULAR_COLLAPSE_FACTOR))
        minimum[key] = to_tenths(row["minimum_score"])
    for row in read_table(f"{version}/modifiers.csv"):
        kind, typology = Irregularity(row["irregularity"]), Typology(row["typology"])
        for thickness in list(Thickness) if row["wall"] == "any" else [Thickness(row["wall"])]:
            for zone in Zone:
                modifiers[kind, typology, thickness, zone] = to_tenths(row[f"zone_{zone}"])
    return ScoreTable(
        version, MappingProxyType(basic), MappingProxyType(minimum), MappingProxyType(modifiers)
    )
