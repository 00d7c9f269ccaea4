"""The tablet leads with the assessment, offline, and never looks safer than the server."""

from playwright.sync_api import expect

from fragility.assessment.chance import chance_in_words
from fragility.scoring.serialise import table_as_dict
from fragility.scoring.table import load_table
from screening.surveys.models import Policy, Revision, StoredTable
from screening.surveys.records import record_of
from tests.analysis.test_weighing_in import FRAME, calculate  # noqa: F401
from tests.imports.test_hazard import KANDY, grid, store, zones  # noqa: F401
from tests.support.data import put


def badge_is(tablet, answer, where="#view"):
    expect(tablet.page.locator(f"{where} .badge")).to_have_class([f"badge {answer}"])


def test_one_badge_leads_and_the_table_follows_as_evidence(tablet):
    page = tablet.page
    tablet.network(False)
    tablet.begin("A")
    tablet.step("score")
    badge_is(tablet, "await_calculation")
    tablet.shows(".verdict-card", "Not checked: its condition, hazards of the site, the soil.")
    tablet.shows("#chance", "about 1 in 300")

    tablet.wall("front-0", "OPEN")
    badge_is(tablet, "not_safe")
    tablet.wall("rear-0", "OPEN")
    page.click("#step-frame")
    page.click("#column_rows-3")
    tablet.step("score")
    badge_is(tablet, "needs_engineer")  # which the table alone passes
    tablet.shows(".verdict-card", "Ground floor: a long side has no wall")
    tablet.shows(".verdict-card", "Next step: Have an engineer evaluate it in detail.")
    tablet.shows("#view", "A higher score is better.")
    expect(page.locator(".safe")).to_have_count(0)


def test_none_seen_is_sent_apart_from_not_asked(tablet):
    page = tablet.page
    tablet.begin("A")
    tablet.step("walls")
    page.click("#wall_gap-no")
    tablet.step("hazards")
    for target in ("referrals-landslide", "referrals-none", "condition-unknown", "danger_now-yes"):
        page.click(f"#{target}")
    expect(page.locator("#referrals-landslide")).not_to_be_checked()
    page.click("#defects-none")
    page.click("#defects-rusted_bars")
    page.check("#hazards-skipped")
    tablet.finish()
    tablet.all_sent()
    record = record_of(Revision.objects.get())
    assert (record.none_seen, record.falling_hazards) == (("referrals",), ())
    assert (record.defects, record.condition) == (("rusted_bars",), "unknown")
    assert (record.danger_now, record.wall_gap) == (True, False)
    badge_is(tablet, "not_safe", "#sent")
    tablet.shows("#sent", "dangerous now")


def test_an_edit_does_not_shake_off_a_calculation(tablet, api, calculate):  # noqa: F811
    survey, page = put(api, **FRAME), tablet.page
    calculate(survey)
    tablet.change(survey["id"])
    page.fill("#pupils", "90")
    tablet.network(False)
    tablet.step("score")
    badge_is(tablet, "not_safe")
    stored = api.get(f"/api/v1/surveys/{survey['id']}/").json()
    tablet.shows("#chance", chance_in_words(stored["collapse_probability"]))
    expect(page.locator(".verdict-card")).not_to_contain_text("out of date")

    tablet.wall("front-2", "FW")
    page.click("#reach-building")
    page.click("#opening-FW")
    page.evaluate("import('/static/field/state.js').then(({ state }) => state.surveys.clear())")
    tablet.step("score")
    shown = page.locator(".verdict-card :is(.lead, li)").all_inner_texts()
    tablet.finish(prefilled=False)
    tablet.network(True)
    tablet.all_sent()
    stored = api.get(f"/api/v1/surveys/{survey['id']}/").json()["assessment_reasons"]
    assert [each["code"] for each in stored] == ["capacity_exceeded", "calculation_out_of_date"]
    assert shown == [each["text"] for each in stored]
    badge_is(tablet, "not_safe", "#sent")


def test_a_calculation_covers_a_building_only_while_it_is_current(tablet, api, calculate):  # noqa: F811
    survey = put(api, **FRAME | {"storeys": 1, "roof": "slab"})
    calculate(survey, 0.5)
    tablet.change(survey["id"])
    tablet.step("walls")
    badge_is(tablet, "safe")
    tablet.wall("front-0", "FW")
    badge_is(tablet, "await_calculation")


def test_a_hazard_map_or_an_older_table_leaves_the_tablet_no_kinder(tablet, api, store):  # noqa: F811
    page = tablet.page

    def shown(survey):
        page.evaluate("import('/static/field/sync.js').then(({ sync }) => sync())")
        tablet.change(survey["id"])
        tablet.step("score")
        return page.locator(".verdict-card :is(.lead, li)")

    def reasons(**changes):
        survey = put(api, **KANDY, zone="III", **changes)
        expected = survey["assessment_reasons"]
        expect(shown(survey)).to_have_text([each["text"] for each in expected])
        return [each["code"] for each in expected]

    store(zones(("I", 80, 81)))
    assert reasons(rear_walls="FW") == ["table_under_cut_off"]
    store(grid(5))
    # The map gives 0.21 g at the site, and 0.25 g at the edge of its district.
    survey = put(api, **KANDY, zone="III", front_walls="OPEN/CW")
    on_tablet = shown(survey)
    expect(on_tablet).to_contain_text([each["text"] for each in survey["assessment_reasons"][:1]])
    expect(on_tablet.first).to_contain_text("Ground floor: a long side has no wall")
    tablet.shows(".verdict-card", "Buildings of its kind are too likely to collapse")
    figures = table_as_dict(load_table()) | {"version": "older"}
    figures["modifier_tenths"] = {
        key: tenths for key, tenths in figures["modifier_tenths"].items() if "plan" not in key
    }
    StoredTable.objects.create(version="older", figures=figures)
    Policy.objects.update(table_version="older", hazard_map=None)
    assert reasons(rear_walls="FW") == ["awaiting_calculation"]
