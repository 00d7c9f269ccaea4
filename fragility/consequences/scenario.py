"""One earthquake over a whole stock of buildings, summed by group."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, TypedDict

import numpy as np
from numpy.typing import ArrayLike

from fragility.collapse import SHIPPED_CALIBRATION
from fragility.consequences import hazus
from fragility.consequences.curve import collapse_chances
from fragility.consequences.losses import MOST_OCCUPANTS, MOST_VALUE, Severity, rates
from fragility.consequences.models import BuildingModel
from fragility.consequences.response import respond
from fragility.demand.spectra import ASSUMED_SOIL, IS1893, MOST_PGA_G, Spectrum
from fragility.messages import Message
from fragility.performance.damage import DamageState
from fragility.quantities import BadInput, Flags, Floats, Integers, whole, within

NO_MODEL = -1
DEFAULT_SHAPE = IS1893(1.0, ASSUMED_SOIL)


@dataclass(frozen=True, eq=False)
class Stock:
    """The buildings of a scenario. Every array holds one entry for each building.

    `pga_g` is the peak ground acceleration at each, and `replacement_value` may be in any one
    currency. `group_index` puts each in one of `groups` groups, counted from 0. None or NaN marks
    an unknown number.
    """

    models: Sequence[BuildingModel]
    model_index: ArrayLike
    """A place in `models`, or NO_MODEL."""
    pga_g: ArrayLike | Sequence[float | None]
    pupils: ArrayLike | Sequence[float | None]
    replacement_value: ArrayLike | Sequence[float | None]
    group_index: ArrayLike
    groups: int
    design_chance: ArrayLike | Sequence[float | None] | None = None
    """Collapse follows the curve through this chance. Beside a median, it is only a floor."""
    design_pga_g: ArrayLike | Sequence[float | None] | None = None
    """The PGA of the scenario at which the building has that chance."""
    collapse_median_g: ArrayLike | Sequence[float | None] | None = None
    """Of the building's curve, as a PGA of the scenario."""
    dispersion: float = SHIPPED_CALIBRATION.dispersion


@dataclass(frozen=True)
class Totals:
    """Expected values cover modelled buildings only, and are None where nothing is known."""

    buildings: int
    modelled: int
    without_model: int
    without_pga: int
    """Those with a model but no shaking."""
    pupils_not_modelled: float
    without_pupils: int
    without_value: int
    """This and the last count modelled buildings that are missing from a sum."""
    damage: dict[DamageState, float] | None
    collapses: float | None
    mean_days_closed: float | None
    pupils_displaced: float | None
    casualties: dict[Severity, float] | None
    repair_cost: float | None


class ScenarioDict(TypedDict):
    total: dict[str, Any]
    """The fields of `Totals`, as is each of the groups."""
    groups: list[dict[str, Any]]
    table_version: str


@dataclass(frozen=True, eq=False)
class Scenario:
    total: Totals
    groups: tuple[Totals, ...]
    collapse_probability: Floats
    """By building, and NaN where it was not modelled."""

    def as_dict(self) -> ScenarioDict:
        return {
            "total": dict(vars(self.total)),
            "groups": [dict(vars(group)) for group in self.groups],
            "table_version": hazus.TABLE_VERSION,
        }


