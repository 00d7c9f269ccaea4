import uuid
from datetime import timedelta
from typing import Any, Self

from django.conf import settings
from django.db import models
from django.db.models import QuerySet
from django.urls import reverse
from django.utils import timezone

from fragility.messages import Labelled, Message
from screening.accounts.models import User
from screening.register.models import Building


class State(Labelled):
    QUEUED = "queued", Message("Queued")
    RUNNING = "running", Message("Running")
    WAITING = "waiting", Message("Working through its parts")
    DONE = "done", Message("Done")
    FAILED = "failed", Message("Failed")
    CANCELLED = "cancelled", Message("Cancelled")


OPEN_STATES = (State.QUEUED, State.RUNNING, State.WAITING)


class JobQuerySet(models.QuerySet["Job"]):
    def visible_to(self, user: User) -> Self:
        """A building's jobs go with the building. Any other is its owner's."""
        if user.can_set_policy:
            return self.all()
        buildings = Building.objects.visible_to(user)
        return self.filter(models.Q(building__in=buildings) | models.Q(building=None, owner=user))


class Job(models.Model):
    id = models.UUIDField(primary_key=True, default=uuid.uuid4)
    kind = models.CharField(max_length=32)
    inputs = models.JSONField()
    """All that the result depends on."""
    digest = models.CharField(max_length=64, db_index=True)
    owner = models.ForeignKey(User, models.PROTECT, null=True, related_name="+")
    """None for work that nobody asked for."""
    building = models.ForeignKey(Building, models.PROTECT, null=True, related_name="jobs")
    about = models.JSONField(default=dict)
    """What the job is for, such as a revision. It does not affect the result."""
    parent = models.ForeignKey("self", models.PROTECT, null=True, related_name="parts")
    in_background = models.BooleanField()
    """Long work, which gives way to what a person is waiting for."""
    turn = models.PositiveIntegerField(default=0)
    """Low turns go first. A whole job has 0, and the parts of long work have ever higher ones."""

    state = models.CharField(max_length=12, default=State.QUEUED.value)
    attempt = models.PositiveIntegerField(default=0)
    losses = models.PositiveSmallIntegerField(default=0)
    sent_at = models.DateTimeField(null=True)
    lease_until = models.DateTimeField(null=True)
    steps_done = models.PositiveIntegerField(default=0)
    steps = models.PositiveIntegerField(default=0)

    own_result = models.JSONField(null=True)
    reused = models.ForeignKey("self", models.PROTECT, null=True, related_name="+")
    error = models.JSONField(null=True)
    created_at = models.DateTimeField(default=timezone.now)
    finished_at = models.DateTimeField(null=True)

    objects = JobQuerySet.as_manager()

    class Meta:
        indexes = [
            models.Index(fields=["state", "in_background", "turn", "created_at", "id"]),
            models.Index(fields=["parent", "state"]),
        ]

    def get_absolute_url(self) -> str:
        return reverse("job", args=[self.pk])

    @property
    def asked_by(self) -> User:
        assert self.owner, "this kind of job is always asked for by a person"
        return self.owner

    @property
    def is_open(self) -> bool:
        return self.state in OPEN_STATES

    @property
    def result(self) -> Any:
        return self.reused.own_result if self.reused else self.own_result

    @property
    def progress(self) -> tuple[int, int]:
        if self.state == State.WAITING:
            return self.steps - self.parts.filter(state__in=OPEN_STATES).count(), self.steps
        return self.steps_done, self.steps


class Heartbeat(models.Model):
    """When each worker last showed that it was alive."""

    worker = models.CharField(max_length=200, primary_key=True)
    seen_at = models.DateTimeField()


# Only the head of the queue is in Redis: new work can overtake, and sending it again is cheap.
LEAST_WINDOW = 8


def lease() -> timedelta:
    return timedelta(seconds=settings.JOB_LEASE_SECONDS)


def queued(*, in_background: bool) -> QuerySet[Job]:
    return Job.objects.filter(state=State.QUEUED, in_background=in_background).order_by(
        "turn", "created_at", "pk"
    )


def no_worker() -> bool:
    return not Heartbeat.objects.filter(seen_at__gt=timezone.now() - 5 * lease()).exists()
