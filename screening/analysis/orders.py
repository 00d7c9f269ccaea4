"""What a calculation's job is given: its building, its spectrum and its options."""

import json
from collections.abc import Mapping
from dataclasses import asdict, dataclass, replace
from typing import Any

from django.db.models import Q

from fragility.analysis.recalculate import DEFAULT_SAMPLES
from fragility.consequences.retrofit.frame_schemes import with_walls
from fragility.demand.spectra import Spectrum
from fragility.demand.zones import ZoneSpectra
from fragility.messages import Message
from fragility.quantities import whole
from fragility.scoring.irregularities import Irregularity, Override
from fragility.scoring.layout import Layout, Roof, Structure
from fragility.scoring.p154 import Soil
from fragility.scoring.walls import Opening, Thickness, Wall
from fragility.scoring.zones import Zone, ZoneSource
from fragility.structure.building import Dimensions, Jacket, SurveyedBuilding
from fragility.structure.frame import Bars, Links
from fragility.structure.pushover import SOLVER_VERSION
from screening.accounts.access import require
from screening.accounts.log import log
from screening.accounts.models import User
from screening.jobs.kinds import Order
from screening.surveys.backlog import changing_rules
from screening.surveys.models import Cause, SpectraChoice, Survey
from screening.surveys.scorer import Scorer, current_spectra
from screening.values.errors import Explained


def building_as_dict(building: SurveyedBuilding) -> dict[str, Any]:
    overrides = [[each.irregularity, each.applies] for each in building.overrides]
    return dict(json.loads(json.dumps(asdict(building) | {"overrides": overrides})))


def building_from_dict(plain: dict[str, Any]) -> SurveyedBuilding:
    layout, jacket = plain["layout"], plain["jacket"]
    sizes: dict[str, Any] = {
        name: tuple(value) if isinstance(value, list) else value
        for name, value in plain["dimensions"].items()
    }
    sizes["middle_wall"] = sizes["middle_wall"] and _wall(*sizes["middle_wall"])
    sizes["column_links"] = sizes["column_links"] and Links(*sizes["column_links"])
    sizes["roof"] = sizes["roof"] and Roof(sizes["roof"])
    return SurveyedBuilding(
        Layout(
            layout["storeys"],
            layout["column_rows"],
            tuple(_wall(*each) for each in layout["front"]),
            tuple(_wall(*each) for each in layout["rear"]),
            Structure(layout["structure"]),
        ),
        Dimensions(**sizes),
        jacket
        and Jacket(
            jacket["thickness_mm"],
            Bars(*jacket["bars_per_face"]),
            Links(*jacket["links"]),
            jacket["storeys"],
        ),
        tuple(Override(Irregularity(kind), applies, "-") for kind, applies in plain["overrides"]),
        plain.get("concrete_walls"),
    )


def soil_in(inputs: Mapping[str, Any]) -> Soil | None:
    """Of a recalculation's inputs."""
    return Soil(inputs["soil"]) if inputs.get("soil") else None


def _wall(opening: str, thickness: str | None) -> Wall:
    return Wall(Opening(opening), Thickness(thickness) if thickness else None)


OUTSIDE_THE_ZONES = Message(
    "No zone or hazard map gives this site's shaking. Give its own spectrum."
)


def spectrum_of(survey: Survey, scorer: Scorer) -> Spectrum:
    """Its zone's, on its soil. Raises Explained unless `zones_cover(survey)`."""
    _, seen, site = scorer.subject_in(survey.revision)
    if spectrum := scorer.spectrum(site, seen.soil):
        return spectrum
    raise Explained(OUTSIDE_THE_ZONES)


def is_provisional(by_zone: Mapping[Zone, Spectrum]) -> bool:
    """Whether any of these is a zone's spectrum that still awaits replacing."""
    current = current_spectra()
    return current.provisional and any(by_zone[zone] == current.by_zone[zone] for zone in Zone)


def zones_cover(survey: Survey) -> bool:
    """Whether a zone or the hazard map gives its shaking."""
    return survey.score.result["pga_g"] is not None


