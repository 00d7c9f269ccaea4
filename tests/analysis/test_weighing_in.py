"""A calculation joins the assessment, and the official list stays as it was approved."""

import csv

import pytest

from screening.analysis import job_kinds
from screening.analysis.weighing_in import assess_stored_buildings
from screening.database.schema import drop_guards, install_guards
from screening.jobs.models import Job
from screening.register.models import Building, Tally
from screening.register.standing import Status
from screening.register.tallies import TALLIED_BY
from screening.surveys.models import Move, Review, Revision, Score, Survey
from screening.surveys.review import review_revision
from tests.support.data import (
    NOT_SAFE,
    api_for,
    body,
    calculate_frames,
    put,
    put_calculated,
    run_jobs,
    signed_in,
)

# Within every rule of thumb, and passed by the table.
FRAME = {"zone": "III", "storeys": 3, "pupils": 100}


@pytest.fixture
def calculate(reviewer, monkeypatch):
    """Runs the real queue, with the solver's answer chosen."""

    def run(survey, capacity_g=0.02, finish=True):
        result = {
            "status": "converged",
            "score": dict.fromkeys(("p5", "median", "p95"), 1.0),
            "capacity_g": dict.fromkeys(("low", "median", "high"), capacity_g),
            "shear_before_yield": False,
            "collapse_factor": None,
            "checks": [],
        }
        monkeypatch.setattr(job_kinds, "recalculate", lambda *_, **__: result)
        monkeypatch.setattr(job_kinds, "suppositions", lambda *_: [])
        order = {"building": survey["id"], "seed": Job.objects.count()}
        assert api_for(reviewer).post("/api/v1/analyses/", order).status_code == 202
        if finish:
            run_jobs()

    return run


def listed(api, query=""):
    return api.get(f"/api/v1/buildings/?{query}").json()["results"]


def answers(api, query=""):
    return [each["assessment"] for each in listed(api, query)]


def edit(api, survey, **changes):
    based_on = [Survey.objects.get(pk=survey["id"]).revision_id]
    return put(api, survey["id"], based_on=based_on, **FRAME | changes)


def approve(survey, by):
    review_revision(survey["revision_id"], Status.APPROVED, by=by)


def test_a_failing_calculation_reaches_every_list_at_once(api, admin, calculate):
    survey = put_calculated(api, **FRAME)
    approve(survey, admin)
    as_of = api.get("/api/v1/buildings/").json()["as_of"]
    assert (answers(api), answers(api, f"changed_since={as_of}")) == (["safe"], [])
    calculate(survey)

    (row,) = listed(api, f"changed_since={as_of}")
    assert (row["assessment"], row["verdict"], row["status"]) == ("not_safe", "safe", "approved")
    # Phi(ln(0.05 / (7 x 0.8 x 0.02)) / 1.15)
    assert (row["collapse_probability"], row["collapse_probability_from"]) == (0.242, "calculation")
    for query in (f"official=true&changed_since={as_of}", "methods_disagree=true"):
        assert answers(api, query) == ["not_safe"]
    assert api.get("/api/v1/districts/").json()["totals"]["pupils_not_safe"] == 100
    assert b",not_safe," in body(api.get("/api/v1/buildings/export/"))
    client = signed_in(admin)
    for url in ("/", "/buildings/", f"/buildings/{survey['id']}/", "/changes/"):
        page = client.get(url).text
        assert ("badge not_safe" in page, "badge safe" in page) == (True, False), url
    assert (
        "on different sides of a limit" in client.get(f"/buildings/{survey['id']}/evidence/").text
    )
    (move,) = api.get("/api/v1/changes/").json()["results"]
    assert [move[name] for name in ("before", "after", "cause", "reason")] == [
        *("safe", "not_safe", "calculation", "capacity_exceeded")
    ]


@pytest.mark.parametrize(
    ("changes", "out_of_date"),
    [({"pupils": 5}, False), ({"zone": "I"}, False), ({"soil": "C", "bays": 4}, True)],
)
def test_an_edit_does_not_shake_off_a_bad_calculation(api, calculate, changes, out_of_date):
    survey = put(api, **FRAME)
    calculate(survey)
    edited = edit(api, survey, **changes)
    assert (edited["assessment"], edited["result"]["calculation_out_of_date"]) == (
        "not_safe",
        out_of_date,
    )
    calculate(survey, 0.5)
    assert answers(api) == ["safe"]


def test_an_edit_while_it_runs_does_not_lose_a_bad_calculation(api, calculate):
    survey = put(api, **FRAME)
    calculate(survey, finish=False)
    edit(api, survey, bays=4)
    run_jobs()
    assert answers(api) == ["not_safe"]


def test_a_calculation_that_breaks_needs_an_engineer(api, calculate, monkeypatch):
    calculate(put(api, **FRAME), finish=False)
    monkeypatch.setattr(job_kinds, "recalculate", lambda *_, **__: 1 / 0)
    run_jobs()
    assert listed(api)[0]["assessment_reasons"][0]["code"] == "calculation_failed"


def test_a_good_calculation_of_an_edit_counts_only_once_it_is_approved(api, admin, calculate):
    survey = put(api, **FRAME)
    approve(survey, admin)
    calculate(survey)
    edited = edit(api, survey, column_mm="450x450")
    calculate(edited, 0.5)
    assert (answers(api), answers(api, "official=true")) == (["not_safe"], ["not_safe"])
    approve(edited, admin)
    assert answers(api) == answers(api, "official=true") == ["safe"]


