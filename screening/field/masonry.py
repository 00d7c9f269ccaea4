"""The masonry calculation's figures, words and drawings, so that the tablet keeps no copy of them."""

from collections.abc import Iterator
from functools import cache
from itertools import product

from fragility.analysis.standard_frames import SOILS
from fragility.assessment.chance import NO_SHAKING
from fragility.assessment.masonry import ESSENTIAL, NOT_STOUT, STOUT
from fragility.demand.spectra import IS1893, Spectrum
from fragility.demand.zones import ZoneSpectra, anchor_pga_g, shapes_of
from fragility.masonry import block, calculation, falling, rocking, scope
from fragility.masonry.calculation import Mechanism
from fragility.quantities import GRAVITY_M_S2
from fragility.scoring.layout import Roof
from fragility.scoring.p154 import Soil
from fragility.scoring.walls import DOUBLE_BRICK_FROM_MM
from fragility.scoring.zones import Zone
from screening.countries.country import Method
from screening.countries.folder import home_country
from screening.desk.masonry import NOT_TO_SCALE, PROVISIONAL
from screening.kit.drawings.masonry import block_drawing
from screening.questions.masonry_block import REINFORCED_TYPES, ROOF_WORDS

MASONRY_LABELS: dict[str, dict[str, str]] = {
    "mechanism": {each: each.label for each in Mechanism},
    "not_stout": dict(NOT_STOUT),
    "masonry_question": dict(block.LABELS),
    "part": {each: each.label for each in falling.Part},
    "roof": {each: each.label for each in Roof},
    "masonry_words": {
        "no_shaking": NO_SHAKING,
        "not_to_scale": NOT_TO_SCALE,
        "provisional": PROVISIONAL,
    },
}
_FIGURES = {
    "median_over_formula": rocking.MEDIAN_OVER_FORMULA,
    "usable_share": rocking.USABLE_SHARE,
    "ten_percent_damping": rocking.TEN_PERCENT_DAMPING,
    "dispersion": rocking.DISPERSION,
    "period_factor": rocking.PERIOD_FACTOR,
    "gravity_m_s2": GRAVITY_M_S2,
    "held_over_free": calculation.HELD_OVER_FREE,
    "unit_weight_kn_per_m3": calculation.UNIT_WEIGHT_KN_PER_M3,
    "amplification_per_storey": calculation.AMPLIFICATION_PER_STOREY,
    "in_plane_loss_per_storey": calculation.IN_PLANE_LOSS_PER_STOREY,
    "typical_solid_share": calculation.TYPICAL_SOLID_SHARE,
    "typical_wall_m": calculation.TYPICAL_WALL_M,
    "listed_from": falling.LISTED_FROM,
    "listed_from_m": falling.LISTED_FROM_M,
    "free_amplification_per_storey": falling.AMPLIFICATION_PER_STOREY,
    "usual_storey_m": falling.USUAL_STOREY_M,
    "usual_parapet_m": falling.USUAL_PARAPET_M,
    "usual_wall_mm": falling.USUAL_WALL_MM,
    "sill_m": falling.SILL_M,
    "double_brick_from_mm": DOUBLE_BRICK_FROM_MM,
}


def masonry_rules(spectra: ZoneSpectra) -> dict[str, object]:
    """static/field/masonry/types.d.ts describes them."""
    shaking = {f"standard {soil}": _shape(IS1893(1, soil), None) for soil in SOILS}
    for soil in (None, *Soil):
        sites = {zone: spectra.for_zone(zone, soil) for zone in ("", *Zone)}
        others = {"map": spectra.scaled_to(1, soil), "none": shapes_of(None, soil)[0]}
        for site, spectrum in (sites | others).items():
            shaking[f"{site} {soil or ''}"] = _shape(spectrum, soil)
    country = home_country()
    return _constants() | {
        "shaking": shaking,
        "may_clear": Method.CALCULATION in country.methods,
        "typical": scope.TYPICAL | {"masonry": country.typical_masonry},
    }


def _shape(spectrum: Spectrum, soil: Soil | None) -> dict[str, object]:
    standard = shapes_of(spectrum, soil)[-1]
    assert isinstance(standard, IS1893)
    bounds = rocking.shaking_of(spectrum)._asdict()
    return bounds | {"pga_g": anchor_pga_g(spectrum), "standard_soil": standard.soil}


@cache
def _constants() -> dict[str, object]:
    return {
        "materials": {code: each._asdict() for code, each in block.MATERIALS.items()},
        "unknown": {name: getattr(block.UNKNOWN, name) for name in block.QUESTIONS},
        "typical_wall_mm": scope.TYPICAL_WALL_MM,
        "ranges": scope.COVERED,
        "weak": block.WEAK,
        "essential": ESSENTIAL,
        "stout": STOUT,
        "with_steel": [*block.WITH_STEEL, *REINFORCED_TYPES],
        "roof_words": list(ROOF_WORDS.items()),
        "held_up_to_m": calculation.HELD_UP_TO_M,
        "roof_load_kn_per_m": calculation.ROOF_LOAD_KN_PER_M,
        "share_of_storey": falling.SHARE_OF_STOREY,
        "brick_mm": falling.BRICK_MM,
        "usual_masonry": falling.USUAL_MASONRY,
        "figures": _FIGURES,
        "drawings": dict(_drawings()),
    }


def _drawings() -> Iterator[tuple[str, str]]:
    for weakest, top, ring_beam in product(Mechanism, ("gable", "slab", "pitched"), (False, True)):
        if top == "gable" or weakest in (Mechanism.WALL, Mechanism.IN_PLANE):
            yield (
                f"{weakest} {top} {ring_beam}".lower(),
                block_drawing(
                    weakest, gable=top == "gable", slab=top == "slab", ring_beam=ring_beam
                ),
            )
