import random
from itertools import product

import numpy as np
import pytest
from scipy.optimize import linprog

from fragility.consequences.retrofit.choice import Reason, choose, choose_in_turn, worst_score_first
from fragility.consequences.retrofit.problem import Candidate, Infeasible, Offer, Problem


def generated(seed, count, years, money=1_000_000):
    pick, candidates = random.Random(seed), []
    for _ in range(count):
        offers = pick.choice([1, 2])
        costs = sorted(pick.sample(range(money // 4, 2 * money), offers))
        risks = sorted(pick.uniform(1, 200) for _ in range(offers))
        both = tuple(map(Offer, costs, risks))
        candidates.append(Candidate(both, pick.choice("ABC"), 10, pick.random() < 0.12))
    budgets = tuple(int(count * money * pick.uniform(0.3, 0.7) / years) for _ in range(years))
    shares = {name: sum(budgets) * pick.randint(5, 30) // 100 for name in "AB"[: seed % 3]}
    return Problem(candidates, budgets, shares)


def removed_if_allowed(problem, picks):
    years, provinces, removed = [0] * len(problem.budgets), dict.fromkeys("ABC", 0), 0
    for candidate, pick in zip(problem.candidates, picks, strict=True):
        if pick:
            cost, risk = candidate.offers[pick[0]]
            years[pick[1]] += cost
            provinces[candidate.province] += cost
            removed += risk
        elif candidate.pinned:
            return None
    within = all(spent <= budget for spent, budget in zip(years, problem.budgets, strict=True))
    fair = all(provinces[name] >= least for name, least in problem.minimums.items())
    return removed if within and fair else None


def checked(problem):
    choice = choose(problem)
    picks = [choice.picks.get(place) for place in range(len(problem.candidates))]
    assert removed_if_allowed(problem, picks) == pytest.approx(choice.risk_removed)
    return choice


@pytest.mark.parametrize("seed", range(90))
def test_a_small_plan_equals_brute_force(seed):
    years = 1 + seed // 30
    problem = generated(seed, (9, 7, 6)[years - 1], years, 10 ** (3 + seed % 7))
    ways = ([None, *product(range(len(each.offers)), range(years))] for each in problem.candidates)
    totals = (removed_if_allowed(problem, picks) for picks in product(*ways))
    best = max((total for total in totals if total is not None), default=None)
    if best is None:
        with pytest.raises(Infeasible):
            choose(problem)
    else:
        choice = checked(problem)
        assert (choice.risk_removed, choice.gap) == (pytest.approx(best, rel=1e-9), 0)


@pytest.mark.parametrize(("seed", "years"), [(0, 1), (1, 3), (2, 1), (5, 4)])
def test_a_large_plan_is_near_a_bound_that_linear_programming_confirms(seed, years):
    problem = generated(seed, 600, years)
    offers = [(n, each, o) for n, each in enumerate(problem.candidates) for o in each.offers]
    owners = np.array([[n == place for n, _, _ in offers] for place in range(600)], dtype=float)
    pinned = owners[[each.pinned for each in problem.candidates]]
    money = [[offer.cost for _, _, offer in offers]] + [
        [-offer.cost * (each.province == name) for _, each, offer in offers]
        for name in problem.minimums
    ]
    limits = [sum(problem.budgets), *(-least for least in problem.minimums.values())]
    gains = [-offer.risk_removed for _, _, offer in offers]
    best = -linprog(gains, [*money, *owners], limits + [1] * 600, pinned, [1] * len(pinned)).fun
    choice = checked(problem)
    assert 0.998 * best <= choice.risk_removed <= choice.bound <= best * (1 + 1e-6)
    left_out = (each for n, each in enumerate(problem.candidates) if n not in choice.picks)
    assert min(each.offers[0].cost for each in left_out) > max(problem.left_after(choice.picks)[0])


def one_offer_each(*offers, province="A", pinned=False):
    return [Candidate((Offer(*offer),), province, 10, pinned) for offer in offers]


@pytest.mark.parametrize("size", [10**3, 10**7, 10**9, 10**12])
def test_one_unit_over_the_budget_is_over(size):
    candidates = one_offer_each((size, 10), (size + 1, 11), (size + 2, 12))
    assert checked(Problem(candidates, (2 * size,))).risk_removed == 12
    assert checked(Problem(candidates, (3 * size + 3,))).risk_removed == 33


def test_thousands_of_identical_buildings_fill_the_budget():
    choice = checked(Problem(one_offer_each(*[(700, 5)] * 3000), (350_300, 350_300)))
    assert len(choice.picks) == 1000


def test_the_most_risk_goes_in_the_first_year():
    choice = checked(Problem(one_offer_each((10, 1), (10, 9), (10, 5)), (10, 10, 10)))
    assert [(place, pick.year) for place, pick in choice.picks.items()] == [(1, 0), (2, 1), (0, 2)]


def test_each_choice_has_its_reason_and_nothing_is_spent_on_an_empty_building():
    candidates = [
        *one_offer_each((10, 1), pinned=True),
        *one_offer_each((10, 90), (10, 50), (3, 1), (1, 0)),
        *one_offer_each((10, 2), (10, 1), province="B"),
    ]
    assert checked(Problem(candidates, (34,), {"B": 5})).reasons == {
        0: Reason.PINNED,
        1: Reason.VALUE,
        3: Reason.FITS,
        5: Reason.SHARE,
    }


@pytest.mark.parametrize(
    ("budgets", "minimums", "words"),
    [
        ((9,), {}, "pinned buildings cost at least 10, but the budget is 9"),
        ((50,), {"B": 21}, "B must get 21, but has work for only 20"),
        ((25,), {"B": 16}, "shares need 26, but the budget is 25"),
        ((25,), {"B": 5}, "No set of whole buildings"),
        ((6, 6), {}, "No set of whole buildings"),
    ],
)
def test_impossible_constraints_are_explained(budgets, minimums, words):
    candidates = one_offer_each((10, 1), pinned=True) + one_offer_each((20, 1), province="B")
    with pytest.raises(Infeasible, match=words):
        choose(Problem(candidates, budgets, minimums))


def test_no_buildings_or_no_money_give_an_empty_plan():
    for candidates in ([], one_offer_each((10, 1))):
        choice = choose(Problem(candidates, (5,)))
        assert (choice.picks, choice.gap) == ({}, 0)


def test_worst_score_first_goes_down_the_list_and_skips_what_it_cannot_afford():
    scored = [(9, 4, 50), (1, 6, 1), (2, 7, 9), (3, 3, 2)]
    candidates = [Candidate((Offer(cost, risk),), "A", score) for score, cost, risk in scored]
    assert list(worst_score_first(Problem(candidates, (10,)))) == [1, 3]


@pytest.mark.parametrize("seed", range(0, 60, 2))
def test_those_who_go_first_get_the_best_that_the_constraints_allow_and_then_the_rest_do(seed):
    years = 1 + seed // 40
    problem, first = generated(seed, 9 - 2 * years, years), {0, 2, 3}
    ways = ([None, *product(range(len(each.offers)), range(years))] for each in problem.candidates)
    allowed = [picks for picks in product(*ways) if removed_if_allowed(problem, picks) is not None]
    if not allowed:
        with pytest.raises(Infeasible):
            choose_in_turn(problem, first)
        return

    def ahead(picks):
        return sum(
            problem.candidates[n].offers[picks[n][0]].risk_removed for n in first if picks[n]
        )

    choice = choose_in_turn(problem, first)
    ours = tuple(choice.picks.get(place) for place in range(len(problem.candidates)))
    assert ours in allowed
    assert ahead(ours) == pytest.approx(max(map(ahead, allowed)))
    same_start = (picks for picks in allowed if all(picks[n] == ours[n] for n in first))
    best = max(removed_if_allowed(problem, picks) for picks in same_start)
    assert (choice.risk_removed, choice.gap) == (pytest.approx(best), 0)
