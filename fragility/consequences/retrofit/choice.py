"""Choosing the works and repairs that remove the most risk within a budget."""

from collections.abc import Collection, Iterable, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from typing import NamedTuple

from fragility.consequences.retrofit.problem import (
    Candidate,
    Infeasible,
    Offer,
    Pick,
    Picks,
    Problem,
)
from fragility.consequences.retrofit.programme import Solved, solve
from fragility.consequences.retrofit.relaxation import Relaxation
from fragility.messages import Labelled, Message

SOLVED_WHOLE_UP_TO = 60
"""Beyond this many buildings, only those near the margin are left to the solver at first."""
_FIRST_MARGIN, _WIDENINGS = 16, 4
_GOOD_ENOUGH_GAP, _AIMED_GAP = 1e-3, 5e-4


class Reason(Labelled):
    PINNED = "pinned", Message("Pinned in")
    VALUE = "value", Message("Removes much risk for its cost")
    SHARE = "share", Message("Helps meet its province's minimum share")
    FITS = "fits", Message("Fits the money that was left")
    REPAIRS = "repairs", Message("Its repairs protect many pupils for their cost")


class Choice(NamedTuple):
    picks: Picks
    """By year, then best value first."""
    reasons: dict[int, Reason]
    risk_removed: float
    bound: float

    @property
    def gap(self) -> float:
        """How far short of the best possible plan this one could be, as a share."""
        return round(1 - self.risk_removed / self.bound, 7) if self.bound else 0.0


def choose(problem: Problem) -> Choice:
    """Picks at most one offer for each building. Raises Infeasible if no plan meets the constraints."""
    problem.refuse_the_plainly_impossible()
    relaxed, everyone = Relaxation(problem), set(range(len(problem.candidates)))
    bound, is_impossible = relaxed.bound(), False
    start = _scheduled(problem, relaxed.offers)
    # Kept in reserve, in case the solver runs out of time with nothing better.
    greedy = _topped_up(problem, start)
    best = greedy if problem.allows(greedy) else None
    for widening in range(_WIDENINGS):
        width = _FIRST_MARGIN * 4**widening
        free = relaxed.marginal(width) | (relaxed.offers.keys() - start.keys())
        if len(everyone) <= max(SOLVED_WHOLE_UP_TO, 2 * width):
            free = everyone
        fixed = {place: pick for place, pick in start.items() if place not in free}
        # The solver measures its gap against the free buildings' part of the total.
        part = max(bound - problem.risk_removed(fixed), 1e-9)
        gap = min(0.02, _AIMED_GAP * bound / part) if len(everyone) > SOLVED_WHOLE_UP_TO else 0
        picks, reach, impossible = _checked_solve(problem, fixed, free, max(gap, 0))
        if picks is not None:
            picks = _topped_up(problem, picks)
            if best is None or problem.risk_removed(picks) > problem.risk_removed(best):
                best = _best_first(problem, picks, fixed)
        if free == everyone:
            bound, is_impossible = min(bound, reach), impossible
            break
        if best and problem.risk_removed(best) >= (1 - _GOOD_ENOUGH_GAP) * bound:
            break
    if best is None:
        raise Infeasible(_NOTHING_FITS if is_impossible else _NOTHING_FOUND)
    picks = _without_waste(problem, best)
    if not problem.allows(picks):
        raise AssertionError("the plan breaks a constraint")
    order = sorted(picks.items(), key=lambda each: (each[1].year, -problem.offer(*each).value))
    removed = problem.risk_removed(picks)
    reasons = {place: _reason(relaxed, place, pick) for place, pick in order}
    return Choice(dict(order), reasons, removed, max(bound, removed))


_NOTHING_FITS = Message(
    "No set of whole buildings meets the pins and minimum shares within each year's budget."
)
_NOTHING_FOUND = Message(
    "No plan was found that meets the pins and minimum shares. Leave more of the budget free."
)


