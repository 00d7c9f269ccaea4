"""Judges each scheme by calculating and assessing the building as it would be."""

from collections.abc import Iterable, Iterator
from functools import partial
from itertools import chain

from fragility.assessment.answers import Action, Answer, Reason
from fragility.assessment.assessor import Assessed, Assessor, Site
from fragility.assessment.calculation import Calculation
from fragility.assessment.chance import ChanceFrom, three_figures
from fragility.assessment.inspection import Inspection, inspection_evidence
from fragility.assessment.repairs import Repair
from fragility.assessment.weighing import Assessment, reason_of
from fragility.consequences.retrofit import frame_schemes
from fragility.consequences.retrofit.costs import Item, UnitCosts
from fragility.consequences.retrofit.masonry_schemes import masonry_schemes
from fragility.consequences.retrofit.offers import lowers
from fragility.consequences.retrofit.options import Case, propose
from fragility.consequences.retrofit.outcomes import Outcome, Study, Walls
from fragility.consequences.retrofit.quantities import Footprint, repair_work, side_of
from fragility.consequences.retrofit.remedies import Remedy, Scheme
from fragility.messages import Message, Packed, pack
from fragility.scoring.explanations import Referral
from fragility.scoring.layout import Layout
from fragility.scoring.result import Verdict
from fragility.scoring.zones import SiteZone, Zone, choose_zone
from fragility.structure.building import SurveyedBuilding

_GO_WITH_THE_OLD_BUILDING = frozenset({Referral.POOR_CONDITION, Referral.POUNDING})
# No earthquake has checked the calculation of these, so a good result does not excuse them.
_WEAK_POINTS = frozenset(
    {Reason.OPEN_STOREY, Reason.OPEN_END, Reason.CAPTIVE_COLUMNS, Reason.RIBBON_WINDOW}
)
_REPAIRS_MADE_BY = {
    Remedy.LIGHT_GABLE: {Repair.GABLE},
    Remedy.GAPS: {Repair.FRONT_WALL, Repair.REAR_WALL, Repair.MIDDLE_WALL},
}


