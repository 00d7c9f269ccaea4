"""From a seismic zone and a soil to the shaking at a site."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property, lru_cache
from typing import NamedTuple

import numpy as np

from fragility.demand.spectra import (
    ASSUMED_SOIL,
    IS1893,
    LEAST_G,
    TBEC2018,
    Eurocode8,
    Spectrum,
    Tabulated,
    provisional_zone_spectra,
)
from fragility.scoring.p154 import REGION_SS_G, Region, Soil, region_for
from fragility.scoring.zones import Zone

# Assumed: the maximum considered earthquake, over the 475-year one.
MAXIMUM_CONSIDERED_RATIO = 1.5
_SHORT_AND_LONG_S = (0.2, 1.0)
_PERIODS_S = np.concatenate([[0], np.geomspace(0.01, 10, 240)])
_IS1893_SOIL = dict(zip(Soil, ("rock", "rock", "medium", "medium", "soft", "soft"), strict=True))
# Assumed, by shear-wave speed. Eurocode 8 has no spectrum for the poorest soils.
_EUROCODE_GROUND = dict(zip(Soil, "AABCDD", strict=True))
_IS1893_SOIL_OF_GROUND = {"A": "rock", "B": "medium", "C": "medium", "D": "soft", "E": "soft"}

Shapes = tuple[Spectrum, ...]
"""Spectra whose level does not matter. A capacity is the least on any of them."""


class Mapped(NamedTuple):
    """What a hazard map says of one site: a zone, or the 475-year shaking."""

    zone: Zone | None = None
    pga_g: float | None = None
    region: Region | None = None
    """FEMA P-154's, where the map gives the maximum considered earthquake."""


@dataclass(frozen=True)
class ZoneSpectra:
    by_zone: Mapping[Zone, Spectrum] = field(default_factory=provisional_zone_spectra)
    source: str = ""

    @property
    def provisional(self) -> bool:
        """Say so wherever a result that rests on them is shown."""
        return not self.source

    def for_zone(self, zone: str | None, soil: Soil | None = None) -> Spectrum:
        """An unknown zone, None or "", takes the worst."""
        if soil:
            on_this_soil = {each: on_soil(self.by_zone[each], soil) for each in Zone}
            return ZoneSpectra(on_this_soil).for_zone(zone)
        return self.by_zone[Zone(zone)] if zone else self.worst

    def p154_region(self, zone: str | None) -> Region:
        return region_of(self.for_zone(zone, Soil.B))

    def covering(self, pga_g: float) -> Zone | None:
        """The mildest zone that shakes at least this hard."""
        strong_enough = (zone for zone in Zone if anchor_pga_g(self.by_zone[zone]) >= pga_g)
        return max(strong_enough, key=list(Zone).index, default=None)

    def scaled_to(self, pga_g: float, soil: Soil | None) -> Spectrum:
        """A map gives no shape, so the strongest zone's is assumed if it scales, and else IS 1893's."""
        shape = self.by_zone[Zone.I]
        if not isinstance(shape, IS1893 | Eurocode8):
            shape = IS1893(pga_g, ASSUMED_SOIL)
        return on_soil(replace(shape, pga_g=pga_g), soil)

    @cached_property
    def worst(self) -> Spectrum:
        """The highest at every period: one zone's own or, where they cross, their envelope."""
        spectra = list(self.by_zone.values())
        corners_s = [each.plateau_end_s for each in spectra]
        rows_s = [s for each in spectra if isinstance(each, Tabulated) for s in each.periods_s]
        periods_s = np.union1d(_PERIODS_S, corners_s + rows_s)
        sa_g = np.array([each.sa_g(periods_s) for each in spectra])
        highest_g = sa_g.max(axis=0)
        for spectrum, own_g in zip(spectra, sa_g, strict=True):
            if (own_g >= highest_g).all():
                return spectrum
        return Tabulated(tuple(periods_s.tolist()), tuple(highest_g.tolist()))


def region_of(on_rock: Spectrum) -> Region:
    """FEMA P-154's region of seismicity, for a site with this 475-year spectrum."""
    ss_g, s1_g = MAXIMUM_CONSIDERED_RATIO * on_rock.sa_g(_SHORT_AND_LONG_S)
    return region_for(min(ss_g, 10), min(s1_g, 10))


def least_pga_g(region: Region) -> float:
    """The 475-year PGA at which a region of FEMA P-154 begins, on the IS 1893 shape."""
    ss_g = (0, *REGION_SS_G)[list(Region).index(region)]
    return round(ss_g / MAXIMUM_CONSIDERED_RATIO / IS1893(1, "rock").plateau_g, 3)


@lru_cache(maxsize=4096)
def shapes_of(spectrum: Spectrum | None, soil: Soil | None = None) -> Shapes:
    """The site's own shape first, then IS 1893's on the same soil, on which the reserves were set.

    Two spectra that differ only in level give equal shapes. With no spectrum, IS 1893 stands alone.
    """
    standard = IS1893(1.0, _IS1893_SOIL[soil] if soil else ASSUMED_SOIL)
    match spectrum:
        case IS1893():
            return (replace(spectrum, pga_g=1.0),)
        case Eurocode8():
            by_ground = IS1893(1.0, _IS1893_SOIL_OF_GROUND[spectrum.ground])
            return replace(spectrum, pga_g=1.0), by_ground
        case TBEC2018():
            return TBEC2018(1.0, _four_figures(spectrum.plateau_end_s)), standard
        case Tabulated():
            shares = (_four_figures(sa_g / spectrum.plateau_g) for sa_g in spectrum.accelerations_g)
            return Tabulated(spectrum.periods_s, tuple(shares)), standard
    return (standard,)


def _four_figures(ratio: float) -> float:
    return max(float(f"{ratio:.4g}"), LEAST_G)


def on_soil(spectrum: Spectrum, soil: Soil | None) -> Spectrum:
    """A spectrum with no soil of its own, such as a table, stays as it is."""
    if soil and isinstance(spectrum, IS1893):
        return replace(spectrum, soil=_IS1893_SOIL[soil])
    if soil and isinstance(spectrum, Eurocode8):
        return replace(spectrum, ground=_EUROCODE_GROUND[soil])
    return spectrum


def anchor_pga_g(spectrum: Spectrum) -> float:
    """Eurocode 8 is anchored on rock, so scaling it by this keeps its soil factor."""
    if isinstance(spectrum, IS1893 | Eurocode8):
        return spectrum.pga_g
    return float(spectrum.sa_g(0))
