"""Backups, queue, workers and disk, at a glance."""

import shutil
from datetime import timedelta

import redis
from django.conf import settings
from django.db import connection
from django.db.models import Count, Min, Sum
from django.http import HttpResponse
from django.shortcuts import render
from django.utils import timezone

from screening.accounts.access import SignedInRequest, require
from screening.jobs.models import Heartbeat, Job, State, lease
from screening.operations.models import Backup
from screening.surveys.models import Photo

_LOW_DISK_BYTES = 2 * 2**30
_OLD_BACKUP = timedelta(days=2)


def system(request: SignedInRequest) -> HttpResponse:
    require(request.user.can_set_policy)
    counts = dict(Job.objects.values_list("state").annotate(Count("pk")).order_by())
    disk, recently = shutil.disk_usage(settings.DATA_HOME), timezone.now() - 5 * lease()
    workers = [(each, each.seen_at > recently) for each in Heartbeat.objects.order_by("worker")]
    good = Backup.objects.filter(bad_files=0).first()
    age = timezone.now() - good.made_at if good else timedelta.max
    context = {
        "good_backup": good,
        "latest_backup": Backup.objects.first(),
        "backup_age_hours": age // timedelta(hours=1),
        "backup_is_due": age > _OLD_BACKUP,
        "version": settings.VERSION,
        "queue": [(state, counts.get(state, 0)) for state in State],
        "oldest": Job.objects.filter(state=State.QUEUED).aggregate(at=Min("created_at"))["at"],
        "workers": workers,
        "no_worker": not any(alive for _, alive in workers),
        "redis": _redis_answers() if settings.REDIS_URL else None,
        "disk": disk,
        "disk_is_low": disk.free < _LOW_DISK_BYTES,
        "engine": connection.display_name,
        "database_bytes": _database_bytes(),
        "photos": Photo.objects.aggregate(count=Count("*"), size=Sum("size_bytes", default=0)),
    }
    return render(request, "operations/system.html", context)


def _redis_answers() -> bool:
    try:
        with redis.Redis.from_url(
            settings.REDIS_URL, socket_timeout=2, socket_connect_timeout=2
        ) as client:
            return bool(client.ping())
    except redis.RedisError:
        return False


def _database_bytes() -> int:
    with connection.cursor() as cursor:
        cursor.execute(
            "SELECT page_count * page_size FROM pragma_page_count(), pragma_page_size()"
            if connection.vendor == "sqlite"
            else "SELECT pg_database_size(current_database())"
        )
        return int(cursor.fetchone()[0])
