"""A hazard map is taken only for what it says that it is."""

import json
import math
from itertools import product
from pathlib import Path

import numpy as np
import pytest
import rasterio
from rasterio.transform import from_origin

from fragility.demand.hazard import Extent
from screening.sheets.engineering.hazard_maps import read_hazard_map
from screening.sheets.engineering.hazard_meaning import HazardOptions
from screening.values.errors import UnusableSheet

FAULTS = Path(__file__).parents[1] / "data/faults/hazard"
NEPAL = Extent(80, 26, 88.5, 30.5)
SQUARE = {"type": "Polygon", "coordinates": [[[84, 27], [86, 27], [86, 29], [84, 29], [84, 27]]]}


def read(content, name="", within=NEPAL, **options):
    return read_hazard_map(content, HazardOptions(**options), name, within)


def pga_at(content, east=84.9, north=27.9, **options):
    (said,) = read(content, **options).map.at(east, north)
    return said and said.pga_g


def fault(number):
    (path,) = FAULTS.glob(f"{number}-*")
    return path.read_bytes()


def table(titles="pga", cells="0.4", above="", below=""):
    rows = "".join(f"{x},{y},{cells}\n" for x, y in product((84, 86), (27, 29)))
    return f"{above}\nlon,lat,{titles}\n{rows}{below}".encode()


def features(*properties, shape=SQUARE, **members):
    listed = [{"type": "Feature", "properties": each, "geometry": shape} for each in properties]
    return json.dumps({"type": "FeatureCollection", **members, "features": listed}).encode()


def curves(levels=(0.05, 0.1, 0.2, 0.3, 0.5, 0.8), imt="PGA", years=50):
    """The yearly rate falls as the cube of the PGA, and is 1/475 at 0.4 g."""
    chances = (-math.expm1(-years / 475 * (0.4 / level) ** 3) for level in levels)
    return table(
        ",".join(["depth", *(f"poe-{level:.7f}" for level in levels)]),
        ",".join(["0", *(f"{chance:.6E}" for chance in chances)]),
        f"#,,,\"kind='mean', investigation_time={years}.0, imt='{imt}'\"",
    )


def geotiff(values=None, titles=(), tags=None, scale=1, **profile):
    values = np.full((1, 4, 4), 0.4, "float32") if values is None else values
    shape = dict(zip(("count", "height", "width"), values.shape, strict=True))
    profile = {"crs": "EPSG:4326", "transform": from_origin(84, 29, 0.5, 0.5)} | shape | profile
    with rasterio.MemoryFile() as file:
        with file.open(driver="GTiff", dtype=values.dtype, **profile) as raster:
            raster.write(values)
            raster.update_tags(1, STATISTICS_STDDEV="0.1", **(tags or {}))
            raster.scales = [scale] * len(values)
            for band, title in enumerate(titles, 1):
                raster.set_band_description(band, title)
        return file.read()


