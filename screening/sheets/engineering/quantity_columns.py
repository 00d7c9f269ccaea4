"""Which column of a table of numbers holds a quantity, and in what unit."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np

from fragility.messages import Message
from fragility.quantities import Floats
from screening.sheets.engineering.number_rows import is_number
from screening.sheets.engineering.number_table import NumberTable
from screening.values.errors import UnusableSheet, quoted

_UNIT = r"[a-z]+(?:/s(?:ec)?(?:\^?2|/s)|/[a-z]+)?"
# In brackets, after "in", between underscores or commas, or as the last word.
_STATED = re.compile(
    rf"(?:[(\[{{_,:;]|\bin |^) ?({_UNIT})\.?(?= ?(?:[)\]}}_,]|$| at | of ))"
    rf"|(?<![a-z])([a-z]+)[ /]({_UNIT})$"
)
_VAGUE = {"m", "n", "cm", "in", "g", "s"}  # each may also be a label, or English
_NAMES_A_PLACE = {"at", "of", "node", "joint", "point", "frame", "grid", "line", "case", "roof"}
_MULTIPLIED = re.compile(r"000|10 ?\^|[x×*] ?10|\de[+-]?\d")
_FACTOR = r"(?<![\d.])(?:0?[.,]\d+|10+)(?![\d.])"


class UnitsNeeded(UnusableSheet):
    """A question for the person: `choices` holds the units on offer for each open quantity."""

    def __init__(self, choices: dict[str, tuple[str, ...]], message: str) -> None:
        super().__init__(message)
        self.choices = choices


class ColumnsNeeded(UnusableSheet):
    """A question for the person: which two of the columns to read."""

    def __init__(self, titles: list[str]) -> None:
        super().__init__(Message("It is not clear which two columns to read. Give their numbers."))
        self.titles = titles


@dataclass(frozen=True)
class Quantity:
    key: str
    label: str
    title: str
    """A pattern that its column's title matches."""
    units: Mapping[str, float]
    spellings: Mapping[str, str]
    """Other ways to write a unit, in lower case."""
    usual_unit: str | None = None
    mistaken: str = "(?!)"
    """A pattern for the titles of other quantities, which could pass for this one."""

    def unit_named(self, word: str) -> str | None:
        word = re.sub(r"/s(ec)?(\^?2|²|/s)", "/s2", word.strip().lower())
        return {unit.lower(): unit for unit in self.units}.get(word) or self.spellings.get(word)

    def unit_in(self, title: str) -> str | None:
        """The last that is stated: "at CM" and "N-S" are none. A multiplier makes it unknown."""
        title = re.sub(r"\b([km]) n\b", r"\1n", title)
        stated = {
            alone or last
            for alone, before, last in _STATED.findall(title)
            if before not in _NAMES_A_PLACE
        }
        words = [word for word in re.findall(_UNIT, title) if word in stated or word not in _VAGUE]
        words += sorted(stated.difference(words))  # as in "force/kn"
        units = [unit for word in words if (unit := self.unit_named(word))]
        is_plain = units and not _MULTIPLIED.search(title) and not self.scaled_unit(title)
        return units[-1] if is_plain else None

    def scaled_unit(self, title: str) -> str | None:
        """The unit that a factor goes with, as in "kN x 0.1", "(10 kN)" or "V/100 (kN)"."""
        anywhere = rf"[x×*/÷] ?{_FACTOR}|{_FACTOR} ?[x×*]|\b(ten|tenth|hundred|thousand)(th)?s\b"
        for word in re.findall(_UNIT, title):
            after = rf"\b{word}[)\]]? ?([x×*/÷·]|times|divided by) ?\.?\d"
            before = rf"([(\[x×*]|\bin) ?\.?\d[\d.,/^e+-]* ?[x×*·]? ?{word}\b"
            if (unit := self.unit_named(word)) and re.search(f"{anywhere}|{after}|{before}", title):
                return unit
        return None

    def is_in(self, title: str) -> bool:
        named = re.search(self.title, title) or self.unit_in(title)
        return bool(named) and not re.search(self.mistaken, title)


