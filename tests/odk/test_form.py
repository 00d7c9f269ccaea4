"""The XLSForm, as ODK's tools take it and as a screener sees it."""

import csv
import io
import shutil
import zipfile
from dataclasses import replace

import openpyxl
import pytest
from PIL import Image
from pyxform.validators.odk_validate import check_xform

from fragility.messages import Message
from screening.accounts.models import User
from screening.questions.kinds import number
from screening.questions.record import QUESTIONS
from screening.register.models import District, School
from tests.odk.conftest import MARKED_UP, add_schools
from tests.odk.engine import Form, need
from tests.support.data import api_for, body, person, signed_in
from tests.support.tiers import full_run_only

pytestmark = pytest.mark.django_db
FRAME = {"district": "LK-21", "structure": "rc_frame", "storeys": "3"}
MASONRY = {"structure": "masonry", "falling_hazards": ["chimney", "parapet"]}
NO_FAULT = None
# In turn, into one form of FRAME: the field, what is entered, and words of the complaint.
ENTRIES = [
    ("building_id", "  ", "A value is needed."),
    ("building_id", "x" * 65, "at most 64 characters"),
    ("building_id", "x" * 64, NO_FAULT),
    ("qs_typed_census_no", "12a", "figures only"),
    ("surveyed_on", "2999-01-01", "in the future"),
    ("pupils", "10001", "between 0 and 10000."),
    ("pupils", "0", NO_FAULT),
    ("slab_mm", "6", "between 50 and 600 mm."),
    ("slab_mm", "600", NO_FAULT),
    ("column_mm", "225", "like 225x225"),
    ("column_mm", "225x225x225", "like 225x225"),
    ("column_mm", "9x12", "between 75 and 2000 mm."),
    ("column_mm", "225x12", "between 75 and 2000 mm."),
    ("column_mm", "225 X 300", NO_FAULT),
    ("column_mm", "225×300", NO_FAULT),
    ("column_mm", "225*300", NO_FAULT),
    ("span_m", "7.75+2.4+41", "between 0.3 and 40 m."),
    ("span_m", "7.75 + 2.4", NO_FAULT),
    ("storey_height_m", "3.6/3.2", "one for each"),
    ("storey_height_m", "3.6//3.2", "like 3.6/3.2"),
    ("storey_height_m", "3.6/3.2/32", "between 1.8 and 12 m."),
    ("storey_height_m", "3.6/3.2/3.2", NO_FAULT),
    ("end_wall_count", "0/2", "one for each"),
    ("end_wall_count", "1.5", "Write it like"),
    ("end_wall_count", "0/2/2", NO_FAULT),
    ("storey_height_m", "3", NO_FAULT),
    ("referrals", ["none", "landslide"], "cannot go with another choice"),
    ("referrals", ["pounding", "landslide"], NO_FAULT),
    ("defects", ["none"], NO_FAULT),
    ("fema_type", "URM", "does not fit the structure"),
    ("fema_type", "C3", NO_FAULT),
    ("p154_modifiers", ["pre_code", "post_benchmark"], "cannot be both"),
]


@pytest.fixture(scope="module")
def screens(form):
    visits = {
        "blank": ("en", []),
        "frame": ("en", FRAME.items()),
        "masonry": ("en", (FRAME | MASONRY).items()),
        "school chosen": ("en", (FRAME | {"qs_chosen_school": "Hill"}).items()),
        "district changed": (
            "en",
            [*FRAME.items(), ("qs_chosen_school", "Hill"), ("district", "Matale")],
        ),
        "entries": ("en", [*FRAME.items(), *(entry[:2] for entry in ENTRIES)]),
        "si": ("si", (FRAME | {"slab_mm": "6"}).items()),
        "ta": ("ta", (FRAME | {"slab_mm": "6"}).items()),
    }
    return dict(zip(visits, form.fill(*visits.values()), strict=True))


def labels(field):
    return [choice["label"] for choice in field["choices"]]


def test_pyxform_converts_it_with_no_warning(form):
    assert form.converted.warnings == []


@full_run_only
def test_odk_validate_accepts_it(form):
    need(shutil.which("java"), "Java")
    assert check_xform(form.folder / "form.xml") == []


def test_each_structure_is_asked_its_own_questions_and_a_wall_for_each_storey_and_side(screens):
    frame, masonry = (set(screens[name]["shown"]) for name in ("frame", "masonry"))
    walls = {f"{side}_walls_{level}" for side in ("front", "rear") for level in range(3)}
    assert {name for name in frame if "_walls_" in name} == walls
    assert frame - masonry >= {"column_rows", "bays", "fc_mpa", *walls}
    assert masonry - frame >= {"wall_top", "parapet_mm"}
    assert frame & masonry >= {"position", "masonry", "wall_mm", "referrals", "photo_rear_left"}


def test_it_cannot_be_sent_without_what_the_import_needs_and_presumes_no_answer(screens):
    def needed(name):
        return {name for name, field in screens[name]["shown"].items() if field["fault"]}

    assert needed("blank") == {"district", "qs_typed_school", "building_id", "structure", "storeys"}
    assert needed("school chosen") >= {"column_rows", "front_walls_0", "rear_walls_2"}
    assert screens["school chosen"]["status"] == "pending"


