"""A building has one standing, through edits, findings, works, previews and merges."""

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from screening.imports.schools import import_schools
from screening.imports.surveys import import_surveys
from screening.programme.models import PublishedList
from screening.register.models import District
from screening.register.standing import Status
from screening.surveys.review import review_revision
from screening.surveys.rule_changes import RuleChange, apply_change, preview_change
from tests.programme.support import approve, codes, get, now, post, set_state, sign
from tests.programme.test_documents import pages
from tests.programme.test_states import make_plan
from tests.support.data import (
    MASONRY,
    NOT_SAFE,
    as_csv,
    calculate_frames,
    person,
    put,
    put_calculated,
    run_jobs,
    sheet,
    signed_in,
)

MUD = MASONRY | {"masonry": "brick_mud", "wall_mm": 350}


def test_a_milder_edit_waits_for_approval_and_the_reviewer_is_told_what_it_changes(
    api, office, admin
):
    survey = put_calculated(api, **NOT_SAFE, pupils=300)
    approve(office, survey)
    edited = put_calculated(api, survey["id"], pupils=20)
    assert (edited["assessment"], edited["pupils"], edited["awaited"]) == (
        "not_safe",
        300,
        ["approval"],
    )
    assert get(api, "districts/")["totals"]["pupils_at_risk"] == 300
    page = signed_in(admin).get(f"/review/{survey['id']}/").text
    assert "The official list goes from Not safe" in page
    assert "Its pupils go from 300 to 20" in page
    approve(office, edited)
    assert now(api, survey)["assessment"] == "safe"
    [move] = get(api, "changes/")["results"]
    assert (move["cause"], move["after"]) == ("approval", "safe")
    assert "Front walls" in move["what_changed"]


def test_a_report_of_danger_is_not_undone_by_the_next_edit(api, office):
    survey = put_calculated(api)
    approve(office, survey)
    put(api, survey["id"], danger_now="yes")
    taken_back = put_calculated(api, survey["id"], danger_now="no")
    assert codes(taken_back) == ["present_danger"]
    approve(office, taken_back)
    assert now(api, survey)["assessment"] == "safe"


@pytest.mark.parametrize(
    ("change", "holds"),
    [
        ({"condition": "good"}, True),
        ({"defects": "none"}, True),
        ({"condition": "poor"}, False),
        ({"defects": "cracked_walls; rusted_bars"}, False),
        ({"bays": 12}, False),
    ],
)
def test_a_finding_of_safe_outlives_only_better_answers(api, engineer, change, holds):
    answers = NOT_SAFE | {"condition": "fair", "defects": "cracked_walls"}
    survey = put(api, **answers)
    sign(engineer, survey, "safe")
    assert put(api, survey["id"], **answers | change)["signed"] is holds


def retrofitted(api, office, engineer, answers):
    survey = put_calculated(api, **answers)
    plan = make_plan(office)
    [chosen] = get(office, f"plans/{plan}/buildings/")["results"]
    post(office, f"plans/{plan}/adoption/", reason="Cabinet")
    set_state(office, survey, "under_works")
    sign(engineer, put(api, survey["id"], **answers | {"condition": "fair"}), "safe")
    set_state(office, survey, "retrofitted")
    calculate_frames()
    return survey, plan, chosen["option"]


@pytest.mark.parametrize(
    "answers", [NOT_SAFE, NOT_SAFE | {"fc_mpa": 8}, MUD], ids=["walls", "weak frame", "masonry"]
)
def test_finished_works_enter_the_survey_and_are_not_bought_again(api, office, engineer, answers):
    survey, _, option = retrofitted(api, office, engineer, answers)
    after = now(api, survey)
    assert after["collapse_probability"] == pytest.approx(option["collapse_probability"], rel=0.05)
    assert after["collapse_probability"] < 0.5 * survey["collapse_probability"]
    row = dict.fromkeys(("column_rows", "front_walls", "rear_walls"), "") | after["row"]
    better = put_calculated(
        api, survey["id"], **row | {"condition": "good"}, based_on=[after["revision_id"]]
    )
    assert (better["assessment"], better["works"]) == ("safe", "retrofitted")
    assert get(office, f"plans/{make_plan(office, 'Next')}/buildings/")["results"] == []


