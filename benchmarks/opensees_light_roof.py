"""The strength of one storey under a light roof in OpenSees, for the tests to match.

pip install openseespy
python -m benchmarks.opensees_light_roof > tests/data/opensees_light_roof.json
"""

import json
import subprocess
import sys

from fragility.scoring.layout import Layout, Roof
from fragility.scoring.walls import Opening, Thickness, Wall
from fragility.structure.building import Dimensions, SurveyedBuilding
from fragility.structure.frame import Direction, Frame
from fragility.structure.modelling import model_building
from fragility.structure.opensees import opensees_script

_OPEN = Wall(Opening.NO_WALL)
_WINDOW = Wall(Opening.CENTRAL_WINDOW, Thickness.SINGLE_BRICK)
_SOLID = Wall(Opening.FULL, Thickness.DOUBLE_BRICK)
_HALF = Wall(Opening.HALF_OPEN, Thickness.SINGLE_BRICK)


def _frame(front: Wall, rear: Wall, sizes: Dimensions, rows: int = 2) -> Frame:
    return model_building(SurveyedBuilding(Layout(1, rows, (front,), (rear,)), sizes)).frame


FRAMES = {
    "windows under tiles": _frame(_WINDOW, _WINDOW, Dimensions(roof=Roof.TILES)),
    "open hall under sheets": _frame(_OPEN, _OPEN, Dimensions(roof=Roof.SHEET)),
    "open front, thick rear": _frame(_OPEN, _SOLID, Dimensions(roof=Roof.TILES)),
    "half walls": _frame(_HALF, _HALF, Dimensions(roof=Roof.SHEET)),
    "three rows": _frame(_WINDOW, _WINDOW, Dimensions(roof=Roof.TILES), rows=3),
    "tall, with weak concrete": _frame(
        _WINDOW, _OPEN, Dimensions(roof=Roof.TILES, storey_height_m=(4.0,), fc_mpa=12)
    ),
    "stout columns": _frame(
        _WINDOW, _WINDOW, Dimensions(roof=Roof.TILES, column_mm=(225, 350), column_bar_mm=16)
    ),
    "cross beams": _frame(_OPEN, _OPEN, Dimensions(roof=Roof.TILES, beam_cross_mm=(225, 400))),
}


def peak_kn(frame: Frame, direction: Direction) -> float:
    """By the script that the site offers an engineer."""
    command, script = [sys.executable, "-", direction], opensees_script(frame)
    done = subprocess.run(command, input=script, capture_output=True, text=True, check=True)
    return max(float(line.split(",")[1]) for line in done.stdout.splitlines()[1:])


if __name__ == "__main__":
    peaks = {name: {way: peak_kn(each, way) for way in Direction} for name, each in FRAMES.items()}
    print(json.dumps(peaks, indent=1))
