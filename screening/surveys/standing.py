"""Where a building stands, given its whole history. Every list, page and file shows this."""

from typing import NamedTuple

from fragility.assessment.answers import ASSUMED_PUPILS, Reason, rank_of_action
from fragility.assessment.weighing import FollowUp
from screening.questions.changes import is_no_worse, is_same_structure
from screening.questions.record import SurveyRecord
from screening.register.standing import Awaited, Status
from screening.surveys.models import Score, Survey
from screening.surveys.records import record_of, structure_of

_UNSIGNED = (Reason.WORKS_UNSIGNED, Reason.STRENGTHENING_UNSIGNED)


class Standing(NamedTuple):
    score: Score
    """It holds the answer and the chance of collapse."""
    pupils: int | None
    awaited: list[Awaited]


def standing_of(survey: Survey) -> Standing:
    """On the working list. Once a survey is approved, an edit can only make it look worse.

    So the worst version since that approval counts, until the next approval or an engineer's
    finding of safe. The survey remembers that version as its `shown_score`. Likewise, what it
    inherits from a type plan can only make it look worse until its first approval.
    """
    latest = survey.score
    before_approval = [*filter(None, [survey.unplanned_score]), latest]
    versions = survey.listed_scores if survey.approved_score_id else before_approval
    versions.sort(key=lambda each: each != latest)  # a tie goes to the latest
    finding = latest.follow_up.finding_in_force
    # A survey that a reviewer has returned is in doubt, whoever signed it.
    is_cleared = finding and not finding.is_adverse and survey.building.status != Status.RETURNED
    shown = latest if is_cleared else min(versions, key=_worst_first)
    applies = {
        Awaited.CHOICE: survey.competing_revisions,
        Awaited.APPROVAL: survey.building.status in (Status.SUBMITTED, Status.RETURNED),
        Awaited.CALCULATION: any(each.result["calculation_due"] for each in versions),
        Awaited.SIGNATURE: _awaits_a_signature(latest),
    }
    pupils = max((each.revision.pupils for each in versions), key=_counted)
    return Standing(shown, pupils, [each for each in Awaited if applies[each]])


def official_standing_of(survey: Survey) -> Standing | None:
    """On the official list, which holds each building as it was last approved."""
    if not (score := survey.approved_score):
        return None
    awaited = [Awaited.CALCULATION] * score.result["calculation_due"]
    awaited += [Awaited.SIGNATURE] * _awaits_a_signature(score)
    return Standing(score, score.revision.pupils, awaited)


def follow_up_after_edit(survey: Survey, record: SurveyRecord) -> FollowUp:
    """What a new revision inherits. An answer that only gets better lapses no finding."""
    follow_up = survey.carried[1]
    if not any(follow_up):
        return follow_up
    before, finding = record_of(survey.revision), follow_up.finding
    if finding and is_no_worse(before, record):
        finding = finding._replace(structure=structure_of(record))
    still_signed = follow_up.works_signed and is_same_structure(before, record)
    return follow_up._replace(finding=finding, works_signed=still_signed)


def _worst_first(score: Score) -> tuple[float, ...]:
    result = score.result
    return (
        rank_of_action(score.action),
        -(result.get("collapse_probability") or 0),
        -len(result.get("repairs", ())),
        -_counted(score.revision.pupils),
    )


def _counted(pupils: int | None) -> int:
    return ASSUMED_PUPILS if pupils is None else pupils


def _awaits_a_signature(score: Score) -> bool:
    reasons = score.result["assessment_reasons"]
    return any(each["code"] in _UNSIGNED for each in reasons)
