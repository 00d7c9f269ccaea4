"""An assessment as plain data, for the command, the API and the database."""

from collections.abc import Callable, Mapping, Sequence
from functools import lru_cache
from typing import Any, NotRequired, TypedDict

from fragility.assessment.answers import Action, Answer, Reason, leading_reason
from fragility.assessment.assessor import Assessed
from fragility.assessment.chance import ChanceFrom, three_figures
from fragility.assessment.masonry import WallsDict, map_wall_sentences, walls_as_dict
from fragility.assessment.tags import Tagged
from fragility.assessment.type_plans import SIGNED_FOR_A_PLAN
from fragility.assessment.weighing import (
    NO_FOLLOW_UP,
    Assessment,
    FollowUp,
    SecondOpinion,
    SignedFinding,
    reason_of,
)
from fragility.collapse import score_tenths
from fragility.scoring import serialise
from fragility.scoring.p154 import P154Dict
from fragility.scoring.result import Verdict

Text = Callable[[Any], Any]
_DEPEND_ON_THE_ZONE = (Reason.TABLE_NOT_SAFE, Reason.TABLE_UNDER_CUT_OFF)
# Like buildings share the result, so its `text` must not depend on the reader's language.
_table_as_dict = lru_cache(maxsize=1024)(serialise.result_as_dict)


class ReasonDict(TypedDict):
    code: str
    text: Any


class FollowUpDict(TypedDict):
    finding: dict[str, Any] | None
    """The fields of `SignedFinding`."""
    works_unsigned: bool
    works_signed: bool
    tagged: dict[str, str] | None
    second_opinion: NotRequired[dict[str, bool]]
    """The fields of `SecondOpinion`."""
    was_tagged: NotRequired[bool]
    screening_assessment: str
    screening_reasons: list[ReasonDict]


class AssessmentDict(WallsDict):
    assessment: str
    action: str
    assessment_reasons: list[ReasonDict]
    repairs: list[ReasonDict]
    next_step: Any
    unchecked: list[str]
    needs_detailed_evaluation: bool
    collapse_probability: float | None
    collapse_probability_from: str | None
    collapse_probability_range: list[float] | None
    collapse_factor: float | None
    """Only results of earlier releases have one."""
    capacity_pga_g: float | None
    collapse_median_g: float
    collapse_dispersion: float
    pga_g: float | None
    pga_provisional: bool
    hazard_map: str | None
    calculation_status: str | None
    calculated_score: float | None
    calculation_limit: float
    calculation_out_of_date: bool
    calculation_due: bool
    methods_disagree: bool
    tag: str | None


class _FollowedUp(TypedDict, total=False):
    follow_up: FollowUpDict


class AssessedDict(AssessmentDict, serialise.TableDict, _FollowedUp):
    """A whole result, as it is stored and sent."""

    p154: P154Dict


def assessment_as_dict(assessed: Assessed, text: Text = str) -> AssessmentDict:
    assessment, found, spectrum = assessed.assessment, assessed.calculation, assessed.spectrum
    chance, curve, pga_g = assessed.chance, assessed.curve, assessed.pga_g
    tenths = score_tenths(curve.chance(pga_g)) if pga_g and curve.capacity_g is not None else None
    spread = None
    if pga_g and assessed.curve_range and chance and chance.source is ChanceFrom.CALCULATION:
        spread = [three_figures(each.chance(pga_g)) for each in assessed.curve_range]
    return {
        "assessment": assessment.answer,
        "action": assessment.action,
        "assessment_reasons": _reasons(assessment, text),
        "next_step": text(assessment.action.next_step),
        "repairs": [{"code": each, "text": text(each.sentence)} for each in assessed.repairs],
        "unchecked": list(assessment.unchecked),
        "needs_detailed_evaluation": assessment.answer is not Answer.SAFE,
        "collapse_probability": three_figures(chance.probability) if chance else None,
        "collapse_probability_from": chance.source if chance else None,
        "collapse_probability_range": spread if spread and spread[0] < spread[1] else None,
        "collapse_factor": None,
        "capacity_pga_g": curve.capacity_g and _five_figures(curve.capacity_g),
        "collapse_median_g": _five_figures(curve.median_g),
        "collapse_dispersion": curve.dispersion,
        "pga_g": pga_g,
        "pga_provisional": bool(spectrum) and assessed.spectrum_provisional,
        "hazard_map": assessed.map_source or None,
        "calculation_status": found.status_at(pga_g) if found else None,
        "calculated_score": None if tenths is None else tenths / 10,
        "calculation_limit": assessed.limits.calculation_limit_tenths / 10,
        "calculation_out_of_date": assessed.calculation_out_of_date,
        "calculation_due": assessed.calculation_due,
        "methods_disagree": assessed.methods_disagree,
        "tag": tagged.tag if (tagged := assessed.follow_up.tagged) else None,
        **walls_as_dict(assessed.walls, spectrum, text),
    }


