import csv
import io
import json

import openpyxl
import pytest

from screening.desk.exports import LISTINGS, rows_of
from screening.imports.schools import import_schools
from screening.imports.surveys import import_surveys
from screening.questions.columns import ACTION_OUTPUT_COLUMNS, COLUMNS
from screening.register.models import Building, School
from screening.register.standing import Status
from screening.surveys.models import Survey
from screening.surveys.records import record_of, row_of
from screening.surveys.review import review_revision
from tests.support.data import HOSTILE, MASONRY, NOT_SAFE, body, put, run_jobs, signed_in
from tests.support.pdf import page_texts
from tests.support.world import make_world

AWKWARD = {
    "building_id": "=1+1",
    "school": "මහනුවර ශ්‍රී பாடசாலை",
    "census_no": "00123",
    "building_name": "<r><t>x</t></r>",
    "roof": "@tiles",
    "comments": '-two\nlines, "quoted"',
    "year_built": "20014",
    "override_vertical": "yes: a; b",
    "referrals": "pounding; landslide",
    "surveyed_on": "2024-02-01",
    "wall_mm": 225,
    **NOT_SAFE,
}


def export(api, kind, name="buildings", **query):
    return body(api.get(f"/api/v1/{name}/export/", {"type": kind, **query}))


def pdf_text(response):
    return " ".join(page_texts(body(response)))


def test_xlsx_keeps_text_as_text_and_numbers_as_numbers(api):
    put(api, **AWKWARD)
    header, row = openpyxl.load_workbook(io.BytesIO(export(api, "xlsx"))).active.rows
    cells = {
        title.value: (cell.value, cell.data_type) for title, cell in zip(header, row, strict=True)
    }
    assert (cells["building_id"], cells["census_no"], cells["score"]) == (
        ("=1+1", "s"),
        ("00123", "s"),
        (-0.5, "n"),
    )
    assert cells["school"][0] == AWKWARD["school"]


def test_csv_opens_correctly_in_excel(api):
    put(api, **AWKWARD)
    content = export(api, "csv")
    (row,) = csv.DictReader(io.StringIO(content.decode("utf-8-sig")))
    assert content.startswith(b"\xef\xbb\xbf")
    assert [row[name] for name in ("building_id", "roof", "census_no", "score")] == [
        "'=1+1",
        "'@tiles",
        '="00123"',
        "-0.5",
    ]


@pytest.mark.parametrize("kind", ["csv", "xlsx"])
def test_an_export_imports_again_unchanged(api, sample, kind):
    put(api, **AWKWARD)
    put(api, building_id="007", structure="masonry", column_rows="", front_walls="", rear_walls="")
    for name, store, count in (("buildings", import_surveys, 42), ("schools", import_schools, 24)):
        report = store(export(api, kind, name), name="export", by=None)
        assert report.counts == {"new": 0, "updated": 0, "unchanged": count, "refused": 0}
        assert not report.header.notices


def test_an_exports_rows_are_those_of_the_surveys(api, admin, sample):
    put(api, **AWKWARD)
    put(api, building_id="M", referrals="none", danger_now="no", **MASONRY)
    put(api, building_id="T", column_rows="", typology="other", latitude="north", pupils=0)
    chosen = LISTINGS["buildings"].filtered(admin, {})
    assert chosen.is_valid()
    exported = {row[0]: row[1:] for row in rows_of(LISTINGS["buildings"], chosen, ("pk", *COLUMNS))}
    assert len(exported) == 43
    for pk, cells in exported.items():
        revision = Survey.objects.get(pk=pk).revision
        filled = {name: cell for name, cell in zip(COLUMNS, cells, strict=True) if cell is not None}
        assert filled == row_of(record_of(revision), revision.school)


def test_geojson_is_filtered_and_puts_longitude_first(api, sample):
    put(api, **NOT_SAFE)
    features = json.loads(export(api, "geojson", verdict="not_safe"))["features"]
    places = {each["properties"]["building_id"]: each["geometry"] for each in features}
    assert (len(places), places["KD/09/01/S02"]) == (5, None)
    assert places["AM/01/01/S02"]["coordinates"] == pytest.approx([81.7097, 7.2530], abs=1e-4)


