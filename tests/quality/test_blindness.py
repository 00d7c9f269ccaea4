"""While an assignment is open, nothing tells its screener what the first survey says."""

import io
import re
import zipfile

from screening.accounts.models import User
from screening.imports.surveys import import_surveys
from screening.jobs.kinds import Order
from screening.jobs.queueing import enqueue
from screening.register.models import Building
from screening.surveys.merge import merge_buildings
from tests.accounts.test_every_url import ACCESS, rule, visit
from tests.earthquakes.support import UNSAFE, declare, inspect, uses
from tests.programme.support import get
from tests.quality.support import assign, screen_again
from tests.support.data import NOT_SAFE, api_for, body, person, put, run_jobs, sheet, signed_in
from tests.support.pdf import page_texts
from tests.support.roles import PUBLIC
from tests.support.world import SECRET, make_world

# These name the school or the building, and no more.
TO_FIND_IT = {"field/schools.json", "xlsform.zip", "api/v1/xlsform/", "api/v1/second-screenings/"}
# Nothing may keep an inspector from a building after an earthquake. The last test covers these.
TO_INSPECT_IT = re.compile(
    r"(api/v1/)?(tags/|field/inspections|earthquakes/<earthquake_id>/(?!comparison))"
)
SUMS = (
    "districts/",
    "progress/",
    "progress/?by=education_zone",
    "pupils-at-risk/",
    "schools/",
    "changes/",
)


def readable(response):
    content = body(response)
    # The world's engineer attached a PDF that has no pages.
    if content.startswith(b"%PDF") and b"/Page" in content:
        return " ".join(page_texts(content))
    if content.startswith(b"PK"):
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            content = b"".join(map(archive.read, archive.namelist()))
    return content.decode(errors="replace")


def test_no_route_shows_the_first_survey_or_lets_its_answer_be_worked_out(db):
    world, second = make_world("Kandy", SECRET), person("screener", "blind")
    second.assigned_schools.add(world["school"])
    clients = signed_in(second), api_for(second)
    query = {"list": "buildings", "type": "csv", "query": {}, "language": "en"}
    world["export"] = enqueue(Order("export", query), by=second).pk
    run_jobs()
    routes = [
        route for route in ACCESS if rule(route)[0] != PUBLIC and not TO_INSPECT_IT.match(route)
    ]
    open_before = {route for route in routes if SECRET in readable(visit(clients, route, world))}
    assert len(open_before) > 30

    assignment = assign({"id": world["building"]}, second)
    assert {
        route for route in routes if SECRET in readable(visit(clients, route, world))
    } <= TO_FIND_IT
    for route in routes:
        if rule(route)[1] in ("building", "school", "finding", "plan", "assignment"):
            assert visit(clients, route, world).status_code in (403, 404), route
    for path in (
        *(
            f"/api/v1/{name}/export/?type={kind}"
            for name in ("buildings", "schools")
            for kind in ("xlsx", "geojson")
        ),
        *(f"/{name}/export/?type=pdf" for name in ("buildings", "schools")),
        *(
            "/api/v1/buildings/?official=true",
            "/api/v1/surveys/?mine=true&changed_since=1970-01-01T00:00:00Z",
        ),
    ):
        assert SECRET not in readable(clients[path.startswith("/api")].get(path)), path
    for path in SUMS:
        said = clients[1].get(f"/api/v1/{path}").content.decode()
        assert not re.search(r'(not_safe|pupils|needs_|buildings"|evaluate)\w*"?: ?[1-9]', said), (
            said
        )

    [told] = get(clients[1], "second-screenings/")["results"]
    assert set(told) == {
        *(
            "id",
            "stage",
            "screener",
            "building",
            "building_id",
            "building_name",
            "latitude",
            "longitude",
        ),
        *("school_id", "school", "census_no", "district_code"),
    }
    screen_again(clients[1], assignment, **NOT_SAFE)
    assert open_before <= {
        route for route in routes if SECRET in readable(visit(clients, route, world))
    }


def test_writing_to_the_survey_or_beside_it_shows_nothing_either(api, second, admin):
    first, double = (
        put(api, building_id=code, comments=SECRET, **more)
        for code, more in (("K-9", NOT_SAFE), ("X", {}))
    )
    merge_buildings(first["id"], double["id"], by=admin)
    assign(first, second)
    tablet = api_for(second)
    for survey in (first, double):
        assert "second time" in put(tablet, survey["id"], (409,))["detail"]
        assert tablet.get(f"/api/v1/surveys/{survey['id']}/").status_code == 404
    report = import_surveys(
        sheet({"building_id": "K-9"}), name="sheet", by=User.objects.get(pk=second.pk), dry_run=True
    )
    assert not report.rows
    assert "second time" in report.refused[0].message

    twin = put(tablet, building_id="K-9")
    assert get(tablet, f"buildings/{twin['id']}/duplicates/") == []
    assert first["id"] not in signed_in(second).get(f"/buildings/{twin['id']}/").content.decode()
    assert get(tablet, "districts/")["totals"]["buildings"] == 1
    assert Building.objects.get(pk=first["id"]).survey.revision_count == 2


def test_after_an_earthquake_they_can_tag_it_and_are_still_not_told_its_answer(api, second, office):
    survey = put(api, building_id="K-9", pupils=4321, comments=SECRET, **NOT_SAFE)
    earthquake, tablet, pages = declare(office), api_for(second), signed_in(second)
    school = f"earthquakes/{earthquake}/schools/{survey['school_id']}/"
    paths = (school, f"earthquakes/{earthquake}/board/", f"earthquakes/{earthquake}/board/export/")

    def told():
        replies = [*(tablet.get(f"/api/v1/{path}") for path in paths), pages.get(f"/{school}")]
        replies.append(pages.get(f"/field/inspections.json?school={survey['school_id']}"))
        assert {each.status_code for each in replies} == {200}
        pattern = rf"act_first|Assessment: |has no wall|\b4,?321\b(?!-)|{SECRET}"
        return [bool(re.search(pattern, readable(each))) for each in replies]

    assert told() == [True] * 5
    assign(survey, second)
    assert told() == [False] * 5
    inspect(tablet, earthquake, "K-9", school="Hill School", **UNSAFE)
    assert get(office, f"buildings/{survey['id']}/")["tag"] == "unsafe"
    assert uses(tablet, earthquake, survey) == {"K-9": "unsafe"}
