"""Giving items of the worklist to an engineer, with a deadline."""

from collections.abc import Collection, Iterator
from datetime import date
from typing import Any

from django.db import transaction
from django.db.models import QuerySet
from django.urls import reverse
from django.utils import timezone

from fragility.messages import Message
from screening.accounts.access import require
from screening.accounts.log import entry
from screening.accounts.models import LogEntry, Role, User
from screening.desk.today import Task
from screening.engineers.models import Errand, plan_item
from screening.engineers.worklist import worklist_of
from screening.programme.models import Finding
from screening.register.models import Building
from screening.surveys.plan_models import PlanFinding
from screening.values.errors import Conflict, Explained


def engineers_for(user: User) -> QuerySet[User]:
    """A reviewer assigns to any engineer, and an engineer only to themselves."""
    engineers = User.objects.filter(role=Role.ENGINEER, is_active=True)
    return engineers if user.can_review else engineers.filter(pk=user.pk)


def assign(ids: Collection[str], engineer: User | None, due_on: date | None, *, by: User) -> None:
    """With no engineer, the items go back to the queue."""
    require(by.can_review or (by.can_sign and engineer in (by, None)))
    listed = worklist_of(Building.objects.visible_to(by)).items
    items = [each for each in listed if each.id in ids]
    if not items:
        raise Explained(Message("Choose at least one item of the worklist."))
    if len(items) < len(set(ids)):
        raise Conflict(Message("An item has left the worklist. Look at it again."))
    require(by.can_review or all(e.errand.engineer == by for e in items if e.errand))
    if engineer and not (due_on and due_on >= timezone.localdate()):
        raise Explained(Message("Give a deadline that has not passed."))
    first = Building.objects.select_related("school").in_bulk([e.buildings[0] for e in items])
    if engineer and not all(engineer.covers(each.school) for each in first.values()):
        raise Explained(
            Message("Some of these are outside the area of %(name)s.", name=str(engineer))
        )
    words: str = Message("Put its evaluation back in the queue")
    with transaction.atomic():
        Errand.objects.filter(pk__in=ids).delete()
        if engineer and due_on:
            Errand.objects.bulk_create(
                Errand(item=e.id, engineer=engineer, due_on=due_on) for e in items
            )
            words = Message(
                "Gave its evaluation to %(name)s, due on %(date)s",
                name=str(engineer),
                date=str(due_on),
            )
        LogEntry.objects.bulk_create(entry(by, "errand", words, each) for each in first.values())


def end_assignment(instance: Finding | PlanFinding, **_: Any) -> None:
    item = (
        plan_item(instance.plan.code) if isinstance(instance, PlanFinding) else instance.building_id
    )
    Errand.objects.filter(pk=str(item)).delete()


def tasks_of(user: User) -> Iterator[Task]:
    errands = Errand.objects.filter(engineer=user)
    if not user.can_sign:
        errands = Errand.objects.filter(due_on__lt=timezone.localdate())
    if not user.can_analyse or not errands.exists():
        return
    items = worklist_of(Building.objects.visible_to(user)).chosen(
        engineer=user if user.can_sign else None
    )
    late = sum(each.errand.is_overdue for each in items if each.errand)
    page = reverse("worklist")
    if user.can_sign:
        yield Task(
            "errands", Message("Evaluations assigned to you"), len(items), f"{page}?mine=true"
        )
    query = "mine=true&overdue=true" if user.can_sign else "overdue=true"
    yield Task("late_errands", Message("Evaluations past their deadline"), late, f"{page}?{query}")