OTHER = "other than the mean PGA"
REFUSED = [
    (fault("01"), "about 9 years"),
    (fault("01b"), "about 49 years"),  # -1 / ln(0.98)
    (fault("02"), "about 72 years"),
    (fault("02b"), "about 50 years"),
    (fault("02c"), "about 50 years"),
    (fault("03"), OTHER),
    (fault("03b"), "hazard curves"),
    (fault("10b"), "hazard curves"),
    *(
        (table(title), OTHER)
        for title in ("SA(1.0)-0.1", "pgv", "pga_sigma", "STDPGA", "pga_p16", "ln_pga", "poe", "S1")
    ),
    *(
        (table(title), "Name the column")
        for title in ("vs30", "elevation", "pga_delta", "pga_150", "pga_5th", "P(PGA>0.1g)")
    ),
    (table("pga_mean,pga_max", "0.3,0.4"), "Name the column"),
    (table("pga_95yr,value", "0.1,0.2"), "about 95 years"),
    (table(above="Spectral acceleration at 1 s"), OTHER),
    (table("value", above="# imt='SA(0.3)'"), OTHER),
    (table(above="Standard deviation of the PGA"), OTHER),
    (table("PGA-0.1", above="# kind='quantile-0.15' investigation_time=50.0"), OTHER),
    (table("iml,imt", "0.4,PGV"), OTHER),
    (table(above="National map\nReturn period (years): 95\nRock\nDraft"), "about 95 years"),
    (table(above="Return period,95"), "about 95 years"),
    (table(above="50% probability of exceedance in 50 years"), "about 72 years"),
    (table(above="10% in 10 years"), "about 95 years"),
    (table(above="Probability of exceedance in 50 years: 50%"), "about 72 years"),
    (table(above="Annual exceedance probability 0.01"), "about 99 years"),
    (table(above="The 1-in-100 year shaking"), "about 100 years"),
    (table(above="2,475-year return period"), "about 2475 years"),
    (table(below="Note: for a 72-year return period"), "about 72 years"),
    (table("pga,return_period", "0.4,95"), "about 95 years"),
    (table("pga,poe", "0.4,0.5"), "about 72 years"),
    (table("pga_475", above="50-year return period"), "about 50 years"),
    (table(above="In cm/s2, where g is gravity"), "several units"),
    (features({"pga": 0.4}, name="pga_100yr"), "about 100 years"),
    (features({"pga": 0.4}, metadata={"rp": 100}), "about 100 years"),
    (features({"zone": "III", "return_period": 50}), "about 50 years"),
    (features({"value": 0.4, "imt": "SA(1.0)"}), OTHER),
    (features({"pga_min": 0.04}), OTHER),
    (features({"pga": 0.4, "ret_period": 50}), "about 50 years"),
    (features({"pga": 0.4, "poe_50yr": 0.5}), "about 72 years"),
    (table("value", above="T = 1.0 s"), OTHER),
    (table("pga_exceedance_probability"), OTHER),
    (curves(imt="SA(1.0)"), OTHER),
    (curves(levels=(0.01, 0.02, 0.05, 0.1, 0.2)), "reach 475 years"),
    (geotiff(titles=["SA(0.2)"]), OTHER),
    (geotiff(tags={"return_period": "95"}), "about 95 years"),
    (geotiff(np.ones((3, 4, 4), "uint8")), "picture"),
    (geotiff(transform=from_origin(4, 29, 0.5, 0.5)), "outside the country"),
    (geotiff()[:100], "not a whole GeoTIFF"),
    (fault("10c")[:-20], "not a whole GeoTIFF"),
]


@pytest.mark.parametrize(("content", "words"), REFUSED, ids=range(len(REFUSED)))
def test_another_quantity_or_period_is_refused_by_name(content, words):
    with pytest.raises(UnusableSheet, match=words):
        read(content)


READ = [
    *map(fault, ("03c", "03d", "09", "10", "11", "11b")),
    table("0.1~PGA,0.1~SA(0.2),0.02~PGA", "0.4,0.9,0.7", "# investigation_time=50.0"),
    table("PGA-0.002105,PGA-0.000404", "0.4,0.7", "# investigation_time=1.0"),
    table("pga_475,pga_2475", "0.4,0.7", "PGA and Sa(1 s) at 475 years and 2475 years"),
    table(above='"PGA (g), 10% in 50 years, Vs30 = 760 m/s, 5% damping, 2018"'),
    table(above="Probability of exceedance in 50 years: 10%"),
    table(cells="40", above="Units: %g"),
    table("pga,unit", "392.4,cm/s²"),
    table("pga,district", "0.4,Gal Oya"),
    features({"pga": 0.4, "id": "SA1"}, {"pga": 0.4, "id": "TR-05"}),
    table("PGA-0.1", above="# mean, investigation_time=50.0, checksum=1234"),
    table("pga_ms2", "3.924"),
    table() + b"87,27,9999\n87,29,999.9\n",
    features({"pga": 0.4, "poe": 0.1, "investigation_time": 50}, {"pga": None}, {"pga": -9999}),
    features({"pga_min": 0.2, "pga_max": 0.4}),
    curves(),
    curves(years=1),
    geotiff(),
    geotiff(np.full((1, 4, 4), 400, "int16"), scale=0.001),
    geotiff(np.full((1, 4, 4), 40, "uint8"), tags={"units": "%g"}),
    geotiff(np.stack([np.full((4, 4), 0.9), np.full((4, 4), 0.4)]), ["SA(0.2)", "PGA"]),
    # 84.9 E, 27.9 N is about 293 km east and 3,088 km north in UTM zone 45.
    geotiff(crs="EPSG:32645", transform=from_origin(273e3, 3108e3, 1e4, 1e4)),
]


