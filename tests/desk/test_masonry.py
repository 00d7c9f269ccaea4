import csv
import io

import pypdfium2
import pytest

from screening.demo import invented_survey
from screening.imports.surveys import import_surveys
from screening.register.models import Building
from tests.support.data import MASONRY, api_for, body, put, signed_in


@pytest.fixture
def invented(db):
    import_surveys(invented_survey(), name="invented", by=None)
    return {each.code.removeprefix("INVENTED/"): each for each in Building.objects.all()}


def test_the_invented_buildings_say_so_and_show_each_answer(invented):
    assert {code: each.assessment for code, each in invented.items() if code != "F1"} == {
        "M1": "not_safe",
        "M2": "needs_engineer",
        "M3": "needs_engineer",
        "M4": "safe",
        "M5": "needs_engineer",
    }
    assert invented["F1"].calculation_due
    for building in invented.values():
        assert building.name.startswith("Invented")
        assert building.survey.revision.warnings == []


def test_the_page_and_report_show_what_would_fall_first(invented, admin):
    client, building = signed_in(admin), invented["M2"]
    url = building.get_absolute_url()
    page = client.get(url).text + client.get(f"{url}evidence/").text
    report = body(api_for(admin).get(f"/api/v1/buildings/{building.pk}/report/"))
    printed = " ".join(p.get_textpage().get_text_range() for p in pypdfium2.PdfDocument(report))
    assert 'aria-label="The end wall would fall outward with its gable."' in page
    for words in ("The calculation is provisional", "Red marks the part", "1.56", "5.18"):
        assert words in page
        assert words in " ".join(printed.split())


def test_a_frames_page_lists_its_walls_to_repair(invented, admin):
    page = signed_in(admin).get(invented["F1"].get_absolute_url()).text
    assert "Part-height front wall (Ground floor)<br>115 mm thick, 1.5 m high (assumed)" in page
    assert "Gable wall<br>115 mm thick, 1.5 m high</td>" in page


def test_lists_and_exports_mark_each_masonry_chance_as_provisional(invented, admin):
    client, api = signed_in(admin), api_for(admin)
    assert client.get("/buildings/").text.count("<small>provisional</small>") == 5
    listed = api.get("/api/v1/buildings/").json()["results"]
    exported = body(api.get("/api/v1/buildings/export/")).decode("utf-8-sig")
    for rows in (listed, csv.DictReader(io.StringIO(exported))):
        marked = (each for each in rows if each["calculation_provisional"] in (True, "true"))
        assert sorted(each["building_id"][-2:] for each in marked) == ["M1", "M2", "M3", "M4", "M5"]


def test_masonry_with_answers_missing_is_worth_a_second_visit(invented, admin):
    put(api_for(admin), **MASONRY | {"building_id": "PARTLY", "openings_pct": ""})
    page = signed_in(admin).get("/plans/unknowns/?kind=masonry").text
    assert [code for code in (*invented, "PARTLY") if f"{code}</a>" in page] == ["M5", "PARTLY"]


def test_the_answers_are_stored_and_come_back_as_they_were_sent(admin):
    api = api_for(admin)
    sent = MASONRY | {"gable_height_m": 0, "openings_pct": 0, "plan_m": "18x6"}
    row = api.get(f"/api/v1/buildings/{put(api, **sent)['id']}/").json()["row"]
    for name in ("masonry", "wall_top", "gable_height_m", "openings_pct", "plan_m"):
        assert row[name] == sent[name]
