"""Who is drawn, and who gets them."""

import uuid
from collections import Counter

from screening.imports.surveys import import_surveys
from screening.quality.drawing import drawn_among
from screening.quality.models import Assignment
from screening.register.models import School
from tests.programme.support import get, post
from tests.quality.support import screen_again
from tests.support.data import api_for, person, put, sheet, signed_in


def open_ones():
    return dict(
        Assignment.objects.filter(stage="open").values_list("building__code", "screener__username")
    )


def set_share(api, percent):
    return api.put("/api/v1/second-screenings/share/", {"percent": percent}).status_code


def test_the_draw_takes_its_share_and_turns_on_the_secret_key(settings):
    ids = [uuid.UUID(int=each) for each in range(20_000)]
    settings.SECRET_KEY = "one"
    drawn = set(drawn_among(ids, 5))
    # A binomial count has a deviation of 31 here, and of 7 for two draws that are independent.
    assert 900 < len(drawn) < 1100
    assert drawn < set(drawn_among(ids, 10))
    assert (drawn_among(ids, 0), drawn_among(ids, 100)) == ([], ids)
    settings.SECRET_KEY = "another"
    assert 25 < len(drawn.intersection(drawn_among(ids, 5))) < 75


def test_each_goes_to_the_least_busy_screener_who_covers_it_and_did_not_make_it(
    settings, screener, office
):
    settings.SECOND_SCREENING_PERCENT = 100
    one, other = (person("screener", name, districts=["Kandy"]) for name in ("one", "other"))
    person("reviewer"), person("screener", "far", districts=["Jaffna"])
    rows = [{"building_id": f"K{each}"} for each in range(4)]
    galle = {"building_id": "G", "district": "Galle", "school": "Fort School"}
    import_surveys(sheet(*rows, galle), name="sheet", by=screener)
    assert Counter(open_ones().values()) == {"one": 2, "other": 2, None: 1}

    # Someone who is sent to the school anyway is chosen last, however idle.
    School.objects.get(name="Hill School").screeners.add(screener)
    edited = put(api_for(one), building_id="K9")
    put(api_for(one), edited["id"], building_id="K9", pupils=3)
    assert open_ones()["K9"] == "other"
    assert Assignment.objects.count() == 6

    other.is_active = False
    other.save()
    untaken = get(office, "second-screenings/?stage=untaken")["results"]
    assert Counter(each["screener"] for each in untaken) == {"other": 3, None: 1}
    assert {each["code"]: each["count"] for each in get(office, "awaiting/")["tasks"]}[
        "untaken"
    ] == 4
    person("screener", "south", districts=["Galle"])
    assert post(office, "second-screenings/share-out/") == {"assigned": 4}
    assert open_ones() == {"G": "south", "K9": "screener"} | {
        each["building_id"]: "one" for each in rows
    }
    one.districts.clear()
    assert len(get(office, "second-screenings/?stage=untaken")["results"]) == 4


def test_an_administrator_changes_the_share_and_reassigns(api, second, admin, office):
    done, waiting = put(api, building_id="A"), put(api, building_id="B")
    assert set_share(api_for(person("admin", "local", districts=["Kandy"])), 100) == 403
    assert [set_share(office, each) for each in (101, -1, "nan", "x", 100)] == [400] * 4 + [200]
    assert open_ones() == {"A": "second", "B": "second"}
    screen_again(api_for(second), Assignment.objects.get(building=done["id"]).pk)

    earlier = Assignment.objects.get(building=waiting["id"]).pk
    person("screener", "third"), person("screener", "far", districts=["Galle"])
    for unable in ("screener", "far", "admin", "nobody"):
        post(office, f"second-screenings/{earlier}/screener/", (400,), screener=unable)
    post(office, f"second-screenings/{earlier}/screener/", screener="third")
    assert open_ones() == {"B": "third"}
    # It was made offline before the reassignment, and is not lost.
    screen_again(api_for(second), earlier, danger_now="yes")
    assert get(office, f"buildings/{waiting['id']}/")["assessment"] == "not_safe"
    assert get(office, "agreement/")["compared"] == 1

    assert (
        signed_in(admin)
        .post("/second-screenings/", {"action": "share", "percent": "0"})
        .status_code
        == 302
    )
    assert open_ones() == {}
    assert get(office, "second-screenings/share/") == {"percent": 0}
    logged = {each["action"] for each in get(office, "log/")["results"]}
    assert logged >= {"second_share", "second_assigned", "second_screened"}
