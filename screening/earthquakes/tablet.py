"""What an inspector's tablet keeps, so that it can work with no network."""

from collections import defaultdict
from collections.abc import Collection
from typing import Any
from uuid import UUID

from django.conf import settings
from django.db.models import Q
from django.utils import translation

from fragility.assessment.answers import WEAKNESSES, Reason
from screening.accounts.models import User
from screening.core.translation import say
from screening.earthquakes.board import BoardSchool, Opening, board_of
from screening.earthquakes.models import Earthquake, InspectedBuilding
from screening.register.models import Building
from screening.surveys.models import Photo, Survey

_MOST_PHOTOS = 4
_WORTH_A_LOOK = {*WEAKNESSES, Reason.PRESENT_DANGER, Reason.CANNOT_STAND, Reason.STRUCTURAL_DEFECT}


def work_for(user: User, visited: Collection[UUID]) -> dict[str, Any]:
    """As `Inspecting` in static/field/types.d.ts: the person's assigned schools, and those they have opened."""
    ongoing = Earthquake.objects.filter(closed=False).defer("pga_g").prefetch_related("districts")
    earthquakes = list(ongoing.order_by("-occurred_on", "-created_at"))
    rows: dict[UUID, BoardSchool] = {}
    for earthquake in earthquakes:
        if wanted := {*user.assigned_school_ids, *visited} - rows.keys():
            rows |= {row.school.pk: row for row in board_of(earthquake, user, Q(pk__in=wanted))}
    kept = [
        row for pk, row in rows.items() if pk in visited or row.opening is not Opening.NOT_SHAKEN
    ]
    earlier, inspected_as = _known_before(user, kept), defaultdict(list)
    subjects = InspectedBuilding.objects.filter(school__in=[row.school for row in kept])
    for pk, code_key in subjects.order_by("code_key").values_list("building", "code_key"):
        inspected_as[pk].append(code_key)
    return {
        "earthquakes": [
            {
                "id": each.pk,
                "name": each.name,
                "districts": sorted(district.code for district in each.districts.all()),
            }
            for each in earthquakes
        ],
        "schools": [
            {
                "id": row.school.pk,
                "name": row.school.name,
                "censusNo": row.school.census_no,
                "district": row.school.district.code,
                "assigned": row.school.pk in user.assigned_school_ids,
                "expected": row.school.buildings_expected,
                "isShaken": row.opening is not Opening.NOT_SHAKEN,
                "buildings": [
                    {
                        "id": each.id,
                        "code": each.code,
                        "name": each.name,
                        "tag": each.tag,
                        "taggedOn": each.tagged_on,
                        "inspectedAs": inspected_as[each.id],
                        "isWithdrawn": each.is_withdrawn,
                        "isDue": each.is_due,
                        "isBarred": each.is_barred,
                        **earlier.get(each.id, {}),
                    }
                    for each in row.buildings
                    if not each.is_demolished
                ],
            }
            for row in kept
        ],
    }


def _known_before(user: User, rows: Collection[BoardSchool]) -> dict[UUID, dict[str, Any]]:
    """Each screened building's weak points in every language, and its photos, those of defects first."""
    buildings = Building.objects.visible_to(user).filter(school__in=[row.school for row in rows])
    arrived = set(
        Photo.objects.filter(survey__building__in=buildings).values_list("survey", "sha256")
    )
    listed = dict(
        Survey.objects.filter(building__in=buildings).values_list("pk", "revision__photos")
    )
    known = {}
    for pk, reasons, repairs in buildings.values_list("pk", "reasons", "repairs"):
        weak = [*(each for each in reasons if each["code"] in _WORTH_A_LOOK), *repairs]
        photos = [each for each in listed[pk] if (pk, each["sha256"]) in arrived]
        known[pk] = {
            "weakPoints": {language: _said(weak, language) for language, _ in settings.LANGUAGES},
            "photos": sorted(photos, key=lambda each: not each.get("defect"))[:_MOST_PHOTOS],
        }
    return known


def _said(sentences: Collection[dict[str, Any]], language: str) -> list[str]:
    with translation.override(language):
        return [say(each["text"]) for each in sentences]
