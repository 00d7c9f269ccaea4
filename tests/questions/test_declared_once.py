"""Whatever is declared reaches the sheet, the database, the API, the exports and the paper form."""

import csv
from dataclasses import replace

import pypdfium2
import pytest

from fragility.assessment.assessor import Assessor
from fragility.scoring.irregularities import Irregularity
from fragility.scoring.table import load_table
from screening.imports.surveys import import_surveys
from screening.questions.assessing import subject_of
from screening.questions.kinds import Shape
from screening.questions.record import QUESTIONS
from screening.sheets.json_rows import read_json_row
from screening.surveys.models import Revision
from screening.surveys.records import record_of
from tests.support.data import ROOT, ROW, body, put, signed_in

EVERY_ANSWER = {name: question.example for name, question in QUESTIONS.items()}


def test_every_answer_is_stored_and_comes_back_everywhere(api, admin):
    sent = read_json_row(EVERY_ANSWER)
    assert (sent.record.unread, sent.record.building_use, sent.record.floor_area_m2) == (
        {},
        "classrooms",
        405,
    )
    stored = put(api, **EVERY_ANSWER)
    assert record_of(Revision.objects.get()) == sent.record
    assert set(stored["row"]) >= set(QUESTIONS)

    exported = body(api.get("/api/v1/buildings/export/"))
    (line,) = csv.DictReader(exported.decode("utf-8-sig").splitlines())
    assert [name for name in QUESTIONS if not line[name]] == []
    assert import_surveys(exported, name="again", by=None).counts["unchanged"] == 1
    schema = api.get("/api/v1/schema/?format=json").json()["paths"]["/api/v1/score/"]["post"]
    assert set(schema["requestBody"]["content"]["application/json"]["schema"]["properties"]) >= set(
        QUESTIONS
    )
    page = signed_in(admin).get(f"/buildings/{stored['id']}/").text
    assert "<dt>Building use</dt><dd>Classrooms" in page


def test_the_paper_form_asks_every_question(admin):
    pages = pypdfium2.PdfDocument(signed_in(admin).get("/form.pdf").content)
    words = " ".join(" ".join(page.get_textpage().get_text_range() for page in pages).split())
    asked = (each for each in QUESTIONS.values() if each.kind.shape is not Shape.WALLS)
    assert [each.label for each in asked if each.label not in words] == []
    assert "Hostel or quarters" in words


@pytest.mark.parametrize("question", QUESTIONS.values(), ids=QUESTIONS)
def test_a_declaration_refers_to_what_exists(question):
    for name, answers in question.shown_when.items():
        assert set(answers) <= set(QUESTIONS[name].kind.choices or ("yes", "no"))
    assert not question.picture or (ROOT / "static" / question.picture).is_file()
    assert f"`{question.name}`" in (ROOT / "docs/sheets.md").read_text("utf-8")


def test_an_engineers_measurements_reach_the_calculation():
    record = read_json_row(ROW | {"fc_mpa": 12, "link_spacing_mm": 250, "column_bar_mm": 12}).record
    sizes = subject_of(record, record.site_zone()).building.dimensions
    assert (sizes.fc_mpa, sizes.column_links, sizes.column_bar_mm) == (12, (6, 250), 12)


def test_a_table_with_no_figure_for_an_irregularity_passes_no_building_that_has_it():
    table = load_table()
    kept = {
        key: each for key, each in table.modifier_tenths.items() if key[0] is not Irregularity.PLAN
    }
    assessor = Assessor(table=replace(table, modifier_tenths=kept))
    records = (read_json_row(ROW | {"rear_walls": walls}).record for walls in ("CW", "FW"))
    subjects = (subject_of(each, each.site_zone()) for each in records)
    regular, lopsided = (
        assessor.assess(building, seen, site._replace(has_calculation=False)).assessment
        for building, seen, site in subjects
    )
    assert (regular.answer, lopsided.answer) == ("safe", "needs_engineer")
    assert "no figure for: Plan irregularity" in lopsided.reasons[0]
