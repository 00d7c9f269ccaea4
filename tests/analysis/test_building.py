"""One building's recalculation, on its page, in its PDF and through the API."""

import ast
import json
import math
import re
from statistics import NormalDist

import pypdfium2
import pytest

from fragility.performance.points import Status
from screening.analysis.results import Finding, finding_of
from screening.jobs.models import Job
from screening.register.models import Building, District
from screening.surveys.models import Survey
from tests.analysis.support import stored
from tests.support.data import (
    HOSTILE,
    MASONRY,
    NOT_SAFE,
    ROOT,
    api_for,
    person,
    put_calculated,
    run_jobs,
    signed_in,
)

WORKING = r"Φ\(ln\((\S+) / (\S+)\) / 0.92\) = ([\d.]+)"
FEW = {"samples": 20}
CHARTS = ("Pushover and", "Capacity against demand", "Fragility", "Damage probabilities")


def tab(survey):
    return f"/buildings/{survey.pk}/analysis/"


def recalculated(user, survey, **options):
    client = signed_in(user)
    url = client.post(tab(survey), FEW | options).url
    run_jobs()
    return client.get(url).text


def through_the_api(user, **order):
    api = api_for(user)
    response = api.post("/api/v1/analyses/", FEW | order)
    assert response.status_code == 202, response.content
    assert api.get(response["Location"]).json()["result"] is None
    run_jobs()
    return api.get(response["Location"]).json()


def pdf_text(user, survey):
    content = signed_in(user).get(f"/buildings/{survey.pk}/report.pdf").content
    pages = pypdfium2.PdfDocument(content)
    return " ".join(" ".join(page.get_textpage().get_text_range().split()) for page in pages)


def test_masonrys_tab_shows_its_own_calculation_and_no_button_for_a_frames(api, reviewer):
    page = signed_in(reviewer).get(tab(stored(api, **MASONRY))).text
    assert "would fall outward" in page
    assert ">Recalculate<" not in page


def test_a_click_queues_the_work_and_the_result_leaves_the_tables_verdict_alone(
    api, reviewer, solver
):
    survey, client = stored(api, **NOT_SAFE), signed_in(reviewer)
    table = Building.objects.values_list("verdict", "score_tenths")
    before = table.get()
    assert "Queued" in client.post(tab(survey), FEW, follow=True).text
    assert not solver.called
    run_jobs()
    page, score = client.get(tab(survey)).text, Job.objects.get().result["score"]
    band = f"{score['p5']} to {score['p95']}"
    for words in (*CHARTS, band, "Concrete strength (MPa): 20", "Second opinion", "provisional"):
        assert words in page
        assert words in pdf_text(reviewer, survey)
    assert "lapped by only 20 diameters" in page
    demand, complete, chance = map(float, re.search(WORKING, page).groups())
    assert chance == pytest.approx(NormalDist(0, 0.92).cdf(math.log(demand / complete)), rel=0.06)
    assert 'class="badge not_safe"' in page
    assert "Out of date" not in page
    assert table.get() == before


def test_like_buildings_share_one_calculation_and_a_new_seed_does_not(api, reviewer, solver):
    first, second = stored(api), stored(api, building_id="B", comments="Unlike in words only")
    results = [through_the_api(reviewer, building=each.pk)["result"] for each in (first, second)]
    assert results[0] == results[1]
    assert sum("in_full" not in call.kwargs for call in solver.call_args_list) == 1
    other = through_the_api(reviewer, building=first.pk, seed=1)["result"]
    assert other["damage_probabilities"] != results[0]["damage_probabilities"]


def test_an_edit_marks_the_result_everywhere(api, reviewer):
    survey = stored(api)
    done = through_the_api(reviewer, building=survey.pk)
    assert done["comparison"]["stale"] == []
    stored(api, survey.pk, based_on=[str(survey.revision_id)], **NOT_SAFE)
    changed = "The survey has changed since this was calculated."
    assert changed in signed_in(reviewer).get(tab(survey)).text
    assert changed in pdf_text(reviewer, survey)
    assert api.get(done["url"]).json()["comparison"]["stale"] == [changed]


def test_a_collapse_shows_no_score_and_a_trial_stays_off_the_tab(api, reviewer):
    survey = stored(api, **NOT_SAFE)
    page = recalculated(reviewer, survey, spectrum="is1893:soil=soft,pga=2")
    assert "Worse than the table" in page
    assert "This is a trial" in page
    assert re.search(r"Recalculated score\s*<p class=\"failure\">.*The demand exceeds", page)
    assert "Not yet recalculated" in signed_in(reviewer).get(tab(survey)).text
    assert "Recalculated score" not in pdf_text(reviewer, survey)


@pytest.mark.parametrize("status", sorted(set(Status) - {Status.CONVERGED}))
@pytest.mark.parametrize("table_score", [-0.5, None])
def test_a_failure_is_never_found_no_worse(status, table_score):
    assert finding_of(status, 0.8, table_score) in (Finding.WORSE, Finding.NOT_ANALYSED)


