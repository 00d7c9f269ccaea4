"""Type plans, and what engineers have signed for them."""

import uuid

from django.db import models
from django.urls import reverse
from django.utils import timezone

from fragility.assessment.answers import Answer
from fragility.assessment.type_plans import PlanSignature
from fragility.messages import Labelled, Message
from screening.accounts.models import User
from screening.database import Permanent, codes


class TypePlan(Permanent):
    """One version of a standard plan that schools are built to. Those of one plan share its code."""

    id = models.UUIDField(primary_key=True, default=uuid.uuid4)
    code = models.CharField(max_length=32)
    version = models.PositiveIntegerField()
    name = models.CharField(max_length=120)
    answers = models.JSONField()
    """A sheet's row, without its place."""
    picture = models.BinaryField(default=b"")
    """A small JPEG, which tablets keep."""
    author = models.ForeignKey(User, models.PROTECT, related_name="+")
    created_at = models.DateTimeField()

    class Meta:
        constraints = [
            models.UniqueConstraint(fields=["code", "version"], name="plan_versions_differ")
        ]

    def __str__(self) -> str:
        return self.code

    def get_absolute_url(self) -> str:
        return reverse("type-plan", args=[self.pk])


class Ending(Labelled):
    """Why a signature of safe ended with no engineer taking it back."""

    NOT_SAFE = "not_safe", Message("A building of the plan was found not safe.")
    COLLAPSED = "collapsed", Message("A building of the plan collapsed, in whole or in part.")
    WITHDRAWN = "withdrawn", Message("A building of the sample was withdrawn or merged.")
    CHANGED = "changed", Message("A building of the sample is no longer as it was evaluated.")


class PlanFinding(Permanent):
    """An engineer's signed answer for a type plan. The latest for a code counts."""

    plan = models.ForeignKey(TypePlan, models.PROTECT, related_name="findings")
    answer = models.CharField(max_length=16, choices=codes(Answer))
    """`needs_engineer` takes back a signature of safe."""
    up_to_pga_g = models.FloatField(default=0)
    sample = models.JSONField(default=list)
    """The IDs of the buildings that were evaluated."""
    least_median_g = models.FloatField(default=0)
    summary = models.TextField()
    ending = models.CharField(max_length=16, blank=True, choices=codes(Ending))
    """If it is set, nobody signed, and `sample` holds the building that ended the signature."""
    engineer = models.ForeignKey(User, models.PROTECT, null=True, related_name="+")
    signed_name = models.CharField(max_length=120)
    registration_no = models.CharField(max_length=60)
    created_at = models.DateTimeField()

    @property
    def signature(self) -> PlanSignature:
        return PlanSignature(
            self.plan.code,
            self.answer == Answer.SAFE,
            self.signed_name,
            str(timezone.localdate(self.created_at)),
            self.up_to_pga_g,
            self.least_median_g,
        )
