"""An invented programme on top of the demonstration's surveys, so that no page is empty."""

from collections.abc import Callable
from datetime import timedelta

from django.db import transaction
from django.utils import timezone

from fragility.assessment.answers import Answer
from screening.accounts.models import Role, User
from screening.accounts.people import assign_schools
from screening.demo.earthquake import shake_colombo
from screening.desk.documents.letterhead import set_letterhead
from screening.engineers.assigning import assign
from screening.engineers.groups import groups_for
from screening.engineers.type_plans import put_under_plan, record_plan
from screening.engineers.worklist import worklist_of
from screening.imports.schools import import_schools
from screening.jobs.local import run_next
from screening.kit.document import Document
from screening.planning.models import Plan
from screening.planning.orders import order_plan
from screening.programme.adoption import adopt_plan, record_payment, works_of
from screening.programme.findings import Signature, sign_finding
from screening.programme.models import PublishedList
from screening.programme.official_lists import publish_list
from screening.programme.states import change_state
from screening.questions.type_plans import LAYOUT
from screening.register.models import Building, RiskChange, School
from screening.register.standing import State, Status
from screening.surveys.models import Survey
from screening.surveys.plan_models import TypePlan
from screening.surveys.records import load_surveys
from screening.surveys.review import review_revision, review_revisions
from screening.surveys.schools import confirm_school, edit_school

INVENTED = "Invented for the demonstration."
_SCHOOLS_TO_VISIT = b"""school_name,district,latitude,longitude,school_buildings
Invented School C,Kandy,7.2950,80.6380,3
Invented School D,Kandy,7.3100,80.6600,2
Invented School E,Colombo,6.9100,79.8800,4
"""
_LETTERHEAD = "Invented Ministry of Education\nSchool Buildings Branch, 1 Invented Road"
_BUDGET = 10_000_000
_LEFT_TO_REVIEW = 6
_DAYS_APART = 6


def bring_to_mid_course() -> None:
    """Does nothing once it has finished, and may be run again if it was stopped."""
    if PublishedList.objects.exists():
        return
    people = {role: User.objects.get(username=role) for role in Role}
    admin, reviewer = people[Role.ADMIN], people[Role.REVIEWER]
    _record_a_type_plan(people[Role.ENGINEER])
    _work_until(lambda: not Building.objects.filter(calculation_due=True).exists())
    _count_buildings(people)
    _sign_and_vacate(_survey("INVENTED/M2"), people[Role.ENGINEER])
    returned = _survey("INVENTED/M5").revision_id
    comment = f"{INVENTED} Please measure the walls, and say what they are made of."
    review_revision(returned, Status.RETURNED, comment, by=reviewer)
    waiting = Survey.objects.filter(building__status=Status.SUBMITTED).order_by(
        "-building__priority"
    )
    approved = waiting.exclude(pk__in=[each.pk for each in waiting[:_LEFT_TO_REVIEW]])
    review_revisions([each.revision_id for each in approved], Status.APPROVED, by=reviewer)
    plan = _plan(admin)
    with transaction.atomic():
        set_letterhead(_LETTERHEAD, "", None, by=admin)
        _begin_works(plan, admin)
        publish_list(INVENTED, by=admin)
        first = [each.id for each in worklist_of(Building.objects.all()).items[:2]]
        assign(first, people[Role.ENGINEER], timezone.localdate() + timedelta(14), by=admin)
        shake_colombo(INVENTED, admin=admin, inspector=people[Role.SCREENER])
        # As if the districts had been screened one after another.
        for place, change in enumerate(RiskChange.objects.order_by("district"), 1):
            change.day -= timedelta(place * _DAYS_APART)
            change.save()


def _work_until(is_done: Callable[[], bool]) -> None:
    while not is_done() and run_next():
        pass


def _survey(code: str) -> Survey:
    return load_surveys([Building.objects.get(code=code).pk])[0]


def _record_a_type_plan(engineer: User) -> None:
    """Of the layout alone, so that no real building is given invented steel."""
    if not TypePlan.objects.exists():
        group = groups_for(engineer)[0]
        layout = {
            name: cell for name, cell in group.answers().items() if name in (*LAYOUT, "wall_mm")
        }
        record_plan("INVENTED-1", "Invented classroom block", layout, by=engineer)
        put_under_plan("INVENTED-1", group.buildings, by=engineer)


def _count_buildings(people: dict[Role, User]) -> None:
    admin = people[Role.ADMIN]
    for school in School.objects.filter(provisional=True):
        edit_school(school, {"buildings_expected": school.building_count}, by=admin)
        confirm_school(school, by=admin)
    import_schools(_SCHOOLS_TO_VISIT, name="invented-schools.csv", by=admin)
    assign_schools(
        people[Role.SCREENER],
        School.objects.filter(name__startswith="Invented"),
        by=admin,
        due_on=timezone.localdate() + timedelta(30),
    )


def _sign_and_vacate(survey: Survey, engineer: User) -> None:
    if survey.score.is_signed:
        return
    summary = f"{INVENTED} The gables lean outward, and nothing holds the tops of the walls."
    report = Document("Invented report")
    report.paragraph(summary)
    signature = Signature(survey.revision_id, Answer.NOT_SAFE, summary, "INVENTED", report.pdf())
    sign_finding(survey, signature, by=engineer)
    change_state(survey, State.VACATED, INVENTED, by=engineer)


def _plan(admin: User) -> Plan:
    plan = Plan.objects.first() or order_plan(
        name="Invented plan for this year",
        area="",
        budgets=[_BUDGET],
        approved_only=True,
        minimum_shares={},
        pinned_in=[],
        pinned_out=[],
        by=admin,
    )
    _work_until(Plan.objects.filter(outcome__isnull=False).exists)
    return Plan.objects.get(pk=plan.pk)


def _begin_works(plan: Plan, admin: User) -> None:
    adoption = adopt_plan(plan, INVENTED, by=admin)
    first = works_of(plan).order_by("position")[0]
    change_state(load_surveys([first.building_id])[0], State.UNDER_WORKS, INVENTED, by=admin)
    advance = first.facts["option"]["cost"] // 4
    record_payment(adoption, first.building_id, advance, "INVENTED-1", by=admin)
