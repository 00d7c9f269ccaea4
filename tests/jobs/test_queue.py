"""The queue's rules, in one process. test_workers.py does the same with real workers."""

from datetime import timedelta

import pytest
from django.core.exceptions import PermissionDenied
from django.utils import timezone

from fragility.messages import Message
from screening.core.translation import say
from screening.jobs import queueing
from screening.jobs.dispatch import MOST_LOSSES, dispatch
from screening.jobs.kinds import KINDS, Kind, Order
from screening.jobs.local import run_next
from screening.jobs.models import Job
from screening.jobs.queueing import cancel, enqueue, retry
from screening.jobs.running import run_job
from screening.values.errors import Explained
from tests.support.data import api_for, person, run_jobs, signed_in


class Work:
    """Squares a number, or sums the squares of several. `during` can interrupt it."""

    def __init__(self):
        self.ran, self.during = [], lambda job: None

    def square(self, job, progress):
        self.ran.append(job.inputs["n"])
        self.during(job)
        return job.inputs["n"] ** 2

    def total(self, job, progress):
        return sum(part.result or 0 for part in job.parts.all())

    def split(self, job):
        return (square(n) for n in job.inputs["of"])


@pytest.fixture
def work(db, monkeypatch):
    work = Work()
    for kind in (
        Kind("square", "Square", work.square, reusable=True),
        Kind("total", "Total", work.total, work.split, in_background=True, reusable=True),
    ):
        monkeypatch.setitem(KINDS, kind.name, kind)
    return work


def square(n):
    return Order("square", {"n": n})


def total(*numbers):
    return Order("total", {"of": numbers})


def now(job):
    return Job.objects.get(pk=job.pk)


def refuse_two(job):
    if job.inputs["n"] == 2:
        raise ValueError(Message("Not two."))


def test_a_double_click_gives_one_job_and_identical_work_is_reused(work, admin):
    first = enqueue(square(3), by=admin)
    assert enqueue(square(3), by=admin) == first
    run_jobs()
    again, batch = enqueue(square(3), by=admin), enqueue(total(3, 4, 4), by=admin)
    run_jobs()
    assert (now(again).result, now(batch).result, work.ran) == (9, 41, [3, 4])
    assert not run_job(first.pk)


def test_a_single_job_overtakes_a_large_batch_and_another_batch_alternates_with_it(work, admin):
    large = enqueue(total(*range(100, 130)), by=admin)
    for _ in range(4):
        run_next()
    assert now(large).progress == (3, 30)
    enqueue(total(1, 2), by=admin)
    enqueue(square(7), by=admin)
    run_jobs()
    assert work.ran[:7] == [100, 101, 102, 7, 103, 1, 104]
    assert work.ran[7] == 2


def test_a_cancelled_batch_stops_and_a_retry_keeps_what_was_done(work, admin):
    batch = enqueue(total(1, 2, 3), by=admin)
    run_next()
    run_next()
    cancel(batch, by=admin)
    run_jobs()
    assert (now(batch).state, work.ran) == ("cancelled", [1])
    retry(batch, by=admin)
    assert now(batch).progress == (1, 3)
    run_jobs()
    assert (now(batch).result, work.ran) == (14, [1, 2, 3])


def test_a_job_cancelled_while_it_runs_keeps_no_result(work, admin):
    work.during = lambda job: cancel(job, by=admin)
    job = enqueue(square(3), by=admin)
    run_jobs()
    assert (now(job).state, now(job).result) == ("cancelled", None)


def test_a_slow_worker_cannot_overwrite_the_one_that_took_over(work, admin):
    def take_over(job):
        work.during = lambda job: None
        Job.objects.update(lease_until=timezone.now() - timedelta(seconds=1))
        run_jobs()
        raise ValueError(Message("Too late."))

    work.during = take_over
    job = enqueue(square(3), by=admin)
    run_jobs()
    assert (now(job).state, now(job).result, now(job).attempt) == ("done", 9, 2)


def test_a_job_that_keeps_killing_its_worker_fails(work, admin):
    job, states = enqueue(square(3), by=admin), []
    for _ in range(MOST_LOSSES):
        Job.objects.update(state="running", lease_until=timezone.now() - timedelta(seconds=1))
        dispatch()
        states.append(now(job).state)
    assert states == ["queued", "queued", "failed"]


def test_a_batch_with_a_failed_part_is_not_reused_and_is_summed_again(work, admin):
    work.during = refuse_two
    batch = enqueue(total(1, 2), by=admin)
    run_jobs()
    failed = batch.parts.get(state="failed")
    assert (now(batch).result, say(failed.error)) == (1, "Not two.")
    work.during = lambda job: None
    again = enqueue(total(1, 2), by=admin)
    run_jobs()
    assert now(again).result == 5
    retry(failed, by=admin)
    run_jobs()
    assert now(batch).result == 5


def test_an_unexpected_fault_is_logged_and_not_shown(work, admin, caplog):
    work.during = lambda job: {}["a secret"]
    job = enqueue(square(3), by=admin)
    run_jobs()
    page = signed_in(admin).get(job.get_absolute_url()).text
    assert "Something went wrong" in page
    assert "a secret" not in page
    assert "a secret" in caplog.text


def test_one_person_cannot_fill_the_queue(work, admin, reviewer, monkeypatch):
    monkeypatch.setattr(queueing, "MOST_OPEN_PER_PERSON", 1)
    enqueue(square(1), by=admin)
    enqueue(square(2), by=reviewer)
    with pytest.raises(Explained, match="Let some finish"):
        enqueue(square(3), by=admin)


def test_the_owner_steers_a_job_from_its_page_or_the_api(work, reviewer):
    job, client = enqueue(square(3), by=reviewer), signed_in(reviewer)
    with pytest.raises(PermissionDenied):
        cancel(job, by=person("reviewer", "another"))
    assert "No worker has been seen" in client.get(job.get_absolute_url()).text
    for back, expected in (("/jobs/", "/jobs/"), ("//elsewhere.invalid/", job.get_absolute_url())):
        assert (
            client.post(job.get_absolute_url(), {"action": "cancel", "next": back}).url == expected
        )
    assert client.get(f"{job.get_absolute_url()}?poll").json()["state"] == "cancelled"
    assert api_for(reviewer).post(f"/api/v1/jobs/{job.pk}/retry/").json()["state"] == "queued"
