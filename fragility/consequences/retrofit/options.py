"""The cheapest walls that pass the school table. `judging` calculates whether they help."""

import math
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import lru_cache
from itertools import groupby
from typing import NamedTuple

from fragility.consequences.retrofit.costs import Size, UnitCosts, total_cost
from fragility.consequences.retrofit.search import Change, cheapest_changes
from fragility.messages import Labelled, Message
from fragility.scoring.explanations import Referral
from fragility.scoring.irregularities import Override
from fragility.scoring.lanka import score_building
from fragility.scoring.layout import Layout
from fragility.scoring.result import Result, Verdict
from fragility.scoring.table import ScoreTable
from fragility.scoring.zones import SiteZone

PROPOSAL = Message("Each option is a proposal for an engineer to design.")
STILL_REFERRED = Message("Walls do not cure a referral: detailed evaluation is still needed.")
OVERRIDE_DROPPED = Message("New walls are scored without the overrides that rule a flaw out.")
ILLUSTRATIVE = Message("Costs are illustrative.")
SIZE_ASSUMED = Message("Sizes that the survey lacks are assumed: nine bays of 3 m, storeys of 3 m.")


class Advice(Labelled):
    RETROFIT = "retrofit", Message("Strengthen it")
    REPAIR = "repair", Message("Repair it")
    EVALUATE = "evaluate_in_detail", Message("Evaluate in detail")
    REPLACE = "replace", Message("Replace")
    NONE = "none", Message("No work is needed")


@dataclass(frozen=True)
class Case:
    """Everything that the school table needs in order to score a building."""

    layout: Layout
    site: SiteZone
    overrides: tuple[Override, ...]
    referrals: frozenset[Referral]
    cut_off_tenths: int
    table: ScoreTable | None = None

    def overrides_for(self, layout: Layout) -> tuple[Override, ...]:
        """The overrides that still hold. A ruling that a flaw is absent was about the old walls."""
        return tuple(each for each in self.overrides if each.applies or layout == self.layout)

    def score(self, layout: Layout) -> Result:
        return score_building(
            layout,
            self.site,
            overrides=self.overrides_for(layout),
            referrals=self.referrals,
            cut_off_tenths=self.cut_off_tenths,
            table=self.table,
        )


class Option(NamedTuple):
    layout: Layout
    result: Result
    tenths: int
    cost: int

    @property
    def reaches_cut_off(self) -> bool:
        return self.tenths >= self.result.cut_off_tenths

    @property
    def zone_decides(self) -> bool:
        """It is safe in the assumed zone, but not in every zone."""
        return self.result.zone_source.is_assumed and self.result.zone_changes_verdict


class Proposal(NamedTuple):
    current: Result
    tenths: int | None
    advice: Advice
    options: tuple[Option, ...]
    """Cheapest first: the cheapest that is safe, and the cheapest that reaches the cut-off."""


class _Scored(NamedTuple):
    change: Change
    result: Result
    tenths: int


def propose(case: Case, size: Size, costs: UnitCosts) -> Proposal:
    # The best walls depend on the storeys' proportions alone, so most buildings share a search.
    unit = math.gcd(*size.heights_mm)
    bare, found = _search(case, tuple(mm // unit for mm in size.heights_mm), costs)
    options = tuple(
        Option(change.layout, result, tenths, total_cost(change.storey_rates, size, costs))
        for change, result, tenths in found
    )
    return Proposal(bare.current, bare.tenths, bare.advice, options)


def caveats(case: Case, size: Size, costs: UnitCosts) -> list[str]:
    """What must be said beside a building's options."""
    said = {
        PROPOSAL: True,
        STILL_REFERRED: bool(case.referrals),
        OVERRIDE_DROPPED: any(not each.applies for each in case.overrides),
        ILLUSTRATIVE: costs.illustrative,
        SIZE_ASSUMED: size.is_assumed,
    }
    return [sentence for sentence, applies in said.items() if applies]


@lru_cache(maxsize=16_384)
def _search(
    case: Case, heights: tuple[int, ...], costs: UnitCosts
) -> tuple[Proposal, tuple[_Scored, ...]]:
    current = case.score(case.layout)
    if current.score is None:
        return Proposal(current, None, Advice.EVALUATE, ()), ()
    tenths, is_safe = current.score.tenths, current.verdict is Verdict.SAFE
    found: list[_Scored] = []
    if not is_safe or tenths < case.cut_off_tenths:
        for each in _safe(case, cheapest_changes(case.layout, heights, costs)):
            reaches_cut_off = each.tenths >= case.cut_off_tenths
            if reaches_cut_off or not (is_safe or found):
                found.append(each)
            if reaches_cut_off:
                break
    if found:
        advice = Advice.RETROFIT
    elif not is_safe:
        advice = Advice.REPLACE
    else:
        advice = Advice.EVALUATE if current.needs_detailed_evaluation else Advice.NONE
    return Proposal(current, tenths, advice, ()), tuple(found)


def _safe(case: Case, changes: Iterable[Change]) -> Iterator[_Scored]:
    """Cheapest first and, at one price, the highest score first. Scored only when asked for."""
    for _, alike in groupby(changes, key=lambda change: change.relative_cost):
        results = ((each, case.score(each.layout)) for each in alike)
        safe = (
            _Scored(change, result, result.score.tenths)
            for change, result in results
            if result.score and result.verdict is Verdict.SAFE
        )
        yield from sorted(safe, key=lambda each: -each.tenths)
