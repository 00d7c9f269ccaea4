"""An installation of the last release is upgraded, and killed twice on the way. Nothing may be lost.

python -m benchmarks.upgrade [ROWS]     on SQLite, or on PostgreSQL if DATABASE_URL is set

The release is taken from git's history.
"""

import hashlib
import os
import sqlite3
import sys
import tempfile
import time
from collections.abc import Iterator
from contextlib import closing, contextmanager
from pathlib import Path
from typing import Any

import psycopg

from benchmarks.country import survey_sheet
from benchmarks.measuring import LAST_RELEASE, ROOT, unpack_release
from tests.support.site import Site, kill, wait_for

HISTORY = ("surveys_revision", "surveys_score", "surveys_review")
APPROVE = """
from screening.accounts.models import User
from screening.register.standing import Status
from screening.surveys.models import Survey
from screening.surveys.reviewing import review_revisions
ids = list(Survey.objects.values_list("revision", flat=True))[::40]
review_revisions(ids, Status.APPROVED, by=User.objects.get())
"""
TALLIES_ARE_TRUE = """
from screening.register.models import Building, OfficialBuilding, Tally
from screening.register.tallies import TALLIED_BY, tallies_of
def plain(tallies):
    names = "official", *TALLIED_BY, "building_count", "pupil_count", "uncounted"
    return sorted([getattr(each, name) for name in names] for each in tallies if each.building_count)
afresh = tallies_of(Building.objects.all()) + tallies_of(OfficialBuilding.objects.all())
print(plain(Tally.objects.all()) == plain(afresh))
"""


@contextmanager
def query(site: Any, sql: str) -> Iterator[Any]:
    url, file = site.env.get("DATABASE_URL"), site.folder / "home/quakescreen.sqlite3"
    opened: Any = psycopg.connect(url) if url else sqlite3.connect(f"file:{file}?mode=ro", uri=True)
    with closing(opened):
        yield opened.execute(sql)


def count(site: Any, rows: str) -> int:
    with query(site, f"SELECT count(*) FROM {rows}") as cursor:
        return int(cursor.fetchone()[0])


def hashed_rows(site: Any, table: str, columns: list[str]) -> set[bytes]:
    with query(site, f"SELECT {', '.join(columns)} FROM {table}") as cursor:
        return {hashlib.sha256(repr(row).encode()).digest() for row in cursor}


def install_release(site: Any, rows: int) -> None:
    site.env["PYTHONPATH"] = str(unpack_release(LAST_RELEASE, site.folder / "release"))
    (site.folder / "country.csv").write_bytes(survey_sheet(rows))
    site.output("import-surveys", "country.csv")
    site.token("admin")
    site.python(APPROVE)
    site.env["PYTHONPATH"] = str(ROOT)


def upgrade_holds(site: Any) -> bool:
    kept = {"register_building": ["id", "school_id", "code", "status"]}
    kept["register_school"] = ["id", "district_id", "name", "census_no"]
    for table in HISTORY:
        with query(site, f"SELECT * FROM {table} LIMIT 0") as cursor:
            kept[table] = [each[0] for each in cursor.description]
    before = {table: hashed_rows(site, table, columns) for table, columns in kept.items()}
    rows, migrations = count(site, "register_building"), count(site, "django_migrations")
    approved = count(site, "register_building WHERE status = 'approved'")
    not_safe = count(site, "register_building WHERE verdict = 'not_safe'")
    with query(site, "SELECT assessed_by FROM register_building LIMIT 1") as cursor:
        assessed = f"register_building WHERE assessed_by <> '{cursor.fetchone()[0]}'"
    started = time.monotonic()

    process = site.start("serve", "--port", site.port)
    wait_for(lambda: count(site, "django_migrations") > migrations + 3, 900)
    kill(process)
    print(f"Killed after {count(site, 'django_migrations') - migrations} migrations.", flush=True)
    process = site.start("serve", "--port", site.port)
    wait_for(lambda: "Assessing" in site.log.read_text(), 900)
    while count(site, assessed) < rows / 2:
        assert process.poll() is None, site.log.read_text()
        time.sleep(rows / 20_000)
    kill(process)
    reached = count(site, assessed)
    print(f"Killed with {reached:,} of {rows:,} buildings assessed.", flush=True)
    site.output("migrate")
    print(f"Upgraded in {time.monotonic() - started:.0f} s, the restarts included.")

    checks = {
        f"Each of {len(before[table]):,} rows of {table} is as it was": (
            before[table] <= hashed_rows(site, table, columns)
        )
        for table, columns in kept.items()
    }
    site.serve()
    totals = site.request("GET", "/api/v1/districts/", site.token("another")).json["totals"]
    checks |= {
        "It was killed before it had finished": reached < rows,
        "Every building is assessed and listed": count(site, assessed)
        == totals["buildings"]
        == rows,
        "None was assessed twice": count(site, "surveys_score") == 2 * rows,
        "The approved are on the official list": count(site, "register_officialbuilding")
        == approved,
        "Those that were not safe still are not": not_safe
        == count(site, "register_building WHERE verdict = 'not_safe' AND assessment = 'not_safe'"),
        "The tallies equal a fresh count": site.python(TALLIES_ARE_TRUE) == "True",
    }
    for what, holds in checks.items():
        print(f"{what}: {'yes' if holds else 'NO'}")
    return all(checks.values())


def main() -> None:
    with (
        tempfile.TemporaryDirectory() as folder,
        Site(Path(folder), os.environ.get("DATABASE_URL"), QUAKESCREEN_WORKERS="0") as site,
    ):
        install_release(site, int(sys.argv[1]) if sys.argv[1:] else 40_000)
        held = upgrade_holds(site)
    raise SystemExit(int(not held))


if __name__ == "__main__":
    main()
