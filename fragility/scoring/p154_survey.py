"""P-154 from a school survey: what its structure and walls imply where the screener did not say."""

from collections.abc import Collection, Iterable
from dataclasses import dataclass, replace
from functools import lru_cache

from fragility.messages import Message
from fragility.scoring import p154
from fragility.scoring.explanations import Explanation, Referral
from fragility.scoring.irregularities import Irregularity, Override, seen_in_walls
from fragility.scoring.layout import Layout, Structure
from fragility.scoring.p154 import BuildingType as Type
from fragility.scoring.p154 import Modifier, Region, Soil

# The others follow from the soil.
STATED_MODIFIERS = (
    Modifier.SEVERE_VERTICAL,
    Modifier.MODERATE_VERTICAL,
    Modifier.PLAN,
    Modifier.PRE_CODE,
    Modifier.POST_BENCHMARK,
)
EXCLUSIVE_MODIFIERS = (
    (Modifier.SEVERE_VERTICAL, Modifier.MODERATE_VERTICAL),
    (Modifier.PRE_CODE, Modifier.POST_BENCHMARK),
)
TYPES_OF = {
    Structure.RC_FRAME: (Type.C1, Type.C3),
    Structure.MASONRY: (Type.RM1, Type.RM2, Type.URM),
    Structure.STEEL: (Type.S1, Type.S2, Type.S3, Type.S4, Type.S5),
    Structure.TIMBER: (Type.W1, Type.W1A, Type.W2),
    Structure.OTHER: (Type.C2, Type.PC1, Type.PC2, Type.MH),
}
STRUCTURE_OF = {kind: structure for structure, kinds in TYPES_OF.items() for kind in kinds}
# With no stated type, each of these is scored and the lowest is kept.
LIKELY_TYPES: dict[Structure, tuple[Type, ...]] = TYPES_OF | {
    Structure.RC_FRAME: (Type.C3,),
    Structure.MASONRY: (Type.URM,),
    Structure.OTHER: (),
}
IMPLIED_MODIFIER = {
    Irregularity.OPEN_GROUND_STOREY: Modifier.SEVERE_VERTICAL,
    Irregularity.SHORT_COLUMN: Modifier.SEVERE_VERTICAL,
    Irregularity.VERTICAL: Modifier.MODERATE_VERTICAL,
    Irregularity.PLAN: Modifier.PLAN,
}


@dataclass(frozen=True)
class Stated:
    building_type: Type | None = None
    modifiers: tuple[Modifier, ...] = ()
    soil: Soil | None = None


def score_survey(
    layout: Layout,
    stated: Stated,
    region: Region,
    *,
    overrides: Iterable[Override],
    referrals: Collection[Referral],
    cut_off_tenths: int,
) -> p154.Result:
    applies = {kind: bool(reason) for kind, reason in seen_in_walls(layout).items()}
    applies |= {override.irregularity: override.applies for override in overrides}
    modifiers = {*stated.modifiers, *(IMPLIED_MODIFIER[k] for k, found in applies.items() if found)}
    return _lowest(
        layout.structure,
        layout.storeys,
        frozenset(modifiers),
        stated,
        region,
        frozenset(referrals),
        cut_off_tenths,
    )


@lru_cache(maxsize=4096)  # layouts with the same modifiers share one result
def _lowest(
    structure: Structure,
    storeys: int,
    modifiers: frozenset[Modifier],
    stated: Stated,
    region: Region,
    referrals: frozenset[Referral],
    cut_off_tenths: int,
) -> p154.Result:
    building = p154.Building(
        None,
        storeys,
        stated.soil,
        **{modifier.value: modifier in modifiers for modifier in STATED_MODIFIERS},
    )
    types = (stated.building_type,) if stated.building_type else LIKELY_TYPES[structure]
    results = (
        p154.score_building(
            replace(building, building_type=kind),
            region,
            referrals=referrals,
            cut_off_tenths=cut_off_tenths,
        )
        for kind in types or (None,)
    )
    lowest = min(results, key=lambda result: result.tenths or 0)
    if stated.building_type or not types:
        return lowest
    return replace(lowest, notes=(Message(Explanation.TYPE_ASSUMED), *lowest.notes))
