"""Any sheet, as a header and the rows under it. Each cell is either used or named in a notice."""

import re
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from itertools import compress, islice
from pathlib import Path

from fragility.messages import Message
from screening.sheets.formats.files import open_grid
from screening.sheets.formats.grid import (
    HEADER_WITHIN_ROWS,
    MOST_BYTES,
    MOST_COLUMNS,
    MOST_ROWS,
    TOO_MANY_ROWS,
    GridRow,
    SheetFile,
    as_ranges,
    listed,
)
from screening.sheets.headers.block import header_rows, is_unit, number_merged_titles, titles_of
from screening.sheets.headers.header import Header
from screening.sheets.headers.rules import HeaderRules
from screening.sheets.storey_rows import one_row_a_building, refuse_continued_rows
from screening.values.errors import UnusableSheet, quoted
from screening.values.storeys import WALLS
from screening.values.text import tidy
from screening.values.translated import in_english

_SAMPLE_ROWS, _SAMPLE_OF_UNTITLED = 200, 20
_TOTAL = re.compile(
    r"((grand|sub)[ -]?)?totals?( *[-:(=].*| (for|of|no|number|buildings|schools)\b.*)?"
    r"|.+ (sub-?)?total:?|(sum|mean|average|median|count):?"
)
_SHORT_TOTALS = frozenset({"", "sum", "mean", "average", "median", "count"})
_DESCRIBING = (*WALLS, "structure", "fema_type")


@dataclass(frozen=True)
class SheetOptions:
    """A person's answers to what the file leaves open, and what they want to be told."""

    encoding: str | None = None
    worksheet: str | None = None
    matches: Mapping[str, str] = field(default_factory=dict)
    """From a title in the file to our name for that column."""
    same: Sequence[str] = ()
    """IDs of buildings that are stored already, at another school or under a mistyped ID."""
    confirmed: bool = False
    """A school's new position may be stored even if it makes an answer better."""
    reports_every_result: bool = False
    """The API and the preview give rows' results. The command gives none."""


NO_OPTIONS = SheetOptions()


def read_file(path: Path) -> bytes:
    with _failure_explained(path), path.open("rb") as file:
        return file.read(MOST_BYTES + 1)


@contextmanager
def open_file(path: Path) -> Iterator[SheetFile]:
    """A pipe cannot be read twice, so it is read whole."""
    with _failure_explained(path):
        file = path.open("rb")
    with file:
        yield file if file.seekable() else file.read(MOST_BYTES + 1)


@contextmanager
def _failure_explained(path: Path) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise UnusableSheet(f"Cannot read {path}: {error.strerror}.") from None


