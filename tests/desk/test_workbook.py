"""The workbook that is handed round."""

import io

import openpyxl
import pytest
from django.utils import timezone

from tests.desk.test_exports import AWKWARD, export
from tests.programme.support import approve, post, set_state
from tests.support.data import NOT_SAFE, api_for, body, put, run_jobs, signed_in
from tests.support.jargon import jargon_in


def opened(content):
    return openpyxl.load_workbook(io.BytesIO(content)).active


def rows_in(sheet):
    """Those under the frozen header, by its titles."""
    header, *rows = list(sheet.values)[sheet[sheet.freeze_panes].row - 2 :]
    return [dict(zip(header, row, strict=True)) for row in rows]


@pytest.fixture
def office(api, admin):
    """One approved building that is not safe and vacated, and one that awaits review."""
    office = api_for(admin)
    survey = put(api, building_name="Hall", census_no="00123", pupils=120, **NOT_SAFE)
    approve(office, survey)
    set_state(office, survey, "vacated")
    put(api, building_id="B")
    return office


def test_a_building_is_a_row_of_words(office):
    first, second = rows_in(opened(export(office, "workbook")))
    assert first.pop("What to do").startswith(
        "Keep it closed until an engineer has signed it safe."
    )
    assert first.pop("What is wrong").startswith("Ground floor: a long side has no wall")
    assert first.pop("State").startswith("Vacated")
    assert first.pop("School").startswith("Hill School")
    assert first == {
        **{"#": 1, "Province": "Central", "District": "Kandy", "Census number": "00123"},
        **{"Building": "Hall\nKD/09/01/S02", "Assessment": "Not safe", "Pupils": 120},
        "Chance of collapse in a strong, rare earthquake": "about 1 in 25",
    }
    assert "Its latest survey awaits approval." in second["State"]


@pytest.mark.parametrize(
    ("route", "title", "buildings"),
    [
        ("buildings/export/?", "Working list", 2),
        ("buildings/export/?official=true&", "Official list", 1),
        ("official-lists/1/export/?", "Official list no. 1", 1),
    ],
)
def test_it_says_which_list_it_is_and_is_ready_to_print(office, route, title, buildings):
    post(office, "official-lists/")
    reply = office.get(f"/api/v1/{route}district=Kandy&type=workbook")
    sheet = opened(body(reply))
    assert reply["Content-Disposition"].endswith('.xlsx"')
    assert sheet["A1"].value == f"{title}, of {timezone.localdate()}"
    assert sheet["A2"].value.startswith("Kandy · All buildings")
    assert "Surveys that await approval: 1." in sheet["A3"].value
    assert len(rows_in(sheet)) == buildings
    assert (sheet.page_setup.orientation, sheet.print_title_rows) == ("landscape", "$4:$4")
    assert sheet.sheet_properties.pageSetUpPr.fitToPage
    assert sheet["H5"].alignment.wrap_text
    lines = len(sheet["I5"].value) / sheet.column_dimensions["I"].width
    assert sheet.row_dimensions[5].height > lines * sheet["I5"].font.size > 30


def test_it_holds_no_jargon_and_no_formula(api, sample):
    put(api, **AWKWARD | {"building_name": "", "school": "<r>=2+2</r>"})
    cells = [cell for row in opened(export(api, "workbook")).rows for cell in row if cell.value]
    assert {cell.data_type for cell in cells} == {"s", "n"}
    assert "=1+1" in [cell.value for cell in cells]
    assert jargon_in(" ".join(str(cell.value) for cell in cells)) == []


def test_a_long_one_is_a_job_and_schools_have_none(sample, admin, monkeypatch):
    monkeypatch.setattr("screening.desk.views.lists.EXPORTED_AT_ONCE", 10)
    site = signed_in(admin)
    url = site.post("/buildings/export/", {"type": "workbook"}).url
    run_jobs()
    reply = site.get(site.get(url).context["result_url"])
    assert reply["Content-Disposition"].endswith('.xlsx"')
    assert len(rows_in(opened(body(reply)))) == 40
    assert api_for(admin).get("/api/v1/schools/export/?type=workbook").status_code == 400
