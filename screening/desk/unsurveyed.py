"""Buildings that are tagged Unsafe or Restricted, and that no list has, for want of a survey."""

from collections.abc import Callable
from typing import NamedTuple

from django.db.models import QuerySet

from fragility.assessment.answers import Action
from fragility.assessment.tags import Tagged
from fragility.assessment.weighing import REASON_OF_TAG
from fragility.messages import Message
from screening.register.models import School
from screening.register.next_steps import Step


class Unsurveyed(NamedTuple):
    school: School
    code: str
    name: str
    tagged: Tagged

    @property
    def action(self) -> Action:
        return REASON_OF_TAG[self.tagged.tag].action

    @property
    def reason(self) -> Message:
        return Message(REASON_OF_TAG[self.tagged.tag], date=self.tagged.inspected_on)

    @property
    def step(self) -> str:
        return Step(self.tagged.tag).label


FINDERS: list[Callable[[QuerySet[School]], list[Unsurveyed]]] = []
"""An app that the desk cannot import adds its own as it loads."""


def unsurveyed_at(schools: QuerySet[School]) -> list[Unsurveyed]:
    return [each for find in FINDERS for each in find(schools)]
