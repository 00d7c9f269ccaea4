"""Real workers, and things going wrong around them. Each job must finish exactly once."""

import os
import signal
import subprocess
import sys
from pathlib import Path

import pytest
from celery import Celery
from redis import Redis

from screening.jobs.broker import QUICK_QUEUE, RUN_JOB
from tests.jobs.cluster import Cluster
from tests.support.services import OwnRedis
from tests.support.site import kill, wait_for

pytestmark = pytest.mark.database
LONG = 200  # samples: long enough to be caught running


@pytest.fixture(scope="module")
def redis():
    with OwnRedis() as server:
        yield server


@pytest.fixture(scope="module")
def served(tmp_path_factory, migrated_site, redis):
    settings = {"REDIS_URL": redis.url, "QUAKESCREEN_JOB_LEASE_SECONDS": "3"}
    with migrated_site(
        tmp_path_factory.mktemp("jobs"), os.environ.get("DATABASE_URL"), **settings
    ) as site:
        yield Cluster(site)


@pytest.fixture
def cluster(served, redis):
    """With no worker yet, and an empty Redis."""
    Redis(port=redis.port, host="127.0.0.1").flushall()
    before = len(served.site.processes)
    yield served
    for process in served.site.processes[before:]:
        kill(process)
    del served.site.processes[before:]


def waiting(redis):
    return Redis(port=redis.port, host="127.0.0.1").llen(QUICK_QUEUE)


def children(process):
    lists = Path(f"/proc/{process.pid}/task").glob("*/children")
    return [int(pid) for each in lists for pid in each.read_text().split()]


def test_a_job_outlives_its_whole_worker_and_both_commands_start(cluster):
    first = cluster.site.start("worker", "--concurrency", 1)
    job = cluster.submit(LONG)
    cluster.reaches(job, "running")
    kill(first)
    assert not cluster.endings(job)
    cluster.start_celery("--concurrency", 1)
    cluster.finishes_once(job, attempts=2)


@pytest.mark.skipif(sys.platform != "linux", reason="finds the worker's process through /proc")
def test_a_job_outlives_the_process_that_ran_it(cluster):
    worker = cluster.site.start("worker", "--concurrency", 1)
    job = cluster.submit(LONG)
    cluster.reaches(job, "running")
    (child,) = children(worker)
    os.kill(child, signal.SIGKILL)
    cluster.finishes_once(job, attempts=2)


def test_a_job_is_accepted_while_redis_is_down_and_runs_when_it_returns(cluster, redis):
    cluster.site.start("worker", "--concurrency", 1)
    under_way = cluster.submit(LONG)
    cluster.reaches(under_way, "running")
    redis.kill()
    try:
        cluster.finishes_once(under_way)
        job = cluster.submit()
        assert cluster.call("GET", job["url"])["state"] == "queued"
    finally:
        redis.start()
    cluster.finishes_once(job)


def test_a_job_is_sent_again_when_redis_is_emptied(cluster, redis):
    job = cluster.submit()
    assert waiting(redis) == 1
    Redis(port=redis.port, host="127.0.0.1").flushall()
    cluster.site.start("worker", "--concurrency", 1)
    cluster.finishes_once(job)
    # Again under a running worker, which has lost what it declared in Redis.
    Redis(port=redis.port, host="127.0.0.1").flushall()
    cluster.finishes_once(cluster.submit())


def test_a_message_delivered_twice_runs_its_job_once(cluster, redis):
    job = cluster.submit()
    with Celery(broker=redis.url, set_as_current=False, fixups=[]) as sender:
        sender.send_task(RUN_JOB, [job["id"]], queue=QUICK_QUEUE)
        assert waiting(redis) == 2
        cluster.site.start("worker", "--concurrency", 2)
        finished_at = cluster.reaches(job, "done")["finished_at"]
        sender.send_task(RUN_JOB, [job["id"]], queue=QUICK_QUEUE)
    cluster.finishes_once(cluster.submit())
    wait_for(lambda: not waiting(redis))
    cluster.finishes_once(job)
    assert cluster.call("GET", job["url"])["finished_at"] == finished_at


def test_a_single_request_overtakes_a_study_that_is_under_way(cluster):
    cluster.site.start("worker", "--concurrency", 1)
    study = cluster.call("POST", "/api/v1/analyses/studies/", {"samples": 1})
    wait_for(lambda: cluster.call("GET", study["url"])["progress"][0])
    cluster.finishes_once(cluster.submit())
    assert cluster.call("GET", study["url"])["state"] == "waiting"
    assert cluster.call("POST", f"/api/v1/jobs/{study['id']}/cancel/")["state"] == "cancelled"


def test_with_no_redis_serve_runs_jobs_on_its_own_workers(site):
    local = Cluster(site)
    job = local.submit()
    assert job["state"] == "queued"
    local.finishes_once(job)


def test_celery_will_not_start_with_no_redis(new_site):
    command = [sys.executable, "-c", "import quakescreen.celery"]
    done = subprocess.run(command, env=new_site.env, capture_output=True, text=True)
    assert done.returncode == 1
    assert "Set REDIS_URL" in done.stderr
