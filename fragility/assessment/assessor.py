"""Asks every method about a building, and has their evidence weighed."""

from dataclasses import dataclass, replace
from functools import lru_cache
from typing import NamedTuple

from fragility.analysis.standard_frames import standard_capacity_g
from fragility.assessment.answers import Action, Answer, Reason
from fragility.assessment.calculation import (
    Calculation,
    FrameState,
    basis_of,
    calculation_evidence,
)
from fragility.assessment.chance import Chance, Limits, chance_of, class_evidence
from fragility.assessment.frames import frame_evidence
from fragility.assessment.inspection import Inspection, inspection_evidence, overrides_evidence
from fragility.assessment.masonry import (
    WallsFound,
    bearing_evidence,
    free_walls_of,
    material_evidence,
)
from fragility.assessment.repairs import Repair, repairs_evidence, repairs_of
from fragility.assessment.school_table import table_evidence, unlike_the_table
from fragility.assessment.weighing import (
    NO_EVIDENCE,
    NO_FOLLOW_UP,
    Assessment,
    Evidence,
    FollowUp,
    overrule,
    reason_of,
    weigh,
)
from fragility.collapse import SHIPPED_CALIBRATION, Calibration, CollapseCurve
from fragility.demand.spectra import IS1893, Spectrum
from fragility.demand.zones import (
    Mapped,
    Shapes,
    ZoneSpectra,
    anchor_pga_g,
    least_pga_g,
    region_of,
    shapes_of,
)
from fragility.masonry.calculation import Result as MasonryResult
from fragility.masonry.calculation import collapse_curve, result_on
from fragility.masonry.falling import falling_walls
from fragility.masonry.scope import SurveyedBlock
from fragility.messages import Message
from fragility.scoring import p154
from fragility.scoring.explanations import Referral
from fragility.scoring.irregularities import Override
from fragility.scoring.lanka import score_building
from fragility.scoring.layout import Layout, Structure
from fragility.scoring.p154 import Modifier, Region, Soil
from fragility.scoring.p154_survey import Stated, score_survey
from fragility.scoring.result import Result
from fragility.scoring.table import ScoreTable, load_table
from fragility.scoring.zones import UNKNOWN_ZONE, SiteZone, Zone, ZoneSource
from fragility.structure.building import SurveyedBuilding

RULES_VERSION = "assessment-4"
"""Raise it with any change that can alter an answer: stored buildings are then assessed again."""
EARLIER_RULES = Message(
    "This was worked out under earlier rules, so its chances of collapse are out of date. Make it again."
)
STRONG_REGIONS = (Region.HIGH, Region.VERY_HIGH)
BEYOND_THE_TABLE = Message("The hazard map gives stronger shaking than the table was made for.")
_REMEMBERED = 1024
_REGIONS = list(Region)
_ASSUMES_STEEL = Message(Reason.CALCULATION_ASSUMES_STEEL)
_STRONGER_SHAKING = Evidence((Message(Reason.STRONGER_SHAKING),))
_HIGHEST_ASSUMED = Message(
    "No zone or hazard map covers this site and no seismicity is stated, so the highest is assumed"
)
_BY_THE_TABLES_SCORE = {
    Reason.TABLE_NOT_SAFE: Answer.NOT_SAFE,
    Reason.TABLE_UNDER_CUT_OFF: Answer.NEEDS_ENGINEER,
}
_ONLY_A_CALCULATION_SETTLES = (Reason.CLASS_NOT_SAFE, Reason.CLASS_UNDER_CUT_OFF)

_STRONGEST_FIRST = list(Zone)


class Site(NamedTuple):
    """Where a building stands: its shaking, and the methods that hold there."""

    zone: SiteZone = UNKNOWN_ZONE
    stated_region: Region | None = None
    has_table: bool = True
    has_zones: bool = True
    """The zones' spectra describe this place."""
    has_calculation: bool = True
    mapped: Mapped = Mapped()
    """Only what was taken from the hazard map."""
    map_source: str = ""
    pre_code: bool = True
    """Its building is not known to be later than its country's seismic code."""


def with_map(
    site: Site, said: Mapped, source: str, spectra: ZoneSpectra, least: Zone | None
) -> Site:
    """The map is used unless it is milder than the zone `least`."""
    if not site.has_zones:
        return site._replace(mapped=said, map_source=source) if said.pga_g else site
    if said.pga_g:
        zone = spectra.covering(said.pga_g) or Zone.I
        milder = least and said.pga_g < anchor_pga_g(spectra.by_zone[least])
    else:
        zone = said.zone or Zone.I
        milder = least and _STRONGEST_FIRST.index(zone) > _STRONGEST_FIRST.index(least)
    if milder:
        return site
    return site._replace(zone=SiteZone(zone, ZoneSource.MAP), mapped=said, map_source=source)


