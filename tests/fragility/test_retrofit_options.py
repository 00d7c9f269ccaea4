import random
from dataclasses import replace
from itertools import product

import pytest

from fragility.consequences.retrofit.costs import Size, UnitCosts, total_cost
from fragility.consequences.retrofit.options import STILL_REFERRED, Advice, Case, caveats, propose
from fragility.scoring.explanations import Referral
from fragility.scoring.irregularities import Irregularity, Override, find_irregularities
from fragility.scoring.lanka import score_building
from fragility.scoring.layout import Layout
from fragility.scoring.walls import Opening, Thickness, Wall
from fragility.scoring.zones import choose_zone
from screening.values.wall_codes import complete_walls, format_walls, read_walls

WALLS = [Wall(Opening.NO_WALL)] + [
    Wall(opening, thickness) for opening in Opening if opening != "OPEN" for thickness in Thickness
]
HEIGHT = {"OPEN": 0, "TO": 1, "HO": 2, "QO": 3, "CW": 4, "FW": 4}
COSTS = UnitCosts()


def case(front, rear, zone="I", storeys=2, overrides=(), referrals=(), cut_off=20):
    walls = (complete_walls(read_walls(side), storeys, (115,)) for side in (front, rear))
    site = choose_zone(survey=zone)
    return Case(Layout(storeys, 2, *walls), site, tuple(overrides), frozenset(referrals), cut_off)


def proposal(asked):
    return propose(asked, Size.measured(asked.layout.storeys, None, None, ()), COSTS)


def may_become(old, new, has_double):
    """The documented rule, written apart from the search."""
    if new == old:
        return True
    thinner = (old.thickness, new.thickness) == ("DW", "SW")
    too_thick = new.thickness == "DW" and not has_double
    lower = HEIGHT[new.opening] < HEIGHT[old.opening]
    return not (thinner or too_thick or lower or new.opening == "FW")


def flaws(layout):
    pairs = zip(layout.front, layout.rear, strict=True)
    short = any({front.opening, rear.opening} <= {"TO", "HO", "QO"} for front, rear in pairs)
    return set(find_irregularities(layout).reasons) | ({"short_column"} if short else set())


def every_safe_change(asked, size, costs):
    before, storeys = asked.layout, asked.layout.storeys
    old, had = before.front + before.rear, flaws(before)
    has_double = any(wall.thickness == "DW" for wall in old)
    kept = [each for each in asked.overrides if each.applies]
    for new in product(*([w for w in WALLS if may_become(each, w, has_double)] for each in old)):
        after = replace(before, front=new[:storeys], rear=new[storeys:])
        stays_open = after.front[0].is_open or after.rear[0].is_open
        above = (after.front[1:], after.rear[1:]) != (before.front[1:], before.rear[1:])
        if new != old and not (stays_open and above) and flaws(after) <= had:
            result = score_building(after, asked.site, overrides=kept)
            rates = list(map(costs.rate, old, new))
            by_storey = tuple(rates[n] + rates[n + storeys] for n in range(storeys))
            if result.verdict == "safe":
                yield total_cost(by_storey, size, costs), -result.score.tenths