def run_scenario(stock: Stock, shape: Spectrum = DEFAULT_SHAPE) -> Scenario:
    """Finds the expected damage and losses of many buildings in one earthquake.

    Args:
        stock: The buildings, with the shaking at each.
        shape: The shape of the spectrum, which is scaled to each building's PGA.

    Returns:
        The totals, overall and by group, and each building's chance of collapse. A building with no
        model or no PGA is counted as such, and is left out of the losses.

    Raises:
        BadInput: If the lists differ in length, or a value is out of range.
    """
    groups = whole("groups", stock.groups, 0, 100_000)
    model = _indices("model_index", stock.model_index, NO_MODEL, len(stock.models) - 1)
    group = _indices("group_index", stock.group_index, 0, groups - 1)
    pga_g = _amounts("pga_g", stock.pga_g, MOST_PGA_G)
    pupils = _amounts("pupils", stock.pupils, MOST_OCCUPANTS)
    value = _amounts("replacement_value", stock.replacement_value, MOST_VALUE)
    chance, design_g, median_g = (
        np.full(model.size, np.nan) if given is None else _amounts(name, given, most)
        for name, given, most in (
            ("design_chance", stock.design_chance, 1),
            ("design_pga_g", stock.design_pga_g, np.inf),
            ("collapse_median_g", stock.collapse_median_g, np.inf),
        )
    )
    lists = (model, group, pga_g, pupils, value, chance, design_g, median_g)
    if any(each.shape != (model.size,) for each in lists):
        raise BadInput(Message("Every list must hold one entry per building."))

    modelled = (model != NO_MODEL) & ~np.isnan(pga_g)
    chance = np.where((chance > 0) & (design_g > 0), chance, np.nan)
    on_curve = collapse_chances(pga_g, median_g, stock.dispersion, chance, design_g)
    damage = _solved_damage(stock.models, model[modelled], shape, pga_g[modelled])
    unit = rates(stock.models, model[modelled], damage, on_curve[modelled])

    def by_building(of_modelled: Floats) -> Floats:
        """Rows are quantities. The zeros of other buildings add nothing to a sum."""
        spread = np.zeros((*of_modelled.shape[1:], len(model)))
        spread[..., modelled] = of_modelled.T
        return spread

    people = np.nan_to_num(pupils)
    columns: dict[str, Floats | Flags] = {
        "buildings": np.ones(len(model)),
        "modelled": modelled,
        "without_model": model == NO_MODEL,
        "pupils_not_modelled": people * ~modelled,
        "without_pupils": modelled & np.isnan(pupils),
        "without_value": modelled & np.isnan(value),
        "collapses": by_building(unit.collapse),
        "days_closed": by_building(unit.days_closed),
        "pupils_displaced": by_building(unit.unusable) * people,
        "repair_cost": by_building(unit.repair_ratio) * np.nan_to_num(value),
        **dict(zip(DamageState, by_building(unit.probabilities), strict=True)),
        **dict(zip(Severity, by_building(unit.casualties) * people, strict=True)),
    }
    sums = np.array([np.bincount(group, column, groups) for column in columns.values()], float)
    total, *each_group = (
        _totals(dict(zip(columns, row, strict=True)))
        for row in (sums.sum(axis=1).tolist(), *sums.T.tolist())
    )
    return Scenario(total, tuple(each_group), np.where(modelled, columns["collapses"], np.nan))


def _solved_damage(
    models: Sequence[BuildingModel], model: Integers, shape: Spectrum, pga_g: Floats
) -> Floats:
    """Each distinct pair of model and PGA is solved once."""
    levels_g, level = np.unique(pga_g, return_inverse=True)
    cases, case = np.unique(model * len(levels_g) + level, return_inverse=True)
    case_model, case_level = np.divmod(cases, max(1, len(levels_g)))
    return respond(models, case_model, shape, levels_g[case_level]).probabilities[case]


def _totals(sums: dict[str, float]) -> Totals:
    modelled = int(sums["modelled"])
    has_pupils = modelled > sums["without_pupils"]
    return Totals(
        buildings=int(sums["buildings"]),
        modelled=modelled,
        without_model=int(sums["without_model"]),
        without_pga=int(sums["buildings"] - sums["without_model"]) - modelled,
        pupils_not_modelled=sums["pupils_not_modelled"],
        without_pupils=int(sums["without_pupils"]),
        without_value=int(sums["without_value"]),
        damage={state: sums[state] for state in DamageState} if modelled else None,
        collapses=sums["collapses"] if modelled else None,
        mean_days_closed=sums["days_closed"] / modelled if modelled else None,
        pupils_displaced=sums["pupils_displaced"] if has_pupils else None,
        casualties={severity: sums[severity] for severity in Severity} if has_pupils else None,
        repair_cost=sums["repair_cost"] if modelled > sums["without_value"] else None,
    )


def _indices(name: str, given: ArrayLike, least: int, most: int) -> Integers:
    values = np.asarray(given, dtype=float)
    for wrong in values[(values < least) | (values > most) | (values != np.floor(values))][:1]:
        whole(name, float(wrong), least, most)
    return values.astype(np.intp)


def _amounts(name: str, given: ArrayLike | Sequence[float | None], most: float) -> Floats:
    values = np.asarray(given, dtype=float)
    for wrong in values[(values < 0) | (values > most)][:1]:
        within(name, float(wrong), 0, most)
    return values
