"""The wall notation: storeys from the ground up, as in OPEN/TO or CW-DW/HO-SW/HO-SW."""

import re
from functools import lru_cache

from fragility.messages import Message
from fragility.scoring.walls import Opening, Thickness, Wall, storey_name
from screening.values.errors import Unreadable, quoted
from screening.values.lengths import plain_lengths
from screening.values.numbers import Number, sharing_a_unit
from screening.values.storeys import MOST_STOREYS
from screening.values.text import match_key
from screening.values.translated import in_english

NOMINAL_MM = {Thickness.SINGLE_BRICK: 115.0, Thickness.DOUBLE_BRICK: 225.0}

# 9 (inches) or 22.5 (cm) must not pass as millimetres: both would read as a single brick.
_THICKNESS_MM = Number(60, 900, "mm")
_STOREY_BREAK = r"[/\\|;\n]|,(?!\d)"
_OPENINGS = {
    match_key(spelling): opening for opening in Opening for spelling in (opening, opening.label)
} | {"full": Opening.FULL, "threequarteropen": Opening.THREE_QUARTERS_OPEN}
_THICKNESSES = {
    match_key(spelling): thickness
    for thickness in Thickness
    for spelling in (thickness, thickness.label, thickness.label.split()[0])
}
_WALL = re.compile(
    r"(?P<opening>{})[\W_]*(?P<thickness>.*?)\)?".format(
        "|".join(r"[\W_]*".join(key) for key in sorted(_OPENINGS, key=len, reverse=True))
    )
)


def read_thickness_mm(text: str) -> float:
    if re.fullmatch(r"\d{2,3}[,.](?!000)\d{3}", text):  # two storeys, not 115.225 mm
        raise Unreadable(
            Message(
                "%(value)s is not written like %(example)s.", value=quoted(text), example="225/115"
            )
        )
    named = _THICKNESSES.get(match_key(in_english(text)))
    return NOMINAL_MM[named] if named else _THICKNESS_MM(text)


def read_thicknesses_mm(text: str) -> tuple[float, ...]:
    parts = sharing_a_unit(plain_lengths(text).split("/", MOST_STOREYS))
    if not all(parts):
        raise Unreadable(Message("%(value)s leaves a storey empty.", value=quoted(text)))
    return tuple(map(read_thickness_mm, parts))


def read_walls(text: str) -> tuple[Wall, ...]:
    """Walls as written: one may stand for every storey, and may leave out its thickness."""
    parts = re.split(_STOREY_BREAK, plain_lengths(text).upper(), maxsplit=MOST_STOREYS)
    if not all(part.strip() for part in parts):
        raise Unreadable(
            Message("%(value)s leaves a storey empty. Write OPEN for no wall.", value=quoted(text))
        )
    return tuple(_read_wall(in_english(part.strip())) for part in parts)


def _read_wall(text: str) -> Wall:
    match = _WALL.fullmatch(text.lower()) if len(text) <= 60 else None
    # "HO?" is a screener's doubt, not a half-open wall.
    if match and "?" not in text:
        opening, written = _OPENINGS[match_key(match["opening"])], match["thickness"]
        if not written:
            return Wall(opening)
        if written[0].isdigit() or match_key(written) in _THICKNESSES:
            thickness = Thickness.from_mm(read_thickness_mm(written))
            return Wall(opening, None if opening is Opening.NO_WALL else thickness)
    raise Unreadable(
        Message(
            "%(value)s is not a wall code. Use FW, CW, QO, HO, TO or OPEN, with / between storeys.",
            value=quoted(text),
        )
    )


@lru_cache(maxsize=4096)
def lacks_thickness(walls: tuple[Wall, ...]) -> bool:
    return any(wall.thickness is None and not wall.is_open for wall in walls)


@lru_cache(maxsize=4096)
def complete_walls(
    written: tuple[Wall, ...], storeys: int, wall_mm: tuple[float, ...]
) -> tuple[Wall, ...]:
    """One wall a storey, each with its thickness."""
    check_count(len(written), storeys)
    walls = []
    for level, wall in enumerate(written * (storeys // len(written))):
        if lacks_thickness((wall,)):
            if not wall_mm:
                message = Message("%(storey)s has no thickness.", storey=storey_name(level))
                raise Unreadable(message)
            wall = Wall(wall.opening, Thickness.from_mm(wall_mm[level % len(wall_mm)]))
        walls.append(wall)
    return tuple(walls)


def check_count(count: int, storeys: int) -> None:
    if count not in (1, storeys):
        raise Unreadable(
            Message(
                "%(count)s values are listed, but storeys is %(storeys)s. "
                "Give one for each storey, or one for all.",
                count=count,
                storeys=storeys,
            )
        )


@lru_cache(maxsize=4096)
def format_walls(walls: tuple[Wall, ...], wall_mm: tuple[float, ...] = ()) -> str:
    """Thickness is left out where `wall_mm` gives it, so that mending that cell takes effect."""
    given = [Thickness.from_mm(mm) for mm in wall_mm]
    return "/".join(
        wall.opening if given and wall.thickness is given[level % len(given)] else wall.code
        for level, wall in enumerate(walls)
    )


@lru_cache(maxsize=4096)
def stored_walls(codes: str) -> tuple[Wall, ...]:
    """Undoes `format_walls`, when that was given no `wall_mm`."""
    parts = (code.partition("-") for code in codes.split("/") if code)
    return tuple(
        Wall(Opening(opening), Thickness(thickness) if thickness else None)
        for opening, _, thickness in parts
    )
