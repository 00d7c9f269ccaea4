"""Second screenings, through the API."""

from screening.quality.models import Assignment
from tests.programme.support import now, post
from tests.support.data import ROW


def assign(survey, screener):
    return Assignment.objects.create(building_id=survey["id"], screener=screener).pk


def screen_again(api, assignment_id, expect=(201,), **changes):
    reply = api.put(f"/api/v1/second-screenings/{assignment_id}/", ROW | changes)
    assert reply.status_code in expect, reply.content[:400]
    return reply.json()


def settle(api, assignment_id, survey, ruling, expect=(200,)):
    given = {"ruling": ruling, "comment": "Seen", "revision_id": now(api, survey)["revision_id"]}
    return post(api, f"second-screenings/{assignment_id}/settlement/", expect, **given)
