"""What the site needs of SQLite, of a connection pooler, and of a lock that someone else holds."""

import os
import shutil
import sqlite3
import threading
import time
import uuid
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from functools import partial
from pathlib import Path

import pytest
from django.db import connection, transaction

from quakescreen.database import lock_waits
from screening.database.paging import ordered
from screening.desk.filters import SurveyFilter
from screening.register.models import Building, Clock
from screening.surveys.models import Revision, Score, Survey
from tests.support.data import ROW, SAMPLE
from tests.support.services import OwnPooler, OwnPostgres
from tests.support.site import Site, wait_for
from tests.support.tiers import full_run_only


@pytest.fixture
def sqlite_file(transactional_db):
    if connection.vendor != "sqlite":
        pytest.skip("about SQLite")
    connection.cursor().execute("CREATE TABLE filler (bytes)")
    yield Path(connection.settings_dict["NAME"])
    connection.cursor().execute("DROP TABLE filler")


@transaction.atomic
def write_megabytes(count):
    connection.cursor().execute("INSERT INTO filler VALUES (randomblob(%s))", [count * 2**20])


def test_sqlite_checkpoints_only_while_nobody_can_write(sqlite_file, monkeypatch):
    connect, could_write = sqlite3.connect, []

    def try_to_write(statement):
        if "wal_checkpoint" in statement:
            with closing(connect(sqlite_file, timeout=0)) as other:
                try:
                    could_write.append(bool(other.execute("BEGIN IMMEDIATE")))
                except sqlite3.OperationalError:
                    could_write.append(False)

    def watched(*arguments, **options):
        opened = connect(*arguments, **options)
        opened.set_trace_callback(try_to_write)
        return opened

    monkeypatch.setattr(sqlite3, "connect", watched)
    write_megabytes(5)
    assert could_write == [False]
    assert connection.cursor().execute("PRAGMA wal_autocheckpoint").fetchone() == (0,)


def test_sqlites_log_does_not_grow_for_ever(sqlite_file):
    for _ in range(20):
        write_megabytes(1)
        assert Path(f"{sqlite_file}-wal").stat().st_size < 6 * 2**20


@full_run_only
def test_exports_and_backups_work_through_a_transaction_pooler(tmp_path):
    if not shutil.which("pgbouncer", path=OwnPooler.PATH):
        (pytest.fail if os.environ.get("CI") else pytest.skip)("PgBouncer is not installed")
    with (
        OwnPostgres() as server,
        OwnPooler(server) as pooler,
        Site(tmp_path, DATABASE_URL=pooler.url) as site,
    ):
        token = site.token("admin")
        (tmp_path / "survey.csv").write_bytes(SAMPLE)
        site.run("import-surveys", "survey.csv")
        site.serve()
        export = site.request("GET", "/api/v1/buildings/export/?type=csv", token)
        assert (export.status, len(export.body.splitlines())) == (200, 1 + 39)
        site.output("backup", "pooled.zip")


HOLD_THE_LOCK = """
import pathlib, time
from django.db import transaction
from screening.register.models import Clock
with transaction.atomic():
    Clock.objects.select_for_update().get()
    pathlib.Path("held").touch()
    while pathlib.Path("held").exists():
        time.sleep(0.05)
"""


def test_requests_that_meet_a_held_lock_get_503_and_leave_the_site_open(site):
    token = site.token("screener", "screener")
    site.env["QUAKESCREEN_LOCK_WAIT_SECONDS"] = "1"
    site.serve("--threads", 2)
    holder = site.start("shell", "--no-imports", "-c", HOLD_THE_LOCK)
    wait_for((site.folder / "held").exists)

    def submit(number):
        url = f"/api/v1/surveys/{uuid.UUID(int=number)}/"
        return site.request("PUT", url, token, ROW | {"building_id": f"B{number}"})

    with ThreadPoolExecutor(12) as pool:
        replies = pool.map(submit, range(12))
        time.sleep(0.3)
        assert site.request("GET", "/api/v1/buildings/", token).json["results"] == []
        refusals = {(r.status, r.json["code"], r.getheader("Retry-After")) for r in replies}
    assert refusals == {(503, "unavailable", "5")}
    (site.folder / "held").unlink()
    assert holder.wait() == 0
    assert [submit(number).status for number in range(3)] == [201] * 3


