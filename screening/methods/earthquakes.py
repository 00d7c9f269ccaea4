"""Choosing the spectrum that a method is run under."""

from django.utils.translation import gettext_lazy as _

from fragility.demand.scaling import KAMPALA
from fragility.demand.spectra import (
    ASSUMED_SOIL,
    IS1893,
    LEAST_G,
    MOST_PGA_G,
    MOST_SA_G,
    TBEC2018,
    Eurocode8,
    Spectrum,
)
from fragility.demand.zones import shapes_of
from fragility.messages import Message
from fragility.quantities import BadInput
from fragility.scoring.p154 import Soil
from fragility.scoring.zones import Zone
from screening.analysis.orders import spectrum_of as design_spectrum
from screening.analysis.orders import zone_of, zones_cover
from screening.core.translation import say_later
from screening.methods.inputs import Group, Values, choice, number
from screening.surveys.models import Survey
from screening.surveys.scorer import Scorer, current_spectra

SITE = "site"
PROVISIONAL = Message("The zone spectra are provisional.")
SOILS = [("rock", _("Rock")), ("medium", _("Medium soil")), ("soft", _("Soft soil"))]
ZONES = [(zone.value, say_later(Message("Zone %(zone)s", zone=zone))) for zone in Zone]
_OTHERS = [
    ("is1893", "IS 1893"),
    ("ec8", "Eurocode 8"),
    ("tbec", "TBEC 2018"),
    ("kampala", _("Kampala (Makerere study)")),
]


class SpectrumForm(Group):
    title = _("Earthquake")
    spectrum = choice(_("Spectrum"), [*ZONES, *_OTHERS], required=True)
    pga_g = number("PGA (g)", LEAST_G, MOST_PGA_G)
    soil = choice(_("Soil"), SOILS, ASSUMED_SOIL)
    ground = choice(_("Ground type"), [(each, each) for each in "ABCDE"], "C")
    ec8_type = choice(_("Spectrum type"), [("1", "1"), ("2", "2")], "1")
    sds_g = number("SDS (g)", LEAST_G, MOST_SA_G)
    sd1_g = number("SD1 (g)", LEAST_G, MOST_SA_G)
    assumed = ("soil", "ground")


class SiteSpectrumForm(SpectrumForm):
    spectrum = choice(_("Spectrum"), [(SITE, _("Its design earthquake")), *ZONES, *_OTHERS], SITE)


def spectrum_form(survey: Survey | None) -> type[SpectrumForm]:
    return SiteSpectrumForm if survey and zones_cover(survey) else SpectrumForm


def spectrum_of(values: Values, survey: Survey | None = None) -> tuple[Spectrum, list[str]]:
    """With anything that should be said of it. A zone's is on the survey's soil."""

    def needed(name: str) -> float:
        if values[name] is None:
            label = str(SpectrumForm.base_fields[name].label)
            raise BadInput(Message("This spectrum needs %(name)s.", name=label))
        return float(values[name])

    match values["spectrum"]:
        case "is1893":
            return IS1893(needed("pga_g"), values["soil"]), []
        case "ec8":
            return Eurocode8(needed("pga_g"), values["ground"], int(values["ec8_type"])), []
        case "tbec":
            return TBEC2018(needed("sds_g"), needed("sd1_g")), []
        case "kampala":
            return KAMPALA, []
    # A zone brings its own PGA. The page hides that field, and the API refuses it.
    spectra = current_spectra()
    notes: list[str] = [PROVISIONAL] if spectra.provisional else []
    if values["spectrum"] != SITE:
        return spectra.for_zone(values["spectrum"], soil_of(survey)), notes
    if survey is None:
        raise BadInput(Message("Choose a spectrum, or give a building."))
    assumed = [Message("The zone is assumed.")] * survey.building.zone_assumed
    return design_spectrum(survey, Scorer()), [*notes, *assumed]


def soil_of(survey: Survey | None) -> Soil | None:
    return Soil(survey.revision.soil) if survey and survey.revision.soil else None


def design_spectrum_of(survey: Survey) -> Spectrum:
    """With no shaking known, the shape on which its capacity was found."""
    if zones_cover(survey):
        return design_spectrum(survey, Scorer())
    return shapes_of(None, soil_of(survey))[0]


def site_zone(survey: Survey) -> tuple[str | None, bool]:
    """The zone, and whether it is assumed. Unknown is the strongest; abroad there is none."""
    if not zones_cover(survey):
        return None, False
    if zone := zone_of(survey):
        return zone, survey.building.zone_assumed
    by_zone = current_spectra().by_zone
    return max(by_zone, key=lambda zone: by_zone[zone].plateau_g).value, True