def test_the_official_list_keeps_a_building_whose_edit_awaits_review(api, admin):
    survey = put(api, **FRAME | NOT_SAFE | {"storeys": 2}, census_no="123")
    assert answers(api, "official=true") == []
    approve(survey, admin)
    as_of = api.get("/api/v1/buildings/").json()["as_of"]
    edited = edit(api, survey, **NOT_SAFE | {"storeys": 2}, pupils=700, census_no="123")
    review_revision(edited["revision_id"], Status.RETURNED, "Look again", by=admin)

    (row,) = listed(api, "official=true&assessment=not_safe&census_no=123")
    assert (row["pupils"], row["status"], row["census_no"]) == (100, "approved", "00123")
    assert (
        listed(api, "status=approved") == listed(api, f"official=true&changed_since={as_of}") == []
    )
    exported = body(api.get("/api/v1/buildings/export/?official=true")).decode("utf-8-sig")
    (line,) = csv.DictReader(exported.splitlines())
    assert (line["assessment"], line["pupils"], line["front_walls"][:4]) == (
        "not_safe",
        "100",
        "OPEN",
    )
    assert (
        "The official list shows revision 1"
        in signed_in(admin).get(f"/buildings/{row['id']}/").text
    )

    review_revision(edited["revision_id"], Status.WITHDRAWN, "Pulled down", by=admin)
    assert listed(api, "official=true") == []
    assert listed(api, f"official=true&changed_since={as_of}")[0]["status"] == "withdrawn"


def test_a_change_of_rules_reaches_the_approved_revision_too(api, admin, calculate):
    survey = put(api, **FRAME)
    approve(survey, admin)
    calculate(survey, 0.07)
    edit(api, survey, pupils=7)
    client, form = signed_in(admin), {"calculation_limit": "1.5"}
    effect = client.post("/rules/", form).context["effect"]
    client.post("/rules/", form | {"previewed": effect.fingerprint})
    assert answers(api) == answers(api, "official=true") == ["not_safe"]
    assert list(Move.objects.order_by("pk").values_list("cause", flat=True)) == ["rules"]


def test_new_spectra_assess_every_building_again(api, admin):
    put(api, **FRAME)
    by_zone = dict.fromkeys(("I", "II", "III"), "is1893:soil=medium,pga=0.07")
    api_for(admin).put("/api/v1/spectra/", {"by_zone": by_zone, "source": "A new study"})
    assert listed(api)[0]["pga_g"] == 0.07
    assert Score.objects.latest("created_at").cause == "spectra"


def as_the_first_release_left_it():
    drop_guards()
    Move.objects.all().delete()
    Building.objects.update(assessed_by="", assessment="needs_engineer", action="evaluate")
    for score in Score.objects.all():
        result = {
            name: value
            for name, value in score.result.items()
            if "assessment" not in name and name != "action"
        }
        Score.objects.filter(pk=score.pk).update(result=result, calculation=None, cause="")
    install_guards()


def test_an_upgrade_joins_the_tallies_that_the_first_release_kept_apart(transactional_db, api):
    for name in "ABC":
        put(api, **FRAME, building_id=name, condition="poor" if name == "C" else "good")
    as_the_first_release_left_it()
    Tally.objects.all().delete()
    group = Building.objects.values(*TALLIED_BY).distinct().get()
    for number in (2, 1):  # by whether they needed a detailed evaluation
        Tally.objects.create(**group, building_count=number, pupil_count=100 * number, uncounted=0)
    assess_stored_buildings()
    calculate_frames()
    totals = api.get("/api/v1/districts/").json()["totals"]
    assert (totals["buildings"], totals["safe"], totals["needs_engineer"]) == (3, 2, 1)


def test_an_upgrade_weighs_old_calculations_and_says_what_moved(
    transactional_db, api, admin, calculate, capsys
):
    open_ground = {"column_rows": 3, "front_walls": "OPEN/CW/CW", "rear_walls": "OPEN/CW/CW"}
    put(api, **FRAME, building_id="stays", bays=5)
    approve(put(api, **FRAME, **open_ground, building_id="open"), admin)
    failing = put(api, **FRAME, building_id="failing")
    calculate(failing)
    as_the_first_release_left_it()
    history = [list(model.objects.order_by("pk").values()) for model in (Revision, Review)]
    old_scores = list(Score.objects.order_by("pk").values())

    assess_stored_buildings()
    assert [each["action"] for each in listed(api)] == [
        "act_first",
        "evaluate",
        "await_calculation",
    ]
    calculate_frames()
    assert answers(api) == ["not_safe", "needs_engineer", "safe"]
    assert [each["building_id"] for each in listed(api, "official=true&status=approved")] == [
        "open"
    ]
    assert history == [list(model.objects.order_by("pk").values()) for model in (Revision, Review)]
    assert old_scores == list(Score.objects.filter(cause="").order_by("pk").values())
    assert "2 have another answer" in capsys.readouterr().err
    client = signed_in(admin)
    assert "2 answers changed." in client.get("/").text
    groups = client.get("/changes/?cause=upgrade").context["groups"]
    assert [group[:4] for group in groups] == [
        ("safe", "not_safe", "capacity_exceeded", 1),
        ("safe", "needs_engineer", "open_storey", 1),
    ]
    old = Score.objects.filter(cause="", revision__survey=failing["id"]).first()
    for page in ("history/", f"scores/{old.pk}/"):
        assert "Passes the school table" in client.get(f"/buildings/{failing['id']}/{page}").text

    scores = Score.objects.count()
    assess_stored_buildings()
    assert Score.objects.count() == scores


def test_waiting_for_a_calculation_is_no_change_of_answer(api, calculate):
    survey = put_calculated(api, **FRAME)
    assert edit(api, survey, bays=4)["action"] == "await_calculation"
    calculate_frames()
    assert (answers(api), Move.objects.count()) == (["safe"], 0)
    calculate(edit(api, survey, bays=5))
    assert list(Move.objects.values_list("before", "after")) == [("safe", "not_safe")]
