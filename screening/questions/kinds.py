"""The kinds of answer: how each is read from text, and how it is stored."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from enum import StrEnum
from typing import Any, TypeVar

from screening.values.numbers import Number, Numbers
from screening.values.text import line, one_of, paragraphs, several_of
from screening.values.wall_codes import stored_walls

E = TypeVar("E", bound=StrEnum)


class Shape(StrEnum):
    """What a form draws, and what the database holds."""

    TEXT = "text"
    PARAGRAPHS = "paragraphs"
    NUMBER = "number"
    WHOLE = "whole"
    NUMBERS = "numbers"
    DATE = "date"
    YES_NO = "yes_no"
    CHOICE = "choice"
    SEVERAL = "several"
    WALLS = "walls"


_EMPTY = {
    Shape.TEXT: "",
    Shape.PARAGRAPHS: "",
    Shape.NUMBERS: (),
    Shape.SEVERAL: (),
    Shape.WALLS: (),
}


@dataclass(frozen=True)
class Kind:
    shape: Shape
    read: Callable[[str], Any]
    """Raises Unreadable."""
    number: Number | None = None
    """The range and unit."""
    counts: range = range(1, 2)
    joiner: str = "/"
    """Between the values of an answer that has several."""
    most_letters: int = 0
    choices: tuple[Any, ...] = ()
    """Those that a form offers."""
    member: Callable[[str], Any] = str
    """From a stored code to its choice."""
    none_seen: bool = False
    """ "None seen" is an answer, and is kept apart from no answer."""

    @property
    def empty(self) -> Any:
        return _EMPTY.get(self.shape)

    def restored(self, stored: Any) -> Any:
        match self.shape:
            case Shape.CHOICE:
                return self.member(stored) if stored else None
            case Shape.SEVERAL:
                return tuple(map(self.member, stored))
            case Shape.NUMBERS:
                return tuple(map(float, stored))
            case Shape.WALLS:
                return stored_walls(stored)
        return stored


def text(most_letters: int, read: Callable[[str], str] | None = None) -> Kind:
    return Kind(Shape.TEXT, read or line(most_letters), most_letters=most_letters)


def long_text(most_letters: int) -> Kind:
    return Kind(Shape.PARAGRAPHS, paragraphs(most_letters), most_letters=most_letters)


def number(
    least: float, most: float, unit: str = "", read: Callable[[str], Any] | None = None
) -> Kind:
    plausible = Number(least, most, unit)
    return Kind(Shape.NUMBER, read or plausible, plausible)


def count(least: int, most: int, read: Callable[[str], int] | None = None) -> Kind:
    plausible = Number(least, most, whole=True)
    return Kind(Shape.WHOLE, read or plausible, plausible)


def numbers(each: Number, joiner: str, separators: str, counts: range, example: str) -> Kind:
    return Kind(Shape.NUMBERS, Numbers(each, separators, counts, example), each, counts, joiner)


def size(each: Number, example: str) -> Kind:
    return numbers(each, "x", r"[x×*]|by", range(2, 3), example)


def choice(
    members: type[E],
    spellings: Mapping[E, str] | None = None,
    read: Callable[[str], E] | None = None,
) -> Kind:
    """Each is read by its code, its label, or the other `spellings`, which commas separate."""
    by_spelling = one_of({each: (spellings or {}).get(each, "") for each in members})
    return Kind(Shape.CHOICE, read or by_spelling, choices=tuple(members), member=members)


def several(
    members: type[E],
    offered: Iterable[E] | None = None,
    *,
    read: Iterable[E] | None = None,
    none_seen: bool = False,
) -> Kind:
    """A sheet may hold those in `read`, which by default are those `offered`."""
    choices = tuple(offered or members)
    reader = several_of(dict.fromkeys(read or choices, ""))
    return Kind(
        Shape.SEVERAL, reader, joiner="; ", choices=choices, member=members, none_seen=none_seen
    )


_yes_or_no = one_of({"yes": "y,true,1", "no": "n,false,0,none"})
YES_NO = Kind(Shape.YES_NO, lambda text: _yes_or_no(text) == "yes")
