"""These routes, for the tests that walk every URL."""

from screening.quality.models import Assignment
from screening.register.models import Building
from tests.quality.support import screen_again
from tests.support.data import NOT_SAFE, api_for, person
from tests.support.roles import ADMINS, REVIEWERS, SURVEYORS

ACCESS = {
    "agreement/": REVIEWERS,
    "second-screenings/": REVIEWERS,
    "second-screenings/<pk>/": (REVIEWERS, "assignment"),
    "api/v1/agreement/": REVIEWERS,
    "api/v1/second-screenings/": SURVEYORS,
    "api/v1/second-screenings/share/": REVIEWERS,
    "api/v1/second-screenings/share-out/": ADMINS,
    "api/v1/second-screenings/<id>/": (REVIEWERS, "assignment"),
    "api/v1/second-screenings/<id>/photos/<sha256>/": (REVIEWERS, "assignment"),
    "api/v1/second-screenings/<id>/screener/": (ADMINS, "assignment"),
    "api/v1/second-screenings/<id>/settlement/": (REVIEWERS, "assignment"),
}


def add_to(world, text):
    """A second screening that agrees on the answer, so the building stays as other tests expect."""
    district = Building.objects.get(pk=world["building"]).district.name
    second = person("screener", f"second-in-{district}", districts=[district])
    second.full_name = text
    second.save()
    assignment = Assignment.objects.create(building_id=world["building"], screener=second)
    screen_again(api_for(second), assignment.pk, comments=text, **NOT_SAFE)
    return {"assignment": assignment.pk}
