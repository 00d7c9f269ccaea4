"""A form's server is exported again each week, with every submission in it."""

import io
import os
import zipfile
from itertools import islice

import pytest
from django.core.files.storage import default_storage
from django.core.files.uploadedfile import SimpleUploadedFile

from screening.imports import kinds, report, surveys, views
from screening.register.models import Building
from screening.register.standing import Status
from screening.sheets.formats.workbooks import worksheet
from screening.surveys.models import FormSubmission, Photo, Revision, Survey
from screening.surveys.records import record_of
from screening.surveys.review import review_revision
from tests.imports.test_forms import as_export, zipped
from tests.imports.test_surveys import store
from tests.imports.test_upload import upload
from tests.support.data import ROW, SAMPLE, picture, sheet, signed_in

pytestmark = pytest.mark.django_db


def submission(key="a", edit=0, state="", **changes):
    return {
        "SubmissionDate": "2026-03-27T08:51:07.481Z",
        **(ROW | {"danger_now": "no", "pupils": "", "fc_mpa": "", "bays": 9} | changes),
        **{"meta-instanceID": f"uuid:{key}{edit}", "KEY": f"uuid:{key}", "ReviewState": state},
    }


def reasons():
    return {each["code"] for each in Survey.objects.get().score.result["assessment_reasons"]}


@pytest.mark.parametrize("by_an_earlier_release", [False, True])
def test_only_what_was_edited_on_the_server_changes_a_corrected_survey(
    admin, by_an_earlier_release
):
    store(as_export(submission()))
    if by_an_earlier_release:
        FormSubmission.objects.all().delete()
    store(sheet({"fc_mpa": 25, "pupils": 120, "rear_walls": "FW"}))
    review_revision(Survey.objects.get().revision_id, Status.APPROVED, by=admin)
    assert store(as_export(submission())).counts["unchanged"] == 1
    assert Building.objects.get().status == "approved"

    assert store(as_export(submission(edit=1, bays=7))).counts["updated"] == 1
    assert store(as_export(submission())).counts["unchanged"] == 1
    record = record_of(Survey.objects.get().revision)
    assert (record.bays, record.fc_mpa, record.pupils) == (7, 25, 120)
    assert record.rear_walls[0].code == "FW-SW"


def test_an_edit_that_returns_to_an_earlier_answer_counts():
    for edit, danger in enumerate(("yes", "no", "yes")):
        store(as_export(submission(edit=edit, danger_now=danger)))
        assert ("present_danger" in reasons()) == (danger == "yes")


@pytest.mark.parametrize("order", [1, -1])
@pytest.mark.parametrize("chunk", [1, 1000])
@pytest.mark.parametrize("codes", [("F-2", "F-1"), ("F-1", "F-2"), ("F-2", "F-3")])
def test_two_submissions_with_one_id_part_when_it_is_mended(order, codes, chunk, monkeypatch):
    def export(newer, older):
        rows = [
            submission("new", newer != "F-1", building_id=newer),
            submission("old", older != "F-1", building_id=older, danger_now="yes"),
        ]
        return as_export(*rows[::order])

    monkeypatch.setattr(surveys, "islice", lambda rows, _: islice(rows, chunk))
    store(export("F-1", "F-1"))
    assert store(export("F-1", "F-1")).counts["unchanged"] == 2
    assert not store(export(*codes)).refused
    stored = {
        e.building.code: (e.revision.danger_now, e.competing_revisions)
        for e in Survey.objects.all()
    }
    assert stored == {codes[0]: (False, []), codes[1]: (True, [])}
    assert store(export(*codes)).counts["unchanged"] == 2


@pytest.mark.parametrize("state", ["rejected", "hasIssues", "On Hold"])
def test_an_objection_on_the_server_keeps_the_building_from_being_safe(admin, state):
    store(as_export(submission()))
    review_revision(Survey.objects.get().revision_id, Status.APPROVED, by=admin)
    assert store(as_export(submission(state=state))).counts["updated"] == 1
    assert store(as_export(submission(state=state))).counts["unchanged"] == 1
    store(sheet({"pupils": 40}))
    building = Building.objects.get()
    assert (building.status, building.action, bool(building.doubt_bits)) == (
        "submitted",
        "evaluate",
        True,
    )
    assert "server_review" in reasons()
    store(as_export(submission(state="approved")))
    assert "server_review" not in reasons()


def test_damage_in_a_repeat_group_counts_until_the_group_says_otherwise():
    def export(state):
        rooms = f"room,state,PARENT_KEY,KEY\n1A,{state},uuid:a,uuid:a/rooms[1]\n2,poor,uuid:z,z\n"
        return zipped({"form.csv": as_export(submission()), "form-rooms.csv": rooms})

    store(export("cracked"))
    assert store(as_export(submission())).counts["unchanged"] == 1
    assert Survey.objects.get().revision.unread == {"not_understood": "state: cracked"}
    store(export("good"))
    assert "not_understood" not in reasons()


@pytest.mark.filterwarnings("ignore:Duplicate name")
@pytest.mark.parametrize("colours", [("red", "blue"), ("red",)])
def test_nobody_gets_a_photo_whose_name_is_shared(colours):
    rows = [submission(key, building_id=key, photo="1.jpg") for key in "ab"]
    with zipfile.ZipFile(file := io.BytesIO(), "w") as archive:
        archive.writestr("form.csv", as_export(*rows))
        for colour in colours:
            archive.writestr("media/1.jpg", picture(colour))
    told = [row.warnings[0].message for row in store(file.getvalue()).rows]
    assert told == ['Several photos are called "1.jpg", so none of them was used.'] * 2
    assert not Photo.objects.exists()


def test_a_zip_of_photos_may_be_larger_than_any_sheet(api, admin, monkeypatch):
    for module in (kinds, views):
        monkeypatch.setattr(module, "MOST_UPLOAD_BYTES", 5000)
    monkeypatch.setattr(worksheet, "MOST_UNPACKED_BYTES", 5000)

    def export(key):
        table = as_export(submission(key, building_id=key, photo="1.jpg"))
        return zipped({"form.csv": table, "media/1.jpg": picture() + os.urandom(9000)})

    def send(content):
        file = SimpleUploadedFile("a", content)
        return api.post("/api/v1/imports/surveys/", {"sheet": file}, format="multipart")

    client = signed_in(admin)
    client.post(upload(client, export("a")), {"action": "store"})
    assert default_storage.listdir("uploads")[1] == []
    assert send(export("b")).json()["counts"]["new"] == 1
    assert Photo.objects.count() == Revision.objects.count() == 2

    monkeypatch.setattr(kinds, "MOST_ZIP_BYTES", 6000)
    for content in (export("c"), SAMPLE * 2):
        reply = send(content)
        assert (reply.status_code, reply.json()["code"]) == (413, "too_large")


def test_rows_beyond_those_shown_still_have_their_results(api):
    rows = [{"building_id": f"B{number}"} for number in range(report.SHOWN_ROWS + 1)]
    file = SimpleUploadedFile("a", sheet(*rows))
    reply = api.post("/api/v1/imports/surveys/?dry_run=true", {"sheet": file}, format="multipart")
    first, *_, last = reply.json()["rows"]
    assert first["result"] == last["result"]
    assert last["result"]["next_step"].startswith("Wait for its calculation")
