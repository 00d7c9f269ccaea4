"""Sets the collapse curves, and Hazus's classes, beside three surveys of real earthquakes, as Markdown.

    python -m benchmarks.earthquakes [PICTURES]

Drawing into PICTURES needs matplotlib. docs/validation.md credits the surveys.
"""

import csv
import sys
from collections.abc import Callable, Sequence
from importlib import import_module
from itertools import groupby
from pathlib import Path
from typing import NamedTuple

import numpy as np

from benchmarks.thesis import row, table
from fragility.collapse import SHIPPED_CALIBRATION
from fragility.consequences.models import hazus_model
from fragility.consequences.response import respond
from fragility.demand.zones import shapes_of
from fragility.masonry.block import Masonry
from fragility.masonry.calculation import collapse_curve
from fragility.masonry.scope import surveyed_block
from fragility.scoring.layout import Structure
from fragility.scoring.p154 import BuildingType

COUNTS = Path(__file__).parents[1] / "tests/data/field_collapses.csv"
SURVEYS = {
    "nepal_2015_homes": "Nepal's homes, 2015",
    "laquila_2009": "L'Aquila, 2009",
    "dhading_2015_schools": "Dhading's schools, 2015",
}
# Assumed: the surveys did not measure the homes.
HOME = {"wall_height_m": 2.7, "panel_length_m": 4.5, "openings_pct": 30}
_FRAMED = (Structure.RC_FRAME, Structure.STEEL, Structure.TIMBER)
_SHAPES = shapes_of(None)


class Group(NamedTuple):
    """Like buildings under like shaking."""

    survey: str
    kind: str
    storeys: int
    pga_g: float
    buildings: int
    collapsed: int


def read_groups() -> list[Group]:
    _titles, *rows = csv.reader(COUNTS.read_text(encoding="utf-8").splitlines())
    return [
        Group(survey, kind, int(storeys), float(pga_g), int(buildings), int(collapsed))
        for survey, kind, storeys, pga_g, buildings, collapsed in rows
    ]


def by_the_curve(group: Group) -> float:
    if group.kind in _FRAMED:
        curve = SHIPPED_CALIBRATION.class_curve(Structure(group.kind), group.storeys)
        return curve.chance(group.pga_g)
    answers: dict[str, object] = {} if group.kind == "masonry" else {"masonry": group.kind, **HOME}
    if group.kind == Masonry.BRICK_CEMENT:
        answers["roof"] = "slab"
    block = surveyed_block(Masonry.STONE_MUD, (), storeys=group.storeys, **answers).typical
    return collapse_curve(block, group.storeys, _SHAPES, SHIPPED_CALIBRATION).chance(group.pga_g)


def by_hazus(group: Group) -> float:
    """With no seismic design. The project holds no class for steel or timber, which take a frame's."""
    model = hazus_model(
        BuildingType.C3 if group.kind in _FRAMED else BuildingType.URM, group.storeys
    )
    shaken = respond([model], np.zeros(1, np.intp), _SHAPES[0], np.array([group.pga_g]))
    return float(model.collapse_fraction * shaken.probabilities[0, -1])


def auc(groups: Sequence[Group], risk: Callable[[Group], float]) -> float:
    """The chance that a building that collapsed is ranked above one that stood. A tie is half."""
    risks = np.array([risk(each) for each in groups])
    fell = np.array([each.collapsed for each in groups])
    stood = np.array([each.buildings for each in groups]) - fell
    is_above = (np.sign(risks[:, None] - risks) + 1) / 2
    return float(fell @ is_above @ stood / fell.sum() / stood.sum())


def expected(groups: Sequence[Group], chance: Callable[[Group], float]) -> float:
    return sum(each.buildings * chance(each) for each in groups)


def by_kind(groups: Sequence[Group]) -> dict[tuple[str, str], list[Group]]:
    return {key: list(some) for key, some in groupby(sorted(groups), lambda each: each[:2])}


def print_tables(groups: Sequence[Group]) -> None:
    table("Survey", "Buildings", "AUC", "Hazus's classes", "PGA alone")
    for survey, title in SURVEYS.items():
        own = [each for each in groups if each.survey == survey]
        areas = (auc(own, risk) for risk in (by_the_curve, by_hazus, lambda each: each.pga_g))
        row(title, f"{sum(each.buildings for each in own):,}", *(f"{area:.2f}" for area in areas))
    table("Survey and kind", "Buildings", "Collapsed", "Predicted", "Ratio", "Ratio by Hazus")
    for (survey, kind), own in by_kind(groups).items():
        fell, ours = sum(each.collapsed for each in own), expected(own, by_the_curve)
        ratios = (f"{each / fell:.1f}" if fell else "-" for each in (ours, expected(own, by_hazus)))
        counts = f"{sum(each.buildings for each in own):,}", f"{fell:,}", f"{ours:,.1f}"
        row(f"{SURVEYS[survey]}: {kind}", *counts, *ratios)


def draw(groups: Sequence[Group], pictures: Path) -> None:
    least_buildings, floor = 30, 1e-3
    pyplot = import_module("matplotlib.pyplot")
    figure, axes = pyplot.subplots(1, 2, figsize=(9, 4.8), layout="tight", sharey=True)
    methods = {"QuakeScreen's curves": by_the_curve, "Hazus's classes": by_hazus}
    for axis, (title, chance) in zip(axes, methods.items(), strict=True):
        for survey, name in SURVEYS.items():
            own = [g for g in groups if g.survey == survey and g.buildings >= least_buildings]
            seen = [max(each.collapsed / each.buildings, floor) for each in own]
            predicted = [max(chance(each), floor) for each in own]
            sizes = [2 * each.buildings**0.5 for each in own]
            axis.scatter(seen, predicted, sizes, alpha=0.6, label=name)
        axis.plot((floor, 1), (floor, 1), c="k", lw=0.8)
        axis.set(title=title, xlabel="Share that collapsed", xscale="log", yscale="log")
    axes[0].set(ylabel="Predicted chance of collapse")
    axes[0].legend(loc="lower right")
    figure.savefig(pictures / "collapses.png", dpi=90)


if __name__ == "__main__":
    print_tables(read_groups())
    if sys.argv[1:]:
        draw(read_groups(), Path(sys.argv[1]))
