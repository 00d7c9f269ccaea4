"""Laboratory columns and frames, and surveyed buildings, as the product's own models."""

import math
import re
from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from fragility.analysis.draws import Demand, DrawResults
from fragility.analysis.estimate import Sampling, sampled
from fragility.analysis.recalculate import DEFAULT_SAMPLES
from fragility.collapse import SHIPPED_CALIBRATION
from fragility.demand.spectra import IS1893, Spectrum
from fragility.demand.zones import anchor_pga_g, shapes_of
from fragility.performance.points import Method
from fragility.quantities import BadInput
from fragility.scoring.layout import Roof
from fragility.structure.assembly import assemble, assemble_both_ways
from fragility.structure.building import Dimensions
from fragility.structure.collapse_push import ColumnDraws, push_to_collapse
from fragility.structure.columns import (
    LINK_YIELD_MPA,
    TiedColumn,
    shear_rigidity_kpa,
    slip_diameters,
)
from fragility.structure.frame import (
    MOST_STOREYS,
    SURVEY_BASIS,
    Bars,
    Direction,
    Frame,
    Infill,
    Links,
    Profile,
    Section,
    Storey,
)
from fragility.structure.history import EndLawCache
from fragility.structure.interpolation import at_step
from fragility.structure.materials import Samples, Strengths
from fragility.structure.members import axial_position, column_law
from fragility.structure.sections import axial_limits_kn
from fragility.structure.weights import floor_weights_kn

Row = Mapping[str, str]
FIELD_SPECTRUM = IS1893(0.1, "medium")
"""The product's own default. Ranking needs one spectrum under which few buildings are certain to fail."""


def number(row: Row, name: str, default: float | None = None) -> float:
    text = (row.get(name) or "").strip()
    if not text and default is not None:
        return default
    try:
        if math.isfinite(value := float(text)):
            return value
    except ValueError:
        pass
    raise BadInput(f"{name} must be a number, not {text!r}.")


def predict_column(row: Row) -> dict[str, float]:
    depth_mm, width_mm = number(row, "depth_mm"), number(row, "width_mm")
    axial_kn = number(row, "axial_kn")
    spacing_mm = number(row, "link_spacing_mm", 0) or depth_mm  # so far apart, links give nothing
    length_m = 2 * number(row, "shear_span_mm") / 1000
    samples = Samples(*np.array([[number(row, "fc_mpa")], [number(row, "fy_mpa")], [1.0]]))
    profile = _column_profile(row)
    level = axial_position(axial_kn / axial_limits_kn(profile, samples)[int(axial_kn > 0)])
    law = column_law(profile, samples)
    strength_knm, yield_bend = (
        at_step(each, level).item() for each in (law.strength_knm, law.yield_bend)
    )
    column = TiedColumn(
        depth_mm,
        width_mm,
        1000 * length_m,
        number(row, "link_ratio", 0) * width_mm * spacing_mm,
        spacing_mm,
        number(row, "link_fy_mpa", 0) or LINK_YIELD_MPA,
        number(row, "fc_mpa"),
    )
    peak_kn = min(column.flexural_shear_kn(strength_knm), column.shear_strength_kn(axial_kn))
    slip_mm = number(row, "face1_bar_mm") * slip_diameters(samples).item()
    drift = column.yield_drift(
        yield_bend, slip_mm, strength_knm, shear_rigidity_kpa(samples).item()
    )
    a, b = column.rotations(axial_kn, strength_knm)
    return {
        "peak_kn": float(peak_kn),
        "drift_at_80pct": float(drift + a),
        "drift_at_axial_failure": float(drift + b),
    }


def _column_profile(row: Row) -> Profile:
    def area_m2(count: str, diameter: str) -> float:
        return number(row, count, 0) * math.pi * number(row, diameter, 0) ** 2 / 4e6

    depth_m, layers = number(row, "depth_mm") / 1000, int(number(row, "mid_layers", 0))
    reach_m = number(row, "eff_depth_mm") / 1000 - depth_m / 2
    areas_m2 = (
        area_m2("face1_bars", "face1_bar_mm"),
        *[area_m2("mid_bars_per_layer", "mid_bar_mm")] * layers,
        area_m2("face2_bars", "face2_bar_mm"),
    )
    offsets_m = tuple(np.linspace(-reach_m, reach_m, layers + 2).tolist())
    return Profile(depth_m, number(row, "width_mm") / 1000, offsets_m, areas_m2)


def predict_frame(row: Row) -> dict[str, float]:
    """Two copies stand side by side, scaled to a school's storey. Stresses do not change with scale."""
    scale = 3000 / number(row, "storey_height_mm")
    bay_m, beam = scale * number(row, "bay_mm") / 1000, _section(row, "beam", scale)
    load_kn = (
        2 * number(row, "column_load_kn", 0) + number(row, "beam_load_kn_m", 0) * bay_m / scale
    )
    wall = None
    if (row.get("infill") or "none") != "none":
        wall = Infill(number(row, "opening_ratio", 0), scale * number(row, "wall_mm"))
    storey = Storey(3.0, max(2 * load_kn * scale**2, 1), (wall, wall))
    frame = Frame(
        (bay_m,), (6.0,), _section(row, "col", scale), beam, beam, (storey,), basis=SURVEY_BASIS
    )
    strengths = (
        number(row, "fc_mpa"),
        number(row, "fy_mpa"),
        number(row, "fm_mpa", None if wall else 1),
    )
    law_cache = EndLawCache(Samples(*np.array(strengths)[:, None]))
    [assembly] = assemble(frame, Direction.X)
    failing = push_to_collapse(assembly, law_cache, ColumnDraws.plain())
    peak = failing.shear_kn[0, 0].argmax()
    return {
        "peak_kn": float(failing.shear_kn[0, 0, peak]) / 2 / scale**2,
        "drift_at_peak": float(failing.weak_drift[0, 0, peak]),
    }


