"""The modal response spectrum method (clause 12), on masses joined by storey springs."""

import numpy as np
from scipy.linalg import eigh

from fragility.codes.us319.building import Building
from fragility.codes.us319.sheet import Section, SheetLine, at_level, at_most, figure
from fragility.codes.us319.static import STOREY_SHEAR, Response
from fragility.messages import Message
from fragility.quantities import GRAVITY_M_S2, BadInput, Floats

DAMPING_RATIO = 0.05  # assumed: the code states none
CLOSE_FREQUENCY_RATIO = 0.85  # within 15% of the higher one


def analyse_modal(building: Building) -> tuple[Response, Section]:
    """Every mode is kept, and each quantity is combined from its own modal values."""
    masses_t = np.array(building.weights_kn) / GRAVITY_M_S2
    springs = np.array(building.stiffnesses_kn_m)
    to_drifts = np.eye(len(springs)) - np.eye(len(springs), k=-1)
    squares, shapes = eigh(to_drifts.T @ np.diag(springs) @ to_drifts, np.diag(masses_t))
    if squares[0] < 1e-12 * squares[-1]:
        raise BadInput(Message("The storey stiffnesses and weights differ too widely."))
    omegas = np.sqrt(squares)
    periods_s = 2 * np.pi / omegas
    participation = masses_t @ shapes  # eigh scales each shape to a modal mass of one
    design = building.zik * np.array([building.basic_coefficient(each) for each in periods_s])

    deflections_m = shapes * participation * design * GRAVITY_M_S2 / squares
    drifts_m = _combine(to_drifts @ deflections_m, omegas)
    response = Response(springs * drifts_m, drifts_m, _combine(deflections_m, omegas))
    mass_shares = participation**2 / masses_t.sum()
    return response, _section(building, periods_s, mass_shares, design, response)


def _combine(by_mode: Floats, omegas: Floats) -> Floats:
    """The complete quadratic combination (Der Kiureghian 1981), which allows for close modes."""
    r, z = omegas[:, None] / omegas, DAMPING_RATIO
    correlation = 8 * z**2 * (1 + r) * r**1.5 / ((1 - r**2) ** 2 + 4 * z**2 * r * (1 + r) ** 2)
    combined: Floats = np.sqrt(np.einsum("si,ij,sj->s", by_mode, correlation, by_mode))
    return combined


def _section(
    building: Building, periods_s: Floats, mass_shares: Floats, design: Floats, response: Response
) -> Section:
    weight_kn = sum(building.weights_kn)
    lines = []
    rows = zip(periods_s.tolist(), mass_shares.tolist(), design.tolist(), strict=True)
    for mode, (period_s, share, cd) in enumerate(rows, start=1):
        lines += [
            SheetLine(
                f"mode_period_{mode}",
                Message("Period of mode %(mode)s", mode=mode),
                "T = 2π / ω",
                period_s,
                "s",
                "8.1",
            ),
            SheetLine(
                f"mode_mass_{mode}",
                Message("Share of mass in mode %(mode)s", mode=mode),
                "α = (Σ W φ)² / (Wt Σ W φ²)",
                share,
                "",
                "12.2",
            ),
            SheetLine(
                f"mode_shear_{mode}",
                Message("Base shear of mode %(mode)s", mode=mode),
                f"Cd(T) α Wt = {figure(cd)} × {figure(share)} × {figure(weight_kn)}",
                cd * share * weight_kn,
                "kN",
                "12.1",
            ),
        ]
    total = float(mass_shares.sum())
    label = Message("Share of mass in all modes")
    lines.append(
        SheetLine("modal_mass", label, "Σ α ≥ 0.9", total, "", "12.2", at_most(0.9, total))
    )
    lines += [
        SheetLine(
            f"modal_shear_{index + 1}",
            at_level(STOREY_SHEAR, index),
            "√(Σ Σ ρjk Vj Vk)",
            shear_kn,
            "kN",
            "12.3",
        )
        for index, shear_kn in enumerate(response.shears_kn.tolist())
    ]
    notes = [Message("Modes are combined by CQC, with an assumed damping ratio of 0.05.")]
    notes += [
        Message("Modes %(one)s and %(other)s are closely spaced.", one=index + 1, other=index + 2)
        for index in np.flatnonzero(periods_s[1:] / periods_s[:-1] >= CLOSE_FREQUENCY_RATIO)
    ]
    return Section(building.method.label, tuple(lines), tuple(notes))
