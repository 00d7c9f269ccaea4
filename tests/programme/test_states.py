"""States, adopted plans, and pupils at risk."""

from datetime import timedelta

from django.utils import timezone

from screening.register.models import District, RiskChange, School, Tally
from screening.register.tallies import recount
from tests.programme.support import approve, codes, get, now, post, set_state, sign
from tests.support.data import NOT_SAFE, api_for, person, put, put_calculated, run_jobs, signed_in


def totals(api):
    return get(api, "districts/")["totals"]


def make_plan(api, name="Plan"):
    plan = post(api, "plans/", (202,), name=name, budgets=[500_000_000])["id"]
    run_jobs()
    return plan


def test_funding_a_vacated_building_does_not_put_its_pupils_back(api, office):
    survey = put(api, **NOT_SAFE, pupils=120)
    put(api, **NOT_SAFE, building_id="uncounted")
    assert totals(api)["pupils_at_risk"] == 320
    set_state(office, survey, "restricted")
    assert totals(api)["pupils_at_risk"] == 320
    set_state(office, survey, "vacated", reason="Cracks")
    funded = set_state(office, survey, "funded")
    assert (funded["state"], funded["occupancy"], funded["assessment"]) == (
        "funded",
        "vacated",
        "not_safe",
    )
    edited = put(api, survey["id"], **NOT_SAFE, pupils=130)
    assert (edited["occupancy"], totals(api)["pupils_at_risk"]) == ("vacated", 200)
    assert [
        len(get(api, f"buildings/?state={each}")["results"]) for each in ("vacated", "funded")
    ] == [1, 1]
    history = get(api, f"buildings/{survey['id']}/states/")
    assert [(each["state"], each["by"]) for each in history] == [
        (each, "admin") for each in ("funded", "vacated", "restricted")
    ]
    assert history[1]["reason"] == "Cracks"
    assert set_state(office, survey, "called_off")["state"] == "vacated"


def test_a_state_needs_a_reason_and_the_right_role(api, office):
    survey = put(api, **NOT_SAFE)
    set_state(api, survey, "demolished", (403,))
    set_state(office, survey, "demolished", (400,), reason=" ")
    assert now(api, survey)["state"] == "in_use"


def test_a_demolished_building_leaves_lists_and_counts_but_not_a_clients_pull(api, office):
    survey = put(api, **NOT_SAFE, school_buildings=2)
    put_calculated(api, building_id="other")
    approve(office, survey)
    set_state(office, survey, "demolished")
    assert (
        get(api, "buildings/?assessment=not_safe")["results"]
        == get(api, "buildings/?official=true")["results"]
        == []
    )
    assert (totals(api)["buildings"], totals(api)["not_safe_approved"]) == (1, 0)
    assert "demolished" in [
        each["state"] for each in get(api, "buildings/?changed_since=2020-01-01")["results"]
    ]
    [school] = get(api, "schools/")["results"]
    assert (school["roster"], school["buildings_expected"], school["assessment"]) == (
        "complete",
        1,
        "safe",
    )


def test_a_retrofit_counts_only_once_surveyed_again_and_signed(api, office, engineer):
    survey = put(api, **NOT_SAFE)

    def refusal():
        return set_state(office, survey, "retrofitted", (409,))["detail"]

    assert "under works" in refusal()
    set_state(office, survey, "under_works")
    sign(engineer, put(api, survey["id"], **NOT_SAFE, pupils=50), "safe")
    assert "Survey it again" in refusal()
    mended = put(api, survey["id"])
    assert "engineer" in refusal()
    sign(engineer, mended, "not_safe")
    assert "engineer" in refusal()
    sign(engineer, mended, "safe")
    assert set_state(office, survey, "retrofitted")["works"] == "retrofitted"


def test_a_new_survey_alone_does_not_make_works_safe(api, office):
    survey = put(api, **NOT_SAFE)
    set_state(office, survey, "under_works")
    mended = put_calculated(api, survey["id"])
    assert (mended["assessment"], codes(mended)) == ("needs_engineer", ["works_unsigned"])


def test_an_adopted_plan_is_followed_to_its_end(api, office, engineer, admin):
    survey = put(api, **NOT_SAFE, pupils=120)
    plan, rival = make_plan(office), make_plan(office, "Another")
    [chosen] = get(office, f"plans/{plan}/buildings/")["results"]
    post(api_for(person("reviewer")), f"plans/{plan}/adoption/", (403,), reason="Mine")
    post(office, f"plans/{plan}/adoption/", reason="Cabinet")
    assert now(api, survey)["state"] == "funded"
    assert (
        "already funded" in post(office, f"plans/{rival}/adoption/", (409,), reason="Too")["detail"]
    )
    assert get(office, f"plans/{make_plan(office, 'Later')}/buildings/")["results"] == []

    def pay(amount, reference, expect=(201,)):
        post(
            office,
            f"plans/{plan}/payments/",
            expect,
            building=survey["id"],
            amount=amount,
            reference=reference,
        )

    for amount, reference in ((700, "V1"), (700, "V1"), (500, "V2"), (-100, "V2 mended")):
        pay(amount, reference)
    pay(900, "V1", (409,))
    pay(-5000, "V3", (400,))
    set_state(office, survey, "under_works")
    sign(engineer, put(api, survey["id"], pupils=120), "safe")
    assert get(api, f"plans/{plan}/adoption/")["progress"]["pupils_protected"] == 0
    set_state(office, survey, "retrofitted")
    done = get(api, f"plans/{plan}/adoption/")["progress"]
    assert (done["retrofitted"], done["pupils_protected"], done["spent"]) == (1, 120, 1100)
    assert done["planned"] == chosen["option"]["cost"]
    assert "1,100" in signed_in(admin).get(f"/plans/{plan}/progress/").text


def test_pupils_at_risk_keep_their_history(api, office, admin):
    survey = put(api, **NOT_SAFE, pupils=120)
    put(api, **NOT_SAFE, pupils=30, building_id="Galle", district="Galle")
    RiskChange.objects.update(day=timezone.localdate() - timedelta(10))
    set_state(office, survey, "vacated")
    assert [each["pupils"] for each in get(api, "pupils-at-risk/")] == [150, 30]
    kandy = api_for(person("viewer", districts=["Kandy"]))
    assert [each["pupils"] for each in get(kandy, "pupils-at-risk/")] == [120, 0]
    assert str(timezone.localdate() - timedelta(10)) in signed_in(admin).get("/").text


def test_counts_that_moved_by_difference_equal_a_fresh_count(api, office, engineer):
    surveys = [
        put(api, building_id=f"B{n}", school=f"S{n % 2}", pupils=n or "", **NOT_SAFE)
        for n in range(5)
    ]
    approve(office, *surveys[:4])
    put(api, surveys[0]["id"], building_id="B0", district="Galle")
    set_state(office, surveys[1], "vacated")
    set_state(office, surveys[2], "demolished")
    sign(engineer, surveys[3], "safe")
    post(office, f"buildings/{surveys[3]['id']}/duplicates/", other=surveys[4]["id"], same=True)

    def stored():
        tallies = {row[1:] for row in Tally.objects.exclude(building_count=0).values_list()}
        return tallies, set(School.objects.values_list()), set(District.objects.values_list())

    by_difference = stored()
    Tally.objects.all().delete()
    recount(list(District.objects.values_list("pk", flat=True)))
    assert stored() == by_difference
