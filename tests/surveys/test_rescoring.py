from fragility.scoring.serialise import table_as_dict
from fragility.scoring.table import load_table
from screening.register.models import Building, District
from screening.surveys.models import Score, StoredTable
from tests.support.data import ROW, api_for, person, put, signed_in

# Safe in zone III at 1.1 or 1.0, and not safe in zone I at 0.8 or 0.6.
TURNING = {"TR/01/01/S03", "TR/02/02/S03", "TR/02/03/S03"}


def zone_of(name):
    return f"zone_{District.objects.get(name=name).pk}"


def preview(client, form):
    return client.post("/rules/", form).context["effect"]


def apply(client, form):
    return client.post("/rules/", form | {"previewed": preview(client, form).fingerprint})


def verdicts():
    return dict(Building.objects.values_list("code", "verdict"))


def test_a_zone_change_is_previewed_then_applied_and_old_scores_stay(sample, admin):
    client, form, before = signed_in(admin), {zone_of("Trincomalee"): "I"}, verdicts()
    turns = preview(client, form).turns
    assert {turn.building.code for turn in turns if turn.after["verdict"] == "not_safe"} == TURNING
    assert (verdicts(), Score.objects.count()) == (before, 40)

    apply(client, form)
    assert verdicts() == before | dict.fromkeys(TURNING, "not_safe")
    assert api_for(admin).get("/api/v1/districts/").json()["totals"]["not_safe"] == 7
    building = sample["TR/01/01/S03"]
    old = Score.objects.filter(revision__survey=building.pk).earliest("created_at")
    page = client.get(f"/buildings/{building.pk}/scores/{old.pk}/").text
    assert "This is a past answer" in page
    assert "The score of 1.1 is above" in page
    scored = api_for(admin).post("/api/v1/score/", ROW | {"district": "Trincomalee"}).json()
    assert (scored["zone"], scored["zone_assumed"]) == ("I", False)


def test_a_preview_that_surveys_have_overtaken_is_not_applied(sample, admin, api):
    client, form = signed_in(admin), {zone_of("Trincomalee"): "I"}
    seen = preview(client, form).fingerprint
    put(api, district="Trincomalee", front_walls="HO", rear_walls="QO")
    assert "Look at it again" in client.post("/rules/", form | {"previewed": seen}).text
    assert District.objects.get(name="Trincomalee").zone == ""
    assert verdicts()["TR/01/01/S03"] == "safe"


def test_a_schools_zone_comes_before_its_districts(sample, admin):
    client = signed_in(admin)
    apply(client, {"school": sample["TR/01/01/S03"].school_id, "school_zone": "III"})
    apply(client, {zone_of("Trincomalee"): "I"})
    assert {code for code in TURNING if verdicts()[code] == "safe"} == {"TR/01/01/S03"}


def test_the_cut_off_moves_evaluation_and_no_verdict(sample, admin):
    before = verdicts()
    apply(signed_in(admin), {"cut_off": "1.5"})
    reasons = Building.objects.values_list("reasons", flat=True)
    by_score = [each for each in reasons if any(r["code"].startswith("table_") for r in each)]
    assert (verdicts(), len(by_score)) == (before, 8)


def test_a_new_table_rescores_only_when_adopted(sample, admin):
    figures = table_as_dict(load_table()) | {"version": "stricter"}
    figures["minimum_tenths"] = dict.fromkeys(figures["minimum_tenths"], 15)
    StoredTable.objects.create(version="stricter", figures=figures)
    assert list(verdicts().values()).count("not_safe") == 4
    apply(signed_in(admin), {"table": "stricter"})
    assert list(verdicts().values()).count("not_safe") == 8
    assert Score.objects.filter(table_version="lanka-1").count() == 40


def test_a_district_administrator_changes_only_their_own_zones(sample):
    client = signed_in(person("admin", districts=["Kandy"]))
    assert client.post("/rules/", {zone_of("Ampara"): "I", "cut_off": "0"}).url == "/rules/"
    assert preview(client, {zone_of("Kandy"): "III"}).rescored == 7
