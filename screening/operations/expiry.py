"""Deleting what nothing refers to. Never a photo, and nothing in permanent history."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from datetime import datetime, timedelta
from pathlib import Path

from django.apps import apps
from django.conf import settings
from django.contrib.sessions.models import Session
from django.core.files.storage import default_storage
from django.db import connection
from django.db.migrations.recorder import MigrationRecorder
from django.utils import timezone

from screening.operations.old_jobs import delete_job, unwanted_jobs

UPLOADS_KEPT_FOR = timedelta(days=7)
# Each can be made again from the page that offered it.
FOLDERS_KEPT_FOR = {
    "exports": timedelta(days=2),
    "plans": timedelta(days=30),
    "uploads": UPLOADS_KEPT_FOR,
}
_HALF_WRITTEN_KEPT_FOR = timedelta(days=1)


@dataclass
class Expired:
    jobs: int = 0
    files: int = 0
    uploads: int = 0


def expire(*, dry_run: bool = False) -> Expired:
    now, expired = timezone.now(), Expired()
    if settings.KEEP_JOBS_DAYS > 0:
        before = now - timedelta(days=settings.KEEP_JOBS_DAYS)
        if _installed_at() < before:
            for job_id in unwanted_jobs(before):
                expired.jobs += dry_run or delete_job(job_id, before)
    uploads = apps.get_model("imports", "Upload").objects.filter(
        created_at__lt=now - UPLOADS_KEPT_FOR
    )
    expired.uploads = uploads.count()
    if not dry_run:
        uploads.only("pk").delete()
        Session.objects.filter(expire_date__lt=now).delete()
    for name in _old_files(now):
        if not dry_run:
            default_storage.delete(name)
        expired.files += 1
    return expired


def _installed_at() -> datetime:
    """Or restored, or upgraded to a version with expiry. What arrives then gets its full time."""
    applied = MigrationRecorder(connection).migration_qs.get(app="operations", name="0001_initial")
    at: datetime = applied.applied
    return at


def _old_files(now: datetime) -> Iterator[str]:
    for folder, kept_for in FOLDERS_KEPT_FOR.items():
        with suppress(FileNotFoundError):
            for name in default_storage.listdir(folder)[1]:
                if default_storage.get_modified_time(f"{folder}/{name}") < now - kept_for:
                    yield f"{folder}/{name}"
    for path in Path(settings.MEDIA_ROOT, "photos").glob("*/*.part"):
        with suppress(FileNotFoundError):
            if path.stat().st_mtime < (now - _HALF_WRITTEN_KEPT_FOR).timestamp():
                yield path.relative_to(settings.MEDIA_ROOT).as_posix()
