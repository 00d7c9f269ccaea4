"""These routes, for the tests that walk every URL."""

from screening.planning.models import Plan
from screening.programme.adoption import adopt_plan, record_payment
from screening.programme.official_lists import publish_list
from screening.register.standing import Status
from screening.surveys.models import Survey
from screening.surveys.review import review_revision
from tests.programme.support import set_state, sign
from tests.support.data import api_for, person
from tests.support.roles import ADMINS, EVERYONE, NATIONAL, REVIEWERS

ACCESS = {
    "buildings/<pk>/follow-up/": (EVERYONE, "building"),
    "findings/<pk>/report/": (EVERYONE, "finding"),
    "plans/<pk>/progress/": (EVERYONE, "plan"),
    "publications/": EVERYONE,
    "publications/briefing.pdf": EVERYONE,
    "publications/<number>/": EVERYONE,
    "publications/<number>/differences/": EVERYONE,
    "review/<pk>/": (REVIEWERS, "building"),
    "letterhead/": NATIONAL,
    "schools/<pk>/letter.pdf": (EVERYONE, "school"),
    "api/v1/buildings/<id>/findings/": (EVERYONE, "building"),
    "api/v1/buildings/<id>/states/": (EVERYONE, "building"),
    "api/v1/buildings/<id>/duplicates/": (EVERYONE, "building"),
    "api/v1/findings/<id>/report/": (EVERYONE, "finding"),
    "api/v1/approvals/": REVIEWERS,
    "api/v1/plans/<id>/adoption/": (EVERYONE, "plan"),
    "api/v1/plans/<id>/payments/": (EVERYONE, "plan"),
    "api/v1/official-lists/": EVERYONE,
    "api/v1/official-lists/<number>/buildings/": EVERYONE,
    "api/v1/official-lists/<number>/export/": EVERYONE,
    "api/v1/official-lists/<number>/differences/": EVERYONE,
    "api/v1/schools/<id>/matches/": (EVERYONE, "school"),
    "api/v1/schools/<id>/letter/": (EVERYONE, "school"),
    "api/v1/schools/assign/": ADMINS,
    "api/v1/people/": ADMINS,
    "api/v1/progress/": EVERYONE,
    "api/v1/pupils-at-risk/": EVERYONE,
    "api/v1/briefing/": EVERYONE,
    "api/v1/awaiting/": EVERYONE,
    "api/v1/letterhead/": EVERYONE,
}


def add_to(world, text):
    """A list's note is for the whole country to read, so it holds no district's text."""
    place = world["owner"].username
    admin, engineer = (person(role, f"{role}-of-{place}") for role in ("admin", "engineer"))
    survey = Survey.objects.get(pk=world["building"])
    as_sent = {"id": survey.pk, "revision_id": survey.revision_id}
    review_revision(survey.revision_id, Status.APPROVED, by=admin)
    finding = sign(api_for(engineer), as_sent, "not_safe", summary=text)
    set_state(api_for(admin), as_sent, "restricted", reason=text)
    adoption = adopt_plan(Plan.objects.get(pk=world["plan"]), text, by=admin)
    record_payment(adoption, survey.pk, 1000, text, by=admin)
    return {"finding": finding["id"], "number": publish_list("", by=admin).number}
