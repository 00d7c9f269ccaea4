"""Ways round a plan's signature, or past its approval. None may end in Safe."""

import io

import pytest

from tests.engineers.support import CAPTIVE, SEEN, evaluated_sample, items, member, record, sign_for
from tests.programme.support import approve, codes, get, now, post, set_state, sign
from tests.quality.support import assign, screen_again
from tests.support.data import api_for, calculate_frames, person, sheet, signed_in


def latest(team, survey):
    return get(team.reviewer, f"surveys/{survey['id']}/")


def answers(team, survey):
    """On the working list and the official one."""
    calculate_frames()
    official = get(team.reviewer, "buildings/?official=true")["results"]
    listed = next((each["assessment"] for each in official if each["id"] == survey["id"]), None)
    return now(team.reviewer, survey)["assessment"], listed


def decide(team, survey, decision):
    given = {
        "decision": decision,
        "comment": "Seen",
        "revision_id": latest(team, survey)["revision_id"],
    }
    post(team.reviewer, f"surveys/{survey['id']}/review/", **given)


def approved(team, name, **changes):
    survey = member(team.screener, name, **changes)
    approve(team.reviewer, survey)
    calculate_frames()
    return survey


def condemned(team, **sizes):
    plan, failed = record(team.engineer, **sizes), approved(team, "FAILED", **sizes)
    sign(team.engineer, failed, "not_safe")
    sign_for(team.engineer, plan, "not_safe", [failed])
    return plan


def imported(team, row, **more):
    file = io.BytesIO(sheet(SEEN | {"building_id": "B"} | row))
    file.name = "surveys.csv"
    return post(team.screener, "imports/surveys/", kind="multipart", sheet=file, **more)


def test_a_signature_clears_no_survey_that_is_in_doubt_until_it_is_approved(team):
    plan, sample = record(team.engineer, **CAPTIVE), evaluated_sample(team, **CAPTIVE)
    edited, returned, cracked, unlike = (approved(team, name, **CAPTIVE) for name in "ABCD")
    member(team.screener, "A", edited["id"], **CAPTIVE, danger_now="yes")
    decide(team, returned, "returned")
    second = person("screener", "second")
    for survey, seen in ((cracked, {"defects": "cracked_columns"}), (unlike, {"wall_mm": 115})):
        screen_again(api_for(second), assign(survey, second), **SEEN | CAPTIVE | seen)
    never_approved, contested = (member(team.screener, name, **CAPTIVE) for name in "EF")
    record(team.engineer, "OTHER")
    member(team.engineer, "F", contested["id"], code="OTHER")
    sign_for(team.engineer, plan, "safe", sample)
    for decision in ("withdrawn", "returned"):
        decide(team, never_approved, decision)
    for survey in (edited, returned, cracked, unlike, never_approved, contested):
        assert "safe" not in answers(team, survey), survey["building_id"]
    assert now(team.reviewer, returned)["result_if_approved"]["assessment"] == "safe"
    page = signed_in(team.people["reviewer"]).get(f"/buildings/{returned['id']}/")
    assert page.context["if_approved"].is_better
    decide(team, returned, "approved")
    member(team.screener, "B", returned["id"], **CAPTIVE, pupils=90)
    assert answers(team, returned) == ("safe", "safe")


def test_evidence_against_a_plan_is_not_lost_by_a_gap_or_a_demolition(team):
    plan, sample = record(team.engineer, **CAPTIVE), evaluated_sample(team, **CAPTIVE)
    plain, failed = approved(team, "A", **CAPTIVE), approved(team, "F", **CAPTIVE, inside_seen="no")
    sign_for(team.engineer, plan, "safe", sample)
    sign(team.engineer, failed, "not_safe")
    assert "safe" not in answers(team, plain)
    set_state(team.reviewer, failed, "demolished")
    assert "F was found" in sign_for(team.engineer, plan, "safe", sample, expect=(400,))["detail"]


def test_a_plans_only_building_is_no_sample(team):
    plan, only = record(team.engineer, **CAPTIVE), approved(team, "A", **CAPTIVE)
    sign(team.engineer, only, "safe")
    assert "at least 3" in sign_for(team.engineer, plan, "safe", [only], expect=(400,))["detail"]


