"""A frame as an OpenSeesPy script, so that an engineer can check the solver in 3D."""

from importlib.resources import files
from itertools import chain, product
from pprint import pformat
from string import Template
from typing import Any

import numpy as np

from fragility.structure import materials
from fragility.structure.frame import (
    BAR_INSET_MM,
    Direction,
    Frame,
    Section,
    tributary_shares,
)
from fragility.structure.materials import KPA_PER_MPA, CrushingLaw, Samples
from fragility.structure.struts import Panel, strut_stress_mpa
from fragility.structure.weights import line_weights_kn


def opensees_script(frame: Frame, name: str = "") -> str:
    """`name` is people's text. It enters only as an escaped literal, so it can never run."""
    strengths = frame.strengths
    strut_mpa = float(strut_stress_mpa(np.array(strengths.fm_mpa), frame.basis))
    model = {
        "xs": _running(frame.bays_x_m),
        "ys": _running(frame.bays_y_m),
        "zs": _running(tuple(frame.heights_m)),
        "weights": frame.weights_kn.round(3).tolist(),
        "parts": {str(way): _parts(frame, way) for way in Direction},
        "cross_beams": frame.cross_beams,
        "core": _concrete01(materials.CORE, strengths.fc_mpa),
        "cover": _concrete01(materials.COVER, strengths.fc_mpa),
        "masonry": _concrete01(frame.basis.strut_law, strut_mpa),
        "steel": [
            float(KPA_PER_MPA * strengths.fy_mpa),
            materials.STEEL_MODULUS_KPA,
            materials.STEEL_HARDENING,
        ],
        "concrete_modulus": round(
            KPA_PER_MPA * float(materials.concrete_modulus_mpa(np.array(strengths.fc_mpa)))
        ),
        "bar_inset": BAR_INSET_MM / 1000,
        "beam_x": _section(frame.beam_x),
        "beam_y": _section(frame.beam_y),
        "columns": [_section(column) for column in frame.columns],
        "struts": _struts(frame),
        "cuts": {str(way): _cuts(frame, way) for way in Direction},
    }
    template = files(__package__).joinpath("opensees_script.txt").read_text(encoding="utf-8")
    return Template(template).substitute(
        name=ascii(str.__str__(name)),
        model=pformat(model, width=92, compact=True, sort_dicts=False),
    )


def _running(lengths_m: tuple[float, ...]) -> list[float]:
    return [round(float(place_m), 6) for place_m in np.cumsum([0.0, *lengths_m])]


def _parts(frame: Frame, direction: Direction) -> list[dict[tuple[int, int], float]]:
    """What sways as one: each column's share of the weight, by its grid line and row."""
    along, across = (tributary_shares(frame.bays_m(way)) for way in (direction, direction.other))
    if frame.light_roof:
        across = np.array(line_weights_kn(frame, direction)) / frame.weights_kn[0]
    lines = [
        {
            (place, line) if direction is Direction.X else (line, place): round(float(share), 9)
            for place, share in enumerate(along * of_line)
        }
        for line, of_line in enumerate(across)
    ]
    return lines if frame.light_roof else [dict(chain.from_iterable(map(dict.items, lines)))]


def _concrete01(law: CrushingLaw, strength_mpa: float) -> list[float]:
    kpa = KPA_PER_MPA * strength_mpa
    figures = (law.peak * kpa, law.peak_strain, law.residue * kpa, law.residue_strain)
    return [-round(float(figure), 6) for figure in figures]


def _section(section: Section) -> dict[str, Any]:
    return {
        "depth": float(section.depth_mm) / 1000,
        "width": float(section.width_mm) / 1000,
        "bars": np.round(np.array(section.bars_mm) / [1e3, 1e3, 1e6], 9).tolist(),
    }


def _cuts(frame: Frame, direction: Direction) -> list[list[list[float]]]:
    """By storey and row: a column's rigid foot, the height of its sill or 0, and its rigid head."""
    clear_m = frame.beam_depth_m(direction) / 2 if frame.basis.clear_heights else 0.0

    def cut(level: int, row: int) -> list[float]:
        panel = Panel.at(frame, Direction.X, level, row, 0)
        if panel is None or not panel.infill.height_m:
            return [clear_m, 0.0, clear_m]
        # Both rigid ends keep within the long beam, so that they never pass the sill.
        half_m = panel.beam_depth_m / 2
        return [min(clear_m, half_m), round(panel.rise_m, 6), half_m]

    rows = range(len(frame.bays_y_m) + 1)
    return [[cut(level, row) for row in rows] for level in range(len(frame.storeys))]


def _struts(frame: Frame) -> list[tuple[tuple[int, int, int], tuple[int, int, int], float]]:
    """The nodes at head and foot, as (floor, grid line, row), and the area."""
    struts, samples = [], Samples.of(frame.strengths)
    for direction, level in product(Direction, range(len(frame.storeys))):
        lines, bays = len(frame.bays_m(direction.other)) + 1, len(frame.bays_m(direction))
        for line, bay in product(range(lines), range(bays)):
            if panel := Panel.at(frame, direction, level, line, bay):
                along = direction is Direction.X
                head = (level + 1, bay, line) if along else (level + 1, line, bay)
                foot = (level, bay + 1, line) if along else (level, line, bay + 1)
                struts.append((head, foot, round(float(panel.area_m2(samples)[0]), 6)))
    return struts
