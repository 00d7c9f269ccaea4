"""From the cells of one row to a survey record, and the warnings it deserves."""

import re
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from functools import lru_cache, partial
from typing import Any, NamedTuple, TypeVar

from fragility.assessment.inspection import Condition
from fragility.masonry.block import Masonry
from fragility.messages import Message
from fragility.scoring.layout import TYPOLOGY_BY_COLUMN_ROWS, Structure, why_frame_is_not_covered
from fragility.scoring.p154 import Modifier, Region
from fragility.scoring.p154_survey import STRUCTURE_OF
from fragility.scoring.walls import Thickness, Wall
from screening.countries.country import Method
from screening.countries.folder import home_country
from screening.questions.columns import (
    COLUMNS,
    HARMLESS_IF_UNREAD,
    OTHER_TYPOLOGY,
    OVERRIDE_COLUMNS,
    PLACE_COLUMNS,
)
from screening.questions.masonry import OF_BEARING_WALLS, VITAL_IN_MASONRY
from screening.questions.record import CHECKLISTS, SurveyRecord
from screening.values.coordinates import read_position
from screening.values.dates import read_date, today
from screening.values.districts import NOWHERE_ELSE, Abroad, known_districts, read_district
from screening.values.errors import Problem, RowRefused, Unreadable, quoted
from screening.values.harm import speaks_of_harm
from screening.values.storeys import NUMBERS_BY_STOREY
from screening.values.text import (
    FORMULA_WITH_NO_VALUE,
    IN_CONFLICT,
    LOST_LETTERS,
    NOT_KNOWN,
    has_lost_letters,
    is_blank,
    tidy,
)
from screening.values.translated import english_labels, in_english
from screening.values.wall_codes import check_count, complete_walls, lacks_thickness

T = TypeVar("T")

# As Excel, LibreOffice and Google Sheets write them, in any language. #### is a column too narrow.
_SPREADSHEET_ERROR = re.compile(
    r"#[¡¿]?[^\W\d][\w/.]{1,20}[!?]|#(?i:n/?[adv]|н/д|getting_data)|Err:\d{3}|#{3,}"
)


def read_cell(read: Callable[[str], T], text: str) -> T:
    """`text` is tidy, and not empty. An error is neither a blank nor a name."""
    if text[0] in "#E" and _SPREADSHEET_ERROR.fullmatch(text):
        raise Unreadable(
            Message("The cell's formula has no result. Open the workbook and save it again.")
            if text == FORMULA_WITH_NO_VALUE
            else Message("%(value)s is a spreadsheet's error.", value=quoted(text))
        )
    try:
        return read(text)
    except Unreadable:
        # "දුර්වලයි?" is as doubtful as "poor?".
        if not text.isascii() and "?" not in text:
            listed = "; ".join(map(in_english, re.split(r"[;,]", text)))
            for english in (*english_labels(text), listed):
                with suppress(Unreadable):
                    return read(english)
        raise


NEEDED = Message("A value is needed here.")
_STOREYS_IN_ID = re.compile(r"[/\-_ ]S(\d\d?)$", re.IGNORECASE)
_COLUMN_ROWS = {typology: rows for rows, typology in TYPOLOGY_BY_COLUMN_ROWS.items()}
_SIDES = ("front_walls", "rear_walls")
_COULD_NOT_TELL = (("condition", Condition.UNKNOWN), ("masonry", Masonry.UNKNOWN))
_OF_A_FRAME = ("column_rows", "typology", *_SIDES)
_MOST_SPELLINGS = 2048
_FAILED_LOOK_UP = "#N/A"
_DITTO = re.compile(r"""(?i)[-– ]*(do|ditto|(same )?as above|same)[-–. ]*|["“”〃',]+""")
# 1/2/3 comes back from a spreadsheet as 01/02/2003.
_DATE_FOR_AN_ID = re.compile(
    r"\d\d?([/.-])\d\d?\1(19|20)\d\d|(19|20)\d\d-\d\d-\d\d|\d\d?-[A-Z][a-z]{2}|[\d.]+E\+\d+"
)


