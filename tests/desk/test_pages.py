import html
import re

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext

from screening.imports.schools import import_schools
from screening.imports.surveys import import_surveys
from screening.register.standing import Status
from screening.surveys.review import review_revision
from tests.accounts.test_every_url import ACCESS, visit
from tests.support.data import (
    HOSTILE,
    NOT_SAFE,
    api_for,
    body,
    calculate_frames,
    put,
    sheet,
    signed_in,
)
from tests.support.world import make_world


def store_many(prefix, count):
    rows = (
        {
            "building_id": f"{prefix}{n:03}",
            "school": f"{prefix}{n}",
            "latitude": 7.3,
            "longitude": 80.6,
        }
        for n in range(count)
    )
    import_surveys(sheet(*rows), name="many", by=None)


def test_the_list_shows_all_forty_with_one_badge_and_why(sample, admin):
    assert "badge safe" not in signed_in(admin).get("/buildings/").text
    calculate_frames()
    page = signed_in(admin).get("/buildings/").text
    assert all(code in page for code in sample)
    kinds = ("not_safe", "needs_engineer", "safe")
    assert [page.count(f'class="badge {kind}"') for kind in kinds] == [4, 14, 22]
    assert page.count('class="badge') == 40
    assert "walls stop part-way up the columns" in page
    assert page.count("Not checked: hazards of the site, the soil") == 22
    assert page.count("Confirm the zone") == 5


def test_the_building_page_explains_its_score(sample, admin):
    url = sample["TR/01/01/S03"].get_absolute_url()
    page = "".join(signed_in(admin).get(each).text for each in (url, f"{url}evidence/"))
    for words in (
        "The score of 1.1 is above the minimum of 0.9.",
        "<b>about 1 in 200</b>",
        "A higher score is better.",
        "Have an engineer evaluate it in detail.",
        "Front and rear walls differ on all three floors",
        "another zone could change the answer",
        "lanka-1",
        "no certificate",
    ):
        assert words in page
    assert (page.count('class="elevation"'), page.count('class="bar"')) == (2, 4)


def test_a_building_out_of_scope_says_why(api, admin):
    survey = put(api, storeys=1, front_walls="", rear_walls="")
    page = signed_in(admin).get(f"/buildings/{survey['id']}/").text
    assert "only buildings of two or three storeys" in page
    assert 'class="badge safe"' not in page


def test_every_number_on_the_dashboard_opens_a_list_of_that_length(sample, admin, api):
    import_schools(b"school_name,district\nA,Galle\nB,Galle\n", name="s", by=None)
    review_revision(put(api, pupils=120, **NOT_SAFE)["revision_id"], Status.APPROVED, by=admin)
    client = signed_in(admin)
    page = re.sub(r"(?s)<svg.*?</svg>", "", client.get("/").text)
    figures = re.findall(r'<a [^>]*href="([^"]+)">[^<]*<b>(\d+)', page)
    today, answers, progress = [5, 40, 23], [5, 14, 0, 22, 0], [23, 2, 23, 1, 1, 0, 0, 0, 0]
    assert [int(number) for _, number in figures] == today + answers + progress
    lists = [client.get(html.unescape(url)).context for url, _ in figures]
    assert [(each["total"], len(each["page"].rows)) for each in lists] == [
        (n, n) for n in today + answers + progress
    ]
    at_risk = 120 + 4 * 200  # the sample's pupils are uncounted, and so assumed
    [url] = re.findall(f'href="([^"]+)">Pupils at risk: {at_risk}<', page)
    assert client.get(html.unescape(url)).context["total"] == 4
    official = client.get("/buildings/?assessment=not_safe&official=true").context
    assert (len(official["page"].rows), official["total"]) == (1, 1)
    assert "Surveys that await approval: 40." in official["awaiting"]


def test_paging_goes_both_ways_and_keeps_the_filters(admin):
    store_many("B", 120)
    client = signed_in(admin)

    def follow(page, rel):
        return client.get(
            "/buildings/" + html.unescape(re.search(f'rel="{rel}" href="([^"]+)"', page.text)[1])
        )

    first = client.get("/buildings/?sort=-building&district=Kandy")
    last = follow(follow(first, "next"), "next")
    assert [each.code for each in last.context["page"].rows] == [
        f"B{n:03}" for n in range(19, -1, -1)
    ]
    back = follow(follow(last, "prev"), "prev")
    assert (back.context["page"], back.context["given"]) == (
        first.context["page"],
        first.context["given"],
    )


def test_a_filter_that_cannot_be_read_shows_nothing_and_says_so(sample, admin):
    page = signed_in(admin).get("/buildings/?verdict=safe&district=Kandi")
    assert (page.context["page"].rows, "Did you mean Kandy?" in page.text) == ([], True)


@pytest.mark.parametrize(
    "url",
    [
        "/",
        "/buildings/",
        "/schools/",
        "/review/",
        "/progress/",
        "/map/",
        "/log/",
        "/api/v1/buildings/",
        "/api/v1/surveys/",
        "/api/v1/schools/",
        "/api/v1/buildings/export/",
        "/api/v1/schools/export/",
    ],
)
def test_query_counts_do_not_grow_with_rows(admin, url):
    client, counts = api_for(admin) if "api" in url else signed_in(admin), []
    for prefix, rows in (("A", 2), ("B", 45)):
        store_many(prefix, rows)
        with CaptureQueriesContext(connection) as queries:
            body(client.get(url))
        counts.append(len(queries))
    assert counts[0] == counts[1]


def test_the_map_clusters_what_is_in_view(sample, admin):
    client, view = signed_in(admin), {"west": 79, "east": 82, "south": 5, "north": 10}
    far, near = (
        client.get("/map/data/", view | {"zoom": zoom}).json()["clusters"] for zoom in (5, 9)
    )
    assert len(far) < len(near)
    assert [sum(each[name] for each in near) for name in ("count", "not_safe")] == [40, 4]
    jaffna = client.get("/map/data/", view | {"south": 9.5}).json()["buildings"]
    assert [each["code"][:2] for each in jaffna] == ["JF"] * 3


def test_peoples_text_stays_text_on_every_page(admin):
    world, shown = make_world("Kandy", HOSTILE), 0
    for user in (admin, world["owner"]):
        clients = signed_in(user), api_for(user)
        for route in ACCESS.keys() - {"sign-out/"}:
            response = visit(clients, route, world)
            assert response.status_code < 500, route
            assert not set(response.get("Content-Disposition", "")) & set("<>/'{"), route
            if "html" in response.get("Content-Type", ""):
                assert "<script>alert" not in response.text, route
                assert "<img src=x" not in response.text, route
                shown += "&lt;script&gt;alert" in response.text
    assert shown > 20
