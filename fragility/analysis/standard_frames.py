"""The table of standard frames, whose capacities stand in for that of a frame not yet calculated.

A tablet holds the table too. Whenever the solver's version changes, write it again with `python -m
fragility.analysis.standard_frames`.
"""

from collections.abc import Iterator, Mapping
from concurrent.futures import ProcessPoolExecutor
from functools import cache, lru_cache
from importlib.resources import files
from itertools import product
from pathlib import Path
from typing import NamedTuple

from fragility.demand.spectra import IS1893
from fragility.scoring.layout import Layout, Roof
from fragility.scoring.walls import Opening, Thickness, Wall
from fragility.structure.building import Dimensions, SurveyedBuilding
from fragility.structure.frame import MOST_STOREYS
from fragility.tables import read_table

TABLE = "collapse-1/capacities.csv"
SOILS = ("rock", "medium", "soft")
COLUMN_ROWS = (2, 3)
ROOFS_OF_ONE_STOREY, ROOFS_OF_TALLER = tuple(Roof), (Roof.TILES, Roof.SLAB)


class StandardFrame(NamedTuple):
    """A frame of the default sizes. Its front and rear are alike, and so are its upper storeys."""

    storeys: int
    column_rows: int
    roof: Roof
    thickness: Thickness
    ground: Opening
    upper: Opening
    """The ground's, if there is one storey."""

    @property
    def key(self) -> str:
        return " ".join(map(str, self))


@cache
def standard_capacities_g() -> Mapping[str, tuple[float, ...]]:
    """By a standard frame's key: its capacity on IS 1893, on each of SOILS."""
    return {
        row["frame"]: tuple(float(row[f"{soil}_g"]) for soil in SOILS) for row in read_table(TABLE)
    }


@lru_cache(maxsize=16_384)
def standard_capacity_g(layout: Layout, roof: Roof | None, soil: str) -> float | None:
    """The least capacity of the standard frames that resemble `layout`, or None if it lacks walls."""
    if not (layout.front and layout.rear and layout.column_rows):
        return None
    table, place = standard_capacities_g(), SOILS.index(soil)
    return min(table[each.key][place] for each in _resembling(layout, roof))


def _resembling(layout: Layout, roof: Roof | None) -> Iterator[StandardFrame]:
    storeys = min(layout.storeys, MOST_STOREYS)
    rows = min(max(layout.column_rows or 0, COLUMN_ROWS[0]), COLUMN_ROWS[-1])
    if storeys == 1:
        roofs = (roof,) if roof else ROOFS_OF_TALLER
    else:
        roofs = (Roof.TILES if roof in (Roof.SHEET, Roof.TILES) else Roof.SLAB,)
    for ground, *above in (layout.front, layout.rear):
        for upper in above or (ground,):
            for each in roofs:
                yield StandardFrame(
                    storeys, rows, each, layout.governing_thickness, ground.opening, upper.opening
                )


def standard_frames() -> Iterator[StandardFrame]:
    for rows, roof, thickness, ground in product(
        COLUMN_ROWS, ROOFS_OF_ONE_STOREY, Thickness, Opening
    ):
        yield StandardFrame(1, rows, roof, thickness, ground, ground)
    taller = range(2, MOST_STOREYS + 1), COLUMN_ROWS, ROOFS_OF_TALLER, Thickness, Opening, Opening
    yield from map(StandardFrame._make, product(*taller))


def capacities_g(frame: StandardFrame) -> list[float]:
    """The frame's median capacity on each of SOILS, to three significant figures."""
    from fragility.analysis.recalculate import find_capacity  # reading the table needs no solver

    openings = frame.ground, *[frame.upper] * (frame.storeys - 1)
    walls = tuple(
        Wall(each, None if each is Opening.NO_WALL else frame.thickness) for each in openings
    )
    layout = Layout(frame.storeys, frame.column_rows, walls, walls)
    building = SurveyedBuilding(layout, Dimensions(roof=frame.roof))
    found = (find_capacity(building, (IS1893(1.0, soil),))[1] for soil in SOILS)
    return [float(f"{each.median_g:.3g}") if each else 0.0 for each in found]


def write_table() -> None:
    frames = list(standard_frames())
    with ProcessPoolExecutor() as pool:
        rows = zip(frames, pool.map(capacities_g, frames, chunksize=8), strict=True)
        lines = [",".join([frame.key, *map(str, found)]) for frame, found in rows]
    header = ",".join(["frame", *(f"{soil}_g" for soil in SOILS)])
    path = Path(str(files("fragility.tables").joinpath(TABLE)))
    path.write_text("\n".join([header, *lines, ""]), encoding="utf-8")


if __name__ == "__main__":
    write_table()