@dataclass(frozen=True, eq=False)
class Assessed:
    """An assessment with all that it rests on.

    Like buildings share one instance, so it is compared and hashed by identity.
    """

    assessment: Assessment
    table: Result
    limits: Limits
    spectrum: Spectrum | None
    spectrum_provisional: bool
    map_source: str
    """The name of the hazard map's source, if the map gave the zone or the shaking."""
    curve: CollapseCurve
    curve_range: tuple[CollapseCurve, CollapseCurve] | None
    """At the 95th and 5th percentiles of a frame's capacity."""
    calculation: Calculation | None
    calculation_out_of_date: bool
    calculation_due: bool
    """It can be calculated, and has not been as it now stands."""
    methods_disagree: bool
    """The table and the calculation fall on different sides of a limit."""
    walls: WallsFound
    repairs: tuple[Repair, ...]
    follow_up: FollowUp = NO_FOLLOW_UP
    by_screening: Assessment | None = None
    """The assessment without its follow-up, if it has any."""

    @property
    def pga_g(self) -> float | None:
        return anchor_pga_g(self.spectrum) if self.spectrum else None

    @property
    def chance(self) -> Chance | None:
        return chance_of(self.curve, self.pga_g, self.assessment.codes, self.limits)

    @property
    def turns_on_its_calculation(self) -> bool:
        """It has yet to be calculated, and nothing else would send it to an engineer."""
        return self.calculation_due and all(
            each in _ONLY_A_CALCULATION_SETTLES
            or each.action not in (Action.ACT_FIRST, Action.EVALUATE)
            for each in self.assessment.codes
        )

    def followed_by(self, follow_up: FollowUp, structure: str) -> "Assessed":
        """`structure` is as in `SignedFinding`, for the survey as it now stands."""
        if follow_up.finding:
            finding = follow_up.finding.for_building(structure, self.pga_g)
            follow_up = follow_up._replace(finding=finding)
        overruled = overrule(self.assessment, follow_up, is_awaited=self.calculation_due)
        return replace(
            self, assessment=overruled, follow_up=follow_up, by_screening=self.assessment
        )


class _Rated(NamedTuple):
    """A building's curve, with what its method found."""

    curve: CollapseCurve
    evidence: Evidence
    frame: FrameState | None = None
    masonry: MasonryResult | None = None


def solver_version() -> str:
    """The solver version that a new calculation would record."""
    from fragility.structure.pushover import SOLVER_VERSION  # loads the solver, so only on need

    return SOLVER_VERSION


@lru_cache(maxsize=4096)
def _beside(table: Result, general: p154.Result) -> Result:
    return replace(table, p154=general)


