"""What an import did, or would do."""

import zlib
from collections import Counter
from dataclasses import dataclass, field
from functools import lru_cache
from itertools import chain
from typing import NamedTuple

import orjson

from fragility.assessment.assessor import Assessed
from fragility.assessment.serialise import AssessedDict
from fragility.messages import Labelled, Message
from screening.sheets.headers.header import Header
from screening.sheets.reader import RefusedRow
from screening.surveys.matching.by_code import Slip
from screening.surveys.scorer import packed
from screening.surveys.submissions import Content
from screening.values.errors import Problem

SHOWN_ROWS, ROWS_SHOWN_IN_FULL = 200, 4


class Change(Labelled):
    NEW = "new", Message("New")
    UPDATED = "updated", Message("Updated")
    UNCHANGED = "unchanged", Message("Unchanged")


class Imported(NamedTuple):
    number: int
    code: str
    """The building's ID, or the school's census number."""
    school: str
    change: Change
    warnings: tuple[Problem, ...]
    result: Assessed | None = None
    """For the rows that a page shows. It is too large to keep for all."""
    content: Content | None = None
    """The survey as it would be stored, for the first few rows."""
    compressed_result: bytes = b""

    @property
    def stored_result(self) -> AssessedDict | None:
        return (
            orjson.loads(zlib.decompress(self.compressed_result))
            if self.compressed_result
            else None
        )


@lru_cache(maxsize=256)
def compressed(assessed: Assessed) -> bytes:
    options = orjson.OPT_NON_STR_KEYS | orjson.OPT_SERIALIZE_NUMPY
    return zlib.compress(orjson.dumps(packed(assessed), list, options), 1)


@dataclass
class ImportReport:
    header: Header
    rows: list[Imported] = field(default_factory=list)
    refused: list[RefusedRow] = field(default_factory=list)

    @property
    def counts(self) -> dict[str, int]:
        changes = Counter(row.change for row in self.rows)
        return {**{each.value: changes[each] for each in Change}, "refused": len(self.refused)}

    @property
    def slips(self) -> list[Message]:
        """What the preview asks: each names a row's `id` that may be a stored building's."""
        said = chain(
            (row.message for row in self.refused),
            (w.message for row in self.rows for w in row.warnings),
        )
        return [each for each in said if isinstance(each, Message) and isinstance(each.code, Slip)]

    @property
    def changed_rows(self) -> list[Imported]:
        """Edits come before new rows, since they replace something."""
        return [
            row
            for change in (Change.UPDATED, Change.NEW)
            for row in self.rows
            if row.change is change
        ]

    @property
    def changes_something(self) -> bool:
        return bool(self.changed_rows)

    @property
    def summary(self) -> str:
        return Message(
            "%(new)s new, %(updated)s updated, %(unchanged)s unchanged, %(refused)s refused",
            **self.counts,
        )