class ReadRow(NamedTuple):
    record: SurveyRecord
    warnings: tuple[Problem, ...]


class RowReader:
    """Reads rows that share a header. `names` has None for a column that is not ours."""

    def __init__(
        self,
        names: Sequence[str | None],
        day_first: bool | None = None,
        abroad: Abroad = NOWHERE_ELSE,
    ) -> None:
        readers = {name: column.read for name, column in COLUMNS.items()}
        readers["surveyed_on"] = partial(read_date, day_first=day_first)
        readers["district"] = partial(read_district, abroad=abroad)
        self._places = {name: place for place, name in enumerate(names) if name}
        # Most cells repeat down a column.
        self._readers = {
            name: lru_cache(_MOST_SPELLINGS)(partial(_value_or_fault, readers[name]))
            for name in self._places
        }
        self._width = len(names)

    def read(self, cells: Sequence[str], doubts: Mapping[str, str] | None = None) -> ReadRow:
        """`doubts` add to whatever the row's own cells say in the columns that hold doubts."""
        if len(cells) < self._width:
            cells = [*cells, *[""] * (self._width - len(cells))]
        raised: dict[str, str] = {}
        row = _Row(
            lambda name: raised.get(name) or tidy(cell := cells[self._places[name]]) or cell.strip()
        )
        for name, read in self._readers.items():
            value = read(cells[self._places[name]])
            if isinstance(value, Unreadable):
                row.faults[name] = value.message
            elif value is not None:
                row.values[name] = value
        for name, text in (doubts or {}).items():
            lines = row.typed(name).split("\n") if name in row.faults else []
            raised[name] = "\n".join(dict.fromkeys(lines + text.split("\n")))
            row.faults[name] = _value_or_fault(COLUMNS[name].read, raised[name]).message
        # A blank here can pass. An answer that the screener could not give must not.
        if (place := self._places.get("structure")) is not None and not is_blank(cells[place]):
            row.structure_unknown = tidy(cells[place]).upper() in ("", _FAILED_LOOK_UP)
        for name, could_not_tell in _COULD_NOT_TELL:
            place = self._places.get(name)
            if place is not None and cells[place].strip().lower() in NOT_KNOWN:
                row.values[name] = could_not_tell
        place = self._places.get("danger_now")
        if place is not None and (doubt := cells[place].strip()).lower() in NOT_KNOWN:
            row.faults["danger_now"] = Message(
                "%(value)s is not one of: %(choices)s.", value=quoted(doubt), choices="yes, no"
            )
        return row.finish()


def _value_or_fault(read: Callable[[str], Any], cell: str) -> Any:
    try:
        return read_cell(read, text) if (text := tidy(cell)) else None
    except Unreadable as fault:
        return fault.with_traceback(None)


