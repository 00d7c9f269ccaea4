"""The ministry's pages at 40,000 and 400,000 buildings. Set DATABASE_URL to a PostgreSQL server."""

import os
import random
import re
import sys
import time
import uuid
from pathlib import Path
from statistics import median
from typing import Any

from benchmarks.country import stored_country
from benchmarks.measuring import Targets, percentile_95
from tests.support.site import Site

ROUNDS = 100
SIGN_IN = "/sign-in/"
LISTS = (
    "/buildings/",
    "/buildings/?verdict=not_safe",
    "/buildings/?assessment=needs_engineer",
    "/buildings/?assessment=not_safe&official=true",
    "/buildings/?state=under_works",
    "/buildings/?needs_detailed_evaluation=true&district=Kandy",
    "/buildings/?verdict=safe&sort=school",
    "/buildings/?verdict=not_safe&status=approved",
    "/buildings/?q=school+9731",
    "/schools/?screened=false",
    "/schools/?sort=urgency",
    "/schools/?provisional=true",
    "/progress/",
    "/review/",
    "/api/v1/buildings/",
    "/api/v1/buildings/?verdict=not_safe&district=Galle",
    "/api/v1/buildings/?changed_since=2020-01-01",
)
OTHERS = (
    "/",
    "/progress/?by=education_division",
    "/map/data/?west=79&east=82&south=5&north=10&zoom=8",
)
COOKIE = """
from django.test import Client
from screening.accounts.models import User
client = Client()
client.force_login(User.objects.get(username="admin"), "django.contrib.auth.backends.ModelBackend")
print(client.cookies.output(attrs=[], header="").strip())
"""


def sample_survey() -> dict[str, object]:
    """The first at a new school, which is the most work."""
    name = uuid.uuid4().hex
    return {
        **{"building_id": name, "school": name, "district": "Kandy", "pupils": 200},
        **{"storeys": 2, "column_rows": 2, "front_walls": "OPEN/TO", "rear_walls": "HO"},
        "wall_mm": 115,
    }


class Desk:
    def __init__(self, site: Any) -> None:
        self.site, self.token = site, site.token("admin")
        self.cookie = site.python(COOKIE)
        site.env["QUAKESCREEN_LOG_LEVEL"] = "WARNING"
        self.server = site.serve("--processes=1")

    def milliseconds(self, url: str) -> float:
        headers = {} if url == SIGN_IN else {"Cookie": self.cookie}
        started = time.perf_counter()
        reply = self.site.request(
            "GET", url, self.token if "/api/" in url else None, headers=headers
        )
        assert reply.status == 200, (url, reply.status)
        return 1000 * (time.perf_counter() - started)

    def survey_milliseconds(self) -> float:
        url, started = f"/api/v1/surveys/{uuid.uuid4()}/", time.perf_counter()
        assert self.site.request("PUT", url, self.token, sample_survey()).status == 201
        return 1000 * (time.perf_counter() - started)

    def export_growth_mb(self, kind: str) -> float:
        """How far a whole export raises the server's peak memory."""

        def peak() -> float:
            return (
                int(
                    re.findall(
                        r"VmHWM:\s*(\d+)", Path(f"/proc/{self.server.pid}/status").read_text()
                    )[0]
                )
                / 1024
            )

        before = peak()
        took = self.milliseconds(f"/api/v1/buildings/export/?type={kind}")
        print(f"Export of the smaller country as {kind}: {took / 1000:.0f} s")
        return peak() - before


def measure(desks: dict[int, Desk]) -> Targets:
    tiny, small, large = sorted(desks)
    sizes, targets = [small, large], Targets()
    for size, desk in desks.items():
        assert (
            desk.site.request("GET", "/api/v1/districts/", desk.token).json["totals"]["buildings"]
            == size
        )
    times: dict[tuple[int, str], list[float]] = {
        (size, url): [] for size in sizes for url in (SIGN_IN, *LISTS, *OTHERS)
    }
    # Shuffled together, so that a busy moment falls on every page alike.
    for round_number in range(-3, ROUNDS):
        for size, url in random.sample(list(times), len(times)):
            took = desks[size].milliseconds(url)
            times[size, url] += [took] * (round_number >= 0)
    p95 = {key: percentile_95(each) for key, each in times.items()}
    for url in (SIGN_IN, *LISTS, *OTHERS):
        print(f"{url:<64}", *(f"{p95[size, url]:8.1f} ms" for size in sizes))
    print(f"\nOver the sign-in page, at {small:,}:")
    for url in (*LISTS, "/"):
        targets.at_most(url, p95[small, url] / p95[small, SIGN_IN], 10)
    print(f"\nAt {large:,} over {small:,}:")
    for url in LISTS:
        targets.at_most(url, p95[large, url] / p95[small, url], 2)
    stored = [
        [desks[size].survey_milliseconds() for size in (tiny, large)] for _ in range(5 + ROUNDS)
    ]
    at_tiny, at_large = map(median, zip(*stored[5:], strict=True))
    print(
        f"\nStoring one survey, median: {at_tiny:.1f} ms at {tiny:,}; {at_large:.1f} ms at {large:,}"
    )
    targets.at_most("The second over the first", at_large / at_tiny, 1.5)
    for kind in ("csv", "geojson", "xlsx"):
        targets.at_most(
            f"Growth of peak memory in that {kind} export, MB",
            desks[small].export_growth_mb(kind),
            100,
        )
    return targets


def main() -> None:
    if not os.environ.get("DATABASE_URL"):
        raise SystemExit(__doc__)
    small = int(sys.argv[1]) if sys.argv[1:] else 40_000
    with (
        stored_country(small // 10) as tiny,
        stored_country(small) as site,
        Site(site.folder / "large", site.postgres_url, copy_of=site) as copy,
    ):
        copy.python("from benchmarks.copies import multiply; multiply(10)")
        targets = measure({small // 10: Desk(tiny), small: Desk(site), 10 * small: Desk(copy)})
    targets.finish()


if __name__ == "__main__":
    main()