def test_a_building_that_turns_urgent_during_an_export_is_not_missed(api, screener, monkeypatch):
    monkeypatch.setattr("screening.desk.exports.CHUNK", 1)
    put(api, building_id="A", front_walls="HO", pupils=900)
    put(api, building_id="Read ahead", front_walls="HO", pupils=800)
    last = put(api, building_id="B")
    chosen = LISTINGS["buildings"].filtered(screener, {})
    assert chosen.is_valid()
    rows = rows_of(LISTINGS["buildings"], chosen, ("building_id", "verdict"))
    assert next(rows)[0] == "A"
    put(api, last["id"], building_id="B", **NOT_SAFE)
    assert list(rows) == [("Read ahead", "safe"), ("B", "not_safe")]


def test_a_long_export_is_a_job_with_progress(sample, admin, monkeypatch):
    monkeypatch.setattr("screening.desk.views.lists.EXPORTED_AT_ONCE", 10)
    client = signed_in(admin)
    assert client.post("/buildings/export/?verdict=not_safe", {"type": "csv"}).status_code == 200
    url = client.post("/buildings/export/?verdict=safe", {"type": "csv"}).url
    assert "<progress" in client.get(url).text
    run_jobs()
    assert client.get(url + "?poll").json() == {"state": "done", "done": 36, "steps": 36}
    assert len(body(client.get(client.get(url).context["result_url"])).splitlines()) == 37


def test_the_report_holds_the_score_photos_approval_and_peoples_text_as_text(admin):
    world = make_world("Kandy", HOSTILE)
    review_revision(Survey.objects.get().revision_id, Status.APPROVED, "Seen on site", by=admin)
    response = signed_in(admin).get(f"/buildings/{world['building']}/report.pdf")
    text = pdf_text(response)
    for words in (
        "Not safe",
        "Open ground storey",
        "Approved",
        "Seen on site",
        "#panic('x')",
        "Front left corner",
        "no certificate",
    ):
        assert words in text
    assert b"/DCTDecode" in response.content


def test_a_district_list_says_whether_it_is_official(sample, admin):
    review_revision(sample["AM/01/01/S02"].survey.revision_id, Status.APPROVED, by=admin)
    client = signed_in(admin)
    working = pdf_text(client.post("/buildings/export/?district=Ampara", {"type": "pdf"}))
    official = pdf_text(
        client.post("/buildings/export/?district=Ampara&official=true", {"type": "pdf"})
    )
    assert ("Working list" in working, working.count("AM/0")) == (
        True,
        Building.objects.filter(code__startswith="AM").count(),
    )
    assert ("Official list" in official, official.count("AM/0")) == (True, 1)


def test_the_paper_form_carries_the_table(admin):
    text = pdf_text(signed_in(admin).get("/form.pdf"))
    assert "2.7 3.0 3.3 3.0 3.3 4.2" in text
    assert "−1.7 / −2.5" in text


def test_an_export_ends_with_each_buildings_place_and_state_and_agrees_with_the_api(api, sample):
    put(api, **AWKWARD, falling_hazards="none")
    put(api, building_id="M", **MASONRY | {"wall_mm": 115})
    School.objects.update(education_zone="Gampola", education_division="Udapalatha")
    Building.objects.filter(code="M").update(state="funded", occupancy="vacated", works="funded")
    rows = [each["properties"] for each in json.loads(export(api, "geojson"))["features"]]
    by_id = {row["building_id"]: row for row in rows}
    start = list(by_id["M"]).index("province")
    assert list(by_id["M"].items())[start : start + 6] == [
        ("province", "Central"),
        ("education_zone", "Gampola"),
        ("education_division", "Udapalatha"),
        ("state", "funded"),
        ("occupancy", "vacated"),
        ("works", "funded"),
    ]
    listed = api.get("/api/v1/buildings/?building_id=M").json()["results"][0]
    listed["repairs"] = " ".join(each["text"] for each in listed["repairs"])
    assert "The gable wall could fall" in listed["repairs"]
    assert {name: by_id["M"][name] for name in ACTION_OUTPUT_COLUMNS}.items() <= listed.items()
    for building in Building.objects.all():
        answers = api.get(f"/api/v1/buildings/{building.pk}/").json()["row"]
        exported = {name: by_id[building.code][name] for name in COLUMNS}
        assert {name: cell for name, cell in exported.items() if cell is not None} == answers
