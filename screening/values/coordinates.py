"""Latitude and longitude, in decimal degrees or in degrees, minutes and seconds."""

import re
from collections.abc import Sequence
from typing import NamedTuple

from fragility.messages import Message
from screening.countries.folder import home_country
from screening.values.errors import Unreadable, quoted

_PART = r"\d{1,3}(?:\.\d{1,17})?"
_ANGLE = re.compile(
    rf"(?P<before>[NSEW])? ?(?P<sign>[+-])?(?P<degrees>{_PART})"
    rf"(?:(?: ?[°º˚:] ?| ?DEG ?| )(?:(?P<minutes>{_PART})"
    rf"(?:(?: ?['’‘′´:] ?| )(?:(?P<seconds>{_PART}) ?(?:[\"”“″]|['’′]{{2}})?)?)?)?)?"
    r" ?(?P<after>[NSEW])?"
)
# Code pages disagree on the degree sign, and the minutes after it show what it was.
_GARBLED_DEGREE_SIGN = re.compile(r"(?<=\d)[\xa1-\xff]{1,2}(?= ?[\d.]+ ?')")
_PLAIN_MARKS = str.maketrans("−－,，．", "--...")
_WITH_EXPONENT = re.compile(r"[+-]?\d\.\d+E[+-]\d\d?")
_WKT = re.compile(r"(?i)(SRID=\d+;)?(MULTI)?(POINT|POLYGON) ?Z?M? ?\([-+\d.,() ]+\)")
_WKT_CORNER = re.compile(r"[(,] ?([-+]?\d+(?:\.\d+)?) +([-+]?\d+(?:\.\d+)?)")


class Angle(NamedTuple):
    degrees: float
    is_latitude: bool | None
    """What the hemisphere letter says, if there is one."""


def read_angle(text: str) -> Angle:
    text = _GARBLED_DEGREE_SIGN.sub("°", text)
    match = _ANGLE.fullmatch(text) or _ANGLE.fullmatch(_plainly(text))
    if match:
        before, sign, whole, minutes, seconds, after = match.groups()
        letter = before or after
        first, second, third = float(whole), float(minutes or 0), float(seconds or 0)
        degrees = first + second / 60 + third / 3600
        if (
            not (before and after)
            and (not minutes or first.is_integer())
            and (not seconds or second.is_integer())
            and second < 60
            and third < 60
            and degrees <= 180
            and not (sign == "-" and letter in ("N", "E"))
        ):
            negative = sign == "-" or letter in ("S", "W")
            return Angle(
                round(-degrees if negative else degrees, 6), letter in "NS" if letter else None
            )
    raise Unreadable(
        Message(
            "%(value)s is not written like %(example)s.",
            value=quoted(text),
            example="7.016833, 7°01'00.6\"N",
        )
    )


def _plainly(text: str) -> str:
    text = " ".join(text.translate(_PLAIN_MARKS).upper().split())
    return f"{float(text):.9f}" if _WITH_EXPONENT.fullmatch(text) else text


def middle_of(corners: Sequence[Sequence[float]]) -> str:
    """Of points that put longitude first, as a form writes a position."""
    east, north = ((min(each) + max(each)) / 2 for each in zip(*corners, strict=True))
    return f"{north:.7f} {east:.7f}"


def without_wkt(text: str) -> str:
    """A point or a footprint in well-known text becomes a position. Any other text stays."""
    corners = _WKT_CORNER.findall(text) if _WKT.fullmatch(text) else ()
    return middle_of([(float(x), float(y)) for x, y in corners]) if corners else text


def read_position(
    latitude: Angle, longitude: Angle, *, abroad: bool = False
) -> tuple[float, float, str | None]:
    """Latitude, longitude and a warning, if the pair deserves one."""
    north, east, home = latitude.degrees, longitude.degrees, home_country()
    if latitude.is_latitude is not None and latitude.is_latitude == longitude.is_latitude:
        raise Unreadable(Message("Latitude needs N or S, and longitude needs E or W."))
    lettered_in_order = latitude.is_latitude or longitude.is_latitude is False
    lettered_in_reverse = latitude.is_latitude is False or longitude.is_latitude
    warning = None
    if lettered_in_reverse or (
        not lettered_in_order and not abroad and home.bounds.holds(east, north)
    ):
        north, east = east, north
        warning = Message("Latitude and longitude are swapped. They were changed back.")
    if abs(north) > 90:
        raise Unreadable(Message("A latitude cannot exceed 90 degrees."))
    if not (abroad or home.bounds.holds(north, east)):
        warning = Message(
            "The position is outside %(country)s. Are latitude and longitude swapped?",
            country=home.name,
        )
    return north, east, warning
