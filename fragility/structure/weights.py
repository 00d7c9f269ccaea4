"""The seismic weight of each floor, from its members, walls and loads."""

from fragility.messages import Message
from fragility.scoring.layout import Roof
from fragility.structure.frame import Direction, Frame, tributary_shares

CONCRETE_KN_M3 = 25.0
LIVE_KPA = 3.0
# Assumed: the thesis states none of these.
MASONRY_KN_M3 = 20.0
LIVE_SHARE = 0.5
FINISHES_KPA = 1.0
ROOF_KPA = {Roof.SHEET: 0.4, Roof.TILES: 1.0}


def floor_weights_kn(frame: Frame, slab_mm: float, roof: Roof, cantilever_m: float) -> list[float]:
    """Each floor takes half of the columns and walls below and above it."""
    length_m, width_m = sum(frame.bays_x_m), sum(frame.bays_y_m) + cantilever_m
    lines, rows = len(frame.bays_x_m) + 1, len(frame.bays_y_m) + 1
    runs_m = ((frame.beam_x, rows * length_m), (frame.beam_y, frame.cross_beams * lines * width_m))
    beams_kn = CONCRETE_KN_M3 * sum(beam.area_m2 * run_m for beam, run_m in runs_m)
    # The top of a beam lies within the slab, and is not weighed twice.
    shared_m3 = sum(b.width_mm * min(b.depth_mm, slab_mm) / 1e6 * run_m for b, run_m in runs_m)
    plan_m2 = length_m * width_m
    slab_kn = CONCRETE_KN_M3 * (plan_m2 * slab_mm / 1000 - shared_m3) + FINISHES_KPA * plan_m2
    roof_kn = slab_kn if roof is Roof.SLAB else ROOF_KPA[roof] * plan_m2
    standing_kn = [
        CONCRETE_KN_M3 * column.area_m2 * storey.height_m * lines * rows + _walls_kn(frame, level)
        for level, (storey, column) in enumerate(zip(frame.storeys, frame.columns, strict=True))
    ]
    decks_kn = [slab_kn + LIVE_SHARE * LIVE_KPA * plan_m2] * (len(frame.storeys) - 1) + [roof_kn]
    return [
        beams_kn + deck_kn + sum(standing_kn[level : level + 2]) / 2
        for level, deck_kn in enumerate(decks_kn)
    ]


def describe_loads(roof: Roof) -> list[tuple[str, str]]:
    loads = Message(
        "Masonry of %(masonry)s kN/m³, finishes of %(finishes)s kPa, "
        "and %(share)s of a live load of %(live)s kPa",
        masonry=f"{MASONRY_KN_M3:g}",
        finishes=f"{FINISHES_KPA:g}",
        share=f"{LIVE_SHARE:.0%}",
        live=f"{LIVE_KPA:g}",
    )
    if roof is Roof.SLAB:
        return [("loads", loads)]
    covering = Message("A roof weighing %(kpa)s kPa", kpa=f"{ROOF_KPA[roof]:g}")
    return [("loads", loads), ("roof_weight", covering)]


def line_of_walls_kn(frame: Frame, direction: Direction, level: int, line: int) -> float:
    """The walls of one storey in one of the plane frames that run in `direction`."""
    high_m = frame.storeys[level].height_m - frame.beam_depth_m(direction)
    column_m, volume_m3 = frame.columns[level].profile(direction).depth_m, 0.0
    for bay, bay_m in enumerate(frame.bays_m(direction)):
        if wall := frame.infill(direction, level, line, bay):
            solid_m = wall.height_m or high_m * (1 - wall.opening_ratio)
            volume_m3 += solid_m * (bay_m - column_m) * wall.thickness_mm / 1000
    return MASONRY_KN_M3 * volume_m3


def line_weights_kn(frame: Frame, direction: Direction) -> list[float]:
    """The weight on each line of columns under a light roof.

    A line carries its own walls, and its share of the roof and of the walls that cross it.
    """
    shares = tributary_shares(frame.bays_m(direction.other)).tolist()
    own_kn = [line_of_walls_kn(frame, direction, 0, line) / 2 for line in range(len(shares))]
    shared_kn = max(frame.storeys[0].weight_kn - sum(own_kn), 1)
    return [share * shared_kn + kn for share, kn in zip(shares, own_kn, strict=True)]


def _walls_kn(frame: Frame, level: int) -> float:
    return sum(
        line_of_walls_kn(frame, direction, level, line)
        for direction in Direction
        for line in range(len(frame.bays_m(direction.other)) + 1)
    )
