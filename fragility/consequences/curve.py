"""A building's chance of collapse in any earthquake, for losses and scenarios."""

from typing import NamedTuple

import numpy as np
from scipy.special import ndtr, ndtri

from fragility.collapse import SHIPPED_CALIBRATION
from fragility.demand.spectra import Spectrum
from fragility.demand.zones import anchor_pga_g
from fragility.quantities import Floats

COMPARED_AT_S = 1.0  # assumed: about the period of a low building that is near collapse
_NEARLY_CERTAIN = 1 - 1e-12  # no lognormal curve reaches certainty


class DesignChance(NamedTuple):
    """A building's collapse curve, given by its median or by its chance in the design earthquake.

    Args:
        collapse_probability: The chance of collapse under `spectrum`, from 0 to 1.
        spectrum: The building's design earthquake, in g.
        median_g: The curve's median, as a peak ground acceleration. Without it, the curve passes
            through `collapse_probability`.
        dispersion: The standard deviation of the logarithm of that acceleration.
    """

    collapse_probability: float
    spectrum: Spectrum
    """The building's design earthquake, on its own soil."""
    median_g: float | None = None
    """The curve's own. The chance above is then a floor, and may be 0."""
    dispersion: float = SHIPPED_CALIBRATION.dispersion

    def at(self, shape: Spectrum, pga_g: Floats) -> Floats:
        """The chance of collapse when `shape` is scaled to each PGA."""
        design_g = matching_pga_g(self.spectrum, shape)
        median_g = (self.median_g or np.nan) * design_g / anchor_pga_g(self.spectrum)
        return collapse_chances(
            pga_g, median_g, self.dispersion, self.collapse_probability, design_g
        )


def matching_pga_g(design: Spectrum, shape: Spectrum) -> float:
    """The PGA at which `shape` shakes a building as hard as `design` does."""
    return anchor_pga_g(shape) * float(design.sa_g(COMPARED_AT_S) / shape.sa_g(COMPARED_AT_S))


def collapse_chances(
    pga_g: Floats,
    median_g: Floats | float,
    dispersion: Floats | float,
    design_chance: Floats | float,
    design_pga_g: Floats | float,
) -> Floats:
    """On lognormal curves. NaN marks what is not known, and gives NaN if a curve cannot be placed.

    With no median, the curve passes through the design chance. With one, that chance is a floor,
    which holds from the design PGA up and falls in proportion below it.
    """
    with np.errstate(divide="ignore", invalid="ignore"):
        times_design = pga_g / design_pga_g
        by_median = ndtr(np.log(pga_g / median_g) / dispersion)
        floor = design_chance * np.minimum(times_design, 1)
        at_design = ndtri(np.minimum(design_chance, _NEARLY_CERTAIN))
        through = ndtr(at_design + np.log(times_design) / dispersion)
    return np.where(np.isnan(median_g), through, np.fmax(by_median, floor))
