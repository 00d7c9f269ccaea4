"""Which schools can open. Doubt never reads as usable."""

import csv
import io

import pytest

from screening.register.models import Building, School
from screening.surveys.merge import merge_school
from tests.earthquakes.support import (
    RESTRICTED,
    STRONG_IN_THE_WEST,
    UNSAFE,
    board,
    declare,
    grid,
    inspect,
    lift,
    openings,
    placards,
    review,
    upload,
    uses,
)
from tests.programme.support import get, post, set_state, sign
from tests.support.data import HOSTILE, NOT_SAFE, person, put, signed_in
from tests.support.jargon import jargon_in
from tests.support.pdf import misprinted, page_texts


def screen(api, school, east, code="A", **changes):
    place = {"latitude": 7.3, "longitude": east} if east else {}
    given = {"pupils": 100, "school_buildings": 1, **place, **changes}
    return put(api, school=school, building_id=f"{school[0]}{code}", **given)


@pytest.fixture
def three(api):
    """At 0.4 g, 0.2 g and 0.01 g."""
    return [screen(api, *each) for each in (("West", 80.5), ("Middle", 80.65), ("East", 80.8))]


def test_with_no_shakemap_every_building_must_be_inspected(api, office, three):
    earthquake = declare(office)
    assert set(openings(api, earthquake).values()) == {"to_inspect"}
    assert board(api, earthquake)["totals"]["pupils_without_classroom"] == 300
    post(
        office,
        f"earthquakes/{earthquake}/shakemap/",
        kind="multipart",
        file=upload(STRONG_IN_THE_WEST),
    )
    assert list(openings(api, earthquake).items()) == [
        ("West", "to_inspect"),
        ("Middle", "to_inspect"),
        ("East", "not_shaken"),
    ]
    assert [each["pga_g"] for each in board(api, earthquake)["schools"]] == [0.4, 0.2, 0.01]


def test_a_school_of_unknown_place_or_beyond_a_shaking_edge_counts_as_shaken(api, office, three):
    screen(api, "Lost", None)
    screen(api, "Beyond", 79.9, district="Colombo")
    found = openings(api, declare(office, STRONG_IN_THE_WEST))
    assert found["Lost"] == found["Beyond"] == "to_inspect"


@pytest.mark.parametrize("content", [b"<a/>", grid(lambda east: 30).replace(b"\n8", b"\n2")])
def test_a_wrong_shakemap_declares_nothing(office, three, content):
    given = {"name": "Shock", "occurred_on": "2026-03-24", "shakemap": upload(content)}
    assert "ShakeMap" in str(post(office, "earthquakes/", (400,), "multipart", **given))
    assert get(office, "earthquakes/")["results"] == []


def test_the_board_follows_the_inspections(api, office, engineer):
    first, second, third = (
        screen(api, "West", 80.5, code, pupils=pupils, school_buildings=3)
        for code, pupils in zip("ABC", (10, 200, 3000), strict=True)
    )
    earthquake = declare(office, STRONG_IN_THE_WEST)

    def stands():
        [school] = board(api, earthquake)["schools"]
        counts = school["counts"]
        return school["opening"], counts["to_inspect"], counts["pupils_without_classroom"]

    assert stands() == ("to_inspect", 3, 3210)
    unsafe = inspect(api, earthquake, first, **UNSAFE)
    restricted = inspect(api, earthquake, second, **RESTRICTED)
    assert stands() == ("to_inspect", 1, 3210)
    inspect(api, earthquake, third)
    assert stands() == ("partly_open", 0, 210)
    lift(engineer, unsafe)
    lift(engineer, restricted)
    assert stands() == ("open", 0, 0)
    for each in (first, second, third):
        inspect(api, earthquake, each, damage_grade=4)
    assert stands() == ("closed", 0, 3210)


def test_a_school_cannot_open_until_all_its_buildings_are_counted_and_seen(api, earthquake):
    survey = screen(api, "West", 80.5, school_buildings="")
    inspect(api, earthquake, survey)
    assert openings(api, earthquake) == {"West": "to_inspect"}
    inspect(api, earthquake, survey, school_buildings=2)
    assert board(api, earthquake)["totals"]["to_inspect"] == 1
    inspect(api, earthquake, "Annex", school="West", pupils=40)
    assert openings(api, earthquake) == {"West": "open"}


