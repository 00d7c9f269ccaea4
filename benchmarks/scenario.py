"""A scenario over 40,000 stored buildings, against reading them from the database.

    OPENBLAS_NUM_THREADS=1 python -m benchmarks.scenario

Times are by the clock, because a database server's work is in another process.
"""

import time
from collections.abc import Callable

from benchmarks.country import measure_in, stored_country
from benchmarks.measuring import Targets

BUILDINGS = 40_000
MOST_RATIO = 20


def _best_seconds(work: Callable[[], object]) -> float:
    times = []
    for _ in range(3):
        start = time.perf_counter()
        work()
        times.append(time.perf_counter() - start)
    return min(times)


def measure() -> None:
    """Runs inside the throwaway installation, which is why Django is imported so late."""
    from screening.methods.scenarios import compute
    from screening.register.models import Building, District

    asked = {
        "districts": list(District.objects.values_list("code", flat=True)),
        "by_zone": {"I": 0.1, "II": 0.077, "III": 0.05},
        "by_district": {},
        "soil": "medium",
        "value_per_m2": 1.0,
        "assumed_storey_m2": None,
    }

    assert compute(asked)["total"]["modelled"] == BUILDINGS
    read_s = _best_seconds(lambda: list(Building.objects.all()))
    run_s = _best_seconds(lambda: compute(asked))
    print(f"read {read_s:.2f} s, scenario {run_s:.2f} s")
    targets = Targets()
    targets.at_most("The scenario over the read", run_s / read_s, MOST_RATIO)
    targets.finish()


if __name__ == "__main__":
    with stored_country(BUILDINGS) as site:
        measure_in(site, "from benchmarks.scenario import measure; measure()")
