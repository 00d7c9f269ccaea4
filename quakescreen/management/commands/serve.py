import logging
import os
import signal
import socket
import sys
from argparse import SUPPRESS
from importlib import import_module
from typing import Any

from django.conf import settings
from django.core.cache import cache
from django.core.management.base import BaseCommand, CommandParser
from django.db import connection
from waitress.server import create_server

from quakescreen.write_threads import Lanes
from quakescreen.wsgi import application
from screening.accounts.models import User
from screening.core.child_processes import FOLLOW_FLAG, follow_parent, keep_running
from screening.database.schema import migrate_if_needed
from screening.demo import load_demo
from screening.demo.programme import bring_to_mid_course
from screening.imports.kinds import MOST_ZIP_BYTES
from screening.jobs import local
from screening.operations.chores import keep_doing
from screening.operations.expiry import expire
from screening.programme.daily_email import queue_daily_emails
from screening.values.errors import Explained

_EVERY_ADDRESS = ("0.0.0.0", "::")
_MOST_PROCESSES_BY_DEFAULT = 4


class Command(BaseCommand):
    help = "Migrate, then serve pages, the API and jobs."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.allow_abbrev = False  # the demo is chosen by its exact flag, before settings load
        parser.add_argument("--host", default="127.0.0.1")
        parser.add_argument("--port", type=int, default=8000)
        parser.add_argument("--threads", type=int, default=8, help="in each process")
        parser.add_argument("--processes", type=int, help="default: one a core, up to 4")
        parser.add_argument("--demo", action="store_true", help="sample data, kept apart")
        parser.add_argument("--socket", type=int, action="append", help=SUPPRESS)
        parser.add_argument(FOLLOW_FLAG, action="store_true", help=SUPPRESS)

    def handle(self, *, host: str, port: int, threads: int, **options: Any) -> None:
        if not 0 <= port <= 65535 or threads < 1:
            raise Explained("--port must be 0 to 65535, and --threads at least 1.")
        _allow(host)
        if options["socket"]:
            follow_parent()
            shared = [socket.socket(fileno=number) for number in options["socket"]]
            _run(create_server(application, sockets=shared, **_options(threads)))
            return
        processes = _processes(options["processes"])
        migrate_if_needed()
        welcome = _welcome()
        connection.close()
        server, sockets = _listen(host, port, threads)
        cache.clear()  # it is not written to survive a power cut
        for _ in range(processes - 1):
            flags = [f"--host={host}", f"--threads={threads}", *(f"--socket={n}" for n in sockets)]
            keep_running("serve", *flags, sockets=sockets)
        if not settings.REDIS_URL:
            local.supervise()
        keep_doing(expire, every_hours=6)
        keep_doing(queue_daily_emails, every_hours=0.5)
        shown = "127.0.0.1" if host in _EVERY_ADDRESS else f"[{host}]" if ":" in host else host
        address = settings.PUBLIC_URL or f"http://{shown}:{getattr(server, 'effective_port', port)}"
        self.stdout.write(f"QuakeScreen is at {address}/\n{welcome}")
        self.stdout.flush()
        _run(server)


def _processes(asked: int | None) -> int:
    if not hasattr(os, "fork"):  # Windows cannot hand a socket down
        return 1
    if asked is None:
        asked = settings.WEB_PROCESSES or min(os.cpu_count() or 1, _MOST_PROCESSES_BY_DEFAULT)
    if asked < 1:
        raise Explained("--processes must be at least 1.")
    return asked


def _listen(host: str, port: int, threads: int) -> tuple[Any, list[int]]:
    """The server, and the descriptors that it listens on."""
    opened: dict[int, Any] = {}
    try:
        server = create_server(application, opened, host=host, port=port, **_options(threads))
    except (OSError, ValueError) as error:
        raise Explained(f"Cannot listen on {host}:{port}: {error}. Try another --port.") from None
    return server, [number for number, each in opened.items() if each.accepting]


def _run(server: Any) -> None:
    if not settings.DEMO and "QUAKESCREEN_LOG_LEVEL" not in os.environ:
        logging.getLogger("quakescreen").setLevel(logging.INFO)
    signal.signal(signal.SIGTERM, lambda *_: sys.exit(0))
    # A thread gives Python's lock up at each value that it reads from the database. Beside an
    # import or an export, it would otherwise wait 5 ms each time to get it back.
    sys.setswitchinterval(0.0002)
    import_module(settings.ROOT_URLCONF)  # so that the first request does not wait for it
    server.run()


def _welcome() -> str:
    if settings.DEMO:
        demo = load_demo()
        bring_to_mid_course()
        sign_ins = "".join(f"  {name:<9} password: {demo.password}\n" for name in demo.usernames)
        return f"Demonstration data. Sign in as:\n{sign_ins}API token: {demo.token}"
    if not User.objects.exists():
        return "Nobody can sign in yet. Add someone: quakescreen adduser NAME --role admin"
    return f"Data folder: {settings.DATA_HOME}"


def _allow(host: str) -> None:
    """On every address, tablets come by a name we cannot know unless the operator states it."""
    if host not in _EVERY_ADDRESS:
        settings.ALLOWED_HOSTS.append(f"[{host}]" if ":" in host else host)
    elif not settings.PUBLIC_URL and "QUAKESCREEN_HOSTS" not in os.environ:
        settings.ALLOWED_HOSTS.append("*")


def _options(threads: int) -> dict[str, Any]:
    options: dict[str, Any] = {
        "_dispatcher": Lanes(threads),
        "ident": "QuakeScreen",
        "connection_limit": 500,
        "asyncore_use_poll": True,
        # Above every stated limit, so that the refusal people see is the application's clear one.
        "max_request_body_size": MOST_ZIP_BYTES + 200 * 2**20,
    }
    if settings.PUBLIC_URL.startswith("https://"):
        options |= {
            "url_scheme": "https",
            "trusted_proxy": "*",
            "trusted_proxy_headers": "x-forwarded-for",
        }
    return options
