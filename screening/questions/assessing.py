"""Assessing a survey record."""

from typing import Any, NamedTuple

from fragility.assessment.assessor import Assessed, Assessor, Site
from fragility.assessment.chance import Limits
from fragility.assessment.inspection import Inspection
from fragility.assessment.serialise import assessed_as_dict
from fragility.scoring.p154 import Region
from fragility.scoring.result import Result
from fragility.scoring.table import DEFAULT_CUT_OFF_TENTHS, ScoreTable
from fragility.scoring.zones import SiteZone
from fragility.structure.building import SurveyedBuilding
from screening.countries.country import Method
from screening.countries.folder import home_country
from screening.questions.columns import (
    COLUMNS,
    DOUBT_COLUMNS,
    HARMLESS_IF_UNREAD,
    NOT_UNDERSTOOD,
    PLACE_COLUMNS,
    SERVER_REVIEW,
    in_one_line,
)
from screening.questions.dimensions import building_from_survey
from screening.questions.masonry_block import free_walls_of, gable_is_unknown
from screening.questions.record import SurveyRecord
from screening.values.errors import Problem
from screening.values.harm import speaks_of_harm

_REFERRED_IF_UNREAD = frozenset({"condition", "referrals", *DOUBT_COLUMNS})


class Subject(NamedTuple):
    """A survey, as `Assessor.assess` takes it."""

    building: SurveyedBuilding
    seen: Inspection
    site: Site


def subject_of(
    record: SurveyRecord,
    zone: SiteZone,
    region_abroad: Region | None = None,
    *,
    has_zones: bool = False,
) -> Subject:
    """`region_abroad` is the seismicity of an area outside the home country.

    `has_zones` says that the zones have spectra, even if the country's folder gives none.
    """
    seen = Inspection(
        condition=record.condition,
        soil=record.soil,
        referrals=record.all_referrals,
        site_checked=bool(record.referrals) or "referrals" in record.none_seen,
        defects=record.defects,
        danger_now=bool(record.danger_now),
        fema_type=record.fema_type,
        p154_modifiers=record.all_modifiers,
        unreadable=_unreadable(record) if record.unread else (),
        free_walls=free_walls_of(record),
        additions=record.additions,
        inside_seen=record.inside_seen,
        not_entered=record.not_entered,
        falling_hazards=record.falling_hazards,
        wall_material=record.masonry,
        is_strengthened=bool(record.jacketed_storeys or record.concrete_walls),
        walls_tied=bool(record.walls_tied),
        gable_unknown=gable_is_unknown(record) and record.storeys == 1,
        gable_unchecked=gable_is_unknown(record) and record.storeys > 1,
        not_understood=in_one_line(record.unread.get(NOT_UNDERSTOOD, "")),
        server_review=in_one_line(record.unread.get(SERVER_REVIEW, "")),
    )
    return Subject(
        building_from_survey(record), seen, site_of(record, zone, region_abroad, has_zones)
    )


def site_of(
    record: SurveyRecord, zone: SiteZone, region_abroad: Region | None, has_zones: bool
) -> Site:
    country = home_country()
    at_home = country.holds(record.district, record.latitude, record.longitude)
    if not record.district and at_home is not False and Method.SCHOOL_TABLE in country.methods:
        # With no district, a stated seismicity is all that tells a sheet from elsewhere.
        at_home = record.p154_region in (None, Region.LOW)
    at_home = at_home is not False and not region_abroad
    return Site(
        zone,
        record.p154_region or region_abroad,
        has_table=at_home and Method.SCHOOL_TABLE in country.methods,
        has_zones=at_home and (has_zones or country.zones is not None),
        has_calculation=Method.CALCULATION in country.methods,
        pre_code=not (at_home and country.is_after_its_code(record.year_built)),
    )


def _unreadable(record: SurveyRecord) -> tuple[str, ...]:
    passed_over = HARMLESS_IF_UNREAD | _REFERRED_IF_UNREAD
    if record.district or record.latitude is not None:  # either tells the country
        passed_over |= PLACE_COLUMNS
    return tuple(
        column.label
        for name, column in COLUMNS.items()
        if name in record.unread and (name not in passed_over or _is_misplaced_harm(record, name))
    )


def _is_misplaced_harm(record: SurveyRecord, name: str) -> bool:
    """Such as "walls cracked" in the column of pupils."""
    return name not in _REFERRED_IF_UNREAD and speaks_of_harm(record.unread[name])


def score_record(
    record: SurveyRecord,
    site: SiteZone,
    cut_off_tenths: int = DEFAULT_CUT_OFF_TENTHS,
    table: ScoreTable | None = None,
    region_abroad: Region | None = None,
) -> Result:
    """The two tables' scores alone. For many records, keep an `Assessor`."""
    country = home_country()
    assessor = Assessor(Limits(cut_off_tenths), table, country.zones, country.calibration)
    return assessor.assess(*subject_of(record, site, region_abroad)).table


def score_entry(
    building_id: str,
    census_no: str,
    type_plan: str,
    assessed: Assessed,
    warnings: tuple[Problem, ...],
) -> dict[str, Any]:
    """One building, as `quakescreen score` prints it and the API answers it."""
    return {
        "building_id": building_id,
        "census_no": census_no or None,
        "type_plan": type_plan.upper() or None,
        **assessed_as_dict(assessed),
        "warnings": [str(warning) for warning in warnings],
    }
