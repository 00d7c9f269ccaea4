"""An import is stored in steps. One that stops leaves a record, until its file is imported again."""

import hashlib
from datetime import datetime

from django.db.models import Q

from fragility.messages import Message
from screening.accounts.log import log
from screening.accounts.models import User
from screening.imports.models import UnfinishedImport
from screening.imports.report import ImportReport
from screening.sheets.formats.grid import SheetFile, from_the_start


class ImportProgress:
    """Call its methods under the write lock, so that it never says more or less than is stored."""

    def __init__(self, content: SheetFile, name: str, by: User | None, rows: int) -> None:
        file, digest = from_the_start(content), hashlib.sha256()
        while chunk := file.read(2**20):
            digest.update(chunk)
        self._digest = digest.hexdigest()
        self._name, self._by, self._rows = name, by, rows
        self._ours: int | None = None
        self.is_finished = False

    def mark(self, report: ImportReport, now: datetime) -> None:
        done = len(report.rows) + len(report.refused)
        if done >= self._rows:
            self.finish(report)
        elif self._ours:
            UnfinishedImport.objects.filter(pk=self._ours).update(rows_done=done, changed_at=now)
        elif report.changes_something:
            self._ours = UnfinishedImport.objects.create(
                owner=self._by,
                name=self._name,
                digest=self._digest,
                rows_done=done,
                rows=self._rows,
                changed_at=now,
            ).pk
            log(self._by, "imported_surveys", Message("Began to import %(file)s", file=self._name))

    def finish(self, report: ImportReport) -> None:
        # The file may have been mended since, or someone of wider reach may be finishing it.
        same = Q(owner=self._by, name=self._name) | Q(owner=self._by, digest=self._digest)
        if self._by is None or self._by.whole_country:
            same |= Q(digest=self._digest)
        finished, _ = UnfinishedImport.objects.filter(same).delete()
        if finished or report.changes_something:
            message = Message(
                "Imported %(file)s: %(counts)s", file=self._name, counts=report.summary
            )
            log(self._by, "imported_surveys", message)
        self.is_finished = True


def unfinished_imports(user: User | None) -> list[str]:
    """A sentence for each that is this person's to finish. None is the server's own command."""
    found = UnfinishedImport.objects.order_by("pk")
    if user and not user.can_set_policy:
        found = found.filter(owner=user)
    return [
        Message(
            "The import of %(file)s has not finished: it has reached %(done)s of %(rows)s rows. "
            "If it has stopped, import the file again. Nothing will be doubled.",
            file=each.name,
            done=each.rows_done,
            rows=each.rows,
        )
        for each in found
    ]
