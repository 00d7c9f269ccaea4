"""A response spectrum as a table of period and acceleration."""

import re

import numpy as np

from fragility.demand.spectra import Tabulated
from fragility.messages import Message
from fragility.quantities import GRAVITY_M_S2, BadInput
from screening.sheets.engineering.number_table import read_number_tables
from screening.sheets.engineering.quantity_columns import Quantity, read_pair, tables_of
from screening.sheets.table import NO_OPTIONS, SheetOptions
from screening.values.errors import UnusableSheet

PERIOD = Quantity(
    "period_unit",
    Message("period"),
    r"period|^t(?![a-z])",
    {"s": 1.0, "ms": 0.001},
    {"sec": "s", "seconds": "s"},
    usual_unit="s",
    mistaken=r"^time(?![ _]period)",
)
ACCELERATION = Quantity(
    "unit",
    Message("acceleration"),
    r"acc|(?<![a-z])(p?sa|sae?|se)(?![a-z])",
    {
        "g": 1.0,
        "m/s2": 1 / GRAVITY_M_S2,
        "cm/s2": 0.01 / GRAVITY_M_S2,
        "in/s2": 0.0254 / GRAVITY_M_S2,
        "ft/s2": 0.3048 / GRAVITY_M_S2,
    },
    {"gal": "cm/s2", "sa/g": "g", "se/g": "g"},
    mistaken=r"veloc|displ|^p?s[vd](?![a-z])|(?<!\d)% ?g",
)


def read_spectrum(
    content: bytes,
    *,
    unit: str | None = None,
    columns: tuple[int, int] | None = None,
    options: SheetOptions = NO_OPTIONS,
) -> Tabulated:
    """Rows may come in any order. Raises as `read_curve` does."""
    (table, *others), _ = tables_of(read_number_tables(content, options)[0], (PERIOD, ACCELERATION))
    if others:
        raise UnusableSheet(Message("The file holds several tables. Keep only one."))
    titles = [table.titles[n - 1] for n in columns or () if 0 < n <= len(table.titles)]
    heading = " ".join(titles or table.titles)
    if re.search(r"freq|hz", heading) and "period" not in heading:
        raise UnusableSheet(Message("The table gives frequencies. Give periods in seconds."))
    points = np.column_stack(read_pair(table, (PERIOD, ACCELERATION), (None, unit), columns))
    for row, point in zip(table.rows, points, strict=True):
        if not np.isfinite(point).all():
            raise UnusableSheet(Message("Row %(row)s lacks a number.", row=row.number))
    periods_s, accelerations_g = np.unique(points, axis=0).T.tolist()
    try:
        return Tabulated(tuple(periods_s), tuple(accelerations_g))
    except BadInput as fault:
        raise UnusableSheet(fault.message) from None
