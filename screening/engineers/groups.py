"""Groups of buildings that look alike, and that have no type plan."""

import hashlib
from dataclasses import dataclass, field
from functools import cache
from typing import Any
from uuid import UUID

from django.db.models import TextField
from django.db.models.functions import Cast
from django.http import Http404

from fragility.masonry.block import Masonry
from fragility.scoring.layout import Structure
from screening.accounts.models import User
from screening.core.batches import batched
from screening.engineers.worklist import FOR_AN_ENGINEER
from screening.questions.as_row import Cell
from screening.questions.dimensions import roof_from_text
from screening.questions.type_plans import LAYOUT, shared_answers
from screening.register.models import COUNTED, Building
from screening.surveys.models import Photo, Revision
from screening.surveys.records import BATCH, record_of

LEAST_GROUP = 3
"""A plan is signed safe on a sample of three, so a smaller group would save no evaluation."""


@dataclass
class Group:
    key: str
    """It stays the same while the group's buildings come and go."""
    example: UUID
    """The revision of one of them."""
    buildings: list[UUID] = field(default_factory=list)
    schools: set[UUID] = field(default_factory=set)
    referred: int = 0
    """How many still need an engineer's finding."""

    def answers(self) -> dict[str, Cell]:
        """A plan that each of them matches."""
        return shared_answers(
            [
                record_of(revision)
                for ids in batched(self.buildings, BATCH)
                for revision in Revision.objects.filter(pk__in=_latest_revisions(ids))
            ]
        )

    def photos(self, most: int) -> list[Photo]:
        """One of each building, as far as they have any."""
        found: dict[UUID, Photo] = {}
        for ids in batched(self.buildings, BATCH):
            for photo in Photo.objects.filter(survey__in=ids).select_related("survey__building"):
                found.setdefault(photo.survey_id, photo)
                if len(found) == most:
                    return list(found.values())
        return list(found.values())


def _latest_revisions(ids: list[UUID]) -> Any:
    return Building.objects.filter(pk__in=ids).values("survey__revision")


def groups_for(user: User) -> list[Group]:
    """Like buildings have the same layout, walls, masonry and kind of roof. The most referred first."""
    of_the_survey = (f"survey__revision__{name}" for name in (*LAYOUT, "masonry", "roof"))
    rows = (
        Building.objects.visible_to(user)
        .filter(COUNTED, matches_plan=False)
        .order_by("priority", "pk")
        .values_list(
            *("pk", "school", "survey__revision", "action", "signed"),
            *of_the_survey,
            Cast("survey__revision__wall_mm", TextField()),
        )
    )
    kind_of_roof = cache(lambda text: str(roof_from_text(text) or text.casefold()))
    found: dict[tuple[Any, ...], Group] = {}
    looks: tuple[Any, ...]
    for pk, school, revision, action, signed, *layout, masonry, roof, wall_mm in rows.iterator():
        structure, storeys, _, front, _ = layout
        if structure == Structure.MASONRY and masonry not in ("", Masonry.UNKNOWN):
            looks = (structure, storeys, masonry, wall_mm, kind_of_roof(roof))
        elif structure == Structure.RC_FRAME and front:
            looks = (*layout, kind_of_roof(roof))
        else:
            continue  # too little is known of it to call another alike
        if looks not in found:
            found[looks] = Group(hashlib.sha256(repr(looks).encode()).hexdigest()[:16], revision)
        group = found[looks]
        group.buildings.append(pk)
        group.schools.add(school)
        group.referred += action in FOR_AN_ENGINEER and not signed
    groups = (each for each in found.values() if len(each.buildings) >= LEAST_GROUP)
    return sorted(groups, key=lambda each: (-each.referred, -len(each.buildings), each.key))


def group_or_404(user: User, key: str) -> Group:
    for group in groups_for(user):
        if group.key == key:
            return group
    raise Http404
