"""Adding a revision to a survey. Sheets, tablets and API clients all come through here."""

from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any
from uuid import UUID

from fragility.assessment.assessor import Assessed
from fragility.assessment.calculation import Calculation
from fragility.assessment.follow_up import NO_FOLLOW_UP, FollowUp
from fragility.messages import pack
from screening.accounts.models import User
from screening.bulk.instances import built, drop_links_back, link
from screening.ids import uuid7
from screening.questions.record import SurveyRecord
from screening.register.models import Building, School, Scoped
from screening.register.standing import Status
from screening.surveys.listing import priority_of
from screening.surveys.models import Revision, Score, Source, Survey
from screening.surveys.publishing import Changes
from screening.surveys.records import fingerprint_of, record_of, revision_fields
from screening.surveys.scorer import Scorer
from screening.values.errors import Problem

Carried = tuple[Calculation | None, FollowUp]
NOTHING_CARRIED: Carried = (None, NO_FOLLOW_UP)


@dataclass(frozen=True)
class Content:
    record: SurveyRecord
    school: School
    warnings: Sequence[Problem] = ()
    photos: Sequence[dict[str, str]] = ()
    sketch: Sequence[Sequence[int]] = ()

    @cached_property
    def fingerprint(self) -> bytes:
        return fingerprint_of(self.record, self.school.pk, self.photos, self.sketch)

    def is_that_of(self, stored: Revision) -> bool:
        parts = record_of(stored), stored.school_id, stored.photos, stored.sketch
        return self.fingerprint == fingerprint_of(*parts)


def surveys_in_full() -> Scoped[Survey]:
    return Survey.objects.select_related("building", "score", "revision__school__district")


def many_surveys_in_full(ids: Collection[UUID]) -> list[Survey]:
    surveys = list(surveys_in_full().filter(pk__among=ids)) if ids else []
    for survey in surveys:
        drop_links_back(survey)
    return surveys


def new_survey(survey_id: UUID | None = None) -> Survey:
    survey = built(Survey)
    link(survey, "building", built(Building, id=survey_id or uuid7()))
    return survey


class Reviser:
    def __init__(
        self, changes: Changes, by: User | None, source: Source, scorer: Scorer | None = None
    ) -> None:
        self.changes, self.by, self.source = changes, by, source
        self.scorer = scorer or Scorer()
        self._assessed: dict[int, tuple[object, Assessed]] = {}

    def assessed(self, record: SurveyRecord, school: School, carried: Carried) -> Assessed:
        """Remembered, so that a sheet's rows can be assessed before the lock is taken."""
        district = school.district
        zones = school.zone, district.zone, district.presumed_zone, district.p154_region
        basis, known = (record, self.scorer, zones, carried), self._assessed.get(id(record))
        if not known or known[0] != basis:
            known = self._assessed[id(record)] = (
                basis,
                self.scorer.assessed(record, school, *carried),
            )
        return known[1]

    def forget(self, but: Iterable[SurveyRecord] = ()) -> None:
        self._assessed = {key: self._assessed[key] for key in self._assessed.keys() & map(id, but)}

    def record(
        self,
        survey: Survey,
        content: Content,
        based_on: Sequence[UUID],
        revision_id: UUID | None = None,
    ) -> Score:
        """Adds to the history, without changing which revision counts."""
        carried, counted = survey.carried, content.record.school_buildings
        # An edit sends the old count again, which must not undo a reviewer's correction.
        if counted and not (survey.revision_count and _has_count(survey.revision, content)):
            self.changes.count_buildings(content.school, counted)
        survey.revision_count += 1
        revision = built(
            Revision,
            revision_fields(content.record),
            id=revision_id or uuid7(),
            survey_id=survey.building_id,
            number=survey.revision_count,
            based_on=list(map(str, based_on)),
            author_id=self.by and self.by.pk,
            source=str(self.source),
            created_at=self.changes.now,
            warnings=[[column, pack(message)] for column, message in content.warnings],
            photos=list(content.photos),
            sketch=list(content.sketch),
        )
        link(revision, "school", content.school)
        assessed = self.assessed(content.record, content.school, carried)
        score = self.scorer.score_from(revision, assessed, carried[0])
        self.changes.add_revision(revision)
        self.changes.add_score(score)
        self.changes.publish(survey)
        return score

    def revise(
        self,
        survey: Survey,
        content: Content,
        based_on: Sequence[UUID],
        revision_id: UUID | None = None,
        competing: Sequence[Content] = (),
    ) -> Revision:
        """The new revision replaces those it is based on. Any other stays open, as `competing` do."""
        open_ids = survey.open_revision_ids if survey.revision_count else []
        scores = [score := self.record(survey, content, based_on, revision_id)]
        if open_ids:
            others = [each for each in open_ids if each not in based_on]
            scores += current_scores(others, self.scorer, self.changes)
        show_worst(survey, scores)
        for other in competing:
            scores.append(self.record(survey, other, based_on))
            show_worst(survey, scores)
        survey.building.status = str(Status.SUBMITTED)
        return score.revision


def _has_count(revision: Revision, content: Content) -> bool:
    stated = content.school.pk, content.record.school_buildings
    return (revision.school_id, revision.school_buildings) == stated


def current_scores(revision_ids: Sequence[UUID], scorer: Scorer, changes: Changes) -> list[Score]:
    """Each revision's latest score, made afresh if the zone or table has changed since."""
    return [
        refreshed(score, score.calculated, scorer, changes) for score in latest_scores(revision_ids)
    ]


def latest_scores(revision_ids: Sequence[UUID]) -> list[Score]:
    if not revision_ids:  # building even an empty query would double the time of an import
        return []
    revisions = Revision.objects.filter(pk__in=revision_ids).select_related("school__district")
    return [revision.scores.latest("created_at") for revision in revisions]


def refreshed(
    score: Score,
    calculation: Calculation | None,
    scorer: Scorer,
    changes: Changes,
    follow_up: FollowUp | None = None,
) -> Score:
    """The same score if nothing has changed, and else a new one."""
    record = record_of(score.revision)
    fresh = scorer.score(score.revision, record, calculation, follow_up or score.follow_up)
    if (fresh.result, fresh.calculation) == (score.result, score.calculation):
        return score
    changes.add_score(fresh)
    return fresh


def show_worst(survey: Survey, scores: Sequence[Score]) -> None:
    """While versions compete, lists show the most urgent: doubt never reads as safe."""

    def urgency(score: Score) -> Any:
        return priority_of(score.result, None), -score.revision.number

    worst, *others = sorted(scores, key=urgency) if scores[1:] else scores
    link(survey, "revision", worst.revision)
    link(survey, "score", worst)
    survey.competing_revisions = [str(score.revision.pk) for score in others]
