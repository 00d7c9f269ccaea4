"""Importing 40,000 rows and exporting them, beside a plain read and write of the same file.

On SQLite, or on PostgreSQL if DATABASE_URL is set. Each is held to its target both in time
elapsed and in CPU time, which counts child processes but not a database server.

A machine's speed drifts, so each piece of work is set beside the plain reads just before and after
it. The figure is the median of several new installations.
"""

import os
import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from functools import partial
from itertools import islice
from pathlib import Path
from statistics import median
from typing import Any

from benchmarks.country import survey_sheet
from benchmarks.measuring import Cost, Targets, cost_of, cpu_seconds_of
from benchmarks.score import PLAIN
from tests.support.site import Site

MOST = {"Import": 30, "Export as csv": 8, "Export as xlsx": 20}
INSTALLATIONS, PLAIN_READS = 7, 3
IN_FULL = 3  # the others only import, which is the figure nearest its target


def exported(site: Any, token: str, pid: int, kind: str) -> Cost:
    started, cpu_before = time.perf_counter(), cpu_seconds_of(pid)
    reply = site.request("GET", f"/api/v1/buildings/export/?type={kind}", token)
    assert reply.status == 200
    return Cost(time.perf_counter() - started, cpu_seconds_of(pid) - cpu_before, 0)


def work_in_turn(site: Any, sheet: Path, rows: int) -> Iterator[tuple[str, Callable[[], Cost]]]:
    token = site.token("admin")
    importing = partial(cost_of, [*site.command, "import-surveys", sheet], site.env)
    yield "Import", importing
    site.python("from django.db import connection; connection.cursor().execute('ANALYZE')")
    yield "The same sheet again", importing
    pid = site.serve("--processes=1").pid
    assert site.request("GET", "/api/v1/districts/", token).json["totals"]["buildings"] == rows
    time.sleep(5)  # for its workers to start
    for kind in ("csv", "xlsx", "geojson"):
        yield f"Export as {kind}", partial(exported, site, token, pid, kind)


def over_plain_reads(name: str, work: Callable[[], Cost], sheet: Path) -> tuple[float, float]:
    """In time elapsed, and in CPU time."""

    def plain_reads() -> list[Cost]:
        return [cost_of([sys.executable, "-c", PLAIN, sheet]) for _ in range(PLAIN_READS)]

    before, cost, after = plain_reads(), work(), plain_reads()
    plain = Cost(*map(median, zip(*before, *after, strict=True)))
    print(f"{name}: {cost.seconds:.1f} s, beside {plain.seconds:.2f} s", flush=True)
    return cost.seconds / plain.seconds, cost.cpu_seconds / plain.cpu_seconds


def main() -> None:
    rows, targets = int(sys.argv[1]) if sys.argv[1:] else 40_000, Targets()
    ratios: dict[str, list[tuple[float, float]]] = {}
    for number in range(INSTALLATIONS):
        with (
            tempfile.TemporaryDirectory() as folder,
            Site(folder, os.environ.get("DATABASE_URL"), QUAKESCREEN_LOG_LEVEL="WARNING") as site,
        ):
            sheet = Path(folder, "country.csv")
            sheet.write_bytes(survey_sheet(rows))
            works = work_in_turn(site, sheet, rows)
            for name, work in islice(works, None if number < IN_FULL else 1):
                ratios.setdefault(name, []).append(over_plain_reads(name, work, sheet))
    for name, each in ratios.items():
        elapsed, cpu = map(median, zip(*each, strict=True))
        if name in MOST:
            targets.at_most(f"{name} over the plain read", elapsed, MOST[name])
            targets.at_most("The same in CPU time", cpu, MOST[name])
        else:
            print(f"{name} over the plain read: {elapsed:.1f}")
    targets.finish()


if __name__ == "__main__":
    main()
