"""What a loss estimate needs to know of a building: its own curve, or else its Hazus class."""

from dataclasses import dataclass, replace
from functools import cache

from fragility.consequences import hazus
from fragility.consequences.thresholds import check_per_state
from fragility.messages import Labelled, Message
from fragility.performance.capacity import Bilinear
from fragility.performance.damage import DAMAGED_STATES, HAZUS_BETAS
from fragility.quantities import BadInput, one_of, whole, within
from fragility.scoring.p154 import MOST_STOREYS, BuildingType

M_PER_INCH = 0.0254
HAZUS_DAMPING_PERCENT = 7.0  # assumed for every class: transcriptions of the manual differ
ATC40_C_KAPPA = 0.33


class DesignLevel(Labelled):
    PRE = "pre", Message("No seismic design")
    LOW = "low", Message("Low seismic design")
    MODERATE = "moderate", Message("Moderate seismic design")
    HIGH = "high", Message("High seismic design")


class Duration(Labelled):
    SHORT = "short", Message("Short shaking")
    MODERATE = "moderate", Message("Shaking of moderate length")
    LONG = "long", Message("Long shaking")


class NoHazusClass(BadInput):
    """The tables hold nothing for this building, and no other class is put in its place."""


@dataclass(frozen=True)
class BuildingModel:
    """Build one with `hazus_model` or `own_model`."""

    class_name: str
    """The Hazus class. With a building's own curve it gives only the casualty rates."""
    design_level: DesignLevel | None
    """None for a building's own curve, which ends in failure at its ultimate point."""
    yield_sd_m: float
    yield_sa_g: float
    ultimate_sd_m: float
    ultimate_sa_g: float
    medians_m: tuple[float, ...]
    betas: tuple[float, ...]
    damping_percent: float
    kappa: float
    collapse_fraction: float
    """The share of completely damaged buildings that collapse."""

    @property
    def has_own_curve(self) -> bool:
        return self.design_level is None


def own_model(
    capacity: Bilinear,
    medians_m: tuple[float, ...],
    betas: tuple[float, ...] = HAZUS_BETAS,
    *,
    class_name: str = "C3L",
    collapse_fraction: float | None = None,
) -> BuildingModel:
    """The model of a building with its own capacity curve, which is solved as ATC-40's behaviour C.

    Args:
        capacity: The yield and ultimate points, in m and g.
        medians_m: The median spectral displacements of slight to complete damage.
        betas: The dispersions of those four states.
        class_name: The Hazus class that gives the casualty rates and the default collapse fraction.
        collapse_fraction: The share of completely damaged buildings that collapse, from 0.01 to 1.

    Raises:
        BadInput: If a value is out of range, the class is unknown, or the medians are out of order.
    """
    one_of("class", class_name, tuple(hazus.classes()))
    within("yield_sd_m", capacity.yield_sd_m, 1e-6, 2)
    within("yield_sa_g", capacity.yield_sa_g, 1e-4, 50)
    within("ultimate_sd_m", capacity.ultimate_sd_m, capacity.yield_sd_m, 10)
    check_per_state("medians_m", medians_m, 1e-7, 10)
    check_per_state("betas", betas, 0.01, 3)
    if list(medians_m) != sorted(medians_m):
        raise BadInput(Message("The medians must run from slight to complete damage."))
    return BuildingModel(
        class_name=class_name,
        design_level=None,
        yield_sd_m=capacity.yield_sd_m,
        yield_sa_g=capacity.yield_sa_g,
        ultimate_sd_m=capacity.ultimate_sd_m,
        ultimate_sa_g=capacity.yield_sa_g,
        medians_m=tuple(medians_m),
        betas=tuple(betas),
        damping_percent=5.0,
        kappa=ATC40_C_KAPPA,
        collapse_fraction=_collapse_fraction(class_name, collapse_fraction),
    )


def hazus_class(building_type: BuildingType | None, storeys: int) -> str | None:
    """Hazus names a class by the FEMA P-154 type and a letter for its height."""
    whole("storeys", storeys, 1, MOST_STOREYS)
    for name, held in hazus.classes().items():
        fits = held.least_storeys <= storeys <= (held.most_storeys or MOST_STOREYS)
        if fits and name[:-1] == building_type:
            return name
    return None


def hazus_model(
    building_type: BuildingType | None,
    storeys: int,
    design_level: DesignLevel = DesignLevel.PRE,
    duration: Duration = Duration.MODERATE,
    *,
    collapse_fraction: float | None = None,
) -> BuildingModel:
    """The model of a typical building of a Hazus class.

    Args:
        building_type: The FEMA P-154 type, which with `storeys` chooses the class.
        storeys: The number of storeys.
        design_level: How far the building was designed for earthquakes.
        duration: How long the shaking lasts, which chooses Hazus's factor kappa on the damping.
        collapse_fraction: The share of completely damaged buildings that collapse, from 0.01 to 1,
            in place of the class's. It can allow for irregularities, which a class ignores.

    Raises:
        NoHazusClass: If the tables hold no class for this type, height and design level.
        BadInput: If `storeys` or `collapse_fraction` is out of range.
    """
    name = hazus_class(building_type, storeys)
    if name is None:
        raise NoHazusClass(
            Message("The Hazus tables here hold no class for this type and number of storeys.")
        )
    model = class_model(name, design_level, duration)
    if collapse_fraction is None:
        return model
    return replace(model, collapse_fraction=_collapse_fraction(name, collapse_fraction))


@cache
def class_model(
    name: str, level: DesignLevel = DesignLevel.PRE, duration: Duration = Duration.MODERATE
) -> BuildingModel:
    capacity, kappa, fragility = (
        [row for row in hazus.rows_for(table, name) if row["design_level"] == level]
        for table in ("capacity", "kappa", "fragility")
    )
    if not capacity:
        raise NoHazusClass(Message("Hazus has no class %(name)s at this design level.", name=name))
    states = {row["damage_state"]: row for row in fragility}
    return BuildingModel(
        class_name=name,
        design_level=level,
        yield_sd_m=float(capacity[0]["dy_in"]) * M_PER_INCH,
        yield_sa_g=float(capacity[0]["ay_g"]),
        ultimate_sd_m=float(capacity[0]["du_in"]) * M_PER_INCH,
        ultimate_sa_g=float(capacity[0]["au_g"]),
        medians_m=tuple(float(states[s]["sd_median_in"]) * M_PER_INCH for s in DAMAGED_STATES),
        betas=tuple(float(states[state]["beta_lognormal"]) for state in DAMAGED_STATES),
        damping_percent=HAZUS_DAMPING_PERCENT,
        kappa=float(kappa[0][f"kappa_{duration}_ratio"]),
        collapse_fraction=hazus.classes()[name].collapse_fraction,
    )


def _collapse_fraction(class_name: str, given: float | None) -> float:
    if given is None:
        return hazus.classes()[class_name].collapse_fraction
    return within("collapse_fraction", given, 0.01, 1)
