"""One frame, from its dimensions to its capacity and its chance of collapse. See docs/recalculation.md."""

from collections import Counter
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import replace

import numpy as np

from fragility.analysis import charts
from fragility.analysis.draws import CapacityRange, Demand, DrawResults
from fragility.analysis.estimate import Weakest, weakest_estimate
from fragility.analysis.outcomes import Outcome
from fragility.analysis.results import (
    CheckResult,
    DescribedPush,
    DirectionOverDraws,
    DirectionResult,
    PushCharts,
    Recalculation,
    RecalculationDetails,
    RecalculationHeadline,
    RecalculationSettings,
    StatusAndScore,
    SuppositionResult,
    Text,
    describe_check,
    doubts,
    map_sentences,
)
from fragility.analysis.scatter import shares_of_variance
from fragility.collapse import LEAST_MEDIAN_G, SHIPPED_CALIBRATION, Calibration, score_tenths
from fragility.demand.spectra import Spectrum
from fragility.demand.zones import Shapes, anchor_pga_g, shapes_of
from fragility.messages import Labelled, Message
from fragility.performance.damage import DamageState, including_collapse
from fragility.performance.points import Method, Status, performance_point
from fragility.quantities import BadInput, one_of, whole
from fragility.scoring.p154 import Soil
from fragility.scoring.walls import Opening, Thickness, Wall
from fragility.structure.building import Dimensions, SurveyedBuilding
from fragility.structure.checks import short_columns, strong_columns
from fragility.structure.collapse_push import CollapsePush
from fragility.structure.frame import Direction, Frame
from fragility.structure.frame_json import frame_as_dict, frame_from_dict
from fragility.structure.materials import MOST_SAMPLES, MOST_SEED
from fragility.structure.modelling import WALL_MM
from fragility.structure.pushover import SOLVER_VERSION
from fragility.structure.solver_range import nearest_covered

DEFAULT_SAMPLES = 20
TWISTED_RATIO = 1.2  # ASCE 7's torsional irregularity
_WORTH_MEASURING = 0.01  # of the capacity's variance

_ChanceOf = Callable[[float], float]
"""From a capacity, in g, to the chance of collapse."""

_SHORT_LAP_DIAMETERS = 20


def second_opinion_for(method: Method) -> Method:
    """The other method, whose result is shown beside that of `method`."""
    one_of("method", method, tuple(Method))
    return Method.ATC40_C if method == Method.N2 else Method.N2


def find_capacity(
    building: SurveyedBuilding, shapes: Shapes
) -> tuple[Status, CapacityRange | None, bool]:
    """Calculates only a frame's capacity, which holds for any level of shaking.

    Args:
        building: The frame as surveyed.
        shapes: The shapes of spectrum to try. The least capacity on any of them counts.

    Returns:
        The status, the capacity as a peak ground acceleration in g, and whether any column fails in
        shear before it yields. A building that cannot be analysed has the status `NOT_ANALYSED`. It
        is given the capacity of the nearest building that can be analysed, or None if there is
        none.
    """
    method = Method.ATC40_C
    for each in (building, *nearest_covered(building)):
        with suppress(BadInput):
            found = weakest_estimate(each, Demand(shapes), (method,), DEFAULT_SAMPLES, 0)
            status = found.draws.overall_status if each is building else Status.NOT_ANALYSED
            return status, found.draws.capacity_range, found.shear_before_yield
    return Status.NOT_ANALYSED, None, False


def recalculate(
    building: SurveyedBuilding,
    spectrum: Spectrum,
    samples: int = DEFAULT_SAMPLES,
    seed: int = 0,
    *,
    method: Method = Method.ATC40_C,
    text: Text = str,
    in_full: bool = True,
    soil: Soil | None = None,
    calibration: Calibration = SHIPPED_CALIBRATION,
) -> Recalculation:
    """Calculates a concrete frame's capacity, and its chance of collapse in one earthquake.

    The frame is pushed over in both directions, for random draws of what is not known about it.
    docs/recalculation.md gives the method, and docs/solver.md its equations.

    Args:
        building: The frame as surveyed. Whatever was not measured takes a default.
        spectrum: The shaking at the site, in g at 5% damping.
        samples: How many sets of materials to push, from 1 to 5,000.
        seed: Fixes the draws. The same inputs, seed and solver version give the same result.
        method: How the performance point is found. A second method gives a second opinion.
        text: Applied to each sentence of the result. By default they are plain English.
        in_full: If false, the charts, checks, assumptions and second opinion are left out.
        soil: The site's soil. It matters only for a spectrum that names none.
        calibration: The constants that turn a capacity into a collapse curve.

    Returns:
        Plain JSON. A capacity is a peak ground acceleration in g, and a chance runs from 0 to 1. A
        building that cannot be analysed has the status `not_analysed`, no score, and the reason in
        `summary`.

    Raises:
        BadInput: Only if `samples`, `seed` or `method` is not valid.
    """
    second, method = second_opinion_for(method), Method(method)
    samples, seed = whole("samples", samples, 1, MOST_SAMPLES), whole("seed", seed, 0, MOST_SEED)
    settings: RecalculationSettings = {
        "solver_version": SOLVER_VERSION,
        "method": str(method),
        "spectrum": spectrum.as_dict(),
        "samples": samples,
        "seed": seed,
        "collapse_factor": None,
    }
    demand = Demand(shapes_of(spectrum, soil), spectrum)
    methods = (method, second) if in_full else (method,)
    try:
        found = weakest_estimate(building, demand, methods, samples, seed)
    except BadInput as fault:
        return map_sentences(_not_analysed(settings, fault.message), text)

    def chance_of(capacity_g: float) -> float:
        curve = calibration.frame_curve(
            capacity_g, building.layout.storeys, steel_is_known=building.steel_is_known
        )
        return curve.chance(anchor_pga_g(spectrum))

    low_g, median_g, high_g = found.draws.capacity_range
    headline: RecalculationHeadline = {
        **settings,
        **_status_and_score(found.draws, chance_of),
        "capacity_g": {"low": low_g, "median": median_g, "high": high_g},
        "collapse_probability": {
            "low": chance_of(high_g),
            "median": chance_of(median_g),
            "high": chance_of(low_g),
        },
        "shear_before_yield": found.shear_before_yield,
    }
    details = _details(building, found, demand, method, chance_of) if in_full else {}
    result: Recalculation = {**headline, **details}
    return map_sentences(result, text) if in_full else result


