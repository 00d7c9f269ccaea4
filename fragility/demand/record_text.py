"""Records from text: values under a stated step, as PEER and ESM write, or timed columns."""

import math
import re
import unicodedata
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from fragility.demand.record_header import (
    Stated,
    acceleration_columns,
    bare_count_and_step,
    check_not_a_spectrum,
    column_titles,
    count_and_step,
    time_column,
)
from fragility.demand.record_units import Units, stated_units
from fragility.demand.records import MOST_POINTS, Record
from fragility.messages import Message
from fragility.quantities import BadInput, Floats, within

MOST_CHARACTERS = 20 * 2**20
_MOST_HEADER_LINES = 100
_MOST_COLUMNS = 50
_LONGEST_HEADER_LINE = 500

FORMS_READ = Message(
    "These are read: PEER AT2, ESM ASCII, columns of time and acceleration, "
    "and one column of accelerations with its time step."
)

_END_MARK = re.compile(r"[\s*]*end( of)?( data)?[\s*]*", re.IGNORECASE)
# Fixed-width columns leave no space before a minus sign.
_JOINED = re.compile(r"(?<=\d)(?=-)")
_WORD = re.compile(r"[^\W\d]{2}")
_FULL_EXPONENT = re.compile(r"[ed][-+]\d\d+$", re.IGNORECASE)
_FORTRAN = str.maketrans("dD,−", "ee.-")
_MILLISECONDS = re.compile(r"[(\[_]ms(ec)?(?![a-z\d^−-])", re.IGNORECASE)


class _Line(NamedTuple):
    number: int
    text: str


class _Parsed(NamedTuple):
    header: list[str]
    step_s: float
    values: Floats


def parse_record(
    text: str,
    name: str = "",
    units: Units | None = None,
    *,
    step_s: float | None = None,
    column: int | None = None,
) -> Record:
    """Unstated units are taken as g, the largest, so a wrong guess overstates the shaking.

    `step_s` is for a file that states none, and `column`, from 1, for one with several.
    """
    if len(text) > MOST_CHARACTERS:
        raise BadInput(Message("The record is larger than %(most)s MB.", most=20))
    text = unicodedata.normalize("NFKC", text.strip("\ufeff\0\x1a"))
    numbered = enumerate(re.split(r"\r{1,2}\n|[\r\n]", text), start=1)
    lines = [_Line(number, line.strip()) for number, line in numbered if line.strip(" \t,;|")]
    if not lines:
        raise BadInput(Message("The file is empty."))
    parsed = _parse(lines, step_s, column)
    if step_s is not None and not math.isclose(step_s, parsed.step_s, rel_tol=0.01):
        raise _contradiction(f"{parsed.step_s:g} s", f"{step_s:g} s")
    stated = stated_units(parsed.header)
    if stated and units and stated != units:
        raise BadInput(
            Message(
                "The file gives its units as %(stated)s, not %(units)s.", stated=stated, units=units
            )
        )
    known = stated or units
    return Record(name, parsed.step_s, parsed.values * (known or Units.G).in_g, known is None)


def _parse(lines: list[_Line], step_s: float | None, column: int | None) -> _Parsed:
    start = _first_data_line(lines[:_MOST_HEADER_LINES])
    header = [line.text[:_LONGEST_HEADER_LINE] for line in lines[:start]]
    body = [
        line
        for line in lines[start:]
        if not line.text.startswith("#") and not _END_MARK.fullmatch(line.text[:100])
    ]
    stated = count_and_step(header)
    if any("npts" in line.lower() for line in header) and None in stated:
        raise BadInput(Message("The header does not give both NPTS and DT as numbers."))
    if len(body) > 2 and stated.step_s is None:
        first, second = ([_number(cell) or 0.0 for cell in _cells(line.text)] for line in body[:2])
        if bare := bare_count_and_step(first, second):
            stated, body = bare, body[1:]
    within("points", len(body), 1, MOST_POINTS)
    width = len(_cells(body[0].text))
    one_row_each = stated.points in (None, len(body)) or (width > 1 and _rises_evenly(body))
    if width > 1 and one_row_each and not _has_decimal_commas(body):
        return _timed_columns(header, body, stated, step_s, column)
    if stated.step_s is not None:
        step_s = stated.step_s
    if step_s is None:
        raise BadInput(Message("The file gives no time step. Add a first line such as DT= 0.01."))
    return _Parsed(header, step_s, _values(body, stated.points))


