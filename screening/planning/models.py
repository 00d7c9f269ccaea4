from typing import Any, Self

from django.db import models
from django.urls import reverse
from django.utils import timezone

from fragility.assessment.answers import Action, Answer
from fragility.consequences.retrofit.choice import Reason
from fragility.consequences.retrofit.options import Advice
from fragility.consequences.retrofit.remedies import Remedy
from fragility.messages import Labelled, Message
from fragility.scoring.walls import Wall
from screening.accounts.models import User
from screening.database import Permanent
from screening.jobs.models import Job, State
from screening.register.models import Building, District
from screening.surveys.models import Score
from screening.values.wall_codes import read_walls


class Group(Labelled):
    CHOSEN = "chosen", Message("Chosen")
    LEFT_OUT = "left_out", Message("Left out")
    NO_OPTION = "no_option", Message("Evaluate or replace")


class Omission(Labelled):
    PINNED_OUT = "pinned_out", Message("Pinned out")
    FUNDED = "funded", Message("Its works are already funded")
    OUTBID = "outbid", Message("The money removes more risk elsewhere, or does not cover it")


REASONS: dict[str, Labelled] = {
    each.value: each for each in (*Reason, *Omission, Advice.EVALUATE, Advice.REPLACE)
}


class CostChoice(Permanent):
    """Unit costs and the assumed pupil count. The newest row counts."""

    unit_costs = models.JSONField()
    assumed_pupils = models.PositiveIntegerField()
    author = models.ForeignKey(User, models.PROTECT, related_name="+")
    created_at = models.DateTimeField(default=timezone.now)


class KeptStudy(models.Model):
    """A building's calculated options. They can always be made again, so a stale one is deleted."""

    score = models.OneToOneField(Score, models.CASCADE, primary_key=True, related_name="+")
    building = models.ForeignKey(Building, models.CASCADE, related_name="+")
    versions = models.CharField(max_length=64)
    """Of the schemes and the solver."""
    basis = models.CharField(max_length=32, db_index=True)
    """That of the building's own calculation. Like buildings share it."""
    study = models.JSONField()
    calculations = models.JSONField()
    """No level of shaking changes them, so a building's later scores take them over."""
    has_every_scheme = models.BooleanField(default=False)
    """Also those that only other shaking would need."""


class PlanQuerySet(models.QuerySet["Plan"]):
    def visible_to(self, user: User) -> Self:
        """Its totals speak of all its districts, so a person must cover every one."""
        if user.whole_country and not user.hidden.buildings:
            return self.all()
        return self.exclude(districts__in=District.objects.exclude(pk__in=user.districts_in_full))


class Plan(models.Model):
    """It shares its job's ID, and the job holds its inputs."""

    job = models.OneToOneField(Job, models.PROTECT, primary_key=True, related_name="+")
    districts = models.ManyToManyField(District, related_name="+")
    created_at = models.DateTimeField(default=timezone.now, db_index=True)
    outcome = models.JSONField(null=True)
    """Written once, with the rows."""

    objects = PlanQuerySet.as_manager()

    def __str__(self) -> str:
        return str(self.inputs["name"])

    def get_absolute_url(self) -> str:
        return reverse("plan", args=[self.pk])

    @property
    def inputs(self) -> dict[str, Any]:
        return dict(self.job.inputs)

    @property
    def state(self) -> str:
        return State.DONE if self.outcome else self.job.state

    @property
    def budget(self) -> int:
        return sum(self.inputs["budgets"])

    @property
    def currency(self) -> str:
        return str(self.inputs["costs"]["currency"])

    @property
    def illustrative(self) -> bool:
        """Its costs are marked so, or it shows work whose unit cost nobody had set."""
        unset = self.outcome and self.outcome.get("rates_unset")
        return bool(self.inputs["costs"]["illustrative"] or unset)

    @property
    def by_table_alone(self) -> bool:
        """The first release calculated no option."""
        return bool(self.outcome) and "risk_before" not in self.outcome


class PlanRow(models.Model):
    """A building as it stood when the plan was made."""

    plan = models.ForeignKey(Plan, models.CASCADE, related_name="rows", db_index=False)
    group = models.CharField(max_length=12)
    position = models.PositiveIntegerField()
    building = models.ForeignKey(Building, models.PROTECT, related_name="+")
    district = models.ForeignKey(District, models.PROTECT, related_name="+", db_index=False)
    facts = models.JSONField()
    """As `making._row` lists them."""

    class Meta:
        indexes = [models.Index(fields=["plan", "group", "position"])]

    @property
    def why(self) -> str:
        return REASONS[self.facts["reason"]].label

    @property
    def assessment(self) -> str:
        """The first release listed only buildings that failed the table or needed evaluation."""
        failed = self.facts["verdict"] == Answer.NOT_SAFE
        return str(
            self.facts.get("assessment") or (Answer.NOT_SAFE if failed else Answer.NEEDS_ENGINEER)
        )

    @property
    def action(self) -> Action:
        return Action.of(self.facts.get("action") or self.assessment)

    @property
    def action_after(self) -> Action | None:
        """The first release's options were never assessed."""
        option = self.facts["option"] or {}
        return Action.of(option.get("action") or option["assessment"]) if "cure" in option else None

    @property
    def works(self) -> list[str]:
        option = self.facts["option"] or {"remedies": []}
        if "remedies" not in option:
            return [Message("Change the walls")]
        return [Remedy(each).label for each in option["remedies"]]

    @property
    def sides(self) -> list[tuple[str, tuple[Wall, ...]]]:
        """The long walls as they would be, for works that leave a frame standing."""
        option = self.facts["option"] or {}
        if option.get("remedies") in ([Remedy.REPLACEMENT], [Remedy.REPAIRS]):
            return []
        sides = (
            (Message("Front"), option.get("front_walls")),
            (Message("Rear"), option.get("rear_walls")),
        )
        return [(name, read_walls(codes)) for name, codes in sides if codes]