def test_once_one_request_has_waited_in_vain_the_next_do_not_wait(transactional_db, settings):
    settings.LOCK_WAIT_SECONDS = 0.3
    waits = []

    def note_wait(execute, sql, *rest):
        cursor = connection.connection.cursor()
        if sql.startswith("BEGIN"):
            waits.append(cursor.execute("PRAGMA busy_timeout").fetchone()[0])
        elif sql.endswith("FOR UPDATE"):
            waits.append(int(cursor.execute("SHOW lock_timeout").fetchone()[0].removesuffix("ms")))
        return execute(sql, *rest)

    def lock():
        Clock.objects.select_for_update().get()

    def request():
        try:
            with (
                connection.execute_wrapper(partial(lock_waits.wait_briefly, set())),
                connection.execute_wrapper(note_wait),
                transaction.atomic(),
            ):
                lock()
        except lock_waits.Busy:
            return 503
        finally:
            connection.close()
        return 200

    with ThreadPoolExecutor(1) as pool:
        with transaction.atomic():
            lock()
            statuses = [pool.submit(request).result() for _ in range(3)]
        statuses += [pool.submit(request).result() for _ in range(2)]
    assert statuses == [503, 503, 503, 200, 200]
    assert waits == [300, 50, 50, 50, 300]


def test_a_request_that_stores_its_work_in_steps_waits_for_each_next_turn(
    transactional_db, settings
):
    settings.LOCK_WAIT_SECONDS = 0.05
    first_done, next_blocked = threading.Event(), threading.Event()

    def store_in_two_steps(_request):
        for _ in range(2):
            with transaction.atomic():
                Clock.objects.select_for_update().get()
            first_done.set()
            next_blocked.wait(30)
        connection.close()
        return "finished"

    with ThreadPoolExecutor(1) as pool:
        request = pool.submit(lock_waits.brief_waits(store_in_two_steps), None)
        first_done.wait(30)
        with transaction.atomic():
            Clock.objects.select_for_update().get()
            next_blocked.set()
            time.sleep(0.3)
        assert request.result() == "finished"


def test_every_reference_to_a_surveys_rows_is_indexed(db):
    """A survey and its revision refer to each other. While either is missing, SQLite looks for
    the children of each row that is added, through the whole of any table with no such index."""
    parents = {model._meta.db_table for model in (Building, Survey, Revision, Score)}
    indexed = {}
    with connection.cursor() as cursor:
        for table in connection.introspection.table_names():
            found = connection.introspection.get_constraints(cursor, table).values()
            kinds = ("index", "unique", "primary_key")
            leading = {each["columns"][0] for each in found if any(map(each.get, kinds))}
            for each in found:
                if each["foreign_key"] and each["foreign_key"][0] in parents:
                    indexed[table, each["columns"][0]] = each["columns"][0] in leading
    assert indexed["programme_publishedrow", "score_id"]
    assert [place for place, is_indexed in indexed.items() if not is_indexed] == []


@pytest.mark.parametrize(
    ("query", "index"),
    [
        ({"state": "vacated"}, "building_not_in_use"),
        ({"state": "under_works"}, "building_with_works"),
        ({"methods_disagree": "true"}, "building_methods_disagree"),
    ],
)
def test_a_list_of_a_few_buildings_does_not_read_the_rest(db, query, index):
    chosen = SurveyFilter(query, Building.objects.all())
    assert chosen.is_valid()
    if connection.vendor == "postgresql":
        connection.cursor().execute("SET LOCAL enable_seqscan = off")
    assert index in ordered(chosen.qs, chosen.order)[:50].explain()
