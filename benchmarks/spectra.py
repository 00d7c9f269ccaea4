"""CPU time of one response spectrum, beside pyrotd and eqsig.

pip install pyrotd eqsig
OPENBLAS_NUM_THREADS=1 python -m benchmarks.spectra [RECORD.AT2]
"""

import sys
import time
from collections.abc import Callable
from importlib import import_module
from pathlib import Path
from typing import Any

import numpy as np

from fragility.demand.records import Record
from fragility.demand.response_spectrum import USUAL_PERIODS_S, response_spectrum
from screening.sheets.engineering.motions import read_record

REPEATS = 5


def least_seconds(work: Callable[[], Any]) -> tuple[float, Any]:
    times = []
    for _ in range(REPEATS):
        start = time.process_time()
        answer = work()
        times.append(time.process_time() - start)
    return min(times), answer


def synthetic_record() -> Record:
    noise = np.convolve(np.random.default_rng(0).normal(size=16_000), np.hanning(15), "same")
    return Record("synthetic", 0.005, 0.02 * noise * np.hanning(len(noise)))


def main(arguments: list[str]) -> int:
    record = read_record(Path(arguments[0]).read_bytes()) if arguments else synthetic_record()
    pyrotd: Any = import_module("pyrotd")
    pyrotd.processes = 1  # the CPU time of its child processes would not be counted
    eqsig = import_module("eqsig.sdof")
    periods_s, step_s, ground_g = np.array(USUAL_PERIODS_S), record.step_s, record.accelerations_g
    programs: dict[str, Callable[[], Any]] = {
        "quakescreen": lambda: response_spectrum(record, USUAL_PERIODS_S),
        "pyrotd": lambda: pyrotd.calc_spec_accels(step_s, ground_g, 1 / periods_s, 0.05).spec_accel,
        "eqsig": lambda: eqsig.pseudo_response_spectra(ground_g, step_s, periods_s, 0.05)[2],
    }
    results = {name: least_seconds(work) for name, work in programs.items()}
    our_seconds, ours_g = results["quakescreen"]
    print(f"{len(ground_g)} points, {len(periods_s)} periods, best of {REPEATS}")
    print(f"{'':12}{'CPU ms':>8}{'ratio':>8}  median difference")
    for name, (seconds, psa_g) in results.items():
        difference = np.median(np.abs(psa_g / ours_g - 1))
        print(f"{name:12}{1000 * seconds:8.1f}{seconds / our_seconds:8.1f}  {difference:.3%}")
    return int(any(seconds < our_seconds for seconds, _ in results.values()))


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
