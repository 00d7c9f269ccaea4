"""A doubtful or repeated row never makes a stored building look better in silence."""

import pytest

from screening.register.models import Building
from screening.surveys.models import Revision, Survey
from screening.surveys.records import record_of
from screening.surveys.review import choose_version
from tests.imports.test_surveys import store
from tests.support.data import NOT_SAFE, person, sheet

pytestmark = pytest.mark.django_db
HAZARDS = {
    "condition": "poor",
    "referrals": "landslide",
    "defects": "rusted_bars",
    "falling_hazards": "parapet",
    "danger_now": "yes",
    "soil": "E",
    "zone": "I",
    "structure": "masonry",
    "pupils": 300,
}


def stored():
    return record_of(Survey.objects.get().revision)


def said(report):
    return " ".join(str(warning) for row in report.rows for warning in row.warnings)


@pytest.mark.parametrize("text", ["#N/A", "#UNCALCULATED!", "see file", "N/A", "unknown"])
def test_a_cell_with_no_answer_keeps_each_stored_hazard_and_says_so(text):
    hazards = HAZARDS if text in ("#N/A", "N/A", "unknown") else HAZARDS | {"structure": ""}
    store(sheet(hazards))
    before = stored()
    silent = {name: text for name, value in hazards.items() if value}
    (row,) = store(sheet(silent)).rows
    assert (stored(), row.change) == (before, "unchanged")
    assert {each.column for each in row.warnings if "was kept" in each.message} == set(silent)


def test_an_unreadable_cell_keeps_a_good_answer_but_not_the_building_safe():
    store(sheet({"condition": "good", "soil": "C", "pupils": 90}))
    again = sheet({"condition": "#REF!", "soil": "#REF!", "pupils": "#REF!"})
    store(again)
    assert (stored().condition, stored().soil, stored().pupils) == ("good", "C", 90)
    assert Building.objects.get().assessment == "needs_engineer"
    assert store(again).counts["unchanged"] == 1


def test_an_unknown_structure_neither_keeps_a_building_safe_nor_lifts_one_that_is_not():
    store(sheet({}, NOT_SAFE | {"building_id": "B"}))
    unknown = {"structure": "not available"}
    store(sheet(unknown, unknown | NOT_SAFE | {"building_id": "B"}))
    answers = Building.objects.order_by("code").values_list("assessment", flat=True)
    assert list(answers) == ["not_safe", "not_safe"]  # it may be as weak as stone in mud


def test_a_tick_for_one_hazard_says_nothing_of_the_others():
    store(sheet({"referrals": "pounding; landslide"}))
    assert "A landslide could hit" in said(store(sheet({"Landslide": "no"})))
    assert stored().referrals == ("pounding",)


@pytest.mark.parametrize(
    ("before", "after", "words"),
    [
        (NOT_SAFE, {}, "off the not-safe list"),
        ({"referrals": "landslide"}, {"referrals": "none"}, "off the list for engineers"),
        (NOT_SAFE | {"condition": "poor"}, NOT_SAFE | {"condition": ""}, "poor condition"),
        ({"zone": "I"}, {"zone": "III"}, "less urgent"),
        ({"pupils": 400}, {"pupils": 40}, "less urgent"),
    ],
)
def test_a_row_that_makes_a_building_less_urgent_says_so(before, after, words):
    store(sheet(before))
    assert words in said(store(sheet(after)))
    assert not said(store(sheet(before)))


@pytest.mark.parametrize("rows", [({}, NOT_SAFE), (NOT_SAFE, {}), ({}, NOT_SAFE, {"pupils": 5})])
def test_rows_with_one_id_compete_and_the_worst_shows_until_someone_chooses(rows):
    content = sheet(*rows)
    preview, report = store(content, dry_run=True), store(content)
    assert preview.counts == report.counts
    assert "competing versions" in said(report)
    survey = Survey.objects.get()
    assert (survey.building.assessment, survey.building.doubts[0]) == ("not_safe", "conflict")
    assert len(survey.open_revision_ids) == len(rows)

    open_ids = survey.open_revision_ids
    choose_version(survey.pk, open_ids[-1], open_ids, by=person("admin"))
    assert store(content).counts["unchanged"] == Revision.objects.count() == len(rows)
    assert Building.objects.get().action == "await_calculation"


def test_another_building_with_the_same_id_is_refused_unless_that_would_hide_the_worse():
    old, new = {"year_built": 1970}, {"year_built": 2010}
    assert (
        "repeated from row 2" in store(sheet(old | NOT_SAFE, new), dry_run=True).refused[0].message
    )
    assert not store(sheet(new, old | NOT_SAFE)).refused
    assert Building.objects.get().assessment == "not_safe"
