"""Assessing stored surveys."""

from collections.abc import Iterable
from functools import lru_cache

from django.db.models import Max

from fragility.assessment.assessor import Assessed, Assessor
from fragility.assessment.calculation import Calculation
from fragility.assessment.follow_up import NO_FOLLOW_UP, FollowUp
from fragility.assessment.serialise import AssessedDict, assessed_as_dict
from fragility.demand.spectra import spectrum_from_dict
from fragility.demand.zones import ZoneSpectra
from fragility.messages import pack
from fragility.scoring.p154 import Region
from fragility.scoring.result import Result
from fragility.scoring.serialise import table_from_dict
from fragility.scoring.table import SHIPPED_VERSIONS, ScoreTable, load_table
from fragility.scoring.zones import SiteZone, Zone
from screening.bulk.instances import built, link
from screening.countries.folder import home_country
from screening.ids import uuid7
from screening.questions.assessing import Subject, site_of, subject_of
from screening.questions.record import SurveyRecord
from screening.register.models import District, School
from screening.surveys.hazard import MapInForce
from screening.surveys.models import Policy, Revision, Score, SpectraChoice, StoredTable
from screening.surveys.records import record_of, structural_answers, structure_of

_MOST_REMEMBERED = 32_768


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
    return *Policy.objects.values_list(), SpectraChoice.objects.aggregate(Max("pk"))


def _place(
    record: SurveyRecord, district: District | None, school: School | None
) -> tuple[SiteZone, Region | None]:
    """Its zone, and its region if the area is abroad."""
    zone = record.site_zone(
        school=school.zone if school else None,
        district=district.zone if district else None,
        presumed=district.presumed_zone if district else None,
    )
    return zone, Region(district.p154_region) if district and district.p154_region else None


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

    def __init__(self, policy: Policy | None = None) -> None:
        self.policy = policy or Policy.current()
        table = table_named(self.policy.table_version)
        super().__init__(self.policy.limits, table, current_spectra())
        self.hazard = MapInForce(self.policy.hazard_map_id) if self.policy.hazard_map_id else None
        self._alike: dict[object, Assessed] = {}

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
        subject = subject_of(record, *_place(record, district, school), has_zones=self.has_zones)
        return self.hazard.applied_to(subject, record, self.spectra) if self.hazard else subject

    def subject_in(self, revision: Revision) -> Subject:
        return self.subject_at(record_of(revision), revision.school.district, revision.school)

    def result(
        self, record: SurveyRecord, district: District | None, school: School | None
    ) -> Result:
        return self.assess(*self.subject_at(record, district, school)).table

    def assessed(
        self,
        record: SurveyRecord,
        school: School,
        calculation: Calculation | None = None,
        follow_up: FollowUp = NO_FOLLOW_UP,
    ) -> Assessed:
        screened = self._screened(record, school, calculation)
        return screened.followed_by(follow_up, structure_of(record)) if any(follow_up) else screened

    def _screened(
        self, record: SurveyRecord, school: School, calculation: Calculation | None
    ) -> Assessed:
        """Most schools are built to a standard plan, so most buildings are like an earlier one."""
        district = school.district
        if record.unread:
            return self.assess(*self.subject_at(record, district, school), calculation)
        site = site_of(record, *_place(record, district, school), self.has_zones)
        site = self.hazard.site_on_it(site, record, self.spectra) if self.hazard else site
        key = structural_answers(record), site, calculation
        if not (known := self._alike.get(key)):
            if len(self._alike) == _MOST_REMEMBERED:
                self._alike.clear()
            known = self.assess(*self.subject_at(record, district, school), calculation)
            self._alike[key] = known
        return known

    def stored_result(
        self,
        record: SurveyRecord,
        school: School,
        calculation: Calculation | None = None,
        follow_up: FollowUp = NO_FOLLOW_UP,
    ) -> AssessedDict:
        return packed(self.assessed(record, school, calculation, follow_up))

    def score(
        self,
        revision: Revision,
        record: SurveyRecord,
        calculation: Calculation | None,
        follow_up: FollowUp = NO_FOLLOW_UP,
    ) -> Score:
        """Unsaved: give it to `Changes.add_score`."""
        assessed = self.assessed(record, revision.school, calculation, follow_up)
        return self.score_from(revision, assessed, calculation)

    def score_from(
        self, revision: Revision, assessed: Assessed, calculation: Calculation | None
    ) -> Score:
        score = built(
            Score,
            id=uuid7(),
            table_version=self.table.version,
            result=packed(assessed),
            calculation=calculation._asdict() if calculation else None,
        )
        link(score, "revision", revision)
        return score

    def basis_in(self, revision: Revision) -> str:
        """That of a calculation of this revision made now."""
        building, seen, site = self.subject_in(revision)
        return self.basis(building, seen.soil, site)


@lru_cache(maxsize=4096)
def packed(assessed: Assessed) -> AssessedDict:
    return assessed_as_dict(assessed, pack)
