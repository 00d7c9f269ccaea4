"""Compiles the solver ahead of its first use: `python -m fragility.analysis.warm_up`.

Numba keeps the result beside the source, or in the user's cache folder where the source cannot be
written.
"""

import numpy as np

from fragility.analysis.recalculate import recalculate
from fragility.analysis.storey_springs import storey_model
from fragility.demand.records import Record
from fragility.demand.spectra import IS1893
from fragility.scoring.layout import Layout
from fragility.scoring.walls import Opening, Thickness, Wall
from fragility.structure.building import SurveyedBuilding
from fragility.structure.frame import Direction
from fragility.structure.modelling import model_building


def warm_up() -> None:
    walls = (Wall(Opening.HALF_OPEN, Thickness.SINGLE_BRICK),) * 2
    building = SurveyedBuilding(Layout(2, 2, walls, walls))
    recalculate(building, IS1893(0.1, "rock"), samples=1)
    jolt = Record("jolt", 0.01, np.hanning(101))
    storey_model(model_building(building).frame, Direction.X).peak_drifts(jolt, np.ones(1))


if __name__ == "__main__":
    warm_up()
