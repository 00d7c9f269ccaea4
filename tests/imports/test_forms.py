"""What ODK Central and KoboToolbox export imports with no matching of columns."""

import csv
import io
import json
import zipfile

import pytest

from screening.register.models import Building
from screening.sheets.formats.workbooks import worksheet
from screening.sheets.reader import SurveySheet
from screening.surveys.models import Photo, Revision, Survey
from screening.surveys.photos import missing_photos, shrunk
from screening.surveys.records import record_of
from screening.values.errors import UnusableSheet
from tests.imports.test_surveys import store
from tests.sheets.test_saved_forms import records, workbook
from tests.support.data import NOT_SAFE, ROW, as_csv, outside, person, picture, sheet

pytestmark = pytest.mark.django_db
INSTANCE = "0b7c5f0e-3d0c-4d55-8d5e-7f7d1a1f6a01"
ANSWERS = ROW | {"surveyed_on": "2026-03-25", "referrals": "pounding fault_rupture"}
(EXPECTED,) = records(
    sheet(
        ANSWERS
        | {"referrals": "pounding; fault_rupture"}
        | {"latitude": 7.16, "longitude": 80.57, "gps_accuracy_m": 4.5}
    )
)


def central(changes=(), instance=INSTANCE, state="approved", **more):
    return {
        "SubmissionDate": "2026-03-27T08:51:07.481Z",
        **{f"survey-building-{name}": value for name, value in (ANSWERS | dict(changes)).items()},
        **{"site-gps-Latitude": 7.16, "site-gps-Longitude": 80.57},
        **{"site-gps-Altitude": 510, "site-gps-Accuracy": 4.5},
        **more,
        **{"meta-instanceID": f"uuid:{len(changes)}-{instance}", "KEY": f"uuid:{instance}"},
        **{"SubmitterID": 5, "SubmitterName": "tablet", "Status": "", "ReviewState": state},
    }


def kobo(status="Approved"):
    return {
        "start": "2026-03-25T09:00:00.000+05:30",
        **{f"building/{name}": value for name, value in ANSWERS.items()},
        **{"building/referrals/pounding": 1, "building/referrals/landslide": 0},
        **{"site/where": "7.16 80.57 510 4.5", "site/_where_latitude": 7.16},
        **{
            "site/_where_longitude": 80.57,
            "site/_where_altitude": 510,
            "site/_where_precision": 4.5,
        },
        **{
            "_id": 7,
            "_uuid": INSTANCE,
            "_validation_status": status,
            "_notes": "seen",
            "_index": 1,
        },
    }


def kobo_json(status="validation_status_approved"):
    return {
        **{f"building/{name}": str(value) for name, value in ANSWERS.items()},
        **{"_id": 7, "site/where": "7.16 80.57 510 4.5", "meta/instanceID": f"uuid:{INSTANCE}"},
        **{"_geolocation": [7.16, 80.57], "_attachments": [{"id": 1}], "_notes": []},
        "_validation_status": {"uid": status, "by_whom": "reviewer"},
    }


def odata(state=None):
    point = {"type": "Point", "coordinates": [80.57, 7.16, 510], "properties": {"accuracy": 4.5}}
    return {
        **{"__id": f"uuid:{INSTANCE}", "__system": {"reviewState": state, "edits": 0}},
        **{"building": ANSWERS, "site": {"where": point}, "meta": {"instanceID": "uuid:1"}},
    }


def table(*rows):
    return [list(rows[0]), *(list(row.values()) for row in rows)]


def as_export(*rows):
    return as_csv(table(*rows)).encode()


def zipped(files):
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in files.items():
            archive.writestr(name, content)
    return file.getvalue()


def ticks_only(row):
    more = {"building/referrals/fault_rupture": "True"}
    return {title: value for title, value in row.items() if title != "building/referrals"} | more


EXPORTS = {
    "Central CSV": as_export(central(), central(NOT_SAFE, "2", "rejected")),
    "Central ZIP": zipped({"form.csv": as_export(central(), central(NOT_SAFE, "2", "rejected"))}),
    "Central OData": json.dumps({"value": [odata(), odata("rejected")]}).encode(),
    "Kobo CSV": as_csv(table(kobo(), kobo("Not Approved")), delimiter=";").encode(),
    "Kobo XLSX, ticks only": workbook(
        table(ticks_only(kobo()), ticks_only(kobo("validation_status_not_approved")))
    ),
    "Kobo JSON": json.dumps(
        {"count": 2, "results": [kobo_json(), kobo_json("validation_status_not_approved")]}
    ).encode(),
}


