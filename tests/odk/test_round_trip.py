"""A survey that ODK's engine fills in is stored and assessed as the same one from the tablet."""

import re
from contextlib import contextmanager
from datetime import UTC, datetime, timedelta
from typing import NamedTuple
from uuid import UUID, uuid4

import pytest
from django.db import transaction

from screening.imports.surveys import import_surveys
from screening.questions.record import QUESTIONS
from screening.register.models import Building, School
from screening.surveys.models import Revision, Source
from tests.odk.conftest import MARKED_UP, SCHOOLS, add_schools
from tests.odk.exports import COLOURS, EXPORTS, kobo_xlsx
from tests.support.data import listed, picture, put_photo, signed_in

pytestmark = pytest.mark.django_db
PHOTOS = {
    "photo_front_left": "front_left",
    "photo_front_right": "front_right",
    "photo_rear_left": "rear_left",
    "photo_rear_right": "rear_right",
    "photo_detail_1": "detail",
}
ASKED_OTHERWISE = {"school", "census_no", "district", "front_walls", "rear_walls"}
ASKED_OTHERWISE |= {"latitude", "longitude", "gps_accuracy_m"}
DIFFERS_EACH_TIME = {"id", "revision_id", "open_revision_ids", "changed_at"}


class Visit(NamedTuple):
    typed: dict
    """Into either."""
    phone: dict
    tablet: dict
    action: str


def examples(structure):
    """Every question that this structure is asked, so that a new one joins the test."""
    return {"structure": structure} | {
        name: question.example
        for name, question in QUESTIONS.items()
        if name not in {"structure", *ASKED_OTHERWISE}
        if structure in question.shown_when.get("structure", [structure])
    }


def school(number):
    _, name, census_no, _ = SCHOOLS[number - 1]
    return {"school_id": str(UUID(int=number)), "school": name, "census_no": census_no}


def walls(front, rear):
    sides = {"front": front, "rear": rear}
    return {f"{side}_walls_{n}": code for side in sides for n, code in enumerate(sides[side])}


LEAST_OF_A_FRAME = {"building_id": "007", "surveyed_on": "2026-03-04", "structure": "rc_frame"}
LEAST_OF_A_FRAME |= {"storeys": "2", "column_rows": "2"}
NOTHING_SEEN = dict.fromkeys(("referrals", "falling_hazards", "defects"), "none")
SOUND = {"condition": "good", "soil": "C", "danger_now": "no", "zone": "III", "year_built": "2005"}
VISITS = {
    "frame": Visit(
        examples("rc_frame") | {"comments": 'Cracks; "wide",\nat the stair පඩිපෙළ'},
        {"qs_chosen_school": "Hill School · 00124", "position": "7.163389 80.568333 510 4.5"}
        | walls(["OPEN", "TO-DW"], ["HO-DW", "CW-SW"])
        | {name: f"{name}.jpg" for name in PHOTOS},
        {"front_walls": "OPEN/TO-DW", "rear_walls": "HO-DW/CW-SW", **school(2)}
        | {"latitude": "7.163389", "longitude": "80.568333", "gps_accuracy_m": "4.5"},
        "act_first",
    ),
    "masonry": Visit(
        examples("masonry")
        | {"storeys": "1", "fema_type": "URM", "building_id": "M/1"}
        | {"masonry": "stone_mud", "wall_top": "none", "zone": "I", "gable_height_m": "2.5"}
        | {"wall_height_m": "4", "panel_length_m": "9", "storey_height_m": "4"},
        {"qs_chosen_school": "'=1+1"},
        school(4),
        "act_first",
    ),
    "sound frame": Visit(
        LEAST_OF_A_FRAME | SOUND | NOTHING_SEEN,
        {"qs_chosen_school": "ශ්‍රී"} | walls(["CW-SW"] * 2, ["CW-SW"] * 2),
        {"front_walls": "CW-SW/CW-SW", "rear_walls": "CW-SW/CW-SW", **school(3)},
        "await_calculation",
    ),
    "too tall for its walls to be asked": Visit(
        LEAST_OF_A_FRAME | SOUND | NOTHING_SEEN | {"storeys": "13"},
        {"qs_chosen_school": "Hill School · 00123"},
        school(1),
        "evaluate",
    ),
    "one storey, hazards skipped, school not listed": Visit(
        LEAST_OF_A_FRAME | {"storeys": "1"},
        {"qs_typed_school": "New School", "qs_typed_census_no": "00999"}
        | walls(["FW-DW"], ["QO-SW"]),
        {"front_walls": "FW-DW", "rear_walls": "QO-SW", "school": "New School"}
        | {"census_no": "00999", "school_id": str(uuid4())},
        "evaluate",
    ),
}


