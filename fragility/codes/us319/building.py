"""What the engineer enters, for one direction of loading."""

from dataclasses import dataclass
from itertools import accumulate

import numpy as np

from fragility.messages import Labelled, Message
from fragility.quantities import BadInput, check_rising, one_of, within

# Clause 1.1.
MOST_STOREYS = 30
MOST_HEIGHT_M = 90
_C_RANGE = (0.001, 2.0)


class Use(Labelled):
    """What a level is used for, which decides the share of its live load that counts (clause 7)."""

    FLOOR = "floor", Message("Floor")
    GARAGE = "garage", Message("Garage")
    ROOF = "roof", Message("Roof")


class Importance(Labelled):
    VITAL = "I", Message("Vital after an earthquake")
    SCHOOL = "II", Message("School or place of assembly")
    MINOR = "III", Message("Minor building")
    HIGH_RISK = "IV", Message("Hazardous facility")


class StructuralType(Labelled):
    """The kinds of structure in Table 4, each of which has a performance factor K."""

    DUCTILE_FRAME = "1a", Message("Ductile moment frame")
    FRAME_WITH_SHEAR_WALLS = "1b", Message("Ductile frame with concrete shear walls")
    BRACED_FRAME = "2a", Message("Ductile frame with steel bracing or concrete infill")
    FRAME_WITH_MASONRY = "2b", Message("Ductile frame with masonry infill")
    TENSION_BRACED = "3", Message("Steel frame with tension bracing")
    STAYED_CHIMNEY = "4", Message("Cable-stayed chimney")
    LOW_DUCTILITY = "5", Message("Other concrete frame, or masonry walls")


class Frame(Labelled):
    """Chooses the period formula."""

    STEEL = "steel", Message("Bare steel frame")
    CONCRETE = "concrete", Message("Bare concrete frame")
    OTHER = "other", Message("Other")


class Form(Labelled):
    BUILDING = "building", Message("Building")
    CHIMNEY = "chimney", Message("Chimney")
    TANK = "tank", Message("Elevated tank")


class Method(Labelled):
    STATIC = "static", Message("Seismic coefficient method")
    MODAL = "modal", Message("Modal response spectrum method")


ZONE_FACTOR = {1: 1.0, 2: 0.8, 3: 0.7}  # clause 9.1.6
IMPORTANCE_FACTOR = {"I": 1.5, "II": 1.5, "III": 1.0, "IV": 2.0}  # Table 3
# Table 4.
PERFORMANCE_FACTOR = {"1a": 1.0, "1b": 1.0, "2a": 1.5, "2b": 2.0, "3": 2.0, "4": 3.0, "5": 4.0}


@dataclass(frozen=True)
class CoefficientTable:
    """Points that the engineer reads off Figure 1 for the site's subsoil."""

    periods_s: tuple[float, ...]
    values: tuple[float, ...]

    def __post_init__(self) -> None:
        within("len(periods_s)", len(self.periods_s), 2, 1000)
        if len(self.values) != len(self.periods_s):
            raise BadInput(Message("Give one value of C for each period."))
        for period_s, value in zip(self.periods_s, self.values, strict=True):
            within("periods_s", period_s, 0, 100)
            within("C", value, *_C_RANGE)
        check_rising("periods_s", self.periods_s)

    def at(self, period_s: float) -> float:
        if not self.periods_s[0] <= period_s <= self.periods_s[-1]:
            raise BadInput(
                Message("The table of C does not reach %(period)s s.", period=f"{period_s:.3g}")
            )
        return float(np.interp(period_s, self.periods_s, self.values))


@dataclass(frozen=True)
class Storey:
    """A storey and the level on top of it. Its loads are those between the mid-heights of storeys.

    `dead_kn` is the whole dead load, and `live_kpa` acts over `area_m2`. `use` decides how much of
    the live load counts (clause 7). `stiffness_kn_m` is the storey's lateral stiffness in kN/m.

    Raises:
        BadInput: If a value is out of range.
    """

    height_m: float
    dead_kn: float
    live_kpa: float = 0.0
    area_m2: float = 0.0
    use: Use = Use.FLOOR
    stiffness_kn_m: float | None = None
    eccentricity_m: float | None = None
    """From the centre of rigidity to the centre of mass."""
    width_m: float | None = None
    """Across the loading, where it is not the building's."""

    def __post_init__(self) -> None:
        within("height_m", self.height_m, 0.5, MOST_HEIGHT_M)
        within("dead_kn", self.dead_kn, 0.1, 1e7)
        within("live_kpa", self.live_kpa, 0, 100)
        within("area_m2", self.area_m2, 1 if self.live_kpa else 0, 1e6)
        _check_optional("stiffness_kn_m", self.stiffness_kn_m, 1, 1e11)
        _check_optional("eccentricity_m", self.eccentricity_m, -1000, 1000)
        _check_optional("width_m", self.width_m, 0.1, 1000)

    @property
    def live_share(self) -> float:
        """Clause 7."""
        if self.use == Use.ROOF:
            return 0.0
        return 0.5 if self.use == Use.GARAGE or self.live_kpa > 3 else 0.25

    @property
    def weight_kn(self) -> float:
        return self.dead_kn + self.live_share * self.live_kpa * self.area_m2


