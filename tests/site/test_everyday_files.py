"""Small files that were once misread or refused, through the commands that people run."""

import json

import pytest

from quakescreen.cli import main
from screening.imports.schools import import_schools
from screening.register.models import Building, School
from screening.surveys.models import Survey
from screening.surveys.records import record_of
from tests.imports.test_surveys import store
from tests.sheets.test_saved_forms import records
from tests.support.data import ROOT, body, sheet

BUILDING = ("--masses-t", "39,39,39", "--spectrum", "ec8:type=1,ground=C,pga=0.1")
MODE = ("--mode-shape", "0.4,0.76,1")


def path(start):
    (found,) = (ROOT / "tests/data/faults").glob(f"{start}*")
    return found


@pytest.fixture
def run(capsys):
    def command(name, start, *arguments):
        status = main([name, str(path(start)), *arguments])
        output, errors = capsys.readouterr()
        return json.loads(output) if status < 2 else None, errors

    return command


@pytest.mark.parametrize(
    ("start", "answers", "words"),
    [
        ("01-", ["not_safe"], "a column for each storey"),
        ("01c", ["needs_engineer"], "Column I has no title"),
        ("02-error-cells.", ["not_safe", "needs_engineer"], 'row 4, structure: "#REF!"'),
        ("05", ["safe"], 'warning: Worksheet "Page 2" was not read'),
        ("06", ["not_safe"] * 3, ""),
        ("07-", ["needs_engineer"], ""),
        ("07c", ["safe"], ""),
        ("08", ["needs_engineer"], "read as condition"),
        ("09", ["safe"], "read as span_m (unit: ft)"),
        ("11", ["safe"] * 2, "Row 4 is a total"),
        ("42", ["safe"], ""),
        ("50-date-like-id-after", ["safe"], "turned this ID into a date"),
    ],
)
def test_sheets(run, start, answers, words):
    answer, errors = run("score", start, "--format", "json")
    assert [building["assessment"] for building in answer["buildings"]] == answers
    assert words in errors


def test_errors_in_a_workbook_give_the_result_of_the_csv(run):
    assert run("score", "02-error-cells.", "--format=json") == run(
        "score", "02-error-cells-as", "--format=json"
    )


@pytest.mark.parametrize(
    ("start", "column", "values"),
    [
        ("07-", "referrals", [("pounding", "landslide")]),
        ("09", "span_m", [(7.3152,)]),
        ("40", "storeys", [2] * 8),
        ("40", "wall_mm", [(mm,) for mm in (225, 114.3, 114.3, 228.6, 228.6, 225, 225, 225)]),
        ("40", "storey_height_m", [()] * 5 + [(3.048,), (3.2004,), (3.2004,)]),
        ("41", "district", [f"LK-{code}" for code in (13, 91, 33, 52, 21, 82, 23, 61)]),
        ("46", "fema_type", ["C2", "URM"]),
    ],
)
def test_values(start, column, values):
    assert [getattr(record, column) for record in records(path(start).read_bytes())] == values


def test_curves(run):
    plain = run("assess", "20", *BUILDING, *MODE)[0]
    assert plain["score"] == 0.9
    for start in ("24", "25"):
        assert run("assess", start, *BUILDING, *MODE)[0] == plain
    worse, errors = run("assess", "23", *BUILDING, *MODE)
    assert (max(worse["pushover"]["shear_kn"]), "used: PUSH-Y" in errors) == (96, True)
    assert "does not hold force" in run("assess", "21", *BUILDING, *MODE)[1]
    assert "starts at the roof" in run("assess", "20", *BUILDING, "--mode-shape", "1,0.76,0.4")[1]


def test_records(run):
    for start in ("30", "32-", "32b", "32c"):
        assert run("spectrum", start, "--periods", "0")[0]["psa_g"] == pytest.approx([0.2])
    assert "response spectrum, not a record" in run("spectrum", "31", "--periods", "0")[1]


def test_a_failed_look_up_clears_no_hazard(db):
    store(path("03-referred-first").read_bytes())
    (row,) = store(path("03-referred-again").read_bytes()).rows
    record = record_of(Survey.objects.get().revision)
    assert (record.condition, record.referrals, record.unread) == ("poor", ("landslide",), {})
    assert {warning.column for warning in row.warnings} == {"condition", "referrals"}


def test_a_repeated_id_shows_the_worse(db):
    store(path("04").read_bytes())
    assert (Building.objects.get().verdict, len(Survey.objects.get().competing_revisions)) == (
        "not_safe",
        1,
    )


@pytest.mark.parametrize(("start", "numbers"), [("44", ["90001", "90002"]), ("45", [""])])
def test_schools(db, start, numbers):
    import_schools(path(start).read_bytes(), name="schools", by=None)
    assert sorted(School.objects.values_list("census_no", flat=True)) == numbers


@pytest.mark.parametrize("kind", ["csv", "geojson"])
def test_an_id_like_a_date_comes_back_from_an_export(api, kind):
    store(path("50-date-like-id.").read_bytes())
    export = body(api.get("/api/v1/buildings/export/", {"type": kind}))
    assert kind != "csv" or b'"=""1/2/3"""' in export
    assert store(export).counts["unchanged"] == 1


def test_a_search_needs_no_joiner_and_minds_none(api):
    import_schools(path("51").read_bytes(), name="schools", by=None)
    store(sheet({"school": "ශ්රී විදුහල"}))
    for word in ("ශ්\u200dරී", "ශ්රී"):
        found = [
            api.get(f"/api/v1/{kind}/", {"q": word}).json() for kind in ("schools", "buildings")
        ]
        assert [len(each["results"]) for each in found] == [2, 1]
