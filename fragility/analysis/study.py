"""The thesis's study, for any spectra: run each case on its own, then summarise them all."""

from collections import Counter
from collections.abc import Iterable, Mapping
from itertools import product
from typing import Any, TypedDict

import numpy as np

from fragility.analysis import charts
from fragility.analysis.outcomes import percentiles, push_to_failure, tenths_below, worse_direction
from fragility.analysis.results import FragilityBand
from fragility.analysis.study_cases import Role, StudyCase, study_cases
from fragility.demand.spectra import Spectrum
from fragility.messages import Message
from fragility.performance.damage import DamageState
from fragility.performance.points import Method
from fragility.quantities import BadInput, one_of
from fragility.scoring.cases import Case, derive_modifiers
from fragility.scoring.irregularities import Irregularity
from fragility.scoring.layout import Typology
from fragility.scoring.table import (
    REGULAR_COLLAPSE_FACTOR,
    ScoreTable,
    equivalent_score,
    load_table,
)
from fragility.scoring.walls import Thickness
from fragility.scoring.zones import Zone
from fragility.structure.frame import THESIS_BASIS, Direction
from fragility.structure.materials import draw_samples
from fragility.structure.modelling import model_building
from fragility.structure.pushover import SOLVER_VERSION

STUDY_SAMPLES = 10


class StudySettings(TypedDict):
    solver_version: str
    method: str
    samples: int
    seed: int
    spectra: dict[str, dict[str, Any]]


class ZoneResult(TypedDict):
    p_complete: float
    """The median, over the samples, of the chance of complete damage in the worse direction."""
    damage_probabilities: dict[str, float]
    sample_statuses: dict[str, int]


class CaseResult(TypedDict):
    """What `run_case` returns."""

    name: str
    settings: StudySettings
    medians_sd_m: dict[str, list[list[float]]]
    """By direction, sample and damage state."""
    zones: dict[str, ZoneResult]


class TypologySummary(TypedDict):
    typology: str
    storeys: int | None
    """None where frames of every height are taken together."""
    frames: int
    fragility: dict[str, list[FragilityBand]]
    """By direction."""
    damage_matrix: dict[str, dict[str, float]]
    """The mean probability, by zone and damage state."""


class CaseSummary(TypedDict):
    name: str
    role: str
    p_complete: dict[str, float]
    """By zone."""


class StudySummary(StudySettings):
    """What `summarise` returns."""

    sample_statuses: dict[str, int]
    typologies: list[TypologySummary]
    cases: list[CaseSummary]
    draft_table: dict[str, Any]
    """`table_from_dict` turns it into a ScoreTable."""


def case_names() -> list[str]:
    """The name of every case that `run_case` must be given before `summarise` can be called."""
    return [case.name for case in study_cases()]


def run_case(
    name: str,
    spectra: Mapping[Zone, Spectrum],
    samples: int = STUDY_SAMPLES,
    seed: int = 0,
    method: Method = Method.ATC40_C,
) -> CaseResult:
    """Pushes one frame of the thesis's study, and finds its damage in each zone.

    Every case gets the same materials, so only the walls tell the cases apart.

    Args:
        name: One of `case_names()`.
        spectra: The shaking in each of the three zones, in g at 5% damping.
        samples: How many sets of materials to push, from 1 to 5,000.
        seed: Fixes the draws of the materials.
        method: How the performance point is found.

    Returns:
        Plain JSON, for `summarise`. Spectral displacements are in m.

    Raises:
        BadInput: If the case is unknown, a zone has no spectrum, or a setting is not valid.
    """
    case = next((case for case in study_cases() if case.name == name), None)
    if case is None or set(spectra) != set(Zone):
        raise BadInput(Message("A study needs one of its own cases, and a spectrum for each zone."))
    one_of("method", method, tuple(Method))
    frame = model_building(case.building, THESIS_BASIS).frame
    materials = draw_samples(frame.strengths, samples, seed)
    pushed = {way: push_to_failure(frame, way, materials) for way in Direction}
    zones: dict[str, ZoneResult] = {}
    for zone in Zone:
        worse = worse_direction(
            *([each.outcome(spectra[zone], method) for each in pushed[way]] for way in Direction)
        )
        zones[str(zone)] = {
            # Negated, so that between two samples the higher probability is taken.
            "p_complete": -float(percentiles([-each.p_complete for each in worse])[1]),
            "damage_probabilities": charts.mean_probabilities(worse),
            "sample_statuses": charts.status_counts(worse),
        }
    return {
        "name": name,
        "settings": {
            "solver_version": SOLVER_VERSION,
            "method": str(method),
            "samples": samples,
            "seed": seed,
            "spectra": {str(zone): spectra[zone].as_dict() for zone in Zone},
        },
        "medians_sd_m": {
            str(way): charts.plain(charts.sample_medians_sd_m(pushed[way])) for way in Direction
        },
        "zones": zones,
    }