def test_jackets_that_no_engineer_has_signed_clear_nothing(api, engineer):
    assert "strengthening_unsigned" in codes(put_calculated(api, jacketed_storeys=2))
    answers = NOT_SAFE | {"building_id": "J", "jacketed_storeys": 2}
    survey = put_calculated(api, **answers)
    assert codes(survey)[0] == "table_not_safe"
    sign(engineer, survey, "safe")
    lapsed = put_calculated(api, survey["id"], **answers, condition="poor")
    assert (lapsed["assessment"], lapsed["signed"]) == ("needs_engineer", False)


def test_a_retrofit_that_is_found_unsafe_protects_nobody(api, office, engineer):
    survey, plan, _ = retrofitted(api, office, engineer, NOT_SAFE | {"pupils": 120})
    assert get(api, f"plans/{plan}/adoption/")["progress"]["pupils_protected"] == 120
    sign(engineer, now(api, survey), "not_safe")
    assert get(api, f"plans/{plan}/adoption/")["progress"]["pupils_protected"] == 0
    assert (now(api, survey)["works"], now(api, survey)["state"]) == (None, "in_use")


def test_works_that_one_plan_calls_off_count_only_in_the_next(api, office):
    survey, first = put_calculated(api, **NOT_SAFE), make_plan(office)
    post(office, f"plans/{first}/adoption/", reason="Cabinet")
    set_state(office, survey, "called_off")
    second = make_plan(office, "Second")
    post(office, f"plans/{second}/adoption/", reason="Cabinet")
    old, new = (get(api, f"plans/{each}/adoption/")["progress"] for each in (first, second))
    assert (old["funded"], old["called_off"], old["planned"]) == (0, 1, 0)
    assert (new["funded"], new["called_off"], new["planned"] > 0) == (1, 0, True)


def test_adoption_names_a_building_that_has_since_been_signed_safe(api, office, engineer, admin):
    survey, plan = put_calculated(api, **NOT_SAFE), make_plan(office)
    sign(engineer, survey, "safe")
    page = signed_in(admin).get(f"/plans/{plan}/progress/").text
    assert survey["building_id"] in page
    assert 'value="adopt"' not in page
    refusal = post(office, f"plans/{plan}/adoption/", (409,), reason="Cabinet")
    assert survey["building_id"] in refusal["detail"]


def test_only_a_cure_protects_pupils(api, office, engineer):
    sign(engineer, put_calculated(api, **NOT_SAFE), "not_safe")
    plan = post(office, "plans/", (202,), name="Too little to rebuild", budgets=[3_000_000])["id"]
    run_jobs()
    [chosen] = get(office, f"plans/{plan}/buildings/")["results"]
    outcome = get(office, f"plans/{plan}/")["outcome"]
    assert (chosen["option"]["cure"], outcome["pupils"], outcome["not_safe_after"]) == (False, 0, 1)


def test_a_payment_says_what_was_recorded_and_a_doubtful_one_asks_first(api, office, admin):
    survey, plan = put_calculated(api, **NOT_SAFE), make_plan(office)
    post(office, f"plans/{plan}/adoption/", reason="Cabinet")

    def pay(amount, reference, **more):
        form = {"action": "pay", "adoption": plan, "amount": amount, "reference": reference, **more}
        url = f"/buildings/{survey['id']}/follow-up/"
        return signed_in(admin).post(url, form, follow=True).text

    assert "records nothing" in pay(0, "V0")
    assert "Recorded a payment of LKR 700" in pay(700, "V1")
    assert "already recorded" in pay(700, "V1")
    assert "were planned at" in pay(10**8, "V2")
    assert get(api, f"plans/{plan}/adoption/")["progress"]["spent"] == 700
    assert "Recorded a payment" in pay(10**8, "V2", confirmed="on")
    set_state(office, survey, "called_off")
    assert "These works were called off" in pay(5, "V3")


