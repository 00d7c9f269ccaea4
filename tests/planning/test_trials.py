import csv

import pytest

from screening.analysis.results import latest_recalculation
from screening.jobs.models import Job
from screening.surveys.models import Survey
from tests.support.data import ROOT, api_for, person, put, run_jobs, signed_in

PILOTIS = {"front_walls": "OPEN/TO", "rear_walls": "OPEN/TO", "zone": "I"}
JACKET = {
    "thickness_mm": 75,
    "storeys": 2,
    "bars_per_face": 3,
    "bar_mm": 16,
    "link_mm": 10,
    "link_spacing_mm": 100,
}


@pytest.fixture
def building(api):
    return put(api, **PILOTIS)["id"]


def test_the_tab_shows_the_walls_before_and_after_with_their_marks(api):
    survey = put(api, front_walls="OPEN/CW", zone="I", cross_wall_mm=225, condition="poor")
    site, tab = signed_in(person("viewer")), f"/buildings/{survey['id']}/retrofit/"
    assert "Its options are being calculated" in site.get(tab).text
    run_jobs()
    page = site.get(tab).text
    assert (page.count('class="elevation"'), page.count("<mark>")) == (4, 1)
    assert (page.count('badge not_safe"'), page.count('badge needs_engineer"')) == (1, 1)
    for words in ("LKR 1,090,060", "illustrative", "Fill the open bays", "not cure a referral"):
        assert words in page
    assert "Recalculate</button>" not in page


def test_heavy_walls_over_an_open_storey_are_worse_and_a_jacket_is_not(api, reviewer):
    building = put(api, front_walls="OPEN/CW", rear_walls="OPEN/CW", zone="I")["id"]
    api, url = api_for(reviewer), f"/api/v1/buildings/{building}/retrofit/trials/"
    heavy = dict.fromkeys(("front_walls", "rear_walls"), "OPEN/FW-DW")
    for asked in (heavy, heavy, {"jacket": JACKET}):
        assert api.post(url, asked).status_code == 202
    assert [each["is_worse"] for each in api.get(url).json()["results"]] == [None, None]
    shared = {str(job.inputs | {"building": None}) for job in Job.objects.all()}
    assert (Job.objects.count(), len(shared)) == (3, 1)
    run_jobs()
    jacketed, walled = api.get(url).json()["results"]
    assert (walled["is_worse"], jacketed["is_worse"], jacketed["jacket"]) == (True, False, JACKET)
    assert jacketed["after"]["score"]["median"] > jacketed["before"]["score"]["median"]
    page = signed_in(reviewer).get(f"/buildings/{building}/retrofit/").text
    assert page.count("worse than the building as it is") == 1
    survey = Survey.objects.get()
    assert (survey.revision_count, latest_recalculation(survey)) == (1, None)


def test_a_trial_models_the_new_wall_without_the_old_window(api, reviewer):
    lines = (ROOT / "tests/data/faults/assessment/trial-keeps-window.csv").read_text().splitlines()
    surveyed, _ = csv.DictReader(lines)
    url = f"/api/v1/buildings/{put(api, **surveyed)['id']}/retrofit/trials/"
    client = api_for(reviewer)
    client.post(url, {"front_walls": "CW", "rear_walls": "CW"})
    run_jobs()
    (trial,) = client.get(url).json()["results"]
    before, after = (trial[when]["collapse_probability"]["median"] for when in ("before", "after"))
    assert after < before / 2
    assert (trial["cure"], trial["screening"]["needs_detailed_evaluation"]) == (True, False)


def test_the_form_orders_a_trial_or_says_why_not(building, reviewer):
    client, url = signed_in(reviewer), f"/buildings/{building}/retrofit/"
    same = {"front_0": "OPEN", "rear_0": "OPEN", "front_1": "TO-SW", "rear_1": "TO-SW"}
    for typed, words in (
        (same, "Change a wall or add a jacket."),
        (same | {"thickness_mm": 75}, "A jacket needs this too."),
        (same | JACKET | {"storeys": 3}, "taller than the building"),
    ):
        assert words in client.post(url, typed).text
    closed = dict.fromkeys(same, "CW-SW")
    assert signed_in(person("viewer")).post(url, closed).status_code == 403
    assert not Job.objects.exclude(kind="retrofit_study").exists()
    (trial, _), *_ = client.post(url, closed, follow=True).context["trials"]
    assert trial.job.about["screening"]["score"] == 2.7


def test_a_building_that_cannot_be_modelled_has_advice_but_no_trial(api, reviewer):
    building = put(api, structure="steel", front_walls="", rear_walls="", wall_mm="")["id"]
    page = signed_in(reviewer).get(f"/buildings/{building}/retrofit/").text
    assert "Evaluate in detail" in page
    assert 'id="try"' not in page
    url = f"/api/v1/buildings/{building}/retrofit/trials/"
    for asked in ({"jacket": JACKET}, {"front_walls": "CW/CW/CW"}, {"rear_walls": "nonsense"}):
        assert api_for(reviewer).post(url, asked).status_code == 400
    assert api_for(reviewer).options(url).status_code == 200