def _first_data_line(top: list[_Line]) -> int:
    texts = [line.text[:_LONGEST_HEADER_LINE] for line in top]
    named = [place for place, text in enumerate(texts) if "npts" in text.lower()]
    for place in range(max(named, default=-1) + 1, len(texts)):
        # A year or a station's number may stand alone above the titles.
        alone = len(_cells(texts[place])) == 1 and not all(map(_is_data, texts[place : place + 2]))
        if (_is_data(texts[place]) and not (alone and not named)) or _have_remarks(texts[place:]):
            return place - bool(place and _is_damaged_row(texts[place - 1], texts[place]))
    if named:
        return named[-1] + 1
    raise BadInput(Message("No record was found in the file. %(forms)s", forms=FORMS_READ))


def _values(body: list[_Line], count: int | None) -> Floats:
    """Any number to a line, in the order of time."""
    # A comma separates values only where the decimal mark is a point.
    marks = r'[\s;,"]+' if any("." in line.text for line in body) else r'[\s;"]+'
    words = [
        (line.number, word)
        for line in body
        for word in re.split(marks, _JOINED.sub(" ", line.text))
        if word
    ]
    if count is None and len(words) > len(body):
        raise BadInput(Message("No record was found in the file. %(forms)s", forms=FORMS_READ))
    _check_count(count, len(words))
    _check_last_is_whole(words)
    return np.array([_finite(*each) for each in words])


def _check_count(count: int | None, found: int) -> None:
    if count not in (None, found):
        raise BadInput(
            Message(
                "The header promises %(count)s points, but the file holds %(found)s. "
                "It may be truncated or edited.",
                count=count,
                found=found,
            )
        )


def _check_last_is_whole(words: list[tuple[int, str]]) -> None:
    """Refuses a file that ends inside its last number, since 5.8E-04 cut short would read as 5.8."""
    *earlier, (line, last) = words
    if len(earlier) < 5 or _FULL_EXPONENT.search(last) or _number(last) == 0:
        return
    if all(_FULL_EXPONENT.search(word) for _, word in earlier):
        raise BadInput(Message("The file is truncated in line %(line)s.", line=line))


def _timed_columns(
    header: list[str], body: list[_Line], stated: Stated, step_s: float | None, column: int | None
) -> _Parsed:
    width = min(len(_cells(body[0].text)), _MOST_COLUMNS)
    titles, above = column_titles(header, width)
    when = time_column(titles)
    if when is None and not (column == 1 or (width > 2 and not _rises_evenly(body))):
        when = 0
    place = _acceleration_column(titles, width, when, column)
    rows = [_row(line, width) for line in body]
    words = [(line.number, row[place]) for line, row in zip(body, rows, strict=True)]
    within("points", len(words), 2, MOST_POINTS)
    _check_count(stated.points, len(words))
    values = np.array([_finite(*each) for each in words])
    _check_last_is_whole(words)
    check_not_a_spectrum(titles, values)
    if when is not None:
        times = [_finite(line.number, row[when]) for line, row in zip(body, rows, strict=True)]
        step_s = _even_step(np.array(times), body)
        if _MILLISECONDS.search(titles[when] if titles else "".join(header[-1:])):
            step_s /= 1000
        if stated.step_s and step_s == 1:  # the column counts the samples
            step_s = stated.step_s
        elif stated.step_s and not math.isclose(step_s, stated.step_s, rel_tol=0.01):
            raise _contradiction(f"{step_s:g} s", f"{stated.step_s:g} s")
    step_s = step_s if when is not None else stated.step_s or step_s
    if step_s is None:
        raise BadInput(Message("The file gives no time step. Add a first line such as DT= 0.01."))
    return _Parsed([*above, titles[place]] if titles else header, step_s, values)


def _acceleration_column(titles: list[str], width: int, when: int | None, asked: int | None) -> int:
    others = [place for place in range(width) if place != when]
    if asked is not None and asked - 1 in others:
        return asked - 1
    named = [place for place in acceleration_columns(titles) if place in others]
    if asked is None and len(named or others) == 1:
        return (named or others)[0]
    if when is None and not titles:
        raise BadInput(Message("No record was found in the file. %(forms)s", forms=FORMS_READ))
    raise BadInput(
        Message(
            "Each line has %(count)s values, and it is not clear which is the acceleration. "
            "Keep only that column and the time, or give its number.",
            count=width,
        )
    )


