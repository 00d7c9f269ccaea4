"""What nobody read never leaves a building safe, and what other programs write is read aright."""

import io
import json

import pytest
import xlsxwriter

from screening.imports.surveys import import_surveys
from screening.register.models import Building
from screening.sheets.json_rows import read_json_row
from screening.sheets.reader import SurveySheet
from screening.sheets.table import SheetOptions
from tests.imports.test_forms import zipped
from tests.imports.test_surveys import store
from tests.imports.test_upload import upload
from tests.programme.support import codes
from tests.support.data import MASONRY, ROOT, ROW, body, put, sheet, signed_in

CRACKS = {"Pillar cracks?": "severe"}


def rows_of(name):
    return list(SurveySheet((ROOT / "tests/data/faults/files" / name).read_bytes()))


def record_of(content):
    (row,) = SurveySheet(content)
    return row.record


def reasons():
    return [
        each["code"] for each in Building.objects.get().survey.score.result["assessment_reasons"]
    ]


@pytest.mark.parametrize(
    ("title", "cell"),
    [
        *CRACKS.items(),
        ("Pillar cracks?", "not sure"),
        ("Free of cracks", "no"),
        ("Is it safe?", "no"),
        ("Foundation", "washed out"),
        ("Settlement", "20 mm"),
        ("Q17", "rusted_bars"),
        ("Q18", "poor"),
        ("Q19", "Severe"),
        ("Engineer's opinion", "The east end is leaning."),
        ("parapet_ht", "1.2"),
        ("කුළුණු ඉරිතැලීම්", "ඔව්"),
        ("", "dangerous"),
        ("rooms", [{"name": "1A", "state": "cracked"}]),
    ],
)
def test_an_unread_cell_that_may_bear_on_safety_is_kept(title, cell):
    files = [json.dumps([ROW | {title: cell}]).encode(), sheet({title: cell})]
    for record in (read_json_row(ROW | {title: cell}).record, *map(record_of, files)):
        assert record.unread["not_understood"].startswith(title)


@pytest.mark.parametrize(
    ("title", "cell"),
    [
        ("Pillar cracks?", "no"),
        ("Pillar cracks?", ""),
        ("Roof condition", "good"),
        ("Principal", "K. Perera"),
        ("Emergency telephone", "081 222 3344"),
        ("Has electricity", "yes"),
        ("Address", "12 Station Road, New Settlement"),
        ("Photo of cracks", "1.jpg"),
        ("No. of floors", "2"),
        ("fid", "7"),
    ],
)
def test_a_harmless_cell_leaves_no_doubt(title, cell):
    assert record_of(sheet({title: cell})).unread == {}


def test_the_doubt_survives_storing_exporting_and_narrower_sheets(api):
    scored = api.post("/api/v1/score/", ROW | CRACKS).json()
    assert api.post("/api/v1/score/", ROW).json()["assessment"] == "safe"
    assert scored["assessment"] == "needs_engineer"
    assert "Pillar cracks?: severe" in scored["assessment_reasons"][0]["text"]

    put(api, **CRACKS)
    for kind in ("csv", "xlsx", "geojson"):
        exported = body(api.get(f"/api/v1/buildings/export/?type={kind}"))
        assert record_of(exported).unread == {"not_understood": "Pillar cracks?: severe"}
        assert store(exported).counts["unchanged"] == 1
    store(sheet({"pupils": 30}))
    assert "not_understood" in reasons()


@pytest.mark.django_db
@pytest.mark.parametrize(
    ("changes", "matches"),
    [
        ({"Pillar cracks?": "no"}, {}),
        ({"not_understood": "none"}, {}),
        (CRACKS, {"Pillar cracks?": ""}),
    ],
)
def test_a_person_can_settle_the_doubt(changes, matches):
    store(sheet(CRACKS))
    assert "not_understood" in reasons()
    import_surveys(sheet(changes), SheetOptions(matches=matches), name="a", by=None)
    assert "not_understood" not in reasons()


def test_the_preview_lets_a_doubted_column_be_set_aside(admin):
    client = signed_in(admin)
    url = upload(client, sheet(CRACKS))
    assert 'name="shown" value="not_understood"' in client.get(url).text
    client.post(url, {"title": "Pillar cracks?", "shown": "not_understood", "name": ""})
    client.post(url, {"action": "store"})
    assert "not_understood" not in reasons()


