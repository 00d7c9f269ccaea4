"""From a building to its calculation sheet."""

from fragility.codes.us319 import checks
from fragility.codes.us319.building import Building, Method
from fragility.codes.us319.modal import analyse_modal
from fragility.codes.us319.sheet import Sheet
from fragility.codes.us319.static import analyse_static
from fragility.quantities import Floats


def calculate(building: Building) -> Sheet:
    """Makes the calculation sheet of US 319:2003 for one direction of loading.

    Torsion and parts use the static forces under either method (clauses 12.4.2 and 13.5).

    Args:
        building: The storeys, the site and the method, in kN, m and s.

    Returns:
        The sheet. Each of its lines gives a formula, a value, a unit and the clause.

    Raises:
        BadInput: If the table of C does not reach a period that the calculation needs.
    """
    static = analyse_static(building)
    sections, response = [checks.method_section(building), *static.sections], static.response
    if building.method == Method.MODAL:
        response, modal_section = analyse_modal(building)
        sections.append(modal_section)
    drifts_mm = _design_mm(building, response.drifts_m)
    deflections_mm = _design_mm(building, response.deflections_m)
    sections += [
        checks.torsion_section(building, static.forces_kn.tolist()),
        checks.drift_section(building, drifts_mm),
        checks.separation_section(building, deflections_mm[-1] if deflections_mm else None),
    ]
    if building.parts:
        sections.append(checks.parts_section(building, static.design_coefficient))
    profile = {
        "levels_m": building.levels_m,
        "static_forces_kn": static.forces_kn.tolist(),
        "shears_kn": response.shears_kn.tolist(),
        "drifts_mm": drifts_mm,
        "deflections_mm": deflections_mm,
    }
    return Sheet(tuple(sections), profile)


def _design_mm(building: Building, elastic_m: Floats | None) -> list[float] | None:
    """Design displacements, which are the elastic ones times 5 / K (clause 10.1)."""
    if elastic_m is None:
        return None
    return [1000 * each * 5 / building.performance_factor for each in elastic_m.tolist()]