@pytest.mark.parametrize("content", READ, ids=range(len(READ)))
def test_each_way_to_give_four_tenths_of_g(content):
    assert pga_at(content) == pytest.approx(0.4, abs=0.0011)
    assert pga_at(content, east=88) is None


def test_naming_a_column_or_a_unit_cannot_overrule_the_file():
    with pytest.raises(UnusableSheet, match=OTHER):
        read(fault("03c"), column="pga_std")
    with pytest.raises(UnusableSheet, match="says m/s2, not cm/s2"):
        read(table("PGA (m/s2)"), unit="cm/s2")
    assert pga_at(table("aceleracion"), column="aceleracion") == 0.4
    assert pga_at(features({"amax": 0.4}), column="amax") == 0.4


def test_what_was_assumed_or_left_out_is_said():
    assert read(table("iml")).notes == [
        "Assumed: the values are the PGA at 475 years.",
        "Assumed: the values are in g.",
    ]
    assert read(fault("09")).notes == []
    written = json.loads(features({"pga_475_g": 0.4}, {"pga_475_g": 0.9}))
    written["features"][1]["geometry"] = None
    assert read(json.dumps(written).encode()).notes == [
        "Features with no shape or value, left out: 1."
    ]


def test_an_esri_grid_runs_from_the_north_and_has_gaps():
    assert pga_at(fault("10c"), 84.25, 28.25) == 0.4
    assert pga_at(fault("10c"), 85.25, 27.25) == 0.48
    assert pga_at(fault("10c").replace(b"0.48", b"-9999"), 85.4, 27.1) is None


def test_a_rasters_name_counts():
    assert pga_at(geotiff(), name="v2023_1_pga_475_rock_3min.tif") == 0.4
    with pytest.raises(UnusableSheet, match="about 95 years"):
        read(geotiff(), name="pga_95.tif")


def test_only_the_countrys_part_of_a_world_map_is_kept_and_no_peak_is_lost():
    values = np.full((1, 3000, 7200), 10, "uint8")
    values[0, 1242, 5298] = 50  # the cell centred on 84.925 E, 27.875 N
    world = geotiff(values, transform=from_origin(-180, 90, 0.05, 0.05), compress="lzw")
    nepal = read(world, unit="percent").map
    assert nepal.extent == pytest.approx(NEPAL, abs=0.15)
    assert [each.pga_g for each in nepal.at([84.925, 84.975], [27.875] * 2)] == [0.5, 0.1]
    india = read(world, within=Extent(68, 6, 98, 36), unit="percent").map
    assert (len(india.points) <= 100_000, india.values_g.max()) == (True, 0.5)


def test_a_raster_whose_longitudes_run_to_360():
    content = geotiff(transform=from_origin(280, 0, 0.5, 0.5))
    assert pga_at(content, -79, -1, within=Extent(-81, -5, -75, 2)) == 0.4


@pytest.mark.parametrize(
    ("content", "name", "words"),
    [
        (table("value"), "hazard_map_SA(1.0).csv", OTHER),
        (table(), "pga_50yr.csv", "about 50 years"),
        (features({"value": 0.3}), "wind_hazard.geojson", OTHER),
        (table("value", above="# Flood depth"), "map.csv", OTHER),
        (table(above="# PGA x 10"), "map.csv", "a unit or a factor"),
        (table(above="# units: ft/s2"), "map.csv", "a unit or a factor"),
    ],
)
def test_a_files_name_and_remarks_say_what_it_holds(content, name, words):
    with pytest.raises(UnusableSheet, match=words):
        read(content, name)


@pytest.mark.parametrize("name", ["nepal 2018 (1).csv", "hazard_map-mean_27.csv", "pga_475.csv"])
def test_an_ordinary_name_says_nothing_against_a_map(name):
    assert pga_at(table(), name=name) == 0.4
