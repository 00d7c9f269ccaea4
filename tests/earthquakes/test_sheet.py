import pytest

from screening.earthquakes.models import Inspection
from tests.earthquakes.support import openings, upload, uses
from tests.programme.support import now, post
from tests.support.data import as_csv, put, signed_in

HEADER = [
    "Building ID",
    "School",
    "Collapse",
    "Leaning",
    "Structural damage",
    "Falling hazards",
    "Ground movement",
    "Grade",
    "Tag",
    "Date",
]
NONE = ["none"] * 5


def send(api, earthquake, *rows, header=HEADER, expect=(200,)):
    sheet = upload(as_csv([header, *rows]).encode(), "inspections.csv")
    return post(api, f"earthquakes/{earthquake}/sheet/", expect, "multipart", sheet=sheet)


def test_a_sheet_tags_what_it_can_names_the_rest_and_is_safe_to_repeat(api, earthquake):
    surveys = [put(api, building_id=code) for code in "ABCD"]
    rows = [
        ["A", "", *NONE, "", "", "25/03/2026"],
        ["b", "", *NONE, "DG3", "green", "02/04/2026"],
        ["C", "", *NONE, "", "Red", ""],
        ["D", "", "", *NONE[1:], "", "", ""],
        ["Annex", "Hill School", "Moderate", *NONE[1:], "", "", ""],
        ["Shed", "", *NONE, "", "", ""],
    ]
    done = send(api, earthquake, *rows)
    assert done["tags"] == {"inspected": 1, "restricted": 1, "unsafe": 2}
    assert [(each["row"], each["column"]) for each in done["rejected"]] == [
        (5, "collapse"),
        (7, "building"),
    ]
    assert done["never_screened"] == ["Annex"]
    assert [now(api, each)["tag"] for each in surveys] == [
        "inspected",
        "restricted",
        "unsafe",
        None,
    ]
    assert str(Inspection.objects.get(tag="restricted").inspected_on) == "2026-04-02"
    rows[3][2] = "severe"
    again = send(api, earthquake, *rows)
    assert (again["tags"], again["repeated"]) == ({"unsafe": 1}, 4)


def test_a_sheet_sent_again_after_a_link_or_new_ids_invents_no_building(api, office, earthquake):
    survey, rows = put(api, building_id="KD/A"), []
    for old, new in (("A", "KD/A"), ("KD/A", "KD/B"), ("KD/B", "KD/C")):
        rows.append([old, "Hill School", *NONE, "", "", ""])
        if send(api, earthquake, rows[-1])["never_screened"]:
            post(office, f"tags/{Inspection.objects.get().subject_id}/link/", building=survey["id"])
        put(api, survey["id"], building_id=new)
    assert send(api, earthquake, *rows)["repeated"] == 3
    assert uses(api, earthquake, survey) == {"KD/C": "usable"}


def test_a_mended_count_of_buildings_is_taken(api, earthquake):
    put(api, building_id="A")
    for count, opening in ((1, "open"), (4, "to_inspect")):
        send(api, earthquake, ["A", "", *NONE, count], header=[*HEADER[:7], "school_buildings"])
        assert openings(api, earthquake) == {"Hill School": opening}


def test_a_sheet_without_a_condition_is_refused_whole(api, earthquake):
    put(api, building_id="A")
    refusal = send(api, earthquake, ["A", "", *NONE[:4]], header=HEADER[:6], expect=(400,))
    assert "ground_movement" in str(refusal)


@pytest.mark.parametrize("kind", ["csv", "xlsx"])
def test_the_empty_sheet_is_read_by_the_page(screener, earthquake, kind):
    pages, url = signed_in(screener), f"/earthquakes/{earthquake}/sheet/"
    empty = pages.get(url, {"type": kind}).content
    reply = pages.post(url, {"file": upload(empty, f"empty.{kind}")})
    assert b"no rows" in reply.content
