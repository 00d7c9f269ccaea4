"""The queue, its assignments, the draw of Safe buildings, and what findings say of the screening."""

from datetime import timedelta

import pytest
from django.utils import timezone

from screening.desk.today import awaiting
from screening.engineers.hindsight import Tally
from screening.engineers.models import Errand
from screening.engineers.worklist import Item, Kind, Worklist
from tests.engineers.support import CAPTIVE, SEEN, evaluated_sample, items, member, record, sign_for
from tests.programme.support import approve, get, now, sign
from tests.support.data import api_for, calculate_frames, person, put, signed_in


def assigned(api, ids, engineer="engineer", days=7):
    due_on = str(timezone.localdate() + timedelta(days))
    return api.post(
        "/api/v1/worklist/assign/", {"items": ids, "engineer": engineer, "due_on": due_on}
    )


def test_a_plans_buildings_are_one_item_and_the_most_risk_comes_first(team):
    plan = record(team.engineer, **CAPTIVE)
    members = [member(team.screener, f"M{n}", **CAPTIVE) for n in range(4)]
    cracked = member(team.screener, "CRACKED", **CAPTIVE, defects="cracked_columns", pupils=10)
    alone = member(team.screener, "ALONE", code="", **CAPTIVE, pupils=250)
    sample = evaluated_sample(team, **CAPTIVE)
    reply = get(team.engineer, "worklist/")
    expected = [members, [alone], [cracked]]
    assert [set(each["buildings"]) for each in reply["results"]] == [
        {b["id"] for b in e} for e in expected
    ]
    chance = now(team.screener, alone)["collapse_probability"]
    assert reply["results"][0]["risk"] == pytest.approx(400 * chance)
    assert (reply["referred_buildings"], reply["evaluations"], reply["visits"]) == (6, 3, 5)
    assert (reply["evaluations_for_half"], reply["evaluations_for_nine_tenths"]) == (1, 2)
    approve(team.reviewer, *members)
    sign_for(team.engineer, plan, "safe", sample)
    assert [each["buildings"] for each in items(team.engineer)] == [[alone["id"]], [cracked["id"]]]
    assert items(api_for(person("engineer", "far", districts=["Galle"]))) == []
    assert items(team.engineer, "?district=Galle") == []


def test_how_many_evaluations_cover_a_share():
    listed = Worklist([Item(str(risk), Kind.BUILDING, risk=risk) for risk in (50, 30, 15, 5)])
    assert [listed.covering(share) for share in (0.5, 0.51, 0.9, 1)] == [1, 2, 3, 4]
    assert Worklist([]).covering(0.5) == 0


def test_an_item_is_assigned_with_a_deadline_until_it_is_signed(team):
    survey = member(team.screener, "A", code="", **CAPTIVE)
    ids, engineer = [survey["id"]], team.people["engineer"]
    far, other = (
        person("engineer", "far", districts=["Galle"]),
        api_for(person("engineer", "other")),
    )
    assert "outside the area" in assigned(team.reviewer, ids, far.username).json()["detail"]
    assert "deadline" in assigned(team.reviewer, ids, days=-1).json()["detail"]
    assert assigned(team.reviewer, ids).status_code == 204
    assert assigned(other, ids, "other").status_code == 403
    assert [each["engineer"] for each in items(team.engineer, "?mine=true")] == ["engineer"]
    assert items(other, "?mine=true") == items(team.reviewer, "?overdue=true") == []
    Errand.objects.update(due_on=timezone.localdate() - timedelta(1))
    assert {"errands", "late_errands"} <= {task.code for task in awaiting(engineer)}
    assert "late_errands" in {task.code for task in awaiting(team.people["reviewer"])}
    assert "Gave its evaluation" in get(team.reviewer, "log/")["results"][0]["message"]
    sign(team.engineer, survey, "safe")
    assert (items(team.engineer), Errand.objects.count()) == ([], 0)


def test_the_page_assigns_what_is_ticked(team):
    survey = member(team.screener, "A", code="", **CAPTIVE)
    pages, engineer = signed_in(team.people["reviewer"]), team.people["engineer"]
    given = {"action": "assign", "item": survey["id"], "engineer": engineer.public_id}
    assert "Give a deadline" in pages.post("/worklist/", given).text
    pages.post("/worklist/", given | {"due_on": timezone.localdate()})
    assert Errand.objects.get().engineer == engineer


def test_the_draw_of_safe_buildings_estimates_the_share_of_wrong_safes(team):
    safes = {
        s["id"]: s for s in (put(team.screener, building_id=f"S{n}", **SEEN) for n in range(40))
    }
    referred = put(team.screener, building_id="R", **SEEN | CAPTIVE)
    calculate_frames()
    one, other = (safes.pop(each["buildings"][0]) for each in items(team.engineer, "?kind=check"))
    assert get(team.engineer, "worklist/")["evaluations"] == 1
    measured = SEEN | {"building_id": one["building_id"], "fc_mpa": 7}
    # The engineer's own measurement refers it, which must not hide that screening passed it.
    sign(
        team.engineer,
        put(team.engineer, one["id"], **measured, based_on=[one["revision_id"]]),
        "not_safe",
    )
    assert [each["buildings"] for each in items(team.engineer, "?kind=check")] == [[other["id"]]]
    # Nor may a screener's correction take a building out of the draw.
    other = put(
        team.screener, other["id"], building_id=other["building_id"], **SEEN | {"condition": "poor"}
    )
    for survey, answer in ((other, "safe"), (safes.popitem()[1], "not_safe"), (referred, "safe")):
        sign(team.engineer, survey, answer)
    assert items(team.engineer) == []
    found = get(team.engineer, "worklist/findings/")
    assert (found["drawn"], found["wrong_safes"]["evaluated"], found["wrong_safes"]["share"]) == (
        2,
        2,
        0.5,
    )
    assert (
        found["by_action"]["maintain"]["evaluated"],
        found["by_action"]["maintain"]["not_safe"],
    ) == (2, 2)
    assert found["by_reason"]["captive_columns"]["not_safe"] == 0
    assert (
        "between 1.3% and 98.7%"
        in signed_in(team.people["engineer"]).get("/findings-and-screening/").text
    )


@pytest.mark.parametrize(
    ("wrong", "of", "interval"),
    # Newcombe (1998), Statistics in Medicine 17: 857, table II, method 5.
    [(81, 263, (0.2527, 0.3676)), (0, 20, (0, 0.1684)), (1, 29, (0.0009, 0.1776))],
)
def test_the_interval_is_the_published_one(wrong, of, interval):
    assert Tally(of, wrong).interval == pytest.approx(interval, abs=5e-5)
