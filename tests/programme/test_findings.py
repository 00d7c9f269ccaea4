"""An engineer's finding overrules the assessment, and nothing else makes it better."""

import pytest

from screening.accounts.models import LogEntry
from screening.programme.models import Finding
from screening.register.models import District
from screening.surveys.rule_changes import RuleChange, apply_change
from tests.programme.support import REPORT, approve, codes, get, now, post, sign
from tests.support.data import (
    NOT_SAFE,
    api_for,
    body,
    person,
    picture,
    put,
    put_calculated,
    run_jobs,
    signed_in,
)


def test_signed_safe_overrules_a_failed_table_everywhere(api, engineer, office, admin):
    survey = put(api, **NOT_SAFE)
    approve(office, survey)
    as_of = get(api, "buildings/")["as_of"]
    finding = sign(engineer, survey, "safe")
    for query in ("official=true", f"changed_since={as_of}", "assessment=safe&signed=true"):
        [listed] = get(api, f"buildings/?{query}")["results"]
        assert (listed["assessment"], listed["verdict"], codes(listed)) == (
            "safe",
            "not_safe",
            ["engineer_safe"],
        )
        assert not listed["needs_detailed_evaluation"]
    assert get(api, "changes/")["results"][-1]["cause"] == "finding"
    assert LogEntry.objects.filter(action="finding", actor__role="engineer").count() == 1
    assert body(api.get(f"/api/v1/findings/{finding['id']}/report/")) == REPORT
    page = signed_in(admin).get(f"/buildings/{survey['id']}/").text
    assert "Safe, signed by an engineer" in page
    assert "makes collapse too likely" in page


def test_signed_not_safe_reaches_the_official_list_at_once_whatever_awaits_review(
    api, engineer, office
):
    first = put_calculated(api)
    approve(office, first)
    sign(engineer, put(api, first["id"], wall_mm=225), "not_safe")
    [official] = get(api, "buildings/?official=true")["results"]
    assert (official["assessment"], codes(official)) == ("not_safe", ["engineer_not_safe"])


def test_signed_safe_does_not_reach_an_approved_survey_of_another_structure(api, engineer, office):
    first = put(api, **NOT_SAFE)
    approve(office, first)
    sign(engineer, put(api, first["id"]), "safe")
    assert get(api, "buildings/?official=true")["results"][0]["assessment"] == "not_safe"


def test_it_outlasts_an_edit_that_leaves_the_structure_alone(api, engineer):
    survey = put(api, **NOT_SAFE)
    sign(engineer, survey, "safe")
    edited = put(api, survey["id"], **NOT_SAFE, pupils=90, building_name="Hall", comments="Painted")
    assert (edited["assessment"], edited["signed"]) == ("safe", True)


@pytest.mark.parametrize(
    "change",
    [
        {"wall_mm": 225, "rear_walls": "QO"},
        {"danger_now": "yes"},
        {"condition": "poor"},
        {"soil": "E"},
        {"defects": "#REF!"},
        {"zone": "I"},
    ],
    ids=lambda change: next(iter(change)),
)
def test_signed_safe_lapses_for_good(api, engineer, change):
    signed = NOT_SAFE | {"zone": "III"}
    survey = put(api, **signed)
    sign(engineer, survey, "safe")
    changed = put(api, survey["id"], **signed | change)
    assert (changed["assessment"], changed["signed"]) == ("not_safe", False)
    back = put(api, survey["id"], **signed, based_on=[changed["revision_id"]])
    assert (back["outcome"], back["assessment"]) == ("revised", "not_safe")


def test_signed_safe_lapses_when_the_district_is_found_to_shake_harder(api, engineer):
    kandy = District.objects.get(name="Kandy").pk
    apply_change(RuleChange({kandy: "II"}), None, by=None)
    survey = put(api, **NOT_SAFE)
    sign(engineer, survey, "safe")
    apply_change(RuleChange({kandy: "III"}), None, by=None)
    assert now(api, survey)["signed"]
    apply_change(RuleChange({kandy: "I"}), None, by=None)
    assert now(api, survey)["assessment"] == "not_safe"


def test_a_screeners_edit_cannot_clear_signed_not_safe(api, engineer):
    survey = put_calculated(api)
    assert survey["assessment"] == "safe"
    sign(engineer, survey, "not_safe")
    edited = put_calculated(api, survey["id"], wall_mm=225)
    assert (edited["assessment"], codes(edited)) == ("not_safe", ["engineer_not_safe"])
    sign(engineer, edited, "safe")
    assert now(api, survey)["assessment"] == "safe"


def test_no_strengthening_is_promised_to_cure_what_an_engineer_found(api, engineer):
    survey = put(api, **NOT_SAFE)
    path = f"buildings/{survey['id']}/retrofit/"
    api.get(f"/api/v1/{path}")  # asks for its study
    run_jobs()
    assert any(each["cure"] for each in get(api, path)["options"])
    sign(engineer, survey, "not_safe")
    api.get(f"/api/v1/{path}")
    run_jobs()
    options = get(api, path)["options"]
    assert options
    assert not any(each["cure"] or each["assessment"] == "safe" for each in options)


def test_only_an_engineer_of_the_area_signs_and_only_what_they_saw(api, engineer, office):
    survey = put(api, **NOT_SAFE)
    for other in (api, office, api_for(person("reviewer"))):
        sign(other, survey, "safe", (403,))
    sign(api_for(person("engineer", "far", districts=["Galle"])), survey, "safe", (404,))
    for report in (b"<html>", REPORT[:-8]):
        assert "whole PDF" in sign(engineer, survey, "safe", (400,), report)["detail"]
    edited = put(api, survey["id"], **NOT_SAFE, danger_now="yes")
    sign(engineer, survey, "safe", (409,))
    post(
        engineer,
        f"surveys/{survey['id']}/review/",
        (403,),
        revision_id=edited["revision_id"],
        decision="approved",
    )
    assert (Finding.objects.count(), now(api, survey)["assessment"]) == (0, "not_safe")
    assert sign(engineer, edited, "not_safe", report=picture()) == sign(
        engineer, edited, "not_safe", report=picture()
    )