@pytest.mark.parametrize("name", EXPORTS)
def test_each_export_stores_the_survey_once_and_leaves_out_the_rejected(name):
    report = store(EXPORTS[name])
    assert (record_of(Revision.objects.get()), report.rows[0].warnings) == (EXPECTED, ())
    assert "rejected on the form's server, and were not used: 3." in report.header.notices[-1]
    assert not any(note.startswith("Column") for note in report.header.notices)
    assert store(EXPORTS[name]).counts == {"new": 0, "updated": 0, "unchanged": 1, "refused": 0}


def test_real_exports_of_other_forms_give_their_positions_and_instances():
    first, *_ = csv.DictReader(outside("odk_central_export.csv").read_text().splitlines())
    corner = {title: cell for title, cell in first.items() if not title.startswith("perimeter")}
    answer = json.loads(outside("kobo_export.json").read_text())
    answer["results"][0] |= ROW
    for content, position, instance in [
        (as_export(corner | ROW), (-31.996058, 115.884563, 4.288), "d5e78a78"),
        (json.dumps(answer).encode(), (14.719783, -17.459261, None), "26c66ec5"),
    ]:
        read = SurveySheet(content)
        (row,) = read
        assert (row.record.latitude, row.record.longitude, row.record.gps_accuracy_m) == position
        assert read.header.form.instance(row.cells).startswith(instance)


def test_an_edit_is_a_revision_even_where_it_mends_the_id_or_the_school():
    store(as_export(central()))
    for changes in (NOT_SAFE, NOT_SAFE | {"building_id": "B"}, {"school": "Lake School"}):
        assert store(as_export(central(changes))).counts["updated"] == 1
    assert (Survey.objects.get().competing_revisions, Building.objects.get().school_name) == (
        [],
        "Lake School",
    )


def test_an_instance_id_does_not_reach_a_building_outside_ones_area():
    store(as_export(central()))
    moved = as_export(central({"building_id": "B", "district": "Galle"}))
    (row,) = store(moved, person("screener", districts=["Galle"])).refused
    assert "outside your area" in row.message


def test_a_repeated_submission_is_harmless_and_a_shared_instance_id_loses_no_building():
    content = as_export(central(), central(), central({"building_id": "B"}))
    assert store(content).counts == {"new": 2, "updated": 0, "unchanged": 1, "refused": 0}
    assert store(content).counts["unchanged"] == 3
    assert Revision.objects.count() == 2


def with_photos(front="red"):
    names = {"photos-front_left": "1.jpg", "photos-crack": "2.png"}
    names |= {"photos-rear_left": "lost.jpg", "photos-rear_right": "bad.jpg"}
    return zipped(
        {
            "form.csv": as_export(central(**names)),
            "form - audit.csv": "instance ID,event\n1,start\n",
            "media/1.jpg": picture(front),
            "media/2.png": picture("blue", "PNG"),
            "media/bad.jpg": b"not a picture",
            "media/spare.jpg": picture("green"),
        }
    )


def test_a_zips_photos_are_stored_and_every_other_file_is_named():
    store(with_photos(), dry_run=True)
    assert not Photo.objects.exists()
    report = store(with_photos())
    revision = Revision.objects.get()
    assert [photo["kind"] for photo in revision.photos] == ["front_left", "detail"]
    assert not missing_photos(revision)
    assert all(shrunk(photo, 20) for photo in Photo.objects.all())
    told = " ".join(map(str, (*report.header.notices, *report.rows[0].warnings)))
    for words in ("audit.csv", "spare.jpg", "photos-rear_left", "not a whole JPEG"):
        assert words in told

    assert store(with_photos()).counts["unchanged"] == 1
    store(with_photos(front="white"))
    latest = Survey.objects.get().revision
    assert (latest.number, len(latest.photos), missing_photos(latest)) == (2, 2, [])


def test_a_zip_keeps_the_limit_on_unpacked_size(monkeypatch):
    monkeypatch.setattr(worksheet, "MOST_UNPACKED_BYTES", 2**20)
    with pytest.raises(UnusableSheet, match="unpacks to more"):
        store(zipped({"form.csv": as_export(central()), "media/1.jpg": bytes(2**20)}))


def test_two_forms_in_one_zip_are_not_chosen_between():
    content = zipped({"a.csv": sheet({}), "b.csv": sheet(NOT_SAFE)})
    with pytest.raises(UnusableSheet, match=r"a\.csv, b\.csv"):
        records(content)
    assert records(content, worksheet="b.csv")[0].front_walls[0].is_open
