"""A score as a waterfall: the basic score, each deduction, and what is left against the minimum."""

from collections.abc import Mapping
from typing import Any, NamedTuple

from django.utils.safestring import SafeString
from django.utils.translation import gettext as _

from fragility.scoring.irregularities import Irregularity
from fragility.scoring.layout import TYPOLOGY_BY_COLUMN_ROWS
from fragility.scoring.result import Verdict
from screening.core.translation import say
from screening.kit.drawings.svg import (
    ACCENT,
    BAD,
    CAUTION,
    INK,
    RULE,
    line,
    picture,
    rect,
)

_WIDTH, _HEIGHT = 300, 44


class Step(NamedTuple):
    label: str
    reason: str
    value: str
    bar: SafeString
    is_total: bool = False


def waterfall(result: Mapping[str, Any]) -> list[Step]:
    """`result` is a serialised result whose sentences are already translated."""
    if result["score"] is None:
        return []
    score, basic, minimum = result["score"], result["basic_score"], result["minimum_score"]
    low, high = min(0, score) - 0.1, max(basic, score, result["cut_off"], minimum) + 0.1

    def x(value: float) -> float:
        return float((value - low) / (high - low) * _WIDTH)

    def bar(start: float, end: float, colour: str) -> SafeString:
        left, right = sorted((x(start), x(end)))
        thin = {"vector_effect": "non-scaling-stroke"}
        return picture(
            _WIDTH,
            _HEIGHT,
            "",
            line(x(0), 0, x(0), _HEIGHT, RULE, **thin),
            rect(left, 11, max(right - left, 2), _HEIGHT - 22, colour),
            line(x(minimum), 0, x(minimum), _HEIGHT, INK, stroke_width=2, **thin),
            line(
                x(result["cut_off"]),
                0,
                x(result["cut_off"]),
                _HEIGHT,
                INK,
                stroke_dasharray="4 4",
                **thin,
            ),
            preserveAspectRatio="none",
        )

    rows = next(
        rows for rows, each in TYPOLOGY_BY_COLUMN_ROWS.items() if each == result["typology"]
    )
    start = _("%(rows)s rows of columns, in zone %(zone)s") % {"rows": rows, "zone": result["zone"]}
    steps, running = [Step(_("Basic score"), start, f"{basic:.1f}", bar(0, basic, ACCENT))], basic
    for kind in result["irregularities"]:
        change = result["modifiers"][kind]
        drop = bar(running, running + change, CAUTION)
        steps.append(
            Step(say(Irregularity(kind).label), result["reasons"][kind], signed(change), drop)
        )
        running += change
    colour = ACCENT if result["verdict"] == Verdict.SAFE else BAD
    return [*steps, Step(_("Score"), "", signed(score), bar(0, score, colour), is_total=True)]


def signed(score: float) -> str:
    return f"{score:.1f}".replace("-", "−")
