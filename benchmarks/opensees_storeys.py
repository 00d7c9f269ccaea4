"""Peak drifts of storey models in OpenSees, up to collapse, for the tests to match.

pip install openseespy
python -m benchmarks.opensees_storeys > tests/data/opensees_storeys.json
"""

import json
import math
from dataclasses import asdict
from importlib import import_module

import numpy as np

from fragility.analysis.storey_springs import storey_model
from fragility.demand.records import Record
from fragility.performance.storey_model import StoreyModel
from fragility.quantities import GRAVITY_M_S2
from fragility.scoring.layout import Layout
from fragility.scoring.walls import Opening, Thickness, Wall
from fragility.structure.building import SurveyedBuilding
from fragility.structure.frame import Direction
from fragility.structure.modelling import model_building

RECORDS, STEP_S, PARTS = 7, 0.01, 4
FACTORS = 0.03 * 1.07 ** np.arange(70)
WALLS = ("CW/CW", "HO/HO/HO", "OPEN/CW/CW", "FW/QO/CW")


def synthetic_record(seed: int) -> Record:
    """Eight seconds of smoothed noise with a peak of 1 g. Later seeds shake more slowly."""
    noise = np.convolve(
        np.random.default_rng(seed).normal(size=801), np.hanning(9 + 3 * seed), "same"
    )
    shaking = noise * np.sin(np.linspace(0, np.pi, len(noise))) ** 2
    return Record(f"noise {seed}", STEP_S, (shaking / np.abs(shaking).max()).round(4))


def peak_drift(model: StoreyModel, record: Record, factor: float) -> float:
    ops = import_module("openseespy.opensees")
    ops.wipe()
    ops.model("basic", "-ndm", 1, "-ndf", 1)
    ops.node(0, 0.0)
    ops.fix(0, 1)
    pinch_x, pinch_y, beta = model.loops
    for level, storey in enumerate(model.storeys, 1):
        points = np.column_stack([storey.shears_kn, storey.sways_m]).ravel()
        ops.node(level, 0.0, "-mass", storey.mass_t)
        ops.uniaxialMaterial("Hysteretic", level, *points, *-points, pinch_x, pinch_y, 0, 0, beta)
        ops.element("zeroLength", level, level - 1, level, "-mat", level, "-dir", 1)
    ops.timeSeries(
        "Path",
        1,
        "-dt",
        STEP_S,
        "-values",
        *record.accelerations_g,
        "-factor",
        factor * GRAVITY_M_S2,
    )
    ops.pattern("UniformExcitation", 1, 1, "-accel", 1)
    ops.rayleigh(4 * math.pi * model.damping_ratio / model.period_s, 0.0, 0.0, 0.0)
    ops.constraints("Plain")
    ops.numberer("Plain")
    ops.system("FullGeneral")
    ops.test("NormDispIncr", 1e-9, 100)
    ops.algorithm("Newton")
    ops.integrator("Newmark", 0.5, 0.25)
    ops.analysis("Transient")
    peak = 0.0
    for _ in range(round(PARTS * (len(record.accelerations_g) + 2 * model.period_s / STEP_S))):
        if ops.analyze(1, STEP_S / PARTS):
            raise RuntimeError(f"OpenSees did not converge on {record.name} at {factor}")
        for level, storey in enumerate(model.storeys, 1):
            sway_m = abs(ops.nodeDisp(level, 1) - ops.nodeDisp(level - 1, 1))
            if sway_m > storey.sways_m[-1]:
                return math.inf
            peak = max(peak, sway_m / storey.height_m)
    return peak


def survived_drifts(model: StoreyModel, record: Record) -> list[float]:
    drifts: list[float] = []
    for factor in FACTORS:
        if math.isinf(drift := peak_drift(model, record, factor)):
            break
        drifts.append(float(f"{drift:.4g}"))
    return drifts


def main() -> None:
    records, cases = [synthetic_record(seed) for seed in range(RECORDS)], {}
    for codes in WALLS:
        walls = tuple(
            Wall(Opening(code), None if code == "OPEN" else Thickness.DOUBLE_BRICK)
            for code in codes.split("/")
        )
        frame = model_building(SurveyedBuilding(Layout(len(walls), 2, walls, walls))).frame
        model = storey_model(frame, Direction.X)
        cases[codes] = {
            "storeys": [asdict(storey) for storey in model.storeys],
            "drifts": [survived_drifts(model, record) for record in records],
        }
    shaking = [record.accelerations_g.tolist() for record in records]
    print(
        json.dumps(
            {"factors": FACTORS.tolist(), "step_s": STEP_S, "records_g": shaking, "cases": cases}
        )
    )


if __name__ == "__main__":
    main()
