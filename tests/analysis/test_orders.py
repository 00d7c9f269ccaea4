from dataclasses import replace

import pytest

from fragility.demand.spectra import IS1893, Tabulated
from fragility.demand.zones import ZoneSpectra
from fragility.scoring.layout import Roof
from fragility.scoring.walls import Opening, Thickness, Wall
from fragility.scoring.zones import Zone
from fragility.structure.building import Jacket
from fragility.structure.frame import Bars, Links
from screening.analysis.orders import (
    Trial,
    building_as_dict,
    building_from_dict,
    recalculation_order,
    replace_spectra,
)
from screening.analysis.results import Recalculation, latest_recalculation, latest_recalculations
from screening.jobs.queueing import enqueue
from screening.questions.dimensions import building_from_survey
from screening.register.models import Building, District
from screening.surveys.models import Survey
from screening.surveys.records import record_of
from tests.analysis.support import stored
from tests.support.data import NOT_SAFE, run_jobs

JACKET = Jacket(100, Bars(3, 16), Links(10, 100), storeys=2)


def run(survey, by, trial=None, **options):
    job = enqueue(recalculation_order(survey, trial, **{"samples": 20, **options}), by=by)
    run_jobs()
    job.refresh_from_db()
    return Recalculation(job)


def test_every_sample_building_survives_the_trip_through_json(sample):
    for survey in Survey.objects.all():
        building = building_from_survey(record_of(survey.revision))
        sizes = replace(
            building.dimensions,
            middle_wall=Wall(Opening.FULL, Thickness.DOUBLE_BRICK),
            column_links=Links(8, 100),
            roof=Roof.TILES,
        )
        for each in (building, replace(building, jacket=JACKET, dimensions=sizes)):
            assert building_from_dict(building_as_dict(each)) == each


def test_a_trial_is_never_the_buildings_own_result(api, reviewer):
    survey = stored(api, **NOT_SAFE)
    own, trial = run(survey, reviewer), run(survey, reviewer, Trial(jacket=JACKET))
    assert trial.is_trial
    assert trial.result["score"]["median"] > own.result["score"]["median"]
    assert latest_recalculation(survey) == own
    assert list(latest_recalculations(Building.objects.all())) == [own]
    assert Survey.objects.get().revision_count == 1


def test_a_result_for_an_earlier_revision_is_not_the_latest(api, reviewer):
    survey = stored(api)
    old = run(survey, reviewer)
    assert old.why_stale(survey) == []
    survey = stored(api, survey.pk, based_on=[str(survey.revision_id)], **NOT_SAFE)
    assert latest_recalculation(survey) is None
    assert list(latest_recalculations(Building.objects.all())) == []
    assert old.why_stale(survey) == ["The survey has changed since this was calculated."]


def test_new_spectra_make_a_result_stale_and_are_not_provisional(api, admin):
    survey = stored(api)
    old = run(survey, admin)
    replace_spectra(dict.fromkeys(Zone, IS1893(0.3, "soft")), "A new map", by=admin)
    assert "spectrum has changed" in old.why_stale(survey)[0]
    assert (old.provisional, run(survey, admin).provisional) == (True, False)


def test_an_unknown_zone_takes_the_worst_spectrum_whichever_zone_has_it(api, admin):
    District.objects.update(zone="", presumed_zone="")
    mild, severe = IS1893(0.05, "rock"), IS1893(0.2, "rock")
    replace_spectra({Zone.I: mild, Zone.II: severe, Zone.III: mild}, "A new map", by=admin)
    assert recalculation_order(stored(api)).inputs["spectrum"] == severe.as_dict()


def test_where_spectra_cross_the_worst_is_their_envelope():
    short, long = Tabulated((0, 1), (0.4, 0.1)), Tabulated((0, 1), (0.2, 0.3))
    worst = ZoneSpectra({Zone.I: short, Zone.II: long, Zone.III: long}).for_zone(None)
    assert worst.sa_g([0, 1, 2]) == pytest.approx([0.4, 0.3, 0.15], rel=1e-3)
