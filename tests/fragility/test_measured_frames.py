"""Cross walls, laps and steel, once somebody has looked."""

from dataclasses import replace

import pytest

from fragility.analysis.recalculate import recalculate, suppositions
from fragility.quantities import BadInput
from fragility.structure.building import Jacket, wall_lines
from fragility.structure.columns import development_length_mm
from fragility.structure.frame import Bars, Links
from fragility.structure.frame_json import frame_as_dict, frame_from_dict
from fragility.structure.modelling import model_building
from screening.analysis.orders import building_as_dict, building_from_dict
from screening.questions.dimensions import building_from_survey
from screening.sheets.json_rows import read_json_row
from tests.fragility.test_column_failures import CAPTIVE, chance, tiled
from tests.fragility.test_recalculate import COLOMBO
from tests.support.data import ROW

WALLS = "CW-DW/CW-DW"


def surveyed(**answers):
    return building_from_survey(read_json_row(ROW | answers).record)


@pytest.mark.parametrize(
    ("bays", "ends", "inner", "lines"),
    [
        (9, None, None, (0, 3, 6, 9)),
        (9, 2, 2, (0, 3, 6, 9)),
        (10, 2, 2, (0, 3, 7, 10)),
        (10, 2, 3, (0, 3, 5, 7, 10)),
        (9, 1, None, (0, 3, 6)),
        (9, 0, 0, ()),
    ],
)
def test_counted_walls_are_spread_evenly(bays, ends, inner, lines):
    assert wall_lines(bays, ends, inner, is_open=False) == lines


def test_every_counted_wall_gets_its_own_line_and_one_too_many_is_refused():
    for bays in range(1, 25):
        for inner in range(bays):
            assert len(set(wall_lines(bays, 2, inner, is_open=True))) == inner + 2
    with pytest.raises(BadInput, match="3 bays have no room for 3 walls"):
        wall_lines(3, 2, 3, is_open=False)


def test_a_surveys_answers_reach_the_frame_and_are_no_longer_assumed():
    building = surveyed(
        column_rows=3,
        end_wall_count="1/2",
        cross_wall_count="0/2",
        middle_wall="OPEN",
        column_mm="225x300",
        column_bar_mm=12,
        column_bars="2x3",
        lap_mm=900,
        beam_long_steel_mm2="226+402",
    )
    assert building_from_dict(building_as_dict(building)) == building
    frame, assumptions, _ = model_building(building)
    assert [each.cross_wall_lines for each in frame.storeys] == [(0,), (0, 3, 6, 9)]
    assert frame.storeys[0].long_walls[1] is None
    assert sorted({y for _, y, _ in frame.column.bars_mm}) == [-125, 0, 125]
    assert len(frame.column.bars_mm) == 6
    assert (*frame.beam_x.top_bars, *frame.beam_x.bottom_bars) == pytest.approx(
        (2, 12, 2, 16), 0.01
    )
    settled = {"cross_wall_lines", "middle_wall", "column_bars", "lap_mm", "beam_long_bars"}
    assert settled.isdisjoint(each.key for each in assumptions)
    assert settled <= {each.key for each in model_building(surveyed(column_rows=3)).assumptions}


def test_each_missing_cross_wall_raises_the_chance():
    counts = ((2, 2), (2, 1), (2, 0), (1, 0))
    found = [
        chance(tiled(WALLS, end_wall_count=(ends,), cross_wall_count=(inner,)))
        for ends, inner in counts
    ]
    assert found[0] == chance(tiled(WALLS))
    assert found == sorted(set(found))


def test_a_lap_by_hand():
    # Ktr = 40 x 56.55 / (150 x 2), so ld = 20 x 460 / (1.1 x 4.472 x (25 + 7.54) / 20).
    frame = model_building(tiled(WALLS)).frame
    assert development_length_mm(frame.column, frame.strengths) == pytest.approx(1149.5, abs=0.5)
    # The bars yield from 0.7155 ld, and a hinge spoils 120 mm. 1.25 x (400 / 1149.5)^(2/3) is 0.618.
    frames = [model_building(tiled(WALLS, lap_mm=mm)).frame for mm in (400, 940, 945)]
    assert [each.column.lap_share for each in frames] == [0.618, 1, None]
    assert frame_from_dict(frame_as_dict(frames[0])) == frames[0]


def test_rotations_as_laps_fail_by_hand():
    # a = 0.001676 x 250 / (8 x 0.0248 x 460), and b = 0.012 - 0.085 x 0.1975 + 12 x 0.001676.
    column = CAPTIVE._replace(lapped_ratio=0.0248, fy_mpa=460)
    assert column.rotations(200, 30) == pytest.approx((0.00459, 0.01532), abs=2e-5)
    assert column.rotations(200, 68) == pytest.approx((0, 0.01532), abs=2e-5)


def test_a_column_under_a_heavy_load_loses_its_rotations():
    # At n = 0.6 and rho = 0.00698, half is left of a = 0.016 and b = 0.5 / (5 + 8.596) - 0.01.
    column = CAPTIVE._replace(link_area_mm2=157, link_spacing_mm=100)
    assert column.rotations(607.5, 10) == pytest.approx((0.008, 0.01339), abs=2e-5)
    assert column.rotations(709, 10) == (0, 0)


@pytest.mark.parametrize("walls", [WALLS, "TO-SW/TO-SW", "OPEN/CW-SW"])
def test_short_laps_never_help_nor_hide_a_failure_in_shear(walls):
    sound, short = (recalculate(tiled(walls, lap_mm=mm), COLOMBO) for mm in (1200, 200))
    assert short["collapse_probability"]["median"] >= sound["collapse_probability"]["median"]
    assert short["shear_before_yield"] == sound["shear_before_yield"]


def test_a_jacket_cures_short_laps():
    jacket = Jacket(75, Bars(3, 16), Links(10, 100), storeys=2)
    short, sound = (tiled(WALLS, lap_mm=mm) for mm in (400, 1200))
    assert chance(short) > chance(sound)
    assert chance(replace(short, jacket=jacket)) == chance(replace(sound, jacket=jacket))


@pytest.mark.parametrize(
    ("steel", "why"),
    [
        ({"column_bar_mm": 8}, "225 x 225 mm has less steel"),
        ({"beam_long_steel_mm2": (402, 80)}, "225 x 300 mm has less steel"),
        ({"beam_cross_steel_mm2": (226, 402)}, "could not carry their floor"),
    ],
)
def test_steel_too_light_for_the_model_gets_no_score(steel, why):
    result = recalculate(tiled(WALLS, **steel), COLOMBO)
    assert (result["score"], why in result["summary"]) == (None, True)


def test_a_brief_result_is_part_of_the_full_one():
    building = tiled("HO-SW/CW-SW", cross_wall_mm=None, beam_cross_steel_mm2=(402, 1473))
    brief = recalculate(building, COLOMBO, in_full=False)
    assert brief["score"]
    assert brief.items() <= recalculate(building, COLOMBO).items()


def test_only_what_nobody_looked_at_is_supposed_otherwise():
    def scores(building):
        result = recalculate(building, COLOMBO)
        found = suppositions(building, result, lambda other: recalculate(other, COLOMBO))
        return {
            each["supposing"]: each["score"]["median"] - result["score"]["median"] for each in found
        }

    unknown = scores(tiled(WALLS, cross_wall_mm=None))
    assert unknown["no_cross_walls"] < 0 < unknown["thick_cross_walls"]
    assert unknown["short_laps"] < 0
    assert scores(tiled(WALLS, cross_wall_count=(2,), lap_mm=1000)) == {}
