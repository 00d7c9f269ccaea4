"""A pushover curve from another program, and the worst of them if a file holds several."""

import re
from collections.abc import Callable, Iterator, Sized
from dataclasses import replace
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from fragility.messages import Message
from fragility.quantities import GRAVITY_M_S2, Floats
from screening.sheets.engineering.number_table import NumberTable, read_number_tables
from screening.sheets.engineering.quantity_columns import (
    Quantity,
    passed_over,
    read_pair,
    tables_of,
)
from screening.sheets.formats.grid import GridRow
from screening.sheets.table import NO_OPTIONS, SheetOptions
from screening.values.errors import UnusableSheet

AT_REST = 1e-3  # of the peak force, or of the longest displacement
LARGEST = 1e100  # anything more is a solver's overflow
_MOST_DIVERGED_ROWS = 5


class Curve(NamedTuple):
    roof_m: Floats
    shear_kn: Floats
    notes: tuple[str, ...]
    """What was changed or left out."""


def tidied_curve(points: Floats, numbers: list[int]) -> Curve:
    notes: list[str] = []
    end = _sound_rows(points, numbers)
    points = points[:end]
    start, origin_m = _start(points)
    points = points[start:] - [origin_m, 0]
    if not len(points) or not np.abs(points).max(axis=0).all():
        raise UnusableSheet(Message("The curve has no push: its displacement or force is zero."))
    if start > 1:
        notes.append(
            Message("The push starts at row %(row)s, after the gravity steps.", row=numbers[start])
        )
    # The opening rows set the direction, since a curve may end beyond zero force.
    signs = np.sign([each[np.argmax(abs(each) >= abs(each).max() / 10)] for each in points.T])
    if (signs < 0).any():
        notes.append(Message("Negative values were read as a push the other way."))
    points = points * signs
    forward = _forward_rows(points)
    if start + forward < len(numbers):
        notes.append(
            Message(
                "From row %(row)s on, the curve has diverged or turned back, and is left out.",
                row=numbers[start + forward],
            )
        )
    roof_m, shear_kn = _advancing(points[:forward])
    _check_shape(roof_m, shear_kn)
    return Curve(roof_m, shear_kn, tuple(notes))


def _sound_rows(points: Floats, numbers: list[int]) -> int:
    """How many rows come before the analysis diverged."""
    broken = ~(np.abs(points).max(axis=1) < LARGEST)
    end = int(broken.argmax()) if broken.any() else len(points)
    if not end or not broken[end:].all():
        raise UnusableSheet(Message("Row %(row)s lacks a number.", row=numbers[end]))
    sizes = np.abs(points[:end])
    tail = range(max(end - _MOST_DIVERGED_ROWS, 3), end)
    return next((row for row in tail if _jumps(sizes[: row + 1])), end)


def _jumps(sizes: Floats) -> bool:
    """Whether the last row leaps from the path of those before it."""
    (last_m, last_kn), (before_m, before_kn) = sizes[-1], sizes[-2]
    steps_m, steps_kn = np.abs(np.diff(sizes[:-1], axis=0)).T
    if np.count_nonzero(steps_m * steps_kn) < 2:
        return False
    # A few corner points typed by hand may well end in one long step.
    if last_m - before_m > (10 if len(sizes) >= 8 else 100) * steps_m.max():
        return True
    slope = steps_kn[steps_m > 0][-1] / steps_m[steps_m > 0][-1]
    unforeseen_kn = last_kn - before_kn - slope * abs(last_m - before_m)
    return bool(min(unforeseen_kn, last_kn - sizes[:-1, 1].max()) > 0.15 * sizes[:-1, 1].max())


def _start(points: Floats) -> tuple[int, float]:
    """The first row of the push, and the displacement that gravity left."""
    roof_m, shear_kn = points.T
    unloaded = np.abs(shear_kn) <= AT_REST * np.abs(shear_kn).max()
    # OpenSees records the gravity load factor in the force column, with the roof still.
    still = np.abs(roof_m - roof_m[0]) <= AT_REST / 10 * np.ptp(roof_m)
    start = int(np.logical_and.accumulate(unloaded | still).sum())
    if start == 1 and not unloaded[0] and roof_m[0]:
        return 0, 0.0
    return start, float(roof_m[start - 1])


