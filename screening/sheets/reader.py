"""The one reader of survey sheets, for the command line, the upload page and the API."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from typing import Any, NamedTuple

from fragility.messages import Message
from screening.questions.record import SurveyRecord
from screening.questions.rows import RowReader
from screening.sheets.formats.grid import GridRow, SheetFile
from screening.sheets.headers.rules import SURVEY_HEADER
from screening.sheets.headers.unread import Repeats, doubts_in
from screening.sheets.table import NO_OPTIONS, SheetOptions, Table
from screening.values.dates import day_comes_first
from screening.values.districts import NOWHERE_ELSE, Abroad
from screening.values.errors import Problem, RowRefused, quoted
from screening.values.text import id_key, tidy

_TEXT_COLUMNS = ("building_id", "building_name", "school", "roof", "comments")


class AcceptedRow(NamedTuple):
    number: int
    cells: Sequence[str]
    record: SurveyRecord
    warnings: tuple[Problem, ...]


class RefusedRow(NamedTuple):
    number: int
    cells: Sequence[str]
    column: str
    message: str

    @classmethod
    def of(cls, number: int, cells: Sequence[str], refusal: RowRefused) -> "RefusedRow":
        return cls(number, cells, refusal.column, refusal.message)

    def as_dict(self) -> dict[str, Any]:
        return {"row": self.number, "column": self.column, "message": self.message}


class SurveySheet:
    """Opening or iterating raises UnusableSheet when the fault is the whole file's."""

    def __init__(
        self, content: SheetFile, options: SheetOptions = NO_OPTIONS, abroad: Abroad = NOWHERE_ELSE
    ) -> None:
        self._abroad = abroad
        self._table = Table(content, SURVEY_HEADER, options)
        self.header, self.pictures = self._table.header, self._table.pictures
        self.repeats = Repeats(self._table.others if self.header.form.instance_places else ())

    def __iter__(self) -> Iterator[AcceptedRow | RefusedRow]:
        reader = RowReader(self.header.names, self._day_first(), self._abroad)
        for number, cells, fault in self._table:
            try:
                if fault:
                    raise RowRefused.because("", fault)
                record, warnings = reader.read(cells, doubts_in(self.header, cells, self.repeats))
            except RowRefused as refusal:
                yield RefusedRow.of(number, cells, refusal)
                continue
            if self._table.assumed_encoding:
                texts = {name: getattr(record, name) for name in _TEXT_COLUMNS}
                warnings += tuple(assumed_letters(texts, self._table.assumed_encoding))
            yield AcceptedRow(number, cells, record, warnings)

    def uses_of_ids(self) -> Counter[str]:
        """How many rows have each, as `id_key` gives them."""
        rows = iter(self._table)
        place = self.header.names.index("building_id")
        return Counter(id_key(tidy("".join(row.cells[place : place + 1]))) for row in rows)

    @property
    def rejected(self) -> Sequence[GridRow]:
        """On a form's server. Complete once the rows have been read."""
        return self._table.rejected

    def cells_of_rows(self) -> Iterator[Sequence[str]]:
        return (row.cells for row in self._table)

    def _day_first(self) -> bool | None:
        if "surveyed_on" not in self.header.names:
            return None
        place = self.header.names.index("surveyed_on")
        return day_comes_first({row.cells[place] for row in self._table if len(row.cells) > place})


def assumed_letters(texts: Mapping[str, str], encoding: str | None) -> Iterator[Problem]:
    """Code pages agree on digits and punctuation, so only accented text is in doubt."""
    for name, text in texts.items():
        if encoding and any(char.isalpha() and not char.isascii() for char in text):
            message = Message(
                "The file does not state its encoding, and %(encoding)s was assumed. "
                "If %(value)s is wrong, name the encoding or save as CSV UTF-8.",
                encoding=encoding,
                value=quoted(text),
            )
            yield Problem(name, message)