def test_a_kind_with_no_calculation_must_give_its_sizes(team):
    steel = dict.fromkeys(("column_rows", "front_walls", "rear_walls", "wall_mm"), "")
    steel |= {"structure": "steel", "storeys": 1}
    plan, sample = record(team.engineer, **steel), evaluated_sample(team, **steel)
    assert "Storey height" in sign_for(team.engineer, plan, "safe", sample, expect=(400,))["detail"]


def test_a_signature_that_a_change_has_ended_does_not_revive(team):
    plan, sample = record(team.engineer, **CAPTIVE), evaluated_sample(team, **CAPTIVE)
    survey = approved(team, "A", **CAPTIVE)
    sign_for(team.engineer, plan, "safe", sample)
    record(team.engineer, **CAPTIVE, fc_mpa=7)
    assert "safe" not in answers(team, survey)
    record(team.engineer, **CAPTIVE)
    decide(team, survey, "approved")
    assert "safe" not in answers(team, survey)


def test_no_building_escapes_a_plan_that_is_not_safe(team):
    record(team.engineer, bay_m=3)
    withdrawn = approved(team, "WITHDRAWN")
    sign(team.engineer, withdrawn, "safe")
    decide(team, withdrawn, "withdrawn")
    plan = condemned(team, bay_m=3)
    decide(team, withdrawn, "approved")
    joined = member(team.screener, "JOINED", code="")
    post(team.engineer, f"type-plans/{plan['id']}/buildings/", buildings=[joined["id"]])
    offline = member(
        team.screener, "JOINED", joined["id"], code="", pupils=9, based_on=[joined["revision_id"]]
    )
    assert (offline["outcome"], offline["assessment"]) == ("conflict", "not_safe")
    as_signed, similar = approved(team, "A", bay_m=3), approved(team, "SIMILAR", bay_m=2.5)
    record(team.engineer, bay_m=3.5)
    decide(team, as_signed, "approved")
    assert answers(team, as_signed) == answers(team, withdrawn) == ("not_safe", "not_safe")
    assert codes(now(team.screener, similar)) == ["plan_in_doubt"]


def test_a_worse_version_reaches_every_member(team):
    record(team.engineer, fc_mpa=30)
    withdrawn, contested, signed = (approved(team, name) for name in "ABC")
    decide(team, withdrawn, "withdrawn")
    for api, pupils in ((team.screener, 1), (team.engineer, 2)):
        member(api, "B", contested["id"], pupils=pupils, based_on=[contested["revision_id"]])
    sign(team.engineer, signed, "safe")
    record(team.engineer, fc_mpa=30, link_mm=10)
    assert codes(now(team.screener, signed)) == ["engineer_safe"]
    record(team.engineer, fc_mpa=7, link_mm=10)
    among = latest(team, contested)["open_revision_ids"]
    post(team.reviewer, f"surveys/{contested['id']}/choice/", among=among, revision_id=among[1])
    decide(team, withdrawn, "approved")
    for survey in (withdrawn, contested, signed):
        assert "poor_materials" in codes(now(team.screener, survey)), survey["building_id"]


def test_the_weekly_sheet_neither_drops_a_plan_nor_quarrels_with_it(team):
    plan = condemned(team)
    imported(team, {"type_plan": ""})
    [survey] = get(team.screener, "buildings/?building_id=B")["results"]
    post(team.engineer, f"type-plans/{plan['id']}/buildings/", buildings=[survey["id"]])
    assert "off the not-safe list" not in str(imported(team, {"pupils": 7}, dry_run=True))
    for _ in range(2):
        imported(team, {"type_plan": "", "pupils": 7})
        stored = latest(team, survey)
        assert (stored["pupils"], stored["assessment"], len(stored["open_revision_ids"])) == (
            7,
            "not_safe",
            1,
        )


@pytest.mark.parametrize("own", [{"fc_mpa": 7}, {"span_m": 12}])
def test_a_plans_item_leaves_out_what_its_signature_could_not_clear(team, own):
    record(team.engineer, **CAPTIVE)
    member(team.screener, "A", **CAPTIVE)
    member(team.screener, "B", **CAPTIVE | own)
    assert sorted(each["kind"] for each in items(team.engineer)) == ["building", "plan"]
