"""What a signature for a type plan clears, and what it never does."""

from uuid import UUID

import pytest

from screening.accounts.models import LogEntry
from screening.surveys.merge import merge_buildings
from screening.surveys.plan_models import Ending
from tests.earthquakes.support import review
from tests.engineers.support import CAPTIVE, evaluated_sample, member, record, sign_for
from tests.programme.support import approve, codes, get, now, sign
from tests.support.data import calculate_frames, signed_in

OF_ITS_OWN = {
    "present_danger": {"danger_now": "yes"},
    "structural_defect": {"defects": "cracked_columns"},
    "referral": {"condition": "poor"},
    "altered": {"additions": "storey"},
    "soft_soil": {"soil": "E"},
    "needs_repair": {"falling_hazards": "parapet"},
    "unreadable": {"fc_mpa": "crumbly"},
    "poor_materials": {"fc_mpa": 7},
    "long_span": {"span_m": 12},
}


@pytest.fixture
def plan(team):
    return record(team.engineer, **CAPTIVE)


def approved(team, name, **changes):
    survey = member(team.screener, name, **CAPTIVE | changes)
    approve(team.reviewer, survey)
    calculate_frames()
    return survey


def test_safe_clears_what_the_members_share_and_nothing_of_their_own(team, plan):
    sample, plain = evaluated_sample(team, **CAPTIVE), approved(team, "PLAIN")
    others = {code: approved(team, code, **changes) for code, changes in OF_ITS_OWN.items()}
    unlike = approved(team, "UNLIKE", storeys=3)
    assert "captive_columns" in codes(now(team.screener, plain))
    sign_for(team.engineer, plan, "safe", sample)
    cleared = now(team.screener, plain)
    assert (cleared["assessment"], cleared["signed"], codes(cleared)) == (
        "safe",
        True,
        ["plan_safe"],
    )
    assert "CR-2" in cleared["assessment_reasons"][0]["text"]
    assert "engineer, " in cleared["assessment_reasons"][0]["text"]
    for code, survey in others.items():
        building = now(team.screener, survey)
        assert building["assessment"] != "safe", code
        assert code in codes(building)
    assert "captive_columns" in codes(now(team.screener, unlike))
    official = get(team.screener, "buildings/?official=true&assessment=safe")["results"]
    assert {each["id"] for each in official} == {each["id"] for each in (plain, *sample)}
    assert LogEntry.objects.filter(action="plan_finding").count() == 1


def test_safe_waits_for_approval_and_holds_only_for_like_shaking_and_strength(team, plan):
    sample = evaluated_sample(team, **CAPTIVE, column_mm="350x350")
    sign_for(
        team.engineer, plan, "safe", sample, up_to_pga_g=now(team.screener, sample[0])["pga_g"]
    )
    waiting = member(team.screener, "WAITING", **CAPTIVE, column_mm="350x350")
    shaken = approved(team, "SHAKEN", zone="I", column_mm="350x350")
    weaker = approved(team, "WEAKER", column_mm="225x225")
    assert "safe" not in {
        now(team.screener, each)["assessment"] for each in (waiting, shaken, weaker)
    }
    approve(team.reviewer, waiting)
    assert now(team.screener, waiting)["assessment"] == "safe"


def test_safe_needs_a_sample_that_was_found_safe(team, plan):
    sample, other = evaluated_sample(team, **CAPTIVE), approved(team, "OTHER")

    def refusal(*given, **more):
        return sign_for(team.engineer, plan, *given, expect=(400,), **more)["detail"]

    assert "at least 3" in refusal("safe", sample[:2])
    assert "each have a signed finding" in refusal("safe", [*sample, other])
    assert "strongest shaking" in refusal("safe", sample, up_to_pga_g=0)
    assert "was found not safe" in refusal("not_safe", sample)
    sign_for(team.reviewer, plan, "safe", sample, expect=(403,))
    sign(team.engineer, other, "not_safe")
    assert "OTHER was found not safe" in refusal("safe", sample)


@pytest.mark.parametrize("how", ["changed", "taken back", "contradicted"])
def test_safe_lapses(team, plan, how):
    sample, plain = evaluated_sample(team, **CAPTIVE), approved(team, "PLAIN")
    cracked, other = approved(team, "CRACKED", defects="cracked_columns"), approved(team, "OTHER")
    sign_for(team.engineer, plan, "safe", sample)
    sign(team.engineer, cracked, "not_safe")  # its own fault says nothing of the plan
    assert now(team.screener, plain)["assessment"] == "safe"
    if how == "changed":
        record(team.engineer, **CAPTIVE, fc_mpa=25)
        sign_for(team.engineer, plan, "safe", sample, expect=(409,))
    elif how == "taken back":
        sign_for(team.engineer, plan, "needs_engineer")
    else:
        sign(team.engineer, other, "not_safe")
    calculate_frames()
    assert "captive_columns" in codes(now(team.screener, plain))
    if how != "changed":
        official = get(team.screener, "buildings/?official=true&assessment=safe")["results"]
        assert plain["id"] not in {each["id"] for each in official}


