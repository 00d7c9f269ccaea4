"""The hazard map in force, applied to surveys."""

from collections.abc import Iterable
from datetime import datetime
from functools import lru_cache
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from fragility.assessment.assessor import Site, with_map
from fragility.demand.zones import Mapped, ZoneSpectra
from fragility.scoring.zones import Zone
from screening.countries.folder import home_country
from screening.questions.assessing import Subject
from screening.questions.columns import COLUMNS
from screening.questions.record import SurveyRecord
from screening.register.models import School
from screening.surveys.models import Revision, StoredHazardMap

if TYPE_CHECKING:
    from shapely.geometry.base import BaseGeometry

    from fragility.demand.hazard import HazardMap

_MOST_REMEMBERED = 50_000
_SAMPLES_ACROSS = 25


@lru_cache(maxsize=2)
def _loaded(pk: int, _created_at: datetime) -> "HazardMap":
    """Preparing one takes a moment, and a stored one never changes."""
    from fragility.demand.hazard import hazard_from_dict  # loads SciPy

    return hazard_from_dict(StoredHazardMap.objects.get(pk=pk).content)


class DistrictOnMap(NamedTuple):
    said: frozenset[Mapped]
    """All that the map says in the district."""
    is_covered: bool

    @property
    def strongest(self) -> Mapped | None:
        zones = [None, *reversed(Zone)]
        return max(
            self.said, key=lambda each: (each.pga_g or 0, zones.index(each.zone)), default=None
        )


@lru_cache(maxsize=256)
def _district_on(hazard: "HazardMap", code: str) -> DistrictOnMap:
    """A district with no outline may lie anywhere in the country."""
    import shapely

    south, north, west, east = home_country().bounds
    rings = home_country().outlines.get(code)
    area: BaseGeometry = shapely.box(west, south, east, north)
    if rings:
        area = shapely.union_all([shapely.Polygon(ring).buffer(0) for ring in rings])
    west, south, east, north = area.bounds
    across = np.linspace(west, east, _SAMPLES_ACROSS), np.linspace(south, north, _SAMPLES_ACROSS)
    lattice = np.column_stack([axis.ravel() for axis in np.meshgrid(*across)])
    inside = hazard.at(*lattice[shapely.intersects_xy(area, *lattice.T)].T)
    said = {*inside, *hazard.said_within(area)}
    # With no outline there is no telling, so a map of part of the country is taken to cover it.
    return DistrictOnMap(frozenset(filter(None, said)), all(inside) or not rings)


class MapInForce:
    def __init__(self, pk: int) -> None:
        self.stored = StoredHazardMap.objects.defer("content").get(pk=pk)
        self.map = _loaded(pk, self.stored.created_at)
        self._said: dict[tuple[float, float], Mapped | None] = {}

    def look_up(self, placed: Iterable[SurveyRecord | Revision]) -> None:
        """Many at once, which is far quicker than leaving each to `applied_to`."""
        if len(self._said) > _MOST_REMEMBERED:
            self._said.clear()
        given = {(each.longitude, each.latitude) for each in placed} - self._said.keys()
        if sites := [(x, y) for x, y in given if x is not None and y is not None]:
            self._said.update(zip(sites, self.map.at(*zip(*sites, strict=True)), strict=True))

    def in_district(self, code: str) -> DistrictOnMap:
        """Of a district of the home country. The map says nothing of an area abroad."""
        is_home = code in home_country().districts
        return _district_on(self.map, code) if is_home else DistrictOnMap(frozenset(), False)

    def said_of(self, placed: SurveyRecord | School) -> Mapped | None:
        if placed.longitude is None or placed.latitude is None:
            return None
        site = placed.longitude, placed.latitude
        if site not in self._said:
            self._said[site] = self.map.at(*site)[0]
        return self._said[site]

    def applied_to(
        self, subject: Subject, record: SurveyRecord, school: School | None, spectra: ZoneSpectra
    ) -> Subject:
        building, seen, site = subject
        if unread := [
            COLUMNS[name].label for name in ("latitude", "longitude") if name in record.unread
        ]:
            seen = seen._replace(unreadable=(*seen.unreadable, *unread))
        return Subject(building, seen, self.site_on_it(site, record, school, spectra))

    def site_on_it(
        self, site: Site, record: SurveyRecord, school: School | None, spectra: ZoneSpectra
    ) -> Site:
        """A building with no position takes its school's, or else its district's strongest shaking."""
        # A zone that could not be read may have been the strongest.
        stated = Zone.I if "zone" in record.unread else site.zone.zone
        least = None if self.stored.may_lower else stated
        if None not in (record.latitude, record.longitude):
            said = self.said_of(record)
        elif school and None not in (school.latitude, school.longitude):
            said = self.said_of(school)
        else:
            district = self.in_district(school.district.code if school else record.district)
            said = district.strongest
            if not district.is_covered:  # it may stand where the map says nothing
                least = stated or Zone.I
        return with_map(site, said, self.stored.source, spectra, least) if said else site
