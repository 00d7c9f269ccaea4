"""Reruns the thesis's study and sets it beside the published figures, as Markdown.

python -m benchmarks.thesis
"""

from dataclasses import replace
from typing import Any

import numpy as np

from fragility.analysis.outcomes import push_to_failure
from fragility.analysis.study import case_names, run_case, summarise, table_from_dict
from fragility.analysis.study_cases import Role, study_cases
from fragility.demand.spectra import provisional_zone_spectra
from fragility.scoring.cases import load_cases
from fragility.scoring.table import ScoreTable, load_table
from fragility.scoring.zones import Zone
from fragility.structure.damage_states import Capacity
from fragility.structure.frame import THESIS_BASIS, Direction, Frame
from fragility.structure.materials import Samples, Strengths
from fragility.structure.modelling import model_building
from fragility.structure.pushover import push
from fragility.structure.sections import moment_capacity_knm

EXAMPLE = "T01-S03-FGS-DW-QO"


def row(*cells: object) -> None:
    print("| " + " | ".join(map(str, cells)) + " |")


def table(*titles: str) -> None:
    print()
    row(*titles)
    print("|---" * len(titles) + "|")


def span(values: Any, scale: float, digits: int) -> str:
    return f"{scale * np.min(values):.{digits}f} to {scale * np.max(values):.{digits}f}"


def peak_kn(frame: Frame, **strengths: float) -> float:
    (curve,) = push(replace(frame, strengths=Strengths(**strengths)), Direction.X)
    return float(curve.shear_kn.max())


def findings() -> None:
    typical = [case for case in study_cases() if case.role is Role.TYPICAL]
    frames = {case.name: model_building(case.building, THESIS_BASIS).frame for case in typical}
    means = Samples.of(Strengths())
    pushed = {name: push_to_failure(frame, Direction.X, means)[0] for name, frame in frames.items()}
    found = {name: c for name, (_, c) in pushed.items() if isinstance(c, Capacity)}
    peaks = {name: curve.shear_kn.max() for name, (curve, _) in pushed.items()}
    table(f"Along the building, {len(found)} frames", "Here")
    walled = [c.drift[1] for name, c in found.items() if "OGS" not in name]
    row("Drift when walls pass their peak (%)", span(walled, 100, 1))
    row("Drift when hinges form (%)", span([c.drift[2] for c in found.values()], 100, 1))
    row("Drift at complete damage (%)", span([c.drift[3] for c in found.values()], 100, 1))
    row("Sd at complete damage (mm)", span([c.medians_sd_m[3] for c in found.values()], 1000, 0))
    loads = [frame.carried_kn[0] / 18 for name, frame in frames.items() if name.startswith("T01")]
    moments = moment_capacity_knm(frames[EXAMPLE].column.profile(), means, np.array([loads]))
    row("Inner ground column of T01 (kN m)", span(moments, 1, 0))
    for better, worse in (("FGS", "OGS"), ("DW", "SW"), ("T02-S02-MCW", "T01-S02-FGS")):
        ratios = [peaks[n] / peaks[n.replace(better, worse)] for n in peaks if better in n]
        row(f"Peak shear, {better} over {worse}", span(ratios, 1, 2))
    for key, low, high in (("fm_mpa", 0.94, 2.36), ("fc_mpa", 17, 23), ("fy_mpa", 437, 483)):
        weak, strong = (peak_kn(frames[EXAMPLE], **{key: value}) for value in (low, high))
        row(f"{EXAMPLE}: {key} from {low} to {high}", f"{strong / weak - 1:+.0%}")


def study() -> None:
    spectra = provisional_zone_spectra()
    result = summarise(run_case(name, spectra) for name in case_names())
    print(f"\nSample statuses: {result['sample_statuses']}")
    table("Typology", "Median Sd in X (mm)", "In Y", "P(complete), zones I / II / III")
    for group in result["typologies"]:
        if group["storeys"]:
            medians = (
                " / ".join(f"{1000 * (state['sd_m']['median'] or 0):.0f}" for state in states)
                for states in group["fragility"].values()
            )
            complete = " / ".join(f"{z['complete']:.3f}" for z in group["damage_matrix"].values())
            row(f"{group['typology']}, {group['storeys']} storeys", *medians, complete)
    scores(load_table(), table_from_dict(result["draft_table"]))
    ours = {case["name"]: case["p_complete"] for case in result["cases"]}
    table("Zone", "P(complete) here over the thesis's: 5th, median, 95th")
    for zone in Zone:
        ratios = [
            ours[f"{c.typology}-{c.irregularity}-{c.thickness}-{c.name}"][zone] / c.p_complete
            for c in load_cases()
            if c.zone is zone
        ]
        row(zone, ", ".join(f"{ratio:.1f}" for ratio in np.percentile(ratios, (5, 50, 95))))


def scores(published: ScoreTable, draft: ScoreTable) -> None:
    table("Score or modifier", "Published, I / II / III", "Draft")
    for name in ("basic_tenths", "modifier_tenths"):
        for key in dict.fromkeys(key[:-1] for key in getattr(published, name)):
            cells = (
                " / ".join(f"{getattr(each, name)[*key, zone] / 10:.1f}" for zone in Zone)
                for each in (published, draft)
            )
            row(" ".join(key), *cells)


if __name__ == "__main__":
    findings()
    study()
