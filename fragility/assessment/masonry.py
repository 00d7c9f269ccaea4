"""The masonry calculation as evidence, the walls that could fall, and both as plain data."""

from collections.abc import Callable, Iterator
from typing import Any, NamedTuple, TypedDict

from fragility.assessment.answers import Answer, Reason
from fragility.assessment.chance import NO_SHAKING, Limits
from fragility.assessment.inspection import Inspection
from fragility.assessment.repairs import Repair
from fragility.assessment.weighing import NO_EVIDENCE, Evidence
from fragility.collapse import CollapseCurve
from fragility.demand.spectra import Spectrum
from fragility.demand.zones import anchor_pga_g
from fragility.masonry.block import LABELS, QUESTIONS, WEAK, Block, Masonry
from fragility.masonry.calculation import Result
from fragility.masonry.falling import FallingWall, FreeWall, part_height_walls
from fragility.masonry.scope import SurveyedBlock
from fragility.messages import Message
from fragility.structure.building import SurveyedBuilding

ESSENTIAL = ("masonry", "wall_mm", "wall_height_m")
# Assumed. Field data leave doubt at mild shaking, so only masonry within all of these can be safe.
STOUT = {"wall_mm": 190, "slenderness": 20, "panel_length_m": 10, "openings_pct": 50, "storeys": 2}
NOT_STOUT = {
    "wall_top": Message("No ring beam or slab holds its walls."),
    "wall_mm": Message("Its walls are thin."),
    "slenderness": Message("Its walls are high for their thickness."),
    "panel_length_m": Message("Its cross walls are far apart."),
    "openings_pct": Message("Its walls are mostly doors and windows."),
    "storeys": Message("It has over two storeys."),
    "region": Message("Earthquakes here are strong."),
}


class WallsFound(NamedTuple):
    masonry: Result | None = None
    falling: tuple[FallingWall, ...] = ()


class MasonryDict(TypedDict):
    mechanism: str
    mechanism_text: Any
    margin: float
    margins: dict[str, float]
    median_pga_g: float
    failure_probability: float
    score: float
    answers: dict[str, float | str]
    assumed: list[str]


class FallingWallDict(TypedDict):
    part: str
    storeys_beneath: int
    wall_mm: float
    height_m: float
    size_assumed: bool
    probability: float
    text: Any
    repair: Any


class WallsDict(TypedDict):
    calculation_provisional: bool
    masonry: MasonryDict | None
    falling_walls: list[FallingWallDict]


def free_walls_of(building: SurveyedBuilding, seen: Inspection) -> tuple[FreeWall, ...]:
    if seen.walls_tied:
        return seen.free_walls
    sizes = building.dimensions
    short = part_height_walls(
        building.layout, sizes.storey_height_m, sizes.wall_mm, sizes.middle_wall
    )
    return (*short, *seen.free_walls)


def material_evidence(bearing: SurveyedBlock | None, filling: Masonry | None) -> Evidence:
    """Of walls that bear load, or else of those that fill a frame."""
    if bearing:
        filling = None if "masonry" in bearing.typical.assumed else bearing.typical.masonry
    if filling is None or filling not in WEAK:
        return NO_EVIDENCE
    return Evidence((Message(Reason.WEAK_WALLS, masonry=filling.label),))


