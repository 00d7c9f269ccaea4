"""The school table's score as evidence."""

from collections.abc import Iterator
from functools import lru_cache
from itertools import pairwise

from fragility.assessment.answers import Reason
from fragility.assessment.weighing import Evidence
from fragility.messages import Message
from fragility.scoring.result import Result, Verdict
from fragility.scoring.zones import ZoneSource
from fragility.structure.building import ENDS, USUAL_BAYS, Dimensions, usual_inner_walls

ISOLATED_WALLS = Message("The table assumes that the walls touch the columns.")
FEW_CROSS_WALLS = Message(
    "The table assumes solid walls at both ends and between classrooms, alike in every storey."
)
MEASURED_STEEL = Message("The table takes no account of measured strengths or steel.")


def unlike_the_table(sizes: Dimensions) -> str:
    """Why only its own calculation can clear a frame, if that is so."""
    if sizes.wall_gap:
        return ISOLATED_WALLS
    if inner := sizes.cross_wall_count:
        fewer_below = any(below < above for below, above in pairwise(inner))
        if fewer_below or min(inner) < usual_inner_walls(sizes.bays or USUAL_BAYS):
            return FEW_CROSS_WALLS
    if min(sizes.end_wall_count, default=ENDS) < ENDS:
        return FEW_CROSS_WALLS
    return MEASURED_STEEL if sizes.has_engineers_measurements else ""


@lru_cache(maxsize=4096)
def table_evidence(
    result: Result, without_overrides: Result | None = None, *, unlike: str = ""
) -> Evidence:
    """`without_overrides` is its result by the rules alone, and `unlike` is `unlike_the_table`."""
    if result.score is None:
        return Evidence(why_not_covered=result.summary)
    findings = tuple(_findings(result))
    if not findings and without_overrides and any(_findings(without_overrides)):
        findings = (Message(Reason.OVERRIDE_DECIDES),)
    why_not = unlike or next(iter(result.figures_lacking), "")
    return Evidence(findings, covers=not why_not, why_not_covered=why_not)


def _findings(result: Result) -> Iterator[Message]:
    """A milder zone can score lower, and stronger shaking must never help: those count too."""
    known = result.zone_source is not ZoneSource.UNKNOWN
    start = (
        [each.zone for each in result.by_zone].index(result.zone) if known and result.zone else 0
    )
    scores = result.by_zone[start:]
    possible = scores[:1] if known else scores
    if any(each.verdict is Verdict.NOT_SAFE for each in possible):
        yield Message(Reason.TABLE_NOT_SAFE)
    elif any(each.tenths < max(result.cut_off_tenths, each.minimum_tenths + 1) for each in scores):
        yield Message(Reason.TABLE_UNDER_CUT_OFF)
