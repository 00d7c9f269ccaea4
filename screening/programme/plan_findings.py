"""An engineer signs for a type plan, on the strength of findings about some of its buildings."""

from collections.abc import Collection
from dataclasses import dataclass
from datetime import datetime
from uuid import UUID

from django.core.exceptions import PermissionDenied
from django.db.models import Q, QuerySet
from django.utils import timezone

from fragility.assessment.answers import Answer, Reason
from fragility.assessment.tags import Tag
from fragility.assessment.type_plans import FAULTS_BEFORE_A_TAG, FAULTS_SEEN
from fragility.assessment.weighing import FollowUp
from fragility.messages import Message
from screening.accounts.access import require
from screening.accounts.log import log
from screening.accounts.models import User
from screening.questions.record import QUESTIONS
from screening.register.models import COUNTED, NAMING_A_PLAN, Building, Scoped
from screening.surveys.backlog import changing_rules
from screening.surveys.models import Cause, Revision, Score, Survey
from screening.surveys.plan_models import PlanFinding, TypePlan
from screening.surveys.reassess import reassess
from screening.surveys.records import load_surveys
from screening.surveys.scorer import Scorer
from screening.values.errors import Conflict, Explained

LEAST_SAMPLE = 3
"""Assumed: how many of its buildings must have been found safe before a plan is."""
MOST_PGA_G = 2.0
_SIZES_OF_ANY_KIND = ("storey_height_m", "span_m", "roof")
ANSWER_WORDS = {
    Answer.NOT_SAFE: Answer.NOT_SAFE.label,
    Answer.SAFE: Message("Safe"),
    Answer.NEEDS_ENGINEER: Message("The signature of safe is taken back"),
}


@dataclass(frozen=True)
class PlanSigning:
    answer: Answer
    summary: str
    registration_no: str
    sample: Collection[UUID] = ()
    up_to_pga_g: float | None = None


def members_of(code: str) -> Scoped[Building]:
    return _ever_of(code).filter(COUNTED)


def _ever_of(code: str) -> Scoped[Building]:
    """With those that are demolished or withdrawn."""
    return Building.objects.filter(NAMING_A_PLAN, type_plan=code, matches_plan=True)


def surveys_naming(code: str) -> Q:
    """Each that a list may show with this plan, even where a later edit has dropped it."""
    return Q(pk__in=Revision.objects.filter(type_plan__iexact=code).values("survey"))


def require_every_building(code: str, engineer: User) -> None:
    require(engineer.can_sign)
    naming = Survey.objects.filter(surveys_naming(code))
    if naming.count() != naming.visible_to(engineer).count():
        raise PermissionDenied(Message("Some buildings of this plan are outside your area."))


def latest_finding(code: str) -> PlanFinding | None:
    return PlanFinding.objects.filter(plan__code=code).order_by("pk").last()


def evaluated_members(code: str) -> list[Survey]:
    """Those with a finding of their own that still stands."""
    return _evaluated(members_of(code))


def _evaluated(buildings: QuerySet[Building]) -> list[Survey]:
    ids = buildings.exclude(findings=None).values_list("pk", flat=True)
    surveys = sorted(load_surveys(list(ids)), key=lambda each: each.building.code)
    return [each for each in surveys if each.score.follow_up.finding_in_force]


def sign_plan(plan: TypePlan, signing: PlanSigning, *, by: User) -> PlanFinding:
    """`plan` is the version that the engineer had before them."""
    require_every_building(plan.code, by)
    with changing_rules(surveys_naming(plan.code), Cause.PLAN_FINDING) as now:
        if TypePlan.objects.filter(code=plan.code, version__gt=plan.version).exists():
            raise Conflict(Message("The plan has changed since you opened it. Look at it again."))
        sample = _checked_sample(plan, signing)
        finding = PlanFinding.objects.create(
            plan=plan,
            answer=signing.answer.value,
            up_to_pga_g=(signing.answer is Answer.SAFE and signing.up_to_pga_g) or 0,
            sample=[str(each.pk) for each in sample],
            least_median_g=min((e.score.result["collapse_median_g"] for e in sample), default=0),
            summary=signing.summary,
            engineer=by,
            signed_name=str(by),
            registration_no=signing.registration_no,
            created_at=timezone.now(),
        )
        if signing.answer is Answer.NOT_SAFE:
            _lapse_findings_of_safe(plan.code, now)
        message = Message(
            "Signed for type plan %(plan)s: %(answer)s. %(summary)s",
            plan=plan.code,
            answer=ANSWER_WORDS[signing.answer],
            summary=signing.summary,
        )
        log(by, "plan_finding", message)
    return finding