@pytest.mark.parametrize("name", ["04-question-moved.csv", "04b-question-added-again.csv"])
def test_a_question_is_read_wherever_a_version_of_the_form_put_it(name):
    assert [row.record.danger_now for row in rows_of(name)] == [False, True]


def test_a_yes_to_danger_wins_and_a_group_is_opened():
    assert read_json_row(
        ROW | {"danger_now": "no", "visit": {"danger_now": "yes"}}
    ).record.danger_now


def test_a_percentage_is_read_as_it_is_shown():
    assert [row.record.openings_pct for row in rows_of("05-hundred-percent.xlsx")] == [100, 90]
    for number_format, kept in [("0%", 0.7), (10, 0.7), ('0"%"', 70)]:
        cells = ROW | MASONRY
        with xlsxwriter.Workbook(file := io.BytesIO(), {"in_memory": True}) as book:
            page = book.add_worksheet()
            page.write_row(0, 0, cells)
            page.write_row(1, 0, cells.values())
            style = book.add_format({"num_format": number_format})
            page.write(1, list(cells).index("openings_pct"), kept, style)
        assert record_of(file.getvalue()).openings_pct == 70


def test_a_percentage_in_ods_is_read_as_it_is_shown():
    def row(cells):
        return f"<table:table-row>{''.join(cells)}</table:table-row>"

    def text(cell):
        return f"<table:table-cell><text:p>{cell}</text:p></table:table-cell>"

    cells = {"building_id": "A", "storeys": 1, "structure": "masonry"}
    percent = '<table:table-cell office:value-type="percentage" office:value="1"/>'
    rows = row(map(text, [*cells, "openings_pct"])) + row([*map(text, cells.values()), percent])
    parts = {
        "mimetype": "application/vnd.oasis.opendocument.spreadsheet",
        "content.xml": f"<table:table>{rows}</table:table>",
    }
    assert record_of(zipped(parts)).openings_pct == 100


@pytest.mark.parametrize(
    ("name", "position"),
    [
        ("08-footprint.geojson", (6.05005, 80.2201)),
        ("15-two-geopoints.csv", (6.05, 80.22)),
        ("15b-odata-wkt.json", (6.0535, 80.221)),
    ],
)
def test_the_buildings_own_position_is_found(name, position):
    (row,) = rows_of(name)
    assert (row.record.latitude, row.record.longitude) == position


def test_a_moved_point_wins_over_its_properties():
    stated = {"type": "Feature", "properties": ROW | {"Lat": 7.1, "Lon": 80.5}, "geometry": None}
    moved = stated | {"geometry": {"type": "Point", "coordinates": [80.6, 7.2]}}
    rows = SurveySheet(json.dumps({"features": [moved, stated]}).encode())
    assert [(r.record.latitude, r.record.longitude) for r in rows] == [(7.2, 80.6), (7.1, 80.5)]


def test_two_points_that_could_both_be_the_buildings_are_not_chosen_between():
    (row,) = SurveySheet(sheet({"one": "7.1 80.5 0 4", "other": "7.2 80.6 0 4"}))
    assert row.record.latitude is None
    assert "Several columns give a position" in row.warnings[0].message


def test_harmless_habits_of_other_programs_are_read():
    (empty,), (both,) = rows_of("12-qgis-empty-choice.csv"), rows_of("13-comments-and-remarks.csv")
    assert (empty.record.unread, empty.record.none_seen, empty.record.referrals) == ({}, (), ())
    assert both.record.comments == "Painted; Key with caretaker"
    assert rows_of("14-backslash-parts.xlsx")[0].record.storeys


def test_damage_that_was_typed_into_a_harmless_column_bars_safe(api):
    assert "unreadable" not in codes(put(api, pupils="many"))
    assert "unreadable" in codes(put(api, building_id="B", pupils="walls cracked"))


@pytest.mark.parametrize(
    ("answers", "is_flagged"),
    [
        ({"comments": "The pillars are badly cracked."}, True),
        ({"comments": "No leaks, but the roof is sagging"}, True),
        ({"comments": "No cracks or damage were seen."}, False),
        ({"comments": "The pillars are cracked.", "defects": "cracked_columns"}, False),
    ],
)
def test_comments_that_speak_of_damage_which_nobody_ticked_go_to_the_reviewer(answers, is_flagged):
    (row,) = SurveySheet(sheet(answers))
    assert any(each.column == "comments" for each in row.warnings) is is_flagged
