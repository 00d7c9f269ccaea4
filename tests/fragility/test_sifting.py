"""Sifting the pushes on the mean materials saves work, and changes no capacity or cure that matters."""

from dataclasses import replace
from functools import cache

import pytest

from benchmarks.buildings import SHAPES, buildings_in, unlike_frames, unsifted_capacity
from fragility.analysis import estimate
from fragility.analysis.recalculate import DEFAULT_SAMPLES, find_capacity, recalculate
from fragility.assessment.assessor import Assessor, Site
from fragility.assessment.inspection import Inspection
from fragility.consequences.retrofit.costs import UnitCosts
from fragility.consequences.retrofit.judging import Judge
from fragility.consequences.retrofit.offers import offer
from fragility.demand.spectra import IS1893
from fragility.demand.zones import Mapped
from fragility.performance.points import Status
from fragility.scoring.layout import Roof
from fragility.structure.building import Jacket
from fragility.structure.frame import Bars, Links
from tests.fragility.test_recalculate import building

FIND_CAPACITY = "fragility.analysis.recalculate.find_capacity"
FRAMES = {
    "captive columns": building("HO-SW/HO-SW"),
    "as weak each way": building(bay_m=3.4, column_mm=(300, 300)),
    "twisting": building("OPEN/CW-SW", "CW-SW/CW-SW", bays=3),
    "jacketed": replace(building("QO-DW/QO-DW"), jacket=Jacket(75, Bars(3, 16), Links(10, 100), 2)),
    "concrete walls": replace(building("OPEN/CW-SW"), concrete_walls=1),
    "light roof": building("CW-SW", roof=Roof.TILES),
}


@pytest.mark.parametrize("name", FRAMES)
def test_a_capacity_is_within_3_per_cent_of_a_thousand_samples_in_every_push(name):
    found, thorough = find_capacity(FRAMES[name], SHAPES)[1], unsifted_capacity(FRAMES[name], 1000)
    assert found.median_g == pytest.approx(thorough.median_g, rel=0.03)


def test_sifting_moves_neither_the_median_nor_the_low_end_by_1_per_cent():
    for each in [*FRAMES.values(), *buildings_in(unlike_frames(20))]:
        found, unsifted = find_capacity(each, SHAPES)[1], unsifted_capacity(each, DEFAULT_SAMPLES)
        assert found[:2] == pytest.approx(unsifted[:2], rel=0.01), each


@pytest.mark.parametrize("name", FRAMES)
def test_the_background_and_the_full_calculation_agree(name):
    _, found, is_brittle = find_capacity(FRAMES[name], SHAPES)
    full = recalculate(FRAMES[name], IS1893(0.2, "medium"))
    assert (tuple(full["capacity_g"].values()), full["shear_before_yield"]) == (found, is_brittle)


def test_only_the_push_that_clearly_governs_is_sampled_and_only_once(monkeypatch):
    def counted(assemblies, *rest):
        pushed.extend((each.direction, each.frame.storeys[0].cross_wall) for each in assemblies)
        return sampled(assemblies, *rest)

    pushed, sampled = [], estimate.sampled
    monkeypatch.setattr(estimate, "sampled", counted)
    for cross_wall_mm in (None, 225):
        find_capacity(building("HO-SW/HO-SW", bay_m=3.01, cross_wall_mm=cross_wall_mm), SHAPES)
    assert [(way, wall.thickness_mm) for way, wall in pushed] == [("X", 225)]


def judge_at(pga_g, asked, known=()):
    return Judge(Assessor(), asked, Inspection(), Site(mapped=Mapped(pga_g=pga_g)), known)


def cheapest_cure(judge):
    now = judge.as_it_is
    offered = offer(judge.study(), now.assessment.action, now.chance.probability, UnitCosts(), 20)
    return offered.cheapest_cure and offered.cheapest_cure.outcome.remedies


@pytest.mark.parametrize("name", ["captive columns", "twisting"])
def test_a_kept_study_finds_the_cheapest_cure_on_any_map_with_no_calculation(name, monkeypatch):
    @cache
    def unsifted(asked, _shapes):
        return Status.CONVERGED, unsifted_capacity(asked, DEFAULT_SAMPLES), False

    first, levels_g = judge_at(0.1, FRAMES[name]), (0.1, 0.15, 0.2, 0.25, 0.3, 0.5)
    first.calculate_every_scheme()
    monkeypatch.setattr(FIND_CAPACITY, lambda *_: pytest.fail("It was calculated again"))
    known = first.calculations.values()
    found = [cheapest_cure(judge_at(each, FRAMES[name], known)) for each in levels_g]
    monkeypatch.setattr(FIND_CAPACITY, unsifted)
    assert found == [cheapest_cure(judge_at(each, FRAMES[name])) for each in levels_g]
    assert len(set(filter(None, found))) > 1
