"""Which capacity curve stands for a building: one entered, its own, or its Hazus class's."""

from contextlib import suppress
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from django import forms
from django.utils.translation import gettext_lazy as _

from fragility.analysis.outcomes import WORST_COLLAPSE_FACTOR
from fragility.analysis.recalculate import recalculate
from fragility.consequences import hazus
from fragility.consequences.losses import CLASS_ASSUMED
from fragility.consequences.models import (
    BuildingModel,
    DesignLevel,
    class_model,
    hazus_class,
    hazus_model,
    own_model,
)
from fragility.consequences.response import curves_of
from fragility.consequences.thresholds import Thresholds
from fragility.messages import Labelled, Message
from fragility.performance.capacity import Bilinear, CapacitySpectrum
from fragility.performance.damage import ThresholdModel
from fragility.performance.points import Status
from fragility.quantities import BadInput
from fragility.scoring.p154 import MOST_STOREYS, BuildingType
from fragility.scoring.table import IRREGULAR_COLLAPSE_FACTOR
from fragility.scoring.walls import Thickness
from fragility.structure.frame import SURVEY_BASIS
from screening.analysis.results import latest_recalculation
from screening.core.translation import choices
from screening.methods.earthquakes import design_spectrum_of
from screening.methods.inputs import Group, Values, all_or_none, choice, number
from screening.surveys.models import Survey
from screening.surveys.scorer import Scorer

FRAMES = (BuildingType.C1, BuildingType.C3)
UNDERSTATED = Message(
    "A Hazus class ignores open ground storeys and short columns, so it understates their damage."
)
RECALCULATE = Message(
    "A school frame's own curve can give many times its class's chance of collapse. Recalculate it."
)
_CURVE_FIELDS = ("yield_sd_m", "yield_sa_g", "ultimate_sd_m")


class Source(Labelled):
    RECALCULATED = "recalculated", Message("The building's own recalculated curve")
    HAZUS = "hazus", Message("A Hazus class, as the building has no curve")
    ENTERED = "entered", Message("The curve as entered")


class ClassForm(Group):
    title = _("Building")
    building_type = choice(_("FEMA P-154 type"), choices([*FRAMES, BuildingType.URM]))
    storeys = forms.IntegerField(
        label=_("Storeys"), min_value=1, max_value=MOST_STOREYS, required=False
    )
    design_level = choice(_("Design level"), choices(DesignLevel), DesignLevel.PRE.value)
    assumed = ("design_level",)


class DesignLevelForm(Group):
    """All of a class that a survey does not give."""

    title = _("Hazus class")
    folded = True
    design_level = ClassForm.base_fields["design_level"]
    assumed = ClassForm.assumed


def class_form(survey: Survey | None) -> type[Group]:
    return DesignLevelForm if survey else ClassForm


class CurveForm(Group):
    title = _("Enter a curve instead")
    folded = True
    yield_sd_m = number(_("Yield Sd (m)"), 1e-5, 2)
    yield_sa_g = number(_("Yield Sa (g)"), 0.001, 10)
    ultimate_sd_m = number(_("Ultimate Sd (m)"), 1e-5, 10)


@dataclass(frozen=True)
class Subject:
    source: Source
    model: BuildingModel
    capacity: CapacitySpectrum
    """It ends at complete damage."""
    drift_per_m: float | None
    notes: tuple[str, ...]
    title: str = ""
    pushed: Values | None = None
    """A calculated frame and its governing direction, from which a storey model can be made."""

    def as_dict(self, text: Any) -> dict[str, Any]:
        return {
            "source": self.source,
            "label": text(self.title or self.source.label),
            "notes": [text(note) for note in self.notes],
        }


def entered_curve(values: Values) -> Bilinear | None:
    incomplete = Message("A curve needs its yield Sd, yield Sa and ultimate Sd.")
    curve = all_or_none(values, _CURVE_FIELDS, incomplete)
    return Bilinear(*curve) if curve else None


def subject_of(values: Values, survey: Survey | None) -> Subject:
    if curve := entered_curve(values):
        return _entered(curve, values, survey)
    level = DesignLevel(values.get("design_level", DesignLevel.PRE))
    if survey:
        return _recalculated(survey, _own_result(survey)) or _classed(survey, level)
    if not (values["building_type"] and values["storeys"]):
        raise BadInput(Message("Give a type and a number of storeys, or enter a curve."))
    return _of_class(hazus_model(BuildingType(values["building_type"]), values["storeys"], level))


def subject_or_class(survey: Survey) -> Subject:
    """For damage short of collapse, so it refuses nothing: any building can borrow a class."""
    with suppress(BadInput):
        if own := _recalculated(survey, _own_result(survey)):
            return own
    return _of_class(
        class_model(casualty_class(survey.building.p154_type, survey.building.storeys))
    )


def collapse_fraction(building_type: str, thickness: str | None, irregular: bool) -> float | None:
    """The school method's factor, as a recalculation takes it. None leaves the class's own.

    A building that the method does not cover has no thickness.
    """
    if thickness is None:
        return WORST_COLLAPSE_FACTOR if building_type in FRAMES else None
    return IRREGULAR_COLLAPSE_FACTOR[Thickness(thickness)] if irregular else None


