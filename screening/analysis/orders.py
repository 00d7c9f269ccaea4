"""Orders for recalculations. Pass one to `jobs.queueing.enqueue`, or yield it from a `split`."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

from fragility.analysis.recalculate import DEFAULT_SAMPLES
from fragility.consequences.retrofit.walls import with_walls
from fragility.demand.spectra import Spectrum
from fragility.demand.zones import ZoneSpectra
from fragility.messages import Message
from fragility.quantities import whole
from fragility.scoring.irregularities import Override
from fragility.scoring.walls import Wall
from fragility.structure.building import Building, Jacket
from fragility.structure.pushover import SOLVER_VERSION
from screening.analysis.building_json import building_as_dict
from screening.analysis.spectra import zone_of
from screening.jobs.kinds import Order
from screening.surveys.models import Survey
from screening.surveys.scorer import Scorer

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

    def applied_to(self, building: Building) -> Building:
        layout = building.layout
        walled = with_walls(
            building, self.front_walls or layout.front, self.rear_walls or layout.rear
        )
        overrides = building.overrides if self.overrides is None else self.overrides
        return replace(walled, jacket=self.jacket, overrides=overrides)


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