def test_a_preview_and_the_changed_answers_cover_the_official_list(api, office, admin):
    answers = MASONRY | {"zone": "", "masonry": "stone_mud", "wall_mm": 450}
    survey, kandy = put(api, **answers), District.objects.get(name="Kandy").pk
    apply_change(RuleChange({kandy: "I"}), None, by=None)
    approve(office, survey)
    put(api, survey["id"], **answers, danger_now="yes")
    [turn] = preview_change(change := RuleChange({kandy: "III"}), by=admin).turns
    assert (turn.official, turn.before["assessment"]) == (True, "not_safe")
    apply_change(change, None, by=None)
    [official] = get(api, "buildings/?official=true")["results"]
    move = get(api, "changes/")["results"][-1]
    assert official["assessment"] == turn.after["assessment"] == move["after"] != "not_safe"
    assert (move["official"], move["cause"]) == (True, "rules")
    assert "I → III" in move["what_changed"]


def test_the_official_list_says_what_it_still_awaits(api, office, admin):
    approve(office, put(api, **NOT_SAFE))
    put(api, building_id="B")
    site, said = signed_in(admin), "Surveys that await approval: 1."
    assert said in site.get("/buildings/?official=true").text
    assert said in " ".join(
        pages(site.post("/buildings/export/?official=true", {"type": "pdf"}))[0].split()
    )
    post(office, "official-lists/")
    assert said in site.get(PublishedList.objects.get().get_absolute_url()).text


def test_a_merged_record_stays_merged_and_leads_to_the_one_that_was_kept(api, office):
    kept, double = put(api, building_id="A", **NOT_SAFE), put(api, building_id="B")
    post(office, f"buildings/{double['id']}/duplicates/", other=kept["id"], same=True)
    decision = {"revision_id": double["revision_id"], "decision": "approved"}
    post(office, f"surveys/{double['id']}/review/", (409,), **decision)
    assert put(api, double["id"], building_id="B", pupils=77)["merged_into"] == kept["id"]
    assert [each["id"] for each in get(api, "buildings/")["results"]] == [kept["id"]]
    assert [each["id"] for each in get(api, "buildings/?building_id=B")["results"]] == [kept["id"]]
    versions = get(api, f"surveys/{kept['id']}/revisions/")["results"]
    assert versions[-1]["row"]["pupils"] == 77


def test_a_link_between_schools_is_confirmed_and_can_be_undone(api, admin):
    right, wrong = put(api, building_id="A"), put(api, building_id="B", school="Lake School")
    site, link = signed_in(admin), {"into": right["school_id"]}
    assert "Are these one school?" in site.post(f"/schools/{wrong['school_id']}/", link).text
    assert now(api, wrong)["school"] == "Lake School"
    page = site.post(f"/schools/{wrong['school_id']}/", link | {"confirmed": "yes"}, follow=True)
    assert "have moved to Hill School" in page.text
    site.post(f"/schools/{right['school_id']}/", {"unlink": wrong["school_id"]})
    assert [now(api, each)["school"] for each in (right, wrong)] == ["Hill School", "Lake School"]
    assert [each["building_count"] for each in get(api, "schools/")["results"]] == [1, 1]


def test_the_vacated_count_nobody_and_the_uncounted_count_the_assumed(api, office, admin):
    vacated = put(api, building_id="V", school="Empty School", **NOT_SAFE, pupils=900)
    set_state(office, vacated, "vacated")
    put(api, building_id="U", condition="poor")
    assert [each["name"] for each in get(api, "schools/?sort=urgency")["results"]] == [
        "Hill School",
        "Empty School",
    ]
    scenario = post(office, "scenarios/", (202,), design_earthquake=True)
    run_jobs()
    total = get(office, f"scenarios/{scenario['id']}/")["result"]["total"]
    assert (total["without_pupils"], total["pupils_assumed"]) == (0, 1)
    assert 0 < total["pupils_displaced"] < 200