class Supposition(Labelled):
    NO_CROSS_WALLS = "no_cross_walls", Message("No solid walls stand between the rooms")
    THICK_CROSS_WALLS = "thick_cross_walls", Message("The cross walls are of double brick")
    FULL_MIDDLE_WALL = "full_middle_wall", Message("The middle wall reaches its beam")
    SHORT_LAPS = "short_laps", Message("The column bars are lapped by only 20 diameters")


def suppositions(
    building: SurveyedBuilding,
    result: Recalculation,
    calculate: Callable[[SurveyedBuilding], Recalculation],
) -> list[SuppositionResult]:
    """Scores the building again for each yes-or-no unknown that its range does not cover.

    One such unknown is whether there are walls between the rooms. `result` is the building's own,
    and `calculate` is called once for each unknown.
    """
    if not result.get("frame"):
        return []
    found: list[SuppositionResult] = []
    for supposing, sizes in _other_possibilities(
        building, frame_from_dict(result["frame"]).column.largest_bar_mm
    ):
        other = calculate(replace(building, dimensions=sizes))
        found.append(
            {"supposing": str(supposing), "status": other["status"], "score": other["score"]}
        )
    return found


def _other_possibilities(
    building: SurveyedBuilding, bar_mm: float
) -> Iterator[tuple[Supposition, Dimensions]]:
    sizes = building.dimensions
    if not sizes.cross_wall_count:
        yield Supposition.NO_CROSS_WALLS, replace(sizes, cross_wall_count=(0,))
    if sizes.cross_wall_mm is None:
        thick_mm = WALL_MM[Thickness.DOUBLE_BRICK]
        yield Supposition.THICK_CROSS_WALLS, replace(sizes, cross_wall_mm=thick_mm)
    if sizes.middle_wall is None and (building.layout.column_rows or 0) > 2:
        wall = Wall(Opening.CENTRAL_WINDOW, Thickness.SINGLE_BRICK)
        yield Supposition.FULL_MIDDLE_WALL, replace(sizes, middle_wall=wall)
    if sizes.lap_mm is None:
        yield Supposition.SHORT_LAPS, replace(sizes, lap_mm=_SHORT_LAP_DIAMETERS * bar_mm)


def _status_and_score(draws: DrawResults, chance_of: _ChanceOf) -> StatusAndScore:
    p5, median, p95 = (score_tenths(chance_of(each_g)) / 10 for each_g in draws.capacity_range)
    return {"status": str(draws.overall_status), "score": {"p5": p5, "median": median, "p95": p95}}


def _damage(draws: DrawResults, chance_of: _ChanceOf) -> dict[str, float]:
    mean = draws.probabilities.mean(axis=(0, 1))
    shares = including_collapse(mean, chance_of(draws.capacity_range.median_g))
    return dict(zip(map(str, DamageState), shares.tolist(), strict=True))


