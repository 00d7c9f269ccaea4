"""What the commands that import a sheet share."""

import sys
from contextlib import suppress
from dataclasses import replace
from typing import Any

from django.core.management.base import BaseCommand, CommandParser
from django.db import DatabaseError

from screening.database.schema import migrate_if_needed
from screening.imports.kinds import KINDS
from screening.imports.unfinished import unfinished_imports
from screening.sheets import console
from screening.sheets.formats.grid import SheetFile
from screening.sheets.table import open_file


class ImportCommand(BaseCommand):
    kind: str
    requires_system_checks: list[str] = []

    def add_arguments(self, parser: CommandParser) -> None:
        console.add_sheet_arguments(parser)
        parser.add_argument(
            "--same",
            action="append",
            default=[],
            metavar="ID",
            help="this building is stored at another school, or under a mistyped ID",
        )
        parser.add_argument(
            "--confirm",
            action="store_true",
            help="store a school's position even if it makes an answer better",
        )
        parser.add_argument("--dry-run", action="store_true", help="report, and store nothing")

    def handle(self, **options: Any) -> None:
        with open_file(options["sheet"]) as content:
            self._import(content, options)

    def _import(self, content: SheetFile, options: dict[str, Any]) -> None:
        sheet_options = replace(
            console.sheet_options(options), same=options["same"], confirmed=options["confirm"]
        )
        migrate_if_needed()
        run, name = KINDS[self.kind].run, options["sheet"].name
        self._report_unfinished()
        try:
            report = run(content, sheet_options, name=name, by=None, dry_run=options["dry_run"])
        except (KeyboardInterrupt, DatabaseError, OSError):
            with suppress(DatabaseError):
                self._report_unfinished()
            raise
        console.report_notices(report.header)
        for row in report.rows:
            console.report_warnings(row.number, row.warnings)
        done = "Dry run, nothing stored" if options["dry_run"] else f"Imported {self.kind}"
        self.stdout.write(f"{done}: {report.summary}.")
        if status := console.report_refused(report.header, report.refused, options["refused"]):
            sys.exit(status)

    def _report_unfinished(self) -> None:
        for sentence in unfinished_imports(None):
            print(f"note: {sentence}", file=sys.stderr)
