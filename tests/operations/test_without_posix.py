"""The commands, with the calls that Windows lacks taken away. It is no test on Windows itself."""

import sys
import uuid

from tests.support.data import ROW
from tests.support.services import OwnRedis
from tests.support.site import Site, wait_for
from tests.support.tiers import full_run_only

# The standard library and Celery's own imports look at the platform's name, so they go first.
WITHOUT_POSIX = """
import asyncio, os, random, select, signal, subprocess, sys, threading, uuid
import concurrent.futures.thread, billiard, celery.apps.worker, celery.concurrency.prefork
for name in ("fork", "register_at_fork", "O_TMPFILE", "killpg", "setsid"):
    delattr(os, name)
del select.poll
import tempfile
tempfile._O_TMPFILE_WORKS = False  # as it finds on import, where the flag is missing
from quakescreen.cli import main
sys.exit(main())
"""


@full_run_only
def test_the_site_serves_calculates_and_backs_up(tmp_path):
    with OwnRedis() as redis, Site(tmp_path, REDIS_URL=redis.url) as site:
        site.command = [sys.executable, "-c", WITHOUT_POSIX]
        token = site.token("admin")
        site.serve()
        site.start("worker")
        survey = f"/api/v1/surveys/{uuid.uuid4()}/"
        building = site.request("PUT", survey, token, ROW).json["id"]
        job = site.request(
            "POST", "/api/v1/analyses/", token, {"building": building, "samples": 20}
        )
        wait_for(lambda: site.request("GET", job.json["url"], token).json["state"] == "done")
        wait_for(lambda: site.run("check-worker").returncode == 0)
        site.output("backup", "made.zip")
        assert "Traceback" not in site.log.read_text()