class Judge:
    """Assesses one building as each of its retrofit schemes would leave it.

    `calculations` holds the calculations that were `known` and those made since, by their basis.
    """

    def __init__(
        self,
        assessor: Assessor,
        building: SurveyedBuilding,
        seen: Inspection,
        site: Site,
        known: Iterable[Calculation] = (),
    ) -> None:
        self.assessor, self.building, self.seen, self.site = assessor, building, seen, site
        self.calculations = {each.basis: each for each in known}
        self.as_it_is = self._assessed(building)
        self._footprint = Footprint.of(building)

    def study(self) -> Study:
        """The building's study. Only the schemes that matter at the site's shaking are calculated."""
        pga_g, chance = self.as_it_is.pga_g, self.as_it_is.chance
        if not (pga_g and chance):
            return Study()
        found = self.as_it_is.assessment
        needs_strength = found.action in (Action.ACT_FIRST, Action.EVALUATE)
        schemes = self._worth_trying() if needs_strength and _has_capacity(self.as_it_is) else ()
        tried = (
            self._outcome(each) for each in schemes if _has_capacity(self._assessed(each.building))
        )
        return Study(
            [each for each in tried if lowers(each, chance.probability, found.answer)],
            self._replacement(pga_g),
            self._outcome(Scheme(self.building)) if self.as_it_is.repairs else None,
            self._footprint.is_assumed,
            not all(each.applies for each in self.building.overrides),
            bool(self.building.masonry),
        )

    def calculate_every_scheme(self) -> None:
        """After this, no other zone or level of shaking needs a calculation for its study."""
        if not (self.as_it_is.calculation and _has_capacity(self.as_it_is)):
            return
        by_zone = (self._wall_schemes(choose_zone(survey=zone)) for zone in (None, *Zone))
        for walled in dict.fromkeys(chain.from_iterable(by_zone)):
            for scheme in chain([walled], *frame_schemes.ladders(walled)):
                self._assessed(scheme.building)

    def _worth_trying(self) -> Iterator[Scheme]:
        """Work on the walls costs far less than any that adds strength, so a cure there ends it."""
        if self.building.masonry:
            yield from masonry_schemes(self.building)
            return
        walled = self._wall_schemes(self.site.zone)
        yield from walled[1:]
        if any(map(self._cures, walled)):
            return
        for ladder in chain.from_iterable(map(frame_schemes.ladders, walled)):
            for rung in ladder:
                yield rung
                if self._cures(rung):
                    break

    def _wall_schemes(self, zone: SiteZone) -> list[Scheme]:
        return list(frame_schemes.wall_schemes(self.building, partial(self._matched, zone)))

    def _matched(self, zone: SiteZone, layout: Layout) -> Layout:
        kept = tuple(each for each in self.building.overrides if each.applies)
        limits, table = self.assessor.limits, self.assessor.table
        case = Case(layout, zone, kept, frozenset(), limits.cut_off_tenths, table)
        options = propose(case, side_of(self.building), UnitCosts()).options
        return options[-1].layout if options and self.as_it_is.table.score else layout

    def _assessed(self, building: SurveyedBuilding) -> Assessed:
        assessor, seen, site = self.assessor, self.seen, self.site
        if found := self.calculations.get(assessor.basis(building, seen.soil, site)):
            return assessor.assess(building, seen, site, found)
        assessed = assessor.calculate(building, seen, site)
        if assessed.calculation:
            self.calculations[assessed.calculation.basis] = assessed.calculation
        return assessed

    def _cures(self, scheme: Scheme) -> bool:
        """Its own calculation is within the cut-off, and it leaves no weak point as it was."""
        building, after = scheme.building, self._assessed(scheme.building)
        if not (after.pga_g and _has_capacity(after)):
            return False
        if after.limits.answer_at(after.curve.chance(after.pga_g)) is not Answer.SAFE:
            return False
        if building.masonry:
            return building.masonry.typical.is_tied
        is_strengthened = bool(building.jacket or building.concrete_walls)
        return is_strengthened or _WEAK_POINTS.isdisjoint(after.assessment.codes)

    def _outcome(self, scheme: Scheme) -> Outcome:
        """Of the scheme, and of the repairs that would still be needed after it."""
        after = self._assessed(scheme.building)
        made = {repair for each in scheme.remedies for repair in _REPAIRS_MADE_BY.get(each, ())}
        if repairs := [each for each in after.repairs if each not in made]:
            work = repair_work(repairs, after.walls.falling, self._footprint)
            scheme = scheme.then(scheme.building, (Remedy.REPAIRS,), work)
        left = (each for each in after.assessment.reasons if each.code is not Reason.NEEDS_REPAIR)
        found, chance, table = Assessment(tuple(left), ()), after.chance, after.table
        assert chance  # the site's shaking is known
        assert after.pga_g
        probability, source, action = chance.probability, chance.source, found.action
        grave = {each for each in found.codes if each.action is Action.ACT_FIRST}
        cures = self._cures(scheme)
        is_changed = scheme.building != self.building
        is_unseen = cures and is_changed and _is_beyond_the_table(scheme.building)
        if is_unseen and grave == {Reason.TABLE_NOT_SAFE}:
            action = Action.EVALUATE  # an engineer's finding alone can overrule the table
            probability, source = after.curve.chance(after.pga_g), ChanceFrom.CALCULATION
        return Outcome(
            remedies=scheme.remedies,
            quantities=scheme.quantities,
            action=action,
            reasons=_packed(found.reasons),
            collapse_probability=three_figures(probability),
            collapse_probability_from=source,
            shear_before_yield=bool(after.calculation and after.calculation.shear_before_yield),
            cure=cures and action is not Action.ACT_FIRST,
            walls=_walls(scheme.building),
            score=table.score.tenths / 10 if table.score else None,
            verdict=table.verdict,
            table_reaches_cut_off=not table.score or table.score.tenths >= table.cut_off_tenths,
            zone_decides=table.zone_source.is_assumed and table.zone_changes_verdict,
        )

    def _replacement(self, pga_g: float) -> Outcome:
        """A new building of the same floor area. The site's hazards remain."""
        chance = self.assessor.calibration.replacement_curve(pga_g).chance(pga_g)
        cure = self.assessor.limits.answer_at(chance) is Answer.SAFE
        ground = Inspection(
            soil=self.seen.soil, referrals=self.seen.referrals - _GO_WITH_THE_OLD_BUILDING
        )
        reasons = inspection_evidence(ground).findings
        floors_m2 = (
            self.building.layout.storeys * self._footprint.length_m * self._footprint.width_m
        )
        return Outcome(
            remedies=(Remedy.REPLACEMENT,),
            quantities=((Item.NEW_BUILDING, round(floors_m2, 2)),),
            action=Action.MAINTAIN if cure and not reasons else Action.EVALUATE,
            reasons=_packed(reasons),
            collapse_probability=three_figures(chance),
            collapse_probability_from=ChanceFrom.CLASS,
            shear_before_yield=False,
            cure=cure,
            walls=_walls(self.building),
            score=None,
            verdict=Verdict.OUT_OF_SCOPE,
            table_reaches_cut_off=True,
            zone_decides=False,
        )


def _has_capacity(assessed: Assessed) -> bool:
    return assessed.curve.capacity_g is not None


def _is_beyond_the_table(building: SurveyedBuilding) -> bool:
    return bool(building.jacket or building.concrete_walls or building.dimensions.wall_gap)


def _walls(building: SurveyedBuilding) -> Walls:
    layout, sizes = building.layout, building.dimensions
    front, rear = ("/".join(wall.code for wall in side) for side in (layout.front, layout.rear))
    windows = sizes.front_opening_m or None, sizes.rear_opening_m or None
    middle = str(sizes.middle_wall.opening) if sizes.middle_wall else None
    across = sizes.end_wall_count or None, sizes.cross_wall_count or None
    return Walls(front, rear, *windows, middle, sizes.wall_gap, *across, sizes.cross_wall_mm)


def _packed(reasons: Iterable[Message]) -> list[tuple[str, Packed]]:
    return [(reason_of(each), pack(each)) for each in reasons]
