"""A real installation in its own processes. It imports no Django, so benchmarks can use it too."""

import http.client
import json
import os
import shutil
import signal
import socket
import subprocess
import sys
import time
import uuid
from contextlib import suppress
from pathlib import Path
from urllib.parse import urlsplit

import psycopg

ROOT = Path(__file__).resolve().parents[2]


def free_port():
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return probe.getsockname()[1]


def wait_for(condition, seconds=90):
    deadline = time.monotonic() + seconds
    while not (value := condition()):
        assert time.monotonic() < deadline, "gave up waiting"
        time.sleep(0.1)
    return value


def kill(process):
    """The process and all its children, with no chance to tidy up."""
    with suppress(ProcessLookupError):
        os.killpg(process.pid, signal.SIGKILL)
    process.wait()


class Site:
    """Given a PostgreSQL URL, it makes a database of its own on that server.

    `copy_of` is a site at rest, on the same engine, whose database it starts with.
    """

    def __init__(self, folder, postgres_url=None, copy_of=None, **environment):
        self.folder, self.port, self.processes = Path(folder), free_port(), []
        self.folder.mkdir(parents=True, exist_ok=True)
        self.url, self.log = f"http://127.0.0.1:{self.port}", self.folder / "log"
        self.command = [sys.executable, "-m", "quakescreen"]
        ours = ("QUAKESCREEN_", "DJANGO_", "DATABASE_URL", "REDIS_URL", "PYTHONDONTWRITEBYTECODE")
        self.env = {name: value for name, value in os.environ.items() if not name.startswith(ours)}
        self.env |= {
            "QUAKESCREEN_HOME": str(self.folder / "home"),
            "QUAKESCREEN_CALCULATE_UNASKED": "false",
            "QUAKESCREEN_SECOND_SCREENING_PERCENT": "0",
            "PYTHONPATH": str(ROOT),
            **environment,
        }
        self.postgres_url, self.database = postgres_url, f"quakescreen_{uuid.uuid4().hex}"
        if postgres_url:
            template = copy_of.database if copy_of else "template1"
            self._on_server(f"CREATE DATABASE {self.database} TEMPLATE {template}")
            self.env["DATABASE_URL"] = f"{postgres_url.rpartition('/')[0]}/{self.database}"
        elif copy_of:
            shutil.copytree(copy_of.folder / "home", self.folder / "home")

    def __enter__(self):
        return self

    def __exit__(self, *_):
        for process in self.processes:
            kill(process)
        if self.postgres_url:
            self._on_server(f"DROP DATABASE {self.database} WITH (FORCE)")

    def _on_server(self, statement):
        with psycopg.connect(self.postgres_url, autocommit=True) as server:
            server.execute(statement)

    def run(self, *arguments, stdin="", **options):
        command = [*self.command, *map(str, arguments)]
        return subprocess.run(
            command,
            env=self.env,
            cwd=self.folder,
            input=stdin,
            text=True,
            capture_output=True,
            **options,
        )

    def output(self, *arguments, **options):
        done = self.run(*arguments, **options)
        assert done.returncode == 0, done.stderr
        return done.stdout

    def python(self, code):
        return self.output("shell", "--no-imports", "-c", code).strip()

    def token(self, name, role="admin"):
        return self.output("adduser", name, "--role", role, "--print-token").split()[-1]

    def start(self, *arguments, **options):
        with self.log.open("a") as log:
            command = [*self.command, *map(str, arguments)]
            process = subprocess.Popen(
                command,
                env=self.env,
                cwd=self.folder,
                stdout=log,
                stderr=log,
                start_new_session=True,
                **options,
            )
        self.processes.append(process)
        return process

    def serve(self, *arguments, **options):
        process = self.start("serve", "--port", self.port, *arguments, **options)

        def healthy():
            assert process.poll() is None, self.log.read_text()
            with suppress(OSError):
                return self.request("GET", "/healthz").status == 200

        wait_for(healthy, seconds=300)  # the demo of a new installation first compiles the solver
        return process

    def request(self, method, url, token=None, body=None, headers=()):
        headers = dict(headers) | ({"Authorization": f"Token {token}"} if token else {})
        if body is not None and not isinstance(body, bytes):
            body, headers = json.dumps(body), {"Content-Type": "application/json", **headers}
        connection = http.client.HTTPConnection("127.0.0.1", self.port, timeout=120)
        try:
            connection.request(
                method, urlsplit(url)._replace(scheme="", netloc="").geturl(), body, headers
            )
            response = connection.getresponse()
            response.body = response.read()
        finally:
            connection.close()
        is_json = response.getheader(
            "Content-Type"
        ) == "application/json" and not response.getheader("Content-Encoding")
        response.json = json.loads(response.body) if is_json and response.body else None
        return response
