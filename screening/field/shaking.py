"""A district's shaking, for a tablet. It holds no hazard map, so it gets the worst that the map gives there."""

from typing import TypedDict

from fragility.assessment.assessor import STRONG_REGIONS
from fragility.demand.zones import Mapped
from fragility.scoring.p154 import Region
from fragility.scoring.zones import Zone
from screening.countries.country import Method
from screening.countries.folder import home_country
from screening.register.models import District
from screening.surveys.scorer import Scorer


class DistrictShaking(TypedDict):
    zone: str
    presumed_zone: str
    p154_region: str
    table_applies: bool
    mapped_zone: str
    """It outweighs a milder zone that a school or a survey states."""
    mapped_pga_g: float
    """0 where no map gives one."""
    is_strong: bool
    """Some part of it is in a strong region of FEMA P-154."""


def shaking_of(district: District, scorer: Scorer) -> DistrictShaking:
    said = scorer.hazard.in_district(district.code).said if scorer.hazard else frozenset()
    mapped_pga_g = max((each.pga_g or 0 for each in said), default=0)
    regions = {
        district.p154_region,
        *(each.region for each in said),
        scorer.region_on_map(Mapped(pga_g=mapped_pga_g)),
    }
    is_strong = not regions.isdisjoint(STRONG_REGIONS)
    if district.p154_region or Method.SCHOOL_TABLE not in home_country().methods:
        region = district.p154_region or Region.VERY_HIGH.value
        return {
            "zone": "",
            "presumed_zone": "",
            "p154_region": region,
            "table_applies": False,
            "mapped_zone": "",
            "mapped_pga_g": mapped_pga_g,
            "is_strong": is_strong,
        }
    covering = {each.zone or scorer.spectra.covering(each.pga_g or 0) for each in said}
    mapped = {each or Zone.I for each in covering}
    zone, presumed = district.zone, district.presumed_zone
    if known := zone or presumed:  # with neither, the tablet takes the worst already
        strongest = next(each for each in Zone if each in (known, *mapped))
        if strongest != known:
            zone, presumed = "", strongest.value
    return {
        "zone": zone,
        "presumed_zone": presumed,
        "p154_region": "",
        "table_applies": None not in covering,
        "mapped_zone": next((each for each in Zone if each in mapped), ""),
        "mapped_pga_g": mapped_pga_g,
        "is_strong": is_strong,
    }