def test_an_aftershock_asks_again_and_a_mild_one_excuses_nothing(api, office, three):
    west, middle, _ = three
    main = declare(office, STRONG_IN_THE_WEST)
    inspect(api, main, west)
    mild = declare(office, grid(lambda east: 1), occurred_on="2026-03-25")
    assert openings(api, mild) == {"West": "open", "Middle": "to_inspect", "East": "not_shaken"}
    strong = declare(office, STRONG_IN_THE_WEST, occurred_on="2026-03-25")
    inspect(api, main, middle)  # made before the aftershock, and sent late
    for each in (main, strong):
        assert openings(api, each)["West"] == openings(api, each)["Middle"] == "to_inspect"
    inspect(api, strong, west)
    assert openings(api, main)["West"] == "open"


def test_damage_shows_that_a_school_was_shaken_whatever_the_map_says(api, office, three):
    other = screen(api, "East", 80.8, "B", school_buildings=2)
    earthquake = declare(office, STRONG_IN_THE_WEST)
    inspect(api, earthquake, other, **RESTRICTED)
    assert uses(api, earthquake, other) == {"EA": "to_inspect", "EB": "restricted"}


def test_new_damage_in_a_mild_aftershock_asks_again_of_the_neighbours(api, office):
    damaged, sound = (screen(api, "West", 80.5, code) for code in "AB")
    main = declare(office, STRONG_IN_THE_WEST)
    inspect(api, main, damaged, **RESTRICTED)
    inspect(api, main, sound)
    mild = declare(office, grid(lambda east: 1), occurred_on="2026-03-28")
    for seen, use in ((RESTRICTED, "usable"), (UNSAFE, "to_inspect")):
        inspect(api, mild, damaged, **seen)
        assert uses(api, mild, sound)["WB"] == use


def test_a_shock_still_counts_once_its_inspections_have_ended(api, office, three):
    before = declare(office, STRONG_IN_THE_WEST, occurred_on="2024-03-23")
    inspect(api, before, three[0])
    ended = declare(office, STRONG_IN_THE_WEST, occurred_on="2024-03-24")
    for each in (before, ended):
        assert office.patch(f"/api/v1/earthquakes/{each}/", {"closed": True}).json()["closed"]
    soon, years_on = (
        declare(office, grid(lambda east: 1), occurred_on=day)
        for day in ("2024-03-25", "2026-03-25")
    )
    assert openings(api, before)["West"] == openings(api, soon)["West"] == "to_inspect"
    assert openings(api, years_on)["Middle"] == "not_shaken"


def test_shaking_follows_a_merge_of_schools_and_a_corrected_position(api, admin, office, three):
    west, _, east = three
    misplaced = screen(api, "Hill", 80.9)
    earthquake = declare(office, STRONG_IN_THE_WEST)
    screen(api, "Hill", 80.9001, "B")
    assert openings(api, earthquake)["Hill"] == "not_shaken"
    screen(api, "Hill", 80.4, survey_id=misplaced["id"])
    merge_school(*(School.objects.get(pk=each["school_id"]) for each in (west, east)), by=admin)
    found = {
        each["school"]: (each["opening"], each["pga_g"])
        for each in board(api, earthquake)["schools"]
    }
    assert (found["East"], found["Hill"]) == (("to_inspect", 0.4), ("to_inspect", None))


def test_withdrawing_a_survey_opens_no_school(api, office, engineer, earthquake):
    condemned = screen(api, "West", 80.5)
    sign(engineer, condemned, "not_safe")
    real, double = (screen(api, "East", 80.8, code, school_buildings=2) for code in "AB")
    for each in (condemned, real, double):
        inspect(api, earthquake, each)
    for each in (condemned, double):
        review(office, each, "withdrawn")
    assert openings(api, earthquake) == {"West": "to_inspect", "East": "to_inspect"}
    assert uses(api, earthquake, condemned) == {"WA": "out_of_use"}


@pytest.mark.parametrize("danger_now", ["no", "yes"])
def test_a_restricted_placard_is_never_milder_than_what_is_known(api, earthquake, danger_now):
    survey, is_dangerous = screen(api, "West", 80.5, danger_now=danger_now), danger_now == "yes"
    inspect(api, earthquake, survey, keep_clear=["stairs"], **RESTRICTED)
    text = placards(api, earthquake, survey)
    assert ("whole building" in text, "Enter only if" not in text) == (is_dangerous,) * 2
    inspect(api, earthquake, survey, **RESTRICTED)
    inspect(api, earthquake, survey, keep_clear=["stairs"], **RESTRICTED)
    assert "whole building" in placards(api, earthquake, survey)


def test_a_frame_that_cannot_stand_cannot_be_used(api, earthquake):
    survey = screen(api, "West", 80.5, **NOT_SAFE)
    inspect(api, earthquake, survey)
    assert uses(api, earthquake, survey) == {"WA": "usable"}
    Building.objects.update(reasons=[{"code": "cannot_stand", "text": "It cannot stand."}])
    assert uses(api, earthquake, survey) == {"WA": "out_of_use"}


