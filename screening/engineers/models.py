from django.db import models
from django.utils import timezone

from screening.accounts.models import User


class Errand(models.Model):
    """An item of the worklist that an engineer has been given. Signing for it ends this."""

    item = models.CharField(primary_key=True, max_length=40)
    """A building's ID, or what `plan_item` gives."""
    engineer = models.ForeignKey(User, models.PROTECT, related_name="+")
    due_on = models.DateField()

    @property
    def is_overdue(self) -> bool:
        return self.due_on < timezone.localdate()


def plan_item(code: str) -> str:
    return f"plan:{code}"
