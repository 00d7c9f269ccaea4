import signal
import sys
from contextlib import AbstractContextManager, nullcontext
from pathlib import Path
from typing import Any, BinaryIO

from django.core.management.base import BaseCommand, CommandParser
from django.db import DatabaseError
from django.utils import timezone

from screening.operations.backup import whole_file, write_backup
from screening.operations.models import Backup
from screening.values.errors import Explained


class Command(BaseCommand):
    help = "Write every record and photo to one file. The site can stay in use."
    requires_system_checks: list[str] = []

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument(
            "path", type=Path, help="a new file, a folder for a dated one, or - for standard output"
        )

    def handle(self, *, path: Path, **_: Any) -> None:
        piped, started = str(path) == "-", timezone.now()
        if path.is_dir() and not piped:
            path /= f"quakescreen-{timezone.localtime():%Y%m%d-%H%M%S}.zip"
        name = "standard output" if piped else path
        signal.signal(signal.SIGTERM, lambda number, _: sys.exit(128 + number))
        try:
            with _piped() if piped else _new(path) as file:
                written = write_backup(file)
                file.flush()
        except OSError as error:
            raise Explained(f"Cannot write {name}: {error.strerror or error}.") from None
        summary = f"Wrote {name}: {written.rows} records and {written.files} files."
        (self.stderr if piped else self.stdout).write(summary, style_func=str)
        for file_name in written.bad_files:
            self.stderr.write(
                f"warning: {file_name} is missing, unreadable or damaged in the photo store."
            )
        try:
            Backup.objects.create(made_at=started, bad_files=len(written.bad_files))
        except DatabaseError as error:
            self.stderr.write(f"warning: System will not show this backup: {error}")
        if written.bad_files:
            sys.exit(1)


def _piped() -> AbstractContextManager[BinaryIO]:
    if sys.stdout.isatty():
        raise Explained("Send the backup to a pipe or a file. With Compose, use `exec -T`.")
    return nullcontext(sys.stdout.buffer)


def _new(path: Path) -> AbstractContextManager[BinaryIO]:
    if path.exists():
        raise Explained(f"{path} exists already. Name a new file.")
    return whole_file(path)
