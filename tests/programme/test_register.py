"""The register stays true: schools, their rosters, and buildings recorded twice."""

import csv

from screening.imports.schools import import_schools
from screening.imports.surveys import import_surveys
from screening.register.models import Building, School
from screening.register.near_names import NearNames
from tests.programme.support import SCHOOLS, approve, codes, get, now, post, set_state, sign
from tests.support.data import (
    NOT_SAFE,
    api_for,
    as_csv,
    body,
    listed,
    outside,
    person,
    picture,
    put,
    put_calculated,
    put_photo,
    sheet,
    signed_in,
)

NALANDA = {"school": "Nalanda College", "district": "Colombo"}


def school_of(api, survey):
    return get(api, f"schools/{survey['school_id']}/")


def test_an_unmatched_school_is_provisional_until_it_is_linked(schools, api, office, admin):
    [row] = import_surveys(sheet(NALANDA), name="x", by=None, dry_run=True).rows
    assert "Is it COLOMBO NALANDA COLLEGE 00047?" in row.warnings[0].message
    survey, real = put(api, **NALANDA), str(schools["00047"].pk)
    assert [each["name"] for each in get(api, "schools/?provisional=true")["results"]] == [
        "Nalanda College"
    ]
    assert [each["id"] for each in get(api, f"schools/{survey['school_id']}/matches/")] == [real]
    site, screen = signed_in(admin), f"/review/{survey['id']}/"
    assert "It is COLOMBO NALANDA COLLEGE" in site.get(screen).text
    site.post(f"/schools/{survey['school_id']}/", {"into": real, "confirmed": "yes"})
    linked = now(api, survey)
    assert (linked["census_no"], linked["warnings"], school_of(api, linked)["screened"]) == (
        "00047",
        [],
        True,
    )
    assert get(api, "schools/?provisional=true")["results"] == []
    assert put(api, building_id="second", **NALANDA)["school_id"] == real


def test_a_provisional_school_is_confirmed_by_a_person_or_by_the_list(api, office):
    hill, other = put(api), put(api, building_id="B", school="New School")
    assert school_of(api, hill)["provisional"]
    import_schools(as_csv(SCHOOLS).encode(), name="schools", by=None)
    assert not school_of(api, hill)["provisional"]
    post(api, f"schools/{other['school_id']}/matches/", (403,), same_as=None)
    assert not post(office, f"schools/{other['school_id']}/matches/", same_as=None)["provisional"]


def test_everyday_names_find_their_schools_in_the_ministrys_list(db):
    path = outside("all_government_schools.csv")
    header, *rows = csv.reader(path.read_text(encoding="utf-8-sig").splitlines())
    import_schools(
        as_csv([header, *(row for row in rows if "Colombo" in row[4])]).encode(), name="x", by=None
    )
    colombo, near = School.objects.first().district, NearNames()
    meant = {
        "Nalanda College": "00047",
        "Nalandha Vidyalaya": "00047",
        "Royal College, Colombo 7": "00045",
        "Ananda College": "00046",
        "Kotahena Madhya Maha Vidyalaya": "00023",
    }
    for name, census_no in meant.items():
        assert census_no in [
            each.census_no for each in near.of(School(district=colombo, name=name))
        ], name
    for name in ("Zyxwv Academy", "Zyxwv College", "School AM01"):
        assert near.of(School(district=colombo, name=name)) == []


def test_a_school_is_never_safe_while_a_building_may_be_missing(api, office):
    def standing(survey):
        school = school_of(api, survey)
        return school["roster"], school["screened"], school["assessment"]

    first = put_calculated(api)
    assert standing(first) == ("uncounted", True, None)
    second = put_calculated(api, building_id="B", school_buildings=3)
    assert standing(first) == ("incomplete", False, None)
    put(api, second["id"], building_id="B", school_buildings=2)
    assert standing(first) == ("incomplete", False, None)
    assert get(api, "districts/")["totals"]["screened_schools"] == 0
    office.patch(f"/api/v1/schools/{first['school_id']}/", {"buildings_expected": 2})
    assert standing(first) == ("complete", True, "safe")
    post(
        office,
        f"surveys/{first['id']}/review/",
        revision_id=first["revision_id"],
        decision="returned",
        comment="Again",
    )
    assert standing(first) == ("incomplete", False, None)


def test_schools_rank_by_their_worst_building_and_then_by_pupils(api, office, admin):
    put(api, school="Sound", pupils=900)
    put(api, building_id="A", school="Small", pupils=40, **NOT_SAFE)
    large = [put(api, building_id=name, school="Large", pupils=30, **NOT_SAFE) for name in "BC"]

    def ranked():
        return [
            (each["name"], each["pupils_at_risk"])
            for each in get(api, "schools/?sort=urgency")["results"]
        ]

    assert ranked() == [("Large", 60), ("Small", 40), ("Sound", 0)]
    home = signed_in(admin).get("/").text
    assert home.index("Large") < home.index("Small") < home.index("Sound")
    set_state(office, large[0], "vacated")
    assert ranked()[:2] == [("Small", 40), ("Large", 30)]


