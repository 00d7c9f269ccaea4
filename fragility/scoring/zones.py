"""Seismic zones, and how a building gets one."""

from enum import StrEnum
from typing import NamedTuple

from fragility.messages import Labelled, Message


class Zone(StrEnum):
    I = "I"  # noqa: E741
    II = "II"
    III = "III"


class ZoneSource(Labelled):
    SURVEY = "survey", Message("Given in the survey")
    SCHOOL = "school", Message("Set for the school")
    DISTRICT = "district", Message("Set for the district")
    MAP = "map", Message("From the hazard map")
    PRESUMED = "presumed", Message("Assumed from the district")
    UNKNOWN = "unknown", Message("Unknown, so the worst is assumed")

    @property
    def is_assumed(self) -> bool:
        return self in (ZoneSource.PRESUMED, ZoneSource.UNKNOWN)


class SiteZone(NamedTuple):
    zone: Zone | None
    source: ZoneSource


UNKNOWN_ZONE = SiteZone(None, ZoneSource.UNKNOWN)


def choose_zone(
    *,
    survey: str | None = None,
    school: str | None = None,
    district: str | None = None,
    presumed: str | None = None,
) -> SiteZone:
    """The most specific zone that is known."""
    for zone, source in (
        (survey, ZoneSource.SURVEY),
        (school, ZoneSource.SCHOOL),
        (district, ZoneSource.DISTRICT),
        (presumed, ZoneSource.PRESUMED),
    ):
        if zone:
            return SiteZone(Zone(zone), source)
    return UNKNOWN_ZONE