def test_a_building_that_is_no_frame_says_why_everywhere(api, reviewer):
    survey = stored(api, structure="masonry")
    page, reason = recalculated(reviewer, survey), Job.objects.get().result["summary"][0]
    assert "Could not be analysed" in page
    assert reason in page
    assert reason in pdf_text(reviewer, survey)
    assert api.get(f"/api/v1/buildings/{survey.pk}/opensees/").json()["detail"] == reason


def test_failing_short_columns_are_shown_beside_the_score(api, reviewer):
    said = "Columns fail in shear before they yield"
    assert said in recalculated(reviewer, stored(api, front_walls="QO"))
    assert "would narrow the band most: Spacing of the column links" in pdf_text(
        reviewer, Survey.objects.get()
    )


def test_a_result_from_before_shear_failure_was_calculated_still_shows_with_its_warning(
    api, reviewer
):
    survey = stored(api, front_walls="TO")
    recalculated(reviewer, survey)
    released = json.loads((ROOT / "tests/data/first_solver_result.json").read_bytes())
    Job.objects.update(own_result=released)
    page = signed_in(reviewer).get(tab(survey)).text
    for words in (*CHARTS, "may be far worse", "9 in 10 material samples"):
        assert words in page
        assert words in pdf_text(reviewer, survey)


def test_sri_lankas_spectra_are_not_used_abroad(api, reviewer):
    District.objects.filter(name="Galle").update(p154_region="high")
    survey = stored(api, district="Galle")
    refused = api_for(reviewer).post("/api/v1/analyses/", {"building": survey.pk})
    assert "own spectrum" in refused.json()["detail"]
    assert through_the_api(reviewer, everything=True)["result"]["not_analysed"] == 1
    own = through_the_api(reviewer, building=survey.pk, spectrum="tbec:sds=0.2,sd1=0.1")
    assert (own["kind"], own["comparison"]["stale"]) == ("trial", [])


def test_a_job_from_before_an_upgrade_fails_and_the_tab_says_so(api, reviewer, monkeypatch):
    survey, client = stored(api), signed_in(reviewer)
    client.post(tab(survey), FEW)
    monkeypatch.setattr("screening.analysis.orders.SOLVER_VERSION", "newer")
    run_jobs()
    assert "The solver has changed" in client.get(tab(survey)).text


@pytest.mark.parametrize(
    ("order", "named"),
    [
        ({"samples": 1001}, "samples"),
        ({"samples": 19}, "samples"),
        ({"seed": -1}, "seed"),
        ({"spectrum": "ec8:ground=C,pga=nan"}, "pga must be a number"),
        ({"everything": True}, "exactly one"),
    ],
)
def test_a_bad_order_names_its_fault(api, reviewer, order, named):
    response = api_for(reviewer).post("/api/v1/analyses/", {"building": stored(api).pk, **order})
    assert response.status_code == 400
    assert named in response.json()["detail"]


def test_only_an_analyst_of_its_area_starts_one(api, screener):
    survey, far = stored(api), person("reviewer", "far", districts=["Galle"])
    for user, status in ((screener, 403), (far, 404)):
        assert signed_in(user).post(tab(survey)).status_code == status
        assert (
            api_for(user).post("/api/v1/analyses/", {"building": survey.pk}).status_code == status
        )
    assert not Job.objects.exists()


def test_the_opensees_script_holds_this_building_and_its_name_only_as_text(api):
    survey = stored(api, building_id=HOSTILE[:60], bays=4, bay_m=2.5)
    script = api.get(f"/api/v1/buildings/{survey.pk}/opensees/").text
    texts = [node.value for node in ast.walk(ast.parse(script)) if isinstance(node, ast.Constant)]
    assert survey.building.code in texts
    assert "[0.0, 2.5, 5.0, 7.5, 10.0]" in script


def test_the_tab_and_the_report_lead_from_capacity_to_the_chance(api, reviewer):
    survey = put_calculated(api, roof="tiles")
    steel = stored(api, building_id="B", structure="steel")
    client = signed_in(reviewer)
    curve = client.get(f"/buildings/{survey['id']}/analysis/").context["curve"]
    capacity, demand, ratio, chance = (figure for figure, _ in curve.figures)
    assert (capacity, demand, ratio[:3], chance) == ("0.37 g", "0.10 g", "3.6", "about 1 in 400")
    assert curve.return_periods[-1] == ("2,475", "0.17", "about 1 in 100")
    assert "7 times the capacity" in curve.calibration
    assert "Capacity over demand" in pdf_text(
        reviewer, Survey.objects.get(pk=survey["id"]).building
    )
    assert "has the curve of its kind" in client.get(f"/buildings/{steel.pk}/analysis/").text
