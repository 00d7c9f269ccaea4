from django.db import models
from django.utils import timezone

from screening.accounts.models import User
from screening.database import Permanent


class LetterheadChoice(Permanent):
    """The newest row counts."""

    lines = models.TextField(blank=True)
    signatory = models.CharField(max_length=120, blank=True)
    logo = models.BinaryField(default=b"")
    """A JPEG."""
    author = models.ForeignKey(User, models.PROTECT, related_name="+")
    created_at = models.DateTimeField(default=timezone.now)
