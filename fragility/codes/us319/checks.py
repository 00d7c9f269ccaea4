"""Choice of method, torsion, drift, separations and parts: clauses 6.2, 9.2, 10 and 13."""

from fragility.codes.us319.building import Building, Method
from fragility.codes.us319.sheet import Check, Section, SheetLine, at_level, at_most, figure
from fragility.messages import Message

MOST_STATIC_HEIGHT_M = 40
MOST_DRIFT_RATIO = 0.010
MOST_DRIFT_MM = 60
UNSEPARATED_DRIFT_RATIO = 0.0012


def method_section(building: Building) -> Section:
    needs_modal = building.irregular or building.height_m > MOST_STATIC_HEIGHT_M
    modal = building.method == Method.MODAL
    line = SheetLine(
        "method",
        building.method.label,
        "H" if modal else f"H ≤ {MOST_STATIC_HEIGHT_M} m",
        building.height_m,
        "m",
        "6.2",
        Check.FAIL if needs_modal and not modal else Check.PASS,
    )
    notes = [Message("This sheet does not check the strength or detailing of members.")]
    if needs_modal:
        notes.append(Message("An irregular building, or one over 40 m, needs the modal method."))
    return Section(Message("Method"), (line,), tuple(notes))


def torsion_section(building: Building, forces_kn: list[float]) -> Section:
    title = Message("Eccentricity")
    lines, notes = [], []
    for index, storey in enumerate(building.storeys):
        key, label = f"eccentricity_{index + 1}", at_level(title, index)
        if storey.eccentricity_m is None:
            lines.append(
                SheetLine(key, label, "ec / b < 0.3", None, "", "9.2.2", Check.NOT_CHECKED)
            )
            continue
        offset_m, width_m = abs(storey.eccentricity_m), storey.width_m or building.width_m
        ratio = round(offset_m / width_m, 9)
        # The clause leaves exactly 0.3 b to neither of its cases, so it gets the stricter.
        check = Check.PASS if ratio < 0.3 else Check.FAIL
        formula = f"ec / b = {figure(offset_m)} / {figure(width_m)} < 0.3"
        lines.append(SheetLine(key, label, formula, ratio, "", "9.2.2", check))
        if check is Check.FAIL:
            notes = [Message("This eccentricity needs a three-dimensional modal analysis.")]
            continue
        if ratio < 0.1 and len(building.storeys) <= 4:
            cases = [("", "ed = 0", 0.0, "9.2.2(a)")]
        else:
            cases = [
                ("", "ed = ec + 0.1 b", offset_m + 0.1 * width_m, "9.2.2(b)"),
                ("_other", "ed = ec − 0.1 b", offset_m - 0.1 * width_m, "9.2.2(b)"),
            ]
        for side, formula, design_m, clause in cases:
            suffix, force_kn = f"{side}_{index + 1}", forces_kn[index]
            design = at_level(Message("Design eccentricity"), index)
            torque = at_level(Message("Torque"), index)
            product = f"Fi ed = {figure(force_kn)} × {figure(design_m)}"
            lines += [
                SheetLine(f"design_eccentricity{suffix}", design, formula, design_m, "m", clause),
                SheetLine(
                    f"torque{suffix}", torque, product, force_kn * design_m, "kN m", "12.4.2"
                ),
            ]
    return Section(title, tuple(lines), tuple(notes))


