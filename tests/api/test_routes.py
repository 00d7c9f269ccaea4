import pytest
from django.core.cache import cache
from django.core.management import call_command

from screening.imports.schools import import_schools
from screening.register.models import Building
from tests.support.data import NOT_SAFE, ROW, api_for, body, calculate_frames, put, signed_in


def pull(api, url):
    pages = [api.get(url).json()]
    while pages[-1]["next"]:
        pages.append(api.get(pages[-1]["next"]).json())
    return pages[0]["as_of"], [row for page in pages for row in page["results"]]


def test_score_answers_one_entry_and_stores_nothing(api):
    answer = api.post("/api/v1/score/", ROW | NOT_SAFE | {"zone": 3, "colour": "red"}).json()
    assert (answer["score"], answer["verdict"], answer["zone_assumed"]) == (0.1, "not_safe", False)
    assert answer["warnings"] == ['Column "colour" was not used.']
    assert not Building.objects.exists()


@pytest.mark.parametrize(
    ("query", "expected"),
    [
        ("verdict=not_safe", 4),
        ("verdict=safe&needs_detailed_evaluation=true", 36),
        ("action=act_first", 4),
        ("action=evaluate", 14),
        ("action=await_calculation", 22),
        ("action=evaluate&action=act_first", 18),
        ("has_repairs=true&action=act_first", 1),
        ("assessment=not_safe", 4),
        ("assessment=needs_engineer", 36),
        ("assessment=safe", 0),
        ("assessment=not_safe&assessment=needs_engineer", 40),
        ("verdict=not_safe&verdict=out_of_scope", 4),
        ("verdict=not_safe&verdict=", 4),
        ("district=Ampara&district=Jaffna&q=am01&q=jf02", 4),
        ("needs_detailed_evaluation=false", 0),
        ("official=true", 0),
        ("district=ampara", 9),
        ("district=LK-52&verdict=not_safe", 3),
        ("province=Central", 11),
        ("status=approved", 0),
        ("irregularity=vertical", 3),
        ("q=school+tr02", 3),
        ("q=100%25", 0),
        ("building_id=am-01-01-s02", 1),
        ("changed_since=2001-01-01", 40),
        ("changed_since=2001-01-01T00:00:00+05:30", 40),
    ],
)
def test_filters(api, sample, query, expected):
    assert len(pull(api, f"/api/v1/buildings/?{query}")[1]) == expected


@pytest.mark.parametrize("sort", ["urgency", "-urgency", "building", "-school", "changed"])
def test_paging_gives_each_building_once_through_ties(api, sample, sort):
    paged, whole = (
        pull(api, f"/api/v1/buildings/?page_size={size}&sort={sort}")[1] for size in (3, 1000)
    )
    assert paged == whole
    assert len(whole) == 40


def test_lists_rank_by_assessment_then_by_pupils_at_risk(api):
    captive = {"front_walls": "HO", "rear_walls": "HO"}  # 7 times 0.18 g, or 1.4% at 0.1 g
    put(api, building_id="safe and full", pupils=5000)
    put(api, building_id="1.4% of 50", pupils=50, **captive)
    put(api, building_id="1.4% of an assumed 200", **captive)
    put(api, building_id="0.3% of 500", pupils=500, condition="poor")
    put(api, building_id="not safe and empty", pupils=0, **NOT_SAFE)
    calculate_frames()
    assert [row["building_id"] for row in pull(api, "/api/v1/buildings/")[1]] == [
        "not safe and empty",
        "1.4% of an assumed 200",
        "0.3% of 500",
        "1.4% of 50",
        "safe and full",
    ]


def test_changed_since_misses_nothing_even_when_the_clock_steps_back(api, sample, monkeypatch):
    since, _ = pull(api, "/api/v1/buildings/")
    assert api.get("/api/v1/buildings/", {"changed_since": since}).json()["results"] == []
    past = Building.objects.earliest("changed_at").changed_at.replace(year=2020)
    monkeypatch.setattr("screening.register.write_lock.timezone.now", lambda: past)
    made = [put(api, building_id=name) for name in "ABC"]
    page = api.get("/api/v1/buildings/", {"changed_since": since, "page_size": 2}).json()
    put(api, made[0]["id"], building_id="A", **NOT_SAFE)
    rows = page["results"] + pull(api, page["next"])[1]
    assert {row["building_id"]: row["verdict"] for row in rows} == {
        "A": "not_safe",
        "B": "safe",
        "C": "safe",
    }


