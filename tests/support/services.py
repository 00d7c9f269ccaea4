"""Services of one's own, to kill at will. All listen on the loopback only."""

import os
import shutil
import socket
import subprocess
import sys
import tempfile
from contextlib import suppress
from pathlib import Path

import psycopg

from tests.support.site import free_port, kill, wait_for


class _Service:
    def __enter__(self):
        self.start()
        return self

    def __exit__(self, *_):
        self.kill()
        shutil.rmtree(self.folder, ignore_errors=True)

    def kill(self):
        kill(self.process)

    def _listening(self):
        with socket.socket() as probe:
            return probe.connect_ex(("127.0.0.1", self.port)) == 0

    def _spawn(self, command, **options):
        quiet = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
        self.process = subprocess.Popen(
            command, cwd=self.folder, start_new_session=True, **quiet, **options
        )


class OwnRedis(_Service):
    def __init__(self):
        self.port, self.folder = free_port(), tempfile.mkdtemp()
        self.url = f"redis://127.0.0.1:{self.port}/0"

    def start(self):
        self._spawn(["redis-server", "--bind", "127.0.0.1", "--port", str(self.port), "--save", ""])
        wait_for(self._listening)


class OwnPostgres(_Service):
    def __init__(self, *options):
        self.options = options
        self.port, self.folder = free_port(), tempfile.mkdtemp()
        self.url = f"postgres://postgres@127.0.0.1:{self.port}/postgres"
        found = shutil.which("initdb") or max(Path("/usr/lib/postgresql").glob("*/bin/initdb"))
        self.programs = Path(found).parent
        self.as_user = {"user": "postgres"} if os.geteuid() == 0 else {}  # it refuses to be root
        if self.as_user:
            shutil.chown(self.folder, "postgres")
        command = [
            found,
            "-D",
            self.folder,
            "-U",
            "postgres",
            "-A",
            "trust",
            "-E",
            "UTF8",
            "--no-sync",
        ]
        subprocess.run(command, check=True, capture_output=True, cwd=self.folder, **self.as_user)

    def start(self):
        def answers():
            if not hasattr(self, "process") or self.process.poll() is not None:
                # After a kill it will not start until the last of its old backends has gone.
                options = ["-D", self.folder, "-h", "127.0.0.1", "-p", str(self.port), "-k", ""]
                self._spawn([self.programs / "postgres", *options, *self.options], **self.as_user)
            with suppress(psycopg.OperationalError), psycopg.connect(self.url):
                return True

        wait_for(answers)

    def kill(self):
        # Each backend is a session of its own, so killing the group alone would spare them.
        subprocess.run(["pkill", "-KILL", "-P", str(self.process.pid)], check=False)
        super().kill()


class OwnPooler(_Service):
    """PgBouncer in transaction mode. Each transaction finds a clean session, as it may in use."""

    PATH = f"{os.environ['PATH']}:/usr/sbin"

    def __init__(self, server):
        self.port, self.folder, self.as_user = free_port(), tempfile.mkdtemp(), server.as_user
        self.url = f"postgres://postgres@127.0.0.1:{self.port}/postgres"
        Path(self.folder).chmod(0o755)
        Path(self.folder, "pooler.ini").write_text(
            f"[databases]\npostgres = host=127.0.0.1 port={server.port} user=postgres\n"
            f"[pgbouncer]\nlisten_addr = 127.0.0.1\nlisten_port = {self.port}\nunix_socket_dir =\n"
            "auth_type = any\npool_mode = transaction\nserver_reset_query_always = 1\n"
        )

    def start(self):
        self._spawn([shutil.which("pgbouncer", path=self.PATH), "pooler.ini"], **self.as_user)
        wait_for(self._listening)


if __name__ == "__main__":
    # Runs a command with DATABASE_URL set to a throwaway server, which never waits for the disk.
    with OwnPostgres("-c", "fsync=off") as server:
        status = subprocess.call(sys.argv[1:], env=os.environ | {"DATABASE_URL": server.url})
    sys.exit(status)
