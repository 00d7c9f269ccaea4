"""The frames that a surveyed building may be. The weakest counts.

Some flaws flatter the model, which sees what they spare a column and misses the harm that they do.
Such a flaw earns no credit: the building is also tried without it.
"""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace

from fragility.messages import Message
from fragility.quantities import BadInput
from fragility.scoring.layout import Roof
from fragility.structure.building import (
    ENDS,
    USUAL_BAYS,
    Dimensions,
    SurveyedBuilding,
    usual_bar_mm,
    usual_inner_walls,
)
from fragility.structure.frame import SURVEY_BASIS
from fragility.structure.materials import Strengths
from fragility.structure.modelling import (
    BEAM_WIDTH_MM,
    CROSS_BEAM_MM,
    LONG_BEAM_MM,
    STOREY_M,
    WALL_MM,
    Assumption,
    Model,
    model_building,
)

_TALL_STOREY_M = 4.0  # the thesis surveyed none taller
_SHALLOW_SHARE = 0.75  # assumed
_SOUND_LAPS = Assumption(
    "laps_hold", Message("Short laps earn no credit, so the bars are taken at their full strength")
)


def candidate_models(building: SurveyedBuilding) -> list[Model]:
    """The building as surveyed comes first. Raises BadInput if that cannot be analysed."""
    models = _with_each_cross_wall(building)
    variants: list[tuple[SurveyedBuilding, tuple[Assumption, ...]]] = [(building, ())]
    for change, why in _OTHERWISE.items():
        for earlier, notes in list(variants):
            if (sizes := change(earlier)) != earlier.dimensions:
                variants.append((replace(earlier, dimensions=sizes), (*notes, why)))
    for variant, notes in variants[1:]:
        with suppress(BadInput):  # the usual sizes may not fit this building
            for model in _with_each_cross_wall(variant):
                models.append(model._replace(assumptions=(*model.assumptions, *notes)))
    return models + [_with_sound_laps(each) for each in models if each.frame.column.lap_share]


def _with_each_cross_wall(building: SurveyedBuilding) -> list[Model]:
    """Unmeasured cross walls may have either thickness."""
    measured_mm = building.dimensions.cross_wall_mm
    choices_mm = [measured_mm] if measured_mm else WALL_MM.values()
    return [model_building(building, SURVEY_BASIS, each_mm) for each_mm in choices_mm]


def _with_sound_laps(model: Model) -> Model:
    """The model without its short laps, which would spare a column from shear.

    That is no real gain, because the column's upper end has no lap.
    """
    frame = replace(model.frame, column=replace(model.frame.column, lap_share=None))
    return Model(frame, (*model.assumptions, _SOUND_LAPS), model.warnings)


def _under_tiles(building: SurveyedBuilding) -> Dimensions:
    """Gives one storey with no recorded roof a tiled one, which may be weaker than under a slab."""
    sizes = building.dimensions
    return replace(sizes, roof=sizes.roof or Roof.TILES) if building.layout.storeys == 1 else sizes


def _with_usual_sizes(building: SurveyedBuilding) -> Dimensions:
    """Puts the usual sizes in place of shallow beams and tall storeys.

    Those lengthen the columns, which helps the model, and it misses the beam that sags.
    """
    sizes = building.dimensions
    if max(sizes.beam_long_mm, default=LONG_BEAM_MM) < _SHALLOW_SHARE * LONG_BEAM_MM:
        sizes = replace(sizes, beam_long_mm=())
    usual_mm = CROSS_BEAM_MM[building.layout.column_rows == 2]
    if max(sizes.beam_cross_mm, default=usual_mm) < _SHALLOW_SHARE * usual_mm:
        sizes = replace(sizes, beam_cross_mm=(BEAM_WIDTH_MM, usual_mm))
    heights_m = (STOREY_M if each > _TALL_STOREY_M else each for each in sizes.storey_height_m)
    return replace(sizes, storey_height_m=tuple(heights_m))


def _with_usual_materials(building: SurveyedBuilding) -> Dimensions:
    """Raises weak bars and masonry to the usual, since both draw less shear into the columns."""
    sizes, usual = building.dimensions, Strengths()
    bar_mm = usual_bar_mm(building.layout, sizes)
    return replace(
        sizes,
        column_bar_mm=sizes.column_bar_mm and max(sizes.column_bar_mm, bar_mm),
        fy_mpa=sizes.fy_mpa and max(sizes.fy_mpa, usual.fy_mpa),
        fm_mpa=sizes.fm_mpa and max(sizes.fm_mpa, usual.fm_mpa),
    )


def _with_usual_cross_walls(building: SurveyedBuilding) -> Dimensions:
    """Restores missing cross walls, without which the building is lighter and so fares better lengthways."""
    sizes = building.dimensions
    least = usual_inner_walls(sizes.bays or USUAL_BAYS)
    return replace(
        sizes,
        end_wall_count=tuple(ENDS for _ in sizes.end_wall_count),
        cross_wall_count=tuple(max(each, least) for each in sizes.cross_wall_count),
    )


_OTHERWISE: dict[Callable[[SurveyedBuilding], Dimensions], Assumption] = {
    _under_tiles: Assumption(
        "roof", Message("The roof is not recorded, and tiles give a worse result than a slab")
    ),
    _with_usual_sizes: Assumption(
        "no_credit",
        Message("Shallow beams or a tall storey earn no credit, so the usual sizes are taken"),
    ),
    _with_usual_materials: Assumption(
        "no_credit_for_weakness",
        Message("Weak bars or masonry earn no credit, so the usual ones are taken"),
    ),
    _with_usual_cross_walls: Assumption(
        "no_credit_for_lightness",
        Message("Missing cross walls earn no credit for their weight, so the usual ones are taken"),
    ),
}
