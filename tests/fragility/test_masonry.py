import csv
import math
import random
import subprocess
import sys
from statistics import NormalDist

import numpy as np
import pytest

from benchmarks import rocking
from fragility.demand.spectra import IS1893, TBEC2018, Eurocode8, Tabulated, parse_spectrum
from fragility.demand.zones import anchor_pga_g
from fragility.masonry.block import MATERIALS, QUESTIONS, RANGES, WallTop, block_from
from fragility.masonry.calculation import Mechanism, calculate
from fragility.masonry.falling import FreeWall, Part, falling_walls, part_height_walls
from fragility.masonry.rocking import shaking_of
from fragility.quantities import BadInput
from fragility.scoring.layout import Layout
from fragility.scoring.walls import Opening, Thickness, Wall
from tests.support.data import ROOT

RESERVES = {"brick_cement": 7, "block_cement": 7, "jacketed": 7, "brick_mud": 5, "stone_mud": 3.5}
EXAMPLES = list(csv.DictReader((ROOT / "tests/data/masonry_examples.csv").read_text().splitlines()))
COLOMBO = IS1893(0.1, "medium")
KAMPALA = Tabulated((0, 0.05, 0.1, 0.2, 0.5, 1, 2), (0.24, 0.32, 0.48, 0.4, 0.24, 0.08, 0.03))
BEST_FIRST = {
    "masonry": list(MATERIALS),
    "roof": ["slab", "sheet", "tiles"],
    "wall_top": list(WallTop)[::-1],
    "storeys": [1, 2, 3],
}


def answers_of(row):
    words = ("masonry", "roof", "wall_top")
    return {name: row[name] if name in words else float(row[name]) for name in QUESTIONS}


E2 = answers_of(EXAMPLES[1])


@pytest.mark.parametrize("row", EXAMPLES, ids=lambda row: row["case"])
def test_the_worked_examples_are_reproduced(row):
    result = calculate(block_from(**answers_of(row)), parse_spectrum(row["spectrum"]))
    expected = {each: float(row[f"margin_{each}"]) for each in Mechanism if row[f"margin_{each}"]}
    assert dict(result.margins) == pytest.approx(expected, rel=0.005)
    assert result.mechanism == row["mechanism"]
    assert result.margin * float(row["pga_g"]) == pytest.approx(float(row["median_pga_g"]), 0.005)
    assert result.failure_probability == pytest.approx(float(row["p_failure"]), rel=0.005)
    median_g = RESERVES[row["masonry"]] * float(row["median_pga_g"])
    chance = NormalDist().cdf(math.log(float(row["pga_g"]) / median_g) / 1.15)
    if row["spectrum"].startswith("is1893"):
        assert result.collapse_probability == pytest.approx(chance, rel=0.01)
    else:  # a milder shape earns no credit
        assert result.collapse_probability > 0.99 * chance
    assert result.block.assumed == ()


def test_a_spectrum_poor_in_long_periods_lifts_the_margin_and_not_the_score():
    poor = Eurocode8(0.1, "C", 2)
    shapes = poor, IS1893(anchor_pga_g(poor), "medium")
    mild, standard = (calculate(block_from(**E2), each) for each in shapes)
    assert -math.log10(mild.failure_probability / 2) == pytest.approx(2.06, abs=0.01)
    assert mild.score == pytest.approx(standard.score)
    assert mild.margin > standard.margin


@pytest.mark.parametrize(
    "spectrum", [COLOMBO, IS1893(0.3, "soft"), Eurocode8(0.2, "D"), TBEC2018(0.799, 0.166)]
)
def test_demand_is_the_plateau_and_then_the_spectrum_itself(spectrum):
    for period_s in (0.9, 1.5, 2.5, 7):
        assert shaking_of(spectrum).sd_m(period_s) == pytest.approx(spectrum.sd_m(period_s))
    on_plateau_m = spectrum.plateau_g * 9.81 * (0.02 / (2 * math.pi)) ** 2
    assert shaking_of(spectrum).sd_m(0.02) == pytest.approx(on_plateau_m)


def test_a_table_is_taken_as_its_envelope():
    # Its highest Sa x T is 0.24 g x 0.5 s, so at 2 s it is 0.06 g and not the listed 0.03 g.
    assert shaking_of(KAMPALA).sd_m(2) == pytest.approx(0.06 * 9.81 / math.pi**2)


def any_answers(chance):
    sizes = {
        name: chance.choice([*ends, chance.uniform(*ends), chance.uniform(*ends)])
        for name, ends in RANGES.items()
    }
    return sizes | {name: chance.choice(choices) for name, choices in BEST_FIRST.items()}


def any_spectrum(chance):
    return chance.choice(
        [
            IS1893(0.1, chance.choice(["rock", "medium", "soft"])),
            Eurocode8(0.2, chance.choice("ABCDE"), chance.choice([1, 2])),
            TBEC2018(0.799, 0.166),
            KAMPALA,
        ]
    )


def worsened(chance, name, value):
    if name in BEST_FIRST:
        return chance.choice(BEST_FIRST[name][BEST_FIRST[name].index(value) :])
    worst = RANGES[name][name != "wall_mm"]
    return value + (worst - value) * chance.choice([0.001, chance.random()])


