import gc
from uuid import uuid4

import pytest
from django.apps import apps
from django.db import IntegrityError, connection, transaction
from django.test.utils import CaptureQueriesContext

from screening.demo import mended_survey
from screening.imports.surveys import import_surveys
from screening.register.models import Building, District, School
from screening.register.tallies import recount
from screening.sheets.reader import SurveySheet
from screening.surveys.models import Revision, Score, Survey
from screening.surveys.records import record_of
from tests.support.data import EXPECTED, NOT_SAFE, SAMPLE, person, put, sheet

pytestmark = pytest.mark.django_db


def store(content, by=None, **options):
    return import_surveys(content, name="test.csv", by=by, **options)


def everything():
    models = (
        m
        for m in apps.get_models()
        if m.__module__.startswith("screening") and m.__name__ != "Clock"
    )
    return {model: list(model.objects.order_by("pk").values()) for model in models}


def test_the_sample_stores_39_with_every_column_and_reports_the_repeated_id():
    report = store(SAMPLE)
    assert [(row.number, row.column) for row in report.refused] == [(18, "building_id")]
    expected = {row["building_id"]: (float(row["score"]), row["verdict"]) for row in EXPECTED}
    assert {b.code: (b.score_tenths / 10, b.verdict) for b in Building.objects.all()} == expected
    stored = {revision.building_code: record_of(revision) for revision in Revision.objects.all()}
    assert stored == {
        row.record.building_id: row.record for row in SurveySheet(SAMPLE) if row.number != 18
    }
    assert stored["JF/02/01/S02"].unread == {"year_built": "20014"}


def test_new_schools_are_stored_with_the_sums_that_a_recount_gives():
    store(
        sheet(
            {"building_id": "A1", "school": "A", "school_buildings": 2, "pupils": 70, **NOT_SAFE},
            {"building_id": "A2", "school": "A", "census_no": "123", **NOT_SAFE},
            {"building_id": "B1", "school": "B", "school_buildings": 3},
            {"building_id": "C1", "school": "C", "district": "Galle"},
        )
    )
    names = "census_no", "roster", "building_count", "not_safe_count", "at_risk_uncounted"
    assert list(School.objects.order_by("name").values_list(*names, "pupils_at_risk")) == [
        ("00123", "complete", 2, 2, 1, 70 + 200),
        ("", "incomplete", 1, 0, 0, 0),
        ("", "uncounted", 1, 0, 0, 0),
    ]
    before = everything()
    recount(list(District.objects.values_list("pk", flat=True)))
    assert all(everything()[model] == before[model] for model in (School, District))


def test_the_demo_sheet_has_no_slips_left():
    report = store(mended_survey())
    assert (len(report.rows), report.refused) == (40, [])
    assert not any(row.warnings for row in report.rows)


def test_importing_twice_or_as_a_dry_run_changes_nothing():
    empty = everything()
    assert store(SAMPLE, dry_run=True).counts["new"] == 39
    assert everything() == empty
    store(SAMPLE)
    once = everything()
    assert (
        store(SAMPLE.decode().replace(",CW,", ", cw ,").encode("utf-16")).counts["unchanged"] == 39
    )
    assert everything() == once


def test_a_changed_row_is_a_new_revision_and_the_old_one_stays():
    store(sheet({}))
    assert store(sheet(NOT_SAFE | {"building_id": "kd-09-01-s02"})).counts["updated"] == 1
    assert Building.objects.get().verdict == "not_safe"
    assert [s.result["verdict"] for s in Score.objects.order_by("created_at")] == [
        "safe",
        "not_safe",
    ]
    (corrected,) = store(sheet({"pupils": 5})).rows
    assert Building.objects.get().verdict == "safe"
    assert "off the not-safe list" in corrected.warnings[0].message


@pytest.mark.parametrize("stale", ["the first sheet again", "an older date", "an edited export"])
def test_a_sheet_that_may_be_stale_cannot_make_a_building_safe_by_itself(api, stale):
    store(sheet({}))
    survey = Survey.objects.get()
    if stale == "an edited export":
        put(api, survey.pk, based_on=[survey.revision_id], **NOT_SAFE)
    else:
        store(sheet(NOT_SAFE | {"surveyed_on": "2026-03-25"}))
    changes = {"an older date": {"surveyed_on": "2025-03-25"}, "an edited export": {"pupils": 5}}
    reports = [store(sheet(changes.get(stale, {}))) for _ in range(2)]
    assert [report.rows[0].change for report in reports] == ["updated", "unchanged"]
    building = Building.objects.get()
    assert (building.verdict, building.doubts[0], Revision.objects.count()) == (
        "not_safe",
        "conflict",
        3,
    )


def test_an_old_structure_does_not_hide_a_new_survey_of_a_frame():
    store(sheet({"structure": "unknown"}))
    assert store(sheet(NOT_SAFE)).refused[0].column == "structure"


