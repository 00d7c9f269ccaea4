"""A plan for 40,000 stored buildings, as a queued job, against a greedy pass.

OPENBLAS_NUM_THREADS=1 python -m benchmarks.planning

The budget is 100,000 for each building, over three years, and every province
must get 5% of it. Times are CPU times of the worker; a PostgreSQL server's own are left out.
The whole job reads the kept options, prices them, chooses and saves the rows. The greedy pass only chooses.

Calculating every building's options would take hours. So 60 buildings are studied and timed, and
each of the rest is given one of their studies, with its chances scaled to its own
so that no two are alike.
"""

import gc
import json
import resource
import time
from collections.abc import Callable
from functools import partial

from benchmarks.country import measure_in, stored_country
from benchmarks.measuring import Targets
from fragility.consequences.retrofit.outcomes import Study
from fragility.consequences.retrofit.problem import Problem

BUILDINGS, STUDIED = 40_000, 60
MOST_GAP, MOST_MB, MOST_GREEDY_PASSES = 0.01, 2048, 100


def greedy_pass(problem: Problem) -> float:
    """Every offer in order of value, taken if it fits and its building has none yet."""
    offers = [(offer, n) for n, each in enumerate(problem.candidates) for offer in each.offers]
    left, taken = sum(problem.budgets), {}
    for offer, place in sorted(offers, key=lambda each: -each[0].risk_removed / each[0].cost):
        if place not in taken and offer.cost <= left:
            left, taken[place] = left - offer.cost, offer.risk_removed
    return sum(taken.values())


def cpu_seconds(work: Callable[[], object]) -> float:
    start = time.process_time()
    work()
    return time.process_time() - start


def keep_studies() -> None:
    from fragility.analysis.warm_up import warm_up
    from screening.planning.due import unstudied
    from screening.planning.models import KeptStudy
    from screening.planning.studies import studied
    from screening.register.models import Building
    from screening.surveys.scorer import Scorer

    warm_up()
    rows = list(
        unstudied(Building.objects.all())
        .order_by("code")
        .values_list("pk", "score_id", "collapse_probability")
    )
    start = time.process_time()
    studies = [study for _, study in studied([row[1] for row in rows[:STUDIED]], Scorer())]
    seconds, real = time.process_time() - start, list(KeptStudy.objects.all())
    calculations = sum(len(each.calculations) for each in real)
    size = sum(len(json.dumps([each.study, each.calculations])) for each in real)
    print(
        f"{len(rows):,} buildings are not safe; each study takes {seconds / STUDIED:.2f} s, "
        f"{calculations / STUDIED:.1f} calculations and {size / STUDIED / 1000:.1f} KB"
    )

    def lent(place: int, chance: float) -> Study:
        study, scale = studies[place % STUDIED], chance / rows[place % STUDIED][2]
        return study._replace(
            outcomes=[
                each._replace(
                    collapse_probability=scale * each.collapse_probability * (1 + place / 1e9)
                )
                for each in study.outcomes
            ]
        )

    KeptStudy.objects.bulk_create(
        (
            KeptStudy(
                score_id=score,
                building_id=pk,
                versions=real[0].versions,
                study=lent(place, chance),
                calculations=[],
            )
            for place, (pk, score, chance) in enumerate(rows[STUDIED:], STUDIED)
        ),
        1000,
    )


def measure(budget: int) -> None:
    """Runs inside the installation, in a process that has cached nothing."""
    from screening.accounts.models import User
    from screening.jobs.local import run_next
    from screening.planning.making import Planner
    from screening.planning.orders import order_plan
    from screening.register.models import Province

    plan = order_plan(
        name="Benchmark",
        area="",
        budgets=[budget // 3] * 3,
        approved_only=False,
        minimum_shares={province.code: 5 for province in Province.objects.all()},
        pinned_in=[],
        pinned_out=[],
        by=User.objects.get(),
    )
    job_s = cpu_seconds(run_next)
    peak_mb = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024
    plan.refresh_from_db()
    found = plan.outcome
    assert found, plan.job.error
    gc.disable()  # as in the job
    start = time.process_time()
    planner = Planner(plan, lambda _done, _steps: None)
    problem = planner.problem()
    reading_s = time.process_time() - start
    greedy_s = min(cpu_seconds(partial(greedy_pass, problem)) for _ in range(5))
    choosing_s = min(cpu_seconds(partial(planner.choose, problem)) for _ in range(3))
    print(f"{found['surveyed']:,} buildings, {len(problem.candidates):,} with options")
    print(f"{found['buildings']:,} chosen; {found['spent']:,} spent of {plan.budget:,}")
    print(f"gap {found['gap']:.4%}")
    print(f"greedy pass {greedy_s:.3f} s; reading its buildings {reading_s:.2f} s")
    print(f"choice {choosing_s:.2f} s: {choosing_s / greedy_s:.0f} greedy passes")
    print(f"whole job {job_s:.2f} s")
    for name, removed in (
        ("worst score first", found["worst_first_risk_removed"]),
        ("the greedy pass", greedy_pass(problem)),
    ):
        print(f"risk removed against {name}: {found['risk_removed'] / removed - 1:+.1%}")
    targets = Targets()
    targets.at_most("The whole job, in greedy passes", job_s / greedy_s, MOST_GREEDY_PASSES)
    targets.at_most("Peak memory, MB", peak_mb, MOST_MB)
    targets.at_most("Gap to the bound, per cent", 100 * found["gap"], 100 * MOST_GAP)
    targets.finish()


def main() -> None:
    with stored_country(BUILDINGS) as site:
        site.token("planner")
        print(site.python("from benchmarks.planning import keep_studies; keep_studies()"))
        measure_in(site, f"from benchmarks.planning import measure; measure({BUILDINGS * 100_000})")


if __name__ == "__main__":
    main()