def _checked_solve(problem: Problem, fixed: Picks, free: set[int], gap: float) -> Solved:
    """Solves the integer programme, and tightens the limits if rounding made it overstep one."""
    offers = {place: range(len(problem.candidates[place].offers)) for place in sorted(free)}
    pins = [place for place in offers if problem.candidates[place].pinned]
    dearest = max((problem.candidates[place].offers[-1].cost for place in free), default=0)
    level, tries = [1.0] * len(problem.budgets), []
    for margin in (0, 1 + dearest // 10**5, 1 + dearest // 10**3):
        tries.append(
            solve(problem, fixed, offers, required=pins, year_weights=level, gap=gap, margin=margin)
        )
        picks = tries[-1].picks
        if picks is None or problem.allows(picks):
            return tries[0]._replace(picks=picks)
    return tries[0]._replace(picks=None)


def _scheduled(problem: Problem, offers: Mapping[int, int]) -> Picks:
    """Best value first, each in the first year with room. Any that fits no year is left out."""
    room, picks = list(problem.budgets), {}
    bought = [(place, n, problem.candidates[place].offers[n]) for place, n in offers.items()]
    # What is too dear for the last year cannot wait for it.
    bought.sort(key=lambda each: (each[2].cost <= problem.budgets[-1], -each[2].value))
    for place, number, offer in bought:
        if (year := _spend(room, offer.cost)) is not None:
            picks[place] = Pick(number, year)
    return picks


def _topped_up(problem: Problem, picks: Picks) -> Picks:
    """Spends what the solver left over. It stops near the best plan, so more buildings may fit."""
    room = problem.left_after(picks)[0]
    most = max(room)
    affordable = [
        (offer, place, number)
        for place, candidate in enumerate(problem.candidates)
        if place not in picks
        for number, offer in enumerate(candidate.offers)
        if offer.cost <= most
    ]
    added: Picks = {}
    for offer, place, number in sorted(affordable, key=lambda each: -each[0].value):
        if place not in added and (year := _spend(room, offer.cost)) is not None:
            added[place] = Pick(number, year)
    return picks | added


def _spend(room: list[int], cost: int) -> int | None:
    """Takes the cost from the first year that has it."""
    for year, money in enumerate(room):
        if cost <= money:
            room[year] -= cost
            return year
    return None


def _best_first(problem: Problem, picks: Picks, fixed: Picks) -> Picks:
    """The same work, with the most risk removed in the earliest years."""
    if len(problem.budgets) == 1:
        return picks
    free = {place: [pick.offer] for place, pick in picks.items() if place not in fixed}
    years_served = range(len(problem.budgets), 0, -1)
    timed = solve(problem, fixed, free, required=list(free), year_weights=years_served, gap=0.01)
    return timed.picks if timed.picks and problem.allows(timed.picks) else picks


def _without_waste(problem: Problem, picks: Picks) -> Picks:
    """Leaves out work that protects nobody, even where there is money for it."""
    owed, kept = problem.left_after(picks)[1], {}
    for place, pick in picks.items():
        candidate, offer = problem.candidates[place], problem.offer(place, pick)
        is_needed = candidate.province in owed and owed[candidate.province] + offer.cost > 0
        if offer.risk_removed > 0 or candidate.pinned or is_needed:
            kept[place] = pick
        elif candidate.province in owed:
            owed[candidate.province] += offer.cost
    return kept


def _reason(relaxed: Relaxation, place: int, pick: Pick) -> Reason:
    candidate = relaxed.problem.candidates[place]
    if candidate.pinned:
        return Reason.PINNED
    value = max(offer.value for offer in candidate.offers[: pick.offer + 1])
    if value > 0 and value >= relaxed.price:
        return Reason.VALUE
    is_short = relaxed.price_in(candidate.province) < relaxed.price or value == 0
    return Reason.SHARE if is_short else Reason.FITS


def worst_score_first(problem: Problem) -> Picks:
    """The usual rule, at its best: the cheapest offers or the fullest, whichever removes more.

    Pinned buildings go first. It has the whole budget at once, and ignores minimum shares.
    """
    candidates = problem.candidates
    order = sorted(
        range(len(candidates)), key=lambda n: (not candidates[n].pinned, candidates[n].score_tenths)
    )
    cheapest = _down_the_list(problem, ((place, 0) for place in order))
    fullest = _down_the_list(problem, ((n, len(candidates[n].offers) - 1) for n in order))
    return max(cheapest, fullest, key=problem.risk_removed)


def _down_the_list(problem: Problem, wanted: Iterable[tuple[int, int]]) -> Picks:
    left, picks = sum(problem.budgets), {}
    for place, number in wanted:
        cost = problem.candidates[place].offers[number].cost
        if cost <= left:
            left -= cost
            picks[place] = Pick(number, 0)
    return picks


def choose_in_turn(problem: Problem, first: Collection[int]) -> Choice:
    """Chooses for the buildings in `first`, and then for the rest with the money that is left.

    `first` holds indices into the problem's candidates. Pins and minimum shares bind both turns.
    """
    everyone = dict(enumerate(problem.candidates))
    rest = {place: each for place, each in everyone.items() if place not in first}
    if not rest or not first:
        return choose(problem)
    # The rest count for nothing in the first turn, and join it only to meet the constraints.
    needed = {
        place: _worthless(each)
        for place, each in rest.items()
        if each.pinned or each.province in problem.minimums
    }
    ahead = _among(problem, {place: everyone[place] for place in sorted(first)} | needed)
    settled = {place: pick for place, pick in ahead.picks.items() if place in first}
    room, owed = problem.left_after(settled)
    left = Problem((), tuple(room), {name: amount for name, amount in owed.items() if amount > 0})
    behind = ahead
    with suppress(Infeasible):  # the search can miss a tight fit that the first turn found
        behind = _among(left, rest)
    picks = behind.picks | settled
    order = sorted(
        picks, key=lambda n: (picks[n].year, n not in first, -problem.offer(n, picks[n]).value)
    )
    removed = problem.risk_removed(picks)
    bound = ahead.bound + (0 if behind is ahead else behind.bound)
    reasons = ahead.reasons | behind.reasons
    return Choice(
        {place: picks[place] for place in order},
        {place: reasons[place] for place in order},
        removed,
        max(bound, removed),
    )


def _worthless(candidate: Candidate) -> Candidate:
    return candidate._replace(offers=tuple(Offer(each.cost, 0.0) for each in candidate.offers))


def _among(problem: Problem, candidates: dict[int, Candidate]) -> Choice:
    places = list(candidates)
    found = choose(replace(problem, candidates=list(candidates.values())))
    return found._replace(
        picks={places[n]: pick for n, pick in found.picks.items()},
        reasons={places[n]: reason for n, reason in found.reasons.items()},
    )


class RepairJob(NamedTuple):
    cost: int
    pupils: int


def kept_for_repairs(budgets: Sequence[int], percent: int, jobs: Sequence[RepairJob]) -> list[int]:
    """What each year sets aside: its share, but no more than the repairs that it could pay for."""
    kept = [0] * len(budgets)
    for place, year in fund_repairs([budget * percent // 100 for budget in budgets], jobs).items():
        kept[year] += jobs[place].cost
    return kept


def fund_repairs(room: Sequence[int], jobs: Sequence[RepairJob]) -> dict[int, int]:
    """Funds repairs, starting with those that protect the most pupils for the money.

    Repairs lower no chance of collapse, so they are chosen apart from other works. `room` is the
    money in each year. The result maps each funded job's index to its year, counted from 0.
    """
    left, funded = list(room), {}
    for place in sorted(range(len(jobs)), key=lambda n: -jobs[n].pupils / jobs[n].cost):
        year = next((year for year, money in enumerate(left) if jobs[place].cost <= money), None)
        if year is not None:
            left[year] -= jobs[place].cost
            funded[place] = year
    return funded
