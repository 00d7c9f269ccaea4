"""No work holds up other work, and no building holds up other buildings."""

from datetime import timedelta

import pytest
from django.utils import timezone

from fragility.consequences.retrofit.outcomes import Study
from screening.jobs.dispatch import MOST_LOSSES, dispatch
from screening.jobs.local import run_next
from screening.jobs.models import Job, State, queued
from screening.jobs.running import run_job, show_alive
from screening.planning.studies import keep_no_options
from screening.register.models import Building, Clock
from screening.surveys.models import Review
from tests.programme.support import approve, codes, get, now, post
from tests.support.data import NOT_SAFE, api_for, put, put_calculated, run_jobs


@pytest.fixture
def office(admin):
    return api_for(admin)


def test_a_plan_takes_turns_with_calculations_and_says_what_it_waits_for(
    api, office, settings, monkeypatch
):
    monkeypatch.setattr("screening.planning.making._STUDIES_PER_PART", 1)
    monkeypatch.setattr("screening.analysis.background.BUILDINGS_PER_JOB", 1)
    monkeypatch.setattr(
        "screening.planning.studies._made", lambda score, *_: keep_no_options(score.pk) or Study()
    )
    for number in range(6):
        put(api, building_id=f"B{number}", **NOT_SAFE)
    plan = post(office, "plans/", (202,), name="All", budgets=[10**8])["id"]
    assert "none is running" in get(office, f"jobs/{plan}/")["waiting_for"]
    show_alive("worker")
    run_next()
    assert "retrofit options" in get(office, f"jobs/{plan}/")["waiting_for"]
    settings.CALCULATE_UNASKED = True
    for _ in range(5):
        run_next()
    assert Job.objects.get(pk=plan).state == State.WAITING
    assert 0 < Job.objects.get(pk=plan).progress[0] < 6
    assert 0 < Building.objects.filter(calculation_due=False).count() < 6
    run_jobs()
    assert get(office, f"jobs/{plan}/")["state"] == "done"


def test_a_building_that_kills_its_worker_is_isolated_and_needs_an_engineer(api, settings):
    bad, good = (put(api, building_id=code) for code in "AB")
    settings.CALCULATE_UNASKED = True
    for _ in range(MOST_LOSSES + 4):
        dispatch()
        for job in queued(in_background=True).filter(kind="due_calculations"):
            is_divided_first = job.losses and len(job.inputs["buildings"]) > 1
            if bad["id"] in job.inputs["buildings"] and not is_divided_first:
                Job.objects.filter(pk=job.pk).update(
                    state=State.RUNNING, lease_until=timezone.now()
                )
            else:
                run_job(job.pk)
    assert now(api, good)["assessment"] == "safe"
    assert (now(api, bad)["action"], codes(now(api, bad))[0]) == ("evaluate", "calculation_failed")
    assert not Building.objects.filter(calculation_due=True).exists()


def test_no_request_calculates_a_retrofit_study(api):
    url = f"/api/v1/buildings/{put_calculated(api, **NOT_SAFE)['id']}/retrofit/"
    first, again = api.get(url), api.get(url)
    assert (first.status_code, again.json()["id"]) == (202, first.json()["id"])
    run_jobs()
    assert api.get(url).json()["options"]


def test_many_approvals_take_the_lock_in_turns(api, office, monkeypatch):
    monkeypatch.setattr("screening.register.write_lock.FIRST_CHUNK", 2)
    approve(office, *(put(api, building_id=f"B{number}") for number in range(5)))
    assert Review.objects.count() == 5
    assert Building.objects.values("changed_at").distinct().count() == 2


def test_a_clock_that_once_ran_fast_misdates_nothing_and_strands_no_job(api, office):
    ahead = timezone.now() + timedelta(days=400)
    Clock.objects.update(last_change=ahead)
    survey = put(api, **NOT_SAFE)
    approve(office, survey)
    published = post(office, "official-lists/")
    [revision] = get(api, f"surveys/{survey['id']}/revisions/")["results"]
    dated = (
        published["at"],
        *(each["created_at"] for each in (revision, *revision["scores"], *revision["reviews"])),
    )
    assert {each[:10] for each in dated} == {str(timezone.localdate())}
    assert get(api, f"buildings/?changed_since={ahead:%Y-%m-%dT%H:%M:%S.%fZ}")["results"]

    plan = post(office, "plans/", (202,), name="P", budgets=[1])["id"]
    Job.objects.update(state=State.RUNNING, lease_until=ahead)
    dispatch()
    assert Job.objects.get(pk=plan).state == State.QUEUED
