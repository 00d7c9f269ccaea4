"""Making a building worse never makes it safe."""

import random
from itertools import product

import pytest

from fragility.assessment.answers import Action, Answer
from fragility.assessment.assessor import Assessor
from fragility.assessment.frames import frame_evidence
from fragility.assessment.inspection import Condition, Defect, Inspection, inspection_evidence
from fragility.assessment.school_table import table_evidence
from fragility.assessment.weighing import weigh
from fragility.scoring.explanations import Referral
from fragility.scoring.lanka import score_building
from fragility.scoring.layout import Layout
from fragility.scoring.p154 import Soil
from fragility.scoring.walls import PART_HEIGHT, Opening, Thickness, Wall
from fragility.scoring.zones import choose_zone
from fragility.structure.building import Dimensions
from screening.questions.assessing import subject_of
from screening.questions.columns import COLUMNS
from screening.sheets.json_rows import read_json_row
from screening.values.errors import RowRefused

NO_WALL = Wall(Opening.NO_WALL)
WALLS = [NO_WALL] + [Wall(o, t) for o in Opening if o is not Opening.NO_WALL for t in Thickness]
MILDEST_FIRST = ("III", "II", "I", None)
WORSE_TO_SEE = [
    Inspection(soil=Soil.E),
    Inspection(soil=Soil.F),
    Inspection(condition=Condition.UNKNOWN),
    Inspection(referrals=frozenset({Referral.POOR_CONDITION})),
    Inspection(referrals=frozenset({Referral.LANDSLIDE})),
    Inspection(defects=(Defect.RUSTED_BARS,)),
    Inspection(unreadable=("Soil",)),
]


@pytest.mark.parametrize("rows", [2, 3])
def test_every_two_storey_layout_in_every_zone(rows):
    worse_to_see = [inspection_evidence(each) for each in WORSE_TO_SEE]
    safe = set()
    for walls in product(WALLS, repeat=4):
        layout = Layout(2, rows, walls[:2], walls[2:])
        frame = frame_evidence(layout, Dimensions())
        for zone in MILDEST_FIRST:
            table = table_evidence(score_building(layout, choose_zone(survey=zone)))
            if weigh(table, frame).answer is Answer.SAFE:
                safe.add((walls, zone))
            assert all(weigh(table, frame, seen).answer is not Answer.SAFE for seen in worse_to_see)

    assert {zone for _, zone in safe} == set(MILDEST_FIRST)
    for walls, zone in safe:
        assert all((walls, milder) in safe for milder in MILDEST_FIRST[: MILDEST_FIRST.index(zone)])
        # So no lost ground wall, and no wall cut to part height, can have led here.
        assert NO_WALL not in (walls[0], walls[2])
        assert not {wall.opening for wall in walls} & PART_HEIGHT


def measured_building(rng):
    """Mostly sound but for one thing, since those are the ones that a change could tip to safe."""

    def mostly(usual, *others):
        return usual if rng.random() < 0.85 else rng.choice(others)

    usual = rng.choice(["CW", "FW"])
    front, rear = (
        "/".join(mostly(usual, "CW", "CW", "FW", "FW", "HO", "OPEN") for _ in range(3))
        for _ in range(2)
    )
    return {
        "building_id": "B",
        "district": "Kandy",
        "storeys": 3,
        "column_rows": rng.choice([2, 3]),
        "front_walls": front,
        "rear_walls": rear,
        "wall_mm": rng.choice([115, 225]),
        "zone": rng.choice(["I", "II", "III"]),
        "storey_height_m": mostly("3", "4.2/3/3", "3.6"),
        "bays": rng.randint(3, 12),
        "bay_m": mostly(3, 2.2, 4.5),
        "span_m": mostly("7.5", "10.5", "7.75+2.4"),
        "column_mm": mostly("225x225", "150x300", "400x400"),
        "front_opening_m": mostly("1.5x1.2", "2.7x0.6", "2.0x1.2"),
        "rear_opening_m": mostly("1.5x1.2", "2.7x0.6", ""),
        "soil": mostly(rng.choice("ABCD"), "E", "F"),
        "condition": mostly("good", "fair", "poor", "unknown"),
        "referrals": mostly("none", "pounding", ""),
        "defects": mostly("", "settlement", "blocked_exit"),
        "danger_now": mostly("no", "yes", ""),
        "wall_gap": mostly("", "yes", "no"),
    }


def worsenings(row):
    for name, scale in (("zone", ["III", "II", "I"]), ("soil", list("ABCDEF"))):
        yield from ({name: worse} for worse in scale[scale.index(row[name]) + 1 :])
    yield from ({"condition": worse} for worse in ("poor", "unknown"))
    yield {"referrals": "liquefaction"}
    yield from (
        {"end_wall_count": 1},
        {"cross_wall_count": 0},
        {"middle_wall": "HO"},
        {"lap_mm": 200},
    )
    yield from ({"not_entered": "locked"}, {"additions": "storey"}, {"plan_shape": "L"})
    for side, level in product(("front_walls", "rear_walls"), range(3)):
        walls = row[side].split("/")
        for code in ["QO", "TO"] * (walls[level] != "OPEN") + ["OPEN"] * (level < 2):
            yield {side: "/".join([*walls[:level], code, *walls[level + 1 :]])}
    yield from ({name: "x?7!"} for name in COLUMNS)


def is_safe(row, assessor):
    """Or has only its calculation left to pass."""
    try:
        record = read_json_row(row).record
    except RowRefused:
        return False
    found = assessor.assess(*subject_of(record, record.site_zone())).assessment
    return found.action in (Action.MAINTAIN, Action.AWAIT_CALCULATION)


def test_seeded_three_storey_buildings_with_measurements():
    rng, assessor = random.Random(11), Assessor()
    rows = [measured_building(rng) for _ in range(120)]
    unsafe = [row for row in rows if not is_safe(row, assessor)]
    assert 0 < len(rows) - len(unsafe) < len(unsafe)
    for row in unsafe:
        assert [each for each in worsenings(row) if is_safe(row | each, assessor)] == [], row
