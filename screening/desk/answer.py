"""A building's assessment in plain words, for its page and its report."""

from typing import NamedTuple

from django.utils.translation import gettext as _

from fragility.assessment.answers import Answer, rank_of_action
from fragility.assessment.serialise import AssessedDict, action_of, follow_up_of, is_signed
from fragility.performance.points import Status
from screening.core.translation import say
from screening.kit.tags import chance, count, label, not_checked, score, why
from screening.register.standing import Status as Review
from screening.surveys.models import Score, Survey
from screening.surveys.reassess import score_if_approved


class AnswerInWords(NamedTuple):
    code: str
    """Of its action."""
    reasons: list[str]
    """The one that best says what is wrong comes first."""
    next_step: str
    not_checked: str
    chance: str
    chance_basis: list[str]
    disagreement: str
    calculation: str
    """What its own calculation found, or that it is still to come."""
    signed: bool
    overruled: str
    """What screening alone says, beside an engineer's finding that it is safe."""


def answer_in_words(result: AssessedDict) -> AnswerInWords | None:
    """`result` has its sentences translated. The first release's results have no assessment."""
    if "assessment" not in result:
        return None
    return AnswerInWords(
        action_of(result),
        list(
            dict.fromkeys([why(result), *(each["text"] for each in result["assessment_reasons"])])
        ),
        result["next_step"],
        not_checked(result["unchecked"]),
        chance(result["collapse_probability"]),
        _chance_basis(result),
        _disagreement(result) if result["methods_disagree"] else "",
        _calculation(result),
        is_signed(result),
        _overruled(result),
    )


def _overruled(result: AssessedDict) -> str:
    follow_up = result.get("follow_up")
    if (
        not follow_up
        or not follow_up_of(result).finding_in_force
        or result["assessment"] != Answer.SAFE
        or not follow_up["screening_reasons"]
    ):
        return ""
    words = _(
        "The engineer's finding overrules the screening, from which the chance still comes: %(reasons)s"
    )
    return words % {"reasons": " ".join(each["text"] for each in follow_up["screening_reasons"])}


def _calculation(result: AssessedDict) -> str:
    status, lines = result["calculation_status"], []
    if status == Status.CONVERGED and result["calculated_score"] is not None:
        words = _(
            "It scores %(calculated_score)s. At %(calculation_limit)s or less a building is not safe, "
            "and under %(cut_off)s it needs an engineer."
        )
        lines.append(words % result)
    elif status and status != Status.CONVERGED:
        lines.append(f"{say(Status(status).label)}.")
    if result["calculation_out_of_date"]:
        lines.append(_("Out of date."))
    if result["calculation_due"]:
        lines.append(
            _("It has yet to be calculated as it now stands, so the answer may get worse.")
        )
    return " ".join(lines)


def _chance_basis(result: AssessedDict) -> list[str]:
    if not (source := result["collapse_probability_from"]):
        if "collapse_median_g" not in result:
            return [_("No method here gives one for this building.")]
        return [_("It needs the shaking at the site, which is not known.")]
    lines = [label(source, "chance_from")]
    if spread := result["collapse_probability_range"]:
        low, high = map(chance, spread)
        lines.insert(0, _("Range: %(low)s to %(high)s") % {"low": low, "high": high})
    if result.get("calculation_provisional"):
        lines.append(_("The calculation is provisional"))
    if result["pga_provisional"]:
        lines.append(_("The shaking is provisional"))
    if result.get("hazard_map"):
        lines.append(_("Hazard map: %(hazard_map)s") % result)
    return lines


def _disagreement(result: AssessedDict) -> str:
    scores = {"table": score(result["score"]), "own": score(result["calculated_score"])}
    return (
        _(
            "The school table scores it %(table)s and its own calculation %(own)s, "
            "on different sides of a limit: the worse one counts."
        )
        % scores
    )


class IfApproved(NamedTuple):
    lines: list[str]
    is_better: bool


def still_to_come(survey: Survey) -> list[str]:
    """What a building awaits, and why it may look worse than its latest survey."""
    lines = [say(each.label) for each in survey.building.awaits]
    if survey.shown == survey.unplanned_score:
        lines.append(_("Until it is approved, its type plan can only make it look worse."))
    elif survey.shown.result != survey.score.result:
        words = _(
            "Until an edit is approved, it can only make the building look worse. "
            "This answer is that of revision %(number)s."
        )
        lines.append(words % {"number": survey.shown.revision.number})
    return lines


def if_approved(survey: Survey) -> IfApproved | None:
    """What approving the latest survey would change, on the working list and the official one."""
    if survey.building.status in (Review.APPROVED, Review.WITHDRAWN):
        return None
    approved = score_if_approved(survey)
    new, lines = _in_brief(approved), []
    for words, score_now in (
        (_("The working list goes from %(before)s to %(after)s."), survey.shown),
        (_("The official list goes from %(before)s to %(after)s."), survey.approved_score),
    ):
        if not score_now:
            lines.append(_("It joins the official list as %(after)s.") % {"after": new})
        elif (old := _in_brief(score_now)) != new:
            lines.append(words % {"before": old, "after": new})
    pupils = survey.building.pupils, survey.revision.pupils
    if pupils[0] != pupils[1]:
        words = _("Its pupils go from %(before)s to %(after)s.")
        lines.append(words % {"before": count(pupils[0]), "after": count(pupils[1])})
    is_better = rank_of_action(approved.action) > rank_of_action(survey.shown.action)
    return IfApproved(lines or [_("Its answer stays as it is.")], is_better)


def _in_brief(found: Score) -> str:
    return f"{say(found.action.label)} ({chance(found.result['collapse_probability'])})"
