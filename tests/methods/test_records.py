import math

import numpy as np
import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from fragility.analysis.storey_springs import storey_model
from fragility.structure.frame import Direction
from fragility.structure.frame_json import frame_from_dict
from screening.jobs.models import Job
from screening.methods import inputs, records
from tests.methods.motions import at2, pulse
from tests.support.data import api_for, outside, person, put, run_jobs, signed_in

CLASS = {"building_type": "C3", "storeys": 2}
# A period of 0.5 s. It stays elastic up to 1 g, and collapses at 0.2 m.
YIELD_M = 9.81 * (0.5 / (2 * math.pi)) ** 2
CURVE = {"yield_sd_m": YIELD_M, "yield_sa_g": 1, "ultimate_sd_m": 0.2}
RUNS = b"record,sa_g,drift (%)\nA,0.2,1\nA,0.4,3\nB,0.4,1\nB,0.8,3\n"


def test_an_uploaded_record_keeps_peers_spectrum(engineer):
    kept = engineer.upload(outside("RSN8883_14383980_13849360.AT2").read_bytes())
    found = engineer.get("records", kept["id"])
    lines = outside("RSN8883_360_spectrum.csv").read_text().splitlines()
    peer = dict(tuple(map(float, line.split(",")[:2])) for line in lines if line[0].isdigit())
    ours = dict(zip(found["periods_s"], found["psa_g"], strict=True))
    assert [ours[s] for s in (0.1, 1, 10)] == pytest.approx(
        [peer[s] for s in (0.1, 1, 10)], rel=1e-4
    )


def test_twice_the_record_needs_half_the_factor(engineer):
    ids = [engineer.upload(at2(size * pulse()))["id"] for size in (1, 2)]
    once, twice = (
        engineer.get("records", id, spectrum="kampala")["scaled"]["factor"] for id in ids
    )
    assert twice == pytest.approx(once / 2)
    assert "Scale factor" in engineer.site.get(f"/tools/records/{ids[0]}/?spectrum=kampala").text


@pytest.mark.parametrize(
    ("content", "cause"),
    [(at2(pulse(), count=300), "300"), (at2(np.zeros(9)), "no shaking"), (b"", "empty|damaged")],
    ids=["truncated", "still", "empty"],
)
def test_a_bad_record_is_refused_with_its_cause(engineer, content, cause):
    detail = engineer.upload(content, 400)["detail"]
    assert any(word in detail for word in cause.split("|"))


def test_records_are_limited_in_number_and_size_and_kept_once(engineer, monkeypatch):
    monkeypatch.setattr(records, "MOST_RECORDS", 2)
    first, _second = engineer.records(2)
    assert engineer.upload(at2(pulse(0)), name="Again")["id"] == first
    assert "2 records" in engineer.upload(at2(pulse(2)), 400)["detail"]
    assert engineer.api.delete(f"/api/v1/records/{first}/").status_code == 204
    engineer.upload(at2(pulse(2)))
    assert "8 MB" in engineer.upload(b"0" * (inputs.MOST_FILE_BYTES + 1), 400)["detail"]


def test_one_bad_file_does_not_lose_the_others(engineer):
    files = [SimpleUploadedFile("good", at2(pulse())), SimpleUploadedFile("bad", b"words")]
    page = engineer.site.post("/tools/records/", {"files": files})
    assert [each.name for each in page.context["records"]] == ["good"]
    assert [each[:4] for each in page.context["refused"]] == ["bad:"]


def test_nobody_else_can_list_use_or_remove_a_record(engineer):
    ids, other = engineer.records(1), api_for(person("admin"))
    assert other.get("/api/v1/records/").json()["results"] == []
    assert other.delete(f"/api/v1/records/{ids[0]}/").status_code == 404
    assert other.post("/api/v1/ida/", CLASS | {"records": ids}).status_code == 400


def test_a_suite_gives_each_record_a_point(engineer):
    asked = CURVE | {"records": engineer.records(2), "spectrum": "kampala"}
    asked |= {"dl_median_g": 0.25, "sd_median_g": 0.35, "nc_median_g": 0.56}
    job = engineer.post("record-suites", asked, 202)["id"]
    assert "Queued" in engineer.site.get(f"/tools/ground-motions/{job}/").text
    run_jobs()
    result = engineer.get("record-suites", job)["result"]
    assert result["limits_sd_m"] == pytest.approx({"DL": YIELD_M, "SD": 0.15, "NC": 0.2})
    assert [each["median_g"] for each in result["fragility"]["states"].values()] == [
        0.25,
        0.35,
        0.56,
    ]
    for record in result["records"]:  # elastic, so the point is on the record's own spectrum
        assert record["point"]["sd_m"] == pytest.approx(
            record["sa_at_period_g"] * YIELD_M, rel=0.01
        )
    assert "R1" in engineer.site.get(f"/tools/ground-motions/{job}/").text


