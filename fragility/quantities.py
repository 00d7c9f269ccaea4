"""What every calculation shares: gravity, array types and checks on input."""

from collections.abc import Iterable
from itertools import pairwise
from typing import cast

import numpy as np
from numpy.typing import NDArray

from fragility.messages import Message

_NUMBERS = (float, int, np.integer, np.floating)
GRAVITY_M_S2 = 9.81

Floats = NDArray[np.float64]
Integers = NDArray[np.intp]
Flags = NDArray[np.bool_]


class BadInput(ValueError):
    """Carries a message that can be shown, and translated, as it is."""

    def __init__(self, message: str) -> None:
        super().__init__(message)
        self.message = message


def within(name: str, value: object, least: float, most: float) -> float:
    """The value as a float. NaN, text and booleans are refused."""
    is_number = isinstance(value, _NUMBERS) and not isinstance(value, bool)
    if is_number and least <= (number := cast(float, value)) <= most:
        return float(number)
    raise BadInput(
        Message(
            "%(name)s must be a number from %(least)s to %(most)s, not %(value)s.",
            name=name,
            least=f"{least:.10g}",
            most=f"{most:.10g}",
            value=f"{value!r:.40}" if isinstance(value, str) else f"{value!s:.40}",
        )
    )


def whole(name: str, value: object, least: int, most: int) -> int:
    number = within(name, value, least, most)
    if not number.is_integer():
        raise BadInput(Message("%(name)s must be a whole number.", name=name))
    return int(number)


def one_of(name: str, value: object, choices: tuple[object, ...]) -> None:
    if value not in choices:
        raise BadInput(
            Message(
                "%(name)s must be one of: %(choices)s.",
                name=name,
                choices=", ".join(map(str, choices)),
            )
        )


def check_rising(name: str, values: Iterable[float]) -> None:
    """Raises BadInput, naming the pair at fault, unless each value is above the one before."""
    for before, after in pairwise(values):
        if not after > before:
            raise BadInput(
                Message(
                    "%(name)s: out of order. Values must rise, but %(after)s follows %(before)s.",
                    name=name,
                    after=f"{after:g}",
                    before=f"{before:g}",
                )
            )
