import json
import shutil
import subprocess
import sys
from collections import Counter
from os import environ

import pytest

from fragility.demand.spectra import provisional_zone_spectra
from screening.countries.errors import BadCountry
from screening.countries.folder import read_country
from tests.support.data import ROOT, sheet
from tests.support.site import Site
from tests.support.tiers import full_run_only

SHIPPED = ROOT / "screening/countries"


def test_the_shipped_countries():
    lanka, nepal = read_country("sri-lanka"), read_country("nepal")
    assert (len(lanka.districts), len(lanka.outlines), lanka.currency) == (25, 25, "LKR")
    assert (lanka.zones.by_zone, lanka.zones.provisional) == (provisional_zone_spectra(), True)
    provinces = Counter(each.provinces[0] for each in nepal.districts.values())
    assert list(provinces.values()) == [14, 8, 13, 11, 12, 10, 9]
    assert (nepal.currency, nepal.time_zone.key, nepal.languages) == (
        "NPR",
        "Asia/Kathmandu",
        ("en",),
    )


def documented_folder(folder):
    """The example in the manual."""
    blocks = (ROOT / "docs/countries.md").read_text("utf-8").split("```")[1::2]
    for kind, name in (("toml", "country.toml"), ("csv", "districts.csv")):
        (folder / name).write_text(next(b for b in blocks if b.startswith(kind)).partition("\n")[2])
    return folder


def score_in(country, tmp_path, *rows):
    (tmp_path / "sheet.csv").write_bytes(sheet(*rows))
    command = [
        sys.executable,
        "-m",
        "quakescreen",
        "score",
        tmp_path / "sheet.csv",
        "--format=json",
    ]
    return subprocess.run(
        command, env=environ | {"QUAKESCREEN_COUNTRY": str(country)}, capture_output=True, text=True
    )


def test_a_folder_reads_the_same_after_a_spreadsheet_or_an_old_editor(tmp_path):
    before = read_country(str(documented_folder(tmp_path)))
    districts, settings = tmp_path / "districts.csv", tmp_path / "country.toml"
    titles, _, rows = districts.read_text().partition("\n")
    districts.write_text(f"sep=\t\n{titles.replace('_', ' ').title()}\n{rows}".replace(",", "\t"))
    settings.write_bytes(settings.read_text().replace("\n", "\r").replace(" ", "\xa0").encode())
    after = read_country(str(tmp_path))
    assert (after.name, repr(after.districts)) == (before.name, repr(before.districts))


def test_a_boundary_must_lie_on_the_earth(tmp_path):
    code = next(iter(read_country(str(documented_folder(tmp_path))).districts))
    (tmp_path / "boundaries.json").write_text(json.dumps({code: [[[float("nan"), 7]] * 4]}))
    with pytest.raises(BadCountry, match="line 1: write a list of rings"):
        read_country(str(tmp_path))


def test_a_third_country_needs_no_code(tmp_path):
    done = score_in(documented_folder(tmp_path), tmp_path, {"district": "North Town"})
    (entry,) = json.loads(done.stdout)["buildings"]
    assert (entry["verdict"], entry["assessment"], entry["pga_g"]) == (
        "out_of_scope",
        "needs_engineer",
        0.2,
    )


@pytest.mark.parametrize(
    ("name", "old", "new", "line", "words"),
    [
        ("country.toml", '"Asia/Kathmandu"', '"Kathmandu"', 6, "not a time zone"),
        ("country.toml", "currency =", "money =", 5, "must be one of"),
        ("country.toml", '["en"]', '["en", "ne"]', 7, "'ne' must be one of"),
        ("country.toml", '["calculation"]', '["school_table"]', 8, "only for Sri Lanka"),
        ("country.toml", "north = 30.6", "north = 20", 12, "north must be"),
        ("country.toml", 'code = "NP"', "code = NP", 4, "Invalid"),
        ("districts.csv", "NP-103", "NP-102", 4, "repeats NP-102"),
        ("districts.csv", "NP-103", "103", 4, "not a code such as NP-01"),
        ("districts.csv", "Solukhumbu,,NP-P1,Koshi", "Solukhumbu,,NP-P1,Kosi", 4, "named Koshi"),
        ("districts.csv", "district_en", "name", 1, "district_en is missing"),
        ("boundaries.json", "[]", "[[1, 2]]", 2, "list of rings"),
    ],
)
def test_a_mistake_is_named_with_its_file_and_line(tmp_path, name, old, new, line, words):
    folder = shutil.copytree(SHIPPED / "nepal", tmp_path / "mine")
    text = (folder / name).read_text() if (folder / name).exists() else '{\n"NP-101": []}'
    (folder / name).write_text(text.replace(old, new))
    with pytest.raises(BadCountry, match=rf"{name}.*line {line}\b") as fault:
        read_country(str(folder))
    assert words in str(fault.value)