def zone_of(survey: Survey) -> str | None:
    """None if unknown. The score then names the zone where it is lowest, which is another thing."""
    scored = survey.score.result
    return None if scored["zone_source"] == ZoneSource.UNKNOWN else str(scored["zone"])


def replace_spectra(by_zone: Mapping[Zone, Spectrum], source: str, *, by: User) -> None:
    plain = {zone: by_zone[zone].as_dict() for zone in Zone}
    _choose(plain, source, Message("Replaced the zone spectra: %(source)s", source=source), by)


def restore_provisional_spectra(*, by: User) -> None:
    _choose({}, "", Message("Restored the provisional zone spectra"), by)


def _choose(by_zone: Mapping[Zone, Any], source: str, logged: str, by: User) -> None:
    require(by.can_set_policy)
    with changing_rules(Q(), Cause.SPECTRA):
        SpectraChoice.objects.create(by_zone=by_zone, source=source, author=by)
        log(by, "spectra", logged)


RECALCULATION, TRIAL, CURVE = "recalculation", "trial", "curve"
OF_A_BUILDING = (RECALCULATION, TRIAL, CURVE)
# With fewer samples, no sample lies below the 5th percentile.
LEAST_SAMPLES, MOST_SAMPLES = 20, 1000
MOST_SEED = 2**31 - 1


@dataclass(frozen=True, kw_only=True)
class Trial:
    """A "what if". Whatever is None stays as surveyed. Walls run from the ground up."""

    front_walls: tuple[Wall, ...] | None = None
    rear_walls: tuple[Wall, ...] | None = None
    overrides: tuple[Override, ...] | None = None
    jacket: Jacket | None = None
    spectrum: Spectrum | None = None

    def applied_to(self, building: SurveyedBuilding) -> SurveyedBuilding:
        layout = building.layout
        walled = with_walls(
            building, self.front_walls or layout.front, self.rear_walls or layout.rear
        )
        overrides = building.overrides if self.overrides is None else self.overrides
        return replace(walled, jacket=self.jacket or walled.jacket, overrides=overrides)


def recalculation_order(
    survey: Survey,
    trial: Trial | None = None,
    *,
    samples: int = DEFAULT_SAMPLES,
    seed: int = 0,
    scorer: Scorer | None = None,
) -> Order:
    """For the survey's current revision. The caller checks `user.can_analyse`.

    A trial is a job of its own kind, so it is never found as the building's result, and it
    leaves the survey alone. Read either with `results.Recalculation(job)` once it is done.
    With no shaking for its site the job fails, and says why, unless the trial gives a spectrum.
    For many surveys, pass `scorer`.
    """
    scorer = scorer or Scorer()
    building, seen, site = scorer.subject_in(survey.revision)
    chosen = trial.spectrum if trial else None
    spectrum = chosen or scorer.spectrum(site, seen.soil)
    return Order(
        TRIAL if trial else RECALCULATION,
        {
            "building": building_as_dict(trial.applied_to(building) if trial else building),
            "spectrum": spectrum.as_dict() if spectrum else None,
            "soil": seen.soil,
            "calibration": scorer.calibration._asdict(),
            **settings_of(samples, seed),
        },
        building_id=survey.pk,
        about=about_survey(survey, scorer.spectra, chosen),
    )


def settings_of(
    samples: int, seed: int, least: int = LEAST_SAMPLES, most: int = MOST_SAMPLES
) -> dict[str, Any]:
    return {
        "samples": whole("samples", samples, least, most),
        "seed": whole("seed", seed, 0, MOST_SEED),
        "solver_version": SOLVER_VERSION,
    }


def about_survey(survey: Survey, spectra: ZoneSpectra, chosen: Spectrum | None) -> dict[str, Any]:
    return {
        "revision": str(survey.revision_id),
        "zone": zone_of(survey),
        "zone_assumed": survey.score.result["zone_assumed"],
        "own_spectrum": chosen is not None,
        "provisional": spectra.provisional and chosen is None,
    }


def require_this_solver(inputs: Mapping[str, Any]) -> None:
    """Otherwise one version's result would be reused as another's, during an upgrade."""
    if inputs["solver_version"] != SOLVER_VERSION:
        raise ValueError(Message("The solver has changed since this was asked for. Ask again."))
