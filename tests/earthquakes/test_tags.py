"""An inspection gives a tag, and the tag stays on its building until an engineer lifts it."""

import uuid
from itertools import product

import pytest
from django.db import DatabaseError, transaction

from fragility.assessment.tags import Conditions, Extent, Tag, tag_for
from screening.desk.documents.letters import letters_document
from screening.earthquakes.models import Inspection
from screening.register.models import School
from screening.surveys.merge import merge_buildings, merge_school
from tests.earthquakes.support import (
    RESTRICTED,
    UNDAMAGED,
    UNSAFE,
    declare,
    inspect,
    lift,
    review,
    upload,
    uses,
)
from tests.programme.support import REPORT, approve, codes, get, now, post, set_state, sign
from tests.support.data import (
    NOT_SAFE,
    api_for,
    body,
    listed,
    person,
    picture,
    put,
    put_calculated,
    signed_in,
)
from tests.support.pdf import page_texts


def conditions(**seen):
    return Conditions(*map(Extent, (UNDAMAGED | seen).values()))


@pytest.mark.parametrize(
    ("condition", "moderate", "severe"),
    [
        ("collapse", "unsafe", "unsafe"),
        ("leaning", "restricted", "unsafe"),
        ("structural_damage", "restricted", "unsafe"),
        ("falling_hazards", "restricted", "restricted"),
        ("ground_movement", "restricted", "unsafe"),
    ],
)
def test_each_condition_gives_its_tag(condition, moderate, severe):
    found = [tag_for(conditions(**{condition: each})) for each in ("none", "moderate", "severe")]
    assert found == ["inspected", moderate, severe]


def test_each_grade_gives_its_tag():
    found = [tag_for(conditions(), grade) for grade in range(6)]
    assert found == ["inspected"] * 3 + ["restricted", "unsafe", "unsafe"]


def test_the_tag_is_the_worst_that_any_one_answer_gives():
    for seen, grade, chosen in product(product(Extent, repeat=5), range(6), Tag):
        alone = [
            tag_for(conditions(**{name: each})) for name, each in zip(UNDAMAGED, seen, strict=True)
        ]
        worst = min(*alone, tag_for(conditions(), grade), chosen, key=list(Tag).index)
        assert tag_for(Conditions(*seen), grade, chosen) == worst


@pytest.fixture
def safe(api):
    survey = put_calculated(api, zone="I")
    assert now(api, survey)["assessment"] == "safe"
    return survey


@pytest.mark.parametrize(
    ("seen", "tag", "answer"),
    [(UNSAFE, "unsafe", "not_safe"), (RESTRICTED, "restricted", "needs_engineer")],
)
def test_a_tag_reaches_every_list_at_once_and_only_an_engineer_lifts_it(
    api, office, engineer, earthquake, safe, seen, tag, answer
):
    approve(office, safe)
    assert inspect(api, earthquake, safe, **seen)["tag"] == tag
    last = inspect(api, earthquake, safe)
    assert (last["tag"], last["building_tag"]) == ("inspected", tag)
    approve(office, put(api, safe["id"], zone="I", pupils=30))
    for query in (f"tag={tag}", f"tag={tag}&official=true"):
        [row] = get(office, f"buildings/?{query}")["results"]
        assert (row["tag"], row["assessment"]) == (tag, answer)
    assert f",{tag}".encode() in body(office.get("/api/v1/buildings/export/?type=csv"))
    for other in (api, office):
        lift(other, last, expect=(403,))
    assert lift(engineer, last)["tag"] is lift(engineer, last)["tag"] is None
    assert (now(api, safe)["assessment"], now(api, safe)["tag"]) == ("safe", None)
    actions = [each["action"] for each in get(office, "log/")["results"]]
    assert [actions.count(each) for each in ("earthquake", "inspected", "tag_lifted")] == [1, 2, 1]


def test_inspected_makes_no_answer_better(api, earthquake):
    survey = put(api, **NOT_SAFE)
    before = now(api, survey)
    inspect(api, earthquake, survey)
    after = now(api, survey)
    assert after["tag"] == "inspected"
    for name in ("assessment", "action", "assessment_reasons", "collapse_probability"):
        assert after[name] == before[name]