def _checked_sample(plan: TypePlan, signing: PlanSigning) -> list[Survey]:
    code = plan.code
    if signing.answer is Answer.NEEDS_ENGINEER:
        if not (standing := latest_finding(code)) or standing.answer != Answer.SAFE:
            raise Conflict(Message("Only a signature of safe can be taken back."))
        return []
    sample = [each for each in evaluated_members(code) if each.pk in signing.sample]
    if not sample or len(sample) < len(set(signing.sample)):
        raise Explained(
            Message("The sample must be buildings of this plan that each have a signed finding.")
        )
    adverse = [
        each
        for each in _evaluated(_ever_of(code).filter(merged_into=None))
        if is_found_not_safe(each)
    ]
    if signing.answer is Answer.NOT_SAFE:
        if not set(adverse) & set(sample):
            raise Explained(Message("No building of the sample was found not safe."))
        return sample
    for each in adverse:
        if each in sample or not has_faults_of_its_own(each.score):
            words = Message(
                "%(building)s was found not safe, so its plan cannot be signed safe.",
                building=each.building.code,
            )
            raise Explained(words)
    tagged = _ever_of(code).filter(tag=Tag.UNSAFE, merged_into=None).values_list("pk", flat=True)
    for each in load_surveys(list(tagged)):
        if not has_faults_of_its_own(each.score, FAULTS_BEFORE_A_TAG):
            words = Message(
                "%(building)s is tagged Unsafe, so its plan cannot be signed safe.",
                building=each.building.code,
            )
            raise Explained(words)
    if any(each.building.is_retrofitted or each.score.follow_up.works_signed for each in sample):
        raise Explained(Message("A building that was strengthened cannot stand for its plan."))
    if any(each.score.result["calculation_due"] for each in sample):
        raise Conflict(Message("Wait until each building of the sample has been calculated."))
    if len(sample) < LEAST_SAMPLE:
        raise Explained(
            Message("A plan is signed safe on a sample of at least %(least)s.", least=LEAST_SAMPLE)
        )
    unstated = [name for name in _SIZES_OF_ANY_KIND if name not in plan.answers]
    if unstated and any(each.score.result["capacity_pga_g"] is None for each in sample):
        words = Message(
            "No calculation can tell these buildings apart, so the plan must first give: %(question)s.",
            question=QUESTIONS[unstated[0]].label,
        )
        raise Explained(words)
    if not signing.up_to_pga_g:
        raise Explained(Message("State the strongest shaking for which it is safe."))
    return sample


def is_found_not_safe(survey: Survey) -> bool:
    finding = survey.score.follow_up.finding_in_force
    return bool(finding and finding.is_adverse)


def has_faults_of_its_own(score: Score, faults: Collection[Reason] = FAULTS_SEEN) -> bool:
    """By screening or by a tag, whatever an engineer has found since."""
    follow_up = score.result.get("follow_up")
    reasons = [
        *score.result["assessment_reasons"],
        *(follow_up["screening_reasons"] if follow_up else ()),
    ]
    return any(each["code"] in faults for each in reasons)


def _lapse_findings_of_safe(code: str, now: datetime) -> None:
    def lapsed(score: Score) -> FollowUp:
        return score.follow_up.under_a_condemned_plan()

    surveys = [each for each in _evaluated(_ever_of(code)) if not each.building.is_retrofitted]
    reassess(surveys, Scorer(), now, Cause.PLAN_FINDING, follow_up=lapsed)