def _section(row: Row, member: str, scale: float) -> Section:
    def area_mm2(place: str) -> float:
        groups = re.findall(r"(\d+)#([\d.]+)", row.get(f"{member}_{place}") or "")
        return sum(int(count) * math.pi * (scale * float(mm)) ** 2 / 4 for count, mm in groups)

    def bars(total_mm2: float, least: int) -> Bars:
        """As few as keep within the sizes that a section takes."""
        count = max(least, math.ceil(total_mm2 / Bars(1, 50).each_mm2))
        return Bars(count, max(math.sqrt(4 * total_mm2 / count / math.pi), 4))

    top, bottom = (bars(area_mm2("corner") / 2 + area_mm2(face), 2) for face in ("top", "bot"))
    sides = bars(area_mm2("mid") / 2, 1) if area_mm2("mid") else None
    links = Links()
    for name in ("links", "end_links"):
        found = re.fullmatch(
            r"(\d*)#([\d.]+)@([\d.]+)", (row.get(f"{member}_{name}") or "").strip()
        )
        if found and float(found[2]) and float(found[3]):
            diameter_mm, spacing_mm = scale * float(found[2]), scale * float(found[3])
            links = Links(min(max(diameter_mm, 3), 20), min(max(spacing_mm, 30), 1000))
            break
    depth_mm, width_mm = (scale * number(row, f"{member}_{side}_mm") for side in ("depth", "width"))
    return Section(depth_mm, width_mm, top, bottom, sides, links)


def predict_building(row: Row, spectrum: Spectrum = FIELD_SPECTRUM) -> dict[str, float]:
    """Each direction's walls become the long walls of a frame of their own. The worse one rules."""
    pushes, demand = list[DrawResults](), Demand(shapes_of(spectrum))
    for way in ("ns", "ew"):
        frame = equivalent_frame(row, way)
        sampling = Sampling.of(frame, Dimensions(), DEFAULT_SAMPLES, 0)
        along = assemble_both_ways(frame, Direction.X)
        pushes += sampled(along, sampling, demand, (Method.ATC40_C,)).values()
    capacity_g, storeys = (
        DrawResults.worst(pushes).capacity_range.median_g,
        round(number(row, "storeys")),
    )
    curve = SHIPPED_CALIBRATION.frame_curve(capacity_g, storeys)
    return {"collapse_probability": curve.chance(anchor_pga_g(spectrum))}


_BAYS, _BAY_M, _COLUMN_MM, _STEEL_RATIO, _SILL_M = 4, 4.0, 300, 0.01, 2.0
_CONCRETE_OVER_MASONRY = 10  # as in the priority index


def equivalent_frame(row: Row, way: str) -> Frame:
    """A slice of four rows by four bays, with the building's areas of column and wall to its weight.

    All that the survey leaves out is assumed, and the same for every building: 300 mm columns with
    1% of steel, 3 m storeys, the product's default materials, and walls alike on every floor.
    Only columns were measured, so the beams are stout enough for the columns to govern.
    """
    storeys = max(round(number(row, "storeys")), 1)
    modelled, columns = min(storeys, MOST_STOREYS), 4 * (_BAYS + 1)
    column_m2 = max(number(row, "column_m2", 0), 1e-4 * number(row, "total_floor_m2"))
    slice_share = columns * (_COLUMN_MM / 1000) ** 2 / column_m2
    wall_m2 = number(row, f"masonry_{way}_m2", 0)
    wall_m2 += _CONCRETE_OVER_MASONRY * number(row, f"rc_wall_{way}_m2", 0)
    thickness_mm = 1000 * slice_share * wall_m2 / (2 * _BAYS * (_BAY_M - _COLUMN_MM / 1000))
    full = None
    if thickness_mm >= 1:
        full = Infill(0.0, min(max(thickness_mm, 25), 1000))
    captive = Infill(0.0, 115, height_m=_SILL_M) if number(row, "captive", 0) else None
    bars = Bars(2, math.sqrt(_STEEL_RATIO / math.pi) * _COLUMN_MM)
    beam = Section(500, 300, Bars(3, 20), Bars(3, 20))
    floor_m2 = slice_share * number(row, "total_floor_m2") / modelled
    frame = Frame(
        (_BAY_M,) * _BAYS,
        (min(max(floor_m2 / (3 * _BAYS * _BAY_M), 0.6), 40),) * 3,
        Section(_COLUMN_MM, _COLUMN_MM, bars, bars),
        beam,
        beam,
        (Storey(3.0, 1.0, (captive, full, full, captive)),) * modelled,
        Strengths(),
        SURVEY_BASIS,
    )
    weights_kn = floor_weights_kn(frame, 150, Roof.SLAB, 0)
    weighed = (replace(s, weight_kn=kn) for s, kn in zip(frame.storeys, weights_kn, strict=True))
    return replace(frame, storeys=tuple(weighed))
