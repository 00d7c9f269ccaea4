import os
import threading
from argparse import SUPPRESS
from typing import Any

from django.conf import settings
from django.core.management.base import BaseCommand, CommandParser

from screening.core.child_processes import FOLLOW_FLAG, follow_parent
from screening.jobs import local
from screening.jobs.broker import QUICK_QUEUE, app
from screening.values.errors import Explained

_NICENESS = 10  # on a machine that also serves pages, those come first


class Command(BaseCommand):
    help = "Run queued jobs: through Celery if REDIS_URL is set, or else from the database."
    requires_system_checks: list[str] = []

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument(
            "--concurrency", type=int, help="Celery processes (default: one a core)"
        )
        parser.add_argument("--quick-only", action="store_true", help="leave long jobs to others")
        parser.add_argument(FOLLOW_FLAG, action="store_true", help=SUPPRESS)

    def handle(self, **options: Any) -> None:
        if options["concurrency"] is not None and options["concurrency"] < 1:
            raise Explained("--concurrency must be at least 1.")
        if options["until_input_closes"]:
            follow_parent()
        if not options["quick_only"] and hasattr(os, "nice"):
            os.nice(_NICENESS)
        if not settings.REDIS_URL:
            local.work(threading.Event(), quick_only=options["quick_only"])
            return
        app.autodiscover_tasks(["screening.jobs"])

        arguments = [
            "--quiet",
            "worker",
            "--without-mingle",
            "--without-gossip",
            "--without-heartbeat",
        ]
        if options["concurrency"]:
            arguments.append(f"--concurrency={options['concurrency']}")
        if options["quick_only"]:
            arguments.append(f"--queues={QUICK_QUEUE}")
        app.worker_main(arguments)
