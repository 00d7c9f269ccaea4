"""One queue of what engineers should evaluate, by the pupils' risk that each item would settle."""

from bisect import bisect_left
from dataclasses import dataclass, field
from itertools import accumulate
from typing import Any, NamedTuple
from uuid import UUID

from django.db.models import Case, JSONField, Q, QuerySet, When

from fragility.assessment.answers import ASSUMED_PUPILS, Action, Reason
from fragility.assessment.assessor import Assessor
from fragility.assessment.type_plans import is_its_own
from fragility.messages import Labelled, Message
from fragility.scoring.zones import UNKNOWN_ZONE
from screening.accounts.models import User
from screening.engineers.hindsight import drawn_safes, first_findings
from screening.engineers.models import Errand, plan_item
from screening.programme.plan_findings import LEAST_SAMPLE
from screening.questions.assessing import subject_of
from screening.register.models import COUNTED, Building
from screening.register.standing import OCCUPIED, Status
from screening.surveys.plans_in_force import PlansInForce
from screening.surveys.records import record_of_plan

FOR_AN_ENGINEER = (Action.ACT_FIRST, Action.EVALUATE)


class Kind(Labelled):
    PLAN = "plan", Message("Type plans")
    BUILDING = "building", Message("Single buildings")
    CHECK = "check", Message("Safe buildings drawn for a check")


@dataclass
class Item:
    id: str
    kind: Kind
    type_plan: str = ""
    buildings: list[UUID] = field(default_factory=list)
    """Those that it would settle, the most urgent first."""
    pupils: int = 0
    risk: float = 0
    """The sum of pupils times the chance of collapse."""
    errand: Errand | None = None

    @property
    def visits(self) -> int:
        return min(len(self.buildings), LEAST_SAMPLE)


class Worklist(NamedTuple):
    items: list[Item]

    @property
    def referrals(self) -> list[Item]:
        return [each for each in self.items if each.kind is not Kind.CHECK]

    @property
    def totals(self) -> dict[str, int]:
        referrals = self.referrals
        return {
            "referred_buildings": sum(len(each.buildings) for each in referrals),
            "evaluations": len(referrals),
            "visits": sum(each.visits for each in referrals),
            "evaluations_for_half": self.covering(0.5),
            "evaluations_for_nine_tenths": self.covering(0.9),
        }

    def covering(self, share: float) -> int:
        """How many of the first items hold that share of the risk."""
        sums = list(accumulate((each.risk for each in self.referrals), initial=0.0))
        return bisect_left(sums, share * sums[-1])

    def chosen(
        self, kind: str = "", engineer: User | None = None, *, overdue: bool = False
    ) -> list[Item]:
        return [
            each
            for each in self.items
            if kind in ("", each.kind)
            if not engineer or (each.errand and each.errand.engineer_id == engineer.pk)
            if not overdue or (each.errand and each.errand.is_overdue)
        ]


def worklist_of(buildings: QuerySet[Building]) -> Worklist:
    """A plan's buildings are one item, but for any that needs an engineer whatever its plan does."""
    errands = Errand.objects.select_related("engineer").in_bulk()
    # A check that has been assigned stays, though the draw may shift as buildings arrive.
    given = [UUID(key) for key in errands if not key.startswith(plan_item(""))]
    pairs = first_findings()
    drawn = drawn_safes(pairs) - {each.building for each in pairs}
    checked = Q(pk__in=[*drawn, *given]) & ~Q(action__in=FOR_AN_ENGINEER)
    referred = Q(action__in=FOR_AN_ENGINEER, signed=False)
    rows = (
        buildings.filter(COUNTED, referred | checked)
        .annotate(
            as_a_member=Case(When(matches_plan=True, then="reasons"), output_field=JSONField())
        )
        .order_by("priority", "pk")
        .values_list(*_COLUMNS, named=True)
    )
    plans = _plans()
    items: dict[str, Item] = {}
    for row in rows:
        item = _item_for(row, plans)
        item = items.setdefault(item.id, item)
        item.buildings.append(row.pk)
        if row.occupancy in OCCUPIED:
            pupils = ASSUMED_PUPILS if row.pupils is None else row.pupils
            item.pupils += pupils
            item.risk += pupils * (row.collapse_probability or 0)
        item.errand = errands.get(item.id)
    return Worklist(sorted(items.values(), key=lambda each: -each.risk))


_COLUMNS = (
    *("pk", "action", "status", "type_plan", "as_a_member"),
    *("occupancy", "pupils", "collapse_probability"),
)


class _Plan(NamedTuple):
    is_signed: bool
    reasons: list[Reason]
    """Its own, in the strongest zone."""


def _plans() -> dict[str, _Plan]:
    in_force, assessor = PlansInForce(), Assessor()
    return {
        code: _Plan(
            bool(in_force.signature_for(pk)),
            assessor.assess(*subject_of(record_of_plan(pk), UNKNOWN_ZONE)).assessment.codes,
        )
        for code, pk in in_force.latest.items()
    }


def _item_for(row: Any, plans: dict[str, _Plan]) -> Item:
    if row.action not in FOR_AN_ENGINEER:
        return Item(str(row.pk), Kind.CHECK)
    if row.as_a_member:
        plan = plans[row.type_plan]
        is_shared = not any(is_its_own(each["code"], plan.reasons) for each in row.as_a_member)
        # What a signature has not cleared, once the survey is approved, it never will.
        if is_shared and not (plan.is_signed and row.status == Status.APPROVED):
            return Item(plan_item(row.type_plan), Kind.PLAN, row.type_plan)
    return Item(str(row.pk), Kind.BUILDING)