def test_a_wrong_entry_is_explained_at_once(screens):
    for (name, entered, words), fault in zip(
        ENTRIES, screens["entries"]["faults"][len(FRAME) :], strict=True
    ):
        assert words in (fault or "") if words else fault is None, (name, entered, fault)


def test_the_district_narrows_the_schools_and_namesakes_can_be_told_apart(screens):
    frame, changed = screens["frame"]["shown"], screens["district changed"]["shown"]
    assert labels(frame["district"]) == ["Kandy", "Matale", "Nuwara Eliya"]
    assert len(labels(frame["qs_chosen_school"])) == 4
    assert "Hill School · 00124 · Lake Road" in labels(frame["qs_chosen_school"])
    assert labels(changed["qs_chosen_school"]) == ["Spice School · 00200"]
    assert "Hill School" not in screens["district changed"]["xml"]
    assert "qs_typed_school" in set(changed) - set(screens["school chosen"]["shown"])


def test_a_schools_name_is_drawn_as_text(screens):
    assert (
        """'=1+1 ＄{storeys} ＊＊St. "Anne's"＊＊, ＜b＞a＜/b＞ ［b］(c) ＿d＿ ＆amp; instance（'schools')/root"""
    ) in labels(screens["frame"]["shown"]["qs_chosen_school"])


@pytest.mark.parametrize(
    ("language", "district", "letters"),
    [("si", "මහනුවර", range(0xD80, 0xE00)), ("ta", "கண்டி", range(0xB80, 0xC00))],
)
def test_it_speaks_the_countrys_languages(screens, language, district, letters):
    shown = screens[language]["shown"]
    assert district in labels(shown["district"])
    for text in (
        shown["front_walls_1"]["label"],
        shown["storeys"]["label"],
        shown["slab_mm"]["fault"],
        *labels(shown["rear_walls_0"]),
        *labels(shown["danger_now"]),
    ):
        assert any(ord(letter) in letters for letter in text), text
    assert shown["rear_walls_0"]["choices"][0]["image"] == "jr://images/wall-FW-SW.png"


def test_help_lines_and_pictures_show_and_every_picture_is_in_the_zip(form, screens):
    shown = screens["frame"]["shown"] | screens["masonry"]["shown"]
    assert shown["storeys"]["hint"] == "Count the ground floor as one."
    walls = [choice["image"] for choice in shown["front_walls_0"]["choices"]]
    questions = [shown[name]["image"] for name, each in QUESTIONS.items() if each.picture]
    files = [form.folder / "media" / url.rpartition("/")[2] for url in walls + questions]
    assert {file.name for file in files} == {file.name for file in form.folder.glob("*/*.png")}
    assert (len(walls), len({file.read_bytes() for file in files})) == (11, len(files))
    assert all(len(Image.open(file).getcolors(2**24)) > 2 for file in files)


def test_a_newly_declared_question_joins_and_a_districts_name_stays_text(
    admin, monkeypatch, tmp_path
):
    added = replace(
        QUESTIONS["slab_mm"], name="stair_m", label=Message("Stair"), kind=number(1, 4, "m")
    )
    monkeypatch.setitem(QUESTIONS, added.name, added)
    District.objects.filter(name="Galle").update(name=MARKED_UP[:45] + "instance('a')/b")
    form = Form(body(api_for(admin).get("/api/v1/xlsform/")), tmp_path)
    (screen,) = form.fill(("en", (FRAME | {"stair_m": "5"}).items()))
    assert screen["shown"]["stair_m"]["fault"] == "Expected between 1 and 4 m."
    assert any(
        each.startswith("=1+1 ＄{storeys} ＊") for each in labels(screen["shown"]["district"])
    )
    assert "<output" not in form.converted.xform
    book = openpyxl.load_workbook(form.workbook)
    assert "f" not in {cell.data_type for sheet in book for row in sheet for cell in row}


def test_only_the_schools_that_a_person_may_see_are_listed():
    add_schools()
    School.objects.filter(census_no="00124").update(
        merged_into=School.objects.get(census_no="00123")
    )
    user = person("screener", districts=["Kandy"])
    user.assigned_schools.add(School.objects.get(name="Fort School"))
    archive = zipfile.ZipFile(io.BytesIO(body(api_for(user).get("/api/v1/xlsform/"))))
    rows = csv.DictReader(archive.read("media/schools.csv").decode().splitlines())
    assert {row["census_no"] for row in rows} == {"00123", "00300", ""}
    choices = openpyxl.load_workbook(archive.open("quakescreen_lk.xlsx"))["choices"].values
    assert [row[1] for row in choices if row[0] == "district"] == ["LK-21", "LK-31"]


def test_a_person_with_no_area_is_told_so(screener):
    User.objects.update(whole_country=False)
    response = signed_in(screener).get("/xlsform.zip")
    assert (response.status_code, "You have no district" in response.text) == (403, True)


def test_the_page_for_surveys_offers_it(admin):
    pages = (signed_in(admin).get(f"/upload/{kind}/").text for kind in ("surveys", "schools"))
    assert ['href="/xlsform.zip"' in page for page in pages] == [True, False]
