"""Recalculating a school, a district or everything."""

import pytest

from screening.jobs.local import run_next
from screening.jobs.models import Job
from screening.register.models import Building
from tests.analysis.support import stored
from tests.support.data import NOT_SAFE, api_for, person, run_jobs, signed_in


@pytest.fixture
def surveys(api):
    return [
        stored(api, building_id="FRAME"),
        stored(api, building_id="OPEN", **NOT_SAFE),
        stored(api, building_id="BRICK", structure="timber", school="Lake School"),
        stored(api, building_id="FAR", district="Galle"),
    ]


def started(user, **order):
    response = api_for(user).post("/api/v1/analyses/", {"samples": 20, **order})
    assert response.status_code == 202, response.content
    return Job.objects.get(pk=response.json()["id"])


def test_each_choice_takes_its_buildings_within_the_persons_area(surveys, reviewer):
    local = person("reviewer", "local", districts=["Kandy"])
    for user, order, expected in (
        (reviewer, {"school": surveys[0].building.school_id}, {"FRAME", "OPEN"}),
        (reviewer, {"district": "galle"}, {"FAR"}),
        (reviewer, {"everything": True}, {"FRAME", "OPEN", "BRICK", "FAR"}),
        (local, {"everything": True}, {"FRAME", "OPEN", "BRICK"}),
    ):
        job = started(user, **order)
        run_jobs()
        assert set(job.parts.values_list("building__code", flat=True)) == expected
    refused = api_for(local).post("/api/v1/analyses/", {"district": "Galle"})
    assert refused.json()["detail"] == "There are no buildings to recalculate."
    assert len(api_for(local).get("/api/v1/analyses/").json()["results"]) == 1


def test_the_worse_come_first_then_those_not_analysed_with_their_reason(surveys, reviewer):
    client, api = signed_in(reviewer), api_for(reviewer)
    url = client.post("/recalculations/?district=Kandy&sort=school", {"samples": 20}).url
    lines = f"/api/v1/analyses/{Job.objects.get().pk}/buildings/"
    assert api.get(lines).status_code == 409
    run_jobs()
    # The table scores are set here, so that the order does not hang on the solver's figures.
    Building.objects.filter(code="FRAME").update(score_tenths=99)
    Building.objects.filter(code="OPEN").update(score_tenths=-9)
    first = api.get(f"{lines}?page_size=2").json()
    rest = api.get(first["next"]).json()
    found = first["results"] + rest["results"]
    assert [(each["building_id"], each["finding"]) for each in found] == [
        ("FRAME", "worse"),
        ("BRICK", "not_analysed"),
        ("OPEN", "no_worse"),
    ]
    assert (rest["next"], found[1]["score"]) == (None, None)
    page = client.get(url).text
    assert page.index("FRAME") < page.index("BRICK") < page.index(found[1]["reason"])
    assert "FRAME" not in client.get(f"{url}?finding=no_worse").text


def test_a_part_that_failed_is_listed_and_can_be_tried_again(surveys, reviewer, solver):
    job, api, solve = started(reviewer, district="Galle"), api_for(reviewer), solver.side_effect
    solver.side_effect = MemoryError
    run_jobs()
    (line,) = api.get(f"/api/v1/analyses/{job.pk}/buildings/").json()["results"]
    assert line["finding"] == "not_analysed"
    assert line["reason"] == "Something went wrong on the server."
    assert "Try again" in signed_in(reviewer).get(f"/recalculations/{job.pk}/").text
    solver.side_effect = solve
    api.post(f"/api/v1/jobs/{job.pk}/retry/")
    run_jobs()
    assert api.get(f"/api/v1/analyses/{job.pk}/").json()["result"]["not_analysed"] == 0


def test_a_batch_starts_with_the_most_urgent_and_reports_progress(surveys, reviewer):
    job = started(reviewer, everything=True)
    run_next()
    run_next()
    assert job.parts.get(state="done").building.code == "OPEN"
    assert api_for(reviewer).get(f"/api/v1/analyses/{job.pk}/").json()["progress"] == [1, 4]


def test_a_person_who_loses_a_district_loses_its_rows(surveys):
    user = person("reviewer", districts=["Kandy", "Galle"])
    job = started(user, everything=True)
    run_jobs()
    user.districts.set(user.districts.filter(name="Galle"))
    found = api_for(user).get(f"/api/v1/analyses/{job.pk}/buildings/").json()["results"]
    assert [each["building_id"] for each in found] == ["FAR"]


def test_a_filter_that_cannot_be_read_starts_nothing(surveys, reviewer):
    page = signed_in(reviewer).post("/recalculations/?district=Atlantis", follow=True).text
    assert "These filters are not valid." in page
    assert not Job.objects.exists()
