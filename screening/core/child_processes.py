"""Processes that `serve` keeps alive beside itself, and that never outlive it."""

import atexit
import logging
import os
import subprocess
import sys
import threading
from collections.abc import Sequence
from contextlib import suppress

FOLLOW_FLAG = "--until-input-closes"
_RESTART_SECONDS, _STOP_SECONDS = 2, 8
_log = logging.getLogger(__name__)


def keep_running(*arguments: str, sockets: Sequence[int] = ()) -> None:
    """Runs `quakescreen ARGUMENTS`, again whenever it stops. It must take `FOLLOW_FLAG`."""
    # -P keeps Python from importing whatever lies in the current folder.
    command = [sys.executable, "-P", "-m", "quakescreen", *arguments, FOLLOW_FLAG]
    stopping = threading.Event()

    def start() -> subprocess.Popen[bytes]:
        # The pipe closes however this process dies. One that holds the port shares our signals.
        # A group and not a session, because Linux weighs niceness only within one session.
        group = None if sockets or not hasattr(os, "setpgid") else 0
        return subprocess.Popen(
            command, stdin=subprocess.PIPE, pass_fds=sockets, process_group=group
        )

    child = start()

    def restart() -> None:
        nonlocal child
        while True:
            status = child.wait()
            if stopping.wait(_RESTART_SECONDS):
                return
            _log.warning(
                "A `%s` process stopped with status %s; restarting it.", arguments[0], status
            )
            child = start()

    def stop() -> None:
        """The port is free only once every process that holds it has gone."""
        stopping.set()
        child.terminate()
        with suppress(subprocess.TimeoutExpired):
            child.wait(_STOP_SECONDS)

    atexit.register(stop)
    threading.Thread(target=restart, daemon=True).start()


def follow_parent() -> None:
    def exit_when_input_closes() -> None:
        while os.read(sys.stdin.fileno(), 1024):
            pass
        os._exit(0)  # a job cut short is run again when its lease lapses

    threading.Thread(target=exit_when_input_closes, daemon=True).start()