@pytest.mark.parametrize("seen", [UNSAFE, RESTRICTED])
def test_a_tag_lapses_a_finding_of_safe_for_good(api, engineer, earthquake, seen):
    survey = put(api, **NOT_SAFE)
    sign(engineer, survey, "safe")
    inspect(api, earthquake, survey)
    assert now(api, survey)["assessment"] == "safe"
    lift(engineer, inspect(api, earthquake, survey, **seen))
    assert (now(api, survey)["assessment"], now(api, survey)["signed"]) == ("not_safe", False)


def test_a_finding_of_safe_lifts_a_tag_and_one_of_not_safe_keeps_it(
    api, engineer, earthquake, safe
):
    inspect(api, earthquake, safe, **UNSAFE)
    sign(engineer, safe, "not_safe")
    assert codes(now(api, safe))[:2] == ["tagged_unsafe", "engineer_not_safe"]
    sign(engineer, safe, "safe")
    assert (now(api, safe)["assessment"], now(api, safe)["tag"]) == ("safe", None)
    inspect(api, earthquake, safe, **RESTRICTED)
    assert now(api, safe)["assessment"] == "needs_engineer"


def test_an_engineer_cannot_lift_what_they_have_not_seen(api, engineer, earthquake, safe):
    first = inspect(api, earthquake, safe, **RESTRICTED)
    inspect(api, earthquake, safe, **UNSAFE)
    lift(engineer, first, expect=(409,))
    assert now(api, safe)["tag"] == "unsafe"


def test_a_finding_that_was_begun_before_a_tag_arrived_is_refused(api, earthquake, safe):
    pages, url = signed_in(person("engineer")), f"/buildings/{safe['id']}/follow-up/"
    opened = pages.get(url).context["finding_form"].initial
    inspect(api, earthquake, safe, **UNSAFE)
    typed = {
        "answer": "safe",
        "summary": "Sound",
        "registration_no": "C-1",
        "declared": "on",
        "action": "sign",
    }
    reply = pages.post(url, opened | typed | {"report": upload(REPORT, "report.pdf")})
    assert "Its tag has changed" in str(reply.context["finding_form"].errors)
    assert now(api, safe)["tag"] == "unsafe"


def test_a_finding_must_name_every_tag_that_it_lifts(api, engineer, earthquake, safe):
    worst, last = (inspect(api, earthquake, safe, **seen)["id"] for seen in (UNSAFE, RESTRICTED))
    for seen in (worst, last):
        sign(engineer, safe, "safe", (409,), tag_seen=seen)
    first, again = (sign(engineer, safe, "safe", tag_seen=f"{last} {worst}") for _ in range(2))
    assert (now(api, safe)["tag"], first) == (None, again)


def test_a_finding_that_is_repeated_lifts_no_later_tag(api, engineer, earthquake, safe):
    first = sign(engineer, safe, "safe")
    inspect(api, earthquake, safe, **UNSAFE)
    assert sign(engineer, safe, "safe") == first
    assert now(api, safe)["tag"] == "unsafe"
    sign(engineer, safe, "safe", summary="Looked at the lean")
    assert now(api, safe)["tag"] is None


def test_a_withdrawn_surveys_tag_cannot_be_moved_to_another_building(api, office, earthquake, safe):
    inspect(api, earthquake, safe, **UNSAFE)
    review(office, safe, "withdrawn")
    post(office, f"tags/{safe['id']}/link/", (409,), building=put(api, building_id="Shed")["id"])
    review(office, safe, "approved")
    assert now(api, safe)["tag"] == "unsafe"


def test_records_of_one_id_share_a_tag_until_it_is_lifted(api, office, engineer, earthquake):
    first = put(api, building_id="A")
    inspect(api, earthquake, first, **UNSAFE)
    review(office, first, "withdrawn")
    second = put(api, building_id="a")
    review(office, first, "approved")
    assert [now(api, each)["tag"] for each in (first, second)] == ["unsafe"] * 2
    inspect(api, earthquake, first)
    assert uses(api, earthquake, first) == {"A": "out_of_use", "a": "unsafe"}
    review(office, second, "withdrawn")
    assert uses(api, earthquake, first) == {"A": "unsafe"}
    lift(engineer, inspect(api, earthquake, first))
    assert now(api, first)["tag"] is None


