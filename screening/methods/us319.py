"""US 319:2003: what an engineer enters, and what a survey suggests."""

from contextlib import suppress
from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from fragility.codes import us319
from fragility.codes.us319.building import MOST_HEIGHT_M, MOST_STOREYS, ZONE_FACTOR
from fragility.messages import Message
from fragility.quantities import BadInput
from fragility.structure.modelling import model_building
from fragility.structure.weights import LIVE_KPA, LIVE_SHARE
from screening.core.translation import choices
from screening.methods.inputs import Group, Values, choice, flat_rows, number
from screening.questions.dimensions import building_from_survey
from screening.questions.record import SurveyRecord
from screening.values.text import tidy


class DesignForm(Group):
    title = _("Building")
    name = forms.CharField(label=_("Name"), max_length=120, required=False)
    zone = choice(_("Zone in Uganda"), [(str(z), str(z)) for z in ZONE_FACTOR], required=True)
    coefficient = number(_("C, from Figure 1 of the code"), 0.001, 2)
    structural_type = choice(_("Structural type"), choices(us319.StructuralType), required=True)
    importance = choice(_("Importance"), choices(us319.Importance), us319.Importance.SCHOOL.value)
    frame = choice(_("Period formula"), choices(us319.Frame), us319.Frame.OTHER.value)
    form = choice(_("Structure"), choices(us319.Form), us319.Form.BUILDING.value)
    method = choice(_("Method"), choices(us319.Method), us319.Method.STATIC.value)
    length_m = number(_("Length along the load (m)"), 0.1, 1000, required=True)
    width_m = number(_("Width across the load (m)"), 0.1, 1000, required=True)
    system_width_m = number(_("Length of frames, if less (m)"), 0.1, 1000)
    irregular = forms.BooleanField(label=_("Irregular (clause 6.2)"), required=False)


class SeparationForm(Group):
    title = _("Separation")
    boundary_gap_mm = number(_("Gap to the boundary (mm)"), 0, 1e6)
    neighbour_gap_mm = number(_("Gap to the next building (mm)"), 0, 1e6)
    neighbour_deflection_mm = number(_("Its design deflection (mm)"), 0, 1e4)


class StoreyForm(Group):
    title = _("Storeys, from the ground up")
    height_m = number(_("Height (m)"), 0.5, MOST_HEIGHT_M, required=True)
    dead_kn = number(_("Dead load (kN)"), 0.1, 1e7, required=True)
    live_kpa = number(_("Live load (kPa)"), 0, 100)
    area_m2 = number(_("Floor area (m²)"), 0, 1e6)
    use = choice(_("Use"), choices(us319.Use), us319.Use.FLOOR.value)
    stiffness_kn_m = number(_("Stiffness (kN/m)"), 1, 1e11)
    eccentricity_m = number(_("Eccentricity (m)"), -1000, 1000)
    width_m = number(_("Width, if different (m)"), 0.1, 1000)


class CoefficientForm(Group):
    title = _("C by period, instead of one value")
    period_s = number(_("Period (s)"), 0, 100, required=True)
    coefficient = number("C", 0.001, 2, required=True)


class PartForm(Group):
    title = _("Forces on parts")
    name = forms.CharField(label=_("Name"), max_length=80)
    weight_kn = number(_("Weight (kN)"), 0.001, 1e6, required=True)
    performance_factor = number("Kp", 0.1, 20, required=True)
    height_m = number(_("Height (m)"), 0, 2 * MOST_HEIGHT_M, required=True)
    own_period_s = number(_("Period, if it stands apart (s)"), 0, 20)


GROUPS = (DesignForm, SeparationForm)
TABLES: dict[str, tuple[type[Group], int]] = {
    "storeys": (StoreyForm, MOST_STOREYS),
    "coefficients": (CoefficientForm, 50),
    "parts": (PartForm, 50),
}

_WEIGHTLESS = ("_bars", "_links", "_mpa")
_SPRING = {"height_m": 3, "stiffness_kn_m": 200_000, "eccentricity_m": 1}
_FLOOR = _SPRING | {"dead_kn": 1800, "live_kpa": 3, "area_m2": 240, "use": "floor"}
EXAMPLE = {"zone": "2", "structural_type": "2b", "coefficient": 0.08, "length_m": 9, "width_m": 30}
EXAMPLE_STOREYS = [_FLOOR, _FLOOR, _SPRING | {"dead_kn": 1040, "use": "roof"}]


def calculate(values: Values) -> us319.Sheet:
    if not values["storeys"]:
        raise BadInput(Message("Give at least one storey."))
    gap_mm, deflection_mm = values["neighbour_gap_mm"], values["neighbour_deflection_mm"]
    if gap_mm is None and deflection_mm is not None:
        raise BadInput(Message("Give the gap to the next building."))
    building = us319.Building(
        storeys=tuple(_storey(row) for row in values["storeys"]),
        zone=int(values["zone"]),
        structural_type=us319.StructuralType(values["structural_type"]),
        coefficient=_coefficient(values),
        length_m=values["length_m"],
        width_m=values["width_m"],
        importance=us319.Importance(values["importance"]),
        frame=us319.Frame(values["frame"]),
        form=us319.Form(values["form"]),
        method=us319.Method(values["method"]),
        irregular=values["irregular"],
        system_width_m=values["system_width_m"],
        boundary_gap_mm=values["boundary_gap_mm"],
        neighbour=None if gap_mm is None else us319.Neighbour(gap_mm, deflection_mm),
        parts=tuple(us319.Part(**{**row, "name": tidy(row["name"])}) for row in values["parts"]),
    )
    return us319.calculate(building)


def _storey(row: Values) -> us319.Storey:
    given = {name: value for name, value in row.items() if value is not None}
    return us319.Storey(**{**given, "use": us319.Use(row["use"])})


def _coefficient(values: Values) -> float | us319.CoefficientTable:
    rows, single = values["coefficients"], values["coefficient"]
    if bool(rows) == (single is not None):
        raise BadInput(Message("Give either one value of C or a table of C."))
    if not rows:
        return float(single)
    return us319.CoefficientTable(
        tuple(row["period_s"] for row in rows), tuple(row["coefficient"] for row in rows)
    )


def suggested(record: SurveyRecord) -> tuple[dict[str, Any], dict[str, Any], list[str]]:
    """Assumed values, storey rows and what they rest on, for loading along the building.

    Only a concrete frame can be weighed from its survey. Ductility is never presumed.
    """
    assumed: dict[str, Any] = {"structural_type": us319.StructuralType.LOW_DUCTILITY.value}
    with suppress(BadInput):
        frame, assumptions, _warnings = model_building(building_from_survey(record))
        # The survey's spans include a cantilever, which the frame's bays leave out.
        length_m, width_m = sum(frame.bays_x_m), max(sum(frame.bays_y_m), sum(record.span_m))
        rows = []
        for level, storey in enumerate(frame.storeys, start=1):
            live_kpa = 0 if level == len(frame.storeys) else LIVE_KPA
            rows.append(
                {
                    "height_m": storey.height_m,
                    "dead_kn": round(storey.weight_kn - LIVE_SHARE * live_kpa * length_m * width_m),
                    "live_kpa": live_kpa,
                    "area_m2": round(length_m * width_m, 1),
                    "use": us319.Use.FLOOR if live_kpa else us319.Use.ROOF,
                }
            )
        assumed |= {"length_m": round(length_m, 2), "width_m": round(width_m, 2)}
        weighed = [each.text for each in assumptions if not each.key.endswith(_WEIGHTLESS)]
        return assumed, flat_rows("storeys", rows), weighed
    return assumed, {}, []