@pytest.mark.parametrize("name", QUESTIONS)
def test_no_worse_answer_raises_the_margin(name):
    chance, lowered = random.Random(name), 0
    for _ in range(2000):
        answers, spectrum = any_answers(chance), any_spectrum(chance)
        worse = answers | {name: worsened(chance, name, answers[name])}
        before, after = (
            calculate(block_from(**each), spectrum).margin for each in (answers, worse)
        )
        assert after <= before * (1 + 1e-12), (answers, worse, spectrum)
        lowered += after < before
    assert lowered > 100


def test_a_taller_wall_gains_nothing_from_the_step_at_the_corner_of_is_1893():
    stub = E2 | {"masonry": "jacketed", "wall_mm": 75, "panel_length_m": 2, "openings_pct": 0}
    blocks = [
        block_from(**stub | {"roof": "slab", "wall_height_m": mm / 1000})
        for mm in range(1800, 3000)
    ]
    margins = [calculate(each, IS1893(0.1, "soft")).margins[0][1] for each in blocks]
    assert margins == sorted(margins, reverse=True)


def test_no_stronger_shaking_raises_the_margin():
    chance = random.Random(0)
    for _ in range(500):
        block, more = block_from(**any_answers(chance)), chance.uniform(1, 2)
        raised = list(KAMPALA.accelerations_g)
        raised[chance.randrange(len(raised))] *= more
        for rising in (
            [IS1893(0.1, "rock"), COLOMBO, IS1893(0.1, "soft"), IS1893(0.1 * more, "soft")],
            [*(Eurocode8(0.1, ground) for ground in "ABD"), Eurocode8(0.1 * more, "D")],
            [TBEC2018(0.8, 0.2), TBEC2018(0.8 * more, 0.2), TBEC2018(0.8 * more, 0.2 * more)],
            [KAMPALA, Tabulated(KAMPALA.periods_s, tuple(raised))],
        ):
            margins = [round(calculate(block, each).margin, 9) for each in rising]
            assert margins == sorted(margins, reverse=True), (block, rising)


def test_blanks_take_the_stated_values_and_are_listed():
    assert block_from()[:-1] == ("adobe", 100, 4.5, 30, 70, 2.5, "tiles", "none", 3)
    block = block_from(**E2 | {"masonry": "unknown", "roof": None, "gable_height_m": 0})
    assert block.assumed == ("masonry", "roof")
    assert (block.masonry, block.gable_height_m) == ("adobe", 0)


@pytest.mark.parametrize(
    ("name", "value"),
    [
        ("wall_mm", 74),
        ("wall_mm", "225"),
        ("wall_height_m", 9.1),
        ("panel_length_m", 1.9),
        ("openings_pct", 91),
        ("gable_height_m", -0.1),
        ("gable_height_m", math.nan),
        ("storeys", 4),
        ("storeys", 1.5),
        ("roof", "thatch"),
        ("wall_top", "ties"),
        ("masonry", "granite"),
        ("masonry", "confined"),
        ("colour", "red"),
    ],
)
def test_an_answer_outside_its_range_is_refused_by_name(name, value):
    with pytest.raises(BadInput, match=name):
        block_from(**E2 | {name: value})


def test_the_calculation_loads_no_scipy():
    script = "import sys, fragility.masonry.calculation, fragility.masonry.falling, fragility.masonry.scope"
    check = f"{script}; assert 'scipy' not in sys.modules"
    subprocess.run([sys.executable, "-c", check], check=True, cwd=ROOT)


def test_only_walls_with_one_chance_in_five_of_falling_are_listed():
    parapet, gable = FreeWall(Part.PARAPET, 115, 1, 2), FreeWall(Part.GABLE, 225, 1.5, 1)
    assert parapet.chance_of_falling(COLOMBO) == pytest.approx(0.631, abs=0.001)
    assert gable.chance_of_falling(COLOMBO) == pytest.approx(0.157, abs=0.001)
    assert [each.wall for each in falling_walls([gable, parapet], COLOMBO)] == [parapet]


def test_a_frames_part_height_walls_are_free_and_its_infill_is_not():
    front = tuple(Wall(Opening(code), Thickness.SINGLE_BRICK) for code in ("QO", "HO", "TO"))
    rear = tuple(Wall(Opening(code), Thickness.DOUBLE_BRICK) for code in ("FW", "CW", "HO"))
    walls = part_height_walls(Layout(3, 2, front, rear), (4, 3.2, 3), (110,))
    assert [each[:4] for each in walls] == [
        ("front_wall", 110, 3.0, 0),
        ("front_wall", 110, 1.6, 1),
        ("front_wall", 110, 1.0, 2),
        ("rear_wall", 225, 1.5, 2),
    ]


@pytest.mark.parametrize("model", [rocking.cracked, rocking.rigid])
def test_the_benchmarks_walls_fall_to_a_slow_push_where_statics_says(model):
    walls = [rocking.Wall(support, 0.2, 2) for support in ("free", "held", "gable")]
    tipping_g = np.array([0.1, 0.4, 0.15]) * (0.6 if model is rocking.cracked else 1)
    push = 9.81 * np.concatenate([np.linspace(0, 1, 6000), np.ones(6000)])
    assert model(walls, push, np.outer(tipping_g, [0.9, 1.1])).tolist() == [[0, 1]] * 3
