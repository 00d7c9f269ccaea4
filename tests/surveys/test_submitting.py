from uuid import uuid4

import pytest
from django.db import connection

from screening.register.models import Building, School
from screening.surveys.models import Revision
from tests.support.data import NOT_SAFE, api_for, listed, person, picture, put, put_photo, signed_in


def test_a_sheet_row_is_enough_and_repeating_it_changes_nothing(api):
    first = put(api, expect=[201])
    again = put(api, first["id"], expect=[200])
    assert (first["score"], first["status"], again["outcome"]) == (2.7, "submitted", "unchanged")
    assert again["changed_at"] == first["changed_at"]


def test_the_servers_score_is_the_one_stored(api):
    assert put(api, score=9.9, verdict="safe", **NOT_SAFE)["verdict"] == "not_safe"


def test_a_late_retry_does_not_undo_an_edit_but_a_named_base_can(api):
    survey_id = put(api)["id"]
    edited = put(api, survey_id, **NOT_SAFE)
    assert (edited["outcome"], put(api, survey_id)["verdict"]) == ("revised", "not_safe")
    for _ in range(2):
        assert put(api, survey_id, based_on=[edited["revision_id"]])["revision"] == 3


def test_an_attempt_that_arrives_after_its_replacement_joins_the_history_quietly(api):
    survey_id, first = uuid4(), uuid4()
    put(api, survey_id, revision_id=uuid4(), based_on=[first], pupils=2)
    late = put(api, survey_id, revision_id=first, based_on=[], pupils=1)
    assert (late["pupils"], len(late["open_revision_ids"]), Revision.objects.count()) == (2, 1, 2)


def test_a_revision_id_cannot_be_reused_for_other_content(api):
    sent = put(api, revision_id=uuid4())
    put(api, sent["id"], expect=[409], revision_id=sent["revision_id"], pupils=5)
    put(api, expect=[409], revision_id=sent["revision_id"])


@pytest.mark.parametrize("edits", [(NOT_SAFE, {"pupils": 9}), ({"pupils": 9}, NOT_SAFE)])
def test_competing_edits_are_both_kept_and_the_worse_shows_until_someone_chooses(
    api, reviewer, edits
):
    base = put(api)
    one, other = (put(api, base["id"], based_on=[base["revision_id"]], **edit) for edit in edits)
    assert (other["outcome"], other["verdict"]) == ("conflict", "not_safe")
    assert "conflict" in other["doubts"]
    url, desk = f"/api/v1/surveys/{base['id']}/", api_for(reviewer)
    approval = {"revision_id": other["revision_id"], "decision": "approved"}
    assert desk.post(url + "review/", approval).status_code == 409

    milder = (one, other)[edits[0] == NOT_SAFE]["stored_revision_id"]
    assert desk.post(url + "choice/", {"revision_id": milder, "among": [milder]}).status_code == 409
    form = {"decision": "choose", "revision": milder, "among": other["open_revision_ids"]}
    assert "Keep revision 3" in signed_in(reviewer).get(f"/buildings/{base['id']}/").text
    signed_in(reviewer).post(f"/buildings/{base['id']}/decide/", form)
    chosen = desk.get(url).json()
    assert (chosen["verdict"], chosen["open_revision_ids"], Revision.objects.count()) == (
        "safe",
        [milder],
        3,
    )


def test_an_edit_with_no_base_does_not_replace_someone_elses(api):
    survey_id = put(api, **NOT_SAFE)["id"]
    assert put(api_for(person("screener", "other")), survey_id)["outcome"] == "conflict"


def test_one_id_added_twice_flags_both_until_one_is_renamed(api):
    first, second = put(api), put(api, building_id="kd 09 01 s02", pupils=5)
    assert all("duplicate_id" in building.doubts for building in Building.objects.all())
    put(api, second["id"], building_id="KD/09/02/S02")
    assert "duplicate_id" not in api.get(f"/api/v1/surveys/{first['id']}/").json()["doubts"]


@pytest.mark.parametrize("census_no", ["", "123"])
def test_one_school_added_twice_flags_both_until_they_are_merged(api, reviewer, census_no):
    kept, twin = uuid4(), uuid4()
    put(api, school_id=kept, census_no=census_no, building_id="A")
    sent = {
        "school_id": twin,
        "census_no": census_no,
        "school": "HILL SCHOOL",
        "building_id": "B",
        "revision_id": uuid4(),
    }
    moved = put(api, **sent)
    assert all("duplicate_school" in building.doubts for building in Building.objects.all())
    signed_in(reviewer).post(f"/schools/{twin}/", {"into": kept, "confirmed": "yes"})
    assert put(api, moved["id"], **sent)["outcome"] == "unchanged"
    put(api, school_id=twin, building_id="C")
    assert [(b.school_id, "duplicate_school" in b.doubts) for b in Building.objects.all()] == [
        (kept, False)
    ] * 3
    assert [each["id"] for each in api.get("/api/v1/schools/").json()["results"]] == [str(kept)]


