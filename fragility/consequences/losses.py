"""From damage to collapse, casualties, repair cost and days closed, by the Hazus tables."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from fragility.consequences import hazus
from fragility.consequences.curve import DesignChance
from fragility.consequences.models import BuildingModel
from fragility.consequences.response import curves_of, respond
from fragility.consequences.thresholds import damage_ratio
from fragility.demand.spectra import Spectrum
from fragility.demand.zones import anchor_pga_g
from fragility.messages import Labelled, Message
from fragility.performance.damage import DamageState, including_collapse
from fragility.performance.points import Status
from fragility.quantities import Floats, Integers, within

MOST_OCCUPANTS = 100_000
MOST_VALUE = 1e15
_REPAIRS = ("structural", "drift", "acceleration")
CLASS_ASSUMED = Message("A Hazus class describes a typical regular building in the United States.")


class Severity(Labelled):
    FIRST_AID = "first_aid", Message("Need basic medical aid")
    HOSPITAL = "hospital", Message("Need a hospital")
    LIFE_THREATENING = "life_threatening", Message("In danger of their lives")
    KILLED = "killed", Message("Killed")


class Rates(NamedTuple):
    """Expected values for one building, one person indoors and a replacement value of one."""

    probabilities: Floats
    """One column per damage state. Complete damage is never less likely than collapse."""
    collapse: Floats
    unusable: Floats
    """Extensive or complete damage, which is assumed to displace the pupils."""
    repair_ratio: Floats
    days_closed: Floats
    casualties: Floats
    """One column per severity."""


def rates(
    models: Sequence[BuildingModel], model_index: Integers, damage: Floats, on_curve: Floats
) -> Rates:
    """`on_curve` is the chance of collapse, or NaN where the model's collapse fraction is to give it.

    Parts that are not structural are assumed to share the structure's damage state.
    """
    fractions = np.array([model.collapse_fraction for model in models])[model_index]
    collapse = np.where(np.isnan(on_curve), damage[:, -1] * fractions, on_curve)
    probabilities = including_collapse(damage, collapse)
    states = np.column_stack([probabilities[:, 1:-1], probabilities[:, -1] - collapse, collapse])
    tables = np.array([hazus.casualty_rates(model.class_name) for model in models])
    repair = np.sum([hazus.school_figures(f"{part}_repair_ratio") for part in _REPAIRS], axis=0)
    return Rates(
        probabilities=probabilities,
        collapse=collapse,
        unusable=probabilities[:, -2:].sum(axis=1),
        repair_ratio=probabilities @ repair,
        days_closed=probabilities @ hazus.school_figures("recovery_days"),
        casualties=np.einsum("bs,bsk->bk", states, tables.reshape(-1, 5, 4)[model_index]),
    )


@dataclass(frozen=True)
class Exposure:
    """What a building stands to lose. None stands for unknown, and gives unknown losses.

    Args:
        occupants: How many people are indoors.
        replacement_value: The cost of building it again, in any currency.

    Raises:
        BadInput: If either is negative or too large.
    """

    occupants: float | None = None
    replacement_value: float | None = None

    def __post_init__(self) -> None:
        within("occupants", self.occupants or 0, 0, MOST_OCCUPANTS)
        within("replacement_value", self.replacement_value or 0, 0, MOST_VALUE)


@dataclass(frozen=True)
class Loss:
    model: BuildingModel
    pga_g: float
    status: Status
    sd_m: float
    sa_g: float
    probabilities: dict[DamageState, float]
    damage_ratio: float
    """By mean damage factors: the input of `assess_resilience`."""
    collapse_probability: float
    repair_ratio: float
    repair_ratios: dict[str, float]
    contents_ratio: float
    repair_cost: float | None
    casualties: dict[Severity, float] | None
    repair_days: float
    days_closed: float
    """Repair, with the time to inspect, decide, finance and design."""
    days_without_teaching: float
    """Far fewer, because Hazus expects classes to move elsewhere."""
    curves: dict[str, list[float]]

    def as_dict(self, text: Callable[[str], Any] = str) -> dict[str, Any]:
        return {
            **vars(self),
            "model": {
                **vars(self.model),
                "medians_m": list(self.model.medians_m),
                "betas": list(self.model.betas),
            },
            "labels": {each: text(each.label) for each in (*DamageState, *Severity)},
            "notes": [] if self.model.has_own_curve else [text(CLASS_ASSUMED)],
            "table_version": hazus.TABLE_VERSION,
        }


def assess_loss(
    model: BuildingModel,
    spectrum: Spectrum,
    exposure: Exposure,
    through: DesignChance | None = None,
) -> Loss:
    """Finds one building's expected damage, casualties, repair cost and days closed, by Hazus.

    Args:
        model: The building, from `hazus_model` or `own_model`.
        spectrum: The earthquake, in g at 5% damping.
        exposure: The people and the value at risk.
        through: The building's own collapse curve. Without it, the chance of collapse is that of
            complete damage times the model's collapse fraction.

    Returns:
        Expected values. Ratios are shares of the replacement value, the cost is in its currency,
        and casualties are numbers of people.
    """
    pga_g = anchor_pga_g(spectrum)
    # The first case is the earthquake itself, and the rest trace the vulnerability curve.
    cases_g = np.append(pga_g, np.linspace(0, max(1.0, 1.5 * pga_g), 101))
    index = np.zeros(len(cases_g), dtype=np.intp)
    response = respond([model], index, spectrum, cases_g)
    on_curve = through.at(spectrum, cases_g) if through else np.full(len(index), np.nan)
    unit = rates([model], index, response.probabilities, on_curve)
    states, damage = unit.probabilities[0], damage_ratio(unit.probabilities)
    end_m = max(model.ultimate_sd_m, float(response.sd_m[0]))
    capacity_m = np.append(0, np.geomspace(model.yield_sd_m, end_m, len(index) - 1))

    def expected(quantity: str) -> float:
        return float(states @ hazus.school_figures(quantity))

    value, people = exposure.replacement_value, exposure.occupants
    hurt = None if people is None else (people * unit.casualties[0]).tolist()
    interrupted = hazus.school_figures("recovery_days") * hazus.school_figures(
        "interruption_multiplier"
    )
    return Loss(
        model=model,
        pga_g=pga_g,
        status=Status.CAPACITY_EXCEEDED if response.capacity_exceeded[0] else Status.CONVERGED,
        sd_m=float(response.sd_m[0]),
        sa_g=float(response.sa_g[0]),
        probabilities=dict(zip(DamageState, states.tolist(), strict=True)),
        damage_ratio=float(damage[0]),
        collapse_probability=float(unit.collapse[0]),
        repair_ratio=float(unit.repair_ratio[0]),
        repair_ratios={part: expected(f"{part}_repair_ratio") for part in _REPAIRS},
        contents_ratio=expected("contents_damage_ratio"),
        repair_cost=None if value is None else value * float(unit.repair_ratio[0]),
        casualties=None if hurt is None else dict(zip(Severity, hurt, strict=True)),
        repair_days=expected("repair_days"),
        days_closed=float(unit.days_closed[0]),
        days_without_teaching=float(states @ interrupted),
        curves={
            "capacity_sd_m": capacity_m.tolist(),
            "capacity_sa_g": curves_of([model], index).at(capacity_m)[0].tolist(),
            "pga_g": cases_g[1:].tolist(),
            "damage_ratio": damage[1:].tolist(),
            "collapse_probability": unit.collapse[1:].tolist(),
        },
    )