def _reasons(assessment: Assessment, text: Text) -> list[ReasonDict]:
    return [{"code": reason_of(each), "text": text(each)} for each in assessment.reasons]


def follow_up_of(result: AssessedDict) -> FollowUp:
    if not (written := result.get("follow_up")):
        return NO_FOLLOW_UP
    finding, tagged = written["finding"], written.get("tagged")
    second = written.get("second_opinion")
    return FollowUp(
        SignedFinding(**finding) if finding else None,
        written["works_unsigned"],
        written.get("works_signed", False),
        Tagged(**tagged) if tagged else None,
        SecondOpinion(**second) if second else None,
        written.get("was_tagged", False),
    )


def assessed_as_dict(assessed: Assessed, text: Text = str) -> AssessedDict:
    """The assessment, then the table's result. None of its fields may read as safer than the answer."""
    answer, table = assessment_as_dict(assessed, text), _table_as_dict(assessed.table, text).copy()
    reasons = answer["assessment_reasons"]
    texts = [each["text"] for each in reasons]
    table["evaluation_reasons"] = texts and (table["evaluation_reasons"] or texts)
    if any(each["code"] not in _DEPEND_ON_THE_ZONE for each in reasons):
        table["by_zone"] = [
            {**each, "needs_detailed_evaluation": True} for each in table["by_zone"]
        ]
    general = table["p154"]
    assert general  # an assessor always scores by both tables
    return {**answer, **table, **answer, "p154": general, **_followed_up(assessed, text)}


def _followed_up(assessed: Assessed, text: Text) -> _FollowedUp:
    if assessed.by_screening is None:
        return {}
    follow_up = assessed.follow_up
    written: FollowUpDict = {
        "finding": follow_up.finding._asdict() if follow_up.finding else None,
        "works_unsigned": follow_up.works_unsigned,
        "works_signed": follow_up.works_signed,
        "tagged": follow_up.tagged._asdict() if follow_up.tagged else None,
        "screening_assessment": assessed.by_screening.answer,
        "screening_reasons": _reasons(assessed.by_screening, text),
    }
    if follow_up.second_opinion:
        written["second_opinion"] = follow_up.second_opinion._asdict()
    if follow_up.was_tagged:
        written["was_tagged"] = True
    return {"follow_up": written}


def map_sentences(result: AssessedDict, text: Text) -> AssessedDict:
    """A copy with `text` applied to every sentence. Earlier releases' results lack some parts."""
    mapped = serialise.map_sentences(result, text)
    if "assessment" in result:
        mapped["assessment_reasons"] = map_reasons(result["assessment_reasons"], text)
        mapped["next_step"] = text(result["next_step"])
    if "repairs" in result:
        mapped["repairs"] = map_reasons(result["repairs"], text)
    if follow_up := result.get("follow_up"):
        reasons = map_reasons(follow_up["screening_reasons"], text)
        mapped["follow_up"] = {**follow_up, "screening_reasons": reasons}
    map_wall_sentences(mapped, text)
    return mapped


def map_reasons(reasons: list[ReasonDict], text: Text) -> list[ReasonDict]:
    return [{"code": each["code"], "text": text(each["text"])} for each in reasons]


def leading_sentence(reasons: Sequence[Mapping[str, Any]]) -> Any:
    """The text of the reason that best says what is wrong. It is empty if there is no reason."""
    return reasons[leading_reason([each["code"] for each in reasons])]["text"] if reasons else ""


def is_cleared_by_plan(result: AssessedDict) -> bool:
    """Of some of its reasons, at least."""
    return any(each["code"] == Reason.PLAN_SAFE for each in result.get("assessment_reasons", ()))


def is_signed(result: AssessedDict) -> bool:
    """An engineer's finding gives the answer: the building's own, or that for its type plan."""
    worst = [each["code"] for each in result.get("assessment_reasons", [])[:1]]
    by_plan = any(code in SIGNED_FOR_A_PLAN for code in worst)
    return by_plan or follow_up_of(result).finding_in_force is not None


def answer_of(result: Mapping[str, Any]) -> Answer:
    """For a result of the first release, the answer that its verdict was shown as."""
    if result.get("assessment"):
        return Answer(result["assessment"])
    covered = result["verdict"] != Verdict.OUT_OF_SCOPE
    return Answer(result["verdict"]) if covered else Answer.NEEDS_ENGINEER


def action_of(result: Mapping[str, Any]) -> Action:
    """For a result of an earlier release, the action that goes with its answer."""
    return Action.of(result.get("action") or answer_of(result))


def _five_figures(number: float) -> float:
    return float(f"{number:.5g}")