def _row(line: _Line, width: int) -> list[str]:
    cells = _cells(line.text)
    if len(cells) != width:
        raise BadInput(
            Message(
                "Line %(line)s needs a time and an acceleration, but has %(count)s values.",
                line=line.number,
                count=len(cells),
            )
        )
    return cells


def _rises_evenly(body: list[_Line]) -> bool:
    """Whether the lines begin with times."""
    starts = [_number(_cells(line.text)[0]) for line in body[:20]]
    steps = [b - a for a, b in pairwise(starts) if a is not None and b is not None]
    return len(steps) > 2 and 0 < max(steps) < 1.5 * min(steps)


def _has_decimal_commas(body: list[_Line]) -> bool:
    """Whether the commas are decimal marks. One column of 0,0618 would otherwise pass for two."""
    alone = all(re.fullmatch(r"[-+]?\d+(,\d+(e[-+]?\d+)?)?", line.text, re.I) for line in body[:20])
    return alone and not _rises_evenly(body)


def _contradiction(written: str, given: str) -> BadInput:
    return BadInput(
        Message("The file says %(written)s, not %(unit)s.", written=written, unit=given)
    )


def _even_step(times: Floats, body: list[_Line]) -> float:
    steps = np.diff(times)
    mean = float(times[-1] - times[0]) / len(steps)
    # Times are printed rounded, so allow a little, both step by step and in total.
    usual = float(np.median(steps))
    uneven = (steps <= 0) | (np.abs(steps - usual) > 0.25 * usual)
    if not uneven.any():
        uneven = np.abs(np.cumsum(steps - mean)) > 0.25 * mean
    if uneven.any():
        line = body[int(uneven.argmax()) + 1].number
        raise BadInput(
            Message("Time must rise in even steps, and line %(line)s does not.", line=line)
        )
    return float(f"{mean:.10g}")


def _cells(text: str) -> list[str]:
    """Commas separate only where nothing else does; elsewhere they are decimal marks."""
    text = text.strip(",;| \t")
    if '"' in text:
        cells = [quoted or bare for quoted, bare in re.findall(r'"([^"]*)"|([^\s,;|"]+)', text)]
        return [cell for cell in cells if cell.strip()] or [""]
    # Words may have spaces between them, so a line with any is split at its marks alone.
    marks = next((mark for mark in "\t;|," if mark in text), None) if _WORD.search(text) else None
    if marks:
        return [cell for part in text.split(marks) if (cell := part.strip())]
    cells = [cell for part in re.split(r"[\s;|]+", text) if (cell := part.strip(","))]
    return cells if len(cells) > 1 else text.split(",")


def _is_data(text: str) -> bool:
    cells = _cells(_JOINED.sub(" ", text))[:_MOST_COLUMNS]
    # The line may have been cut in the middle of its last number.
    cells = cells[:-1] if len(text) == _LONGEST_HEADER_LINE else cells
    return bool(cells) and all(_number(cell) is not None for cell in cells)


def _have_remarks(texts: list[str]) -> bool:
    """Whether these lines begin with two numbers each, and go on with something else."""
    rows = [_cells(text)[:2] for text in texts[:3]]
    return len(rows) == 3 and all(len(row) == 2 and None not in map(_number, row) for row in rows)


def _is_damaged_row(text: str, first_row: str) -> bool:
    """Whether this is a row of data with a bad cell, which would otherwise be dropped as a title."""
    if text.startswith("#") or re.search("[:=]|npts|dt", text.lower()):
        return False
    first, cells = _cells(first_row), re.split(r"[\s,;|]+", text.strip(",;| \t"))
    if len(first) < 2 or len(cells) > len(first) + 2 or _number(first[0]) == 0:
        return False
    return any(_number(cell) is not None for cell in (cells[0], cells[-1]))


def _number(word: str) -> float | None:
    try:
        return None if "_" in word else float(word.translate(_FORTRAN))
    except ValueError:
        return None


def _finite(line: int, word: str) -> float:
    value = _number(word)
    if value is None or not math.isfinite(value) or abs(value) > 1e12:
        raise BadInput(
            Message(
                'Line %(line)s: "%(value)s" is not a usable number.', line=line, value=word[:40]
            )
        )
    return value
