"""The tablet's JavaScript and the server's Python give the same answers, in the same words."""

import json
import random
from itertools import combinations, product
from pathlib import Path

import pytest

from fragility.assessment.answers import Reason, leading_reason
from fragility.assessment.assessor import Site
from fragility.assessment.chance import chance_in_words
from fragility.assessment.inspection import Addition, Condition, Defect, Inspection, NotEntered
from fragility.assessment.weighing import reason_of
from fragility.scoring.irregularities import Irregularity
from fragility.scoring.layout import Layout
from fragility.scoring.p154 import Region
from fragility.scoring.p154_survey import STATED_MODIFIERS, TYPES_OF
from fragility.scoring.zones import choose_zone
from fragility.structure.building import SurveyedBuilding
from screening.questions.columns import COLUMNS
from screening.register.models import Building, District
from screening.register.next_steps import next_step_of
from screening.sheets.json_rows import read_json_row
from screening.surveys.models import Policy
from screening.surveys.scorer import Scorer
from tests.fragility.test_lanka_properties import WALLS
from tests.support.tiers import sampled

# On each side of every limit, in the ways that people type, and some that cannot be read.
ANSWERS = {
    "zone": ["I", "II", "III", "III", "IV"],
    "condition": [*Condition, "cracked"],
    "referrals": ["none", "none", "pounding", "landslide; pounding", "sinkhole"],
    "defects": ["none", *Defect, "settlement; cracked_walls", "damp"],
    "falling_hazards": ["none", "parapet", "gable_wall; chimney", "coconuts"],
    "danger_now": ["no", "no", "no", "yes", "perhaps"],
    "additions": ["none", *Addition, "wing; storey"],
    "inside_seen": ["yes", "yes", "yes", "no", "partly"],
    "not_entered": [*NotEntered, "dog"],
    "plan_shape": ["rectangle", "rectangle", "l_shape", "irregular", "round"],
    "wall_gap": ["no", "yes"],
    "jacketed_storeys": ["0", "1"],
    "concrete_walls": ["0", "2"],
    "end_wall_count": ["2", "2", "1", "0/2", "2/2/1", "3"],
    "cross_wall_count": ["2", "1", "2/3", "3/2", "4/4/0", "1.5"],
    "middle_wall": ["CW", "HO", "OPEN"],
    "bays": ["5", "9", "12"],
    "lap_mm": ["4", "400", "480", "900"],
    "fc_mpa": ["0.5", "14", "15"],
    "column_bar_mm": ["2", "10", "12", "16"],
    "link_mm": ["8"],
    "link_spacing_mm": ["100", "300"],
    "cross_wall_mm": ["80", "225"],
    "beam_long_mm": ["225x400"],
    "roof": ["tiles", "asbestos sheet", "RC slab", "tiles on a slab", "thatch"],
    "gable_height_m": ["0", "1", "3"],
    "masonry": ["brick_cement", "stone_mud", "confined", "unknown"],
    "walls_tied": ["yes", "no"],
    "soil": [*"ABCDEF", "mud"],
    "p154_modifiers": STATED_MODIFIERS,
    "p154_region": list(Region),
    "storey_height_m": ["3", "4", "4,1", "3.6/3.2/4.01", "3/3", "14 ft", "30"],
    "bay_m": ["2.4", "4", "4.1", "3,250", "410cm", "wide"],
    "span_m": ["7.75+2.4", "10", "2+10.1", "7+"],
    "column_mm": ["200x200", "199x400", "225 x 450", "7x9 in", "9 by 9in", "225"],
    "front_opening_m": ["1.8x1.2", "2.4975x0.6", "2.49x0.6", "3x0", "2x0.6"],
    "rear_opening_m": ["1.8x1.2", "2.4975x0.6", "3.5x1"],
    "wall_mm": ["115"],
    "not_understood": ["Pillar cracks?: severe"],
    "server_review": ["rejected"],
    "year_built": ["1985", "85"],
    "pupils": ["1,200", "forty"],
}
ONLY_BY_CALCULATION = {
    *("cannot_stand", "capacity_exceeded", "shear_before_yield"),
    *("engineer_not_safe", "engineer_safe", "finding_lapsed", "works_unsigned"),
    *("plan_not_safe", "plan_safe", "plan_in_doubt"),
    *("tagged_unsafe", "tagged_restricted", "second_opinion"),
    *("calculation_not_safe", "calculation_under_cut_off"),
    *("calculation_failed", "calculation_out_of_date"),
}


@pytest.fixture
def on_tablet(new_tablet):
    Policy.objects.create(pk=1, cut_off_tenths=19)  # a copy of the usual cut-off would be caught
    page = new_tablet().page
    source = Path(__file__).with_name("same_scores.js")
    page.context.route("**/same_scores.js", lambda route: route.fulfill(path=source))
    script = """async ([name, text]) =>
        JSON.stringify((await import("/same_scores.js"))[name](JSON.parse(text)))"""
    return lambda name, given: json.loads(page.evaluate(script, [name, json.dumps(given)]))


