"""The EMS-98 macroseismic method, with the indices of the Almaty study (its chapter 3)."""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import cache
from types import MappingProxyType
from typing import Any, Self

from fragility.messages import Labelled, Message
from fragility.quantities import BadInput, whole, within
from fragility.tables import read_table

TABLE_VERSION = "ems98-1"
MOST_CATEGORIES = 2000
MOST_COUNT = 100_000_000
V_RANGE = (-0.2, 1.2)
Q_RANGE = (1.0, 4.0)
_CURVE_INTENSITIES = tuple(half / 2 for half in range(8, 25))


class Grade(Labelled):
    D0 = "D0", Message("No damage")
    D1 = "D1", Message("Slight damage")
    D2 = "D2", Message("Moderate damage")
    D3 = "D3", Message("Heavy damage")
    D4 = "D4", Message("Very heavy damage")
    D5 = "D5", Message("Destruction")


class Structure(Labelled):
    RUBBLE_STONE = "rubble_stone", Message("Rubble stone")
    ADOBE = "adobe", Message("Adobe")
    SIMPLE_STONE = "simple_stone", Message("Simple stone")
    MASSIVE_STONE = "massive_stone", Message("Massive stone")
    UNREINFORCED_MASONRY = "unreinforced_masonry", Message("Unreinforced masonry")
    MASONRY_RC_FLOORS = "masonry_rc_floors", Message("Unreinforced masonry with concrete floors")
    CONFINED_MASONRY = "confined_masonry", Message("Reinforced or confined masonry")
    RC_FRAME = "rc_frame", Message("Concrete frame, no seismic design")
    RC_FRAME_MODERATE = "rc_frame_moderate_design", Message("Concrete frame, moderate design")
    RC_FRAME_HIGH = "rc_frame_high_design", Message("Concrete frame, high design")
    RC_WALLS = "rc_walls", Message("Concrete walls, no seismic design")
    RC_WALLS_MODERATE = "rc_walls_moderate_design", Message("Concrete walls, moderate design")
    RC_WALLS_HIGH = "rc_walls_high_design", Message("Concrete walls, high design")
    STEEL = "steel", Message("Steel")
    TIMBER = "timber", Message("Timber")


@dataclass(frozen=True)
class ClassRange:
    worst: str
    likely: str
    best: str


@dataclass(frozen=True)
class Vulnerability:
    """A building's two indices, V from -0.2 to 1.2 and Q from 1 to 4. Others raise BadInput."""

    v: float
    """The vulnerability index."""
    q: float
    """The ductility index."""
    class_name: str | None = None

    def __post_init__(self) -> None:
        within("V", self.v, *V_RANGE)
        within("Q", self.q, *Q_RANGE)

    @staticmethod
    def of_class(name: str) -> "Vulnerability":
        """The indices of an EMS-98 vulnerability class, as the Almaty study gives them.

        Args:
            name: A letter from A to F, alone or with ++, +, - or --. A plus is more vulnerable.

        Raises:
            BadInput: If there is no such class.
        """
        try:
            return classes()[name]
        except KeyError:
            message = Message("%(value)s is not a class from A++ to F--.", value=name[:40])
            raise BadInput(message) from None


@dataclass(frozen=True)
class Shaking:
    """Give one of the two."""

    intensity: float | None = None
    pga_g: float | None = None

    def __post_init__(self) -> None:
        if (self.intensity is None) == (self.pga_g is None):
            raise BadInput(Message("Give either an intensity or a PGA."))
        within("intensity", self.intensity or 0, 0, 12)
        within("pga_g", self.pga_g or 0, 0, 3.5)  # 3.5 g is nearly intensity 12

    @property
    def ems_intensity(self) -> float:
        return intensity_from_pga(self.pga_g or 0) if self.intensity is None else self.intensity


ALMATY_EARTHQUAKES: Mapping[str, Shaking] = MappingProxyType(
    {"design": Shaking(pga_g=0.487), "maximum": Shaking(pga_g=0.7305)}
)


@dataclass(frozen=True)
class Category:
    """`count` buildings of one vulnerability. A count that is not whole, or is negative, raises BadInput."""

    name: str
    vulnerability: Vulnerability
    count: int = 1

    def __post_init__(self) -> None:
        whole("count", self.count, 0, MOST_COUNT)


@dataclass(frozen=True)
class Damage:
    mean: float
    probabilities: tuple[float, ...]
    """D0 to D5."""

    @classmethod
    def of_mean(cls, mean: float) -> Self:
        p = mean / 5
        return cls(mean, tuple(math.comb(5, k) * p**k * (1 - p) ** (5 - k) for k in range(6)))


