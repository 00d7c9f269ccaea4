"""The type plans in force, and their signatures, as an assessment needs them."""

from functools import cached_property
from typing import NamedTuple
from uuid import UUID

from django.db.models import Count

from fragility.assessment.answers import Answer
from fragility.assessment.type_plans import PlanSignature
from fragility.messages import Message
from screening.questions.record import QUESTIONS, SurveyRecord
from screening.questions.type_plans import unlike_plan
from screening.surveys.plan_models import PlanFinding, TypePlan
from screening.surveys.records import record_of_plan
from screening.values.errors import Problem, quoted


class PlanMatch(NamedTuple):
    plan_id: UUID | None = None
    warnings: tuple[Problem, ...] = ()


def plans_stamp() -> tuple[object, ...]:
    """It changes with each new version and each signature."""
    return tuple(TypePlan.objects.aggregate(Count("pk", distinct=True), Count("findings")).values())


class PlansInForce:
    """It reads the database only once a survey names a plan."""

    @cached_property
    def _codes(self) -> dict[UUID, str]:
        return dict(TypePlan.objects.order_by("version").values_list("pk", "code"))

    @cached_property
    def latest(self) -> dict[str, UUID]:
        """By code."""
        return {code: pk for pk, code in self._codes.items()}

    @cached_property
    def _findings(self) -> dict[str, PlanFinding]:
        found = PlanFinding.objects.select_related("plan").defer("plan__picture").order_by("pk")
        return {each.plan.code: each for each in found}

    def match(self, record: SurveyRecord) -> PlanMatch:
        """The latest version of the plan that a survey names, or why it takes nothing from it."""
        if not record.type_plan:
            return PlanMatch()
        if not (pk := self.latest.get(record.type_plan.upper())):
            why = Message("No type plan has the code %(plan)s.", plan=quoted(record.type_plan))
        elif unlike := unlike_plan(record, record_of_plan(pk)):
            why = Message(
                "It differs from its type plan, and so takes nothing from it: %(question)s.",
                question=QUESTIONS[unlike[0]].label,
            )
        else:
            return PlanMatch(pk)
        return PlanMatch(None, (Problem("type_plan", why),))

    def signature_for(self, plan_id: UUID) -> PlanSignature | None:
        """Not safe holds for every version. Safe ends for good once the plan's answers change."""
        code = self._codes[plan_id]
        finding = self._findings.get(code)
        if not finding or finding.answer == Answer.NEEDS_ENGINEER:
            return None
        if finding.answer == Answer.SAFE:
            versions = [pk for pk, its_code in self._codes.items() if its_code == code]
            signed, *others = map(record_of_plan, [*versions[finding.plan.version - 1 :], plan_id])
            if any(each != signed for each in others):
                return None
        return finding.signature

    def signed_safe(self) -> list[PlanFinding]:
        """The findings of safe that still stand."""
        return [
            each
            for each in self._findings.values()
            if each.answer == Answer.SAFE and self.signature_for(each.plan_id)
        ]

    def condemnation_of(self, record: SurveyRecord) -> tuple[PlanSignature, bool] | None:
        """If it names a plan that was found not safe: that finding, and whether it matches that version."""
        finding = self._findings.get(record.type_plan.upper()) if record.type_plan else None
        if not finding or finding.answer != Answer.NOT_SAFE:
            return None
        return finding.signature, not unlike_plan(record, record_of_plan(finding.plan_id))

    def condemns_anew(self, before: UUID | None, after: UUID | None) -> bool:
        """Whether a survey that matched `before` has come under a plan that was found not safe."""
        if not after or (before and self._codes[before] == self._codes[after]):
            return False
        signed = self.signature_for(after)
        return bool(signed and not signed.is_safe)
