"""The `quakescreen` command."""

import gc
import io
import os
import sys
from importlib import import_module

from quakescreen import __version__
from screening.countries.errors import BadCountry
from screening.values.errors import Explained

USAGE = """\
usage: quakescreen COMMAND [options]

  serve              run the site; --demo loads sample buildings and sign-ins
  adduser            add a person
  score              score a survey sheet, with no database
  import-surveys     store a survey sheet
  import-schools     store a list of schools
  import-people      add people from a sheet
  import-hazard      store a hazard map
  backup, restore    write everything to one file, and read it into an empty installation
  worker             run queued jobs
  expire             delete old jobs and files that nothing refers to
  reset-two-step     turn off the second step for someone who is locked out
  retrofit           list the works that would lower each building's chance of collapse
  pushover           push frames over
  assess             find the performance point of a pushover curve
  spectrum           compute a ground-motion record's response spectrum
  compare-modifiers  set the published modifiers beside those the analysed cases give

`quakescreen COMMAND --help` explains one. Django's commands work too: `quakescreen help`.
Exit status: 0 done, 1 some rows refused, 2 input unusable."""

OFFLINE_COMMANDS = ("score", "compare_modifiers", "pushover", "assess", "spectrum", "retrofit")
UNUSABLE = 2


def main(argv: list[str] | None = None) -> int:
    # The arrays are small, so more threads would only fight the other workers for the cores.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    arguments = sys.argv[1:] if argv is None else argv
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding="utf-8", errors="backslashreplace")
    try:
        status = _run(arguments)
        sys.stdout.flush()
    except (Explained, BadCountry) as fault:
        print(f"error: {fault}", file=sys.stderr)
        return UNUSABLE
    except BrokenPipeError:
        # Keeps Python from reporting the closed pipe again as it exits.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 141
    except KeyboardInterrupt:
        return 130
    return status


def _run(arguments: list[str]) -> int:
    if not arguments or arguments[0] in ("-h", "--help"):
        print(USAGE)
        return 0
    if arguments[0] == "--version":
        print(__version__)
        return 0
    command, rest = arguments[0].replace("-", "_"), arguments[1:]
    if command in OFFLINE_COMMANDS:
        return int(import_module(f"quakescreen.offline.{command}").run(rest))
    # Settings load before a command sees its arguments, and the demo has its own.
    if command == "serve" and "--demo" in rest:
        os.environ["QUAKESCREEN_DEMO"] = "1"
    return _run_django(command, rest)


def _run_django(command: str, arguments: list[str]) -> int:
    os.environ.setdefault("DJANGO_SETTINGS_MODULE", "quakescreen.settings")
    # By default Python searches each batch of rows for garbage again and again, and finds none.
    gc.set_threshold(100_000)
    import django
    from django.core.exceptions import ImproperlyConfigured
    from django.core.management import execute_from_command_line, get_commands
    from django.db import OperationalError

    try:
        django.setup()
        if command not in (*get_commands(), "help", "version"):
            raise Explained(f"There is no command {command!r}.\n\n{USAGE}")
        execute_from_command_line(["quakescreen", command, *arguments])
    except ImproperlyConfigured as error:
        raise Explained(str(error)) from None
    except OperationalError as error:
        raise Explained(f"The database does not answer: {error}") from None
    return 0
