"""A worse second opinion bars Safe until a reviewer settles it."""

from types import SimpleNamespace

import pytest
from django.db import IntegrityError, transaction
from django.utils.html import strip_tags

from screening.quality.models import SecondScreening
from screening.register.models import Building, OfficialBuilding
from tests.engineers.support import CAPTIVE, SEEN, evaluated_sample, member, record, sign_for
from tests.programme.support import approve, codes, get, now, post, set_state, sign
from tests.quality.support import assign, screen_again, settle
from tests.support.data import (
    NOT_SAFE,
    api_for,
    calculate_frames,
    listed,
    person,
    picture,
    put,
    put_calculated,
    signed_in,
)
from tests.support.jargon import jargon_in
from tests.support.pdf import page_texts

CRACKED = {"defects": "cracked_columns"}


@pytest.fixture
def safe(api, office):
    survey = put_calculated(api, zone="III", pupils=100, comments="Newly painted")
    approve(office, survey)
    assert on_both_lists(survey) == ["maintain"] * 2
    return survey


def on_both_lists(survey):
    return [rows.objects.get(pk=survey["id"]).action for rows in (Building, OfficialBuilding)]


def test_the_same_answer_changes_nothing_though_only_the_first_was_calculated(safe, second, office):
    assignment, tablet, photo = assign(safe, second), api_for(second), picture()
    said = {"photos": [listed(photo)], "building_id": "mistyped", "pupils": 91}
    assert screen_again(tablet, assignment, **said)["missing_photos"] == [listed(photo)["sha256"]]
    url = f"/api/v1/second-screenings/{assignment}/photos/{listed(photo)['sha256']}/"
    assert tablet.put(url, photo, content_type="application/octet-stream").status_code == 201
    assert screen_again(tablet, assignment, (200,), **said)["missing_photos"] == []
    sent = get(office, f"second-screenings/{assignment}/")
    assert (sent["stage"], sent["screening"]["direction"]) == ("done", "same")
    assert now(office, safe)["revision_id"] == safe["revision_id"]
    assert on_both_lists(safe) == ["maintain"] * 2
    screen_again(api_for(person("screener", "stranger")), assignment, (404,))
    screen_again(tablet, assignment, (400,), storeys="many")
    with pytest.raises(IntegrityError), transaction.atomic():
        SecondScreening.objects.update(direction="better")

    # A correction is kept beside it and is heeded, but its screener has seen the survey by now.
    screen_again(tablet, assignment, **CRACKED)
    assert on_both_lists(safe) == ["evaluate"] * 2
    assert (SecondScreening.objects.count(), get(office, "agreement/")["compared"]) == (2, 1)


def test_a_frame_that_awaits_its_calculation_is_compared_as_calculated(api, second, office):
    survey = put(api, zone="III")
    assignment = assign(survey, second)
    screen_again(api_for(second), assignment)
    sent = get(office, f"second-screenings/{assignment}/")["screening"]
    assert (survey["action"], sent["first_action"], sent["second_action"]) == (
        "await_calculation",
        "maintain",
        "maintain",
    )


def test_the_bar_survives_edits_approvals_signatures_and_works(safe, api, second, office):
    assignment, engineer = assign(safe, second), api_for(person("engineer"))
    screen_again(api_for(second), assignment, **CRACKED)
    assert on_both_lists(safe) == ["evaluate"] * 2
    assert codes(now(office, safe)) == ["second_opinion"]
    assert "second_opinion" in now(office, safe)["doubts"]
    edited = put_calculated(api, safe["id"], zone="III", pupils=90)
    approve(office, edited)
    sign(engineer, edited, "not_safe")
    set_state(office, edited, "under_works")
    sign(engineer, edited, "safe")
    assert on_both_lists(safe) == ["evaluate"] * 2
    assert codes(now(office, safe)) == ["second_opinion"]
    unsafe = put(api, building_id="Twin", **NOT_SAFE)
    set_state(office, edited, "called_off")
    assert (
        "Settle"
        in post(
            office, f"buildings/{safe['id']}/duplicates/", (409,), other=unsafe["id"], same=True
        )["detail"]
    )

    stale = {"ruling": "keep_first", "comment": "Seen", "revision_id": safe["revision_id"]}
    post(office, f"second-screenings/{assignment}/settlement/", (409,), **stale)
    for _repeated in range(2):
        settle(office, assignment, safe, "keep_first")
    settle(office, assignment, safe, "take_second", (409,))
    assert on_both_lists(safe) == ["maintain"] * 2


def test_taking_the_second_makes_it_the_approved_survey_and_neither_screener_decides(
    safe, screener, second, office
):
    assignment = assign(safe, second)
    screen_again(api_for(second), assignment, **CRACKED)
    for promoted in (screener, second):
        promoted.role = "reviewer"
        promoted.save()
        settle(api_for(promoted), assignment, safe, "keep_first", (403,))
    settle(office, assignment, safe, "take_second")
    calculate_frames()
    assert on_both_lists(safe) == ["evaluate"] * 2
    assert codes(now(office, safe)) == ["structural_defect"]
    _, taken = get(office, f"surveys/{safe['id']}/revisions/")["results"]
    assert (taken["author"], taken["came_from"], taken["reviews"][0]["decision"]) == (
        "second",
        "second",
        "approved",
    )
    assert (taken["row"]["zone"], taken["row"]["pupils"]) == ("III", 100)