def bearing_evidence(
    surveyed: SurveyedBlock,
    result: Result | None,
    poor_curve: CollapseCurve,
    pga_g: float | None,
    limits: Limits,
    *,
    is_strong_region: bool,
) -> Evidence:
    """`result` is the typical block's, and is None where no shaking is known."""
    typical, poor, _, beyond_range = surveyed
    flaws, poor_flaws = (_flaws(each, is_strong_region) for each in (typical, poor))
    # A blank is no flaw that anybody saw, and a blank roof may be a slab.
    seen_flaws = [name for name in flaws if name not in poor.assumed]
    if "roof" in poor.assumed and "wall_top" in seen_flaws:
        seen_flaws.remove("wall_top")
    findings = [Message(Reason.BEYOND_RANGE, question=LABELS[name]) for name in beyond_range]
    if seen_flaws:
        findings.append(Message(Reason.MASONRY_NOT_STOUT, why=NOT_STOUT[seen_flaws[0]]))
    answer = limits.answer_at(result.collapse_probability) if result else Answer.SAFE
    if_poor = limits.answer_at(poor_curve.chance(pga_g)) if pga_g else Answer.SAFE
    if if_poor is Answer.NOT_SAFE and answer is not if_poor:
        findings.append(Message(Reason.MEASURE_FIRST))
    elif set(ESSENTIAL) & set(poor.assumed):
        findings.append(Message(Reason.MASONRY_UNANSWERED))
    elif poor_flaws != seen_flaws or (poor != typical and if_poor is not Answer.SAFE):
        findings.append(Message(Reason.MASONRY_ASSUMED))
    if not result:
        return Evidence(tuple(findings), why_not_covered=NO_SHAKING)
    return Evidence((*_by_its_chance(result, answer), *findings), covers=True)


def _flaws(block: Block, is_strong_region: bool) -> list[str]:
    """The keys of NOT_STOUT that apply."""
    applies = {
        "wall_top": not block.is_tied,
        "wall_mm": block.wall_mm < STOUT["wall_mm"],
        "slenderness": 1000 * block.wall_height_m > STOUT["slenderness"] * block.wall_mm,
        "panel_length_m": block.panel_length_m > STOUT["panel_length_m"],
        "openings_pct": block.openings_pct > STOUT["openings_pct"],
        "storeys": block.storeys > STOUT["storeys"],
        "region": is_strong_region,
    }
    return [name for name in NOT_STOUT if applies[name]]


def _by_its_chance(result: Result, answer: Answer) -> Iterator[Message]:
    if answer is Answer.NOT_SAFE:
        yield Message(Reason.MASONRY_NOT_SAFE, mechanism=result.mechanism.label)
    elif answer is Answer.NEEDS_ENGINEER:
        yield Message(Reason.MASONRY_UNDER_CUT_OFF, mechanism=result.mechanism.label)


def walls_as_dict(
    found: WallsFound, spectrum: Spectrum | None, text: Callable[[Any], Any]
) -> WallsDict:
    result = found.masonry
    return {
        "calculation_provisional": result is not None,
        "masonry": _masonry_as_dict(result, spectrum, text) if result and spectrum else None,
        "falling_walls": [_falling_as_dict(each, text) for each in found.falling],
    }


def map_wall_sentences(result: WallsDict, text: Callable[[Any], Any]) -> None:
    """Replaces, and never alters, the parts of `result` that hold sentences. Older results have none."""
    if masonry := result.get("masonry"):
        result["masonry"] = {**masonry, "mechanism_text": text(masonry["mechanism_text"])}
    if falling := result.get("falling_walls"):
        result["falling_walls"] = [
            {**each, "text": text(each["text"]), "repair": text(each["repair"])} for each in falling
        ]


def _masonry_as_dict(result: Result, spectrum: Spectrum, text: Callable[[Any], Any]) -> MasonryDict:
    """`answers` are those used, the assumed ones included."""
    return {
        "mechanism": result.mechanism,
        "mechanism_text": text(result.mechanism.label),
        "margin": round(result.margin, 4),
        "margins": {mechanism: round(margin, 4) for mechanism, margin in result.margins},
        "median_pga_g": round(result.margin * anchor_pga_g(spectrum), 4),
        "failure_probability": round(result.failure_probability, 6),
        "score": round(result.score, 3),
        "answers": dict(zip(QUESTIONS, result.block[:-1], strict=True)),
        "assumed": list(result.block.assumed),
    }


def _falling_as_dict(falling: FallingWall, text: Callable[[Any], Any]) -> FallingWallDict:
    wall = falling.wall
    return {
        "part": wall.part,
        "storeys_beneath": wall.storeys_beneath,
        "wall_mm": wall.wall_mm,
        "height_m": round(wall.height_m, 3),
        "size_assumed": wall.size_assumed,
        "probability": round(falling.probability, 3),
        "text": text(wall.name),
        "repair": text(Repair(wall.part).sentence),
    }
