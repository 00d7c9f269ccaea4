"""The signature that stands for a type plan, and what takes a signature of safe back by itself."""

from collections.abc import Collection, Sequence

from django.db.models import Q
from django.utils import timezone

from fragility.assessment.answers import Answer
from fragility.messages import Message
from screening.accounts.log import log
from screening.accounts.models import User
from screening.register.standing import Status
from screening.surveys.backlog import add_to_backlog
from screening.surveys.models import Cause, PlanFinding, Revision, Survey

ANSWER_WORDS = {
    Answer.NOT_SAFE: Answer.NOT_SAFE.label,
    Answer.SAFE: Message("Safe"),
    Answer.NEEDS_ENGINEER: Message("The signature of safe is taken back"),
}


def surveys_naming(code: str) -> Q:
    """Each that a list may show with this plan, even where a later edit has dropped it."""
    return Q(pk__in=Revision.objects.filter(type_plan__iexact=code).values("survey"))


def latest_finding(code: str) -> PlanFinding | None:
    return PlanFinding.objects.filter(plan__code=code).order_by("pk").last()


def take_back(
    standing: PlanFinding, by: User, registration_no: str = "", failed: Collection[Survey] = ()
) -> None:
    """Call it under the write lock, and finish the backlog afterwards."""
    taken_back = PlanFinding.objects.create(
        plan=standing.plan,
        answer=Answer.NEEDS_ENGINEER.value,
        sample=[str(each.pk) for each in failed],
        engineer=by,
        signed_name=str(by),
        registration_no=registration_no,
        created_at=timezone.now(),
    )
    add_to_backlog(surveys_naming(standing.plan.code), Cause.PLAN_FINDING)
    log_finding(taken_back)


def take_back_if_sample_is_lost(decided: Sequence[Survey], by: User) -> bool:
    """A signature of safe rests on each building of its sample. It ends when a reviewer withdraws
    one, or approves a survey by which it is not of the plan.

    Call it under the write lock. If it returns true, finish the backlog afterwards.
    """
    findings = PlanFinding.objects.select_related("plan").defer("plan__picture").order_by("pk")
    buildings = {str(each.pk): each.building for each in decided}
    lost = [
        standing
        for code, standing in {each.plan.code: each for each in findings}.items()
        if standing.answer == Answer.SAFE
        if any(
            each.is_withdrawn
            or (
                each.status == Status.APPROVED
                and not (each.matches_plan and each.type_plan == code)
            )
            for each in filter(None, map(buildings.get, standing.sample))
        )
    ]
    for standing in lost:
        take_back(standing, by)
    return bool(lost)


def log_finding(finding: PlanFinding) -> None:
    message = Message(
        "Signed for type plan %(plan)s: %(answer)s. %(summary)s",
        plan=finding.plan.code,
        answer=ANSWER_WORDS[Answer(finding.answer)],
        summary=finding.summary,
    )
    log(finding.engineer, "plan_finding", message)