@dataclass(frozen=True)
class Assessment:
    categories: tuple[Category, ...]
    earthquakes: Mapping[str, Shaking]
    damage: Mapping[str, tuple[Damage, ...]]
    """By earthquake, in the order of the categories."""

    def expected_buildings(self, earthquake: str) -> list[float]:
        """How many buildings are expected in each grade, D0 to D5, after the earthquake of this name."""
        pairs = list(zip(self.categories, self.damage[earthquake], strict=True))
        return [sum(c.count * d.probabilities[k] for c, d in pairs) for k in range(len(Grade))]

    def as_dict(self, text: Callable[[str], Any] = str) -> dict[str, Any]:
        return {
            "method": "ems98",
            "table_version": TABLE_VERSION,
            "grades": {grade: text(grade.label) for grade in Grade},
            "buildings": sum(category.count for category in self.categories),
            "earthquakes": {
                name: {
                    "pga_g": shaking.pga_g,
                    "intensity": shaking.ems_intensity,
                    "expected_buildings": self.expected_buildings(name),
                }
                for name, shaking in self.earthquakes.items()
            },
            "curve_intensities": list(_CURVE_INTENSITIES),
            "curve_pga_g": [pga_from_intensity(each) for each in _CURVE_INTENSITIES],
            "categories": [self._category(place) for place in range(len(self.categories))],
        }

    def _category(self, place: int) -> dict[str, Any]:
        category = self.categories[place]
        indices = category.vulnerability
        return {
            "name": category.name,
            "count": category.count,
            "class": indices.class_name,
            "v": indices.v,
            "q": indices.q,
            "damage": {
                name: {"mean": each[place].mean, "probabilities": list(each[place].probabilities)}
                for name, each in self.damage.items()
            },
            "curve_mean_damage": [mean_damage(indices, each) for each in _CURVE_INTENSITIES],
        }


def assess(categories: Sequence[Category], earthquakes: Mapping[str, Shaking]) -> Assessment:
    """Finds the damage that each category of building is expected to take in each earthquake.

    The mean damage is the Almaty study's equation 3-1, and the grades are binomial about it.

    Args:
        categories: From 1 to 2,000 of them. A single building is a category with a count of 1.
        earthquakes: From 1 to 20, by name. Each is an EMS-98 intensity, or a PGA in g.

    Returns:
        For each earthquake and category, the mean grade from 0 to 5 and each grade's probability.

    Raises:
        BadInput: If there are no categories or earthquakes, or too many.
    """
    within("categories", len(categories), 1, MOST_CATEGORIES)
    within("earthquakes", len(earthquakes), 1, 20)
    damage = {
        name: tuple(
            Damage.of_mean(mean_damage(category.vulnerability, shaking.ems_intensity))
            for category in categories
        )
        for name, shaking in earthquakes.items()
    }
    return Assessment(tuple(categories), dict(earthquakes), damage)


def mean_damage(indices: Vulnerability, intensity: float) -> float:
    """Equation 3-1, which only tends to zero; no shaking does no damage."""
    if intensity == 0:
        return 0.0
    return 2.5 * (1 + math.tanh((intensity + 6.25 * indices.v - 13.1) / indices.q))


def intensity_from_pga(pga_g: float) -> float:
    """Equation 3-2 (Masi et al.), solved for intensity and stopped at zero."""
    if pga_g == 0:
        return 0.0
    strong = 9.82 + 1.72 * math.log(pga_g)
    return strong if strong > 5 else max(0.0, 6.32 + 0.48 * math.log(pga_g))


def pga_from_intensity(intensity: float) -> float:
    """Equation 3-2."""
    return math.exp((intensity - 9.82) / 1.72 if intensity > 5 else (intensity - 6.32) / 0.48)


@cache
def classes() -> Mapping[str, Vulnerability]:
    rows = read_table(f"{TABLE_VERSION}/classes.csv")
    return MappingProxyType({row["class"]: _vulnerability(row) for row in rows})


@cache
def class_range(structure: Structure) -> ClassRange:
    """The worst, the likely and the best vulnerability class for a kind of structure."""
    rows = read_table(f"{TABLE_VERSION}/structures.csv")
    row = next(row for row in rows if row["structure"] == structure)
    return ClassRange(row["worst_class"], row["likely_class"], row["best_class"])


@cache
def almaty_categories() -> tuple[Category, ...]:
    """The Almaty study's categories. Each holds one building, because the study gives no counts."""
    rows = read_table(f"{TABLE_VERSION}/almaty.csv")
    return tuple(Category(row["category"], _vulnerability(row)) for row in rows)


def _vulnerability(row: Mapping[str, str]) -> Vulnerability:
    return Vulnerability(float(row["v"]), float(row["q"]), row["class"])