def _forward_rows(points: Floats) -> int:
    """How many rows come before the force is gone or the roof returns. A short snap-back stays."""
    roof_m, shear_kn = points.T
    furthest_m = np.maximum.accumulate(roof_m)
    over = (shear_kn <= 0) | (furthest_m - roof_m > 0.1 * roof_m.max())
    end = int(over.argmax()) if over.any() else len(points)
    while end > 1 and roof_m[end - 1] < furthest_m[end - 1]:
        end -= 1
    return end


def _advancing(points: Floats) -> tuple[Floats, Floats]:
    """From the origin. A repeated row goes; a sudden drop stays, a hair further on."""
    points = np.vstack([[0.0, 0.0], points])
    roof_m, shear_kn = np.maximum.accumulate(points[:, 0]), points[:, 1]
    kept = np.append(True, (np.diff(roof_m) > 0) | (np.diff(shear_kn) < 0))
    roof_m, shear_kn = roof_m[kept], shear_kn[kept]
    return roof_m + 1e-9 * roof_m[-1] * np.cumsum(np.diff(roof_m, prepend=-1) == 0), shear_kn


def _check_shape(roof_m: Floats, shear_kn: Floats) -> None:
    if len(roof_m) < 3:
        raise UnusableSheet(Message("A curve needs at least two points beyond zero."))
    top = slice(int(shear_kn.argmax()) + 1)
    if np.trapezoid(shear_kn[top], roof_m[top]) < 0.45 * roof_m[top][-1] * shear_kn.max():
        raise UnusableSheet(
            Message("The curve stiffens as it goes. Are displacement and force swapped?")
        )


DISPLACEMENT = Quantity(
    "displacement_unit",
    Message("displacement"),
    r"disp|deflec|roof|delta",
    {"m": 1.0, "cm": 0.01, "mm": 0.001, "in": 0.0254, "ft": 0.3048},
    {"inch": "in", "inches": "in", "feet": "ft"}
    | {
        f"{prefix}{word}": f"{prefix[:1]}m"
        for prefix in ("", "centi", "milli")
        for word in ("metre", "metres", "meter", "meters")
    },
    mistaken=r"%|ratio(?<!acceleratio)|accel|rotat|curvat|strain|veloc|spectral|time"
    r"|(?<![a-z])(sd|rad)(?![a-z])",
)
FORCE = Quantity(
    "force_unit",
    Message("force"),
    r"shear|force|reaction",
    {
        "kN": 1.0,
        "N": 0.001,
        "MN": 1000.0,
        "tf": GRAVITY_M_S2,
        "kgf": GRAVITY_M_S2 / 1000,
        "kip": 4.4482216,
        "lbf": 0.0044482216,
    },
    {"kips": "kip", "lb": "lbf", "lbs": "lbf", "tonf": "tf", "newtons": "N", "kilonewtons": "kN"},
    mistaken=r"moment(?![ -](resisting )?frame)|torque|overturn|stress|stiffness|energy|accel|coeff"
    r"|(?<![a-z])([km]?n|kips?|lbf?|k?gf|t(on)?f)[ ./*·_-]?([cm]?m|ft|in)2?(?![a-z]| [a-z])"
    r"|(?<![a-z])sa(?![a-z])|/ ?w(eight)?(?![a-z])|\(g\)",
)

_MOST_CURVES = 20
_NEAR_THE_START = 0.25  # of the furthest displacement
_CASE_TITLE = re.compile(r"case|direction|^dir|pattern|^name|^curve|^model")


