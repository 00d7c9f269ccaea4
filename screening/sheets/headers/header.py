"""A sheet's header once it is understood, and folding a row into one cell for each of our columns."""

import re
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field
from enum import Enum
from functools import cached_property

from screening.questions.question import Column
from screening.sheets.formats.grid import FROM_THE_LEFT
from screening.sheets.headers.forms import NO_FORM, FormColumns
from screening.sheets.headers.titles import Meaning, choice_in, takes_several
from screening.values.coordinates import without_wkt
from screening.values.errors import Unreadable
from screening.values.lengths import with_unit
from screening.values.storeys import BY_STOREY, read_storeys
from screening.values.text import IN_CONFLICT, match_key, tidy
from screening.values.translated import in_english

POSITION = ("latitude", "longitude", "gps_accuracy_m")
_NUMBER = r"[-+]?\d+(?:\.\d+)?(?:[eE]-?\d+)?"
POINT = re.compile(rf"({_NUMBER})[,; ]+({_NUMBER})(?: {_NUMBER}(?: ({_NUMBER}))?)?")
_TICKS = dict.fromkeys(("1", "1.0", "yes", "y", "true", "x", "✓", "✔", "√", "☑"), True)
_TICKS |= dict.fromkeys(("0", "0.0", "no", "n", "false", "none", "nil", "☐"), False)
_ALL_ABOVE = re.compile(r"(?i)upper\W*(floors|store?ys|stories|levels)")
_NEVER_TICKED = ("other", "unclear", "poor_condition")


