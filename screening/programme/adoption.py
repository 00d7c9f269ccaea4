"""Adopting a plan, and following its works and its spending."""

from collections.abc import Sequence
from dataclasses import dataclass
from uuid import UUID

from django.db import transaction
from django.db.models import BigIntegerField, Count, JSONField, Q, QuerySet, Sum, Value
from django.db.models.fields.json import KeyTextTransform, KeyTransform
from django.db.models.functions import Cast
from django.utils import timezone

from fragility.assessment.answers import Answer
from fragility.consequences.retrofit.remedies import Remedy
from fragility.messages import Message, pack
from screening.accounts.access import require
from screening.accounts.log import log
from screening.accounts.models import User
from screening.database.bulk import insert_selected
from screening.kit.tags import count
from screening.planning.models import Group, Plan, PlanRow
from screening.planning.orders import MOST_BUDGET
from screening.programme.models import Adoption, FundedWork, Payment, StateChange
from screening.register.models import COUNTED, Building, OfficialBuilding
from screening.register.standing import WORKS, WORKS_IN_HAND, State, Status
from screening.register.write_lock import register_write_lock
from screening.values.errors import Conflict, Explained


@dataclass(frozen=True)
class PlanProgress:
    buildings: int
    funded: int
    under_works: int
    retrofitted: int
    demolished: int
    called_off: int
    pupils_protected: int
    """In the buildings that it strengthened, and that are safe today."""
    planned: int
    spent: int


def works_of(plan: Plan) -> QuerySet[PlanRow]:
    return plan.rows.filter(group=Group.CHOSEN)


def adopt_plan(plan: Plan, reason: str, *, by: User) -> Adoption:
    """Each chosen building becomes funded. Safe to repeat."""
    require(by.can_administer and _covers(by, plan))
    with register_write_lock() as now:
        if earlier := Adoption.objects.filter(plan=plan).first():
            return earlier
        chosen = Building.objects.filter(pk__in=works_of(plan).values("building"))
        if refusal := why_not_adoptable(plan):
            raise Conflict(refusal)
        why = pack(Message("In the adopted plan %(plan)s", plan=str(plan)))
        funded = Value(State.FUNDED.value)
        insert_selected(
            StateChange,
            chosen,
            building_id="pk",
            revision_id="survey__revision",
            state=funded,
            reason=Value(why, JSONField()),
            author_id=Value(by.pk),
            created_at=Value(timezone.now()),
        )
        # No tally counts works, so the rows can be written directly.
        for rows in (Building, OfficialBuilding):
            rows.objects.filter(pk__in=works_of(plan).values("building")).update(
                state=State.FUNDED, works=State.FUNDED, changed_at=now
            )
        chosen.update(is_retrofitted=False)
        log(
            by,
            "adopted",
            Message("Adopted the plan %(plan)s. %(reason)s", plan=str(plan), reason=reason),
        )
        adoption = Adoption.objects.create(
            plan=plan, reason=reason, author=by, created_at=timezone.now()
        )
        insert_selected(
            FundedWork,
            works_of(plan),
            adoption_id="plan",
            row_id="pk",
            building_id="building",
            stage=funded,
        )
        return adoption


def why_not_adoptable(plan: Plan) -> str:
    if not plan.outcome or not plan.outcome["buildings"] or plan.by_table_alone:
        return Message("This plan holds no calculated works. Make it again.")
    retrofits = StateChange.objects.filter(state=State.RETROFITTED, created_at__gt=plan.created_at)
    overtaken = Building.objects.filter(
        ~COUNTED
        | Q(assessment=Answer.SAFE)
        | Q(works__in=WORKS_IN_HAND)
        | Q(pk__in=retrofits.values("building")),
        pk__in=works_of(plan).values("building"),
    )
    codes = ", ".join(overtaken.values_list("code", flat=True)[:5])
    return codes and Message(
        "Some of its buildings are already funded, safe or gone: %(buildings)s. Make the plan again.",
        buildings=codes,
    )


