"""What a builder can mend reaches the lists, the letter and the plans, and needs no engineer."""

import csv
import re

import pytest
from django.utils import timezone

from tests.programme.support import approve, get, now, post, set_state
from tests.programme.test_documents import pages
from tests.support.data import NOT_SAFE, body, put, put_calculated, run_jobs, signed_in

HALL = {"storeys": 1, "roof": "tiles", "gable_height_m": 3, "span_m": 8, "pupils": 100}
GABLE_COST = 8 * 3 * 8_000  # two triangles of 8 m by 3 m, with no fee for a design
TANK = {"building_id": "TANK", "falling_hazards": "water_tank", "pupils": 10}


@pytest.fixture
def hall(api):
    return put_calculated(api, **HALL)


def plan_of(office, **asked):
    plan = post(office, "plans/", (202,), name="Plan", **asked)["id"]
    run_jobs()
    chosen = get(office, f"plans/{plan}/buildings/")["results"]
    return {each["building_id"]: each["option"]["cost"] for each in chosen}


def test_a_repair_is_named_in_the_letter_the_exports_and_its_own_list(api, admin, office, hall):
    put(api, **NOT_SAFE, building_id="WORSE")
    assert (hall["assessment"], hall["action"]) == ("needs_engineer", "repair")
    [letter] = pages(api.get(f"/api/v1/schools/{hall['school_id']}/letter/"))
    _, worse, repairable = re.split(f"WORSE|{hall['building_id']}", letter)
    assert "The gable wall could fall" in repairable
    assert "The part-height front walls could fall" in worse
    assert "Maintain it" not in letter

    approve(office, hall)
    post(office, "official-lists/")
    for path in ("buildings/export/?action=repair", "official-lists/1/export/"):
        [row] = csv.DictReader(body(api.get(f"/api/v1/{path}")).decode("utf-8-sig").splitlines())
        assert (row["action"], row["repairs"][:25]) == ("repair", "The gable wall could fall")

    page = signed_in(admin).get("/repairs/")
    assert [building.code for building, *_ in page.context["priced"]] == [
        "WORSE",
        hall["building_id"],
    ]
    assert f"{GABLE_COST:,}" in page.text


def test_an_engineer_is_not_sent_for_a_repair(engineer, hall):
    assert get(engineer, "awaiting/")["tasks"] == []


def test_plans_fund_repairs_from_what_is_left_or_from_a_share(api, office, hall):
    put_calculated(api, **TANK)
    put_calculated(api, building_id="OPEN", front_walls="OPEN/CW", cross_wall_mm=225)
    works = plan_of(office, budgets=[10**8])
    assert works == {"OPEN": works["OPEN"], hall["building_id"]: GABLE_COST, "TANK": 100_000}
    assert list(plan_of(office, budgets=[works["OPEN"]])) == ["OPEN"]
    assert hall["building_id"] in plan_of(office, budgets=[works["OPEN"]], repairs_percent=20)


def test_repairs_are_finished_by_a_new_survey_and_no_signature(api, office, hall):
    set_state(office, hall, "under_works")
    assert now(api, hall)["action"] == "repair"
    set_state(office, hall, "retrofitted", expect=(409,))
    mended = HALL | {"gable_height_m": 0, "surveyed_on": str(timezone.localdate())}
    assert put(api, hall["id"], **mended)["action"] == "maintain"
    set_state(office, hall, "retrofitted")
