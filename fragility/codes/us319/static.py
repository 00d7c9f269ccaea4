"""The seismic coefficient method: clauses 7, 8, 9.1 and 11."""

import math
from dataclasses import dataclass

import numpy as np

from fragility.codes.us319.building import (
    IMPORTANCE_FACTOR,
    ZONE_FACTOR,
    Building,
    Form,
    Frame,
)
from fragility.codes.us319.sheet import Section, SheetLine, at_level, figure
from fragility.messages import Message
from fragility.quantities import GRAVITY_M_S2, Floats

STOREY_SHEAR = Message("Storey shear")
BASE_SHEAR = Message("Base shear")


@dataclass(frozen=True, eq=False)
class Response:
    """Under the design forces, before the factor 5/K. Movements need storey stiffnesses."""

    shears_kn: Floats
    drifts_m: Floats | None
    deflections_m: Floats | None


@dataclass(frozen=True, eq=False)
class StaticAnalysis:
    design_coefficient: float
    forces_kn: Floats
    response: Response
    sections: tuple[Section, ...]


def analyse_static(building: Building) -> StaticAnalysis:
    top_share = _top_share(building)
    moments = np.multiply(building.weights_kn, building.levels_m)
    shares = (1 - top_share) * moments / moments.sum()
    shares[-1] += top_share

    periods_s, period_section = _periods(building, shares)
    # Clause 9.1.3 reads C at the approximate period and 8.2 at the computed one: meet both.
    period_s = max(periods_s, key=building.basic_coefficient)
    design = building.basic_coefficient(period_s) * building.zik
    forces_kn = design * sum(building.weights_kn) * shares
    response = _respond(building, forces_kn)
    sections = (
        _weight_section(building),
        period_section,
        _shear_section(building, period_s, design),
        _force_section(building, top_share, forces_kn, response.shears_kn),
    )
    return StaticAnalysis(design, forces_kn, response, sections)


def _top_share(building: Building) -> float:
    """Clause 11.2.1."""
    if building.form == Form.TANK:
        return 1.0
    if building.form == Form.CHIMNEY:
        return 0.2
    slenderness = building.height_m / (building.system_width_m or building.length_m)
    return 0.1 if round(slenderness, 9) >= 3 else 0.0


def _respond(building: Building, forces_kn: Floats) -> Response:
    shears_kn = np.cumsum(forces_kn[::-1])[::-1]
    if not building.stiffnesses_kn_m:
        return Response(shears_kn, None, None)
    drifts_m = shears_kn / np.array(building.stiffnesses_kn_m)
    return Response(shears_kn, drifts_m, np.cumsum(drifts_m))


def _periods(building: Building, shares: Floats) -> tuple[list[float], Section]:
    height_m = building.height_m
    if building.frame == Frame.OTHER:
        rough_s = 0.09 * height_m / math.sqrt(building.length_m)
        formula = f"T = 0.09 H / √D′ = 0.09 × {figure(height_m)} / √{figure(building.length_m)}"
    else:
        factor = 0.085 if building.frame == Frame.STEEL else 0.06
        rough_s = factor * height_m**0.75
        formula = f"T = {factor} H^¾ = {factor} × {figure(height_m)}^¾"
    title = Message("Period")
    rough = SheetLine(
        "period_approximate", Message("Approximate period"), formula, rough_s, "s", "8.3"
    )
    # The period does not depend on the size of the forces, so their shares will do.
    moved_m = _respond(building, shares).deflections_m
    if moved_m is None:
        note = Message("The approximate period serves for first sizing only.")
        return [rough_s], Section(title, (rough,), (note,))

    inertia = np.dot(building.weights_kn, moved_m**2)
    period_s = 2 * math.pi * math.sqrt(inertia / (GRAVITY_M_S2 * np.dot(shares, moved_m)))
    formula = "T = 2π √(Σ W d² / (g Σ F d))"
    lines = (
        rough,
        SheetLine("period", Message("Computed period"), formula, period_s, "s", "8.2"),
        SheetLine(
            "period_ratio",
            Message("Ratio of the periods"),
            f"{figure(rough_s)} / {figure(period_s)}",
            rough_s / period_s,
            "",
            "8.3",
        ),
    )
    note = Message("The larger C of the two periods is used, so a ratio over 1.2 is allowed for.")
    return [rough_s, period_s], Section(title, lines, (note,))


def _weight_section(building: Building) -> Section:
    title = Message("Seismic weight")
    lines = [
        SheetLine(
            f"weight_{index + 1}",
            at_level(title, index),
            f"Wi = {figure(storey.dead_kn)} + {storey.live_share:g} × "
            f"{figure(storey.live_kpa)} × {figure(storey.area_m2)}",
            storey.weight_kn,
            "kN",
            "7",
        )
        for index, storey in enumerate(building.storeys)
    ]
    total = SheetLine("weight", title, "Wt = Σ Wi", sum(building.weights_kn), "kN", "7")
    return Section(title, (*lines, total))


def _shear_section(building: Building, period_s: float, design: float) -> Section:
    c, z = building.basic_coefficient(period_s), ZONE_FACTOR[building.zone]
    i, k = IMPORTANCE_FACTOR[building.importance], building.performance_factor
    weight_kn = sum(building.weights_kn)
    product = " × ".join(map(figure, (c, z, i, k)))
    shear = f"V = Cd Wt = {figure(design)} × {figure(weight_kn)}"
    lines = (
        SheetLine("c", Message("Basic coefficient"), f"C({figure(period_s)} s)", c, "", "9.1.3"),
        SheetLine("z", Message("Zone %(zone)s", zone=building.zone), "Z", z, "", "9.1.6"),
        SheetLine("i", building.importance.label, "I", i, "", "9.1.7"),
        SheetLine("k", building.structural_type.label, "K", k, "", "9.1.8"),
        SheetLine(
            "cd", Message("Design coefficient"), f"Cd = C Z I K = {product}", design, "", "9.1.1"
        ),
        SheetLine("cd_vertical", Message("Vertical coefficient"), "Cd / 2", design / 2, "", "9.3"),
        SheetLine("base_shear", BASE_SHEAR, shear, design * weight_kn, "kN", "11.1.1"),
    )
    return Section(BASE_SHEAR, lines, (Message("C is as entered, from Figure 1 of the code."),))


def _force_section(
    building: Building, top_share: float, forces_kn: Floats, shears_kn: Floats
) -> Section:
    title = Message("Horizontal force")
    total = figure(float(np.dot(building.weights_kn, building.levels_m)))
    spread = f"{1 - top_share:g} V" if top_share else "V"
    lines = []
    for index, level_m in enumerate(building.levels_m):
        weight = figure(building.weights_kn[index])
        formula = f"Fi = {spread} Wi hi / Σ W h = {spread} × {weight} × {figure(level_m)} / {total}"
        if top_share and index == len(forces_kn) - 1:
            formula = formula.replace("= ", f"= {top_share:g} V + ")
        force_kn = float(forces_kn[index])
        lines.append(
            SheetLine(
                f"force_{index + 1}", at_level(title, index), formula, force_kn, "kN", "11.2.1"
            )
        )
    lines += [
        SheetLine(
            f"shear_{index + 1}", at_level(STOREY_SHEAR, index), "Σ Fj, j ≥ i", kn, "kN", "11.2.2"
        )
        for index, kn in enumerate(shears_kn.tolist())
    ]
    return Section(title, tuple(lines))