@dataclass
class Header:
    titles: Sequence[str]
    meanings: Sequence[Meaning | None]
    columns: Mapping[str, Column]
    file_warnings: Sequence[str] = ()
    """Of other worksheets, hidden rows and the like."""
    opening_notices: list[str] = field(default_factory=list)
    row_notices: list[str] = field(default_factory=list)
    """Complete once the rows have been read."""
    point_place: int | None = None
    """Of a column that holds latitude and longitude together."""
    level_place: int | None = None
    """Of the column that names the storey, where each storey has its own row."""
    stray_walls_place: int | None = None
    """Of an untitled column of wall codes, which could be any storey of either side."""
    form: FormColumns = NO_FORM
    filled_places: Collection[int] = ()
    """Of the columns, titled or not, that were seen to hold something."""
    photo_places: Sequence[int] = ()
    """Of the columns that name pictures which came with the sheet."""
    unread: Mapping[int, tuple[str, str]] = field(default_factory=dict)
    """The title of each column that nothing accounts for, and any of ours that it resembles."""
    doubted_places: set[int] = field(default_factory=set)
    """Those of them that have kept a row from being safe, once the rows have been read."""

    @property
    def notices(self) -> tuple[str, ...]:
        return (*self.file_warnings, *self.opening_notices, *self.row_notices)

    @cached_property
    def places(self) -> dict[str, list[int]]:
        """The file's columns that make up each of ours."""
        found: dict[str, list[int]] = {}
        for place, meaning in enumerate(self.meanings):
            if meaning:
                found.setdefault(meaning.name, []).append(place)
        return found

    @cached_property
    def names(self) -> list[str | None]:
        """Our name for each cell of a folded row, or None."""
        firsts = {places[0]: name for name, places in self.places.items()}
        added = [*POSITION[1:]] if self.point_place is not None else []
        added += ["storeys"] if self.level_place is not None else []
        return [
            *map(firsts.get, range(len(self.titles))),
            *(name for name in added if name in self.columns and name not in self.places),
        ]

    @property
    def folded_titles(self) -> list[str]:
        """Under these, folded rows read again as they did."""
        folded = {place for name in self.folded_names for place in self.places[name]}
        return [
            self.titles[place] if place < len(self.titles) and place not in folded else name or ""
            for place, name in enumerate(self.names)
        ]

    @cached_property
    def folded_names(self) -> list[str]:
        return [
            name
            for name, places in self.places.items()
            if places[1:]
            or places[0] == self.point_place
            or any(self._at(places[0])[1:4])
            or self._at(places[0]).part == 0
        ]

    def choices_offered(self, name: str) -> set[Enum | None] | None:
        """Of a list that is given only as ticks. It then says nothing of any other choice."""
        choices = [self._at(place).choice for place in self.places.get(name, ())]
        if not choices or not all(choices) or not takes_several(self.columns[name]):
            return None
        return {choice_in(self.columns[name], choice) for choice in choices}

    def fold(self, cells: Sequence[str]) -> list[str]:
        """The whole value goes in the first of its columns, and the others are left empty."""
        typed = [*cells, *[""] * (len(self.titles) - len(cells))]
        row = typed[: len(self.titles)] + [""] * (len(self.names) - len(self.titles))
        for name in self.folded_names:
            first, *others = self.places[name]
            row[first] = self._whole(name, typed)
            for place in others:
                row[place] = ""
        if self.point_place is not None and (point := point_in(row[self.point_place])):
            for name, text in zip(POSITION, point.groups(), strict=True):
                if name == "latitude" or name in self.names[len(self.titles) :]:
                    # A form that has no accuracy to give writes zero.
                    is_given = text and (name != "gps_accuracy_m" or float(text))
                    row[self.names.index(name)] = text if is_given else ""
        return row

    def _at(self, place: int) -> Meaning:
        return self.meanings[place] or Meaning("")

    def _whole(self, name: str, cells: Sequence[str]) -> str:
        column, places = self.columns[name], self.places[name]
        wholes, ticks = [], []
        parts: dict[int, str] = {}
        for place in places:
            meaning, text = self._at(place), tidy(cells[place])
            text = with_unit(text, meaning.unit) if meaning.unit and text else text
            if meaning.choice:
                ticks.append((meaning.choice, text or cells[place].strip()))
            elif meaning.part is None:
                wholes.append(text)
            elif cells[place] is FROM_THE_LEFT and place - 1 in places and name in BY_STOREY:
                parts[meaning.part] = FROM_THE_LEFT
            else:
                parts[meaning.part] = agreed([parts.get(meaning.part, ""), text])
        if ticks:
            wholes += self._ticked(name, ticks)
        if name in BY_STOREY and parts:
            storeys = self._storeys(cells)
            if max(parts) == 1 and any(_ALL_ABOVE.search(self.titles[place]) for place in places):
                parts |= dict.fromkeys(range(2, storeys or 0), parts[1])
            wholes.append(_by_storey(parts, storeys))
        elif column.joiner in ("x", "+") and any(parts.values()):
            listed = [parts[part] for part in sorted(parts)]
            wholes.append(column.joiner.join(listed).rstrip("+"))
        else:
            wholes += parts.values()
        if takes_several(column) or name == "comments":
            whole = "; ".join(dict.fromkeys(filter(None, wholes)))
        else:
            whole = (
                "yes" if name == "danger_now" and any(map(is_ticked, wholes)) else agreed(wholes)
            )
        # "Unknown" is no value, but it is not a blank either.
        return whole or next(
            filter(str.strip, (cells[p] for p in places if not self._at(p).choice)), ""
        )

    def _ticked(self, name: str, ticks: list[tuple[str, str]]) -> list[str]:
        answers = [(choice, text, is_ticked(text, choice)) for choice, text in ticks]
        chosen = [
            choice if tick else f"{choice}: {text}?"
            for choice, text, tick in answers
            if text and tick is not False
        ]
        offered = self.choices_offered(name) or set()
        kind = next((type(each) for each in offered if each), None)
        asks_all = kind and all(each in offered or each.value in _NEVER_TICKED for each in kind)
        return chosen or (
            ["none"] if asks_all and all(tick is False for *_, tick in answers) else []
        )

    def _storeys(self, cells: Sequence[str]) -> int | None:
        try:
            return read_storeys(tidy(cells[self.places["storeys"][0]]))
        except (KeyError, Unreadable):
            return None


def point_in(cell: str) -> re.Match[str] | None:
    return POINT.fullmatch(without_wkt(cell))


def is_ticked(text: str, choice: str = "") -> bool | None:
    """None for anything that is neither a tick nor its absence."""
    if choice and match_key(text) == match_key(choice):
        return True
    return False if text in ("-", "–", "—") else _TICKS.get(in_english(text).lower())


def agreed(texts: Sequence[str]) -> str:
    """The one value that these give. Where they differ, something that no column can read."""
    filled = [text for text in texts if text]
    is_one = len({"".join(text.lower().split()) for text in filled}) == 1
    return filled[0] if is_one else IN_CONFLICT.join(filled)


def _by_storey(parts: Mapping[int, str], storeys: int | None) -> str:
    """A gap stays a gap: one value stands for every storey only where it is merged across them."""
    listed: list[str] = []
    for part in range(min(1, *parts), max(parts) + 1):
        text = parts.get(part, "")
        if text is FROM_THE_LEFT:
            text = listed[-1] if listed and len(listed) < (storeys or 0) else ""
        listed.append(text)
    while listed and not listed[-1]:
        listed.pop()
    return "/".join(listed) + (
        "/" if len(listed) == 1 and storeys != 1 and "/" not in listed[0] else ""
    )
