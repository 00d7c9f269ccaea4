"""What the tablet app gets with each survey, so that it needs no network to show it.

It is left out of the schema, as the tablet's sign-in is.
"""

from datetime import date
from functools import cached_property
from typing import Any
from uuid import UUID

from django.conf import settings
from django.utils import translation
from rest_framework import serializers

from api.survey_serializers import SurveySerializer
from fragility.assessment.answers import Reason
from screening.accounts.models import User
from screening.core.translation import say
from screening.engineers.visits import buildings_to_visit
from screening.questions.measuring import worth_measuring
from screening.register.models import Building
from screening.surveys.records import record_of, row_of


class TabletSurveySerializer(SurveySerializer):
    author = serializers.SerializerMethodField()
    was_approved = serializers.SerializerMethodField()
    wordings = serializers.SerializerMethodField()
    versions = serializers.SerializerMethodField()
    to_measure = serializers.SerializerMethodField()
    visit_due_on = serializers.SerializerMethodField()

    def get_author(self, building: Building) -> dict[str, str] | None:
        return _person(building.survey.revision.author)

    def get_was_approved(self, building: Building) -> bool:
        return building.survey.approved_score_id is not None

    def get_wordings(self, building: Building) -> dict[str, list[str]]:
        """Its sentences in each language, in the same order."""
        wordings = {}
        for language, _ in settings.LANGUAGES:
            with translation.override(language):
                found = [say(each["text"]) for each in (*building.reasons, *building.repairs)]
                wordings[language] = found + self.get_warnings(building)
        return wordings

    def get_to_measure(self, building: Building) -> list[str] | None:
        """Only for an engineer."""
        if not self.context["request"].user.can_sign:
            return None
        reasons = [Reason(each["code"]) for each in building.reasons]
        return worth_measuring(record_of(building.survey.revision), reasons)

    @cached_property
    def _deadlines(self) -> dict[UUID, date]:
        return buildings_to_visit(self.context["request"].user)

    def get_visit_due_on(self, building: Building) -> date | None:
        return self._deadlines.get(building.pk)

    def get_versions(self, building: Building) -> list[dict[str, Any]]:
        """Those that compete, if any do."""
        survey = building.survey
        if not survey.competing_revisions:
            return []
        competing = survey.revisions.filter(pk__in=survey.open_revision_ids).order_by("number")
        return [
            {
                "revision": each.number,
                "author": _person(each.author),
                "school_id": each.school_id,
                "district_code": each.school.district.code,
                "row": row_of(record_of(each), each.school),
                "photos": each.photos,
                "sketch": each.sketch,
            }
            for each in competing.select_related("author", "school__district")
        ]


def _person(user: User | None) -> dict[str, str] | None:
    return {"id": str(user.public_id), "name": str(user)} if user else None
