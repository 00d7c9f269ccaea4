"""Assessing stored surveys."""

import logging
from collections.abc import Iterable, Mapping
from functools import lru_cache
from typing import NamedTuple
from uuid import UUID

from django.db.models import Max

from fragility.assessment.answers import rank_of_action
from fragility.assessment.assessor import Assessed, Assessor
from fragility.assessment.calculation import Calculation
from fragility.assessment.serialise import AssessedDict, assessed_as_dict
from fragility.assessment.type_plans import under_not_safe, under_safe
from fragility.assessment.weighing import NO_FOLLOW_UP, FollowUp
from fragility.demand.spectra import spectrum_from_dict
from fragility.demand.zones import ZoneSpectra
from fragility.messages import pack
from fragility.performance.points import Status
from fragility.scoring.p154 import Region
from fragility.scoring.serialise import table_from_dict
from fragility.scoring.table import SHIPPED_VERSIONS, ScoreTable, load_table
from fragility.scoring.zones import SiteZone, Zone
from screening.countries.folder import home_country
from screening.database import uuid7
from screening.questions.assessing import Subject, subject_of
from screening.questions.record import SurveyRecord
from screening.questions.type_plans import with_inherited
from screening.register.models import District, School
from screening.surveys.hazard import MapInForce
from screening.surveys.models import Policy, Revision, Score, SpectraChoice, StoredTable
from screening.surveys.plans_in_force import PlansInForce, plans_stamp
from screening.surveys.records import built_record_of, record_of_plan, structure_of

_log = logging.getLogger(__name__)


def table_named(version: str) -> ScoreTable:
    if version in SHIPPED_VERSIONS:
        return load_table(version)
    return table_from_dict(StoredTable.objects.get(pk=version).figures)


def table_versions() -> list[str]:
    stored = StoredTable.objects.order_by("created_at").values_list("version", flat=True)
    return [*SHIPPED_VERSIONS, *stored]


def current_spectra() -> ZoneSpectra:
    """One query. Keep the answer when working through many buildings."""
    choice = SpectraChoice.objects.order_by("pk").last()
    if choice is None or not choice.by_zone:
        return home_country().zones or ZoneSpectra()
    by_zone = {zone: spectrum_from_dict(choice.by_zone[zone]) for zone in Zone}
    return ZoneSpectra(by_zone, choice.source or "-")


def _rules_in_force() -> tuple[object, ...]:
    return *Policy.objects.values_list(), SpectraChoice.objects.aggregate(Max("pk")), plans_stamp()


class Rezoning(NamedTuple):
    """Zones to use in place of the stored ones, by the ID of each place. An empty one is unset."""

    districts: Mapping[int, str] = {}
    regions_abroad: Mapping[int, str] = {}
    schools: Mapping[UUID, str] = {}

    def place(
        self, record: SurveyRecord, district: District | None, school: School | None
    ) -> tuple[SiteZone, Region | None]:
        """A survey's zone, and its region if its area is abroad."""
        zone = record.site_zone(
            school=self.schools.get(school.pk, school.zone) if school else None,
            district=self.districts.get(district.pk, district.zone) if district else None,
            presumed=district.presumed_zone if district else None,
        )
        region = district and self.regions_abroad.get(district.pk, district.p154_region)
        return zone, Region(region) if region else None


class KeptScorer:
    """For work in many turns: what a scorer remembers is kept until the rules change."""

    _made: "tuple[object, Scorer] | None" = None

    def current(self) -> "Scorer":
        rules = _rules_in_force()
        if not self._made or self._made[0] != rules:
            self._made = rules, Scorer()
        return self._made[1]


