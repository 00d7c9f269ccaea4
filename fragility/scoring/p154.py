"""FEMA P-154, third edition, Level 1: a rapid visual score for any building, in whole tenths."""

from bisect import bisect_right
from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass
from functools import cache
from types import MappingProxyType
from typing import Any, TypedDict

from fragility.messages import Labelled, Message
from fragility.quantities import BadInput, one_of, whole, within
from fragility.scoring.explanations import Explanation, Referral
from fragility.scoring.table import DEFAULT_CUT_OFF_TENTHS, format_tenths, to_tenths
from fragility.tables import read_table

CURRENT_VERSION = "p154-1"
MOST_STOREYS = 200
# Where each region above Low begins.
REGION_SS_G = (0.25, 0.5, 1.0, 1.5)
REGION_S1_G = (0.1, 0.2, 0.4, 0.6)


class Region(Labelled):
    """The five regions of seismicity, mildest first. Each has its own form."""

    LOW = "low", Message("Low seismicity")
    MODERATE = "moderate", Message("Moderate seismicity")
    MODERATELY_HIGH = "moderately_high", Message("Moderately high seismicity")
    HIGH = "high", Message("High seismicity")
    VERY_HIGH = "very_high", Message("Very high seismicity")


class BuildingType(Labelled):
    """The 17 building types of the Level 1 forms."""

    W1 = "W1", Message("Light timber house")
    W1A = "W1A", Message("Light timber block of several storeys")
    W2 = "W2", Message("Large timber building")
    S1 = "S1", Message("Steel moment frame")
    S2 = "S2", Message("Braced steel frame")
    S3 = "S3", Message("Light metal building")
    S4 = "S4", Message("Steel frame with concrete shear walls")
    S5 = "S5", Message("Steel frame with masonry infill")
    C1 = "C1", Message("Concrete moment frame")
    C2 = "C2", Message("Concrete shear walls")
    C3 = "C3", Message("Concrete frame with masonry infill")
    PC1 = "PC1", Message("Tilt-up concrete walls")
    PC2 = "PC2", Message("Precast concrete frame")
    RM1 = "RM1", Message("Reinforced masonry with flexible floors")
    RM2 = "RM2", Message("Reinforced masonry with rigid floors")
    URM = "URM", Message("Unreinforced masonry")
    MH = "MH", Message("Prefabricated portable building")


class Soil(Labelled):
    A = "A", Message("Hard rock")
    B = "B", Message("Average rock")
    C = "C", Message("Dense soil")
    D = "D", Message("Stiff soil")
    E = "E", Message("Soft soil")
    F = "F", Message("Poor soil")


class Modifier(Labelled):
    """Each code is a column of the table."""

    SEVERE_VERTICAL = "severe_vertical", Message("Severe vertical irregularity")
    MODERATE_VERTICAL = "moderate_vertical", Message("Moderate vertical irregularity")
    PLAN = "plan_irregularity", Message("Plan irregularity")
    PRE_CODE = "pre_code", Message("Built before seismic codes")
    POST_BENCHMARK = "post_benchmark", Message("Built to a modern seismic code")
    ROCK = "soil_ab", Message("On rock")
    SOFT_SOIL_LOW = "soil_e_1_3_storeys", Message("On soft soil, up to three storeys")
    SOFT_SOIL_TALL = "soil_e_over_3_storeys", Message("On soft soil, over three storeys")


@dataclass(frozen=True)
class Building:
    """What the Level 1 form asks about a building. None stands for unknown.

    Each flag applies the form's modifier of that name. Unknown soil counts as stiff soil, D.

    Raises:
        BadInput: If the storeys are not from 1 to 200, the type or soil is not one of the form's,
            or the building is both pre-code and post-benchmark.
    """

    building_type: BuildingType | None
    storeys: int
    soil: Soil | None = None
    severe_vertical: bool = False
    moderate_vertical: bool = False
    plan_irregularity: bool = False
    pre_code: bool = False
    post_benchmark: bool = False

    def __post_init__(self) -> None:
        whole("storeys", self.storeys, 1, MOST_STOREYS)
        if self.pre_code and self.post_benchmark:
            raise BadInput(Message("A building cannot be both pre-code and post-benchmark."))
        # A soil code that matched nothing would silently score as stiff soil.
        if self.building_type is not None:
            one_of("building_type", self.building_type, tuple(BuildingType))
        if self.soil is not None:
            one_of("soil", self.soil, tuple(Soil))


