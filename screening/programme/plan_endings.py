"""A type plan's signature of safe ends as soon as the register no longer bears it out."""

from collections.abc import Sequence
from typing import Any

from django.utils import timezone

from fragility.assessment.answers import Answer
from fragility.messages import Message
from screening.accounts.log import log
from screening.programme.plan_findings import (
    has_faults_of_its_own,
    is_found_not_safe,
    surveys_naming,
)
from screening.register.standing import Status
from screening.register.write_lock import after_the_lock
from screening.surveys.backlog import CatchingUp, add_to_backlog
from screening.surveys.models import Cause, Survey
from screening.surveys.plan_models import Ending, PlanFinding
from screening.surveys.plans_in_force import PlansInForce
from screening.surveys.records import record_of, structure_of


def check_signatures(surveys: Sequence[Survey], **_: Any) -> None:
    """Called whenever rows of the lists change, so the order of events cannot matter."""
    if evaluated := [each for each in surveys if each.score.follow_up.finding]:
        for signed in PlansInForce().signed_safe():
            for survey in evaluated:
                if ending := _ending(signed, survey):
                    end_signature(signed, ending, survey)
                    break


def _ending(signed: PlanFinding, survey: Survey) -> Ending | None:
    building, finding = survey.building, survey.score.follow_up.finding
    is_member = building.matches_plan and building.type_plan == signed.plan.code
    if str(survey.pk) not in signed.sample:
        failed = is_member and is_found_not_safe(survey) and not building.merged_into_id
        return Ending.NOT_SAFE if failed and not has_faults_of_its_own(survey.score) else None
    if is_found_not_safe(survey):
        return Ending.NOT_SAFE
    if building.is_withdrawn:
        return Ending.WITHDRAWN
    # A screener's slip must not end it, so an edit counts once it is approved.
    is_as_evaluated = finding and finding.structure == structure_of(record_of(survey.revision))
    if building.status == Status.APPROVED and not (is_member and is_as_evaluated):
        return Ending.CHANGED
    return None


def end_signature(signed: PlanFinding, ending: Ending, survey: Survey) -> None:
    """Call it under the write lock. `survey` is that of the building which ends it."""
    PlanFinding.objects.create(
        plan=signed.plan,
        answer=Answer.NEEDS_ENGINEER.value,
        ending=ending.value,
        sample=[str(survey.pk)],
        created_at=timezone.now(),
    )
    message = Message(
        "Type plan %(plan)s is no longer signed safe. %(why)s",
        plan=signed.plan.code,
        why=ending.label,
    )
    log(None, "plan_finding", message, survey.building)
    add_to_backlog(surveys_naming(signed.plan.code), Cause.PLAN_FINDING)
    after_the_lock(CatchingUp().finish)