class Scorer(Assessor):
    """Assesses with this installation's zones, spectra, table and limits."""

    def __init__(self, policy: Policy | None = None, rezoning: Rezoning | None = None) -> None:
        """A preview gives the policy and the zones that a change would bring."""
        self.policy, self.rezoning = policy or Policy.current(), rezoning or Rezoning()
        table = table_named(self.policy.table_version)
        super().__init__(self.policy.limits, table, current_spectra(), home_country().calibration)
        self.hazard = MapInForce(self.policy.hazard_map_id) if self.policy.hazard_map_id else None
        self.plans = PlansInForce()

    @property
    def has_zones(self) -> bool:
        """The country's folder has spectra for them, or an administrator has given some."""
        return home_country().zones is not None or not self.spectra.provisional

    def look_up(self, placed: Iterable[SurveyRecord | Revision]) -> None:
        """Call it before assessing many."""
        if self.hazard:
            self.hazard.look_up(placed)

    def subject_at(
        self, record: SurveyRecord, district: District | None, school: School | None
    ) -> Subject:
        subject = subject_of(
            record, *self.rezoning.place(record, district, school), has_zones=self.has_zones
        )
        return (
            self.hazard.applied_to(subject, record, school, self.spectra)
            if self.hazard
            else subject
        )

    def subject_in(self, revision: Revision) -> Subject:
        return self.subject_at(built_record_of(revision), revision.school.district, revision.school)

    def assessed(
        self,
        record: SurveyRecord,
        school: School,
        calculation: Calculation | None = None,
        follow_up: FollowUp = NO_FOLLOW_UP,
        plan_id: UUID | None = None,
        *,
        is_approved: bool = False,
    ) -> Assessed:
        """`plan_id` is that of the type plan which the record matches.

        A signature of safe for that plan counts only if `is_approved`.
        """
        plan = record_of_plan(plan_id) if plan_id else None
        subject = self.subject_at(with_inherited(record, plan), school.district, school)
        screened = self._if_condemned(self.assess(*subject, calculation), record, plan_id)
        signed = self.plans.signature_for(plan_id) if plan_id and is_approved else None
        if plan and signed and signed.is_safe and not follow_up.was_tagged:
            drawn = subject_of(plan, subject.site.zone)
            seen = drawn.seen._replace(soil=record.soil)
            screened = under_safe(screened, self.assess(drawn.building, seen, subject.site), signed)
        return screened.followed_by(follow_up, structure_of(record)) if any(follow_up) else screened

    def settled(
        self, record: SurveyRecord, district: District | None, school: School | None
    ) -> Assessed:
        """Of a row that is not stored. Nobody has approved it, so its plan can only make it worse."""
        plan_id = self.plans.match(record).plan_id
        readings = [record, *([with_inherited(record, record_of_plan(plan_id))] if plan_id else [])]
        worst = min(
            (self.settle(*self.subject_at(each, district, school)) for each in readings),
            key=lambda each: (rank_of_action(each.assessment.action), each.curve.median_g),
        )
        return self._if_condemned(worst, record, plan_id)

    def _if_condemned(
        self, found: Assessed, record: SurveyRecord, plan_id: UUID | None
    ) -> Assessed:
        if not (condemned := self.plans.condemnation_of(record)):
            return found
        signed, matches_that_version = condemned
        return under_not_safe(found, signed, matches=matches_that_version or bool(plan_id))

    def stored_result(
        self,
        record: SurveyRecord,
        school: School,
        calculation: Calculation | None = None,
        follow_up: FollowUp = NO_FOLLOW_UP,
        *,
        is_approved: bool = False,
    ) -> AssessedDict:
        plan_id = self.plans.match(record).plan_id
        return packed(
            self.assessed(record, school, calculation, follow_up, plan_id, is_approved=is_approved)
        )

    def score(
        self, revision: Revision, assessed: Assessed, calculation: Calculation | None
    ) -> Score:
        """Unsaved: give it to `save_surveys`."""
        return Score(
            id=uuid7(),
            revision=revision,
            table_version=self.table.version,
            result=packed(assessed),
            calculation=calculation._asdict() if calculation else None,
        )

    def calculation_of(self, revision: Revision) -> Calculation:
        """Of a frame that is due. It must not pass, nor hold up others, by breaking the solver."""
        try:
            found = self.calculate(*self.subject_in(revision)).calculation
        except Exception:
            _log.exception("calculation failed", extra={"fields": {"revision": revision.pk}})
            found = None
        return found or Calculation(self.basis_in(revision), Status.SOLVER_FAILED)

    def basis_in(self, revision: Revision) -> str:
        """The basis that a new calculation of this revision would record."""
        building, seen, site = self.subject_in(revision)
        return self.basis(building, seen.soil, site)


@lru_cache(maxsize=1024)
def packed(assessed: Assessed) -> AssessedDict:
    return assessed_as_dict(assessed, pack)
