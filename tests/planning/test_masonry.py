"""Masonry's remedies: alone, in the command, in the Retrofit tab and in plans."""

import json
import math
import random
from statistics import NormalDist

import pytest

from fragility.consequences.retrofit.costs import Item
from fragility.consequences.retrofit.masonry_schemes import masonry_schemes, strengthened
from fragility.consequences.retrofit.remedies import Remedy
from fragility.demand.spectra import IS1893
from fragility.masonry.block import Masonry, block_from
from fragility.masonry.calculation import calculate
from fragility.masonry.scope import SurveyedBlock
from fragility.scoring.layout import Layout, Structure
from fragility.structure.building import Dimensions, SurveyedBuilding
from quakescreen.cli import main
from tests.fragility.test_masonry import E2, any_answers, any_spectrum
from tests.support.data import MASONRY, api_for, put, run_jobs, sheet, signed_in

# The first worked example: 1.59 as it is, and 2.06 with a ring beam and ties.
E1 = MASONRY | {"building_id": "E1", "zone": "III", "plan_m": "12x5", "pupils": 100}
UNMEASURED = MASONRY | {"building_id": "UNMEASURED", "masonry": ""}


def schemes(block, **sizes):
    surveyed = SurveyedBlock(block, block, block.storeys)
    layout = Layout(block.storeys, None, structure=Structure.MASONRY)
    return list(masonry_schemes(SurveyedBuilding(layout, Dimensions(**sizes), masonry=surveyed)))


@pytest.mark.parametrize(
    ("measures", "scores"),
    [
        ([Remedy.RING_BEAM], (2.06, 1.18)),
        ([Remedy.LIGHT_GABLE], (1.60, 0.89)),
        ([Remedy.RING_BEAM, Remedy.LIGHT_GABLE], (2.58, 1.53)),
        ([Remedy.BUTTRESSES], (1.77, 1.00)),
        ([Remedy.MESH_JACKET], (2.47, 1.46)),
    ],
)
def test_retrofits_give_the_worked_scores(measures, scores):
    block = strengthened(block_from(**E2), *measures)
    # The worked scores are of the mechanics alone, with half of the failures taken as collapse.
    results = (calculate(block, IS1893(pga_g, "medium")) for pga_g in (0.05, 0.1))
    found = [-math.log10(each.failure_probability / 2) for each in results]
    assert found == pytest.approx(scores, abs=0.01)


def test_no_remedy_weakens_a_block_or_is_free():
    chance = random.Random(1)
    for _ in range(300):
        block, spectrum = block_from(**any_answers(chance)), any_spectrum(chance)
        for remedy in schemes(block):
            assert (
                calculate(remedy.building.masonry.typical, spectrum).margin
                >= calculate(block, spectrum).margin
            )
            assert min(amount for _, amount in remedy.quantities) > 0


def test_only_measures_that_change_something_are_offered():
    assert len(schemes(block_from(**E2))) == 15
    flat = block_from(**E2 | {"roof": "slab", "gable_height_m": 0, "panel_length_m": 3})
    assert [each.remedies for each in schemes(flat)] == [(Remedy.MESH_JACKET,)]
    assert schemes(flat._replace(masonry=Masonry.JACKETED)) == []


def test_quantities_match_a_take_off_by_hand():
    # Two rooms of 6 m by 5 m: three cross walls, and a buttress in the middle of six outer panels.
    found = schemes(block_from(**E2), plan_m=(5, 12))
    quantities = {each.remedies: dict(each.quantities) for each in found}
    assert quantities[Remedy.RING_BEAM,] == {Item.RING_BEAM: 39, Item.ROOF_TIES: 60}
    assert quantities[Remedy.LIGHT_GABLE,] == {Item.LIGHT_GABLE: 7.5}
    assert quantities[Remedy.BUTTRESSES,] == pytest.approx({Item.BUTTRESS: 6 * 1 * 3 * 0.225})
    assert quantities[Remedy.MESH_JACKET,] == pytest.approx({Item.MESH_JACKET: 2 * (88.2 + 7.5)})
    assert Item.RING_BEAM not in quantities[Remedy.RING_BEAM, Remedy.MESH_JACKET]


def test_work_settles_only_the_answers_that_it_changes():
    block = block_from(**E2 | {"wall_top": None, "openings_pct": None})
    assert strengthened(block, Remedy.RING_BEAM).assumed == ("openings_pct",)


def test_the_command_prices_the_cheapest_cure_and_replacement(capsys, tmp_path):
    (tmp_path / "blocks.csv").write_bytes(sheet(E1, UNMEASURED))
    assert main(["retrofit", str(tmp_path / "blocks.csv")]) == 0
    block, unmeasured = json.loads(capsys.readouterr().out)["buildings"]
    assert (block["advice"], block["calculation_provisional"]) == ("retrofit", True)
    cure = next(each for each in block["options"] if each["cure"])
    assert (cure["remedies"], cure["assessment"]) == (["ring_beam"], "safe")
    # The worked score of 2.06 is a margin of 4.38 by the mechanics, with their dispersion of 0.7.
    chance = NormalDist().cdf(-math.log(7 * 4.38) / 1.15)
    assert cure["collapse_probability"] == pytest.approx(chance, rel=0.02)
    assert (cure["cost"], cure["cost_illustrative"]) == (250_000 + 39 * 12_000 + 60 * 2_000, True)
    assert not any(each["cure"] for each in block["options"] if each["cost"] < cure["cost"])
    assert block["replacement"]["quantities"] == {"new_building_m2": 60}
    cleared = [each["remedies"] for each in unmeasured["options"] if each["assessment"] == "safe"]
    assert all("mesh_jacket" in each for each in cleared)  # which settles the kind of masonry
    assert "Measure its masonry" in unmeasured["notes"][0]


def test_an_edited_unit_cost_reaches_the_retrofit_tab(admin):
    api = api_for(admin)
    survey, costs = put(api, **E1), api.get("/api/v1/plans/costs/").json()
    costs["costs"]["ring_beam_m"] = 1000
    assert api.put("/api/v1/plans/costs/", costs).status_code == 200
    page = signed_in(admin).get(f"/buildings/{survey['id']}/retrofit/").text
    for words in ("The cheapest cure", "tie it to a ring beam", "409,000", "is provisional"):
        assert words in page


def test_a_plan_spends_first_on_the_masonry_that_is_not_safe(admin):
    api = api_for(admin)
    put(api, **E1)
    put(api, **E1 | {"building_id": "THIN", "zone": "I", "wall_mm": 115, "wall_height_m": 4.5})
    order = {"name": "Masonry", "budgets": [20_000_000], "approved_only": False}
    url = f"/api/v1/plans/{api.post('/api/v1/plans/', order).json()['id']}/"
    run_jobs()
    chosen = api.get(f"{url}buildings/?group=chosen").json()["results"]
    assert [each["building_id"] for each in chosen] == ["THIN", "E1"]
    assert chosen[1]["option"]["remedies"] == ["ring_beam"]
    page = signed_in(admin).get(url.removeprefix("/api/v1")).text
    assert "The masonry calculation is provisional" in page
