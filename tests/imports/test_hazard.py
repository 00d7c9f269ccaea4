"""Hazard maps. The grids here rise evenly, so the value at any site can be worked by hand."""

import json
from itertools import product

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.core.management import call_command

from screening.imports.schools import import_schools
from screening.imports.surveys import import_surveys
from screening.register.models import Building
from screening.sheets.engineering.hazard_maps import read_hazard_map
from screening.sheets.engineering.hazard_meaning import HazardOptions
from screening.sheets.table import SheetOptions
from screening.surveys.models import Move, StoredHazardMap
from screening.values.errors import Explained
from tests.support.data import (
    HOSTILE,
    MASONRY,
    ROW,
    as_csv,
    outside,
    put,
    put_calculated,
    sheet,
    signed_in,
)

KANDY = {"latitude": 7.3, "longitude": 80.6}
LOPSIDED = {"rear_walls": "FW"}  # 1.8 in Zone I, and 2.0 in II


def grid(scale=1, titles=("lon", "lat", "pga"), **options):
    """0.03 g at 80 E, and 0.02 g more for each degree: 0.042 g at KANDY."""
    nodes = product((80, 80.5, 81), (7, 7.5, 8))
    rows = [[east, north, round(scale * (0.03 + 0.02 * (east - 80)), 6)] for east, north in nodes]
    return as_csv([*[titles] * bool(titles), *rows], **options).encode()


AFTER_A_SIGMA = grid(titles=()).replace(b",0.", b",0.5,0.")


def zones(*boxes):
    def feature(zone, west, east):
        ring = [[west, 7], [east, 7], [east, 8], [west, 8], [west, 7]]
        geometry = {"type": "Polygon", "coordinates": [ring]}
        return {"type": "Feature", "properties": {"name": "A", "ZONE": zone}, "geometry": geometry}

    return json.dumps(
        {"type": "FeatureCollection", "features": [feature(*each) for each in boxes]}
    ).encode()


@pytest.fixture
def store(tmp_path, db):
    def run(content, *options):
        (tmp_path / "map.csv").write_bytes(content)
        call_command("import_hazard", tmp_path / "map.csv", *options)

    return run


def shaking():
    return {each.code: (each.zone, each.pga_g) for each in Building.objects.all()}


def test_like_buildings_in_one_sheet_each_get_the_shaking_at_their_own_site(store):
    store(grid())
    places = {"west": 80.1, "east": 80.9, "beyond": 81.5}
    rows = ({"building_id": code, **KANDY, "longitude": east} for code, east in places.items())
    import_surveys(sheet(*rows), name="like.csv", by=None)
    assert shaking() == {"west": ("III", 0.032), "east": ("III", 0.048), "beyond": ("I", 0.1)}


def test_a_grid_gives_shaking_and_never_lowers_a_stated_zone_unasked(api, store):
    put(api, building_id="mapped", **KANDY)
    put(api, building_id="stated", zone="II", **KANDY)
    put(api, building_id="garbled", zone="I/II", **KANDY)
    put(api, building_id="outside", latitude=9.6, longitude=80.1)
    put(api, building_id="nowhere")
    store(grid(), "--dry-run")
    assert shaking()["mapped"] == ("I", 0.1)
    store(grid())
    worst = ("I", 0.1)
    assert shaking() == {
        "mapped": ("III", 0.042),
        "stated": ("II", 0.077),
        "garbled": worst,
        "outside": worst,
        "nowhere": ("III", 0.05),  # the most that the map gives in its district
    }
    store(grid(), "--may-lower")
    assert shaking()["stated"] == ("III", 0.042)
    later = put(api, building_id="later", **KANDY)
    assert (later["pga_g"], later["zone_assumed"], later["result"]["hazard_map"]) == (
        0.042,
        False,
        "map.csv",
    )


def test_shaking_beyond_zone_one_is_beyond_the_table(api, store):
    assert put_calculated(api, zone="III", **KANDY)["assessment"] == "safe"
    unplaced = put(api, building_id="B", zone="III", latitude="7.3?", longitude=80.6)
    store(grid(5))
    assert shaking()["KD/09/01/S02"] == ("I", 0.21)
    assert set(Building.objects.values_list("action", flat=True)) == {"evaluate"}
    assert "unreadable" in [
        each["code"] for each in Building.objects.get(pk=unplaced["id"]).reasons
    ]
    assert set(Move.objects.values_list("cause", flat=True)) == {"hazard"}