def test_a_returned_survey_is_not_safe_again_until_it_is_approved(safe, api, second, office):
    assignment = assign(safe, second)
    screen_again(api_for(second), assignment, **CRACKED)
    settle(office, assignment, safe, "return")
    assert now(office, safe)["status"] == "returned"
    assert on_both_lists(safe) == ["evaluate"] * 2
    again = put_calculated(api, safe["id"], zone="III", defects="none")
    assert on_both_lists(safe) == ["evaluate"] * 2
    approve(office, again)
    assert on_both_lists(safe) == ["maintain"] * 2


def test_dangerous_now_counts_at_once_even_against_a_signature(safe, second, admin, office):
    sign(api_for(person("engineer")), safe, "safe")
    assignment = assign(safe, second)
    screen_again(api_for(second), assignment, danger_now="yes")
    assert on_both_lists(safe) == ["act_first"] * 2
    assert "danger" in now(office, safe)["doubts"]
    tasks = {each["code"]: each["count"] for each in get(office, "awaiting/")["tasks"]}
    assert (tasks["second_dangers"], tasks["to_settle"], tasks["not_safe_in_use"]) == (1, 1, 1)
    letter = " ".join(
        page_texts(office.get(f"/api/v1/schools/{safe['school_id']}/letter/").content)[0].split()
    )
    assert "Move everyone out today" in letter
    assert "Newly painted" not in letter
    pages = signed_in(admin)
    for path in ("/review/", f"/buildings/{safe['id']}/"):
        assert "/second-screenings/" in pages.get(path).content.decode()
    for path in ("/agreement/", "/second-screenings/", f"/second-screenings/{assignment}/"):
        assert jargon_in(strip_tags(pages.get(path).content.decode())) == []


def test_a_signature_answers_what_the_first_survey_said_and_no_more(api, second):
    engineer, stages = api_for(person("engineer")), []
    for code, found in (("A", {}), ("B", CRACKED)):
        survey = put(api, building_id=code, **NOT_SAFE)
        sign(engineer, survey, "safe")
        stages.append(
            screen_again(api_for(second), assign(survey, second), **NOT_SAFE, **found)["stage"]
        )
    assert stages == ["done", "disputed"]


def test_a_signature_for_a_plan_holds_only_if_the_second_screener_saw_that_plan(
    api, second, office
):
    team = SimpleNamespace(screener=api, reviewer=office, engineer=api_for(person("engineer")))
    plan = record(team.engineer, **CAPTIVE)
    sample = evaluated_sample(team, **CAPTIVE)
    members = [member(api, code, seconds_taken=300, **CAPTIVE) for code in "ABC"]
    approve(office, *members)
    calculate_frames()
    sign_for(team.engineer, plan, "safe", sample)
    for survey, found in zip(members, ({}, CRACKED, {"rear_walls": "TO"}), strict=True):
        assert now(office, survey)["assessment"] == "safe"
        screen_again(api_for(second), assign(survey, second), **SEEN | CAPTIVE | found)
    assert [now(office, each)["assessment"] for each in members] == [
        "safe",
        "needs_engineer",
        "needs_engineer",
    ]
    assert Building.objects.get(code="A").survey.revision.seconds_taken == 300


def test_agreement_is_counted_by_answer_question_and_screener(api, second, office):
    pairs = (
        (
            {"bay_m": 3.0, "storey_height_m": "3", "bays": 9},
            {"bay_m": 2.7, "storey_height_m": "3/3.1", "bays": 10},
        ),
        ({"bay_m": 3.0, "defects": "none"}, {"bay_m": 2.6, **CRACKED}),
        (NOT_SAFE | {"condition": "good"}, {}),
    )
    for place, (first, again) in enumerate(pairs):
        survey = put(api, building_id=f"B{place}", zone="III", **first)
        screen_again(api_for(second), assign(survey, second), **again)
    found = get(office, "agreement/")
    assert [found[each] for each in ("compared", "worse", "same", "better")] == [3, 1, 1, 1]
    assert [tuple(each.values()) for each in found["changes"]] == [
        ("maintain", "evaluate", 1),
        ("act_first", "maintain", 1),
    ]
    counts = {
        each["question"]: (each["agreed"], each["compared"], each["one_answered"])
        for each in found["questions"]
    }
    assert counts == {
        **dict.fromkeys(("structure", "storeys", "column_rows", "wall_mm"), (3, 3, 0)),
        **dict.fromkeys(("front_walls", "rear_walls"), (2, 3, 0)),
        **dict.fromkeys(("bays", "defects"), (0, 1, 0)),
        "bay_m": (1, 2, 0),
        "storey_height_m": (1, 1, 0),
        "condition": (0, 0, 1),
    }
    people = {
        each["screener"]: (each["as_first"], each["as_second"], each["safer"], each["graver"])
        for each in found["screeners"]
    }
    assert people == {"screener": (3, 0, 1, 1), "second": (0, 3, 1, 1)}
    assert get(api_for(person("reviewer", districts=["Galle"])), "agreement/")["compared"] == 0