def summarise(pieces: Iterable[CaseResult], version: str = "draft") -> StudySummary:
    """Sums up the study as fragility curves, damage matrices and a draft score table.

    Args:
        pieces: What `run_case` returned for every case, in any order.
        version: The name to give the draft table.

    Returns:
        Plain JSON. `table_from_dict` turns its "draft_table" into a ScoreTable.

    Raises:
        BadInput: If a case is missing, or the cases were run with different settings.
    """
    by_name = {piece["name"]: piece for piece in pieces}
    settings = [piece["settings"] for piece in by_name.values()]
    if set(by_name) != set(case_names()) or any(each != settings[0] for each in settings):
        raise BadInput(Message("A study needs all its cases, run with the same settings."))
    done = [(case, by_name[case.name]) for case in study_cases()]
    statuses: Counter[str] = Counter()
    for (_, piece), zone in product(done, Zone):
        statuses.update(piece["zones"][zone]["sample_statuses"])
    return {
        **settings[0],
        "sample_statuses": dict(statuses),
        "typologies": [_typology(done, *group) for group in product(Typology, (None, 2, 3))],
        "cases": [
            {
                "name": case.name,
                "role": str(case.role),
                "p_complete": {str(zone): piece["zones"][zone]["p_complete"] for zone in Zone},
            }
            for case, piece in done
        ],
        "draft_table": table_as_dict(_draft_table(done, version)),
    }


def table_as_dict(table: ScoreTable) -> dict[str, Any]:
    """A score table as JSON. Each row lists the parts of its key, and then a score in tenths."""
    return {
        "version": table.version,
        **{
            name: [[*map(str, key), tenths] for key, tenths in getattr(table, name).items()]
            for name in ("basic_tenths", "minimum_tenths", "modifier_tenths")
        },
    }


def table_from_dict(plain: Mapping[str, Any]) -> ScoreTable:
    basic, minimum = (
        {(Typology(typology), Zone(zone)): int(tenths) for typology, zone, tenths in plain[name]}
        for name in ("basic_tenths", "minimum_tenths")
    )
    modifiers = {
        (Irregularity(kind), Typology(typology), Thickness(wall), Zone(zone)): int(tenths)
        for kind, typology, wall, zone, tenths in plain["modifier_tenths"]
    }
    return ScoreTable(plain["version"], basic, minimum, modifiers)


def _typology(
    done: list[tuple[StudyCase, CaseResult]], typology: Typology, storeys: int | None
) -> TypologySummary:
    pieces = [
        piece
        for case, piece in done
        if (case.role, case.typology) == (Role.TYPICAL, typology)
        and storeys in (None, case.building.layout.storeys)
    ]

    def mean(zone: Zone, state: DamageState) -> float:
        return float(
            np.mean([each["zones"][zone]["damage_probabilities"][state] for each in pieces])
        )

    return {
        "typology": str(typology),
        "storeys": storeys,
        "frames": len(pieces),
        "fragility": {
            str(way): charts.fragility_band(
                np.vstack([each["medians_sd_m"][way] for each in pieces])
            )
            for way in Direction
        },
        "damage_matrix": {
            str(zone): {str(state): mean(zone, state) for state in DamageState} for zone in Zone
        },
    }


def _draft_table(done: list[tuple[StudyCase, CaseResult]], version: str) -> ScoreTable:
    """Minimum scores and short-column modifiers stay as published: no case here yields them."""
    published = load_table()
    basic = {}
    for typology, zone in product(Typology, Zone):
        p_complete = max(
            piece["zones"][zone]["p_complete"]
            for case, piece in done
            if (case.role, case.typology) == (Role.BASIC, typology)
        )
        basic[typology, zone] = tenths_below(equivalent_score(p_complete, REGULAR_COLLAPSE_FACTOR))
    modifiers = dict(published.modifier_tenths)
    table = ScoreTable(version, basic, published.minimum_tenths, modifiers)
    cases = [
        Case(kind, case.typology, case.thickness, zone, piece["zones"][zone]["p_complete"])
        for (case, piece), zone in product(done, Zone)
        if (kind := case.irregularity)
    ]
    for group, modifier in derive_modifiers(cases, table).items():
        for thickness in [group.thickness] if group.thickness else Thickness:
            # An irregularity never earns a building anything.
            key = group.irregularity, group.typology, thickness, group.zone
            modifiers[key] = min(tenths_below(modifier), 0)
    return table