def test_polygons_give_zones_and_the_stronger_rules_an_overlap(api, store):
    for east in (80.2, 80.6, 81.5):
        put(api, building_id=str(east), latitude=7.3, longitude=east)
    store(zones(("Zone 2", 80.5, 81), ("III", 80, 80.7)))
    assert shaking() == {"80.2": ("III", 0.05), "80.6": ("II", 0.077), "81.5": ("I", 0.1)}


@pytest.mark.parametrize(
    ("content", "options"),
    [
        (grid(titles=()), {}),
        (grid(titles=("Longitude", "Latitude", "iml"), delimiter=";").replace(b".", b","), {}),
        (grid(100, ("x", "y", "PGA (%g)")), {}),
        (grid(981), {"unit": "cm/s2"}),
        (grid(2), {"return_period_years": 3800}),
        (grid(2, ("lon", "lat", "PGA 3800 yr")), {"return_period_years": 3800}),
        (grid(titles=("Longitude (deg)", "Latitude (deg)", "PGA-0.1")), {}),
        (grid(titles=("lon", "lat", "PGA 2018, 10 percent in 50 years")), {}),
        (grid(981, ("lon", "lat", "pga_475_gal")), {}),
        (b"lon,lat,sigma,pga\n" + b"70,1,0.5,\n" * 60 + AFTER_A_SIGMA, {}),
        (grid(titles=("lat", "lon", "pga")), {"swap_axes": True}),
        (grid() + b"82,7,0\n82,8,-9999\n", {}),
    ],
)
def test_other_ways_to_write_the_same_grid(content, options):
    here, beyond = read_hazard_map(content, HazardOptions(**options)).map.at([80.6, 82], [7.3, 7])
    assert (here.pga_g, beyond) == (0.042, None)


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (grid(100), "percent of g"),
        (grid(40), "percent of g"),
        (grid(titles=("lat", "lon", "pga")), "look swapped"),
        (grid(titles=("lon", "lat", "pga_2in50")), "column of 475-year PGA"),
        *(
            (grid(titles=("lon", "lat", title)), "column of 475-year PGA")
            for title in ("PGA_100yr", "pga_95", "PGA RP72", "PGA-0.5", "PGA 20% in 50 y")
        ),
        (zones((0.04, 80, 81)).replace(b"ZONE", b"pga_100y"), "about 100 years, not 475"),
        (grid(0), "no PGA above zero"),
        (grid().replace(b"\n8", b"\n3"), "covers no part of Sri Lanka"),
        (b"lon,lat,pga\n80,7,0.1\n81,8,0.1\n82,9,0.1\n", "must cover an area"),
        (b"lon,lat,pga\n400000,500000,0.1\n410000,500000,0.1\n", "in degrees"),
        (zones(("IV", 80, 81)), "Feature 1"),
        (
            b'{"features": [{"geometry": {"type": "Point", "coordinates": [80, 7]}}]}',
            "not a closed",
        ),
        (b'{"features": 3}', "not GeoJSON"),
    ],
)
def test_a_map_that_cannot_be_right_is_refused(store, content, words):
    with pytest.raises(Explained, match=words):
        store(content)


def test_the_page_previews_on_a_map_then_applies_and_removes(api, admin):
    survey, client = put_calculated(api, **KANDY, **LOPSIDED), signed_in(admin)
    form = {"file": SimpleUploadedFile("z.geojson", zones(("II", 80, 81))), "source": HOSTILE}
    page = client.post("/hazard/", form)
    assert (
        page.context["becoming_safe"],
        page.text.count("<circle cx"),
        "<script>alert" in page.text,
    ) == (1, 1, False)
    assert Building.objects.get().assessment == "needs_engineer"
    page = client.post(
        "/hazard/", dict(page.context["posted"], previewed=page.context["effect"].fingerprint)
    )
    assert "would get better: 1." in page.text
    assert Building.objects.get().assessment == "needs_engineer"
    client.post("/hazard/", dict(page.context["posted"], confirm=""))
    assert Building.objects.get().assessment == "safe"
    for url in ("/hazard/", f"/buildings/{survey['id']}/"):
        assert "&lt;script&gt;alert(1)" in client.get(url).text
    page = client.post("/hazard/", {"remove": ""})
    client.post("/hazard/", {"remove": "", "previewed": page.context["effect"].fingerprint})
    assert Building.objects.get().assessment == "needs_engineer"
    refused = client.post(
        "/hazard/", {"file": SimpleUploadedFile("g.csv", grid(100)), "source": "s"}
    )
    assert "percent of g" in refused.text