def test_a_census_number_under_another_name_is_pointed_out():
    store(sheet({"census_no": 7}))
    (row,) = store(sheet({"building_id": "B", "census_no": 7, "school": "Lake School"})).rows
    assert "calls this school Hill School" in row.warnings[0].message


def test_a_narrower_sheet_does_not_erase_a_referral():
    store(sheet({"referrals": "landslide", "zone": "II", "year_built": "20014"}))
    store(sheet({"pupils": 90}))
    record = record_of(Survey.objects.get().revision)
    assert (record.referrals, record.zone, record.pupils) == (("landslide",), "II", 90)
    assert record.unread == {"year_built": "20014"}
    assert store(sheet({"pupils": 90})).counts["unchanged"] == 1


def test_an_override_that_raised_the_score_does_not_outlive_its_walls():
    store(sheet({"rear_walls": "FW", "override_plan": "no: one bay only"}))
    report = store(sheet({"rear_walls": "TO"}))
    assert Building.objects.get().irregularities == "plan"
    assert "override" in report.rows[0].warnings[0].message


def test_an_old_sheet_does_not_undo_a_later_survey(api):
    store(sheet({}))
    survey = Survey.objects.get()
    put(api, survey.pk, based_on=[survey.revision_id], pupils=50, **NOT_SAFE)
    (row,) = store(sheet({})).rows
    assert (row.change, row.result.assessment.answer) == ("unchanged", "not_safe")
    assert Building.objects.get().verdict == "not_safe"


@pytest.mark.parametrize(
    ("changes", "column", "words"),
    [
        ({"school": ""}, "school", "census_no"),
        ({"district": ""}, "district", "give its district"),
        ({"district": "Kandi"}, "district", "Did you mean"),
        ({"school": "????"}, "school", "CSV UTF-8"),
        ({"building_id": "A", "school": "Other"}, "building_id", "another school"),
        ({"census_no": 7, "district": "Galle"}, "census_no", "another district"),
        ({"district": "Jaffna"}, "district", "outside your area"),
    ],
)
def test_rows_that_cannot_be_placed_are_refused_and_add_no_school(changes, column, words):
    store(sheet({"building_id": "A", "census_no": 7}))
    (row,) = store(sheet(changes), person("screener", districts=["Kandy", "Galle"])).refused
    assert row.column == column
    assert words in row.message
    assert (School.objects.count(), Building.objects.count()) == (1, 1)


def test_queries_grow_with_batches_and_not_with_rows(monkeypatch):
    for name in ("FIRST_CHUNK", "LEAST_CHUNK"):
        monkeypatch.setattr(f"screening.register.write_lock.{name}", 1000)

    def queries(prefix, rows):
        content = sheet(
            *({"building_id": f"{prefix}{n}", "school": f"{prefix}{n // 4}"} for n in range(rows))
        )
        with CaptureQueriesContext(connection) as captured:
            assert store(content).counts["new"] == rows
        return len(captured)

    few = queries("a", 10)
    assert queries("b", 400) == few
    assert queries("c", 2000) < 3 * few


@pytest.mark.parametrize(
    ("model", "change"),
    [(Revision, {"storeys": 3}), (Score, {"result": {}})],
)
def test_the_database_itself_refuses_to_change_history(model, change):
    store(sheet({}))
    with pytest.raises(IntegrityError, match="permanent"), transaction.atomic():
        model.objects.update(**change)
    with (
        pytest.raises(IntegrityError, match="permanent"),
        transaction.atomic(),
        connection.cursor() as cursor,
    ):
        cursor.execute(f"DELETE FROM {model._meta.db_table}")


@pytest.mark.parametrize("codes", ["CW", "HO/CW-SW", "CW-SW/FW", "OPEN-DW/CW-SW"])
@pytest.mark.parametrize("side", ["front_walls", "rear_walls"])
def test_the_database_itself_refuses_a_wall_whose_thickness_is_in_doubt(side, codes):
    store(sheet({}))
    revision = Revision.objects.get()
    vars(revision).update({side: codes}, id=uuid4(), number=2)
    with pytest.raises(IntegrityError, match="only_an_open_side"), transaction.atomic():
        revision.save(force_insert=True)


def test_the_database_itself_refuses_a_safe_that_is_not_above_the_minimum():
    store(sheet(NOT_SAFE))
    with pytest.raises(IntegrityError), transaction.atomic():
        Building.objects.update(verdict="safe")


@pytest.mark.parametrize("dry_run", [False, True])
def test_a_long_sheet_is_not_kept_in_memory_once_its_rows_are_done(dry_run):
    gc.collect()
    gc.disable()
    try:
        before = sum(type(each) is Revision for each in gc.get_objects())
        report = store(sheet(*({"building_id": f"B{n}"} for n in range(300))), dry_run=dry_run)
        after = sum(type(each) is Revision for each in gc.get_objects())
    finally:
        gc.enable()
    assert (report.counts["new"], after) == (300, before)
