"""Working out a plan, on a worker."""

import math
from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from itertools import accumulate, count
from operator import sub
from typing import Any

from django.db import transaction
from django.db.models import QuerySet

from fragility.assessment.answers import Answer
from fragility.assessment.assessor import RULES_VERSION
from fragility.assessment.serialise import leading_sentence
from fragility.consequences.retrofit.choice import (
    Choice,
    Reason,
    RepairJob,
    choose_in_turn,
    fund_repairs,
    kept_for_repairs,
    worst_score_first,
)
from fragility.consequences.retrofit.costs import UnitCosts
from fragility.consequences.retrofit.offers import Priced
from fragility.consequences.retrofit.options import Advice
from fragility.consequences.retrofit.problem import Candidate, Infeasible, Offer, Picks, Problem
from fragility.consequences.retrofit.remedies import Remedy
from fragility.messages import Message
from screening.core.batches import batched
from screening.jobs.kinds import Order, Progress
from screening.planning.due import STUDY, unstudied
from screening.planning.models import Group, Omission, Plan, PlanRow
from screening.planning.orders import buildings_in
from screening.planning.proposals import is_referred
from screening.planning.stock import Entry, entries_of, pupil_risk
from screening.register.models import Building, District, Listed
from screening.register.standing import WORKS_IN_HAND
from screening.surveys.scorer import Scorer
from screening.values.errors import quoted

_CURVE_POINTS, _BATCH, _STUDIES_PER_PART = 80, 2000, 8


