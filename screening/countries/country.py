"""All that differs from one country to another."""

from collections.abc import Mapping
from dataclasses import dataclass
from enum import StrEnum
from typing import NamedTuple
from zoneinfo import ZoneInfo

from fragility.collapse import Calibration
from fragility.demand.zones import ZoneSpectra
from fragility.masonry.block import Masonry
from fragility.scoring.zones import Zone

Ring = list[tuple[float, float]]
"""Longitude and latitude."""


class Method(StrEnum):
    """Those that can call a building safe. FEMA P-154 and the rules of thumb apply everywhere."""

    SCHOOL_TABLE = "school_table"
    CALCULATION = "calculation"


class Bounds(NamedTuple):
    south: float
    north: float
    west: float
    east: float

    def holds(self, latitude: float, longitude: float) -> bool:
        return self.south <= latitude <= self.north and self.west <= longitude <= self.east


@dataclass(frozen=True, eq=False)
class KnownDistrict:
    code: str
    ministry_code: str
    names: Mapping[str, str]
    """By language."""
    other_spellings: tuple[str, ...]
    province_code: str
    province_names: Mapping[str, str]
    presumed_zone: Zone | None

    @property
    def name(self) -> str:
        return self.names["en"]

    @property
    def spellings(self) -> tuple[str, ...]:
        return (*self.names.values(), *self.other_spellings)

    @property
    def provinces(self) -> tuple[str, ...]:
        """Its province, in each language."""
        return tuple(self.province_names.values())


@dataclass(frozen=True, eq=False)
class Country:
    name: str
    code: str
    currency: str
    time_zone: ZoneInfo
    languages: tuple[str, ...]
    methods: frozenset[Method]
    bounds: Bounds
    districts: Mapping[str, KnownDistrict]
    outlines: Mapping[str, list[Ring]]
    """Coarse: good for a map and for a second look, never for refusing a position."""
    zones: ZoneSpectra | None
    costs: Mapping[str, int]
    """Unit costs that replace the illustrative ones."""
    calibration: Calibration
    typical_masonry: Masonry
    """What masonry of no stated kind is taken to be."""
    seismic_code_year: int | None
    """From when its schools were designed for earthquakes, if ever."""

    def is_after_its_code(self, year_built: int | None) -> bool:
        return bool(year_built and self.seismic_code_year and year_built > self.seismic_code_year)

    def holds(self, district: str, latitude: float | None, longitude: float | None) -> bool | None:
        """Whether a site is in it, or None if nothing tells. A district outweighs a position,
        which is more often a slip."""
        if district:
            return district in self.districts
        if latitude is None or longitude is None:
            return None
        return self.bounds.holds(latitude, longitude)
