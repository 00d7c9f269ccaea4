"""These routes, for the tests that walk every URL."""

from screening.engineers.type_plans import record_plan
from tests.engineers.support import LAYOUT
from tests.support.data import person, picture
from tests.support.roles import ANALYSTS, EVERYONE

ACCESS = {
    "worklist/": EVERYONE,
    "findings-and-screening/": EVERYONE,
    "type-plans/": EVERYONE,
    "type-plans/new/": {"engineer"},
    "look-alike/": EVERYONE,
    "look-alike/<key>/": set(),  # no world has three alike: see test_groups.py
    "type-plans/<plan_id>/": EVERYONE,
    "type-plans/<plan_id>/picture.jpg": EVERYONE,
    "api/v1/type-plans/": EVERYONE,
    "api/v1/type-plans/groups/": EVERYONE,
    "api/v1/type-plans/<plan_id>/": EVERYONE,
    "api/v1/type-plans/<plan_id>/picture/": EVERYONE,
    "api/v1/type-plans/<plan_id>/buildings/": {"engineer"},
    "api/v1/type-plans/<plan_id>/findings/": EVERYONE,
    "api/v1/worklist/": EVERYONE,
    "api/v1/worklist/assign/": ANALYSTS,
    "api/v1/worklist/findings/": EVERYONE,
}


def add_to(world, text):
    """A plan is for the whole country to read, so it holds no district's text."""
    engineer = person("engineer", f"planner-of-{world['owner'].username}")
    plan = record_plan("CR-2", "Classrooms", LAYOUT, picture(), by=engineer).plan
    return {"plan_id": plan.pk, "key": "none"}
