"""Loss of function, recovery and the resilience index (Milas study, equations 5 to 10)."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from fragility.messages import Labelled, Message
from fragility.quantities import Floats, within

_DECAY = math.log(200)


class Recovery(Labelled):
    """The shape of the curve along which a building regains its function."""

    LINEAR = "linear", Message("Steady recovery")
    EXPONENTIAL = "exponential", Message("Quick start")
    TRIGONOMETRIC = "trigonometric", Message("Slow start")


@dataclass(frozen=True)
class Assumptions:
    """What is assumed about a building's repair. The defaults reproduce the Milas school.

    `depreciation` and `discount` are yearly rates, which act over `years`. A value that is out of
    range raises BadInput.
    """

    cost_ratio: float
    """Cost of repair over cost of replacement."""
    awareness: float = 0.75
    """K: 1 where the quality of construction is fully known."""
    depreciation: float = 0.02
    discount: float = 0.10
    years: float = 1.0
    recovery_days: float = 300.0
    period_days: float | None = None
    """The index is the mean over this long from the earthquake; by default, the recovery."""

    def __post_init__(self) -> None:
        within("cost_ratio", self.cost_ratio, 0.001, 2)
        within("awareness", self.awareness, 0.1, 1)
        within("depreciation", self.depreciation, 0, 1)
        within("discount", self.discount, 0, 1)
        within("years", self.years, 0, 200)
        within("recovery_days", self.recovery_days, 0.01, 36_500)
        if self.period_days is not None:
            within("period_days", self.period_days, 0.01, 36_500)


@dataclass(frozen=True)
class Resilience:
    loss_of_function: float
    recovery_days: float
    period_days: float

    def functionality(self, recovery: Recovery, days: ArrayLike) -> Floats:
        """Q(t), with the earthquake on day zero."""
        share = np.asarray(days, dtype=float) / self.recovery_days
        during = np.clip(share, 0, 1)
        unrecovered = {
            Recovery.LINEAR: 1 - during,
            Recovery.EXPONENTIAL: np.exp(-_DECAY * during),
            Recovery.TRIGONOMETRIC: (1 + np.cos(np.pi * during)) / 2,
        }[recovery]
        return np.where((share >= 0) & (share < 1), 1 - self.loss_of_function * unrecovered, 1.0)

    def index(self, recovery: Recovery) -> float:
        """The resilience index, from 0 to 1: the mean of the functionality Q over the period."""
        end = min(1.0, self.period_days / self.recovery_days)
        area = {
            Recovery.LINEAR: end - end**2 / 2,
            Recovery.EXPONENTIAL: -math.expm1(-_DECAY * end) / _DECAY,
            Recovery.TRIGONOMETRIC: (end + math.sin(math.pi * end) / math.pi) / 2,
        }[recovery]
        return 1 - self.loss_of_function * area * self.recovery_days / self.period_days

    def as_dict(self, text: Callable[[str], Any] = str) -> dict[str, Any]:
        days = np.union1d(np.linspace(0, self.recovery_days, 61), [self.period_days])
        return {
            **vars(self),
            "curve_days": days.tolist(),
            "recoveries": {
                recovery: {
                    "label": text(recovery.label),
                    "index": self.index(recovery),
                    "functionality": self.functionality(recovery, days).tolist(),
                }
                for recovery in Recovery
            },
        }


def assess_resilience(damage_ratio: float, given: Assumptions) -> Resilience:
    """Finds how much of its function a damaged building loses (Milas study, equations 5 to 10).

    The loss is cost ratio x ((1 + depreciation) / (1 + discount))^years x damage / K, at most 1.

    Args:
        damage_ratio: The expected damage, from 0 to 1, as `compare_models` or `assess_loss` gives
            it.
        given: The costs, rates and times that are assumed.

    Returns:
        The loss of function, whose `index` method gives the resilience for a shape of recovery.

    Raises:
        BadInput: If `damage_ratio` is out of range.
    """
    within("damage_ratio", damage_ratio, 0, 1)
    present_value = math.pow((1 + given.depreciation) / (1 + given.discount), given.years)
    loss = min(1.0, given.cost_ratio * present_value * damage_ratio / given.awareness)
    return Resilience(loss, given.recovery_days, given.period_days or given.recovery_days)