@dataclass(frozen=True)
class TableRow:
    basic_tenths: int
    minimum_tenths: int
    modifier_tenths: Mapping[Modifier, int]
    """Those that the form marks as not applicable are absent."""


@dataclass(frozen=True)
class Term:
    modifier: Modifier
    tenths: int


class P154Dict(TypedDict):
    method: str
    building_type: str | None
    region: str
    basic_score: float | None
    modifiers: dict[str, float]
    reasons: dict[str, Any]
    minimum_score: float | None
    score: float | None
    cut_off: float
    needs_detailed_evaluation: bool
    evaluation_reasons: list[Any]
    notes: list[Any]
    table_version: str


@dataclass(frozen=True)
class Result:
    """The method gives no verdict of safe: it only says whether to look closer."""

    table_version: str
    region: Region
    building_type: BuildingType | None
    cut_off_tenths: int
    evaluation_reasons: tuple[str, ...]
    notes: tuple[str, ...] = ()
    basic_tenths: int | None = None
    terms: tuple[Term, ...] = ()
    minimum_tenths: int | None = None
    tenths: int | None = None
    """None for a building of unknown type."""

    @property
    def needs_detailed_evaluation(self) -> bool:
        return bool(self.evaluation_reasons)

    def as_dict(self, text: Callable[[str], Any] = str) -> P154Dict:
        return {
            "method": "p154",
            "building_type": self.building_type,
            "region": self.region,
            "basic_score": _score(self.basic_tenths),
            "modifiers": {term.modifier: term.tenths / 10 for term in self.terms},
            "reasons": {term.modifier: text(term.modifier.label) for term in self.terms},
            "minimum_score": _score(self.minimum_tenths),
            "score": _score(self.tenths),
            "cut_off": self.cut_off_tenths / 10,
            "needs_detailed_evaluation": self.needs_detailed_evaluation,
            "evaluation_reasons": [text(reason) for reason in self.evaluation_reasons],
            "notes": [text(note) for note in self.notes],
            "table_version": self.table_version,
        }


def region_for(ss_g: float, s1_g: float) -> Region:
    """From the spectral accelerations at 0.2 s and 1 s; the higher region rules."""
    within("ss_g", ss_g, 0, 10)
    within("s1_g", s1_g, 0, 10)
    return list(Region)[max(bisect_right(REGION_SS_G, ss_g), bisect_right(REGION_S1_G, s1_g))]