def read_pair(
    table: NumberTable,
    quantities: tuple[Quantity, Quantity],
    units: tuple[str | None, str | None],
    columns: tuple[int, int] | None,
) -> tuple[Floats, Floats]:
    """Both columns, converted. `columns` count from 1, as a person does."""
    places = [number - 1 for number in columns] if columns else _find(table, quantities)
    if len(set(places)) != 2 or not set(places) <= set(table.filled):
        raise ColumnsNeeded(table.titles)
    for quantity, place in zip(quantities, places, strict=True):
        if re.search(quantity.mistaken, table.titles[place]):
            raise UnusableSheet(
                Message(
                    "Column %(title)s does not hold %(quantity)s.",
                    title=quoted(table.titles[place]),
                    quantity=quantity.label,
                )
            )
    known = [
        _unit(quantity, table.titles[place], stated)
        for quantity, place, stated in zip(quantities, places, units, strict=True)
    ]
    unknown = [quantity for quantity, unit in zip(quantities, known, strict=True) if not unit]
    if unknown:
        asks = [
            Message(
                "The file does not give the unit of %(quantity)s. Choose one: %(units)s.",
                quantity=quantity.label,
                units=", ".join(quantity.units),
            )
            for quantity in unknown
        ]
        both = Message("%(first)s %(second)s", first=asks[0], second=asks[-1])
        choices = {quantity.key: tuple(quantity.units) for quantity in unknown}
        raise UnitsNeeded(choices, both if len(asks) > 1 else asks[0])
    with np.errstate(over="ignore"):
        first, second = (
            table.column(place) * quantity.units[str(unit)]
            for quantity, place, unit in zip(quantities, places, known, strict=True)
        )
    return first, second


def passed_over(table: NumberTable, quantities: tuple[Quantity, Quantity]) -> list[str]:
    """A note for each column that could be a second series, beside the two that are read."""
    used, others = _find(table, quantities), "|".join(each.mistaken for each in quantities)
    return [
        Message("Column %(title)s was not used.", title=quoted(title or str(place + 1)))
        for place, title in enumerate(table.titles)
        if place not in used
        and any(map(is_number, table.texts(place)))
        and not re.search(f"step|{others}", title)
    ]


def tables_of(
    tables: list[NumberTable], quantities: tuple[Quantity, Quantity]
) -> tuple[list[NumberTable], list[str]]:
    """Where some are titled with both quantities, the others are left, each with a note."""
    kept: list[NumberTable] = []
    left = []
    for table in tables:
        above = kept[-1] if kept and kept[-1].worksheet == table.worksheet else None
        others = (
            re.search(rf"[(\[]|{each.mistaken}", " ".join(table.titles)) for each in quantities
        )
        if all(any(map(each.is_in, table.titles)) for each in quantities):
            kept.append(table)
        elif above and above.filled == table.filled and not any(others):
            kept.append(replace(table, titles=above.titles))
        else:
            left.append(table)
    return (kept, [table.not_used for table in left]) if kept else (tables, [])


def _unit(quantity: Quantity, title: str, stated: str | None) -> str | None:
    written = quantity.unit_in(title)
    if not stated:
        return written or quantity.usual_unit
    unit = quantity.unit_named(stated)
    if unit is None:
        raise UnusableSheet(
            Message(
                "%(name)s must be one of: %(choices)s.",
                name=quoted(stated),
                choices=", ".join(quantity.units),
            )
        )
    if quantity.scaled_unit(title) == unit:
        written = quoted(title)
    if written and written != unit:
        raise UnusableSheet(
            Message("The file says %(written)s, not %(unit)s.", written=written, unit=unit)
        )
    return unit


def _find(table: NumberTable, quantities: tuple[Quantity, Quantity]) -> list[int]:
    """By title, then by unit, then by order once a column that counts the steps is set aside."""
    filled = table.filled
    if len(filled) == 3 and _counts_steps(table, filled[0]):
        filled = filled[1:]
    found = []
    for quantity in quantities:
        fitting = [place for place in filled if quantity.is_in(table.titles[place])]
        named = [place for place in fitting if re.search(quantity.title, table.titles[place])]
        measured = [place for place in named or fitting if quantity.unit_in(table.titles[place])]
        found.append(measured or named)
    if all(len(places) == 1 for places in found) and found[0] != found[1]:
        return found[0] + found[1]
    if len(filled) != 2:
        raise ColumnsNeeded(table.titles)
    return filled[::-1] if found[0] == filled[1:] or found[1] == filled[:1] else filled


def _counts_steps(table: NumberTable, place: int) -> bool:
    steps = table.column(place)
    return bool(steps[0] in (0, 1) and (np.diff(steps) == 1).all())
