"""Letters, briefings and what an official reads."""

import io
import re

import pypdfium2
import pytest
from PIL import ImageOps

from fragility.assessment.answers import Reason
from fragility.messages import Message, pack
from screening.imports.surveys import import_surveys
from screening.kit.document import Document, Picture
from screening.kit.drawings import svg
from screening.register.models import Building
from tests.accounts.test_every_url import address
from tests.programme.support import approve, get
from tests.support.data import NOT_SAFE, picture, put, sheet, signed_in
from tests.support.world import make_world

SCRIPT = {"en": "[a-z]", "si": "[\u0d80-\u0dff]", "ta": "[\u0b80-\u0bff]"}


def pages(reply):
    assert reply.status_code == 200
    return [
        " ".join(page.get_textpage().get_text_range().split())
        for page in pypdfium2.PdfDocument(reply.content)
    ]


@pytest.fixture
def letterhead(office):
    logo = io.BytesIO(picture(kind="PNG"))
    logo.name = "emblem.png"
    given = {
        "lines": "Ministry of Examples\r\n#panic() Road",
        "signatory": "Secretary",
        "logo": logo,
    }
    assert office.put("/api/v1/letterhead/", given, format="multipart").status_code == 200


@pytest.mark.parametrize("language", SCRIPT)
def test_a_letter_is_one_page_and_a_briefing_two(schools, sample, letterhead, office, language):
    kinds = ({}, NOT_SAFE, {"condition": "poor"}, {"danger_now": "yes"})
    rows = [
        {"building_id": f"K{n}", "building_name": f"Block {n}", **kinds[n % 4]} for n in range(16)
    ]
    import_surveys(sheet(*rows), name="x", by=None)
    [letter] = pages(
        office.get(f"/api/v1/schools/{schools['00301'].pk}/letter/?language={language}")
    )
    assert all(f"Block {n}" in letter for n in range(16))
    for province in ("", "Eastern"):
        briefing = pages(
            office.get(
                f"/api/v1/briefing/?province={province}", headers={"Accept-Language": language}
            )
        )
        assert len(briefing) == 2
        for text in (letter, " ".join(briefing)):
            assert "Ministry of Examples #panic() Road" in text
            assert "Secretary" in text
            assert len(re.findall(SCRIPT[language], text)) > 300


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
    assert put(api, survey["id"])["assessment"] == "safe"
    [letter] = pages(api.get(f"/api/v1/schools/{survey['school_id']}/letter/"))
    assert "Not safe: 1" in letter
    assert "This may not be every building" in letter
    report = pages(api.get(f"/api/v1/buildings/{survey['id']}/report/"))[0]
    assert all(words in report for words in ("Ministry of Examples", "Signature", "Central"))
    assert get(api, "buildings/")["results"][0]["province"] == "Central"


@pytest.mark.parametrize("reason", [each for each in Reason if "%(score)s" in each.label])
def test_a_letter_gives_its_reason_without_a_score(api, reason):
    survey = put(api, **NOT_SAFE)
    said = Message(reason, score="0.7", limit="1.0", mechanism="")
    Building.objects.update(reasons=[{"code": reason, "text": pack(said)}])
    [letter] = pages(api.get(f"/api/v1/schools/{survey['school_id']}/letter/"))
    assert f"{said.partition(':')[0]}." in letter
    assert "score" not in letter


def test_no_page_that_an_official_reads_holds_jargon(admin):
    world, site = make_world("Kandy"), signed_in(admin)
    routes = (
        *(
            "",
            "buildings/",
            "schools/",
            "schools/<pk>/",
            "progress/",
            "map/",
            "review/",
            "review/<pk>/",
            "buildings/<pk>/",
        ),
        *(
            "buildings/<pk>/follow-up/",
            "buildings/<pk>/retrofit/",
            "plans/",
            "plans/<pk>/",
            "plans/<pk>/progress/",
            "publications/<number>/",
        ),
        *("plans/<pk>/plan.pdf", "publications/briefing.pdf", "schools/<pk>/letter.pdf"),
    )
    for route in routes:
        reply = site.get(address(route, world))
        if route.endswith(".pdf"):
            words = " ".join(pages(reply))
        else:
            open_parts = re.sub(
                r"<details[^>]*>\s*<summary>Details for the engineer.*?</details>",
                "",
                reply.text,
                flags=re.S,
            )
            words = re.sub(r"<[^>]*>", " ", open_parts)
        assert (
            re.findall(r"\b(?:FW|CW|QO|HO|TO|SW|DW|T0\d|PGA|FEMA|475-year|Optimality)\b", words)
            == []
        ), route


@pytest.mark.parametrize("words", ["කඩා වැටීමේ සම්භාවිතාව ≥ 5%", "நிறமாலை இடப்பெயர்ச்சி, மி.மீ."])
def test_a_charts_label_is_as_long_as_the_same_words_in_a_paragraph(db, words):
    """Letters that overprint, or empty boxes, would make it shorter."""
    drawn, written = Document(""), Document("")
    drawn.pictures(
        [Picture(svg.picture(178 / 25.4 * 72, 20, "", svg.text(0, 12, words, size=9)))], 1
    )
    written.paragraph(words)

    def length(document):
        page = pypdfium2.PdfDocument(document.pdf())[0].render(scale=3, crop=(0, 100, 0, 45))
        left, _, right, _ = ImageOps.invert(page.to_pil().convert("L")).getbbox()
        return right - left

    assert length(drawn) == pytest.approx(length(written), abs=3)
