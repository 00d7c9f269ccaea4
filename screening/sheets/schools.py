"""The ministry's list of schools."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial
from typing import Any, NamedTuple

from fragility.messages import Message
from screening.countries.folder import LANGUAGES
from screening.questions.columns import COLUMNS, OUTPUT_COLUMNS
from screening.questions.kinds import YES_NO
from screening.questions.question import Column
from screening.questions.rows import NEEDED, read_cell
from screening.sheets.formats.grid import SheetFile
from screening.sheets.headers.rules import HeaderRules
from screening.sheets.reader import RefusedRow, assumed_letters
from screening.sheets.table import NO_OPTIONS, SheetOptions, Table
from screening.values.coordinates import read_position
from screening.values.districts import NOWHERE_ELSE, Abroad, known_districts, read_district
from screening.values.errors import Problem, RowRefused, Unreadable, quoted
from screening.values.text import (
    LOST_LETTERS,
    has_lost_letters,
    line,
    match_key,
    one_of,
    tidy,
)

_LANGUAGE_NAMES = {"en": "english", "si": "sinhala,sinhalese", "ta": "tamil"}
read_language = one_of({code: f"{_LANGUAGE_NAMES[code]},{own}" for code, own in LANGUAGES.items()})
SCHOOL_COLUMNS = {
    column.name: column
    for column in (
        COLUMNS["census_no"],
        Column("school_name", Message("School"), line(200), "Example Vidyalaya", "name"),
        COLUMNS["district"],
        Column("province", Message("Province"), line(80), "Central"),
        Column("address", Message("Address"), line(300), "Gampola", "school address"),
        # In the ministry's lists, "zone" is never the seismic one.
        Column("education_zone", Message("Education zone"), line(80), "Gampola", "zone"),
        Column(
            "education_division", Message("Education division"), line(80), "Udapalatha", "division"
        ),
        Column("school_type", Message("School type"), line(40), "1AB", "type"),
        Column("category", Message("Category"), line(40), "national"),
        COLUMNS["latitude"],
        COLUMNS["longitude"],
        Column("language", Message("Language of letters"), read_language, "Sinhala", "medium"),
        replace(COLUMNS["school_buildings"], aliases="number of buildings,no of buildings"),
        Column("provisional", Message("Provisional"), YES_NO.read, "no"),
    )
}
SCHOOL_HEADER = HeaderRules(
    SCHOOL_COLUMNS, (["school_name"], ["district"]), OUTPUT_COLUMNS, forgiving=True
)
_IDENTIFYING = ("census_no", "school_name", "district")


class SchoolRow(NamedTuple):
    number: int
    cells: Sequence[str]
    values: dict[str, Any]
    """Only the cells that hold something, so that a blank erases nothing."""
    warnings: tuple[Problem, ...]


class SchoolSheet:
    def __init__(
        self, content: SheetFile, options: SheetOptions = NO_OPTIONS, abroad: Abroad = NOWHERE_ELSE
    ) -> None:
        self._readers = {name: column.read for name, column in SCHOOL_COLUMNS.items()}
        self._readers["district"] = partial(read_district, abroad=abroad)
        self._table = Table(content, SCHOOL_HEADER, options)
        self.header = self._table.header

    def __iter__(self) -> Iterator[SchoolRow | RefusedRow]:
        for number, cells, fault in self._table:
            try:
                if fault:
                    raise RowRefused.because("", fault)
                yield SchoolRow(number, cells, *self._read(cells))
            except RowRefused as refusal:
                yield RefusedRow.of(number, cells, refusal)

    def _read(self, cells: Sequence[str]) -> tuple[dict[str, Any], tuple[Problem, ...]]:
        values, faults = {}, {}
        for name, cell in zip(self.header.names, cells, strict=False):
            if name and (text := tidy(cell)):
                try:
                    values[name] = read_cell(self._readers[name], text)
                except Unreadable as fault:
                    faults[name] = fault.message
        for name in ("school_name", "district"):
            if name not in values:
                faults.setdefault(name, NEEDED)
        if has_lost_letters(values.get("school_name", "")):
            faults["school_name"] = LOST_LETTERS
        if refusals := [Problem(name, faults[name]) for name in _IDENTIFYING if name in faults]:
            raise RowRefused(*refusals)
        warnings = [Problem(*fault) for fault in faults.items()]
        warnings += _wrong_province(values.pop("province", ""), values["district"])
        position, doubts = _position(values)
        warnings += doubts
        warnings += assumed_letters(values, self._table.assumed_encoding)
        return values | position, tuple(warnings)


def _position(values: dict[str, Any]) -> tuple[dict[str, float], list[Problem]]:
    """Takes both angles out of `values`. Half a position is not kept."""
    angles = [values.pop(name) for name in ("latitude", "longitude") if name in values]
    if not angles:
        return {}, []
    try:
        if len(angles) == 1:
            raise Unreadable(Message("A position needs both latitude and longitude."))
        abroad = values["district"] not in known_districts()
        north, east, warning = read_position(*angles, abroad=abroad)
    except Unreadable as fault:
        return {}, [Problem("latitude", fault.message)]
    return {"latitude": north, "longitude": east}, [Problem("latitude", warning)] if warning else []


def _wrong_province(province: str, district_code: str) -> Iterator[Problem]:
    district = known_districts().get(district_code)
    key = match_key(province).lstrip("0123456789").removesuffix("province")
    if district and key and key not in map(match_key, district.provinces):
        message = Message(
            "%(district)s is not in %(value)s. The district was used.",
            district=district.name,
            value=quoted(province),
        )
        yield Problem("province", message)