def test_a_renamed_school_is_still_found_by_its_old_name(schools, api, office):
    survey = put(api)
    approve(office, survey)
    path = f"/api/v1/schools/{survey['school_id']}/"
    assert api_for(person("reviewer")).patch(path, {"name": "Peak School"}).status_code == 403
    assert office.patch(path, {"census_no": "302"}).status_code == 409
    assert office.patch(path, {"name": "Peak School"}).status_code == 200
    assert get(api, "buildings/?official=true")["results"][0]["school"] == "Peak School"
    assert put(api, building_id="B")["school_id"] == survey["school_id"]
    assert get(api, "districts/")["totals"]["schools"] == 5
    assert (
        "Hill School to Peak School"
        in get(office, "log/?q=peak&actor=admin&action=school_changed")["results"][0]["message"]
    )


def test_closing_a_school_never_hides_pupils(schools, api, office):
    survey = put(api, **NOT_SAFE)
    path = f"/api/v1/schools/{survey['school_id']}/"
    assert office.patch(path, {"closed": True}).status_code == 409
    set_state(office, survey, "vacated")
    assert office.patch(path, {"closed": True}).json()["roster"] == "closed"
    assert (len(get(api, "schools/")["results"]), get(api, "districts/")["totals"]["schools"]) == (
        4,
        4,
    )
    put(api, building_id="still used")
    assert not school_of(api, survey)["closed"]


def test_two_schools_of_the_register_merge_and_stay_merged(schools, api, office):
    survey, lake = put(api, **NOT_SAFE), str(schools["00302"].pk)
    path = f"schools/{survey['school_id']}/matches/"
    post(api_for(person("reviewer")), path, (403,), same_as=lake)
    post(office, path, (409,), same_as=str(schools["00047"].pk))
    assert post(office, path, same_as=lake)["not_safe_count"] == 1
    report = import_schools(as_csv(SCHOOLS).encode(), name="again", by=None)
    assert (report.counts["unchanged"], School.objects.filter(merged_into=None).count()) == (5, 4)
    assert put(api, building_id="B", school="", census_no="301")["school_id"] == lake


def test_the_list_of_schools_exports_and_imports_unchanged(schools, api):
    put(api, school_buildings=4, **NOT_SAFE)
    report = import_schools(body(api.get("/api/v1/schools/export/")), name="x", by=None)
    assert (report.counts["unchanged"], list(report.header.notices)) == (5, [])


def test_likely_doubles_are_flagged_until_told_apart(api, office):
    at = {"latitude": 7.3, "longitude": 80.6}
    hall = put(api, building_id="A", building_name="Main hall", **at)
    put(api, building_id="the school's position", **at)
    put(api, building_id="far", building_name="Main Hall", latitude=7.301, longitude=80.6)
    put(api, building_id="taller", building_name="Main Hall", storeys=3)
    assert not [each for each in Building.objects.all() if "duplicate_building" in each.doubts]
    double = put(api, building_id="B", building_name="MAIN HALL", latitude=7.3001, longitude=80.6)
    assert all("duplicate_building" in now(api, each)["doubts"] for each in (hall, double))
    assert [each["id"] for each in get(api, f"buildings/{hall['id']}/duplicates/")] == [
        double["id"]
    ]
    post(office, f"buildings/{hall['id']}/duplicates/", other=double["id"], same=False)
    assert (
        "duplicate_building"
        not in put(api, hall["id"], building_id="A", building_name="Main hall", pupils=9, **at)[
            "doubts"
        ]
    )


def test_merged_doubles_keep_both_histories_and_the_graver_record(api, office, engineer, admin):
    photo = picture()
    mild = put(api, building_id="A", building_name="Hall", photos=[listed(photo)])
    put_photo(api, mild["id"], photo)
    grave = put(api, building_id="B", building_name="Hall", wall_mm=225)
    approve(office, mild)
    sign(engineer, grave, "not_safe")
    kept = post(office, f"buildings/{mild['id']}/duplicates/", other=grave["id"], same=True)
    assert (kept["id"], kept["assessment"], kept["doubts"][0]) == (
        grave["id"],
        "not_safe",
        "conflict",
    )
    assert [each["id"] for each in get(api, "buildings/")["results"]] == [grave["id"]]
    assert (
        body(api.get(f"/api/v1/surveys/{grave['id']}/photos/{listed(photo)['sha256']}/")) == photo
    )
    assert (
        f"/buildings/{mild['id']}/history/"
        in signed_in(admin).get(f"/buildings/{grave['id']}/history/").text
    )
    versions = [each["id"] for each in get(api, f"surveys/{grave['id']}/revisions/")["results"]]
    milder = next(each for each in versions if each != grave["revision_id"])
    post(office, f"surveys/{grave['id']}/choice/", revision_id=milder, among=versions)
    assert codes(now(api, grave)) == ["engineer_not_safe", "awaiting_calculation"]
