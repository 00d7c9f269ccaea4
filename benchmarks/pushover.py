"""CPU time of the solver beside OpenSees, in one run. Exits with 1 if a target is missed.

    python -m benchmarks.pushover [FRAME ...]

Needs `pip install openseespy`, with Debian's libblas3 and liblapack3.
"""

import json
import os
import resource
import subprocess
import sys
import time
from pathlib import Path

BATCH = 200
LEAST_SPEED_UP = 500
MOST_MEMORY_MB = 1024
MOST_GROWTH = 1.25
"""Of the time for each curve, from one batch to ten."""

HERE = Path(__file__).parent
FRAMES = HERE.parent / "tests" / "data" / "frames.json"
# OpenSees's quickest curve is among these, as are a typical frame and one that twists.
USUAL = ("T01-S02-bare", "T01-S03-FGS-DW-QO", "T01-S03-plan-RQO-FTO-DW")


def solver_seconds(name: str, direction: str, count: int) -> float:
    """For each curve, with the section analyses included."""
    from fragility.structure.frame import Direction
    from fragility.structure.frame_json import frame_from_dict
    from fragility.structure.history import Ending
    from fragility.structure.materials import draw_samples
    from fragility.structure.pushover import push

    frame = frame_from_dict(json.loads(FRAMES.read_bytes())[name])
    samples = draw_samples(frame.strengths, count, seed=0)
    started = time.process_time()
    curves = push(frame, Direction(direction), samples)
    seconds = time.process_time() - started
    if any(curve.ended_by is Ending.NO_CONVERGENCE for curve in curves):
        sys.exit(f"A sample of {name} did not converge, so its time means nothing.")
    return seconds / count


def opensees_seconds(name: str) -> dict[str, float]:
    command = [sys.executable, str(HERE / "opensees_reference.py"), str(FRAMES), name]
    done = subprocess.run(command, capture_output=True, text=True, check=False)
    if done.returncode:
        sys.exit(f"OpenSees did not run:\n{done.stderr}")
    return {way: curve["cpu_seconds"] for way, curve in json.loads(done.stdout)[name].items()}


def main(names: list[str]) -> int:
    # Set before NumPy loads, so that both programs get one thread.
    os.environ["OPENBLAS_NUM_THREADS"] = os.environ["OMP_NUM_THREADS"] = "1"
    print(
        "| Frame | Push | OpenSees (s) | Times less CPU: in a batch | Alone |\n|---|---|--:|--:|--:|"
    )
    solver_seconds(names[0], "X", 1)  # loads the compiled code
    ratios = []
    for name in names:
        for way, theirs in opensees_seconds(name).items():
            ours = solver_seconds(name, way, BATCH)
            ratios.append(theirs / ours)
            alone = theirs / solver_seconds(name, way, 1)
            print(f"| {name} | {way} | {theirs} | {ratios[-1]:.0f} | {alone:.0f} |", flush=True)
    each = {
        count: solver_seconds(names[-1], "X", count) for count in (BATCH, 3 * BATCH, 10 * BATCH)
    }
    print()
    for count, seconds in each.items():
        print(f"{count} samples: {1000 * seconds:.1f} ms a curve")
    unit = 2**20 if sys.platform == "darwin" else 2**10
    memory_mb = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / unit
    print(f"Peak memory: {memory_mb:.0f} MB")
    linear = each[10 * BATCH] <= MOST_GROWTH * each[BATCH]
    return int(not (min(ratios) >= LEAST_SPEED_UP and memory_mb < MOST_MEMORY_MB and linear))


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:] or list(USUAL)))