class Assessor:
    """Assesses buildings under one set of rules.

    It remembers its results, and schools are built to a few standard plans, so use one instance for
    many buildings.

    Args:
        limits: The chances of collapse at which the answer changes.
        table: The school method's score table. By default it is the shipped one.
        spectra: The 475-year shaking in each zone. By default it is the provisional one.
        calibration: The constants that turn a capacity into a collapse curve.
    """

    def __init__(
        self,
        limits: Limits | None = None,
        table: ScoreTable | None = None,
        spectra: ZoneSpectra | None = None,
        calibration: Calibration = SHIPPED_CALIBRATION,
    ) -> None:
        self.limits, self.table = limits or Limits(), table or load_table()
        self.spectra, self.calibration = spectra or ZoneSpectra(), calibration
        self._assessed = lru_cache(_REMEMBERED)(self._assess)
        self._by_the_table = lru_cache(_REMEMBERED)(self._table_result)
        self._by_p154 = lru_cache(_REMEMBERED)(score_survey)
        self._calculated: dict[str, Calculation] = {}
        self._zone_spectrum = lru_cache(self.spectra.for_zone)
        self._mapped_spectrum = lru_cache(4096)(self.spectra.scaled_to)
        self._zone_region = lru_cache(self.spectra.p154_region)

    def assess(
        self,
        building: SurveyedBuilding,
        seen: Inspection,
        site: Site,
        calculation: Calculation | None = None,
    ) -> Assessed:
        """Asks every method about a building, and weighs their evidence. It runs no pushover.

        Args:
            building: Its layout and its measurements.
            seen: What the screener saw of its condition and its surroundings.
            site: Where it stands.
            calculation: Its stored calculation, if it has one. The result says whether that is out
                of date.
        """
        if building.layout.structure is not Structure.RC_FRAME:
            calculation = None  # of a frame that it was once taken for, and never to be replaced
        return self._assessed(building, seen, site, calculation)

    def calculate(self, building: SurveyedBuilding, seen: Inspection, site: Site) -> Assessed:
        """As `assess`, after calculating the building here and now if it is a frame."""
        from fragility.analysis.recalculate import find_capacity  # loads the solver

        if not (waiting := self.assess(building, seen, site)).calculation_due:
            return waiting
        basis = self.basis(building, seen.soil, site)
        if basis not in self._calculated:
            found = find_capacity(building, self.shapes(site, seen.soil))
            self._calculated[basis] = Calculation.found(basis, *found)
        return self.assess(building, seen, site, self._calculated[basis])

    def settle(self, building: SurveyedBuilding, seen: Inspection, site: Site) -> Assessed:
        """As `calculate`, but only for a frame that nothing else would send to an engineer."""
        waiting = self.assess(building, seen, site)
        return self.calculate(building, seen, site) if waiting.turns_on_its_calculation else waiting

    def spectrum(self, site: Site, soil: Soil | None) -> Spectrum | None:
        """The 475-year shaking, or None if it is not known."""
        if site.mapped.pga_g:
            own = self._mapped_spectrum(site.mapped.pga_g, soil)
        elif site.has_zones:
            own = self._zone_spectrum(site.zone.zone, soil)
        else:
            return None
        if site.stated_region and self._states_stronger_shaking(site):
            stated_g = least_pga_g(site.stated_region)
            return own if stated_g <= anchor_pga_g(own) else self._mapped_spectrum(stated_g, soil)
        return own

    def shapes(self, site: Site, soil: Soil | None) -> Shapes:
        return shapes_of(self.spectrum(site, soil), soil)

    def basis(self, building: SurveyedBuilding, soil: Soil | None, site: Site) -> str:
        """The fingerprint that a new calculation of this building would record. See `basis_of`."""
        return basis_of(building, self.shapes(site, soil), solver_version())

    def _assess(
        self,
        building: SurveyedBuilding,
        seen: Inspection,
        site: Site,
        calculation: Calculation | None,
    ) -> Assessed:
        layout, spectrum = building.layout, self.spectrum(site, seen.soil)
        result, table = self._table(building, seen, site)
        curve, by_its_curve, frame, masonry = self._rated(building, seen, site, calculation)
        if not site.has_calculation:
            by_its_curve = by_its_curve._replace(covers=False)
        falling = falling_walls(free_walls_of(building, seen), spectrum) if spectrum else None
        repairs = repairs_of(seen, falling)
        assessment = weigh(
            by_its_curve,
            table,
            frame_evidence(layout, building.dimensions),
            material_evidence(building.masonry, seen.wall_material),
            inspection_evidence(seen),
            overrides_evidence(building.overrides),
            _STRONGER_SHAKING if self._states_stronger_shaking(site) else NO_EVIDENCE,
            repairs_evidence(repairs),
        )
        curve_range, disagree = None, False
        if frame and frame.is_calculated and calculation and calculation.high_g:
            ends_g = calculation.high_g, calculation.low_g or 0
            high, low = (frame.curve_at(each_g, self.calibration) for each_g in ends_g)
            curve_range = high, low
        if frame and frame.is_calculated and spectrum and result.score:
            scored = (_BY_THE_TABLES_SCORE.get(reason_of(each)) for each in table.findings)
            by_table = next(filter(None, scored), Answer.SAFE)
            disagree = by_table is not self.limits.answer_at(curve.chance(anchor_pga_g(spectrum)))
        return Assessed(
            assessment,
            result,
            self.limits,
            spectrum,
            self.spectra.provisional and not site.mapped.pga_g,
            site.map_source,
            curve,
            curve_range,
            calculation,
            calculation_out_of_date=bool(frame and frame.out_of_date),
            calculation_due=bool(frame and frame.is_due and site.has_calculation),
            methods_disagree=disagree,
            walls=WallsFound(masonry, falling or ()),
            repairs=repairs,
        )

    def _rated(
        self,
        building: SurveyedBuilding,
        seen: Inspection,
        site: Site,
        calculation: Calculation | None,
    ) -> _Rated:
        layout, spectrum = building.layout, self.spectrum(site, seen.soil)
        pga_g = anchor_pga_g(spectrum) if spectrum else None
        if building.masonry:
            return self._rated_masonry(building.masonry, seen.soil, site, pga_g)
        if layout.structure is Structure.RC_FRAME:
            return self._rated_frame(building, seen.soil, site, pga_g, calculation)
        curve = self.calibration.class_curve(layout.structure, layout.storeys)
        return _Rated(curve, class_evidence(curve, pga_g, self.limits))

    def _rated_masonry(
        self, surveyed: SurveyedBlock, soil: Soil | None, site: Site, pga_g: float | None
    ) -> _Rated:
        spectrum, shapes = self.spectrum(site, soil), self.shapes(site, soil)
        curve, poor_curve = (
            collapse_curve(block, surveyed.storeys, shapes, self.calibration)
            for block in (surveyed.typical, surveyed.poor)
        )
        result = result_on(curve, surveyed.typical, spectrum) if spectrum else None
        evidence = bearing_evidence(
            surveyed, result, poor_curve, pga_g, self.limits, is_strong_region=self._is_strong(site)
        )
        return _Rated(curve, evidence, masonry=result)

    def _rated_frame(
        self,
        building: SurveyedBuilding,
        soil: Soil | None,
        site: Site,
        pga_g: float | None,
        calculation: Calculation | None,
    ) -> _Rated:
        layout, standard_shape = building.layout, self.shapes(site, soil)[-1]
        assert isinstance(standard_shape, IS1893)
        frame = FrameState(
            layout.storeys,
            building.steel_is_known,
            standard_capacity_g(layout, building.dimensions.roof, standard_shape.soil),
            calculation,
            bool(calculation and calculation.basis != self.basis(building, soil, site)),
        )
        curve = frame.curve(self.calibration)
        evidence = calculation_evidence(frame, curve, pga_g, self.limits)
        if not site.has_calculation:
            evidence = evidence._replace(awaited=False)
        would_clear = (evidence.covers or evidence.awaited) and not evidence.findings
        if would_clear and self._is_strong(site) and not building.steel_is_known:
            evidence = evidence._replace(findings=(_ASSUMES_STEEL,))
        return _Rated(curve, evidence, frame)

    def _table(
        self, building: SurveyedBuilding, seen: Inspection, site: Site
    ) -> tuple[Result, Evidence]:
        layout, overrides = building.layout, building.overrides
        place = seen.referrals, site.zone, site.has_table
        general = self._p154(layout, overrides, seen, site)
        result = _beside(self._by_the_table(layout, overrides, *place), general)
        if site.has_zones and not site.has_table:
            result = replace(result, zone=site.zone.zone)
        by_the_rules = self._by_the_table(layout, (), *place) if overrides else None
        table = table_evidence(result, by_the_rules, unlike=unlike_the_table(building.dimensions))
        if table.covers and site.mapped.pga_g and not self.spectra.covering(site.mapped.pga_g):
            table = table._replace(covers=False, why_not_covered=BEYOND_THE_TABLE)
        return result, table

    def _table_result(
        self,
        layout: Layout,
        overrides: tuple[Override, ...],
        referrals: frozenset[Referral],
        zone: SiteZone,
        applies: bool,
    ) -> Result:
        return score_building(
            layout,
            zone,
            overrides=overrides,
            referrals=referrals,
            cut_off_tenths=self.limits.cut_off_tenths,
            table=self.table,
            in_sri_lanka=applies,
        )

    def _p154(
        self, layout: Layout, overrides: tuple[Override, ...], seen: Inspection, site: Site
    ) -> p154.Result:
        region, modifiers = site.stated_region or self._region(site), seen.p154_modifiers
        if site.pre_code and not {Modifier.PRE_CODE, Modifier.POST_BENCHMARK} & set(modifiers):
            modifiers = (*modifiers, Modifier.PRE_CODE)
        result = self._by_p154(
            layout,
            Stated(seen.fema_type, modifiers, seen.soil),
            region or Region.VERY_HIGH,
            overrides=overrides,
            referrals=seen.referrals,
            cut_off_tenths=self.limits.cut_off_tenths,
        )
        if region is None:
            return replace(result, notes=(_HIGHEST_ASSUMED, *result.notes))
        return result

    def region_on_map(self, mapped: Mapped) -> Region | None:
        if not mapped.pga_g:
            return None
        return mapped.region or region_of(self._mapped_spectrum(mapped.pga_g, Soil.B))

    def _region(self, site: Site) -> Region | None:
        if site.mapped.pga_g:
            return self.region_on_map(site.mapped)
        return self._zone_region(site.zone.zone) if site.has_zones else None

    def _is_strong(self, site: Site) -> bool:
        return self._region(site) in STRONG_REGIONS or site.stated_region in STRONG_REGIONS

    def _states_stronger_shaking(self, site: Site) -> bool:
        """Whether the survey states stronger shaking than the map or any zone has.

        Every zone is compared, so that moving to a higher zone can never clear the building.
        """
        if not site.stated_region:
            return False
        allowed = [
            self._region(site),
            *(self._zone_region(zone) for zone in Zone if site.has_zones),
        ]
        places = [_REGIONS.index(region) for region in allowed if region]
        return bool(places) and _REGIONS.index(site.stated_region) > max(places)
