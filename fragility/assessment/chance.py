"""A building's one chance of collapse, and the limits at which it changes the answer."""

import math
from collections.abc import Collection
from typing import NamedTuple

from fragility.assessment.answers import Answer, Reason
from fragility.assessment.weighing import Evidence
from fragility.collapse import CollapseCurve
from fragility.messages import Labelled, Message
from fragility.scoring.table import DEFAULT_CUT_OFF_TENTHS, collapse_probability

NO_SHAKING = Message("The calculation needs the shaking at the site, which is not known.")
BY_CLASS = {
    Answer.NOT_SAFE: (Message(Reason.CLASS_NOT_SAFE),),
    Answer.NEEDS_ENGINEER: (Message(Reason.CLASS_UNDER_CUT_OFF),),
    Answer.SAFE: (),
}

DEFAULT_CALCULATION_LIMIT_TENTHS = 14  # 4%
_LONGEST_ODDS = 100_000


class Limits(NamedTuple):
    """The two chances of collapse at which the answer changes. An administrator may move both.

    Each is given as a score, -log10 of the chance, in tenths. They hold for every kind of building.
    """

    cut_off_tenths: int = DEFAULT_CUT_OFF_TENTHS
    """A greater chance, or a lower score in the school table, needs an engineer."""
    calculation_limit_tenths: int = DEFAULT_CALCULATION_LIMIT_TENTHS
    """This chance or a greater one is not safe."""

    def answer_at(self, probability: float) -> Answer:
        if probability >= collapse_probability(self.calculation_limit_tenths):
            return Answer.NOT_SAFE
        is_in_doubt = probability > collapse_probability(self.cut_off_tenths)
        return Answer.NEEDS_ENGINEER if is_in_doubt else Answer.SAFE

    @property
    def least_when_not_safe(self) -> float:
        """The limit as a chance, rounded up to two figures so that it never shows as under itself."""
        limit = collapse_probability(self.calculation_limit_tenths)
        places = 1 - math.floor(math.log10(limit))
        return float(math.ceil(limit * 10**places - 1e-9) / 10**places)


class ChanceFrom(Labelled):
    CALCULATION = "calculation", Message("From its own calculation")
    CLASS = "class", Message("From typical buildings of its kind")
    TABLE = "table", Message("From the school table")
    FINDING = "finding", Message("From what a person found")


RAISED_BY = {
    Reason.TAGGED_UNSAFE: ChanceFrom.FINDING,
    Reason.ENGINEER_NOT_SAFE: ChanceFrom.FINDING,
    Reason.PLAN_NOT_SAFE: ChanceFrom.FINDING,
    Reason.PRESENT_DANGER: ChanceFrom.FINDING,
    Reason.TABLE_NOT_SAFE: ChanceFrom.TABLE,
}
"""These make a building not safe whatever its curve says, and so raise its chance to the limit."""


class Chance(NamedTuple):
    """The chance of collapse in the 475-year earthquake, and where the figure comes from."""

    probability: float
    source: ChanceFrom


def chance_of(
    curve: CollapseCurve, pga_g: float | None, reasons: Collection[Reason], limits: Limits
) -> Chance | None:
    """None where no shaking is known, unless the building is not safe all the same."""
    on_curve = curve.chance(pga_g) if pga_g else 0
    raised_by = next((RAISED_BY[each] for each in reasons if each in RAISED_BY), None)
    if raised_by and on_curve < limits.least_when_not_safe:
        return Chance(limits.least_when_not_safe, raised_by)
    source = ChanceFrom.CLASS if curve.capacity_g is None else ChanceFrom.CALCULATION
    return Chance(on_curve, source) if on_curve else None


def class_evidence(curve: CollapseCurve, pga_g: float | None, limits: Limits) -> Evidence:
    """The evidence from the curve of a building's class. It can count against it, but never clear it."""
    return Evidence(BY_CLASS[limits.answer_at(curve.chance(pga_g))] if pga_g else ())


def chance_in_words(probability: float) -> Message:
    """As odds, such as "about 1 in 25". They are round, since no method here can bear more."""
    if probability > 0.95:
        return Message("almost certain")
    if probability >= 0.55:
        return Message("about %(tenths)s in 10", tenths=min(int(10 * probability + 0.5), 9))
    if probability * _LONGEST_ODDS < 1:
        return Message("under 1 in %(many)s", many=f"{_LONGEST_ODDS:,}")
    one_in = 1 / probability
    step = 5 if 10 < one_in < 50 else 10 ** math.floor(math.log10(one_in))
    return Message("about 1 in %(many)s", many=f"{step * int(one_in / step + 0.5):,}")


def chance_as_percent(probability: float) -> str:
    """To one significant figure, which is all that any method here can bear. A tie goes up."""
    percent = float(f"{100.000001 * probability:.1g}")
    return "< 0.001%" if percent < 0.001 else f"{percent:g}%"


def three_figures(number: float) -> float:
    return float(f"{number:.3g}")
