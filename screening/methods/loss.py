"""Loss and resilience: from what an engineer enters to a plain result."""

from dataclasses import replace
from typing import Any

from django.utils.translation import gettext_lazy as _

from fragility.assessment.chance import RAISED_BY, ChanceFrom
from fragility.consequences.curve import DesignChance
from fragility.consequences.losses import (
    CLASS_ASSUMED,
    MOST_OCCUPANTS,
    MOST_VALUE,
    Exposure,
    assess_loss,
)
from fragility.consequences.models import DesignLevel
from fragility.consequences.resilience import Assumptions, assess_resilience
from fragility.consequences.thresholds import MILAS_BETAS, Thresholds, compare_models
from fragility.messages import Message
from fragility.performance.damage import DAMAGED_STATES
from fragility.quantities import BadInput
from screening.core.translation import say, say_later
from screening.methods.earthquakes import design_spectrum_of, spectrum_of
from screening.methods.inputs import Group, Values, number
from screening.methods.subjects import Subject, entered_curve, subject_of, subject_or_class
from screening.surveys.models import Survey

MILAS = {"yield_sd_m": 0.01684, "ultimate_sd_m": 0.1291, "sd_m": 0.1291}
_USUAL = Assumptions(cost_ratio=0.45)


class ExposureForm(Group):
    title = _("People and value")
    occupants = number(_("People indoors"), 0, MOST_OCCUPANTS)
    replacement_value = number(_("Replacement value"), 0, MOST_VALUE)


class RecoveryForm(Group):
    title = _("Recovery")
    hint = _("The defaults are those that reproduce the Milas school.")
    folded = True
    cost_ratio = number(_("Repair cost over replacement cost"), 0.001, 2, _USUAL.cost_ratio)
    awareness = number(_("Knowledge of the construction, K"), 0.1, 1, _USUAL.awareness)
    depreciation = number(_("Depreciation rate"), 0, 1, _USUAL.depreciation)
    discount = number(_("Discount rate"), 0, 1, _USUAL.discount)
    years = number(_("Years until the earthquake"), 0, 200, _USUAL.years)
    recovery_days = number(_("Days to recover"), 0.01, 36_500, _USUAL.recovery_days)
    period_days = number(_("Days that the index covers"), 0.01, 36_500)
    assumed = ("cost_ratio", "awareness", "depreciation", "discount", "years", "recovery_days")


class ThresholdsForm(Group):
    title = _("Building")
    yield_sd_m = number(_("Yield Sd (m)"), 1e-5, 2, required=True)
    ultimate_sd_m = number(_("Ultimate Sd (m)"), 1e-5, 10, required=True)
    sd_m = number(_("Sd in the earthquake (m)"), 0, 100, required=True)


def _beta(place: int) -> Any:
    return number(say_later(DAMAGED_STATES[place].label), 0.01, 3, MILAS_BETAS[place])


class BetasForm(Group):
    title = _("Beta of each damage state")
    folded = True
    beta_slight, beta_moderate, beta_extensive, beta_complete = map(_beta, range(4))
    assumed = tuple(f"beta_{state}" for state in DAMAGED_STATES)


def estimate_loss(values: Values, survey: Survey | None) -> dict[str, Any]:
    """On a stored building's one curve, unless another curve or design level is entered."""
    spectrum, notes = spectrum_of(values, survey)
    exposure = Exposure(values["occupants"], values["replacement_value"])
    as_surveyed = not entered_curve(values) and values["design_level"] == DesignLevel.PRE
    through = _design_chance(survey) if survey and as_surveyed else None
    subject = _on_its_curve(survey) if survey and through else subject_of(values, survey)
    loss = assess_loss(subject.model, spectrum, exposure, through)
    damage_ratio, compared, model = loss.damage_ratio, None, subject.model
    # The threshold models need a curve that ends in failure, and would give a second set of chances.
    if model.has_own_curve and not through:
        compared = compare_models(Thresholds(model.yield_sd_m, model.ultimate_sd_m), loss.sd_m)
        damage_ratio = max(damage_ratio, compared.damage_ratio)
    return {
        "subject": subject.as_dict(say),
        "what_if": through is None,
        "collapse_probability_from": (
            (survey.building.collapse_probability_from or None) if survey and through else None
        ),
        "loss": loss.as_dict(say) | {"notes": [say(note) for note in notes]},
        "damage": compared.as_dict(say) if compared else None,
        "resilience": _resilience(damage_ratio, values),
    }


def _design_chance(survey: Survey) -> DesignChance:
    building = survey.building
    is_raised = building.collapse_probability_from in RAISED_BY.values() and building.pga_g
    floor = (building.collapse_probability or 0) if is_raised else 0
    curve = building.collapse_median_g, building.collapse_dispersion
    return DesignChance(floor, design_spectrum_of(survey), *curve)


def _on_its_curve(survey: Survey) -> Subject:
    subject = subject_or_class(survey)
    source = ChanceFrom.CLASS if survey.building.capacity_pga_g is None else ChanceFrom.CALCULATION
    notes = [
        Message(
            "Collapse follows the building's one curve, which is calibrated on real earthquakes."
        ),
        Message("Lesser damage comes from its own capacity curve.")
        if subject.model.has_own_curve
        else Message(
            "Assumed: the lesser damage of class %(name)s.", name=subject.model.class_name
        ),
        *[CLASS_ASSUMED] * (not subject.model.has_own_curve),
    ]
    title = Message(
        "%(item)s: %(value)s", item=Message("The building's fragility curve"), value=source.label
    )
    return replace(subject, notes=tuple(notes), title=title)


def estimate_resilience(values: Values) -> dict[str, Any]:
    if values["ultimate_sd_m"] <= values["yield_sd_m"]:
        raise BadInput(Message("The ultimate Sd must be above the yield Sd."))
    betas = tuple(values[name] for name in BetasForm.base_fields)
    thresholds = Thresholds(values["yield_sd_m"], values["ultimate_sd_m"], betas)
    compared = compare_models(thresholds, values["sd_m"])
    return {
        "damage": compared.as_dict(say),
        "resilience": _resilience(compared.damage_ratio, values),
    }


def _resilience(damage_ratio: float, values: Values) -> dict[str, Any]:
    given = Assumptions(**{name: values[name] for name in RecoveryForm.base_fields})
    return assess_resilience(damage_ratio, given).as_dict(say)
