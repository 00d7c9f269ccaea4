"""The assessment's limits and sentences, so that the tablet keeps no copy of its own."""

from fragility.analysis import standard_frames
from fragility.assessment import frames, inspection
from fragility.assessment.answers import (
    CONCLUSIONS,
    NOTHING_FOUND,
    SIGNED_SAFE,
    WEAKNESSES,
    Action,
    Answer,
    Reason,
)
from fragility.assessment.assessor import BEYOND_THE_TABLE, STRONG_REGIONS
from fragility.assessment.chance import RAISED_BY
from fragility.assessment.repairs import CALCULATED_HAZARDS, Repair
from fragility.assessment.school_table import FEW_CROSS_WALLS, ISOLATED_WALLS, MEASURED_STEEL
from fragility.collapse import TALL_FRAME_FROM_STOREYS, TALL_MASONRY_FROM_STOREYS
from fragility.demand.zones import least_pga_g
from fragility.scoring.explanations import Explanation
from fragility.scoring.layout import Structure
from fragility.scoring.p154 import Region
from fragility.scoring.walls import CAPTIVE_OPENING_SHARE, PART_HEIGHT
from fragility.scoring.zones import Zone
from fragility.structure.building import USUAL_BAR_MM, USUAL_BAYS, USUAL_ROOM_BAYS
from fragility.structure.frame import MOST_STOREYS
from screening.countries.folder import home_country
from screening.field.type_plans import PLAN_RULES
from screening.questions.columns import HARMLESS_IF_UNREAD
from screening.questions.dimensions import FRAME_ROOF_WORDS
from screening.questions.record import CHECKLISTS
from screening.register.next_steps import A_SCREENER_SETTLES, DANGERS, Step
from screening.surveys.scorer import Scorer

LABELS: dict[str, dict[str, str]] = {
    "next_step": {code: Action.of(code).next_step for code in (*Answer, *Action)}
    | {step: step.label for step in Step},
    "repair": {repair: repair.sentence for repair in Repair},
    "poor_materials": dict(frames.POOR_MATERIALS),
    "sentence": {
        "signed_safe": SIGNED_SAFE,
        "nothing_found": NOTHING_FOUND,
        "isolated_walls": ISOLATED_WALLS,
        "few_cross_walls": FEW_CROSS_WALLS,
        "measured_steel": MEASURED_STEEL,
        "beyond_the_table": BEYOND_THE_TABLE,
        "no_figure_for": Explanation.NO_FIGURE_FOR.label,
    },
}
# A change to any other answer is taken to put a stored calculation out of date.
_BESIDE_THE_CALCULATION = {
    *(HARMLESS_IF_UNREAD - {"zone", "p154_region"}),
    *CHECKLISTS,
    *("building_id", "condition", "danger_now", "inside_seen", "not_entered"),
    *("masonry", "gable_height_m", "parapet_height_m", "parapet_mm", "walls_tied"),
}


def assessment_rules(scorer: Scorer) -> dict[str, object]:
    """As `Rules` in static/field/types.d.ts."""
    spectra, calibration = scorer.spectra, scorer.calibration
    return {
        "reasons": {reason: reason.action.answer for reason in Reason},
        "actions": {reason: reason.action for reason in Reason},
        "styles": {action: action.style for action in Action},
        "conclusions": CONCLUSIONS,
        "weaknesses": WEAKNESSES,
        "dangers": DANGERS,
        "a_screener_settles": sorted(A_SCREENER_SETTLES),
        "limit_tenths": scorer.limits.calculation_limit_tenths,
        "least_when_not_safe": scorer.limits.least_when_not_safe,
        "raised_by": RAISED_BY,
        "calibration": calibration._asdict(),
        "tall_from_storeys": {
            "frame": TALL_FRAME_FROM_STOREYS,
            "masonry": TALL_MASONRY_FROM_STOREYS,
        },
        "class_medians_g": {
            structure: [
                calibration.class_curve(structure, storeys).median_g
                for storeys in range(1, TALL_FRAME_FROM_STOREYS + 1)
            ]
            for structure in Structure
        },
        "standard_capacities_g": standard_frames.standard_capacities_g(),
        "standard_soils": standard_frames.SOILS,
        "least_pga_g": {region: least_pga_g(region) for region in Region},
        "strong_regions": STRONG_REGIONS,
        "seismic_code_year": home_country().seismic_code_year,
        "calculated_hazards": CALCULATED_HAZARDS,
        "roof_words": FRAME_ROOF_WORDS,
        "p154_regions": {zone: spectra.p154_region(zone) for zone in ("", *Zone)},
        "beside_the_calculation": sorted(_BESIDE_THE_CALCULATION),
        "structural_defects": inspection.STRUCTURAL_DEFECTS,
        "grave_additions": inspection.GRAVE_ADDITIONS,
        "soft_soils": inspection.SOFT_SOILS,
        "grave_modifiers": inspection.GRAVE_MODIFIERS,
        "most_frame_storeys": MOST_STOREYS,
        "part_height": sorted(PART_HEIGHT),
        "full_height": sorted(frames.FULL_HEIGHT),
        "type_plans": PLAN_RULES,
        "usual_bar_mm": USUAL_BAR_MM,
        "frame": {
            "least_column_mm": frames.LEAST_COLUMN_MM,
            "most_storey_m": frames.MOST_STOREY_M,
            "most_bay_m": frames.MOST_BAY_M,
            "most_span_m": frames.MOST_SPAN_M,
            "most_storeys": frames.MOST_STOREYS,
            "least_concrete_mpa": frames.LEAST_CONCRETE_MPA,
            "least_bar_mm": frames.LEAST_BAR_MM,
            "links_too_far_mm": frames.LINKS_TOO_FAR_MM,
            "least_lap_diameters": frames.LEAST_LAP_DIAMETERS,
            "most_infill_slenderness": frames.MOST_INFILL_SLENDERNESS,
            "assumed_beam_mm": frames.ASSUMED_BEAM_MM,
            "assumed_bay_m": frames.ASSUMED_BAY_M,
            "assumed_column_mm": frames.ASSUMED_COLUMN_MM,
            "assumed_bays": USUAL_BAYS,
            "usual_room_bays": USUAL_ROOM_BAYS,
            "captive_opening_share": CAPTIVE_OPENING_SHARE,
        },
    }
