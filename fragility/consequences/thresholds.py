"""Damage thresholds from a yield and an ultimate point, and the vulnerability curve they give.

The formulas are those of the Milas school study, Tables 1, 4 and 5.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from fragility.messages import Message
from fragility.performance.damage import (
    DAMAGED_STATES,
    ThresholdModel,
    check_yield_and_ultimate,
    exceedance,
    state_probabilities,
    threshold_medians_m,
)
from fragility.quantities import BadInput, Floats, within

MEAN_DAMAGE_FACTORS = (0.0, 0.02, 0.10, 0.50, 1.0)
MILAS_BETAS = (0.70, 0.85, 0.95, 0.95)


@dataclass(frozen=True)
class Thresholds:
    """The two points of a capacity spectrum from which the damage states follow.

    Args:
        yield_sd_m: The spectral displacement at yield, in m.
        ultimate_sd_m: The spectral displacement at failure, in m.
        betas: The dispersions of slight to complete damage. The defaults are the Milas study's.

    Raises:
        BadInput: If a value is out of range, or failure comes before yield.
    """

    yield_sd_m: float
    ultimate_sd_m: float
    betas: tuple[float, ...] = MILAS_BETAS

    def __post_init__(self) -> None:
        check_yield_and_ultimate(self.yield_sd_m, self.ultimate_sd_m)
        check_per_state("betas", self.betas, 0.01, 3)

    def medians_m(self, model: ThresholdModel) -> tuple[float, ...]:
        """The median spectral displacement of each damage state, from slight to complete."""
        return threshold_medians_m(model, self.yield_sd_m, self.ultimate_sd_m)

    def damage_at(self, model: ThresholdModel, sd_m: ArrayLike) -> Floats:
        return damage_ratio(state_probabilities(sd_m, self.medians_m(model), self.betas))


@dataclass(frozen=True)
class Comparison:
    thresholds: Thresholds
    sd_m: float
    damage_ratios: dict[ThresholdModel, float]

    @property
    def governing(self) -> ThresholdModel:
        return max(self.damage_ratios, key=self.damage_ratios.__getitem__)

    @property
    def damage_ratio(self) -> float:
        return self.damage_ratios[self.governing]

    def as_dict(self, text: Callable[[str], Any] = str) -> dict[str, Any]:
        curve_m = np.linspace(0, max(self.sd_m, self.thresholds.ultimate_sd_m), 81)
        return {
            "sd_m": self.sd_m,
            "governing": self.governing,
            "damage_ratio": self.damage_ratio,
            "betas": list(self.thresholds.betas),
            "states": {state: text(state.label) for state in DAMAGED_STATES},
            "curve_sd_m": curve_m.tolist(),
            "models": {model: self._model(model, curve_m) for model in ThresholdModel},
        }

    def _model(self, model: ThresholdModel, curve_m: Floats) -> dict[str, Any]:
        medians_m, betas = self.thresholds.medians_m(model), self.thresholds.betas
        return {
            "label": model.label,
            "medians_m": list(medians_m),
            "exceedance": exceedance(self.sd_m, medians_m, betas).tolist(),
            "damage_ratio": self.damage_ratios[model],
            "fragility_curves": exceedance(curve_m, medians_m, betas).T.tolist(),
            "vulnerability_curve": self.thresholds.damage_at(model, curve_m).tolist(),
        }


def compare_models(thresholds: Thresholds, sd_m: float) -> Comparison:
    """Finds the damage that each of the three threshold models expects at one displacement.

    Args:
        thresholds: The building's yield and ultimate points.
        sd_m: The spectral displacement in m, from 0 to 100.

    Returns:
        Each model's damage ratio, from 0 to 1 (Milas study, equation 3). The greatest governs.

    Raises:
        BadInput: If `sd_m` is out of range.
    """
    within("sd_m", sd_m, 0, 100)
    ratios = {model: float(thresholds.damage_at(model, sd_m)) for model in ThresholdModel}
    return Comparison(thresholds, sd_m, ratios)


def damage_ratio(probabilities: Floats) -> Floats:
    """Equation 3. The five states run along the last axis."""
    return np.asarray(np.minimum(probabilities @ np.array(MEAN_DAMAGE_FACTORS), 1))


def check_per_state(name: str, values: tuple[float, ...], least: float, most: float) -> None:
    if len(values) != len(DAMAGED_STATES):
        raise BadInput(Message("%(name)s needs %(count)s values.", name=name, count=4))
    for value in values:
        within(name, value, least, most)
