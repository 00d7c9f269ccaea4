"""From a building's study and today's costs to the options worth offering."""

from collections.abc import Sequence
from typing import NamedTuple, Self, TypedDict

from fragility.assessment.answers import Action, Answer, rank_of, rank_of_action
from fragility.consequences.retrofit.costs import UnitCosts
from fragility.consequences.retrofit.options import Advice
from fragility.consequences.retrofit.outcomes import Outcome, Study
from fragility.scoring.table import collapse_probability

LEAST_CHANCE = 1e-4  # assumed: no building is credited with less
MOST_CHANCE_LEFT = 0.8
"""A smaller fall is within a calculation's own scatter, of 0.1 in the score."""


class OptionDict(TypedDict):
    remedies: list[str]
    assessment: str
    action: str
    collapse_probability: float
    collapse_probability_from: str
    cure: bool
    shear_before_yield: bool
    needs_detailed_evaluation: bool
    front_walls: str
    rear_walls: str
    score: float | None
    verdict: str
    reaches_cut_off: bool
    zone_decides: bool
    cost: int
    cost_illustrative: bool


class Priced(NamedTuple):
    outcome: Outcome
    cost: int

    @classmethod
    def of(cls, outcome: Outcome, costs: UnitCosts) -> Self:
        return cls(outcome, costs.price(outcome.quantities, designed=not outcome.only_repairs))

    def as_dict(self, costs: UnitCosts) -> OptionDict:
        found = self.outcome
        return {
            "remedies": list(found.remedies),
            "assessment": found.assessment,
            "action": found.action,
            "collapse_probability": found.collapse_probability,
            "collapse_probability_from": found.collapse_probability_from,
            "cure": found.cure,
            "shear_before_yield": found.shear_before_yield,
            "needs_detailed_evaluation": found.assessment != Answer.SAFE,
            "front_walls": found.walls.front_walls,
            "rear_walls": found.walls.rear_walls,
            "score": found.score,
            "verdict": found.verdict,
            "reaches_cut_off": found.cure and found.table_reaches_cut_off,
            "zone_decides": found.zone_decides,
            "cost": self.cost,
            "cost_illustrative": costs.is_illustrative(item for item, _ in found.quantities),
        }


class Offered(NamedTuple):
    advice: Advice
    options: Sequence[Priced]
    """Cheapest first. Each does more than any before it, and costs less than replacement."""
    replacement: Priced | None
    worth_replacing: bool
    """The chance is over the cut-off's, and no option cures it."""
    repairs: Priced | None = None
    """Its repairs alone. Where it needs nothing else, they are also its one option."""

    @property
    def cheapest_cure(self) -> Priced | None:
        return next((each for each in self.options if each.outcome.cure), None)

    @property
    def for_a_plan(self) -> list[Priced]:
        """What lowers its chance, up to a cure: more money does more for another building."""
        if self.advice is Advice.REPAIR:
            return []
        if cure := self.cheapest_cure:
            return [each for each in self.options if each.cost <= cure.cost]
        last = [self.replacement] if self.replacement and self.worth_replacing else []
        return [*self.options, *last]


def lowers(outcome: Outcome, chance: float, answer: str) -> bool:
    falls = outcome.collapse_probability <= MOST_CHANCE_LEFT * chance
    return falls and rank_of(outcome.assessment) >= rank_of(answer)


def offer(
    study: Study, action: str, chance: float | None, costs: UnitCosts, cut_off_tenths: int
) -> Offered:
    """The options worth offering for a building, priced at `costs`, with advice on what to do.

    `action` and `chance` are the building's present ones, as its lists show them.
    """
    new = study.replacement and Priced.of(study.replacement, costs)
    if new and chance and new.outcome.collapse_probability > chance:
        new = None
    repairs = study.repairs and Priced.of(study.repairs, costs)
    answer = Action.of(action).answer
    if action == Action.REPAIR and repairs:
        return Offered(Advice.REPAIR, [repairs], new, False, repairs)
    if answer is Answer.SAFE or (action == Action.AWAIT_CALCULATION and not study.outcomes):
        return Offered(Advice.NONE, (), new, False, repairs)
    better = (each for each in study.outcomes if chance and lowers(each, chance, answer))
    options: list[Priced] = []
    for each in sorted((Priced.of(each, costs) for each in better), key=_cheapest_then_best):
        is_dear = new and each.cost >= new.cost
        if not is_dear and not any(_does_as_much(kept.outcome, each.outcome) for kept in options):
            options.append(each)
    worth_replacing = bool(
        new
        and chance
        and chance > collapse_probability(cut_off_tenths)
        and lowers(new.outcome, chance, answer)
        and not any(each.outcome.cure for each in options)
    )
    unmended = Advice.REPLACE if worth_replacing and answer == Answer.NOT_SAFE else Advice.EVALUATE
    return Offered(Advice.RETROFIT if options else unmended, options, new, worth_replacing, repairs)


def _cheapest_then_best(option: Priced) -> tuple[int, float]:
    return option.cost, option.outcome.collapse_probability


def _does_as_much(cheaper: Outcome, dearer: Outcome) -> bool:
    return (
        max(dearer.collapse_probability, LEAST_CHANCE)
        > MOST_CHANCE_LEFT * cheaper.collapse_probability
        and cheaper.cure >= dearer.cure
        and rank_of_action(cheaper.action) >= rank_of_action(dearer.action)
    )
