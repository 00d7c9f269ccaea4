import io
import json

import pypdfium2
import pytest
from python_calamine import CalamineWorkbook

from screening.jobs.models import Job
from screening.planning import exports
from screening.planning.making import make_plan
from screening.planning.models import Plan
from screening.register.models import Building
from screening.register.standing import Status
from screening.surveys.models import Survey
from screening.surveys.review import review_revision
from tests.support.data import NOT_SAFE, ROOT, ROW, api_for, person, put, run_jobs, signed_in

SOUND = {"cross_wall_mm": 225}
# In Zone I this scores 2.7 - 0.8 - 0.9 = 1.0, so it is not safe until its ground storey is closed.
OPEN = SOUND | {"front_walls": "OPEN/CW", "rear_walls": "CW", "zone": "I"}
# 27 m by 3 m, 71% of it brick at 6,000; two cross walls of 7.5 m by 3 m at 11,000; and set-up.
COST = 345_060 + 495_000 + 250_000
COSTS = {
    "currency": "USD",
    "single_brick_m2": 100,
    "double_brick_m2": 200,
    "cutting_m2": 10,
    "per_building": 1000,
    "illustrative": False,
}


@pytest.fixture
def stock(api, settings):
    settings.CALCULATE_UNASKED = True
    rows = {
        "BIG": OPEN | {"pupils": 500},
        "UNCOUNTED": OPEN | {"school": "=1+1", "referrals": "landslide"},
        "SMALL": OPEN | {"pupils": 50, "district": "Galle"},
        "SOUND": SOUND | {"pupils": 900},
        "TIMBER": {"structure": "timber", "walls_tied": "yes", "pupils": 9000},
    }
    ids = {code: put(api, building_id=code, **row)["id"] for code, row in rows.items()}
    run_jobs()
    return ids


def make(user, **asked):
    api = api_for(user)
    response = api.post("/api/v1/plans/", {"name": "Plan", "budgets": [2 * COST]} | asked)
    assert response.status_code == 202, response.text
    assert response.json()["outcome"] is None
    run_jobs()
    return api.get(response["Location"]).json()


def rows(user, plan, group="chosen", show="reason"):
    found = api_for(user).get(f"{plan['url']}buildings/?group={group}").json()["results"]
    return [(row["building_id"], row[show]) for row in found]


def test_a_plan_protects_the_most_pupils_and_says_what_it_assumed(stock, admin):
    plan = make(admin)
    outcome = plan["outcome"]
    assert rows(admin, plan, show="pupils") == [("BIG", 500), ("UNCOUNTED", 200)]
    put(api_for(admin), **OPEN | {"front_walls": "CW"})
    run_jobs()
    before, after = (Building.objects.get(code=code) for code in ("BIG", ROW["building_id"]))
    removed = pytest.approx(700 * (before.collapse_probability - after.collapse_probability))
    assert outcome["curve"][-1] == [2 * COST, outcome["risk_removed"]] == [2 * COST, removed]
    assert (outcome["spent"], outcome["gap"], outcome["not_safe_after"]) == (2 * COST, 0, 1)
    assert rows(admin, plan, "left_out") == [("SMALL", "outbid")]
    assert rows(admin, plan, "no_option") == [("TIMBER", "evaluate_in_detail")]
    after = [option["needs_detailed_evaluation"] for _, option in rows(admin, plan, show="option")]
    assert after == [False, True]
    page = signed_in(admin).get(f"/plans/{plan['id']}/").text
    for words in ("illustrative", "200 pupils are assumed", "does not cure a referral", "engineer"):
        assert words in page
        assert words in " ".join(plan["notes"])
    assert "Fill the open bays" in page
    assert "Not checked: its condition" in page
    assert (page.count('badge not_safe"'), page.count('badge safe"')) == (2, 1)


