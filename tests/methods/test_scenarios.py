import csv
import io

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext

from screening.jobs.models import Job
from screening.methods.scenarios import compute
from screening.register.models import Building, District
from tests.support.data import NOT_SAFE, api_for, person, put, run_jobs, signed_in

ZONES = {"zone_i_g": 0.3, "zone_ii_g": 0.2, "zone_iii_g": 0.1}


def run(engineer, **asked):
    started = engineer.post("scenarios", asked, 202)
    assert started["result"] is None
    run_jobs()
    result = engineer.get("scenarios", started["id"])["result"]
    names = dict(District.objects.values_list("code", "name"))
    rows = {names[row["district"]]: row for row in result["districts"]}
    return {"id": started["id"], "total": result["total"], **rows}


def alone(engineer, building, pga_g):
    return engineer.post("loss", {"building": building, "spectrum": "is1893", "pga_g": pga_g})[
        "loss"
    ]


def test_a_district_is_the_sum_of_its_buildings(engineer):
    measured = {"bays": 10, "bay_m": 3, "span_m": 8}
    first = put(engineer.api, zone="I", pupils=100, **measured, **NOT_SAFE)["id"]
    second = put(engineer.api, building_id="B", zone="III", pupils=50)["id"]
    kandy = run(engineer, value_per_m2=10, assumed_storey_m2=100, **ZONES)["Kandy"]
    a, b = alone(engineer, first, 0.3), alone(engineer, second, 0.1)
    unusable = [sum(each["probabilities"][s] for s in ("extensive", "complete")) for each in (a, b)]
    assert kandy["collapses"] == pytest.approx(
        a["collapse_probability"] + b["collapse_probability"]
    )
    assert kandy["pupils_displaced"] == pytest.approx(100 * unusable[0] + 50 * unusable[1])
    assert kandy["repair_cost"] == pytest.approx(
        4800 * a["repair_ratio"] + 2000 * b["repair_ratio"]
    )
    assert (kandy["from_table"], kandy["area_assumed"], kandy["zone_assumed"]) == (1, 1, 0)


def test_what_is_unknown_is_counted_apart_and_never_as_undamaged(engineer):
    put(engineer.api, zone="I")
    put(engineer.api, building_id="B", zone="II", district="Matara", pupils=7)
    put(engineer.api, building_id="C", zone="III", district="Galle", structure="timber", pupils=30)
    found = run(engineer, zone_i_g=0.2, value_per_m2=10)
    kandy, matara, galle = found["Kandy"], found["Matara"], found["Galle"]
    assert (kandy["pupils_assumed"], kandy["without_value"]) == (1, 1)
    assert kandy["pupils_displaced"] > 0
    assert kandy["repair_cost"] is None
    assert (matara["without_pga"], matara["damage"]) == (1, None)
    assert (galle["without_pga"], galle["collapses"]) == (1, None)
    assert found["total"]["pupils_not_modelled"] == 37
    sheet = engineer.site.get(f"/scenarios/{found['id']}/?type=csv").content.decode("utf-8-sig")
    assert {row["name"]: row for row in csv.DictReader(io.StringIO(sheet))}["Galle"][
        "collapses"
    ] == ""
    assert "Galle: –" in engineer.site.get(f"/scenarios/{found['id']}/").text


def test_an_unknown_zone_takes_the_strongest_and_a_district_overrides_it(engineer):
    District.objects.update(zone="", presumed_zone="")
    building = put(engineer.api)["id"]
    by_zone = run(engineer, zone_i_g=0.1, zone_iii_g=0.4)["Kandy"]
    assert by_zone["collapses"] == pytest.approx(
        alone(engineer, building, 0.4)["collapse_probability"]
    )
    assert by_zone["zone_assumed"] == 1
    assert run(engineer, by_district={"LK-21": 0}, **ZONES)["Kandy"]["damage"]["none"] == 1


def test_sri_lankan_zones_do_not_reach_an_area_abroad(engineer):
    District.objects.filter(name="Kandy").update(country="UG", p154_region="high")
    abroad = put(engineer.api)["id"]
    assert run(engineer, **ZONES)["total"]["without_pga"] == 1
    assert "loss" not in engineer.site.get(f"/buildings/{abroad}/loss/").context


def test_withdrawn_buildings_are_left_out_and_queries_do_not_grow(engineer, sample):
    Building.objects.filter(pk=next(iter(sample.values())).pk).update(status="withdrawn")
    found = run(engineer, **ZONES)
    assert found["total"]["buildings"] == 39
    inputs = Job.objects.get(pk=found["id"]).inputs
    with CaptureQueriesContext(connection) as queries:
        compute(inputs)
    assert len(queries) <= 3


def test_a_scenario_covers_its_owners_area_and_is_read_by_those_who_cover_it(engineer):
    put(engineer.api)
    put(engineer.api, building_id="B", district="Galle")
    local = person("reviewer", "local", districts=["Galle"])
    page = signed_in(local).post("/scenarios/", {"soil": "soft", "in_LK-31": 0.2, "in_LK-21": 0.2})
    viewer = signed_in(person("viewer"))
    assert viewer.get(page.url).status_code == 404
    run_jobs()
    assert [row["name"] for row in viewer.get(page.url).context["rows"]] == ["Galle"]
    assert viewer.post("/scenarios/", ZONES).status_code == 403
    national = run(engineer, **ZONES)["id"]
    assert api_for(local).get(f"/api/v1/scenarios/{national}/").status_code == 404


@pytest.mark.parametrize(
    ("asked", "cause"),
    [
        ({}, "Give a PGA"),
        ({"by_district": {"Atlantis": 0.1}}, "Atlantis"),
        ({"zone_i_g": 9}, "zone_i_g"),
    ],
)
def test_bad_input_is_named(engineer, asked, cause):
    assert cause in engineer.post("scenarios", asked, 400)["detail"]
