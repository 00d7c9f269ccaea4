import random
from datetime import UTC, datetime

import pytest
from django.db import IntegrityError, transaction
from django.utils import timezone

from screening.accounts.models import LogEntry
from screening.register import boundaries
from screening.register.models import Building
from tests.support.data import NOT_SAFE, api_for, person, put, signed_in


def decide(user, survey, decision="approved", comment=""):
    asked = {"revision_id": survey["revision_id"], "decision": decision, "comment": comment}
    return api_for(user).post(f"/api/v1/surveys/{survey['id']}/review/", asked)


def official(api):
    return [
        each["building_id"]
        for each in api.get("/api/v1/buildings/?status=approved").json()["results"]
    ]


def test_approval_belongs_to_one_revision(api, reviewer):
    first = put(api)
    assert official(api) == []
    assert decide(reviewer, first).json()["status"] == "approved"
    assert official(api) == [first["building_id"]]
    put(api, first["id"], **NOT_SAFE)
    assert (official(api), decide(reviewer, first).status_code) == ([], 409)
    page = signed_in(reviewer).get(f"/buildings/{first['id']}/").text
    assert "What changed since revision 1" in page
    assert "No wall" in page.partition("What changed since revision 1")[2].partition("</table>")[0]


def test_nobody_approves_their_own_even_after_a_colleagues_edit(api, reviewer, admin):
    own = put(api_for(reviewer))
    assert decide(reviewer, own).status_code == 403
    edited = put(api, own["id"], based_on=[own["revision_id"]], pupils=1)
    assert decide(reviewer, edited).status_code == 403
    assert decide(admin, edited).status_code == 200
    assert decide(reviewer, put(api, own["id"], pupils=2)).status_code == 200


@pytest.mark.parametrize("role", ["screener", "viewer"])
def test_other_roles_do_not_review(api, role):
    assert decide(person(role, "other"), put(api)).status_code == 403


def test_a_return_needs_a_comment_which_the_screener_receives(api, reviewer):
    survey = put(api)
    assert decide(reviewer, survey, "returned").status_code == 400
    decide(reviewer, survey, "returned", "Check the rear wall")
    (mine,) = api.get("/api/v1/surveys/?mine=true").json()["results"]
    assert (mine["status"], mine["review"]["comment"]) == ("returned", "Check the rear wall")


def test_withdrawing_a_twin_clears_the_flag_and_is_seen_by_those_who_follow_changes(api, reviewer):
    put(api)
    twin = put(api, pupils=1)
    since = api.get("/api/v1/buildings/").json()["as_of"]
    decide(reviewer, twin, "withdrawn", "Same building")
    (kept,) = api.get("/api/v1/buildings/").json()["results"]
    assert "duplicate_id" not in kept["doubts"]
    changed = api.get("/api/v1/buildings/", {"changed_since": since}).json()["results"]
    assert sorted(each["status"] for each in changed) == ["submitted", "withdrawn"]
    assert api.get("/api/v1/districts/").json()["totals"]["buildings"] == 1


def test_the_queue_puts_doubtful_surveys_first(api, reviewer):
    put(api, building_id="plain", latitude=7.29, longitude=80.63)
    put(api, building_id="far", latitude=9.66, longitude=80.02)
    put(api, building_id="override", override_plan="yes: L-shaped")
    put(api, building_id="twin")
    put(api, building_id="twin")
    rows = signed_in(reviewer).get("/review/").context["page"].rows
    assert [each.code for each in rows] == ["twin", "twin", "override", "far", "plain"]


def test_the_queue_names_the_author_and_dates_by_the_countrys_clock(api, reviewer, monkeypatch):
    evening_in_greenwich = datetime(2099, 3, 1, 19, tzinfo=UTC)
    monkeypatch.setattr(timezone, "now", lambda: evening_in_greenwich)
    put(api, put(api)["id"], pupils=7)
    page = signed_in(reviewer).get("/review/").text
    assert "<td>screener<small>Revision 2</small><small>2099-03-02</small>" in page


def test_no_sample_building_is_taken_to_be_far_from_its_district(sample):
    assert {doubt for building in sample.values() for doubt in building.doubts} == {
        "missing_photos"
    }


def test_bulk_approval_takes_only_what_the_reviewer_saw_and_may_approve(api):
    reviewer = person("reviewer", districts=["Kandy"])
    surveys = [put(api, building_id=name) for name in "ABC"]
    surveys += [
        put(api_for(reviewer), building_id="own"),
        put(api, building_id="away", district="Galle"),
    ]
    put(api, surveys[2]["id"], building_id="C", **NOT_SAFE)
    form = {"revision": [s["revision_id"] for s in surveys], "flagged": "approve"}
    page = signed_in(reviewer).post("/review/", form, follow=True)
    assert sorted(Building.objects.filter(status="approved").values_list("code", flat=True)) == [
        "A",
        "B",
    ]
    assert "Nobody approves their own" in page.text


def test_the_log_says_who_did_what_and_cannot_be_altered(api, reviewer):
    decide(reviewer, put(api), comment="Good")
    entries = api_for(reviewer).get("/api/v1/log/").json()["results"]
    assert [(each["actor"], each["action"]) for each in entries] == [
        ("reviewer", "approved"),
        ("screener", "submitted"),
    ]
    with pytest.raises(IntegrityError), transaction.atomic():
        LogEntry.objects.all().delete()


def test_the_grid_that_spares_most_distances_changes_no_answer():
    chance = random.Random(1)
    points = [(chance.uniform(6.6, 7.9), chance.uniform(80.1, 81.3)) for _ in range(1500)]
    exact = [boundaries._km_outside("LK-21", *each) > boundaries.FAR_KM for each in points]
    assert [boundaries.is_far_from("LK-21", *each) for each in points] == exact
    assert 300 < sum(exact) < 1200