def test_an_unknown_country_is_unusable_input(tmp_path):
    done = score_in("atlantis", tmp_path, {})
    assert (done.returncode, "Traceback" in done.stderr) == (2, False)
    assert "nepal, sri-lanka" in done.stderr


@full_run_only
def test_an_installation_for_nepal(tmp_path):
    frame = {"district": "Dhading", "latitude": 27.9, "longitude": 84.9, "zone": "III"}
    (tmp_path / "sheet.csv").write_bytes(sheet(frame))
    (tmp_path / "map.csv").write_text("lon,lat,pga\n84,27,0.5\n86,27,0.5\n84,29,0.5\n86,29,0.5\n")
    with Site(tmp_path, QUAKESCREEN_COUNTRY="nepal") as site:
        site.output("import-surveys", tmp_path / "sheet.csv")
        assert "stronger shaking for 1 buildings" in site.output(
            "import-hazard", tmp_path / "map.csv"
        )
        script = (
            "from django.test import Client; from screening.accounts.models import User;"
            "from screening.planning.costs import Assumptions; import json;"
            "c = Client(headers={'host': 'localhost'});"
            "c.force_login(User.objects.create(username='a', role='admin', whole_country=True),"
            " 'django.contrib.auth.backends.ModelBackend');"
            "b = Building.objects.get();"
            "pages = ['/', '/map/', '/rules/', '/hazard/', '/form.pdf', '/field/setup.json', b.get_absolute_url()];"
            "print(json.dumps([[c.get(u).status_code for u in pages], b.verdict, b.assessment, b.pga_g,"
            " District.objects.count(), Assumptions.current().costs.currency]))"
        )
        printed = site.output("shell", "-v0", "-c", script)
        assert json.loads(printed) == [[200] * 7, "out_of_scope", "not_safe", 0.5, 77, "NPR"]
        del site.env["QUAKESCREEN_COUNTRY"]
        refused = site.run("import-surveys", tmp_path / "sheet.csv")
        assert (refused.returncode, "is for the country NP" in refused.stderr) == (2, True)


def test_a_folder_may_replace_a_constant_of_the_collapse_curve(tmp_path):
    folder = shutil.copytree(SHIPPED / "nepal", tmp_path / "mine")
    with (folder / "country.toml").open("a") as file:
        file.write("\n[collapse]\nreserve_frame = 5\n")
    assert read_country(str(folder)).calibration.frame_curve(0.2, 1).median_g == 1


def test_in_nepal_a_blank_or_a_missing_position_does_not_hide_a_mud_building(tmp_path):
    (tmp_path / "map.csv").write_text("lon,lat,pga\n84,27,0.5\n86,27,0.5\n84,29,0.5\n86,29,0.5\n")
    with Site(tmp_path, QUAKESCREEN_COUNTRY="nepal") as site:
        site.output("import-hazard", tmp_path / "map.csv")
        site.output("import-surveys", ROOT / "tests/data/faults/assessment/nepal.csv")
        script = "import json; print(json.dumps([*Building.objects.values('code', 'action', 'repairs')]))"
        listed = {
            each["code"]: each for each in json.loads(site.output("shell", "-v0", "-c", script))
        }
    assert [each["code"] for each in listed.pop("X-GABLE")["repairs"]] == ["gable"]
    assert [each["action"] for each in listed.values()] == ["act_first"] * 4
