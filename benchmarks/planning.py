"""A plan for 40,000 stored buildings, as a queued job.

OPENBLAS_NUM_THREADS=1 python -m benchmarks.planning

The budget is 100,000 for each building, over three years, and every province
must get 5% of it. Times are CPU times of the worker; a PostgreSQL server's own are left out.
The whole job reads the kept options, prices them, chooses and saves the rows.

Calculating every building's options would take hours. So 60 buildings are studied and timed, and
each of the rest is given one of their studies, with its chances scaled to its own
so that no two are alike.
"""

import json
import resource
import time
from collections.abc import Callable

from benchmarks.country import measure_in, stored_country
from benchmarks.measuring import Targets
from fragility.consequences.retrofit.outcomes import Study

BUILDINGS, STUDIED = 40_000, 60
MOST_GAP, MOST_MB = 0.01, 900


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
    print(f"{found['surveyed']:,} buildings, of which {found['buildings']:,} are chosen")
    print(f"{found['spent']:,} spent of {plan.budget:,}; the whole job takes {job_s:.2f} s")
    gain = found["risk_removed"] / found["worst_first_risk_removed"] - 1
    print(f"risk removed against taking the likeliest to collapse first: {gain:+.1%}")
    targets = Targets()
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