def test_a_green_tag_reopens_no_building_that_was_shut_for_another_reason(api, office):
    vacated, dangerous = screen(api, "West", 80.5), screen(api, "West", 80.5, "B", danger_now="yes")
    screen(api, "East", 80.8, danger_now="yes")
    earthquake = declare(office, STRONG_IN_THE_WEST)
    set_state(office, vacated, "vacated")
    for each in (vacated, dangerous):
        inspect(api, earthquake, each)
    assert set(uses(api, earthquake, vacated).values()) == {"out_of_use"}
    assert board(api, earthquake)["totals"]["pupils_without_classroom"] == 200
    reply = api.get(f"/api/v1/earthquakes/{earthquake}/schools/{vacated['school_id']}/placards/")
    assert reply.status_code == 400


def test_schools_are_dealt_out_in_order_of_likely_damage(api, office, three):
    weak = screen(api, "Open-fronted", 80.5, **NOT_SAFE)
    west, middle, _ = (each["school_id"] for each in three)
    earthquake = declare(office, STRONG_IN_THE_WEST)
    for name in ("a", "b"):
        person("screener", name, ["Galle"])
    path = f"earthquakes/{earthquake}/assign/"
    first = post(office, path, inspectors=["a", "b"], each=1)["assigned"]
    assert first == {"a": [weak["school_id"]], "b": [west]}
    inspect(api, earthquake, three[0])
    assert post(office, path, inspectors=["a", "b"], each=1)["assigned"] == {"a": [], "b": [middle]}
    post(office, path, (400,), inspectors=["nobody"])


def test_the_export_and_the_pages_agree_with_the_api(api, admin, office, three):
    earthquake = declare(office, STRONG_IN_THE_WEST, name="=1+1")
    inspect(
        api,
        earthquake,
        "=2+2",
        school="West",
        comments=HOSTILE,
        building_name="<b>",
        pupils=7,
        **UNSAFE,
    )
    export = api.get(f"/api/v1/earthquakes/{earthquake}/board/export/").content.decode("utf-8-sig")
    rows = [
        (row["school"], row["opening"], row["pupils_without_classroom"])
        for row in csv.DictReader(io.StringIO(export))
    ]
    assert rows == [
        ("West", "to_inspect", "107"),
        ("Middle", "to_inspect", "100"),
        ("East", "not_shaken", "0"),
    ]
    assert [each["school"] for each in board(api, earthquake, "use=unsafe")["schools"]] == ["West"]
    assert api.get(f"/api/v1/earthquakes/{earthquake}/board/?use=red").status_code == 400
    pages = signed_in(admin)
    page = pages.get(f"/earthquakes/{earthquake}/")
    assert page.context["totals"] == board(api, earthquake)["totals"]
    school = pages.get(f"/earthquakes/{earthquake}/schools/{three[0]['school_id']}/")
    assert b"&lt;script&gt;alert" in school.content
    assert b"<script>alert" not in school.content
    assert pages.get(f"/earthquakes/{earthquake}/?type=xlsx").content.startswith(b"PK")


@pytest.mark.parametrize("language", ["en", "si", "ta"])
def test_each_tag_prints_on_one_page_in_the_schools_language(api, earthquake, language):
    parts = ["entrances", "corridors", "stairs", "upper_floors", "damaged_rooms", "beside_walls"]
    everything = dict.fromkeys(
        ("leaning", "structural_damage", "falling_hazards", "ground_movement"), "moderate"
    )
    for code, seen in zip("ABC", (UNSAFE, everything | {"keep_clear": parts}, {}), strict=True):
        survey = screen(api, "West", 80.5, code, building_name="#panic() " * 12)
        inspect(api, earthquake, survey, **seen)
    screen(api, "West", 80.5, "D")
    School.objects.update(language=language)
    pdf = api.get(
        f"/api/v1/earthquakes/{earthquake}/schools/{survey['school_id']}/placards/"
    ).content
    pages = page_texts(pdf)
    assert [code for page in pages for code in ("WA", "WB", "WC", "WD") if code in page] == [
        "WA",
        "WB",
        "WC",
    ]
    assert len(pages) == 3
    assert not misprinted(pdf)
    assert not jargon_in(" ".join(pages))
    assert [
        word in page
        for word, page in zip(("UNSAFE", "RESTRICTED", "INSPECTED"), pages, strict=True)
    ] == [language == "en"] * 3
    assert ("Stairs" in pages[1]) == (language == "en")
