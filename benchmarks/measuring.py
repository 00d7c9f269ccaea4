"""What the benchmarks share."""

import os
import subprocess
import time
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import NamedTuple

ROOT = Path(__file__).resolve().parents[1]
LAST_RELEASE = "e97a806"


class Cost(NamedTuple):
    seconds: float
    cpu_seconds: float
    peak_mb: float


def cost_of(command: Sequence[object], env: Mapping[str, str], folder: Path) -> Cost:
    """A whole process, start-up included."""
    started = time.perf_counter()
    process = subprocess.Popen(
        [str(each) for each in command], env=env, cwd=folder, stdout=subprocess.DEVNULL
    )
    _, status, usage = os.wait4(process.pid, 0)
    if status:
        raise SystemExit(f"{command} ended with status {status}")
    return Cost(
        time.perf_counter() - started, usage.ru_utime + usage.ru_stime, usage.ru_maxrss / 1024
    )


def cpu_seconds_of(pid: int) -> float:
    """So far, of a running process and all its descendants, living or not. Linux only."""
    process = Path(f"/proc/{pid}")
    ticks = process.joinpath("stat").read_text().rpartition(")")[2].split()[11:15]
    children = " ".join(each.read_text() for each in process.glob("task/*/children")).split()
    own = sum(map(int, ticks)) / os.sysconf("SC_CLK_TCK")
    return own + sum(cpu_seconds_of(int(child)) for child in children)


def percentile_95(values: Sequence[float]) -> float:
    return sorted(values)[round(0.95 * (len(values) - 1))]


class Targets:
    """Prints each figure beside its limit, and remembers any miss for the exit status."""

    def __init__(self) -> None:
        self.missed = False

    def at_most(self, what: str, value: float, limit: float) -> None:
        self.missed |= value > limit
        print(
            f"{what:<64} {value:>8.2f}  (at most {limit:g}){'  MISSED' if value > limit else ''}",
            flush=True,
        )

    def finish(self) -> None:
        raise SystemExit(int(self.missed))


def unpack_release(commit: str, folder: Path) -> Path:
    """From git's history."""
    folder.mkdir(exist_ok=True)
    archive = subprocess.check_output(["git", "archive", commit], cwd=ROOT)
    subprocess.run(["tar", "-x", "-C", folder], input=archive, check=True)
    return folder
