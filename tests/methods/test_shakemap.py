import gzip
import io
import re
import zipfile
from itertools import product

import numpy as np
import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from screening.sheets.engineering.shakemap import read_shakemap
from screening.values.errors import UnusableSheet
from tests.support.data import api_for, outside, put, run_jobs, signed_in

# Invented: 10% of g along 80 E, and 30% along 81 E. The columns are out of their usual order.
GRID = (
    '<shakemap_grid xmlns="http://earthquake.usgs.gov/eqcenter/shakemap">'
    '<event magnitude="6.1" event_description="Invented &lt;b&gt;"/>'
    '<grid_field index="1" name="LON"/><grid_field index="2" name="LAT"/>'
    '<grid_field index="3" name="MMI"/><grid_field index="4" name="PGA" units="pctg"/><grid_data>\n'
    + "".join(
        f"{80 + x / 10} {7 + y / 10} 9 {10 + 2 * x}\n" for x, y in product(range(11), repeat=2)
    )
    + "</grid_data></shakemap_grid>"
).encode()


def zipped(content):
    with zipfile.ZipFile(file := io.BytesIO(), "w") as archive:
        archive.writestr("event/rock_grid.xml", content.replace(b"pctg", b"g"))
        archive.writestr("event/grid.xml", content)
    return file.getvalue()


@pytest.mark.parametrize("pack", [bytes, gzip.compress, zipped])
def test_pga_is_read_by_its_field_and_is_unknown_outside(pack):
    found = read_shakemap(pack(GRID)).pga_at(np.array([80.25, 83]), np.array([7.33, 7.3]))
    assert found == pytest.approx([0.15, np.nan], nan_ok=True)


@pytest.mark.parametrize(
    "content",
    [
        b"",
        b"lon,lat",
        GRID[:-30],
        GRID.replace(b'"PGA"', b'"PGV"'),
        GRID.replace(b"pctg", b"ln(g)"),
        gzip.compress(GRID)[:-20],
        b"PK",
        pytest.param(GRID.replace(b"<event", b"<a/>" * 20_000 + b"<event"), id="many elements"),
        b'<!DOCTYPE a [<!ENTITY b "c">]>' + GRID,
    ],
)
def test_anything_else_is_refused(content):
    with pytest.raises(UnusableSheet, match="ShakeMap"):
        read_shakemap(content)


def test_a_map_of_no_shaking_is_refused():
    with pytest.raises(UnusableSheet, match="no PGA above zero"):
        read_shakemap(re.sub(rb" 9 \d+", b" 9 0", GRID))


def test_a_map_across_the_date_line():
    content = GRID.replace(b"\n80.", b"\n179.").replace(b"\n81.", b"\n-180.")
    found = read_shakemap(content).pga_at(np.array([179.95, -179.99, 0]), np.full(3, 7.3))
    assert found == pytest.approx([0.29, 0.3, np.nan], nan_ok=True)


def test_a_scenario_is_marked_as_one(api, reviewer):
    put(api, latitude=7.3, longitude=80.5)
    content = GRID.replace(b" xmlns", b' shakemap_event_type="SCENARIO" xmlns')
    client = signed_in(reviewer)
    url = client.post("/scenarios/shakemap/", {"file": SimpleUploadedFile("g.xml", content)}).url
    run_jobs()
    page = client.get(url).text
    assert ("SCENARIO: M6.1" in page, "no earthquake that happened" in page) == (True, True)
    assert not read_shakemap(GRID).is_simulated


def test_the_schools_to_inspect_first(api, reviewer):
    def school(name, east, **others):
        put(
            api,
            building_id=name,
            school=name,
            latitude=7.3,
            longitude=east,
            **{"pupils": 100} | others,
        )

    school("At its design shaking", 80.0)
    school("Shaken hard", 80.9)
    school("Shaken hard and fuller", 80.9, pupils=500)
    school("Timber", 80.0, structure="timber", pupils=0)
    school("Outside", 81.8)
    client = signed_in(reviewer)
    url = client.post("/scenarios/shakemap/", {"file": SimpleUploadedFile("grid.xml", GRID)}).url
    run_jobs()
    page = client.get(url)
    listed = page.context["inspect_first"]
    assert [each["school"] for each in listed] == [
        "Shaken hard and fuller",
        "Shaken hard",
        "At its design shaking",
        "Timber",
    ]
    chance = api.get("/api/v1/buildings/?q=design").json()["results"][0]["collapse_probability"]
    assert listed[2]["pupils_at_risk"] == pytest.approx(100 * chance, rel=0.01)
    assert (page.context["total"]["without_pga"], "M6.1 Invented &lt;b&gt;" in page.text) == (
        1,
        True,
    )
    assert client.get(url + "?type=xlsx").status_code == 200

    far = SimpleUploadedFile("grid.xml", GRID.replace(b"\n8", b"\n3"))
    refused = api_for(reviewer).post(
        "/api/v1/scenarios/shakemap/", {"file": far}, format="multipart"
    )
    assert (refused.status_code, "No building of your area" in refused.json()["detail"]) == (
        400,
        True,
    )


def test_loma_prieta():
    found = read_shakemap(outside("shakemap_grid.xml.gz").read_bytes())
    assert (found.event, len(found.points)) == ("M6.9 Loma Prieta, California", 241 * 193)
    assert found.pga_at(np.array([-125.355]), np.array([39.434])) == pytest.approx([0.0052])
