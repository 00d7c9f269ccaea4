"""Imports, exports and list pages beside the last release's, on rows that all differ.

    python -m benchmarks.desk [ROWS]     on SQLite, or on PostgreSQL if DATABASE_URL is set

Each figure is the site's own CPU time, which leaves out a database server's. A machine's speed
drifts, so the two versions take turns, and their medians are compared.
"""

import os
import sys
import tempfile
import uuid
from collections import defaultdict
from collections.abc import Callable
from contextlib import ExitStack
from itertools import product
from pathlib import Path
from statistics import median

from benchmarks.country import survey_sheet
from benchmarks.measuring import LAST_RELEASE, Targets, cost_of, cpu_seconds_of, unpack_release
from tests.support.site import Site

TURNS, ROUNDS = 5, 20
QUIET = {"QUAKESCREEN_LOG_LEVEL": "WARNING", "QUAKESCREEN_WORKERS": "0"}
AS_SHIPPED = {"QUAKESCREEN_SECOND_SCREENING_PERCENT": "5"}
"""The tests' sites draw none."""
MOST_OVER_RELEASE = {"Import": 2, "Export as csv": 2, "Export as xlsx": 4}
MOST_FOR_A_PAGE = 1.5
PAGES = (
    "/",
    "/buildings/",
    "/buildings/?assessment=needs_engineer&district=Kandy",
    "/buildings/?q=school+973",
    "/schools/?sort=urgency",
    "/review/",
    "/api/v1/buildings/",
)
OF_EVERY_BUILDING = ("/look-alike/", "/worklist/")
"""Pages that read the whole country. Each may take as long as exporting it."""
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


def import_seconds(site: Site, sheet: Path) -> float:
    return cost_of([*site.command, "import-surveys", sheet], site.env, site.folder).cpu_seconds


def serving(site: Site) -> Callable[[str, int], float]:
    """Starts the site. The function fetches an address so many times, and gives the CPU time of one."""
    token, cookie = site.token("admin"), site.python(COOKIE)
    site.python("from django.db import connection; connection.cursor().execute('ANALYZE')")
    pid = site.serve("--processes=1").pid

    def fetch(url: str, times: int) -> float:
        before = cpu_seconds_of(pid)
        for _ in range(times):
            reply = site.request(
                "GET", url, token if "/api/" in url else None, None, {"Cookie": cookie}
            )
            assert reply.status == 200, (url, reply.status)
        return (cpu_seconds_of(pid) - before) / times

    return fetch


def main() -> None:
    rows, targets = int(sys.argv[1]) if sys.argv[1:] else 20_000, Targets()
    pairs = defaultdict[str, list[list[float]]](list)
    with tempfile.TemporaryDirectory() as temporary, ExitStack() as closing:
        folder, database = Path(temporary), os.environ.get("DATABASE_URL")
        (sheet := folder / "country.csv").write_bytes(survey_sheet(rows))
        release = {"PYTHONPATH": str(unpack_release(LAST_RELEASE, folder / "code"))}
        for turn in range(TURNS):
            sites = [
                closing.enter_context(Site(folder / f"{name}{turn}", database, **QUIET, **code))
                for name, code in (("release", release), ("today", AS_SHIPPED))
            ]
            for site in sites:
                site.output("migrate")
            pairs["Import"].append([import_seconds(site, sheet) for site in sites])
        fetchers = [serving(site) for site in sites]
        for url, fetch in product(PAGES, fetchers):
            fetch(url, 2)
        for _ in range(TURNS):
            for url in PAGES:
                pairs[url].append([fetch(url, ROUNDS) for fetch in fetchers])
            for kind in ("csv", "xlsx"):
                url = f"/api/v1/buildings/export/?type={kind}"
                pairs[f"Export as {kind}"].append([fetch(url, 1) for fetch in fetchers])
        whole = {
            url: median(fetchers[1](url, 1) for _ in range(TURNS)) for url in OF_EVERY_BUILDING
        }
    spent = {work: [*map(median, zip(*each, strict=True))] for work, each in pairs.items()}
    for work, (before, today) in spent.items():
        most = MOST_OVER_RELEASE.get(work, MOST_FOR_A_PAGE)
        targets.at_most(f"{work[:40]}: {today:.3g} s, beside {before:.3g}", today / before, most)
    _, export = spent["Export as csv"]
    for url, today in whole.items():
        targets.at_most(
            f"{url}: {today:.3g} s, beside the export's {export:.3g}", today / export, 1
        )
    targets.finish()


if __name__ == "__main__":
    main()
