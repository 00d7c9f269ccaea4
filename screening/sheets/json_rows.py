"""Reading a sheet row that comes as a JSON object."""

from collections.abc import Iterator, Mapping
from itertools import islice

from fragility.messages import Message
from screening.questions.columns import COLUMNS
from screening.questions.rows import ReadRow, RowReader
from screening.sheets.formats.grid import MOST_COLUMNS
from screening.sheets.formats.json_tables import flattened
from screening.sheets.headers.rules import SURVEY_HEADER
from screening.sheets.headers.unread import doubts_in
from screening.values.districts import NOWHERE_ELSE, Abroad
from screening.values.errors import Problem, RowRefused, UnusableSheet


def read_json_row(row: object, abroad: Abroad = NOWHERE_ELSE) -> ReadRow:
    if not isinstance(row, Mapping):
        raise RowRefused.because("", Message("Send one sheet row as a JSON object."))
    try:
        pairs = list(islice(_without_groups(row), MOST_COLUMNS + 1))
        if len(pairs) > MOST_COLUMNS:
            raise UnusableSheet(Message("The sheet has over %(most)s columns.", most=MOST_COLUMNS))
        titles, values = [title for title, _ in pairs], [value for _, value in pairs]
        header = SURVEY_HEADER.match(titles, [list(map(str, values))])
        SURVEY_HEADER.check_distinct(header)
    except UnusableSheet as fault:
        raise RowRefused.because("", fault.message) from None
    if header.level_place is not None:
        raise RowRefused.because("", Message("Send all the storeys of a building in one row."))
    cells = [
        _as_cell(meaning.name, value) if meaning else "" if value is None else str(value)
        for meaning, value in zip(header.meanings, values, strict=True)
    ]
    cells = header.fold(cells)
    record, warnings = RowReader(header.names, abroad=abroad).read(cells, doubts_in(header, cells))
    return ReadRow(record, (*warnings, *(Problem("", notice) for notice in header.notices)))


def _without_groups(row: Mapping[object, object]) -> Iterator[tuple[str, object]]:
    for key, value in row.items():
        if isinstance(value, dict | list) and not SURVEY_HEADER.meaning_of(str(key)):
            yield from flattened(value, str(key))
        else:
            yield str(key), value


def _as_cell(name: str, value: object) -> str:
    values = value if isinstance(value, list) else [value]
    if any(isinstance(each, Mapping | list) for each in values):
        raise RowRefused.because(name, Message("Give text or a number here."))
    return COLUMNS[name].joiner.join("" if each is None else str(each) for each in values)