def test_an_etag_holds_until_something_changes(api, sample):
    etag = {"If-None-Match": api.get("/api/v1/buildings/")["ETag"]}
    assert api.get("/api/v1/buildings/", headers=etag).status_code == 304
    put(api)
    assert api.get("/api/v1/buildings/", headers=etag).status_code == 200


@pytest.mark.parametrize(
    ("method", "url", "content", "status", "column"),
    [
        ("get", "buildings/?verdict=unsafe", "", 400, "verdict"),
        ("get", "buildings/?district=Atlantis", "", 400, "district"),
        ("get", "buildings/?needs_detailed_evaluation=maybe", "", 400, "needs_detailed_evaluation"),
        ("get", "buildings/?changed_since=yesterday", "", 400, "changed_since"),
        ("get", "buildings/?cursor=zzz", "", 400, "cursor"),
        ("get", "buildings/?page_size=0", "", 400, "page_size"),
        ("get", "buildings/export/?type=doc", "", 400, "type"),
        ("get", "nothing/", "", 404, None),
        ("delete", "buildings/", "", 405, None),
        (
            "post",
            "score/",
            '{"building_id": "A", "storeys": "x", "column_rows": 2}',
            400,
            "storeys",
        ),
        ("post", "score/", "[1]", 400, ""),
        ("post", "score/", "{", 400, None),
        ("post", "score/", '{"storeys": NaN}', 400, None),
        pytest.param("post", "score/", "[" * 100_000, 400, None, id="deep"),
        pytest.param("post", "score/", " " * 3_000_000, 413, None, id="large"),
    ],
)
def test_every_error_has_one_format(api, method, url, content, status, column):
    reply = api.generic(method.upper(), f"/api/v1/{url}", content, "application/json")
    assert (reply.status_code, set(reply.json())) == (status, {"code", "detail", "problems"})
    assert [each["column"] for each in reply.json()["problems"]] == (
        [] if column is None else [column]
    )


def test_the_rate_limit_is_per_person_and_says_when_to_return(api, admin, monkeypatch):
    cache.clear()
    monkeypatch.setattr(
        "rest_framework.throttling.UserRateThrottle.THROTTLE_RATES", {"user": "2/min"}
    )
    replies = [api.get("/api/v1/buildings/") for _ in range(3)]
    assert [reply.status_code for reply in replies] == [200, 200, 429]
    assert (replies[2].json()["code"], int(replies[2]["Retry-After"]) > 0) == ("throttled", True)
    assert api_for(admin).get("/api/v1/buildings/").status_code == 200


def test_the_schema_is_valid_and_served_with_its_page(client, db, tmp_path):
    call_command("spectacular", validate=True, fail_on_warn=True, file=str(tmp_path / "schema"))
    assert "/api/v1/score/" in client.get("/api/v1/schema/?format=json").json()["paths"]
    assert "/static/drf_spectacular_sidecar/" in client.get("/api/v1/docs/").text


def test_a_school_that_becomes_screened_counts_as_changed(api):
    import_schools(b"name,district\nHill School,Kandy\nLake School,Kandy\n", name="s", by=None)
    since, _ = pull(api, "/api/v1/schools/")
    put(api)
    changed = api.get("/api/v1/schools/", {"changed_since": since}).json()["results"]
    assert [(each["name"], each["screened"]) for each in changed] == [("Hill School", True)]


def test_a_repeated_filter_holds_on_pages_and_exports_and_a_slip_is_named(api, admin, sample):
    either = "action=act_first&action=evaluate"
    page = signed_in(admin).get(f"/buildings/?{either}")
    assert (page.context["total"], page.context["title"]) == (18, "Not safe / Needs an engineer")
    assert page.text.count('type="hidden" name="action"') == 2
    assert len(body(api.get(f"/api/v1/buildings/export/?{either}")).splitlines()) == 1 + 18
    for query in ("verdict=safe&verdict=sound", "official=true&official=false"):
        assert api.get(f"/api/v1/buildings/?{query}").status_code == 400
    assert api.get("/api/v1/surveys/?mine=true&page_size=1").json()["warnings"] == []
    (warning,) = api.get("/api/v1/buildings/?asessment=not_safe").json()["warnings"]
    assert '"asessment" is unknown' in warning
