import uuid

from django.db import models
from django.urls import reverse
from django.utils import timezone

from fragility.assessment.answers import Answer
from screening.accounts.models import User
from screening.database import Permanent, codes
from screening.planning.models import Plan, PlanRow
from screening.register.models import Building, ListEntry, Scoped
from screening.register.standing import WORKS, WORKS_IN_HAND, State
from screening.surveys.models import Revision, Score

FINDING_ANSWERS = (Answer.NOT_SAFE, Answer.SAFE)


class Finding(Permanent):
    """An engineer's signed answer. The assessment carries the latest as a `SignedFinding`."""

    SCOPE = ("building__district", "building__school")

    id = models.UUIDField(primary_key=True, default=uuid.uuid4)
    building = models.ForeignKey(Building, models.PROTECT, related_name="findings")
    revision = models.ForeignKey(Revision, models.PROTECT, related_name="+")
    answer = models.CharField(max_length=16, choices=codes(FINDING_ANSWERS))
    summary = models.TextField()
    engineer = models.ForeignKey(User, models.PROTECT, related_name="+")
    signed_name = models.CharField(max_length=120)
    registration_no = models.CharField(max_length=60)
    report_sha256 = models.CharField(max_length=64)
    report_type = models.CharField(max_length=16)
    stamp = models.DateTimeField(null=True)
    """Orders findings, whatever the clock has done. Those of earlier releases have none."""
    created_at = models.DateTimeField()

    objects = Scoped.as_manager()

    @property
    def report_path(self) -> str:
        return f"findings/{self.report_sha256}"


class StateChange(Permanent):
    SCOPE = ("building__district", "building__school")

    building = models.ForeignKey(Building, models.PROTECT, related_name="state_changes")
    revision = models.ForeignKey(Revision, models.PROTECT, related_name="+")
    """Its survey at the time."""
    state = models.CharField(max_length=16, choices=codes(State))
    reason = models.JSONField()
    author = models.ForeignKey(User, models.PROTECT, related_name="+")
    created_at = models.DateTimeField()

    objects = Scoped.as_manager()


class Adoption(Permanent):
    plan = models.OneToOneField(Plan, models.PROTECT, primary_key=True, related_name="adoption")
    reason = models.TextField()
    author = models.ForeignKey(User, models.PROTECT, related_name="+")
    created_at = models.DateTimeField()

    def get_absolute_url(self) -> str:
        return reverse("plan-progress", args=[self.pk])


class FundedWork(models.Model):
    """How far one building's works have come under one adopted plan."""

    adoption = models.ForeignKey(Adoption, models.PROTECT, related_name="works")
    row = models.OneToOneField(PlanRow, models.PROTECT, related_name="funded")
    building = models.ForeignKey(Building, models.PROTECT, related_name="funded_works")
    stage = models.CharField(max_length=16, choices=codes((*WORKS, State.CALLED_OFF)))

    class Meta:
        constraints = [
            models.UniqueConstraint(
                fields=["building"],
                condition=models.Q(stage__in=[each.value for each in WORKS_IN_HAND]),
                name="one_plan_at_a_time",
            )
        ]


class Payment(Permanent):
    """In the plan's currency. A mistake is undone by a negative one."""

    adoption = models.ForeignKey(Adoption, models.PROTECT, related_name="payments")
    building = models.ForeignKey(Building, models.PROTECT, related_name="payments")
    amount = models.BigIntegerField()
    reference = models.CharField(max_length=200)
    author = models.ForeignKey(User, models.PROTECT, related_name="+")
    created_at = models.DateTimeField(default=timezone.now)

    class Meta:
        constraints = [
            models.UniqueConstraint(
                fields=["adoption", "building", "reference"], name="one_payment_per_reference"
            )
        ]


class PublishedList(Permanent):
    """The official list as it stood at one moment."""

    number = models.PositiveIntegerField(primary_key=True)
    note = models.CharField(max_length=200, blank=True)
    awaited = models.JSONField(default=dict)
    """What the list still awaited then, as `desk.totals.still_awaited` counts it."""
    author = models.ForeignKey(User, models.PROTECT, related_name="+")
    created_at = models.DateTimeField()

    def get_absolute_url(self) -> str:
        return reverse("official-list", args=[self.number])


class PublishedRow(Permanent, ListEntry):
    TO_BUILDING = "building"

    published = models.ForeignKey(
        PublishedList, models.PROTECT, related_name="rows", db_index=False
    )
    building = models.ForeignKey(Building, models.PROTECT, related_name="+")
    score = models.ForeignKey(Score, models.PROTECT, related_name="+")

    objects = Scoped.as_manager()

    class Meta:
        constraints = [
            models.UniqueConstraint(fields=["published", "building"], name="published_once")
        ]
        indexes = [
            models.Index(fields=["published", "priority", "id"]),
            models.Index(fields=["published", "district", "assessment"]),
        ]

    def get_absolute_url(self) -> str:
        return reverse("past-score", args=[self.building_id, self.score_id])