@pytest.fixture(scope="module")
def submissions(form):
    def entries(visit):
        yield "district", "Kandy"
        for name, text in visit.typed.items():
            yield name, text.split("; ") if QUESTIONS[name].kind.joiner == "; " else text
        yield from visit.phone.items()

    filled = form.fill(*(("en", entries(visit)) for visit in VISITS.values()))
    assert {(each["status"], *filter(None, each["faults"])) for each in filled} == {("ready",)}
    # A program fills the form in a moment, where a screener takes a quarter of an hour.
    begun = f"<start>{(datetime.now(UTC) - timedelta(minutes=15)).isoformat()}</start>"
    return {
        name: re.sub(r"<start>.*?</start>", begun, each["xml"])
        for name, each in zip(VISITS, filled, strict=True)
    }


def stored(api):
    (survey,) = api.get("/api/v1/surveys/").json()["results"]
    is_listed = UUID(survey["school_id"]).int <= len(SCHOOLS)
    passed_over = DIFFERS_EACH_TIME | (set() if is_listed else {"school_id"})
    return {key: value for key, value in survey.items() if key not in passed_over}


@contextmanager
def undone():
    with transaction.atomic():
        yield
        transaction.set_rollback(True)


def from_the_tablet(screener, api, visit, *, with_photos):
    kinds = [kind for name, kind in PHOTOS.items() if with_photos and name in visit.phone]
    photos = list(zip(map(picture, COLOURS), kinds, strict=False))
    sent = visit.typed | visit.tablet | {"district": "LK-21", "revision_id": uuid4()}
    sent |= {"based_on": [], "sketch": [], "photos": [listed(*each) for each in photos]}
    with undone():
        survey_id, owner = uuid4(), {"X-Screener": str(screener.public_id)}
        url = f"/api/v1/surveys/{survey_id}/"
        reply = signed_in(screener).put(url, sent, "application/json", headers=owner)
        assert reply.status_code == 201, reply.text
        for content, _ in photos:
            put_photo(api, survey_id, content)
        assert Revision.objects.get().source == Source.TABLET
        return stored(api)


def faults_of(content, screener, api, expected, *, by_names):
    report = import_surveys(content, name="export", by=screener)
    if report.refused:
        yield from (row.message for row in report.refused)
        return
    survey = stored(api)
    for found, wanted in ((survey["row"], expected["row"]), (survey, expected)):
        for key in (found.keys() | wanted.keys()) - {"row"}:
            if found.get(key) != wanted.get(key):
                yield f"{key}: {found.get(key)} for {wanted.get(key)}"
    for note in report.header.notices if by_names else ():
        if note.startswith("Column") and "photo_" not in note:
            yield note
    if import_surveys(content, name="again", by=screener).counts["unchanged"] != 1:
        yield "a second import changed it"


@pytest.mark.parametrize("name", VISITS)
def test_each_export_stores_what_the_tablet_would(form, submissions, screener, api, name):
    add_schools()
    bare, with_photos = (
        from_the_tablet(screener, api, VISITS[name], with_photos=each) for each in (False, True)
    )
    assert bare["action"] == VISITS[name].action, bare["assessment_reasons"]
    faults = []
    for export, lay_out in EXPORTS.items():
        content, expected = (
            lay_out(form, submissions[name]),
            with_photos if "ZIP" in export else bare,
        )
        with undone():
            found = faults_of(content, screener, api, expected, by_names="labels" not in export)
            faults += (f"{export}: {fault}" for fault in found)
    assert not faults, "\n".join(faults)


@pytest.mark.parametrize("language", ["si", "ta"])
def test_labels_in_another_language_never_make_a_building_safe(
    form, submissions, screener, language
):
    add_schools()
    for name in (name for name, visit in VISITS.items() if visit.action != "await_calculation"):
        with undone():
            content = kobo_xlsx(form, submissions[name], language)
            report = import_surveys(content, name=name, by=screener)
            assert report.refused or Building.objects.get().action in ("act_first", "evaluate"), (
                name
            )


def test_a_name_full_of_marks_comes_back_whole_and_adds_no_school(form, submissions, screener):
    add_schools()
    import_surveys(EXPORTS["Central CSV"](form, submissions["masonry"]), name="", by=screener)
    assert (Revision.objects.get().school.name, School.objects.count()) == (MARKED_UP, len(SCHOOLS))
