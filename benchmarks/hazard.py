"""Looking up 40,000 stored buildings on a hazard map, against reading them from the database.

    OPENBLAS_NUM_THREADS=1 python -m benchmarks.hazard

The maps are invented. A look-up starts from the stored map, so it includes preparing it.
"""

import time
from collections.abc import Callable

import numpy as np
import shapely

from benchmarks.country import measure_in, stored_country
from benchmarks.measuring import Targets
from fragility.demand.hazard import Grid, HazardMap, Polygons, hazard_from_dict
from fragility.demand.zones import Mapped
from fragility.scoring.zones import Zone

BUILDINGS = 40_000
MOST_RATIO = 3


def _least_cpu_seconds(work: Callable[[], object]) -> float:
    times = []
    for _ in range(3):
        start = time.process_time()
        work()
        times.append(time.process_time() - start)
    return min(times)


def _maps() -> dict[str, HazardMap]:
    east, north = np.meshgrid(np.arange(79.3, 82.2, 0.05), np.arange(5.5, 10.2, 0.05))
    points = np.column_stack([east.ravel(), north.ravel()])
    rings = [shapely.Point(80, 7).buffer(degrees, quad_segs=2500) for degrees in (0.7, 1.5, 4)]
    return {
        f"A grid of {len(points):,} points": Grid(points, 0.1 - 0.02 * (points[:, :1] - 79.3)),
        "Three polygons of 10,000 corners": Polygons(rings, [Mapped(zone) for zone in Zone]),
    }


def measure() -> None:
    """Runs inside the throwaway installation, which is why Django is imported so late."""
    from screening.register.models import Building

    read_s = _least_cpu_seconds(lambda: list(Building.objects.all()))
    sites = np.random.default_rng(0).uniform((79.7, 6), (81.8, 9.8), (Building.objects.count(), 2))
    targets = Targets()
    for title, made in _maps().items():
        stored = made.as_dict()
        assert None not in made.at(*sites.T)
        took_s = _least_cpu_seconds(lambda stored=stored: hazard_from_dict(stored).at(*sites.T))  # type: ignore[misc]
        print(f"{title}: {took_s:.2f} s, beside a read of {read_s:.2f} s")
        targets.at_most("The first over the second", took_s / read_s, MOST_RATIO)
    targets.finish()


if __name__ == "__main__":
    with stored_country(BUILDINGS) as site:
        measure_in(site, "from benchmarks.hazard import measure; measure()")