def test_not_safe_buildings_go_first_unless_risk_alone_is_asked_for(stock, api, admin):
    put(
        api,
        building_id="CROWDED",
        pupils=5000,
        **OPEN | {"storeys": 1, "front_walls": "HO", "rear_walls": "HO"},
    )
    run_jobs()
    assert Building.objects.get(code="CROWDED").assessment == "needs_engineer"
    assert [code for code, _ in rows(admin, make(admin))] == ["BIG", "UNCOUNTED"]
    assert rows(admin, make(admin, not_safe_first=False))[0][0] == "CROWDED"
    rich = [code for code, _ in rows(admin, make(admin, budgets=[20 * COST]))]
    assert rich == ["BIG", "UNCOUNTED", "SMALL", "CROWDED"]


def test_a_building_that_nothing_cures_can_be_replaced(api, admin):
    put(api, storeys=7, zone="I", pupils=100)
    Building.objects.update(collapse_probability=0.05)
    plan = make(admin, budgets=[10**9])
    ((_, option),) = rows(admin, plan, show="option")
    assert (option["remedies"], option["cost"]) == (["replacement"], 170_350_000)
    assert (plan["outcome"]["replaced"], option["assessment"]) == (1, "safe")
    assert "A new building is assumed" in " ".join(plan["notes"])


def test_a_plan_of_the_first_release_opens_and_shows_no_green(stock, admin):
    plan = Plan.objects.get(pk=make(admin)["id"])
    released = json.loads((ROOT / "tests/data/release-0.1/answers.json").read_text())["answers"]
    old, listed = (each for url, each in released.items() if url.startswith("/api/v1/plans/"))
    inputs = {name: value for name, value in plan.inputs.items() if name != "not_safe_first"}
    Job.objects.filter(pk=plan.pk).update(inputs=inputs | {"costs": old["costs"]})
    Plan.objects.update(outcome=old["outcome"] | {"sizes_assumed": 1, "referred": 0})
    plan.rows.update(facts=listed["results"][0] | {"referred": False})
    client, url = signed_in(admin), plan.get_absolute_url()
    page = client.get(url).text
    assert "from the school table alone" in page
    assert ('badge not_safe"' in page, 'badge safe"' in page) == (True, False)
    pair = f"/plans/compare/?plan={plan.pk}&plan={make(admin)['id']}"
    for other in (f"{url}plan.pdf", f"{url}plan.xlsx", f"/plans/new/?like={plan.pk}", pair):
        assert client.get(other).status_code == 200


def test_one_unit_less_buys_one_building_less(stock, admin):
    assert rows(admin, make(admin, budgets=[2 * COST - 1])) == [("BIG", "value")]


def test_shares_pins_and_years_shape_the_plan(stock, admin):
    shared = make(admin, minimum_shares={"LK-3": 10})
    assert rows(admin, shared) == [("BIG", "value"), ("SMALL", "share")]
    pinned = make(admin, pinned_in=["small"], pinned_out=[stock["BIG"]])
    assert rows(admin, pinned) == [("UNCOUNTED", "value"), ("SMALL", "pinned")]
    assert rows(admin, pinned, "left_out") == [("BIG", "pinned_out")]
    phased = make(admin, budgets=[COST, COST - 1, COST + 1])
    assert rows(admin, phased, show="year") == [("BIG", 1), ("UNCOUNTED", 3)]


@pytest.mark.parametrize(
    ("asked", "words"),
    [
        ({"minimum_shares": {"LK-3": 60}}, "Southern must get 1,308,072, but has work for only"),
        ({"pinned_in": ["BIG", "SMALL", "UNCOUNTED"]}, "cost at least 3,270,180"),
        ({"pinned_in": ["SOUND"]}, "is pinned in, but has no work"),
    ],
)
def test_constraints_that_cannot_be_met_are_explained(stock, admin, asked, words):
    plan = make(admin, **asked)
    assert (plan["state"], plan["outcome"]) == ("failed", None)
    assert words in plan["error"]
    for user in (admin, person("viewer")):
        assert words in signed_in(user).get(f"/plans/{plan['id']}/").text
    assert api_for(admin).get(f"{plan['url']}export/").status_code == 404