def digest(assessed):
    found, table, score = assessed.assessment, assessed.table, assessed.table.score
    chance = assessed.chance
    return [
        [
            found.action,
            [[reason_of(each), each.strip()] for each in found.reasons],
            list(found.unchecked),
            chance_in_words(float(f"{chance.probability:.3g}")) if chance else None,
        ],
        [table.verdict, score and score.tenths, table.summary],
        score
        and [
            score.zone,
            [[term.irregularity, term.tenths, term.reason] for term in score.terms],
            list(table.notes),
            table.zone_changes_verdict,
        ],
        [table.p154.building_type, table.p154.tenths],
    ]


def test_every_wall_layout_of_a_two_storey_building_in_every_zone(on_tablet):
    sides, scorer = list(product(WALLS, repeat=2)), Scorer()
    for rows, zone in sampled(product((2, 3), ("", "I", "II", "III")), every=5):
        values = {"storeys": "2", "column_rows": str(rows), "zone": zone}
        given = {"codes": [wall.code for wall in WALLS], "values": values, "school": None}
        results, chosen = on_tablet("everyLayout", given)
        assert len(chosen) == 11**4
        site = Site(choose_zone(survey=zone))
        for (front, rear), place in zip(product(sides, sides), chosen, strict=True):
            building = SurveyedBuilding(Layout(2, rows, front, rear))
            assert results[place] == digest(scorer.assess(building, Inspection(), site))


def random_draft(chance, storeys, structure="rc_frame"):
    share = chance.choice((0.05, 0.15, 0.5))
    options = ANSWERS | {"fema_type": TYPES_OF[structure]}
    values = {
        name: chance.choice(each) for name, each in options.items() if chance.random() < share
    }
    values |= {
        "building_id": "A",
        "structure": structure,
        "storeys": str(storeys),
        "column_rows": chance.choice("2223334"),
    }
    palette = [wall.code for wall in chance.sample(WALLS, chance.choice((1, 1, 2, 3, 4)))]
    district = chance.choice(["LK-11", "LK-21", "LK-52"])
    return {
        "values": values,
        "school": {"name": "S", "censusNo": "", "district": district},
        "walls": {side: chance.choices(palette, k=storeys) for side in ("front", "rear")},
        "overrides": {
            kind: {"applies": chance.random() < 0.5, "reason": "seen"}
            for kind in Irregularity
            if chance.random() < 0.1
        },
    }


def test_seeded_drafts_with_measurements_and_hazards(on_tablet):
    chance = random.Random(154)
    drafts = [random_draft(chance, chance.choice((1, 2, 3, 3))) for _ in range(10_000)]
    drafts += [
        random_draft(chance, chance.randint(1, 6), chance.choice(list(TYPES_OF)))
        for _ in range(2_000)
    ]
    # Chance seldom answers all that masonry needs.
    essential = {"masonry": "brick_cement", "wall_mm": "340", "wall_height_m": "2.8", "zone": "III"}
    drafts.append(random_draft(chance, 1, "masonry"))
    drafts[-1]["values"] = essential | {"building_id": "A", "structure": "masonry", "storeys": "1"}
    scorer, districts = Scorer(), District.objects.in_bulk(field_name="code")
    answers, reasons = set(), set()
    for row, result in on_tablet("eachDraft", drafts):
        record = read_json_row({k: v for k, v in row.items() if k in COLUMNS}).record
        expected = digest(
            scorer.assess(*scorer.subject_at(record, districts[record.district], None))
        )
        assert result == expected, row
        answers.add(expected[0][0])
        reasons.update(code for code, _ in expected[0][1])
    assert len(answers) == 4  # test_masonry.py has Safe
    assert set(Reason) - reasons == ONLY_BY_CALCULATION


def test_only_a_jacket_on_every_storey_stands_for_measured_steel(on_tablet):
    values = {"building_id": "A", "storeys": "1", "column_rows": "3", "p154_region": "high"}
    drafts = [
        {
            "values": values | {"roof": "sheet", "soil": "A", "jacketed_storeys": jacketed},
            "school": {"name": "S", "censusNo": "", "district": "LK-21"},
            "walls": {"front": ["FW-DW"], "rear": ["FW-DW"]},
        }
        for jacketed in "01"
    ]
    found = [dict(result[0][1]) for _, result in on_tablet("eachDraft", drafts)]
    assert ["calculation_assumes_steel" in reasons for reasons in found] == [True, False]


def test_every_chance_of_three_figures_reads_the_same(on_tablet):
    chances = [float(f"{digits}e-{power}") for digits in range(100, 1000) for power in range(3, 9)]
    assert on_tablet("eachChance", chances) == [chance_in_words(each) for each in chances]


def test_the_same_reason_leads_and_the_same_step_follows_in_every_state(on_tablet):
    states = product(("in_use", "vacated", "demolished"), ("", "funded", "under_works"))
    buildings = [
        {
            "action": codes[0].action,
            "reasons": [{"code": code} for code in codes],
            "occupancy": occupancy,
            "works": works,
        }
        for occupancy, works in states
        for codes in (*combinations(Reason, 1), *combinations(Reason, 2))
    ]
    for each, words in zip(buildings, on_tablet("eachBuildingsWords", buildings), strict=True):
        codes = [reason["code"] for reason in each["reasons"]]
        assert words == [codes[leading_reason(codes)], next_step_of(Building(**each))], each