class Planner:
    def __init__(self, plan: Plan, progress: Progress) -> None:
        self.plan, self.inputs, self.scorer = plan, plan.inputs, Scorer()
        self.districts = District.objects.select_related("province").in_bulk(
            self.inputs["districts"]
        )
        buildings, self.costs = _buildings_of(plan), UnitCosts.from_dict(self.inputs["costs"])
        self.surveyed = buildings.count()
        self.risk_before = pupil_risk(buildings, self.inputs["assumed_pupils"])
        self.uncalculated = Building.objects.filter(
            pk__in=buildings.values("pk"), calculation_due=True
        ).count()
        self.candidates: list[Entry] = []
        self.options: list[list[Priced]] = []
        """Of each candidate."""
        self.set_aside: list[tuple[Entry, Omission, Priced]] = []
        self.without_option: list[Entry] = []
        self.to_repair: list[tuple[Entry, Priced]] = []
        """Those with repairs, and with no work that lowers their chance."""
        pinned_in, pinned_out = self.inputs["pinned_in"], self.inputs["pinned_out"]
        for done, entry in enumerate(entries_of(buildings, self.scorer, self.costs)):
            key, options = str(entry.building.pk), entry.offered.for_a_plan
            # Funded repairs would hide a not-safe building from the next plan.
            repairs = (
                None if entry.building.assessment == Answer.NOT_SAFE else entry.offered.repairs
            )
            if not options and key in pinned_in:
                options = [*filter(None, (repairs, entry.offered.replacement))][:1]
            if not (cheapest := options[0] if options else repairs):
                self.without_option.append(entry)
            elif key in pinned_out:
                self.set_aside.append((entry, Omission.PINNED_OUT, cheapest))
            elif entry.building.works in WORKS_IN_HAND:
                self.set_aside.append((entry, Omission.FUNDED, cheapest))
            elif options:
                self.candidates.append(entry)
                self.options.append(options)
            else:
                self.to_repair.append((entry, cheapest))
            # Solving and saving take about as long again.
            progress(done, 2 * self.surveyed)

    def choose(self, problem: Problem) -> Choice:
        answers = enumerate(each.building.assessment for each in self.candidates)
        not_safe = {place for place, answer in answers if answer == Answer.NOT_SAFE}
        return choose_in_turn(problem, not_safe if self.inputs.get("not_safe_first", True) else ())

    def problem(self) -> Problem:
        pins, budget = self.inputs["pinned_in"], self.plan.budget
        keys = [str(entry.building.pk) for entry in self.candidates]
        for key in sorted(pins.keys() - keys):
            raise Infeasible(
                Message(
                    "%(building)s is pinned in, but has no work to pay for.",
                    building=quoted(pins[key]),
                )
            )
        candidates = [
            Candidate(
                tuple(Offer(each.cost, self._removed(entry, each)) for each in options),
                self.districts[entry.building.district_id].province.name,
                round(-10 * math.log10(entry.building.collapse_probability or 1)),
                key in pins,
            )
            for key, entry, options in zip(keys, self.candidates, self.options, strict=True)
        ]
        names = {each.province.code: each.province.name for each in self.districts.values()}
        shares = self.inputs["minimum_shares"].items()
        minimums = {names[code]: -(-budget * percent // 100) for code, percent in shares}
        budgets = self.inputs["budgets"]
        kept = kept_for_repairs(budgets, self.inputs.get("repairs_percent", 0), self._repair_jobs())
        return Problem(candidates, tuple(map(sub, budgets, kept)), minimums)

    def rows(self, problem: Problem, choice: Choice) -> Iterator[PlanRow]:
        """The chosen come first. Repairs get whatever money the other works leave."""
        whole = replace(problem, budgets=tuple(self.inputs["budgets"]))
        repaired = fund_repairs(whole.left_after(choice.picks)[0], self._repair_jobs())
        positions = count(1)
        for place, pick in choice.picks.items():
            entry, reason = self.candidates[place], choice.reasons[place]
            option = self.options[place][pick.offer]
            yield self._row(Group.CHOSEN, next(positions), entry, reason, option, pick.year + 1)
        for place, year in repaired.items():
            entry, option = self.to_repair[place]
            yield self._row(Group.CHOSEN, next(positions), entry, Reason.REPAIRS, option, year + 1)
        left = self.set_aside + [
            (entry, Omission.OUTBID, self.options[place][0])
            for place, entry in enumerate(self.candidates)
            if place not in choice.picks
        ]
        left += (
            (entry, Omission.OUTBID, option)
            for place, (entry, option) in enumerate(self.to_repair)
            if place not in repaired
        )
        for position, (entry, omission, option) in enumerate(left, 1):
            yield self._row(Group.LEFT_OUT, position, entry, omission, option)
        for position, entry in enumerate(self.without_option, 1):
            yield self._row(Group.NO_OPTION, position, entry, Advice.EVALUATE)

    def outcome(self, problem: Problem, choice: Choice, rows: list[PlanRow]) -> dict[str, Any]:
        chosen = [row for row in rows if row.group == Group.CHOSEN]
        usual = worst_score_first(problem)
        years: list[list[PlanRow]] = [[] for _ in problem.budgets]
        places: dict[int, list[PlanRow]] = {pk: [] for pk in self.districts}
        for row in chosen:
            years[row.facts["year"] - 1].append(row)
            places[row.district_id].append(row)
        groups = Counter(row.group for row in rows)
        not_safe = sum(row.assessment == Answer.NOT_SAFE for row in rows)
        mended = sum(row.assessment == Answer.NOT_SAFE and _protects(row) for row in chosen)
        priced = [row.facts["option"] for row in rows if row.facts["option"]]
        return {
            **_totals(chosen),
            "rules_version": RULES_VERSION,
            "bound": choice.bound,
            "gap": choice.gap,
            "worst_first_risk_removed": problem.risk_removed(usual),
            "surveyed": self.surveyed,
            "groups": {group: groups[group] for group in Group},
            "not_safe_before": not_safe,
            "not_safe_after": not_safe - mended,
            "risk_before": self.risk_before,
            "cured": sum(row.facts["option"]["cure"] for row in chosen),
            "replaced": sum(
                Remedy.REPLACEMENT in row.facts["option"]["remedies"] for row in chosen
            ),
            "repaired": sum(row.facts["option"]["remedies"] == [Remedy.REPAIRS] for row in chosen),
            "repairs_left": sum(
                row.facts["reason"] == Omission.OUTBID
                and row.facts["option"]["remedies"] == [Remedy.REPAIRS]
                for row in rows
            ),
            "uncalculated": self.uncalculated,
            "rates_unset": any(each["cost_illustrative"] for each in priced),
            "pupils_assumed": sum(row.facts["pupils_assumed"] for row in rows),
            "referred": sum(row.facts["referred"] for row in chosen),
            "sizes_assumed": sum(row.facts["size_assumed"] for row in chosen),
            "masonry": sum(row.facts["masonry"] for row in chosen),
            "masonry_sizes_assumed": sum(
                row.facts["masonry"] and row.facts["size_assumed"] for row in chosen
            ),
            "table_version": self.scorer.table.version,
            "cut_off": self.scorer.policy.cut_off_tenths / 10,
            "years": [
                {"year": year, "budget": budget, **_totals(own)}
                for year, (budget, own) in enumerate(
                    zip(self.inputs["budgets"], years, strict=True), 1
                )
            ],
            "districts": [
                {"district": self.districts[pk].code, **_totals(own)} for pk, own in places.items()
            ],
            "curve": _curve(problem, choice.picks),
            "worst_first_curve": _curve(problem, usual),
        }

    def _repair_jobs(self) -> list[RepairJob]:
        return [RepairJob(option.cost, self._pupils(entry)) for entry, option in self.to_repair]

    def _pupils(self, entry: Entry) -> int:
        counted = entry.building.pupils
        return int(self.inputs["assumed_pupils"]) if counted is None else counted

    def _removed(self, entry: Entry, option: Priced) -> float:
        before = 0 if option.outcome.only_repairs else entry.building.collapse_probability or 0
        return self._pupils(entry) * max(before - option.outcome.collapse_probability, 0)

    def _row(
        self,
        group: Group,
        position: int,
        entry: Entry,
        reason: str,
        option: Priced | None = None,
        year: int | None = None,
    ) -> PlanRow:
        building = entry.building
        facts = {
            "building_id": building.code,
            "school": building.school_name,
            "assessment": building.assessment,
            "action": building.action,
            "score_id": str(building.score_id),
            "main_reason": leading_sentence(building.reasons),
            "unchecked": building.unchecked,
            "collapse_probability": building.collapse_probability,
            "collapse_probability_from": building.collapse_probability_from or None,
            "verdict": building.verdict,
            "needs_detailed_evaluation": building.assessment != Answer.SAFE,
            "score": None if building.score_tenths is None else building.score_tenths / 10,
            "zone_assumed": building.zone_assumed,
            "referred": is_referred(building.reasons),
            "pupils": self._pupils(entry),
            "pupils_assumed": building.pupils is None,
            "size_assumed": entry.size_assumed,
            "masonry": entry.of_masonry,
            "reason": reason,
            "year": year,
            "walls_after": option and option.outcome.walls._asdict(),
            "option": option
            and {**option.as_dict(self.costs), "risk_removed": self._removed(entry, option)},
        }
        return PlanRow(
            plan_id=self.plan.pk,
            group=group.value,
            position=position,
            building_id=building.pk,
            district_id=building.district_id,
            facts=facts,
        )


def make_plan(plan: Plan, progress: Progress) -> None:
    """Safe to run twice: the first run to finish writes the outcome and the rows together."""
    planner = Planner(plan, progress)
    problem = planner.problem()
    choice = planner.choose(problem)
    rows = list(planner.rows(problem, choice))
    outcome = planner.outcome(problem, choice, rows)
    progress(3, 4)
    with transaction.atomic():
        if Plan.objects.filter(pk=plan.pk, outcome__isnull=True).update(outcome=outcome):
            PlanRow.objects.bulk_create(rows, batch_size=_BATCH)


def studies_for(plan: Plan) -> Iterator[Order]:
    """The background has usually studied its buildings. A plan must leave none out if it has not."""
    waiting = (
        unstudied(_buildings_of(plan)).order_by("priority", "pk").values_list("score_id", flat=True)
    )
    return (
        Order(STUDY, {"scores": some}) for some in batched(map(str, waiting), _STUDIES_PER_PART)
    )


def _buildings_of(plan: Plan) -> QuerySet[Listed]:
    return buildings_in(plan.inputs["districts"], approved_only=plan.inputs["approved_only"])


def _protects(row: PlanRow) -> bool:
    option = row.facts["option"]
    return bool(option["cure"] and option["remedies"] != [Remedy.REPAIRS])


def _totals(chosen: list[PlanRow]) -> dict[str, Any]:
    return {
        "buildings": len(chosen),
        "spent": sum(row.facts["option"]["cost"] for row in chosen),
        "pupils": sum(row.facts["pupils"] for row in chosen if _protects(row)),
        "risk_removed": sum(row.facts["option"]["risk_removed"] for row in chosen),
    }


def _curve(problem: Problem, picks: Picks) -> list[tuple[int, float]]:
    """Money spent and risk removed, down the list."""
    offers = [problem.offer(*each) for each in picks.items()]
    spent = accumulate((offer.cost for offer in offers), initial=0)
    removed = accumulate((offer.risk_removed for offer in offers), initial=0.0)
    points = list(zip(spent, removed, strict=True))
    return [*points[: -1 : 1 + len(points) // _CURVE_POINTS], points[-1]]
