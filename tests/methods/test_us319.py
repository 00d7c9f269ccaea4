import pypdfium2
import pytest

from fragility.structure.modelling import model_building
from screening.methods.inputs import flat_rows
from screening.questions.dimensions import building_from_survey
from screening.surveys.records import record_of, surveys_in_full
from tests.support.data import HOSTILE, NOT_SAFE, put

# Cd = 0.08 x 0.8 x 1.5 x 2 = 0.192, on 1,800 + 0.25 x 3 x 240 + 1,020 = 3,000 kN.
SCHOOL = {"zone": 2, "structural_type": "2b", "coefficient": 0.08, "length_m": 9, "width_m": 30}
CHOSEN = {"importance": "II", "frame": "other", "form": "building", "method": "static"}
STOREYS = [
    {"height_m": 3, "dead_kn": 1800, "live_kpa": 3, "area_m2": 240, "use": "floor"},
    {"height_m": 3, "dead_kn": 1020, "use": "roof"},
]
TYPED = SCHOOL | CHOSEN | flat_rows("storeys", STOREYS)


def lines_of(sheet):
    return {line["key"]: line for section in sheet["sections"] for line in section["lines"]}


def test_the_sheet_cites_its_clauses_and_does_not_pass_what_it_could_not_check(engineer):
    sheet = engineer.post("us319", SCHOOL | {"storeys": STOREYS})
    shear = lines_of(sheet)["base_shear"]
    assert (shear["value"], shear["clause"], sheet["outcome"]) == (
        pytest.approx(576),
        "11.1.1",
        "not_checked",
    )


def test_the_modal_method_takes_a_table_of_c(engineer):
    table = [{"period_s": s, "coefficient": 0.08} for s in (0, 5)]
    storey = {"height_m": 3, "dead_kn": 981, "stiffness_kn_m": 10_000}
    asked = {"method": "modal", "coefficient": None, "coefficients": table, "storeys": [storey]}
    assert lines_of(engineer.post("us319", SCHOOL | asked))["mode_period_1"][
        "value"
    ] == pytest.approx(0.62832, 1e-4)


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"storeys": []}, "one storey"),
        ({"storeys": [{"height_m": 3, "dead_kn": -5}]}, "dead_kn"),
        ({"coefficient": None}, "value of C"),
        ({"neighbour_deflection_mm": 5}, "gap"),
    ],
)
def test_bad_input_is_named(engineer, change, cause):
    assert cause in engineer.post("us319", SCHOOL | {"storeys": STOREYS} | change, 400)["detail"]


def test_the_page_and_the_pdf_show_the_same_sheet_with_names_as_text(engineer):
    part = {"name": HOSTILE[:80], "weight_kn": 10, "performance_factor": 2, "height_m": 6}
    typed = TYPED | {"name": HOSTILE} | flat_rows("parts", [part])
    page = engineer.site.post("/tools/us319/", typed).text
    pdf = engineer.site.post("/tools/us319/", typed | {"action": "pdf"}).content
    printed = " ".join(each.get_textpage().get_text_range() for each in pypdfium2.PdfDocument(pdf))
    for words in ("576 kN", "11.1.1", "7.68 kN"):
        assert words in page
        assert words in printed
    assert "<script>alert" not in page
    assert "#panic" in printed


def test_a_wrong_row_and_adding_rows_lose_nothing(engineer):
    page = engineer.site.post("/tools/us319/", TYPED | {"storeys-1-height_m": "-3"})
    assert "sheet" not in page.context
    assert "Check the marked fields" in page.text
    page = engineer.site.post("/tools/us319/", TYPED | {"action": "storeys"})
    assert 'value="1020"' in page.text
    assert "storeys-11-height_m" in page.text


def test_a_survey_gives_the_solvers_weights_and_leaves_the_hazard_to_the_engineer(engineer):
    building = put(engineer.api, span_m="7.5+2", **NOT_SAFE)["id"]
    page = engineer.site.get(f"/buildings/{building}/us319/")
    design = page.context["inputs"].groups[0]
    assert [design[name].value() for name in ("zone", "coefficient", "irregular")] == [
        None,
        None,
        True,
    ]
    record = record_of(surveys_in_full().get(pk=building).revision)
    weights_kn = model_building(building_from_survey(record)).frame.weights_kn
    floor, roof = page.context["tables"]["storeys"].values
    assert floor["area_m2"] == 27 * 9.5
    assert [floor["dead_kn"] + 1.5 * floor["area_m2"], roof["dead_kn"]] == pytest.approx(
        weights_kn, abs=0.5
    )
    assert "Assumed" in page.text
