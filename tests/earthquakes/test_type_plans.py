"""What an earthquake does to a signature for a type plan, and the reverse."""

import pytest

from tests.earthquakes.support import UNSAFE, inspect, lift, uses
from tests.engineers.support import CAPTIVE, evaluated_sample, member, record, sign_for
from tests.programme.support import approve, now, post, sign
from tests.support.data import ROW, calculate_frames


def test_a_member_of_a_plan_that_is_not_safe_cannot_be_used(team, earthquake):
    plan = record(team.engineer)
    failed, other = (member(team.screener, name) for name in "FA")
    sign(team.engineer, failed, "not_safe")
    sign_for(team.engineer, plan, "not_safe", [failed])
    inspect(team.screener, earthquake, other)
    assert uses(team.screener, earthquake, other)["A"] == "out_of_use"


def test_a_tag_ends_a_plans_safe_for_its_building_and_a_collapse_for_all(team, earthquake):
    api, plan, sample = (
        team.screener,
        record(team.engineer, **CAPTIVE),
        evaluated_sample(team, **CAPTIVE),
    )
    leaning, other = (member(api, name, **CAPTIVE) for name in "AB")
    cracked = member(api, "C", **CAPTIVE, defects="rusted_bars")
    approve(team.reviewer, leaning, other)
    calculate_frames()
    sign_for(team.engineer, plan, "safe", sample)

    def are_safe():
        return [now(api, each)["assessment"] == "safe" for each in (leaning, other)]

    assert are_safe() == [True, True]
    lift(team.engineer, inspect(api, earthquake, leaning, **UNSAFE))
    inspect(api, earthquake, cracked, collapse="severe")
    assert are_safe() == [False, True]
    inspect(api, earthquake, sample[0], collapse="moderate")
    assert are_safe() == [False, False]
    again = sign_for(team.engineer, plan, "safe", sample[1:], expect=(400,))
    assert "SAMPLE-0 is tagged Unsafe" in again["detail"]


@pytest.mark.parametrize("inspected_as", ["A", "Annex"])
def test_a_tag_that_was_lifted_before_the_screening_still_bars_a_plans_safe(
    team, earthquake, inspected_as
):
    api, plan = team.screener, record(team.engineer, **CAPTIVE)
    sample = evaluated_sample(team, **CAPTIVE)
    sign_for(team.engineer, plan, "safe", sample)
    tagged = inspect(api, earthquake, inspected_as, school=ROW["school"], **UNSAFE)
    lift(team.engineer, tagged)
    screened, other = (member(api, name, **CAPTIVE) for name in "AB")
    approve(team.reviewer, screened, other)
    calculate_frames()
    if inspected_as != "A":
        post(team.reviewer, f"tags/{tagged['building']}/link/", building=screened["id"])
    assert [now(api, each)["assessment"] == "safe" for each in (screened, other)] == [False, True]
    sign(team.engineer, screened, "safe")
    inspect(api, earthquake, screened)
    assert now(api, screened)["assessment"] == "safe"


@pytest.mark.parametrize(
    ("is_screened", "is_lifted"), [(False, False), (False, True), (True, False)]
)
def test_a_building_that_collapsed_ends_the_safe_of_a_plan_that_it_joins(
    team, earthquake, is_screened, is_lifted
):
    api, plan = team.screener, record(team.engineer, **CAPTIVE)
    sample, other = evaluated_sample(team, **CAPTIVE), member(api, "B", **CAPTIVE)
    approve(team.reviewer, other)
    calculate_frames()
    sign_for(team.engineer, plan, "safe", sample)
    survey_id = member(api, "A", code="", **CAPTIVE)["id"] if is_screened else None
    fallen = inspect(api, earthquake, "A", school=ROW["school"], collapse="severe")
    if is_lifted:
        lift(team.engineer, fallen)
    assert now(api, other)["assessment"] == "safe"
    member(api, "A", survey_id, **CAPTIVE)
    assert now(api, other)["assessment"] != "safe"
    if is_lifted:
        sign_for(team.engineer, plan, "safe", sample)
        assert now(api, other)["assessment"] == "safe"