def _details(
    building: SurveyedBuilding,
    found: Weakest,
    demand: Demand,
    method: Method,
    chance_of: _ChanceOf,
) -> RecalculationDetails:
    estimate, second = found.estimate, second_opinion_for(method)
    model, described = found.model, estimate.described
    worst, other = found.draws, estimate.worst(second)
    by_way = {way: estimate.over_draws(way, method) for way in Direction}
    pushes = [each for way in described.values() for each in way]
    directions: dict[str, DirectionResult] = {
        str(way): {
            **_over_draws(by_way[way], chance_of),
            **_worst_push(described[way], demand, method),
        }
        for way in Direction
    }
    status, statuses = worst.overall_status, worst.sample_statuses
    modes = (each["oscillator"] for each in directions.values() if each["oscillator"])
    warnings = [
        *model.warnings,
        *_failed_samples(statuses),
        *doubts((mode["mass_ratio"] for mode in modes), status, other.overall_status),
    ]
    if any(each.history.twist_ratios[0] > TWISTED_RATIO for each in pushes):
        warnings.append(
            Message("The floors twist a lot, so the result is less sure. Check it with a 3D model.")
        )
    shares = shares_of_variance(np.log(worst.capacity_g + LEAST_MEDIAN_G), estimate.sampling.sigmas)
    open_to_measure = [each for each in shares if each.can_be_measured(building.dimensions)]
    best = max(open_to_measure, key=lambda each: shares[each], default=None)
    return {
        "summary": status.label,
        "damage_probabilities": _damage(worst, chance_of),
        "sample_statuses": dict(Counter(map(str, statuses))),
        "governing_direction": str(min(Direction, key=lambda way: by_way[way].strength)),
        "second_opinion": {"method": str(second), **_status_and_score(other, chance_of)},
        "range_sources": {str(source): round(share, 3) for source, share in shares.items()},
        "measure_next": str(best) if best and shares[best] >= _WORTH_MEASURING else None,
        "directions": directions,
        "frame": frame_as_dict(model.frame),
        "assumptions": [{"key": key, "text": text} for key, text in model.assumptions],
        "checks": _checks(model.frame),
        "warnings": warnings,
    }


def _not_analysed(settings: RecalculationSettings, reason: str) -> Recalculation:
    return {
        **settings,
        "status": str(Status.NOT_ANALYSED),
        "summary": reason,
        "score": None,
        "capacity_g": None,
        "collapse_probability": None,
        "damage_probabilities": None,
        "governing_direction": None,
        "second_opinion": None,
        "frame": None,
        "measure_next": None,
        "shear_before_yield": False,
        "sample_statuses": {},
        "range_sources": {},
        "directions": {},
        "assumptions": [],
        "checks": [],
        "warnings": [],
    }


def _over_draws(draws: DrawResults, chance_of: _ChanceOf) -> DirectionOverDraws:
    medians_m = draws.medians_sd_m
    return {
        **_status_and_score(draws, chance_of),
        "capacity_g": charts.plain(draws.capacity_range.median_g),
        "damage_probabilities": _damage(draws, chance_of),
        "fragility": charts.fragility_band(medians_m.reshape(-1, medians_m.shape[-1])),
    }


def _worst_push(pushes: list[CollapsePush], demand: Demand, method: Method) -> DescribedPush:
    """The charts of the weakest push of the frame as described, with no scatter."""
    spectrum, on_shapes = demand.spectrum, Demand(demand.shapes)
    assert spectrum
    push = min(pushes, key=lambda each: DrawResults.of(each, on_shapes, method).capacity_g[0, 0])
    second, capacity, history = second_opinion_for(method), push.capacity(), push.history
    if isinstance(capacity, Status):
        found = other = Outcome.lost(capacity)
    else:
        found, other = (
            Outcome.at(performance_point(capacity.spectrum, spectrum, by), capacity.medians_sd_m)
            for by in (method, second)
        )
    points = slice(1 if isinstance(capacity, Status) else None)
    drawn: PushCharts = {
        "pushover": {
            "roof_m": charts.plain(push.roof_m[0, 0, points]),
            "shear_kn": charts.plain(push.shear_kn[0, 0, points]),
            "storey_drift": charts.plain(push.weak_drift[0, 0, points]),
            "ended_by": str(push.ending),
        },
        "point": charts.point_as_dict(found, method),
        "second_opinion": charts.point_as_dict(other, second),
        "demand": charts.demand_chart(spectrum, found, method),
        "shear_before_yield": any(each.shear_before_yield[0, 0] for each in pushes),
    }
    if isinstance(capacity, Status):
        return {
            **drawn,
            "damage_states": [],
            "capacity": None,
            "oscillator": None,
            "mode": None,
            "weak_level": None,
            "failure": None,
            "column": None,
        }
    period_s, shape = (charts.plain(each[0]) for each in history.modes)
    return {
        **drawn,
        "damage_states": charts.damage_states(capacity),
        "capacity": charts.capacity_chart(capacity.spectrum),
        "oscillator": charts.oscillator_as_dict(capacity.spectrum.bilinear(), capacity.mode),
        "mode": {"period_s": period_s, "shape": shape},
        "weak_level": capacity.weak_level,
        "failure": str(capacity.failure),
        "column": {name: charts.plain(v) for name, v in push.frailest_column._asdict().items()},
    }


def _checks(frame: Frame) -> list[CheckResult]:
    return [
        {
            "kind": str(check.kind),
            "direction": str(check.direction),
            "level": check.level,
            "demand": charts.plain(check.demand),
            "capacity": charts.plain(check.capacity),
            "passes": check.passes,
            "text": describe_check(check),
        }
        for check in (*short_columns(frame), *strong_columns(frame))
    ]


def _failed_samples(statuses: list[Status]) -> list[str]:
    failed = sum(status is not Status.CONVERGED for status in statuses)
    message = Message(
        "%(failed)s of %(samples)s samples have no performance point and count as complete damage.",
        failed=failed,
        samples=len(statuses),
    )
    return [message] if failed else []