@pytest.mark.parametrize(
    ("typed", "found"),
    [("Galagedara MMV", 0), ("st pauls milagiriya", 1), ("galagedera", 0), ("ගලගෙදර", 0)],
)
def test_the_desk_forgives_what_the_tablet_forgives(api, typed, found):
    names = ["GALAGEDARA M.M.V.", "ST.PAUL'S GIRLS SCHOOL, MILAGIRIYA"]
    rows = [
        ["census_no", "school_name", "district"],
        *([n + 1, name, "Kandy"] for n, name in enumerate(names)),
    ]
    import_schools(as_csv(rows).encode(), name="schools", by=None)
    put(api, school=names[found])
    assert [each["name"] for each in get(api, f"schools/?q={typed}")["results"]] == [names[found]]
    assert len(get(api, f"buildings/?q={typed}")["results"]) == 1


def previewed(site, *changes):
    file = SimpleUploadedFile("a.csv", sheet(*changes))
    return site.post("/upload/surveys/", {"sheet": file}).url


@pytest.mark.parametrize(
    ("slip", "question"),
    [
        ({"school": "Hil Schol"}, "stored at another school"),
        ({"building_id": "K-O9"}, "this school has K-O9"),
    ],
)
def test_the_preview_offers_to_mend_a_wrong_school_or_a_mistyped_id(api, admin, slip, question):
    right, site = {"building_id": "K-09"}, signed_in(admin)
    put(api, building_id="Another")
    import_surveys(sheet(right | slip), name="first", by=None)
    preview = previewed(site, right)
    assert question in site.get(preview).text
    site.post(preview, {"action": "same", "same": "K-09"})
    site.post(preview, {"action": "store"})
    listed = sorted(
        (each["building_id"], each["school"]) for each in get(api, "buildings/")["results"]
    )
    assert listed == [("Another", "Hill School"), ("K-09", "Hill School")]


def test_a_sheet_with_a_merged_records_id_adds_no_building(api, office):
    kept, double = put(api, building_id="A", **NOT_SAFE), put(api, building_id="B")
    post(office, f"buildings/{double['id']}/duplicates/", other=kept["id"], same=True)
    for pupils, change in (("", "unchanged"), (55, "updated"), (55, "unchanged")):
        [row] = import_surveys(
            sheet({"building_id": "B", "pupils": pupils}), name="a", by=None
        ).rows
        assert (row.change, "merged into A" in row.warnings[-1].message) == (change, True)
    assert [each["building_id"] for each in get(api, "buildings/")["results"]] == ["A"]


def test_a_school_that_is_near_no_other_is_flagged_everywhere(schools, api, admin):
    unknown, site, flag = (
        {"school": "Zzyzx Academy"},
        signed_in(admin),
        "Not in the register of schools",
    )
    assert "kept as provisional" in site.get(previewed(site, unknown)).text
    put(api, **unknown, **NOT_SAFE)
    assert (flag in site.get("/review/").text, flag in site.get("/").text) == (True, True)
    assert flag in " ".join(pages(site.post("/buildings/export/", {"type": "pdf"}))[0].split())


def test_a_signed_edit_that_a_reviewer_returns_clears_nothing(api, office, engineer):
    survey = put_calculated(api, **NOT_SAFE)
    approve(office, survey)
    edited = put_calculated(api, survey["id"])
    sign(engineer, edited, "safe")
    assert now(api, survey)["assessment"] == "safe"
    review_revision(edited["revision_id"], Status.RETURNED, "Wrong building", by=person("reviewer"))
    assert now(api, survey)["assessment"] == "not_safe"


def test_works_never_overwrite_walls_that_were_corrected_after_the_plan(api, office, engineer):
    survey, plan = put_calculated(api, **NOT_SAFE), make_plan(office)
    post(office, f"plans/{plan}/adoption/", reason="Cabinet")
    corrected = {"front_walls": "OPEN", "rear_walls": "TO"}
    before = put(api, survey["id"], **corrected)["row"]
    set_state(office, survey, "under_works")
    sign(engineer, put(api, survey["id"], **corrected, condition="fair"), "safe")
    set_state(office, survey, "retrofitted")
    after = now(api, survey)["row"]
    assert [after[side] for side in corrected] == [before[side] for side in corrected]
