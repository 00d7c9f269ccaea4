"""Options are calculated in the background and kept."""

import pytest

from screening.jobs.local import run_next
from screening.jobs.models import Job
from screening.planning import job_kinds
from screening.planning.models import KeptStudy
from screening.register.models import District
from screening.surveys.models import Survey
from screening.surveys.rule_changes import RuleChange, apply_change
from tests.planning.test_plans import COST, OPEN, SOUND, make
from tests.support.data import put, run_jobs


@pytest.fixture(autouse=True)
def unasked(settings):
    settings.CALCULATE_UNASKED = True


def options(api, building):
    url = f"/api/v1/buildings/{building}/retrofit/"
    if api.get(url).status_code == 202:
        run_next()
    return api.get(url).json()["options"]


def edit(api, building, **survey):
    revision = Survey.objects.get(pk=building).revision_id
    put(api, building, based_on=[str(revision)], **survey)
    run_jobs()


def test_a_plan_and_the_tab_calculate_nothing_once_the_workers_are_done(api, admin, calculations):
    building = put(api, **OPEN)["id"]
    put(api, building_id="SOUND", **SOUND)
    run_jobs()
    assert [str(each.building_id) for each in KeptStudy.objects.all()] == [building]
    assert calculations
    calculations.clear()
    assert options(api, building)[0]["cost"] == make(admin)["outcome"]["spent"] == COST
    assert calculations == []


def test_like_buildings_and_a_new_count_of_pupils_reuse_the_calculations(api, calculations):
    building = put(api, **OPEN)["id"]
    run_jobs()
    calculations.clear()
    edit(api, building, pupils=77, **OPEN)
    twin = put(api, building_id="TWIN", **OPEN)["id"]
    assert options(api, twin)[0]["cost"] == COST
    assert (calculations, KeptStudy.objects.count()) == ([], 2)


def test_a_changed_survey_or_a_new_solver_gets_new_options(api):
    building = put(api, **OPEN)["id"]
    run_jobs()
    edit(api, building, bays=6, **OPEN)
    assert KeptStudy.objects.get().score == Survey.objects.get().score
    # Six bays of 3 m, 71% of them brick at 6,000; one cross wall of 7.5 m at 11,000; and set-up.
    assert options(api, building)[0]["cost"] == 230_040 + 247_500 + 250_000
    KeptStudy.objects.update(versions="older", study=[[], None, False, False])
    assert options(api, building)


def test_a_scheme_that_breaks_the_solver_holds_up_no_plan(api, admin, monkeypatch):
    monkeypatch.setattr("fragility.consequences.retrofit.judging.Judge.study", lambda _: 1 / 0)
    put(api, **OPEN)
    run_jobs()
    assert make(admin)["outcome"]["groups"] == {"chosen": 0, "left_out": 0, "no_option": 1}


def test_a_job_that_runs_out_of_time_leaves_the_rest_to_another(api, monkeypatch):
    monkeypatch.setattr(job_kinds, "_MOST_UNASKED_SECONDS", 0)
    for code in "ABC":
        put(api, building_id=code, **OPEN)
    run_jobs()
    assert KeptStudy.objects.count() == 3
    assert not Job.objects.filter(kind="retrofit_studies").exists()


def test_another_zone_needs_no_calculation_of_a_building_or_its_options(api, calculations):
    building = put(api, **OPEN | {"zone": ""})["id"]
    run_jobs()
    before = options(api, building)[0]["collapse_probability"]
    calculations.clear()
    kandy = District.objects.get(name="Kandy")
    apply_change(RuleChange(district_zones={kandy.pk: "III"}), None, by=None)
    run_jobs()
    assert options(api, building)[0]["collapse_probability"] < before / 2
    assert calculations == []
