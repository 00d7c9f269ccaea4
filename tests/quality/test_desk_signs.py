"""Surveys that look made at a desk are flagged, and honest ones are not."""

from screening.imports.surveys import import_surveys
from screening.quality.desk_signs import DESK_SIGNS
from screening.register.models import Building
from screening.register.standing import DOUBT_OUTWEIGHS_PRIORITY
from tests.programme.support import get, post
from tests.support.data import listed, picture, put, put_photo, sheet, signed_in

POINT = {"latitude": 7.2901, "longitude": 80.6301}


def flagged():
    found = {}
    for building in Building.objects.all():
        assert (
            building.review_rank
            == building.priority - building.doubt_bits * DOUBT_OUTWEIGHS_PRIORITY
        )
        for sign in set(building.doubts).intersection(DESK_SIGNS):
            found.setdefault(sign, set()).add(building.code)
    return found


def test_one_photo_for_several_buildings(api, admin, office):
    def with_photo(code, photo, survey_id=None, **more):
        survey = put(api, survey_id, building_id=code, photos=[listed(photo)], **more)
        put_photo(api, survey["id"], photo)
        return survey

    first, _ = with_photo("A", picture()), with_photo("B", picture())
    assert flagged() == {}  # two neighbours can stand in one picture
    third = with_photo("C", picture())
    assert flagged() == {"shared_photo": {"A", "B", "C"}}
    page = signed_in(admin).get(f"/review/{first['id']}/").content.decode()
    assert "one of its photos: 2." in page
    assert third["id"] in page
    assert "Same photo as other buildings: 3" in signed_in(admin).get("/agreement/").text
    assert get(office, "agreement/")["screeners"][0]["flags"] == {
        "shared_photo": 3,
        "shared_position": 0,
        "too_quick": 0,
    }
    with_photo("C", picture("blue"), third["id"])
    assert flagged() == {}
    elsewhere = with_photo("D", picture("blue"), school="Lake School")
    assert flagged() == {"shared_photo": {"C", "D"}}
    post(
        office,
        f"surveys/{elsewhere['id']}/review/",
        revision_id=elsewhere["revision_id"],
        decision="withdrawn",
        comment="Made up",
    )
    assert flagged() == {}


def test_one_position_for_many_buildings(api, screener):
    def rows(prefix, count, **place):
        return [{"building_id": f"{prefix}{each}", **place} for each in range(count)]

    def codes(prefix, count):
        return {f"{prefix}{each}" for each in range(count)}

    honest = rows("S", 15, school="Sheet School", latitude=7.31, longitude=80.61)
    import_surveys(sheet(*honest), name="sheet", by=screener)
    for each in range(6):  # neighbours, 3 m apart
        put(
            api,
            building_id=f"N{each}",
            school="Near School",
            latitude=7.30001 + each * 0.00003,
            longitude=80.62,
        )
    surveys = [put(api, **row) for row in rows("T", 4, **POINT)]
    assert flagged() == {}
    put(api, building_id="T4", **POINT)
    assert flagged() == {"shared_position": codes("T", 5)}
    put(api, surveys[0]["id"], building_id="T0", latitude=7.28, longitude=80.63)
    assert flagged() == {}

    wandering = [
        {
            "building_id": f"W{each}",
            "school": name,
            "latitude": 7.25005 + each * 0.00004,
            "longitude": 80.6001,
        }
        for each, name in enumerate(("Lake School", "River College", "Temple Vidyalaya"))
    ]
    import_surveys(sheet(*wandering[:2]), name="two schools on one site", by=screener)
    assert flagged() == {}
    import_surveys(sheet(*wandering, honest[0] | {"building_id": "S15"}), name="more", by=screener)
    assert flagged() == {"shared_position": codes("W", 3) | codes("S", 16)}


def test_impossibly_quick(api, screener):
    quick = put(api, building_id="Quick", seconds_taken=59)
    slow = put(api, building_id="Slow", seconds_taken=60)
    untimed = put(api, building_id="Untimed")
    put(api, building_id="Locked", seconds_taken=20, inside_seen="no", not_entered="locked")
    put(api, expect=(400,), seconds_taken=-1)
    for survey in (slow, untimed):
        put(api, survey["id"], building_id=survey["building_id"], pupils=9, seconds_taken=5)
    put(api, quick["id"], building_id="Quick", pupils=9)
    assert flagged() == {"too_quick": {"Quick"}}
    put(api, quick["id"], building_id="Quick", pupils=10, seconds_taken=600)
    assert flagged() == {}

    start = "2026-03-25T10:15:00.120+05:30"
    ends = {
        "Rushed": "2026-03-25T04:45:40.000Z",
        "Careful": "2026-03-25T10:40:00.000+05:30",
        "Clock reset": "2026-03-25T09:00:00.000+05:30",
        "No zone": "2026-03-25T10:15:10",
        "No time": "2026-03-25",
        "Blank": "",
    }
    export = [
        {"building_id": code, "meta-instanceID": f"uuid:{code}", "Start": start, "end": end}
        for code, end in ends.items()
    ]
    assert import_surveys(sheet(*export), name="export", by=screener).counts["new"] == 6
    assert flagged() == {"too_quick": {"Rushed"}}
