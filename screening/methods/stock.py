"""The stored buildings of some districts, as a scenario takes them."""

import math
from collections import Counter, defaultdict
from collections.abc import Sequence
from functools import cache
from typing import Any, NamedTuple
from uuid import UUID

from fragility.assessment.chance import RAISED_BY, ChanceFrom
from fragility.consequences.curve import matching_pga_g
from fragility.consequences.losses import MOST_VALUE
from fragility.consequences.models import BuildingModel, class_model
from fragility.consequences.scenario import Stock
from fragility.demand.spectra import Spectrum
from fragility.demand.zones import anchor_pga_g
from fragility.scoring.zones import ZoneSource
from screening.countries.folder import home_country
from screening.methods.inputs import Values
from screening.methods.subjects import FRAMES, casualty_class
from screening.register.models import COUNTED, Building, District
from screening.register.tallies import pupils_in
from screening.surveys.scorer import current_spectra

BASES = ("own_curve", "from_table", "understated", "zone_assumed", "area_assumed", "pupils_assumed")
"""What the figures of the modelled buildings rest on."""


class StockRow(NamedTuple):
    pk: UUID
    school_id: UUID
    school_name: str
    district_id: int
    p154_type: str
    storeys: int
    pupils: int | None
    occupancy: str
    zone: str
    zone_assumed: bool
    collapse_probability: float | None
    collapse_probability_from: str
    collapse_median_g: float
    capacity_pga_g: float | None
    pga_g: float | None
    survey__shown_score__result__zone_source: str
    survey__revision__soil: str
    survey__revision__bays: int | None
    survey__revision__bay_m: float | None
    survey__revision__span_m: list[float]
    survey__revision__plan_m: list[float]

    @property
    def storey_m2(self) -> float | None:
        if plan_m := self.survey__revision__plan_m:
            return math.prod(plan_m)
        bays, bay_m = self.survey__revision__bays or 0, self.survey__revision__bay_m or 0
        return bays * bay_m * sum(self.survey__revision__span_m) or None

    @property
    def known_zone(self) -> str:
        return (
            "" if self.survey__shown_score__result__zone_source == ZoneSource.UNKNOWN else self.zone
        )


def read_stock(
    districts: Sequence[District], asked: Values, shape: Spectrum
) -> tuple[Stock, list[Counter[str]], list[StockRow]]:
    """One group for each district, and its count of each of BASES."""
    buildings = Building.objects.filter(district__in=districts).filter(COUNTED)
    spectra = current_spectra()

    @cache
    def ground_factor(zone: str) -> float:
        """Other ground than the zone's needs another PGA to shake the building as hard."""
        design = spectra.for_zone(zone)
        return matching_pga_g(design, shape) / anchor_pga_g(design)

    group_of = {district.pk: place for place, district in enumerate(districts)}
    places: dict[BuildingModel, int] = {}
    columns: dict[str, list[Any]] = defaultdict(list)
    bases: list[Counter[str]] = [Counter() for _ in districts]
    rows = list(map(StockRow._make, buildings.values_list(*StockRow._fields)))
    for row in rows:
        group, source = group_of[row.district_id], row.collapse_probability_from
        model = _model(row.p154_type, row.storeys)
        pga_g, by_zone = _shaking(row, districts[group], asked)
        surveyed_m2, rate = row.storey_m2, asked["value_per_m2"]
        storey_m2 = surveyed_m2 or asked["assumed_storey_m2"]
        value = min(MOST_VALUE, rate * storey_m2 * row.storeys) if rate and storey_m2 else None
        on_asked_soil = bool(asked["soil"]) and not row.survey__revision__soil
        columns["model"].append(places.setdefault(model, len(places)))
        columns["pga_g"].append(pga_g)
        columns["pupils"].append(pupils_in(row))
        columns["value"].append(value)
        columns["group"].append(group)
        ground = ground_factor(row.known_zone) if on_asked_soil else 1
        columns["median_g"].append(ground * row.collapse_median_g)
        columns["floor"].append(row.collapse_probability if source in RAISED_BY.values() else None)
        columns["design_g"].append(row.pga_g and ground * row.pga_g)
        if pga_g is not None:
            counts, is_calculated = bases[group], row.capacity_pga_g is not None
            counts["own_curve"] += is_calculated
            counts["from_table"] += source == ChanceFrom.TABLE
            counts["understated"] += not is_calculated and row.p154_type in FRAMES
            counts["zone_assumed"] += by_zone and row.zone_assumed
            counts["pupils_assumed"] += row.pupils is None and pupils_in(row) > 0
            counts["area_assumed"] += value is not None and not surveyed_m2
    stock = Stock(
        models=list(places),
        model_index=columns["model"],
        pga_g=columns["pga_g"],
        pupils=columns["pupils"],
        replacement_value=columns["value"],
        group_index=columns["group"],
        groups=len(districts),
        design_chance=columns["floor"],
        design_pga_g=columns["design_g"],
        collapse_median_g=columns["median_g"],
        dispersion=home_country().calibration.dispersion,
    )
    return stock, bases, rows


def _shaking(row: StockRow, district: District, asked: Values) -> tuple[float | None, bool]:
    """The PGA, and whether the zone chose it. An unknown zone takes the strongest."""
    if "by_building" in asked:
        return asked["by_building"].get(row.pk.hex), False
    if district.code in asked["by_district"]:
        return asked["by_district"][district.code], False
    if row.pga_g is None:  # the zones say nothing of a place with another seismicity
        return None, False
    if asked.get("design_earthquake"):
        return row.pga_g, True
    if not row.known_zone:
        return max(asked["by_zone"].values(), default=None), True
    return asked["by_zone"].get(row.zone), True


@cache
def _model(building_type: str, storeys: int) -> BuildingModel:
    """It gives the damage short of collapse, and the casualty rates."""
    return class_model(casualty_class(building_type, storeys))
