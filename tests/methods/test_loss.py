import pytest

from fragility.analysis.outcomes import collapse_factor
from fragility.analysis.storey_springs import storey_model
from fragility.structure.frame import Direction
from fragility.structure.frame_json import frame_from_dict
from screening.analysis.orders import recalculation_order
from screening.jobs.models import Job
from screening.jobs.queueing import enqueue
from screening.methods.subjects import subject_of
from screening.surveys.records import record_of, surveys_in_full
from tests.support.data import NOT_SAFE, api_for, person, put, run_jobs

QUAKE = {"spectrum": "is1893", "pga_g": 0.1}


def recalculate(engineer, building):
    survey = surveys_in_full().get(pk=building)
    job = enqueue(recalculation_order(survey, samples=20), by=engineer.user)
    run_jobs()
    return Job.objects.get(pk=job.pk)


def test_the_milas_school_is_reproduced(engineer):
    asked = {"yield_sd_m": 0.01684, "ultimate_sd_m": 0.1291, "sd_m": 0.1291}
    result = engineer.post("resilience", asked)
    ratios = [model["damage_ratio"] for model in result["damage"]["models"].values()]
    assert ratios == pytest.approx([0.638, 0.696, 0.718], abs=5e-4)
    assert result["resilience"]["loss_of_function"] == pytest.approx(0.40, abs=0.005)
    assert "71.8%" in engineer.site.get("/tools/resilience/?milas").text
    assert engineer.post("resilience", asked | {"sd_m": 0})["resilience"]["loss_of_function"] == 0


def test_the_loss_page_says_what_the_curve_rests_on(engineer):
    building = put(engineer.api, pupils=200, **NOT_SAFE)["id"]
    result = engineer.post("loss", QUAKE | {"building": building})
    loss = result["loss"]
    assert (result["collapse_probability_from"], loss["model"]["class_name"]) == ("table", "C3L")
    assert loss["collapse_probability"] == 0.04 <= loss["probabilities"]["complete"]
    assert loss["casualties"]["killed"] > 0
    assert loss["repair_cost"] is None
    page = engineer.site.get(f"/buildings/{building}/loss/").text
    for words in (
        "From typical buildings",
        "calibrated on real",
        "Assumed: the lesser",
        "Not safe",
        "provisional",
        'value="200"',
    ):
        assert words in page


def test_a_class_never_has_a_milder_collapse_factor_than_the_school_method(sample):
    for survey in surveys_in_full().filter(building__p154_type="C3"):
        record = record_of(survey.revision)
        school_method = collapse_factor(record.layout, record.overrides)
        assert subject_of({}, survey).model.collapse_fraction == max(0.15, school_method)


def test_a_recalculated_curve_serves_every_method(engineer):
    building = put(engineer.api, **NOT_SAFE)["id"]
    found = recalculate(engineer, building).result
    own = found["directions"][found["governing_direction"]]
    result = engineer.post("loss", QUAKE | {"building": building})
    assert result["subject"]["source"] == "recalculated"
    assert result["loss"]["model"]["medians_m"] == [each["sd_m"] for each in own["damage_states"]]

    study = {"building": building, "records": engineer.records(1)}
    ida = engineer.post("ida", study, 202)["id"]
    suite = engineer.post("record-suites", study | QUAKE, 202)["id"]
    scenario = engineer.post("scenarios", {"by_district": {"LK-21": 0.1}}, 202)["id"]
    run_jobs()
    period_s = pytest.approx(own["oscillator"]["period_s"], rel=0.01)
    storeys = storey_model(frame_from_dict(found["frame"]), Direction(found["governing_direction"]))
    shaken = engineer.get("ida", ida)["result"]["oscillator"]
    assert shaken["period_s"] == pytest.approx(storeys.period_s)
    assert engineer.get("record-suites", suite)["result"]["period_s"] == period_s
    total = engineer.get("scenarios", scenario)["result"]["total"]
    assert (total["own_curve"], total["understated"]) == (1, 0)
    assert total["collapses"] == pytest.approx(result["loss"]["collapse_probability"])

    revision = surveys_in_full().get(pk=building).revision_id
    put(engineer.api, building, based_on=[str(revision)], front_walls="FW", rear_walls="FW")
    assert "survey has changed" in engineer.site.get(f"/tools/ida/{ida}/").text


def test_no_class_stands_in_for_a_frame_that_gave_no_curve(engineer):
    building = put(engineer.api)["id"]
    job = recalculate(engineer, building)
    job.own_result["status"], job.own_result["directions"]["Y"]["oscillator"] = "unstable", None
    job.save()
    study = {"building": building, "records": engineer.records(1)}
    assert "no curve" in engineer.post("ida", study, 400)["detail"]


def test_a_curve_that_cannot_meet_the_demand_is_completely_damaged(engineer):
    asked = {"yield_sd_m": 0.002, "yield_sa_g": 0.05, "ultimate_sd_m": 0.004} | QUAKE
    loss = engineer.post("loss", asked | {"replacement_value": 1000})["loss"]
    assert (loss["status"], loss["repair_cost"]) == ("capacity_exceeded", pytest.approx(1000))
    assert "exceeds the building" in engineer.site.get("/tools/loss/", asked).text


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"storeys": 9}, "no class"),
        ({"storeys": None}, "number of storeys"),
        ({"yield_sd_m": 0.01}, "A curve needs"),
        ({"pga_g": None}, "needs PGA"),
        ({"spectrum": "I"}, "pga_g"),
        ({"occupants": -1}, "occupants"),
        ({"design_level": "high"}, "design level"),
    ],
)
def test_bad_input_is_named(engineer, change, cause):
    asked = {"building_type": "C3", "storeys": 2} | QUAKE | change
    assert cause in engineer.post("loss", asked, 400)["detail"]


def test_a_building_outside_the_area_is_not_found(engineer):
    asked = QUAKE | {"building": put(engineer.api)["id"]}
    outsider = api_for(person("reviewer", "outsider", districts=["Galle"]))
    assert outsider.post("/api/v1/loss/", asked).status_code == 404
