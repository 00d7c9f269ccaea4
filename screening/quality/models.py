import uuid
from typing import Any, Self

from django.conf import settings
from django.db import models
from django.urls import reverse
from django.utils import timezone

from fragility.assessment.answers import Action
from fragility.messages import Labelled, Message
from screening.accounts.models import User
from screening.database import Permanent, codes
from screening.register.models import COUNTED, Building, Scoped
from screening.surveys.models import Review, Revision


class Stage(Labelled):
    OPEN = "open", Message("Still to be screened")
    CANCELLED = "cancelled", Message("Taken back")
    DONE = "done", Message("Screened again")
    DISPUTED = "disputed", Message("Worse, and still to be settled")
    SETTLED = "settled", Message("Settled")


class Direction(Labelled):
    """Of the second screening's answer, beside the first."""

    WORSE = "worse", Message("The second answer was worse")
    SAME = "same", Message("The same answer")
    BETTER = "better", Message("The second answer was better")


class Ruling(Labelled):
    KEEP_FIRST = "keep_first", Message("Keep the first survey")
    TAKE_SECOND = "take_second", Message("Take the second screening")
    RETURN = "return", Message("Return to the screener")


class Share(Permanent):
    """The share of buildings that is screened twice. The newest row counts."""

    percent = models.FloatField()
    author = models.ForeignKey(User, models.PROTECT, related_name="+")
    created_at = models.DateTimeField(default=timezone.now)

    @classmethod
    def in_force(cls) -> float:
        newest = cls.objects.order_by("pk").last()
        return newest.percent if newest else float(settings.SECOND_SCREENING_PERCENT)


class Assignments(Scoped["Assignment"]):
    def live(self) -> Self:
        """Those of buildings that lists count. The others wait, in case their building comes back."""
        listed = Building.objects.filter(COUNTED, pk=models.OuterRef("building"))
        return self.filter(models.Exists(listed))

    def to_screen_by(self, screener: User) -> Self:
        return self.in_area_of(screener).live().filter(screener=screener, stage=Stage.OPEN)

    def buildings_hidden_from(self, screener: User) -> list[Any]:
        """With the school and district of each. A record that was merged into one describes it too."""
        mine = self.live().filter(screener=screener, stage=Stage.OPEN)
        found = list(mine.values_list("building", "building__school", "building__district"))
        if found:
            doubles = Building.objects.filter(merged_into__in=[pk for pk, *_ in found])
            found += doubles.values_list("pk", "school", "district")
        return found


class Assignment(models.Model):
    """A building that was drawn, and who is to screen it a second time."""

    SCOPE = ("building__district", "building__school")

    id = models.UUIDField(primary_key=True, default=uuid.uuid4)
    building = models.ForeignKey(Building, models.PROTECT, related_name="assignments")
    screener = models.ForeignKey(User, models.PROTECT, null=True, related_name="+", db_index=False)
    """None while nobody can take it."""
    stage = models.CharField(max_length=12, choices=codes(Stage), default=Stage.OPEN.value)
    created_at = models.DateTimeField(default=timezone.now)

    objects = Assignments.as_manager()

    class Meta:
        constraints = [
            models.UniqueConstraint(
                fields=["building"], condition=models.Q(stage="open"), name="one_open_assignment"
            )
        ]
        indexes = [
            models.Index(fields=["screener", "stage"]),
            models.Index(fields=["stage", "created_at", "id"]),
        ]

    def get_absolute_url(self) -> str:
        return reverse("second-screening", args=[self.pk])

    @property
    def stage_label(self) -> str:
        return Stage(self.stage).label


class SecondScreening(Permanent):
    """What the second screener sent, and how it compared with the survey on that day."""

    SCOPE = ("assignment__building__district", "assignment__building__school")

    assignment = models.OneToOneField(
        Assignment, models.PROTECT, primary_key=True, related_name="screening"
    )
    row = models.JSONField()
    """Its answers, as a sheet row."""
    photos = models.JSONField(default=list)
    sketch = models.JSONField(default=list)
    seconds_taken = models.PositiveIntegerField(null=True)
    is_blind = models.BooleanField()
    """Its screener could not see the survey. Only such a screening counts towards agreement."""
    dangerous = models.BooleanField()
    first = models.ForeignKey(Revision, models.PROTECT, related_name="+")
    first_screener = models.ForeignKey(User, models.PROTECT, null=True, related_name="+")
    first_action = models.CharField(max_length=20, choices=codes(Action))
    first_reasons = models.JSONField()
    second_action = models.CharField(max_length=20, choices=codes(Action))
    second_reasons = models.JSONField()
    """Both answers are by screening alone, with each frame calculated."""
    direction = models.CharField(max_length=8, choices=codes(Direction))
    questions = models.JSONField()
    """By question that either answered: whether they agree, or null if only one answered."""
    created_at = models.DateTimeField(default=timezone.now)

    objects = Scoped.as_manager()


class Settlement(Permanent):
    """A reviewer's ruling on a second screening that was worse."""

    assignment = models.OneToOneField(
        Assignment, models.PROTECT, primary_key=True, related_name="settlement"
    )
    ruling = models.CharField(max_length=12, choices=codes(Ruling))
    reviewer = models.ForeignKey(User, models.PROTECT, related_name="+")
    comment = models.TextField()
    last_review = models.ForeignKey(Review, models.PROTECT, null=True, related_name="+")
    """Of the survey, at the time. An approval after it ends a return."""
    created_at = models.DateTimeField(default=timezone.now)

    @property
    def ruling_label(self) -> str:
        return Ruling(self.ruling).label
