"""Briefings, and what else an official reads."""

import re
from urllib.parse import urlencode

import pypdfium2
import pytest
from PIL import ImageOps

from screening.desk.filters import BuildingFilter
from screening.kit.document import Document, Picture
from screening.kit.drawings import svg
from screening.register.models import District
from tests.accounts.test_every_url import address
from tests.programme.support import register_schools
from tests.support.data import MASONRY, api_for, put, signed_in
from tests.support.jargon import jargon_in
from tests.support.pdf import page_texts
from tests.support.world import make_world

SCRIPT = {"en": "[a-z]", "si": "[\u0d80-\u0dff]", "ta": "[\u0b80-\u0bff]"}


def pages(reply):
    assert reply.status_code == 200
    return page_texts(reply.content)


@pytest.mark.parametrize("language", SCRIPT)
@pytest.mark.parametrize("province", ["", "Eastern"])
def test_a_briefing_is_two_pages(schools, sample, letterhead, office, language, province):
    reply = office.get(
        f"/api/v1/briefing/?province={province}", headers={"Accept-Language": language}
    )
    first, second = pages(reply)
    assert first.startswith("Ministry of Examples #panic() Road")
    assert "Secretary" in second
    assert len(re.findall(SCRIPT[language], first + second)) > 300


def test_a_provinces_briefing_draws_its_own_districts_with_a_key(sample, office):
    first, second = pages(office.get("/api/v1/briefing/?province=Eastern"))
    drawn = {each.name for each in District.objects.all() if each.name in first}
    assert drawn == {"Ampara", "Batticaloa", "Trincomalee"}
    assert "0% ≤ 10% ≤ 25% ≤ 50% > 50% Not yet screened" in first
    assert "AM/01/01/S02 · Ground floor: a long side has no wall" in second


def test_no_pdf_for_an_official_holds_jargon_and_each_has_the_letterhead(sample, letterhead, admin):
    put(api_for(admin), building_id="M", pupils=500, **MASONRY | {"masonry": "adobe"})
    world, site = make_world("Kandy"), signed_in(admin)
    fetched = (
        *(f"/plans/{world['plan']}/plan.pdf", f"/schools/{world['school']}/letter.pdf"),
        *("/publications/briefing.pdf", "/publications/1/?type=pdf&action=act_first"),
    )
    every_filter = {
        **{"q": "AM", "district": "Ampara", "province": "Eastern", "census_no": "47"},
        **{"school": world["school"], "building_id": "B", "changed_since": "2020-01-01T00:00Z"},
        **{"assessment": "not_safe", "action": "act_first", "verdict": "not_safe"},
        **{"state": ["in_use", "under_works"], "status": "submitted", "sort": "school"},
        **{
            "irregularity": "short_column",
            "tag": "unsafe",
            "type_plan": "T-1",
            "education_zone": "Kandy",
            "education_division": "Udapalatha",
        },
        **dict.fromkeys(("official", "has_repairs", "methods_disagree", "signed"), "true"),
        **dict.fromkeys(("zone_assumed", "needs_detailed_evaluation"), "false"),
    }
    assert set(every_filter) == set(BuildingFilter.base_filters)
    register_schools()
    posted = (
        *("/schools/export/?province=Eastern", "/buildings/export/"),
        f"/buildings/export/?{urlencode(every_filter, doseq=True)}",
    )
    replies = {route: site.get(route) for route in fetched}
    replies |= {route: site.post(route, {"type": "pdf"}) for route in posted}
    for route, reply in replies.items():
        words = " ".join(pages(reply))
        assert (jargon_in(words), words[:20]) == ([], "Ministry of Examples"), route
    assert "The masonry calculation is provisional" in " ".join(pages(replies[fetched[0]]))
    assert all(
        each in words for each in ("Official list, of", "Search: AM", "In use / Under works")
    )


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
    )
    for route in routes:
        reply = site.get(address(route, world))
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
