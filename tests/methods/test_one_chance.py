"""Every place that gives a building's chance of collapse gives the same one."""

import re

import pypdfium2
import pytest

from fragility.assessment.chance import chance_in_words
from fragility.demand.spectra import Eurocode8
from fragility.scoring.zones import Zone
from screening.analysis.orders import replace_spectra
from screening.jobs.models import Job
from screening.register.models import Building, District
from tests.support.data import NOT_SAFE, body, put, run_jobs

ZONE_I = {"zone": "I", "pupils": 100}
TOO_SLENDER = {
    "storeys": 3,
    "front_walls": "OPEN/CW/CW",
    "rear_walls": "OPEN/CW/CW",
    "wall_mm": 225,
    "storey_height_m": "4.5/3.2/3.2",
    "column_mm": "150x150",
}
BUILDINGS = {
    "table": ("table", NOT_SAFE),
    "soft soil": ("table", NOT_SAFE | {"soil": "E"}),
    "class": ("class", {"storeys": 4, "soil": "B"}),
    "calculation": ("calculation", {"soil": "E"}),
    "past its capacity": ("calculation", TOO_SLENDER),
}


def collapses(engineer, **asked):
    scenario = engineer.post("scenarios", asked, 202)["id"]
    run_jobs()
    return engineer.get("scenarios", scenario)["result"]["total"]["collapses"]


def risk_before(engineer):
    plan = engineer.api.post("/api/v1/plans/", {"name": "Plan", "budgets": [10**7]})
    run_jobs()
    return engineer.api.get(plan["Location"]).json()["outcome"]["risk_before"]


def loss(engineer, building, **asked):
    return engineer.post("loss", {"building": str(building.pk)} | asked)


@pytest.mark.parametrize("kind", BUILDINGS)
def test_page_report_loss_scenario_and_plan_agree(engineer, settings, kind):
    source, survey = BUILDINGS[kind]
    settings.CALCULATE_UNASKED = source == "calculation"
    put(engineer.api, **ZONE_I, **survey)
    run_jobs()
    building, site = Building.objects.get(), engineer.site
    assert building.collapse_probability_from == source
    assert not Job.objects.filter(building=building).exists()
    chance, words = building.collapse_probability, chance_in_words(building.collapse_probability)

    found = {
        "loss": loss(engineer, building)["loss"]["collapse_probability"],
        "its zone": loss(engineer, building, spectrum="I")["loss"]["collapse_probability"],
        "scenario": collapses(engineer, zone_i_g=building.pga_g),
        "plan": risk_before(engineer) / building.pupils,
        "design": collapses(engineer, design_earthquake=True),
    }
    assert found == pytest.approx(dict.fromkeys(found, chance), rel=0.01)

    report = pypdfium2.PdfDocument(body(site.get(f"/buildings/{building.pk}/report.pdf")))
    assert words in report[0].get_textpage().get_text_range()
    assert words in site.get(f"/buildings/{building.pk}/").text
    page = site.get(f"/buildings/{building.pk}/loss/").text
    assert re.findall(r"<b>([^<]*)</b>Chance of collapse", page) == [words]
    assert "what-if" not in page


def test_they_agree_under_other_spectra_and_with_no_zone(engineer, admin):
    District.objects.update(zone="", presumed_zone="")
    crossing = (Eurocode8(0.12, "B", 2), Eurocode8(0.08, "D", 1), Eurocode8(0.05, "A", 1))
    replace_spectra(dict(zip(Zone, crossing, strict=True)), "Invented", by=admin)
    put(engineer.api)
    building = Building.objects.get()
    chance = pytest.approx(building.collapse_probability, rel=0.005)  # it is kept to three figures
    assert loss(engineer, building)["loss"]["collapse_probability"] == chance
    assert collapses(engineer, design_earthquake=True) == chance


def test_softer_ground_is_worse_unless_the_survey_knows_the_ground(engineer):
    put(engineer.api, **ZONE_I)
    unknown = Building.objects.get()
    soft = collapses(engineer, zone_i_g=0.1, soil="soft")
    typed = loss(engineer, unknown, spectrum="is1893", pga_g=0.1, soil="soft")["loss"]
    assert soft == pytest.approx(typed["collapse_probability"])
    assert soft > 1.5 * unknown.collapse_probability
    rock = put(engineer.api, building_id="ROCK", soil="A", **ZONE_I)["id"]
    on_rock = Building.objects.get(pk=rock).collapse_probability
    assert collapses(engineer, zone_i_g=0.1, soil="soft") == pytest.approx(
        soft + on_rock, rel=0.005
    )


def test_any_other_curve_or_tool_says_that_it_is_a_what_if(engineer):
    put(engineer.api, **ZONE_I, **NOT_SAFE)
    building = Building.objects.get()
    curve = {"yield_sd_m": 0.01, "yield_sa_g": 0.3, "ultimate_sd_m": 0.1}
    assert loss(engineer, building)["what_if"] is False
    assert loss(engineer, building, **curve)["what_if"] is True
    pages = [("loss", curve), ("loss", {"design_level": "low"})]
    pages += [(tool, {}) for tool in ("ems98", "ground-motions", "ida", "us319")]
    for tool, asked in pages:
        page = engineer.site.get(f"/buildings/{building.pk}/{tool}/", asked).text
        assert "This is a what-if" in page
        assert f"That is {chance_in_words(building.collapse_probability)} in" in page


def test_a_frame_calculated_in_the_background_lends_its_own_curve_to_a_study(engineer, settings):
    settings.CALCULATE_UNASKED = True
    building = put(engineer.api, **ZONE_I)["id"]
    run_jobs()
    study = engineer.post("ida", {"building": building, "records": engineer.records(1)}, 202)
    assert Job.objects.get(pk=study["id"]).about["subject"]["source"] == "recalculated"