@pytest.mark.parametrize(
    "asked",
    [
        {"budgets": []},
        {"budgets": [10**14]},
        {"area": "LK-31"},
        {"area": "LK-2"},
        {"minimum_shares": {"LK-3": 5}},
        {"pinned_in": ["SMALL"]},
        {"pinned_in": ["TWIN"]},
        {"pinned_out": ["BIG"], "pinned_in": ["big"]},
        {"name": "a\0b"},
    ],
)
def test_bad_inputs_are_refused_by_name(stock, api, asked):
    for school in "AB":
        put(api, building_id="TWIN", school=school, **OPEN)
    local = api_for(person("reviewer", districts=["Kandy"]))
    response = local.post("/api/v1/plans/", {"name": "Plan", "budgets": [COST]} | asked)
    assert response.status_code == 400
    assert response.json()["problems"][0]["column"].startswith(next(iter(asked)))
    assert not Plan.objects.exists()


def test_a_plan_can_keep_to_the_official_list(stock, admin):
    revision = Survey.objects.get(pk=stock["SMALL"]).revision_id
    review_revision(revision, Status.APPROVED, by=admin)
    unreviewed = OPEN | {"front_walls": "CW", "pupils": 1, "district": "Galle"}
    put(api_for(admin), stock["SMALL"], building_id="SMALL", based_on=[str(revision)], **unreviewed)
    plan = make(admin, approved_only=True)
    assert rows(admin, plan, show="pupils") == [("SMALL", 50)]
    assert "Approved surveys only" in signed_in(admin).get(f"/plans/{plan['id']}/").text


def test_a_plan_is_seen_only_by_those_who_cover_all_of_it(stock, admin):
    plans = {area: make(admin, name=area or "all", area=area) for area in ("", "LK-2", "LK-21")}
    assert "SMALL" not in dict(rows(admin, plans["LK-2"], "left_out"))
    for user, expected in (
        (person("viewer", "kandy", districts=["Kandy"]), {"LK-21"}),
        (person("viewer", "central", provinces=["Central"]), {"LK-2", "LK-21"}),
    ):
        listed = api_for(user).get("/api/v1/plans/").json()["results"]
        assert {each["inputs"]["name"] for each in listed} == expected
        pair = {"plan": [plans["LK-21"]["id"], plans[""]["id"]]}
        assert signed_in(user).get("/plans/compare/", pair).status_code == 404
        assert api_for(user).post("/api/v1/plans/", {}).status_code == 403


def test_a_saved_plan_outlives_new_costs_new_surveys_and_a_second_run(stock, api, admin):
    plan = make(admin)
    local = api_for(person("admin", "local", districts=["Kandy"]))
    assert local.put("/api/v1/plans/costs/", {"costs": COSTS, "pupils": 10}).status_code == 403
    signed_in(admin).post("/plans/costs/", COSTS | {"pupils": 10})
    put(api, building_id="NEW", pupils=800, **OPEN)
    run_jobs()
    make_plan(Plan.objects.get(), lambda *_: None)
    assert api_for(admin).get(plan["url"]).json() == plan
    assert len(rows(admin, plan)) == 2
    # 57.51 m² of single brick at 100, 45 m² of double at 200, and 1,000 for the building.
    later = make(admin, budgets=[3 * 15_751])
    assert [code for code, _ in rows(admin, later)] == ["NEW", "BIG", "SMALL"]
    assert "illustrative" not in signed_in(admin).get(f"/plans/{later['id']}/").text


def test_shipped_costs_cannot_lose_their_mark(admin):
    api = api_for(admin)
    shipped = api.get("/api/v1/plans/costs/").json()
    shipped["costs"]["illustrative"] = False
    assert api.put("/api/v1/plans/costs/", shipped).json()["costs"]["illustrative"] is True


def test_the_form_makes_a_plan_and_keeps_what_was_typed(stock, admin):
    client = signed_in(admin)
    typed = {
        "name": "Mine",
        "budgets": "10,90,060\r\n1 090 060",
        "share_LK-3": 10,
        "pinned_in": "BIG",
    }
    for change, words in (
        ({"budgets": "1.5"}, "not a whole amount"),
        ({"pinned_out": "NOWHERE"}, "not among this plan"),
        ({"share_LK-2": 95}, "more than the whole budget"),
    ):
        page = client.post("/plans/new/", typed | change).text
        assert words in page
        assert 'value="Mine"' in page
    assert client.post("/plans/new/", typed).url == client.post("/plans/new/", typed).url
    plan = Plan.objects.get()
    assert "Queued" in client.get(plan.get_absolute_url()).text
    assert (plan.inputs["budgets"], plan.inputs["minimum_shares"]) == ([COST, COST], {"LK-3": 10})
    again = client.get(f"/plans/new/?like={plan.pk}").context["form"]
    assert (again["budgets"].value(), again["pinned_in"].value()) == ("1,090,060\n1,090,060", "BIG")