def read_curve(
    content: bytes,
    *,
    displacement_unit: str | None = None,
    force_unit: str | None = None,
    columns: tuple[int, int] | None = None,
    options: SheetOptions = NO_OPTIONS,
    score_of: Callable[[Curve], float] | None = None,
) -> Curve:
    """Of several curves, the one with the lowest `score_of`.

    Raises UnitsNeeded or ColumnsNeeded where only a person can say, else UnusableSheet.
    """
    tables, notes = read_number_tables(content, options)
    tables, left = tables_of(tables, (DISPLACEMENT, FORCE))
    runs: list[_Run] = []
    for table in tables:
        for case, its_table in _cases(table):
            units = displacement_unit, force_unit
            points = np.column_stack(read_pair(its_table, (DISPLACEMENT, FORCE), units, columns))
            if not columns:
                unused = passed_over(its_table, (DISPLACEMENT, FORCE))
                notes += [note for note in unused if note not in notes]
            if table.heading and runs and runs[-1].table.worksheet == table.worksheet:
                _check_starts_afresh(points, table.heading.number)
            for start, end in pairwise([0, *_restarts(points), len(points)]):
                part = replace(its_table, rows=its_table.rows[start:end])
                runs.append(_Run(case, part, points[start:end]))
    if len(runs) > 2 * _MOST_CURVES:
        raise _too_many(runs)
    # Not the highest force, which may be that of a row that diverged.
    usual_kn = max(np.median(run.forces_kn) for run in runs)
    pushes = [run for run in runs if run.forces_kn.max() > AT_REST * usual_kn] or runs[:1]
    notes += left + [run.table.not_used for run in runs if all(run is not each for each in pushes)]
    if len(pushes) > (_MOST_CURVES if score_of else 1):
        raise _too_many(pushes)
    named = [
        (tidied_curve(run.points, [row.number for row in run.table.rows]), run.name)
        for run in pushes
    ]
    curve, name = named[0]
    if score_of and len(named) > 1:
        curve, name = min(named, key=lambda pair: (score_of(pair[0]), pair[0].shear_kn.max()))
        notes.append(
            Message(
                "The file holds several curves: %(names)s. The worst was used: %(name)s.",
                names="; ".join(each for _, each in named),
                name=name,
            )
        )
    return curve._replace(notes=(*notes, *curve.notes))


def _too_many(runs: Sized) -> UnusableSheet:
    return UnusableSheet(Message("The file holds %(count)s curves. Keep one.", count=len(runs)))


class _Run(NamedTuple):
    case: str
    table: NumberTable
    points: Floats

    @property
    def forces_kn(self) -> Floats:
        sizes = np.abs(self.points[:, 1])
        return np.where(sizes < LARGEST, sizes, 0)

    @property
    def name(self) -> str:
        first, last = self.table.rows[0].number, self.table.rows[-1].number
        label = " ".join(filter(None, (self.table.worksheet, self.case.upper())))
        return f"{label} [{first}-{last}]".strip()


def _cases(table: NumberTable) -> Iterator[tuple[str, NumberTable]]:
    """A column that names the load case parts the rows, in whatever order they come."""
    for place, title in enumerate(table.titles):
        if not _CASE_TITLE.search(title) or DISPLACEMENT.is_in(title) or FORCE.is_in(title):
            continue
        rows_of: dict[str, list[GridRow]] = {}
        case = ""
        for row, text in zip(table.rows, table.texts(place), strict=True):
            rows_of.setdefault(case := text or case, []).append(row)
        if 1 < len(rows_of) < len(table.rows) / 2:
            yield from ((name, replace(table, rows=rows)) for name, rows in rows_of.items())
            return
    yield "", table


def _restarts(points: Floats) -> Iterator[int]:
    """Rows where the roof leaps back to near its start, and is then pushed again."""
    roof_m, shear_kn = np.abs(np.where(np.abs(points) < LARGEST, points, 0)).T
    typical_m, typical_kn, begun = np.median(roof_m), np.median(shear_kn), 0
    furthest_ahead_m = np.maximum.accumulate(roof_m[::-1])[::-1]
    for row in np.flatnonzero(roof_m[1:] <= _NEAR_THE_START * roof_m[:-1]) + 1:
        ahead_m = roof_m[row : row + 3]
        was_pushed = row - begun >= 3 and shear_kn[begun:row].max() > typical_kn / 20
        was_far = roof_m[row - 1] > typical_m / 20
        if was_pushed and was_far and len(ahead_m) == 3 and ahead_m[0] < furthest_ahead_m[row] / 2:
            yield (begun := int(row))


def _check_starts_afresh(points: Floats, row: int) -> None:
    """Text in the middle of one curve must not make two of it."""
    roof_m = np.nan_to_num(np.abs(points[:, 0]))
    if roof_m[0] > _NEAR_THE_START * roof_m.max():
        raise UnusableSheet(Message("Row %(row)s lacks a number.", row=row))
