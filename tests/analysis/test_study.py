"""The typology study as a job, the adoption of its table, and the zone spectra."""

import re
from dataclasses import replace

import pytest

from fragility.analysis import study as engine
from fragility.analysis.study_cases import Role, study_cases
from fragility.demand.spectra import TBEC2018, Eurocode8, Tabulated
from fragility.scoring.table import load_table
from screening.analysis.forms import notation_of, spectrum_from
from screening.analysis.study import compared
from screening.jobs.local import run_next
from screening.jobs.models import Job
from screening.register.models import Building
from screening.surveys.models import Policy, StoredTable
from screening.surveys.scorer import current_spectra
from tests.analysis.support import stored
from tests.support.data import api_for, person, run_jobs, signed_in

STRONGER = {
    "zone_I": "is1893:soil=soft,pga=0.2",
    "zone_II": "ec8:ground=C,pga=0.1",
    "zone_III": "table:0=0.05,0.3=0.12,2=0.02",
}


@pytest.fixture
def few_cases(monkeypatch):
    """One case of each group that the summary needs; tests/fragility covers the rest."""
    few = {
        (case.role, case.typology, case.building.layout.storeys): case
        for case in study_cases()
        if case.role != Role.IRREGULAR
    }
    monkeypatch.setattr(engine, "study_cases", lambda: tuple(few.values()))
    return few


def test_a_study_yields_a_draft_that_changes_nothing_until_it_is_applied(api, admin, few_cases):
    survey, client = stored(api, zone="I"), signed_in(admin)
    url = client.post("/studies/", STRONGER | {"source": "2,475 years", "samples": 1}).url
    run_jobs()
    job, page = Job.objects.get(kind="study"), client.get(url).text
    assert job.parts.filter(state="done").count() == len(few_cases)
    assert job.result["spectra"]["I"] == {"kind": "is1893", "pga_g": 0.2, "soil": "soft"}
    assert "provisional" not in page
    (version,) = re.findall(r'name="table" value="([^"]+)"', page)

    preview = client.post(url, {"table": version}, follow=True).text
    assert Policy.current().table_version == "lanka-1"
    assert Building.objects.get().score_tenths == survey.building.score_tenths == 27
    (seen,) = re.findall(r'name="previewed" value="([^"]+)"', preview)
    client.post("/rules/", {"table": version, "previewed": seen})
    (basic,) = (
        row[2] for row in job.result["draft_table"]["basic_tenths"] if row[:2] == ["T01", "I"]
    )
    assert Building.objects.get().score_tenths == basic < 27


def test_a_study_with_a_missing_case_gives_no_table(admin, few_cases):
    api = api_for(admin)
    job = api.post("/api/v1/analyses/studies/", {"samples": 1}).json()
    run_next()
    Job.objects.filter(parent=job["id"], turn__gt=0).update(state="failed")
    run_jobs()
    found = api.get(job["url"]).json()
    assert (found["state"], found["result"], found["provisional_spectrum"]) == (
        "failed",
        None,
        True,
    )
    signed_in(admin).post(f"/studies/{job['id']}/")
    assert not StoredTable.objects.exists()


def test_only_a_national_administrator_stores_a_draft_or_replaces_spectra(db):
    local = person("admin", districts=["Kandy"])
    job = api_for(local).post("/api/v1/analyses/studies/", {}).json()
    Job.objects.update(state="done")
    for url in (f"/studies/{job['id']}/", "/spectra/"):
        assert signed_in(local).post(url, STRONGER | {"source": "Mine"}).status_code == 403
    assert api_for(local).put("/api/v1/spectra/", {}).status_code == 403


def test_a_higher_score_or_a_lower_minimum_is_marked_as_milder():
    now = load_table()
    draft = replace(
        now,
        basic_tenths={**now.basic_tenths, ("T01", "I"): 28, ("T01", "II"): 1},
        minimum_tenths={**now.minimum_tenths, ("T02", "I"): 1, ("T02", "II"): 30},
    )
    milder = [
        (name, scope, figure.draft_tenths)
        for name, scope, figures in compared(now, draft)
        for figure in figures
        if figure.is_milder
    ]
    assert milder == [("Basic score", "T01", 28), ("Minimum score", "T02", 1)]


def test_spectra_are_replaced_and_restored_and_a_fault_keeps_what_was_typed(admin):
    client, api = signed_in(admin), api_for(admin)
    page = client.post("/spectra/", STRONGER | {"zone_I": "ec8:pga=0.2", "source": "A map"}).text
    assert "Write the spectrum like" in page
    assert STRONGER["zone_III"] in page
    assert "are provisional" in page
    page = client.post("/spectra/", STRONGER | {"source": "A map"}, follow=True).text
    assert "are provisional" not in page
    held = api.get("/api/v1/spectra/").json()
    assert held["by_zone"]["II"] == "ec8:pga=0.1,ground=C,type=1"
    client.post("/spectra/", {"restore": ""})
    assert current_spectra().provisional
    assert api.put("/api/v1/spectra/", held).json() == held


@pytest.mark.parametrize(
    "spectrum", [Eurocode8(0.24, "C", 2), TBEC2018(0.799, 0.166), Tabulated((0, 1.5), (0.2, 1e-5))]
)
def test_a_written_spectrum_reads_back(spectrum):
    assert spectrum_from(notation_of(spectrum)) == spectrum