def drift_section(building: Building, drifts_mm: list[float] | None) -> Section:
    """`drifts_mm` include the factor 5/K."""
    title = Message("Storey drift")
    factor = 5 / building.performance_factor
    lines = [
        SheetLine("deflection_factor", Message("Deflection factor"), "5 / K", factor, "", "10.1")
    ]
    if drifts_mm is None:
        lines.append(
            SheetLine("drift", title, "Δ / h ≤ 0.010", None, "", "10.3", Check.NOT_CHECKED)
        )
        return Section(title, tuple(lines), (Message("Deflections need storey stiffnesses."),))
    for index, (storey, drift_mm) in enumerate(zip(building.storeys, drifts_mm, strict=True)):
        ratio = drift_mm / (1000 * storey.height_m)
        lines += [
            SheetLine(
                f"drift_{index + 1}",
                at_level(title, index),
                f"Δ = (5 / K) Vi / ki ≤ {MOST_DRIFT_MM} mm",
                drift_mm,
                "mm",
                "10.3",
                at_most(drift_mm, MOST_DRIFT_MM),
            ),
            SheetLine(
                f"drift_ratio_{index + 1}",
                at_level(Message("Drift ratio"), index),
                f"Δ / h = {figure(drift_mm)} / {figure(1000 * storey.height_m)} ≤ 0.010",
                ratio,
                "",
                "10.3",
                at_most(ratio, MOST_DRIFT_RATIO),
            ),
        ]
        if at_most(ratio, UNSEPARATED_DRIFT_RATIO) is Check.FAIL:
            label = at_level(Message("Gap around stairs, rigid partitions and glass"), index)
            key, gap_mm = f"element_gap_{index + 1}", max(drift_mm, 10.0)
            lines.append(SheetLine(key, label, "max(Δ, 10 mm)", gap_mm, "mm", "13.6.2.2"))
    return Section(title, tuple(lines))


def separation_section(building: Building, roof_mm: float | None) -> Section:
    """At the roof, where the gap must be widest. An unknown deflection can fail but not pass."""
    height_mm, own_mm = 1000 * building.height_m, roof_mm or 0.0
    label = Message("Design deflection at the roof")
    lines = [SheetLine("roof_deflection", label, "d", roof_mm, "mm", "10.1")]
    if len(building.storeys) > 3:
        least_mm = max(own_mm, 0.002 * height_mm, 25.0)
        lines.append(
            _gap_line(
                ("boundary_gap", Message("Gap to the boundary"), "10.2.1"),
                "max(d, 0.002 h, 25 mm)",
                least_mm,
                building.boundary_gap_mm,
                complete=roof_mm is not None,
            )
        )
    if neighbour := building.neighbour:
        least_mm = max(own_mm + (neighbour.deflection_mm or 0), 0.004 * height_mm, 50.0)
        lines.append(
            _gap_line(
                ("neighbour_gap", Message("Gap to the next building"), "10.2.2"),
                "max(d + d′, 0.004 h, 50 mm)",
                least_mm,
                neighbour.gap_mm,
                complete=roof_mm is not None and neighbour.deflection_mm is not None,
            )
        )
    notes = () if neighbour else (Message("No other building on the site was entered."),)
    return Section(Message("Separation"), tuple(lines), notes)


def parts_section(building: Building, design_coefficient: float) -> Section:
    lines = []
    for number, part in enumerate(building.parts, start=1):
        if part.own_period_s is None:
            cp, p = design_coefficient, 1 + part.height_m / building.height_m
        else:
            cp, p = building.basic_coefficient(part.own_period_s) * building.zik, 1.0
        product = " × ".join(map(figure, (cp, p, part.performance_factor, part.weight_kn)))
        force_kn = cp * p * part.performance_factor * part.weight_kn
        vertical = Message("%(name)s, vertical", name=part.name)
        formula = f"Fp = Cp P Kp Wp = {product}"
        lines += [
            SheetLine(f"part_{number}", part.name, formula, force_kn, "kN", "13.5"),
            SheetLine(f"part_vertical_{number}", vertical, "Fp / 2", force_kn / 2, "kN", "9.3"),
        ]
    return Section(Message("Forces on parts"), tuple(lines))


def _gap_line(
    heading: tuple[str, str, str],
    formula: str,
    least_mm: float,
    gap_mm: float | None,
    *,
    complete: bool,
) -> SheetLine:
    key, label, clause = heading
    check = at_most(least_mm, gap_mm)
    if check is Check.PASS and not complete:
        check = Check.NOT_CHECKED
    if gap_mm is not None:
        formula += f" ≤ {figure(gap_mm)} mm"
    shown_mm = least_mm if complete or check is Check.FAIL else None
    return SheetLine(key, label, formula, shown_mm, "mm", clause, check)
