"""An inventory for the EMS-98 method: one row per category of building, with its count."""

import re
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cache
from typing import Any

from fragility.messages import Message
from fragility.scoring import ems98
from fragility.scoring.ems98 import Category, Vulnerability
from screening.questions.question import Column
from screening.sheets.headers.rules import HeaderRules
from screening.sheets.strict_rows import StrictRows, at_row
from screening.sheets.table import NO_OPTIONS, SheetOptions, Table
from screening.values.errors import Unreadable, quoted
from screening.values.numbers import Number
from screening.values.text import line, match_key

# Word processors turn two hyphens into one dash, so a long dash could be either sub-class.
_MINUS = re.compile("[−‐‑]")


def _read_class(text: str) -> Vulnerability:
    try:
        return Vulnerability.of_class(_MINUS.sub("-", "".join(text.upper().split())))
    except ValueError as fault:
        raise Unreadable(fault.args[0]) from None


_COLUMNS = (
    Column("category", "Category", line(200), "Brick classrooms", "name,type,building type"),
    Column(
        "count",
        "Count",
        Number(0, ems98.MOST_COUNT, whole=True),
        "120",
        "buildings,number,number of buildings,quantity",
    ),
    Column("class", "Vulnerability class", _read_class, "B+", "ems class,ems-98 class"),
    Column("v", "Vulnerability index", Number(*ems98.V_RANGE), "0.78"),
    Column("q", "Ductility index", Number(*ems98.Q_RANGE), "2.1"),
)
INVENTORY_HEADER = HeaderRules({each.name: each for each in _COLUMNS}, (["category"], ["count"]))


@dataclass(frozen=True)
class Inventory:
    categories: tuple[Category, ...]
    notices: tuple[str, ...]


def read_inventory(content: bytes, options: SheetOptions = NO_OPTIONS) -> Inventory:
    """One bad row refuses the file, because totals without it would understate the damage."""
    table = Table(content, INVENTORY_HEADER, options)
    rows = StrictRows(table, INVENTORY_HEADER, ems98.MOST_CATEGORIES)
    categories, from_name = [], False
    for number, values in rows:
        with at_row(number):
            categories.append(Category(values["category"], _indices(values), int(values["count"])))
        from_name |= "class" not in values and "v" not in values
    if from_name:
        rows.notices.append(Message("Rows with no class were classed by their category's name."))
    return Inventory(tuple(categories), tuple(rows.notices))


def _indices(values: Mapping[str, Any]) -> Vulnerability:
    """V and Q as given; failing that, from the class; failing that, from a known category."""
    known = values.get("class") or _known_categories().get(match_key(values["category"]))
    if known:
        return Vulnerability(values.get("v", known.v), values.get("q", known.q), known.class_name)
    if "v" in values and "q" in values:
        return Vulnerability(values["v"], values["q"])
    if values["category"].upper() in ems98.classes():
        return _indices({**values, "class": _read_class(values["category"])})
    raise Unreadable(
        Message("%(value)s needs a class, or both V and Q.", value=quoted(values["category"]))
    )


@cache
def _known_categories() -> dict[str, Vulnerability]:
    known = {match_key(each.name): each.vulnerability for each in ems98.almaty_categories()}
    for structure in ems98.Structure:
        likely = Vulnerability.of_class(ems98.class_range(structure).likely)
        known[match_key(structure)] = known[match_key(structure.label)] = likely
    return known
