import socket
from typing import Any

from django.core.management.base import BaseCommand, CommandError
from django.utils import timezone

from screening.jobs.models import Heartbeat, lease


class Command(BaseCommand):
    help = "Exit with 0 if a worker on this machine has been seen lately. For health checks."
    requires_system_checks: list[str] = []

    def handle(self, **_: Any) -> None:
        here = Heartbeat.objects.filter(worker__endswith=f" on {socket.gethostname()}")
        if not here.filter(seen_at__gt=timezone.now() - 2 * lease()).exists():
            raise CommandError("No worker on this machine has been seen lately.")
