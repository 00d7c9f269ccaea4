"""Damage against prediction, and the export for OpenQuake."""

import csv
import io
import zipfile
from statistics import NormalDist
from xml.etree import ElementTree

import numpy as np
import pytest
from scipy.stats import lognorm, mannwhitneyu

from fragility.consequences.hindsight import area_under_roc, fit_medians
from tests.earthquakes.support import UNSAFE, declare, grid, inspect
from tests.programme.support import get, now, sign
from tests.support.data import MASONRY, NOT_SAFE, put, signed_in


def test_the_auc_is_mann_and_whitneys_with_ties():
    random = np.random.default_rng(1)
    risk = random.integers(0, 8, 300).astype(float)
    fell = random.random(300) < risk / 10
    pairs = mannwhitneyu(risk[fell], risk[~fell]).statistic
    assert area_under_roc(risk, fell) == pytest.approx(pairs / fell.sum() / (~fell).sum())
    assert area_under_roc(risk, np.zeros(300, bool)) is None


def test_the_fit_finds_the_factor_that_made_the_damage():
    random = np.random.default_rng(2)
    pga_g, median_g = random.uniform(0.1, 0.9, 4000), random.uniform(0.3, 1, 4000)
    capacity_g = 1.6 * median_g * random.lognormal(0, 0.6, 4000)
    fit = fit_medians(pga_g, median_g, np.full(4000, 0.6), pga_g > capacity_g)
    assert 1.5 < fit.low < fit.best < fit.high < 1.7
    none_fell = fit_medians(pga_g, median_g, np.full(4000, 0.6), np.zeros(4000, bool))
    assert (none_fell.best, none_fell.high) == (None, None)
    assert none_fell.low > 1.6


def test_damage_is_set_against_what_was_predicted_beforehand(api, admin, office):
    place = {"latitude": 7.3, "longitude": 80.6, **MASONRY}
    blocks = [put(api, building_id=code, **place) for code in "ABCD"]
    before = now(api, blocks[0])
    earthquake = declare(office, grid(lambda east: 30))
    put(api, blocks[0]["id"], building_id="A", **place | {"masonry": "stone_mud"})
    for block, seen in zip(blocks, ({"damage_grade": 5}, UNSAFE, {}, {}), strict=True):
        inspect(api, earthquake, block, **seen)
    inspect(api, earthquake, "Annex", school="Hill School", collapse="severe")

    found = get(api, f"earthquakes/{earthquake}/comparison/")
    [kind], [band] = found["by_kind"], found["by_shaking"]
    median_g, dispersion = before["collapse_median_g"], before["collapse_dispersion"]
    assert kind["predicted"] == pytest.approx(lognorm(dispersion, scale=median_g).cdf(0.3))
    assert (kind["collapsed"], kind["unsafe"], kind["auc_collapse"]) == (0.25, 0.5, 0.5)
    fitted_g = 0.3 / np.exp(dispersion * NormalDist().inv_cdf(0.25))
    assert kind["reserve_fitted"] == pytest.approx(fitted_g / before["capacity_pga_g"], rel=1e-3)
    assert (band["from_g"], band["to_g"], found["not_predicted"]) == (0.2, 0.4, 1)
    assert b"25.0%" in signed_in(admin).get(f"/earthquakes/{earthquake}/comparison/").content


def test_with_no_shakemap_nothing_is_predicted(api, admin, office):
    survey = put(api)
    earthquake = declare(office)
    inspect(api, earthquake, survey, **UNSAFE)
    assert get(api, f"earthquakes/{earthquake}/comparison/")["total"]["predicted"] is None
    assert b"not known" in signed_in(admin).get(f"/earthquakes/{earthquake}/comparison/").content


def test_the_openquake_files_give_each_building_its_own_chance(api, engineer):
    """`benchmarks.openquake` runs the real engine on such files."""
    place = {"latitude": 7.3, "longitude": 80.6, "pupils": 80}
    put(api, building_id="A", zone="III", **place, **NOT_SAFE)
    put(api, building_id="B", **place, **MASONRY)
    sign(engineer, put(api, building_id="C", zone="I"), "not_safe")
    archive = zipfile.ZipFile(
        io.BytesIO(api.get("/api/v1/buildings/export/?type=openquake").content)
    )
    assert {"exposure.xml", "exposure.csv", "fragility.xml", "job.ini"} < set(archive.namelist())
    assets, sites, shaking = (
        list(csv.DictReader(io.StringIO(archive.read(f"{name}.csv").decode())))
        for name in ("exposure", "sites", "gmfs")
    )
    pga_g = {
        (site["lon"], site["lat"]): float(each["gmv_PGA"])
        for site, each in zip(sites, shaking, strict=True)
    }
    model = ElementTree.fromstring(archive.read("fragility.xml"))
    assert model.findtext(".//{*}limitStates") == "collapse"
    curves = {each.get("id"): each for each in model.findall(".//{*}fragilityFunction")}
    assert {each.get("format") for each in curves.values()} == {"continuous", "discrete"}
    for asset in assets:
        curve, at = curves[asset["taxonomy"]], pga_g[asset["lon"], asset["lat"]]
        if (moments := curve.find("{*}params")) is not None:
            mean, deviation = float(moments.get("mean")), float(moments.get("stddev"))
            spread = 1 + (deviation / mean) ** 2
            chance = lognorm(np.sqrt(np.log(spread)), scale=mean / np.sqrt(spread)).cdf(at)
        else:
            chance = np.interp(at, *(np.array(each.text.split(), float) for each in curve))
        assert chance == pytest.approx(now(api, asset)["collapse_probability"], rel=0.01)
    assert {each["building_id"]: (each["gem_taxonomy"], each["day"]) for each in assets}["B"] == (
        "MUR+CLBRS+MOC/LWAL/HEX:1/EDU+EDU2",
        "80",
    )