@dataclass(frozen=True)
class Part:
    name: str
    weight_kn: float
    performance_factor: float
    """Kp, of which the code gives no table."""
    height_m: float = 0.0
    own_period_s: float | None = None
    """Only for a part that stands on the ground, apart from the building."""

    def __post_init__(self) -> None:
        within("weight_kn", self.weight_kn, 0.001, 1e6)
        within("performance_factor", self.performance_factor, 0.1, 20)
        within("height_m", self.height_m, 0, 2 * MOST_HEIGHT_M)
        _check_optional("own_period_s", self.own_period_s, 0, 20)


@dataclass(frozen=True)
class Neighbour:
    """Another building on the site."""

    gap_mm: float
    deflection_mm: float | None = None
    """Its design deflection, by clause 10.1."""

    def __post_init__(self) -> None:
        within("gap_mm", self.gap_mm, 0, 1e6)
        _check_optional("deflection_mm", self.deflection_mm, 0, 1e4)


@dataclass(frozen=True)
class Building:
    """A building as US 319:2003 describes it, for one direction of loading.

    A field's name ends in its unit. `zone` is 1, 2 or 3 (clause 9.1.6), `importance` is from Table
    3, and `structural_type` is from Table 4.

    Raises:
        BadInput: If a value is out of range, the building is beyond the code's scope (clause 1.1),
            only some storeys have a stiffness, or the modal method lacks the stiffnesses or a table
            of C.
    """

    storeys: tuple[Storey, ...]
    """From the ground up."""
    zone: int
    structural_type: StructuralType
    coefficient: float | CoefficientTable
    """C, from Figure 1 of the code."""
    length_m: float
    """At the base, along the loading."""
    width_m: float
    """Across the loading."""
    importance: Importance = Importance.SCHOOL
    frame: Frame = Frame.OTHER
    form: Form = Form.BUILDING
    method: Method = Method.STATIC
    irregular: bool = False
    """Any of the features that clause 6.2 lists."""
    system_width_m: float | None = None
    """Of the frames or walls that resist the load, where they are narrower than `length_m`."""
    boundary_gap_mm: float | None = None
    neighbour: Neighbour | None = None
    parts: tuple[Part, ...] = ()

    def __post_init__(self) -> None:
        within("storeys", len(self.storeys), 1, MOST_STOREYS)
        within("sum(height_m)", self.height_m, 0.5, MOST_HEIGHT_M)
        one_of("zone", self.zone, tuple(ZONE_FACTOR))
        if not isinstance(self.coefficient, CoefficientTable):
            within("C", self.coefficient, *_C_RANGE)
        within("length_m", self.length_m, 0.1, 1000)
        within("width_m", self.width_m, 0.1, 1000)
        within("parts", len(self.parts), 0, 200)
        _check_optional("system_width_m", self.system_width_m, 0.1, 1000)
        _check_optional("boundary_gap_mm", self.boundary_gap_mm, 0, 1e6)
        if 0 < len(self.stiffnesses_kn_m) < len(self.storeys):
            raise BadInput(Message("Give the stiffness of every storey, or of none."))
        if self.method == Method.MODAL and not (
            self.stiffnesses_kn_m and isinstance(self.coefficient, CoefficientTable)
        ):
            raise BadInput(Message("The modal method needs storey stiffnesses and a table of C."))

    @property
    def levels_m(self) -> list[float]:
        return [round(level, 9) for level in accumulate(each.height_m for each in self.storeys)]

    @property
    def height_m(self) -> float:
        return self.levels_m[-1]

    @property
    def weights_kn(self) -> list[float]:
        return [storey.weight_kn for storey in self.storeys]

    @property
    def stiffnesses_kn_m(self) -> list[float]:
        return [each.stiffness_kn_m for each in self.storeys if each.stiffness_kn_m is not None]

    @property
    def performance_factor(self) -> float:
        return PERFORMANCE_FACTOR[self.structural_type]

    @property
    def zik(self) -> float:
        """What turns C into Cd (clause 9.1)."""
        return ZONE_FACTOR[self.zone] * IMPORTANCE_FACTOR[self.importance] * self.performance_factor

    def basic_coefficient(self, period_s: float) -> float:
        if isinstance(self.coefficient, CoefficientTable):
            return self.coefficient.at(period_s)
        return self.coefficient


def _check_optional(name: str, value: float | None, least: float, most: float) -> None:
    if value is not None:
        within(name, value, least, most)