@pytest.mark.parametrize(
    "how", ["withdrawn", "merged", "unlike it", "of no plan", "weaker", "not safe"]
)
def test_safe_ends_with_the_loss_of_a_building_of_its_sample(team, plan, how):
    sample, plain = evaluated_sample(team, **CAPTIVE), approved(team, "PLAIN")
    other = approved(team, "OTHER")
    sign_for(team.engineer, plan, "safe", sample)

    def edited(**changes):
        return member(team.screener, "SAMPLE-0", sample[0]["id"], **CAPTIVE | changes)

    def is_safe():
        official = get(team.screener, "buildings/?official=true&assessment=safe")["results"]
        return [now(team.screener, plain)["assessment"] == "safe", plain["id"] in str(official)]

    review(team.reviewer, other, "withdrawn")
    approve(team.reviewer, edited(pupils=120))
    assert is_safe() == [True, True]
    reviewer = signed_in(team.people["reviewer"])
    warned = [
        "that signature ends" in reviewer.get(f"/buildings/{e['id']}/").text
        for e in (sample[0], plain)
    ]
    assert warned == [True, False]
    if how == "withdrawn":
        review(team.reviewer, sample[0], "withdrawn")
    elif how == "merged":
        merge_buildings(*(UUID(each["id"]) for each in sample[:2]), by=team.people["reviewer"])
    elif how == "not safe":
        sign(team.engineer, edited(defects="rusted_bars"), "not_safe")
    else:
        changes = {"unlike it": {"storeys": 3}, "of no plan": {"code": ""}, "weaker": {"fc_mpa": 8}}
        edit = edited(**changes[how])
        assert is_safe() == [True, True]
        approve(team.reviewer, edit)
    assert is_safe() == [False, False]
    ending = {"withdrawn": "withdrawn", "merged": "withdrawn", "not safe": "not_safe"}.get(
        how, "changed"
    )
    assert get(team.engineer, f"type-plans/{plan['id']}/findings/")[0]["ending"] == ending
    assert Ending(ending).label in reviewer.get(f"/type-plans/{plan['id']}/").text


def test_safe_ends_when_a_building_that_was_found_not_safe_joins_the_plan(team, plan):
    sample, plain = evaluated_sample(team, **CAPTIVE), approved(team, "PLAIN")
    failed = approved(team, "FAILED", code="")
    sign_for(team.engineer, plan, "safe", sample)
    sign(team.engineer, failed, "not_safe")
    assert now(team.screener, plain)["assessment"] == "safe"
    member(team.screener, "FAILED", failed["id"], **CAPTIVE)
    assert now(team.screener, plain)["assessment"] != "safe"


def test_a_signature_that_has_lapsed_is_not_ended_again(team, plan):
    sample = evaluated_sample(team, **CAPTIVE)
    sign_for(team.engineer, plan, "safe", sample)
    record(team.engineer, **CAPTIVE, fc_mpa=25)
    review(team.reviewer, sample[0], "withdrawn")
    assert len(get(team.engineer, f"type-plans/{plan['id']}/findings/")) == 1


def test_not_safe_reaches_every_member_at_once_and_every_later_one(team):
    plan = record(team.engineer)
    failed, passed, waiting = (member(team.screener, name) for name in "ABC")
    outsider = member(team.screener, "OUTSIDER", code="")
    approve(team.reviewer, failed, passed, outsider)
    for survey, answer in ((failed, "not_safe"), (passed, "safe"), (outsider, "safe")):
        sign(team.engineer, survey, answer)
    sign_for(team.engineer, plan, "not_safe", [failed])
    sign_for(team.engineer, plan, "needs_engineer", expect=(409,))
    assert now(team.screener, outsider)["assessment"] == "safe"
    member(team.screener, "OUTSIDER", outsider["id"])
    record(team.engineer, fc_mpa=40)
    for survey in (passed, waiting, outsider, member(team.screener, "LATER")):
        building = now(team.screener, survey)
        assert (building["assessment"], codes(building)[0]) == ("not_safe", "plan_not_safe")
    assert len(get(team.screener, "buildings/?official=true&assessment=not_safe")["results"]) == 2
    sign(team.engineer, get(team.screener, f"surveys/{passed['id']}/"), "safe")
    assert now(team.screener, passed)["assessment"] == "safe"