class _Row:
    """The checks that involve more than one cell."""

    def __init__(self, typed: Callable[[str], str]) -> None:
        self.typed = typed
        self.values: dict[str, Any] = {}
        self.faults: dict[str, str] = {}
        self.warnings: list[Problem] = []
        self.vital: set[str] = set()
        self.structure_unknown = False

    def finish(self) -> ReadRow:
        self._need("building_id")
        if IN_CONFLICT in (code := self.values.get("building_id", "")):
            self.faults["building_id"] = Message(
                "Several columns give an ID, and they differ: %(value)s. Keep one.",
                value=quoted(code),
            )
        self._need("storeys")
        self._settle_type()
        self._settle_frame()
        self._settle_position()
        if self.faults:
            self._refuse_if_vital()
        self._note_doubts()
        values, unread = self.values, {}
        for name, message in self.faults.items():
            if name != "structure":
                values.pop(name, None)
            unread[name] = self.typed(name)
            self.warnings.append(Problem(name, _with_consequence(name, message)))
        overrides = tuple([values.pop(name) for name in OVERRIDE_COLUMNS if name in values])
        none_seen = tuple([name for name in CHECKLISTS if values.get(name) == ()])
        record = SurveyRecord(overrides=overrides, none_seen=none_seen, unread=unread, **values)
        self.warnings.sort(key=_in_column_order)
        return ReadRow(record, tuple(self.warnings))

    def _refuse_if_vital(self) -> None:
        refusals = [
            Problem(name, message)
            for name, message in self.faults.items()
            if name in self.vital or COLUMNS[name].decides_score
            if not (name == "structure" and self.structure_unknown)
        ]
        if refusals:
            raise RowRefused(*sorted(refusals, key=_in_column_order))

    def _need(self, name: str, message: str = NEEDED) -> None:
        self.vital.add(name)
        if name not in self.values:
            self.faults.setdefault(name, message)

    def _settle_type(self) -> None:
        values = self.values
        if {Modifier.PRE_CODE, Modifier.POST_BENCHMARK} <= set(values.get("p154_modifiers", ())):
            self.faults["p154_modifiers"] = Message(
                "A building cannot be both pre-code and post-benchmark."
            )
        if kind := values.get("fema_type"):
            implied = STRUCTURE_OF[kind]
            if values.get("structure", implied) is not implied:
                self.faults["fema_type"] = Message("This type does not fit the structure.")
            values["structure"] = implied
        elif self.structure_unknown:
            values["structure"] = Structure.OTHER
        if "structure" not in values and "structure" not in self.faults:
            self._settle_unstated_structure()
        if values.get("structure") is Structure.MASONRY:
            self.vital |= VITAL_IN_MASONRY

    def _settle_unstated_structure(self) -> None:
        asked = self.values.keys() | self.faults.keys()
        of_a_frame = [name for name in _OF_A_FRAME if name in asked]
        # Beside a frame, a cell that cannot be read is no claim that the walls bear load.
        answered = self.values.keys() if of_a_frame else asked
        of_masonry = [name for name in ("masonry", *OF_BEARING_WALLS) if name in answered]
        if of_masonry and of_a_frame:
            self.faults["structure"] = Message(
                "The row describes both masonry (%(masonry)s) and a frame (%(frame)s). "
                "Say which it is: masonry or rc_frame.",
                masonry=", ".join(of_masonry),
                frame=", ".join(of_a_frame),
            )
        elif of_masonry:
            self.values["structure"] = Structure.MASONRY

    def _settle_frame(self) -> None:
        values = self.values
        structure = values.get("structure", Structure.RC_FRAME)
        p154_alone = ("fema_type" in values or "not_entered" in values) and not any(
            side in values or side in self.faults for side in _SIDES
        )
        typology, rows = values.pop("typology", None), values.get("column_rows")
        if typology and rows and TYPOLOGY_BY_COLUMN_ROWS.get(rows, OTHER_TYPOLOGY) != typology:
            self.faults["typology"] = Message(
                "%(typology)s does not fit %(rows)s rows of columns. T01 has two and T02 three.",
                typology=typology,
                rows=rows,
            )
        elif typology:
            values["column_rows"] = rows or _COLUMN_ROWS.get(typology)
        elif structure is Structure.RC_FRAME and "typology" not in self.faults and not p154_alone:
            self._need("column_rows")
        storeys = values.get("storeys")
        if storeys is None:
            return
        if why_frame_is_not_covered(structure, storeys, values.get("column_rows")) is None:
            for side in _SIDES:
                self._need(side)
        for name in NUMBERS_BY_STOREY:
            if name in values:
                try:
                    check_count(len(values[name]), storeys)
                except Unreadable as fault:
                    self.faults[name] = fault.message
                    del values[name]
        self._settle_walls(storeys)

    def _settle_walls(self, storeys: int) -> None:
        values = self.values
        wall_mm = values.get("wall_mm", ())
        written = values.get("front_walls", ()) + values.get("rear_walls", ())
        if not written:
            return
        is_bare = lacks_thickness(written)
        if is_bare and not wall_mm:
            self._need("wall_mm", Message("Give the thickness here, or with each wall: CW-DW."))
            return
        for side in _SIDES:
            if side in values:
                try:
                    values[side] = complete_walls(values[side], storeys, wall_mm)
                except Unreadable as fault:
                    self.faults[side] = fault.message
        if not is_bare and _at_odds(wall_mm, [values.get(side, ()) for side in _SIDES]):
            message = Message("This differs from the thickness in the wall codes, which rules.")
            self.warnings.append(Problem("wall_mm", message))

    def _settle_position(self) -> None:
        values = self.values
        abroad = "district" in values and values["district"] not in known_districts()
        present = [name for name in ("latitude", "longitude") if name in values]
        for name in ("latitude", "longitude"):
            if name in self.faults and IN_CONFLICT in self.typed(name):
                self.faults[name] = Message(
                    "Several columns give a position, and they differ. Use only the building's."
                )
        try:
            if len(present) == 1:
                raise Unreadable(Message("A position needs both latitude and longitude."))
            if present:
                values["latitude"], values["longitude"], warning = read_position(
                    values["latitude"], values["longitude"], abroad=abroad
                )
                if warning:
                    self.warnings.append(Problem("latitude", warning))
        except Unreadable as fault:
            self.faults.update(dict.fromkeys(present, fault.message))

    def _note_doubts(self) -> None:
        values = self.values
        in_id = _STOREYS_IN_ID.search(values["building_id"])
        if in_id and int(in_id[1]) != values["storeys"]:
            message = Message(
                "The ID ends in S%(in_id)s, but storeys is %(storeys)s, and the score uses that.",
                in_id=in_id[1],
                storeys=values["storeys"],
            )
            self.warnings.append(Problem("building_id", message))
        if _DATE_FOR_AN_ID.fullmatch(values["building_id"]):
            message = Message("A spreadsheet may have turned this ID into a date or a number.")
            self.warnings.append(Problem("building_id", message))
        if "surveyed_on" in values and values["surveyed_on"] > today():
            self.warnings.append(Problem("surveyed_on", Message("The date is in the future.")))
        if (
            values.get("p154_region", Region.LOW) not in (Region.LOW, Region.MODERATE)
            and values.get("district") in known_districts()
            and Method.SCHOOL_TABLE in home_country().methods
        ):
            message = Message(
                "Sri Lanka's seismicity is at most moderate, and the school table assumes that."
            )
            self.warnings.append(Problem("p154_region", message))
        is_ticked = any(values.get(name) for name in ("danger_now", "defects", "referrals"))
        if not is_ticked and speaks_of_harm(values.get("comments", "")):
            message = Message(
                "The comments speak of damage or danger, but no defect is ticked. Read them."
            )
            self.warnings.append(Problem("comments", message))
        if has_lost_letters(values.get("school", "")):
            self.faults["school"] = LOST_LETTERS
        elif _DITTO.fullmatch(values.get("school", "")):
            self.faults["school"] = Message("Write the name in full, not a ditto mark.")


def _at_odds(wall_mm: tuple[float, ...], sides: list[tuple[Wall, ...]]) -> bool:
    """Whether a measurement fits none of the walls that it could be of."""
    for level, measured in enumerate(wall_mm):
        its_walls = (side if len(wall_mm) == 1 else side[level : level + 1] for side in sides)
        stated = {wall.thickness for walls in its_walls for wall in walls if wall.thickness}
        if stated and Thickness.from_mm(measured) not in stated:
            return True
    return False


def _with_consequence(name: str, fault: str) -> str:
    if name == "zone":
        return Message("%(fault)s The building was scored in all three zones.", fault=fault)
    if name not in HARMLESS_IF_UNREAD | PLACE_COLUMNS:
        return Message("%(fault)s The building is referred for detailed evaluation.", fault=fault)
    return fault


_ORDER: Mapping[str, int] = {name: place for place, name in enumerate(COLUMNS)}


def _in_column_order(problem: Problem) -> int:
    return _ORDER[problem.column]