def is_irregular(survey: Survey) -> bool:
    """The notes hold what was seen but not deducted, such as T02's open ground storey."""
    scored = survey.shown.result
    if scored["score"] is None:
        return any("vertical" in each or "plan" in each for each in scored["p154"]["modifiers"])
    return bool(scored["irregularities"] or scored["notes"])


def recalculated_model(result: Values, building_type: str, storeys: int) -> BuildingModel | None:
    """In the governing direction. None if the building could not be analysed at all.

    A frame that was analysed and gave no curve is refused: a typical class would flatter it.
    """
    if result["status"] == Status.NOT_ANALYSED:
        return None
    if not all(each["oscillator"] for each in result["directions"].values()):
        raise BadInput(Message("The recalculation gave no curve. See the Analysis tab."))
    direction = result["directions"][result["governing_direction"]]
    return own_model(
        Bilinear(*(direction["oscillator"][name] for name in _CURVE_FIELDS)),
        tuple(state["sd_m"] for state in direction["damage_states"]),
        class_name=casualty_class(building_type, storeys),
        collapse_fraction=WORST_COLLAPSE_FACTOR if result.get("shear_before_yield") else None,
    )


def casualty_class(building_type: str | None, storeys: int | None) -> str:
    known = building_type and storeys and hazus_class(BuildingType(building_type), storeys)
    return known or "C3L"


def _own_result(survey: Survey) -> Values | None:
    """A calculation made in the background keeps no curve, so it is made again."""
    if found := latest_recalculation(survey):
        return found.result
    if survey.score.calculated and survey.building.capacity_pga_g is not None:
        building = Scorer().subject_in(survey.revision).building
        return recalculate(building, design_spectrum_of(survey))
    return None


def _recalculated(survey: Survey, result: Values | None) -> Subject | None:
    building = survey.building
    model = result and recalculated_model(result, building.p154_type, building.storeys)
    if not (result and model):
        return None
    way = result["governing_direction"]
    direction = result["directions"][way]
    # Stored figures are rounded, which can make two points one.
    sd_m, first = np.unique(direction["capacity"]["sd_m"], return_index=True)
    capacity = CapacitySpectrum(sd_m, np.array(direction["capacity"]["sa_g"])[first])
    drift_per_m = max(each["storey_drift"] / each["sd_m"] for each in direction["damage_states"])
    note = Message("In the governing direction, %(way)s, with mean materials.", way=way)
    frame = result.get("frame") or {}
    pushed = {"frame": frame, "direction": way} if frame.get("basis") == SURVEY_BASIS.name else None
    return Subject(Source.RECALCULATED, model, capacity, drift_per_m, (note,), pushed=pushed)


def _classed(survey: Survey, level: DesignLevel) -> Subject:
    building, irregular = survey.building, is_irregular(survey)
    kind = BuildingType(building.p154_type) if building.p154_type else None
    factor = collapse_fraction(building.p154_type, survey.shown.result["wall_thickness"], irregular)
    subject = _of_class(hazus_model(kind, building.storeys, level, collapse_fraction=factor))
    warnings = [UNDERSTATED] * bool(irregular or factor) + [RECALCULATE] * (kind in FRAMES)
    return replace(subject, notes=(*subject.notes, *warnings))


def _of_class(model: BuildingModel) -> Subject:
    end_m = model.medians_m[-1]
    bend_m = np.linspace(model.yield_sd_m, min(model.ultimate_sd_m, end_m), 40)
    sd_m = np.unique([0, *bend_m, end_m])
    sa_g = curves_of([model], np.zeros(len(sd_m), dtype=np.intp)).at(sd_m)[0]
    notes = (Message("Class %(name)s.", name=model.class_name), CLASS_ASSUMED)
    drift_per_m = hazus.classes()[model.class_name].drift_per_m
    return Subject(Source.HAZUS, model, CapacitySpectrum(sd_m, sa_g), drift_per_m, notes)


def _entered(curve: Bilinear, values: Values, survey: Survey | None) -> Subject:
    if curve.ultimate_sd_m <= curve.yield_sd_m:
        raise BadInput(Message("The ultimate Sd must be above the yield Sd."))
    kind, storeys, factor = values.get("building_type"), values.get("storeys"), None
    if survey:
        kind, storeys = survey.building.p154_type, survey.building.storeys
        thickness = survey.shown.result["wall_thickness"]
        factor = collapse_fraction(kind, thickness, is_irregular(survey))
    thresholds = ThresholdModel.KAPPOS
    medians_m = Thresholds(curve.yield_sd_m, curve.ultimate_sd_m).medians_m(thresholds)
    name = casualty_class(kind, storeys)
    model = own_model(curve, medians_m, class_name=name, collapse_fraction=factor)
    capacity = CapacitySpectrum(
        np.array([0, curve.yield_sd_m, curve.ultimate_sd_m]),
        np.array([0, curve.yield_sa_g, curve.yield_sa_g]),
    )
    note = Message(
        "Assumed: the thresholds of %(model)s, and the casualty rates of class %(name)s.",
        model=thresholds.label,
        name=name,
    )
    return Subject(Source.ENTERED, model, capacity, None, (note,))