def score_building(
    building: Building,
    region: Region,
    *,
    referrals: Collection[Referral] = (),
    cut_off_tenths: int = DEFAULT_CUT_OFF_TENTHS,
    version: str = CURRENT_VERSION,
) -> Result:
    """Scores a building on the Level 1 form of FEMA P-154, third edition.

    The score is the type's basic score plus its modifiers, raised to the type's minimum.

    Args:
        building: What was seen.
        region: The seismicity, which chooses the form.
        referrals: Findings that call for a detailed evaluation whatever the score.
        cut_off_tenths: A score under this, in tenths, calls for a detailed evaluation.
        version: The version of the shipped score tables.

    Returns:
        The score and its terms, in whole tenths, and the reasons for any detailed evaluation. A
        building of unknown type has no score, and always needs the evaluation.
    """
    reasons = [referral.label for referral in Referral if referral in referrals]
    if building.soil == Soil.F:
        reasons.append(Message(Explanation.POOR_SOIL_NOT_SCORED))
    if building.building_type is None:
        reasons.insert(0, Message(Explanation.TYPE_UNKNOWN))
        return Result(version, region, None, cut_off_tenths, tuple(reasons))

    row = load_table(version)[region, building.building_type]
    terms, notes = [], []
    for modifier in _modifiers(building):
        if modifier in row.modifier_tenths:
            terms.append(Term(modifier, row.modifier_tenths[modifier]))
        elif modifier is Modifier.SOFT_SOIL_TALL:
            # Dropping the term would score a tall building above a low one on the same soil.
            low = Modifier.SOFT_SOIL_LOW
            terms.append(Term(low, min(0, row.modifier_tenths[low])))
            reasons.append(Message(Explanation.TOO_TALL_ON_SOFT_SOIL))
        else:
            notes.append(Message(Explanation.NO_SUCH_MODIFIER, what=modifier.label))
    if building.soil is None:
        notes.append(Message(Explanation.STIFF_SOIL_ASSUMED))

    total = row.basic_tenths + sum(term.tenths for term in terms)
    tenths = max(total, row.minimum_tenths)
    if total < tenths:
        notes.append(Message(Explanation.RAISED_TO_MINIMUM, sum=format_tenths(total)))
    if tenths < cut_off_tenths:
        cut_off = format_tenths(cut_off_tenths)
        reasons.insert(0, Message(Explanation.UNDER_CUT_OFF, cut_off=cut_off))
    return Result(
        table_version=version,
        region=region,
        building_type=building.building_type,
        cut_off_tenths=cut_off_tenths,
        evaluation_reasons=tuple(reasons),
        notes=tuple(notes),
        basic_tenths=row.basic_tenths,
        terms=tuple(terms),
        minimum_tenths=row.minimum_tenths,
        tenths=tenths,
    )


@cache
def load_table(version: str = CURRENT_VERSION) -> Mapping[tuple[Region, BuildingType], TableRow]:
    rows = {}
    for row in read_table(f"{version}/level1.csv"):
        region = Region(row["region"].lower().replace(" ", "_"))
        modifiers = {each: to_tenths(row[each]) for each in Modifier if row[each]}
        rows[region, BuildingType(row["building_type"])] = TableRow(
            to_tenths(row["basic_score"]),
            to_tenths(row["minimum_score"]),
            MappingProxyType(modifiers),
        )
    return MappingProxyType(rows)


def table_as_dict(
    text: Callable[[str], Any] = str, version: str = CURRENT_VERSION
) -> dict[str, Any]:
    """All that an offline form needs. Scores are in tenths."""
    table = load_table(version)
    return {
        "version": version,
        "region_ss_g": list(REGION_SS_G),
        "region_s1_g": list(REGION_S1_G),
        "regions": {each: text(each.label) for each in Region},
        "types": {each: text(each.label) for each in BuildingType},
        "modifiers": {each: text(each.label) for each in Modifier},
        "tenths": {
            region: {
                kind: {
                    "basic": row.basic_tenths,
                    "minimum": row.minimum_tenths,
                    "modifiers": dict(row.modifier_tenths),
                }
                for (row_region, kind), row in table.items()
                if row_region is region
            }
            for region in Region
        },
    }


def _modifiers(building: Building) -> list[Modifier]:
    applies = {
        Modifier.SEVERE_VERTICAL: building.severe_vertical,
        Modifier.MODERATE_VERTICAL: building.moderate_vertical and not building.severe_vertical,
        Modifier.PLAN: building.plan_irregularity,
        Modifier.PRE_CODE: building.pre_code,
        Modifier.POST_BENCHMARK: building.post_benchmark,
        Modifier.ROCK: building.soil in (Soil.A, Soil.B),
        Modifier.SOFT_SOIL_LOW: building.soil == Soil.E and building.storeys <= 3,
        Modifier.SOFT_SOIL_TALL: building.soil == Soil.E and building.storeys > 3,
    }
    return [modifier for modifier, applied in applies.items() if applied]


def _score(tenths: int | None) -> float | None:
    return None if tenths is None else tenths / 10
