"""The frames that the solver covers, and the nearest stand-ins for one that it does not.

It does not cover a frame that is too tall, or whose steel is so light that the model would flatter
it.
"""

from collections.abc import Iterator
from dataclasses import replace

from fragility.messages import Message
from fragility.quantities import BadInput
from fragility.structure.building import Dimensions, SurveyedBuilding
from fragility.structure.frame import MOST_STOREYS, Frame, Section

# BS 8110's least: of a column, and of a beam's face in tension.
LEAST_COLUMN_RATIO, LEAST_BEAM_RATIO = 0.004, 0.0013
_LEVER_SHARE = 0.9
_BARS_MM = (8, 10, 12, 16, 20, 25, 32)
_BY_STOREY = ("storey_height_m", "wall_mm", "end_wall_count", "cross_wall_count")


def require_enough_steel(frame: Frame, measured: Dimensions) -> None:
    """Raises BadInput if the measured steel is under BS 8110's least, or cannot carry the floor."""
    if measured.column_bar_mm and frame.column.steel_ratio < LEAST_COLUMN_RATIO:
        raise _too_light(frame.column)
    beams = (
        (frame.beam_x, measured.beam_long_steel_mm2),
        (frame.beam_y, measured.beam_cross_steel_mm2),
    )
    for beam, faces_mm2 in beams:
        if faces_mm2 and min(faces_mm2) < LEAST_BEAM_RATIO * 1e6 * beam.area_m2:
            raise _too_light(beam)
    if frame.cross_beams and (faces_mm2 := measured.beam_cross_steel_mm2):
        # It collapses when both ends and the middle yield.
        lever_m = _LEVER_SHARE * frame.beam_y.profile().effective_depth_m
        bears_knm = sum(faces_mm2) * frame.strengths.fy_mpa / 1000 * lever_m
        load_kn_m = frame.weights_kn.max() / len(frame.bays_x_m) / sum(frame.bays_y_m)
        if bears_knm < load_kn_m * max(frame.bays_y_m) ** 2 / 8:
            raise BadInput(Message("As measured, the cross beams could not carry their floor."))


def nearest_covered(building: SurveyedBuilding) -> Iterator[SurveyedBuilding]:
    """Stand-ins with fewer storeys or more steel, the nearest first. Each is stronger than `building`."""
    layout, sizes, kept = building.layout, building.dimensions, slice(MOST_STOREYS)
    storeys = min(layout.storeys, MOST_STOREYS)
    lower = replace(layout, storeys=storeys, front=layout.front[kept], rear=layout.rear[kept])
    sizes = replace(sizes, **{name: getattr(sizes, name)[kept] for name in _BY_STOREY})
    measured_mm = sizes.column_bar_mm
    for bar_mm in (measured_mm, *(mm for mm in _BARS_MM if measured_mm and mm > measured_mm)):
        barred = replace(sizes, column_bar_mm=bar_mm)
        for each in (barred, replace(barred, beam_long_steel_mm2=(), beam_cross_steel_mm2=())):
            yield replace(building, layout=lower, dimensions=each)


def _too_light(section: Section) -> BadInput:
    return BadInput(
        Message(
            "The section of %(size)s mm has less steel than the calculation covers.",
            size=f"{section.width_mm:g} x {section.depth_mm:g}",
        )
    )
