"""What a building takes from its type plan, and when."""

import base64
import csv
import io

import pytest

from screening.accounts.models import LogEntry
from tests.engineers.support import LAYOUT, SEEN, member, record
from tests.programme.support import approve, codes, get, now, post
from tests.support.data import (
    ROW,
    api_for,
    body,
    calculate_frames,
    person,
    picture,
    sheet,
    signed_in,
)

STRONG = {"fc_mpa": 30, "fy_mpa": 500, "column_bar_mm": 20, "link_mm": 10, "link_spacing_mm": 100}
POOR = {"fc_mpa": 7}


def test_a_change_makes_a_new_version_and_a_repeat_makes_none(team):
    image = base64.b64encode(picture(size=(1600, 1200))).decode()
    first = post(team.engineer, "type-plans/", code="cr-2", name="A", answers=LAYOUT, picture=image)
    assert (first["code"], first["version"], first["has_picture"]) == ("CR-2", 1, True)
    assert (
        post(team.engineer, "type-plans/", (200,), code="CR-2", name="A", answers=LAYOUT) == first
    )
    second = record(team.engineer, fc_mpa=25, pupils=40)
    assert (second["version"], second["has_picture"], second["left_out"]) == (2, True, ["pupils"])
    assert [each["id"] for each in get(team.screener, "type-plans/")["results"]] == [second["id"]]
    assert "fc_mpa" not in get(team.screener, f"type-plans/{first['id']}/")["answers"]
    assert LogEntry.objects.filter(action="type_plan").count() == 2


@pytest.mark.parametrize(
    ("answers", "column"),
    [({"fc_mpa": "strong"}, "fc_mpa"), ({"fc_mpz": 20}, "fc_mpz"), ({"storeys": ""}, "storeys")],
)
def test_a_plan_with_anything_unread_is_refused_by_name(team, answers, column):
    assert record(team.engineer, expect=(400,), **answers)["problems"][0]["column"] == column
    assert get(team.engineer, "type-plans/")["results"] == []


def test_only_an_engineer_who_covers_all_its_buildings_changes_a_plan(team):
    record(team.reviewer, expect=(403,))
    local = api_for(person("engineer", "local", districts=["Galle"]))
    record(local)
    member(team.screener, "A")
    assert "outside your area" in record(local, expect=(403,), fc_mpa=40)["detail"]


def test_what_is_inherited_is_marked_and_its_own_answers_come_first(team):
    record(team.engineer, **STRONG)
    building = now(team.screener, member(team.screener, "A", code="cr-2", fy_mpa=250))
    assert (building["type_plan"], building["matches_plan"]) == ("CR-2", True)
    assert building["inherited"] == {name: STRONG[name] for name in STRONG if name != "fy_mpa"}
    assert "fc_mpa" not in building["row"]
    page = signed_in(team.people["reviewer"]).get(f"/buildings/{building['id']}/")
    assert "30 (from its type plan)" in page.text


@pytest.mark.parametrize(
    "unlike",
    [
        {"storeys": 3},
        {"front_walls": "HO"},
        {"wall_mm": 225},
        {"bay_m": 3.4},
        {"bay_m": "long"},
        {"roof": "slab"},
    ],
)
def test_a_building_that_differs_inherits_nothing(team, unlike):
    record(team.engineer, bay_m=3, roof="tiles", **STRONG)
    assert now(team.screener, member(team.screener, "LIKE", bay_m=3.2, roof="Tiled"))[
        "matches_plan"
    ]
    building = now(team.screener, member(team.screener, "A", **unlike))
    assert (building["matches_plan"], building["inherited"]) == (False, {})
    assert any("differs from its type plan" in each for each in building["warnings"])


def test_inherited_values_make_it_worse_at_once_even_where_the_plan_comes_later(team):
    earlier = member(team.screener, "A")
    approve(team.reviewer, earlier)
    assert "No type plan has the code" in now(team.screener, earlier)["warnings"][0]
    record(team.engineer, **POOR)
    for survey in (earlier, member(team.screener, "B")):
        assert "poor_materials" in codes(now(team.screener, survey))
    scored = post(team.screener, "score/", **ROW, **SEEN, type_plan="cr-2")
    assert (scored["type_plan"], "poor_materials" in codes(scored)) == ("CR-2", True)


def test_inherited_values_make_it_better_only_once_approved(team):
    record(team.engineer, **STRONG)
    alone, planned = member(team.screener, "ALONE", code=""), member(team.screener, "A")
    calculate_frames()
    chance = now(team.screener, alone)["collapse_probability"]
    assert now(team.screener, planned)["collapse_probability"] == chance
    approve(team.reviewer, planned)
    assert now(team.screener, planned)["collapse_probability"] < chance


def test_a_better_version_of_the_plan_awaits_approval_too(team):
    record(team.engineer, **POOR)
    survey = member(team.screener, "A")
    approve(team.reviewer, survey)
    record(team.engineer, **STRONG)
    calculate_frames()
    assert "poor_materials" in codes(now(team.screener, survey))
    approve(team.reviewer, get(team.screener, f"surveys/{survey['id']}/"))
    assert "poor_materials" not in codes(now(team.screener, survey))


def test_an_edit_made_offline_does_not_compete_with_a_new_version_of_the_plan(team):
    record(team.engineer, fc_mpa=20)
    survey = member(team.screener, "A")
    record(team.engineer, fc_mpa=21)
    record(team.engineer, fc_mpa=22)
    edited = member(team.screener, "A", survey["id"], pupils=7, based_on=[survey["revision_id"]])
    assert (edited["outcome"], edited["inherited"]) == ("revised", {"fc_mpa": 22})


def test_a_sheet_names_a_plan_by_its_code_and_its_export_imports_unchanged(team):
    record(team.engineer, **STRONG)

    def imported(content):
        file = io.BytesIO(content)
        file.name = "surveys.csv"
        return post(team.reviewer, "imports/surveys/", kind="multipart", sheet=file)

    imported(sheet({"building_id": "A", "type_plan": "cr-2"}, {"building_id": "B"}))
    [found] = get(team.screener, "buildings/?type_plan=Cr-2")["results"]
    export = body(team.screener.get("/api/v1/buildings/export/?type=csv&type_plan=CR-2"))
    [row] = csv.DictReader(io.StringIO(export.decode("utf-8-sig")))
    assert (found["building_id"], row["type_plan"].upper(), row["fc_mpa"]) == ("A", "CR-2", "")
    revision = now(team.screener, found)["revision_id"]
    imported(export)
    assert now(team.screener, found)["revision_id"] == revision