@pytest.mark.parametrize("day", ["2026-03-23", "1970-01-01", "2099-01-01"])
def test_a_wrong_clock_loses_no_warning(api, earthquake, day):
    stored = inspect(api, earthquake, put(api), inspected_on=day, **RESTRICTED)
    assert "2026-03-24" <= stored["inspected_on"] < "2099"


def test_a_building_with_a_tag_and_no_survey_is_named_to_those_who_must_act(
    api, admin, office, earthquake
):
    school = School.objects.get(pk=put(api)["school_id"])
    inspect(api, earthquake, "Annex", school=school.name, **UNSAFE)
    inspect(api, earthquake, "Shed", school=school.name)
    letter = " ".join(page_texts(letters_document(School.objects.all()).pdf()))
    page, home = (signed_in(admin).get(url).text for url in (school.get_absolute_url(), "/"))
    for text in (letter, page, home):
        assert ("Annex" in text, "Shed" in text) == (True, False)
    assert "Let nobody enter" in letter


def test_a_lift_is_refused_if_an_older_inspection_was_linked_in_meanwhile(
    api, admin, engineer, earthquake, safe
):
    older = inspect(api, earthquake, "Annex", school=safe["row"]["school"], **UNSAFE)
    read = inspect(api, earthquake, safe, **RESTRICTED)
    post(api_for(admin), f"tags/{older['building']}/link/", building=safe["id"])
    path, given = f"tags/{safe['id']}/lift/", {"reason": "Tiles removed", "registration_no": "C-1"}
    post(engineer, path, (409,), tag_seen=read["id"], **given)
    assert now(api, safe)["tag"] == "unsafe"
    assert post(engineer, path, tag_seen=f"{read['id']} {older['id']}", **given)["tag"] is None


def test_a_tag_at_a_school_reaches_its_namesake_when_the_schools_are_merged(
    api, admin, earthquake, safe
):
    elsewhere = School.objects.get(pk=put(api, building_id="Hall", school="Annex")["school_id"])
    inspect(api, earthquake, safe["building_id"], school=elsewhere.name, **UNSAFE)
    assert now(api, safe)["assessment"] == "safe"
    merge_school(elsewhere, School.objects.get(pk=safe["school_id"]), by=admin)
    assert (now(api, safe)["assessment"], now(api, safe)["tag"]) == ("not_safe", "unsafe")


def test_a_tag_is_lifted_from_a_page_that_was_opened_before_the_screening(
    api, engineer, earthquake
):
    tagged = inspect(api, earthquake, "Annex", school=put(api)["row"]["school"], **UNSAFE)
    screened = put(api, building_id="Annex")
    given = {"tag_seen": tagged["id"], "reason": "The lean is old", "registration_no": "C-1"}
    post(engineer, f"tags/{tagged['building']}/lift/", **given)
    assert now(api, screened)["tag"] is None


def test_an_inspection_is_safe_to_repeat_and_never_changes(api, engineer, earthquake, safe):
    pk = uuid.uuid4()
    first = inspect(api, earthquake, safe, pk, **UNSAFE)
    assert inspect(api, earthquake, safe, pk, (200,), **UNSAFE) == first
    inspect(api, earthquake, safe, pk, (409,))
    lift(engineer, first)
    assert inspect(api, earthquake, safe, pk, (200,), **UNSAFE)["building_tag"] is None
    with pytest.raises(DatabaseError, match="permanent"), transaction.atomic():
        Inspection.objects.update(tag="inspected")


@pytest.mark.parametrize(
    ("wrong", "named"),
    [
        ({"leaning": "a bit"}, "leaning"),
        ({"collapse": None}, "collapse"),
        ({"damage_grade": 6}, "damage_grade"),
        ({"grade": 5}, "grade"),
        ({"inspected_on": "2026-03-23"}, "before the earthquake"),
        ({"pupils": -1}, "pupils"),
        ({"school": "Nowhere"}, "Nowhere"),
    ],
)
def test_a_faulty_inspection_is_refused_by_name(api, earthquake, wrong, named):
    code = put(api)["building_id"]
    assert named in str(inspect(api, earthquake, code, expect=(400,), **wrong))
    assert not Inspection.objects.exists()