def test_two_plans_are_compared(stock, admin):
    ids = [make(admin)["id"], make(admin, pinned_in=["SMALL"])["id"]]
    only = signed_in(admin).get("/plans/compare/", {"plan": ids}).context["only"]
    assert [[row.facts["building_id"] for row in each] for _, _, each in only] == [
        ["UNCOUNTED"],
        ["SMALL"],
    ]
    assert signed_in(admin).get("/plans/compare/", {"plan": ["x", "y"]}).status_code == 404


@pytest.mark.parametrize("is_long", [False, True])
def test_the_workbook_lists_every_building_with_its_marks(stock, admin, monkeypatch, is_long):
    url, api = f"{make(admin)['url']}export/", api_for(admin)
    if is_long:
        monkeypatch.setattr(exports, "EXPORTED_AT_ONCE", 1)
        assert api.get(url).status_code == 202
        run_jobs()
    book = CalamineWorkbook.from_filelike(io.BytesIO(api.get(url).content))
    header, _, second = book.get_sheet_by_name("chosen").to_python()
    row = dict(zip(header, second, strict=True))
    assert (row["school"], row["cost"], row["new_front_walls"]) == ("=1+1", COST, "CW-SW/CW-SW")
    assert (row["assessment"], row["new_assessment"]) == ("not_safe", "needs_engineer")
    assert row["works"].startswith("Fill the open bays")
    assert row["cost_illustrative"] is row["pupils_assumed"] is True
    assert "TIMBER" in book.get_sheet_by_name("no_option").to_python()[1]


def test_the_pdf_holds_the_buildings_and_the_caveats(stock, admin):
    content = api_for(admin).get(f"{make(admin)['url']}export/?type=pdf").content
    text = " ".join(page.get_textpage().get_text_range() for page in pypdfium2.PdfDocument(content))
    for words in (
        "UNCOUNTED",
        "1,090,060",
        "Fill the open bays",
        "Not safe",
        "200*",
        "Costs are illustrative.",
        "Approved and pending",
    ):
        assert words in text


def test_a_plan_made_before_the_workers_are_done_offers_what_each_page_does(api, admin):
    put(api, building_id="RULED", override_short_column="no: gaps", **SOUND, **NOT_SAFE)
    put(api, building_id="UNEVEN", storey_height_m="3.6/2.9", bays=5, **SOUND, **NOT_SAFE)
    client, plan = api_for(admin), make(admin, budgets=[10**10])
    assert "not yet calculated: 2" in " ".join(plan["notes"])
    chosen = client.get(f"{plan['url']}buildings/").json()["results"]
    assert len(chosen) == 2
    for row in chosen:
        options = client.get(f"/api/v1/buildings/{row['id']}/retrofit/").json()["options"]
        cheapest_cure = next(each for each in options if each["cure"])
        del row["option"]["risk_removed"]
        assert (row["option"] | {"works": row["works"]}).items() <= cheapest_cure.items()


def test_the_unknowns_are_those_that_a_zone_or_a_few_tenths_would_turn(api, admin):
    put(api, building_id="ON-THE-LINE", **OPEN)
    put(api, building_id="FAR-BELOW", **NOT_SAFE, zone="I")
    put(api, building_id="PRESUMED", **OPEN | {"zone": "", "district": "Colombo"})
    put(api, building_id="SOUND")
    for kind, expected in (("zone", {"PRESUMED"}), ("threshold", {"PRESUMED", "ON-THE-LINE"})):
        found = api_for(admin).get(f"/api/v1/plans/unknowns/?kind={kind}").json()["results"]
        assert {each["building_id"] for each in found} == expected
        page = signed_in(admin).get(f"/plans/unknowns/?kind={kind}").context["page"]
        assert {each.code for each in page.rows} == expected
