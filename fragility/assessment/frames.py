"""What a frame's walls and sizes show, whatever any score says."""

from collections.abc import Iterator

from fragility.assessment.answers import Reason
from fragility.assessment.weighing import NO_EVIDENCE, Evidence
from fragility.masonry.falling import BRICK_MM, USUAL_STOREY_M, in_storey, wall_thickness_mm
from fragility.messages import Message
from fragility.scoring.layout import Layout, Structure
from fragility.scoring.walls import (
    CAPTIVE_OPENING_SHARE,
    PART_HEIGHT,
    Opening,
    Thickness,
    Wall,
    storey_name,
)
from fragility.structure.building import ENDS, Dimensions, usual_bar_mm

# The edges of what the thesis surveyed.
LEAST_COLUMN_MM = 200
MOST_STOREY_M = 4
MOST_BAY_M = 4
MOST_SPAN_M = 10
MOST_STOREYS = 3
# Assumed.
LEAST_CONCRETE_MPA, LEAST_BAR_MM, LINKS_TOO_FAR_MM, LEAST_LAP_DIAMETERS = 15, 12, 300, 30
MOST_INFILL_SLENDERNESS = 30
POOR_MATERIALS = {
    "concrete": Message("The concrete is weak."),
    "bars": Message("The bars in the columns are thin."),
    "links": Message("The links in the columns are far apart."),
    "laps": Message("The bars in the columns overlap too little."),
}
# The thesis's typical frame, assumed where it was not measured.
ASSUMED_BAY_M = 3.0
ASSUMED_COLUMN_MM = 225
ASSUMED_BEAM_MM = 300
FULL_HEIGHT = frozenset({Opening.FULL, Opening.CENTRAL_WINDOW})
_ROUNDING_M = 1e-9


def frame_evidence(layout: Layout, dimensions: Dimensions) -> Evidence:
    if layout.structure is not Structure.RC_FRAME:
        return NO_EVIDENCE
    checks = _walls, _slender_infill, _sizes, _materials
    return Evidence(tuple(found for check in checks for found in check(layout, dimensions)))


def _walls(layout: Layout, sizes: Dimensions) -> Iterator[Message]:
    floors = list(zip(layout.front or layout.rear, layout.rear or layout.front, strict=True))
    for level, walls in enumerate(floors[:-1]):
        if any(wall.is_open for wall in walls):
            yield _on_floor(Reason.OPEN_STOREY, level)
            break
    # Under a light roof the calculation decides. A roof that nobody recorded may be a slab.
    loaded = layout.storeys - sizes.has_light_roof
    for level, ends in enumerate(sizes.end_wall_count[: layout.storeys - 1]):
        if ends < ENDS:
            yield _on_floor(Reason.OPEN_END, level)
            break
    if sizes.wall_gap:
        return
    middle = (sizes.middle_wall,) if sizes.middle_wall and (layout.column_rows or 0) > 2 else ()
    for level, walls in enumerate(floors[:loaded]):
        if any(wall.opening in PART_HEIGHT for wall in walls + middle):
            yield _on_floor(Reason.CAPTIVE_COLUMNS, level)
            return
    sides = ((layout.front, sizes.front_opening_m), (layout.rear, sizes.rear_opening_m))
    if loaded and any(_is_ribbon(walls[:loaded], size_m, sizes) for walls, size_m in sides):
        yield Message(Reason.RIBBON_WINDOW)


def _on_floor(reason: Reason, level: int) -> Message:
    return Message(reason, storey=storey_name(level))


def _is_ribbon(walls: tuple[Wall, ...], opening_m: tuple[float, ...], sizes: Dimensions) -> bool:
    if not opening_m or not opening_m[1] or (walls and all(wall.is_open for wall in walls)):
        return False
    # Which way a column faces is not recorded, so its longer side is taken along the wall.
    column_m = max(sizes.column_mm, default=ASSUMED_COLUMN_MM) / 1000
    clear_m = (sizes.bay_m or ASSUMED_BAY_M) - column_m
    return opening_m[0] >= CAPTIVE_OPENING_SHARE * clear_m - _ROUNDING_M


def _slender_infill(layout: Layout, sizes: Dimensions) -> Iterator[Message]:
    """Of the walls that reach their beams. The others are checked as walls that could fall."""
    middle = sizes.middle_wall if (layout.column_rows or 0) > 2 else None
    for level in range(layout.storeys):
        measured_mm = in_storey(sizes.wall_mm, level)
        walls_mm = [
            wall_thickness_mm(side[level].thickness or Thickness.SINGLE_BRICK, measured_mm)
            for side in (layout.front, layout.rear)
            if side and side[level].opening in FULL_HEIGHT
        ]
        if middle and middle.opening in FULL_HEIGHT:
            walls_mm.append(BRICK_MM[Thickness.SINGLE_BRICK])
        if sizes.cross_wall_mm:
            walls_mm.append(sizes.cross_wall_mm)
        storey_mm = 1000 * (in_storey(sizes.storey_height_m, level) or USUAL_STOREY_M)
        clear_mm = round(storey_mm - max(sizes.beam_long_mm, default=ASSUMED_BEAM_MM))
        if walls_mm and clear_mm > MOST_INFILL_SLENDERNESS * min(walls_mm):
            yield _on_floor(Reason.SLENDER_INFILL, level)
            return


def _materials(layout: Layout, sizes: Dimensions) -> Iterator[Message]:
    bar_mm = sizes.column_bar_mm or usual_bar_mm(layout, sizes)
    is_poor = {
        "concrete": sizes.fc_mpa and sizes.fc_mpa < LEAST_CONCRETE_MPA,
        "bars": bar_mm < LEAST_BAR_MM,
        "links": sizes.column_links and sizes.column_links.spacing_mm >= LINKS_TOO_FAR_MM,
        "laps": sizes.lap_mm and sizes.lap_mm < LEAST_LAP_DIAMETERS * bar_mm,
    }
    for name, what in POOR_MATERIALS.items():
        if is_poor[name]:
            yield Message(Reason.POOR_MATERIALS, what=what)


def _sizes(layout: Layout, sizes: Dimensions) -> Iterator[Message]:
    if layout.storeys > MOST_STOREYS:
        yield Message(Reason.TALL_FRAME, storeys=layout.storeys)
    if min(sizes.column_mm, default=LEAST_COLUMN_MM) < LEAST_COLUMN_MM:
        yield Message(Reason.SLENDER_COLUMNS, limit=LEAST_COLUMN_MM)
    if max(sizes.storey_height_m, default=0) > MOST_STOREY_M:
        yield Message(Reason.TALL_STOREY, limit=MOST_STOREY_M)
    if (sizes.bay_m or 0) > MOST_BAY_M:
        yield Message(Reason.LONG_BAY, limit=MOST_BAY_M)
    if max(sizes.span_m, default=0) > MOST_SPAN_M:
        yield Message(Reason.LONG_SPAN, limit=MOST_SPAN_M)
