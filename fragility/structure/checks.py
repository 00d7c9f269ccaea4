"""Two local checks that are reported beside a score and leave it unchanged."""

import math
from typing import NamedTuple

import numpy as np

from fragility.messages import Labelled, Message
from fragility.quantities import Floats
from fragility.structure.columns import LINK_YIELD_MPA, TiedColumn
from fragility.structure.frame import (
    Direction,
    Frame,
    Profile,
    Section,
    tributary_shares,
)
from fragility.structure.materials import Samples
from fragility.structure.sections import moment_capacity_knm

STRONG_COLUMN_RATIO = 1.2


class CheckKind(Labelled):
    SHORT_COLUMN = "short_column", Message("Short columns")
    STRONG_COLUMN = "strong_column", Message("Columns stronger than beams")


class Check(NamedTuple):
    """The worst member of one storey. Forces are in kN and moments in kN m."""

    kind: CheckKind
    direction: Direction
    level: int
    demand: float
    capacity: float

    @property
    def passes(self) -> bool:
        return self.capacity >= self.demand


def shear_strength_kn(column: Section, fc_mpa: float, axial_kn: float) -> float:
    """Along the building. ACI 318-14, 22.5.6.1 and 22.5.10.5.3, with no reduction factor."""
    depth_mm = 1000 * column.profile().effective_depth_m
    axial_mpa = axial_kn / column.area_m2 / 1000
    concrete_n = 0.17 * (1 + axial_mpa / 14) * math.sqrt(fc_mpa) * column.width_mm * depth_mm
    return (concrete_n + column.links.area_per_length_mm * LINK_YIELD_MPA * depth_mm) / 1000


def _strength_kn(frame: Frame, column: Section, free_m: float, axial_kn: float) -> float:
    """A surveyed frame is checked by the strength at which its columns fail in the push."""
    fc_mpa = frame.strengths.fc_mpa
    if not frame.basis.columns_fail:
        return shear_strength_kn(column, fc_mpa, axial_kn)
    return float(TiedColumn.of(column, Direction.X, free_m, fc_mpa).shear_strength_kn(axial_kn))


def short_columns(frame: Frame) -> list[Check]:
    """Shear of 2 M / free height, beside each storey's part-height walls."""
    checks = []
    for level, (storey, column) in enumerate(zip(frame.storeys, frame.columns, strict=True)):
        here = []
        for wall, row_kn in zip(storey.long_walls, _gravity_kn(frame, level).T, strict=True):
            if wall and wall.free_height_m:
                loads_kn = np.unique(row_kn)
                moments_knm = _capacity_knm(frame, column.profile(), loads_kn)
                here += [
                    Check(
                        CheckKind.SHORT_COLUMN,
                        Direction.X,
                        level,
                        float(2 * moment_knm / wall.free_height_m),
                        _strength_kn(frame, column, wall.free_height_m, float(axial_kn)),
                    )
                    for axial_kn, moment_knm in zip(loads_kn, moments_knm, strict=True)
                ]
        if here:
            checks.append(max(here, key=lambda check: check.demand / check.capacity))
    return checks


def strong_columns(frame: Frame) -> list[Check]:
    """Column moments against 1.2 times the beams', at each floor. Codes exempt the roof."""
    checks = []
    for direction in filter(frame.has_beams, Direction):
        beam = frame.beam(direction).profile()
        both_ways = [_capacity_knm(frame, way, np.zeros(1))[0] for way in (beam, beam.reversed)]
        beams_knm = np.full(len(frame.bays_m(direction)) + 1, sum(both_ways))
        beams_knm[[0, -1]] = max(both_ways)
        demand = STRONG_COLUMN_RATIO * beams_knm[:, None]
        columns_knm = [
            _capacity_knm(frame, column.profile(direction), _gravity_kn(frame, level))
            for level, column in enumerate(frame.columns)
        ]
        for level in range(len(frame.storeys) - 1):
            capacity = columns_knm[level] + columns_knm[level + 1]
            capacity = capacity if direction is Direction.X else capacity.T
            joint, line = np.unravel_index((capacity / demand).argmin(), capacity.shape)
            figures = float(demand[joint, 0]), float(capacity[joint, line])
            checks.append(Check(CheckKind.STRONG_COLUMN, direction, level, *figures))
    return checks


def _gravity_kn(frame: Frame, level: int) -> Floats:
    """On every column of a storey, by grid line and row."""
    shares = np.outer(tributary_shares(frame.bays_x_m), tributary_shares(frame.bays_y_m))
    return np.asarray(frame.carried_kn[level] * shares)


def _capacity_knm(frame: Frame, profile: Profile, axial_kn: Floats) -> Floats:
    loads_kn, places = np.unique(axial_kn, return_inverse=True)
    moments = moment_capacity_knm(profile, Samples.of(frame.strengths), loads_kn[None])
    return np.asarray(moments[0, places].reshape(axial_kn.shape))