def test_a_known_school_id_with_another_district_is_refused(api):
    school_id = put(api, district="Ampara")["school_id"]
    put(api, expect=[400], building_id="B", school_id=school_id, district="Colombo")


def test_a_returned_survey_keeps_its_comment_when_its_school_is_merged(api, reviewer):
    kept, moved = put(api, building_id="A"), put(api, building_id="B", school_id=uuid4())
    returned = {
        "revision_id": moved["revision_id"],
        "decision": "returned",
        "comment": "Look again",
    }
    api_for(reviewer).post(f"/api/v1/surveys/{moved['id']}/review/", returned)
    signed_in(reviewer).post(
        f"/schools/{moved['school_id']}/", {"into": kept["school_id"], "confirmed": "yes"}
    )
    now = api.get(f"/api/v1/surveys/{moved['id']}/").json()
    assert (now["school_id"], now["status"], now["review"]["comment"]) == (
        kept["school_id"],
        "returned",
        "Look again",
    )


def test_namesakes_can_be_confirmed_as_separate_schools(api, reviewer):
    put(api, building_id="A")
    added = put(api, building_id="B", school_id=uuid4())
    signed_in(reviewer).post(f"/schools/{added['school_id']}/")
    assert not any("duplicate_school" in building.doubts for building in Building.objects.all())


def test_nobody_submits_outside_their_area_or_role(api):
    elsewhere = put(api, district="Galle")
    kandy = person("screener", "kandy", districts=["Kandy"])
    put(api_for(kandy), expect=[403], district="Galle")
    put(api_for(kandy), expect=[403], school_id=elsewhere["school_id"], district="Galle")
    put(api_for(kandy), elsewhere["id"], expect=[403])
    put(api_for(person("viewer")), expect=[403])
    assert (Revision.objects.count(), School.objects.count()) == (1, 1)
    kandy.assigned_schools.add(elsewhere["school_id"])
    put(api_for(kandy), building_id="B", district="Galle")


def test_a_tablet_cannot_send_one_persons_work_under_anothers_cookie(screener):
    client = signed_in(screener)
    other = {"X-Screener": str(person("screener", "other").public_id)}
    assert client.get("/api/v1/surveys/", headers=other).json()["code"] == "other_person"
    assert client.get("/api/v1/surveys/").status_code == 401
    assert (
        client.get("/api/v1/surveys/", headers={"X-Screener": str(screener.public_id)}).status_code
        == 200
    )


def test_photos_are_confirmed_by_hash_and_recognised_by_content(api):
    corners = ("front_left", "front_right", "rear_left", "rear_right")
    files = [picture(kind="JPEG"), picture(kind="PNG"), picture(kind="WEBP"), picture("blue")]
    survey = put(api, photos=[listed(*pair) for pair in zip(files, corners, strict=True)])
    assert (len(survey["missing_photos"]), survey["doubts"]) == (4, ["missing_photos"])
    cut = put_photo(api, survey["id"], files[0][:-9], listed(files[0])["sha256"])
    assert cut.json()["code"] == "hash_mismatch"
    kinds = [put_photo(api, survey["id"], file).json()["content_type"] for file in files]
    assert kinds == ["image/jpeg", "image/png", "image/webp", "image/jpeg"]
    assert put_photo(api, survey["id"], files[0]).status_code == 200
    assert put(api, survey["id"], pupils=3)["doubts"] == []


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (b"<svg onload='alert(1)'/>", "not a whole JPEG"),
        (picture(size=(900, 900))[:4000], "not a whole JPEG"),
        (picture(kind="GIF"), "not a whole JPEG"),
    ],
    ids=["svg", "cut short", "gif"],
)
def test_what_is_not_a_whole_photo_is_refused(api, content, words):
    reply = put_photo(api, put(api, photos=[listed(content)])["id"], content)
    assert (reply.status_code, reply.json()["code"]) == (400, "bad_photo")
    assert words in reply.json()["detail"]


def test_text_that_a_database_cannot_hold_is_cleaned_not_fatal(api):
    body = '{"building_id": "A\\u0000\\ud800", "school": "S", "district": "Kandy",'
    body += '"storeys": 1, "column_rows": 2, "\\ud800": 1}'
    reply = api.put(f"/api/v1/surveys/{uuid4()}/", body, content_type="application/json")
    assert (reply.json()["building_id"], connection.needs_rollback) == ("A", False)