class Table:
    def __init__(self, content: SheetFile, rules: HeaderRules, options: SheetOptions) -> None:
        self._rules = rules = rules.with_matches(options.matches)
        self.rejected: list[GridRow] = []
        self._grid = open_grid(content, rules.count_known, options.encoding, options.worksheet)
        self.others = self._grid.others
        self.assumed_encoding, self.pictures = self._grid.assumed_encoding, self._grid.pictures
        filled = (row for row in self._grid.rows() if _is_filled(row.cells))
        top = list(islice(filled, HEADER_WITHIN_ROWS + _SAMPLE_ROWS))
        self._block = block = header_rows(top, rules)
        if not block:
            raise UnusableSheet(Message("The file is empty."))
        if any(cell.strip() for row in block for cell in row.cells[MOST_COLUMNS:]):
            raise UnusableSheet(Message("The sheet has over %(most)s columns.", most=MOST_COLUMNS))
        self._title_cells = {text for row in block for text in _trimmed(row.cells) if text}
        titles = titles_of(block, rules)
        titles += [""] * (self._grid.width - len(titles))
        sample = [row.cells for row in top if row.number > block[-1].number]
        sample += self._sample_of_untitled(filled, titles) if not all(titles) else ()
        used = {place for cells in sample for place, cell in enumerate(cells) if cell.strip()}
        number_merged_titles(block, titles, used)
        self._first_cells = [next(filter(tidy, row.cells)) for row in top[:HEADER_WITHIN_ROWS]]
        photo_places, unclaimed = self._photo_columns()
        self.header: Header = rules.match(titles, sample, photo_places)
        self.header.filled_places = used
        self.header.file_warnings = (*self._grid.notices, *unclaimed)
        self.header.opening_notices[:0] = self._about_the_top(top)

    def __iter__(self) -> Iterator[GridRow]:
        """One for each thing listed, under `header.names`. One that cannot be read has a fault."""
        header = self.header
        if self._rules.missing_from(header) and self._rules.is_header(self._first_cells):
            raise UnusableSheet(
                Message("The titles run down the side. Turn the sheet, so that they are in a row.")
            )
        self._rules.check_needed(header)
        rows = self._rows()
        if header.folded_names or header.level_place is not None:
            rows = (GridRow(number, header.fold(cells), fault) for number, cells, fault in rows)
        if header.level_place is not None:
            return one_row_a_building(rows, header, header.level_place)
        return refuse_continued_rows(rows, header) if WALLS[0] in header.columns else rows

    def _rows(self) -> Iterator[GridRow]:
        header, last, count = self.header, self._block[-1].number, 0
        width, key_place = len(header.titles), header.places[self._rules.needed[0][0]][0]
        totals, short = [], []
        rejected = list[GridRow]()
        # A line of text that lacks a cell has the rest in the wrong columns, or was cut off.
        least = 0 if self._grid.width else max(map(max, header.places.values())) + 1
        for row in self._grid.rows():
            number, cells, fault = row
            key = cells[key_place] if key_place < len(cells) else ""
            if number <= last:
                continue
            # A bare number is no title, which spares nearly every row the full check.
            if not (key and any(map(str.isdigit, cells))) and (
                not _is_filled(cells) or self._repeats_header(row)
            ):
                continue
            label = key.lower().strip(" :.-0123456789")
            may_be_total = "total" in label or label in _SHORT_TOTALS or not label.isascii()
            if may_be_total and not fault and self._is_total(cells, key):
                totals.append(number)
                continue
            if header.form.review_place is not None and header.form.is_rejected(cells):
                rejected.append(row)
                continue
            count += 1
            if count > MOST_ROWS:
                raise UnusableSheet(TOO_MANY_ROWS)
            if len(cells) > width and not fault and any(map(str.strip, cells[width:])):
                row = row._replace(fault=_slipped(len(cells), width))
            if len(cells) < least and key and not fault:
                short.append(number)
            yield row
        header.row_notices[:] = _about_rows(totals, [row.number for row in rejected], short)
        self.rejected = rejected
        if not count and not rejected:
            raise UnusableSheet(Message("The sheet has a header but no rows."))

    def _repeats_header(self, row: GridRow) -> bool:
        """As where two sheets were joined. Another header would have rows read in the wrong order."""
        texts = _trimmed(row.cells)
        if any(texts == _trimmed(each.cells) for each in self._block):
            return True
        if not all(map(is_unit, filter(None, texts))):
            if any(map(str.isdigit, texts)) or not self._has_titles(texts):
                return False
            if any(self._meanings(texts) == self._meanings(each.cells) for each in self._block):
                return True
        raise UnusableSheet(
            Message(
                "Row %(row)s starts a table with other columns. Split the file there.",
                row=row.number,
            )
        )

    def _has_titles(self, texts: Sequence[str]) -> bool:
        """The search for near titles is slow, so a row must first show a title for certain."""
        is_likely = self._rules.exact_names_among(texts) or self._title_cells.intersection(texts)
        return bool(is_likely) and self._rules.is_header(texts)

    def _meanings(self, titles: Sequence[str]) -> dict[int, object]:
        """A title that we do not know counts as itself."""
        return {
            place: (self._rules.meaning_of(title) or [title.casefold()])[:4]
            for place, title in enumerate(_trimmed(titles))
            if title
        }

    def _is_total(self, cells: Sequence[str], key: str) -> bool:
        """A building that happens to be called Total has walls."""
        describing = (place for name in _DESCRIBING for place in self.header.places.get(name, ()))
        if any(place < len(cells) and _has_letters(tidy(cells[place])) for place in describing):
            return False
        words = filter(_has_letters, map(tidy, cells))
        labels = [tidy(key)] if _has_letters(tidy(key)) else list(islice(words, 2))
        return any(_TOTAL.fullmatch(in_english(label[:200]).lower()) for label in labels)

    def _sample_of_untitled(
        self, rows: Iterator[GridRow], titles: list[str]
    ) -> Iterator[Sequence[str]]:
        """However far down their values lie."""
        wanted, seen = [not title for title in titles], Counter[int]()
        for row in rows:
            if any(compress(row.cells, wanted)):
                places = [p for p in compress(range(len(row.cells)), wanted) if tidy(row.cells[p])]
                seen.update(places)
                for place in places:
                    wanted[place] = seen[place] < _SAMPLE_OF_UNTITLED
                if places:
                    yield row.cells

    def _photo_columns(self) -> tuple[list[int], list[str]]:
        """And a note of any picture that no cell names."""
        places, claimed = set[int](), set[str]()
        for row in self._grid.rows() if self.pictures else ():
            named = {cell: place for place, cell in enumerate(row.cells) if cell in self.pictures}
            places.update(named.values())
            claimed.update(named)
        left = listed(sorted(self.pictures.keys() - claimed))
        note = Message("No row names these pictures: %(names)s.", names=left)
        return sorted(places), [note] if left else []

    def _about_the_top(self, top: list[GridRow]) -> Iterator[str]:
        for row in top:
            if row.number < self._block[0].number and (
                texts := [*filter(None, map(tidy, row.cells))]
            ):
                yield Message(
                    "Row %(row)s is above the header and was not used: %(text)s",
                    row=row.number,
                    text=quoted(", ".join(texts)),
                )
        if len(self._block) > 1:
            numbers = as_ranges(row.number for row in self._block)
            yield Message("Rows %(rows)s were read as the header.", rows=numbers)


def _is_filled(cells: Sequence[str]) -> bool:
    return any(map(tidy, filter(None, cells)))


def _trimmed(cells: Sequence[str]) -> list[str]:
    texts = list(map(tidy, cells[:MOST_COLUMNS]))
    while texts and not texts[-1]:
        texts.pop()
    return texts


def _has_letters(text: str) -> bool:
    return not text.startswith("#") and any(map(str.isalpha, text))


def _slipped(cells: int, columns: int) -> str:
    return Message(
        "The row has %(cells)s cells and the header %(columns)s, so its values may be "
        "in the wrong columns. Look for a separator inside a cell.",
        cells=cells,
        columns=columns,
    )


def _about_rows(totals: list[int], rejected: list[int], short: list[int]) -> Iterator[str]:
    if len(totals) == 1:
        yield Message("Row %(row)s is a total and was not used.", row=totals[0])
    elif totals:
        yield Message("Rows %(rows)s are totals and were not used.", rows=as_ranges(totals))
    if rejected:
        yield Message(
            "These rows were rejected on the form's server, and were not used: %(rows)s.",
            rows=as_ranges(rejected),
        )
    if short:
        yield Message(
            "These rows have fewer cells than the header: %(rows)s. Check that none is left out.",
            rows=as_ranges(short),
        )
