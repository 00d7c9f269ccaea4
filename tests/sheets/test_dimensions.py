from importlib.resources import files

import pytest

from fragility.analysis.recalculate import recalculate
from fragility.demand.spectra import provisional_zone_spectra
from fragility.structure.modelling import model_building
from screening.questions.dimensions import building_from_survey, roof_from_text
from screening.sheets.reader import SurveySheet

SAMPLES = list(SurveySheet(files("screening").joinpath("demo/survey.csv").read_bytes()))


def test_all_forty_sample_buildings_analyse():
    spectrum = provisional_zone_spectra()["I"]
    results = [recalculate(building_from_survey(row.record), spectrum, 2) for row in SAMPLES]
    assert [result["sample_statuses"] for result in results] == [{"converged": 2}] * 40


def test_survey_s_dimensions_reach_the_frame():
    frame = model_building(building_from_survey(SAMPLES[0].record)).frame
    assert (frame.bays_x_m, frame.bays_y_m) == ((3.25,) * 9, (7.75,))
    assert (frame.beam_x.depth_mm, frame.beam_y.depth_mm, frame.column.width_mm) == (300, 450, 300)
    ground = frame.storeys[0]
    assert (ground.height_m, ground.cross_wall.thickness_mm) == (3.5, 115)
    assert ground.long_walls[0].opening_ratio == pytest.approx(1.3 * 1.8 / (2.95 * 3.2))


@pytest.mark.parametrize(
    ("text", "roof"),
    [
        ("Asbestos sheet", "sheet"),
        ("concrete tiles", "tiles"),
        ("RC slab", "slab"),
        ("tiles on RC slab", None),
        ("thatch", None),
        ("", None),
    ],
)
def test_roof_is_read_from_its_words(text, roof):
    assert roof_from_text(text) == roof
