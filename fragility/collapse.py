"""One collapse curve for every kind of building. See docs/methods/collapse.md.

Mechanics give a building's capacity. Constants that were set on real earthquakes turn it into a curve.
"""

import math
from typing import NamedTuple, Self

from fragility.scoring.layout import Structure
from fragility.tables import read_table

TALL_FRAME_FROM_STOREYS, TALL_MASONRY_FROM_STOREYS = 3, 4
LEAST_MEDIAN_G = 1e-6
"""The median of a frame that cannot stand. Any shaking then gives a chance of 1."""
_LEAST_PROBABILITY = 1e-12  # keeps a score finite
_DESIGN_RETURN_YEARS = 475


class CollapseCurve(NamedTuple):
    """Lognormal in the peak ground acceleration (PGA), on the shape of the site's spectrum."""

    median_g: float
    dispersion: float
    capacity_g: float | None = None
    """The PGA that its own calculation survives. A curve of the building's class has none."""

    def chance(self, pga_g: float) -> float:
        """The chance of collapse, from 0 to 1, at a peak ground acceleration above zero, in g.

        It is Phi(ln(PGA / median) / dispersion): see "The curve" in docs/methods/collapse.md.
        """
        deviations = math.log(pga_g / self.median_g) / self.dispersion
        return max(math.erfc(-deviations / math.sqrt(2)) / 2, _LEAST_PROBABILITY)

    def as_typical(self) -> Self:
        """This curve, marked as borrowed from a typical building and not calculated for this one."""
        return self._replace(capacity_g=None)


class Calibration(NamedTuple):
    """The constants that turn a capacity into a collapse curve. They were set on real earthquakes.

    A "reserve" is a curve's median divided by the capacity. docs/methods/collapse.md gives the
    source of each constant, and a country's folder may replace any of them.
    """

    dispersion: float
    reserve_frame: float
    reserve_jacketed: float
    reserve_brick_cement: float
    reserve_block_cement: float
    reserve_stone_cement: float
    reserve_brick_mud: float
    reserve_stone_mud: float
    reserve_dry_stone: float
    reserve_adobe: float
    tall_factor: float
    most_capacity_g: float
    median_one_storey_frame_g: float
    median_two_storey_frame_g: float
    median_taller_frame_g: float
    median_steel_g: float
    median_confined_masonry_g: float
    median_timber_g: float
    median_other_g: float
    replacement_over_demand: float

    def frame_curve(
        self, capacity_g: float, storeys: int, *, steel_is_known: bool = False
    ) -> CollapseCurve:
        """The collapse curve of a concrete frame, whose median is the reserve times the capacity.

        Args:
            capacity_g: The strongest peak ground acceleration that its calculation survives.
            storeys: From three storeys, the median is multiplied by `tall_factor`.
            steel_is_known: Whether the columns' steel was measured, or is a new jacket's. If not,
                the capacity counts only up to `most_capacity_g`.
        """
        counted_g = capacity_g if steel_is_known else min(capacity_g, self.most_capacity_g)
        return self._curve(
            self.reserve_frame * counted_g, storeys >= TALL_FRAME_FROM_STOREYS, counted_g
        )

    def masonry_curve(self, capacity_g: float, masonry: str, storeys: int) -> CollapseCurve:
        counted_g = min(capacity_g, self.most_capacity_g)
        reserve: float = getattr(self, f"reserve_{masonry}")
        return self._curve(reserve * counted_g, storeys >= TALL_MASONRY_FROM_STOREYS, counted_g)

    def class_curve(self, structure: Structure, storeys: int) -> CollapseCurve:
        """The curve of a building that has no calculation. Masonry here is confined or reinforced."""
        if structure is Structure.RC_FRAME:
            low_g = {1: self.median_one_storey_frame_g, 2: self.median_two_storey_frame_g}
            return self._curve(low_g.get(storeys, self.median_taller_frame_g))
        if structure is Structure.OTHER:
            return self._curve(self.median_other_g)
        medians_g = {
            Structure.STEEL: self.median_steel_g,
            Structure.MASONRY: self.median_confined_masonry_g,
            Structure.TIMBER: self.median_timber_g,
        }
        return self._curve(medians_g[structure], storeys >= TALL_FRAME_FROM_STOREYS)

    def replacement_curve(self, pga_g: float) -> CollapseCurve:
        """For a new building, designed for a site with this 475-year PGA."""
        capacity_g = max(self.most_capacity_g, self.replacement_over_demand * pga_g)
        return self._curve(self.reserve_frame * capacity_g)

    def _curve(
        self, median_g: float, is_tall: bool = False, capacity_g: float | None = None
    ) -> CollapseCurve:
        median_g *= self.tall_factor if is_tall else 1
        return CollapseCurve(max(median_g, LEAST_MEDIAN_G), self.dispersion, capacity_g)


SHIPPED_CALIBRATION = Calibration(
    **{row["name"]: float(row["value"]) for row in read_table("collapse-1/constants.csv")}
)


def score_tenths(probability: float) -> int:
    """-log10 of a chance, rounded down, so that a score never reads better than its chance."""
    return math.floor(-10 * math.log10(probability) + 1e-9)


def pga_at_return_period_g(design_pga_g: float, years: float) -> float:
    """Assumed, after EN 1998-1, 2.1(4): the PGA grows as the cube root of the return period."""
    return float(design_pga_g * (years / _DESIGN_RETURN_YEARS) ** (1 / 3))