@pytest.mark.parametrize("seed", range(120))
def test_the_search_finds_what_trying_every_wall_finds(seed):
    pick = random.Random(seed)
    storeys = 3 if seed % 4 == 0 else 2
    stock = WALLS if seed % 3 == 0 else [wall for wall in WALLS if wall.thickness != "DW"]
    while True:
        front, rear = (tuple(pick.choices(stock, k=storeys)) for _ in range(2))
        layout = Layout(storeys, pick.choice([2, 3]), front, rear)
        if not layout.why_out_of_scope:
            break
    overrides = [Override(pick.choice(list(Irregularity)), pick.random() < 0.5, "seen")]
    site = choose_zone(survey=pick.choice(["I", "II", "III", None]))
    cut_off = pick.choice([20, 25])
    asked = Case(layout, site, tuple(overrides * (seed % 5 == 0)), frozenset(), cut_off)
    size = Size.measured(storeys, 7, 3.1, tuple(pick.uniform(2.6, 4.5) for _ in range(storeys)))
    costs = UnitCosts("X", *(pick.randint(1000, 20_000) for _ in range(4)))

    now = score_building(layout, site, overrides=asked.overrides)
    safe = sorted(every_safe_change(asked, size, costs))
    expected = set(safe[:1] if now.verdict != "safe" else [])
    if now.verdict != "safe" or now.score.tenths < cut_off:
        expected |= set([each for each in safe if -each[1] >= cut_off][:1])
    options = propose(asked, size, costs).options
    assert [(option.cost, -option.tenths) for option in options] == sorted(expected)
    for option in options:
        for old, new in zip(front + rear, option.layout.front + option.layout.rear, strict=True):
            assert may_become(old, new, layout.governing_thickness == "DW")


def test_closing_an_open_ground_storey_costs_its_masonry():
    (option,) = proposal(case("OPEN/CW", "CW")).options
    assert (format_walls(option.layout.front), option.tenths) == ("CW-SW/CW-SW", 27)
    # 27 m by 3 m, 71% of it brick at 6,000, and 250,000 for the building.
    assert option.cost == 345_060 + 250_000


@pytest.mark.parametrize(
    ("old", "new", "for_100_m2"),
    [
        ("TO-SW", "HO-SW", 25 * 6000),
        ("QO-DW", "CW-DW", 25 * 11_000 + 29 * 4000),
        ("FW-SW", "CW-SW", 29 * 4000),
        ("HO-SW", "HO-DW", 50 * 4000 + 50 * 11_000),
    ],
)
def test_each_kind_of_work_has_its_price(old, new, for_100_m2):
    assert COSTS.rate(*read_walls(f"{old}/{new}")) == for_100_m2


def test_an_override_that_adds_a_flaw_stays():
    insisted = [Override(Irregularity.VERTICAL, True, "a set-back")]
    assert [
        each.tenths for each in proposal(case("OPEN/CW", "CW", overrides=insisted)).options
    ] == [27 - 10]


def test_an_override_that_removes_a_flaw_does_not_flatter_new_walls():
    excused = [Override(Irregularity.SHORT_COLUMN, False, "gaps beside the columns")]
    found = proposal(case("OPEN/HO", "HO", overrides=excused))
    assert found.tenths == 27 - 8 - 9
    for option in found.options:
        assert option.tenths == score_building(option.layout, choose_zone(survey="I")).score.tenths
    assert "HO" not in format_walls(found.options[-1].layout.front)


def test_a_referral_outlives_the_new_walls():
    asked = case("OPEN/CW", "CW", referrals=[Referral.LANDSLIDE])
    assert proposal(asked).options[0].result.needs_detailed_evaluation
    assert STILL_REFERRED in caveats(asked, Size.measured(2, None, None, ()), COSTS)


def test_buildings_with_no_option_get_advice():
    beyond_walls = [Override(kind, True, "L-shaped, stepped") for kind in list(Irregularity)[1:3]]
    advice = {
        case("CW", "CW"): Advice.NONE,
        case("CW", "CW", referrals=[Referral.POUNDING]): Advice.EVALUATE,
        case("CW", "CW", cut_off=30): Advice.EVALUATE,
        case("CW", "CW", storeys=4): Advice.EVALUATE,
        case("HO", "CW", overrides=beyond_walls): Advice.REPLACE,
    }
    for asked, expected in advice.items():
        assert proposal(asked)[2:] == (expected, ())


def test_an_option_says_when_it_is_safe_only_in_the_assumed_zone():
    presumed = replace(case("OPEN/TO", "HO"), site=choose_zone(presumed="III"))
    assert [each.zone_decides for each in proposal(presumed).options] == [True, False]
    unknown = proposal(case("OPEN/TO", "HO", zone=None)).options
    assert all(zone.verdict == "safe" for each in unknown for zone in each.result.by_zone)
