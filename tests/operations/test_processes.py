"""Several web processes on one port."""

import json
import os
import signal
import socket
import sqlite3
import uuid
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from http.client import HTTPConnection
from types import SimpleNamespace

from api.throttling import SharedRateThrottle, counts_file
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
        with ThreadPoolExecutor(8) as pool:
            replies += pool.map(ask, range(48))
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


def test_requests_are_served_when_they_cannot_be_counted(api, settings, tmp_path):
    settings.DATA_HOME = tmp_path
    counts_file().write_bytes(b"damaged" * 100)
    assert api.get("/api/v1/buildings/").status_code == 200


def test_a_request_stops_counting_after_its_minute(api, settings, tmp_path, monkeypatch):
    def status_at(second):
        monkeypatch.setattr("api.throttling.time", SimpleNamespace(time=lambda: 1000 + second))
        reply = api.get("/api/v1/buildings/")
        return reply.status_code, reply.get("Retry-After")

    settings.DATA_HOME = tmp_path
    monkeypatch.setattr(SharedRateThrottle, "THROTTLE_RATES", {"user": "2/min"})
    replies = [status_at(second) for second in (0, 30, 50, 61, 62, -900)]
    assert replies == [(200, None), (200, None), (429, "10"), (200, None), (429, "28"), (200, None)]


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
