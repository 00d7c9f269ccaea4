"""A list costs the same number of queries however many rows it shows."""

from django.db import connection
from django.test.utils import CaptureQueriesContext

from screening.imports.surveys import import_surveys
from screening.register.standing import Status
from screening.surveys.models import Survey
from screening.surveys.review import review_revisions
from tests.support.data import NOT_SAFE, api_for, body, sheet, signed_in

# Each with the most that it may take.
PAGES = {
    "/": 23,
    "/buildings/": 10,
    "/buildings/?official=true": 10,
    "/schools/": 10,
    "/review/": 12,
    "/progress/": 8,
    "/progress/?by=education_division": 8,
    "/people/": 10,
    "/changes/": 8,
    "/log/": 6,
    "/api/v1/buildings/": 6,
    "/api/v1/surveys/": 10,
    "/api/v1/schools/": 6,
    "/api/v1/changes/": 6,
    "/api/v1/buildings/export/?official=true": 8,
}


def add_buildings(numbers, reviewer):
    """Each at its own school: approved, and then edited for the worse."""
    rows = [{"building_id": f"B{n}", "school": f"School {n}"} for n in numbers]
    import_surveys(sheet(*rows), name="first", by=None)
    waiting = Survey.objects.filter(approved_score=None).values_list("revision", flat=True)
    review_revisions(list(waiting), Status.APPROVED, by=reviewer)
    import_surveys(sheet(*(row | NOT_SAFE for row in rows)), name="second", by=None)


def test_no_list_asks_once_for_each_row(admin):
    site, api = signed_in(admin), api_for(admin)

    def counts():
        found = {}
        for url in PAGES:
            with CaptureQueriesContext(connection) as queries:
                reply = (api if url.startswith("/api") else site).get(url)
                assert (reply.status_code, bool(body(reply))) == (200, True), url
            found[url] = len(queries)
        return found

    add_buildings(range(2), admin)
    counts()  # the first use of a token is recorded
    few = counts()
    add_buildings(range(2, 20), admin)
    assert counts() == few
    assert {url: count for url, count in few.items() if count > PAGES[url]} == {}
