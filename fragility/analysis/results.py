"""The results of a recalculation and of an uploaded curve: their JSON shapes and their sentences."""

from collections.abc import Callable, Iterable, Mapping
from typing import Any, NotRequired, TypedDict, TypeVar, cast

from fragility.messages import Message
from fragility.performance.capacity import LEAST_MASS_RATIO
from fragility.performance.points import Status
from fragility.scoring.walls import storey_name
from fragility.structure.checks import Check, CheckKind

Text = Callable[[Any], Any]
"""Applied to each sentence of a result, such as `str` for English or `messages.pack` to store it."""
Sentence = Any
"""Whatever a `Text` makes of a sentence."""
AnyResult = TypeVar("AnyResult", bound=Mapping[str, Any])


class Percentiles(TypedDict):
    p5: float
    median: float
    p95: float


class Range(TypedDict):
    """The 5th percentile, the median and the 95th."""

    low: float
    median: float
    high: float


class FragilityBand(TypedDict):
    state: str
    beta: float
    sd_m: dict[str, float | None]
    """Keyed like `Percentiles`. A percentile that falls on a failed sample is None."""


class Point(TypedDict):
    """A performance point. Its figures are None unless the status is `converged`."""

    method: str
    status: str
    sd_m: float | None
    sa_g: float | None
    period_s: float | None
    damping_percent: float | None


class ScoredPoint(Point):
    score: float


class SpectrumChart(TypedDict):
    sd_m: list[float]
    sa_g: list[float]


class DemandChart(TypedDict):
    elastic: SpectrumChart
    reduced: SpectrumChart | None


class PushoverChart(TypedDict):
    roof_m: list[float]
    shear_kn: list[float]
    storey_drift: NotRequired[list[float]]
    ended_by: NotRequired[str]


class StateMark(TypedDict):
    """Where one damage state begins on the curve."""

    state: str
    sd_m: float
    sa_g: float
    roof_m: float
    shear_kn: float
    storey_drift: NotRequired[float]


class FirstMode(TypedDict):
    period_s: float
    shape: list[float]


class AssumptionResult(TypedDict):
    key: str
    text: Sentence


class CheckResult(TypedDict):
    """The fields of a `Check`, with its verdict and its sentence."""

    kind: str
    direction: str
    level: int
    demand: float
    capacity: float
    passes: bool
    text: Sentence


class StatusAndScore(TypedDict):
    status: str
    score: Percentiles


class SecondOpinion(StatusAndScore):
    method: str


class DirectionOverDraws(StatusAndScore):
    capacity_g: float
    damage_probabilities: dict[str, float]
    fragility: list[FragilityBand]


class PushCharts(TypedDict):
    pushover: PushoverChart
    point: Point
    second_opinion: Point
    demand: DemandChart
    shear_before_yield: bool


class DescribedPush(PushCharts):
    """The push of the frame as described. Where it gave no curve, its own fields are empty."""

    damage_states: list[StateMark]
    capacity: SpectrumChart | None
    oscillator: dict[str, float] | None
    mode: FirstMode | None
    weak_level: int | None
    failure: str | None
    column: dict[str, float] | None


class DirectionResult(DirectionOverDraws, DescribedPush):
    """Everything that was found in one direction."""


class SuppositionResult(TypedDict):
    supposing: str
    status: str
    score: Percentiles | None


class RecalculationSettings(TypedDict):
    solver_version: str
    method: str
    spectrum: dict[str, Any]
    samples: int
    seed: int
    collapse_factor: float | None
    """Only the results of earlier solvers have one."""


class RecalculationHeadline(RecalculationSettings):
    """The part of a recalculation that is always there."""

    status: str
    score: Percentiles | None
    capacity_g: Range | None
    collapse_probability: Range | None
    shear_before_yield: bool


class RecalculationDetails(TypedDict, total=False):
    """The part of a recalculation that `in_full=False` leaves out."""

    summary: Sentence
    damage_probabilities: dict[str, float] | None
    sample_statuses: dict[str, int]
    governing_direction: str | None
    second_opinion: SecondOpinion | None
    range_sources: dict[str, float]
    measure_next: str | None
    directions: dict[str, DirectionResult]
    frame: dict[str, Any] | None
    assumptions: list[AssumptionResult]
    checks: list[CheckResult]
    warnings: list[Sentence]


class Recalculation(RecalculationHeadline, RecalculationDetails):
    """What `recalculate` returns. "From Python" in docs/recalculation.md explains each key."""


class CurveAssessment(ScoredPoint):
    """What `assess_curve` returns."""

    summary: Sentence
    collapse_factor: float
    damage_probabilities: dict[str, float]
    second_opinion: ScoredPoint
    oscillator: dict[str, float]
    damage_states: list[StateMark]
    fragility: list[FragilityBand]
    pushover: PushoverChart
    capacity: SpectrumChart
    demand: DemandChart
    spectrum: dict[str, Any]
    solver_version: str
    assumptions: list[AssumptionResult]
    checks: list[CheckResult]
    warnings: list[Sentence]


def map_sentences(result: AnyResult, text: Text) -> AnyResult:
    """A copy of a recalculated or uploaded result with `text` applied to every sentence."""
    mapped = {
        **result,
        "summary": text(result["summary"]),
        "warnings": [text(warning) for warning in result["warnings"]],
        **{
            key: [{**each, "text": text(each["text"])} for each in result[key]]
            for key in ("assumptions", "checks")
        },
    }
    return cast(AnyResult, mapped)


def doubts(mass_ratios: Iterable[float], first: Status, second: Status) -> list[str]:
    """What makes a performance point less sure than it looks."""
    found: list[str] = []
    if (least := min(mass_ratios, default=1.0)) < LEAST_MASS_RATIO:
        found.append(
            Message(
                "The mode moves only %(share)s of the mass, so it may not stand for the building.",
                share=f"{least:.1%}",
            )
        )
    if first is Status.CONVERGED and second is not Status.CONVERGED:
        found.append(Message("By the second method, the demand exceeds the building's capacity."))
    return found


def describe_check(check: Check) -> str:
    values = {
        "storey": storey_name(check.level),
        "demand": f"{check.demand:.0f}",
        "capacity": f"{check.capacity:.0f}",
    }
    if check.kind is CheckKind.SHORT_COLUMN:
        return Message(
            "%(storey)s: a short column can draw %(demand)s kN of shear and bears %(capacity)s kN.",
            **values,
        )
    return Message(
        "%(storey)s: the columns at a joint above bear %(capacity)s kN m and need %(demand)s kN m.",
        **values,
    )
