"""The hazard map in force, applied to surveys."""

from collections.abc import Iterable
from datetime import datetime
from functools import lru_cache
from typing import TYPE_CHECKING

from fragility.assessment.site import Site, with_map
from fragility.demand.zones import Mapped, ZoneSpectra
from fragility.scoring.zones import Zone
from screening.questions.assessing import Subject
from screening.questions.columns import COLUMNS
from screening.questions.record import SurveyRecord
from screening.surveys.models import Revision, StoredHazardMap

if TYPE_CHECKING:
    from fragility.demand.hazard import HazardMap

_MOST_REMEMBERED = 50_000


@lru_cache(maxsize=2)
def _loaded(pk: int, _created_at: datetime) -> "HazardMap":
    """Preparing one takes a moment, and a stored one never changes."""
    from fragility.demand.hazard import hazard_from_dict  # loads SciPy

    return hazard_from_dict(StoredHazardMap.objects.get(pk=pk).content)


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

    def said_of(self, record: SurveyRecord) -> Mapped | None:
        if record.longitude is None or record.latitude is None:
            return None
        site = record.longitude, record.latitude
        return self._said[site] if site in self._said else self.map.at(*site)[0]

    def applied_to(self, subject: Subject, record: SurveyRecord, spectra: ZoneSpectra) -> Subject:
        building, seen, site = subject
        if unread := [
            COLUMNS[name].label for name in ("latitude", "longitude") if name in record.unread
        ]:
            seen = seen._replace(unreadable=(*seen.unreadable, *unread))
        return Subject(building, seen, self.site_on_it(site, record, spectra))

    def site_on_it(self, site: Site, record: SurveyRecord, spectra: ZoneSpectra) -> Site:
        if not (said := self.said_of(record)):
            return site
        # A zone that could not be read may have been the strongest.
        stated = Zone.I if "zone" in record.unread else site.zone.zone
        least = None if self.stored.may_lower else stated
        return with_map(site, said, self.stored.source, spectra, least)