def test_ida_of_an_elastic_oscillator_reaches_each_drift_where_hooke_says(engineer):
    asked = CURVE | {"records": engineer.records(3), "drift_per_m": 1}
    job = engineer.post("ida", asked, 202)["id"]
    run_jobs()
    levels = engineer.get("ida", job)["result"]["fit"]["levels"]
    expected_g = [drift / YIELD_M for drift in (0.01, 0.02, 0.04)]
    assert [each["median_g"] for each in levels.values()] == pytest.approx(expected_g, rel=0.02)
    assert Job.objects.filter(parent=job).count() == 3


def test_ida_of_a_class_collapses_at_the_hazus_drift(engineer):
    building = put(engineer.api)["id"]
    form = engineer.site.get(f"/buildings/{building}/ida/")
    assert "Upload at least one" in form.text
    ids = engineer.records(2)
    groups = engineer.site.get(f"/buildings/{building}/ida/").context["inputs"].groups
    typed = {f.name: f.value() for group in groups for f in group if f.value() is not None}
    assert typed["records"] == ids
    started = engineer.site.post(f"/buildings/{building}/ida/", typed)
    run_jobs()
    oscillator = engineer.site.get(started.url).context["oscillator"]
    # Hazus gives pre-code C3L a drift ratio of 0.028 at complete damage.
    assert oscillator["ultimate_sd_m"] * oscillator["drift_per_m"] == pytest.approx(0.028, rel=0.01)


def test_ida_of_a_calculated_frame_shakes_its_storeys_unless_the_oscillator_is_changed(engineer):
    building = put(engineer.api, front_walls="HO", rear_walls="HO", zone="I")["id"]
    engineer.post("analyses", {"building": building}, 202)
    run_jobs()
    asked = {"building": building, "records": engineer.records(2)}
    jobs = [engineer.post("ida", asked | more, 202)["id"] for more in ({}, {"drift_per_m": 0.3})]
    run_jobs()
    storeys, oscillator = (engineer.get("ida", job)["result"] for job in jobs)
    assert "pinches" in " ".join(storeys["subject"]["notes"])
    assert "flatters" in " ".join(oscillator["subject"]["notes"])
    calculated = Job.objects.filter(kind="recalculation", state="done").first().result
    model = storey_model(frame_from_dict(calculated["frame"]), Direction.X)
    assert storeys["oscillator"]["period_s"] == pytest.approx(model.period_s)
    assert oscillator["oscillator"]["period_s"] != pytest.approx(model.period_s)


def test_ida_fails_rather_than_fit_without_a_record(engineer):
    ids = engineer.records(3)
    job = engineer.post("ida", CLASS | {"records": ids}, 202)["id"]
    engineer.site.post(f"/tools/records/{ids[1]}/")
    run_jobs()
    found = engineer.get("ida", job)
    assert (found["state"], found["result"]) == ("failed", None)
    assert "removed" in found["error"]


@pytest.mark.parametrize(
    ("route", "change", "cause"),
    [
        ("ida", CURVE, "drift ratio per metre"),
        ("ida", {"io": 0.01}, "all three"),
        ("ida", {"io": 0.03, "ls": 0.02, "cp": 0.04}, "IO, LS, CP"),
        ("record-suites", {"spectrum": "I", "shortest_s": 3}, "periods"),
        (
            "record-suites",
            {"spectrum": "I", "dl_sd_m": 1, "sd_sd_m": 2, "nc_sd_m": 3},
            "past the end",
        ),
    ],
)
def test_bad_input_is_refused_before_it_is_queued(engineer, route, change, cause):
    asked = CLASS | {"records": engineer.records(1)} | change
    assert cause in engineer.post(route, asked, 400)["detail"]
    assert not Job.objects.exists()


def test_uploaded_results_are_fitted(engineer):
    levels = engineer.send("ida/fit", RUNS)["levels"]
    assert levels["LS"]["median_g"] == pytest.approx(math.sqrt(0.3 * 0.6))
    assert (levels["CP"]["status"], levels["CP"]["curve"]) == ("not_reached", None)
    page = engineer.site.post(
        "/tools/ida/fit/", {"sheet": SimpleUploadedFile("a", RUNS), "added_beta": 0}
    )
    assert "0.424" in page.text
    assert (
        "all three" in engineer.send("ida/fit", RUNS.replace(b"drift", b"rotation"), 400)["detail"]
    )


def test_the_examples_are_marked_as_invented_and_added_once(admin):
    site = signed_in(admin)
    for _ in range(2):
        page = site.post("/tools/records/", {"examples": ""}, follow=True).text
    assert page.count("Invented example") == 7