def test_the_command_stores_nothing_that_betters_an_answer_until_it_is_confirmed(api, store):
    put_calculated(api, **KANDY, **LOPSIDED)
    store(grid(), "--dry-run")
    with pytest.raises(Explained, match=r"better: 1\..*KD/09/01/S02.*--confirm"):
        store(grid())
    assert (Building.objects.get().action, StoredHazardMap.objects.count()) == ("evaluate", 0)
    store(grid(), "--confirm")
    assert Building.objects.get().assessment == "safe"
    store(grid(5))
    assert Building.objects.get().assessment != "safe"


@pytest.mark.parametrize(("megabytes", "words"), [(13, "Answers that"), (21, "larger than 20 MB")])
def test_the_page_reads_a_large_geojson_whole_or_states_its_limit(admin, megabytes, words):
    content = zones(("II", 80, 81))[:-1] + b" " * (megabytes << 20) + b"}"
    form = {"file": SimpleUploadedFile("z.geojson", content), "source": "s"}
    assert words in signed_in(admin).post("/hazard/", form).text


def test_published_grids():
    lanka, nepal = (
        read_hazard_map(outside(f"hazard_{name}.csv").read_bytes(), HazardOptions()).map
        for name in ("sri_lanka", "nepal")
    )
    assert lanka.at(80.4, 6.0)[0] == (None, 0.031, "low")  # its first row
    assert nepal.at(79, 26.3)[0].pga_g == 0.07
    assert lanka.at(85.3, 27.7) == nepal.at(80.6, 7.3) == [None]


def test_a_tablet_gets_the_worst_that_the_map_gives_in_each_district(screener, store):
    def told(name):
        districts = signed_in(screener).get("/field/setup.json").json()["districts"]
        (district,) = (each for each in districts if each["names"]["en"] == name)
        return district["presumed_zone"], district["table_applies"]

    assert told("Ampara") == ("III", True)
    store(zones(("II", 81.3, 81.5)))
    assert (told("Ampara"), told("Trincomalee")) == (("II", True), ("III", True))
    store(grid(5))
    assert told("Kandy") == ("", False)


def test_of_several_columns_it_says_which_it_read():
    content = b"lon,lat,pga_2475,pga_475\n80,7,.2,.1\n81,7,.2,.1\n80,8,.2,.1\n81,8,.2,.1\n"
    assert read_hazard_map(content, HazardOptions()).notes == [
        "Assumed: the values are in g.",
        'The PGA was read from column "pga_475".',
        'Column "pga_2475" was not used.',
    ]


def test_a_building_with_no_position_follows_its_school(api, store):
    put(api, census_no="7")
    store(grid())
    assert Building.objects.get().pga_g == 0.05
    listed = b"census_no,school_name,district,latitude,longitude\n7,Hill School,Kandy,7.3,80.6\n"
    import_schools(listed, name="schools.csv", by=None)
    assert Building.objects.get().pga_g == 0.042


def test_a_schools_position_that_makes_an_answer_better_must_be_confirmed(api, store):
    def move_school(east, **options):
        rows = [
            ["school_name", "district", "latitude", "longitude"],
            ["Hill School", "Kandy", 7.3, east],
        ]
        return import_schools(as_csv(rows).encode(), SheetOptions(**options), name="s", by=None)

    put(api, **MASONRY | {"zone": ""})
    assert not move_school(80.9).refused
    store(grid(6), "--may-lower", "--confirm")
    assert Building.objects.get().assessment == "not_safe"
    [refused] = move_school(70.0).refused
    assert ROW["building_id"] in refused.message
    assert Building.objects.get().assessment == "not_safe"
    assert move_school(70.0, confirmed=True).rows[0].warnings
    assert Building.objects.get().assessment != "not_safe"
