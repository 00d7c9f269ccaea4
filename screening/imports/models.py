import io
import uuid
from typing import IO

from django.core.files.storage import default_storage
from django.db import models
from django.utils import timezone

from screening.accounts.models import User


class Upload(models.Model):
    """A sheet between its preview and its import."""

    id = models.UUIDField(primary_key=True, default=uuid.uuid4)
    owner = models.ForeignKey(User, models.CASCADE, related_name="+")
    kind = models.CharField(max_length=8)
    name = models.CharField(max_length=200)
    content = models.BinaryField()
    """Empty for a large ZIP, which is in the file store."""
    options = models.JSONField(default=dict)
    created_at = models.DateTimeField(default=timezone.now)

    @property
    def path(self) -> str:
        return f"uploads/{self.pk}"

    def open(self) -> IO[bytes]:
        if not self.content and default_storage.exists(self.path):
            return default_storage.open(self.path)
        return io.BytesIO(self.content)


class UnfinishedImport(models.Model):
    """A sheet of which only some rows are stored, because its import is running or has stopped."""

    owner = models.ForeignKey(User, models.CASCADE, null=True, related_name="+")
    """None for the server's own command."""
    name = models.TextField()
    digest = models.CharField(max_length=64)
    rows_done = models.PositiveIntegerField()
    rows = models.PositiveIntegerField()
    changed_at = models.DateTimeField()
