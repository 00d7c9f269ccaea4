"""What the lines above a record's numbers say: its length, its step and its columns."""

import re
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from fragility.demand.records import MOST_POINTS, STEP_RANGE_S
from fragility.messages import Message
from fragility.quantities import BadInput, Floats, within

_NUMBER = r"([-+]?\d*[.,]?\d+(?:e[-+]?\d+)?)"
_UNIT = r"(?:[ _]*[(\[]?(m?s)(?:ec(?:onds?)?)?[)\]]?(?![a-z]))?"
_IS = r"\s*[=:,;\t][\s,;]*"
_NAMED_COUNT = re.compile(
    rf"(?:npts|ndata|n(?:o\.?|umber) of (?:data )?(?:points|samples|data)){_IS}(\d{{1,12}})\b"
)
_NAMED_STEP = re.compile(
    r"(?<![a-z])(?:dt|delta[ _]?t|time[ _]?(?:step|interval|increment)|sampl(?:e|ing)[ _]interval)"
    rf"{_UNIT}(?:{_IS}| +){_NUMBER}{_UNIT}"
)
_NAMED_RATE = re.compile(
    rf"sampl(?:e|ing)[ _](?:rate|freq(?:uency)?)(?:[ _]*\(?hz\)?)?{_IS}{_NUMBER}"
)
_NAMES_LAST = re.compile(rf"^\s*(\d{{1,12}})[\s,]+{_NUMBER}[\s,]+npts[\s,]+dt")
_KIND_OF_DATA = re.compile(r"data_type:\s*(\S.*)")
_TITLE = re.compile(r"[^\s(\[]+(?: ?[(\[][^)\]]*[)\]])?")
_UNIT_ALONE = re.compile(r"[(\[]?(m?s(ec)?|g(al)?|\w+/s\S*?)[)\]]?")
_SPECTRAL = re.compile(
    r"period|freq|spectral|spectrum(?![ -]*(match|compat))|(?<![a-z])(p?s[avd]|sae?|hz)(?![a-z])"
)
_TIME = re.compile(r"time|^t(?![a-z])|^\(?m?s(ec)?\)?$")
_ACCELERATION = re.compile(r"acc|^a[gxyz]?(?![a-z])|[(\[_ ]g(al)?(?![a-z])|/s(ec)?(\^?2|/s)")
NOT_A_RECORD = Message("This is a response spectrum, not a record of acceleration through time.")


class Stated(NamedTuple):
    points: int | None
    step_s: float | None


def count_and_step(header: Sequence[str]) -> Stated:
    """As PEER, ESM and plainer files state them."""
    lines = [line.lower() for line in header]
    text = "\n".join(lines)
    if (kind := _KIND_OF_DATA.search(text)) and "spectr" in kind[1]:
        raise BadInput(NOT_A_RECORD)
    if kind and "acc" not in kind[1]:
        raise BadInput(Message("The file holds velocity or displacement, not acceleration."))
    count = step_s = None
    if lines and (both := _NAMES_LAST.search(lines[-1])):
        count, step_s = int(both[1]), _decimal(both[2])
    if counted := _NAMED_COUNT.search(text):
        count = int(counted[1])
    if stepped := _NAMED_STEP.search(text):
        step_s = _decimal(stepped[2]) / (1000 if "ms" in (stepped[1], stepped[3]) else 1)
    elif (rate := _NAMED_RATE.search(text)) and _decimal(rate[1]):
        step_s = 1 / _decimal(rate[1])
    if count is not None:
        within("NPTS", count, 2, MOST_POINTS)
    return Stated(count, step_s)


def bare_count_and_step(first: Sequence[float], second: Sequence[float]) -> Stated | None:
    """A first line such as "1560 0.02", which the next line does not follow as a later time."""
    if len(first) != 2 or not first[0].is_integer() or first[0] < 2:
        return None
    is_a_time = len(second) == 2 and second[0] > first[0]
    fits = STEP_RANGE_S[0] <= first[1] <= STEP_RANGE_S[1]
    return Stated(int(first[0]), first[1]) if fits and not is_a_time else None


def column_titles(header: Sequence[str], width: int) -> tuple[list[str], list[str]]:
    """The titles, with any row of units joined on, and the lines that are left above them."""
    rows: list[list[str]] = []
    above = list(header)
    while above and len(rows) < 2 and (titles := _titles_in(above[-1], width)):
        rows.insert(0, titles)
        above.pop()
        if not any(map(_UNIT_ALONE.fullmatch, titles)):
            break
    if len(rows) == 2:
        rows = [[f"{title} ({unit.strip('()[]')})" for title, unit in zip(*rows, strict=True)]]
    if (
        width == 2
        and rows
        and time_column(rows[0]) is None
        and acceleration_columns(rows[0]) == [0]
    ):
        return [], list(header)  # such as "Acceleration (cm/s2), El Centro"
    return (rows[0] if rows else []), above


def check_not_a_spectrum(titles: Sequence[str], values: Floats) -> None:
    """Refuses a spectrum given as a record. A spectrum never touches zero, and shaking crosses it."""
    if any("time" in title for title in titles):
        return
    above_zero = bool((values > 0).all() and np.ptp(values))
    named = titles if time_column(titles) is not None else titles[:1]
    if above_zero or any(map(_SPECTRAL.search, named)):
        raise BadInput(NOT_A_RECORD)


def time_column(titles: Sequence[str]) -> int | None:
    return next((place for place, title in enumerate(titles) if _TIME.search(title)), None)


def acceleration_columns(titles: Sequence[str]) -> list[int]:
    return [place for place, title in enumerate(titles) if _ACCELERATION.search(title)]


def _titles_in(line: str, width: int) -> list[str] | None:
    text = line.lower().lstrip("#% ").replace('"', "").strip(",;| \t")
    if re.search(r"[=:]\s*[-+.]?\d", text):
        return None
    splits = [re.split(mark, text) for mark in (r"\t", ";", r"\|", ",", r" {2,}")]
    fitting = (cells for cells in (*splits, _TITLE.findall(text)) if len(cells) == width)
    return next(([cell.strip() for cell in cells] for cells in fitting), None)


def _decimal(text: str) -> float:
    return float(text.replace(",", "."))
