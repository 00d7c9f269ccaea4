"""Every frame is calculated without a click."""

from unittest.mock import Mock

import pytest

from fragility.analysis import recalculate
from screening.analysis.background import BUILDINGS_PER_JOB
from screening.imports.surveys import import_surveys
from screening.jobs.dispatch import dispatch
from screening.jobs.local import run_next
from screening.jobs.models import Job
from screening.register.models import Building
from screening.register.standing import Status
from screening.surveys.models import Score
from screening.surveys.review import review_revision
from tests.analysis.test_building import pdf_text
from tests.support.data import NOT_SAFE, api_for, put, run_jobs, sheet, signed_in


@pytest.fixture(autouse=True)
def _unasked(settings):
    settings.CALCULATE_UNASKED = True


@pytest.fixture
def stand_in(monkeypatch):
    """A stand-in that finds every frame sound."""
    fake = Mock(return_value=("converged", (0.4, 0.5, 0.6), False))
    monkeypatch.setattr(recalculate, "find_capacity", fake)
    # Studies use it too.
    monkeypatch.setattr("screening.planning.due._most_urgent", Mock(return_value=[]))
    return fake


def sources():
    return list(
        Building.objects.order_by("code").values_list("collapse_probability_from", flat=True)
    )


def is_due():
    return list(Building.objects.order_by("code").values_list("calculation_due", flat=True))


def test_a_new_survey_is_calculated_and_its_charts_are_drawn_on_demand(api, admin):
    slender = {
        "column_mm": "150x150",
        "storeys": 3,
        "front_walls": "OPEN/CW/CW",
        "rear_walls": "OPEN/CW/CW",
    }
    survey = put(
        api,
        **slender,
        wall_mm=225,
        storey_height_m="4.5/3.2/3.2",
        column_rows=3,
        bay_m=3.5,
        span_m="7.75+2.4",
    )
    client = signed_in(admin)
    assert survey["assessment"] == "needs_engineer"
    assert "1 building is still to be calculated" in client.get("/").text
    run_jobs()
    building = Building.objects.get()
    assert (building.assessment, building.collapse_probability_from) == ("not_safe", "calculation")
    assert "still to be calculated" not in client.get("/").text
    assert len(str(Score.objects.latest("created_at").calculation)) < 500

    sheet = pdf_text(admin, building)
    assert "Checked by an engineer" in sheet
    assert "Ground floor 4.5" in sheet
    assert "on grid lines 1, 10" in sheet

    tab = f"/buildings/{building.pk}/analysis/"
    assert "Queued" in client.get(tab).text
    run_jobs()
    assert client.get(tab).context["reading"].stale == []
    assert Job.objects.exclude(owner=None).count() == 1
    assert Building.objects.get().changed_at == building.changed_at


def test_only_what_alters_the_calculation_repeats_it(api, admin, stand_in):
    survey = put(api)
    for changes, calls in (
        ({}, 1),
        ({"pupils": 9}, 1),
        ({"bays": 4}, 2),
        ({"bays": 4, "soil": "E"}, 3),
    ):
        put(api, survey["id"], **changes)
        run_jobs()
        assert (stand_in.call_count, sources()) == (calls, ["calculation"])
    by_zone = dict.fromkeys(("I", "II", "III"), "is1893:soil=medium,pga=0.07")
    api_for(admin).put("/api/v1/spectra/", {"by_zone": by_zone, "source": "A new study"})
    run_jobs()
    assert (stand_in.call_count, Building.objects.get().pga_g) == (3, 0.07)
    by_zone = dict.fromkeys(("I", "II", "III"), "ec8:ground=C,type=1,pga=0.07")
    api_for(admin).put("/api/v1/spectra/", {"by_zone": by_zone, "source": "Another shape"})
    run_jobs()
    assert stand_in.call_count == 4


def test_the_approved_revision_is_calculated_beside_its_edit(api, admin, stand_in):
    survey = put(api)
    review_revision(survey["revision_id"], Status.APPROVED, by=admin)
    put(api, survey["id"], bays=4)
    run_jobs()
    (official,) = api.get("/api/v1/buildings/?official=true").json()["results"]
    assert (stand_in.call_count, official["collapse_probability_from"]) == (2, "calculation")


def test_the_most_urgent_go_first_and_a_persons_job_before_them_all(api, reviewer, stand_in):
    rows = [{"building_id": f"B{n:02}", "bays": n + 1} for n in range(BUILDINGS_PER_JOB + 5)]
    import_surveys(sheet(*rows, {"building_id": "Z", **NOT_SAFE}), name="s", by=None)
    dispatch()
    run_next()
    assert (is_due()[-1], is_due().count(False)) == (False, BUILDINGS_PER_JOB)
    asked = api_for(reviewer).post("/api/v1/analyses/", {"building": Building.objects.first().pk})
    run_next()
    assert Job.objects.get(pk=asked.json()["id"]).state != "queued"
    assert Job.objects.filter(owner=None, state="queued").count() == 1


def test_a_building_that_breaks_the_solver_needs_an_engineer_and_is_not_tried_for_ever(
    api, stand_in
):
    survey = put(api)
    stand_in.return_value = "converged", (0.04, 0.05, 0.06), False
    run_jobs()
    put(api, survey["id"], bays=4)
    other = put(api, building_id="other", bays=5)
    stand_in.side_effect = ZeroDivisionError
    run_jobs()
    assert Building.objects.get(pk=survey["id"]).assessment == "not_safe"
    assert Building.objects.get(pk=other["id"]).reasons[0]["code"] == "calculation_failed"
    assert (stand_in.call_count, Building.objects.filter(calculation_due=True).count()) == (3, 0)


def test_what_cannot_be_calculated_is_never_queued(api, stand_in):
    put(api, structure="timber", front_walls="", rear_walls="")
    put(api, building_id="no walls", storeys=1, front_walls="", rear_walls="")
    run_jobs()
    assert not Job.objects.exists()