def test_nobody_tags_outside_their_area_or_role(api, earthquake):
    survey = put(api)
    inspect(api_for(person("screener", "far", ["Galle"])), earthquake, survey, expect=(400,))
    inspect(api_for(person("viewer")), earthquake, survey, expect=(403,))
    post(api, "earthquakes/", (403,), name="Mine", occurred_on="2026-03-24")


def test_a_building_that_was_never_screened_keeps_its_tag_when_it_is(api, earthquake):
    neighbour = put(api)
    inspect(api, earthquake, "Annex 2", expect=(400,), **UNSAFE)
    inspect(api, earthquake, "Annex 2", school="Hill School", **UNSAFE)
    assert uses(api, earthquake, neighbour)["Annex 2"] == "unsafe"
    screened = put(api, building_id="annex 2", zone="I")
    assert (screened["result"]["assessment"], screened["result"]["tag"]) == ("not_safe", "unsafe")
    assert len(uses(api, earthquake, neighbour)) == 2


def test_a_reviewer_moves_a_tag_to_the_building_that_was_meant(api, office, earthquake, safe):
    sent = {"pk": uuid.uuid4(), "school": safe["school_id"], **UNSAFE}
    mistyped = inspect(api, earthquake, "S02", **sent)
    post(office, f"tags/{mistyped['building']}/link/", building=safe["id"])
    assert inspect(api, earthquake, "S02", expect=(200,), **sent)["building"] == safe["id"]
    assert now(api, safe)["tag"] == "unsafe"
    assert uses(api, earthquake, safe) == {safe["building_id"]: "unsafe"}


def test_no_merge_withdrawal_or_works_takes_a_tag_off(api, admin, office, earthquake):
    kept = put(api, building_id="A", **NOT_SAFE)
    double = put(api, building_id="B", school="Lake School")
    inspect(api, earthquake, double, **RESTRICTED)
    merge_school(*(School.objects.get(pk=each["school_id"]) for each in (double, kept)), by=admin)
    merge_buildings(kept["id"], double["id"], by=admin)
    assert uses(api, earthquake, kept) == {"A": "restricted"}
    assert now(api, kept)["tag"] == "restricted"

    other = put(api, building_id="C")
    inspect(api, earthquake, other, **UNSAFE)
    set_state(office, other, "under_works")
    assert now(api, other)["tag"] == "unsafe"
    post(
        office,
        f"surveys/{other['id']}/review/",
        revision_id=other["revision_id"],
        decision="withdrawn",
        comment="Wrong",
    )
    assert uses(api, earthquake, kept)["C"] == "unsafe"
    assert put(api, building_id="C")["result"]["tag"] == "unsafe"


def test_a_tag_outlasts_its_earthquake(api, office, earthquake, safe):
    inspect(api, earthquake, safe, **UNSAFE)
    assert office.patch(f"/api/v1/earthquakes/{earthquake}/", {"closed": True}).json()["closed"]
    inspect(api, declare(office, occurred_on="2026-04-01"), safe)
    assert now(api, safe)["tag"] == "unsafe"


def test_only_a_listed_and_whole_photo_is_stored(api, earthquake):
    photo, other = picture(), picture("blue")
    sha256 = listed(photo)["sha256"]
    inspection = inspect(api, earthquake, put(api), photos=[sha256])
    assert inspection["missing_photos"] == [sha256]
    url = f"/api/v1/earthquakes/{earthquake}/inspections/{inspection['id']}/photos/"

    def send(content, sha256):
        return api.put(f"{url}{sha256}/", content, content_type="application/octet-stream")

    assert send(photo[:-1], sha256).status_code >= 400
    assert send(other, listed(other)["sha256"]).status_code == 400
    assert [send(photo, sha256).status_code for _ in range(2)] == [201, 200]
    assert body(api.get(f"{url}{sha256}/")) == photo
