"""The rows of a file before they mean anything."""

import io
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import groupby, islice
from typing import IO, NamedTuple

from fragility.messages import Message
from screening.values.errors import UnusableSheet

MOST_BYTES = 200 * 2**20
MOST_ROWS = 50_000
MOST_COLUMNS = 500
HEADER_WITHIN_ROWS = 50
_MOST_LISTED = 50
TOO_MANY_ROWS = Message("The sheet has over %(most)s rows. Split it.", most=MOST_ROWS)

SheetFile = bytes | IO[bytes]
"""A ZIP of photos is too large to hold in memory, so it comes as an open file."""

CountKnown = Callable[[Sequence[str]], int]
"""How many of these cells name a column that the reader knows."""

FORMATS_READ = Message("CSV, TSV, XLSX, XLS, ODS, JSON, GeoJSON and ODK Central's ZIP are read.")


def from_the_start(content: SheetFile) -> IO[bytes]:
    file = io.BytesIO(content) if isinstance(content, bytes) else content
    file.seek(0)
    return file


def not_a_known_format(forms_read: str = FORMATS_READ) -> UnusableSheet:
    return UnusableSheet(Message("This kind of file is not known. %(forms)s", forms=forms_read))


class Merged(str):
    """A cell that another is merged over. Below that cell it repeats the text."""


FROM_THE_LEFT = Merged()
"""Empty to all who do not ask, since a merge across may be only for looks."""


class GridRow(NamedTuple):
    number: int
    """As a spreadsheet counts."""
    cells: Sequence[str]
    fault: str | None = None


@dataclass(frozen=True)
class Grid:
    rows: Callable[[], Iterator[GridRow]]
    assumed_encoding: str | None = None
    notices: tuple[str, ...] = ()
    """What else the file holds."""
    width: int = 0
    """Of a worksheet, whose rows cannot slip sideways as lines of text can."""
    pictures: Mapping[str, Callable[[int], bytes] | None] = field(default_factory=dict)
    """That came with it, by file name. Each gives up to that many of its bytes.

    None stands for different pictures that share a name.
    """
    others: Sequence[Callable[[], Iterator[GridRow]]] = ()
    """The file's other tables, which may hold a form's repeat groups."""


def best_header(rows: Iterable[GridRow], count_known: CountKnown) -> tuple[int, GridRow | None]:
    """The first of the top rows that names the most columns; failing that, the first widest."""
    top = [row for row in islice(rows, HEADER_WITHIN_ROWS) if any(map(str.strip, row.cells))]
    scored = [(count_known(row.cells[:MOST_COLUMNS]), row) for row in top]
    known, header = max(scored, key=lambda pair: pair[0], default=(0, None))
    if known < 2 and top:
        header = max(top, key=lambda row: sum(bool(cell.strip()) for cell in row.cells))
    return known, header


def column_letters(place: int) -> str:
    """As a spreadsheet names its columns: place 0 is A."""
    before, last = divmod(place, 26)
    return (column_letters(before - 1) if before else "") + chr(ord("A") + last)


def as_ranges(numbers: Iterable[int]) -> str:
    """Such as "2, 5-9"."""
    runs = [
        [number for _, number in run]
        for _, run in groupby(enumerate(sorted(set(numbers))), lambda pair: pair[1] - pair[0])
    ]
    return listed([f"{run[0]}-{run[-1]}" if run[1:] else str(run[0]) for run in runs])


def listed(names: Sequence[str]) -> str:
    """A file may hold a million of anything, and a note must stay readable."""
    more = len(names) - _MOST_LISTED
    return ", ".join(names[:_MOST_LISTED]) + (f", … (+{more})" if more > 0 else "")
