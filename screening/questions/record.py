"""One validated survey of one building, whether it came from a sheet, a form or JSON."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from fragility.assessment.inspection import Condition
from fragility.scoring.explanations import Referral
from fragility.scoring.irregularities import Override
from fragility.scoring.layout import Layout
from fragility.scoring.p154 import BuildingType, Modifier
from fragility.scoring.p154_survey import LIKELY_TYPES
from fragility.scoring.zones import UNKNOWN_ZONE, SiteZone, choose_zone
from screening.questions.frame import FrameAnswers
from screening.questions.hazards import HazardAnswers, PlanShape
from screening.questions.masonry import MasonryAnswers
from screening.questions.place import PlaceAnswers
from screening.questions.question import questions_of


@dataclass(kw_only=True)
class SurveyRecord(PlaceAnswers, FrameAnswers, HazardAnswers, MasonryAnswers):
    """Each base is a group of questions. Fields are named for their sheet columns."""

    overrides: tuple[Override, ...] = ()
    none_seen: tuple[str, ...] = ()
    """The lists of `CHECKLISTS` that are empty because the screener looked and saw none."""
    unread: Mapping[str, str] = field(default_factory=dict)
    """Optional cells that could not be read, kept as they were typed."""

    def has_answer(self, name: str) -> bool:
        """A cell that could not be read is none, and nor is "none seen"."""
        return getattr(self, name) not in (None, "", ())

    @property
    def layout(self) -> Layout:
        return Layout(
            self.storeys, self.column_rows, self.front_walls, self.rear_walls, self.structure
        )

    @property
    def p154_type(self) -> BuildingType | None:
        """As stated, or the one type that the structure suggests."""
        likely = LIKELY_TYPES[self.structure]
        return self.fema_type or (likely[0] if len(likely) == 1 else None)

    @property
    def all_referrals(self) -> frozenset[Referral]:
        found = set(self.referrals)
        if self.condition is Condition.POOR:
            found.add(Referral.POOR_CONDITION)
        if "condition" in self.unread or "referrals" in self.unread:
            found.add(Referral.UNCLEAR)
        return frozenset(found)

    @property
    def all_modifiers(self) -> tuple[Modifier, ...]:
        """P-154's, as stated, and the one that follows from the plan's shape."""
        if self.plan_shape in (None, PlanShape.RECTANGLE) or Modifier.PLAN in self.p154_modifiers:
            return self.p154_modifiers
        return (*self.p154_modifiers, Modifier.PLAN)

    def site_zone(
        self,
        *,
        default: str | None = None,
        school: str | None = None,
        district: str | None = None,
        presumed: str | None = None,
    ) -> SiteZone:
        # Someone tried to state the zone, so a milder fallback must not stand in for it.
        if "zone" in self.unread:
            return UNKNOWN_ZONE
        return choose_zone(
            survey=self.zone or default, school=school, district=district, presumed=presumed
        )


QUESTIONS = {each.name: each for group in SurveyRecord.__bases__ for each in questions_of(group)}
CHECKLISTS = tuple(name for name, question in QUESTIONS.items() if question.kind.none_seen)