def changed_since_planned(plan: Plan) -> list[PlanRow]:
    """The chosen buildings that are not as the plan found them."""
    rows = works_of(plan).select_related("building").order_by("position")
    listed = OfficialBuilding if plan.inputs["approved_only"] else Building
    actions = dict(
        listed.objects.filter(COUNTED, pk__in=rows.values("building")).values_list("pk", "action")
    )
    return [
        row
        for row in rows
        if row.action != actions.get(row.building_id)
        or row.building.assessment == Answer.SAFE
        or row.building.works in WORKS_IN_HAND
    ]


def doubt_about_payment(adoption: Adoption, building_id: UUID, amount: int, reference: str) -> str:
    """Why a person should look again before it is recorded, if they should."""
    work = adoption.works.filter(building=building_id).select_related("row").first()
    same_voucher = adoption.payments.filter(reference=reference)
    if not work or amount <= 0 or same_voucher.filter(building=building_id).exists():
        return ""
    if work.stage == State.CALLED_OFF:
        return Message("These works were called off.")
    if other := same_voucher.first():
        return Message(
            "That voucher was already used for %(building)s.", building=other.building.code
        )
    total, cost = (
        spent_on(adoption, [building_id])[building_id] + amount,
        work.row.facts["option"]["cost"],
    )
    if total > cost:
        return Message(
            "That makes %(total)s for works that were planned at %(cost)s.",
            total=count(total),
            cost=count(cost),
        )
    return ""


@transaction.atomic
def record_payment(
    adoption: Adoption, building_id: UUID, amount: int, reference: str, *, by: User
) -> Payment:
    """The reference makes it safe to repeat."""
    require(by.can_review and _covers(by, adoption.plan))
    if not works_of(adoption.plan).filter(building=building_id).exists():
        raise Explained(Message("This plan has no works for that building."))
    if not amount:
        raise Explained(Message("A payment of 0 records nothing. Check the amount."))
    payment, is_new = adoption.payments.get_or_create(
        building_id=building_id, reference=reference, defaults={"amount": amount, "author": by}
    )
    if payment.amount != amount:
        raise Conflict(Message("That reference was already used for another amount."))
    if not 0 <= spent_on(adoption, [building_id])[building_id] <= MOST_BUDGET:
        raise Explained(Message("Check the amount: the building's total would be impossible."))
    if is_new:
        message = Message(
            "Paid %(currency)s %(amount)s: %(reference)s",
            currency=adoption.plan.currency,
            amount=count(amount),
            reference=reference,
        )
        log(by, "paid", message, payment.building)
    return payment


def spent_on(adoption: Adoption, building_ids: Sequence[UUID]) -> dict[UUID, int]:
    paid = adoption.payments.filter(building__in=building_ids)
    return dict.fromkeys(building_ids, 0) | dict(
        paid.values_list("building").annotate(Sum("amount"))
    )


def progress_of(adoption: Adoption, within: Q | None = None) -> PlanProgress:
    """`within` narrows it, by fields of the building."""
    works, paid = adoption.works.filter(within or Q()), adoption.payments.filter(within or Q())
    gone = Q(building__occupancy=State.DEMOLISHED)
    at = {stage: ~gone & Q(stage=stage) for stage in (*WORKS, State.CALLED_OFF)}
    protected = works.filter(at[State.RETROFITTED], building__assessment=Answer.SAFE)
    counts = protected.exclude(building__status=Status.WITHDRAWN).values_list(
        "building__pupils", "row__facts"
    )
    cost = Cast(KeyTextTransform("cost", KeyTransform("option", "row__facts")), BigIntegerField())
    return PlanProgress(
        **works.aggregate(
            buildings=Count("pk"),
            funded=Count("pk", filter=at[State.FUNDED]),
            under_works=Count("pk", filter=at[State.UNDER_WORKS]),
            retrofitted=Count("pk", filter=at[State.RETROFITTED]),
            demolished=Count("pk", filter=gone),
            called_off=Count("pk", filter=at[State.CALLED_OFF]),
            planned=Sum(cost, filter=~Q(stage=State.CALLED_OFF), default=0),
        ),
        pupils_protected=sum(
            facts["pupils"] if pupils is None else pupils
            for pupils, facts in counts
            if facts["option"]["remedies"] != [Remedy.REPAIRS]
        ),
        **paid.aggregate(spent=Sum("amount", default=0)),
    )


def _covers(user: User, plan: Plan) -> bool:
    return Plan.objects.visible_to(user).filter(pk=plan.pk).exists()
