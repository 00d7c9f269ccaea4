"""Results of an incremental dynamic analysis from another program: one row per run."""

import math
from collections import defaultdict
from dataclasses import dataclass
from statistics import median
from typing import NamedTuple

from fragility.messages import Message
from fragility.performance.ida import MOST_SA_G, IdaCurve
from fragility.performance.ida_fit import MOST_CURVES, Measure
from screening.questions.question import Column
from screening.sheets.headers.rules import HeaderRules
from screening.sheets.strict_rows import StrictRows, at_row
from screening.sheets.table import NO_OPTIONS, SheetOptions, Table
from screening.values.errors import Unreadable, UnusableSheet, quoted
from screening.values.numbers import Number
from screening.values.text import id_key, line, match_key

MOST_RUNS = 100_000
_COLLAPSE = ("collapse", "collapsed", "inf", "infinity", "diverged", "failed")
# No building stands at this drift ratio or rotation, so a column typically above it is mislabelled.
_IMPLAUSIBLE = 0.2
_SIZE = Number(0, 100)


class _Demand(NamedTuple):
    value: float
    marked_percent: bool = False


def _read_sa_g(text: str) -> float:
    return Number(0, MOST_SA_G)(text.removesuffix("g"))


def _read_demand(text: str) -> _Demand:
    if match_key(text) in _COLLAPSE:
        return _Demand(math.inf)
    return _Demand(_SIZE(text.removesuffix("%")), text.endswith("%"))


_COLUMNS = (
    Column("record", "Record", line(200), "Kobe 090", "ground motion,gm,motion,earthquake,name"),
    Column("sa_g", "Sa (g)", _read_sa_g, "0.35", "sa,sa(t1),sa(t1) (g),im,intensity,im (g)"),
    Column(
        "drift",
        "Drift ratio",
        _read_demand,
        "0.012",
        "drift percent,drift pct,storey drift,story drift,max drift,peak drift,idr,midr",
    ),
    Column(
        "rotation",
        "Plastic rotation",
        _read_demand,
        "0.008",
        "rotation (rad),plastic rotation (rad)",
    ),
)
IDA_HEADER = HeaderRules(
    {each.name: each for each in _COLUMNS}, (["record"], ["sa_g"], ["drift", "rotation"])
)


@dataclass(frozen=True)
class IdaResults:
    measure: Measure
    curves: tuple[IdaCurve, ...]
    notices: tuple[str, ...]


def read_ida_results(
    content: bytes, measure: Measure | None = None, options: SheetOptions = NO_OPTIONS
) -> IdaResults:
    """`measure` chooses between the columns of a sheet that has both; drift is the default."""
    table = Table(content, IDA_HEADER, options)
    IDA_HEADER.check_needed(table.header)
    titles = dict(zip(table.header.names, table.header.titles, strict=True))
    measure = measure or (Measure.DRIFT if Measure.DRIFT in titles else Measure.ROTATION)
    rules = HeaderRules(IDA_HEADER.columns, (["record"], ["sa_g"], [measure]))
    rules.check_needed(table.header)
    in_percent = any(mark in titles[measure].lower() for mark in ("%", "percent", "pct"))

    names: dict[str, str] = {}
    runs: dict[str, dict[float, float]] = defaultdict(dict)
    rows = StrictRows(table, rules, MOST_RUNS)
    for number, values in rows:
        name = names.setdefault(id_key(values["record"]), values["record"])
        sa_g, (demand, marked) = values["sa_g"], values[measure]
        with at_row(number):
            if sa_g == 0 and demand == math.inf:
                raise Unreadable(Message("A collapse needs an intensity above zero."))
            if sa_g in runs[name]:
                raise Unreadable(
                    Message("%(name)s already has a run at this intensity.", name=quoted(name))
                )
        runs[name][sa_g] = demand / 100 if in_percent or marked else demand
    if len(runs) > MOST_CURVES:
        raise UnusableSheet(Message("The sheet has over %(most)s records.", most=MOST_CURVES))
    curves = tuple(_curve(name, each) for name, each in runs.items())
    demands = [demand for curve in curves for demand in curve.demands if demand]
    if demands and median(demands) > _IMPLAUSIBLE:
        raise UnusableSheet(
            Message(
                "The values under %(title)s are too large for ratios or radians. "
                "If they are percentages, add a percent sign to the title.",
                title=quoted(titles[measure]),
            )
        )
    return IdaResults(measure, curves, tuple(rows.notices))


def _curve(name: str, runs: dict[float, float]) -> IdaCurve:
    collapse_g = min((sa_g for sa_g, demand in runs.items() if demand == math.inf), default=None)
    survived_g = tuple(sa_g for sa_g in sorted(runs) if 0 < sa_g < (collapse_g or math.inf))
    if not survived_g and collapse_g is None:
        raise UnusableSheet(Message("%(name)s has no run above zero.", name=quoted(name)))
    return IdaCurve(name, survived_g, tuple(runs[sa_g] for sa_g in survived_g), collapse_g)
