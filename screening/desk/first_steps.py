"""What a new installation still needs, in order."""

from typing import NamedTuple

from django.urls import reverse

from fragility.messages import Message
from screening.accounts.models import User
from screening.register.models import Building, District, OfficialBuilding, School
from screening.surveys.models import Policy


class FirstStep(NamedTuple):
    code: str
    title: str
    why: str
    path: str
    done: bool


def first_steps(user: User) -> list[FirstStep]:
    """Nothing once a survey has been approved: the installation is then at work."""
    if not user.can_set_policy or OfficialBuilding.objects.exists():
        return []
    return [
        FirstStep(
            "schools",
            Message("Upload the list of schools"),
            Message("Surveys are then matched to real schools, and you can see which are left."),
            reverse("upload", args=["schools"]),
            School.objects.filter(provisional=False).exists(),
        ),
        FirstStep(
            "hazard",
            Message("Upload a hazard map, or set each district's zone"),
            Message("Until then, the strength of earthquakes is assumed."),
            reverse("hazard"),
            bool(Policy.current().hazard_map_id) or District.objects.exclude(zone="").exists(),
        ),
        FirstStep(
            "people",
            Message("Add screeners, a reviewer and an engineer"),
            Message("Nobody approves their own survey."),
            reverse("people"),
            User.objects.exclude(pk=user.pk).exists(),
        ),
        FirstStep(
            "surveys",
            Message("Bring in the first surveys"),
            Message("Upload a sheet, or assign schools to screeners with tablets."),
            reverse("upload", args=["surveys"]),
            Building.objects.exists(),
        ),
        FirstStep(
            "review",
            Message("Approve them"),
            Message("Approved surveys make up the official list."),
            reverse("review"),
            False,
        ),
    ]
