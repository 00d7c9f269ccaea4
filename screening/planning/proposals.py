"""A building's options in words and as data. The `retrofit` command uses this, so it has no Django."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any

from fragility.assessment.answers import WORTH_MEASURING, Action, Reason, rank_of_action
from fragility.assessment.serialise import map_reasons
from fragility.consequences.retrofit.costs import UnitCosts
from fragility.consequences.retrofit.offers import Offered, Priced, offer
from fragility.consequences.retrofit.options import (
    ILLUSTRATIVE,
    OVERRIDE_DROPPED,
    PROPOSAL,
    SIZE_ASSUMED,
    Advice,
)
from fragility.consequences.retrofit.outcomes import Outcome, Study
from fragility.consequences.retrofit.remedies import Remedy
from fragility.messages import Message, unpack
from screening.countries.folder import home_country

Text = Callable[[Any], str]
Result = Mapping[str, Any]
"""A building's assessment and score, as `assessed_as_dict` gives them."""

CURE_MEANS = Message("A cure lowers the chance of collapse to that of a safe building.")
NO_CURE = Message("Strengthening lowers the risk, but nothing that was tried makes it safe.")
NOTHING_HELPS = Message("No option was found that lowers its calculated chance of collapse.")
STILL_REFERRED = Message("Strengthening does not cure a referral: an engineer must still see it.")
NEW_BUILDING_ASSUMED = Message(
    "A new building is assumed to be designed for earthquakes, with the same floor area, "
    "7.5 m wide where no span was surveyed."
)
NEW_FOR_MASONRY = Message(
    "A new building is assumed to be designed for earthquakes, with the same floor area."
)
MASONRY_PROVISIONAL = Message("The masonry calculation is provisional, and so is every gain.")
MEASURE_IT_FIRST = Message(
    "Measure its masonry before deciding: a cheaper remedy may then be found."
)
PLAN_ASSUMED = Message(
    "A masonry block whose length and width were not measured is assumed to be 18 m by 6 m."
)
NOT_YET_CALCULATED = Message(
    "Options are calculated, and this building's own chance is not yet, so the two may not compare."
)
_FOUND_BY_A_PERSON = (
    *(Reason.ENGINEER_NOT_SAFE, Reason.PLAN_NOT_SAFE, Reason.FINDING_LAPSED),
    *(Reason.TAGGED_UNSAFE, Reason.TAGGED_RESTRICTED),
)


def country_costs() -> UnitCosts:
    """Those in force until an administrator sets others."""
    country = home_country()
    return UnitCosts.from_dict({"currency": country.currency, **country.costs})


def offered_for(result: Result, study: Study, costs: UnitCosts) -> Offered:
    chance, cut_off_tenths = result["collapse_probability"], round(10 * result["cut_off"])
    if has_adverse_finding(result["assessment_reasons"]):
        study = promising_no_cure(study)
    return offer(study, result["action"], chance, costs, cut_off_tenths)


def has_adverse_finding(reasons: Sequence[Mapping[str, Any]]) -> bool:
    return any(each["code"] in _FOUND_BY_A_PERSON for each in reasons)


def promising_no_cure(study: Study) -> Study:
    """The calculation cannot see what a person found, so it cannot say that work would mend it."""

    def doubted(outcome: Outcome) -> Outcome:
        action = min(outcome.action, Action.EVALUATE, key=rank_of_action)
        return outcome._replace(cure=False, action=action)

    return study._replace(
        outcomes=[*map(doubted, study.outcomes)], repairs=study.repairs and doubted(study.repairs)
    )


def is_referred(reasons: Sequence[Mapping[str, Any]]) -> bool:
    return any(each["code"] == Reason.REFERRAL for each in reasons)


def works_in_words(remedies: Sequence[str], text: Text) -> list[str]:
    return [text(Remedy(each).label) for each in remedies]


def notes_on(result: Result, study: Study, offered: Offered, costs: UnitCosts) -> list[str]:
    """What must be said beside a building's options."""
    priced = [*offered.options, *filter(None, [offered.replacement, offered.repairs])]
    items = (item for each in priced for item, _ in each.outcome.quantities)
    any_option = offered.advice is Advice.RETROFIT
    unmeasured = any(each["code"] in WORTH_MEASURING for each in result["assessment_reasons"])
    said = {
        NOTHING_HELPS: offered.advice in (Advice.EVALUATE, Advice.REPLACE) and not unmeasured,
        MEASURE_IT_FIRST: unmeasured,
        NO_CURE: any_option and offered.worth_replacing,
        PROPOSAL: any_option,
        MASONRY_PROVISIONAL if study.of_masonry else CURE_MEANS: any_option,
        NOT_YET_CALCULATED: any_option and result["calculation_due"],
        STILL_REFERRED: any_option and is_referred(result["assessment_reasons"]),
        OVERRIDE_DROPPED: any_option and study.overrides_dropped,
        ILLUSTRATIVE: bool(priced) and costs.is_illustrative(items),
        PLAN_ASSUMED if study.of_masonry else SIZE_ASSUMED: bool(priced) and study.size_assumed,
        NEW_FOR_MASONRY if study.of_masonry else NEW_BUILDING_ASSUMED: bool(offered.replacement),
    }
    return [sentence for sentence, applies in said.items() if applies]


def study_entry(
    building_id: str, result: Result, study: Study, costs: UnitCosts, text: Text = unpack
) -> dict[str, Any]:
    """One building, as `quakescreen retrofit` prints it and the API answers it."""
    offered = offered_for(result, study, costs)
    notes = notes_on(result, study, offered, costs)
    copied = (
        *("action", "unchecked", "collapse_probability", "collapse_probability_from"),
        *("score", "verdict", "needs_detailed_evaluation", "zone_assumed"),
    )
    return {
        "building_id": building_id,
        "assessment": result["assessment"],
        "assessment_reasons": map_reasons(result["assessment_reasons"], text),
        "repairs": map_reasons(result["repairs"], text),
        **{name: result[name] for name in copied},
        "calculation_provisional": result.get("calculation_provisional", False),
        "advice": offered.advice,
        "options": [option_entry(each, costs, text) for each in offered.options],
        "replacement": offered.replacement and option_entry(offered.replacement, costs, text),
        "repairs_alone": offered.repairs and option_entry(offered.repairs, costs, text),
        "currency": costs.currency,
        "costs_illustrative": costs.illustrative or ILLUSTRATIVE in notes,
        "notes": [text(note) for note in notes],
    }


def option_entry(option: Priced, costs: UnitCosts, text: Text) -> dict[str, Any]:
    found = option.outcome
    return {
        "works": works_in_words(found.remedies, text),
        **option.as_dict(costs),
        **found.walls._asdict(),
        "assessment_reasons": [
            {"code": code, "text": text(words)} for code, words in found.reasons
        ],
        "quantities": {str(item): amount for item, amount in found.quantities},
    }
