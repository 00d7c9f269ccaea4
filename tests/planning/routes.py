"""These routes, for the tests that walk every URL."""

from screening.planning.orders import order_plan
from tests.support.data import run_jobs
from tests.support.roles import ANALYSTS, EVERYONE, NATIONAL

ACCESS = {
    "buildings/<pk>/retrofit/": (EVERYONE, "building"),
    "repairs/": EVERYONE,
    "plans/": EVERYONE,
    "plans/new/": ANALYSTS,
    "plans/compare/": EVERYONE,
    "plans/costs/": NATIONAL,
    "plans/unknowns/": EVERYONE,
    "plans/<pk>/": (EVERYONE, "plan"),
    "plans/<pk>/plan.xlsx": (EVERYONE, "plan"),
    "plans/<pk>/plan.pdf": (EVERYONE, "plan"),
    "api/v1/buildings/<id>/retrofit/": (EVERYONE, "building"),
    "api/v1/buildings/<id>/retrofit/trials/": (EVERYONE, "building"),
    "api/v1/plans/": EVERYONE,
    "api/v1/plans/costs/": EVERYONE,
    "api/v1/plans/unknowns/": EVERYONE,
    "api/v1/plans/<id>/": (EVERYONE, "plan"),
    "api/v1/plans/<id>/buildings/": (EVERYONE, "plan"),
    "api/v1/plans/<id>/export/": (EVERYONE, "plan"),
}


def add_to(world, text):
    plan = order_plan(
        name=text,
        area="",
        budgets=[5_000_000],
        approved_only=False,
        minimum_shares={},
        pinned_in=[str(world["building"])],
        pinned_out=[],
        by=world["owner"],
    )
    run_jobs()
    return {"plan": plan.pk}
