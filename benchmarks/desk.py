"""Imports, exports and list pages beside the last release's, on rows that all differ.

    python -m benchmarks.desk [ROWS]     on SQLite, or on PostgreSQL if DATABASE_URL is set

Each figure is the site's own CPU time, which leaves out a database server's.
"""

import os
import sys
import tempfile
import uuid
from pathlib import Path
from typing import Any

from benchmarks.country import survey_sheet
from benchmarks.measuring import LAST_RELEASE, Targets, cost_of, cpu_seconds_of, unpack_release
from tests.support.site import Site

ROUNDS = 20
QUIET = {"QUAKESCREEN_LOG_LEVEL": "WARNING", "QUAKESCREEN_WORKERS": "0"}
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


def cpu_seconds_for(site: Any, sheet: Path, more: tuple[str, ...]) -> dict[str, float]:
    token, cookie = site.token("admin"), site.python(COOKIE)
    spent = {
        "Import": cost_of(
            [*site.command, "import-surveys", sheet], site.env, site.folder
        ).cpu_seconds
    }
    site.python("from django.db import connection; connection.cursor().execute('ANALYZE')")
    pid = site.serve("--processes=1").pid

    def fetching(url: str, times: int) -> float:
        before = cpu_seconds_of(pid)
        for _ in range(times):
            reply = site.request(
                "GET", url, token if "/api/" in url else None, None, {"Cookie": cookie}
            )
            assert reply.status == 200, (url, reply.status)
        return (cpu_seconds_of(pid) - before) / times

    for url in PAGES:
        fetching(url, 2)
        spent[url] = fetching(url, ROUNDS)
    for kind in ("csv", "xlsx"):
        spent[f"Export as {kind}"] = fetching(f"/api/v1/buildings/export/?type={kind}", 1)
    for url in more:
        fetching(url, 1)
        spent[url] = fetching(url, 2)
    return spent


def main() -> None:
    rows, targets, spent = int(sys.argv[1]) if sys.argv[1:] else 20_000, Targets(), []
    with tempfile.TemporaryDirectory() as temporary:
        folder = Path(temporary)
        (sheet := folder / "country.csv").write_bytes(survey_sheet(rows))
        release = unpack_release(LAST_RELEASE, folder / "code")
        for name, code in (("release", {"PYTHONPATH": str(release)}), ("today", {})):
            url = os.environ.get("DATABASE_URL")
            with Site(folder / name, url, **QUIET, **code) as site:
                spent.append(cpu_seconds_for(site, sheet, () if code else OF_EVERY_BUILDING))
    for work, before in spent[0].items():
        today, most = spent[1][work], MOST_OVER_RELEASE.get(work, MOST_FOR_A_PAGE)
        targets.at_most(f"{work[:40]}: {today:.3g} s, beside {before:.3g}", today / before, most)
    for url in OF_EVERY_BUILDING:
        today, export = spent[1][url], spent[1]["Export as csv"]
        targets.at_most(
            f"{url}: {today:.3g} s, beside the export's {export:.3g}", today / export, 1
        )
    targets.finish()


if __name__ == "__main__":
    main()
