"""Several web processes on one port."""

import json
import os
import resource
import signal
import socket
import sqlite3
import subprocess
import sys
import uuid
from collections import Counter
from contextlib import closing
from http.client import HTTPConnection

from django.test import RequestFactory

from api.throttling import SharedRateThrottle
from quakescreen.views import healthz
from tests.support.data import ROW
from tests.support.site import wait_for


def test_processes_share_the_port_and_the_rate_limit_and_end_together(tmp_path, migrated_site):
    with migrated_site(tmp_path, QUAKESCREEN_API_RATE="30/hour") as site:
        token = site.token("admin")
        main = site.serve("--processes", 2)

        def served_by(reply):
            def logged():
                lines = site.log.read_text().splitlines()
                return [line for line in lines if reply.getheader("X-Request-ID") in line]

            return json.loads(wait_for(logged)[0])["process"]

        def ask(_=None):
            return site.request("GET", "/api/v1/districts/", token)

        def with_main_paused():
            os.kill(main.pid, signal.SIGSTOP)
            try:
                return ask()
            finally:
                os.kill(main.pid, signal.SIGCONT)

        replies = [ask(), with_main_paused()]
        helper = served_by(replies[1])
        assert helper != main.pid
        replies += map(ask, range(48))
        assert Counter(reply.status for reply in replies) == {200: 30, 429: 20}

        os.kill(helper, signal.SIGKILL)
        wait_for(lambda: "restarting it" in site.log.read_text())
        assert ask().status == 429
        afresh = with_main_paused()
        assert (afresh.status, served_by(afresh) in (helper, main.pid)) == (429, False)

        main.terminate()
        assert main.wait() == 0
        socket.create_server(("127.0.0.1", site.port)).close()
        assert "Traceback" not in site.log.read_text()


def counts_in(folder, settings):
    settings.CACHES = {"default": settings.CACHES["default"] | {"LOCATION": folder}}


def test_requests_are_served_when_they_cannot_be_counted(api, settings, tmp_path):
    (tmp_path / "no folder").touch()
    counts_in(tmp_path / "no folder/cache", settings)
    assert api.get("/api/v1/buildings/").status_code == 200


def test_a_request_stops_counting_after_its_minute(api, settings, tmp_path, monkeypatch):
    def status_at(second):
        monkeypatch.setattr(SharedRateThrottle, "timer", lambda _: 1000 + second)
        reply = api.get("/api/v1/buildings/")
        return reply.status_code, reply.get("Retry-After")

    counts_in(tmp_path, settings)
    monkeypatch.setattr(SharedRateThrottle, "THROTTLE_RATES", {"user": "2/min"})
    replies = [status_at(second) for second in (0, 30, 50, 61, 62)]
    assert replies == [(200, None), (200, None), (429, "10"), (200, None), (429, "28")]


def test_surveys_that_wait_for_the_lock_leave_threads_for_pages(tmp_path, migrated_site):
    with migrated_site(tmp_path, QUAKESCREEN_LOCK_WAIT_SECONDS="600") as site:
        token = site.token("admin")
        site.serve("--processes", 1, "--threads", 2)
        assert site.request("GET", "/api/v1/buildings/", token).status == 200
        senders = [HTTPConnection("127.0.0.1", site.port, timeout=120) for _ in range(6)]
        headers = {"Authorization": f"Token {token}", "Content-Type": "application/json"}
        with closing(sqlite3.connect(tmp_path / "home/quakescreen.sqlite3")) as writer:
            writer.execute("BEGIN IMMEDIATE")
            for number, sender in enumerate(senders):
                row = json.dumps(ROW | {"building_id": f"B{number}"})
                sender.request("PUT", f"/api/v1/surveys/{uuid.uuid4()}/", row, headers)
            for _ in range(3):
                assert site.request("GET", "/api/v1/buildings/", token).json["results"] == []
        for sender in senders:
            with closing(sender):
                assert sender.getresponse().status == 201


def test_two_processes_that_start_on_a_new_database_both_succeed(new_site):
    both = [new_site.start("adduser", name, "--role", "viewer", "--print-token") for name in "ab"]
    assert [each.wait() for each in both] == [0, 0], new_site.log.read_text()


def test_workers_import_nothing_from_the_current_folder(tmp_path, migrated_site):
    with migrated_site(tmp_path) as site:
        (tmp_path / "celery.py").write_text("open('imported', 'w')")
        (tmp_path / "orjson.py").write_text("open('imported', 'w')")
        site.command.insert(1, "-P")  # as the installed command runs
        site.serve("--processes", 1)
        beats = "from screening.jobs.models import Heartbeat; print(Heartbeat.objects.count())"
        wait_for(lambda: (tmp_path / "imported").exists() or site.python(beats) == "2")
        assert not (tmp_path / "imported").exists()


def test_the_health_check_fails_on_a_disk_that_takes_no_more(client, db):
    usual = resource.getrlimit(resource.RLIMIT_FSIZE)
    assert client.get("/healthz").status_code == 200
    resource.setrlimit(resource.RLIMIT_FSIZE, (1000, usual[1]))
    try:
        reply = healthz(RequestFactory().get("/healthz"))
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, usual)
    assert (reply.status_code, json.loads(reply.content)["status"]) == (503, "disk full")


def test_the_solver_runs_where_its_cache_cannot_be_written(tmp_path):
    # Numba finds no place for the cache of code that has no file, as for a folder that is read-only.
    code = "from fragility.compiled import entry; print(entry(lambda x: 2 * x)(21))"
    assert subprocess.check_output([sys.executable, "-"], input=code, text=True) == "42\n"
