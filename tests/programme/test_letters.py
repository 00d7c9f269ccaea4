"""Letters to principals."""

import re
from itertools import product

import pytest
from django.utils import timezone

from fragility.assessment.answers import Reason
from fragility.messages import Message, pack
from screening.imports.surveys import import_surveys
from screening.register.models import Building
from tests.programme.support import approve, get, now, set_state, sign
from tests.programme.test_documents import SCRIPT, pages
from tests.support.data import MASONRY, NOT_SAFE, put, put_calculated, sheet, signed_in
from tests.support.pdf import misprinted
from tests.support.tiers import sampled

DANGEROUS = {"danger_now": "yes", "defects": "sagging_roof; loose_ceiling"}
KINDS = (
    NOT_SAFE | {"falling_hazards": "water_tank; canopy"},
    {"condition": "poor"},
    DANGEROUS | {"comments": "The ridge beam has split. " * 30},
    {},
    MASONRY,
)


def letter_about(api, survey):
    return " ".join(pages(api.get(f"/api/v1/schools/{survey['school_id']}/letter/?language=en")))


@pytest.mark.parametrize(("buildings", "language"), sampled(product(range(1, 31), SCRIPT), 7))
def test_nothing_in_a_letter_overprints(schools, letterhead, office, buildings, language):
    names = [f"Block {n}." for n in range(buildings)]
    rows = (
        {"building_id": f"K{n}", "building_name": name, **KINDS[n % len(KINDS)]}
        for n, name in enumerate(names)
    )
    import_surveys(sheet(*rows), name="x", by=None)
    reply = office.get(f"/api/v1/schools/{schools['00301'].pk}/letter/?language={language}")
    printed = pages(reply)
    assert misprinted(reply.content) == []
    assert sorted(re.findall(r"Block \d+\.", " ".join(printed))) == sorted(names)
    assert f"{len(printed)} / {len(printed)}" in printed[-1]
    before_the_signature, _ = printed[-1].split("Secretary")
    assert len(re.findall(SCRIPT[language], before_the_signature)) > 100


def test_a_letter_is_dated_referenced_and_addressed_under_the_ministrys_name(
    schools, letterhead, api
):
    letter, today = letter_about(api, put(api)), timezone.localdate()
    assert letter.startswith("Ministry of Examples #panic() Road The Principal Hill School Kandy")
    assert f"Reference EQ/00301/{today:%Y%m%d} Date {today} Dear Principal," in letter
    assert "Yours faithfully, Secretary" in letter
    assert "1 / 1" in letter
    assert "QuakeScreen" not in letter


def test_schools_with_no_census_number_have_references_of_their_own(api):
    letters = (
        letter_about(api, put(api, school=name, building_id=name)) for name in ("Hill", "Lake")
    )
    assert len({re.search(r"EQ/\S+", each)[0] for each in letters}) == 2


def test_a_dangerous_building_comes_first_and_the_letter_says_what_is_dangerous(api):
    put(api, building_id="Sound", pupils=900, comments="Between ourselves")
    put(api, building_id="Crowded", pupils=900, **NOT_SAFE)
    store = put(
        api, building_id="Store", pupils=0, comments="#panic() The ridge split", **DANGEROUS
    )
    _, first, second, _ = re.split("Store|Crowded|Sound", letter := letter_about(api, store))
    assert re.findall("Store|Crowded|Sound", letter) == ["Store", "Crowded", "Sound"]
    for words in (
        "Sagging roof",
        "ceiling is loose",
        "#panic() The ridge split",
        "everyone out today",
    ):
        assert words in first
    for words in ("a long side has no wall", "about 1 in 25", "move classes out"):
        assert words in second
    assert "Between ourselves" not in letter


def test_a_frame_that_cannot_stand_is_to_be_emptied_today(api):
    survey = put(api, **NOT_SAFE)
    reason = {"code": Reason.CANNOT_STAND, "text": pack(Message(Reason.CANNOT_STAND))}
    Building.objects.update(reasons=[reason])
    assert "cannot carry its own weight. Move everyone out today" in letter_about(api, survey)


def test_a_vacated_building_is_to_be_kept_closed(api, office):
    survey = put(api, **NOT_SAFE | DANGEROUS)
    set_state(office, survey, "vacated")
    letter = letter_about(api, survey)
    assert "Keep it closed" in letter
    assert not re.search("(?i)move (classes|everyone)", letter)


def test_nobody_is_told_to_leave_a_retrofitted_building(api, office, engineer):
    """The official list still holds it as it was before the works."""
    survey = put_calculated(api, **NOT_SAFE)
    approve(office, survey)
    set_state(office, survey, "under_works")
    sign(engineer, put(api, survey["id"], front_walls="FW", rear_walls="FW"), "safe")
    set_state(office, survey, "retrofitted")
    before = letter_about(api, survey)
    approve(office, now(api, survey))
    after = letter_about(api, survey)
    assert ("Not safe: 1" in before, "Its works are finished" in before) == (True, True)
    assert ("Not safe" in after, "Retrofitted" in after) == (False, True)
    assert not re.search("(?i)move (classes|everyone)", before + after)


def test_each_principal_is_written_to_in_their_own_language(schools, api, admin):
    put(api)
    put(api, building_id="N", school="", census_no="47", district="Colombo")
    nalanda, hill = pages(signed_in(admin).post("/schools/export/", {"type": "pdf"}))
    for letter, own, other in ((nalanda, "si", "ta"), (hill, "ta", "si")):
        assert re.search(SCRIPT[own], letter)
        assert not re.search(SCRIPT[other], letter)


def test_a_letter_gives_no_better_news_than_the_official_list(api, office, letterhead):
    survey = put(api, **NOT_SAFE)
    approve(office, survey)
    assert put_calculated(api, survey["id"])["result_if_approved"]["assessment"] == "safe"
    [letter] = pages(api.get(f"/api/v1/schools/{survey['school_id']}/letter/"))
    assert "Not safe: 1" in letter
    assert "This may not be every building" in letter
    report = pages(api.get(f"/api/v1/buildings/{survey['id']}/report/"))[0]
    assert all(words in report for words in ("Ministry of Examples", "Signature", "Central"))
    assert get(api, "buildings/")["results"][0]["province"] == "Central"
